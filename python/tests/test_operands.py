"""Solids of Open CASCADE as operands, and what becomes of their faces."""

import math
import pickle
import subprocess
import sys

import build123d as bd
import pytest
import selvedge as sv
from OCP import BRep, BRepBuilderAPI, BRepPrimAPI, Geom, TopLoc, TopoDS, gp
from pytest import approx

PI = math.pi


def nurbs(shape):
    return BRepBuilderAPI.BRepBuilderAPI_NurbsConvert(shape.wrapped).Shape()


def prism(*edges):
    return bd.extrude(bd.Face(bd.Wire(edges)), 2, (0, 0, 1))


def hollow():
    return bd.Box(6, 6, 6) - bd.Pos(1.5, 0, 0) * bd.Sphere(1) - bd.Pos(-1.5, 0, 0) * bd.Box(1, 1, 1)


def twice():
    """One solid in two places."""
    box = bd.Solid.make_box(1, 2, 3)
    return bd.Compound([box, bd.Compound([box.moved(bd.Location((5, 0, 0), (0, 0, 30)))])])


def left_handed(surface, *sizes):
    axes = gp.gp_Ax3(gp.gp_Pnt(1, 2, 3), gp.gp_Dir(0, 0, 1), gp.gp_Dir(1, 0, 0))
    axes.YReverse()
    return BRepBuilderAPI.BRepBuilderAPI_MakeSolid(shell_of(surface(axes, *sizes))).Solid().Reversed()


def shell_of(surface):
    return BRepBuilderAPI.BRepBuilderAPI_MakeShell(surface).Shell()


def offset_ball():
    offset = Geom.Geom_OffsetSurface(Geom.Geom_SphericalSurface(gp.gp_Ax3(), 2), 1)
    return BRepBuilderAPI.BRepBuilderAPI_MakeSolid(shell_of(offset)).Solid()


def scaled(shape):
    growth = gp.gp_Trsf()
    growth.SetScale(gp.gp_Pnt(1, 0, 0), 2)
    return shape.Moved(TopLoc.TopLoc_Location(growth), False)


def cut_cone(plane):
    return bd.split(bd.Solid.make_cone(3, 0, 3), plane, bd.Keep.BOTTOM)


SOLIDS = {
    "box": (lambda: BRepPrimAPI.BRepPrimAPI_MakeBox(1, 2, 3).Shape(), 6, 6),
    "placed cylinder": (lambda: bd.Location((1, 2, 3), (10, 20, 30)) * bd.Cylinder(2, 3), 12 * PI, 3),
    "cone": (lambda: bd.Cone(3, 0, 4), 12 * PI, 2),
    "widening cone": (lambda: bd.Cone(1, 2, 3), 7 * PI, 3),
    "sphere": (lambda: bd.Sphere(3), 36 * PI, 1),
    "torus": (lambda: bd.Torus(3, 1), 6 * PI**2, 1),
    "mirrored": (lambda: bd.mirror(bd.Cone(2, 1, 3) - bd.Cylinder(0.5, 3), bd.Plane.XZ), 6.25 * PI, 4),
    "left-handed torus": (lambda: left_handed(Geom.Geom_ToroidalSurface, 3, 1), 6 * PI**2, 1),
    "voids": (hollow, 215 - 4 * PI / 3, 13),
    "compound": (twice, 12, 12),
    "rounded box": (lambda: bd.fillet(bd.Box(4, 4, 4).edges(), 1), 32 + 22 * PI / 3, 26),
    "ellipse": (lambda: bd.split(bd.Cylinder(1, 6), bd.Plane((0, 0, 0), z_dir=(3, 0, 4))), 3 * PI, 3),
    "hyperbola": (lambda: cut_cone(bd.Plane.YZ.offset(1.5)), 6 * PI + 4.5 * 3**0.5 - 9 / 8 * math.acosh(2), 3),
    "parabola": (lambda: cut_cone(bd.Plane((0, 0, 0), z_dir=(1, 0, 1))), 4.5 * PI - 6, 3),
    "crossed rods": (lambda: bd.Sphere(2) & bd.Pos(1, 0, 0) * bd.Cylinder(1, 6), 16 * PI / 3 - 64 / 9, 3),
    "cylinder of splines": (lambda: nurbs(bd.Pos(1, 2, 3) * bd.Cylinder(2, 3)), 12 * PI, 3),
    "torus of splines": (lambda: nurbs(bd.Torus(3, 1)), 6 * PI**2, 1),
    "extruded ellipse": (lambda: bd.extrude(bd.Ellipse(3, 2), 2), 12 * PI, 3),
    "extruded cubic": (lambda: prism(bd.Bezier((0, 0), (0, 2), (3, 2), (3, 0)), bd.Line((3, 0), (0, 0))), 7.2, 4),
    "revolved ellipse": (lambda: bd.revolve(bd.split(bd.Ellipse(3, 2), bd.Plane.ZX), bd.Axis.X), 16 * PI, 1),
    "offset sphere": (offset_ball, 36 * PI, 1),
    "scaling location": (lambda: scaled(bd.extrude(bd.Ellipse(3, 2), 2).wrapped), 96 * PI, 3),
}


