"""How a file is to be read, and whether its bytes alone tell what it holds."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Mapping
from typing import Literal, TypeAlias

from .errors import InvalidError

Facets: TypeAlias = int | Literal["all"]
Reading: TypeAlias = tuple[str, tuple[str, ...], str | None]
"""The facets, the assignments, and the unit."""

DEFAULT: Reading = ("16", (), None)
NAMES_A_FILE = re.compile(rb"(import|surface)\(file|<!ENTITY[^>]*SYSTEM|<file\s|^ {0,4}(?i:read\s.*file)", re.MULTILINE)


def reading(facets: Facets, define: Mapping[str, object] | None, unit: str | float | None) -> Reading:
    try:
        values = {
            name: json.dumps(value, ensure_ascii=False, allow_nan=False) for name, value in (define or {}).items()
        }
    except (TypeError, ValueError) as error:
        raise InvalidError(f"a variable must be a number, a bool, a string or a list of those: {error}") from None
    return str(facets), tuple(f"{name}={value}" for name, value in values.items()), None if unit is None else str(unit)


def needs_folder(path: str, data: bytes) -> bool:
    """Whether a file can be read whole only beside other files: those that it names, or its materials."""
    materials = os.path.join(os.path.dirname(path), "materials.xml")
    has_materials = b"<geometry" in data and b"<materials" not in data and os.path.isfile(materials)
    return path.lower().endswith(".scad") or has_materials or NAMES_A_FILE.search(data) is not None
