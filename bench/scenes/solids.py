"""A random primitive of each kind on a small lattice: its text in a database, and a test of what it holds."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import ConvexHull

Array = NDArray[np.float64]
Inside = Callable[[Array, Array, Array], Any]

ORIGIN, (X, Y, Z) = np.zeros(3), np.eye(3)


@dataclass
class Pen:
    """Writes a primitive's own coordinates as the numbers in the file."""

    turn: Array
    origin: Array
    step: float
    digits: int
    noise: Callable[[], float]

    def number(self, x: float) -> str:
        return f"{x + 0.0:.{self.digits}g}"

    def numbers(self, xs: Any) -> str:
        return "{" + " ".join(map(self.number, xs)) + "}"

    def length(self, x: float) -> str:
        return self.number(x * self.step + (self.noise() if x else 0))

    def direction(self, v: Any) -> str:
        return self.numbers(self.turn @ v)

    def vector(self, v: Any) -> str:
        shake = [self.noise() / 2 for _ in range(3)] if np.any(v) else ORIGIN
        return self.numbers(self.turn @ v * self.step + shake)

    def point(self, p: Any) -> str:
        return self.numbers(self.origin + self.turn @ p * self.step)

    def plane(self, normal: Any, d: float) -> tuple[Array, float]:
        size = float(np.linalg.norm(normal))
        unit = self.turn @ normal / size
        return unit, d / size * self.step + unit @ self.origin + self.noise()


@dataclass
class Shape:
    """A primitive in its own coordinates. In its text, SKETCH stands for the name of its sketch."""

    text: Callable[[Pen], str]
    inside: Inside
    sketch: Callable[[Pen], str] | None = None


def within(points: Array) -> Inside:
    planes = ConvexHull(points).equations
    return lambda x, y, z: np.all([a * x + b * y + c * z + d <= 0 for a, b, c, d in planes], axis=0)


def arb8(rng: random.Random) -> Shape:
    a, b, h = (rng.randint(1, 2) for _ in range(3))
    base = [(-1, -1, -1), (a, -1, -1), (a, b, -1), (-1, b, -1)]
    box = [(x, y, h) for x, y, _ in base]
    points = np.array(base + rng.choice([box, box, [(0, 0, h)] * 4, [box[0], box[0], box[3], box[3]]]), float)
    return Shape(lambda w: "arb8 " + " ".join(f"V{i} {w.point(p)}" for i, p in enumerate(points, 1)), within(points))


def ell(rng: random.Random) -> Shape:
    a, b, c = (rng.randint(1, 3) for _ in range(3))
    return Shape(
        lambda w: f"ell V {w.point(ORIGIN)} A {w.vector(a * X)} B {w.vector(b * Y)} C {w.vector(c * Z)}",
        lambda x, y, z: (x / a) ** 2 + (y / b) ** 2 + (z / c) ** 2 <= 1,
    )


def tgc(rng: random.Random) -> Shape:
    a, b, h, skew = rng.randint(1, 2), rng.randint(1, 2), rng.randint(1, 3), rng.choice([0, 0, 1])
    c, d = rng.choice([(a, b), (a, b), (0, 0), (a / 2, b / 2), (b, a), (a, 0), (rng.randint(1, 2), rng.randint(0, 2))])

    def inside(x: Array, y: Array, z: Array) -> Any:
        t = (z + 1) / h
        p, q = a + t * (c - a), b + t * (d - b)
        return (t >= 0) & (t <= 1) & (((x - skew * t) * q) ** 2 + (y * p) ** 2 <= (p * q) ** 2)

    vectors = {"H": h * Z + skew * X, "A": a * X, "B": b * Y, "C": c * X, "D": d * Y}
    return Shape(lambda w: f"tgc V {w.point(-Z)} " + " ".join(f"{k} {w.vector(v)}" for k, v in vectors.items()), inside)


def trough(rng: random.Random, kind: str) -> Shape:
    h, b, r, c = rng.randint(1, 3), rng.randint(1, 2), rng.randint(1, 2), rng.randint(1, 2)

    def inside(x: Array, y: Array, z: Array) -> Any:
        room = 1 - x / b if kind == "rpc" else ((b + c - x) ** 2 - c * c) / (b * (b + 2 * c))
        return (z >= -1) & (z <= h - 1) & (x >= 0) & (x <= b) & ((y / r) ** 2 <= room)

    def text(w: Pen) -> str:
        tail = f" c {w.length(c)}" if kind == "rhc" else ""
        return f"{kind} V {w.point(-Z)} H {w.vector(h * Z)} B {w.vector(b * X)} r {w.length(r)}{tail}"

    return Shape(text, inside)


