"""Models that are read from files, and their parts."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from . import _native
from ._arguments import TOLERANCE, Color, Control, Number, Overlaps, Path, Points, Writing, plain
from ._conformal import Conformal
from ._flaws import Flaw, Verdict
from ._operands import Operands, shape_of
from ._reading import DEFAULT, Facets, Reading, needs_folder, reading
from ._recipes import MAKERS, Recipe
from ._results import ModelResult, PartResult, Total
from ._solids import Shape, Solid
from ._transform import Transform
from .errors import ReadError

if TYPE_CHECKING:
    from typing_extensions import Unpack

Grouping: TypeAlias = Literal["instances", "regions", "fused"]
Boolean: TypeAlias = Literal["union", "intersection", "difference"]
Output: TypeAlias = Path | tuple[Path, str]
"""A path, or a path and a format."""


class Selection(NamedTuple):
    objects: tuple[str, ...]
    grouping: Grouping
    air: bool
    tolerance: float
    exclude: tuple[str, ...]
    box: tuple[tuple[Number, ...], ...] | None


def select(
    objects: Iterable[str], grouping: Grouping, air: bool, tolerance: float, exclude: Iterable[str], box: Points | None
) -> Selection:
    patterns = (exclude,) if isinstance(exclude, str) else tuple(exclude)
    return Selection(
        tuple(objects),
        grouping,
        air,
        tolerance,
        patterns,
        box if box is None else tuple(tuple(corner) for corner in plain(box)),
    )


@dataclass(frozen=True)
class Part:
    """One solid of a model, not yet evaluated. The codes mean what those of `selvedge eval --json` do."""

    name: str
    path: str
    """The names from the top object down to it, each after a slash."""
    color: Color | None
    region_id: int
    material_id: int
    _native: _native.Part = field(repr=False, compare=False)
    _place: tuple[Model, Selection, int] = field(repr=False, compare=False)
    aircode: int = 0
    material_name: str | None = None
    los: int = 0
    prototype: int | None = None
    """A number that it shares with its rigid copies in the same list. They are evaluated once."""

    @property
    def placement(self) -> Transform:
        """The map from its region's coordinates to those of the top object."""
        return Transform(self._native.placement())

    def shape(self) -> Shape:
        """Its shape, in its place. A corrupt or missing object raises `ReadError` only here."""
        return Shape(self._native.shape(), Recipe("part", self._place))

    def __reduce__(self) -> tuple[Any, ...]:
        return _part, self._place


@lru_cache(maxsize=1)
def _parts(model: Model, selection: Selection) -> list[Part]:
    """The parts in one pickle share their model, which is listed once for all."""
    return model._parts(selection)


def _part(model: Model, selection: Selection, index: int) -> Part:
    return _parts(model, selection)[index]


@lru_cache(maxsize=1)
def _flaws(model: Model, selection: Selection, wanted: tuple[bool, float]) -> list[_native.Flaw]:
    """The flaws in one pickle share their model, which is checked once for all."""
    return model._native.overlaps(selection, wanted, [], False, {"tolerance": selection.tolerance})[0]


def _reopen(source: str | bytes, name: str, way: Reading = DEFAULT) -> Model:
    model = Model.__new__(Model)
    model._read(source, name, way)
    return model


def _recombine(boolean: Boolean, models: tuple[Model, ...]) -> Model:
    return Model.combine(boolean, *models)


def _regather(shapes: tuple[tuple[str, Shape], ...]) -> Model:
    return Model.of_shapes(shapes)


def _destinations(output: Path | Iterable[Output]) -> list[tuple[Path, str | None]]:
    outputs = [output] if isinstance(output, (str, os.PathLike)) else output
    return [own if isinstance(own, tuple) else (own, None) for own in outputs]


def _stamp(path: str) -> tuple[int, int] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


