"""The types of arguments, and the keywords that long calls share."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from os import PathLike
from typing import Any, Protocol, TypeAlias, TypedDict

from numpy.typing import NDArray

Number: TypeAlias = int | float | Fraction | Decimal | str
Point: TypeAlias = Sequence[Number] | NDArray[Any]
Points: TypeAlias = Sequence[Point] | NDArray[Any]
Triple: TypeAlias = tuple[float, float, float]
Color: TypeAlias = tuple[int, int, int]
Path: TypeAlias = str | PathLike[str]

TOLERANCE = 0.0005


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


class Writing(Meshing, total=False):
    """The keywords of calls that write."""

    resolution: float | None
    """Smaller edges and faces are collapsed in STEP; by default 1e-5."""
