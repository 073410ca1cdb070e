// selvedge: exact Booleans on curved solids. Lengths are in millimetres, and text is UTF-8.
//
// Status.  A function returns SELVEDGE_STATUS_OK or says why not, and then selvedge_message() has the cause. Its
//          results are written only on success. No panic or exception leaves a function.
// Handles. Each object is a number, to be given once to selvedge_free(). 0 is never a handle. A handle that is 0,
//          freed or of another kind is refused, but `options` may be 0 for the defaults. Objects do not depend on each
//          other, so they may be freed in any order.
// Results. A struct that starts with `handle` owns all that it points to, until that handle is freed.
// Arrays.  A pointer must be null or point to as many items as the function says. Null is refused, unless it is
//          allowed there or the count is 0. An input is not used after the call.
// Numbers. A double stands for the shortest decimal that rounds to it, so 0.1 is one tenth. For any other fraction,
//          see selvedge_transform_exact().
// Threads. Any thread may call any function on any handle, and several may at once. A handle may even be freed while
//          a call uses it. The work runs on the library's own threads, which a forked child does not have.
//
// This file is generated from capi/src: SELVEDGE_WRITE_HEADER=1 cargo test -p selvedge-capi

#ifndef SELVEDGE_H
#define SELVEDGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// A flag of selvedge_model_overlaps(): also find the enclosed space that is in no part, or all such space in the box.
#define SELVEDGE_GAPS 4

// A flag of selvedge_run() and selvedge_model_overlaps(): the files are handed over, and never reach the disk.
#define SELVEDGE_IN_MEMORY 1

// A flag of selvedge_run(): each report comes with its solid.
#define SELVEDGE_KEEP_SOLIDS 2

// Stands for no part, and for no body.
#define SELVEDGE_NO_PART -1

// How a call ended. Later versions may add to these.
typedef enum SelvedgeStatus {
  // The results are written.
  SELVEDGE_STATUS_OK = 0,
  // A pointer is null, or a value is out of its range.
  SELVEDGE_STATUS_INVALID_ARGUMENT = 1,
  // A handle is 0, freed, or of another kind.
  SELVEDGE_STATUS_INVALID_HANDLE = 2,
  // A model, or an object in it, cannot be read.
  SELVEDGE_STATUS_UNREADABLE = 3,
  // The solid reaches to infinity.
  SELVEDGE_STATUS_UNBOUNDED = 4,
  // The shape holds a primitive that cannot be evaluated.
  SELVEDGE_STATUS_UNSUPPORTED = 5,
  // The time limit passed.
  SELVEDGE_STATUS_TIMEOUT = 6,
  // The options were cancelled.
  SELVEDGE_STATUS_CANCELLED = 7,
  // No result passed the checks.
  SELVEDGE_STATUS_FAILED = 8,
  // A file was not written. One that was there before is unharmed.
  SELVEDGE_STATUS_UNWRITABLE = 9,
  // The limit on memory was passed.
  SELVEDGE_STATUS_OUT_OF_MEMORY = 10,
} SelvedgeStatus;

// A surface's point at the parameters u and v. A round one is a radius and a height, turned through the angle u
// about its frame's z. a and b are its `numbers`.
typedef enum SelvedgeSurfaceKind {
  // (u, v, 0) in the frame.
  SELVEDGE_SURFACE_KIND_PLANE = 0,
  // (a, v).
  SELVEDGE_SURFACE_KIND_CYLINDER = 1,
  // (a + v tan b, v).
  SELVEDGE_SURFACE_KIND_CONE = 2,
  // (a cos v, a sin v).
  SELVEDGE_SURFACE_KIND_SPHERE = 3,
  // (a + b cos v, b sin v), where that radius is not negative.
  SELVEDGE_SURFACE_KIND_TORUS = 4,
  // A rational B-spline, with no frame. It is exact but for the rounding of its numbers.
  SELVEDGE_SURFACE_KIND_SPLINE = 5,
} SelvedgeSurfaceKind;

// A curve's point at the parameter t, in its frame. a and b are its `numbers`.
typedef enum SelvedgeCurveKind {
  // (0, 0, t). The frame's x is not set.
  SELVEDGE_CURVE_KIND_LINE = 0,
  // (a cos t, a sin t, 0).
  SELVEDGE_CURVE_KIND_CIRCLE = 1,
  // (a cos t, b sin t, 0), where a > b.
  SELVEDGE_CURVE_KIND_ELLIPSE = 2,
  // (a cosh t, b sinh t, 0).
  SELVEDGE_CURVE_KIND_HYPERBOLA = 3,
  // (a t^2, 2 a t, 0).
  SELVEDGE_CURVE_KIND_PARABOLA = 4,
  // A polynomial B-spline, with no frame. It approximates any other curve.
  SELVEDGE_CURVE_KIND_SPLINE = 5,
} SelvedgeCurveKind;

// What a piece of an outline is.
typedef enum SelvedgeStrokeKind {
  // From one point to another.
  SELVEDGE_STROKE_KIND_LINE = 0,
  // A piece of a circle or an ellipse.
  SELVEDGE_STROKE_KIND_ARC = 1,
  // Points on any other curve.
  SELVEDGE_STROKE_KIND_POLYLINE = 2,
} SelvedgeStrokeKind;

// Where a point is, relative to a solid.
typedef enum SelvedgeLocation {
  SELVEDGE_LOCATION_INSIDE = -1,
  SELVEDGE_LOCATION_BOUNDARY = 0,
  SELVEDGE_LOCATION_OUTSIDE = 1,
} SelvedgeLocation;

// Names an object.
typedef uint64_t SelvedgeHandle;

// A file for all the parts, or one for each if the path holds "{name}".
typedef struct SelvedgeOutput {
  const char *path;
  // As for selvedge_write_file(), or null for the one that the extension names.
  const char *format;
} SelvedgeOutput;

// All that two parts share, or one connected space that is in no part. If it is placed many times, this is its largest copy.
typedef struct SelvedgeFlaw {
  // "overlap", "protrusion" or "gap".
  const char *kind;
  // Paths: of the two parts, of the daughter and its mother, or of the parts about a gap.
  const char *const *parts;
  size_t part_count;
  // It is infinite if the flaw is unbounded.
  double volume;
  // An estimate of how thick it is at its point.
  double depth;
  // A point that is proved to be inside, unless there is a warning about that.
  double at[3];
  // How many times it is placed.
  uint64_t count;
  // The volume of all its copies.
  double total_volume;
  const char *const *warnings;
  size_t warning_count;
} SelvedgeFlaw;

// Something that could not be checked: a part, a pair of parts, or with no part the search for gaps.
typedef struct SelvedgeUnchecked {
  const char *const *parts;
  size_t part_count;
  enum SelvedgeStatus status;
  const char *message;
} SelvedgeUnchecked;

// A file that was written.
typedef struct SelvedgeFile {
  const char *path;
  // Its contents if it was written to memory, and otherwise null.
  const uint8_t *data;
  size_t size;
} SelvedgeFile;