@pytest.mark.parametrize("name", SOLIDS)
def test_a_solid_keeps_its_volume_and_its_faces(name):
    make, volume, faces = SOLIDS[name]
    solid = sv.from_ocp(make()).evaluate()
    assert (solid.volume, len(solid.faces)) == (approx(volume, rel=1e-8), faces)
    assert all(solid.history.values()) and all(face.sources for face in solid.faces)
    assert solid.warnings == []


def test_whatever_takes_a_shape_takes_a_hosts():
    with bd.BuildPart() as builder:
        bd.Box(2, 2, 2)
    box, corner = builder.part, sv.cuboid((0, 0, 0), (2, 2, 2))
    for host in (builder, box, box.wrapped, box.solids(), [box, box]):
        assert (corner - host).evaluate().volume == approx(7)
    assert (box.wrapped - corner).evaluate().volume == approx(7)
    assert [piece.volume for piece in corner.split(box)] == approx([1, 7])
    assert corner.minkowski(box).evaluate().volume == approx(64)
    (flaw,) = sv.Model.of_shapes({"ours": corner, "theirs": box}).overlaps().flaws
    assert flaw.volume == approx(1)
    assert sv.from_ocp(bd.Compound([])).evaluate().is_empty


def test_a_result_comes_back_as_an_operand():
    solid = (sv.sphere((0, 0, 0), 2) - sv.cylinder((0, 0, -3), (0, 0, 6), 1)).evaluate()
    assert (solid ^ solid.to_ocp()).evaluate().is_empty


def test_a_pickle_loads_without_ocp():
    frozen = pickle.dumps(sv.cuboid((0, 0, 0), (3, 3, 3)) & bd.Cylinder(2, 2))
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer).evaluate().volume, 'OCP' in sys.modules)"
    volume, has_ocp = subprocess.check_output([sys.executable, "-c", script], input=frozen).split()
    assert (float(volume), has_ocp) == (approx(PI), b"False")


def test_each_face_is_kept_split_or_gone():
    block, slot = bd.Box(6, 4, 2), bd.Pos(0, 0, 1) * bd.Box(2, 8, 2)
    block.label = "block"
    solid = (sv.from_ocp(block) - sv.from_ocp(slot, "slot") - sv.cylinder((2, 0, -2), (0, 0, 4), 0.5)).evaluate()
    hosts = {"block": block.faces(), "slot": slot.faces()}
    fates = {
        (source.primitive.name, *(round(x) for x in hosts[source.primitive.name][source.tag].center())): faces
        for source, faces in solid.history.items()
    }
    assert len(fates) == 12 and fates["slot", 0, 0, 2] == fates["slot", 0, 4, 1] == ()
    assert sorted(face.area for face in fates["block", 0, 0, 1]) == approx([8 - PI / 4, 8])
    assert [face.area for face in fates["slot", 0, 0, 0]] == approx([8])
    for face in solid.faces:
        assert len(face.sources) == (face.kind == "plane") and all(face in solid.history[own] for own in face.sources)
    thawed = pickle.loads(pickle.dumps(solid.translated((1, 0, 0))))
    assert [face.sources for face in thawed.faces] == [face.sources for face in solid.faces]


