"""Two random trees of primitives, and the ways in which each family of scenes writes them."""

import math
import random
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation

from solids import ORIGIN, SOLIDS, Array, Pen, Shape, X, Y, Z, half

FAMILIES = ("exact", "turn6", "turn9", "turn17", "matrix6", "noise", "far", "huge")
FRAMES = np.round(Rotation.create_group("O").as_matrix())


@dataclass
class Leaf:
    shape: Shape
    frame: Array
    at: Array
    size: float = 1
    lines: list[str] = field(default_factory=list)
    member: str = ""


Tree = Leaf | tuple[str, "Tree", "Tree"]


def leaf(rng: random.Random, shape: Shape) -> Leaf:
    frame = np.eye(3) if rng.random() < 0.3 else rng.choice(list(FRAMES))
    return Leaf(shape, frame, np.array([rng.choice([-1, 0, 0, 1]) for _ in range(3)], float))


def operand(rng: random.Random, count: int) -> Tree:
    tree: Tree = leaf(rng, rng.choice(SOLIDS)(rng))
    for _ in range(count - 1):
        op = rng.choice("uuu--n")
        tree = op, tree, leaf(rng, half(rng) if op != "u" and rng.random() < 0.2 else rng.choice(SOLIDS)(rng))
    return tree


def giant(rng: random.Random) -> Leaf:
    """A primitive 1e8 times the size of the lattice, with a point of its surface at the lattice's origin."""
    grid = np.mgrid[-3:4, -3:4, -3:4].reshape(3, -1).T.astype(float)
    around = np.random.default_rng(0).normal(size=(32, 3)) * 1e-8
    while True:
        shape = rng.choice(SOLIDS)(rng)
        share = shape.inside(*(grid[:, None] + around).transpose(2, 0, 1)).mean(axis=1)
        if len(spots := grid[(share > 0) & (share < 1)]):
            frame = rng.choice(list(FRAMES))
            return Leaf(shape, frame, -1e8 * frame @ rng.choice(list(spots)), 1e8)


def leaves(tree: Tree) -> list[Leaf]:
    return [tree] if isinstance(tree, Leaf) else leaves(tree[1]) + leaves(tree[2])


def some_turn(rng: random.Random) -> Any:
    axis = rng.choice([X, Y, Z])
    anyhow = Rotation.from_euler("zxz", [rng.uniform(0, math.tau) for _ in range(3)])
    about = [Rotation.from_rotvec(axis * degrees, degrees=True) for degrees in (30, 45, rng.uniform(0, 90))]
    return rng.choice([*about, anyhow]).as_matrix()


def scene(family: str, rng: random.Random) -> tuple[Tree, Tree, float]:
    """Two trees whose leaves know their text, and the lattice's step in millimetres."""
    count = rng.choice([3, 3, 3, 4, 4, 5, 6, 8])
    first = rng.randint(1, count - 1)
    a, b = (operand(rng, 2), giant(rng)) if family == "huge" else (operand(rng, first), operand(rng, count - first))
    step = 0.01 if family == "huge" else 10.0
    turned = family.startswith("turn") or (family == "far" and rng.random() < 0.5)
    turn, matrix = some_turn(rng) if turned else np.eye(3), np.eye(4)
    matrix[:3, :3] = some_turn(rng)
    origin = np.array([1e6, -1e6, 1e6]) if family == "far" else ORIGIN
    digits = int(family[4:]) if family.startswith("turn") else 15 if family == "huge" else 17
    size = rng.choice([1e-9, 1e-7, 1e-5, 1e-4, 3e-4, 5e-4, 1e-3, 2e-3]) if family == "noise" else 0

    def noise() -> float:
        return rng.uniform(-size, size) if size and rng.random() < 0.5 else 0

    for i, one in enumerate(leaves(a) + leaves(b)):
        at = origin + turn @ one.at * step + [noise() for _ in range(3)]
        pen = Pen(turn @ one.frame, at, step * one.size, digits, noise)
        one.lines = [f"put k{i} {one.shape.sketch(pen)}"] if one.shape.sketch else []
        one.lines.append(f"put p{i} " + one.shape.text(pen).replace("SKETCH", f"k{i}"))
        placed = " {" + " ".join(f"{x:.6g}" for x in matrix.flat) + "}" if family == "matrix6" else ""
        one.member = f"{{l p{i}{placed}}}"
    return a, b, step


def model(tree: Tree) -> str:
    def text(node: Tree) -> str:
        return node.member if isinstance(node, Leaf) else f"{{{node[0]} {text(node[1])} {text(node[2])}}}"

    puts = [line for one in leaves(tree) for line in one.lines]
    return "\n".join(
        ["title {A random degenerate scene}", "units mm", *puts, f"put r comb region yes tree {text(tree)}", ""]
    )


def contains(tree: Tree, points: Array) -> Any:
    if isinstance(tree, Leaf):
        return tree.shape.inside(*(tree.frame.T @ (points - tree.at).T / tree.size))
    left, right = contains(tree[1], points), contains(tree[2], points)
    return left | right if tree[0] == "u" else left & right if tree[0] == "n" else left & ~right
