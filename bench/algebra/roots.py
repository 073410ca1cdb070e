"""Times `selvedge roots` beside MPSolve on the same files, and checks that they find the same roots."""

import argparse
import json
import math
import random
import re
import tempfile
from collections.abc import Iterator
from decimal import Decimal, getcontext
from pathlib import Path

from flint import fmpz_poly

from timing import best, geometric_mean, header, milliseconds, row

# A name, the digits, and the real and imaginary parts of the polynomial.
Case = tuple[str, int, fmpz_poly, fmpz_poly]
X, ZERO = fmpz_poly([0, 1]), fmpz_poly()


def wilkinson(degree: int) -> fmpz_poly:
    return math.prod((X - root for root in range(2, degree + 1)), start=X - 1)


def paper_cases() -> Iterator[Case]:
    yield "Poly1", 10, fmpz_poly([math.factorial(50) // math.factorial(k) for k in range(51)]), ZERO
    yield "Poly2", 120, (10**40 * X - 3) ** 2, 10**60 * X**7
    yield "Poly3", 80, (10**40 * X**2 - 3) ** 2 + 10**40 * X**9, ZERO
    yield "Poly4", 30, X**20 + 10**12 * X**14 + X**5 + 1, ZERO
    yield "Poly5", 30, wilkinson(40), ZERO
    yield "Poly6", 30, (X**10 + 100 * (X - 10) ** 2) * wilkinson(20), ZERO
    yield "Poly7", 30, wilkinson(20) * (X - 20) ** 2, ZERO
    yield "Poly8", 30, X**14 + 2 * 10**24 * X**11 + 10**48 * X**8 + 4 * X**7 - 4 * 10**24 * X**4 + 4, ZERO
    yield "Poly9", 30, X**50 - 1, ZERO


def larger_cases() -> Iterator[Case]:
    generator = random.Random(1)
    for degree, digits in ((1000, 15), (100, 1000)):
        yield (
            f"random, degree {degree}",
            digits,
            fmpz_poly([generator.randint(1, 999) - 500 for _ in range(degree)] + [1]),
            ZERO,
        )
    yield "Wilkinson, degree 200", 30, wilkinson(200), ZERO
    yield "Chebyshev, degree 320", 30, fmpz_poly.chebyshev_t(320), ZERO
    mandelbrot = fmpz_poly([1])
    for _ in range(8):
        mandelbrot = X * mandelbrot**2 + 1
    yield "Mandelbrot, degree 255", 30, mandelbrot, ZERO
    yield "Mignotte, degree 100", 200, X**100 + (1000 * X - 1) ** 3, ZERO


def pol_file(real: fmpz_poly, imaginary: fmpz_poly) -> str:
    degree = max(real.degree(), imaginary.degree())
    parts = [real] if imaginary == ZERO else [real, imaginary]
    lines = (" ".join(str(part[power]) for part in parts) for power in range(degree + 1))
    return (
        f"Degree={degree};\nMonomial;\nInteger;\n{'Real' if imaginary == ZERO else 'Complex'};\n\n"
        + "\n".join(lines)
        + "\n"
    )


def agree(answer: str, output: str, digits: int) -> bool:
    """Whether each root of either program is near one of the other's, to two digits fewer than were asked for."""
    getcontext().prec = digits + 10
    roots = json.loads(answer)["roots"]
    ours = [(Decimal(root["re"]), Decimal(root["im"])) for root in roots for _ in range(root["multiplicity"])]
    theirs = [(Decimal(a), Decimal(b)) for a, b in re.findall(r"\((\S+), (\S+)\)", output)]
    scale = Decimal(10) ** (2 - digits)
    for a, b in theirs:
        gaps = [abs(a - c) + abs(b - d) for c, d in ours]
        if not gaps or min(gaps) > scale * (abs(a) + abs(b)):
            return False
        del ours[gaps.index(min(gaps))]
    return not ours


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    binary = parser.parse_args().binary
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "polynomial.pol")
        for cases in (paper_cases(), larger_cases()):
            header("Polynomial", "Digits", "selvedge (ms)", "MPSolve (ms)", "Ratio")
            ratios = []
            for name, digits, real, imaginary in cases:
                path.write_text(pol_file(real, imaginary))
                ours, answer = best([binary, "roots", path, "--json", "--threads=1", f"--digits={digits}"])
                # MPSolve's default, secular algorithm can fail to end, and its older one then stands in.
                for algorithm in ("-as", "-au"):
                    theirs, output = best(["mpsolve", algorithm, "-Ga", "-j1", f"-o{digits}", path])
                    if math.isfinite(theirs):
                        break
                    name += f" (`{algorithm}` stopped)"
                else:
                    row(name, digits, milliseconds(ours), "", "")
                    continue
                if not agree(answer, output, digits):
                    raise SystemExit(f"the roots differ: {name}")
                ratios.append(theirs / ours)
                row(name, digits, milliseconds(ours), milliseconds(theirs), f"{ratios[-1]:.2f}")
            print(f"\nGeometric mean: {geometric_mean(ratios):.2f} times as fast as MPSolve\n")


if __name__ == "__main__":
    main()
