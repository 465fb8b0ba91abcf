"""MTBF tests at a classical confidence, by the chi-square distribution."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from rdtlib._core import _checks
from rdtlib._core._errors import NoPlanError
from rdtlib._core._results import Sentence, at_least, at_most, no_more_than, percent, plural, stated
from rdtlib._numerics import _search


@dataclass(frozen=True, kw_only=True, repr=False)
class MtbfPlan(Sentence):
    """A test that demonstrates an `mtbf` with a `confidence`. It also carries `ended_by`.

    Attributes
    ----------
    total_time : float
        The time on test, summed over the units.
    max_failures : int
        The failures that pass.
    consumer_risk : float
        The chance that a product of exactly that MTBF passes, as achieved.
    """

    total_time: float
    max_failures: int
    consumer_risk: float
    mtbf: float
    confidence: float
    ended_by: str

    def __str__(self) -> str:
        time = f"a total time of {at_least(self.total_time)}"
        rule = (
            f"Test for {time}, and pass with {at_most(self.max_failures)}"
            if self.ended_by == "time"
            else f"Test until failure number {self.max_failures}, and pass if that takes {time} "
            "or more"
        )
        return (
            f"{rule}. A pass demonstrates an MTBF of {self.mtbf:,.10g} with "
            f"{stated(self.confidence)} confidence: a product no better than that passes at most "
            f"{percent(self.consumer_risk)} of the time (consumer's risk)."
        )


@dataclass(frozen=True, kw_only=True, repr=False)
class MtbfBound(Sentence):
    """What a finished test showed. It also carries the inputs.

    Attributes
    ----------
    lower, upper : float
        The bounds on the MTBF. `upper` is infinite unless they are `two_sided` and a unit failed.
    """

    lower: float
    upper: float
    total_time: float
    failures: int
    confidence: float
    ended_by: str
    two_sided: bool

    def __str__(self) -> str:
        shown = f"at least {no_more_than(self.lower)}"
        if math.isfinite(self.upper):
            shown += f" and at most {at_least(self.upper)}"
        return (
            f"With {plural(self.failures, 'failure')} in a total time of {self.total_time:,.7g}, "
            f"the MTBF is {shown}, with {stated(self.confidence)} confidence "
            f"({'two' if self.two_sided else 'one'}-sided, chi-square, ended by {self.ended_by})."
        )


def classical_plan(
    *, mtbf: float, confidence: float, max_failures: int = 0, ended_by: str = "time"
) -> MtbfPlan:
    """Find the least total time that demonstrates an `mtbf` with a one-sided `confidence`.

    With `ended_by` "failure", the test stops at failure number `max_failures`.

    Examples
    --------
    >>> round(classical_plan(mtbf=1000, confidence=0.95, max_failures=2).total_time, 1)
    6295.8
    """
    mtbf, confidence, risk = _levels(mtbf, confidence)
    most = _checks.failures_allowed("max_failures", max_failures)
    time = mtbf * float(special.gammainccinv(_events("max_failures", most, ended_by), risk))
    return MtbfPlan(
        total_time=_checks.positive("The total time for that mtbf", time),
        max_failures=most,
        consumer_risk=risk,
        mtbf=mtbf,
        confidence=confidence,
        ended_by=ended_by,
    )


def allowed_failures(*, total_time: float, mtbf: float, confidence: float) -> MtbfPlan:
    """Find the most failures with which a test of this `total_time` demonstrates the `mtbf`.

    Examples
    --------
    >>> allowed_failures(total_time=19_520, mtbf=1500, confidence=0.9).max_failures
    8
    """
    mtbf, confidence, risk = _levels(mtbf, confidence)
    time = _checks.positive("total_time", total_time)
    if (expected := time / mtbf) > _checks.MOST_UNITS / 10:
        _checks.refuse("total_time", total_time, "it may be at most 1e11 times the mtbf.")
    too_many = _search.first_true(
        lambda most, _: ~_search.meets(special.gammaincc(most + 1, expected), risk),
        guess=np.array([int(expected)]),
        low=np.array([0]),
        high=np.array([_checks.MOST_UNITS]),
    )[0]
    if not too_many:
        raise NoPlanError(
            f"Too little time: even with no failure it takes {at_least(-mtbf * math.log(risk))}. "
            f"{demonstrated(total_time=time, failures=0, confidence=confidence)}"
        )
    return MtbfPlan(
        total_time=time,
        max_failures=int(too_many) - 1,
        consumer_risk=float(special.gammaincc(too_many, expected)),
        mtbf=mtbf,
        confidence=confidence,
        ended_by="time",
    )


def demonstrated(
    *,
    total_time: float,
    failures: int,
    confidence: float,
    ended_by: str = "time",
    two_sided: bool = False,
) -> MtbfBound:
    """Give the MTBF that a finished test showed: a lower bound, unless `two_sided`.

    `ended_by` is "time" if the test stopped at a set time, or "failure" if at a set failure.

    Examples
    --------
    >>> round(demonstrated(total_time=2995.8, failures=0, confidence=0.95).lower)
    1000
    """
    time, count = _checks.positive("total_time", total_time), _checks.count("failures", failures)
    confidence = _checks.probability("confidence", confidence)
    two_sided = _checks.flag("two_sided", two_sided)
    tail = _checks.complement(confidence) / (1 + two_sided)
    return MtbfBound(
        lower=time / float(special.gammainccinv(_events("failures", count, ended_by), tail)),
        upper=time / float(special.gammaincinv(count, tail)) if two_sided and count else math.inf,
        total_time=time,
        failures=count,
        confidence=confidence,
        ended_by=ended_by,
        two_sided=two_sided,
    )


def _levels(mtbf: float, confidence: float) -> tuple[float, float, float]:
    confidence = _checks.probability("confidence", confidence)
    return _checks.positive("mtbf", mtbf), confidence, _checks.complement(confidence)


def _events(name: str, failures: int, ended_by: str) -> int:
    """Half the degrees of freedom."""
    if _checks.one_of("ended_by", ended_by, ("time", "failure")) == "failure" and not failures:
        _checks.refuse(name, failures, "a test that is ended by a failure has at least one.")
    return failures + (ended_by == "time")
