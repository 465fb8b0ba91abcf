"""Lives from a file, as plan-weibull needs them: at known stresses, and checked."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import special

from rdtlib import history, weibull
from rdtlib._core._errors import InputError
from rdtlib._core._results import (
    listed,
    plural,
)
from rdtlib.history._agreement import lives_at_stresses
from rdtlib.history._answers import known_as
from rdtlib.weibull._model import link
from rdtlib.weibull._simulation import prior_of, products
from rdtlib.worksheets._engine import verdict
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._shared import conflict
from rdtlib.worksheets._weibull._parameters import (
    HISTORY_COLUMNS,
    HISTORY_FILE,
    RESULTS_COLUMNS,
    RESULTS_FILE,
)

_ROUNDING = 1e-4  # how far a unit's time may be from the test's end, and still be at it
_DRAWS = 4000  # products drawn from a prior, which puts a 1% tail within about 0.15%
_MOST_CHECKS = 5  # groups of stresses that are checked against a prior one by one
_UNNAMED = ("", "temperature")  # what a file's unit is called when it names no scale


def read_history(inputs: Inputs, exponent: float, stress: float) -> history.Lives | None:
    """The earlier lives, or None if there is no history_file."""
    file = inputs.unchecked(HISTORY_FILE)
    if file is None:
        return None
    with known_as(HISTORY_FILE.name, HISTORY_COLUMNS.name):
        return lives_at_stresses(file, inputs.unchecked(HISTORY_COLUMNS), exponent, stress)


def read_results(inputs: Inputs, exponent: float, stress: float) -> history.Lives | None:
    """The lives seen in the test, or None if there is no results_file.

    The history's words serve for the results too, unless those have their own. A doubt about
    the results is settled in their own words, so that the history is not disturbed.
    """
    file = inputs.unchecked(RESULTS_FILE)
    if file is None:
        return None
    columns = RESULTS_COLUMNS if inputs.given(RESULTS_COLUMNS) else HISTORY_COLUMNS
    # With no history to disturb, words that were given for it are simply added to.
    only_for_results = inputs.given(HISTORY_COLUMNS) and not inputs.given(HISTORY_FILE)
    to_settle = columns if only_for_results else RESULTS_COLUMNS
    try:
        with known_as(RESULTS_FILE.name, to_settle.name):
            return lives_at_stresses(file, inputs.unchecked(columns), exponent, stress)
    except InputError as error:
        shares_words = columns is HISTORY_COLUMNS and inputs.given(HISTORY_FILE)
        if shares_words and not error.options:
            error.args = (f"{error} Give results_columns if the two files differ.",)
        raise


def check_units(past: history.Lives, seen: history.Lives) -> None:
    """Two files that name their units must name the same."""
    for earlier, later in [(past.time_unit, seen.time_unit), (past.stress_unit, seen.stress_unit)]:
        if earlier != later and earlier not in _UNNAMED and later not in _UNNAMED:
            raise InputError(
                f"history_file is in {earlier}, but results_file in {later}. Convert one.",
                parameter=HISTORY_FILE.name,
            )


def named_units(files: Sequence[history.Lives]) -> list[str]:
    """The units of time and of stress that the files name, each once."""
    units = (unit for lives in files for unit in (lives.time_unit, lives.stress_unit))
    return [unit for unit in dict.fromkeys(units) if unit not in _UNNAMED]


def data(lives: history.Lives) -> dict[str, Any]:
    """The lives as the keywords of `rdtlib.weibull`."""
    return {"times": lives.times, "stresses": lives.stresses, "failed": lives.failed}


def _stopped_early(seen: history.Lives, plan: weibull.Assurance) -> list[float]:
    """The times of the units that were still working when they were taken off before the end."""
    end = plan.duration or math.inf
    pairs = zip(seen.times, seen.failed, strict=True)
    return [time for time, failed in pairs if not failed and time < end * (1 - _ROUNDING)]


def is_short(seen: history.Lives, plan: weibull.Assurance) -> bool:
    """Whether the test has fewer units than its plan, or has not run them all to the end."""
    return len(seen.times) < plan.units or bool(_stopped_early(seen, plan))


def departures(seen: history.Lives, plan: weibull.Assurance) -> list[str]:
    """The ways in which the test that was run differs from the plan."""
    found = []
    tested, allocation = len(seen.times), Counter(seen.stresses)
    if allocation != Counter(plan.allocation):
        where = listed(f"{n:,} at stress {level:.10g}" for level, n in sorted(allocation.items()))
        units = plural(tested, "unit")
        if tested < plan.units:
            units = f"only {units}"
        found.append(f"{units} ({where}) in place of {plural(plan.units, 'unit')}")

    end = plan.duration or math.inf
    if stopped_early := _stopped_early(seen, plan):
        planned = f"{end:,.10g}" if plan.duration else "running to failure"
        found.append(
            f"{plural(len(stopped_early), 'unit')} stopped early, by time "
            f"{max(stopped_early):,.10g} in place of {planned}"
        )
    latest = verdict.rounded_up(plan.duration) if plan.duration else math.inf
    if overran := sum(time > latest for time in seen.times):
        found.append(f"{plural(overran, 'unit')} run for longer than {end:,.10g}")
    return found


def tails(lives: history.Lives, belief: weibull.Prior | weibull.Posterior) -> conflict.Tails:
    """A belief's probabilities of lives so short and so long, at the stress where they stray most.

    For a given product the failures are nearly Poisson, with the summed hazard as their mean.
    """
    intercept, slope, shape = products(belief, np.random.default_rng(0), _DRAWS)
    exponent = prior_of(belief).exponent
    times, stresses = np.array(lives.times), np.array(lives.stresses)
    levels = np.unique(stresses)
    checks = []
    for group in np.array_split(levels, min(len(levels), _MOST_CHECKS)):
        here = np.isin(stresses, group)
        failures = np.array(lives.failed)[here].sum()
        hazard = np.zeros(len(shape))
        for (time, stress), count in Counter(zip(times[here], stresses[here], strict=True)).items():
            log_rho = intercept + slope * link(stress, exponent)
            # The cap prevents an overflow, at a hazard that already makes failure certain.
            hazard += count * np.exp(np.minimum(shape * (log_rho + math.log(time)), 100))
        worse = special.gammainc(failures, hazard).mean() if failures else 1.0
        better = special.gammaincc(failures + 1, hazard).mean()
        checks.append(conflict.Tails(float(worse), float(better)))
    return conflict.most_extreme(checks)


def shape_warning(posterior: weibull.Posterior, prior: weibull.Prior) -> str:
    """The caution that the history moved the shape far into its prior's tail, or else nothing."""
    shape = float(np.median(posterior.shape))
    below = prior.shape.probability(at_most=shape)
    if min(below, 1 - below) >= conflict.RARE:
        return ""
    return (
        "The earlier lives conflict with the design prior's shape: they move it from "
        f"{prior.shape.mean:.3g} to {shape:.3g}. Check that prior, and the analysis prior's shape, "
        "which the history does not move."
    )
