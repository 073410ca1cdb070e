// Uses every function of the C library, and leaves nothing allocated. It writes a file in the current folder.
#include <math.h>
#include <pthread.h>
#include <selvedge.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PI 3.14159265358979323846
#define V(x, y, z) ((const double[]){x, y, z})
#define CHECK(condition) check(condition, #condition, __LINE__)
#define OK(call) CHECK((call) == SELVEDGE_STATUS_OK)
#define REFUSED(status, call) CHECK((call) == SELVEDGE_STATUS_##status && *selvedge_message())
#define CLOSE(value, expected) CHECK(fabs((value) - (expected)) < 1e-9)
#define VOLUME(expected, call) (OK(call), CLOSE(take_volume(shape), expected))

static void check(bool holds, const char *text, int line) {
  if (!holds) {
    fprintf(stderr, "line %d: %s\nlast message: %s\n", line, text, selvedge_message());
    exit(1);
  }
}

// Frees the shape.
static SelvedgeHandle take_solid(SelvedgeHandle shape) {
  SelvedgeHandle solid;
  OK(selvedge_evaluate(shape, 0, &solid));
  OK(selvedge_free(shape));
  return solid;
}

static double take_volume(SelvedgeHandle shape) {
  SelvedgeHandle solid = take_solid(shape);
  SelvedgeMeasures measures;
  OK(selvedge_measures(solid, &measures));
  double error;
  OK(selvedge_volume_error(solid, &error));
  CHECK(error <= 1e-9 * measures.volume && (error > 0 || measures.volume == 0));
  OK(selvedge_free(solid));
  return measures.volume;
}

// A plate of 4 by 4 by 1, with a bore of radius 1 that is tangent to the wall x = 2.
static SelvedgeHandle plate(void) {
  SelvedgeHandle block, rod, bore, shape;
  OK(selvedge_cuboid(V(-2, -2, 0), V(2, 2, 1), &block));
  OK(selvedge_cylinder(V(1, 0, -1), V(0, 0, 3), 1, &rod));
  OK(selvedge_name(rod, "bore", &bore));
  OK(selvedge_difference(block, bore, &shape));
  OK(selvedge_free(block) | selvedge_free(rod) | selvedge_free(bore));
  return shape;
}

static void primitives(void) {
  SelvedgeHandle shape;
  const double corners[] = {0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 3};
  const uint32_t triangles[] = {0, 1, 2, 0, 1, 3, 0, 2, 3, 1, 2, 3};
  const double square[] = {1, 0, 2, 0, 2, 1, 1, 1}, tab[] = {0, -1, 4, -1, 4, 1, 1, 0, 1, -3, 0, 0, -1, 4, 0, 0.5};
  VOLUME(0, selvedge_empty(&shape));
  VOLUME(36 * PI, selvedge_sphere(V(1, 2, 3), 3, &shape));
  VOLUME(8 * PI, selvedge_ellipsoid(V(0, 0, 0), V(1, 2, 3), &shape));
  VOLUME(4 * PI, selvedge_cone(V(0, 0, 0), V(0, 3, 0), 2, 0, &shape));
  VOLUME(13 * PI, selvedge_general_cone((const double[]){2, 1}, (const double[]){1, 2}, 6, &shape));
  VOLUME(6 * PI, selvedge_paraboloid(2, 3, &shape));
  VOLUME(54 * PI, selvedge_capsule(V(0, 0, 0), V(0, 0, 2), 3, 3, &shape));
  VOLUME(6 * PI * PI, selvedge_torus(V(0, 0, 0), V(0, 0, 1), 3, 1, &shape));
  VOLUME(1, selvedge_polyhedron(corners, 4, triangles, 4, &shape));
  const uint32_t twice[] = {0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3, 0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3};
  VOLUME(1, selvedge_oriented_polyhedron(corners, 4, twice, 8, &shape));
  VOLUME(0.03 * PI, selvedge_pipe(corners, 2, 0.2, 0.1, 1, &shape));
  VOLUME(10 + PI / 4, selvedge_extrusion("MLAL2O", tab, 16, 1, &shape));
  VOLUME(1.5 * PI, selvedge_revolution("MLLL", square, 8, 180, &shape));
}

static void maps_and_booleans(void) {
  SelvedgeHandle shape, half, solid = take_solid(plate());
  const double shear[] = {2, 1, 0, 5, 0, 1, 0, 0, 0, 0, -1, 0};
  const char *const third[] = {"1/3", "0", "0", "0", "0", "1", "0", "0", "0", "0", "1", "1e-60"};
  VOLUME(2 * (16 - PI), selvedge_transform(solid, shear, &shape));
  VOLUME((16 - PI) / 3, selvedge_transform_exact(solid, third, &shape));
  VOLUME(16 - PI, selvedge_translate(solid, V(1, 2, 3), &shape));
  VOLUME(16 - PI, selvedge_rotate(solid, V(1, 2, 3), 40, &shape));
  OK(selvedge_half_space(V(1, 0, 0), 0, &half));
  VOLUME(8, selvedge_intersection(solid, half, &shape));
  VOLUME(16 - PI, selvedge_union(solid, solid, &shape));
  VOLUME(0, selvedge_symmetric_difference(solid, solid, &shape));
  REFUSED(UNBOUNDED, selvedge_evaluate(half, 0, &shape));
  OK(selvedge_free(half) | selvedge_free(solid));
}