// The flaws of a model, the largest first. It is known to have no other only if nothing is unchecked.
typedef struct SelvedgeFlaws {
  SelvedgeHandle handle;
  const struct SelvedgeFlaw *items;
  size_t count;
  const struct SelvedgeUnchecked *unchecked;
  size_t unchecked_count;
  const char *const *warnings;
  size_t warning_count;
  const struct SelvedgeFile *files;
  size_t file_count;
} SelvedgeFlaws;

// The measures of a solid of unit density. All are 0 for an empty one.
typedef struct SelvedgeMeasures {
  double volume;
  double area;
  double centroid[3];
  // About the centroid.
  double inertia[3][3];
  // The furthest that snapping moved a surface.
  double snapped;
} SelvedgeMeasures;

// What became of one part. It lasts until the function that is given it returns. Later versions may add fields at its end.
typedef struct SelvedgeReport {
  // Its place in the list of parts.
  size_t index;
  // Why it has no solid, or is missing from a file.
  enum SelvedgeStatus status;
  // The cause of that, or null.
  const char *message;
  // In its place. All are 0 unless it has a solid.
  struct SelvedgeMeasures measures;
  double volume_error;
  size_t body_count;
  size_t shell_count;
  size_t face_count;
  size_t edge_count;
  size_t vertex_count;
  // With SELVEDGE_KEEP_SOLIDS, its solid if it has one, which the caller has to free. Otherwise 0.
  SelvedgeHandle solid;
  const char *const *warnings;
  size_t warning_count;
  // The files that hold it. Only those that hold it alone have contents.
  const struct SelvedgeFile *files;
  size_t file_count;
  // The nodes of an OpenSCAD design that kept their polygons for want of a curved form.
  const char *const *faceted;
  size_t faceted_count;
} SelvedgeReport;

// Hears of each part in turn, on the thread that called selvedge_run(). It may call any function.
typedef void (*SelvedgeListener)(const struct SelvedgeReport *report, void *user);

// The files for all the parts. One that would hold no part is not written.
typedef struct SelvedgeFiles {
  SelvedgeHandle handle;
  const struct SelvedgeFile *items;
  size_t count;
} SelvedgeFiles;

// Places in some array.
typedef struct SelvedgeIndices {
  const size_t *items;
  size_t count;
} SelvedgeIndices;

// A connected piece of material.
typedef struct SelvedgeRoundedBody {
  // The faces of its outer shell, and then those of each cavity.
  const struct SelvedgeIndices *shells;
  size_t shell_count;
} SelvedgeRoundedBody;

// An origin and right-handed orthonormal axes.
typedef struct SelvedgeFrame {
  double origin[3];
  double x[3];
  double z[3];
} SelvedgeFrame;

// One direction of a clamped B-spline. It has `knot_count - degree - 1` control points.
typedef struct SelvedgeBasis {
  size_t degree;
  // Each is repeated by its multiplicity.
  const double *knots;
  size_t knot_count;
} SelvedgeBasis;

// A surface.
typedef struct SelvedgeSurface {
  enum SelvedgeSurfaceKind kind;
  struct SelvedgeFrame frame;
  double numbers[2];
  // Of a spline, in u and in v.
  struct SelvedgeBasis bases[2];
  // Of a spline: x, y, z and a weight for each control point. The index along v runs faster.
  const double *points;
} SelvedgeSurface;

// One face's use of an edge. A seam is used twice by one face.
typedef struct SelvedgeRoundedCoedge {
  size_t edge;
  // Whether it runs in the edge's direction.
  bool forward;
  // Of the spline that takes the curve's parameter to the surface's.
  struct SelvedgeBasis trace_basis;
  // That spline's control points, as two doubles each. It is null on a plane.
  const double *trace_points;
} SelvedgeRoundedCoedge;

// Coedges in order, with the face on their left when seen from outside. Where the loop passes through a pole of the
// surface, their traces leave a gap along that pole.
typedef struct SelvedgeRoundedLoop {
  const struct SelvedgeRoundedCoedge *coedges;
  size_t coedge_count;
} SelvedgeRoundedLoop;

// A region of a surface's parameters.
typedef struct SelvedgeRoundedFace {
  struct SelvedgeSurface surface;
  // Whether the cross product of the surface's derivatives points out of the material.
  bool same_sense;
  // The outer loop, and then the holes.
  const struct SelvedgeRoundedLoop *loops;
  size_t loop_count;
  // The face of the exact topology that this is, or is a piece of. In a host's solid, any tag.
  size_t source;
} SelvedgeRoundedFace;

// A curve in space.
typedef struct SelvedgeCurve {
  enum SelvedgeCurveKind kind;
  struct SelvedgeFrame frame;
  double numbers[2];
  // Of a spline.
  struct SelvedgeBasis basis;
  // Of a spline: three doubles for each control point.
  const double *points;
} SelvedgeCurve;

// A piece of a curve, with two uses.
typedef struct SelvedgeRoundedEdge {
  struct SelvedgeCurve curve;
  // The curve's parameters at the ends, rising.
  double range[2];
  // The vertices at the ends, which may be the same.
  size_t vertices[2];
} SelvedgeRoundedEdge;

// A manifold boundary in doubles, with seams, and with nothing smaller than its uncertainty. One that a host gives
// to selvedge_from_rounded() need not keep those rules.
typedef struct SelvedgeRounded {
  SelvedgeHandle handle;
  const struct SelvedgeRoundedBody *bodies;
  size_t body_count;
  const struct SelvedgeRoundedFace *faces;
  size_t face_count;
  const struct SelvedgeRoundedEdge *edges;
  size_t edge_count;
  // Three doubles for each vertex.
  const double *vertices;
  size_t vertex_count;
  // No gap that was found between a vertex, a curve and a surface, or from those to the exact ones, is wider.
  double uncertainty;
  // What was collapsed or split, for people to read. It is empty if nothing was.
  const char *changes;
} SelvedgeRounded;

// What has become of one face of an operand from selvedge_from_rounded() or from a STEP file.
typedef struct SelvedgeDescent {
  // The primitive that is its body.
  size_t primitive;
  // The `source` that the host gave it, or the number of its instance in the file.
  uint64_t tag;
  // The faces of the exact topology that have some of it, in order. There is none if it is gone.
  struct SelvedgeIndices faces;
} SelvedgeDescent;

// Which faces of a solid came from which faces of its operands.
typedef struct SelvedgeHistory {
  SelvedgeHandle handle;
  // One for each face of the operands that were boundaries, in their order.
  const struct SelvedgeDescent *descents;
  size_t descent_count;
  // For each face of the exact topology, the places in `descents` of the faces that it came from.
  const struct SelvedgeIndices *sources;
  size_t face_count;
} SelvedgeHistory;

