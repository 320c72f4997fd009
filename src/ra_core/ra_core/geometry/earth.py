"""Latitude and longitude, in degrees on WGS 84, as metres east and north of an origin."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ra_core.numerics.arrays import Floats, lengths

# In metres. Within it, the plane misstates no length by more than 0.02 %.
MAX_RANGE = 200_000.0
# A place this far off is taken for swapped if it would then be many times nearer.
_SUSPECT_RANGE, _MANY_TIMES = 10_000.0, 20


class Origin(NamedTuple):
    """Where x (east) and y (north) are zero."""

    lat: float
    lon: float

    def to_metres(self, places: ArrayLike) -> Floats:
        """Places (K, 2) as [lat, lon], at their true distance and bearing from the origin.

        Raises:
            ValueError: One is off the globe, beyond `MAX_RANGE`, or evidently swapped.
        """
        given = np.asarray(places, dtype=float)
        for lat, lon in given[(np.abs(given) > (90, 180)).any(axis=1)][:1]:
            check_degrees(lat, lon)
        points = self._projected(given)
        ranges = lengths(points)
        if ranges.min() > _SUSPECT_RANGE or ranges.max() > MAX_RANGE:
            self._check_far(given[ranges.argmax()], float(ranges.max()))
        return points

    def _projected(self, places: Floats) -> Floats:
        from pyproj import Geod

        (lats, lons), count = places.T.tolist(), len(places)
        bearings, _, ranges = Geod(ellps="WGS84").inv(
            [self.lon] * count, [self.lat] * count, lons, lats
        )
        angles = np.radians(bearings)
        return np.column_stack([np.sin(angles) * ranges, np.cos(angles) * ranges])

    def _check_far(self, place: Floats, distance: float) -> None:
        far = f"lat {place[0]:.10g}, lon {place[1]:.10g} is {distance / 1000:,.0f} km from `origin`"
        swapped = (self._projected(place[None, ::-1]), Origin(*self[::-1])._projected(place[None]))
        if any(lengths(each)[0] < min(distance / _MANY_TIMES, MAX_RANGE) for each in swapped):
            raise ValueError(f"{far}: latitude and longitude are swapped, here or in `origin`")
        if distance > MAX_RANGE:
            limit = f"the limit is {MAX_RANGE / 1000:g} km"
            raise ValueError(f"{far}, and {limit}; south and west are negative")


def check_degrees(lat: float, lon: float) -> None:
    """Raises ValueError for a place that is off the globe."""
    if abs(lat) <= 90 and abs(lon) <= 180:
        return
    if abs(lon) <= 90 and abs(lat) <= 180:
        raise ValueError(
            f"a latitude of {lat:.10g} is beyond ±90: latitude and longitude are swapped"
        )
    raise ValueError(
        f"lat {lat:.10g}, lon {lon:.10g} are not degrees within ±90 and ±180; "
        "give decimal degrees on WGS 84 (EPSG:4326)"
    )
