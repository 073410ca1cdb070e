"""Writes each region of some models as STL and STEP, and judges the files as those of a random scene are judged."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from judge import Part, step_fault, stl_fault


def fault(part: Part) -> str:
    if part["status"] != "ok":
        return "" if part["status"] == "empty" else part["error"]
    stl, step = (next(Path(file) for file in part["files"] if file.endswith(end)) for end in (".stl", ".step"))
    return stl_fault(stl, part) or step_fault(step, part)


def is_sound(binary: str, model: str) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        outputs = [f"--output={folder}/{{name}}.{extension}" for extension in ("stl", "step")]
        start = time.monotonic()
        done = subprocess.run([binary, "eval", model, "--regions", "--json", *outputs], capture_output=True, check=False)
        seconds, tally = time.monotonic() - start, Counter[str]()
        for part in map(json.loads, done.stdout.splitlines()):
            if why := fault(part):
                print(f"{model}: {part['name']}: {why}", flush=True)
            tally["faulty" if why else part["status"]] += 1
    print(f"{model}: {dict(tally)}, evaluated and written in {seconds:.1f} s")
    return bool(tally) and not tally["faulty"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("models", nargs="+")
    arguments = parser.parse_args()
    verdicts = [is_sound(arguments.binary, model) for model in arguments.models]
    sys.exit(not all(verdicts))
