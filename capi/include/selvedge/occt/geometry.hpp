// Describes Open CASCADE's curves and surfaces in selvedge's terms.
#pragma once

#include <selvedge.h>

#include <BRepAdaptor_Curve.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <ElCLib.hxx>
#include <GeomAdaptor_Surface.hxx>
#include <GeomConvert.hxx>
#include <GeomConvert_ApproxCurve.hxx>
#include <GeomConvert_ApproxSurface.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Geom_OffsetSurface.hxx>
#include <Geom_RectangularTrimmedSurface.hxx>
#include <Precision.hxx>
#include <Standard_ConstructionError.hxx>
#include <algorithm>
#include <gp_Cone.hxx>
#include <gp_Cylinder.hxx>
#include <gp_Pln.hxx>
#include <gp_Sphere.hxx>
#include <gp_Torus.hxx>
#include <memory>
#include <vector>

namespace selvedge::occt::detail {

// The furthest that a spline may be from the curve or the surface that it stands for, in millimetres.
inline constexpr double SPLINE_ERROR = 1e-5;

// Owns the arrays that a SelvedgeRounded points to.
class Arrays {
 public:
  template <class T>
  const T *keep(std::vector<T> items) {
    auto kept = std::make_shared<std::vector<T>>(std::move(items));
    blocks.push_back(kept);
    return kept->data();
  }

