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
#include <selvedge/occt.hpp>
#include <utility>

namespace {

using selvedge::occt::Check;
using selvedge::occt::Owned;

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
  Check(selvedge_evaluate(shape, 0, &solid.handle));
  Check(selvedge_measures(solid.handle, &measures));
  return {selvedge::occt::ToOcct(solid.handle), measures.volume};
}

TopoDS_Shape ring(const gp_Dir &axis) { return BRepPrimAPI_MakeTorus(gp_Ax2(gp::Origin(), axis), 100, 20).Shape(); }

// The two kernels' Booleans are called in the same way.
template <class Fuse>
TopoDS_Shape fuse_rings() {
  TopoDS_Shape two = Fuse(ring(gp::DX()), ring(gp::DY())).Shape();
  return Fuse(two, ring(gp::DZ())).Shape();
}

// The volume of the same union, from selvedge's own primitives.
double exact_volume() {
  Owned all;
  Check(selvedge_empty(&all.handle));
  for (const gp_Dir &axis : {gp::DX(), gp::DY(), gp::DZ()}) {
    Owned torus, joined;
    Check(selvedge_torus(gp::Origin().XYZ().GetData(), axis.XYZ().GetData(), 100, 20, &torus.handle));
    Check(selvedge_union(all.handle, torus.handle, &joined.handle));
    std::swap(all.handle, joined.handle);
  }
  return evaluate(all.handle).second;
}

bool fuse_tori() {
  double volume = exact_volume();
  try {
    judge("Open CASCADE", fuse_rings<BRepAlgoAPI_Fuse>(), volume);
  } catch (const Standard_Failure &failure) {
    std::printf("Open CASCADE   fails: %s\n", failure.GetMessageString());
  }
  TopoDS_Shape shape = fuse_rings<selvedge::occt::Fuse>();
  return judge("selvedge", shape, volume) && shape.ShapeType() == TopAbs_SOLID;
}

bool convert(const char *path) {
  Owned model;
  SelvedgeParts parts;
  Check(selvedge_model_open(path, &model.handle));
  Check(selvedge_model_parts(model.handle, nullptr, 0, "regions", false, &parts));
  Owned list(parts.handle);
  bool sound = true;
  for (size_t index = 0; index < parts.count; index++) {
    Owned part;
    Check(selvedge_part_shape(parts.handle, index, &part.handle));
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
