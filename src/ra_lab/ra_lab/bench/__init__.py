"""Speed, as ratios measured side by side. Each part checks that both sides agree."""

from ra_lab.bench.comparison import Comparison
from ra_lab.bench.games import compare_allocations, compare_games, peak_megabytes
from ra_lab.bench.guard import compare_guard
from ra_lab.bench.programs import compare_cold, compare_warm
from ra_lab.bench.safety import compare_filters
from ra_lab.bench.scale import compare_scale
from ra_lab.bench.startup import compare_startup

__all__ = ["PARTS", "Comparison", "peak_megabytes"]

PARTS = {
    "cold": compare_cold,
    "warm": compare_warm,
    "allocation": compare_allocations,
    "scale": compare_scale,
    "game": compare_games,
    "filter": compare_filters,
    "guard": compare_guard,
    "startup": compare_startup,
}