 private:
  std::vector<std::shared_ptr<void>> blocks;
};

inline SelvedgeFrame frame(const gp_Ax3 &axes) {
  const gp_XYZ origin = axes.Location().XYZ(), x = axes.XDirection().XYZ(), z = axes.Direction().XYZ();
  return {{origin.X(), origin.Y(), origin.Z()}, {x.X(), x.Y(), x.Z()}, {z.X(), z.Y(), z.Z()}};
}

inline SelvedgeBasis basis(Arrays &arrays, int degree, const TColStd_Array1OfReal &knots) {
  return {size_t(degree), arrays.keep(std::vector<double>(knots.begin(), knots.end())), size_t(knots.Size())};
}

// A polynomial spline with the parameters of an edge.
inline Handle(Geom_BSplineCurve) spline_along(const Handle(BRepAdaptor_Curve) & path) {
  if (path->GetType() == GeomAbs_BSplineCurve && !path->IsRational() && !path->BSpline()->IsPeriodic()) {
    return path->BSpline();
  }
  GeomConvert_ApproxCurve fit(Handle(Adaptor3d_Curve)(path), Precision::Confusion(), GeomAbs_C0, 1000, 9);
  if (!fit.HasResult() || fit.MaxError() > std::max(SPLINE_ERROR, path->Tolerance())) {
    throw Standard_ConstructionError("no spline is near enough to one of its edges");
  }
  return fit.Curve();
}

// All of an edge but its vertices.
inline SelvedgeRoundedEdge describe(Arrays &arrays, const TopoDS_Edge &edge) {
  Handle(BRepAdaptor_Curve) path = new BRepAdaptor_Curve(edge);
  double from = path->FirstParameter(), to = path->LastParameter();
  auto conic = [&](SelvedgeCurveKind kind, const gp_Ax3 &axes, double a, double b) {
    return SelvedgeRoundedEdge{{kind, frame(axes), {a, b}, {}, nullptr}, {from, to}, {}};
  };
  // A location may scale a curve, so parameters that are lengths are found again from points.
  const gp_Pnt start = path->Value(from), end = path->Value(to);
  switch (path->GetType()) {
    case GeomAbs_Line:
      from = 0, to = start.Distance(end);
      return conic(SELVEDGE_CURVE_KIND_LINE, gp_Ax3(start, path->Line().Direction()), 0, 0);
    case GeomAbs_Circle: {
      const gp_Circ own = path->Circle();
      return conic(SELVEDGE_CURVE_KIND_CIRCLE, own.Position(), own.Radius(), own.Radius());
    }
    case GeomAbs_Ellipse: {
      const gp_Elips own = path->Ellipse();
      return conic(SELVEDGE_CURVE_KIND_ELLIPSE, own.Position(), own.MajorRadius(), own.MinorRadius());
    }
    case GeomAbs_Hyperbola: {
      const gp_Hypr own = path->Hyperbola();
      return conic(SELVEDGE_CURVE_KIND_HYPERBOLA, own.Position(), own.MajorRadius(), own.MinorRadius());
    }
    case GeomAbs_Parabola: {
      const gp_Parab own = path->Parabola();
      from = ElCLib::Parameter(own, start) / (2 * own.Focal()), to = ElCLib::Parameter(own, end) / (2 * own.Focal());
      return conic(SELVEDGE_CURVE_KIND_PARABOLA, own.Position(), own.Focal(), 0);
    }
    default: break;
  }
  Handle(Geom_BSplineCurve) spline = spline_along(path);
  std::vector<double> points;
  for (const gp_Pnt &pole : spline->Poles()) points.insert(points.end(), {pole.X(), pole.Y(), pole.Z()});
  const SelvedgeBasis knots = basis(arrays, spline->Degree(), spline->KnotSequence());
  return {{SELVEDGE_CURVE_KIND_SPLINE, {}, {}, knots, arrays.keep(std::move(points))}, {from, to}, {}};
}

// A surface without its trimming, and an offset one as the elementary one that it may be.
inline Handle(Geom_Surface) bare(const Handle(Geom_Surface) & surface) {
  if (auto trimmed = Handle(Geom_RectangularTrimmedSurface)::DownCast(surface)) return bare(trimmed->BasisSurface());
  auto offset = Handle(Geom_OffsetSurface)::DownCast(surface);
  return offset && offset->Surface() ? bare(offset->Surface()) : surface;
}

// The part of a surface that a face is on. It is no more than one period, and does not go past the surface's ends.
inline Handle(Geom_Surface) patch_under(const TopoDS_Face &face, const Handle(Geom_Surface) & surface) {
  double own[2][2], whole[2][2];
  BRepTools::UVBounds(face, own[0][0], own[0][1], own[1][0], own[1][1]);
  surface->Bounds(whole[0][0], whole[0][1], whole[1][0], whole[1][1]);
  for (int i : {0, 1}) {
    const bool is_periodic = i == 0 ? surface->IsUPeriodic() : surface->IsVPeriodic();
    if (!is_periodic) {
      for (double &end : own[i]) end = std::clamp(end, whole[i][0], whole[i][1]);
    } else if (own[i][1] - own[i][0] > 0.999 * (whole[i][1] - whole[i][0])) {
      std::copy_n(whole[i], 2, own[i]);
    }
  }
  return new Geom_RectangularTrimmedSurface(surface, own[0][0], own[0][1], own[1][0], own[1][1]);
}

// A spline of the caller's own for the surface of a face.
inline Handle(Geom_BSplineSurface) spline_under(const TopoDS_Face &face, const GeomAdaptor_Surface &surface) {
  switch (surface.GetType()) {
    case GeomAbs_BSplineSurface:
    case GeomAbs_BezierSurface: return GeomConvert::SurfaceToBSplineSurface(surface.Surface());
    case GeomAbs_SurfaceOfExtrusion:
    case GeomAbs_SurfaceOfRevolution:
      if (surface.BasisCurve()->GetType() >= GeomAbs_OffsetCurve) break;
      return GeomConvert::SurfaceToBSplineSurface(patch_under(face, surface.Surface()));
    default: break;
  }
  GeomConvert_ApproxSurface fit(patch_under(face, surface.Surface()), Precision::Confusion(), GeomAbs_C1, GeomAbs_C1,
                                14, 14, 100, 1);
  if (!fit.HasResult() || fit.MaxError() > SPLINE_ERROR) {
    throw Standard_ConstructionError("no spline is near enough to its surface");
  }
  return fit.Surface();
}

inline SelvedgeSurface describe(Arrays &arrays, const Handle(Geom_BSplineSurface) & spline) {
  if (spline->IsUPeriodic()) spline->SetUNotPeriodic();
  if (spline->IsVPeriodic()) spline->SetVNotPeriodic();
  std::vector<double> points;
  for (int i = 1; i <= spline->NbUPoles(); i++) {
    for (int j = 1; j <= spline->NbVPoles(); j++) {
      const gp_Pnt pole = spline->Pole(i, j);
      points.insert(points.end(), {pole.X(), pole.Y(), pole.Z(), spline->Weight(i, j)});
    }
  }
  const SelvedgeBasis u = basis(arrays, spline->UDegree(), spline->UKnotSequence());
  const SelvedgeBasis v = basis(arrays, spline->VDegree(), spline->VKnotSequence());
  return {SELVEDGE_SURFACE_KIND_SPLINE, {}, {}, {u, v}, arrays.keep(std::move(points))};
}

// The surface and the sense of a face.
inline SelvedgeRoundedFace describe(Arrays &arrays, const TopoDS_Face &face) {
  const Handle(Geom_Surface) placed = BRep_Tool::Surface(face);
  if (!placed) throw Standard_ConstructionError("it has no surface");
  const GeomAdaptor_Surface surface(bare(placed));
  const bool is_forward = face.Orientation() == TopAbs_FORWARD;
  // Left-handed axes turn the normal round.
  auto elementary = [&](SelvedgeSurfaceKind kind, const gp_Ax3 &axes, double a, double b) {
    return SelvedgeRoundedFace{{kind, frame(axes), {a, b}, {}, nullptr}, is_forward == axes.Direct(), nullptr, 0, 0};
  };
  switch (surface.GetType()) {
    case GeomAbs_Plane: return elementary(SELVEDGE_SURFACE_KIND_PLANE, surface.Plane().Position(), 0, 0);
    case GeomAbs_Cylinder:
      return elementary(SELVEDGE_SURFACE_KIND_CYLINDER, surface.Cylinder().Position(), surface.Cylinder().Radius(), 0);
    case GeomAbs_Cone: {
      const gp_Cone own = surface.Cone();
      return elementary(SELVEDGE_SURFACE_KIND_CONE, own.Position(), own.RefRadius(), own.SemiAngle());
    }
    case GeomAbs_Sphere:
      return elementary(SELVEDGE_SURFACE_KIND_SPHERE, surface.Sphere().Position(), surface.Sphere().Radius(), 0);
    case GeomAbs_Torus: {
      const gp_Torus own = surface.Torus();
      return elementary(SELVEDGE_SURFACE_KIND_TORUS, own.Position(), own.MajorRadius(), own.MinorRadius());
    }
    default: return {describe(arrays, spline_under(face, surface)), is_forward, nullptr, 0, 0};
  }
}

}  // namespace selvedge::occt::detail
