"""Evaluates a tree with kentron, a tolerance-based B-rep kernel in Rust: polytopes and round primitives only."""

# mypy: disable-error-code="import-untyped, import-not-found"
from typing import Any

import numpy as np
import pykentron as kn

import shapes
from database import Parameters

OPS = {"u": kn.Shape.fuse, "-": kn.Shape.cut, "+": kn.Shape.intersect}


def primitive(kind: str, p: Parameters, radius: float) -> Any:
    if kind in ("arb8", "half"):
        corners = shapes.arb_corners(p) if kind == "arb8" else shapes.half_corners(p, radius)
        rings = [[kn.Vector(*q) for q in (*ring, ring[0])] for ring in shapes.polygons(corners)]
        faces = [kn.Face.makeFromWires(kn.Wire.makePolygon(ring)) for ring in rings]
        solid = kn.Solid.makeSolid(kn.Shell.makeShell(faces))
        if not valid(solid):
            raise ValueError("the primitive could not be built")
        return solid
    origin = kn.Vector(*p["V"])
    if kind == "tor":
        return kn.Solid.makeTorus(float(p["r_a"]), float(p["r_h"]), origin, kn.Vector(*p["H"]))
    if kind == "ell" and (r := shapes.sphere_radius(p)):
        return kn.Solid.makeSphere(r, origin, angleDegrees1=-90, angleDegrees2=90)
    if kind == "tgc" and (radii := shapes.cone_radii(p)):
        height, axis = float(np.linalg.norm(p["H"])), kn.Vector(*p["H"])
        if radii[0] == radii[1]:
            return kn.Solid.makeCylinder(radii[0], height, origin, axis)
        return kn.Solid.makeCone(*radii, height, origin, axis)
    raise ValueError("not a round primitive")


def combine(op: str, first: Any, rest: list[Any]) -> Any:
    return OPS[op](first, *rest)


def valid(shape: Any) -> bool:
    return not shape.Solids() or bool(shape.isValid())


def volume(shape: Any) -> float:
    return float(sum(solid.Volume() for solid in shape.Solids()))
