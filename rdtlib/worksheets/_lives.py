"""Lives from a file, as the Weibull worksheet needs them: at known stresses, and checked."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import special

from rdtlib import history, weibull
from rdtlib._core._errors import InputError
from rdtlib._core._results import listed, plural
from rdtlib.weibull._model import link
from rdtlib.weibull._simulation import prior_of, products
from rdtlib.worksheets import _conflict

COLDEST = 150  # in kelvin; a lower temperature of use is surely on another scale


def read(file: Any, columns: Any, exponent: float, stress: float) -> history.Lives:
    """The lives, on the scale of the required `stress` and the model's `exponent`."""
    found = history.lives(file, columns=columns)
    words = dict(columns) if isinstance(columns, Mapping) else {}
    if math.isnan(found.stresses[0]):
        raise InputError(
            f"{file} gives no stress. Name its column with history_columns, or give the one stress "
            f'of all its units, as in "{words | {"at_stress": stress}}".'
        )
    scales = {"temperature": ["celsius", "fahrenheit", "kelvin"]}.get(found.stress_unit)
    scales = [found.stress_unit] if found.stress_unit in ("celsius", "fahrenheit") else scales
    if exponent < 0 and scales and file not in words.get("stored", ()):
        ways = (f'"{words | {"kelvin_from": one}}" if they are in {one.title()}' for one in scales)
        raise InputError(
            f"{file} has temperatures from {min(found.stresses):g} to {max(found.stresses):g}, "
            f"and an exponent of {exponent:g} needs kelvin, for stress and stresses too. Settle "
            f"it with history_columns: {'; or '.join(ways)}."
        )
    if found.stress_unit == "kelvin" and stress < COLDEST < min(found.stresses):
        raise InputError(
            f"stress is {stress:g}, but {file} is read in kelvin. Give it in kelvin too."
        )
    return found


def check_units(past: history.Lives, seen: history.Lives) -> None:
    """Two files that name their units must name the same."""
    for one, other in [(past.time_unit, seen.time_unit), (past.stress_unit, seen.stress_unit)]:
        if one != other and not {one, other} & {"", "temperature"}:
            raise InputError(f"history_file is in {one}, but results_file in {other}. Convert one.")


def data(lives: history.Lives) -> dict[str, Any]:
    """As the method takes them."""
    return {"times": lives.times, "stresses": lives.stresses, "failed": lives.failed}


def departures(seen: history.Lives, plan: weibull.Assurance) -> list[str]:
    """How the test that was run differs from the plan."""
    found, run = [], Counter(seen.stresses)
    if run != Counter(plan.allocation):
        where = listed(f"{n:,} at stress {level:.10g}" for level, n in sorted(run.items()))
        fewer = "only " * (len(seen.times) < plan.units)
        found.append(
            f"{fewer}{plural(len(seen.times), 'unit')} ({where}) in place of "
            f"{plural(plan.units, 'unit')}"
        )
    end = plan.duration or math.inf
    pairs = list(zip(seen.times, seen.failed, strict=True))
    if early := [time for time, failed in pairs if not failed and time < end * (1 - 1e-4)]:
        planned = f"{end:,.10g}" if plan.duration else "running to failure"
        found.append(
            f"{plural(len(early), 'unit')} stopped early, by time {max(early):,.10g} in place of "
            f"{planned}"
        )
    if late := sum(time > end * (1 + 1e-4) for time in seen.times):
        found.append(f"{plural(late, 'unit')} run for longer than {end:,.10g}")
    return found


def tails(lives: history.Lives, design: weibull.Prior | weibull.Posterior) -> tuple[float, float]:
    """The prior's chances of lives so short, and so long, at the stress where they stray most.

    For a given product the failures are nearly Poisson, with the summed hazard as their mean.
    """
    intercept, slope, shape = products(design, np.random.default_rng(0), 4000)
    levels = sorted(set(lives.stresses))
    found = []
    for part in np.array_split(levels, min(len(levels), 5)):
        here = np.isin(lives.stresses, part)
        failures, hazard = np.array(lives.failed)[here].sum(), np.zeros(len(shape))
        pairs = Counter(
            zip(np.array(lives.times)[here], np.array(lives.stresses)[here], strict=True)
        )
        for (time, stress), count in pairs.items():
            log_rho = intercept + slope * link(stress, prior_of(design).exponent)
            hazard += count * np.exp(np.minimum(shape * (log_rho + math.log(time)), 100))
        worse = special.gammainc(failures, hazard).mean() if failures else 1.0
        found.append((float(worse), float(special.gammaincc(failures + 1, hazard).mean())))
    return _conflict.several(found)


def shape_warning(posterior: weibull.Posterior, prior: weibull.Prior) -> str:
    """The caution, if the history has moved the shape far into a tail of its prior; or nothing."""
    shape = float(np.median(posterior.shape))
    below = prior.shape.probability(at_most=shape)
    if min(below, 1 - below) >= _conflict.RARE:
        return ""
    return (
        f"The earlier lives conflict with the design prior's shape: they move it from "
        f"{prior.shape.mean:.3g} to {shape:.3g}. Check that prior, and the analysis prior's shape, "
        "which the history does not move."
    )
