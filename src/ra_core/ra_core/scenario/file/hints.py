"""What an unknown word may have meant. A hint at a different thing is worse than none."""

from collections.abc import Collection

# Each of the format's words, and what others call the same thing.
_SYNONYMS = {
    "ball": "circle disc disk sphere point",
    "box": "rectangle rect square cube cuboid",
    "ellipsoid": "ellipse",
    "polygon": "poly prism",
    "polytope": "hull convex_hull polyhedron",
    "geo": "geojson geofence",
    "center": "centre",
    "radius": "r radii",
    "radii": "radius",
    "vertices": "points corners vertexes",
    "domain": "arena",
    "target": "goal targets",
    "obstacles": "wall walls",
    "defenders": "pursuers",
    "attackers": "evaders intruders",
    "time_limit": "timeout max_time",
    "position": "pos start location initial_position",
    "heading": "yaw theta orientation",
    "max_speed": "speed top_speed max_velocity max_vel v_max vmax",
    "capture_radius": "capture_range capture_distance",
    "lat": "latitude",
    "lon": "longitude long lng",
    "file": "path filename",
    "turtlebot3_burger": "burger turtlebot turtlebot3",
    "turtlebot3_waffle": "waffle",
}
# Words that are in the wrong place, by a key that tells which place that is.
_MISPLACED = {
    ("safety_radius", "model"): "a robot's `model` brings its safety radius",
    ("alt", "lat"): "heights are `z`, in metres above the origin",
    ("altitude", "lat"): "heights are `z`, in metres above the origin",
    ("lat", "position"): "write `position: {lat: ..., lon: ...}`",
    ("lon", "position"): "write `position: {lat: ..., lon: ...}`",
    ("map", "domain"): "write `domain: {map: FILE}`",
}


def hint(word: str, known: Collection[str]) -> str | None:
    """Where the word belongs, or which of the `known` ones it stands for."""
    for key in known:
        if advice := _MISPLACED.get((word, key)):
            return advice
    synonyms = (key for key in known if word in _SYNONYMS.get(key, "").split())
    meant = next(synonyms, None) or misspelt(word, known)
    return meant and f"did you mean {meant!r}?"


def misspelt(word: str, known: Collection[str]) -> str | None:
    """The known word from which this one is a slip of the hand away."""
    slips = {key: _slips(word[:40].lower(), key) for key in known}
    near = [key for key in known if slips[key] <= (2 if len(key) > 9 else 1)]
    return min((key for key in near if _same_thing(word, key)), key=slips.__getitem__, default=None)


def _same_thing(word: str, key: str) -> bool:
    """`create2` is no `create3`, nor `min_turn_rate` a `max_turn_rate`, nor `wall` a `ball`."""
    digits = [[letter for letter in each if letter.isdigit()] for each in (word, key)]
    if all(digits) and digits[0] != digits[1]:
        return False
    if len(key) < 6 and len(word) == len(key) and word[0].lower() not in key[:2]:
        return False
    return _slips(word[:3].lower(), key[:3]) < 2 or _slips(word[:40].lower(), key) < 2


def _slips(word: str, key: str) -> int:
    """How many letters are missing, extra, wrong or swapped with their neighbour."""
    costs = {(i, j): i + j for i in range(len(word) + 1) for j in range(len(key) + 1)}
    for i, typed in enumerate(word):
        for j, wanted in enumerate(key):
            ways = [costs[i, j + 1] + 1, costs[i + 1, j] + 1, costs[i, j] + (typed != wanted)]
            if i and j and (word[i - 1], typed) == (wanted, key[j - 1]):
                ways.append(costs[i - 1, j - 1] + 1)
            costs[i + 1, j + 1] = min(ways)
    return costs[len(word), len(key)]
