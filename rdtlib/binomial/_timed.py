"""Trading units against test time, for Weibull lives of a known shape.

A unit that survives to `life` with chance R survives a test of duration t with chance
R ** ((acceleration * t / life) ** shape).
"""

import math
from dataclasses import dataclass
from typing import Any

from scipy import special

from rdtlib._core import _checks
from rdtlib._core._errors import NoPlanError
from rdtlib._core._results import Sentence, at_least, at_most, percent, plural, stated
from rdtlib._numerics import _betabinomial
from rdtlib.binomial._classical import checked_test, fewest_units, levels


@dataclass(frozen=True, kw_only=True, repr=False)
class TimedPlan(Sentence):
    """A pass/fail test that is longer or shorter than the required life.

    It also carries the inputs `reliability`, `life`, `confidence`, `shape` and `acceleration`.

    Attributes
    ----------
    units, max_failures : int
        The units to test, and the failures with which they still pass.
    duration : float
        How long each unit is on test, in the unit of `life`.
    consumer_risk : float
        The chance that a product which only just meets the requirement passes, as achieved.
    """

    units: int
    max_failures: int
    duration: float
    consumer_risk: float
    reliability: float
    life: float
    confidence: float
    shape: float
    acceleration: float

    def __str__(self) -> str:
        faster = f" and an acceleration of {self.acceleration:g}" * (self.acceleration != 1)
        return (
            f"Test {plural(self.units, 'unit')} for a time of {at_least(self.duration)} each, and "
            f"pass with {at_most(self.max_failures)}. A pass demonstrates a reliability of "
            f"{stated(self.reliability)} at a life of {self.life:,.10g} with "
            f"{stated(self.confidence)} confidence (consumer's risk {percent(self.consumer_risk)})."
            f" This assumes a Weibull shape of {self.shape:g}{faster}."
        )


def units_for_duration(
    *,
    duration: float,
    reliability: float,
    life: float,
    confidence: float,
    shape: float,
    max_failures: int = 0,
    acceleration: float = 1,
) -> TimedPlan:
    r"""Find the fewest units for a test of a given `duration`.

    Parameters
    ----------
    duration : float
        How long each unit is on test, in the unit of `life`.
    reliability, life : float
        The requirement: this share of units survives this long in use.
    confidence : float
        The one-sided confidence, between 0 and 1.
    shape : float
        The Weibull shape, taken as known. For a test longer than the life, a low value is the
        cautious one; for a shorter test, a high value.
    max_failures : int
        The test is passed with this many failures or fewer.
    acceleration : float
        The time in use that one unit of time on test stands for.

    Returns
    -------
    TimedPlan
        The `units`, and the `consumer_risk` that they achieve.

    Notes
    -----
    A unit that survives the life :math:`L` with chance :math:`R` survives a test of duration
    :math:`t` with chance :math:`R_t = R^{(A t / L)^\beta}`, where :math:`A` is the
    `acceleration` and :math:`\beta` the `shape`. With :math:`c` allowed failures and a
    confidence :math:`C`, the plan is the least number of units :math:`n` for which

    .. math::

        \sum_{y=0}^{c} \binom{n}{y} (1 - R_t)^y R_t^{n-y} \le 1 - C.

    References
    ----------
    Textbook material. It applies to Weibull lives the exact binomial test that Wilson and
    Farrow (2021) use.

    Examples
    --------
    >>> units_for_duration(duration=3, reliability=0.999, life=1, confidence=0.95, shape=1).units
    999
    """
    given, hazard, risk = _checked(reliability, life, confidence, shape, acceleration)
    duration = _checks.positive("duration", duration)
    most = _checks.failures_allowed("max_failures", max_failures)
    lives = math.log(duration) + math.log(given["acceleration"]) - math.log(given["life"])
    failure = -math.expm1(-hazard * math.exp(min(max(given["shape"] * lives, -200), 200)))
    units = fewest_units(failure, risk, most)
    achieved = float(_betabinomial.above(most + 1.0, units - most, failure))
    return TimedPlan(
        units=units, max_failures=most, duration=duration, consumer_risk=achieved, **given
    )


def duration_for_units(
    *,
    units: int,
    reliability: float,
    life: float,
    confidence: float,
    shape: float,
    max_failures: int = 0,
    acceleration: float = 1,
) -> TimedPlan:
    r"""Find the shortest test of a given number of `units`.

    Parameters
    ----------
    units : int
        The number of units on test.
    reliability, life : float
        The requirement: this share of units survives this long in use.
    confidence : float
        The one-sided confidence, between 0 and 1.
    shape : float
        The Weibull shape, taken as known. For a test longer than the life, a low value is the
        cautious one; for a shorter test, a high value.
    max_failures : int
        The test is passed with this many failures or fewer.
    acceleration : float
        The time in use that one unit of time on test stands for.

    Returns
    -------
    TimedPlan
        The `duration` for each unit. Its `consumer_risk` is 1 less the confidence.

    Notes
    -----
    With :math:`n` units, :math:`c < n` allowed failures and a confidence :math:`C`, the
    duration is

    .. math::

        t = \frac{L}{A} \left( \frac{\ln R_t}{\ln R} \right)^{1/\beta}, \qquad \text{where} \quad
        \sum_{y=0}^{c} \binom{n}{y} (1 - R_t)^y R_t^{n-y} = 1 - C.

    :math:`R` is the `reliability` at the life :math:`L`, :math:`A` the `acceleration` and
    :math:`\beta` the `shape`. :math:`R_t` is the chance that a unit of such a product survives
    the test.

    References
    ----------
    Textbook material. It applies to Weibull lives the exact binomial test that Wilson and
    Farrow (2021) use.

    Examples
    --------
    >>> plan = duration_for_units(units=10, reliability=0.9, life=1000, confidence=0.9, shape=2)
    >>> round(plan.duration)
    1478
    """
    given, hazard, risk = _checked(reliability, life, confidence, shape, acceleration)
    units, most = checked_test(units, max_failures)
    if most == units:
        raise NoPlanError("A test in which every unit may fail shows nothing. Lower max_failures.")
    failure = special.betainccinv(most + 1, units - most, risk)
    survival = special.betaincinv(units - most, most + 1, risk)
    needed = -math.log1p(-failure) if failure < 0.5 else -math.log(survival)
    lives = math.log(needed / hazard) / given["shape"]
    if abs(lives) > 200:
        _checks.refuse("shape", shape, "that is so small that no real duration answers.")
    duration = given["life"] * math.exp(lives) / given["acceleration"]
    return TimedPlan(units=units, max_failures=most, duration=duration, consumer_risk=risk, **given)


def _checked(
    reliability: float, life: float, confidence: float, shape: float, acceleration: float
) -> tuple[dict[str, Any], float, float]:
    """The inputs, the cumulative hazard at the required life, and the consumer's risk."""
    failure, risk = levels(reliability, confidence)
    named = {"reliability": reliability, "life": life, "confidence": confidence}
    named |= {"shape": shape, "acceleration": acceleration}
    given = {name: _checks.positive(name, value) for name, value in named.items()}
    return given, -math.log1p(-failure) if failure < 0.5 else -math.log(given["reliability"]), risk
