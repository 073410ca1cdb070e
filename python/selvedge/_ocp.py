"""Hands solids to Open CASCADE, through the OCP package that CadQuery and build123d bring."""

import tempfile
from pathlib import Path
from typing import Any

from ._hosts import cast, compound
from .errors import FailedError


def read_step(step: bytes | None) -> Any:
    """The solids of a STEP file, as one solid or one compound."""
    try:
        from OCP import STEPControl, TopAbs, TopExp
    except ImportError as error:
        raise ImportError("to_ocp() needs OCP: install cadquery, build123d or cadquery-ocp") from error

    solids = []
    if step is not None:
        reader = STEPControl.STEPControl_Reader()
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "solid.step")
            path.write_bytes(step)
            reader.ReadFile(str(path))
        reader.TransferRoots()
        explorer = TopExp.TopExp_Explorer(reader.OneShape(), TopAbs.TopAbs_SOLID)
        while explorer.More():
            solids.append(explorer.Current())
            explorer.Next()
        if len(solids) != step.count(b"=MANIFOLD_SOLID_BREP(") + step.count(b"=BREP_WITH_VOIDS("):
            raise FailedError("Open CASCADE did not read every body as one solid")
    return cast(solids[0], "Solid") if len(solids) == 1 else compound(solids)
