"""Shapes, which are trees of Booleans, and the solids that they evaluate to."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import TOLERANCE, Color, Control, Meshing, Number, Path, Point, Triple, Writing, plain
from ._hosts import Host, label, unwrap
from ._ocp import read_step
from ._operands import Operand, Operands, shape_of
from ._recipes import MAKERS, VERSION, Recipe, remake, steps
from ._sections import Section
from ._topology import Body, Edge, Face, Hit, Nearest, Primitive, Shell, Source, Vertex
from ._transform import Transform
from .errors import RoundingWarning

if TYPE_CHECKING:
    from typing_extensions import Unpack

_EMPTY = Recipe("empty")


@dataclass(frozen=True)
class Degeneracy:
    """One place at which real faces of two or more primitives meet in a way that no small move would keep."""

    kind: str
    at: Triple
    primitives: tuple[Primitive, ...]
    exact: bool
    """Whether they meet in this way without snapping too."""


@dataclass(frozen=True, eq=False)
class Mesh:
    """Closed surfaces of triangles, manifold by index. Each array has a row for each item."""

    points: NDArray[np.float64]
    triangles: NDArray[np.uint32]
    """Places in `points`, counter-clockwise when seen from outside."""
    normals: NDArray[np.float32]
    """Outward unit normals of the exact surfaces."""
    triangle_normals: NDArray[np.uint32]
    """Places in `normals`, for each corner of each triangle."""
    lines: NDArray[np.uint32]
    """The pairs of points that follow the solid's edges."""


@dataclass(frozen=True)
class Rounding:
    """What became of one solid when it was rounded for STEP."""

    name: str
    changes: str
    """What was collapsed or split, for people to read. It is empty if nothing was."""
    uncertainty: float
    """The uncertainty that the file states for it."""


def _warn(roundings: Iterable[Rounding]) -> None:
    """Warns at the line that called this function's caller."""
    for rounding in roundings:
        if rounding.changes:
            warnings.warn(f"{rounding.name}: rounded for STEP: {rounding.changes}", RoundingWarning, stacklevel=3)


class Shape(Operand):
    """A set of points, described by primitives and the Booleans `|` or `+`, `&`, `-`, `^` and `~`. `Shape()` is empty.

    Building shapes costs almost nothing. The work is done by `evaluate`, for the whole tree at once.
    """

    def __init__(self, _tree: _native.Shape | None = None, _recipe: Recipe = _EMPTY, /) -> None:
        self._tree, self._recipe = _native.Shape() if _tree is None else _tree, _recipe

    def transformed(self, transform: Transform) -> Shape:
        """The image under a map."""
        return Shape(self._tree.transformed(transform._native), Recipe("transformed", (transform,), (self._recipe,)))

    def translated(self, offset: Point) -> Shape:
        """The image under `Transform.translation`."""
        return self.transformed(Transform.translation(offset))

    def rotated(self, axis: Point, degrees: float) -> Shape:
        """The image under `Transform.rotation`."""
        return self.transformed(Transform.rotation(axis, degrees))

    def named(self, name: str) -> Shape:
        """The same shape, with this name for all its primitives."""
        return Shape(self._tree.named(name), Recipe("named", (name,), (self._recipe,)))

    def hull(self, *, tolerance: float = TOLERANCE, **control: Unpack[Control]) -> Shape:
        """The convex hull. One that our surfaces cannot bound raises `UnsupportedError`."""
        return Shape(
            self._tree.hull({**control, "tolerance": tolerance}), Recipe("hull", (tolerance,), (self._recipe,))
        )

    def minkowski(self, other: Operands, *, tolerance: float = TOLERANCE, **control: Unpack[Control]) -> Shape:
        """All sums of one of its points and one of another shape's. With a ball about the origin, that rounds it."""
        tool = shape_of(other)
        tree = self._tree.minkowski(tool._tree, {**control, "tolerance": tolerance})
        return Shape(tree, Recipe("minkowski", (tolerance,), (self._recipe, tool._recipe)))

    def evaluate(
        self, *, tolerance: float = TOLERANCE, verify: bool = False, strict: bool = False, **control: Unpack[Control]
    ) -> Solid:
        """Finds the exact boundary.

        Snapping moves no surface further than `tolerance`. `verify` compares the result with the tree along many
        lines. `strict` makes a model's invalid primitive or missing member an error, instead of the empty set.
        """
        solid = _native.Solid.of(self._tree, {**control, "tolerance": tolerance, "verify": verify, "strict": strict})
        return Solid(solid, Recipe("evaluated", (tolerance,), (self._recipe,)))

    def split(self, tool: Operands, *, tolerance: float = TOLERANCE, **control: Unpack[Control]) -> tuple[Solid, Solid]:
        """Evaluates what it has inside a tool, and what it has outside. For a plane, the tool is a `half_space`.

        `timeout` and `memory` are for each of the two.
        """
        knife = shape_of(tool)
        inside, outside = (piece.evaluate(tolerance=tolerance, **control) for piece in (self & knife, self - knife))
        return inside, outside

    def degeneracies(self, *, tolerance: float = TOLERANCE, **control: Unpack[Control]) -> list[Degeneracy]:
        """Finds every degenerate contact between the primitives. The operators play no part."""
        return [
            Degeneracy(kind, (x, y, z), tuple(Primitive(*primitive) for primitive in primitives), exact)
            for kind, (x, y, z), primitives, exact in self._tree.degeneracies({**control, "tolerance": tolerance})
        ]

    def _shape(self) -> Shape:
        return self

    def _combined(self, operator: str, other: Shape) -> Shape:
        return Shape(
            self._tree.combine(operator, other._tree), Recipe("combined", (operator,), (self._recipe, other._recipe))
        )

    def _complement(self) -> Shape:
        return Shape(self._tree.complement(), Recipe("complement", (), (self._recipe,)))

    @staticmethod
    def _union(shapes: list[Shape]) -> Shape:
        return reduce(lambda left, right: left._combined("|", right), shapes) if shapes else Shape()

    def __reduce__(self) -> tuple[Any, ...]:
        return remake, (VERSION, steps(self._recipe))

    def __copy__(self) -> Shape:
        return self

    def __deepcopy__(self, _: object) -> Shape:
        return self

    def __repr__(self) -> str:
        return "<selvedge.Shape>"


