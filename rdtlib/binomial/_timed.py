"""Trading units against test time, for lives of a known shape."""

import math
from typing import Any

from scipy import special

from rdtlib._core import _checks
from rdtlib._core._errors import NoPlanError
from rdtlib._core._results import Plan, at_least, at_most, percent, plural, stated
from rdtlib._numerics import _betabinomial, _lifetimes
from rdtlib._numerics._lifetimes import Lifetimes
from rdtlib.binomial._classical import fewest_units


class TimedPlan(Plan):
    """A pass/fail test that is longer or shorter than the required life.

    It also carries the inputs. For a `mean_life`, `life` is that and `reliability` is the share of
    units that outlast it.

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
    mean_life: float | None = None
    distribution: str = "weibull"

    def _instruction(self) -> str:
        return (
            f"Test {plural(self.units, 'unit')} for a time of {at_least(self.duration)} each, and "
            f"pass with {at_most(self.max_failures)}."
        )

    def _claim(self) -> str:
        if self.mean_life:
            shown = f"a mean life of {self.life:,.10g}"
        else:
            shown = f"a reliability of {stated(self.reliability)} at a life of {self.life:,.10g}"
        assumed = str(Lifetimes(self.distribution, self.shape))
        if self.acceleration != 1:
            assumed += f" and an acceleration of {self.acceleration:g}"
        return (
            f"A pass demonstrates {shown} with {stated(self.confidence)} confidence (consumer's "
            f"risk {percent(self.consumer_risk)}). This assumes {assumed}."
        )


def units_for_duration(
    *,
    duration: float,
    reliability: float | None = None,
    life: float | None = None,
    confidence: float,
    shape: float | None = None,
    max_failures: int = 0,
    acceleration: float = 1,
    mean_life: float | None = None,
    distribution: str = "weibull",
) -> TimedPlan:
    r"""Find the fewest units for a test of a given `duration`.

    Parameters
    ----------
    duration : float
        How long each unit is on test, in the unit of `life`.
    reliability, life : float
        The requirement: this share of units survives this long in use. A B10 life is a `life`
        with a `reliability` of 0.9.
    confidence : float
        The one-sided confidence, between 0 and 1.
    shape : float
        The Weibull shape, taken as known. For a test longer than the life, a low value is the
        cautious one; for a shorter test, a high value. For lognormal lives it is the standard
        deviation of log life, and caution lies the other way. Exponential lives need none.
    max_failures : int
        The test is passed with this many failures or fewer.
    acceleration : float
        The time in use that one unit of time on test stands for.
    mean_life : float
        The requirement, in place of `reliability` and `life`.
    distribution : str
        "weibull", "lognormal" or "exponential".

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

    For lognormal lives, :math:`\Phi^{-1}(R_t) = \Phi^{-1}(R) - \ln(A t / L) / \sigma`. A mean life
    is outlasted by :math:`R = \exp(-\Gamma(1 + 1/\beta)^\beta)`, or by :math:`\Phi(-\sigma / 2)`.

    References
    ----------
    Textbook material. It applies to Weibull lives the exact binomial test that Wilson and
    Farrow (2021) use.

    Examples
    --------
    >>> units_for_duration(duration=3, reliability=0.999, life=1, confidence=0.95, shape=1).units
    999
    """
    lives = Lifetimes.checked(distribution, shape)
    given, z, risk = _checked(lives, reliability, life, mean_life, confidence, acceleration)
    duration = _checks.positive("duration", duration)
    most = _checks.failures_allowed("max_failures", max_failures)
    longer = math.log(duration) + math.log(given["acceleration"]) - math.log(given["life"])
    # The two floors keep a unit's chance of failing above 0, however short the test is.
    z += max(lives.slope * longer, -200)
    failure = max(-math.expm1(_lifetimes.log_survival(distribution, z)), 1e-200)
    units = fewest_units(failure, risk, most)
    achieved = float(_betabinomial.above(most + 1.0, units - most, failure))
    return TimedPlan(
        units=units, max_failures=most, duration=duration, consumer_risk=achieved, **given
    )


def duration_for_units(
    *,
    units: int,
    reliability: float | None = None,
    life: float | None = None,
    confidence: float,
    shape: float | None = None,
    max_failures: int = 0,
    acceleration: float = 1,
    mean_life: float | None = None,
    distribution: str = "weibull",
) -> TimedPlan:
    r"""Find the shortest test of a given number of `units`.

    Parameters
    ----------
    units : int
        The number of units on test.
    reliability, life : float
        The requirement: this share of units survives this long in use. A B10 life is a `life`
        with a `reliability` of 0.9.
    confidence : float
        The one-sided confidence, between 0 and 1.
    shape : float
        The Weibull shape, taken as known. For a test longer than the life, a low value is the
        cautious one; for a shorter test, a high value. For lognormal lives it is the standard
        deviation of log life, and caution lies the other way. Exponential lives need none.
    max_failures : int
        The test is passed with this many failures or fewer.
    acceleration : float
        The time in use that one unit of time on test stands for.
    mean_life : float
        The requirement, in place of `reliability` and `life`.
    distribution : str
        "weibull", "lognormal" or "exponential".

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
    the test. Lognormal lives and a mean life are as in `units_for_duration`.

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
    lives = Lifetimes.checked(distribution, shape)
    given, z, risk = _checked(lives, reliability, life, mean_life, confidence, acceleration)
    units, most = _checks.result(units, max_failures, "max_failures")
    if most == units:
        raise NoPlanError("A test in which every unit may fail shows nothing. Lower max_failures.")
    longer = (z_of_test(distribution, units, most, risk) - z) / lives.slope
    if abs(longer) > 200:
        _checks.refuse("shape", shape, "that is so extreme that no real duration answers.")
    duration = given["life"] * math.exp(longer) / given["acceleration"]
    return TimedPlan(units=units, max_failures=most, duration=duration, consumer_risk=risk, **given)


def z_of_test(distribution: str, units: int, failures: int, risk: float) -> float:
    """The z of a test in which so few failures have a chance of just the `risk`."""
    failure = special.betainccinv(failures + 1, units - failures, risk)
    survival = special.betaincinv(units - failures, failures + 1, risk)
    return float(_lifetimes.standard(distribution, failure, survival))


def required(
    lives: Lifetimes, reliability: object, life: object, mean_life: object
) -> tuple[float, float, float]:
    """The requirement as a reliability at a life, and the z of that life."""
    if _checks.one_given(life=life, mean_life=mean_life) == "life":
        level = _checks.probability("reliability", reliability)
        z = _lifetimes.of_reliability(lives.distribution, level)
        return level, _checks.positive("life", life), z
    if reliability is not None:
        _checks.refuse("reliability", reliability, "mean_life stands for it. Give one of them.")
    level = math.exp(_lifetimes.log_survival(lives.distribution, lives.at_mean))
    return level, _checks.positive("mean_life", mean_life), lives.at_mean


def _checked(
    lives: Lifetimes,
    reliability: object,
    life: object,
    mean_life: object,
    confidence: float,
    acceleration: float,
) -> tuple[dict[str, Any], float, float]:
    """The inputs, the z of the required life, and the consumer's risk."""
    level, time, z = required(lives, reliability, life, mean_life)
    confidence = _checks.probability("confidence", confidence)
    given = {"reliability": level, "life": time, "mean_life": time if life is None else None}
    faster = _checks.acceleration("acceleration", acceleration)
    inputs = {**given, **vars(lives), "confidence": confidence, "acceleration": faster}
    return inputs, z, _checks.complement(confidence)
