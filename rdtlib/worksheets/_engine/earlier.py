"""What an earlier version answered, as the parameter `earlier_result` carries it to a rerun."""

import hashlib
from collections.abc import Collection, Mapping
from typing import Any

from rdtlib._core import _checks
from rdtlib.worksheets._engine import saved

_KEYS = {"version", "status", "verdict", "bounds", "inputs", "checksums"}
# The bounds that a later version may have corrected, by their stored keys.
BOUNDS = {
    "life_lower": "the lower bound on the life",
    "shape_bounds": "the bounds on the shape",
    "scale_bounds": "the bounds on the scale",
    "activation_energy_bounds": "the bounds on the activation energy",
    "exponent_bounds": "the bounds on the exponent",
}


def check(key: str, value: object) -> Mapping[str, Any]:
    """Check the parameter `earlier_result`."""
    if (
        not isinstance(value, Mapping)
        or set(value) != _KEYS
        or not all(isinstance(value[part], Mapping) for part in ("bounds", "inputs", "checksums"))
    ):
        _checks.refuse(key, value, "it is filled in from a saved NAME.json. Give that with -f.")
    return value


def fingerprints(values: Mapping[str, Any], ignored: Collection[str]) -> dict[str, str]:
    """A short checksum of each value, by which to tell whether a rerun is of the same problem.

    A file is known by its own checksum instead, since its path may change.
    """
    return {
        name: hashlib.sha256(saved.as_text(value).encode()).hexdigest()[:8]
        for name, value in values.items()
        if value is not None and name not in ignored and not name.endswith(("_file", "_columns"))
    }