def test_faces_that_merge_have_both_sources():
    solid = (sv.from_ocp(bd.Box(2, 2, 2)) | bd.Pos(2, 0, 0) * bd.Box(2, 2, 2)).evaluate()
    assert sorted(len(face.sources) for face in solid.faces) == [1, 1, 2, 2, 2, 2]
    assert sorted(source.primitive.index for source, faces in solid.history.items() if not faces) == [0, 1]


@pytest.mark.parametrize("make", [hollow, twice])
def test_a_tag_is_the_place_among_the_hosts_faces(make):
    host = make()
    solid = sv.from_ocp(host).evaluate()
    for tag, face in enumerate(host.faces()):
        assert [source.tag for source in solid.face_of(face).sources] == [tag]


def test_the_faces_that_go_back_to_the_host_are_found_again():
    solid = (sv.from_ocp(bd.Box(4, 4, 2)) - sv.cylinder((0, 0, -1), (0, 0, 2), 1)).evaluate()
    faces = bd.Solid(solid.to_ocp()).faces()
    assert [solid.face_of(face).area for face in faces] == approx([face.area for face in faces])
    assert len({solid.face_of(face) for face in faces}) == 7 and solid.face_of(bd.Rectangle(1, 1)) is None
    with pytest.raises(sv.InvalidError, match="one face"):
        solid.face_of(bd.Box(1, 1, 1))


def test_a_step_file_has_the_numbers_of_its_faces_as_tags(tmp_path):
    bd.export_step(bd.Cylinder(1, 2), tmp_path / "rod.step")
    solid = sv.Model(tmp_path / "rod.step").whole().evaluate()
    lines = (tmp_path / "rod.step").read_text().splitlines()
    assert solid.volume == approx(2 * PI)
    assert {f"#{own.tag}" for own in solid.history} == {line.split()[0] for line in lines if "ADVANCED_FACE" in line}


def test_a_free_form_face_is_refused_by_its_tag():
    horn = bd.loft([bd.Circle(2), bd.Pos(1, 0, 2) * bd.Ellipse(2, 1), bd.Pos(0, 1, 5) * bd.Circle(3)])
    (tag,) = [tag for tag, face in enumerate(horn.faces()) if face.geom_type != bd.GeomType.PLANE]
    with pytest.raises(sv.UnsupportedError, match=rf"horn.*free-form face \(#{tag}\)"):
        sv.from_ocp(horn, "horn").evaluate()


def solid_of(faces):
    builder, shell, solid = BRep.BRep_Builder(), TopoDS.TopoDS_Shell(), TopoDS.TopoDS_Solid()
    builder.MakeShell(shell)
    builder.MakeSolid(solid)
    for face in faces:
        builder.Add(shell, face.wrapped)
    builder.Add(solid, shell)
    return solid


@pytest.mark.parametrize(
    ("error", "words", "make"),
    [
        (TypeError, "not Vector", lambda: bd.Vector(1, 2, 3)),
        (TypeError, "not str", lambda: "part.step"),
        (sv.InvalidError, "null", TopoDS.TopoDS_Shape),
        (sv.InvalidError, "loose face", lambda: bd.Rectangle(1, 2)),
        (sv.InvalidError, "loose edge", lambda: bd.Compound([bd.Box(1, 1, 1), bd.Line((0, 0), (5, 5))])),
        (sv.InvalidError, "no faces", lambda: solid_of([])),
        (sv.FailedError, "shell is open: face #", lambda: solid_of(bd.Box(1, 1, 1).faces()[1:])),
        (sv.Error, "boundary", lambda: solid_of([bd.Face(bd.Plane.XY)])),
    ],
)
def test_what_is_no_solid_is_an_error(error, words, make):
    with pytest.raises(error, match=words):
        sv.from_ocp(make()).evaluate()