static void topology_and_geometry(void) {
  SelvedgeHandle solid = take_solid(plate());
  SelvedgeTopology topology;
  OK(selvedge_topology(solid, &topology));
  CHECK(topology.body_count == 1 && topology.shells[topology.bodies[0].items[0]].count == 8);
  size_t walls = 0, tangencies = 0;
  for (size_t index = 0; index < topology.face_count; index++) {
    const SelvedgeFace *face = &topology.faces[index];
    for (const SelvedgeLoop *loop = face->loops; loop < face->loops + face->loop_count; loop++) {
      for (size_t step = 0; step < loop->coedges.count; step++) {
        SelvedgeCoedge coedge = topology.coedges[loop->coedges.items[step]];
        CHECK(coedge.face == index && topology.coedges[coedge.mate].forward != coedge.forward);
      }
    }
    if (strcmp(face->kind, "cylinder") == 0) {
      SelvedgeFaceGeometry geometry;
      OK(selvedge_face_geometry(solid, index, &geometry));
      CHECK(geometry.term_count == 3 && strcmp(geometry.terms[0].coefficient, "-1") == 0);
      CLOSE(geometry.normal[1], -geometry.point[1]);
      CHECK(strcmp(topology.primitives[face->primitives.items[0]], "bore") == 0);
      OK(selvedge_free(geometry.handle));
      walls++;
    }
  }
  for (size_t index = 0; index < topology.edge_count; index++) {
    if (topology.edges[index].coedges.count != 4) continue;
    size_t start = topology.edges[index].vertices[0];
    SelvedgePolyline line;
    SelvedgeTexts digits, exact;
    OK(selvedge_edge_polyline(solid, index, 0.01, &line));
    OK(selvedge_vertex_decimals(solid, start, 25, 0, &digits));
    OK(selvedge_vertex_exact(solid, start, 0, 0, &exact));
    CHECK(line.point_count == 2 && line.points[2] == topology.vertices[3 * start + 2]);
    CHECK(strcmp(digits.items[0], "2.000000000000000000000000") == 0 && strcmp(digits.items[1], "0") == 0);
    CHECK(exact.count >= 4 && strtod(exact.items[0], NULL) > 0);
    OK(selvedge_free(line.handle) | selvedge_free(digits.handle) | selvedge_free(exact.handle));
    tangencies++;
  }
  CHECK(walls == 1 && tangencies == 1);

  SelvedgeLocation location;
  OK(selvedge_classify(solid, V(1.6, 0.8, 0.5), 0, &location));
  CHECK(location == SELVEDGE_LOCATION_BOUNDARY);
  OK(selvedge_classify_exact(solid, (const char *const[]){"-1e-60", "0", "1/2"}, 0, &location));
  CHECK(location == SELVEDGE_LOCATION_INSIDE);

  SelvedgeRounded rounded;
  OK(selvedge_rounded(solid, 0, &rounded));
  size_t circles = 0;
  for (size_t index = 0; index < rounded.edge_count; index++) {
    circles += rounded.edges[index].curve.kind == SELVEDGE_CURVE_KIND_CIRCLE;
  }
  CHECK(circles >= 2 && strstr(rounded.changes, "non-manifold") && rounded.uncertainty < 1e-4);
  OK(selvedge_free(solid) | selvedge_free(topology.handle) | selvedge_free(rounded.handle));
}

static void degeneracies(void) {
  SelvedgeHandle shape = plate();
  SelvedgeDegeneracies found;
  OK(selvedge_degeneracies(shape, 0, &found));
  CHECK(found.count > 0 && strcmp(found.items[0].kind, "tangent-along-curve") == 0 && found.items[0].exact);
  CHECK(found.items[0].primitives.count == 2 && strcmp(found.items[0].names[1], "bore") == 0);
  OK(selvedge_free(found.handle) | selvedge_free(shape));
}

