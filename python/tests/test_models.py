"""Choosing a model's parts, and evaluating them all."""

import pytest
import selvedge as sv

TEXT = b"""put box arb8 V1 {0 0 0} V2 {2 0 0} V3 {2 3 0} V4 {0 3 0} V5 {0 0 4} V6 {2 0 4} V7 {2 3 4} V8 {0 3 4}
put box.r comb region yes id 7 los 50 tree {l box}
attr set box.r material_id 3 material_name steel color 1/2/3
put air.r comb region yes air 2 tree {l box}
put pair comb tree {u {l box.r} {l box.r {-1 0 0 9  0 1 0 0  0 0 1 0  0 0 0 1}}}
put top comb tree {u {u {l pair} {l air.r}} {l pair {1 0 0 0  0 1 0 5  0 0 1 0  0 0 0 1}}}
"""


def test_a_part_has_every_code_and_its_placement():
    first, mirrored, air, *_ = sv.Model(TEXT).parts(air=True)
    assert (first.region_id, first.aircode, first.material_id, first.los, first.material_name) == (7, 0, 3, 50, "steel")
    assert air.aircode == 2 and mirrored.placement.rows[0] == (-1, 0, 0, 9)
    assert first.prototype == mirrored.prototype != air.prototype


def test_paths_exclusions_and_a_box_choose_parts():
    model = sv.Model(TEXT)
    assert (model.count(), model.count(air=True, exclude="pair"), len(model.parts("/top/pair/box.r"))) == (4, 1, 4)
    result = model.evaluate(box=((0, 0, 0), (8, 4, 4)), exclude=["nut"])
    assert [part.volume for part in result.parts] == pytest.approx([24, 12, 0, 0]) and "'nut'" in result.warnings[0]


def test_results_stream_with_solids_that_can_be_used_at_once():
    volumes = []
    result = sv.Model(TEXT).evaluate(
        solids=True, on_part=lambda part: volumes.append((part.solid | []).evaluate().volume)
    )
    assert volumes == pytest.approx([24] * 4) and result.parts == ()
    with pytest.raises(ZeroDivisionError):
        sv.Model(TEXT).evaluate(on_part=lambda part: 1 / 0)


def test_the_disk_memory_and_many_models_give_the_same_shared_instances(tmp_path):
    (tmp_path / "all.asc").write_bytes(TEXT)
    on_disk = sv.Model(TEXT).evaluate(output=[tmp_path / "all.step", tmp_path / "{name}.stl"])
    step = (tmp_path / "all.step").read_bytes()
    assert step.count(b"=MANIFOLD_SOLID_BREP(") == 2 and on_disk.parts[1].paths[0].endswith("box.r~2.stl")
    assert sv.Model(TEXT).evaluate(output="all.step", in_memory=True).files == {"all.step": step}
    (many,) = sv.cluster.evaluate_models([tmp_path / "all.asc"], formats=["stl"], model_formats=["step"])
    assert many.files == {"step": step} and many.parts[1].files["stl"] == (tmp_path / "box.r~2.stl").read_bytes()


def test_a_picture_takes_a_view_a_size_and_a_cut():
    solid = sv.sphere((0, 0, 0), 1).evaluate()
    whole, opened = (solid.to_bytes("png", pixels=(40, 30), view=(0, 0, 1), cut=cut) for cut in (None, ((0, 0, 1), 0)))
    assert whole[16:24] == bytes([0, 0, 0, 40, 0, 0, 0, 30]) and whole != opened
