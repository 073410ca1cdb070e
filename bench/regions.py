"""Evaluates every region of some databases on one thread, and prints the slowest and the shares of the rungs.

It also gives the time of each whole process, for the slowest databases.
"""

import argparse
import json
import statistics
import subprocess
import time
from collections import Counter
from pathlib import Path
from typing import Any


def evaluate(binary: str, model: Path) -> list[dict[str, Any]]:
    command = [binary, "eval", str(model), "--regions", "--air", "--json", "--threads=1", "--timeout=60"]
    lines = subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout.splitlines()
    return [json.loads(line) | {"model": model.stem} for line in lines]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of selvedge")
    parser.add_argument("models", nargs="+", type=Path, metavar="MODEL")
    arguments = parser.parse_args()
    parts, processes = [], []
    for model in arguments.models:
        start = time.perf_counter()
        parts += evaluate(arguments.binary, model)
        processes.append((time.perf_counter() - start, model.stem))
    print(dict(Counter(part["status"] for part in parts)))

    done = sorted((part for part in parts if part["status"] in ("ok", "empty")), key=lambda part: -part["seconds"])
    times = [part["seconds"] for part in done]
    print(f"{sum(times):.1f} s in all, and {1000 * statistics.median(times):.2f} ms for the median region")
    for part in done[:10]:
        print(f"{part['seconds']:8.3f} s  {part['model']} {part['name']}")
    for seconds, name in sorted(processes, reverse=True)[:3]:
        print(f"{seconds:8.3f} s  all of {name}, as a whole process")

    rungs = sum((Counter(part["rungs"]) for part in done), Counter[str]())
    for rung, count in rungs.most_common():
        print(f"{rung:>8}  {count:12,}  {count / rungs.total():6.1%}")


if __name__ == "__main__":
    main()
