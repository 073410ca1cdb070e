"""Exact Booleans on curved solids. Lengths are in millimetres.

>>> plate = (cuboid((-2, -2, 0), (2, 2, 1)) - cylinder((1, 0, 0), (0, 0, 1), 1)).evaluate()
>>> round(plate.volume, 6), plate.classify((1.6, 0.8, "1/3"))
(12.858407, 'boundary')
"""

from . import _native, algebra, cluster
from ._arguments import Control, Joining, Meshing, Number, Point, Writing
from ._conformal import Conformal, ConformalMesh, MeshFace, SharedFace
from ._flaws import Flaw, Verdict
from ._geometry import Curve, Surface
from ._models import Model, Part
from ._native import set_threads
from ._primitives import (
    Profile,
    capsule,
    cone,
    cuboid,
    cylinder,
    ellipsoid,
    elliptic_torus,
    extrusion,
    general_cone,
    half_space,
    paraboloid,
    pipe,
    polyhedron,
    quadric,
    revolution,
    sphere,
    torus,
)
from ._results import ModelResult, PartResult, Total
from ._sections import Arc, Line, Polyline, Section
from ._solids import Degeneracy, Document, Mesh, Rounding, Shape, Solid, from_ocp
from ._topology import AlgebraicNumber, Body, Coedge, Edge, Face, Hit, Loop, Nearest, Primitive, Shell, Source, Vertex
from ._transform import Transform
from .errors import (
    CancelledError,
    Error,
    FailedError,
    InvalidError,
    MemoryLimitError,
    ReadError,
    RoundingWarning,
    TimeLimitError,
    UnboundedError,
    UnsupportedError,
    WriteError,
)

__version__ = _native.VERSION

__all__ = [
    "AlgebraicNumber",
    "Arc",
    "Body",
    "CancelledError",
    "Coedge",
    "Conformal",
    "ConformalMesh",
    "Control",
    "Curve",
    "Degeneracy",
    "Document",
    "Edge",
    "Error",
    "Face",
    "FailedError",
    "Flaw",
    "Hit",
    "InvalidError",
    "Joining",
    "Line",
    "Loop",
    "MemoryLimitError",
    "Mesh",
    "MeshFace",
    "Meshing",
    "Model",
    "ModelResult",
    "Nearest",
    "Number",
    "Part",
    "PartResult",
    "Point",
    "Polyline",
    "Primitive",
    "Profile",
    "ReadError",
    "Rounding",
    "RoundingWarning",
    "Section",
    "Shape",
    "SharedFace",
    "Shell",
    "Solid",
    "Source",
    "Surface",
    "TimeLimitError",
    "Total",
    "Transform",
    "UnboundedError",
    "UnsupportedError",
    "Verdict",
    "Vertex",
    "WriteError",
    "Writing",
    "algebra",
    "capsule",
    "cluster",
    "cone",
    "cuboid",
    "cylinder",
    "ellipsoid",
    "elliptic_torus",
    "extrusion",
    "from_ocp",
    "general_cone",
    "half_space",
    "paraboloid",
    "pipe",
    "polyhedron",
    "quadric",
    "revolution",
    "set_threads",
    "sphere",
    "torus",
]