// A part that a conformal model lacks.
typedef struct SelvedgeMissing {
  size_t part;
  enum SelvedgeStatus status;
  const char *message;
} SelvedgeMissing;

// Parts in which a face between two exists once. They are named by their places in their list.
typedef struct SelvedgeConformalModel {
  SelvedgeHandle handle;
  const struct SelvedgeMissing *missing;
  size_t missing_count;
} SelvedgeConformalModel;

// One face of a conformal model.
typedef struct SelvedgeSharedFace {
  // The part behind it. Of two, this is the earlier.
  size_t inner;
  // The part before it, or SELVEDGE_NO_PART.
  ptrdiff_t outer;
  // The name of what it lies on, as in the exact JSON.
  const char *kind;
  double area;
} SelvedgeSharedFace;

typedef struct SelvedgeSharedFaces {
  SelvedgeHandle handle;
  const struct SelvedgeSharedFace *items;
  size_t count;
} SelvedgeSharedFaces;

// A part that has faces in common with another, and the area of those.
typedef struct SelvedgeNeighbour {
  size_t part;
  double area;
} SelvedgeNeighbour;

typedef struct SelvedgeNeighbours {
  SelvedgeHandle handle;
  const struct SelvedgeNeighbour *items;
  size_t count;
} SelvedgeNeighbours;

// The triangles of one face.
typedef struct SelvedgeMeshFace {
  // Counter-clockwise when seen from before them.
  const uint32_t (*triangles)[3];
  size_t triangle_count;
  // The body behind them.
  size_t inner;
  // The body before them, or SELVEDGE_NO_PART.
  ptrdiff_t outer;
} SelvedgeMeshFace;

// Triangles that close about each body, and of which no two cross.
typedef struct SelvedgeConformalMesh {
  SelvedgeHandle handle;
  const double (*points)[3];
  size_t point_count;
  const struct SelvedgeMeshFace *faces;
  size_t face_count;
  // The part that each connected body is of.
  struct SelvedgeIndices bodies;
  const char *const *warnings;
  size_t warning_count;
} SelvedgeConformalMesh;

// A list of texts.
typedef struct SelvedgeTexts {
  SelvedgeHandle handle;
  const char *const *items;
  size_t count;
} SelvedgeTexts;

// One place at which real faces of two or more primitives meet in a way that no small move would keep.
typedef struct SelvedgeDegeneracy {
  // "coincident-surfaces", "tangent-along-curve", "tangent-at-point", "curve-on-surface",
  // "curve-tangent-to-surface", "concurrent-surfaces" or "singular-point".
  const char *kind;
  // A point of the contact, rounded.
  double at[3];
  // Their places among the shape's primitives, from left to right.
  struct SelvedgeIndices primitives;
  // The name of each of those.
  const char *const *names;
  // Whether they meet in this way without snapping too.
  bool exact;
} SelvedgeDegeneracy;

// A list of degeneracies.
typedef struct SelvedgeDegeneracies {
  SelvedgeHandle handle;
  const struct SelvedgeDegeneracy *items;
  size_t count;
} SelvedgeDegeneracies;

// A solid to be written. An empty one is left out.
typedef struct SelvedgeItem {
  SelvedgeHandle solid;
  // Its name, or null.
  const char *name;
  // Its red, green and blue, or null.
  const uint8_t *color;
} SelvedgeItem;

// What became of one solid when it was rounded for STEP.
typedef struct SelvedgeRounding {
  // The name of its item.
  const char *name;
  // What was collapsed or split, for people to read. It is empty if nothing was.
  const char *changes;
  // The uncertainty that the file states for it.
  double uncertainty;
} SelvedgeRounding;

// For STEP, one item for each solid that is not empty. No other format is rounded, so those have none.
typedef struct SelvedgeRoundings {
  SelvedgeHandle handle;
  const struct SelvedgeRounding *items;
  size_t count;
} SelvedgeRoundings;

// The contents of a file. A zero byte follows them.
typedef struct SelvedgeBytes {
  SelvedgeHandle handle;
  const uint8_t *data;
  size_t size;
} SelvedgeBytes;

// The sums over some parts, in the top object's coordinates. What is not known is NaN.
typedef struct SelvedgeTotal {
  // What the parts have in common, or null for the sum of all.
  const char *name;
  // The name or number of their material, or null if they have several.
  const char *material;
  // Why the first part that is missing is.
  enum SelvedgeStatus status;
  // The cause of that, or null.
  const char *message;
  // How many instances have a solid.
  uint64_t instances;
  // How many could not be evaluated, and are left out of the sums.
  uint64_t missing;
  // In cubic millimetres.
  double volume;
  // In kilograms, if every part has a density.
  double mass;
  // The centre of the mass, or else of the volume.
  double centroid[3];
  // About the centroid, in kilograms times square millimetres.
  double inertia[3][3];
  const char *const *warnings;
  size_t warning_count;
} SelvedgeTotal;

// The total of each group, and last that of all.
typedef struct SelvedgeTotals {
  SelvedgeHandle handle;
  const struct SelvedgeTotal *items;
  size_t count;
} SelvedgeTotals;

// One solid of a model, not yet evaluated.
typedef struct SelvedgePart {
  // The name of its region.
  const char *name;
  // The names from the top object down to it, each after a slash.
  const char *path;
  // Its red, green and blue, or null.
  const uint8_t *color;
  int64_t region_id;
  int64_t material_id;
} SelvedgePart;

// The parts of a model.
typedef struct SelvedgeParts {
  SelvedgeHandle handle;
  const struct SelvedgePart *items;
  size_t count;
} SelvedgeParts;

// What a SelvedgePart leaves out.
typedef struct SelvedgeCodes {
  SelvedgeHandle handle;
  // Not 0 for a region of air.
  int64_t aircode;
  // The percentage of the region that is solid.
  int64_t los;
  // Its material's name, or null.
  const char *material_name;
  // The rows of the map from its region's coordinates to those of the top object.
  double placement[4][4];
} SelvedgeCodes;

// Hears that `done` of the `total` steps of a stage are over. The library's threads call it, one at a time. It must
// return, and may call no function that takes `options` but selvedge_options_cancel().
typedef void (*SelvedgeProgress)(const char *stage, size_t done, size_t total, void *user);

// The smallest box along the axes about a solid. For an empty one, `low` is INFINITY and `high` is -INFINITY.
typedef struct SelvedgeBounds {
  double low[3];
  double high[3];
} SelvedgeBounds;

// The point of a solid's boundary that is nearest to another. An empty solid's is at the distance INFINITY.
typedef struct SelvedgeNearest {
  double distance;
  // Where other points are nearly as near, it has fewer digits than the distance has.
  double at[3];
  // A face that it is on, or SIZE_MAX if the solid is empty.
  size_t face;
} SelvedgeNearest;

// A place at which a ray goes into a solid's interior, or out of it.
typedef struct SelvedgeHit {
  // How far along the ray it is.
  double distance;
  double at[3];
  // At an edge or a vertex, it is one of the faces there.
  size_t face;
  // Whether the ray goes in.
  bool enters;
} SelvedgeHit;

