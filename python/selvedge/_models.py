"""BRL-CAD databases, as shapes."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from . import _native
from ._arguments import TOLERANCE, Color, Path
from ._solids import Shape

Grouping: TypeAlias = Literal["instances", "regions", "fused"]


@dataclass(frozen=True)
class Part:
    """One solid of a model, not yet evaluated."""

    name: str
    path: str
    """The names from the top object down to it, each after a slash."""
    color: Color | None
    region_id: int
    material_id: int
    _native: _native.Part = field(repr=False, compare=False)

    def shape(self) -> Shape:
        """Its shape, in its place. A corrupt or missing object raises `ReadError` only here."""
        return Shape(self._native.shape())


class Model:
    """A BRL-CAD database in any of its four encodings, from a path or from a file's bytes."""

    title: str
    warnings: list[str]
    """What could not be read in a file that is partly sound, each with its place and cause."""

    def __init__(self, source: Path | bytes, *, name: str = "model") -> None:
        """`name` stands for bytes in messages."""
        self._native = (
            _native.Model.from_bytes(name, source) if isinstance(source, bytes) else _native.Model.open(source)
        )
        self.title, self.warnings = self._native.title(), self._native.warnings()

    def shape(self, name: str) -> Shape:
        """One object as a whole, without its air."""
        return Shape(self._native.shape(name))

    def parts(
        self, *objects: str, grouping: Grouping = "instances", air: bool = False, tolerance: float = TOLERANCE
    ) -> list[Part]:
        """Lists the parts under some objects, or else under the top-level ones.

        A part is each path down to a region, each region once in its own coordinates, or each object as a whole.
        `tolerance` is the one that they will be evaluated with, and scales BRL-CAD's tests of validity.
        """
        return [Part(*part.facts(), part) for part in self._native.parts(objects, grouping, air, tolerance)]
