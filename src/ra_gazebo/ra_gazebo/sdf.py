"""A few words for writing SDF as a tree of elements, in which text is always escaped."""

from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

Colour = tuple[float, float, float]


def element(tag: str, *children: Element, name: str | None = None, **values: Any) -> Element:
    """`element("box", size=(1, 2, 3))` is `<box><size>1 2 3</size></box>`."""
    parent = Element(tag, {} if name is None else {"name": name})
    for key, value in values.items():
        parent.append(child := Element(key))
        child.text = _text(value)
    parent.extend(children)
    return parent


def geometry(kind: str, **sizes: Any) -> Element:
    return element("geometry", element(kind, **sizes))


def pose(position: Any, pitch: float = 0.0, yaw: float = 0.0) -> tuple[float, ...]:
    return (*position, 0.0, pitch, yaw)


def material(colour: Colour) -> Element:
    return element("material", ambient=(*colour, 1), diffuse=(*colour, 1))


def visual(name: str, form: Element, colour: Colour, **values: Any) -> Element:
    return element("visual", form, material(colour), name=name, **values)


def ghost(name: str, form: Element, colour: Colour, transparency: float, **values: Any) -> Element:
    """A visual that is seen through, and casts no shadow."""
    return visual(name, form, colour, transparency=transparency, cast_shadows=False, **values)


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value).lower()
    # Rounded, so that the same scenario gives the same file on every machine. A figure that stands
    # alone keeps more places: a small drone's thrust constant is 1e-8.
    places = 9 if np.ndim(value) else 15
    return " ".join(f"{round(float(number), places) + 0.0:.9g}" for number in np.ravel(value))
