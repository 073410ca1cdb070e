"""Reads the regions of BRL-CAD's two ASCII formats for the peers, independently of selvedge's readers."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Parameters = dict[str, Any]


@dataclass
class Solid:
    kind: str
    parameters: Parameters
    matrix: Array


@dataclass
class Member:
    name: str
    matrix: Array


@dataclass
class Operation:
    """`u` is union, `-` subtraction and `+` intersection."""

    operator: str
    left: "Tree"
    right: "Tree"


Tree = Solid | Member | Operation | None


@dataclass
class Combination:
    is_region: bool
    tree: Tree


Database = dict[str, Solid | Combination]


def read(path: Path) -> Database:
    text = path.read_text(encoding="latin-1")
    return read_v4(text) if text.startswith("I ") else read_tcl(text)


def regions(database: Database) -> list[str]:
    return [name for name, entry in database.items() if isinstance(entry, Combination) and entry.is_region]


def expand(database: Database, tree: Tree, matrix: Array) -> Tree:
    """The tree without members or empty operands, and with its matrices on its solids."""
    if isinstance(tree, Member):
        entry = database.get(tree.name)
        return expand(database, entry.tree if isinstance(entry, Combination) else entry, matrix @ tree.matrix)
    if isinstance(tree, Solid):
        return Solid(tree.kind, tree.parameters, matrix / matrix[3, 3])
    if tree is None:
        return None
    left, right = expand(database, tree.left, matrix), expand(database, tree.right, matrix)
    if left is None:
        return right if tree.operator == "u" else None
    if right is None:
        return None if tree.operator == "+" else left
    return Operation(tree.operator, left, right)


def solids(tree: Tree) -> list[Solid]:
    if isinstance(tree, Operation):
        return solids(tree.left) + solids(tree.right)
    return [tree] if isinstance(tree, Solid) else []


def matrix_of(words: list[str]) -> Array:
    return np.array(words, float).reshape(4, 4)


def read_v4(text: str) -> Database:
    database: Database = {}
    terms: dict[str, list[Tree]] = {}
    current: list[Tree] = []
    for line in text.splitlines():
        word = line.split()
        if line.startswith("S ") and len(word) >= 28:
            database[word[2]] = Solid(*v4_solid(int(word[1]), np.array(word[4:28], float).reshape(8, 3)), np.eye(4))
        elif line.startswith("C ") and len(word) > 5:
            database[word[2]] = Combination(word[1] in "YR", None)
            current = terms[word[2]] = []
        elif line.startswith("M ") and len(word) >= 19:
            # Union binds loosest: each `u` starts a term that is read from left to right.
            member = Member(word[2], matrix_of(word[3:19]))
            current.append(member if word[1] == "u" or not current else Operation(word[1], current.pop(), member))
    for name, entry in database.items():
        if isinstance(entry, Combination):
            entry.tree = union(terms[name])
    return database


def union(terms: list[Tree]) -> Tree:
    if len(terms) < 2:
        return terms[0] if terms else None
    return Operation("u", union(terms[: len(terms) // 2]), union(terms[len(terms) // 2 :]))


def v4_solid(code: int, values: Array) -> tuple[str, Parameters]:
    if code == 20:
        return "arb8", {f"V{i + 1}": values[0] + (values[i] if i else 0) for i in range(8)}
    if code == 16:
        tube, radius = np.linalg.norm(values[1:3], axis=1)
        return "tor", {"V": values[0], "H": values[1], "r_a": radius, "r_h": tube}
    if code == 24:
        return "half", {"N": values[0], "d": values[1][0]}
    kind, keys = {18: ("tgc", "VHABCD"), 19: ("ell", "VABC")}.get(code, (f"type {code}", ""))
    return kind, dict(zip(keys, values))


def tcl_list(line: str) -> list[Any]:
    stack: list[list[Any]] = [[]]
    for token in re.findall(r"[{}]|[^\s{}]+", line):
        if token == "{":
            stack.append([])
        else:
            item = stack.pop() if token == "}" else token
            stack[-1].append(item)
    return stack[0]


def tcl_name(item: Any) -> str:
    return item if isinstance(item, str) else " ".join(map(tcl_name, item))


def tcl_tree(node: Any) -> Tree:
    if not node:
        return None
    if node[0] == "l":
        return Member(tcl_name(node[1]), matrix_of(node[2]) if len(node) > 2 else np.eye(4))
    return Operation("+" if node[0] == "n" else node[0], tcl_tree(node[1]), tcl_tree(node[2]))


def read_tcl(text: str) -> Database:
    database: Database = {}
    for line in text.splitlines():
        if line.startswith("put "):
            _, name, kind, *rest = tcl_list(line)
            kind, keys = {"rec": "tgc", "sph": "ell"}.get(kind, kind), dict(zip(rest[::2], rest[1::2]))
            if kind == "comb":
                database[tcl_name(name)] = Combination(keys.get("region") == "yes", tcl_tree(keys.get("tree")))
            else:
                known = keys.items() if kind in ("arb8", "tgc", "ell", "tor", "eto", "half") else ()
                database[tcl_name(name)] = Solid(kind, {key: np.array(value, float) for key, value in known}, np.eye(4))
    return database