// The hits of a ray, in order.
typedef struct SelvedgeHits {
  SelvedgeHandle handle;
  const struct SelvedgeHit *items;
  size_t count;
} SelvedgeHits;

// The surface of a face, if it is a plane, a round cylinder or cone, a sphere or a torus to nine digits.
typedef struct SelvedgeFaceSurface {
  // If not, the rest means nothing.
  bool found;
  // A plane's z is its outward normal. A cone's origin is its apex, and it opens along z.
  struct SelvedgeSurface surface;
} SelvedgeFaceSurface;

// The curve of an edge, if it is a line or a conic to nine digits.
typedef struct SelvedgeEdgeCurve {
  // If not, the rest means nothing.
  bool found;
  struct SelvedgeCurve curve;
  // The rising parameters at the edge's start and its end.
  double range[2];
} SelvedgeEdgeCurve;

// A piece of an outline. An arc's point is the centre, plus (radii[0] cos t, radii[1] sin t) turned by the tilt.
typedef struct SelvedgeStroke {
  enum SelvedgeStrokeKind kind;
  // Of a line or a polyline: two doubles for each point.
  const double *points;
  size_t point_count;
  double centre[2];
  // They are equal for a circle.
  double radii[2];
  // In radians, counter-clockwise.
  double tilt;
  // t at the start and at the end. It falls where the arc runs clockwise.
  double angles[2];
} SelvedgeStroke;

// Closed strokes in order, with the material on their left.
typedef struct SelvedgeOutline {
  const struct SelvedgeStroke *strokes;
  size_t stroke_count;
} SelvedgeOutline;

// The figure in which a plane cuts a solid, seen from the side that its normal points to.
typedef struct SelvedgeSection {
  SelvedgeHandle handle;
  // The plane. The figure's coordinates are along its x and its y.
  struct SelvedgeFrame frame;
  const struct SelvedgeOutline *loops;
  size_t loop_count;
  // The area of the material.
  double area;
} SelvedgeSection;

// Closed surfaces of triangles, manifold by index.
typedef struct SelvedgeMesh {
  SelvedgeHandle handle;
  // Three doubles for each point.
  const double *points;
  size_t point_count;
  // Three places in `points` for each triangle, counter-clockwise when seen from outside.
  const uint32_t *triangles;
  // Three places in `normals` for each triangle.
  const uint32_t *triangle_normals;
  size_t triangle_count;
  // Three floats for each outward unit normal of the exact surfaces.
  const float *normals;
  size_t normal_count;
  // Two places in `points` for each line along an edge of the solid.
  const uint32_t *lines;
  size_t line_count;
} SelvedgeMesh;

// One closed walk along a face's boundary.
typedef struct SelvedgeLoop {
  // In order, with the face on their left when seen from outside.
  struct SelvedgeIndices coedges;
  // The singular vertex that a loop without coedges consists of, or else SIZE_MAX.
  size_t apex;
} SelvedgeLoop;

// A connected part of one surface.
typedef struct SelvedgeFace {
  // "plane", "ellipsoid", "cylinder", "cone", "paraboloid", "hyperboloid", "torus", "general-cone" or "extrusion".
  // These are classes under affine maps, so a sphere is an ellipsoid.
  const char *kind;
  // No loop is the outer one, since a face may wrap around its surface.
  const struct SelvedgeLoop *loops;
  size_t loop_count;
  // The primitives that made it.
  struct SelvedgeIndices primitives;
} SelvedgeFace;

// One face's use of an edge.
typedef struct SelvedgeCoedge {
  size_t edge;
  size_t face;
  // The next coedge about the edge, through the material.
  size_t mate;
  // Whether it runs in the edge's direction.
  bool forward;
} SelvedgeCoedge;

// A smooth curve along which the same faces meet.
typedef struct SelvedgeEdge {
  // Its start and end. Both are SIZE_MAX for a closed curve without a vertex.
  size_t vertices[2];
  // Two, or a larger even number where the solid is not a manifold.
  struct SelvedgeIndices coedges;
  bool straight;
} SelvedgeEdge;

// The exact topology. Faces are as large as they can be, and nothing is a seam.
typedef struct SelvedgeTopology {
  SelvedgeHandle handle;
  // For each connected piece of material, its outer shell and then the shells of its cavities.
  const struct SelvedgeIndices *bodies;
  size_t body_count;
  // For each shell, its faces.
  const struct SelvedgeIndices *shells;
  size_t shell_count;
  const struct SelvedgeFace *faces;
  size_t face_count;
  const struct SelvedgeCoedge *coedges;
  size_t coedge_count;
  const struct SelvedgeEdge *edges;
  size_t edge_count;
  // Three rounded coordinates for each vertex.
  const double *vertices;
  size_t vertex_count;
  // The name of each primitive of the shape, from left to right.
  const char *const *primitives;
  size_t primitive_count;
} SelvedgeTopology;

// An integer in decimal, times powers of x, y and z.
typedef struct SelvedgeTerm {
  const char *coefficient;
  size_t powers[3];
} SelvedgeTerm;

// The surface of a face.
typedef struct SelvedgeFaceGeometry {
  SelvedgeHandle handle;
  // The polynomial that vanishes on the face, and is positive just outside it.
  const struct SelvedgeTerm *terms;
  size_t term_count;
  // A point inside the face, and the outward unit normal there.
  double point[3];
  double normal[3];
} SelvedgeFaceGeometry;

// Points in order, as three doubles each.
typedef struct SelvedgePolyline {
  SelvedgeHandle handle;
  const double *points;
  size_t point_count;
} SelvedgePolyline;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Finds where the parts of a selection overlap, leaves out what is below `min_volume`, and writes the rest as solids. The
// flags are SELVEDGE_GAPS and SELVEDGE_IN_MEMORY. A part or a pair that fails is no error here.
enum SelvedgeStatus selvedge_model_overlaps(SelvedgeHandle model,
                                            SelvedgeHandle selection,
                                            double min_volume,
                                            const struct SelvedgeOutput *outputs,
                                            size_t output_count,
                                            uint32_t flags,
                                            SelvedgeHandle options,
                                            struct SelvedgeFlaws *flaws);

// Makes the solid of one flaw in a list, in its place.
enum SelvedgeStatus selvedge_flaw_solid(SelvedgeHandle flaws,
                                        size_t index,
                                        SelvedgeHandle options,
                                        SelvedgeHandle *solid);

// Evaluates the parts of a list from selvedge_model_select() side by side, the copies of one only once, and writes
// them. The options' limits are for each part, and a part that fails costs only itself. `listener` may be null.
enum SelvedgeStatus selvedge_run(SelvedgeHandle parts,
                                 const struct SelvedgeOutput *outputs,
                                 size_t output_count,
                                 uint32_t flags,
                                 SelvedgeHandle options,
                                 SelvedgeListener listener,
                                 void *user,
                                 struct SelvedgeFiles *files);

