"""The methods that the paper compares itself with, as `ra_lab.baselines:NAME` plug-ins.

`AnalyticalBarrier`, `SequentialMatching` and `MdeaAtStart` are allocators. `TwoDefenderHji` and
`PursuitDefence` are whole defences, and reconstructions. So are `Keeper` and `Ring` whole
defences: the plain ideas that `guard` has to beat.
"""

from ra_lab.baselines.at_start import AnalyticalBarrier, MdeaAtStart
from ra_lab.baselines.goalkeeping import Keeper, Ring
from ra_lab.baselines.matching import SequentialMatching
from ra_lab.baselines.voronoi import PursuitDefence, TwoDefenderHji

__all__ = [
    "AnalyticalBarrier",
    "Keeper",
    "MdeaAtStart",
    "PursuitDefence",
    "Ring",
    "SequentialMatching",
    "TwoDefenderHji",
]
