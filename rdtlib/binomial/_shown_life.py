"""The life that a finished timed test showed, for lives of a known shape."""

import math

from rdtlib._core import _checks
from rdtlib._core._results import (
    Sentence,
    accelerated,
    no_more_than,
    plural,
    safe_percent,
    stated,
)
from rdtlib._numerics import _lifetimes
from rdtlib._numerics._lifetimes import Lifetimes
from rdtlib.binomial._timed import z_of_test


class LifeBound(Sentence):
    """What a finished timed test showed of the life in use. It also carries the inputs.

    Attributes
    ----------
    b10_life, mean_life : float
        Lower bounds on the life that 90% outlast, and on the mean life.
    lower : float or None
        The lower bound on the reliability at the `life`, if one was given.
    """

    b10_life: float
    mean_life: float
    lower: float | None
    life: float | None
    units: int
    failures: int
    duration: float
    confidence: float
    shape: float
    distribution: str
    acceleration: float

    def _brief(self) -> str:
        if self.lower is None:
            shown = (
                f"the B10 life is at least {no_more_than(self.b10_life)} and the mean life at "
                f"least {no_more_than(self.mean_life)}"
            )
        else:
            lower = safe_percent(self.lower)
            shown = f"the reliability at a life of {self.life:,.10g} is at least {lower}"
        return (
            f"With {plural(self.failures, 'failure')} among {plural(self.units, 'unit')} in a time "
            f"of {self.duration:,.10g} each, {shown}, with {stated(self.confidence)} confidence "
            "(one-sided)."
        )

    def _describe(self) -> str:
        lives = Lifetimes(self.distribution, self.shape)
        return f"{self._brief()} This assumes {lives}.{accelerated(self.acceleration)}"


def demonstrated_life(
    *,
    units: int,
    failures: int,
    duration: float,
    confidence: float,
    shape: float | None = None,
    life: float | None = None,
    acceleration: float = 1,
    distribution: str = "weibull",
) -> LifeBound:
    r"""Give the life that a finished test showed, in which every unit had the same `duration`.

    Parameters
    ----------
    units, failures : int
        The number of units on test, and how many of them failed.
    duration : float
        How long the test ran.
    confidence : float
        The one-sided confidence, between 0 and 1.
    shape : float
        The Weibull shape, or for lognormal lives the standard deviation of log life, taken as
        known. Exponential lives need none.
    life : float or None
        A time in use at which to bound the reliability.
    acceleration : float
        The time in use that one unit of time on test stands for.
    distribution : str
        "weibull", "lognormal" or "exponential".

    Returns
    -------
    LifeBound
        Lower bounds on the `b10_life` and the `mean_life`, and on the reliability at the `life`.

    Notes
    -----
    `demonstrated` bounds the chance :math:`R_t` of surviving the test. With a known shape that
    fixes the whole distribution. For Weibull lives, the reliability at a life :math:`L` is

    .. math::

        R = R_t^{(L / (A t))^\beta},

    where :math:`t` is the `duration`, :math:`A` the `acceleration` and :math:`\beta` the `shape`.

    References
    ----------
    Textbook material. It is the inverse of `duration_for_units`.

    Examples
    --------
    >>> shown = demonstrated_life(units=10, failures=0, duration=1478.4, confidence=0.9, shape=2)
    >>> round(shown.b10_life)
    1000
    """
    lives = Lifetimes.checked(distribution, shape)
    units, failures = _checks.result(units, failures)
    duration = _checks.positive("duration", duration)
    acceleration = _checks.acceleration("acceleration", acceleration)
    life = None if life is None else _checks.positive("life", life)
    confidence = _checks.probability("confidence", confidence)
    risk = _checks.complement(confidence)
    z = z_of_test(distribution, units, failures, risk) if failures < units else math.inf
    log_scale = math.log(duration) + math.log(acceleration) - z / lives.slope

    def life_at(z: float) -> float:
        return math.exp(min(log_scale + z / lives.slope, 700))  # capped, so as not to overflow

    lower = None
    if life is not None:
        z_of_life = lives.slope * (math.log(life) - log_scale)
        lower = math.exp(_lifetimes.log_survival(distribution, z_of_life))
    return LifeBound(
        b10_life=life_at(_lifetimes.of_reliability(distribution, 0.9)),
        mean_life=life_at(lives.at_mean),
        lower=lower,
        life=life,
        units=units,
        failures=failures,
        duration=duration,
        confidence=confidence,
        acceleration=acceleration,
        **vars(lives),
    )
