"""The figure in which a plane cuts a solid."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import TypeAlias

from . import _native
from ._arguments import Path, Triple
from ._geometry import triples
from .errors import InvalidError

Pair: TypeAlias = tuple[float, float]


@dataclass(frozen=True)
class Line:
    start: Pair
    end: Pair


@dataclass(frozen=True)
class Arc:
    """A piece of a circle or an ellipse: the centre, plus `(radii[0] cos t, radii[1] sin t)` turned by the tilt."""

    centre: Pair
    radii: Pair
    tilt: float
    """In radians, counter-clockwise."""
    angles: Pair
    """`t` at the start and at the end. It falls where the arc runs clockwise."""


@dataclass(frozen=True)
class Polyline:
    """Points on any other curve."""

    points: tuple[Pair, ...]


def _stroke(kind: str, rows: list[list[float]], numbers: list[float]) -> Line | Arc | Polyline:
    points = tuple((x, y) for x, y in rows)
    if kind == "arc":
        a, b, tilt, start, end = numbers
        return Arc(points[0], (a, b), tilt, (start, end))
    return Line(*points) if kind == "line" else Polyline(points)


@dataclass(frozen=True)
class Section:
    """A plane figure, seen from the side that its normal points to.

    Its coordinates are from `origin`, along `x` and along the cross product of `normal` and `x`. The first is level
    and the second points up. Seen from above, they are those of space.
    """

    origin: Triple
    x: Triple
    normal: Triple
    area: float
    loops: tuple[tuple[Line | Arc | Polyline, ...], ...] = field(repr=False)
    """The closed outlines, each with the material on its left."""
    _svg: str = field(repr=False)
    _dxf: str = field(repr=False)

    @classmethod
    def _of(
        cls,
        frame: list[list[float]],
        loops: list[list[tuple[str, list[list[float]], list[float]]]],
        area: float,
        svg: str,
        dxf: str,
    ) -> Section:
        origin, x, normal = triples(frame)
        return cls(origin, x, normal, area, tuple(tuple(_stroke(*own) for own in loop) for loop in loops), svg, dxf)

    def to_svg(self) -> str:
        """An SVG drawing at full size."""
        return self._svg

    def to_dxf(self) -> str:
        """A DXF drawing of release 12, in millimetres. It has lines, arcs and circles, and polylines for all else."""
        return self._dxf

    def write(self, path: Path) -> None:
        """Writes one of those, as the extension says. An old file is replaced only by a complete one."""
        text = {".svg": self._svg, ".dxf": self._dxf}.get(os.path.splitext(path)[1].lower())
        if text is None:
            raise InvalidError(f"{os.fspath(path)}: a section is written as .svg or .dxf")
        _native.write_whole(path, text.encode())

    def _repr_svg_(self) -> str | None:
        return self._svg if self.loops else None
