"""Finds the Open CASCADE shape in an object of CadQuery or build123d, without importing any of the three."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Any, Protocol, TypeAlias


class TopoDSShape(Protocol):
    def ShapeType(self) -> Any: ...


class Wrapper(Protocol):
    @property
    def wrapped(self) -> Any: ...


class Workplane(Protocol):
    def findSolid(self) -> Any: ...


class Builder(Protocol):
    @property
    def part(self) -> Any: ...


Host: TypeAlias = TopoDSShape | Wrapper | Workplane | Builder


def unwrap(host: object) -> Any:
    """Its `TopoDS_Shape`, or `None` if it is no such object."""
    if "OCP" not in sys.modules:
        return None
    from OCP import TopoDS

    if isinstance(host, TopoDS.TopoDS_Shape):
        return host
    if isinstance(wrapped := getattr(host, "wrapped", None), TopoDS.TopoDS_Shape):
        return wrapped
    if callable(find_solid := getattr(host, "findSolid", None)):
        return _stack(host, find_solid)
    return None if (part := getattr(host, "part", None)) is None else unwrap(part)


def _stack(workplane: Any, find_solid: Callable[[], object]) -> Any:
    """The shapes on a workplane's stack, or if it has only points or nothing, the solid that it works on."""
    if shapes := [shape for value in workplane.vals() if (shape := unwrap(value)) is not None]:
        return compound(shapes)
    try:
        return unwrap(find_solid())
    except ValueError:
        return compound([])


def compound(shapes: list[Any]) -> Any:
    from OCP import BRep, TopoDS

    whole, builder = TopoDS.TopoDS_Compound(), BRep.BRep_Builder()
    builder.MakeCompound(whole)
    for shape in shapes:
        builder.Add(whole, shape)
    return whole


def cast(shape: Any, kind: str) -> Any:
    """The same shape, in the class for its kind."""
    from OCP import TopoDS

    # Up to version 7.8, OCP adds `_s` to the names of static methods.
    return (getattr(TopoDS.TopoDS, kind, None) or getattr(TopoDS.TopoDS, f"{kind}_s"))(shape)


def label(host: object) -> str | None:
    """The name that its owner gave it."""
    own = getattr(getattr(host, "part", host), "label", None)
    return own if isinstance(own, str) and own else None
