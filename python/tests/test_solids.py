"""Building, evaluating, walking, meshing and writing."""

import doctest
import math
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import selvedge as sv

ROOT = Path(__file__).parents[2]
PI = math.pi
SQUARE = sv.Profile.polygon([(1, 0), (2, 0), (2, 1), (1, 1)])
TAB = sv.Profile().move_to((0, -1)).line_to((4, -1)).arc_to((4, 1), 1).line_to((0, 1)).bezier_to((-3, 0), (0, -1))
CORNERS = np.array([[0, 0, 0], [1, 0, 0], [0, 2, 0], [0, 0, 3]], np.float32)
PRIMITIVES = [
    (sv.cuboid((0, 0, 0), (1, 2, 3)), 6),
    (sv.sphere((1, 2, 3), 3), 36 * PI),
    (sv.ellipsoid((0, 0, 0), (1, 2, 3)), 8 * PI),
    (sv.cylinder((0, 0, 0), (1, 2, 2), 2), 12 * PI),
    (sv.cone((0, 0, 0), (0, 3, 0), (2, 0)), 4 * PI),
    (sv.general_cone((2, 1), (1, 2), 6), 13 * PI),
    (sv.paraboloid(2, 3), 6 * PI),
    (sv.capsule((0, 0, 0), (0, 0, 2), (3, 3)), 54 * PI),
    (sv.torus((0, 0, 0), (0, 0, 1), 3, 1), 6 * PI**2),
    (sv.half_space((0, 0, 1), 0) & sv.sphere((0, 0, 0), 3), 18 * PI),
    (sv.polyhedron(CORNERS, np.array([[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]])), 1),
    (sv.polyhedron(CORNERS, 2 * [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]], oriented=True), 1),
    (sv.pipe([(0, 0, 0), (5, 0, 0), (5, 5, 0)], 1, 0, 2), PI * (6 + PI)),
    (sv.extrusion(TAB.circle((4, 0), 0.5), 1), 10 + PI / 4),
    (sv.revolution(SQUARE), 3 * PI),
]


@pytest.fixture(scope="module")
def plate():
    return (sv.cuboid((-2, -2, 0), (2, 2, 1)) - sv.cylinder((1, 0, 0), (0, 0, 1), 1).named("bore")).evaluate()


@pytest.mark.parametrize(("shape", "volume"), PRIMITIVES)
def test_each_primitive_has_its_volume_here_and_in_open_cascade(shape, volume):
    from OCP import BRepCheck, BRepGProp, GProp, TopoDS

    solid, properties = shape.evaluate(verify=True), GProp.GProp_GProps()
    assert solid.volume == pytest.approx(volume, rel=1e-9)
    assert 0 < solid.volume_error <= 1e-9 * volume
    theirs = solid.to_ocp()
    BRepGProp.BRepGProp.VolumeProperties_s(theirs, properties, 1e-9)
    assert isinstance(theirs, TopoDS.TopoDS_Solid) and BRepCheck.BRepCheck_Analyzer(theirs).IsValid()
    assert properties.Mass() == pytest.approx(volume, rel=1e-5)


def test_more_or_fewer_bodies_than_one_are_a_compound():
    assert sv.Shape().evaluate().to_ocp().NbChildren() == 0
    assert (sv.sphere((0, 0, 0), 1) | sv.sphere((2, 0, 0), 1)).evaluate().to_ocp().NbChildren() == 2


def test_every_kind_of_number_is_exact():
    tenths = [0.1, "1/10", Fraction(1, 10), Decimal("0.1"), np.float32(0.1), np.float64(0.1)]
    assert {sv.Transform.translation((x, np.int64(2), 0)).rows[0][3] for x in tenths} == {Fraction(1, 10)}
    third = sv.cuboid((0, 0, 0), (Fraction(1, 3), 1, 1)).evaluate()
    tiny = Fraction(1, 10**5000)
    places = [third.classify((Fraction(1, 3) + step, 0.5, 0.5)) for step in (-tiny, 0, tiny)]
    assert places == ["inside", "boundary", "outside"]


def test_maps_compose_and_a_result_is_an_operand(plate):
    turn = sv.Transform.rotation((0, 0, 1), 90)
    assert turn.then(turn) == sv.Transform.scaling(-1, -1, 1) == sv.Transform(np.diag([-1.0, -1, 1, 1]))
    mirrored = plate.transformed(sv.Transform.reflection((1, 0, 0)))
    assert (mirrored ^ plate.rotated((0, 0, 1), 180)).evaluate().is_empty
    assert (plate & mirrored).translated((1, 2, 3)).evaluate().volume == pytest.approx(16 - 2 * PI)


