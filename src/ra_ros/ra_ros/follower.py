"""The base of every node that follows the referee."""

import time

from ra_msgs import msg
from ra_ros import links, qos
from ra_ros.game_node import GameNode
from ra_ros.ticks import Cadence, Phase, Score, Tick

# Wall seconds. The referee speaks ten times a second even while it waits.
_QUIET = 1.0


class Follower(GameNode):
    """Hears each tick, tells a waiting referee when it is ready, and ends with the game.

    It also keeps the last score, and hands it to a referee that has been restarted.

    Args:
        backlog: How many ticks may queue. A node that commands robots wants the newest only.
        wakes: Whether a tick wakes the process.

    Attributes:
        tick: The last one heard.
        heard_at: When that was, in steady seconds.
        score: The last one heard.
    """

    def __init__(self, name: str, backlog: int = 1, wakes: bool = True) -> None:
        super().__init__(name)
        self.tick: Tick | None = None
        self.heard_at = time.monotonic()
        self.score: Score | None = None
        self._round = 0
        self._ready = self.advertise(msg.Ready, links.READY)
        self.listen(msg.Score, links.SCORE, self._on_score, qos.latched())
        self.listen(msg.GameState, links.STATE, self._on_state, qos.stream(backlog), wakes=wakes)

    def on_round(self) -> None:
        """Forget the last game, if any: the next tick is of a new one."""

    def on_tick(self, tick: Tick) -> None:
        """Handle a tick of any phase."""

    def ready(self) -> bool:
        """Whether this node's inputs and outputs are all connected."""
        return True

    def score_of(self, tick: Tick) -> Score | None:
        """The last score, if it is of this tick's round."""
        return self.score if self.score and self.score.tick.round == tick.round else None

    def declare_cadence(self) -> Cadence:
        return Cadence(self.positive("allocation_rate", 10.0, "Assignments per game second."))

    def look_after_health(self, now: float) -> None:
        quiet = now - self.heard_at
        if quiet > self.patience + _QUIET:
            if self.tick:
                self.health.problem("referee", f"nothing from the referee for {quiet:.1f} s")
            else:
                # No fault: on a first run it may still be compiling.
                self.get_logger().info("waiting for the referee", throttle_duration_sec=30.0)
        super().look_after_health(now)

    def _on_score(self, message: msg.Score) -> None:
        self.score = self.convert.to_score(message)
        self.done = self.score.finished

    def _on_state(self, message: msg.GameState) -> None:
        self.tick, self.heard_at = self.convert.to_tick(message), time.monotonic()
        self.health.count("state")
        if self.tick.round not in (0, self._round):
            self._round = self.tick.round
            self.on_round()
        self.on_tick(self.tick)
        if self.tick.phase is Phase.WAITING and self.ready():
            score = [self.convert.from_score(self.score)] if self.score else []
            self._ready.publish(msg.Ready(node=self.get_name(), score=score))
