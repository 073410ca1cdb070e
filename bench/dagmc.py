"""Writes OpenMC models as .h5m, and has DAGMC's tools and OpenMC judge them.

LIST is a table with the columns `file` and `options`, of which the second has a `--box`. `check_watertight`,
`overlap_check` and `openmc` have to be on the path, the last built with DAGMC. It needs selvedge with the extra `dagmc`.
"""

import argparse
import csv
import math
import re
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path

import h5py
import selvedge as sv

SAMPLES = 200_000


def run(folder: Path, *command: str) -> str:
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout


def sampled(folder: Path, count: int, box: list[list[float]]) -> list[float]:
    """OpenMC's volume of each DAGMC volume, in mm³."""
    low, high = (" ".join(str(end / 10) for end in corner) for corner in box)
    (folder / "model.xml").write_text(f"""<model><materials><cross_sections>none.xml</cross_sections></materials>
<geometry><dagmc_universe id="1" filename="model.h5m"/></geometry>
<settings><run_mode>volume</run_mode><volume_calc><domain_type>cell</domain_type><samples>{SAMPLES}</samples>
<domain_ids>{" ".join(map(str, range(1, count + 1)))}</domain_ids>
<lower_left>{low}</lower_left><upper_right>{high}</upper_right></volume_calc></settings></model>""")
    # OpenMC wants a library, though void reads nothing from it.
    library = '<library materials="H1" path="H1.h5" type="neutron"/>'
    (folder / "none.xml").write_text(f"<cross_sections>{library}</cross_sections>")
    run(folder, "openmc")
    with h5py.File(folder / "volume_1.h5") as file:
        return [1000 * float(file[f"domain_{volume}/volume"][0]) for volume in range(1, count + 1)]


def judge(path: Path, box: list[list[float]], most: int, folder: Path) -> list[object] | None:
    """The cells of a model's row, unless it has too many parts."""
    model = sv.Model(path)
    totals = model.mass(air=True, box=box)
    if totals[-1].instances > most:
        return None
    conformal, room = model.conformal(air=True, box=box), math.prod(b - a for a, b in zip(*box, strict=True))
    # Without nuclear data, OpenMC takes only void.
    owners = conformal.write_h5m(folder / "model.h5m", materials=lambda _: "Vacuum")
    leaks = re.findall(
        r"(\d+)/\d+ \(.*\) unsealed|(\d+)/\d+ \(.*\) unmatched", run(folder, "check_watertight", "model.h5m")
    )
    is_watertight = len(leaks) == 3 and all(int(a or b) == 0 for a, b in leaks)
    is_apart = "No overlaps were found" in run(folder, "overlap_check", "model.h5m")
    volumes: dict[str | None, float] = defaultdict(float)
    for part, volume in zip(owners, sampled(folder, len(owners), box), strict=True):
        volumes[conformal.parts[part].name] += volume
    worst = 0.0
    for total in totals[:-1]:
        share = (total.volume or 0) / room
        deviation = room * math.sqrt(max(share * (1 - share), 1 / SAMPLES) / SAMPLES)
        worst = max(worst, abs(volumes[total.name] - (total.volume or 0)) / deviation)
    return [len(owners), is_watertight, is_apart, f"{worst:.1f}", is_watertight and is_apart and worst < 5]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("list", type=Path)
    parser.add_argument("folder", type=Path, help="where the files are")
    parser.add_argument("--most", type=int, default=300, help="pass over models with more parts")
    parser.add_argument("--every", type=int, default=1, help="take only each so many of the models")
    arguments = parser.parse_args()
    with arguments.list.open() as table:
        boxes = {
            row["file"]: re.search(r"--box=(\S+)", row["options"]) for row in csv.DictReader(table, delimiter="\t")
        }
    print(
        "| Model | Volumes | Watertight | No overlap | Largest error, in deviations | Right |\n|---|---|---|---|---|---|"
    )
    for name, box in [(name, box[1]) for name, box in boxes.items() if box][:: arguments.every]:
        corners = [[float(side.split(":")[end]) for side in box.split(",")] for end in (0, 1)]
        with tempfile.TemporaryDirectory() as folder:
            try:
                row = judge(arguments.folder / name, corners, arguments.most, Path(folder))
            except (sv.Error, subprocess.CalledProcessError) as error:
                row = ["", "", "", error, False]
        if row:
            print(f"| {name} | {' | '.join(map(str, row))} |", flush=True)


if __name__ == "__main__":
    main()
