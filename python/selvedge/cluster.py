"""Evaluates many models, in this process or on a Dask cluster. The results are the same either way.

Each part is one task. Dask holds the bytes of each model, so it can do again whatever a lost worker had done.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from . import errors
from ._arguments import TOLERANCE, Color, Path, Triple
from ._models import Grouping, Model, Part
from ._primitives import cuboid
from ._solids import Document, Shape

__all__ = ["ModelResult", "PartResult", "evaluate_models"]

_STATUSES: dict[type, str] = {
    errors.UnboundedError: "unbounded",
    errors.UnsupportedError: "unsupported",
    errors.TimeLimitError: "timeout",
}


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
    """The contents of its file in each format."""


@dataclass(frozen=True)
class ModelResult:
    """What became of one model."""

    path: str
    parts: tuple[PartResult, ...] = ()
    warnings: tuple[str, ...] = ()
    error: str | None = None
    """Why it has no parts, if it could not be read."""


@dataclass(frozen=True)
class _Job:
    """One model and what to do with it. It travels without its parsed form, which each worker makes once."""

    name: str
    data: bytes = field(repr=False)
    objects: tuple[str, ...]
    grouping: Grouping
    air: bool
    tolerance: float
    verify: bool
    timeout: float | None
    formats: tuple[str, ...]
    chord: float | None

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "parsed"}

    @cached_property
    def parsed(self) -> tuple[list[Part], list[str]]:
        model = Model(self.data, name=self.name)
        parts = model.parts(*self.objects, grouping=self.grouping, air=self.air, tolerance=self.tolerance)
        return parts, model.warnings


def _evaluate(job: _Job, index: int) -> PartResult:
    part = job.parsed[0][index]
    result = PartResult(part.name, part.path, part.color, "failed")
    try:
        solid = part.shape().evaluate(tolerance=job.tolerance, verify=job.verify, timeout=job.timeout)
        result = replace(result, volume=solid.volume, area=solid.area, warnings=tuple(solid.warnings))
        if solid.is_empty:
            return replace(result, status="empty")
        result = replace(
            result,
            centroid=solid.centroid,
            solids=len(solid.bodies),
            faces=len(solid.faces),
            edges=len(solid.edges),
            vertices=len(solid.vertices),
        )
        document = Document().add(part.name, solid, part.color)
        for format in job.formats:
            result.files[format] = document.to_bytes(format, chord=job.chord, timeout=job.timeout)
    except errors.Error as error:
        return replace(result, status=_STATUSES.get(type(error), "failed"), error=str(error))
    return replace(result, status="ok")


def _collect(future: Any, part: Part) -> PartResult:
    from distributed import KilledWorker

    try:
        result: PartResult = future.result()
    except KilledWorker:
        return PartResult(part.name, part.path, part.color, "failed", "every worker that took this part was lost")
    return result


def evaluate_models(
    paths: Iterable[Path],
    client: Any = None,
    *,
    objects: Sequence[str] = (),
    grouping: Grouping = "instances",
    air: bool = False,
    tolerance: float = TOLERANCE,
    verify: bool = False,
    timeout: float | None = None,
    formats: Sequence[str] = (),
    chord: float | None = None,
) -> list[ModelResult]:
    """Evaluates every part of each model, and gives the results in order. A bad file or part costs only itself.

    `client` is a `distributed.Client` whose workers have this package, or `None` to work here. The files are read
    here, so the workers need not see them. `timeout` is for evaluating one part, and again for each of its `formats`.
    The other arguments are those of `Model.parts`, `Shape.evaluate` and `Document.to_bytes`.
    """
    if any(isinstance(names, str) for names in (paths, objects, formats)):
        raise TypeError("paths, objects and formats are lists, not single names")
    # A wrong setting is the caller's fault, and would otherwise fail every part.
    Model(b"title {}").parts(grouping=grouping)
    trial = cuboid((0, 0, 0), (1, 1, 1)).evaluate(tolerance=0)
    for format in formats:
        trial.to_bytes(format, chord=chord)
    Shape().evaluate(tolerance=tolerance)

    pending: list[tuple[ModelResult, list[tuple[Any, Part]]]] = []
    for path in [os.fspath(path) for path in paths]:
        try:
            with open(path, "rb") as file:
                job = _Job(
                    path, file.read(), tuple(objects), grouping, air, tolerance, verify, timeout, tuple(formats), chord
                )
            parts, warnings = job.parsed
        except (OSError, errors.Error) as error:
            pending.append((ModelResult(path, error=str(error)), []))
            continue
        if client is None:
            pending.append(
                (ModelResult(path, tuple(_evaluate(job, index) for index in range(len(parts))), tuple(warnings)), [])
            )
        else:
            # Scattered data would die with its worker. The result of a task can be made again.
            remote = client.submit(replace, job, pure=False)
            futures = client.map(_evaluate, [remote] * len(parts), range(len(parts)), pure=False)
            pending.append((ModelResult(path, warnings=tuple(warnings)), list(zip(futures, parts))))
    return [replace(model, parts=model.parts + tuple(_collect(*task) for task in tasks)) for model, tasks in pending]
