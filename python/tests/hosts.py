"""Runs the line that the docs give for CadQuery or build123d. Each needs its own OCP, and so its own environment.

Usage: hosts.py cadquery|build123d
"""

import importlib
import math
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
print(f"{name}: all checks hold")
