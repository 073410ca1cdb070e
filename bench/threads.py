"""Times selvedge on two threads against one and against two processes, and checks that all write the same bytes.

It needs bench/requirements.txt.
"""

import argparse
import statistics
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from subprocess import DEVNULL
from typing import NamedTuple

import jobs
import scaling


def seconds(*commands: list[str]) -> float:
    """How long some processes take, side by side."""
    start = time.perf_counter()
    for process in [subprocess.Popen(command, stdout=DEVNULL, stderr=DEVNULL) for command in commands]:
        if process.wait() != 0:
            raise SystemExit(f"failed: {process.args!r}")
    return time.perf_counter() - start


def written(command: list[str], folder: Path, formats: Sequence[str]) -> list[bytes]:
    files = [folder / f"model.{extension}" for extension in formats]
    seconds([*command, *(f"-o{file}" for file in files)])
    return [file.read_bytes() for file in files]


class Case(NamedTuple):
    model: Path
    rounds: int
    # The formats that the timed runs write, and those that are compared.
    timed: Sequence[str] = ()
    compared: Sequence[str] = ("step", "stl", "3mf", "glb", "json")


def row(binary: str, case: Case, folder: Path) -> str:
    one, two = ([binary, "eval", str(case.model), f"--threads={threads}"] for threads in (1, 2))
    if written(one, folder, case.compared) != written(two, folder, case.compared):
        raise SystemExit(f"{case.model.name}: the files differ")
    first, second = ([f"-o{folder / name}.{extension}" for extension in case.timed] for name in ("first", "second"))
    times = [
        (seconds(one + first), seconds(two + first), seconds(one + first, one + second)) for _ in range(case.rounds)
    ]
    alone, shared, pair = (statistics.median(column) for column in zip(*times, strict=True))
    gain, most = alone / shared, 2 * alone / pair
    return f"| {case.model.stem} | {alone:.2f} | {shared:.2f} | {gain:.2f} | {most:.2f} | {gain / most:.2f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of selvedge")
    parser.add_argument(
        "models", nargs="*", type=Path, metavar="MODEL", help="to time after the plate and the two meshes"
    )
    arguments = parser.parse_args()
    print("| Model | One thread, s | Two threads, s | Gain | Gain of two separate processes | Share of that |")
    print("|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        plate, meshes = Path(name, "plate-to-step.asc"), Path(name, "two-meshes.asc")
        plate.write_text(scaling.plate(1_000))
        meshes.write_text(jobs.blobs(400_000).text())
        cases = [Case(plate, 15, timed=["step"]), Case(meshes, 9, compared=["stl"])]
        for case in cases + [Case(model, 3) for model in arguments.models]:
            print(row(arguments.binary, case, Path(name)), flush=True)


if __name__ == "__main__":
    main()
