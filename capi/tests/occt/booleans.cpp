// Tests the adapter on Open CASCADE's own shapes. Each result must be valid to Open CASCADE, with a known volume.
#include <BRepAlgoAPI_Cut.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepBuilderAPI_NurbsConvert.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepGProp.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCone.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRepPrimAPI_MakeRevol.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRepPrimAPI_MakeTorus.hxx>
#include <GProp_GProps.hxx>
#include <Geom_BezierCurve.hxx>
#include <chrono>
#include <cstdio>
#include <selvedge/occt.hpp>

#define CHECK(condition) check(condition, #condition, __LINE__)
#define SOLID(shape, expected) check_solid(shape, expected, __LINE__)
#define TEST(name) {#name, name}

namespace {

using namespace selvedge::occt;

constexpr double PI = 3.14159265358979323846;

void check(bool holds, const std::string &text, int line) {
  if (!holds) throw std::logic_error("line " + std::to_string(line) + ": " + text);
}

std::vector<TopoDS_Shape> all(const TopoDS_Shape &shape, TopAbs_ShapeEnum kind) {
  TopTools_IndexedMapOfShape map;
  TopExp::MapShapes(shape, kind, map);
  std::vector<TopoDS_Shape> found;
  for (int i = 1; i <= map.Extent(); i++) found.push_back(map(i));
  return found;
}

void check_solid(const TopoDS_Shape &shape, double expected, int line) {
  GProp_GProps properties;
  BRepGProp::VolumeProperties(shape, properties, 1e-9);
  check(BRepCheck_Analyzer(shape).IsValid(), "the shape is not valid", line);
  check(std::abs(properties.Mass() - expected) <= 1e-6 * expected,
        "the volume is " + std::to_string(properties.Mass()) + ", not " + std::to_string(expected), line);
}

GProp_GProps measure_face(const TopoDS_Shape &face) {
  GProp_GProps properties;
  BRepGProp::SurfaceProperties(face, properties, 1e-9);
  return properties;
}

bool has_area(const TopTools_ListOfShape &faces, double expected) {
  double sum = 0;
  for (const TopoDS_Shape &face : faces) sum += measure_face(face).Mass();
  return std::abs(sum - expected) <= 1e-6 * expected;
}

// The face with this centroid.
TopoDS_Shape face_at(const TopoDS_Shape &shape, const gp_Pnt &point) {
  for (const TopoDS_Shape &face : all(shape, TopAbs_FACE)) {
    if (measure_face(face).CentreOfMass().Distance(point) < 1e-6) return face;
  }
  throw std::logic_error("no face has the centroid");
}

// Each face of the result has an origin, and the two directions of the history agree.
void check_history(const Boolean &result, const TopoDS_Shape &object, const TopoDS_Shape &tool) {
  int links = 0;
  for (const TopoDS_Shape &face : all(result.Shape(), TopAbs_FACE)) {
    CHECK(!result.Origins(face).IsEmpty());
    for (const TopoDS_Shape &origin : result.Origins(face)) CHECK(result.Modified(origin).Contains(face));
    links += result.Origins(face).Size();
  }
  for (const TopoDS_Shape &operand : {object, tool}) {
    for (const TopoDS_Shape &face : all(operand, TopAbs_FACE)) {
      CHECK(result.IsDeleted(face) == result.Modified(face).IsEmpty());
      links -= result.History()->Modified(face).Size();
    }
  }
  CHECK(links == 0);
}

Error refusal(const TopoDS_Shape &object, const TopoDS_Shape &tool, SelvedgeHandle options = 0) {
  try {
    Cut(object, tool, options);
  } catch (const Error &error) {
    return error;
  }
  throw std::logic_error("the operands were not refused");
}

TopoDS_Shape box(const gp_Pnt &low, const gp_Pnt &high) { return BRepPrimAPI_MakeBox(low, high).Shape(); }

TopoDS_Shape rod(const gp_Pnt &base, double radius, double height) {
  return BRepPrimAPI_MakeCylinder(gp_Ax2(base, gp::DZ()), radius, height).Shape();
}

TopoDS_Shape ball(const gp_Pnt &centre, double radius) { return BRepPrimAPI_MakeSphere(centre, radius).Shape(); }

// A cube of side 10 from the origin, with a radius of 2 on every edge.
TopoDS_Shape die() {
  TopoDS_Shape cube = box({0, 0, 0}, {10, 10, 10});
  BRepFilletAPI_MakeFillet fillet(cube);
  for (const TopoDS_Shape &edge : all(cube, TopAbs_EDGE)) fillet.Add(2, TopoDS::Edge(edge));
  return fillet.Shape();
}

constexpr double DIE = 216 + 6 * 36 * 2 + 3 * 6 * 4 * PI + 32 * PI / 3;

// The face between a Bezier curve and its chord.
TopoDS_Shape segment(const std::vector<gp_Pnt> &poles) {
  Handle(Geom_Curve) curve = new Geom_BezierCurve(TColgp_Array1OfPnt(poles[0], 1, int(poles.size())));
  BRepBuilderAPI_MakeWire wire(BRepBuilderAPI_MakeEdge(curve), BRepBuilderAPI_MakeEdge(poles.back(), poles[0]));
  return BRepBuilderAPI_MakeFace(wire.Wire()).Shape();
}

void filleted_box_cut_by_a_cylinder_tangent_to_its_fillets() {
  TopoDS_Shape object = die(), tool = rod({5, 5, -1}, 3, 12);
  Cut cut(object, tool);
  SOLID(cut, DIE - 90 * PI);
  check_history(cut, object, tool);
  const TopTools_ListOfShape &corners = cut.Modified(face_at(object, {5, 5, 10}));
  CHECK(corners.Size() == 4 && has_area(corners, 36 - 9 * PI));
  CHECK(has_area(cut.Modified(face_at(tool, {5, 5, 5})), 60 * PI) && cut.IsDeleted(face_at(tool, {5, 5, 11})));
  for (const TopoDS_Shape &face : all(object, TopAbs_FACE)) CHECK(!cut.IsDeleted(face));
}

void filleted_box_and_tools_on_its_own_surfaces() {
  TopoDS_Shape object = die();
  Cut cut(object, rod({2, 2, 2}, 2, 6));
  SOLID(cut, DIE - 24 * PI);
  Fuse fuse(object, box({0, 0, 0}, {10, 10, 5}));
  SOLID(fuse, DIE / 2 + 500);
}

void flush_boxes_merge_their_faces() {
  TopoDS_Shape object = box({0, 0, 0}, {2, 1, 1}), tool = box({2, 0, 0}, {3, 1, 1});
  Fuse fuse(object, tool);
  SOLID(fuse, 3);
  check_history(fuse, object, tool);
  CHECK(all(fuse, TopAbs_FACE).size() == 6 && fuse.Shape().ShapeType() == TopAbs_SOLID && fuse.Warnings().empty());
  const TopTools_ListOfShape &origins = fuse.Origins(face_at(fuse, {1.5, 0.5, 1}));
  CHECK(origins.Size() == 2 && origins.First().IsSame(face_at(object, {1, 0.5, 1})));
  CHECK(origins.Last().IsSame(face_at(tool, {2.5, 0.5, 1})));
  CHECK(fuse.IsDeleted(face_at(object, {2, 0.5, 0.5})) && fuse.IsDeleted(face_at(tool, {2, 0.5, 0.5})));
  Common nothing(object, tool);
  CHECK(nothing.Shape().NbChildren() == 0 && nothing.IsDeleted(face_at(object, {1, 0.5, 1})));
  SOLID(Fuse(nothing, tool), 1);
}

void shape_with_itself() {
  TopoDS_Shape object = rod({0, 0, 0}, 1, 2);
  Common same(object, object);
  SOLID(same, 2 * PI);
  for (const TopoDS_Shape &face : all(object, TopAbs_FACE)) CHECK(same.Modified(face).Size() == 1);
  CHECK(Cut(object, object).Shape().NbChildren() == 0);
}

void equal_cylinders_that_cross() {
  TopoDS_Shape object = rod({0, 0, -2}, 1, 4);
  gp_Trsf turn;
  turn.SetRotation(gp::OX(), PI / 2);
  TopoDS_Shape tool = object.Moved(turn);
  Common common(object, tool);
  SOLID(common, 16.0 / 3);
  check_history(common, object, tool);
  CHECK(has_area(common.Modified(face_at(tool, {0, 0, 0})), 8));
}

void poles_apexes_and_seams() {
  TopoDS_Shape half = box({0, -9, -9}, {9, 9, 9});
  SOLID(Cut(ball({0, 0, 0}, 3), half), 18 * PI);
  SOLID(Cut(BRepPrimAPI_MakeCone(2, 0, 3).Shape(), half), 2 * PI);
  SOLID(Common(BRepPrimAPI_MakeCone(1, 2, 3).Shape(), half), 3.5 * PI);
  SOLID(Cut(BRepPrimAPI_MakeTorus(3, 1).Shape(), half), 3 * PI * PI);
}

void located_and_mirrored_operands() {
  gp_Trsf turn, shift, mirror;
  turn.SetRotation(gp_Ax1({1, 2, 3}, {3, 1, 2}), 0.7);
  shift.SetTranslation(gp_Vec(10, 20, 30));
  mirror.SetMirror(gp_Ax2({5, 0, 0}, gp::DX()));
  TopoDS_Shape cone = BRepPrimAPI_MakeCone(2, 1, 3).Shape(), bore = rod({0, 0, 0}, 0.5, 3);
  TopoDS_Shape object = cone.Moved(shift * turn), tool = bore.Moved(turn).Moved(shift);
  Cut moved(object, tool);
  SOLID(moved, 6.25 * PI);
  check_history(moved, object, tool);
  Cut mirrored(BRepBuilderAPI_Transform(cone, mirror).Shape(), BRepBuilderAPI_Transform(bore, mirror).Shape());
  SOLID(mirrored, 6.25 * PI);
  CHECK(moved.Warnings().empty() && mirrored.Warnings().empty());
}

void cavities_and_compounds() {
  TopoDS_Shape block = box({-2, -2, -2}, {2, 2, 2}), slab = box({-3, -3, -0.5}, {3, 3, 0.5});
  TopoDS_Shape hollow = BRepAlgoAPI_Cut(block, ball({0, 0, 0}, 1)).Shape();
  Cut halves(hollow, slab);
  SOLID(halves, 48 - 5 * PI / 12);
  check_history(halves, hollow, slab);
  CHECK(all(halves, TopAbs_SOLID).size() == 2 && halves.Warnings().empty());
  CHECK(has_area(halves.Modified(face_at(hollow, {0, 0, 0})), 2 * PI));
  Fuse closed(halves, box({-2, -2, -0.5}, {2, 2, 0.5}));
  SOLID(closed, 64 - 5 * PI / 12);
  CHECK(all(closed, TopAbs_SHELL).size() == 3);
}

void splines_that_are_quadrics() {
  TopoDS_Shape object = BRepBuilderAPI_NurbsConvert(rod({0, 0, 0}, 2, 3)).Shape();
  TopoDS_Shape tool = BRepBuilderAPI_NurbsConvert(ball({0, 0, 3}, 1)).Shape();
  Cut cut(object, tool);
  SOLID(cut, 12 * PI - 2 * PI / 3);
  check_history(cut, object, tool);
  CHECK(cut.Warnings().empty());
}

void swept_surfaces() {
  TopoDS_Shape low = box({-9, -9, -9}, {9, 9, 1});
  BRepBuilderAPI_MakeWire oval(BRepBuilderAPI_MakeEdge(gp_Elips(gp::XOY(), 3, 2)));
  Common elliptic(BRepPrimAPI_MakePrism(BRepBuilderAPI_MakeFace(oval.Wire()).Shape(), gp_Vec(0, 0, 4)).Shape(), low);
  SOLID(elliptic, 6 * PI);
  Common parabolic(BRepPrimAPI_MakePrism(segment({{0, 0, 0}, {1, 3, 0}, {2, 0, 0}}), gp_Vec(0, 0, 4)).Shape(), low);
  SOLID(parabolic, 2);
  BRepBuilderAPI_MakeWire ring(BRepBuilderAPI_MakeEdge(gp_Elips(gp_Ax2(gp::Origin(), gp::DY(), gp::DZ()), 3, 2), 0, PI),
                               BRepBuilderAPI_MakeEdge(gp_Pnt(0, 0, -3), gp_Pnt(0, 0, 3)));
  Cut cap(BRepPrimAPI_MakeRevol(BRepBuilderAPI_MakeFace(ring.Wire()).Shape(), gp::OZ()).Shape(), low);
  SOLID(cap, 112 * PI / 27);
  CHECK(elliptic.Warnings().empty() && parabolic.Warnings().empty() && cap.Warnings().empty());
}

void offset_surfaces() {
  Handle(Geom_Surface) round = new Geom_CylindricalSurface(gp_Ax3(), 1.5);
  round = new Geom_RectangularTrimmedSurface(round, 0., 2 * PI, 0., 3.);
  Handle(Geom_Surface) spline = GeomConvert::SurfaceToBSplineSurface(round);
  for (const Handle(Geom_Surface) & inner : {round, spline}) {
    BRepPrimAPI_MakeCylinder maker(2, 3);
    TopoDS_Shape object = maker.Shape();
    BRep_Builder().UpdateFace(maker.Face(), new Geom_OffsetSurface(inner, 0.5, true), TopLoc_Location(), 1e-7);
    SOLID(Cut(object, rod({0, 0, 0}, 1, 3)), 9 * PI);
  }
}

// The uniform quadratic spline of a square leaves out a sixth of it.
void prism_on_a_periodic_spline() {
  const gp_Pnt poles[] = {{0, 0, 0}, {6, 0, 0}, {6, 6, 0}, {0, 6, 0}};
  const double knots[] = {0, 1, 2, 3, 4};
  const int counts[] = {1, 1, 1, 1, 1};
  Handle(Geom_Curve) curve = new Geom_BSplineCurve({poles[0], 1, 4}, {knots[0], 1, 5}, {counts[0], 1, 5}, 2, true);
  TopoDS_Shape base = BRepBuilderAPI_MakeFace(BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(curve)).Wire()).Shape();
  SOLID(Common(BRepPrimAPI_MakePrism(base, gp_Vec(0, 0, 4)).Shape(), box({-1, -1, 1}, {7, 7, 2})), 30);
}

