"""Times `selvedge mass` on lattices of pins, at one size and at ten times that, and on any models that are named.

It needs GNU time.
"""

import argparse
import json
import math
import subprocess
import tempfile
import time
from pathlib import Path

PITCH, RADIUS, HEIGHT = 1.26, 0.4, 100


def deck(columns: int, rows: int) -> str:
    """An MCNP deck in which every pin is listed, and every seventh is of another material."""
    fills = [str(3 if index % 7 == 0 else 2) for index in range(columns * rows)]
    array = "\n".join("     " + " ".join(fills[start : start + 30]) for start in range(0, len(fills), 30))
    ends = " ".join(f"{-PITCH / 2} {(count - 0.5) * PITCH:.2f}" for count in (columns, rows))
    return f"""Pins
1 0 -1 fill=1
2 0 -2 u=1 lat=1 fill=0:{columns - 1} 0:{rows - 1} 0:0
{array}
3 1 -10.4 -3 u=2
4 2 -1.0 3 u=2
5 3 -2.5 -3 u=3
6 2 -1.0 3 u=3

1 rpp {ends} 0 {HEIGHT}
2 rpp {-PITCH / 2} {PITCH / 2} {-PITCH / 2} {PITCH / 2} 0 0
3 cz {RADIUS}
"""


def weigh(binary: str, model: Path) -> tuple[float, str]:
    """The model's volume, and the cells of its row. The time is the least of five runs."""
    times = []
    for _ in range(5):
        start = time.perf_counter()
        command = ["/usr/bin/time", "-f", "%M", binary, "mass", str(model), "--json"]
        done = subprocess.run(command, capture_output=True, check=True)
        times.append(time.perf_counter() - start)
    total, memory = json.loads(done.stdout.splitlines()[-1]), int(done.stderr.split()[-1]) / 1024
    return total["volume"], f"{total['instances']:,} | {min(times):.3f} | {memory:.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of selvedge")
    parser.add_argument("models", nargs="*", type=Path, metavar="MODEL")
    arguments = parser.parse_args()
    print("| Model | Instances | Seconds | MiB |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for columns, rows in ((20, 50), (100, 100), (200, 500)):
            Path(folder, "pins.i").write_text(deck(columns, rows))
            volume, row = weigh(arguments.binary, Path(folder, "pins.i"))
            if not math.isclose(volume, 1000 * columns * rows * PITCH**2 * HEIGHT):
                raise SystemExit(f"the volume of {columns} by {rows} pins is wrong: {volume}")
            print(f"| {columns * rows:,} listed pins | {row} |", flush=True)
    for model in arguments.models:
        print(f"| {model.name} | {weigh(arguments.binary, model)[1]} |", flush=True)


if __name__ == "__main__":
    main()