// The union of the bodies of a host's solid, each of which is one primitive. A face's `source` is any tag that the
// host likes, and its loops may come in any order. Traces, `handle`, `uncertainty` and `changes` are not read.
//
// The surfaces and the topology are trusted, and the curves only have to be near. They are made exact when the shape
// is evaluated. A face on a free-form surface then gives SELVEDGE_STATUS_UNSUPPORTED, with its tag in the message.
enum SelvedgeStatus selvedge_from_rounded(const struct SelvedgeRounded *model, SelvedgeHandle *shape);

// Tells what has become of each face of the operands that were boundaries. Those of an earlier result's operands are
// not among them. Faces are matched in doubles.
enum SelvedgeStatus selvedge_history(SelvedgeHandle solid, struct SelvedgeHistory *result);

// Evaluates the parts of a list from selvedge_model_select() together. It fails if two overlap, unless the option
// "earlier" is set.
enum SelvedgeStatus selvedge_conformal(SelvedgeHandle parts,
                                       SelvedgeHandle options,
                                       struct SelvedgeConformalModel *conformal);

// Lists every face.
enum SelvedgeStatus selvedge_conformal_faces(SelvedgeHandle conformal, struct SelvedgeSharedFaces *faces);

// Lists the parts that share a face with one.
enum SelvedgeStatus selvedge_conformal_neighbours(SelvedgeHandle conformal,
                                                  size_t part,
                                                  struct SelvedgeNeighbours *neighbours);

// Gives the volume of a part, without what earlier ones have taken from it.
enum SelvedgeStatus selvedge_conformal_volume(SelvedgeHandle conformal, size_t part, double *volume);

// Gives the part that holds a point, or SELVEDGE_NO_PART. On a face between two, it is the earlier.
enum SelvedgeStatus selvedge_conformal_part_at(SelvedgeHandle conformal, const double *point, ptrdiff_t *part);

// Makes one mesh for all parts, under the options "chord", "angle", "size" and "resolution".
enum SelvedgeStatus selvedge_conformal_mesh(SelvedgeHandle conformal,
                                            SelvedgeHandle options,
                                            struct SelvedgeConformalMesh *mesh);

// Writes that mesh in Gmsh's format, and gives its warnings.
enum SelvedgeStatus selvedge_conformal_write(SelvedgeHandle conformal,
                                             const char *path,
                                             SelvedgeHandle options,
                                             struct SelvedgeTexts *warnings);

// The convex hull of a shape. One that our surfaces cannot bound is SELVEDGE_UNSUPPORTED.
enum SelvedgeStatus selvedge_hull(SelvedgeHandle shape, SelvedgeHandle options, SelvedgeHandle *result);

// All sums of a point of one shape and a point of another. With a ball about the origin, that rounds the other.
enum SelvedgeStatus selvedge_minkowski(SelvedgeHandle left,
                                       SelvedgeHandle right,
                                       SelvedgeHandle options,
                                       SelvedgeHandle *result);

// A plane figure, drawn as for selvedge_extrusion().
enum SelvedgeStatus selvedge_profile(const char *verbs,
                                     const double *numbers,
                                     size_t number_count,
                                     SelvedgeHandle *profile);

// A Boolean of two profiles: "union", "intersection", "difference" or "symmetric_difference".
enum SelvedgeStatus selvedge_profile_combine(const char *boolean,
                                             SelvedgeHandle left,
                                             SelvedgeHandle right,
                                             SelvedgeHandle *result);

// A profile of lines and arcs with its boundary moved outward, or inward by a negative distance. The `corners` that
// this opens are "round", "sharp" or "chamfer".
enum SelvedgeStatus selvedge_profile_offset(SelvedgeHandle profile,
                                            double distance,
                                            const char *corners,
                                            SelvedgeHandle options,
                                            SelvedgeHandle *result);

// The convex hull of a profile of lines and arcs.
enum SelvedgeStatus selvedge_profile_hull(SelvedgeHandle profile, SelvedgeHandle options, SelvedgeHandle *result);

// The same as selvedge_extrusion(), for a profile's handle.
enum SelvedgeStatus selvedge_profile_extrusion(SelvedgeHandle profile, double height, SelvedgeHandle *shape);

// The same as selvedge_revolution(), for a profile's handle.
enum SelvedgeStatus selvedge_profile_revolution(SelvedgeHandle profile, double degrees, SelvedgeHandle *shape);

// Finds every degenerate contact between a shape's primitives. The operators play no part.
enum SelvedgeStatus selvedge_degeneracies(SelvedgeHandle shape,
                                          SelvedgeHandle options,
                                          struct SelvedgeDegeneracies *result);

// Writes solids to one file. `format` is "step", "stl", "text-stl", "obj", "3mf", "glb", "json", "png" or "msh", or null for
// the one that the path's extension names. An old file is replaced only by a complete one.
enum SelvedgeStatus selvedge_write_file(const struct SelvedgeItem *items,
                                        size_t count,
                                        const char *path,
                                        const char *format,
                                        SelvedgeHandle options);

// The same, and tells what rounding did, unless `roundings` is null.
enum SelvedgeStatus selvedge_write_file_reporting(const struct SelvedgeItem *items,
                                                  size_t count,
                                                  const char *path,
                                                  const char *format,
                                                  SelvedgeHandle options,
                                                  struct SelvedgeRoundings *roundings);

// Writes solids to memory. OBJ has no colours here, since those take a second file.
enum SelvedgeStatus selvedge_write_memory(const struct SelvedgeItem *items,
                                          size_t count,
                                          const char *format,
                                          SelvedgeHandle options,
                                          struct SelvedgeBytes *result);

// The same, and tells what rounding did, unless `roundings` is null.
enum SelvedgeStatus selvedge_write_memory_reporting(const struct SelvedgeItem *items,
                                                    size_t count,
                                                    const char *format,
                                                    SelvedgeHandle options,
                                                    struct SelvedgeBytes *result,
                                                    struct SelvedgeRoundings *roundings);

// Frees an object. Freeing 0 does nothing.
enum SelvedgeStatus selvedge_free(SelvedgeHandle handle);

// How many objects have not been freed.
size_t selvedge_handle_count(void);

// Makes a table of densities: from CSV or a .density file of BRL-CAD, or an empty one if `path` is null.
enum SelvedgeStatus selvedge_densities_new(const char *path, SelvedgeHandle *densities);

// Gives a density in g/cm3 to a material's name or number, to a part's name, or with "*" to all that have none.
enum SelvedgeStatus selvedge_densities_set(SelvedgeHandle densities, const char *material, double density);

// Sums the parts of a selection by "region" or by "material". `densities` take the place of the model's own, and may be 0.
// A part that fails is no error here.
enum SelvedgeStatus selvedge_model_mass(SelvedgeHandle model,
                                        SelvedgeHandle selection,
                                        const char *by,
                                        SelvedgeHandle densities,
                                        SelvedgeHandle options,
                                        struct SelvedgeTotals *totals);

