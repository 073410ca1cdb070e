"""What becomes of a model's parts."""

from __future__ import annotations

from dataclasses import dataclass, field

from ._arguments import Color, Triple
from ._solids import Solid


@dataclass(frozen=True)
class PartResult:
    """What became of one part. The fields mean what those of `selvedge eval --json` do."""

    name: str
    path: str
    color: Color | None
    status: str
    error: str | None = None
    volume: float | None = None
    area: float | None = None
    centroid: Triple | None = None
    solids: int = 0
    faces: int = 0
    edges: int = 0
    vertices: int = 0
    warnings: tuple[str, ...] = ()
    files: dict[str, bytes] = field(default_factory=dict, repr=False)
    """The contents of the files in memory that hold it alone: by path, or from `evaluate_models` by format."""
    uncertainty: float | None = None
    volume_error: float | None = None
    shells: int = 0
    inertia: tuple[Triple, Triple, Triple] | None = None
    snapped: float = 0.0
    region_id: int = 0
    aircode: int = 0
    material_id: int = 0
    material_name: str | None = None
    los: int = 0
    paths: tuple[str, ...] = ()
    """The files that hold it."""
    seconds: float = field(default=0.0, compare=False)
    solid: Solid | None = field(default=None, compare=False)
    """Its solid, if that was asked for."""
    faceted: tuple[str, ...] = ()
    """The nodes of an OpenSCAD design that kept their polygons for want of a curved form."""


@dataclass(frozen=True)
class ModelResult:
    """What became of one model."""

    path: str
    parts: tuple[PartResult, ...] = ()
    warnings: tuple[str, ...] = ()
    error: str | None = None
    """Why it has no parts, if it could not be read."""
    files: dict[str, bytes] = field(default_factory=dict, repr=False)
    """The contents of the files in memory that hold all its parts: by path, or from `evaluate_models` by format."""


@dataclass(frozen=True)
class Total:
    """The sums over some parts. The fields mean what those of `selvedge mass --json` do."""

    name: str | None
    """What the parts have in common. The sum of all has none."""
    status: str
    error: str | None
    instances: int
    missing: int
    """How many instances could not be evaluated, and are left out."""
    material: str | None
    volume: float | None
    mass: float | None
    """In kg, if every part has a density."""
    centroid: Triple | None
    inertia: tuple[Triple, Triple, Triple] | None
    """About the centroid, in kg·mm²."""
    warnings: tuple[str, ...]
