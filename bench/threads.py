"""Times selvedge on two threads against one, and checks that both write the same bytes."""

import argparse
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from subprocess import DEVNULL

import scaling


def seconds(*commands: list[str]) -> float:
    """How long some processes take, side by side."""
    start = time.perf_counter()
    for process in [subprocess.Popen(command, stdout=DEVNULL, stderr=DEVNULL) for command in commands]:
        if process.wait() != 0:
            raise SystemExit(f"failed: {process.args!r}")
    return time.perf_counter() - start


def written(command: list[str], folder: Path) -> list[bytes]:
    files = [folder / f"model.{extension}" for extension in ("step", "stl", "3mf", "glb", "json")]
    seconds([*command, *(f"-o{file}" for file in files)])
    return [file.read_bytes() for file in files]


def row(binary: str, model: Path, rounds: int, folder: Path) -> str:
    one, two = ([binary, "eval", str(model), f"--threads={threads}"] for threads in (1, 2))
    if written(one, folder) != written(two, folder):
        raise SystemExit(f"{model.name}: the files differ")
    times = [(seconds(one), seconds(two), seconds(one, one)) for _ in range(rounds)]
    alone, shared, pair = (statistics.median(column) for column in zip(*times, strict=True))
    return f"| {model.stem} | {alone:.2f} | {shared:.2f} | {alone / shared:.2f} | {2 * alone / pair:.2f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of selvedge")
    parser.add_argument("models", nargs="*", type=Path, metavar="MODEL", help="to time after the plate")
    arguments = parser.parse_args()
    print("| Model | One thread, s | Two threads, s | Gain | Gain of two separate processes |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        plate = Path(name) / "plate.asc"
        plate.write_text(scaling.plate(1_000))
        for model, rounds in [(plate, 31), *((model, 3) for model in arguments.models)]:
            print(row(arguments.binary, model, rounds, Path(name)), flush=True)


if __name__ == "__main__":
    main()
