"""Judges a binary on random degenerate scenes of every solid. docs/performance.md has the method."""

import argparse
import random
import sys
import tempfile
from pathlib import Path

from judge import faults
from trees import FAMILIES, model


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=f"of {', '.join(FAMILIES)}; the default is all")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=300, help="scenes of each family")
    parser.add_argument("--timeout", default="5", help="seconds for each region, with its files")
    parser.add_argument("--keep", type=Path, help="a folder for the regions that are at fault")
    arguments = parser.parse_intermixed_args()
    if unknown := set(arguments.families) - set(FAMILIES):
        parser.error(f"no such family: {', '.join(sorted(unknown))}")

    command = [arguments.binary, "eval", "--json", "--verify", "--threads=1", f"--timeout={arguments.timeout}"]
    all_pass = True
    with tempfile.TemporaryDirectory() as scratch:
        for family in arguments.families or FAMILIES:
            failed = set()
            for index in range(arguments.count):
                dice = random.Random(f"{family} {arguments.seed} {index}")
                for kind, region, tree, why in faults(command, family, dice, Path(scratch, "r.asc")):
                    name = f"{family}-{arguments.seed}-{index}{region}"
                    print(f"{name}: {kind}: {why}", flush=True)
                    failed.add(index)
                    if arguments.keep:
                        (arguments.keep / f"{name}.asc").write_text(model(tree))
            print(f"{family}: {arguments.count - len(failed)} of {arguments.count} pass", flush=True)
            all_pass &= not failed
    sys.exit(not all_pass)


if __name__ == "__main__":
    main()
