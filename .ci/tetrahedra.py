"""Has Gmsh fill a model's .msh file with tetrahedra, and compares each part's volume with the exact one.

Usage: tetrahedra.py BINARY MODEL [ARGUMENTS OF EVAL...]

A part may be off by its area times its chord, and may lose what it shares with earlier parts.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from typing import Any

import gmsh


def records(*command: str) -> list[dict[str, Any]]:
    output = subprocess.run([*command, "--json"], stdout=subprocess.PIPE, check=True, text=True).stdout
    return [json.loads(line) for line in output.splitlines()]


def fill(path: Path) -> tuple[dict[int, tuple[float, float]], int]:
    """The volume and the diagonal of each physical group, and the number of tetrahedra."""
    gmsh.initialize()
    gmsh.option.setNumber("General.Verbosity", 2)
    gmsh.open(str(path))
    model = gmsh.model
    groups = {tag: model.getEntitiesForPhysicalGroup(3, tag) for _, tag in model.getPhysicalGroups(3)}
    for volume in model.getEntities(3):
        faces = [tag for _, tag in model.getBoundary([volume], oriented=False)]
        model.removeEntities([volume])
        model.geo.remove([volume])
        model.geo.addVolume([model.geo.addSurfaceLoop(faces)], volume[1])
    model.geo.synchronize()
    model.mesh.generate(3)
    found, count = {}, 0
    for group, volumes in groups.items():
        tetrahedra = [model.mesh.getElementsByType(4, volume)[0] for volume in volumes]
        if not all(len(own) for own in tetrahedra):
            sys.exit(f"a volume of group {group} has no tetrahedra")
        sides = list(zip(*(model.getBoundingBox(3, volume) for volume in volumes), strict=True))
        diagonal = math.dist([min(side) for side in sides[:3]], [max(side) for side in sides[3:]])
        found[group] = (sum(sum(model.mesh.getElementQualities(own, "volume")) for own in tetrahedra), diagonal)
        count += sum(len(own) for own in tetrahedra)
    gmsh.finalize()
    return found, count


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--chord", type=float)
    parser.add_argument("--size")
    parser.add_argument("--resolution")
    known, choice = parser.parse_known_args()
    detail = [f"--{name}={value}" for name, value in vars(known).items() if name != "binary" and value]
    with tempfile.TemporaryDirectory() as folder:
        path, start = Path(folder, "model.msh"), time.monotonic()
        parts = records(known.binary, "eval", *choice, *detail, "--overlaps", "earlier", "-o", str(path))
        written = time.monotonic()
        found, count = fill(path)
    print(
        f"{len(found)} parts in {written - start:.1f} s, and {count} tetrahedra in {time.monotonic() - written:.1f} s"
    )
    shared: dict[str, float] = defaultdict(float)
    overlaps = records(known.binary, "overlaps", *choice)
    for overlap in overlaps:
        shared[overlap["parts"][1].rsplit("/")[-1]] += overlap["total_volume"]
    wrong = 0
    for group, part in enumerate(parts, 1):
        volume, diagonal = found.get(group, (0.0, 0.0))
        slack = part["area"] * (known.chord or diagonal / 1000) + 1e-9 * part["volume"]
        if not part["volume"] - shared[part["name"]] - slack <= volume <= part["volume"] + slack:
            print(f"{part['path']}: the tetrahedra have {volume} mm3, and the part {part['volume']}")
            wrong += 1
    sys.exit(f"parts with a wrong volume: {wrong}" if wrong else 0)


if __name__ == "__main__":
    main()
