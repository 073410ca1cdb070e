"""The overlaps and gaps of a model."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from . import _native
from ._arguments import Control, Triple
from ._recipes import Recipe
from ._solids import Solid

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Flaw:
    """All that two parts share, or one connected space that is in no part. Of many copies, this is the largest."""

    kind: Literal["overlap", "protrusion", "gap"]
    parts: tuple[str, ...]
    """Paths: of the two parts, of the daughter and its mother, or of the parts about a gap."""
    volume: float
    """It is infinite if the flaw is unbounded."""
    depth: float
    """An estimate of how thick it is at its point."""
    at: Triple
    """A point that is proved to be inside, unless there is a warning about that."""
    count: int
    """How many times it is placed."""
    total_volume: float
    warnings: tuple[str, ...]
    _native: _native.Flaw = field(repr=False, compare=False)
    _recipe: Recipe = field(repr=False, compare=False)

    def solid(self, **control: Unpack[Control]) -> Solid:
        """Its points, in their place. For a gap this takes a few evaluations."""
        return Solid(self._native.solid(control), self._recipe)

    def __reduce__(self) -> tuple[object, ...]:
        """A pickle holds the model, and checks that again."""
        model, *question = self._recipe.arguments
        return model._flaw, tuple(question)


@dataclass(frozen=True)
class Verdict:
    """What `Model.overlaps` has found."""

    flaws: tuple[Flaw, ...]
    """The largest first."""
    unchecked: tuple[tuple[tuple[str, ...], str], ...]
    """The paths of each part or pair that failed, and why. The model is known to have no other flaw only without any."""
    hidden: int
    """How many more flaws are below the least volume."""
    warnings: tuple[str, ...]
    files: dict[str, bytes] = field(repr=False)
    """The contents of the files in memory, by path."""
