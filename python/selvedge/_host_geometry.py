"""The curves and surfaces of Open CASCADE, in the forms that `_boundaries` lists. Importing this needs OCP.

A message here is the end of a sentence about a face.
"""

from __future__ import annotations

from typing import Any

from OCP import BRep, BRepAdaptor, BRepTools, Geom, GeomAbs, GeomConvert, TopLoc

from ._arguments import Triple
from .errors import InvalidError, UnsupportedError

AIM = 1e-8
"""How near a spline is asked to be to what it stands for, where it cannot be exact."""
LIMIT = 1e-6
"""How near it has to be. That is far inside the default tolerance."""


def _frame(axes: Any) -> tuple[Triple, Triple, Triple]:
    return axes.Location().Coord(), axes.XDirection().Coord(), axes.Direction().Coord()


def _repeated(count: int, knot: Any, multiplicity: Any) -> tuple[float, ...]:
    return tuple(knot(index) for index in range(1, count + 1) for _ in range(multiplicity(index)))


def _near(fit: Any, what: str) -> None:
    if not fit.HasResult() or not fit.MaxError() <= LIMIT:
        raise UnsupportedError(f"has {what} that no spline follows to {LIMIT} mm")


def _polynomial(curve: Any, first: float, last: float) -> Any:
    """A clamped spline without weights, for just the edge's part of its curve."""
    if curve.GetType() == GeomAbs.GeomAbs_BSplineCurve and not curve.IsRational():
        spline = curve.BSpline().Copy()
        spline.Segment(first, last)
        return spline
    fit = GeomConvert.GeomConvert_ApproxCurve(curve, AIM, GeomAbs.GeomAbs_C0, 1000, 9)
    _near(fit, "an edge")
    return fit.Curve()


def curve_of(edge: Any) -> tuple[tuple[Any, ...], tuple[float, float]]:
    """An edge's curve in its place, and the parameters at its ends."""
    if not BRep.BRep_Tool.IsGeometric_s(edge):
        raise InvalidError("has an edge without a curve")
    curve = BRepAdaptor.BRepAdaptor_Curve(edge)
    kind, span = curve.GetType(), (curve.FirstParameter(), curve.LastParameter())
    # A location may scale, and so the parameters that are lengths are found from the ends.
    start, end = map(curve.Value, span)
    if kind == GeomAbs.GeomAbs_Line:
        direction = curve.Line().Direction().Coord()
        return ("line", (start.Coord(), direction, direction), ()), (0.0, start.Distance(end))
    if kind == GeomAbs.GeomAbs_Circle:
        return ("circle", _frame(curve.Circle().Position()), (curve.Circle().Radius(),)), span
    if kind in (GeomAbs.GeomAbs_Ellipse, GeomAbs.GeomAbs_Hyperbola):
        name, conic = (
            ("ellipse", curve.Ellipse()) if kind == GeomAbs.GeomAbs_Ellipse else ("hyperbola", curve.Hyperbola())
        )
        return (name, _frame(conic.Position()), (conic.MajorRadius(), conic.MinorRadius())), span
    if kind == GeomAbs.GeomAbs_Parabola and (focus := curve.Parabola().Focal()) > 0:
        axes = curve.Parabola().Position()
        low, high = (at.XYZ().Subtracted(axes.Location().XYZ()).Dot(axes.YDirection().XYZ()) for at in (start, end))
        return ("parabola", _frame(axes), (focus,)), (low / (2 * focus), high / (2 * focus))
    spline = _polynomial(curve, *span)
    knots = _repeated(spline.NbKnots(), spline.Knot, spline.Multiplicity)
    points = tuple(spline.Pole(index).Coord() for index in range(1, spline.NbPoles() + 1))
    return (spline.Degree(), knots, points), (knots[0], knots[-1])


