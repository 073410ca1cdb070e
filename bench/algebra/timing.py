"""Runs programs side by side, and prints their times as a Markdown table."""

import math
import os
import resource
import signal
import subprocess
import tempfile
from collections.abc import Callable, Iterable, Sequence

Command = Sequence[str | os.PathLike[str]]
# The processor seconds after which a program is stopped.
LIMIT = 10


def run(command: Command, expected: int = 0) -> tuple[float, str]:
    """The processor seconds of one whole process, on all its threads, and its output. Infinite if it was stopped."""
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen(command, stdout=output)
        resource.prlimit(process.pid, resource.RLIMIT_CPU, (LIMIT, LIMIT))
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode == -signal.SIGKILL:
            return math.inf, ""
        if process.returncode != expected:
            raise subprocess.CalledProcessError(process.returncode, command)
        output.seek(0)
        return usage.ru_utime + usage.ru_stime, output.read()


def least(measure: Callable[[], tuple[float, str]]) -> tuple[float, str]:
    """The least of five measurements, or of fewer once they add up to two seconds."""
    results = [measure()]
    while len(results) < 5 and sum(seconds for seconds, _ in results) < 2:
        results.append(measure())
    return min(results)


def best(command: Command, expected: int = 0) -> tuple[float, str]:
    """The least time of a few runs of a program, which has to end with the expected status."""
    return least(lambda: run(command, expected))


def milliseconds(seconds: float) -> str:
    return f"{1000 * seconds:,.{1 if seconds < 0.1 else 0}f}"


def geometric_mean(ratios: Iterable[float]) -> float:
    logarithms = [math.log(ratio) for ratio in ratios]
    return math.exp(sum(logarithms) / len(logarithms))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*titles: str) -> None:
    row(*titles)
    print("|" + "---|" * len(titles))