def test_the_topology_is_linked_both_ways(plate):
    (wall,) = [face for face in plate.bodies[0].outer.faces if face.kind == "cylinder"]
    assert wall.primitives == [sv.Primitive(1, "bore")]
    assert wall.equation == {(2, 0, 0): -1, (1, 0, 0): 2, (0, 2, 0): -1}
    point, normal = wall.sample()
    assert normal[1] == pytest.approx(-point[1])
    for loop in wall.loops:
        for coedge, after in zip(loop.coedges, loop.coedges[1:] + loop.coedges[:1]):
            assert coedge.face == wall and coedge.mate in coedge.edge.coedges
            assert coedge.vertices[1] == after.vertices[0]
    (tangency,) = [edge for edge in plate.edges if len(edge.coedges) == 4]
    assert tangency.is_straight and sorted(tangency.polyline(0.1).tolist()) == [[2, 0, 0], [2, 0, 1]]


def test_a_vertex_has_any_number_of_digits():
    cap = (sv.sphere((0, 0, 0), 2) & sv.cuboid((0, 1, 0), (3, 3, 3))).evaluate()
    vertex = max(cap.vertices, key=lambda vertex: vertex.position)
    assert abs(Fraction(vertex.decimals(200)[0]) ** 2 - 3) < Fraction(1, 10**198)
    assert vertex.exact()[0].polynomial == (-3, 0, 1)


def test_a_mesh_is_numpy_arrays_that_enclose_the_volume(plate):
    mesh = plate.mesh(chord=1e-4)
    assert np.linalg.det(mesh.points[mesh.triangles]).sum() / 6 == pytest.approx(plate.volume, rel=1e-4)
    assert np.allclose(np.linalg.norm(mesh.normals[mesh.triangle_normals], axis=2), 1)
    assert mesh.points.flags.writeable and sv.Shape().evaluate().mesh().triangles.shape == (0, 3)


def test_files_and_the_picture_for_notebooks(plate, tmp_path):
    sv.Document().add("plate", plate, (255, 0, 0)).write(tmp_path / "a.step")
    assert "COLOUR_RGB" in (tmp_path / "a.step").read_text()
    assert plate._repr_png_().startswith(b"\x89PNG") and plate.to_bytes("text-stl").startswith(b"solid")
    with pytest.raises(OSError, match="cannot write"):
        plate.write(tmp_path / "no" / "a.stl")


def test_a_model_and_its_degeneracies():
    (part,) = sv.Model(ROOT / "data/pillow-block.asc").parts()
    assert (part.path, round(part.shape().evaluate().volume)) == ("/pillow-block", 72981)
    (contact,) = (sv.sphere((0, 0, 0), 1) | sv.sphere((2, 0, 0), 1)).degeneracies()
    assert (contact.kind, contact.at) == ("tangent-at-point", pytest.approx((1, 0, 0)))


@pytest.mark.parametrize(
    ("error", "call"),
    [
        (sv.InvalidError, lambda: sv.sphere((0, 0, math.nan), 1)),
        (sv.InvalidError, lambda: sv.Transform.scaling(0)),
        (sv.InvalidError, lambda: sv.Transform(np.ones((4, 4)))),
        (sv.InvalidError, lambda: sv.Shape().evaluate(tolerance=-1)),
        (ValueError, lambda: sv.sphere((0, 0), 1)),
        (TypeError, lambda: sv.sphere((0, 0, 0), None)),
        (TypeError, lambda: sv.Shape() | 1),
        (TypeError, lambda: sv.Shape().evaluate(tolerence=1)),
        (sv.UnboundedError, lambda: sv.half_space((0, 0, 1), 0).evaluate()),
        (sv.ReadError, lambda: sv.Model(b"\0\1\2")),
    ],
)
def test_errors_are_typed(error, call):
    with pytest.raises(error):
        call()


def test_the_examples_in_the_docs_hold(tmp_path, monkeypatch):
    (tmp_path / "data").symlink_to(ROOT / "data")
    monkeypatch.chdir(tmp_path)
    for result in doctest.testmod(sv), doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False):
        assert result.attempted > 0 and result.failed == 0
