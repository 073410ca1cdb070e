"""Times selvedge beside Open CASCADE and kentron, on one thread, on the regions of BRL-CAD's ASCII databases."""

import argparse
import json
import random
import statistics
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

import database
import peer
import shapes
import with_kentron
import with_occt
from database import Member, Tree

TOLERANCE = 0.0005


def candidates(model: Path) -> list[tuple[Path, str, Tree]]:
    """The regions that have a Boolean, and only solids that the peers can be given."""
    objects = database.read(model)
    trees = {name: database.expand(objects, Member(name, np.eye(4)), np.eye(4)) for name in database.regions(objects)}
    kinds = {name: [solid.kind for solid in database.solids(tree)] for name, tree in trees.items()}
    return [(model, name, trees[name]) for name in trees if len(kinds[name]) > 1 and set(kinds[name]) <= shapes.KINDS]


def hardest_surface(tree: Tree) -> str:
    def is_quartic(solid: database.Solid) -> bool:
        if solid.kind != "tgc":
            return solid.kind in ("tor", "eto")
        a, b, c, d = (float(np.linalg.norm(solid.parameters[key])) for key in "ABCD")
        return abs(a * d - b * c) > TOLERANCE * max(a, b, c, d)

    solids = database.solids(tree)
    if any(map(is_quartic, solids)):
        return "quartic"
    return "planar" if all(solid.kind in ("arb8", "half") for solid in solids) else "quadric"


def evaluate(binary: str, model: Path, names: list[str]) -> dict[str, Any]:
    options = ["--json", "--air", "--threads", "1", "--timeout", str(peer.LIMIT_SECONDS)]
    output = subprocess.run([binary, "eval", str(model), *options, "--", *names], capture_output=True, check=False)
    return {part["name"]: part for part in map(json.loads, output.stdout.splitlines())}


def faster_peer(tree: Tree, part: dict[str, Any]) -> float | None:
    """The least time of the peers whose volume agrees with the exact one."""
    slack = 1e-6 * part["volume"] + TOLERANCE * part["area"] + 1e-9
    results = [peer.run(kernel, tree) for kernel in (with_occt, with_kentron)]
    return min((run.seconds for run in results if run and abs(run.volume - part["volume"]) <= slack), default=None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of selvedge")
    parser.add_argument("folder", type=Path, help="a folder of .asc files, such as db/ in BRL-CAD's source")
    parser.add_argument("--sample", type=int, help="this many regions, drawn at random")
    arguments = parser.parse_args()
    sys.setrecursionlimit(100_000)
    regions = [region for model in sorted(arguments.folder.glob("*.asc")) for region in candidates(model)]
    chosen: dict[Path, dict[str, Tree]] = defaultdict(dict)
    for model, name, tree in random.Random(1).sample(regions, min(arguments.sample or len(regions), len(regions))):
        chosen[model][name] = tree

    ratios: dict[str, list[float]] = defaultdict(list)
    for model, trees in sorted(chosen.items()):
        parts = evaluate(arguments.binary, model, list(trees))
        for name, tree in trees.items():
            part = parts.get(name, {"status": "missing"})
            seconds = faster_peer(tree, part) if part["status"] in ("ok", "empty") else None
            times = f"{part['seconds']:.5f} s against {seconds:.5f} s" if seconds else "nothing to compare"
            print(f"{model.name} {name}: {part['status']}, {times}", file=sys.stderr)
            if seconds:
                for row in (hardest_surface(tree), "all"):
                    ratios[row].append(seconds / max(part["seconds"], 1e-6))
    print("| Regions | Count | Times as fast as the faster peer, in geometric mean | Least |\n|---|---|---|---|")
    for row, values in sorted(ratios.items()):
        print(f"| {row} | {len(values)} | {statistics.geometric_mean(values):.1f} | {min(values):.2f} |")


if __name__ == "__main__":
    main()
