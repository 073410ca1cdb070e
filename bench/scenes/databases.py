"""Judges a binary on every region of some databases: the deep check, a watertight STL, and STEP in Open CASCADE."""

import argparse
import json
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from judge import Part, step_fault, stl_fault


def verdict(part: Part) -> tuple[str, str]:
    """A word for how the region went, and the cause unless it went well."""
    if part["status"] != "ok":
        return part["status"], part.get("error", "")
    files = {Path(name).suffix: Path(name) for name in part["files"]}
    for suffix, check in ((".stl", stl_fault), (".step", step_fault)):
        if why := check(files[suffix], part) if suffix in files else "it is not written":
            return f"bad {suffix[1:]}", why
    return "right", ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("models", nargs="+", type=Path, metavar="MODEL")
    arguments = parser.parse_args()
    tally = Counter[str]()
    for model in arguments.models:
        with tempfile.TemporaryDirectory() as folder:
            outputs = [f"--output={folder}/{{name}}.{extension}" for extension in ("stl", "step")]
            command = [arguments.binary, "eval", model, "--regions", "--air", "--json", "--verify", "--timeout=120"]
            done = subprocess.run([*command, *outputs], capture_output=True, check=False)
            for part in map(json.loads, done.stdout.splitlines()):
                word, why = verdict(part)
                tally[word] += 1
                if why:
                    print(f"{model.name} {part['name']}: {word}: {why}", flush=True)
    print(f"{tally.total()} regions: " + ", ".join(f"{count} {word}" for word, count in tally.most_common()))


if __name__ == "__main__":
    main()
