"""Times Booleans of STEP files with moved copies of themselves, in selvedge and in Open CASCADE, each on one thread.

Open CASCADE is timed on its Boolean alone. selvedge is timed from the parsed files to the checked B-rep, which includes
making both exact, and as a whole process. Only pairs on whose volume the two agree count.
"""

# mypy: disable-error-code="import-untyped, import-not-found"
import argparse
import json
import multiprocessing
import statistics
import subprocess
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import Any

from OCP.Bnd import Bnd_Box
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common, BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepBuilderAPI import BRepBuilderAPI_Transform
from OCP.BRepGProp import BRepGProp
from OCP.gp import gp_Trsf, gp_Vec
from OCP.GProp import GProp_GProps
from OCP.Message import Message
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Reader, STEPControl_Writer

VERBS = {"union": BRepAlgoAPI_Fuse, "intersection": BRepAlgoAPI_Common, "difference": BRepAlgoAPI_Cut}
TIMEOUT = 60


def read(path: Path) -> Any:
    reader = STEPControl_Reader()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    return reader.OneShape()


def in_occt(path: Path, copy: Path) -> dict[str, tuple[float, float]]:
    """Writes the copy, a quarter of its length along its longest axis. Returns the seconds and the volume of each verb."""
    Message.DefaultMessenger_s().ChangePrinters().Clear()
    shape, box, move, writer = read(path), Bnd_Box(), gp_Trsf(), STEPControl_Writer()
    BRepBndLib.Add_s(shape, box)
    sides = [high - low for low, high in zip(box.CornerMin().Coord(), box.CornerMax().Coord(), strict=True)]
    longest = sides.index(max(sides))
    move.SetTranslation(gp_Vec(*(float(f"{sides[i] / 4:.2g}") * (i == longest) for i in range(3))))
    writer.Transfer(BRepBuilderAPI_Transform(shape, move, True).Shape(), STEPControl_AsIs)
    writer.Write(str(copy))
    found = {}
    for verb, operation in VERBS.items():
        operands, mass = (read(path), read(copy)), GProp_GProps()
        start = time.perf_counter()
        result = operation(*operands).Shape()
        seconds = time.perf_counter() - start
        BRepGProp.VolumeProperties_s(result, mass)
        found[verb] = (seconds, mass.Mass())
    return found


def in_selvedge(binary: str, *words: str) -> dict[str, Any]:
    command, start = [binary, *words, "--json", "--threads=1", f"--timeout={TIMEOUT}"], time.perf_counter()
    lines = subprocess.run(command, capture_output=True, check=False).stdout.splitlines()
    part: dict[str, Any] = json.loads(lines[0]) if lines else {"status": "failed"}
    return part | {"process": time.perf_counter() - start}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.split("\n")[0])
    parser.add_argument("binary", help="a release build of selvedge")
    parser.add_argument("models", nargs="+", type=Path, metavar="MODEL")
    arguments = parser.parse_args()
    ratios, outcomes = [], Counter[str]()
    for model in arguments.models:
        whole = in_selvedge(arguments.binary, "eval", str(model), "--fuse")
        if whole["status"] != "ok":
            outcomes[f"files that are {whole['status']}"] += 1
            continue
        with tempfile.TemporaryDirectory() as folder, multiprocessing.Pool(1) as pool:
            copy = Path(folder, "copy.step")
            try:
                peer = pool.apply_async(in_occt, (model, copy)).get(TIMEOUT)
            except (multiprocessing.TimeoutError, ValueError):
                outcomes["files on which Open CASCADE gives up"] += 1
                continue
            for verb, (seconds, volume) in peer.items():
                own = in_selvedge(arguments.binary, "combine", verb, str(model), str(copy))
                outcome = "agree" if abs((own.get("volume") or 0) - volume) <= 1e-3 * whole["volume"] else "differ"
                outcome = outcome if own["status"] in ("ok", "empty") else "fail in selvedge"
                outcomes[f"Booleans that {outcome}"] += 1
                ratios += [(seconds / own["seconds"], seconds / own["process"])] if outcome == "agree" else []
                print(f"{model.stem} {verb}: {outcome}, {own.get('seconds', 0):.4f} s and {seconds:.4f} s", flush=True)
    print(dict(outcomes))
    inner, process = (statistics.geometric_mean(column) for column in zip(*ratios, strict=True))
    print(f"selvedge is {inner:.2f} times as fast in geometric mean, and {process:.2f} times as a whole process")


if __name__ == "__main__":
    main()
