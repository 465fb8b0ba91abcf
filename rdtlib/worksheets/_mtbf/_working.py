"""The method and the assumptions that the reports of plan-mtbf have in common."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rdtlib import exponential
from rdtlib._core._arrays import Floats
from rdtlib.worksheets._engine import formulas, working
from rdtlib.worksheets._engine.formulas import RiskName, call, number
from rdtlib.worksheets._engine.working import Step, Working
from rdtlib.worksheets._shared.conditions import Conditions


@dataclass(frozen=True, kw_only=True)
class Bench:
    """A test of so many units, each for a `duration`, which passes with at most `max_failures`."""

    units: int
    duration: float
    max_failures: int
    replacement: bool
    acceleration: float

    def passing(self, mtbfs: Sequence[float] | Floats) -> Floats:
        """The probability of passing, at each true MTBF."""
        if not self.duration:  # a strong prior may need no test, which anything passes
            return np.ones(len(mtbfs))
        return exponential.operating_characteristic(rates=1 / np.array(mtbfs), **vars(self))

    def risk_steps(self, name: RiskName, mtbf: float) -> list[Step]:
        """The calculation of one risk, at one true MTBF."""
        where = f"an MTBF of {mtbf:,.6g}"
        time = self.duration * self.units if self.replacement else self.duration
        ratio = f"{number(self.acceleration)} × {number(time)} / {number(mtbf)}"
        mean = self.acceleration * time / mtbf
        if self.replacement:
            first = Step(f"m, at {where}", ratio, mean)
            numbers = formulas.poisson_sum(self.max_failures, mean)
        else:
            first = Step(f"R, at {where}", f"EXP(-{ratio})", math.exp(-mean))
            numbers = formulas.binomial_sum(self.units, self.max_failures, first.value)
        return [first, formulas.risk(name, where, numbers, float(self.passing([mtbf])[0]))]


def of_results(
    conditions: Conditions, requirement: str, steps: Sequence[Step], has_prior: bool = False
) -> Working:
    """The working of a test that has been run, for which only the total time matters."""
    assumptions = [
        "The failure rate is constant: the units neither wear out nor improve.",
        working.FIXED_BEFOREHAND,
    ]
    if has_prior:
        assumptions.append(working.PRIOR_ACCEPTED)
    return Working(
        requirement=requirement,
        method="In a total time T, at an acceleration A, the failures are Poisson with the mean "
        "m = A T / MTBF. With c allowed, P(pass) = Σ exp(−m) m^y / y!, summed over y = 0 to c.",
        assumptions=[*assumptions, *conditions.assumptions()],
        reference=working.lesson("A constant failure rate"),
        steps=[*conditions.steps(), *steps],
        conditions=conditions.on_test(),
    )


def of_plan(
    conditions: Conditions,
    requirement: str,
    steps: Sequence[Step],
    replacement: bool,
    has_prior: bool = False,
) -> Working:
    """The working of a test that is still to be run."""
    found = of_results(conditions, requirement, steps, has_prior)
    found = replace(found, record=working.TIMED_RECORD)
    if replacement:
        replaced = "A unit that fails is repaired or replaced."
        return replace(found, assumptions=[*found.assumptions, replaced])
    return replace(
        found,
        method="Each of n units survives its time t with the chance R = exp(−A t / MTBF), at an "
        "acceleration A. None is replaced, so the failures are binomial.",
    )


def requirement(mtbf: float, confidence: float | None = None) -> str:
    """The requirement as a sentence, which is empty if no MTBF was given."""
    return working.requirement(f"an MTBF of {mtbf:,.10g}", confidence) if mtbf else ""


def bound_step(bound: exponential.MtbfBound) -> Step:
    """The chi-square bound on the MTBF."""
    quantity = (
        "The MTBF that the results show, with no prior = 2 A T / χ², with 2 degrees of freedom for "
        "each failure"
    )
    freedom = 2 * bound.failures
    if bound.ended_by == "time":  # the next failure might have come just afterwards
        quantity += ", and 2 more"
        freedom += 2
    time = f"{number(bound.acceleration)} × {number(bound.total_time)}"
    return Step(
        quantity, f"2 × {time} / {call('CHISQ.INV', bound.confidence, freedom)}", bound.lower
    )