void internal_face_and_reversed_solid() {
  TopoDS_Shape object = box({-2, -2, -2}, {2, 2, 2}), tool = box({0, 0, 0}, {3, 3, 3});
  TopoDS_Shape sheet = BRepBuilderAPI_MakeFace(gp_Pln(), -1, 1, -1, 1).Shape();
  TopoDS_Shell shell;
  BRep_Builder tools;
  tools.MakeShell(shell);
  tools.Add(shell, sheet.Oriented(TopAbs_INTERNAL));
  tools.Add(object, shell);
  Cut cut(object, tool.Reversed());
  SOLID(cut, 56);
  CHECK(cut.IsDeleted(sheet) && cut.Warnings().size() == 1 && std::strstr(cut.Warnings()[0].c_str(), "inside out"));
}

void edges_on_conics_and_splines() {
  TopoDS_Shape half = box({-9, 0, -9}, {9, 9, 9}), cone = BRepPrimAPI_MakeCone(2, 0, 2).Shape();
  gp_Trsf tilt;
  tilt.SetRotation(gp_Ax1({1, 0, 0}, gp::DY()), -PI / 4);
  TopoDS_Shape side = box({1, -9, -9}, {9, 9, 9});
  for (const TopoDS_Shape &tool : {side, side.Moved(tilt), rod({0.75, 0, -1}, 0.5, 4)}) {
    TopoDS_Shape object = BRepAlgoAPI_Cut(cone, tool).Shape();
    GProp_GProps whole;
    BRepGProp::VolumeProperties(object, whole, 1e-9);
    SOLID(Common(object, half), whole.Mass() / 2);
  }
}

