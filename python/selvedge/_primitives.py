"""The functions that make primitives. Each raises `InvalidError` for numbers that describe no solid."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._arguments import TOLERANCE, Control, Number, Point, Points, plain
from ._recipes import MAKERS, Recipe
from ._solids import Shape

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, repr=False)
class Profile:
    """A plane figure, drawn with a pen. Each outline is closed by a line, and the inside follows the even-odd rule.

    Each method returns a new figure. Figures combine by `|` or `+`, `&`, `-` and `^`.
    """

    _native: _native.Profile = field(default_factory=_native.Profile)
    _strokes: tuple[tuple[Any, ...], ...] = field(default=(), compare=False)

    def _draw(self, name: str, *arguments: Any) -> Profile:
        arguments = plain(arguments)
        return Profile(getattr(self._native, name)(*arguments), (*self._strokes, (name, *arguments)))

    def __reduce__(self) -> tuple[Any, ...]:
        return _redraw, (self._strokes,)

    @classmethod
    def polygon(cls, corners: Points) -> Profile:
        """The polygon with these corners."""
        return cls()._draw("polygon", corners)

    def move_to(self, start: Point) -> Profile:
        """Starts an outline."""
        return self._draw("move_to", start)

    def line_to(self, end: Point) -> Profile:
        """Draws a straight line."""
        return self._draw("line_to", end)

    def arc_to(self, end: Point, radius: Number) -> Profile:
        """Draws an arc of at most half a circle. It turns left if the radius is positive, and right if it is negative."""
        return self._draw("arc_to", end, radius)

    def bezier_to(self, *controls: Point) -> Profile:
        """Draws a Bézier curve of degree up to 8. The pen is its first control point, and these are the others."""
        return self._draw("bezier_to", controls)

    def circle(self, centre: Point, radius: Number) -> Profile:
        """Adds a circle as an outline of its own."""
        return self._draw("circle", centre, radius)

    def offset(
        self,
        distance: Number,
        corners: Literal["round", "sharp", "chamfer"] = "round",
        *,
        tolerance: float = TOLERANCE,
        **control: Unpack[Control],
    ) -> Profile:
        """A figure of lines and arcs with its boundary moved outward, or inward by a negative distance."""
        settings = {"tolerance": tolerance}
        made = self._native.offset(distance, corners, {**control, **settings})
        return Profile(made, (*self._strokes, ("offset", distance, corners, settings)))

    def hull(self, *, tolerance: float = TOLERANCE, **control: Unpack[Control]) -> Profile:
        """The convex hull of a figure of lines and arcs."""
        settings = {"tolerance": tolerance}
        return Profile(self._native.hull({**control, **settings}), (*self._strokes, ("hull", settings)))

    def _combined(self, operator: str, other: Profile) -> Profile:
        if not isinstance(other, Profile):
            return NotImplemented
        return Profile(self._native.combine(operator, other._native), (*self._strokes, ("combine", operator, other)))

    def __or__(self, other: Profile) -> Profile:
        return self._combined("|", other)

    def __add__(self, other: Profile) -> Profile:
        return self._combined("|", other)

    def __and__(self, other: Profile) -> Profile:
        return self._combined("&", other)

    def __sub__(self, other: Profile) -> Profile:
        return self._combined("-", other)

    def __xor__(self, other: Profile) -> Profile:
        return self._combined("^", other)


def _redraw(strokes: tuple[tuple[Any, ...], ...]) -> Profile:
    profile = Profile()
    for name, *arguments in strokes:
        if name == "combine":
            profile = profile._combined(*arguments)
        elif name in ("offset", "hull"):
            profile = getattr(profile, name)(*arguments[:-1], **arguments[-1])
        else:
            profile = profile._draw(name, *arguments)
    return profile


def _primitive(*arguments: Any) -> Shape:
    """From the name of a native function, and its arguments."""
    name, *values = arguments = plain(arguments)
    tree = getattr(_native.Shape, name)(*(value._native if isinstance(value, Profile) else value for value in values))
    return Shape(tree, Recipe("primitive", arguments))


MAKERS["primitive"] = _primitive


def cuboid(corner: Point, opposite: Point) -> Shape:
    """The box between two opposite corners, with its edges along the axes."""
    return _primitive("cuboid", corner, opposite)


def sphere(centre: Point, radius: Number) -> Shape:
    """A ball."""
    return _primitive("sphere", centre, radius)


def ellipsoid(centre: Point, radii: Point) -> Shape:
    """An ellipsoid with these radii along the axes."""
    return _primitive("ellipsoid", centre, radii)


def cylinder(base: Point, height: Point, radius: Number) -> Shape:
    """A right circular cylinder from `base` to `base + height`."""
    return _primitive("cylinder", base, height, radius)


def cone(base: Point, height: Point, radii: Point) -> Shape:
    """A right circular cone, with its radii at `base` and at `base + height`. One may be zero."""
    return _primitive("cone", base, height, radii)


def general_cone(bottom: Point, top: Point, height: Number) -> Shape:
    """The ruled solid between ellipses about the z axis at 0 and at `height`, each given by its radii along x and y."""
    return _primitive("general_cone", bottom, top, height)


def paraboloid(radius: Number, height: Number) -> Shape:
    """The paraboloid over a circle about the origin at z = 0, with its vertex at z = `height`."""
    return _primitive("paraboloid", radius, height)


def capsule(base: Point, height: Point, radii: Point) -> Shape:
    """The convex hull of the balls about `base` and `base + height`. One radius may be zero."""
    return _primitive("capsule", base, height, radii)


def torus(centre: Point, axis: Point, radius: Number, tube: Number) -> Shape:
    """The points within `tube` of the circle with this `radius` about `axis`."""
    return _primitive("torus", centre, axis, radius, tube)


def half_space(normal: Point, offset: Number) -> Shape:
    """The points whose scalar product with `normal` is at most `offset`."""
    return _primitive("half_space", normal, offset)


def quadric(coefficients: Point) -> Shape:
    """The points at which a polynomial is not positive, from the coefficients of x², y², z², xy, yz, zx, x, y, z and 1.

    Where it is a cylinder, a cone, a sphere or a pair of planes within half the tolerance, it becomes that.
    """
    return _primitive("quadric", coefficients)


def elliptic_torus(centre: Point, axis: Point, radius: Number, radii: Point) -> Shape:
    """An ellipse revolved about `axis`, with its centre at `radius` from it and its `radii` across it and along it.

    Only what is on the near side of the axis counts, so a negative radius gives a lemon.
    """
    return _primitive("elliptic_torus", centre, axis, radius, radii)


def polyhedron(points: Points, triangles: Points, *, oriented: bool = False) -> Shape:
    """The inside of a closed mesh. A triangle is the places of three points.

    The triangles may wind either way, and the inside is found by parity. If they are `oriented`, they all wind the same
    way seen from outside, and it is found by winding number, so shells that overlap or repeat unite.
    """
    return _primitive("oriented_polyhedron" if oriented else "polyhedron", points, triangles)


def pipe(path: Points, radius: Number, bore: Number, bend: Number) -> Shape:
    """A tube along a polyline, whose corners are rounded by arcs of the radius `bend`. That of its `bore` may be zero."""
    return _primitive("pipe", path, radius, bore, bend)


def extrusion(profile: Profile, height: Number) -> Shape:
    """A profile in the plane of x and y, swept from z = 0 to z = `height`."""
    return _primitive("extrusion", profile, height)


def revolution(profile: Profile, degrees: float = 360) -> Shape:
    """A profile of lines and arcs in the plane of x and z, turned right-handedly about z."""
    return _primitive("revolution", profile, degrees)
