from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("indoor d9", "no robot d9; its robots: d1, d2"),
        ("duel.yaml", "guard is a point"),
        ("indoor --reach 0", "--reach must be above zero"),
    ],
)
def test_bad_input_is_refused_before_anything_moves(ra, line, cause):
    done = ra(f"calibrate {line}")
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr


@pytest.mark.ros
def test_a_robot_that_is_not_there_is_named_with_its_topic(ra):
    Path("brief.yaml").write_text("/**: {ros__parameters: {start_timeout: 0.5}}")
    done = ra("calibrate indoor a2 --params-file brief.yaml --namespace nobody")
    assert (done.returncode, done.stdout) == (1, "")
    assert "a2's odometry on a2/odom is missing" in done.stderr
