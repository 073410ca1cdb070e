"""Evaluates many models, in this process or on a Dask cluster. The results are the same either way.

Each part is one task. Dask holds the bytes of each model, so it can do again whatever a lost worker had done.
Dask blames a worker's death on every task that it held, so a part that Dask gives up on is tried again on its own.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from . import errors
from ._arguments import TOLERANCE, Color, Control, Path, Triple
from ._models import Grouping, Model, Part
from ._primitives import cuboid
from ._solids import Document, Shape

__all__ = ["ModelResult", "PartResult", "evaluate_models"]

_STATUSES: dict[type, str] = {
    errors.UnboundedError: "unbounded",
    errors.UnsupportedError: "unsupported",
    errors.TimeLimitError: "timeout",
}
_OUT_OF_MEMORY = "the memory limit was passed"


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
    uncertainty: float | None = None
    volume_error: float | None = None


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
    memory: float | None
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
    limits: Control = {"timeout": job.timeout, "memory": job.memory}
    try:
        solid = part.shape().evaluate(tolerance=job.tolerance, verify=job.verify, **limits)
        result = replace(result, volume=solid.volume, area=solid.area, warnings=tuple(solid.warnings))
        result = replace(result, volume_error=solid.volume_error)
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
            result.files[format], roundings = document.to_bytes_reporting(format, chord=job.chord, **limits)
            for rounding in roundings if result.uncertainty is None else ():
                changes = (f"rounded for STEP: {rounding.changes}",) if rounding.changes else ()
                result = replace(result, uncertainty=rounding.uncertainty, warnings=result.warnings + changes)
    except errors.Error as error:
        return replace(result, status=_STATUSES.get(type(error), "failed"), error=str(error))
    return replace(result, status="ok")


def _submit(client: Any, job: _Job, indices: Sequence[int]) -> list[Any]:
    # Scattered data would die with its worker. The result of a task can be made again.
    remote = client.submit(replace, job, pure=False)
    return list(client.map(_evaluate, [remote] * len(indices), indices, pure=False))


def _collect(future: Any) -> PartResult | None:
    """Nothing if Dask gave the task up. Either way Dask forgets it, and will not run it again beside another."""
    from distributed import KilledWorker

    try:
        result: PartResult = future.result()
    except KilledWorker:
        return None
    finally:
        future.release()
    return result


def _settle(client: Any, job: _Job, index: int, first: PartResult | None) -> PartResult:
    """A part's first result, unless other parts may be to blame for that. Then it runs again, with no other."""
    if first is not None and first.error != _OUT_OF_MEMORY:
        return first
    part = job.parsed[0][index]
    lost = PartResult(part.name, part.path, part.color, "failed", "every worker that took this part was lost")
    return _collect(_submit(client, job, [index])[0]) or lost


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
    memory: float | None = None,
    formats: Sequence[str] = (),
    chord: float | None = None,
) -> list[ModelResult]:
    """Evaluates every part of each model, and gives the results in order. A bad file or part costs only itself.

    `client` is a `distributed.Client` whose workers have this package, or `None` to work here. The files are read
    here, so the workers need not see them. `timeout` is for evaluating one part, and again for each of its `formats`.
    `memory`, in bytes, is likewise what each of those steps may add to the process that does it.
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
    if memory is not None and not memory >= 0:
        raise errors.InvalidError("the memory must be a number of bytes, 0 or more")

    settings = (tuple(objects), grouping, air, tolerance, verify, timeout, memory, tuple(formats), chord)
    models: list[ModelResult] = []
    pending: list[tuple[int, _Job, list[Any]]] = []
    for path in [os.fspath(path) for path in paths]:
        try:
            with open(path, "rb") as file:
                job = _Job(path, file.read(), *settings)
            parts, warnings = job.parsed
        except (OSError, errors.Error) as error:
            models.append(ModelResult(path, error=str(error)))
            continue
        indices = range(len(parts))
        if client is None:
            models.append(ModelResult(path, tuple(_evaluate(job, index) for index in indices), tuple(warnings)))
        else:
            pending.append((len(models), job, _submit(client, job, indices)))
            models.append(ModelResult(path, warnings=tuple(warnings)))

    # Every task is over before any part is tried again.
    firsts = [[_collect(future) for future in futures] for _, _, futures in pending]
    for (place, job, _), results in zip(pending, firsts):
        settled = tuple(_settle(client, job, index, first) for index, first in enumerate(results))
        models[place] = replace(models[place], parts=settled)
    return models
