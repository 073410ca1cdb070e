"""What Python's users expect of any value."""

import copy
import math
import pickle
from pathlib import Path

import numpy as np
import pytest
import selvedge as sv

DATA = Path(__file__).parents[2] / "data"


def cube(x, side=2):
    return sv.cuboid((x, 0, 0), (x + side, side, side))


def volume(shape):
    return pytest.approx(shape.evaluate().volume)


def thawed(value):
    return pickle.loads(pickle.dumps(value))


def test_shapes_solids_and_what_they_are_made_of_pickle_and_copy():
    profile = sv.Profile.polygon([(0, 0), (4, 0), (0, 3)]).circle((1, 1), "1/2")
    solid = (sv.extrusion(profile, 2).named("tab") & ~cube(3)).evaluate().rotated((0, 0, 1), 30)
    shape = solid | sv.polyhedron(
        np.array([(0, 0, 5), (1, 0, 5), (0, 1, 5), (0, 0, 6)]), [(0, 1, 2), (0, 1, 3), (0, 2, 3), (1, 2, 3)]
    )
    for clone in (thawed, copy.copy, copy.deepcopy):
        assert clone(solid).to_bytes("json") == solid.to_bytes("json") and clone(solid).primitives[0].name == "tab"
        assert clone(shape).evaluate().volume == shape.evaluate().volume
        assert clone(solid.faces[2]).kind == solid.faces[2].kind
        assert clone(sv.Document().add("tab", solid)).to_bytes("stl") == sv.Document().add("tab", solid).to_bytes("stl")
    assert thawed(sv.Transform.scaling("1/3")) == sv.Transform.scaling("1/3")


def test_a_long_chain_and_a_much_shared_tree_pickle_in_little_room():
    chain, doubled = sv.Shape(), cube(0)
    for _ in range(20_000):
        chain = chain.named("link")
    for _ in range(60):
        doubled = doubled | doubled
    assert thawed(chain).evaluate().is_empty and len(pickle.dumps(doubled)) < 5000


def test_a_model_and_its_parts_pickle_without_their_file(tmp_path):
    path = tmp_path / "block.asc"
    path.write_bytes((DATA / "pillow-block.asc").read_bytes())
    model = sv.Model(path)
    frozen = pickle.dumps((model.parts()[0], model.shape("pillow-block")))
    path.unlink()
    part, shape = pickle.loads(frozen)
    assert volume(part.shape()) == volume(shape) == 72980.6187
    with pytest.raises(sv.ReadError, match="changed or gone"):
        pickle.dumps(model)


def test_plus_unites_and_lists_are_operands():
    assert volume(cube(0) + cube(1)) == volume(sum([cube(0), cube(1)])) == volume([cube(0)] + cube(1)) == 12
    assert volume(cube(0, 8) - [cube(0), (cube(x) for x in (1, 6))]) == 512 - 20
    assert volume(cube(1) & [cube(0), cube(2, 1)]) == 5 and volume([cube(0), cube(1)] - cube(0)) == 4
    assert volume(cube(0) - []) == 8
    for wrong in (1, "ab", [cube(0), None]):
        with pytest.raises(TypeError):
            cube(0) - wrong


def test_a_body_is_an_operand():
    small, large = sorted(
        (cube(0, 8) - sv.cuboid((1, 0, 0), (2, 8, 8))).evaluate().bodies, key=lambda body: body.alone().volume
    )
    assert volume(small - cube(0)) == 60 and volume(cube(1) & large) == 4 and volume(small + [large]) == 448
    assert thawed(large.alone()).volume == pytest.approx(384)


def test_a_moved_solid_keeps_its_measures():
    solid = sv.cylinder((0, 0, 0), (0, 0, 2), 1).evaluate()
    moved = solid.translated((1, 0, 0)).rotated((0, 0, 1), 90)
    assert (moved.volume, moved.area) == (solid.volume, solid.area) and moved.centroid == pytest.approx((0, 1, 1))
    assert moved.transformed(sv.Transform.scaling(2, 1, 1)).volume == pytest.approx(4 * math.pi)


def test_any_iterable_of_three_numbers_is_a_point():
    class Vector:
        def __iter__(self):
            return iter((1.0, 2.0, 3.0))

    solid = sv.cuboid(iter((0, 0, 0)), Vector()).translated(x for x in range(3)).evaluate()
    assert solid.volume == pytest.approx(6) and solid.classify(map(float, (0, 1, 2))) == "boundary"
    assert thawed(solid).centroid == solid.centroid