def dome(rng: random.Random, kind: str) -> Shape:
    h, c, (b, a) = rng.randint(1, 3), rng.randint(1, 2), sorted(rng.randint(1, 2) for _ in range(2))

    def inside(x: Array, y: Array, z: Array) -> Any:
        t = z + 1
        room = 1 - t / h if kind == "epa" else ((h + c - t) ** 2 - c * c) / (h * (h + 2 * c))
        return (t >= 0) & (t <= h) & ((x / a) ** 2 + (y / b) ** 2 <= room)

    def text(w: Pen) -> str:
        tail = f" c {w.length(c)}" if kind == "ehy" else ""
        return (
            f"{kind} V {w.point(-Z)} H {w.vector(h * Z)} A {w.direction(X)} r_1 {w.length(a)} r_2 {w.length(b)}{tail}"
        )

    return Shape(text, inside)


def hyp(rng: random.Random) -> Shape:
    a, b, h = 2, rng.randint(1, 2), rng.choice([2, 4])
    return Shape(
        lambda w: f"hyp V {w.point(-h / 2 * Z)} H {w.vector(h * Z)} A {w.vector(a * X)} b {w.length(b)} bnr 0.5",
        lambda x, y, z: (abs(z) <= h / 2) & ((x / a) ** 2 + (y / b) ** 2 <= 0.25 + 0.75 * (2 * z / h) ** 2),
    )


def tor(rng: random.Random) -> Shape:
    r = rng.randint(1, 2)
    return Shape(
        lambda w: f"tor V {w.point(ORIGIN)} H {w.direction(Z)} r_a {w.length(r)} r_h {w.length(1)}",
        lambda x, y, z: (np.hypot(x, y) - r) ** 2 + z * z <= 1,
    )


def eto(rng: random.Random) -> Shape:
    j, k = rng.choice([(1, 0), (0, 1), (0.6, 0.8)])

    def inside(x: Array, y: Array, z: Array) -> Any:
        u = np.hypot(x, y) - 2
        return (j * u + k * z) ** 2 + (2 * (j * z - k * u)) ** 2 <= 1

    return Shape(
        lambda w: (
            f"eto V {w.point(ORIGIN)} N {w.direction(Z)} C {w.vector(j * X + k * Z)} r {w.length(2)} r_d {w.length(0.5)}"
        ),
        inside,
    )


def part(rng: random.Random) -> Shape:
    h, (a, b) = 2, rng.choice([(1, 1), (2, 1), (1, 2), (2, 2), (1, 0.5)])
    slope = (b - a) / h

    def inside(x: Array, y: Array, z: Array) -> Any:
        s = np.hypot(x, y)
        t = np.clip(z + 1 + s * slope / math.sqrt(1 - slope**2), 0, h)  # the centre of the ball that reaches furthest
        return np.hypot(s, z + 1 - t) <= a + slope * t

    return Shape(lambda w: f"part V {w.point(-Z)} H {w.vector(h * Z)} r_v {w.length(a)} r_h {w.length(b)}", inside)


def pipe(rng: random.Random) -> Shape:
    outer, inner, bend = rng.choice([(1, 0, 2), (1, 0.5, 2), (0.5, 0, 1), (0.5, 0.25, 2)])

    def inside(x: Array, y: Array, z: Array) -> Any:
        u, v = x - (1 - bend), y - (bend - 1)  # from the centre of the bend
        off = np.where(u <= 0, v + bend, np.where(v >= 0, u - bend, np.hypot(u, v) - bend))
        return (x >= -2) & (y <= 2) & (np.hypot(off, z) <= outer) & (np.hypot(off, z) >= inner)

    def text(w: Pen) -> str:
        o, i, r = w.length(2 * outer), w.length(2 * inner), w.length(bend)
        path = [(-2, -1, 0), (1, -1, 0), (1, 2, 0)]
        return "pipe " + " ".join(f"V{n} {w.point(p)} O{n} {o} I{n} {i} R{n} {r}" for n, p in enumerate(path))

    return Shape(text, inside)


def sketch(points: list[tuple[int, int]], segments: str) -> Callable[[Pen], str]:
    def text(w: Pen) -> str:
        corners = " ".join(w.numbers((u * w.step, v * w.step)) for u, v in points)
        return f"sketch V {{0 0 0}} A {{1 0 0}} B {{0 1 0}} VL {{{corners}}} SL {{{segments.replace('STEP', w.number(w.step))}}}"

    return text


def lines(*corners: int) -> str:
    return " ".join(f"{{line S {a} E {b}}}" for a, b in pairwise(corners))


