"""Trades solids with CadQuery or build123d, as the docs say. Each needs its own OCP, and so its own environment.

Usage: hosts.py cadquery|build123d
"""

import importlib
import math
import pickle
import re
import sys
import tempfile
from pathlib import Path

import selvedge as sv

name = sys.argv[1]
host = importlib.import_module(name)
(line,) = re.findall(
    rf"^\| {name} \| `(.*)` \|$", (Path(__file__).parents[2] / "docs/python.md").read_text(), re.MULTILINE
)
for count in (1, 3):
    solid = sum(sv.cylinder((3 * x, 0, 0), (0, 0, 2), 1) for x in range(count)).evaluate()
    theirs = eval(line, {name: host, "solid": solid})
    bodies, volume = (theirs.Solids(), theirs.Volume()) if name == "cadquery" else (theirs.solids(), theirs.volume)
    assert len(bodies) == count and math.isclose(volume, count * 2 * math.pi), (count, bodies, volume)

# Both read an assembly that uses one group three times.
text = b"""put rod tgc V {0 0 0} H {0 0 2} A {1 0 0} B {0 1 0} C {1 0 0} D {0 1 0}
put pair comb tree {u {l rod} {l rod {1 0 0 3  0 1 0 0  0 0 1 0  0 0 0 1}}}
put top comb tree {u {l pair} {u {l pair {0 -1 0 9  1 0 0 0  0 0 1 0  0 0 0 1}} {l pair {1 0 0 0  0 1 0 9  0 0 1 0  0 0 0 1}}}}"""
with tempfile.TemporaryDirectory() as folder:
    path = f"{folder}/all.step"
    ours = sorted(part.centroid for part in sv.Model(text).evaluate(output=path).parts)
    if name == "cadquery":
        centres = [body.Center().toTuple() for body in host.Assembly.load(path).toCompound().Solids()]
    else:
        centres = [tuple(body.center()) for body in host.import_step(path).solids()]
assert len(centres) == 6 and all(min(math.dist(own, other) for other in centres) < 1e-6 for own in ours), centres


def fillet_area(radius):
    return (1 - math.pi / 4) * radius**2


def ring_fillet(ring, radius, side):
    """The volume of a fillet in a square corner along a circle, by Pappus. `side` is 1 if it lies outside that."""
    return 2 * math.pi * (ring + side * radius * (10 - 3 * math.pi) / (12 - 3 * math.pi)) * fillet_area(radius)


def flange_goes_there_and_back():
    flange = host.Solid.make_cylinder(40, 8) + host.Solid.make_cylinder(16, 30) - host.Solid.make_cylinder(8, 30)

    def circle(part, radius, height):
        rims = part.edges().filter_by(host.GeomType.CIRCLE)
        return [rim for rim in rims if math.dist((rim.radius, rim.arc_center.Z), (radius, height)) < 1e-6]

    flange = host.fillet(circle(flange, 16, 8), 4)
    volume = math.pi * (40**2 * 8 + 16**2 * 22 - 8**2 * 30) + ring_fillet(16, 4, 1)
    assert math.isclose(flange.volume, volume) and len(flange.faces()) == 7

    # The bore touches the circle in which the fillet runs out.
    solid = (sv.from_ocp(flange) - sv.cylinder((15, 20, -1), (0, 0, 40), 5)).evaluate(verify=True)
    volume -= math.pi * 5**2 * 8
    assert math.isclose(solid.volume, volume) and len(solid.faces) == 8, solid
    assert [len(faces) for faces in solid.history.values()] == 7 * [1]

    # A face whose holes touch comes back as two.
    bored = eval(line, {name: host, "solid": solid})
    assert bored.is_valid and math.isclose(bored.volume, volume, rel_tol=1e-7) and len(bored.faces()) == 9
    assert len({solid.face_of(face) for face in bored.faces()}) == 8
    done = host.fillet(circle(bored, 5, 0) + circle(bored, 40, 8) + circle(bored, 16, 30), 1)
    volume -= ring_fillet(5, 1, 1) + ring_fillet(40, 1, -1) + ring_fillet(16, 1, -1)
    assert done.is_valid and math.isclose(done.volume, volume, rel_tol=1e-7) and len(done.faces()) == 12
    assert math.isclose(sv.from_ocp(done).evaluate().volume, volume)


def workplanes_and_shapes_are_operands():
    plate = host.Workplane().box(20, 10, 4).edges("|Z").fillet(2).faces(">Z").workplane().hole(4)
    volume = 4 * (200 - 4 * fillet_area(2) - 4 * math.pi)
    for operand in (plate, plate.faces(">Z").workplane(), plate.val(), plate.val().wrapped):
        half = pickle.loads(pickle.dumps(sv.half_space((1, 0, 0), 0) & operand)).evaluate()
        assert math.isclose(half.volume, volume / 2) and len(half.faces) == 10, half
    faces = plate.val().Faces()
    assert {source.tag for source, own in half.history.items() if not own} == {
        tag for tag, face in enumerate(faces) if face.Center().x > 1
    }
    theirs = eval(line, {name: host, "solid": half})
    assert theirs.isValid() and all(math.isclose(half.face_of(own).area, own.Area()) for own in theirs.Faces())

    assert sv.from_ocp(host.Workplane()).evaluate().is_empty
    pins = host.Workplane().pushPoints([(-3, 0), (3, 0)]).eachpoint(host.Workplane().ellipse(2, 1).extrude(3))
    solid = sv.from_ocp(pins).evaluate()
    assert len(solid.bodies) == 2 and math.isclose(solid.volume, 12 * math.pi), solid


if name == "cadquery":
    workplanes_and_shapes_are_operands()
else:
    flange_goes_there_and_back()
print(f"{name}: all checks hold")
