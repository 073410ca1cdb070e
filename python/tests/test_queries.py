"""Boxes, measures of faces and edges, rays, distances, sections and splits."""

import math
import pickle
from xml.etree import ElementTree

import numpy as np
import pytest
import selvedge as sv
from pytest import approx

PI = math.pi
ORIGIN, UP = (0, 0, 0), (0, 0, 1)
BALL = sv.sphere(ORIGIN, 5)
RING = sv.torus(ORIGIN, UP, 3, 1)
ROD = sv.cylinder(ORIGIN, (0, 0, 10), 2)
SPIKE = sv.cone(ORIGIN, (0, 0, 4), (3, 0))


@pytest.fixture(scope="module")
def plate():
    return (sv.cuboid((-4, -3, 0), (4, 3, 2)) - sv.cylinder((1, 0, 0), (0, 0, 2), 1)).evaluate()


def curved(solid):
    (face,) = [face for face in solid.faces if face.kind != "plane"]
    return face


@pytest.mark.parametrize(
    ("shape", "low", "high"),
    [
        (BALL, (-5, -5, -5), (5, 5, 5)),
        (SPIKE, (-3, -3, 0), (3, 3, 4)),
        (sv.ellipsoid((1, 0, 0), (1, 2, 3)), (0, -2, -3), (2, 2, 3)),
        (sv.cylinder(ORIGIN, (3, 0, 4), 1), (-0.8, -1, -0.6), (3.8, 1, 4.6)),
        (sv.torus(ORIGIN, (3, 0, 4), 3, 1), (-3.4, -4, -2.8), (3.4, 4, 2.8)),
        (BALL & sv.half_space((0, 0, -1), -3), (-4, -4, 3), (4, 4, 5)),
        (sv.cylinder((-5, 0, 5), (10, 0, 0), 1) & ROD, (-2, -1, 4), (2, 1, 6)),
    ],
)
def test_the_box_is_tight(shape, low, high):
    assert np.array(shape.evaluate().bounds) == approx(np.array([low, high]), abs=1e-9)


@pytest.mark.parametrize(
    ("shape", "kind", "origin", "radii", "area"),
    [
        (BALL.translated((1, 2, 3)), "sphere", (1, 2, 3), (5,), 100 * PI),
        (RING, "torus", ORIGIN, (3, 1), 12 * PI**2),
        (SPIKE, "cone", (0, 0, 4), (), 15 * PI),
    ],
)
def test_a_face_has_its_surface_and_its_area(shape, kind, origin, radii, area):
    face = curved(shape.evaluate())
    assert (face.surface.kind, face.surface.origin, face.surface.radii) == (kind, approx(origin), approx(radii))
    assert face.area == approx(area, rel=1e-9)


def test_a_cone_opens_along_its_axis_and_has_no_normal_at_its_apex():
    face = curved(SPIKE.evaluate())
    assert face.surface.axis == approx((0, 0, -1)) and face.surface.half_angle == approx(math.atan2(3, 4))
    assert face.normal_at((3, 0, 0)) == approx((0.8, 0, 0.6)) and face.normal_at((0, 0, 4)) is None


def test_a_bore_faces_its_axis_and_a_plane_faces_outward(plate):
    wall = curved(plate)
    assert (wall.surface.kind, wall.surface.radii, wall.area) == ("cylinder", approx((1,)), approx(4 * PI))
    assert wall.surface.origin[:2] == approx((1, 0)) and abs(wall.surface.axis[2]) == approx(1)
    assert wall.normal_at((1, 7, 1)) == approx((0, -1, 0))
    (bottom,) = [face for face in plate.faces if face != wall and face.surface.axis == approx((0, 0, -1))]
    assert bottom.area == approx(48 - PI) and sum(face.area for face in plate.faces) == approx(plate.area)
    assert curved(sv.ellipsoid(ORIGIN, (1, 2, 3)).evaluate()).surface is None


