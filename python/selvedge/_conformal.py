"""The conformal model of an assembly: the faces between its parts, each once."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from . import _dagmc, _native
from ._arguments import Joining, Path, Point, plain
from .errors import FailedError, InvalidError, RoundingWarning

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._models import Part

DAGMC_ANGLE = 5.0


@dataclass(frozen=True)
class SharedFace:
    """One face of a conformal model."""

    inner: int
    """The part behind it. Of two, this is the earlier."""
    outer: int | None
    """The part before it, if there is one."""
    kind: str
    area: float


@dataclass(frozen=True, eq=False)
class MeshFace:
    """The triangles of one face, counter-clockwise when seen from before it."""

    triangles: NDArray[np.uint32]
    inner: int
    """The body behind them."""
    outer: int | None
    """The body before them, if there is one."""


@dataclass(frozen=True, eq=False)
class ConformalMesh:
    """Triangles that close about each body, and of which no two cross."""

    points: NDArray[np.float64]
    faces: tuple[MeshFace, ...]
    bodies: tuple[int, ...]
    """The part that each connected body is of."""
    warnings: tuple[str, ...]


def _warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, RoundingWarning, stacklevel=3)


def _materials(parts: Sequence[Part]) -> list[str]:
    """The names by which DAGMC's codes know the parts' materials. A number stands for a name that would not do."""
    numbers = defaultdict[str | None, set[int]](set)
    for part in parts:
        numbers[part.material_name].add(part.material_id)

    def name(part: Part) -> str:
        if part.material_id == 0:
            return "Vacuum" if part.aircode != 0 else part.material_name or part.name
        is_fit = _dagmc.is_material(part.material_name or "") and len(numbers[part.material_name]) == 1
        return str(part.material_name if is_fit else part.material_id)

    return [name(part) for part in parts]


class Conformal:
    """The parts of `Model.conformal`, in which a face between two exists once. They are named by their places in `parts`."""

    parts: tuple[Part, ...]
    missing: dict[int, str]
    """The parts that it lacks, and why."""

    def __init__(self, native: _native.Conformal, parts: Sequence[Part], resolution: float | None, /) -> None:
        self._native, self._resolution = native, resolution
        self.parts, self.missing = tuple(parts), dict(native.missing())

    @cached_property
    def faces(self) -> tuple[SharedFace, ...]:
        return tuple(SharedFace(*face) for face in self._native.faces())

    def _index(self, part: int | str) -> int:
        if not isinstance(part, str):
            return range(len(self.parts))[part]
        found = [index for index, own in enumerate(self.parts) if part in (own.path, own.name)]
        if len(found) != 1:
            raise InvalidError(f"{len(found)} parts have the name or path {part!r}: give a place in `parts`")
        return found[0]

    def neighbours(self, part: int | str) -> dict[int, float]:
        """The parts that share a face with one, and the area of those faces. It is given by its place, name or path."""
        return dict(self._native.neighbours(self._index(part)))

    def volume(self, part: int | str) -> float:
        """The volume of a part, without what earlier ones have taken from it."""
        return self._native.volume(self._index(part))

    def part_at(self, point: Point) -> int | None:
        """The part that holds a point, exactly. On a face between two, it is the earlier."""
        return self._native.part_at(plain(point))

    def mesh(self, **options: Unpack[Joining]) -> ConformalMesh:
        """One mesh for all parts."""
        points, faces, bodies, notes = self._native.mesh({"resolution": self._resolution, **options})
        return ConformalMesh(
            np.frombuffer(points, np.float64).reshape(-1, 3),
            tuple(MeshFace(np.frombuffer(own, np.uint32).reshape(-1, 3), inner, outer) for own, inner, outer in faces),
            tuple(bodies),
            tuple(notes),
        )

    def write_msh(self, path: Path, **options: Unpack[Joining]) -> None:
        """Writes that mesh in Gmsh's format. Each of its warnings is a `RoundingWarning`."""
        _warn(self._native.write_msh(path, {"resolution": self._resolution, **options}))

    def write_h5m(
        self,
        path: Path,
        *,
        materials: Mapping[str, str] | Callable[[Part], str] | None = None,
        graveyard: bool = True,
        **options: Unpack[Joining],
    ) -> list[int]:
        """Writes that mesh for DAGMC, in centimetres, and returns the part of each volume. It needs the extra `dagmc`.

        A volume is a connected body, and they are numbered from 1. Its group is `mat:` and its material's name, or else
        its number, or else the part's name. Void cells are `Vacuum`. `materials` renames those, or gives each part's.
        A last volume, `mat:graveyard`, is a hollow box about all. A model that lacks a part is refused.

        Without `chord` and `angle`, the angle is 5 degrees, at which a rod lacks about a thousandth of its volume.
        """
        for part, cause in self.missing.items():
            raise FailedError(f"{self.parts[part].path} is missing: {cause}")
        _dagmc.check()
        if options.get("chord") is None and options.get("angle") is None:
            options["angle"] = DAGMC_ANGLE
        mesh = self.mesh(**options)
        if not mesh.bodies:
            raise InvalidError("there is nothing to write: every part is empty")
        _warn(note for note in mesh.warnings if "Gmsh" not in note)
        parts = [self.parts[part] for part in mesh.bodies]
        if callable(materials):
            names = [materials(part) for part in parts]
        else:
            names = [(materials or {}).get(name, name) for name in _materials(parts)]
        faces = [_dagmc.Surface(face.triangles, face.inner, face.outer) for face in mesh.faces]
        _native.write_whole(path, _dagmc.encode(mesh.points, faces, names, graveyard))
        return list(mesh.bodies)
