"""Writes a model as one STEP assembly, and compares what Open CASCADE reads with what selvedge reported.

Usage: read_back.py BINARY MODEL [OBJECT...]
"""

import json
import math
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.collections import Sequence_TDF_Label
from OCP.GProp import GProp_GProps
from OCP.Quantity import Quantity_Color, Quantity_TOC_sRGB
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_ColorSurf, XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

TITLE = "whole-model"


@dataclass
class Instance:
    """A part as Open CASCADE has it."""

    path: str
    valid: bool
    color: list[int] | None
    volume: float
    centroid: tuple[float, float, float]


def name(label: Any) -> str:
    """Without the number that tells it from other products of its region or group."""
    attribute = TDataStd_Name()
    text = str(attribute.Get().ToExtString()) if label.FindAttribute(TDataStd_Name.GetID_s(), attribute) else ""
    return re.sub(r"~\d+$", "", text)


def color(shape: Any, colors: Any) -> list[int] | None:
    solids, found = TopExp_Explorer(shape, TopAbs_SOLID), Quantity_Color()
    for candidate in [shape, solids.Current()] if solids.More() else [shape]:
        if colors.GetColor(candidate, XCAFDoc_ColorSurf, found):
            return [round(255 * level) for level in found.Values(Quantity_TOC_sRGB)]
    return None


def instances(label: Any, above: str, location: Any, colors: Any) -> Iterator[Instance]:
    path = f"{above}/{name(label)}".removeprefix(f"/{TITLE}")
    members = Sequence_TDF_Label()
    if XCAFDoc_ShapeTool.GetComponents_s(label, members):
        for member in members:
            product = TDF_Label()
            XCAFDoc_ShapeTool.GetReferredShape_s(member, product)
            yield from instances(
                product,
                path,
                location * XCAFDoc_ShapeTool.GetLocation_s(member),
                colors,
            )
        return
    shape, mass = XCAFDoc_ShapeTool.GetShape_s(label), GProp_GProps()
    BRepGProp.VolumeProperties_s(shape, mass, 1e-9, False, False)
    valid = BRepCheck_Analyzer(shape).IsValid() and TopExp_Explorer(shape, TopAbs_SOLID).More()
    centroid = mass.CentreOfMass().Transformed(location.Transformation()).Coord()
    yield Instance(path, valid, color(shape, colors), mass.Mass(), centroid)


def read(file: Path) -> list[Instance]:
    document, reader = (
        TDocStd_Document(TCollection_ExtendedString("XmlXCAF")),
        STEPCAFControl_Reader(),
    )
    if not reader.Perform(str(file), document):
        sys.exit("Open CASCADE cannot read the file")
    tops = Sequence_TDF_Label()
    XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetFreeShapes(tops)
    if len(tops) != 1:
        sys.exit(f"the file has {len(tops)} top products")
    return list(
        instances(
            tops.First(),
            "",
            TopLoc_Location(),
            XCAFDoc_DocumentTool.ColorTool_s(document.Main()),
        )
    )


def fault(part: dict[str, Any], candidates: list[Instance]) -> str | None:
    """Takes the part's instance out of those with its path, and says how the two differ."""
    if not candidates:
        return "it is missing"
    found = min(candidates, key=lambda instance: math.dist(instance.centroid, part["centroid"]))
    candidates.remove(found)
    checks = [
        found.valid,
        found.color == part["color"],
        abs(found.volume - part["volume"]) <= 1e-4 * part["volume"] + part["uncertainty"] * part["area"],
        math.dist(found.centroid, part["centroid"]) <= 1e-3 * math.sqrt(part["area"]),
    ]
    return None if all(checks) else f"{found}, not {[part[key] for key in ('color', 'volume', 'centroid')]}"


def main(binary: str, *model: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, f"{TITLE}.step")
        done = subprocess.run(
            [binary, "eval", *model, "--json", "-o", file],
            stdout=subprocess.PIPE,
            check=False,
        )
        by_path = defaultdict(list)
        for instance in read(file):
            by_path[instance.path].append(instance)
    parts = [json.loads(line) for line in done.stdout.splitlines()]
    written = [part for part in parts if part["files"]]
    faults = [f"{part['path']}: {part['error']}" for part in parts if "error" in part]
    faults += [f"{part['path']}: {why}" for part in written if (why := fault(part, by_path[part["path"]]))]
    faults += [f"{instance.path}: it was not written" for left in by_path.values() for instance in left]
    print(*faults, f"{len(written)} parts written, {len(faults)} faults", sep="\n")
    sys.exit(1 if faults or not written else 0)


if __name__ == "__main__":
    main(*sys.argv[1:])
