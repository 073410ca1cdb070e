"""Times `selvedge overlaps` beside `selvedge eval`, on the named models and on scenes of one size and of ten times that.

With --pairs, it also intersects the parts of each model pair by pair through the Python package, and compares.
"""

import argparse
import itertools
import json
import math
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path


def seconds(*command: str) -> float:
    """The least time of three runs."""
    times = []
    for _ in range(3):
        start = time.perf_counter()
        subprocess.run(command, capture_output=True, check=False)
        times.append(time.perf_counter() - start)
    return min(times)


def places(count: int) -> list[tuple[int, int]]:
    return [divmod(index, math.isqrt(count)) for index in range(count)]


def block(name: str, low: tuple[float, ...], high: tuple[float, ...]) -> str:
    ring = [(low[0], low[1]), (high[0], low[1]), (high[0], high[1]), (low[0], high[1])]
    corners = [(x, y, z) for z in (low[2], high[2]) for x, y in ring]
    return f"put {name} arb8 " + " ".join(f"V{i} {{{x} {y} {z}}}" for i, (x, y, z) in enumerate(corners, 1))


def bricks(count: int) -> str:
    """Blocks that are flush with their neighbours, each with a ball that is too large for its hole."""
    lines = []
    for i, (x, y) in enumerate(places(count // 2)):
        lines.append(block(f"b{i}", (x, y, 0), (x + 1, y + 1, 1)))
        for name, r in (("hole", 0.3), ("ball", 0.301 + i * 1e-6)):
            lines.append(f"put {name}{i} sph V {{{x + 0.5} {y + 0.5} 1}} A {{{r} 0 0}} B {{0 {r} 0}} C {{0 0 {r}}}")
        lines.append(f"put b{i}.r comb region yes tree {{- {{l b{i}}} {{l hole{i}}}}}")
        lines.append(f"put ball{i}.r comb region yes tree {{l ball{i}}}")
    return "\n".join(lines)


def pins(count: int) -> str:
    """One plate, and a pin in each of its holes."""
    lines = [block("plate", (-1, -1, 0), (math.isqrt(count) + 9, math.isqrt(count), 1))]
    for i, (x, y) in enumerate(places(count)):
        for name, z, h in (("hole", -1, 3), ("pin", 0, 2)):
            lines.append(
                f"put {name}{i} tgc V {{{x} {y} {z}}} H {{0 0 {h}}} A {{.3 0 0}} B {{0 .3 0}} C {{.3 0 0}} D {{0 .3 0}}"
            )
        lines.append(f"put pin{i}.r comb region yes tree {{l pin{i}}}")
    tree = "{- " * count + "{l plate}" + "".join(f" {{l hole{i}}}}}" for i in range(count))
    return "\n".join([*lines, f"put plate.r comb region yes tree {tree}"])


def pebbles(count: int) -> str:
    """An MCNP deck of balls, and one cell for the water about them."""
    numbers = range(2, count + 2)
    cells = [f"{i} 1 -2 -{i}" for i in numbers] + ["1 2 -1 -1", *(f"     #{i}" for i in numbers)]
    balls = [f"{i} s {x} {y} 0 0.4" for i, (x, y) in zip(numbers, places(count), strict=True)]
    return "\n".join(["Pebbles", *cells, "", "1 rpp -1 999 -1 999 -1 1", *balls, ""])


def compare(binary: str, path: Path) -> str:
    """How many pairs overlap, and in how many the command's volume is another."""
    import selvedge as sv

    output = subprocess.run([binary, "overlaps", str(path), "--json"], capture_output=True, check=True).stdout
    findings = [json.loads(line) for line in output.splitlines()]
    parts = [(part, part.shape().evaluate()) for part in sv.Model(path).parts()]
    meshes = [(part, solid.mesh().points) for part, solid in parts if not solid.is_empty]
    boxes = [(part, points.min(axis=0), points.max(axis=0)) for part, points in meshes]
    expected = []
    for (a, low, high), (b, start, end) in itertools.combinations(boxes, 2):
        margin = 0.01 * (math.dist(low, high) + math.dist(start, end))
        if (low < end + margin).all() and (start < high + margin).all():
            common = (a.shape() & b.shape()).evaluate()
            expected += [] if common.is_empty else [([a.path, b.path], common)]
    other = abs(len(expected) - sum(finding["count"] for finding in findings))
    for paths, common in expected:
        # Copies are reported under the paths of the first.
        alike = [own for own in findings if own["parts"] == paths or own["count"] > 1]
        if not any(
            abs(own["volume"] - common.volume) <= 1e-6 * common.volume + common.snapped * common.area for own in alike
        ):
            print(f"{paths} has {common.volume} mm3")
            other += 1
    return f"{len(expected)} | {other}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of selvedge")
    parser.add_argument("models", nargs="*", type=Path, metavar="MODEL")
    parser.add_argument("--pairs", action="store_true")
    arguments = parser.parse_args()

    def row(name: str, path: Path) -> str:
        commands = [["eval"], ["overlaps"], ["overlaps", "--gaps"]]
        return " | ".join([name, *(f"{seconds(arguments.binary, *command, str(path)):.3f}" for command in commands)])

    print("| Model | `eval`, s | `overlaps`, s | With `--gaps`, s | Pairs | Others |\n|---|---|---|---|---|---|")
    for model in arguments.models:
        print(
            f"| {row(model.name, model)} | {compare(arguments.binary, model) if arguments.pairs else ' | '} |",
            flush=True,
        )
    scenes: list[Callable[[int], str]] = [bricks, pins, pebbles]
    with tempfile.TemporaryDirectory() as folder:
        for scene, count in itertools.product(scenes, (1000, 10_000)):
            Path(folder, "scene").write_text(scene(count))
            print(f"| {row(f'{count:,} {scene.__name__}', Path(folder, 'scene'))} | | |", flush=True)


if __name__ == "__main__":
    main()
