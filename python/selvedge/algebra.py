"""Polynomial solvers. Each takes the text that its command reads, or a list of its lines."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import Control, Points

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = [
    "Arrangement",
    "Branch",
    "Cover",
    "Root",
    "Solutions",
    "Trace",
    "arrange",
    "implicitize",
    "roots",
    "solve",
    "solve_box",
    "solve_numeric",
    "trace",
]

_Text: TypeAlias = str | Iterable[object]


@dataclass(frozen=True)
class Solutions:
    variables: list[str]
    dimension: Literal["empty", "finite", "infinite"]
    """Over the complex numbers."""
    complex: int | None
    """The number of distinct roots, unless that is infinite."""
    real: list[tuple[Decimal, ...]] | None
    """The real roots, sorted, unless there are infinitely many complex ones."""


@dataclass(frozen=True, order=True)
class Root:
    re: Decimal
    im: Decimal
    multiplicity: int


@dataclass(frozen=True, eq=False)
class Cover:
    variables: list[str]
    boxes: NDArray[np.float64]
    """By box, by variable, and then the low end and the high one."""
    unique: list[bool]
    """Whether each box is proved to hold exactly one root."""
    reductions: int
    bisections: int


@dataclass(frozen=True, eq=False)
class Branch:
    closed: bool
    points: NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Trace:
    variables: list[str]
    branches: list[Branch]
    singular: NDArray[np.float64]


@dataclass(frozen=True)
class Arrangement:
    faces: int
    edges: int
    vertices: int


def _joined(text: _Text) -> str:
    return "\n".join(text.splitlines() if isinstance(text, str) else map(str, text))


def solve(equations: _Text, digits: int = 15, **control: Unpack[Control]) -> Solutions:
    """Finds every real root of a system to so many significant digits, and counts the complex ones."""
    variables, found = _native.solve(_joined(equations), digits, control)
    if found is None:
        return Solutions(variables, "infinite", None, None)
    count, real = found
    return Solutions(
        variables, "finite" if count else "empty", count, sorted(tuple(map(Decimal, root)) for root in real)
    )


def solve_numeric(equations: _Text, **control: Unpack[Control]) -> NDArray[np.complex128] | None:
    """Finds every complex root in doubles, a row each, unless there are infinitely many. No digit is guaranteed."""
    found = _native.solve_numeric(_joined(equations), control)
    return None if found is None else np.array([[complex(*parts) for parts in root] for root in found], np.complex128)


def solve_box(constraints: _Text, box: Points, width: float = 1e-3, **control: Unpack[Control]) -> Cover:
    """Covers the real solutions of equations and inequalities with boxes. `box` has each variable's low and high end."""
    variables, (boxes, reductions, bisections) = _native.solve_box(_joined(constraints), box, width, control)
    sides = np.array([sides for sides, _ in boxes]).reshape(len(boxes), len(variables), 2)
    return Cover(variables, sides, [unique for _, unique in boxes], reductions, bisections)


def roots(polynomial: str, digits: int = 15, **control: Unpack[Control]) -> list[Root]:
    """Finds every complex root of one polynomial, to so many significant digits in each part."""
    found = _native.roots(_joined(str(polynomial)), digits, control)
    return sorted(Root(Decimal(re), Decimal(im), multiplicity) for re, im, multiplicity in found)


def implicitize(surface: _Text, **control: Unpack[Control]) -> dict[tuple[int, ...], int]:
    """Finds the equation of a surface `x = ...`, `y = ...`, `z = ...`, as coefficients by the powers of x, y and z."""
    return {tuple(powers): factor for powers, factor in _native.implicitize(_joined(surface), control)}


def trace(equations: _Text, box: Points, accuracy: float = 1e-7, **control: Unpack[Control]) -> Trace:
    """Follows every branch of the curve that n equations in n + 1 variables have in a box."""
    variables, (branches, singular) = _native.trace(_joined(equations), box, accuracy, control)
    runs = [Branch(closed, np.array(points)) for closed, points in branches]
    return Trace(variables, runs, np.array(singular).reshape(-1, len(variables)))


def arrange(curves: _Text, box: Points, **control: Unpack[Control]) -> Arrangement:
    """Counts the cells that plane curves make strictly inside a box."""
    return Arrangement(*_native.arrange(_joined(curves), box, control))
