"""The Boolean operators, for all that can stand for a shape."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, TypeAlias, Union, cast

from ._hosts import Host, unwrap

if TYPE_CHECKING:
    from ._solids import Shape

Operands: TypeAlias = Union["Operand", Host, Iterable["Operands"]]


def _shapes(operands: object) -> list[Shape] | None:
    """Nothing unless all are operands."""
    if isinstance(operands, Operand):
        return [operands._shape()]
    if unwrap(operands) is not None:
        from ._solids import from_ocp

        return [from_ocp(cast(Host, operands))]
    if isinstance(operands, (str, bytes)) or not isinstance(operands, Iterable):
        return None
    lists = [_shapes(operand) for operand in operands]
    return None if None in lists else [shape for shapes in lists for shape in shapes or ()]


def shape_of(operands: Operands) -> Shape:
    """The shape that an argument stands for."""
    from ._solids import Shape

    shapes = _shapes(operands)
    if shapes is None:
        raise TypeError(f"expected a shape, or a solid of CadQuery, build123d or OCP, not {type(operands).__name__}")
    return Shape._union(shapes)


class Operand:
    """`|` and `+` unite, `&` intersects, `-` subtracts, `^` keeps what is in exactly one, and `~` is the complement.

    The other operand may be what `from_ocp` takes, or a list, which stands for the union of its items.
    """

    def _shape(self) -> Shape:
        raise NotImplementedError

    def _apply(self, operator: str, other: object, swapped: bool = False) -> Shape:
        shapes = _shapes(other)
        if shapes is None:
            return NotImplemented  # type: ignore[no-any-return]
        own = self._shape()
        union = own._union(shapes)
        return union._combined(operator, own) if swapped else own._combined(operator, union)

    def __or__(self, other: Operands) -> Shape:
        return self._apply("|", other)

    def __add__(self, other: Operands) -> Shape:
        return self._apply("|", other)

    def __and__(self, other: Operands) -> Shape:
        return self._apply("&", other)

    def __sub__(self, other: Operands) -> Shape:
        return self._apply("-", other)

    def __xor__(self, other: Operands) -> Shape:
        return self._apply("^", other)

    def __ror__(self, other: Operands) -> Shape:
        return self._apply("|", other, True)

    def __radd__(self, other: Operands | int) -> Shape:
        # `sum` starts from 0.
        return self._shape() if isinstance(other, int) and other == 0 else self._apply("|", other, True)

    def __rand__(self, other: Operands) -> Shape:
        return self._apply("&", other, True)

    def __rsub__(self, other: Operands) -> Shape:
        return self._apply("-", other, True)

    def __rxor__(self, other: Operands) -> Shape:
        return self._apply("^", other, True)

    def __invert__(self) -> Shape:
        return self._shape()._complement()
