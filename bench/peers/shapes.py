"""Leaves in world coordinates, in the form that the peers build from."""

# mypy: disable-error-code="import-untyped, import-not-found"
from collections.abc import Iterator

import numpy as np
from scipy.spatial import ConvexHull, HalfspaceIntersection

from database import Array, Parameters, Solid

KINDS = {"arb8", "tgc", "ell", "tor", "eto", "half"}
ROUND = 1e-5  # relative slack within which a primitive counts as circular and upright
ARB_FACES = [(3, 2, 1, 0), (4, 5, 6, 7), (4, 7, 3, 0), (2, 6, 5, 1), (1, 5, 4, 0), (7, 6, 2, 3)]


def unit(v: Array) -> Array:
    return np.asarray(v / np.linalg.norm(v))


def across(axis: Array) -> tuple[Array, Array]:
    """Two unit vectors that complete `axis` to a right-handed frame."""
    x = unit(np.cross(axis, np.eye(3)[np.argmin(np.abs(axis))]))
    return x, np.cross(axis, x)


def placed(leaf: Solid) -> tuple[str, Parameters]:
    """The leaf's kind and its parameters under its matrix."""
    kind, p, m = leaf.kind, leaf.parameters, leaf.matrix
    linear, shift = m[:3, :3], m[:3, 3]
    scale = abs(np.linalg.det(linear)) ** (1 / 3)
    if kind == "half":
        normal = np.linalg.inv(linear).T @ p["N"]
        point = linear @ (p["N"] * p["d"] / (p["N"] @ p["N"])) + shift
        return kind, {"N": unit(normal), "d": unit(normal) @ point}
    return kind, {k: v * scale if np.ndim(v) == 0 else linear @ v + (shift if k[0] == "V" else 0) for k, v in p.items()}


def arb_corners(p: Parameters) -> Array:
    """The corners of the polytope cut out by each face's first three distinct points."""
    points = np.array([p[f"V{i}"] for i in range(1, 9)])
    distinct = [q for i, q in enumerate(points) if all(np.linalg.norm(q - r) > 5e-4 for r in points[:i])]
    centre = np.mean(distinct, axis=0)
    planes = []
    for face in ARB_FACES:
        ring: list[Array] = []
        for q in points[list(face)]:
            if all(np.linalg.norm(q - r) > 5e-4 for r in ring):
                ring.append(q)
        for third in ring[2:]:
            normal = np.cross(unit(ring[1] - ring[0]), unit(third - ring[0]))
            if np.linalg.norm(normal) > 1e-9:
                normal = unit(normal) * np.sign(normal @ (ring[0] - centre))
                planes.append([*normal, -normal @ (ring[0] - centre)])
                break
    corners = HalfspaceIntersection(np.array(planes), np.zeros(3)).intersections
    return np.asarray(corners[ConvexHull(corners).vertices] + centre)


def polygons(corners: Array) -> Iterator[Array]:
    """The faces of a convex polytope, each as its corners in order."""
    local = corners - corners.mean(axis=0)
    slack = 1e-8 + 1e-12 * np.abs(local).max()
    rings: dict[tuple[int, ...], Array] = {}
    for plane in ConvexHull(local).equations:
        rings.setdefault(tuple(np.flatnonzero(np.abs(local @ plane[:3] + plane[3]) < slack)), plane[:3])
    for ring, normal in rings.items():
        if not any(set(ring) < set(other) for other in rings):
            points = corners[list(ring)]
            x, y = across(normal)
            offset = points - points.mean(axis=0)
            yield points[np.argsort(np.arctan2(offset @ y, offset @ x))]


def sphere_radius(p: Parameters) -> float | None:
    """An ellipsoid's radius, or None if it is no sphere."""
    radii = [np.linalg.norm(p[k]) for k in "ABC"]
    return float(np.mean(radii)) if np.ptp(radii) <= ROUND * radii[0] else None


def cone_radii(p: Parameters) -> tuple[float, float] | None:
    """A tgc's base and top radii, or None unless it is circular and upright."""
    a, b, c, d, h = (float(np.linalg.norm(p[k])) for k in "ABCDH")
    slack = ROUND * max(a, b, c, d)
    if any(abs(p[k] @ p["H"]) > slack * h for k in "ABCD") or max(abs(a - b), abs(c - d)) > slack:
        return None
    return (a, a) if abs(a - c) <= slack else (a * (a > 1e-6), c * (c > 1e-6))


def reach(leaves: list[Solid]) -> float:
    """A radius about the origin that holds every bounded leaf."""
    sizes = [sum(float(np.linalg.norm(v)) for v in p.values()) for kind, p in map(placed, leaves) if kind != "half"]
    return 2 * max(sizes, default=1.0)


def half_corners(p: Parameters, radius: float) -> Array:
    x, y = across(p["N"])
    depth = 2 * radius + abs(p["d"])
    return np.array(
        [p["N"] * (p["d"] - k * depth) + radius * (i * x + j * y) for i in (-1, 1) for j in (-1, 1) for k in (0, 1)]
    )
