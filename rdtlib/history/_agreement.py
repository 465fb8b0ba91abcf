"""Checks that a file agrees with what its user says in other parameters."""

import math
from collections.abc import Mapping
from typing import Any

from rdtlib._core import _checks
from rdtlib._core._errors import InputError
from rdtlib.history._answers import doubt_error, names
from rdtlib.history._lives import Lives, lives
from rdtlib.history._log import FailureLog

COLDEST = 150  # in kelvin; a lower temperature of use is surely on another scale


def lives_at_stresses(file: Any, columns: Any, exponent: float, stress: float) -> Lives:
    """Read lives for a Weibull model with this `exponent`, and a requirement at this `stress`.

    Every unit needs a stress, on the same scale as the requirement. A negative exponent is
    Arrhenius's law, which holds only for absolute temperatures.
    """
    found = lives(file, columns=columns)
    words = dict(columns) if isinstance(columns, Mapping) else {}
    if math.isnan(found.stresses[0]):
        raise InputError(
            f"{file} gives no stress. Name its column with {names().told}, or give the one stress "
            f'of all its units, as in "{words | {"at_stress": stress}}".',
            parameter=names().file,
        )
    scales = _scales_to_convert(found.stress_unit)
    if exponent < 0 and scales and file not in words.get("stored", ()):
        raise doubt_error(
            f"{file} has temperatures from {min(found.stresses):g} to {max(found.stresses):g}, "
            f"and an exponent of {exponent:g} needs kelvin, for stress and stresses too.",
            {f"if they are in {one.title()}": words | {"kelvin_from": one} for one in scales},
        )
    if found.stress_unit == "kelvin" and stress < COLDEST < min(found.stresses):
        raise InputError(
            f"stress is {stress:g}, but {file} is read in kelvin. Give it in kelvin too.",
            parameter="stress",
        )
    return found


def _scales_to_convert(stress_unit: str) -> list[str]:
    """The scales that a column of temperatures may be on, unless it is known to be in kelvin."""
    if stress_unit == "temperature":
        return ["celsius", "fahrenheit", "kelvin"]
    if stress_unit in ("celsius", "fahrenheit"):
        return [stress_unit]
    return []


def log_end(log: FailureLog, end_time: float | None) -> float | None:
    """When a log ends, by its own row or by the user's `end_time`. If both say, they must agree."""
    if end_time is None:
        return log.end_time
    if log.end_time not in (None, _checks.positive("end_time", end_time)):
        _checks.refuse("end_time", end_time, f"the log itself ends at {log.end_time:,.10g}.")
    return end_time