// Reads a BRL-CAD database or MGED script, an OpenSCAD design, a STEP file, a mesh, or a model of OpenMC, MCNP or GDML.
// For a name that ends in .scad, it runs `openscad`.
enum SelvedgeStatus selvedge_model_open(const char *path, SelvedgeHandle *model);

// The same, in the way that a reading says.
enum SelvedgeStatus selvedge_model_open_with(const char *path, SelvedgeHandle reading, SelvedgeHandle *model);

// Reads a model from memory. `name` stands for it in messages.
enum SelvedgeStatus selvedge_model_parse(const char *name, const void *data, size_t size, SelvedgeHandle *model);

// The same, in the way that a reading says.
enum SelvedgeStatus selvedge_model_parse_with(const char *name,
                                              const void *data,
                                              size_t size,
                                              SelvedgeHandle reading,
                                              SelvedgeHandle *model);

// The model whose one part is the "union", "intersection" or "difference" of some models, each taken whole.
enum SelvedgeStatus selvedge_model_combine(const char *boolean,
                                           const SelvedgeHandle *models,
                                           size_t count,
                                           SelvedgeHandle *result);

// The model whose parts are some shapes or solids, with these names.
enum SelvedgeStatus selvedge_model_of_shapes(const char *const *names,
                                             const SelvedgeHandle *shapes,
                                             size_t count,
                                             SelvedgeHandle *model);

// The union of a model's top-level objects, without their air.
enum SelvedgeStatus selvedge_model_whole(SelvedgeHandle model, SelvedgeHandle *shape);

// What could not be read in a file that is partly sound, each with its place and cause.
enum SelvedgeStatus selvedge_model_warnings(SelvedgeHandle model, struct SelvedgeTexts *warnings);

// One object as a whole, without its air.
enum SelvedgeStatus selvedge_model_shape(SelvedgeHandle model, const char *object, SelvedgeHandle *shape);

// Lists the parts under some objects, or with none under the top-level ones. `grouping` says what makes one part:
// "instances" for each path down to a region, "regions" for each region in its own coordinates, or "fused" for each
// object. `air` includes the regions of air.
enum SelvedgeStatus selvedge_model_parts(SelvedgeHandle model,
                                         const char *const *objects,
                                         size_t object_count,
                                         const char *grouping,
                                         bool air,
                                         struct SelvedgeParts *parts);

// The shape of one part of a list, in its place. A corrupt or missing object is an error only here.
enum SelvedgeStatus selvedge_part_shape(SelvedgeHandle parts, size_t index, SelvedgeHandle *shape);

// Lists the parts of a selection, for selvedge_run() too.
enum SelvedgeStatus selvedge_model_select(SelvedgeHandle model, SelvedgeHandle selection, struct SelvedgeParts *parts);

// How many parts a selection has, up to UINT64_MAX. Without paths and exclusions, none is listed for this.
enum SelvedgeStatus selvedge_model_count(SelvedgeHandle model, SelvedgeHandle selection, uint64_t *count);

// For a list from selvedge_model_select(): the faulty members above its parts, and what had no effect in its selection.
enum SelvedgeStatus selvedge_parts_warnings(SelvedgeHandle parts, struct SelvedgeTexts *warnings);

// The further facts of one part of a list.
enum SelvedgeStatus selvedge_part_codes(SelvedgeHandle parts, size_t index, struct SelvedgeCodes *codes);

// Makes options that hold the defaults.
enum SelvedgeStatus selvedge_options_new(SelvedgeHandle *options);

// Sets one option for later calls.
//
//   "tolerance"   The furthest that snapping may move a surface; default 0.0005.
//   "verify"      If not 0, compare the boundary with the tree along many lines.
//   "strict"      If not 0, a model's invalid primitive or missing member is an error.
//   "chord"       The largest distance of a mesh from the surface; default a thousandth of the diagonal.
//   "angle"       The most degrees that the surface turns along a side of a triangle, from 1 to 90.
//   "size"        The longest side of a triangle.
//   "resolution"  What is smaller is collapsed in STEP, selvedge_rounded() and conformal meshes; default 1e-5.
//   "earlier"     If not 0, a conformal model gives each overlap to the earlier part, and does not fail.
//   "timeout"     The seconds that each call may take.
//   "memory"      The bytes by which the whole process's resident memory may grow during each call.
enum SelvedgeStatus selvedge_options_set(SelvedgeHandle options, const char *name, double value);

// Sets one option of pictures, from several numbers.
//
//   "view"    From where to look: an azimuth and an elevation in degrees, or a direction; default 35 and 25.
//   "pixels"  The width and the height, each from 16 to 4,096.
//   "cut"     a, b, c and d: the solids are opened along the plane a x + b y + c z = d.
enum SelvedgeStatus selvedge_options_picture(SelvedgeHandle options,
                                             const char *name,
                                             const double *values,
                                             size_t count);

// Sets the function that hears of the progress of later calls, and its last argument. Null sets none.
enum SelvedgeStatus selvedge_options_on_progress(SelvedgeHandle options, SelvedgeProgress listener, void *user);

// Makes running and later calls with these options end with SELVEDGE_STATUS_CANCELLED.
enum SelvedgeStatus selvedge_options_cancel(SelvedgeHandle options);

// Gives the smallest box along the axes about a solid.
enum SelvedgeStatus selvedge_bounds(SelvedgeHandle solid, struct SelvedgeBounds *result);

// Gives the nearest point of a solid's boundary, from inside or outside.
enum SelvedgeStatus selvedge_nearest(SelvedgeHandle solid, const double *point, struct SelvedgeNearest *result);

// Tells where a ray goes into and out of a solid's interior. Where the ray only touches it, there is no hit.
enum SelvedgeStatus selvedge_hits(SelvedgeHandle solid,
                                  const double *origin,
                                  const double *direction,
                                  struct SelvedgeHits *result);

// Writes two solids to `pieces`: what a solid has inside a tool, and what it has outside. For a plane, the tool is
// a half-space.
enum SelvedgeStatus selvedge_split(SelvedgeHandle solid,
                                   SelvedgeHandle tool,
                                   SelvedgeHandle options,
                                   SelvedgeHandle *pieces);

// Gives the area of a face.
enum SelvedgeStatus selvedge_face_area(SelvedgeHandle solid, size_t face, double *area);

// Writes three doubles to `normal`: the outward unit normal at the point of a face's surface that is nearest to one.
// They are 0 at an apex.
enum SelvedgeStatus selvedge_face_normal(SelvedgeHandle solid, size_t face, const double *point, double *normal);

// Gives the elementary surface of a face. selvedge_face_geometry() describes any face.
enum SelvedgeStatus selvedge_face_surface(SelvedgeHandle solid, size_t face, struct SelvedgeFaceSurface *result);

