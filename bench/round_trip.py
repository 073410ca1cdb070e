"""Writes regions as STEP or as exact JSON, reads each back, and counts those that keep their volume and gain no face.

A table beside a model, with the columns `region` and `class`, chooses the regions. Without one, all are taken.
"""

import argparse
import csv
import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

Part = dict[str, Any]


def evaluate(binary: str, *words: str) -> list[Part]:
    command = [binary, "eval", *words, "--json", "--threads=1", "--timeout=60"]
    return [json.loads(line) for line in subprocess.run(command, capture_output=True, check=False).stdout.splitlines()]


def chosen(model: Path, classes: list[str]) -> list[str]:
    table = model.with_suffix(".tsv")
    if not table.exists():
        return ["--regions"]
    with table.open() as lines:
        return [row["region"] for row in csv.DictReader(lines, delimiter="\t") if row["class"] in classes]


def fault(part: Part, back: list[Part]) -> str | None:
    """In STEP, a volume may change by a millionth and by the area times the file's uncertainty. In JSON nothing may."""
    failed = [own.get("error", own["status"]) for own in back if own["status"] != "ok"]
    if failed or not back:
        return str(failed[0]) if failed else "nothing came back"
    volume, faces = (sum(own[field] for own in back) for field in ("volume", "faces"))
    is_exact = part["files"][0].endswith(".json")
    slack = part["volume_error"] + sum(own["volume_error"] for own in back)
    if not is_exact:
        slack += 1e-6 * part["volume"] + part["area"] * part["uncertainty"]
    if abs(volume - part["volume"]) > slack:
        return f"the volume {part['volume']} became {volume}"
    before, after = ([own[field] for field in ("solids", "faces", "edges", "vertices")] for own in (part, back[0]))
    if is_exact and before != after:
        return f"the counts {before} became {after}"
    return f"{part['faces']} faces became {faces}" if faces > part["faces"] else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a build of selvedge")
    parser.add_argument("models", nargs="+", type=Path, metavar="MODEL")
    parser.add_argument("--classes", default="planar,quadric")
    parser.add_argument("--format", default="step", choices=["step", "json"])
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="where to leave the files that fail")
    arguments = parser.parse_args()
    count = right = 0
    for model in arguments.models:
        regions = chosen(model, arguments.classes.split(","))
        if not regions:
            continue
        with tempfile.TemporaryDirectory() as folder:
            parts = evaluate(
                arguments.binary, str(model), *regions, "--air", "-o", f"{folder}/{{name}}.{arguments.format}"
            )
            for part in parts:
                if part["status"] == "empty":
                    continue
                files = part.get("files", [])
                found = fault(part, evaluate(arguments.binary, files[0])) if files else "it was not written"
                count, right = count + 1, right + (found is None)
                if found:
                    print(f"{model.stem} {part['name']} ({part.get('faces')} faces): {found}", flush=True)
                if found and files and arguments.keep:
                    (arguments.keep / f"{model.stem}-{Path(files[0]).name}").write_bytes(Path(files[0]).read_bytes())
    print(f"{right} of {count} regions came back")


if __name__ == "__main__":
    main()