static void meshes_and_files(void) {
  SelvedgeItem item = {take_solid(plate()), "plate", (const uint8_t[]){255, 0, 0}};
  SelvedgeMesh mesh;
  SelvedgeBytes bytes;
  OK(selvedge_mesh(item.solid, 0, &mesh));
  OK(selvedge_write_memory(&item, 1, "stl", 0, &bytes));
  CHECK(mesh.triangle_count > 40 && bytes.size == 84 + 50 * mesh.triangle_count);
  CHECK(mesh.triangles[3 * mesh.triangle_count - 1] < mesh.point_count);
  OK(selvedge_write_file(&item, 1, "plate.step", NULL, 0));
  SelvedgeBytes step;
  SelvedgeRoundings roundings[2];
  OK(selvedge_write_file_reporting(&item, 1, "plate.step", NULL, 0, &roundings[0]));
  OK(selvedge_write_memory_reporting(&item, 1, "step", 0, &step, &roundings[1]));
  for (int i = 0; i < 2; i++) {
    CHECK(roundings[i].count == 1 && strcmp(roundings[i].items->name, "plate") == 0);
    CHECK(strstr(roundings[i].items->changes, "non-manifold") && roundings[i].items->uncertainty < 1e-4);
    OK(selvedge_free(roundings[i].handle));
  }
  OK(selvedge_free(step.handle));
  char start[13] = {0};
  FILE *file = fopen("plate.step", "rb");
  CHECK(file && fread(start, 1, 12, file) == 12 && fclose(file) == 0 && strcmp(start, "ISO-10303-21") == 0);
  REFUSED(UNWRITABLE, selvedge_write_file(&item, 1, "no/such/plate.step", NULL, 0));
  REFUSED(INVALID_ARGUMENT, selvedge_write_file(&item, 1, "plate.step", "iges", 0));
  OK(selvedge_free(item.solid) | selvedge_free(mesh.handle) | selvedge_free(bytes.handle));
}

static void models(const char *path) {
  const char text[] = "put ball sph V {0 0 0} A {3 0 0} B {0 3 0} C {0 0 3}\n"
                      "put ball.r comb region yes id 7 rgb {1 2 3} tree {- {l ball} {l gone}}\nput bad sph V {x}";
  SelvedgeHandle model, shape, solid;
  SelvedgeParts parts;
  SelvedgeTexts faults, warnings;
  OK(selvedge_model_parse("ball.asc", text, strlen(text), &model));
  OK(selvedge_model_warnings(model, &faults));
  CHECK(faults.count == 1 && strstr(faults.items[0], "line 3"));
  OK(selvedge_model_parts(model, (const char *const[]){"ball.r"}, 1, "instances", false, &parts));
  CHECK(parts.count == 1 && parts.items[0].region_id == 7 && parts.items[0].color[2] == 3);
  VOLUME(36 * PI, selvedge_model_shape(model, "ball", &shape));
  REFUSED(UNREADABLE, selvedge_model_shape(model, "bell", &shape));
  OK(selvedge_free(model));
  OK(selvedge_part_shape(parts.handle, 0, &shape));
  OK(selvedge_warnings(solid = take_solid(shape), &warnings));
  CHECK(warnings.count == 1 && strstr(warnings.items[0], "gone"));
  REFUSED(INVALID_ARGUMENT, selvedge_part_shape(parts.handle, 1, &shape));
  OK(selvedge_free(solid) | selvedge_free(parts.handle) | selvedge_free(faults.handle) | selvedge_free(warnings.handle));

  OK(selvedge_model_open(path, &model));
  OK(selvedge_model_shape(model, "pillow-block", &shape));
  CHECK(fabs(take_volume(shape) - 72980.6187) < 1e-3);
  OK(selvedge_free(model));
}

// Adds up the volumes, and asks each solid something from within the listener.
static void add_volume(const SelvedgeReport *report, void *sum) {
  SelvedgeMesh mesh;
  CHECK(report->status == SELVEDGE_STATUS_OK && !report->message && report->face_count == 6 && report->file_count == 2);
  CHECK(report->files[0].size == 84 + 12 * 50 && !report->files[1].data);
  OK(selvedge_mesh(report->solid, 0, &mesh));
  OK(selvedge_free(mesh.handle) | selvedge_free(report->solid));
  *(double *)sum += report->measures.volume;
}

static void batches(void) {
  const char *text =
      "put box arb8 V1 {0 0 0} V2 {2 0 0} V3 {2 3 0} V4 {0 3 0} V5 {0 0 4} V6 {2 0 4} V7 {2 3 4} V8 {0 3 4}\n"
      "put box.r comb region yes los 50 tree {l box}\n"
      "put top comb tree {u {l box.r} {u {l box} {l box.r {1 0 0 9  0 1 0 0  0 0 1 0  0 0 0 1}}}}";
  SelvedgeHandle model, selection, options;
  OK(selvedge_model_parse("model", text, strlen(text), &model));
  uint64_t count;
  OK(selvedge_model_count(model, 0, &count));
  CHECK(count == 3);
  OK(selvedge_selection_new(&selection));
  OK(selvedge_selection_text(selection, "object", "/top") | selvedge_selection_set(selection, "air", 1));
  OK(selvedge_selection_text(selection, "exclude", "box") | selvedge_selection_text(selection, "exclude", "nut*"));
  OK(selvedge_selection_box(selection, V(0, 0, 0), V(10, 10, 10)));
  REFUSED(INVALID_ARGUMENT, selvedge_selection_text(selection, "grouping", "some"));

  SelvedgeParts parts;
  SelvedgeCodes codes;
  SelvedgeTexts warnings;
  OK(selvedge_model_select(model, selection, &parts));
  OK(selvedge_part_codes(parts.handle, 1, &codes) | selvedge_parts_warnings(parts.handle, &warnings));
  CHECK(parts.count == 2 && codes.los == 50 && codes.placement[0][3] == 9 && warnings.count == 1);

  OK(selvedge_options_new(&options));
  OK(selvedge_options_picture(options, "pixels", V(32, 24, 0), 2) | selvedge_options_picture(options, "view", V(0, 0, 1), 3));
  REFUSED(INVALID_ARGUMENT, selvedge_options_picture(options, "cut", V(0, 0, 1), 3));
  const SelvedgeOutput outputs[] = {{"{name}.stl", NULL}, {"all", "png"}};
  SelvedgeFiles files;
  double sum = 0;
  OK(selvedge_run(parts.handle, outputs, 2, SELVEDGE_IN_MEMORY | SELVEDGE_KEEP_SOLIDS, options, add_volume, &sum, &files));
  CLOSE(sum, 24 + 12);
  CHECK(files.count == 1 && !memcmp(files.items[0].data + 1, "PNG", 3) && files.items[0].data[19] == 32);
  OK(selvedge_free(files.handle) | selvedge_free(options) | selvedge_free(warnings.handle) | selvedge_free(codes.handle));
  OK(selvedge_free(parts.handle) | selvedge_free(selection) | selvedge_free(model));
}

