// Turns selvedge's results into Open CASCADE's shapes.
#pragma once

#include <BRep_Builder.hxx>
#include <Geom2d_BSplineCurve.hxx>
#include <Geom2d_Line.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Geom_Circle.hxx>
#include <Geom_ConicalSurface.hxx>
#include <Geom_CylindricalSurface.hxx>
#include <Geom_Ellipse.hxx>
#include <Geom_Hyperbola.hxx>
#include <Geom_Line.hxx>
#include <Geom_Parabola.hxx>
#include <Geom_Plane.hxx>
#include <Geom_SphericalSurface.hxx>
#include <Geom_ToroidalSurface.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>
#include <TopoDS_Shell.hxx>
#include <TopoDS_Solid.hxx>
#include <TopoDS_Vertex.hxx>
#include <TopoDS_Wire.hxx>
#include <cmath>
#include <utility>
#include <vector>

#include "calls.hpp"

namespace selvedge::occt {
namespace detail {

inline gp_XYZ xyz(const double *at) { return {at[0], at[1], at[2]}; }

inline gp_Ax2 axes(const SelvedgeFrame &frame) { return {xyz(frame.origin), xyz(frame.z), xyz(frame.x)}; }

// Open CASCADE lists each knot once, with its multiplicity.
struct Knots {
  TColStd_Array1OfReal values;
  TColStd_Array1OfInteger counts;
  int degree, points;

  explicit Knots(const SelvedgeBasis &basis, double stretch = 1)
      : degree(basis.degree), points(basis.knot_count - basis.degree - 1) {
    std::vector<std::pair<double, int>> runs;
    for (const double *knot = basis.knots; knot < basis.knots + basis.knot_count; knot++) {
      if (runs.empty() || runs.back().first != *knot) runs.emplace_back(*knot, 0);
      runs.back().second++;
    }
    values.Resize(1, runs.size(), false);
    counts.Resize(1, runs.size(), false);
    for (int i = 1; i <= values.Size(); i++) {
      values(i) = stretch * runs[i - 1].first;
      counts(i) = runs[i - 1].second;
    }
  }
};

// Open CASCADE measures a parabola across its axis, and a cone along its slope.
inline double stretch(const SelvedgeCurve &curve) {
  return curve.kind == SELVEDGE_CURVE_KIND_PARABOLA ? 2 * curve.numbers[0] : 1;
}

inline double stretch(const SelvedgeSurface &surface) {
  return surface.kind == SELVEDGE_SURFACE_KIND_CONE ? 1 / std::cos(surface.numbers[1]) : 1;
}

inline Handle(Geom_Curve) make_curve(const SelvedgeCurve &curve) {
  auto [a, b] = curve.numbers;
  switch (curve.kind) {
    case SELVEDGE_CURVE_KIND_LINE: return new Geom_Line(xyz(curve.frame.origin), xyz(curve.frame.z));
    case SELVEDGE_CURVE_KIND_CIRCLE: return new Geom_Circle(axes(curve.frame), a);
    case SELVEDGE_CURVE_KIND_ELLIPSE: return new Geom_Ellipse(axes(curve.frame), a, b);
    case SELVEDGE_CURVE_KIND_HYPERBOLA: return new Geom_Hyperbola(axes(curve.frame), a, b);
    case SELVEDGE_CURVE_KIND_PARABOLA: return new Geom_Parabola(axes(curve.frame), a);
    case SELVEDGE_CURVE_KIND_SPLINE: break;
  }
  Knots knots(curve.basis);
  TColgp_Array1OfPnt poles(1, knots.points);
  for (int i = 0; i < knots.points; i++) poles(i + 1) = xyz(curve.points + 3 * i);
  return new Geom_BSplineCurve(poles, knots.values, knots.counts, knots.degree);
}

inline Handle(Geom_Surface) make_surface(const SelvedgeSurface &surface) {
  auto [a, b] = surface.numbers;
  switch (surface.kind) {
    case SELVEDGE_SURFACE_KIND_PLANE: return new Geom_Plane(gp_Ax3(axes(surface.frame)));
    case SELVEDGE_SURFACE_KIND_CYLINDER: return new Geom_CylindricalSurface(axes(surface.frame), a);
    case SELVEDGE_SURFACE_KIND_CONE: return new Geom_ConicalSurface(axes(surface.frame), b, a);
    case SELVEDGE_SURFACE_KIND_SPHERE: return new Geom_SphericalSurface(axes(surface.frame), a);
    case SELVEDGE_SURFACE_KIND_TORUS: return new Geom_ToroidalSurface(axes(surface.frame), a, b);
    case SELVEDGE_SURFACE_KIND_SPLINE: break;
  }
  Knots u(surface.bases[0]), v(surface.bases[1]);
  TColgp_Array2OfPnt poles(1, u.points, 1, v.points);
  TColStd_Array2OfReal weights(1, u.points, 1, v.points);
  const double *point = surface.points;
  for (int i = 1; i <= u.points; i++) {
    for (int j = 1; j <= v.points; j++, point += 4) {
      poles(i, j) = xyz(point);
      weights(i, j) = point[3];
    }
  }
  return new Geom_BSplineSurface(poles, weights, u.values, v.values, u.counts, v.counts, u.degree, v.degree);
}

class Builder {
 public:
  explicit Builder(const SelvedgeRounded &part) : part(part), tolerance(part.uncertainty) {
    vertices.resize(part.vertex_count);
    for (size_t i = 0; i < part.vertex_count; i++) tools.MakeVertex(vertices[i], xyz(part.vertices + 3 * i), tolerance);
    for (size_t i = 0; i < part.edge_count; i++) edges.push_back(make_edge(part.edges[i]));
  }

