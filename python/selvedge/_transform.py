"""Exact, invertible affine maps."""

from __future__ import annotations

from fractions import Fraction

from . import _native
from ._arguments import Number, Point, Points, plain
from .errors import InvalidError


class Transform:
    """An invertible affine map with rational entries, from a 4 by 4 matrix or its first three rows."""

    def __init__(self, matrix: Points = ((1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0))) -> None:
        rows = list(plain(matrix))
        if len(rows) == 4 and [Fraction(str(entry)) for entry in rows.pop()] != [0, 0, 0, 1]:
            raise InvalidError("the last row of an affine map is 0, 0, 0, 1")
        self._native = _native.Transform.from_rows(rows)

    @classmethod
    def translation(cls, offset: Point) -> Transform:
        """The map that adds `offset` to every point."""
        return cls(_native.Transform.translation(plain(offset)).rows())

    @classmethod
    def rotation(cls, axis: Point, degrees: float) -> Transform:
        """A right-handed turn about an axis through the origin. It is exactly a rotation, by an angle that is good to
        14 digits, and exact where short fractions can give it."""
        return cls(_native.Transform.rotation(plain(axis), degrees).rows())

    @classmethod
    def scaling(cls, x: Number, y: Number | None = None, z: Number | None = None) -> Transform:
        """The map that multiplies each coordinate by a factor. One that is left out is `x`."""
        return cls(_native.Transform.scaling([x if factor is None else factor for factor in (x, y, z)]).rows())

    @classmethod
    def reflection(cls, normal: Point) -> Transform:
        """The mirror in the plane through the origin that has this normal."""
        return cls(_native.Transform.reflection(plain(normal)).rows())

    @property
    def rows(self) -> tuple[tuple[Fraction, ...], ...]:
        """The first three rows of its matrix."""
        return tuple(map(tuple, self._native.rows()))

    def then(self, other: Transform) -> Transform:
        """The map that applies this one first, and then the other."""
        return Transform(self._native.then(other._native).rows())

    def __reduce__(self) -> tuple[type[Transform], tuple[Points]]:
        return Transform, (self.rows,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Transform) and self.rows == other.rows

    def __hash__(self) -> int:
        return hash(self.rows)

    def __repr__(self) -> str:
        return f"Transform({[[str(entry) for entry in row] for row in self.rows]})"