static void moved_solids_and_bodies(void) {
  SelvedgeHandle block, slot, outside, shape, moved, body;
  OK(selvedge_cuboid(V(0, 0, 0), V(5, 1, 1), &block) | selvedge_cuboid(V(2, 0, 0), V(3, 1, 1), &slot));
  OK(selvedge_complement(slot, &outside));
  OK(selvedge_intersection(block, outside, &shape));
  SelvedgeHandle solid = take_solid(shape);
  OK(selvedge_transform_solid(solid, (const double[]){1, 0, 0, 0, 0, 1, 0, 7, 0, 0, 1, 0}, 0, &moved));
  OK(selvedge_body_alone(moved, 1, 0, &body));
  SelvedgeMeasures measures;
  OK(selvedge_measures(body, &measures));
  CLOSE(measures.volume + measures.centroid[1], 2 + 7.5);
  OK(selvedge_free(block) | selvedge_free(slot) | selvedge_free(outside));
  OK(selvedge_free(solid) | selvedge_free(moved) | selvedge_free(body));
}

static void bad_arguments(void) {
  SelvedgeHandle stale = plate(), shape = 77;
  SelvedgeMeasures measures;
  OK(selvedge_free(stale));
  SelvedgeHandle fresh = plate();
  REFUSED(INVALID_HANDLE, selvedge_free(stale));
  REFUSED(INVALID_HANDLE, selvedge_evaluate(stale, 0, &shape));
  REFUSED(INVALID_HANDLE, selvedge_evaluate(0, 0, &shape));
  REFUSED(INVALID_HANDLE, selvedge_evaluate(fresh, fresh, &shape));
  REFUSED(INVALID_HANDLE, selvedge_measures(fresh, &measures));
  REFUSED(INVALID_ARGUMENT, selvedge_evaluate(fresh, 0, NULL));
  REFUSED(INVALID_ARGUMENT, selvedge_sphere(NULL, 1, &shape));
  REFUSED(INVALID_ARGUMENT, selvedge_sphere(V(0, 0, NAN), 1, &shape));
  REFUSED(INVALID_ARGUMENT, selvedge_name(fresh, "\xff", &shape));
  REFUSED(INVALID_ARGUMENT, selvedge_extrusion("MLL", V(0, 0, 1), 3, 1, &shape));
  REFUSED(INVALID_ARGUMENT, selvedge_polyhedron(V(0, 0, 0), SIZE_MAX, NULL, 0, &shape));
  CHECK(shape == 77);
  OK(selvedge_free(fresh) | selvedge_free(0));
}

static void constructions(void) {
  SelvedgeHandle shape, block, ball, both, square, grown, rim, hull;
  OK(selvedge_cuboid(V(0, 0, 0), V(2, 2, 2), &block) | selvedge_sphere(V(0, 0, 0), 1, &ball));
  VOLUME(32 + 22 * PI / 3, selvedge_minkowski(block, ball, 0, &shape));
  OK(selvedge_translate(ball, V(3, 0, 0), &shape));
  OK(selvedge_union(ball, shape, &both));
  OK(selvedge_free(shape));
  VOLUME(13 * PI / 3, selvedge_hull(both, 0, &shape));
  OK(selvedge_profile("MLLL", (const double[]){2, 0, 4, 0, 4, 2, 2, 2}, 8, &square));
  REFUSED(INVALID_ARGUMENT, selvedge_profile_offset(square, 1, "blunt", 0, &grown));
  OK(selvedge_profile_offset(square, 1, "sharp", 0, &grown));
  OK(selvedge_profile_combine("difference", grown, square, &rim));
  OK(selvedge_profile_hull(rim, 0, &hull));
  VOLUME(12, selvedge_profile_extrusion(rim, 1, &shape));
  VOLUME(96 * PI, selvedge_profile_revolution(hull, 360, &shape));
  OK(selvedge_free(block) | selvedge_free(ball) | selvedge_free(both) | selvedge_free(square));
  OK(selvedge_free(grown) | selvedge_free(rim) | selvedge_free(hull));
}

