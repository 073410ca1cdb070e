"""The types of arguments, and the keywords that long calls share."""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from os import PathLike
from typing import Any, Literal, Protocol, TypeAlias, TypedDict

import numpy as np

Number: TypeAlias = int | float | Fraction | Decimal | str
Point: TypeAlias = Iterable[Number]
Points: TypeAlias = Iterable[Point]
Triple: TypeAlias = tuple[float, float, float]
Color: TypeAlias = tuple[int, int, int]
Path: TypeAlias = str | PathLike[str]
Overlaps: TypeAlias = Literal["error", "earlier"]

TOLERANCE = 0.0005


def plain(value: Any) -> Any:
    """A value that nothing can change or use up, with tuples for its iterables."""
    if isinstance(value, (int, float, str)):
        return value
    if isinstance(value, np.ndarray):
        return value.copy()
    try:
        items = iter(value)
    except TypeError:
        return value
    return tuple(map(plain, items))


class Flag(Protocol):
    """Anything like a `threading.Event`."""

    def is_set(self) -> bool: ...


class Control(TypedDict, total=False):
    """The keywords of every long call."""

    timeout: float | None
    """The seconds that it may take."""
    memory: float | None
    """The bytes by which the whole process's resident memory may grow meanwhile."""
    progress: Callable[[str, int, int], object] | None
    """Gets a stage, and its steps done and in all, on the caller's thread up to 20 times a second."""
    cancel: Flag | None
    """Once this is set, the call raises `CancelledError`."""


class Meshing(Control, total=False):
    """The keywords of calls that mesh."""

    chord: float | None
    """The largest distance from the surface; by default a thousandth of the solid's diagonal."""
    angle: float | None
    """The most degrees that the surface turns along a side of a triangle, from 1 to 90."""
    size: float | None
    """The longest side of a triangle."""


class Joining(Meshing, total=False):
    """The keywords of calls that mesh parts together."""

    resolution: float | None
    """What is smaller is collapsed in STEP and in a conformal mesh; by default 1e-5."""


class Writing(Joining, total=False):
    """The keywords of calls that write."""

    overlaps: Overlaps | None
    """What a `.msh` file does where parts overlap: fail, which is the default, or give the space to the earlier."""
    view: Sequence[float] | None
    """From where a picture is seen: an azimuth and an elevation in degrees, or a direction; by default `(35, 25)`."""
    pixels: tuple[int, int] | None
    """A picture's width and height."""
    cut: tuple[Sequence[float], float] | None
    """The normal and the offset of a plane, along which a picture's solids are opened."""