// Gives the length of an edge.
enum SelvedgeStatus selvedge_edge_length(SelvedgeHandle solid, size_t edge, double *length);

// Gives the line or conic of an edge. selvedge_edge_polyline() follows any edge.
enum SelvedgeStatus selvedge_edge_curve(SelvedgeHandle solid, size_t edge, struct SelvedgeEdgeCurve *result);

// Makes the default way of reading a file. Where a reading is asked for, 0 stands for this one.
enum SelvedgeStatus selvedge_reading_new(SelvedgeHandle *reading);

// Gives a reading one text.
//
//   "facets"  An OpenSCAD curve whose $fn is from 1 to this number is the polygon as drawn; default "16". "all" keeps
//             every polygon.
//   "define"  Adds an assignment for a .scad file, such as "width=20".
//   "unit"    That of a mesh file: "um", "mm", "cm", "m", "in", "ft" or a number of millimetres.
enum SelvedgeStatus selvedge_reading_text(SelvedgeHandle reading, const char *name, const char *value);

// Gives a solid in the form that CAD kernels expect.
enum SelvedgeStatus selvedge_rounded(SelvedgeHandle solid, SelvedgeHandle options, struct SelvedgeRounded *result);

// Sets the number of threads for later calls, up to 1,024; 0, the default, means one for each core. The present
// threads end as soon as they are idle, so call this before the library is unloaded or the process forks.
enum SelvedgeStatus selvedge_set_threads(size_t count);

// The library's version, such as "1.2.3".
const char *selvedge_version(void);

// Gives a solid's section in the plane of the points whose product with `normal` is `offset`. Where the plane holds
// a face, it is that of the material just behind. The option "chord" is for polylines, and is a hundred-thousandth
// of the root of the section's area by default.
enum SelvedgeStatus selvedge_section(SelvedgeHandle solid,
                                     const double *normal,
                                     double offset,
                                     SelvedgeHandle options,
                                     struct SelvedgeSection *result);

// Draws a section at full size, in a file whose name ends in .svg or .dxf. An old file is replaced only by a
// complete one.
enum SelvedgeStatus selvedge_section_write_file(SelvedgeHandle section, const char *path);

// Draws a section in memory. `format` is "svg" or "dxf".
enum SelvedgeStatus selvedge_section_write_memory(SelvedgeHandle section,
                                                  const char *format,
                                                  struct SelvedgeBytes *result);

// Makes a selection of every instance of a region under the top-level objects, but for those of air. Where a selection
// is read, 0 stands for this one.
enum SelvedgeStatus selvedge_selection_new(SelvedgeHandle *selection);

// Gives a selection one text.
//
//   "object"    Adds an object to start from, by its name or by a part's path.
//   "exclude"   Adds a pattern for the names of parts and groups to leave out, or for their paths if it has a slash.
//   "grouping"  "instances", "regions" or "fused", as for selvedge_model_parts().
enum SelvedgeStatus selvedge_selection_text(SelvedgeHandle selection, const char *name, const char *value);

// Gives a selection one number.
//
//   "air"        If not 0, regions of air count.
//   "tolerance"  The one that the parts will be evaluated with, which scales a format's tests of validity.
enum SelvedgeStatus selvedge_selection_set(SelvedgeHandle selection, const char *name, double value);

// Cuts every part to the box from `low` to `high`, each three doubles in the top object's coordinates.
enum SelvedgeStatus selvedge_selection_box(SelvedgeHandle selection, const double *low, const double *high);

// The set without points.
enum SelvedgeStatus selvedge_empty(SelvedgeHandle *shape);

// The box between two opposite corners. Here and below, a point or a direction is three doubles.
enum SelvedgeStatus selvedge_cuboid(const double *corner, const double *opposite, SelvedgeHandle *shape);

// A ball.
enum SelvedgeStatus selvedge_sphere(const double *centre, double radius, SelvedgeHandle *shape);

// An ellipsoid with three radii along the axes.
enum SelvedgeStatus selvedge_ellipsoid(const double *centre, const double *radii, SelvedgeHandle *shape);

// A right circular cylinder from `base` to `base + height`.
enum SelvedgeStatus selvedge_cylinder(const double *base, const double *height, double radius, SelvedgeHandle *shape);

// A right circular cone, with its radii at `base` and at `base + height`. One may be zero.
enum SelvedgeStatus selvedge_cone(const double *base,
                                  const double *height,
                                  double bottom,
                                  double top,
                                  SelvedgeHandle *shape);

// The ruled solid between an ellipse about the origin at z = 0 and one at z = `height`. Each is given by its two
// radii along x and y, and those of the top may be zero.
enum SelvedgeStatus selvedge_general_cone(const double *bottom,
                                          const double *top,
                                          double height,
                                          SelvedgeHandle *shape);

// The paraboloid over a circle about the origin at z = 0, with its vertex at z = `height`.
enum SelvedgeStatus selvedge_paraboloid(double radius, double height, SelvedgeHandle *shape);

// The convex hull of the balls about `base` and `base + height`. One radius may be zero.
enum SelvedgeStatus selvedge_capsule(const double *base,
                                     const double *height,
                                     double bottom,
                                     double top,
                                     SelvedgeHandle *shape);

// The points within `tube` of the circle with this `radius` about `axis`.
enum SelvedgeStatus selvedge_torus(const double *centre,
                                   const double *axis,
                                   double radius,
                                   double tube,
                                   SelvedgeHandle *shape);

// The points whose scalar product with `normal` is at most `offset`.
enum SelvedgeStatus selvedge_half_space(const double *normal, double offset, SelvedgeHandle *shape);

// The points at which a polynomial is not positive. Its ten coefficients are those of xx, yy, zz, xy, yz, zx, x, y, z and 1.
enum SelvedgeStatus selvedge_quadric(const double *coefficients,
                                     SelvedgeHandle *shape);

// An ellipse revolved about `axis`, with its centre at `radius` from it and its two `radii` across the axis and along it.
// Only what is on the near side of the axis counts, so a negative radius gives a lemon.
enum SelvedgeStatus selvedge_elliptic_torus(const double *centre,
                                            const double *axis,
                                            double radius,
                                            const double *radii,
                                            SelvedgeHandle *shape);

// The inside of a closed mesh. A triangle is the places of three points, and may wind either way.
enum SelvedgeStatus selvedge_polyhedron(const double *points,
                                        size_t point_count,
                                        const uint32_t *triangles,
                                        size_t triangle_count,
                                        SelvedgeHandle *shape);

// The points whose winding number in a closed mesh is not zero, so shells that overlap unite. The triangles all wind
// the same way, seen from outside.
enum SelvedgeStatus selvedge_oriented_polyhedron(const double *points,
                                                 size_t point_count,
                                                 const uint32_t *triangles,
                                                 size_t triangle_count,
                                                 SelvedgeHandle *shape);

