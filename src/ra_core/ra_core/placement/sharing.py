"""Saving posts where one can serve two lines of a cut, as between two doors or beside a pillar."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from ra_core.defence.fence.layouts import Layout, coverage, layout_of, standing_room
from ra_core.numerics.arrays import Floats

# Places are tried on a lattice with so many to the capture radius, and this many at most.
_PER_RADIUS, _MOST_PLACES = 6, 1500
_MOST_NODES = 200


def shared(layout: Layout, radius: float) -> Layout:
    """A least cover from the layout's posts and from places in reach of two lines, if smaller."""
    cut = layout.cut
    if len(np.unique(cut.chain_of)) < 2 or not len(places := _between_lines(layout, radius)):
        return layout
    places = np.vstack([layout.posts, places])
    pieces, holders, _ = coverage(cut, places, radius)
    covers = csr_array((np.ones(len(pieces)), (pieces, holders)), (len(cut.corners), len(places)))
    ones = np.ones(len(places))
    found = milp(
        ones,
        constraints=LinearConstraint(covers, lb=1),
        integrality=ones,
        bounds=Bounds(0, 1),
        options={"node_limit": _MOST_NODES},
    )
    fewer = None if found.x is None else layout_of(cut, places[found.x > 0.5], radius)
    return fewer if fewer and len(fewer.posts) < len(layout.posts) else layout


def _between_lines(layout: Layout, radius: float) -> Floats:
    """Places near lines that come within two radii of another: on them, and all round."""
    cut, step = layout.cut, radius / _PER_RADIUS
    chains = [cut.centres[cut.chain_of == each] for each in np.unique(cut.chain_of)]
    gaps = np.array([KDTree(chain).query(cut.centres)[0] for chain in chains])
    close = (gaps <= 2 * radius).sum(axis=0) > 1
    offsets = np.indices((2 * _PER_RADIUS + 1,) * 2).reshape(2, -1).T - _PER_RADIUS
    cells = np.unique((cut.centres[close] / step).round(), axis=0)
    lattice = step * np.unique((cells[:, None] + offsets).reshape(-1, 2), axis=0)
    lattice = lattice[np.sum([KDTree(c).query(lattice)[0] <= radius for c in chains], axis=0) > 1]
    along = cut.centres[np.isin(cut.chain_of, cut.chain_of[close])][::2]
    places = [each[:: len(each) // _MOST_PLACES + 1] for each in (lattice, along)]
    return standing_room(cut.site, np.vstack(places))