class Model:
    """The named objects of a file, from its path or its bytes: BRL-CAD, STEP, OpenSCAD, a mesh, OpenMC, MCNP or GDML."""

    title: str
    warnings: list[str]
    """What could not be read in a file that is partly sound, each with its place and cause."""

    def __init__(
        self,
        source: Path | bytes,
        *,
        name: str = "model",
        facets: Facets = 16,
        define: Mapping[str, object] | None = None,
        unit: str | float | None = None,
    ) -> None:
        """`name` stands for bytes in messages.

        An OpenSCAD curve whose `$fn` is from 1 to `facets` is the polygon as drawn, and `"all"` keeps every polygon.
        `define` sets variables of a `.scad` file, which the `openscad` program flattens. `unit` is that of a mesh file:
        `um`, `mm`, `cm`, `m`, `in`, `ft` or a number of millimetres.
        """
        self._read(source, name, reading(facets, define, unit))

    def _read(self, source: Path | bytes, name: str, way: Reading) -> None:
        self._source: bytes | tuple[str, tuple[int, int] | None]
        self._remake: tuple[Any, ...] | None = None
        if isinstance(source, bytes):
            self._native, self._name, self._source = _native.Model.from_bytes(name, source, way), name, source
        else:
            self._name, self._source = os.fspath(source), (os.path.abspath(source), _stamp(os.fspath(source)))
            self._native = _native.Model.open(source, way)
        self.title, self.warnings, self._reading = self._native.title(), self._native.warnings(), way

    @classmethod
    def combine(cls, boolean: Boolean, *models: Model) -> Model:
        """The model whose one part is a Boolean of some models, each taken whole, as `selvedge combine` makes it."""
        native = _native.Model.combine(boolean, [operand._native for operand in models])
        return cls._made(native, boolean, (_recombine, (boolean, models)))

    @classmethod
    def of_shapes(cls, shapes: Mapping[str, Operands] | Iterable[tuple[str, Operands]]) -> Model:
        """The model whose parts are some shapes, by their names. A name that is repeated gets `~2`, `~3` and so on."""
        pairs = tuple(
            (name, shape_of(own)) for name, own in (shapes.items() if isinstance(shapes, Mapping) else shapes)
        )
        native = _native.Model.of_shapes([(name, shape._tree) for name, shape in pairs])
        return cls._made(native, "shapes", (_regather, (pairs,)))

    @classmethod
    def _made(cls, native: _native.Model, name: str, remake: tuple[Any, ...]) -> Model:
        model = cls.__new__(cls)
        model._native, model._name, model._remake, model.title, model.warnings = (
            native,
            name,
            remake,
            "",
            native.warnings(),
        )
        return model

    def whole(self) -> Shape:
        """The union of its top-level objects, without their air."""
        return Shape(self._native.whole(), Recipe("whole", (self,)))

    def shape(self, name: str) -> Shape:
        """One object as a whole, without its air."""
        return Shape(self._native.shape(name), Recipe("object", (self, name)))

    def parts(
        self,
        *objects: str,
        grouping: Grouping = "instances",
        air: bool = False,
        tolerance: float = TOLERANCE,
        exclude: Iterable[str] = (),
        box: Points | None = None,
    ) -> list[Part]:
        """Lists the parts under some objects or paths, or else under the top-level objects.

        A part is each path down to a region, each region once in its own coordinates, or each object as a whole.
        `tolerance` is the one that they will be evaluated with, and scales a format's tests of validity. `exclude` has
        patterns for the names of parts and groups to leave out, or with a slash for their paths. `box` is the least and
        the greatest corner of a box that every part is cut to.
        """
        return self._parts(select(objects, grouping, air, tolerance, exclude, box))

    def count(
        self, *objects: str, grouping: Grouping = "instances", air: bool = False, exclude: Iterable[str] = ()
    ) -> int:
        """How many parts there are, up to 2⁶⁴ - 1. Without paths and exclusions, none is listed for this."""
        return self._native.count(select(objects, grouping, air, TOLERANCE, exclude, None))

    def evaluate(
        self,
        *objects: str,
        grouping: Grouping = "instances",
        air: bool = False,
        tolerance: float = TOLERANCE,
        exclude: Iterable[str] = (),
        box: Points | None = None,
        verify: bool = False,
        strict: bool = False,
        output: Path | Iterable[Output] = (),
        in_memory: bool = False,
        solids: bool = False,
        on_part: Callable[[PartResult], object] | None = None,
        **options: Unpack[Writing],
    ) -> ModelResult:
        """Evaluates and writes parts as `selvedge eval` does: side by side, and the copies of one only once.

        They are chosen as by `parts`. Each `output` is a file for all, or for each if it holds `{name}`. With
        `in_memory`, those go to `files` and not to the disk. With `solids`, each result has its solid. `on_part` is
        given each result in turn, and then none is kept. `timeout` and `memory` are for each part, and a part that fails
        costs only itself.
        """
        selection, results = select(objects, grouping, air, tolerance, exclude, box), list[PartResult]()
        assembly, call = self._native.assembly(selection), {**options, "verify": verify, "strict": strict}
        files, notes = self._run(
            assembly, selection, None, output, (in_memory, solids), on_part or results.append, call
        )
        return ModelResult(self._name, tuple(results), (*self.warnings, *assembly.warnings(), *notes), files=files)

    def mass(
        self,
        *objects: str,
        by: Literal["region", "material"] = "region",
        densities: Path | Mapping[str | int, float] | None = None,
        grouping: Grouping = "instances",
        air: bool = False,
        tolerance: float = TOLERANCE,
        exclude: Iterable[str] = (),
        box: Points | None = None,
        strict: bool = False,
        **options: Unpack[Control],
    ) -> list[Total]:
        """Sums volumes, masses and inertias as `selvedge mass` does: the total of each group, and last that of all.

        The parts are chosen as by `parts`. `densities` take the place of the model's: a table's path, or g/cm³ by the
        names or numbers of materials. A part that fails is `missing` from the sums.
        """
        selection = select(objects, grouping, air, tolerance, exclude, box)
        table, pairs = (None, densities.items()) if isinstance(densities, Mapping) else (densities, {}.items())
        entries = [(str(material), density) for material, density in pairs]
        found = self._native.mass(selection, by, table, entries, {**options, "strict": strict, "tolerance": tolerance})
        return [Total(**fields) for fields in found]

    def overlaps(
        self,
        *objects: str,
        gaps: bool = False,
        min_volume: float = 0,
        air: bool = False,
        tolerance: float = TOLERANCE,
        exclude: Iterable[str] = (),
        box: Points | None = None,
        strict: bool = False,
        output: Path | Iterable[Output] = (),
        in_memory: bool = False,
        **options: Unpack[Writing],
    ) -> Verdict:
        """Finds every place that two parts share, as `selvedge overlaps` does.

        The parts are chosen as by `parts`. With `gaps`, it also finds the enclosed space that is in no part, or all
        such space in the `box`. Each `output` gets the flaws as solids. `timeout` and `memory` are for each pair.
        """
        selection, wanted = select(objects, "instances", air, tolerance, exclude, box), (gaps, min_volume)
        call = {**options, "strict": strict, "tolerance": tolerance}
        found, unchecked, hidden, notes, files = self._native.overlaps(
            selection, wanted, _destinations(output), in_memory, call
        )
        flaws = tuple(self._flaw(selection, wanted, index, own) for index, own in enumerate(found))
        return Verdict(
            flaws, tuple((tuple(parts), cause) for parts, cause in unchecked), hidden, (*self.warnings, *notes), files
        )

    def _flaw(
        self, selection: Selection, wanted: tuple[bool, float], index: int, own: _native.Flaw | None = None
    ) -> Flaw:
        own = own or _flaws(self, selection, wanted)[index]
        return Flaw(_native=own, _recipe=Recipe("flaw", (self, selection, wanted, index)), **own.facts())

    def conformal(
        self,
        *objects: str,
        overlaps: Overlaps = "error",
        air: bool = False,
        tolerance: float = TOLERANCE,
        resolution: float | None = None,
        exclude: Iterable[str] = (),
        box: Points | None = None,
        verify: bool = False,
        strict: bool = False,
        **control: Unpack[Control],
    ) -> Conformal:
        """Evaluates parts together, so that a face between two exists once. They are chosen as by `parts`.

        An overlap raises `FailedError`, unless `overlaps` gives it to the earlier part. `resolution` is the default for
        its meshes, and takes the place of a finer tolerance.
        """
        selection = select(objects, "instances", air, tolerance, exclude, box)
        assembly, call = self._native.assembly(selection), {"tolerance": tolerance, "resolution": resolution}
        native = assembly.conformal({**control, **call, "overlaps": overlaps, "verify": verify, "strict": strict})
        return Conformal(native, self._parts(selection, assembly.parts()), resolution)

    def _parts(self, selection: Selection, natives: list[_native.Part] | None = None) -> list[Part]:
        parts = enumerate(self._native.parts(selection) if natives is None else natives)
        return [Part(_native=part, _place=(self, selection, index), **part.facts()) for index, part in parts]

    def _run(
        self,
        assembly: _native.Assembly,
        selection: Selection,
        only: Sequence[int] | None,
        output: Path | Iterable[Output],
        keeps: tuple[bool, bool],
        deliver: Callable[[PartResult], object],
        call: Mapping[str, object],
    ) -> tuple[dict[str, bytes], list[str]]:
        def tell(index: int, part: _native.Part, fields: dict[str, Any], solid: _native.Solid | None) -> None:
            recipe = Recipe("evaluated", (selection.tolerance,), (Recipe("part", (self, selection, index)),))
            facts = {name: value for name, value in part.facts().items() if name != "prototype"}
            deliver(PartResult(**facts, **fields, solid=None if solid is None else Solid(solid, recipe)))

        return assembly.run(only, _destinations(output), keeps, tell, {**call, "tolerance": selection.tolerance})

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds the file's bytes. They are read only now, so a large file is not kept in memory for this.

        For a model that needs other files, it holds the path.
        """
        if self._remake is not None:
            return self._remake
        if isinstance(self._source, bytes):
            return _reopen, (self._source, self._name, self._reading)
        path, stamp = self._source
        if _stamp(path) != stamp or not os.path.isfile(path):
            raise ReadError(f"{self._name}: the file has changed or gone since it was read, so it cannot be pickled")
        with open(path, "rb") as file:
            data = file.read()
        return _reopen, (path if needs_folder(path, data) else data, self._name, self._reading)

    def __copy__(self) -> Model:
        return self

    def __deepcopy__(self, _: object) -> Model:
        return self


MAKERS.update(object=Model.shape, whole=Model.whole, part=lambda *place: _part(*place).shape())
MAKERS.update(flaw=lambda model, *question: model._flaw(*question).solid())
