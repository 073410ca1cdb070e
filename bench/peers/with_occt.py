"""Evaluates a tree with Open CASCADE, on analytic surfaces wherever it has them."""

# mypy: disable-error-code="import-untyped, import-not-found"
from typing import Any

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common, BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_GTransform,
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakePolygon,
    BRepBuilderAPI_MakeWire,
    BRepBuilderAPI_Sewing,
)
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.BRepPrimAPI import (
    BRepPrimAPI_MakeCone,
    BRepPrimAPI_MakeCylinder,
    BRepPrimAPI_MakeRevol,
    BRepPrimAPI_MakeSphere,
    BRepPrimAPI_MakeTorus,
)
from OCP.collections import Array1_double, Array1_int, Array2_double, Array2_gp_Pnt, List_TopoDS_Shape
from OCP.Geom import Geom_BSplineSurface
from OCP.gp import gp_Ax1, gp_Ax2, gp_Dir, gp_Elips, gp_GTrsf, gp_Mat, gp_Pnt, gp_XYZ
from OCP.GProp import GProp_GProps
from OCP.ShapeFix import ShapeFix_Solid
from OCP.TopAbs import TopAbs_SHELL
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS

import shapes
from database import Array, Parameters

OPS = {"u": BRepAlgoAPI_Fuse, "-": BRepAlgoAPI_Cut, "+": BRepAlgoAPI_Common}


def primitive(kind: str, p: Parameters, radius: float) -> Any:
    if kind == "arb8":
        return _polytope(shapes.arb_corners(p))
    if kind == "half":
        return _polytope(shapes.half_corners(p, radius))
    if kind == "tor":
        return BRepPrimAPI_MakeTorus(gp_Ax2(gp_Pnt(*p["V"]), gp_Dir(*p["H"])), float(p["r_a"]), float(p["r_h"])).Shape()
    return {"ell": _ellipsoid, "tgc": _tgc, "eto": _eto}[kind](p)


def combine(op: str, first: Any, rest: list[Any]) -> Any:
    boolean = OPS[op]()
    boolean.SetArguments(_list([first]))
    boolean.SetTools(_list(rest))
    boolean.Build()
    if not boolean.IsDone():
        raise RuntimeError("the Boolean failed")
    return boolean.Shape()


def valid(shape: Any) -> bool:
    return bool(BRepCheck_Analyzer(shape).IsValid())


def volume(shape: Any) -> float:
    props = GProp_GProps()
    BRepGProp.VolumeProperties_s(shape, props, 1e-9, False, False)
    return float(props.Mass())


def _list(items: list[Any]) -> Any:
    result = List_TopoDS_Shape()
    for item in items:
        result.Append(item)
    return result


def _ellipsoid(p: Parameters) -> Any:
    if r := shapes.sphere_radius(p):
        return BRepPrimAPI_MakeSphere(gp_Pnt(*p["V"]), r).Shape()
    axes = np.column_stack([p["A"], p["B"], p["C"] * np.sign(np.cross(p["A"], p["B"]) @ p["C"])])
    move = gp_GTrsf(gp_Mat(*axes.ravel()), gp_XYZ(*p["V"]))
    return BRepBuilderAPI_GTransform(BRepPrimAPI_MakeSphere(1.0).Shape(), move, True).Shape()


def _eto(p: Parameters) -> Any:
    axis = shapes.unit(p["N"])
    x, y = shapes.across(axis)
    up = p["C"] @ axis
    major = np.sqrt(max(p["C"] @ p["C"] - up * up, 0)) * x + up * axis
    a, b = float(np.linalg.norm(major)), float(p["r_d"])
    along = major if a >= b else np.cross(y, major)
    ellipse = gp_Elips(gp_Ax2(gp_Pnt(*(p["V"] + p["r"] * x)), gp_Dir(*y), gp_Dir(*along)), max(a, b), min(a, b))
    face = BRepBuilderAPI_MakeFace(BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(ellipse).Edge()).Wire()).Face()
    return BRepPrimAPI_MakeRevol(face, gp_Ax1(gp_Pnt(*p["V"]), gp_Dir(*axis))).Shape()


def _tgc(p: Parameters) -> Any:
    a, b, c, d, h = (float(np.linalg.norm(p[k])) for k in "ABCDH")
    if radii := shapes.cone_radii(p):
        frame = gp_Ax2(gp_Pnt(*p["V"]), gp_Dir(*p["H"]))
        if radii[0] == radii[1]:
            return BRepPrimAPI_MakeCylinder(frame, a, h).Shape()
        return BRepPrimAPI_MakeCone(frame, *radii, h).Shape()
    square = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
    poles, weights = Array2_gp_Pnt(1, 9, 1, 2), Array2_double(1, 9, 1, 2)
    for i, (x, y) in enumerate(square, 1):
        poles.SetValue(i, 1, gp_Pnt(*(p["V"] + x * p["A"] + y * p["B"])))
        poles.SetValue(i, 2, gp_Pnt(*(p["V"] + p["H"] + x * p["C"] + y * p["D"])))
        for j in (1, 2):
            weights.SetValue(i, j, 1.0 if i % 2 else 0.5**0.5)
    knots = _array(Array1_double, [0.0, 1.0, 2.0, 3.0, 4.0]), _array(Array1_double, [0.0, 1.0])
    counts = _array(Array1_int, [3, 2, 2, 2, 3]), _array(Array1_int, [2, 2])
    side = Geom_BSplineSurface(poles, weights, *knots, *counts, 2, 1)
    faces = [BRepBuilderAPI_MakeFace(side, 1e-7).Face()]
    for level, width in ((0.0, min(a, b)), (1.0, min(c, d))):
        if width > 1e-6:
            rim = BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(side.VIso(level)).Edge()).Wire()
            faces.append(BRepBuilderAPI_MakeFace(rim, True).Face())
    return _sewn(faces, 1e-6)


def _array(kind: Any, values: list[float]) -> Any:
    array = kind(1, len(values))
    for i, value in enumerate(values, 1):
        array.SetValue(i, value)
    return array


def _polytope(corners: Array) -> Any:
    faces = []
    for ring in shapes.polygons(corners):
        polygon = BRepBuilderAPI_MakePolygon()
        for q in ring:
            polygon.Add(gp_Pnt(*q))
        polygon.Close()
        if polygon.IsDone() and (face := BRepBuilderAPI_MakeFace(polygon.Wire(), True)).IsDone():
            faces.append(face.Face())
    return _sewn(faces, 1e-7)


def _sewn(faces: list[Any], tolerance: float) -> Any:
    sewing = BRepBuilderAPI_Sewing(tolerance)
    for face in faces:
        sewing.Add(face)
    sewing.Perform()
    shell = TopoDS.Shell(TopExp_Explorer(sewing.SewedShape(), TopAbs_SHELL).Current())
    solid = ShapeFix_Solid().SolidFromShell(shell)
    if not (BRep_Tool.IsClosed_s(shell) and valid(solid)):
        raise ValueError("the primitive could not be built")
    return solid
