"""Times whole processes on one core, at one size and at ten times that, and meshes beside Manifold.

It needs Linux, GNU time and bench/requirements.txt.
"""

import argparse
import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

from jobs import JOBS, Job


class Run(NamedTuple):
    # Processor seconds of the whole process.
    process: float
    # Seconds from the parsed model to the checked B-rep.
    evaluation: float
    mebibytes: float


def run(binary: str, job: Job) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        model, used = Path(folder, "job.asc"), Path(folder, "used")
        model.write_text(job.text())
        # A child of this process would count this one's memory as its own.
        timed = ["/usr/bin/time", "-o", str(used), "-f", "%U %S %M"]
        command = [binary, "eval", str(model), "--json", "--threads=1", "--timeout=120"]
        part = json.loads(subprocess.run(timed + command, stdout=subprocess.PIPE, check=False).stdout)
        user, system, kibibytes = map(float, used.read_text().split()[-3:])
    if part["status"] != "ok" or abs(part["volume"] / job.volume - 1) > 1e-6:
        raise SystemExit(f"{part['status']}: the volume is {part['volume']}, and should be {job.volume}")
    return Run(user + system, part["seconds"], kibibytes / 1024)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of selvedge")
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"any of {', '.join(JOBS)}; default all")
    arguments = parser.parse_args()
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    print("| Job | Size | Process, s | Growth | MiB | Evaluation, s | Manifold, s |\n|---|---|---|---|---|---|---|")
    for name in arguments.jobs or JOBS:
        generate, smaller = JOBS[name]
        before = 0.0
        for size in (smaller, 10 * smaller):
            job = generate(size)
            process, evaluation, memory = run(arguments.binary, job)
            growth = f"{process / before:.1f}" if before else ""
            peer = f"{job.manifold:.3f}" if job.manifold else ""
            row = f"| {name} | {size:,} | {process:.2f} | {growth} | {memory:.0f} | {evaluation:.3f} | {peer} |"
            print(row, flush=True)
            before = process


if __name__ == "__main__":
    main()
