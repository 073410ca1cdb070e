"""Evaluates many models, in this process or on a Dask cluster. The results are the same either way.

Each part is one task, with all its copies. Dask holds the bytes of each model, so it can do again whatever a lost worker
had done. Dask blames a worker's death on every task that it held, so one that Dask gives up on is tried again on its own.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath
from typing import Any, TypeAlias

from . import _native, errors
from ._arguments import TOLERANCE, Path, Points
from ._models import Grouping, Model, Part, Selection, select
from ._primitives import cuboid
from ._reading import Facets, needs_folder
from ._results import ModelResult, PartResult

__all__ = ["ModelResult", "PartResult", "evaluate_models"]

_OUT_OF_MEMORY = "the memory limit was passed"

_Outcome: TypeAlias = tuple[list[PartResult], dict[str, bytes]]
"""The results of a task's parts, and the files that hold all of them."""


@dataclass(frozen=True)
class _Job:
    """One model and what to do with it. It travels without its parsed form, which each worker makes once."""

    name: str
    data: bytes | str = field(repr=False)
    """Its bytes, or its path if it needs other files."""
    facets: Facets
    selection: Selection
    formats: tuple[str, ...]
    model_formats: tuple[str, ...]
    call: dict[str, object]

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "parsed"}

    @cached_property
    def parsed(self) -> tuple[Model, _native.Assembly]:
        model = Model(self.data, name=self.name, facets=self.facets)
        return model, model._native.assembly(self.selection)


def _outputs(folder: str, stem: str, formats: Sequence[str]) -> list[tuple[str, str]]:
    """Each format has its own folder, which tells its files from the others'."""
    return [(f"{folder}/{format}/{stem}.{format.removeprefix('text-')}", format) for format in formats]


def _by_format(files: dict[str, bytes]) -> dict[str, bytes]:
    return {"mtl" if path.endswith(".mtl") else PurePath(path).parts[1]: data for path, data in files.items()}


def _evaluate(job: _Job, indices: Sequence[int]) -> _Outcome:
    (model, assembly), results = job.parsed, list[PartResult]()
    outputs = _outputs("parts", "{name}", job.formats) + _outputs("model", PurePath(job.name).stem, job.model_formats)
    files, _ = model._run(assembly, job.selection, indices, outputs, (True, False), results.append, job.call)
    return [replace(result, files=_by_format(result.files), paths=()) for result in results], _by_format(files)


def _failure(part: Part, error: str) -> PartResult:
    return PartResult(part.name, part.path, part.color, "failed", error)


def _split(job: _Job, parts: Sequence[Part], at_once: bool) -> tuple[list[list[int]], dict[int, PartResult]]:
    """The parts of each task, and the results of those that only stand for a fault."""
    count, tasks, faults = len(job.parsed[1]), dict[object, list[int]](), {}
    for index, part in enumerate(parts[:count]):
        tasks.setdefault(0 if at_once else (index,) if part.prototype is None else part.prototype, []).append(index)
    for index, part in enumerate(parts[count:], count):
        try:
            part.shape()
        except errors.ReadError as error:
            faults[index] = _failure(part, str(error))
    return list(tasks.values()), faults


def _submit(client: Any, job: _Job, tasks: Sequence[Sequence[int]]) -> list[Any]:
    # Scattered data would die with its worker. The result of a task can be made again.
    remote = client.submit(replace, job, pure=False)
    return list(client.map(_evaluate, [remote] * len(tasks), tasks, pure=False))


def _collect(future: Any) -> _Outcome | None:
    """Nothing if Dask gave the task up. Either way Dask forgets it, and will not run it again beside another."""
    from distributed import KilledWorker

    try:
        outcome: _Outcome = future.result()
    except KilledWorker:
        return None
    finally:
        future.release()
    return outcome


def _settle(client: Any, job: _Job, task: Sequence[int], first: _Outcome | None) -> _Outcome | None:
    """A task's first outcome, unless other tasks may be to blame for that. Then it runs again, with no other."""
    if first is not None and all(result.error != _OUT_OF_MEMORY for result in first[0]):
        return first
    return _collect(_submit(client, job, [task])[0])


def evaluate_models(
    paths: Iterable[Path],
    client: Any = None,
    *,
    objects: Sequence[str] = (),
    grouping: Grouping = "instances",
    air: bool = False,
    exclude: Iterable[str] = (),
    box: Points | None = None,
    tolerance: float = TOLERANCE,
    verify: bool = False,
    timeout: float | None = None,
    memory: float | None = None,
    formats: Sequence[str] = (),
    model_formats: Sequence[str] = (),
    chord: float | None = None,
    facets: Facets = 16,
) -> list[ModelResult]:
    """Evaluates every part of each model, and gives the results in order. A bad file or part costs only itself.

    `client` is a `distributed.Client` whose workers have this package, or `None` to work here. The files are read
    here, so the workers need not see them, but for `.scad` files and designs that import others. Each part gets a file
    in each of the `formats`. Each model gets one of all its parts in each of the `model_formats`, and is then one task.
    The other arguments are those of `Model` and `Model.evaluate`.
    """
    if any(isinstance(names, str) for names in (paths, objects, formats, model_formats)):
        raise TypeError("paths, objects and formats are lists, not single names")
    selection = select(objects, grouping, air, tolerance, exclude, box)
    call: dict[str, Any] = {"verify": verify, "timeout": timeout, "memory": memory, "chord": chord}
    # A wrong setting is the caller's fault, and would otherwise fail every part.
    Model(b"title {}", facets=facets).evaluate(grouping=grouping, tolerance=tolerance, box=selection.box, **call)
    trial = cuboid((0, 0, 0), (1, 1, 1)).evaluate(tolerance=0)
    for format in (*formats, *model_formats):
        trial.to_bytes(format)

    models: list[ModelResult] = []
    pending = []
    for path in [os.fspath(path) for path in paths]:
        try:
            with open(path, "rb") as file:
                data = file.read()
            source = os.path.abspath(path) if needs_folder(path, data) else data
            job = _Job(path, source, facets, selection, tuple(formats), tuple(model_formats), call)
            parts = job.parsed[0]._parts(selection)
        except (OSError, errors.Error) as error:
            models.append(ModelResult(path, error=str(error)))
            continue
        tasks, faults = _split(job, parts, client is None or bool(model_formats))
        futures = None if client is None else _submit(client, job, tasks)
        pending.append((len(models), job, parts, tasks, faults, futures))
        models.append(ModelResult(path, warnings=tuple(job.parsed[0].warnings)))

    # Every task is over before any is tried again.
    firsts = [[_collect(future) for future in futures or ()] for *_, futures in pending]
    for (place, job, parts, tasks, results, _), outcomes in zip(pending, firsts):
        for number, task in enumerate(tasks):
            outcome = _evaluate(job, task) if client is None else _settle(client, job, task, outcomes[number])
            lost = (_failure(parts[index], "every worker that took this part was lost") for index in task)
            results.update(zip(task, lost if outcome is None else outcome[0]))
            models[place].files.update({} if outcome is None else outcome[1])
        models[place] = replace(models[place], parts=tuple(results[index] for index in range(len(parts))))
    return models
