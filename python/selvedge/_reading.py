"""How a file is to be read, and whether its bytes alone tell what it holds."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Literal, TypeAlias

from .errors import InvalidError

Facets: TypeAlias = int | Literal["all"]
Reading: TypeAlias = tuple[str, tuple[str, ...], str | None]
"""The facets, the assignments, and the unit."""

DEFAULT: Reading = ("16", (), None)


def reading(facets: Facets, define: Mapping[str, object] | None, unit: str | float | None) -> Reading:
    try:
        values = {
            name: json.dumps(value, ensure_ascii=False, allow_nan=False) for name, value in (define or {}).items()
        }
    except (TypeError, ValueError) as error:
        raise InvalidError(f"a variable must be a number, a bool, a string or a list of those: {error}") from None
    return str(facets), tuple(f"{name}={value}" for name, value in values.items()), None if unit is None else str(unit)


def needs_folder(path: str, data: bytes) -> bool:
    """Whether a file is an OpenSCAD design that can be read only beside the files that it names."""
    return path.lower().endswith(".scad") or b"import(file" in data or b"surface(file" in data
