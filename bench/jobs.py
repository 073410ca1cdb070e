"""Ordinary jobs of any size, each as a database with its known volume."""

import math
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scaling import block, cone
from scipy.spatial import ConvexHull, HalfspaceIntersection

# A solid, or an operator with the operands that it takes from left to right.
Tree = str | tuple[str, list["Tree"]]


@dataclass(frozen=True)
class Job:
    tree: Tree
    volume: float
    # The processor time that Manifold takes for it, if it is one of meshes.
    manifold: float | None = None

    def text(self) -> str:
        """A database whose one region is the job."""
        lines = ["title {Growth}"]

        def member(tree: Tree) -> str:
            if isinstance(tree, str):
                lines.append(f"put s{len(lines)} {tree}")
                return f"{{l s{len(lines) - 1}}}"
            first, *rest = map(member, tree[1])
            return f"{{{tree[0]} " * len(rest) + first + "".join(f" {operand}}}" for operand in rest)

        top = member(self.tree)
        return "\n".join([*lines, f"put part comb region yes tree {top}", ""])


def exact(values: Iterable[float]) -> str:
    return "{" + " ".join(repr(float(value)) for value in values) + "}"


def ball(centre: Iterable[float], radius: float) -> str:
    return f"ell V {exact(centre)} A {{{radius} 0 0}} B {{0 {radius} 0}} C {{0 0 {radius}}}"


def rod(x: float, y: float, radius: float) -> str:
    return cone((x, y, 0), 10, radius, radius)


def spread(count: int) -> NDArray[np.float64]:
    """Points spread evenly over the unit sphere."""
    z, angle = 1 - (2 * np.arange(count) + 1) / count, np.arange(count) * math.pi * (3 - math.sqrt(5))
    return np.column_stack([np.sqrt(1 - z * z) * np.cos(angle), np.sqrt(1 - z * z) * np.sin(angle), z])


def pins(count: int) -> Job:
    """Separate cylinders on a grid."""
    side = math.ceil(math.sqrt(count))
    return Job(("u", [rod(i % side * 3, i // side * 3, 1) for i in range(count)]), count * 10 * math.pi)


def blocks(count: int) -> Job:
    """Separate cubes in a row."""
    return Job(("u", [block((2 * i, 0, 0), (2 * i + 1, 1, 1)) for i in range(count)]), count)


def shells(count: int) -> Job:
    """Concentric hollow balls."""
    layers: list[Tree] = [("-", [ball((0, 0, 0), 2 * i + 2), ball((0, 0, 0), 2 * i + 1)]) for i in range(count)]
    return Job(("u", layers), sum(4 / 3 * math.pi * ((2 * i + 2) ** 3 - (2 * i + 1) ** 3) for i in range(count)))


def tubes(count: int) -> Job:
    """Concentric tubes."""
    layers: list[Tree] = [("-", [rod(0, 0, 2 * i + 2), rod(0, 0, 2 * i + 1)]) for i in range(count)]
    return Job(("u", layers), sum(10 * math.pi * (4 * i + 3) for i in range(count)))


def halves(count: int) -> Job:
    """The intersection of half-spaces that all touch one ball."""
    corners = HalfspaceIntersection(np.column_stack([spread(count), np.full(count, -10)]), np.zeros(3)).intersections
    return Job(("n", [f"half N {exact(normal)} d 10" for normal in spread(count)]), ConvexHull(corners).volume)


def beads(count: int) -> Job:
    """A zigzag of unit balls, each of which overlaps the next."""
    lens = math.pi * 5.5 * 0.25 / 12
    balls: list[Tree] = [ball((1.2 * i, 0.9 * (i % 2), 0), 1) for i in range(count)]
    return Job(("u", balls), count * 4 / 3 * math.pi - (count - 1) * lens)


def coil(count: int) -> Job:
    """A hollow pipe through so many points of a helix."""
    points = np.array([(50 * math.cos(0.9 * i), 50 * math.sin(0.9 * i), 2 * i) for i in range(count)])
    first, second = points[1] - points[0], points[2] - points[1]
    turn = math.acos(first @ second / (first @ first))
    length = (count - 1) * math.hypot(*first) - (count - 2) * 10 * (2 * math.tan(turn / 2) - turn)
    corners = (f"V{i} {exact(point)} O{i} 6 I{i} 4 R{i} 10" for i, point in enumerate(points))
    return Job("pipe " + " ".join(corners), 5 * math.pi * length)


def blobs(triangles: int) -> Job:
    """One bumpy mesh minus another, with so many triangles in all, in single precision as STL has them."""
    # It is imported late, so that a caller can first choose the cores that it may use.
    from manifold3d import Manifold, Mesh64

    unit = spread(triangles // 4 + 2)
    faces = ConvexHull(unit).simplices
    faces = np.where(np.linalg.det(unit[faces])[:, None] > 0, faces, faces[:, ::-1])
    bumpy = unit * (100 + 8 * np.sin(7 * unit[:, 0]) * np.sin(5 * unit[:, 1] + 3 * unit[:, 2]))[:, None]
    both = [points.astype(np.float32).astype(float) for points in (bumpy, bumpy[:, [1, 2, 0]] + (50, 13, 7))]
    start = time.process_time()
    meshes = [Mesh64(np.ascontiguousarray(points), np.ascontiguousarray(faces, np.uint64)) for points in both]
    volume = (Manifold(meshes[0]) - Manifold(meshes[1])).volume()
    seconds = time.process_time() - start
    corners = " ".join(f"{{{a} {b} {c}}}" for a, b, c in faces)
    bots: list[Tree] = [
        f"bot mode volume orient rh V {{{' '.join(map(exact, points))}}} F {{{corners}}}" for points in both
    ]
    return Job(("-", bots), volume, seconds)


# Each job with its smaller size.
JOBS: dict[str, tuple[Callable[[int], Job], int]] = {
    "pins": (pins, 1_000),
    "blocks": (blocks, 10_000),
    "shells": (shells, 100),
    "tubes": (tubes, 100),
    "halves": (halves, 100),
    "beads": (beads, 1_000),
    "coil": (coil, 30),
    "blobs": (blobs, 40_000),
}
