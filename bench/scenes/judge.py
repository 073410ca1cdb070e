"""Evaluates the regions of a scene, and finds what is wrong with their numbers and their files."""

import json
import math
import multiprocessing
import os
import random
import subprocess
from collections.abc import Iterator
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.IFSelect import IFSelect_RetDone
from OCP.STEPControl import STEPControl_Reader
from scipy.stats import qmc

from trees import Tree, contains, model, scene

Part = dict[str, Any]

TOLERANCE = 0.0005
REACH = 5  # no primitive leaves the cube of this half-width, in lattice steps
READING_SECONDS = 120


def sampling_disagrees(tree: Tree, result: Part, step: float) -> str:
    """Compares with Sobol points, and with more of them before it complains."""
    for power in (16, 21):
        cell = (2 * REACH * step) ** 3 / 2**power
        points = (qmc.Sobol(3, seed=1).random_base2(power) * 2 - 1) * REACH
        volume = contains(tree, points).sum() * cell
        deviation = 0.5 * cell * math.sqrt(result["area"] / cell ** (2 / 3) + 4)
        if abs(volume - result["volume"]) <= (2 if power == 16 else 5) * deviation + result["area"] * result["snapped"]:
            return ""
    return f"volume {result['volume']:.9g}, but sampling gives {volume:.6g} +- {deviation:.2g}"


def impossible_inertia(result: Part, step: float) -> str:
    """No moment is negative, or more than the whole volume would give at the lattice's corners."""
    if not result["inertia"]:
        return ""
    low, _, high = np.linalg.eigvalsh(result["inertia"])
    possible = -1e-6 * high <= low and high <= 3 * (REACH * step) ** 2 * result["volume"]
    return "" if possible else f"moments of inertia from {low:.3g} to {high:.3g}, about {result['centroid']}"


def evaluate(command: list[str], path: Path, *options: str) -> Part:
    done = subprocess.run([*command, path, "r", *options], capture_output=True, text=True, check=False)
    failed = {"status": "failed", "error": f"exit {done.returncode}: {done.stderr[-200:]}"}
    return json.loads(done.stdout) if done.stdout else failed


def stl_fault(path: Path, result: Part) -> str:
    record = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    corners = np.frombuffer(path.read_bytes(), record, offset=84)["corners"].astype(float) + 0.0
    if not len(corners):
        return "no triangles"
    points, index = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
    start, end = index.reshape(-1, 3), np.roll(index.reshape(-1, 3), 1, axis=1)
    if not np.array_equal(np.sort(start * len(points) + end, axis=None), np.sort(end * len(points) + start, axis=None)):
        return "not watertight"
    volume = np.linalg.det(corners - points.mean(axis=0)).sum() / 6
    chord = 1.1e-3 * np.linalg.norm(np.ptp(points, axis=0)) + 2e-7 * abs(points).max()
    return (
        f"volume {volume:.9g}, not {result['volume']:.9g}"
        if abs(volume - result["volume"]) > chord * result["area"]
        else ""
    )


def read_step(path: Path, answer: Connection) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    reader, mass = STEPControl_Reader(), GProp_GProps()
    if reader.ReadFile(str(path)) == IFSelect_RetDone and reader.TransferRoots():
        BRepGProp.VolumeProperties_s(reader.OneShape(), mass, 1e-6, False, False)
        answer.send((BRepCheck_Analyzer(reader.OneShape()).IsValid(), mass.Mass()))


def step_fault(path: Path, result: Part) -> str:
    """Asks Open CASCADE in a child process, since it may crash or hang."""
    ours, theirs = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=read_step, args=(path, theirs))
    child.start()
    theirs.close()
    try:
        if not ours.poll(READING_SECONDS):
            return "Open CASCADE does not finish"
        valid, volume = ours.recv()
    except EOFError:
        return "Open CASCADE cannot read or measure it"
    finally:
        child.kill()
        child.join()
    slack = 1e-3 * result["volume"] + (result.get("uncertainty") or 1e-5) * result["area"]
    if valid and abs(volume - result["volume"]) <= slack:
        return ""
    return f"{'valid' if valid else 'invalid'} in Open CASCADE, with volume {volume:.9g} for {result['volume']:.9g}"


def file_faults(command: list[str], path: Path) -> tuple[Part, list[tuple[str, str]]]:
    """Evaluates a region with STL and STEP, and without if that goes wrong, to tell whose fault it is."""
    stl, step = path.with_suffix(".stl"), path.with_suffix(".step")
    stl.unlink(missing_ok=True)
    step.unlink(missing_ok=True)
    result = evaluate(command, path, "-o", str(stl), "-o", str(step))
    if result["status"] == "ok":
        checks = (("stl", stl, stl_fault), ("step", step, step_fault))
        return result, [(kind, why) for kind, file, check in checks if file.exists() and (why := check(file, result))]
    if result["status"] != "failed" or (plain := evaluate(command, path))["status"] != "ok":
        return result, []
    return plain, [("step" if stl.exists() else "stl", "refused: " + result["error"])]


def faults(command: list[str], family: str, rng: random.Random, path: Path) -> Iterator[tuple[str, str, Tree, str]]:
    """The faults of one scene, as (kind, region, its tree, why). A region that is not done ends the scene."""
    a, b, step = scene(family, rng)
    regions: dict[str, Tree] = {"a": a, "b": b, "n": ("n", a, b), "d": ("-", a, b), "u": ("u", a, b)}
    results: dict[str, Part] = {}
    for name, tree in regions.items():
        path.write_text(model(tree))
        result, found = (evaluate(command, path), []) if name in "ab" else file_faults(command, path)
        yield from ((kind, name, tree, why) for kind, why in found)
        if result["status"] not in ("ok", "empty"):
            yield "timeout" if result["status"] == "timeout" else "failed", name, tree, result["error"]
            return
        results[name] = result
        if result["snapped"] > TOLERANCE * 1.001:
            yield "wrong", name, tree, f"snapped by {result['snapped']}"
        on_lattice = family != "huge" or name not in "bu"
        if on_lattice and (why := sampling_disagrees(tree, result, step) or impossible_inertia(result, step)):
            yield "wrong", name, tree, f"{why} {result['warnings']}"
    for more, less in (("dn", "a"), ("un", "ab")):
        gap = sum(results[k]["volume"] for k in more) - sum(results[k]["volume"] for k in less)
        used = [results[k] for k in more + less]
        slack = sum(1e-8 * r["volume"] + r["area"] * (max(s["snapped"] for s in used) + 1e-10 * step) for r in used)
        if abs(gap) > slack:
            yield (
                "wrong",
                more[0],
                regions[more[0]],
                f"inclusion-exclusion is off by {gap:.3g}: { {k: r['volume'] for k, r in results.items()} }",
            )