class Solid(Shape):
    """The exact, checked boundary of a shape. It is a shape too, whose surfaces no later evaluation moves.

    It may be empty, or have several bodies. Faces are as large as they can be and nothing is a seam, so a face may
    have no edge, and an edge no vertex. Where the solid touches itself, an edge has more than two faces.
    """

    def __init__(self, _solid: _native.Solid, _recipe: Recipe, /) -> None:
        super().__init__(_solid.shape(), _recipe)
        self._source: tuple[_native.Solid, Transform | None] = _solid, None

    @cached_property
    def _solid(self) -> _native.Solid:
        solid, transform = self._source
        return solid if transform is None else solid.transformed(transform._native, {})

    def transformed(self, transform: Transform) -> Solid:
        """The image under a map. A rigid motion or a mirror costs almost nothing, and keeps every index.

        Under any other map, the image is evaluated when it is first asked about.
        """
        (solid, earlier), shape, image = self._source, super().transformed(transform), Solid.__new__(Solid)
        image._tree, image._recipe = shape._tree, shape._recipe
        image._source = solid, transform if earlier is None else earlier.then(transform)
        return image

    def translated(self, offset: Point) -> Solid:
        """The image under `Transform.translation`."""
        return self.transformed(Transform.translation(offset))

    def rotated(self, axis: Point, degrees: float) -> Solid:
        """The image under `Transform.rotation`."""
        return self.transformed(Transform.rotation(axis, degrees))

    def _body(self, index: int, control: Control) -> Solid:
        return Solid(self._solid.alone(index, control), Recipe("body", (index,), (self._recipe,)))

    @cached_property
    def _measures(self) -> tuple[float, float, float, Triple, list[list[float]], list[str]]:
        return self._solid.measures({})

    @property
    def volume(self) -> float:
        """The solid is measured when this, another measure or `warnings` is first read."""
        return self._measures[0]

    @property
    def volume_error(self) -> float:
        """A cautious estimate of how far the volume is from that of the exact boundary."""
        return self._measures[1]

    @property
    def area(self) -> float:
        return self._measures[2]

    @property
    def centroid(self) -> Triple:
        return self._measures[3]

    @cached_property
    def inertia(self) -> NDArray[np.float64]:
        """About the centroid, at unit density."""
        return np.array(self._measures[4])

    @property
    def snapped(self) -> float:
        """The furthest that snapping moved a surface."""
        return self._solid.snapped()

    @cached_property
    def warnings(self) -> list[str]:
        """What was wrong with the input or vanished from it, and which measures are in doubt."""
        return self._measures[5]

    @property
    def faceted(self) -> list[str]:
        """The nodes of an OpenSCAD design that kept their polygons for want of a curved form."""
        return self._solid.faceted()

    @property
    def is_empty(self) -> bool:
        return self._solid.counts()[0] == 0

    @cached_property
    def bodies(self) -> tuple[Body, ...]:
        return tuple(Body(self, index) for index in range(self._solid.counts()[0]))

    @cached_property
    def shells(self) -> tuple[Shell, ...]:
        return tuple(Shell(self, index) for index in range(self._solid.counts()[1]))

    @cached_property
    def faces(self) -> tuple[Face, ...]:
        return tuple(Face(self, index) for index in range(self._solid.counts()[2]))

    @cached_property
    def edges(self) -> tuple[Edge, ...]:
        return tuple(Edge(self, index) for index in range(self._solid.counts()[3]))

    @cached_property
    def vertices(self) -> tuple[Vertex, ...]:
        return tuple(Vertex(self, index) for index in range(self._solid.counts()[4]))

    @cached_property
    def primitives(self) -> tuple[Primitive, ...]:
        """Those of the shape that was evaluated, whether or not they made a face."""
        return tuple(Primitive(*primitive) for primitive in enumerate(self._solid.primitives()))

    def classify(self, point: Point, **control: Unpack[Control]) -> Literal["inside", "boundary", "outside"]:
        """Tells exactly where a point is. The tolerance plays no part in this."""
        return self._solid.classify(plain(point), control)

    @cached_property
    def bounds(self) -> tuple[Triple, Triple] | None:
        """The least and the greatest corner of the smallest box about it along the axes, unless it is empty."""
        return self._solid.bounds({})

    def nearest(self, point: Point) -> Nearest | None:
        """The nearest point of its boundary, from inside or outside, unless it is empty."""
        found = self._solid.nearest(plain(point))
        return None if found is None else Nearest(found[0], found[1], Face(self, found[2]))

    def hits(self, origin: Point, direction: Point) -> list[Hit]:
        """Where a ray goes into and out of its interior, in order. Where the ray only touches it, there is no hit."""
        found = self._solid.hits(plain(origin), plain(direction))
        return [Hit(distance, at, Face(self, face), enters) for (distance, at, face), enters in found]

    def section(
        self,
        normal: Point,
        offset: Number,
        *,
        chord: float | None = None,
        tolerance: float = TOLERANCE,
        **control: Unpack[Control],
    ) -> Section:
        """Its section in the plane of the points whose product with `normal` is `offset`.

        Where the plane holds a face, the section is that of the material just behind it. `chord` is for the curves that
        are neither lines nor ellipses, and is a hundred-thousandth of the root of the section's area by default.
        """
        call = {**control, "chord": chord, "tolerance": tolerance}
        return Section._of(*self._solid.section(plain(normal), offset, call))

    @cached_property
    def history(self) -> Mapping[Source, tuple[Face, ...]]:
        """For each face of the operands from `from_ocp` or from STEP files, the faces that have some of it.

        One that is gone has none. The operands of an earlier result are not among them.
        """
        return {
            Source(self.primitives[primitive], tag): tuple(self.faces[face] for face in faces)
            for primitive, tag, faces in self._solid.history({})
        }

    @cached_property
    def _sources(self) -> list[list[Source]]:
        sources: list[list[Source]] = [[] for _ in self.faces]
        for source, faces in self.history.items():
            for face in faces:
                sources[face.index].append(source)
        return sources

    def face_of(self, face: Host, *, tolerance: float = TOLERANCE) -> Face | None:
        """The face that a face of `to_ocp()` is, or is a piece of.

        It is found at one point inside that face. There is none if this is further than `tolerance` from the solid.
        """
        shape = _topods(face)
        from ._boundaries import point_inside

        found = self.nearest(point_inside(shape))
        return found.face if found is not None and found.distance <= tolerance else None

    def mesh(self, **options: Unpack[Meshing]) -> Mesh:
        """A watertight mesh."""
        points, triangles, normals, triangle_normals, lines = self._solid.mesh(options)
        return Mesh(
            np.frombuffer(points, np.float64).reshape(-1, 3),
            np.frombuffer(triangles, np.uint32).reshape(-1, 3),
            np.frombuffer(normals, np.float32).reshape(-1, 3),
            np.frombuffer(triangle_normals, np.uint32).reshape(-1, 3),
            np.frombuffer(lines, np.uint32).reshape(-1, 2),
        )

    def write(self, path: Path, format: str | None = None, **options: Unpack[Writing]) -> None:
        """Writes a file, as `Document.write` does."""
        _warn(Document([("solid", self, None)]).write_reporting(path, format, **options))

    def to_bytes(self, format: str, **options: Unpack[Writing]) -> bytes:
        """The contents of a file, as `Document.to_bytes` gives them."""
        contents, roundings = Document([("solid", self, None)]).to_bytes_reporting(format, **options)
        _warn(roundings)
        return contents

    def to_ocp(self, *, resolution: float | None = None, **control: Unpack[Control]) -> Any:
        """An `OCP.TopoDS.TopoDS_Solid`, or a `TopoDS_Compound` if there are more or fewer bodies than one.

        `cadquery.Shape.cast`, `build123d.Solid` and `build123d.Compound` take these.
        """
        if self.is_empty:
            return read_step(None)
        step, roundings = Document([("solid", self, None)]).to_bytes_reporting("step", resolution=resolution, **control)
        _warn(roundings)
        return read_step(step)

    def _repr_png_(self) -> bytes | None:
        return None if self.is_empty else self.to_bytes("png")

    def __repr__(self) -> str:
        return f"<selvedge.Solid: volume {self.volume:.10g}, faces {self._solid.counts()[2]}>"


