"""Times selvedge on generated parts of growing size, on one thread."""

import argparse
import json
import math
import os
import random
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path


def triple(values: Sequence[float]) -> str:
    return "{" + " ".join(f"{value:.9g}" for value in values) + "}"


def block(low: Sequence[float], high: Sequence[float]) -> str:
    ring = [(low[0], low[1]), (high[0], low[1]), (high[0], high[1]), (low[0], high[1])]
    corners = [(x, y, z) for z in (low[2], high[2]) for x, y in ring]
    return "arb8 " + " ".join(f"V{number} {triple(corner)}" for number, corner in enumerate(corners, 1))


def cone(base: Sequence[float], height: float, lower: float, upper: float) -> str:
    ends = f"A {{{lower} 0 0}} B {{0 {lower} 0}} C {{{upper} 0 0}} D {{0 {upper} 0}}"
    return f"tgc V {triple(base)} H {{0 0 {height}}} {ends}"


def region(operator: str, solids: Sequence[str]) -> str:
    """A database whose one region applies an operator from left to right."""
    leaves = "{l s0}" + "".join(f" {{l s{number}}}}}" for number in range(1, len(solids)))
    tree = f"{{{operator} " * (len(solids) - 1) + leaves
    lines = [f"put s{number} {solid}" for number, solid in enumerate(solids)]
    return "\n".join(["title {Scaling}", *lines, f"put part comb region yes tree {tree}", ""])


def plate(holes: int) -> str:
    side = math.ceil(math.sqrt(holes))
    solids = [block((0, 0, 0), (12 * side, 12 * side, 6))]
    for hole in range(holes):
        x, y = 6 + 12 * (hole % side), 6 + 12 * (hole // side)
        solids += [cone((x, y, -1), 8, 2, 2), cone((x, y, 4), 2, 2, 4)]
    return region("-", solids)


def spheres(count: int) -> str:
    """Unit balls near the points of a lattice, each overlapping its neighbours."""
    side, dice = math.ceil(count ** (1 / 3) - 1e-9), random.Random(1)
    places = [(ball % side, ball // side % side, ball // side**2) for ball in range(count)]
    centres = [[round(1.5 * step + dice.uniform(-0.1, 0.1), 3) for step in place] for place in places]
    return region("u", [f"ell V {triple(centre)} A {{1 0 0}} B {{0 1 0}} C {{0 0 1}}" for centre in centres])


def chain(count: int) -> str:
    """Blocks in a row, each overlapping the next."""
    return region("u", [block((step, 0, 0), (step + 2, 1, 1)) for step in range(count)])


def mesh(triangles: int) -> str:
    """A faceted ring with a bore through it."""
    across = round(math.sqrt(triangles / 5))
    around = triangles // (2 * across)

    def point(i: int, j: int) -> tuple[float, float, float]:
        turn, tube = math.tau * i / around, math.tau * j / across
        radius = 100 + 30 * math.cos(tube)
        return radius * math.cos(turn), radius * math.sin(turn), 30 * math.sin(tube)

    def number(i: int, j: int) -> int:
        return i % around * across + j % across

    grid = [(i, j) for i in range(around) for j in range(across)]
    points = " ".join(triple(point(i, j)) for i, j in grid)
    halves = [(number(i, j), number(i + k, j + 1 - k), number(i + 1, j + 1)) for i, j in grid for k in (0, 1)]
    bot = f"bot mode volume orient no V {{{points}}} F {{{' '.join(map(triple, halves))}}}"
    return region("-", [bot, cone((100, 3, -50), 100, 10, 10)])


PARTS: dict[str, tuple[Callable[[int], str], list[int]]] = {
    "plate": (plate, [100, 1_000, 10_000]),
    "spheres": (spheres, [100, 1_000, 10_000]),
    "chain": (chain, [10_000, 100_000]),
    "mesh": (mesh, [5_000, 50_000]),
}


def measure(binary: str, model: Path) -> tuple[float, float, float]:
    """The seconds of the evaluation and of the whole process, and the peak memory in MiB."""
    start = time.perf_counter()
    process = subprocess.Popen([binary, "eval", model, "--json", "--threads=1"], stdout=subprocess.PIPE)
    _, status, usage = os.wait4(process.pid, 0)
    seconds, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
    part = json.loads(process.communicate()[0])
    if part["status"] != "ok":
        raise SystemExit(f"{model.name}: {part}")
    return part["seconds"], seconds, usage.ru_maxrss / 1024


def best(binary: str, model: Path) -> tuple[float, float, float]:
    """The best of five runs, or of fewer once they add up to two seconds."""
    runs = [measure(binary, model)]
    while len(runs) < 5 and sum(run[1] for run in runs) < 2:
        runs.append(measure(binary, model))
    return min(runs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of selvedge")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; default all")
    arguments = parser.parse_args()
    print("| Part | Size | Evaluation, s | Process, s | MiB |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.parts or PARTS:
            generate, sizes = PARTS[name]
            for size in sizes:
                model = Path(folder) / f"{name}-{size}.asc"
                model.write_text(generate(size))
                evaluation, process, memory = best(arguments.binary, model)
                print(f"| {name} | {size:,} | {evaluation:.3f} | {process:.3f} | {memory:.0f} |", flush=True)


if __name__ == "__main__":
    main()