void free_form_face_is_named() {
  TopoDS_Shape profile = segment({{1, 0, 0}, {4, 0, 1}, {2, 0, 2}, {3, 0, 5}, {1, 0, 6}});
  TopoDS_Shape vase = BRepPrimAPI_MakeRevol(profile, gp::OZ()).Shape();
  Error error = refusal(box({0, 0, 0}, {3, 3, 3}), vase);
  CHECK(error.Status() == SELVEDGE_STATUS_UNSUPPORTED && std::strstr(error.what(), "free-form face (#7)"));
  CHECK(error.Face().IsSame(all(vase, TopAbs_FACE)[0]));
}

void operands_that_are_no_solids() {
  TopoDS_Shape cube = box({0, 0, 0}, {1, 1, 1}), top = face_at(cube, {0.5, 0.5, 1}), tool = ball({0, 0, 0}, 1);
  CHECK(refusal(cube, TopoDS_Shape()).Status() == SELVEDGE_STATUS_INVALID_ARGUMENT);
  CHECK(refusal(cube, all(cube, TopAbs_EDGE)[0]).Status() == SELVEDGE_STATUS_INVALID_ARGUMENT);
  CHECK(refusal(top, tool).Face().IsSame(top));
  TopoDS_Shape shell = all(cube, TopAbs_SHELL)[0];
  shell.Free(true);
  BRep_Builder().Remove(shell, top);
  Error open = refusal(cube, tool);
  CHECK(std::strstr(open.what(), "open") && !open.Face().IsNull());
}

