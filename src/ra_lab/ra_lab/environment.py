"""The ideal game as a PettingZoo parallel environment, in which learners play either side."""

import io
from collections.abc import Mapping
from functools import cache, cached_property
from importlib.util import find_spec
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import cloudpickle
import numpy as np
from gymnasium.spaces import Box
from numpy.typing import ArrayLike, NDArray
from pettingzoo import ParallelEnv

from ra_core.attacks import make_attack
from ra_core.defence.controller import TICKS_PER_ALLOCATION, make_defence
from ra_core.errors import InputError, RunError, ScenarioError
from ra_core.numerics.arrays import Floats
from ra_core.rules.plugins import Choice
from ra_core.rules.referee import Referee
from ra_core.rules.world import IdealWorld
from ra_core.scenario import Scenario, load_scenario
from ra_core.scenario.state import Frame, Outcome, State
from ra_lab.families import scattered

if TYPE_CHECKING:
    from ra_viz.picture import Renderer

Observations = dict[str, NDArray[np.float32]]
Infos = dict[str, dict[str, Any]]
Step = tuple[Observations, dict[str, float], dict[str, bool], dict[str, bool], Infos]

_MEMOISED: Any = type(cache(len))


class ReachAvoidEnv(ParallelEnv):
    """Agents are the robots of one side, by name. docs/python.md gives spaces and rewards.

    It can be pickled at any time, and the copy plays on as the original would.

    Args:
        scenario: A `Scenario`, a file, or the name of a bundled one.
        side: Who learns: `attackers` against our defence, or `defenders` against `attack`.
        attack, allocator, defence: The opponent, as for `ra_core.play`.
        random_starts: Draw uniform starts at every reset.
        ticks: For how many time steps an action is held. The opponent reacts at each of them.
        keep_finished: List every agent until the game ends, as SuperSuit's wrappers need.

    Raises:
        InputError: An argument is not one of its choices, or the side has no robots.
    """

    metadata = {  # noqa: RUF012 (PettingZoo declares it so)
        "name": "reach_avoid_v0",
        "render_modes": ["rgb_array", "human"],
        "render_fps": 10,
    }

    def __init__(
        self,
        scenario: Scenario | str | PathLike[str],
        side: str = "attackers",
        *,
        attack: Choice = "optimal",
        allocator: Choice = "mdea",
        defence: Choice | None = None,
        random_starts: bool = False,
        ticks: int = TICKS_PER_ALLOCATION,
        render_mode: str | None = None,
        keep_finished: bool = False,
    ) -> None:
        if side not in ("attackers", "defenders"):
            raise InputError(f"the side must be 'attackers' or 'defenders', not {side!r}")
        if render_mode not in (None, "rgb_array", "human"):
            raise InputError(f"the render mode must be 'rgb_array' or 'human', not {render_mode!r}")
        if ticks < 1:
            raise InputError(f"an action must be held for at least one tick, not {ticks}")
        self.scenario = scenario if isinstance(scenario, Scenario) else _load(scenario)
        self._team = getattr(self.scenario, side)
        if not self._team:
            raise InputError(f"{self.scenario.name} has no {side} to learn")
        self.render_mode = render_mode
        self.agents: list[str] = []
        self.possible_agents = [robot.name for robot in self._team]
        self._place = {name: place for place, name in enumerate(self.possible_agents)}
        self._attacking = side == "attackers"
        self._opponent = (attack, allocator, defence)
        self._random_starts, self._ticks = random_starts, ticks
        self._keep_finished = keep_finished
        self._held = _Held()
        self._seeds = np.random.default_rng()
        self._shown: Frame | State | None = None
        self._window: Any = None

        axes = self.scenario.dimension
        length = axes * len(self.scenario.robots) + len(self.scenario.attackers)
        self.state_space = Box(-1, 1, (length,))
        self.observation_spaces = {name: Box(-1, 1, (axes + length,)) for name in self._place}
        self.action_spaces = {name: Box(-1, 1, (axes,)) for name in self._place}

    def observation_space(self, agent: str) -> Box:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> Box:
        return self.action_spaces[agent]

    def reset(
        self, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observations, Infos]:
        """Start a game. A seed settles this game and all later ones."""
        if seed is None:
            seed = int(self._seeds.integers(2**63))
        else:
            self._seeds = np.random.default_rng(seed)
        scenario = scattered(self.scenario, seed) if self._random_starts else self.scenario
        world = self._world = IdealWorld(scenario)
        attack, allocator, defence = self._opponent
        attack, defence = (self._held, defence) if self._attacking else (attack, self._held)
        self._attack = make_attack(attack, scenario, seed)
        self._defence = make_defence(defence, scenario, allocator, world.margins, world.time_step)
        self._referee = Referee(scenario, world.margins)
        self._shown = self._state = self._judged()
        self.agents = [name for name in self.possible_agents if self._listed(name)]
        return self._observations(), self._infos()

    def step(self, actions: Mapping[str, ArrayLike]) -> Step:
        """Hold each agent's action, a velocity in shares of its top speed, for some ticks.

        Raises:
            InputError: An agent's action is missing, misshapen or not finite.
            RunError: No game is in progress.
        """
        if not self.agents:
            if self._keep_finished and self._shown and not actions:
                return {}, {}, {}, {}, {}  # SuperSuit's `black_death` learns of the end only so.
            raise RunError(
                "no game is in progress: call reset(). SuperSuit needs keep_finished=True"
            )
        self._held.velocities = self._as_velocities(actions)
        scored = len(self._referee.outcomes)
        for _ in range(self._ticks):
            self._tick()
            if self._referee.finished:
                break
        news, finished = self._referee.outcomes[scored:], self._referee.finished
        rewards = {name: self._reward(name, news) for name in self.agents}
        may_leave = finished or not self._keep_finished
        terminated = {name: may_leave and not self._in_play(name) for name in self.agents}
        truncated = {name: finished and not terminated[name] for name in self.agents}
        step = self._observations(), rewards, terminated, truncated, self._infos()
        self.agents = [name for name in self.agents if not (finished or terminated[name])]
        if self.render_mode == "human":
            self.render()
        return step

    def state(self) -> NDArray[np.float32]:
        """Every position, defenders first, then 1 for each attacker in play and 0 for the rest."""
        return np.concatenate((self._places().ravel(), self._state.active), dtype=np.float32)

    def render(self) -> NDArray[np.uint8] | None:
        """The game as pixels (height, width, 3) for `rgb_array`, or in a window for `human`."""
        if self.render_mode is None or self._shown is None:
            return None
        pixels = self._renderer(self._shown)
        if self.render_mode == "rgb_array":
            return pixels
        from matplotlib import pyplot

        self._window = self._window or pyplot.figure().figimage(pixels, resize=True)
        self._window.set_data(pixels)
        pyplot.pause(0.001)
        return None

    def close(self) -> None:
        if self._window is not None:
            from matplotlib import pyplot

            pyplot.close(self._window.figure)
            self._window = None

    def __getstate__(self) -> bytes:
        """By cloudpickle, since an opponent may be a closure. The pictures stay behind."""
        kept = {key: value for key, value in vars(self).items() if key != "_renderer"}
        with io.BytesIO() as file:
            _Pickler(file).dump(kept | {"_window": None})
            return file.getvalue()

    def __setstate__(self, state: bytes) -> None:
        self.__dict__ = cloudpickle.loads(state)

    @cached_property
    def _renderer(self) -> "Renderer":
        from ra_viz.picture import Renderer

        return Renderer(self.scenario)

    def _as_velocities(self, actions: Mapping[str, ArrayLike]) -> Floats:
        velocities = np.zeros((len(self._team), self.scenario.dimension))
        for name in filter(self._in_play, self.agents):
            if name not in actions:
                raise InputError(f"{name} is in play but has no action")
            action, place = np.asarray(actions[name], dtype=float), self._place[name]
            if action.shape != velocities[place].shape or not np.isfinite(action).all():
                wanted = f"{self.scenario.dimension} finite numbers"
                raise InputError(f"{name}'s action must be {wanted}, not {action.tolist()}")
            velocities[place] = action * self._team[place].max_speed
        return velocities

    def _tick(self) -> None:
        state, decision = self._state, self._defence(self._state)
        velocities = np.concatenate((decision.velocities, self._attack(state)))
        self._world.step(velocities, np.concatenate((state.available, state.active)))
        self._state = self._judged()
        self._shown = Frame(self._state, decision, self._world.headings, self._referee.outcomes)

    def _judged(self) -> State:
        positions, count = self._world.positions, len(self.scenario.defenders)
        return self._referee.observe(self._world.time, positions[:count], positions[count:])

    def _in_play(self, name: str) -> bool:
        active = self._state.active
        return bool(active[self._place[name]] if self._attacking else active.any())

    def _listed(self, name: str) -> bool:
        return self._keep_finished or self._in_play(name)

    def _reward(self, name: str, news: tuple[Outcome, ...]) -> float:
        mine = [each for each in news if not self._attacking or each.attacker == self._place[name]]
        signs = [1 if each.captured != self._attacking else -1 for each in mine]
        return float(np.dot(signs, self.scenario.priorities[[each.attacker for each in mine]]))

    def _places(self) -> Floats:
        """Positions from the domain's middle, in halves of its longest side."""
        low, high = self.scenario.domain.bounds
        return np.clip((2 * self._world.positions - low - high) / (high - low).max(), -1, 1)

    def _observations(self) -> Observations:
        first = len(self.scenario.defenders) if self._attacking else 0
        ours, state = self._places()[first:], self.state()
        return {
            name: np.concatenate((ours[self._place[name]], state), dtype=np.float32)
            for name in self.agents
        }

    def _infos(self) -> Infos:
        outcomes = self._referee.outcomes
        captured = sum(outcome.captured for outcome in outcomes)
        score = {
            "time": self._state.time,
            "captured": captured,
            "reached": len(outcomes) - captured,
        }
        return {name: score | {"in_play": self._in_play(name)} for name in self.agents}


class _Held:
    """The learners' strategy, which the game cuts to their top speeds like any other."""

    velocities: Floats

    def __call__(self, state: State) -> Floats:
        return self.velocities


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        """A memoised closure, as the defence has among walls, starts with an empty cache."""
        if isinstance(value, _MEMOISED):
            return cache, (value.__wrapped__,)
        return super().reducer_override(value)


def _load(given: str | PathLike[str]) -> Scenario:
    """A file, or else one of those that ship with the `ra` command, if that is installed."""
    if Path(given).is_file() or not (command := find_spec("ra_bringup")):
        return load_scenario(given)
    folder = Path(str(command.origin)).with_name("scenarios")
    bundled = {path.stem: path for path in sorted(folder.glob("*.yaml"))}
    if not (path := bundled.get(str(given).lower())):
        raise ScenarioError(f"{given}: no such file, nor a bundled scenario ({', '.join(bundled)})")
    return load_scenario(path)


parallel_env = ReachAvoidEnv