def extrude(rng: random.Random) -> Shape:
    outlines: list[tuple[list[tuple[int, int]], str, Callable[[Array, Array], Any]]] = [
        (
            [(-1, -1), (2, -1), (2, 0), (0, 0), (0, 2), (-1, 2)],
            lines(0, 1, 2, 3, 4, 5, 0),
            lambda u, v: (u >= -1) & (v >= -1) & (u <= 2) & (v <= 2) & ((u <= 0) | (v <= 0)),
        ),
        (
            [(-1, -1), (1, -1), (1, 0), (0, 1), (-1, 1)],
            lines(3, 4, 0, 1, 2) + " {carc S 2 E 3 R STEP L 1 O 0}",
            lambda u, v: (abs(u) <= 1) & (abs(v) <= 1) & ((u <= 0) | (v <= 0) | (u * u + v * v <= 1)),
        ),
        (
            [(-1, -1), (0, 3), (1, -1)],
            lines(2, 0) + " {bezier D 2 P {0 1 2}}",
            lambda u, v: (v >= -1) & (v <= 1 - 2 * u * u),
        ),
        (
            [(-1, 0), (0, 2), (1, 0), (2, 0), (2, -1), (-1, -1)],
            lines(3, 4, 5, 0) + " {bezier D 3 P {0 1 2 3}}",
            lambda u, v: (u >= -1) & (u <= 2) & (v >= -1) & (v <= 2 * (u + 1) * (2 - u) ** 2 / 9),
        ),
    ]
    (points, segments, flat), h, skew = rng.choice(outlines), rng.randint(1, 3), rng.choice([0, 0, 1])
    return Shape(
        lambda w: (
            f"extrude V {w.point(-Z)} H {w.vector(h * Z + skew * X)} A {w.direction(X)} B {w.direction(Y)} S SKETCH K 0"
        ),
        lambda x, y, z: (z >= -1) & (z <= h - 1) & flat(x - skew * (z + 1) / h, y),
        sketch(points, segments),
    )


def revolve(rng: random.Random) -> Shape:
    outlines: list[tuple[list[tuple[int, int]], str, Callable[[Array, Array], Any]]] = [
        ([(1, -1), (2, -1), (1, 1)], lines(0, 1, 2, 0), lambda u, v: (u >= 1) & (v >= -1) & (2 * u + v <= 3)),
        ([(0, -1), (2, -1), (2, 1), (0, 0)], lines(0, 1, 2, 3, 0), lambda u, v: (u <= 2) & (v >= -1) & (2 * v <= u)),
        (
            [(0, -1), (2, -1), (2, 0), (1, 1), (0, 1)],
            lines(3, 4, 0, 1, 2) + " {carc S 2 E 3 R STEP L 1 O 0}",
            lambda u, v: (u <= 2) & (abs(v) <= 1) & ((u <= 1) | (v <= 0) | ((u - 1) ** 2 + v * v <= 1)),
        ),
    ]
    (points, segments, flat), angle = rng.choice(outlines), rng.choice([1, 2, 3, 4, 4]) * math.pi / 2
    return Shape(
        lambda w: (
            f"revolve V {w.point(ORIGIN)} axis {w.direction(Z)} R {w.direction(X)} ang {w.number(angle)} sk_name SKETCH"
        ),
        lambda x, y, z: flat(np.hypot(x, y), z) & (np.arctan2(y, x) % math.tau <= angle),
        sketch(points, segments),
    )


def polytope(rng: random.Random) -> Array:
    r = rng.randint(1, 2)
    tetrahedron = np.array([(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)], float)
    cube = np.vstack([tetrahedron, -tetrahedron])
    shapes: list[Array] = [np.array([X, Y, Z, -X, -Y, -Z]), tetrahedron, cube]
    return r * rng.choice(shapes)


def bot(rng: random.Random) -> Shape:
    points = polytope(rng)
    faces = " ".join(f"{{{a} {b} {c}}}" for a, b, c in ConvexHull(points).simplices)
    return Shape(
        lambda w: f"bot mode volume orient no flags {{}} V {{{' '.join(map(w.point, points))}}} F {{{faces}}}",
        within(points),
    )


def arbn(rng: random.Random) -> Shape:
    points = polytope(rng)
    planes = np.unique(np.round([e / abs(e[:3]).max() for e in ConvexHull(points).equations]), axis=0)

    def text(w: Pen) -> str:
        moved = [w.plane(e[:3], -e[3]) for e in planes]
        return f"arbn N {len(moved)} " + " ".join(f"P{i} {w.numbers([*n, d])}" for i, (n, d) in enumerate(moved))

    return Shape(text, within(points))


def half(rng: random.Random) -> Shape:
    normal = rng.choice([Z, Z, X + Z, X + Y + Z, 3 * X + 4 * Z])

    def text(w: Pen) -> str:
        n, d = w.plane(normal, 0)
        return f"half N {w.numbers(n)} d {w.number(d)}"

    return Shape(text, lambda x, y, z: normal[0] * x + normal[1] * y + normal[2] * z <= 0)


SOLIDS: list[Callable[[random.Random], Shape]] = [
    arb8,
    ell,
    tgc,
    tgc,
    tgc,
    hyp,
    tor,
    eto,
    part,
    pipe,
    extrude,
    revolve,
    bot,
    arbn,
    lambda rng: trough(rng, "rpc"),
    lambda rng: trough(rng, "rhc"),
    lambda rng: dome(rng, "epa"),
    lambda rng: dome(rng, "ehy"),
]
