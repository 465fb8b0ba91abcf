"""The method and the assumptions that the reports of plan-pass-fail have in common."""

from collections.abc import Sequence
from dataclasses import replace

from rdtlib import binomial
from rdtlib.worksheets._engine import working
from rdtlib.worksheets._engine.formulas import call, number
from rdtlib.worksheets._engine.working import Step, Working
from rdtlib.worksheets._pass_fail._timing import Timing

_RISKS = f"The risks are those of {working.WILSON_AND_FARROW}, section 2.1 of its preprint."


def on_demand(requirement: str, steps: Sequence[Step], units_to_test: int = 0) -> Working:
    """The working of a test in which time plays no part. A finished test has no units to test."""
    return Working(
        requirement=requirement,
        method=working.BINOMIAL_METHOD,
        assumptions=[working.RANDOM_SAMPLE, working.FIXED_BEFOREHAND],
        reference=f"{working.lesson('A first test')} {_RISKS}",
        steps=steps,
        record=working.PASS_FAIL_RECORD if units_to_test else (),
        record_lines=units_to_test,
    )


def timed(
    timing: Timing, requirement: str, steps: Sequence[Step], units_to_test: int = 0
) -> Working:
    """The working of a test in which each unit must survive a time."""
    conditions = timing.conditions
    untimed = on_demand(requirement, [*conditions.steps(), *steps], units_to_test)
    return replace(
        untimed,
        method=f"{untimed.method} For a timed test, R is the chance of surviving the time t on "
        "test.",
        assumptions=[
            *untimed.assumptions,
            f"The lives have {timing.lifetimes}.",
            *conditions.assumptions(),
        ],
        reference=f"{working.lesson('Lives that wear out')} {_RISKS}",
        conditions=conditions.on_test(),
        record=working.TIMED_RECORD if units_to_test else (),
    )


def bound_steps(units: int, failures: int, confidence: float) -> list[Step]:
    """The Clopper-Pearson bound on the reliability. There is none if every unit failed."""
    if failures == units:
        return []
    risk = 1 - confidence
    if failures:
        numbers = call("BETA.INV", risk, units - failures, failures + 1)
    else:
        numbers = f"{number(risk)}^(1 / {units})"
    bound = binomial.demonstrated(units=units, failures=failures, confidence=confidence)
    what = "What the results show: the R at which P(pass) = 1 − confidence, for c = their failures"
    return [Step(what, numbers, bound.lower)]
