"""The method, the assumptions and the axis that the reports of plan-lot have in common."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from rdtlib._core._results import plural
from rdtlib._priors._base import scipy_stats
from rdtlib.worksheets._engine import formulas, working
from rdtlib.worksheets._engine.formulas import call
from rdtlib.worksheets._engine.working import Step, Working

AXIS = "Defectives in the lot"


def of_lot(requirement: str, steps: Sequence[Step], record_lines: int = 0) -> Working:
    """The working of any test that draws from a lot without replacement."""
    return Working(
        requirement=requirement,
        method="A lot of N holds D defectives. Among n drawn, P(y failures) = C(D, y) "
        "C(N − D, n − y) / C(N, n).",
        assumptions=[
            "The sample is drawn at random from the whole lot, and no unit is put back.",
            working.FIXED_BEFOREHAND,
        ],
        reference=f"{working.lesson('Testing a finite lot')} See also Jeon and Ahn (2018), "
        "Bayesian methods for reliability demonstration test for finite population using lot and "
        "sequential sampling, Sustainability 10.",
        steps=steps,
        record=working.PASS_FAIL_RECORD,
        record_lines=record_lines,
    )


def risk_step(name: formulas.RiskName, size: int, units: int, most: int, defectives: int) -> Step:
    """The calculation of one risk of a sample of so many `units`, from a lot of this `size`."""
    passes = float(scipy_stats().hypergeom.cdf(most, size, defectives, units))
    numbers = call("HYPGEOM.DIST", min(most, defectives), units, defectives, size, "TRUE")
    return formulas.risk(name, f"D = {defectives:,}", numbers, passes)


def rejection(size: int, defectives: int) -> str:
    """The requirement of a plan that is stated by its bad lot."""
    return f"Reject a lot of {size:,} that holds {plural(defectives, 'defective')} or more."


def defectives_around(size: int, bad: float) -> Any:
    """Numbers of defectives for a curve, from none to well past those of a `bad` lot."""
    most = min(math.ceil(1.6 * bad) + 1, size)
    return np.unique(np.linspace(0, most, 101).astype(int))
