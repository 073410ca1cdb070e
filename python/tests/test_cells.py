"""Quadrics, models of cells, and their masses."""

import math
import pickle

import pytest
import selvedge as sv

DECK = b"Two cubes\n1 1 -2 -1\n2 2 0.1 -2\n3 0 1 2\n\n1 rpp 0 1 0 1 0 1\n2 rpp 1 2 0 1 0 1\n"


def test_quadrics_and_elliptic_tori_have_their_closed_forms_and_pickle():
    rod, cube = sv.quadric([1, 1, 0, 0, 0, 0, 0, 0, 0, -1]), sv.cuboid((-1, -1, -1), (1, 1, 1))
    for shape, volume in [
        (cube & ~rod, 8 - 2 * math.pi),
        (sv.elliptic_torus((0, 0, 0), (0, 0, 1), 5, (1, 2)), 20 * math.pi**2),
    ]:
        assert pickle.loads(pickle.dumps(shape)).evaluate().volume == pytest.approx(volume)
    with pytest.raises(sv.UnboundedError):
        rod.evaluate()


def test_masses_come_from_the_model_or_from_a_table(tmp_path):
    model, table = sv.Model(DECK), tmp_path / "table.csv"
    assert [(total.name, total.mass) for total in model.mass()] == [
        ("1", pytest.approx(0.002)),
        ("2", None),
        (None, None),
    ]
    table.write_text("material,density\n2,6\n")
    for densities in [{2: 6}, table]:
        assert model.mass(by="material", densities=densities)[-1].centroid == pytest.approx((12.5, 5, 5))
    assert (model.mass(air=True)[-1].status, model.mass(air=True)[-1].missing) == ("unbounded", 1)
    assert model.mass(air=True, box=[(0, 0, 0), (30, 10, 10)])[-1].volume == pytest.approx(3000)


def test_a_geometry_keeps_the_materials_beside_it_in_a_pickle(tmp_path):
    (tmp_path / "materials.xml").write_text('<materials><material id="1" name="lead"/></materials>')
    (tmp_path / "geometry.xml").write_text(
        '<geometry><cell id="1" material="1" region="-1"/><surface id="1" type="sphere" coeffs="0 0 0 1"/></geometry>'
    )
    assert pickle.loads(pickle.dumps(sv.Model(tmp_path / "geometry.xml"))).parts()[0].material_name == "lead"
