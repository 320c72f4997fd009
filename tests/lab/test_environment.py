import pickle
from dataclasses import replace

import numpy as np
import pytest
from pettingzoo.test import api_test, parallel_api_test, parallel_seed_test
from pettingzoo.test.state_test import test_parallel_env as check_state
from pettingzoo.utils import parallel_to_aec

from ra_core import Ball, Box, InputError, Robot, RunError, Scenario, play
from ra_lab.environment import parallel_env
from ra_lab.families import random_scenario, scattered

SIDES = pytest.mark.parametrize("side", ["attackers", "defenders"])
DISC = random_scenario("disc", 2, 3, seed=0)
# a1 runs into d1, and a2 into the target.
LANE = Scenario(
    Box((-5, -5), (5, 5)),
    Ball((0, 0), 1),
    (Robot("d1", (2, 0), 1, 0.5),),
    (Robot("a1", (4, 0), 1, priority=3), Robot("a2", (-1.5, 0), 1, priority=2)),
)


def returns(env, policy, seed=0):
    """Each agent's summed reward, and the last step."""
    observations, _ = env.reset(seed=seed)
    totals = dict.fromkeys(env.agents, 0.0)
    while env.agents:
        step = env.step({agent: policy(observations[agent]) for agent in env.agents})
        observations = step[0]
        for agent, reward in step[1].items():
            totals[agent] += reward
    return totals, step


@SIDES
@pytest.mark.parametrize("family", ["disc", "face"])
@pytest.mark.filterwarnings("error::UserWarning")
def test_pettingzoos_api_and_seed_tests_pass(side, family):
    def make():
        scenario = replace(random_scenario(family, 2, 3, seed=0), time_limit=6.0)
        return parallel_env(scenario, side, attack="random", random_starts=True)

    parallel_api_test(make())
    parallel_seed_test(make)
    check_state(make())


@SIDES
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_it_converts_to_a_turn_based_environment(side):
    api_test(parallel_to_aec(parallel_env(DISC, side)), num_cycles=30)


def test_an_episode_is_the_game_that_play_plays():
    env = parallel_env(DISC, "attackers", random_starts=True)
    heading = np.array([0.6, 0.8])
    _, (*_, infos) = returns(env, lambda _: heading, seed=4)
    result = play(scattered(DISC, 4), lambda state: np.tile(heading, (3, 1)))
    info = next(iter(infos.values()))
    assert (info["captured"], info["reached"]) == (len(result.captured), len(result.reached))
    assert info["time"] == pytest.approx(result.duration, abs=0.021)


def test_rewards_are_priorities_with_each_sides_sign():
    attackers, _ = returns(parallel_env(LANE, "attackers"), lambda seen: -np.sign(seen[:2]))
    assert attackers == {"a1": -3, "a2": 2}
    defenders, _ = returns(parallel_env(LANE, "defenders", attack="straight"), lambda _: [0, 0])
    assert defenders == {"d1": 3 - 2}


def test_a_diagonal_action_is_no_faster_than_the_top_speed():
    env = parallel_env(LANE, "defenders")
    before = env.reset()[0]["d1"][:2]
    after, *_, infos = env.step({"d1": [1, 1]})
    assert 5 * np.linalg.norm(after["d1"][:2] - before) == pytest.approx(infos["d1"]["time"], 1e-4)


def test_the_time_limit_truncates_and_does_not_terminate():
    env = parallel_env(replace(LANE, time_limit=0.2))
    _, (_, _, terminated, truncated, _) = returns(env, lambda _: [0, 0])
    assert not any(terminated.values())
    assert all(truncated.values())
    with pytest.raises(RunError, match="reset"):
        env.step({})


def test_resets_after_a_seed_differ_from_each_other_and_repeat_together():
    def starts():
        env = parallel_env(DISC, random_starts=True)
        return [env.reset(seed=seed)[0]["a1"].tobytes() for seed in (7, None, None)]

    assert starts() == starts()
    assert len(set(starts())) == 3


@pytest.mark.parametrize("actions", [{}, {"d1": [np.nan, 0]}, {"d1": 1.0}, {"d1": [0, 0, 0]}])
def test_an_unusable_action_is_refused_by_name(actions):
    env = parallel_env(LANE, "defenders")
    env.reset()
    with pytest.raises(InputError, match="d1"):
        env.step(actions)


def test_the_picture_follows_the_game():
    env = parallel_env(LANE, render_mode="rgb_array", ticks=20)
    env.reset()
    first = env.render()
    env.step({"a1": [0, 1], "a2": [0, 1]})
    assert (first.dtype, first.shape[2]) == (np.uint8, 3)
    assert (env.render() != first).any()


@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
def test_the_window_is_one_figure_that_closes():
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    env = parallel_env(LANE, "defenders", render_mode="human")
    env.reset()
    env.step({"d1": [0, 1]})
    assert env.render() is None
    assert len(pyplot.get_fignums()) == 1
    env.close()
    assert not pyplot.get_fignums()


def test_a_bundled_scenario_opens_by_name():
    assert parallel_env("indoor", "defenders").possible_agents == ["d1", "d2", "d3"]
    with pytest.raises(InputError, match=r"nor a bundled scenario \(.*indoor"):
        parallel_env("indor")


@SIDES
@pytest.mark.parametrize("walls", [(), (Box((-3, 1.5), (3, 1.6)),)], ids=["open", "walls"])
def test_a_pickled_game_plays_on_as_the_original(side, walls):
    def onwards(env):
        steps = [env.step(dict.fromkeys(env.agents, (0.3, -0.5)))[0] for _ in range(4)]
        return np.array([list(seen.values()) for seen in (*steps, env.reset()[0])])

    env = parallel_env(replace(DISC, obstacles=walls), side, attack="random", random_starts=True)
    env = pickle.loads(pickle.dumps(env))
    env.reset(seed=3)
    env.step(dict.fromkeys(env.agents, (1, 0)))
    copy = pickle.loads(pickle.dumps(env))
    assert (onwards(copy) == onwards(env)).all()


def test_a_finished_attacker_leaves_at_once_unless_it_is_kept():
    for keep, listed in [(False, ["a1"]), (True, ["a1", "a2"])]:
        env = parallel_env(LANE, ticks=30, keep_finished=keep)
        env.reset()
        _, rewards, terminated, _, infos = env.step({"a1": [0, 0], "a2": [1, 0]})
        assert (env.agents, rewards["a2"], terminated["a2"]) == (listed, 2, not keep)
        assert not infos["a2"]["in_play"]
    parallel_api_test(env)


@SIDES
@pytest.mark.parametrize("black_death", [False, True])
def test_supersuits_vector_wrappers_play_game_after_game(side, black_death):
    supersuit = pytest.importorskip("supersuit")
    held = Robot("a3", (2.2, 0), 1)  # Captured from the start.
    scenario = replace(LANE, attackers=(*LANE.attackers, held))
    env = parallel_env(scenario, side, attack="straight", ticks=20, keep_finished=True)
    env = supersuit.black_death_v3(env) if black_death else env
    games = supersuit.concat_vec_envs_v1(supersuit.pettingzoo_env_to_vec_env_v1(env), 2)
    seen, _ = games.reset(seed=0)
    totals, episodes = np.zeros(games.num_envs), 0
    for _ in range(60):
        actions = -np.sign(seen[:, :2]) * (side == "attackers")
        seen, rewards, terminated, *_ = games.step(actions)
        totals, episodes = totals + rewards, episodes + terminated.all()
        if episodes == 2:
            break
    assert (totals / 2).tolist() == 2 * ([-3, 2, 0] if side == "attackers" else [1])