def test_an_edge_has_its_curve_and_its_length(plate):
    assert sorted(edge.length for edge in plate.edges) == approx(sorted(4 * [2, 6, 8] + 2 * [2 * PI]))
    for edge in plate.edges:
        curve = edge.curve
        assert curve.range[1] - curve.range[0] == approx(edge.length)
        if edge.is_straight:
            ends = [np.add(curve.origin, np.multiply(curve.x, t)) for t in curve.range]
            assert curve.kind == "line" and np.allclose(ends, [vertex.position for vertex in edge.vertices])
        else:
            assert (curve.kind, curve.origin[:2], curve.radii) == ("circle", approx((1, 0)), approx((1,)))


@pytest.mark.parametrize(
    ("shape", "kind", "radii"),
    [
        (ROD & sv.half_space((3, 0, 4), 20), "ellipse", (2.5, 2)),
        (SPIKE & sv.half_space((1, 0, 0), 1.5), "hyperbola", (2, 1.5)),
        (sv.paraboloid(2, 1) & sv.half_space((1, 0, 0), 0), "parabola", (1,)),
    ],
)
def test_a_plane_cuts_a_quadric_in_a_conic(shape, kind, radii):
    found = [edge.curve.radii for edge in shape.evaluate().edges if edge.curve.kind == kind]
    assert found and all(own == approx(radii) for own in found)


def test_the_curve_of_viviani_is_no_conic():
    window = (sv.sphere(ORIGIN, 2) & sv.cylinder((1, 0, -3), (0, 0, 6), 1)).evaluate()
    angles = np.linspace(0, 2 * PI, 64, endpoint=False)
    assert all(edge.curve is None for edge in window.edges)
    assert sum(edge.length for edge in window.edges) == approx(4 * PI * np.sqrt(1 + np.cos(angles) ** 2).mean())
    assert sum(face.area for face in window.faces if face.kind == "cylinder") == approx(16)


@pytest.mark.parametrize(
    ("point", "distance", "at"),
    [
        ((-2, 0, 5), 3, (-2, 0, 2)),
        ((7, 7, 1), 5, (4, 3, 1)),
        ((5, 5, 4), 3, (4, 3, 2)),
        ((2.25, 0, 1), 0.25, (2, 0, 1)),
        ((1, 0.25, 3), 1.25, (1, 1, 2)),
    ],
)
def test_the_nearest_point_is_on_a_face_an_edge_or_a_vertex(plate, point, distance, at):
    found = plate.nearest(point)
    assert (found.distance, found.at) == (approx(distance), approx(at, abs=1e-7))
    assert sum(factor * np.prod(np.power(at, powers)) for powers, factor in found.face.equation.items()) == 0


def test_a_point_with_many_nearest_points_has_their_distance():
    assert BALL.evaluate().nearest(ORIGIN).distance == approx(5)
    assert RING.evaluate().nearest((0, 0, 4)).distance == approx(4)


def test_a_ray_goes_in_and_out_in_turn(plate):
    hits = plate.hits((-10, 0, 1), (7, 0, 0))
    assert [hit.distance for hit in hits] == approx([6, 10, 12, 14]) and hits[1].at == approx((0, 0, 1))
    assert [hit.enters for hit in hits] == [True, False, True, False] and hits[1].face == curved(plate)
    assert [(hit.distance, hit.enters) for hit in plate.hits((3, 0, 1), UP)] == [(approx(1), False)]
    assert [hit.distance for hit in RING.evaluate().hits((-5, 0, 0), (1, 0, 0))] == approx([1, 3, 7, 9])


def test_a_ray_that_only_touches_has_no_hit(plate):
    assert BALL.evaluate().hits((-9, 5, 0), (1, 0, 0)) == [] == plate.hits((1, 0, -1), UP)
    assert [hit.distance for hit in plate.hits((-10, 1, 1), (1, 0, 0))] == approx([6, 14])


def test_a_moved_solid_answers_in_its_new_place(plate):
    moved = plate.transformed(sv.Transform.reflection((1, 0, 0))).rotated((1, 0, 0), 90).translated((0, 0, 10))
    assert np.array(moved.bounds) == approx(np.array([(-4, -2, 7), (4, 0, 13)]))
    assert [hit.distance for hit in moved.hits((-10, -1, 10), (1, 0, 0))] == approx([6, 8, 10, 14])
    assert moved.nearest((-1, -1, 10.5)).at == approx((-1, -1, 11))
    assert curved(moved).normal_at((-1, -1, 11)) == approx((0, 0, -1))
    assert moved.section((0, 1, 0), -1).area == approx(48 - PI)
    for face in moved.faces:
        assert face.kind != "plane" or face.surface.axis == approx(face.sample()[1])
    grown = plate.transformed(sv.Transform.scaling(3))
    assert (curved(grown).area, curved(grown).surface.radii) == (approx(36 * PI), approx((3,)))


