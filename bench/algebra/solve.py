"""Times `selvedge solve` beside msolve, and checks that they find the same roots."""

import argparse
import itertools
import json
import math
import random
import re
import tempfile
from collections.abc import Iterator
from fractions import Fraction
from importlib import resources
from pathlib import Path

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from timing import best, geometric_mean, header, milliseconds, row

Case = tuple[str, list[fmpz_mpoly]]
DIGITS = 38  # msolve's default of 128 bits
RANDOM = random.Random(1)


def variables(count: int) -> tuple[fmpz_mpoly, ...]:
    return tuple(fmpz_mpoly_ctx.get(tuple("xyzwuv"[:count])).gens())


def integer(bits: int) -> int:
    return RANDOM.randint(-(2**bits), 2**bits)


def polynomial(count: int, degree: int, bits: int, terms: int | None = None) -> fmpz_mpoly:
    """A dense polynomial, or a constant and so many other terms."""
    powers = [p for p in itertools.product(range(degree + 1), repeat=count) if sum(p) <= degree]
    chosen = powers if terms is None else [powers[0], *RANDOM.sample(powers[1:], terms)]
    return variables(count)[0].context().from_dict({p: integer(bits) for p in chosen})


def sphere(bits: int) -> fmpz_mpoly:
    x, y, z = (axis * (1 << bits) - integer(bits - 1) for axis in variables(3))
    return x * x + y * y + z * z - ((1 << bits) + integer(bits - 2)) ** 2


def torus(bits: int) -> fmpz_mpoly:
    """Radii near 1 and 1/2, about a random axis near the origin."""
    x, y, z = (axis * (1 << bits) - integer(bits - 2) for axis in variables(3))
    a, b, c = (integer(bits) for _ in range(3))
    major, minor = (1 << bits) + integer(bits - 3), (1 << bits - 1) + integer(bits - 3)
    norm, length, height = x * x + y * y + z * z, a * a + b * b + c * c, x * a + y * b + z * c
    return (norm + major**2 - minor**2) ** 2 * length - (norm * length - height**2) * 4 * major**2


def boundary_cases() -> Iterator[Case]:
    for bits in (53, 400):
        yield f"two conics, {bits} bits", [polynomial(2, 2, bits) for _ in range(2)]
    yield "conic and quartic", [polynomial(2, degree, 53) for degree in (2, 4)]
    yield "two plane quartics", [polynomial(2, 4, 53) for _ in range(2)]
    yield "plane and two quadrics", [polynomial(3, degree, 53) for degree in (1, 2, 2)]
    yield "three spheres", [sphere(26) for _ in range(3)]
    for bits in (53, 400):
        yield f"three quadrics, {bits} bits", [polynomial(3, 2, bits) for _ in range(3)]
    quadric, other, plane = (polynomial(3, degree, 26) for degree in (2, 2, 1))
    yield "tangent quadrics and a third", [quadric, quadric + plane**2, other]
    yield "torus and two quadrics", [torus(20), polynomial(3, 2, 53), polynomial(3, 2, 53)]
    yield "two tori and a quadric", [torus(20), torus(20), polynomial(3, 2, 53)]
    yield "three tori", [torus(20) for _ in range(3)]


def other_cases() -> Iterator[Case]:
    for count, degree in ((2, 8), (2, 16), (3, 3), (3, 5), (4, 2), (4, 3), (4, 4)):
        yield f"dense, {count} variables, degree {degree}", [polynomial(count, degree, 10) for _ in range(count)]
    for count, degree in ((2, 20), (3, 8), (4, 5)):
        yield f"sparse, {count} variables, degree {degree}", [polynomial(count, degree, 10, 4) for _ in range(count)]


def their_points(output: str) -> list[list[Fraction]]:
    """The midpoints of the boxes in msolve's output."""
    quoted = re.sub(r"(-?\d+)(?: / 2\^(\d+))?", lambda number: f'"{number[1]}/{number[2] or 0}"', output.strip(":\n"))

    def value(text: str) -> Fraction:
        numerator, exponent = text.split("/")
        return Fraction(int(numerator), 1 << int(exponent))

    return [[(value(low) + value(high)) / 2 for low, high in box] for box in json.loads(quoted)[1][1]]


def agree(ours: list[list[str]], theirs: list[list[Fraction]]) -> bool:
    def near(point: list[str], other: list[Fraction]) -> bool:
        return all(math.isclose(float(a), b, rel_tol=1e-14, abs_tol=1e-30) for a, b in zip(point, other, strict=True))

    return len(ours) == len(theirs) and all(any(near(point, other) for point in ours) for other in theirs)


def refusals(binary: str, path: Path) -> None:
    header("Refused system", "Engine", "Time (ms)")
    for count, degree in ((2, 70), (3, 20), (4, 9)):
        path.write_text("\n".join(str(polynomial(count, degree, 10)) for _ in range(count)))
        for engine in ("groebner", "toric"):
            seconds, _ = best([binary, "solve", path, "--threads=1", f"--engine={engine}"], expected=1)
            row(f"dense, {count} variables, degree {degree}", engine, milliseconds(seconds))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    binary = parser.parse_args().binary
    msolve = str(resources.files("sage_wheels") / "bin" / "msolve")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "system.ms")
        for cases in (boundary_cases(), other_cases()):
            header("System", "Roots", "selvedge (ms)", "msolve (ms)", "Ratio")
            ratios = []
            for name, system in cases:
                path.write_text(",".join(system[0].context().names()) + "\n0\n" + ",\n".join(map(str, system)) + "\n")
                ours, answer = best([binary, "solve", path, "--json", "--threads=1", f"--digits={DIGITS}"])
                theirs, output = best([msolve, "-f", path])
                found = json.loads(answer)
                if not agree(found["real"], their_points(output)):
                    raise SystemExit(f"the roots differ: {name}")
                ratios.append(theirs / ours)
                row(name, found["complex"], milliseconds(ours), milliseconds(theirs), f"{ratios[-1]:.2f}")
            print(f"\nGeometric mean: {geometric_mean(ratios):.2f} times as fast as msolve\n")
        refusals(binary, path)


if __name__ == "__main__":
    main()