void options_reach_the_library() {
  Owned options;
  Check(selvedge_options_new(&options.handle));
  Check(selvedge_options_cancel(options.handle));
  CHECK(refusal(box({0, 0, 0}, {2, 2, 2}), ball({0, 0, 0}, 1), options.handle).Status() == SELVEDGE_STATUS_CANCELLED);
}

}  // namespace

int main() {
  const std::pair<const char *, void (*)()> tests[] = {
      TEST(filleted_box_cut_by_a_cylinder_tangent_to_its_fillets),
      TEST(filleted_box_and_tools_on_its_own_surfaces),
      TEST(flush_boxes_merge_their_faces),
      TEST(shape_with_itself),
      TEST(equal_cylinders_that_cross),
      TEST(poles_apexes_and_seams),
      TEST(located_and_mirrored_operands),
      TEST(cavities_and_compounds),
      TEST(splines_that_are_quadrics),
      TEST(swept_surfaces),
      TEST(offset_surfaces),
      TEST(prism_on_a_periodic_spline),
      TEST(internal_face_and_reversed_solid),
      TEST(edges_on_conics_and_splines),
      TEST(free_form_face_is_named),
      TEST(operands_that_are_no_solids),
      TEST(options_reach_the_library),
  };
  int failures = 0;
  for (const auto &[name, test] : tests) {
    const auto start = std::chrono::steady_clock::now();
    try {
      test();
      CHECK(selvedge_handle_count() == 0);
      std::printf("%s: %.2f s\n", name, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    } catch (const std::exception &error) {
      std::printf("%s FAILED: %s\n", name, error.what());
      failures++;
    }
  }
  return failures != 0;
}
