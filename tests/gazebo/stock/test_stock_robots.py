"""`ra calibrate` and a game, on robots that we did not write. stock_games.py plays many more."""

from itertools import islice
from pathlib import Path

import pytest

pytestmark = [pytest.mark.ros, pytest.mark.gazebo, pytest.mark.harmonic]


@pytest.fixture
def stock(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parent)
    monkeypatch.setenv("ROS_DOMAIN_ID", "39")
    import stock_games

    return stock_games


def test_the_limits_in_the_example_vehicles_file_are_found(stock):
    entry = stock.calibrated("vehicle")["stock"]
    assert (entry["acceleration"], entry["speed_share"]) == pytest.approx((1, 1), abs=0.02)
    assert entry["lag"] < 0.02
    assert entry["position_noise"] > 0.03, "its heavy tail makes it skid in a turn"


def test_calibrated_multicopters_keep_a_promise_from_its_edge(stock):
    models = stock.calibrated("multicopter")
    assert models["stock"]["speed_share"] == pytest.approx(0.91, abs=0.02)
    games = list(islice(stock.edge_games(stock.arena("multicopter", models), 0), 1))
    [(result, apart, inside)] = stock.played(games, "optimal")
    assert result.guaranteed_at_start > 0
    assert result.promise_kept
    assert min(apart, inside) > 0
