"""A worksheet's result as plain data: the content of NAME.json, and of a row of a sweep."""

import dataclasses
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from rdtlib import __version__

FORMAT_KEY, FORMAT = "rdt_format", 1
RESULT = "rdt-result"  # the key of the output metadata in which a worksheet hands it over


def record(
    name: str, parameters: Mapping[str, object], plan: object, verdict: object, notes: list[str]
) -> Any:
    """Each result has its sentence and its fields."""
    results = {
        key: None if found is None else {"sentence": str(found), **plain(found)}
        for key, found in {"plan": plan, "verdict": verdict}.items()
    }
    head = {FORMAT_KEY: FORMAT, "worksheet": name, "version": __version__}
    return head | results | {"notes": notes, "parameters": plain(parameters)}


def plain(value: Any) -> Any:
    """What JSON can hold. A posterior's draws are left out, since its seed gives them again."""
    if dataclasses.is_dataclass(value):
        return plain({k: v for k, v in vars(value).items() if _kept(k, v)})
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(item) for item in value]
    if isinstance(value, np.generic):
        return plain(value.item())
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value if isinstance(value, str | int | float | None) else str(value)


def _kept(name: str, value: object) -> bool:
    return not name.startswith("_") and not isinstance(value, np.ndarray)