def _topods(host: Host) -> Any:
    if (shape := unwrap(host)) is None:
        raise TypeError(f"expected a shape of CadQuery, build123d or OCP, not {type(host).__name__}")
    return shape


def _boundary(boundary: tuple[Any, ...]) -> Shape:
    return Shape(_native.Shape.boundary(boundary), Recipe("boundary", (boundary,)))


def from_ocp(shape: Host, name: str | None = None) -> Shape:
    """The union of the solids in a `TopoDS_Shape`, a shape of CadQuery or build123d, a `Workplane` or a `BuildPart`.

    Each solid is one primitive. Its name is `name`, or else the shape's label, or else `boundary`. A face's tag is its
    place among the shape's faces, from 0. A face on a free-form surface makes `evaluate` raise `UnsupportedError`.
    """
    topods, name = _topods(shape), (label(shape) or "boundary") if name is None else name
    from ._boundaries import boundary_of

    return _boundary(boundary_of(topods, name)).named(name)


MAKERS.update(
    boundary=_boundary,
    empty=Shape,
    transformed=lambda shape, transform: shape.transformed(transform),
    named=Shape.named,
    combined=lambda left, right, operator: left._combined(operator, right),
    complement=Shape._complement,
    hull=lambda shape, tolerance: shape.hull(tolerance=tolerance),
    minkowski=lambda shape, other, tolerance: shape.minkowski(other, tolerance=tolerance),
    evaluated=lambda shape, tolerance: shape.evaluate(tolerance=tolerance),
    body=lambda solid, index: solid._body(index, {}),
)


