"""The entities of a solid. Each is a small handle, and two handles to one entity are equal."""

from __future__ import annotations

from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ._arguments import Control, Triple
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
