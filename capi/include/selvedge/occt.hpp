// selvedge as the Boolean engine of Open CASCADE 7.6 or later. It takes C++17, and is all in headers.
//
//   selvedge::occt::Cut cut(block, drill);
//   TopoDS_Shape drilled = cut.Shape();
//   const TopTools_ListOfShape &pieces = cut.Modified(top);
//
// An operand is a solid or a compound of solids, in millimetres, and is not changed. A failure throws an Error.
// Messages number the faces from 1, as TopExp::MapShapes() does, and go on from the object to the tool.
#pragma once

#include <BRepTools_History.hxx>
#include <TopTools_DataMapOfShapeListOfShape.hxx>
#include <TopTools_ListOfShape.hxx>
#include <cstdlib>
#include <cstring>
#include <set>

#include "occt/from_occt.hpp"
#include "occt/to_occt.hpp"

namespace selvedge::occt {

// The result of a Boolean, and the history of its faces. Edges and vertices have no history.
class Boolean {
 public:
  // A TopoDS_Solid, or a compound if there are more or fewer bodies than one.
  const TopoDS_Shape &Shape() const { return shape; }
  operator TopoDS_Shape() const { return shape; }

  // The faces of the result that have some of an operand's face. All are new, so one that is whole has a copy here.
  const TopTools_ListOfShape &Modified(const TopoDS_Shape &face) const { return history->Modified(face); }

  // Whether nothing is left of an operand's face.
  bool IsDeleted(const TopoDS_Shape &face) const { return history->IsRemoved(face); }

  // The faces of the operands that a face of the result came from.
  const TopTools_ListOfShape &Origins(const TopoDS_Shape &face) const {
    static const TopTools_ListOfShape none;
    return origins.IsBound(face) ? origins.Find(face) : none;
  }

  // What Modified() and IsDeleted() tell, in the form that Open CASCADE merges with the history of other steps.
  Handle(BRepTools_History) History() const { return history; }

  // What was wrong with the operands, and what was collapsed or split when the result was rounded.
  const std::vector<std::string> &Warnings() const { return warnings; }

 protected:
  using Operator = SelvedgeStatus (*)(SelvedgeHandle, SelvedgeHandle, SelvedgeHandle *);

  Boolean(Operator combine, const TopoDS_Shape &object, const TopoDS_Shape &tool, SelvedgeHandle options) {
    TopTools_IndexedMapOfShape tags;
    Owned left(FromOcct(object, tags)), right(FromOcct(tool, tags)), tree, solid;
    Check(combine(left.handle, right.handle, &tree.handle));
    if (SelvedgeStatus status = selvedge_evaluate(tree.handle, options, &solid.handle)) {
      throw Error(status, selvedge_message(), named_face(selvedge_message(), tags));
    }
    SelvedgeRounded part;
    Check(selvedge_rounded(solid.handle, options, &part));
    Owned owner(part.handle);
    detail::Builder builder(part);
    shape = builder.make_shape();
    follow_faces(solid.handle, tags, builder);
    gather_warnings(solid.handle, part);
  }

 private:
  TopoDS_Shape shape;
  Handle(BRepTools_History) history = new BRepTools_History;
  TopTools_DataMapOfShapeListOfShape origins;
  std::vector<std::string> warnings;

  // The library writes a face's tag after a number sign.
  static TopoDS_Face named_face(const char *message, const TopTools_IndexedMapOfShape &tags) {
    const char *sign = std::strchr(message, '#');
    const long tag = sign ? std::strtol(sign + 1, nullptr, 10) : 0;
    return tag >= 1 && tag <= tags.Extent() ? TopoDS::Face(tags(int(tag))) : TopoDS_Face();
  }

  void follow_faces(SelvedgeHandle solid, const TopTools_IndexedMapOfShape &tags, const detail::Builder &builder) {
    SelvedgeHistory found;
    Check(selvedge_history(solid, &found));
    Owned owner(found.handle);
    for (const auto &[exact, face] : builder.faces) {
      // A face that two solids share has a descent for each.
      std::set<int> sources;
      const SelvedgeIndices &places = found.sources[exact];
      for (size_t i = 0; i < places.count; i++) sources.insert(int(found.descents[places.items[i]].tag));
      TopTools_ListOfShape &own = *origins.Bound(face, TopTools_ListOfShape());
      for (int tag : sources) {
        own.Append(tags(tag));
        history->AddModified(tags(tag), face);
      }
    }
    for (int tag = 1; tag <= tags.Extent(); tag++) {
      if (history->Modified(tags(tag)).IsEmpty()) history->Remove(tags(tag));
    }
  }

  void gather_warnings(SelvedgeHandle solid, const SelvedgeRounded &part) {
    SelvedgeTexts texts;
    Check(selvedge_warnings(solid, &texts));
    Owned owner(texts.handle);
    warnings.assign(texts.items, texts.items + texts.count);
    if (*part.changes) warnings.push_back(part.changes);
  }
};

// What is in the object or in the tool. Here and below, `options` is from selvedge_options_new(), or 0.
struct Fuse : Boolean {
  Fuse(const TopoDS_Shape &object, const TopoDS_Shape &tool, SelvedgeHandle options = 0)
      : Boolean(selvedge_union, object, tool, options) {}
};

// What is in the object and not in the tool.
struct Cut : Boolean {
  Cut(const TopoDS_Shape &object, const TopoDS_Shape &tool, SelvedgeHandle options = 0)
      : Boolean(selvedge_difference, object, tool, options) {}
};

// What is in both.
struct Common : Boolean {
  Common(const TopoDS_Shape &object, const TopoDS_Shape &tool, SelvedgeHandle options = 0)
      : Boolean(selvedge_intersection, object, tool, options) {}
};

}  // namespace selvedge::occt
