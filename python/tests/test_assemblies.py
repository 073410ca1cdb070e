"""Overlaps, gaps, conformal models, and DAGMC's files."""

import math
import pickle

import h5py
import numpy as np
import pytest
import selvedge as sv

DECK = b"Cubes\n1 7 -2 -1\n2 0 -2\n\n1 rpp 0 1 0 1 0 1\n2 rpp 1 3 0 1 0 1\n"


def pin_in_block(radius):
    block = sv.cuboid((-2, -2, 0), (2, 2, 3)) - sv.cylinder((0, 0, 0), (0, 0, 3), 1)
    return sv.Model.of_shapes({"pin": sv.cylinder((0, 0, 0), (0, 0, 3), radius), "block": block})


def test_a_tight_pin_overlaps_and_a_loose_one_leaves_a_gap():
    verdict = pin_in_block(1.5).overlaps(output="flaws.step", in_memory=True)
    (flaw,) = verdict.flaws
    assert (flaw.kind, flaw.parts, flaw.volume) == ("overlap", ("/pin", "/block"), pytest.approx(3.75 * math.pi))
    assert verdict.files["flaws.step"].startswith(b"ISO-10303-21;") and verdict.unchecked == ()
    assert pickle.loads(pickle.dumps(flaw)) == flaw
    assert pickle.loads(pickle.dumps(flaw.solid())).classify(flaw.at) == "inside"
    assert pin_in_block(1.5).overlaps(min_volume=12).hidden == 1
    (gap,) = pin_in_block(0.5).overlaps(gaps=True, box=[(-2, -2, 0), (2, 2, 3)]).flaws
    assert (gap.kind, gap.solid().volume) == ("gap", pytest.approx(2.25 * math.pi))


def test_a_conformal_model_knows_neighbours_and_points(tmp_path):
    with pytest.raises(sv.FailedError, match="overlap"):
        pin_in_block(1.5).conformal()
    model = pin_in_block(1.5).conformal(overlaps="earlier")
    assert model.neighbours("block") == {0: pytest.approx(9 * math.pi)}
    assert model.volume(1) == pytest.approx(48 - 6.75 * math.pi)
    assert [model.part_at((x, 0, 1)) for x in (1.2, "3/2", 1.6, 3)] == [0, 0, 1, None]
    assert [face.kind for face in model.faces if face.outer is not None] == ["cylinder"]
    mesh = model.mesh(size=0.5)
    corners = mesh.points[np.vstack([face.triangles for face in mesh.faces])]
    assert mesh.bodies == (0, 1) and np.linalg.norm(corners - np.roll(corners, 1, 1), axis=2).max() <= 0.5
    model.write_msh(tmp_path / "a.msh")
    pin_in_block(1.5).evaluate(output=tmp_path / "b.msh", overlaps="earlier")
    assert (tmp_path / "a.msh").read_bytes() == (tmp_path / "b.msh").read_bytes()


def read_dagmc(path):
    """The volume of each group, from the senses of the surfaces."""
    with h5py.File(path) as file:
        root = file["tstt"]
        points, triangles = root["nodes/coordinates"][:], root["elements/Tri3/connectivity"][:].astype(int)
        contents = np.split(root["sets/contents"][:].astype(int), root["sets/list"][:, 0] + 1)
        first = root["sets/list"].attrs["start_id"]

        def tag(name):
            return zip(root[f"tags/{name}/id_list"][:].astype(int), root[f"tags/{name}/values"][:], strict=True)

        volumes = dict.fromkeys(range(first + len(contents)), 0.0)
        for surface, (forward, reverse) in tag("GEOM_SENSE_2"):
            own = contents[surface - first]
            cones = np.linalg.det(points[triangles[own[own > len(points)] - len(points) - 1] - 1]).sum() / 6
            volumes[forward] += cones
            volumes[reverse] -= cones
        groups = {bytes(name).rstrip(b"\0").decode(): contents[group - first] for group, name in tag("NAME")}
        return {name: sum(volumes[volume] for volume in own) for name, own in groups.items()}


def test_dagmc_gets_centimetres_materials_and_a_graveyard(tmp_path):
    model, path = sv.Model(DECK).conformal(air=True), tmp_path / "cubes.h5m"
    assert model.write_h5m(path) == [0, 1]
    graveyard = 4.2 * 2.2**2 - 3.6 * 1.6**2
    assert read_dagmc(path) == pytest.approx({"mat:7": 1, "mat:Vacuum": 2, "mat:graveyard": graveyard})
    model.write_h5m(path, materials={"7": "steel"}, graveyard=False)
    with pytest.raises(sv.InvalidError, match="too long"):
        model.write_h5m(path, materials=lambda part: 30 * part.name)
    assert read_dagmc(path) == pytest.approx({"mat:steel": 1, "mat:Vacuum": 2})