  // Each face that was made, after the index of the exact face that it is, or is a piece of.
  std::vector<std::pair<size_t, TopoDS_Face>> faces;

  TopoDS_Shape make_shape() {
    if (part.body_count == 1) return make_solid(part.bodies[0]);
    TopoDS_Compound compound;
    tools.MakeCompound(compound);
    for (size_t i = 0; i < part.body_count; i++) tools.Add(compound, make_solid(part.bodies[i]));
    return compound;
  }

 private:
  const SelvedgeRounded &part;
  double tolerance;
  BRep_Builder tools;
  std::vector<TopoDS_Vertex> vertices;
  std::vector<TopoDS_Edge> edges;

  TopoDS_Solid make_solid(const SelvedgeRoundedBody &body) {
    TopoDS_Solid solid;
    tools.MakeSolid(solid);
    for (const SelvedgeIndices *own = body.shells; own < body.shells + body.shell_count; own++) {
      TopoDS_Shell shell;
      tools.MakeShell(shell);
      for (size_t i = 0; i < own->count; i++) tools.Add(shell, make_face(part.faces[own->items[i]]));
      shell.Closed(true);
      tools.Add(solid, shell);
    }
    return solid;
  }

  void bound(TopoDS_Edge &edge, size_t start, size_t end, double from, double to) {
    tools.Add(edge, vertices[start].Oriented(TopAbs_FORWARD));
    tools.Add(edge, vertices[end].Oriented(TopAbs_REVERSED));
    tools.Range(edge, from, to);
  }

  TopoDS_Edge make_edge(const SelvedgeRoundedEdge &source) {
    TopoDS_Edge edge;
    tools.MakeEdge(edge, make_curve(source.curve), tolerance);
    double factor = stretch(source.curve);
    bound(edge, source.vertices[0], source.vertices[1], factor * source.range[0], factor * source.range[1]);
    return edge;
  }

  Handle(Geom2d_Curve) make_trace(const SelvedgeRoundedCoedge &coedge, const SelvedgeSurface &surface) {
    Knots knots(coedge.trace_basis, stretch(part.edges[coedge.edge].curve));
    TColgp_Array1OfPnt2d poles(1, knots.points);
    for (int i = 0; i < knots.points; i++) {
      poles(i + 1).SetCoord(coedge.trace_points[2 * i], stretch(surface) * coedge.trace_points[2 * i + 1]);
    }
    return new Geom2d_BSplineCurve(poles, knots.values, knots.counts, knots.degree);
  }

