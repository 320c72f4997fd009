"""Box plots of several methods over team sizes."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ra_core.numerics.arrays import Floats

# Okabe and Ito's blue, sky blue and orange, which stay apart for colour-blind readers.
_COLOURS = "#0072b2", "#56b4e9", "#e69f00"


class Panel(NamedTuple):
    """`samples` takes a method's name to its values, with one row for each team size."""

    label: str
    samples: Mapping[str, Floats]
    logarithmic: bool = False


def box_plots(path: Path, title: str, sizes: Sequence[int], panels: Sequence[Panel]) -> None:
    figure = Figure(figsize=(4.6 * len(panels), 3.5), layout="constrained")
    places = np.arange(len(sizes))
    for axes, panel in zip(figure.subplots(1, len(panels)), panels, strict=True):
        boxes = []
        for k, (values, colour) in enumerate(zip(panel.samples.values(), _COLOURS, strict=True)):
            drawn = axes.boxplot(
                list(values),
                positions=places + 0.26 * (k - 1),
                widths=0.22,
                patch_artist=True,
                boxprops={"facecolor": colour, "linewidth": 0.6},
                medianprops={"color": "black" if np.ptp(values, axis=1).any() else colour},
                flierprops={"markersize": 3},
            )
            boxes.append(drawn["boxes"][0])
        axes.set_xticks(places, map(str, sizes))
        axes.set(xlabel="robots a side", ylabel=panel.label)
        axes.set_yscale("log" if panel.logarithmic else "linear")
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="y", alpha=0.25)
    names = list(panels[0].samples)
    figure.legend(boxes, names, title=title, loc="outside upper center", ncols=3, frameon=False)
    figure.savefig(path, dpi=100)
