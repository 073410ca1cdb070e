"""The entities of a solid. Each is a small handle, and two handles to one entity are equal."""

from __future__ import annotations

from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ._arguments import Control, Point, Triple, plain
from ._geometry import Curve, Surface
from ._operands import Operand

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._solids import Shape, Solid


@dataclass(frozen=True)
class Primitive:
    """One use of a primitive, with its place among those of a shape, from left to right."""

    index: int
    name: str


@dataclass(frozen=True)
class Source:
    """A face of an operand that came from `from_ocp` or from a STEP file."""

    primitive: Primitive
    """The body that it is on."""
    tag: int
    """Its place among the faces of the host's shape, from 0, or the number of its instance in the file."""


@dataclass(frozen=True)
class Nearest:
    """The point of a solid's boundary that is nearest to another."""

    distance: float
    at: Triple
    face: Face
    """At an edge or a vertex, it is one of those there."""


@dataclass(frozen=True)
class Hit:
    """A place at which a ray goes into a solid's interior, or out of it."""

    distance: float
    at: Triple
    face: Face
    """At an edge or a vertex, it is one of those there."""
    enters: bool


@dataclass(frozen=True)
class AlgebraicNumber:
    """The only root of a polynomial in a closed interval. The constant coefficient is first."""

    polynomial: tuple[int, ...]
    interval: tuple[Fraction, Fraction]


@dataclass(frozen=True)
class _Entity:
    solid: Solid = field(repr=False)
    index: int


class Body(_Entity, Operand):
    """A connected piece of material. As an operand, it stands for `alone()`."""

    def alone(self, **control: Unpack[Control]) -> Solid:
        """It alone, exactly. This takes a few evaluations.

        It fails if the body touches another that comes from the same primitives, unless all faces are flat and a plane
        parts the two.
        """
        return self.solid._body(self.index, control)

    def _shape(self) -> Shape:
        return self.alone()

    @property
    def outer(self) -> Shell:
        return Shell(self.solid, self.solid._solid.body(self.index)[0])

    @property
    def voids(self) -> list[Shell]:
        return [Shell(self.solid, index) for index in self.solid._solid.body(self.index)[1:]]


class Shell(_Entity):
    """A connected, closed surface."""

    @property
    def faces(self) -> list[Face]:
        return [Face(self.solid, index) for index in self.solid._solid.shell(self.index)]


@dataclass(frozen=True)
class Loop:
    """One closed walk along a face's boundary, with the face on its left when seen from outside."""

    coedges: tuple[Coedge, ...]
    apex: Vertex | None
    """The singular point that a loop without coedges consists of."""


class Face(_Entity):
    """A connected part of one surface."""

    @property
    def kind(self) -> str:
        """`plane`, `ellipsoid`, `cylinder`, `cone`, `paraboloid`, `hyperboloid`, `torus`, `general-cone` or
        `extrusion`. These are classes under affine maps, so a sphere is an ellipsoid."""
        return self.solid._solid.face(self.index)[0]

    @property
    def loops(self) -> list[Loop]:
        """No loop is the outer one, since a face may wrap around its surface."""
        return [
            Loop(
                tuple(Coedge(self.solid, index) for index in coedges),
                None if apex is None else Vertex(self.solid, apex),
            )
            for coedges, apex in self.solid._solid.face(self.index)[1]
        ]

    @property
    def primitives(self) -> list[Primitive]:
        """Those that made it. There are several where their faces coincide or continue each other."""
        return [self.solid.primitives[index] for index in self.solid._solid.face(self.index)[2]]

    @property
    def equation(self) -> dict[tuple[int, ...], int]:
        """The polynomial that vanishes on it and is positive just outside it, by the powers of x, y and z."""
        return {tuple(powers): factor for powers, factor in self.solid._solid.equation(self.index)}

    @property
    def sources(self) -> list[Source]:
        """The faces in its solid's `history` that it came from."""
        return list(self.solid._sources[self.index])

    @property
    def area(self) -> float:
        return self.solid._solid.area(self.index)

    @property
    def surface(self) -> Surface | None:
        """Its plane, round cylinder, round cone, sphere or torus, if it is on one to nine digits."""
        found = self.solid._solid.surface(self.index)
        return None if found is None else Surface._of(*found)

    def normal_at(self, point: Point) -> Triple | None:
        """The outward unit normal at the point of its surface that is nearest to one. There is none at an apex."""
        return self.solid._solid.normal(self.index, plain(point))

    def sample(self) -> tuple[Triple, Triple]:
        """A point inside it, and the outward unit normal there."""
        point, normal = self.solid._solid.sample(self.index)
        return point, normal


class Coedge(_Entity):
    """One face's use of an edge."""

    @property
    def edge(self) -> Edge:
        return Edge(self.solid, self.solid._solid.coedge(self.index)[0])

    @property
    def face(self) -> Face:
        return Face(self.solid, self.solid._solid.coedge(self.index)[1])

    @property
    def mate(self) -> Coedge:
        """The next coedge about the edge, through the material."""
        return Coedge(self.solid, self.solid._solid.coedge(self.index)[2])

    @property
    def is_forward(self) -> bool:
        """Whether it runs in the edge's direction."""
        return self.solid._solid.coedge(self.index)[3]

    @property
    def vertices(self) -> list[Vertex]:
        """Its start and its end, or none."""
        return self.edge.vertices[:: 1 if self.is_forward else -1]


class Edge(_Entity):
    """A smooth curve along which the same faces meet."""

    @property
    def vertices(self) -> list[Vertex]:
        """Its start and its end, or none if it is a closed curve without a vertex."""
        return [Vertex(self.solid, index) for index in self.solid._solid.edge(self.index)[0] or []]

    @property
    def coedges(self) -> list[Coedge]:
        """Two, or a larger even number where the solid is not a manifold."""
        return [Coedge(self.solid, index) for index in self.solid._solid.edge(self.index)[1]]

    @property
    def is_straight(self) -> bool:
        return self.solid._solid.edge(self.index)[2]

    @property
    def length(self) -> float:
        return self.solid._solid.length(self.index)

    @property
    def curve(self) -> Curve | None:
        """Its line or conic, if it is on one to nine digits."""
        found = self.solid._solid.curve(self.index)
        return None if found is None else Curve._of(*found[0], found[1])

    def polyline(self, chord: float) -> NDArray[np.float64]:
        """Points on it from its start to its end, whose polyline is within `chord` of it."""
        return np.array(self.solid._solid.polyline(self.index, chord))


class Vertex(_Entity):
    """An end of edges, or a singular point of a face."""

    @property
    def position(self) -> Triple:
        return self.solid._solid.position(self.index)

    def decimals(self, digits: int, **control: Unpack[Control]) -> tuple[Decimal, ...]:
        """The coordinates to so many significant digits, from 1 to 100,000. A zero is exact."""
        return tuple(map(Decimal, self.solid._solid.decimals(self.index, digits, control)))

    def exact(self, **control: Unpack[Control]) -> tuple[AlgebraicNumber, ...]:
        """The coordinates, exactly."""
        numbers = self.solid._solid.exact(self.index, control)
        return tuple(AlgebraicNumber(tuple(polynomial), (low, high)) for polynomial, (low, high) in numbers)
