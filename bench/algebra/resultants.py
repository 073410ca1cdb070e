"""Times bivariate resultants beside FLINT, and `selvedge implicitize` on the paper's table."""

import argparse
import json
import random
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from timing import best, header, least, milliseconds, row

PLANE = fmpz_mpoly_ctx.get(("s", "t"))
RANDOM = random.Random(1)


def polynomial(m: int, n: int, total: int, bits: int, lowest: int = 0) -> fmpz_mpoly:
    powers = [(i, j) for i in range(m + 1) for j in range(n + 1) if lowest <= i + j <= total]
    return PLANE.from_dict({p: RANDOM.choice((-1, 1)) * RANDOM.randint(1, 1 << bits) for p in powers})


def flint_resultant(f: fmpz_mpoly, g: fmpz_mpoly) -> tuple[float, str]:
    start = time.process_time()
    resultant = f.resultant(g, "t")
    return time.process_time() - start, str(resultant)


def resultants(benchmarks: str) -> None:
    header("Degree", "Bits", "selvedge (ms)", "FLINT (ms)", "Ratio")
    for degree, bits in ((2, 53), (4, 53), (4, 400), (5, 53), (6, 53), (8, 10), (8, 53), (8, 400), (16, 53)):
        f, g = (polynomial(degree, degree, degree, bits) for _ in range(2))
        theirs, resultant = least(partial(flint_resultant, f, g))
        ours = float(subprocess.check_output([benchmarks, "sylvester"], input=f"{f}\n{g}\n{resultant}", text=True))
        row(degree, bits, f"{ours:.3f}", f"{1000 * theirs:.3f}", f"{1000 * theirs / ours:.2f}")


def surfaces(binary: str, path: Path) -> None:
    header("Surface", "Degree", "Terms", "Time (ms)")
    for name, shape in (
        ("Total degree 2", (2, 2, 2, 10, 0)),
        ("Total degree 3", (3, 3, 3, 10, 0)),
        ("Biquadratic", (2, 2, 4, 10, 0)),
        ("Bicubic", (3, 3, 6, 10, 0)),
        ("Bicubic, 53 bits", (3, 3, 6, 53, 0)),
        ("Bicubic with a base point", (3, 3, 6, 10, 1)),
        ("Bidegree (3, 4)", (3, 4, 7, 10, 0)),
    ):
        denominator = polynomial(*shape)
        path.write_text("".join(f"{axis} = ({polynomial(*shape)}) / ({denominator})\n" for axis in "xyz"))
        seconds, answer = best([binary, "implicitize", path, "--json", "--threads=1"])
        terms = json.loads(answer)["terms"]
        row(name, max(sum(powers) for _, powers in terms), len(terms), milliseconds(seconds))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="selvedge, with bench-algebra beside it")
    binary = parser.parse_args().binary
    resultants(str(binary.with_name("bench-algebra")))
    print()
    with tempfile.TemporaryDirectory() as folder:
        surfaces(str(binary), Path(folder, "surface.txt"))


if __name__ == "__main__":
    main()