static void designs(void) {
  const char *rod = "cylinder($fn = 4, h = 1, r1 = 1, r2 = 1);";
  const char *screw = "linear_extrude(height = 4, twist = 90, slices = 4) { circle(r = 2); }";
  SelvedgeHandle shape, reading, pair[2], model;
  OK(selvedge_reading_new(&reading));
  REFUSED(INVALID_ARGUMENT, selvedge_reading_text(reading, "facets", "few"));
  OK(selvedge_reading_text(reading, "facets", "0"));
  CHECK(selvedge_model_open_with("absent.csg", reading, &model) != SELVEDGE_STATUS_OK);
  OK(selvedge_model_parse_with("rod.csg", rod, strlen(rod), reading, &pair[0]));
  OK(selvedge_model_parse("rod.csg", rod, strlen(rod), &pair[1]));
  OK(selvedge_model_combine("difference", pair, 2, &model));
  VOLUME(PI - 2, selvedge_model_whole(model, &shape));
  OK(selvedge_free(reading) | selvedge_free(pair[0]) | selvedge_free(pair[1]) | selvedge_free(model));

  SelvedgeTexts nodes;
  OK(selvedge_model_parse("screw.csg", screw, strlen(screw), &model));
  OK(selvedge_model_whole(model, &shape));
  SelvedgeHandle solid = take_solid(shape);
  OK(selvedge_faceted(solid, &nodes));
  CHECK(nodes.count == 1 && strstr(nodes.items[0], "linear_extrude"));
  OK(selvedge_free(nodes.handle) | selvedge_free(solid) | selvedge_free(model));
}

static void cells(void) {
  const char *deck = "Two cubes\n1 1 -2 -1\n2 2 0.1 -2\n\n1 rpp 0 1 0 1 0 1\n2 rpp 1 2 0 1 0 1\n";
  SelvedgeHandle shape, ball, model, densities;
  OK(selvedge_quadric((const double[]){1, 1, 1, 0, 0, 0, 0, 0, 0, -4}, &ball));
  VOLUME(32 * PI / 3, selvedge_translate(ball, V(1, 0, 0), &shape));
  VOLUME(20 * PI * PI, selvedge_elliptic_torus(V(0, 0, 0), V(0, 0, 1), 5, (const double[]){1, 2}, &shape));

  SelvedgeTotals totals;
  OK(selvedge_model_parse("cubes.i", deck, strlen(deck), &model));
  REFUSED(INVALID_ARGUMENT, selvedge_model_mass(model, 0, "colour", 0, 0, &totals));
  OK(selvedge_model_mass(model, 0, "region", 0, 0, &totals));
  CHECK(totals.count == 3 && strcmp(totals.items[0].name, "1") == 0 && !totals.items[2].name);
  CHECK(fabs(totals.items[0].mass - 0.002) < 1e-15 && isnan(totals.items[2].mass));
  OK(selvedge_free(totals.handle) | selvedge_densities_new(NULL, &densities));
  OK(selvedge_densities_set(densities, "2", 6));
  OK(selvedge_model_mass(model, 0, "material", densities, 0, &totals));
  CHECK(totals.items[2].instances == 2 && fabs(totals.items[2].centroid[0] - 12.5) < 1e-12);
  OK(selvedge_free(totals.handle) | selvedge_free(densities) | selvedge_free(model) | selvedge_free(ball));
}

static void assemblies(void) {
  SelvedgeHandle shapes[2], model, solid, options;
  OK(selvedge_cuboid(V(0, 0, 0), V(2, 2, 2), &shapes[0]) | selvedge_cuboid(V(1, 0, 0), V(4, 1, 1), &shapes[1]));
  OK(selvedge_model_of_shapes((const char *[]){"wall", "beam"}, shapes, 2, &model));
  SelvedgeFlaws flaws;
  OK(selvedge_model_overlaps(model, 0, 0, &(SelvedgeOutput){"a.stl", NULL}, 1, SELVEDGE_GAPS | SELVEDGE_IN_MEMORY, 0, &flaws));
  CHECK(flaws.count == 1 && strcmp(flaws.items[0].parts[1], "/beam") == 0 && flaws.items[0].volume == 1);
  CHECK(flaws.unchecked_count == 0 && flaws.file_count == 1 && flaws.files[0].size == 84 + 12 * 50);
  REFUSED(INVALID_ARGUMENT, selvedge_flaw_solid(flaws.handle, 1, 0, &solid));
  OK(selvedge_flaw_solid(flaws.handle, 0, 0, &solid));
  CLOSE(take_volume(solid), 1);

  SelvedgeParts parts;
  SelvedgeConformalModel conformal;
  OK(selvedge_model_select(model, 0, &parts) | selvedge_options_new(&options));
  REFUSED(FAILED, selvedge_conformal(parts.handle, 0, &conformal));
  OK(selvedge_options_set(options, "earlier", 1));
  OK(selvedge_conformal(parts.handle, options, &conformal));
  SelvedgeSharedFaces faces;
  SelvedgeNeighbours neighbours;
  SelvedgeConformalMesh mesh;
  SelvedgeTexts warnings;
  ptrdiff_t inside, outside;
  double volume;
  OK(selvedge_conformal_faces(conformal.handle, &faces) | selvedge_conformal_neighbours(conformal.handle, 1, &neighbours));
  CHECK(faces.count == 12 && neighbours.count == 1 && neighbours.items[0].part == 0 && neighbours.items[0].area == 1);
  OK(selvedge_conformal_part_at(conformal.handle, V(3, 0.5, 0.5), &inside));
  OK(selvedge_conformal_part_at(conformal.handle, V(3, 2, 2), &outside) | selvedge_conformal_volume(conformal.handle, 1, &volume));
  CHECK(inside == 1 && outside == SELVEDGE_NO_PART && volume == 2);
  OK(selvedge_conformal_mesh(conformal.handle, 0, &mesh));
  CHECK(mesh.point_count == 15 && mesh.face_count == 12 && mesh.bodies.count == 2);
  OK(selvedge_conformal_write(conformal.handle, "beam.msh", 0, &warnings));
  CHECK(warnings.count == 0 && remove("beam.msh") == 0);
  OK(selvedge_free(warnings.handle) | selvedge_free(mesh.handle) | selvedge_free(neighbours.handle));
  OK(selvedge_free(faces.handle) | selvedge_free(conformal.handle) | selvedge_free(options) | selvedge_free(parts.handle));
  OK(selvedge_free(flaws.handle) | selvedge_free(model) | selvedge_free(shapes[0]) | selvedge_free(shapes[1]));
}