def _patch(face: Any) -> Any:
    """The rectangle of a face's surface that holds it, in its place."""
    # The face's parameters are those before its location, which may scale them.
    location = TopLoc.TopLoc_Location()
    surface = BRep.BRep_Tool.Surface_s(face, location)
    while isinstance(surface, Geom.Geom_RectangularTrimmedSurface):
        surface = surface.BasisSurface()
    own, whole = BRepTools.BRepTools.UVBounds_s(face), surface.Bounds()
    bounds: list[float] = []
    for axis, period in enumerate(
        (surface.IsUPeriodic() and surface.UPeriod(), surface.IsVPeriodic() and surface.VPeriod())
    ):
        (low, high), (least, most) = own[2 * axis : 2 * axis + 2], whole[2 * axis : 2 * axis + 2]
        bounds += (low, min(high, low + period)) if period else (max(low, least), min(high, most))
    return Geom.Geom_RectangularTrimmedSurface(surface, *bounds, True, True).Transformed(location.Transformation())


def _has_exact_spline(surface: Any) -> bool:
    if surface.GetType() in (GeomAbs.GeomAbs_SurfaceOfExtrusion, GeomAbs.GeomAbs_SurfaceOfRevolution):
        return surface.BasisCurve().GetType() not in (GeomAbs.GeomAbs_OffsetCurve, GeomAbs.GeomAbs_OtherCurve)
    return surface.GetType() in (GeomAbs.GeomAbs_BSplineSurface, GeomAbs.GeomAbs_BezierSurface)


def _net(face: Any, surface: Any) -> tuple[Any, ...]:
    if _has_exact_spline(surface):
        net = GeomConvert.GeomConvert.SurfaceToBSplineSurface_s(_patch(face))
    else:
        smooth = GeomAbs.GeomAbs_C1
        fit = GeomConvert.GeomConvert_ApproxSurface(_patch(face), AIM, smooth, smooth, 14, 14, 100, 1)
        _near(fit, "a free-form surface")
        net = fit.Surface()
    if net.IsUPeriodic():
        net.SetUNotPeriodic()
    if net.IsVPeriodic():
        net.SetVNotPeriodic()
    # This clamps the knots.
    net.Segment(*net.Bounds())
    knots = (
        _repeated(net.NbUKnots(), net.UKnot, net.UMultiplicity),
        _repeated(net.NbVKnots(), net.VKnot, net.VMultiplicity),
    )
    points = tuple(
        tuple((*net.Pole(u, v).Coord(), net.Weight(u, v)) for v in range(1, net.NbVPoles() + 1))
        for u in range(1, net.NbUPoles() + 1)
    )
    return (net.UDegree(), net.VDegree()), knots, points


def surface_of(face: Any) -> tuple[tuple[Any, ...], bool]:
    """A face's surface in its place, and whether its normal is the host's. In a left-handed frame it is not."""
    if BRep.BRep_Tool.Surface_s(face) is None:
        raise UnsupportedError("has triangles and no surface: give those to `polyhedron`")
    surface = BRepAdaptor.BRepAdaptor_Surface(face, False)
    kind = surface.GetType()
    sizes: tuple[float, ...]
    if kind == GeomAbs.GeomAbs_Plane:
        name, own, sizes = "plane", surface.Plane(), ()
    elif kind == GeomAbs.GeomAbs_Cylinder:
        name, own, sizes = "cylinder", surface.Cylinder(), (surface.Cylinder().Radius(),)
    elif kind == GeomAbs.GeomAbs_Cone:
        name, own, sizes = "cone", surface.Cone(), (surface.Cone().RefRadius(), surface.Cone().SemiAngle())
    elif kind == GeomAbs.GeomAbs_Sphere:
        name, own, sizes = "sphere", surface.Sphere(), (surface.Sphere().Radius(),)
    elif kind == GeomAbs.GeomAbs_Torus:
        name, own, sizes = "torus", surface.Torus(), (surface.Torus().MajorRadius(), surface.Torus().MinorRadius())
    else:
        return _net(face, surface), True
    return (name, _frame(own.Position()), sizes), own.Position().Direct()