class Document:
    """Solids, each between its name and its colour, to be written together. Empty ones are left out."""

    def __init__(self, items: Iterable[tuple[str, Solid, Color | None]] = ()) -> None:
        self._items = list(items)

    def _natives(self) -> list[tuple[str, _native.Solid, Color | None]]:
        return [(name, solid._solid, color) for name, solid, color in self._items]

    def add(self, name: str, solid: Solid, color: Color | None = None) -> Document:
        """Adds a solid, and returns this document. A colour is red, green and blue, from 0 to 255."""
        self._items.append((name, solid, color))
        return self

    def write(self, path: Path, format: str | None = None, **options: Unpack[Writing]) -> None:
        """Writes a file. An old one is replaced only by a complete one.

        The format is `step`, `stl`, `text-stl`, `obj`, `3mf`, `glb`, `json`, `png` or `msh`; by default the path's
        extension. A solid that rounding for STEP changes gives a `RoundingWarning`.
        """
        _warn(self.write_reporting(path, format, **options))

    def write_reporting(self, path: Path, format: str | None = None, **options: Unpack[Writing]) -> list[Rounding]:
        """The same, but returns what rounding did to each solid instead of warning. Only STEP is rounded."""
        return [Rounding(*rounding) for rounding in _native.write(self._natives(), path, format, options)]

    def to_bytes(self, format: str, **options: Unpack[Writing]) -> bytes:
        """The contents of a file, with the warnings of `write`. OBJ has no colours here: those take a second file."""
        contents, roundings = self.to_bytes_reporting(format, **options)
        _warn(roundings)
        return contents

    def to_bytes_reporting(self, format: str, **options: Unpack[Writing]) -> tuple[bytes, list[Rounding]]:
        """The same, with what `write_reporting` returns."""
        contents, roundings = _native.to_bytes(self._natives(), format, options)
        return contents, [Rounding(*rounding) for rounding in roundings]

    def _repr_png_(self) -> bytes | None:
        return self.to_bytes("png") if any(not solid.is_empty for _, solid, _ in self._items) else None