// A tube along a polyline, whose corners are rounded by arcs of the radius `bend`. That of its `bore` may be zero.
enum SelvedgeStatus selvedge_pipe(const double *points,
                                  size_t point_count,
                                  double radius,
                                  double bore,
                                  double bend,
                                  SelvedgeHandle *shape);

// A profile in the plane of x and y, swept from z = 0 to z = `height`. Each of the `verbs` draws with the next of the
// `numbers`. Outlines are closed by a line, and the inside follows the even-odd rule.
//
//   M       x y      Start an outline.
//   L       x y      A line.
//   A       x y r    An arc of at most half a circle, which turns left if r is positive.
//   2 to 8  x y ...  A Bezier curve with this many more control points.
//   O       x y r    A whole circle.
enum SelvedgeStatus selvedge_extrusion(const char *verbs,
                                       const double *numbers,
                                       size_t number_count,
                                       double height,
                                       SelvedgeHandle *shape);

// A profile of lines and arcs in the plane of x and z, turned right-handedly about z by up to 360 degrees.
enum SelvedgeStatus selvedge_revolution(const char *verbs,
                                        const double *numbers,
                                        size_t number_count,
                                        double degrees,
                                        SelvedgeHandle *shape);

// The image of a shape under an invertible map: the first three rows of a 4 by 4 matrix, as 12 doubles. Here and
// below, a solid may stand for a shape, and loses nothing by it.
enum SelvedgeStatus selvedge_transform(SelvedgeHandle shape, const double *matrix, SelvedgeHandle *result);

// The same with 12 texts, each a decimal or a fraction such as "-1e-60" or "2/3".
enum SelvedgeStatus selvedge_transform_exact(SelvedgeHandle shape, const char *const *matrix, SelvedgeHandle *result);

// A shape, moved.
enum SelvedgeStatus selvedge_translate(SelvedgeHandle shape, const double *offset, SelvedgeHandle *result);

// A shape, turned right-handedly about an axis through the origin. The map is exactly a rotation.
enum SelvedgeStatus selvedge_rotate(SelvedgeHandle shape, const double *axis, double degrees, SelvedgeHandle *result);

// A shape with this name for all its primitives.
enum SelvedgeStatus selvedge_name(SelvedgeHandle shape, const char *name, SelvedgeHandle *result);

// The points in either shape. Booleans only build a tree, and selvedge_evaluate() does the work.
enum SelvedgeStatus selvedge_union(SelvedgeHandle left, SelvedgeHandle right, SelvedgeHandle *result);

// The points in both shapes.
enum SelvedgeStatus selvedge_intersection(SelvedgeHandle left, SelvedgeHandle right, SelvedgeHandle *result);

// The points in the left shape and not in the right one.
enum SelvedgeStatus selvedge_difference(SelvedgeHandle left, SelvedgeHandle right, SelvedgeHandle *result);

// The points in exactly one shape.
enum SelvedgeStatus selvedge_symmetric_difference(SelvedgeHandle left, SelvedgeHandle right, SelvedgeHandle *result);

// The points outside a shape.
enum SelvedgeStatus selvedge_complement(SelvedgeHandle shape, SelvedgeHandle *result);

// Finds the exact, checked boundary of a shape.
enum SelvedgeStatus selvedge_evaluate(SelvedgeHandle shape, SelvedgeHandle options, SelvedgeHandle *solid);

// Gives a solid's measures.
enum SelvedgeStatus selvedge_measures(SelvedgeHandle solid, struct SelvedgeMeasures *measures);

// Gives a cautious estimate of how far a solid's volume is from that of its exact boundary.
enum SelvedgeStatus selvedge_volume_error(SelvedgeHandle solid, double *error);

// What was wrong with a solid's input or vanished from it, and which measures are in doubt.
enum SelvedgeStatus selvedge_warnings(SelvedgeHandle solid, struct SelvedgeTexts *warnings);

// The nodes of an OpenSCAD design that kept their polygons in a solid, for want of a curved form.
enum SelvedgeStatus selvedge_faceted(SelvedgeHandle solid, struct SelvedgeTexts *nodes);

// Tells exactly where a point of three doubles is.
enum SelvedgeStatus selvedge_classify(SelvedgeHandle solid,
                                      const double *point,
                                      SelvedgeHandle options,
                                      enum SelvedgeLocation *location);

// The same for three texts, each a decimal or a fraction.
enum SelvedgeStatus selvedge_classify_exact(SelvedgeHandle solid,
                                            const char *const *point,
                                            SelvedgeHandle options,
                                            enum SelvedgeLocation *location);

// Makes a watertight mesh.
enum SelvedgeStatus selvedge_mesh(SelvedgeHandle solid, SelvedgeHandle options, struct SelvedgeMesh *mesh);

// The image of a solid under 12 doubles, as for selvedge_transform(), but as a solid. A rigid motion or a mirror costs
// almost nothing, and keeps every index. Under any other map the image is evaluated.
enum SelvedgeStatus selvedge_transform_solid(SelvedgeHandle solid,
                                             const double *matrix,
                                             SelvedgeHandle options,
                                             SelvedgeHandle *result);

// One body of a solid, as a solid of its own. This fails if it touches another that comes from the same primitives,
// unless all faces are flat and a plane parts the two.
enum SelvedgeStatus selvedge_body_alone(SelvedgeHandle solid,
                                        size_t index,
                                        SelvedgeHandle options,
                                        SelvedgeHandle *result);

// The cause of this thread's last failure. It is never null, and lasts until the thread's next failure.
const char *selvedge_message(void);

// Gives the whole exact topology. Its entities name each other by their places in its arrays.
enum SelvedgeStatus selvedge_topology(SelvedgeHandle solid, struct SelvedgeTopology *result);

// Gives the exact surface of a face.
enum SelvedgeStatus selvedge_face_geometry(SelvedgeHandle solid, size_t face, struct SelvedgeFaceGeometry *result);

// Gives points on an edge from its start to its end, whose polyline is within `chord` of it.
enum SelvedgeStatus selvedge_edge_polyline(SelvedgeHandle solid,
                                           size_t edge,
                                           double chord,
                                           struct SelvedgePolyline *result);

// Gives a vertex's three coordinates to so many significant digits, from 1 to 100,000. "0" is exactly zero.
enum SelvedgeStatus selvedge_vertex_decimals(SelvedgeHandle solid,
                                             size_t vertex,
                                             uint32_t digits,
                                             SelvedgeHandle options,
                                             struct SelvedgeTexts *result);

// Gives a vertex's coordinate on an axis from 0 to 2, exactly. The first two texts are the fractions at the ends of
// a closed interval. The others are the coefficients, from the constant one up, of a polynomial whose only root in
// that interval it is.
enum SelvedgeStatus selvedge_vertex_exact(SelvedgeHandle solid,
                                          size_t vertex,
                                          size_t axis,
                                          SelvedgeHandle options,
                                          struct SelvedgeTexts *result);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* SELVEDGE_H */
