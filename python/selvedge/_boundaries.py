"""Reads the topology of an Open CASCADE shape into plain tuples. Importing this needs OCP.

The tuples are the lists of `rounded::Rounded` in the Rust library. Pickles store them.

- A body is the faces of its outer shell, and those of each void.
- A face is a surface, whether that surface's normal points outward, its loops, and its tag.
- A loop is pairs of an edge and whether it runs forward.
- An edge is a curve, its range, and its two vertices.
- A curve or a surface is a kind, an origin with `x` and `z`, and sizes; or else degrees, knots and control points.
  A line runs along its `z`.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from OCP import Bnd, BOPTools, BRep, BRepBndLib, IntTools, TopAbs, TopExp, gp

from ._arguments import Triple
from ._host_geometry import curve_of, surface_of
from ._hosts import cast
from .errors import Error, InvalidError, UnsupportedError

_SIDES = (TopAbs.TopAbs_FORWARD, TopAbs.TopAbs_REVERSED)


def _within(shape: Any, kind: str, avoided: Any = TopAbs.TopAbs_SHAPE) -> Iterator[Any]:
    """Each use of one kind of shape, with its location and its orientation in the whole."""
    explorer = TopExp.TopExp_Explorer(shape, getattr(TopAbs, f"TopAbs_{kind.upper()}"), avoided)
    while explorer.More():
        yield cast(explorer.Current(), kind)
        explorer.Next()


def _bounding(shape: Any, kind: str) -> list[Any]:
    """Leaves out what is only embedded in the shape, or beside it."""
    return [own for own in _within(shape, kind) if own.Orientation() in _SIDES]


def _size(shell: Any) -> float:
    box = Bnd.Bnd_Box()
    BRepBndLib.BRepBndLib.AddOptimal_s(shell, box, False)
    return float(box.SquareExtent())


class _Numbering:
    """Numbers shapes as they are first met, whatever their orientation."""

    def __init__(self) -> None:
        self._buckets: dict[int, list[tuple[Any, int]]] = {}
        self._count = 0

    def __getitem__(self, shape: Any) -> int:
        # Up to version 7.7, `hash` is that of the Python object.
        bucket = self._buckets.setdefault(shape.HashCode(2**31 - 1) if hasattr(shape, "HashCode") else hash(shape), [])
        for other, number in bucket:
            if other.IsSame(shape):
                return number
        bucket.append((shape, self._count))
        self._count += 1
        return self._count - 1


class _Reader:
    def __init__(self, name: str) -> None:
        self.name = name
        self.faces: list[tuple[Any, ...]] = []
        self.edges: list[tuple[Any, ...]] = []
        self.vertices: list[Triple] = []
        self.tags, self._edges, self._vertices = _Numbering(), _Numbering(), _Numbering()

    def body(self, solid: Any) -> tuple[Any, ...]:
        shells = [shell for shell in _bounding(solid, "Shell") if _bounding(shell, "Face")]
        if not shells:
            raise InvalidError(f"{self.name}: a solid has no faces")
        if len(shells) > 1:
            shells.sort(key=_size, reverse=True)
        outer, *voids = (tuple(map(self.face, _bounding(shell, "Face"))) for shell in shells)
        return outer, tuple(voids)

    def face(self, face: Any) -> int:
        tag = self.tags[face]
        try:
            loops = tuple(filter(None, map(self.loop, _within(face, "Wire"))))
            surface, agrees = surface_of(face)
        except Error as error:
            raise type(error)(f"{self.name}: face #{tag} {error}") from None
        except Exception as error:
            # The exceptions of OCP have no common base.
            if not type(error).__module__.startswith("OCP"):
                raise
            cause = f"{type(error).__name__} {error}".strip()
            raise UnsupportedError(f"{self.name}: Open CASCADE cannot convert face #{tag}: {cause}") from error
        self.faces.append((surface, agrees == (face.Orientation() == TopAbs.TopAbs_FORWARD), loops, tag))
        return len(self.faces) - 1

    def loop(self, wire: Any) -> tuple[tuple[int, bool], ...]:
        edges = (edge for edge in _bounding(wire, "Edge") if not BRep.BRep_Tool.Degenerated_s(edge))
        return tuple((self.edge(edge), edge.Orientation() == TopAbs.TopAbs_FORWARD) for edge in edges)

    def edge(self, edge: Any) -> int:
        number = self._edges[edge]
        if number == len(self.edges):
            ends = self.vertex(TopExp.TopExp.FirstVertex_s(edge)), self.vertex(TopExp.TopExp.LastVertex_s(edge))
            self.edges.append((*curve_of(edge), ends))
        return number

    def vertex(self, vertex: Any) -> int:
        if vertex.IsNull():
            raise InvalidError("has an edge without an end")
        number = self._vertices[vertex]
        if number == len(self.vertices):
            self.vertices.append(BRep.BRep_Tool.Pnt_s(vertex).Coord())
        return number


def boundary_of(shape: Any, name: str) -> tuple[Any, ...]:
    """The bodies, faces, edges and vertices of a shape's solids. The name is for messages."""
    if shape.IsNull():
        raise InvalidError(f"{name}: the shape is null")
    for kind in ("Face", "Edge", "Vertex"):
        if next(_within(shape, kind, TopAbs.TopAbs_SOLID), None) is not None:
            raise InvalidError(f"{name}: an operand must consist of solids, and this has a loose {kind.lower()}")
    reader = _Reader(name)
    for face in _within(shape, "Face"):
        # The tags are in the host's order, which need not have the outer shell first.
        reader.tags[face]
    bodies = tuple(map(reader.body, _within(shape, "Solid")))
    return bodies, tuple(reader.faces), tuple(reader.edges), tuple(reader.vertices)


def point_inside(shape: Any) -> Triple:
    """A point of the only face of a shape, away from its edges."""
    faces = list(_within(shape, "Face"))
    if len(faces) != 1:
        raise InvalidError(f"expected one face, and this has {len(faces)}")
    point = gp.gp_Pnt()
    if BOPTools.BOPTools_AlgoTools3D.PointInFace_s(faces[0], point, gp.gp_Pnt2d(), IntTools.IntTools_Context()):
        raise InvalidError("Open CASCADE finds no point inside this face")
    return point.X(), point.Y(), point.Z()
