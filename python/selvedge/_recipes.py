"""How each shape was made, so that a pickle can make it again.

A pickle holds a flat list of steps, by name. Those names and their arguments are a stored format, which has a version.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

from .errors import InvalidError

VERSION = 1

Step: TypeAlias = tuple[str, tuple[Any, ...], tuple[int, ...]]
"""A name, its arguments, and the places of its operands among the earlier steps."""

MAKERS: dict[str, Callable[..., Any]] = {}
"""For each name, the function that takes a step's operands and then its arguments."""


class Recipe(NamedTuple):
    name: str
    arguments: tuple[Any, ...] = ()
    operands: tuple[Recipe, ...] = ()


def steps(recipe: Recipe) -> list[Step]:
    """Gives what is shared once, and does not recurse, since a chain of Booleans may be of any length."""
    found: list[Step] = []
    places: dict[int, int] = {}
    pending = [recipe]
    while pending:
        missing = [operand for operand in pending[-1].operands if id(operand) not in places]
        if missing:
            pending += missing
        elif id(top := pending.pop()) not in places:
            places[id(top)] = len(found)
            found.append((top.name, top.arguments, tuple(places[id(operand)] for operand in top.operands)))
    return found


def remake(version: int, steps: Sequence[Step]) -> Any:
    if version != VERSION:
        raise InvalidError(f"this pickle has version {version}, and needs a later selvedge")
    made: list[Any] = []
    for name, arguments, operands in steps:
        made.append(MAKERS[name](*(made[place] for place in operands), *arguments))
    return made[-1]
