"""Play the attackers in the PettingZoo environment, with a policy to be replaced by a learner's."""

import numpy as np

from ra_lab.environment import parallel_env
from ra_lab.families import random_scenario


def policy(observation):
    """Full speed at the middle of the arena. An observation starts with one's own position."""
    return -observation[:2] / np.linalg.norm(observation[:2])


scenario = random_scenario("disc", defenders=2, attackers=4, seed=0)
env = parallel_env(scenario, side="attackers", random_starts=True)

for seed in range(3):
    observations, _ = env.reset(seed=seed)
    total = 0.0
    while env.agents:
        actions = {agent: policy(observations[agent]) for agent in env.agents}
        observations, rewards, terminated, truncated, infos = env.step(actions)
        total += sum(rewards.values())
    print(f"seed {seed}: arrivals less captures = {total:+.0f}")
