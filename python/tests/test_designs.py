"""OpenSCAD designs, meshes, and the constructions that they use."""

import math
import pickle

import pytest
import selvedge as sv

ROD = b"cylinder($fn = 4, h = 1, r1 = 1, r2 = 1);"


def test_models_are_read_as_told_and_combined():
    rest = sv.Model.combine("difference", sv.Model(ROD, facets=0), sv.Model(ROD))
    assert pickle.loads(pickle.dumps(rest)).whole().evaluate().volume == pytest.approx(math.pi - 2)
    mesh = sv.cuboid((0, 0, 0), (1, 2, 3)).evaluate().to_bytes("stl")
    assert sv.Model(mesh, unit="cm").evaluate().parts[0].volume == pytest.approx(6000)


def test_a_faceted_node_is_named():
    model = sv.Model(b"linear_extrude(height = 4, twist = 90, slices = 4) { circle(r = 2); }")
    (part,) = model.evaluate().parts
    assert "linear_extrude" in part.faceted[0] and list(part.faceted) == model.whole().evaluate().faceted


def test_constructions_have_their_closed_forms_and_pickle():
    ball, square = sv.sphere((0, 0, 0), 1), sv.Profile.polygon([(0, 0), (2, 0), (2, 2), (0, 2)])
    rim = square.offset(1) - square
    for shape, volume in [
        ((ball | ball.translated((3, 0, 0))).hull(), 13 * math.pi / 3),
        (sv.cuboid((0, 0, 0), (2, 2, 2)).minkowski(ball), 32 + 22 * math.pi / 3),
        (sv.extrusion(rim, 1), 8 + math.pi),
        (sv.extrusion(rim.hull(), 1), 12 + math.pi),
    ]:
        assert pickle.loads(pickle.dumps(shape)).evaluate().volume == pytest.approx(volume)
    with pytest.raises(sv.UnsupportedError):
        (sv.cylinder((0, 0, 0), (4, 0, 0), 1) | sv.cylinder((0, 0, 5), (0, 4, 0), 1)).hull()
