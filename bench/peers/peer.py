"""Runs a peer on one region, in a process of its own, since a peer may crash or hang."""

import multiprocessing
import time
from collections.abc import Callable
from dataclasses import dataclass
from types import ModuleType
from typing import Any

import database
import shapes
from database import Operation, Solid, Tree

LIMIT_SECONDS = 30


@dataclass
class Result:
    volume: float
    seconds: float
    """The processor time of the Booleans alone."""


def run(kernel: ModuleType, tree: Tree) -> Result | None:
    """The result, if the peer gives a valid solid in time."""
    receiver, sender = multiprocessing.Pipe(False)

    def reply() -> None:
        try:
            sender.send(measure(kernel, tree))
        except Exception:  # noqa: BLE001 (each peer has exceptions of its own)
            sender.send(None)

    process = multiprocessing.get_context("fork").Process(target=reply)
    process.start()
    sender.close()
    try:
        result: Result | None = receiver.recv() if receiver.poll(LIMIT_SECONDS) else None
    except EOFError:
        result = None
    process.kill()
    process.join()
    return result


def measure(kernel: ModuleType, tree: Tree) -> Result | None:
    # The first runs in a new process are cold, so a short job is repeated.
    times: list[float] = []
    while len(times) < 3 and sum(times) < 0.2:
        booleans = prepare(kernel, tree, shapes.reach(database.solids(tree)))
        start = time.process_time()
        shape = booleans()
        times.append(time.process_time() - start)
    return Result(kernel.volume(shape), min(times)) if kernel.valid(shape) else None


def operands(tree: Tree, operator: str) -> list[Tree]:
    """Flattens a run of one operator, so that a peer can take its operands in one call."""
    if not isinstance(tree, Operation) or tree.operator != operator:
        return [tree]
    return operands(tree.left, operator) + ([tree.right] if operator == "-" else operands(tree.right, operator))


def prepare(kernel: ModuleType, tree: Tree, reach: float) -> Callable[[], Any]:
    """Builds the primitives, and gives the job that combines them."""
    if isinstance(tree, Solid):
        primitive = kernel.primitive(*shapes.placed(tree), reach)
        return lambda: primitive
    assert isinstance(tree, Operation)
    jobs = [prepare(kernel, operand, reach) for operand in operands(tree, tree.operator)]

    def combine() -> Any:
        first, *rest = [job() for job in jobs]
        for tools in [[tool] for tool in rest] if tree.operator == "+" else [rest]:
            first = kernel.combine(tree.operator, first, tools)
        return first

    return combine