static bool is_at(const double *point, double x, double y, double z) {
  return fabs(point[0] - x) + fabs(point[1] - y) + fabs(point[2] - z) < 1e-9;
}

static size_t face_near(SelvedgeHandle solid, const double *point) {
  SelvedgeNearest nearest;
  OK(selvedge_nearest(solid, point, &nearest));
  return nearest.face;
}

// A rod of radius 2 about the z axis, from z = 0 to 3.
static SelvedgeHandle rod(void) {
  SelvedgeHandle shape;
  OK(selvedge_cylinder(V(0, 0, 0), V(0, 0, 3), 2, &shape));
  return take_solid(shape);
}

static void bounds_and_rays(void) {
  SelvedgeHandle solid = rod(), shape, pieces[2];
  SelvedgeBounds bounds;
  SelvedgeNearest nearest;
  SelvedgeHits hits, touches;
  OK(selvedge_bounds(solid, &bounds) | selvedge_nearest(solid, V(3, 4, 7), &nearest));
  CHECK(is_at(bounds.low, -2, -2, 0) && is_at(bounds.high, 2, 2, 3));
  CHECK(hypot(nearest.at[0] - 1.2, nearest.at[1] - 1.6) < 1e-6 && fabs(nearest.at[2] - 3) < 1e-9);
  CLOSE(nearest.distance, 5);
  OK(selvedge_hits(solid, V(-5, 0, -2), V(4, 0, 3), &hits) | selvedge_hits(solid, V(-5, 2, 1), V(1, 0, 0), &touches));
  CHECK(hits.count == 2 && hits.items[0].enters && !hits.items[1].enters && touches.count == 0);
  CHECK(is_at(hits.items[0].at, -2, 0, 0.25) && hits.items[1].face == face_near(solid, V(0, 0, 4)));
  CLOSE(hits.items[1].distance, 25.0 / 3);
  OK(selvedge_free(hits.handle) | selvedge_free(touches.handle));
  REFUSED(INVALID_ARGUMENT, selvedge_hits(solid, V(0, 0, 0), V(0, 0, 0), &hits));
  REFUSED(INVALID_ARGUMENT, selvedge_nearest(solid, V(0, NAN, 0), &nearest));

  OK(selvedge_half_space(V(0, 0, 1), 1, &shape));
  OK(selvedge_split(solid, shape, 0, pieces));
  CLOSE(take_volume(pieces[0]), 4 * PI);
  CLOSE(take_volume(pieces[1]), 8 * PI);
  OK(selvedge_free(shape) | selvedge_free(solid));

  OK(selvedge_empty(&shape));
  solid = take_solid(shape);
  OK(selvedge_bounds(solid, &bounds) | selvedge_nearest(solid, V(0, 0, 0), &nearest));
  CHECK(bounds.low[0] > bounds.high[0] && isinf(nearest.distance) && nearest.face == SIZE_MAX);
  OK(selvedge_free(solid));
}

