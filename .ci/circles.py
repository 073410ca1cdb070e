"""Fails if two Rust modules of one folder import each other, directly or by way of others.

A module counts as a whole, with all that is under it. A child may use the items of its own parent's file, and a `pub use`
that only keeps an old path is no import.
"""

import re
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from pathlib import Path

Module = tuple[str, ...]

USE = re.compile(r"^\s*(?:pub\S* )?use ([^;]+);", re.MULTILINE)
OFFER = re.compile(r"^pub use ([^;]+);", re.MULTILINE)
INLINE = re.compile(r"\b(?:crate|super)(?:::\w+)+")


def paths(tree: str) -> Iterator[list[str]]:
    """The paths that the text of a `use` names."""
    stack: list[list[str]] = [[]]
    path: list[str] = []
    for token in re.findall(r"\w+|[{},]", re.sub(r"\bas \w+", "", tree)) + [","]:
        if token == "{":
            stack.append(stack[-1] + path)
        elif token not in ",}":
            path = [*path, token]
            continue
        elif path:
            yield stack[-1] + path
        if token == "}":
            stack.pop()
        path = []


def absolute(module: Module, path: list[str], modules: dict[Module, str]) -> Module | None:
    """Nothing for a path into another crate."""
    if path[0] == "crate":
        return (module[0], *path[1:])
    while path[:1] == ["super"]:
        module, path = module[:-1], ["self", *path[1:]] if path[1:2] != ["super"] else path[1:]
    if path[0] == "self":
        return (*module, *path[1:])
    return (*module, *path) if (*module, path[0]) in modules else None


def read() -> dict[Module, str]:
    """The code of each module, without its comments and its tests."""
    modules = {}
    for name in subprocess.check_output(["git", "ls-files", "*src/*.rs"], text=True).split():
        crate, _, inner = name.partition("src/")
        parts = tuple(part for part in Path(inner).with_suffix("").parts if part not in ("mod", "lib"))
        if "tests" not in parts:
            code = re.split(r"#\[cfg\(test\)\]\nmod tests \{", Path(name).read_text())[0]
            modules[(crate or "./", *parts)] = re.sub(r"//.*", "", code)
    return modules


def main() -> int:
    modules = read()
    uses = {
        module: [
            target
            for tree in USE.findall(code) + INLINE.findall(USE.sub("", code))
            for path in paths(tree)
            if (target := absolute(module, path, modules))
        ]
        for module, code in modules.items()
    }

    def home(target: Module) -> Module:
        """Follows an item to the module that defines it."""
        owner = next(target[:end] for end in range(len(target), 0, -1) if target[:end] in modules)
        sources = (used for used in uses[owner] if used[-1:] == target[len(owner) :][:1] and used != target)
        return next((home(source) for source in sources), owner)

    offered = {
        module: {tuple(path[-1:]) for tree in OFFER.findall(code) for path in paths(tree)}
        for module, code in modules.items()
    }
    imports: dict[Module, dict[Module, Module]] = defaultdict(dict)
    for module, targets in uses.items():
        for target in (home(target) for target in targets if target[-1:] not in offered[module]):
            split = next((place for place, (a, b) in enumerate(zip(module, target)) if a != b), None)
            if split is not None:
                imports[module[: split + 1]][target[: split + 1]] = module
    circles = 0
    while True:
        try:
            TopologicalSorter(imports).prepare()
        except CycleError as error:
            circle = error.args[1][::-1]
            steps = ("/".join(imports[a][b][1:]) + f" uses {b[-1]}" for a, b in pairwise(circle))
            print(f"{circle[0][0]}src: " + ", ".join(steps))
            del imports[circle[-2]][circle[-1]]
            circles += 1
        else:
            return int(circles > 0)


if __name__ == "__main__":
    sys.exit(main())
