// Turns Open CASCADE's solids into selvedge's operands.
#pragma once

#include <BRepClass3d.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Shell.hxx>
#include <TopoDS_Solid.hxx>
#include <TopoDS_Vertex.hxx>

#include "calls.hpp"
#include "geometry.hpp"

namespace selvedge::occt {
namespace detail {

// Internal and external faces and edges part no material from the outside.
inline bool is_bounding(const TopoDS_Shape &shape) {
  return shape.Orientation() == TopAbs_FORWARD || shape.Orientation() == TopAbs_REVERSED;
}

inline Error refusal(SelvedgeStatus status, const TopTools_IndexedMapOfShape &tags, const TopoDS_Shape &face,
                     const std::string &cause) {
  return {status, "face #" + std::to_string(tags.FindIndex(face)) + ": " + cause, TopoDS::Face(face)};
}

// Gathers solids into a SelvedgeRounded.
class Reader {
 public:
  explicit Reader(const TopTools_IndexedMapOfShape &tags) : tags(tags) {}

  void add_solid(const TopoDS_Solid &solid) {
    const TopoDS_Shell outer = solid.NbChildren() > 1 ? BRepClass3d::OuterShell(solid) : TopoDS_Shell();
    std::vector<SelvedgeIndices> shells;
    for (TopExp_Explorer shell(solid, TopAbs_SHELL); shell.More(); shell.Next()) {
      std::vector<size_t> own;
      for (TopExp_Explorer face(shell.Current(), TopAbs_FACE); face.More(); face.Next()) {
        if (is_bounding(face.Current())) own.push_back(add_face(TopoDS::Face(face.Current())));
      }
      if (own.empty()) continue;
      shells.insert(shell.Current().IsSame(outer) ? shells.begin() : shells.end(), {arrays.keep(own), own.size()});
    }
    if (!shells.empty()) bodies.push_back({arrays.keep(shells), shells.size()});
  }

  // It points into this reader.
  SelvedgeRounded model() const {
    return {0, bodies.data(), bodies.size(), faces.data(), faces.size(), edges.data(), edges.size(),
            vertices.data(), vertices.size() / 3, 0, nullptr};
  }

 private:
  const TopTools_IndexedMapOfShape &tags;
  TopTools_IndexedMapOfShape known_edges, known_vertices;
  Arrays arrays;
  std::vector<SelvedgeRoundedBody> bodies;
  std::vector<SelvedgeRoundedFace> faces;
  std::vector<SelvedgeRoundedEdge> edges;
  std::vector<double> vertices;

  size_t add_vertex(const TopoDS_Vertex &vertex) {
    if (vertex.IsNull()) throw Standard_ConstructionError("one of its edges has no end");
    const size_t index = known_vertices.Add(vertex) - 1;
    const gp_Pnt point = BRep_Tool::Pnt(vertex);
    if (3 * index == vertices.size()) vertices.insert(vertices.end(), {point.X(), point.Y(), point.Z()});
    return index;
  }

  size_t add_edge(const TopoDS_Edge &edge) {
    const size_t index = known_edges.Add(edge) - 1;
    if (index == edges.size()) {
      const size_t start = add_vertex(TopExp::FirstVertex(edge)), end = add_vertex(TopExp::LastVertex(edge));
      edges.push_back(describe(arrays, edge));
      edges.back().vertices[0] = start;
      edges.back().vertices[1] = end;
    }
    return index;
  }

  // An explorer composes orientations, so a forward edge has the face on its left when seen from outside.
  SelvedgeRoundedLoop add_wire(const TopoDS_Shape &wire) {
    std::vector<SelvedgeRoundedCoedge> coedges;
    for (TopExp_Explorer use(wire, TopAbs_EDGE); use.More(); use.Next()) {
      const TopoDS_Edge &edge = TopoDS::Edge(use.Current());
      if (!is_bounding(edge) || BRep_Tool::Degenerated(edge)) continue;
      const size_t index = add_edge(TopoDS::Edge(edge.Oriented(TopAbs_FORWARD)));
      coedges.push_back({index, edge.Orientation() == TopAbs_FORWARD, {}, nullptr});
    }
    return {arrays.keep(coedges), coedges.size()};
  }

  size_t add_face(const TopoDS_Face &face) try {
    SelvedgeRoundedFace own = describe(arrays, face);
    std::vector<SelvedgeRoundedLoop> loops;
    for (TopExp_Explorer wire(face, TopAbs_WIRE); wire.More(); wire.Next()) loops.push_back(add_wire(wire.Current()));
    own.loops = arrays.keep(loops);
    own.loop_count = loops.size();
    own.source = tags.FindIndex(face);
    faces.push_back(own);
    return faces.size() - 1;
  } catch (const Standard_Failure &failure) {
    throw refusal(SELVEDGE_STATUS_UNSUPPORTED, tags, face, failure.GetMessageString());
  }
};

}  // namespace detail

// The union of a shape's solids, as a shape that the caller frees. Its faces are added to `tags`, and each has its
// index there as its tag.
inline SelvedgeHandle FromOcct(const TopoDS_Shape &shape, TopTools_IndexedMapOfShape &tags) {
  if (shape.IsNull()) throw Error(SELVEDGE_STATUS_INVALID_ARGUMENT, "a shape is null");
  TopExp::MapShapes(shape, TopAbs_FACE, tags);
  if (TopExp_Explorer loose(shape, TopAbs_FACE, TopAbs_SOLID); loose.More()) {
    throw detail::refusal(SELVEDGE_STATUS_INVALID_ARGUMENT, tags, loose.Current(), "it is not part of a solid");
  }
  if (TopExp_Explorer(shape, TopAbs_VERTEX, TopAbs_SOLID).More()) {
    throw Error(SELVEDGE_STATUS_INVALID_ARGUMENT, "a shape has an edge or a vertex that is not part of a solid");
  }
  detail::Reader reader(tags);
  for (TopExp_Explorer solid(shape, TopAbs_SOLID); solid.More(); solid.Next()) {
    reader.add_solid(TopoDS::Solid(solid.Current()));
  }
  const SelvedgeRounded model = reader.model();
  SelvedgeHandle operand;
  Check(selvedge_from_rounded(&model, &operand));
  return operand;
}

}  // namespace selvedge::occt
