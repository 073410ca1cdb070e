// Uses selvedge as the Boolean engine of Open CASCADE, on three tori about the three axes.
//
// Each pair of them is tangent at four points. With a BRL-CAD model as its argument, this converts that one's regions
// instead. It succeeds if Open CASCADE finds each result valid, and measures the volume that selvedge did.
#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepGProp.hxx>
#include <BRepPrimAPI_MakeTorus.hxx>
#include <GProp_GProps.hxx>
#include <cmath>
#include <cstdio>
#include <gp_Torus.hxx>
#include <utility>
#include <vector>

#include "to_occt.h"

namespace {

// Prints what Open CASCADE makes of a shape, and returns whether that is right.
bool judge(const char *name, const TopoDS_Shape &shape, double expected) {
  GProp_GProps properties;
  if (!shape.IsNull()) BRepGProp::VolumeProperties(shape, properties, 1e-9);
  bool valid = !shape.IsNull() && BRepCheck_Analyzer(shape).IsValid();
  std::printf("%-14s %-8s volume %.3f of %.3f\n", name, valid ? "valid" : "invalid", properties.Mass(), expected);
  return valid && std::abs(properties.Mass() - expected) <= 1e-4 * expected;
}

// The shape for Open CASCADE, and its exact volume.
std::pair<TopoDS_Shape, double> evaluate(SelvedgeHandle shape) {
  Owned solid;
  SelvedgeMeasures measures;
  check(selvedge_evaluate(shape, 0, &solid.handle));
  check(selvedge_measures(solid.handle, &measures));
  return {to_occt(solid.handle), measures.volume};
}

std::pair<TopoDS_Shape, double> fuse_exactly(const std::vector<gp_Torus> &tori) {
  Owned all;
  check(selvedge_empty(&all.handle));
  for (const gp_Torus &torus : tori) {
    Owned ring, joined;
    check(selvedge_torus(torus.Location().XYZ().GetData(), torus.Position().Direction().XYZ().GetData(),
                         torus.MajorRadius(), torus.MinorRadius(), &ring.handle));
    check(selvedge_union(all.handle, ring.handle, &joined.handle));
    std::swap(all.handle, joined.handle);
  }
  return evaluate(all.handle);
}

TopoDS_Shape fuse_with_tolerances(const std::vector<gp_Torus> &tori) {
  TopoDS_Shape all;
  for (const gp_Torus &torus : tori) {
    TopoDS_Shape ring = BRepPrimAPI_MakeTorus(torus.Position().Ax2(), torus.MajorRadius(), torus.MinorRadius()).Shape();
    all = all.IsNull() ? ring : BRepAlgoAPI_Fuse(all, ring).Shape();
  }
  return all;
}

bool fuse_tori() {
  std::vector<gp_Torus> tori;
  for (const gp_Dir &axis : {gp::DX(), gp::DY(), gp::DZ()}) tori.emplace_back(gp_Ax3(gp::Origin(), axis), 100, 20);
  auto [shape, volume] = fuse_exactly(tori);
  try {
    judge("Open CASCADE", fuse_with_tolerances(tori), volume);
  } catch (const Standard_Failure &failure) {
    std::printf("Open CASCADE   fails: %s\n", failure.GetMessageString());
  }
  return judge("selvedge", shape, volume) && shape.ShapeType() == TopAbs_SOLID;
}

bool convert(const char *path) {
  Owned model;
  SelvedgeParts parts;
  check(selvedge_model_open(path, &model.handle));
  check(selvedge_model_parts(model.handle, nullptr, 0, "regions", false, &parts));
  Owned list(parts.handle);
  bool sound = true;
  for (size_t index = 0; index < parts.count; index++) {
    Owned part;
    check(selvedge_part_shape(parts.handle, index, &part.handle));
    auto [shape, volume] = evaluate(part.handle);
    sound &= judge(parts.items[index].name, shape, volume);
  }
  return sound;
}

}  // namespace

int main(int count, char **arguments) {
  try {
    return (count > 1 ? convert(arguments[1]) : fuse_tori()) ? 0 : 1;
  } catch (const std::runtime_error &error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return 2;
  }
}
