"""The surfaces of faces and the curves of edges, in doubles. Angles are in radians."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ._arguments import Triple


def triples(rows: Sequence[Sequence[float]]) -> list[Triple]:
    """Tuples, without negative zeros."""
    return [(x + 0.0, y + 0.0, z + 0.0) for x, y, z in rows]


@dataclass(frozen=True)
class Surface:
    """A `plane`, round `cylinder`, round `cone`, `sphere` or `torus`."""

    kind: str
    origin: Triple
    """A point of a plane or of a cylinder's axis, the apex of a cone, or the centre."""
    axis: Triple
    """A unit vector. It is a plane's outward normal, and a cone opens along it."""
    radii: tuple[float, ...]
    """One for a cylinder or a sphere. For a torus, those of its ring and of its tube."""
    half_angle: float | None
    """Between a cone and its axis, in radians."""

    @classmethod
    def _of(cls, kind: str, frame: list[list[float]], sizes: list[float]) -> Surface:
        origin, _, axis = triples(frame)
        return cls(kind, origin, axis, (), sizes[1]) if kind == "cone" else cls(kind, origin, axis, tuple(sizes), None)


@dataclass(frozen=True)
class Curve:
    """A line or a conic. Its point at `t` is `origin`, plus so much of `x` and of the cross product of `axis` and `x`:

    - `line`: `(t, 0)`
    - `circle`: `r (cos t, sin t)`
    - `ellipse`: `(a cos t, b sin t)`
    - `hyperbola`: `(a cosh t, b sinh t)`
    - `parabola`: `f (t², 2 t)`
    """

    kind: str
    origin: Triple
    axis: Triple
    """The unit normal of a conic's plane. For a line it is `x`."""
    x: Triple
    radii: tuple[float, ...]
    """`r`, or `a` and `b`, or `f`."""
    range: tuple[float, float]
    """`t` at the edge's start and at its end, rising."""

    @classmethod
    def _of(cls, kind: str, frame: list[list[float]], sizes: list[float], range: tuple[float, float]) -> Curve:
        origin, x, axis = triples(frame)
        return cls(kind, origin, axis, x, tuple(sizes), range)