  // The other use of a seam.
  static const SelvedgeRoundedCoedge *twin(const SelvedgeRoundedLoop &loop, const SelvedgeRoundedCoedge &coedge) {
    for (const SelvedgeRoundedCoedge *other = loop.coedges; other < loop.coedges + loop.coedge_count; other++) {
      if (other != &coedge && other->edge == coedge.edge) return other;
    }
    return nullptr;
  }

  // Where a coedge starts or ends in the surface's parameters.
  gp_Pnt2d corner(const SelvedgeRoundedCoedge &coedge, const SelvedgeSurface &surface, bool end) {
    const SelvedgeRoundedEdge &edge = part.edges[coedge.edge];
    return make_trace(coedge, surface)->Value(stretch(edge.curve) * edge.range[coedge.forward == end]);
  }

  // Open CASCADE wants an edge of no length where a loop runs along a pole.
  void close_gap(TopoDS_Wire &wire, const TopoDS_Face &face, size_t vertex, gp_Pnt2d from, gp_Pnt2d to) {
    TopoDS_Edge edge;
    tools.MakeEdge(edge);
    tools.UpdateEdge(edge, new Geom2d_Line(from, gp_Vec2d(from, to)), face, tolerance);
    tools.Degenerated(edge, true);
    bound(edge, vertex, vertex, 0, from.Distance(to));
    tools.Add(wire, edge);
  }

  TopoDS_Face make_face(const SelvedgeRoundedFace &source) {
    TopoDS_Face face;
    Handle(Geom_Surface) surface = make_surface(source.surface);
    tools.MakeFace(face, surface, tolerance);
    if (!source.same_sense) face.Reverse();
    for (const SelvedgeRoundedLoop *loop = source.loops; loop < source.loops + source.loop_count; loop++) {
      TopoDS_Wire wire;
      tools.MakeWire(wire);
      for (size_t i = 0; i < loop->coedge_count; i++) {
        const SelvedgeRoundedCoedge &coedge = loop->coedges[i], &next = loop->coedges[(i + 1) % loop->coedge_count];
        const TopoDS_Edge &edge = edges[coedge.edge];
        tools.Add(wire, edge.Oriented(coedge.forward ? TopAbs_FORWARD : TopAbs_REVERSED));
        if (!coedge.trace_points) continue;
        if (const SelvedgeRoundedCoedge *other = twin(*loop, coedge); !other) {
          tools.UpdateEdge(edge, make_trace(coedge, source.surface), face, tolerance);
        } else if (coedge.forward == source.same_sense) {
          tools.UpdateEdge(edge, make_trace(coedge, source.surface), make_trace(*other, source.surface), face, tolerance);
        }
        // A step that is long in the parameters for its length in space can only be along a pole.
        gp_Pnt2d from = corner(coedge, source.surface, true), to = corner(next, source.surface, false);
        gp_Pnt point;
        gp_Vec by_u, by_v;
        surface->D1(from.X(), from.Y(), point, by_u, by_v);
        if (by_u.Magnitude() < tolerance && from.Distance(to) > 1e-9) {
          close_gap(wire, face, part.edges[coedge.edge].vertices[coedge.forward], from, to);
        }
      }
      wire.Closed(true);
      tools.Add(face, wire);
    }
    faces.emplace_back(source.source, face);
    return face;
  }
};

}  // namespace detail

// A TopoDS_Solid, or a compound if there are more or fewer bodies than one. Nothing is sewn or healed.
inline TopoDS_Shape ToOcct(SelvedgeHandle solid, SelvedgeHandle options = 0) {
  SelvedgeRounded part;
  Check(selvedge_rounded(solid, options, &part));
  Owned owner(part.handle);
  return detail::Builder(part).make_shape();
}

}  // namespace selvedge::occt
