"""Compares the volume of each design's polygons with that of the mesh that OpenSCAD itself makes.

Usage: beside_openscad.py BINARY
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

DESIGNS = [
    'linear_extrude(2) text("Selvedge 80", size = 12, halign = "center", spacing = 1.1);',
    "linear_extrude(9, twist = 70, scale = 0.6, slices = 5) translate([2, 0]) square(4);",
    "rotate_extrude(angle = 130, $fn = 20) translate([6, 0]) offset(1) square([2, 5]);",
    "hull() { sphere(4); translate([9, 1, 2]) rotate([20, 30, 0]) cylinder(r1 = 2, r2 = 1, h = 5); }",
    "minkowski() { difference() { cube(8); translate([3, 3, 3]) cube(8); } cylinder(r = 1, h = 1, $fn = 7); }",
    "linear_extrude(1) projection() rotate([30, 40, 0]) resize([9, 0, 4]) cube(3);",
    'linear_extrude(1) import("tab.svg");',
]
TAB = '<svg width="20mm" height="20mm" viewBox="0 0 20 20"><path d="M 1 1 L 15 1 Q 19 9 3 12 z"/></svg>'


def volume(binary: str, model: Path) -> float:
    command = [binary, "eval", str(model), "--facets", "all", "--verify", "--json"]
    return float(json.loads(subprocess.check_output(command))["volume"])


def main(binary: str) -> None:
    faults = 0
    with tempfile.TemporaryDirectory() as folder:
        design, mesh = Path(folder, "design.scad"), Path(folder, "design.off")
        Path(folder, "tab.svg").write_text(TAB)
        for text in DESIGNS:
            design.write_text(text)
            subprocess.run(["openscad", "-o", mesh, design], check=True, capture_output=True)
            ours, theirs = volume(binary, design), volume(binary, mesh)
            if abs(ours - theirs) > 1e-3 * theirs:
                print(f"{text} has the volume {ours}, and {theirs} in OpenSCAD")
                faults += 1
    print(f"{len(DESIGNS)} designs, {faults} faults")
    sys.exit(1 if faults else 0)


if __name__ == "__main__":
    main(*sys.argv[1:])