def test_a_section_has_its_material_on_the_left(plate):
    section = plate.section(UP, 1)
    (hole,), outline = sorted(section.loops, key=len)
    assert (section.area, section.origin, section.x, section.normal) == (approx(48 - PI), UP, (1, 0, 0), UP)
    assert (hole.centre, hole.radii) == (approx((1, 0)), approx((1, 1)))
    assert hole.angles[1] - hole.angles[0] == approx(-2 * PI)
    assert sum(np.linalg.det([line.start, line.end]) for line in outline) / 2 == approx(48)
    assert pickle.loads(pickle.dumps(section)) == section


def test_a_section_in_a_face_is_of_the_material_behind_it(plate):
    assert plate.section(UP, 2).area == approx(48 - PI)
    assert plate.section(UP, 0).loops == plate.section(UP, 9).loops == ()


def test_a_section_of_a_torus_is_a_polyline_within_the_chord():
    (loop,) = RING.evaluate().section((1, 0, 0), 3, chord=1e-3).loops
    y, z = np.concatenate([stroke.points for stroke in loop]).T
    assert np.hypot(np.hypot(3, y) - 3, z) == approx(1, abs=1e-3) and y.max() == approx(math.sqrt(7), abs=1e-3)


def test_a_section_is_written_as_svg_and_dxf(plate, tmp_path):
    import ezdxf

    section = plate.section(UP, 1)
    for name in ("cut.svg", "cut.DXF"):
        section.write(tmp_path / name)
    assert (tmp_path / "cut.svg").read_text() == section.to_svg() == section._repr_svg_()
    assert ElementTree.fromstring(section.to_svg()).tag.endswith("svg")
    drawing = ezdxf.readfile(tmp_path / "cut.DXF").modelspace()
    (circle,) = drawing.query("CIRCLE")
    assert (tuple(circle.dxf.center), circle.dxf.radius) == (approx((1, 0, 0)), approx(1))
    assert sum(line.dxf.start.distance(line.dxf.end) for line in drawing.query("LINE")) == approx(28)
    with pytest.raises(sv.InvalidError, match=".svg or .dxf"):
        section.write(tmp_path / "cut.pdf")
    with pytest.raises(sv.WriteError):
        section.write(tmp_path / "no" / "cut.svg")


def test_a_plane_or_a_solid_splits_a_shape(plate):
    below, above = BALL.split(sv.half_space(UP, 3))
    assert (below.volume, above.volume) == approx((448 * PI / 3, 52 * PI / 3))
    inside, outside = plate.split([sv.cylinder((1, 0, 0), (0, 0, 2), 2)])
    assert (inside.volume, pickle.loads(pickle.dumps(outside)).volume) == approx((6 * PI, 96 - 8 * PI))


def test_the_empty_solid_has_no_answers():
    empty = sv.Shape().evaluate()
    assert (empty.bounds, empty.nearest(ORIGIN), empty.hits(ORIGIN, UP), empty.history) == (None, None, [], {})
    assert empty.section(UP, 0).area == 0


@pytest.mark.parametrize(
    ("error", "call"),
    [
        (sv.InvalidError, lambda solid: solid.hits(ORIGIN, ORIGIN)),
        (sv.InvalidError, lambda solid: solid.nearest((math.nan, 0, 0))),
        (sv.InvalidError, lambda solid: solid.nearest((1e200, 0, 0))),
        (sv.InvalidError, lambda solid: solid.section(ORIGIN, 1)),
        (sv.InvalidError, lambda solid: solid.section(UP, 1, chord=-1)),
        (IndexError, lambda solid: sv.Face(solid, 99).area),
        (TypeError, lambda solid: solid.split("plane")),
    ],
)
def test_a_bad_question_is_an_error(plate, error, call):
    with pytest.raises(error):
        call(plate)
