"""Where a robot is by `/tf`, without tf2_ros, which not every install has."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from transforms3d.quaternions import qmult, rotate_vector

from ra_ros.ticks import SECOND

# A link that trails the robot's own by more than this comes from a localiser that has died.
_STALE = 2 * SECOND


class _Joint(NamedTuple):
    parent: str
    stamp: int | None  # None if it is static
    pose: Sequence[float]


class FrameTree:
    """The newest transform to each frame. A pose is a position and a quaternion (x, y, z, w)."""

    def __init__(self) -> None:
        self._joints: dict[str, _Joint] = {}

    def hear(self, stamp: int | None, parent: str, child: str, pose: Sequence[float]) -> None:
        self._joints[child.strip("/")] = _Joint(parent.strip("/"), stamp, pose)

    def locate(self, names: Iterable[str], world: str) -> tuple[int, Sequence[float]]:
        """The first known of these frames in `world`, or with none in the root of its tree.

        The stamp is that of the moving link nearest to the frame. Those above it correct a drift,
        and Nav2 dates them ahead.

        Raises:
            LookupError: Says what is missing.
        """
        names = [name.strip("/") for name in names]
        frame = next((name for name in names if name in self._joints), None)
        if frame is None:
            known = ", ".join(sorted(self._joints)[:12]) or "none"
            raise LookupError(f"no frame is named {' or '.join(names)} (there are: {known})")
        chain = self._chain(frame, world.strip("/"))
        stamps = [joint.stamp for joint in chain if joint.stamp is not None]
        if not stamps:
            raise LookupError(f"no moving transform leads to {frame}")
        if stamps[0] - min(stamps) > _STALE:
            raise LookupError(f"a transform above {frame} is no longer published")
        pose = chain[0].pose
        for joint in chain[1:]:
            pose = _composed(joint.pose, pose)
        return stamps[0], pose

    def _chain(self, frame: str, world: str) -> list[_Joint]:
        chain: list[_Joint] = []
        above = frame
        while above != world and above in self._joints:
            if len(chain) == len(self._joints):
                raise LookupError(f"the frames above {frame} form a loop")
            chain.append(self._joints[above])
            above = chain[-1].parent
        if world not in ("", above):
            raise LookupError(f"{frame} hangs from {above}, and not from {world}")
        return chain


def _composed(outer: Sequence[float], inner: Sequence[float]) -> list[float]:
    turn = np.roll(outer[3:], 1)
    position = np.add(outer[:3], rotate_vector(inner[:3], turn))
    return [*position.tolist(), *np.roll(qmult(turn, np.roll(inner[3:], 1)), -1).tolist()]