static void faces_and_edges(void) {
  SelvedgeHandle upright = rod(), solid, shape;
  // The rod now runs along x from (1, 0, 0).
  OK(selvedge_transform_solid(upright, (const double[]){0, 0, 1, 1, 1, 0, 0, 0, 0, 1, 0, 0}, 0, &solid));
  size_t wall = face_near(solid, V(2, 3, 0));
  double area, length, normal[3];
  SelvedgeFaceSurface face;
  SelvedgeEdgeCurve edge;
  OK(selvedge_face_area(solid, wall, &area) | selvedge_face_normal(solid, wall, V(2, 3, 4), normal));
  OK(selvedge_face_surface(solid, wall, &face) | selvedge_edge_length(solid, 0, &length));
  OK(selvedge_edge_curve(solid, 0, &edge));
  CLOSE(area, 12 * PI);
  CLOSE(length, 4 * PI);
  CHECK(is_at(normal, 0, 0.6, 0.8) && face.found && face.surface.kind == SELVEDGE_SURFACE_KIND_CYLINDER);
  CLOSE(face.surface.numbers[0], 2);
  CLOSE(fabs(face.surface.frame.z[0]), 1);
  CHECK(edge.found && edge.curve.kind == SELVEDGE_CURVE_KIND_CIRCLE);
  CHECK(is_at(edge.curve.frame.origin, 1, 0, 0) || is_at(edge.curve.frame.origin, 4, 0, 0));
  CLOSE(edge.curve.numbers[0] * (edge.range[1] - edge.range[0]), 4 * PI);
  REFUSED(INVALID_ARGUMENT, selvedge_face_area(solid, 3, &area));
  REFUSED(INVALID_ARGUMENT, selvedge_edge_curve(solid, 2, &edge));
  OK(selvedge_free(solid) | selvedge_free(upright));

  OK(selvedge_ellipsoid(V(0, 0, 0), V(1, 2, 3), &shape));
  OK(selvedge_face_surface(solid = take_solid(shape), 0, &face));
  CHECK(!face.found);
  OK(selvedge_free(solid));
}

static void sections(void) {
  SelvedgeHandle solid = rod();
  SelvedgeSection oval, oblong, none;
  OK(selvedge_section(solid, V(0, 1, 2), 3, 0, &oval) | selvedge_section(solid, V(1, 0, 0), 0, 0, &oblong));
  OK(selvedge_section(solid, V(0, 0, 1), 9, 0, &none));
  CLOSE(oval.area, 2 * sqrt(5) * PI);
  CHECK(oval.loop_count == 1 && oval.loops->stroke_count == 1 && none.loop_count == 0 && none.area == 0);
  const SelvedgeStroke *arc = oval.loops->strokes;
  CHECK(arc->kind == SELVEDGE_STROKE_KIND_ARC && is_at(oval.frame.origin, 0, 0.6, 1.2));
  CLOSE(arc->radii[0], sqrt(5));
  CLOSE(arc->angles[1] - arc->angles[0], 2 * PI);
  CHECK(oblong.loop_count == 1 && oblong.loops->stroke_count == 4);
  double enclosed = 0;
  for (const SelvedgeStroke *line = oblong.loops->strokes; line < oblong.loops->strokes + 4; line++) {
    CHECK(line->kind == SELVEDGE_STROKE_KIND_LINE && line->point_count == 2);
    enclosed += (line->points[0] * line->points[3] - line->points[1] * line->points[2]) / 2;
  }
  CLOSE(enclosed, 12);

  SelvedgeBytes svg, dxf;
  OK(selvedge_section_write_memory(oval.handle, "svg", &svg) | selvedge_section_write_memory(oblong.handle, "dxf", &dxf));
  CHECK(!memcmp(svg.data, "<svg", 4) && strstr((const char *)dxf.data, "LINE") && strlen((const char *)dxf.data) == dxf.size);
  OK(selvedge_section_write_file(oval.handle, "oval.svg"));
  FILE *file = fopen("oval.svg", "rb");
  CHECK(file && fseek(file, 0, SEEK_END) == 0 && ftell(file) == (long)svg.size && fclose(file) == 0);
  CHECK(remove("oval.svg") == 0);
  REFUSED(INVALID_ARGUMENT, selvedge_section_write_file(oval.handle, "oval.pdf"));
  REFUSED(INVALID_ARGUMENT, selvedge_section_write_memory(oval.handle, "pdf", &svg));
  REFUSED(INVALID_ARGUMENT, selvedge_section(solid, V(0, 0, 0), 1, 0, &none));
  OK(selvedge_free(svg.handle) | selvedge_free(dxf.handle) | selvedge_free(solid));
  OK(selvedge_free(oval.handle) | selvedge_free(oblong.handle) | selvedge_free(none.handle));
}

static void boundaries_and_history(void) {
  SelvedgeHandle host = rod(), operand, half, shape;
  SelvedgeRounded rounded;
  OK(selvedge_rounded(host, 0, &rounded) | selvedge_half_space(V(0, 0, 1), 1, &half));
  OK(selvedge_from_rounded(&rounded, &operand));
  OK(selvedge_intersection(operand, half, &shape));
  SelvedgeHandle solid = take_solid(shape);
  SelvedgeHistory history;
  OK(selvedge_history(solid, &history));
  CHECK(history.descent_count == 3 && history.face_count == 3);
  size_t top = face_near(host, V(0, 0, 4)), wall = face_near(solid, V(3, 0, 0.5));
  for (const SelvedgeDescent *own = history.descents; own < history.descents + 3; own++) {
    CHECK(own->primitive == 0 && own->faces.count == (own->tag != top));
  }
  CHECK(history.sources[wall].count == 1 && history.sources[face_near(solid, V(0, 0, 2))].count == 0);
  const SelvedgeDescent *descent = &history.descents[history.sources[wall].items[0]];
  CHECK(descent->tag == face_near(host, V(3, 0, 1)) && descent->faces.items[0] == wall);
  CLOSE(take_volume(solid), 4 * PI);
  OK(selvedge_free(history.handle) | selvedge_free(operand) | selvedge_free(half) | selvedge_free(rounded.handle));

  SelvedgeBytes step;
  SelvedgeHandle model;
  OK(selvedge_write_memory(&(SelvedgeItem){host, "rod", NULL}, 1, "step", 0, &step));
  OK(selvedge_model_parse("rod.step", (const char *)step.data, step.size, &model));
  VOLUME(12 * PI, selvedge_model_whole(model, &shape));
  OK(selvedge_free(model) | selvedge_free(step.handle) | selvedge_free(host));
}

