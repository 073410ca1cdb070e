"""DAGMC's geometry, in the HDF5 layout of MOAB.

Points, triangles and sets are numbered in one run from 1. A surface is a set of triangles and their points, a volume is the
parent of its surfaces, and a group is a set of volumes. Tags say which is which.
"""

from __future__ import annotations

import io
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .errors import InvalidError

MILLIMETRES_A_CENTIMETRE = 10
NAME_BYTES = 32
ELEMENT_TYPES = ["Edge", "Tri", "Quad", "Polygon", "Tet", "Pyramid", "Prism", "Knife", "Hex", "Polyhedron"]
UNORDERED_SET = 2
SPARSE_TAG = 1

BOX = np.array([[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]], np.uint32)
"""The sides of a box, counter-clockwise from outside. Each bit of a corner's number is one coordinate."""


class Surface(NamedTuple):
    triangles: NDArray[np.uint32]
    inner: int
    outer: int | None


class Entity(NamedTuple):
    """One of MOAB's sets."""

    category: str
    dimension: int
    number: int
    contents: Sequence[int] | NDArray[np.int64]
    children: Sequence[int] = ()
    parents: Sequence[int] = ()


def check() -> None:
    try:
        import h5py  # noqa: F401
    except ImportError as error:
        raise ImportError("writing .h5m needs h5py: install selvedge-cad[dagmc]") from error


def _graveyard(points: NDArray[np.float64], volume: int) -> tuple[NDArray[np.float64], list[Surface]]:
    """The points with those of a hollow box about them, and its two surfaces."""
    low, high = points.min(axis=0), points.max(axis=0)
    bits = np.array([[corner >> axis & 1 for axis in range(3)] for corner in range(8)])
    margins = np.max(high - low) * np.array([0.1, 0.2])
    boxes = [np.where(bits, high + margin, low - margin) for margin in margins]
    outward = np.vstack([BOX[:, [0, 1, 2]], BOX[:, [0, 2, 3]]]) + np.uint32(len(points))
    return np.vstack([points, *boxes]), [Surface(outward[:, ::-1], volume, None), Surface(outward + 8, volume, None)]


def is_material(name: str) -> bool:
    """Whether a group can have this name after `mat:`. A slash or a colon would start another property."""
    return 0 < len(name.encode()) < NAME_BYTES - len("mat:") and not set(name) & set("/:")


def _text(name: str) -> bytes:
    return name.encode().ljust(NAME_BYTES, b"\0")


def _tag(root: Any, name: str, entities: Sequence[int], values: NDArray[Any], is_handle: bool = False) -> None:
    tag = root.require_group("tags").create_group(name)
    tag.attrs.create("class", SPARSE_TAG, dtype=np.int32)
    if is_handle:
        tag.attrs.create("is_handle", 1, dtype=np.int32)
    tag["type"] = np.dtype((values.dtype, values.shape[1:])) if values.ndim > 1 else values.dtype
    tag["id_list"] = np.array(entities, np.uint64)
    tag.create_dataset("values", (len(values),), dtype=tag["type"])[...] = values


def _sets(root: Any, entities: Sequence[Entity], first: int) -> None:
    sets, ends = root.create_group("sets"), []
    for name in ("contents", "children", "parents"):
        lists = [np.array(getattr(entity, name), np.uint64) for entity in entities]
        sets[name] = np.concatenate(lists)
        ends.append(np.cumsum([len(own) for own in lists]) - 1)
    sets["list"] = np.column_stack([*ends, np.full(len(entities), UNORDERED_SET)]).astype(np.int64)
    sets["list"].attrs["start_id"] = first
    handles = range(first, first + len(entities))
    _tag(root, "CATEGORY", handles, np.array([_text(entity.category) for entity in entities], f"V{NAME_BYTES}"))
    _tag(root, "GLOBAL_ID", handles, np.array([entity.number for entity in entities], np.int32))
    _tag(root, "GEOM_DIMENSION", handles, np.array([entity.dimension for entity in entities], np.int32))
    root["tags/GLOBAL_ID"].attrs.create("class", 2, dtype=np.int32)
    root["tags/GLOBAL_ID"].attrs.create("default", -1, dtype=np.int32)


def _elements(root: Any, points: NDArray[np.float64], triangles: NDArray[np.uint32]) -> None:
    import h5py

    root["elemtypes"] = h5py.enum_dtype({name: number for number, name in enumerate(ELEMENT_TYPES, 1)})
    root["nodes/coordinates"] = points / MILLIMETRES_A_CENTIMETRE
    root["nodes/coordinates"].attrs["start_id"] = 1
    root["elements/Tri3/connectivity"] = triangles.astype(np.uint64) + 1
    root["elements/Tri3/connectivity"].attrs["start_id"] = len(points) + 1
    root["elements/Tri3"].attrs.create("element_type", ELEMENT_TYPES.index("Tri") + 1, dtype=root["elemtypes"])


def encode(points: NDArray[np.float64], surfaces: list[Surface], materials: list[str], graveyard: bool) -> bytes:
    """The file for some surfaces, with the material of each volume."""
    import h5py

    for name in materials:
        if not is_material(name):
            raise InvalidError(f"the material {name!r} is too long for DAGMC, or has / or : in it: give `materials`")
    if graveyard:
        points, walls = _graveyard(points, len(materials))
        surfaces, materials = [*surfaces, *walls], [*materials, "graveyard"]
    starts = np.cumsum([len(points) + 1, *(len(surface.triangles) for surface in surfaces)])
    first_surface = int(starts[-1])
    first_volume, first_group = first_surface + len(surfaces), first_surface + len(surfaces) + len(materials)
    entities, senses, children = [], [], [list[int]() for _ in materials]
    for index, (triangles, inner, outer) in enumerate(surfaces):
        volumes = [inner] if outer is None else [inner, outer]
        parents = [first_volume + volume for volume in volumes]
        contents = np.concatenate([np.unique(triangles).astype(np.int64) + 1, np.arange(*starts[index : index + 2])])
        entities.append(Entity("Surface", 2, index + 1, contents, parents=parents))
        senses.append([*parents, 0][:2])
        for volume in volumes:
            children[volume].append(first_surface + index)
    entities += [Entity("Volume", 3, index + 1, (), own) for index, own in enumerate(children)]
    groups: dict[str, list[int]] = {}
    for index, material in enumerate(materials):
        groups.setdefault(f"mat:{material}", []).append(first_volume + index)
    entities += [Entity("Group", 4, number, volumes) for number, volumes in enumerate(groups.values(), 1)]

    sink = io.BytesIO()
    with h5py.File(sink, "w") as file:
        root = file.create_group("tstt")
        root.attrs.create("max_id", first_surface + len(entities) - 1, dtype=np.uint64)
        _elements(root, points, np.vstack([surface.triangles for surface in surfaces]))
        _sets(root, entities, first_surface)
        names = np.array([_text(name) for name in groups], f"V{NAME_BYTES}")
        _tag(root, "NAME", range(first_group, first_group + len(groups)), names)
        _tag(root, "GEOM_SENSE_2", range(first_surface, first_volume), np.array(senses, np.uint64), is_handle=True)
    return sink.getvalue()