static void boundary_made_by_hand(void) {
  SelvedgeHandle shape;
  SelvedgeRoundedFace face = {.surface = {.kind = SELVEDGE_SURFACE_KIND_SPHERE, .numbers = {3}}, .same_sense = true};
  face.surface.frame = (SelvedgeFrame){{1, 2, 3}, {1, 0, 0}, {0, 0, 1}};
  size_t index = 0;
  SelvedgeRoundedBody body = {&(SelvedgeIndices){&index, 1}, 1};
  SelvedgeRounded ball = {.bodies = &body, .body_count = 1, .faces = &face, .face_count = 1};
  VOLUME(36 * PI, selvedge_from_rounded(&ball, &shape));
  index = 1;
  REFUSED(INVALID_ARGUMENT, selvedge_from_rounded(&ball, &shape));
  CHECK(strstr(selvedge_message(), "no face 1"));
  index = 0;
  face.surface.kind = (SelvedgeSurfaceKind)7;
  REFUSED(INVALID_ARGUMENT, selvedge_from_rounded(&ball, &shape));
  CHECK(strstr(selvedge_message(), "face 0: there is no kind 7"));
  face.surface.kind = SELVEDGE_SURFACE_KIND_SPLINE;
  REFUSED(INVALID_ARGUMENT, selvedge_from_rounded(&ball, &shape));
  CHECK(strstr(selvedge_message(), "knots"));
  body.shell_count = 0;
  REFUSED(INVALID_ARGUMENT, selvedge_from_rounded(&ball, &shape));
  CHECK(strstr(selvedge_message(), "no shell"));
  REFUSED(INVALID_ARGUMENT, selvedge_from_rounded(NULL, &shape));
}

static void cancel_at_faces(const char *stage, size_t done, size_t total, void *options) {
  if (strcmp(stage, "faces") == 0 && done < total) OK(selvedge_options_cancel(*(SelvedgeHandle *)options));
}

static void options(void) {
  SelvedgeHandle options, solid, shape = plate();
  OK(selvedge_options_new(&options));
  REFUSED(INVALID_ARGUMENT, selvedge_options_set(options, "tolerance", -1));
  REFUSED(INVALID_ARGUMENT, selvedge_options_set(options, "colour", 1));
  REFUSED(INVALID_ARGUMENT, selvedge_options_set(options, "memory", -1));
  OK(selvedge_options_set(options, "memory", 4e9));
  OK(selvedge_options_set(options, "timeout", 0));
  REFUSED(TIMEOUT, selvedge_evaluate(shape, options, &solid));
  OK(selvedge_options_set(options, "timeout", INFINITY));
  OK(selvedge_options_on_progress(options, cancel_at_faces, &options));
  REFUSED(CANCELLED, selvedge_evaluate(shape, options, &solid));
  OK(selvedge_free(options) | selvedge_free(shape));
}

static void *evaluate_shared(void *shared) {
  SelvedgeHandle shape;
  VOLUME(16 - PI, selvedge_translate(*(SelvedgeHandle *)shared, V(1, 0, 0), &shape));
  CHECK(*selvedge_message() == 0);
  return NULL;
}

static void threads(void) {
  SelvedgeHandle shared = take_solid(plate());
  pthread_t others[3];
  for (int index = 0; index < 3; index++) CHECK(pthread_create(&others[index], NULL, evaluate_shared, &shared) == 0);
  OK(selvedge_set_threads(3));
  for (int index = 0; index < 3; index++) CHECK(pthread_join(others[index], NULL) == 0);
  OK(selvedge_free(shared));
}

int main(int count, char **arguments) {
  CHECK(count == 2);
  primitives();
  maps_and_booleans();
  topology_and_geometry();
  degeneracies();
  meshes_and_files();
  models(arguments[1]);
  batches();
  constructions();
  designs();
  cells();
  assemblies();
  bounds_and_rays();
  faces_and_edges();
  sections();
  boundaries_and_history();
  boundary_made_by_hand();
  moved_solids_and_bodies();
  bad_arguments();
  options();
  threads();
  CHECK(selvedge_handle_count() == 0);
  OK(selvedge_set_threads(0));
  printf("selvedge %s: all checks hold\n", selvedge_version());
  return 0;
}
