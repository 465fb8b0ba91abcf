"""Timed tests with a risk for each party."""

import math
from functools import cache

import numpy as np
from scipy import optimize

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Numbers
from rdtlib._core._errors import NoPlanError
from rdtlib._core._results import (
    TwoRisks,
    accelerated,
    at_least,
    at_most,
    no_more_than,
    plural,
    shortened,
)
from rdtlib._numerics import _search
from rdtlib._priors import Gamma
from rdtlib.exponential._risks import Bench, Party

_MOST_FAILURES_WITH_PRIOR = 2_000  # lower than without, because each risk is then an integral

_CLASSICAL = (
    "A product with an MTBF of {good} fails {producer} of the time",
    "One with {bad} passes {consumer} of the time",
)
_AVERAGED = (
    "Products with an MTBF of {good} or more fail {producer} of the time on average",
    "Those with {bad} or less pass {consumer} of the time on average",
)


class RatePlan(TwoRisks):
    """A timed test and its two risks. It also carries the inputs of `risks`.

    Attributes
    ----------
    duration, units, max_failures
        The time on test of each unit, their number, and the failures in all that pass.
    producer_risk, consumer_risk : float
        As achieved: classical without a `prior`, and averaged with one.
    producer_risk_limit, consumer_risk_limit : float or None
        The risks that were asked for, if any.
    """

    duration: float
    units: int
    max_failures: int
    acceptable_rate: float
    rejectable_rate: float
    prior: Gamma | None
    replacement: bool
    acceleration: float = 1.0

    def _instruction(self) -> str:
        # A longer test protects the consumer and a shorter one the producer, so the duration is
        # rounded in favour of the party who set a limit.
        if self.producer_risk_limit and not self.consumer_risk_limit:
            duration = no_more_than(self.duration)
        else:
            duration = at_least(self.duration)
        test = f"Test {plural(self.units, 'unit')} for a time of {duration}"
        if self.units > 1:
            test += " each"
        if self.max_failures > 0:
            test += ", replacing any that fail" if self.replacement else ", with no replacement"
        return f"{test}, and pass with {at_most(self.max_failures)}."

    def _claim(self) -> str:
        meanings = _CLASSICAL if self.prior is None else _AVERAGED
        claim = self._risks(
            *meanings,
            good=f"{1 / self.acceptable_rate:,.6g}",
            bad=f"{1 / self.rejectable_rate:,.6g}",
        )
        if self.prior is not None:
            claim += f" Prior for the rate: {shortened(self.prior)}."
        return claim + accelerated(self.acceleration)


def risks(
    *,
    duration: float,
    units: int,
    max_failures: int,
    acceptable_rate: float,
    rejectable_rate: float,
    prior: Gamma | None = None,
    replacement: bool = True,
    acceleration: float = 1,
) -> RatePlan:
    r"""Give the producer's and the consumer's risk of a given timed test.

    Parameters
    ----------
    duration : float
        How long each unit is on test.
    units : int
        The number of units that are on test together.
    max_failures : int
        The test is passed with this many failures in all, or fewer.
    acceptable_rate, rejectable_rate : float
        The failure rate of a good product, and the higher one of a bad product.
    prior : Gamma or None
        With None, the risks are the classical ones at those two rates. With a prior for the
        rate, they are averaged over all better and all worse rates. Averaged risks are always
        the lower, so the two kinds cannot be compared.
    replacement : bool
        Whether a failed unit is replaced or repaired at once. If not, the test must allow fewer
        failures than it has units.
    acceleration : float
        The time in use that one unit of time on test stands for.

    Returns
    -------
    RatePlan
        The `duration` for each unit and `max_failures`, with their `producer_risk` and
        `consumer_risk`.

    Notes
    -----
    At a rate :math:`\lambda`, the failures :math:`Y` of :math:`n` units in a duration :math:`t`
    are Poisson with mean :math:`n \lambda t` with `replacement`, and binomial with chance
    :math:`1 - e^{-\lambda t}` without. :math:`Y \le c` passes. With :math:`\lambda_a`
    acceptable and :math:`\lambda_r` rejectable, the producer's and the consumer's risks are

    .. math::

        \alpha = P(Y > c \mid \lambda = \lambda_a), \qquad
        \beta = P(Y \le c \mid \lambda = \lambda_r).

    With a `prior`, the conditions are :math:`\lambda \le \lambda_a` and
    :math:`\lambda \ge \lambda_r` instead.

    References
    ----------
    Zhang, Jiang, Xing and Qi, equations 34 and 35, for the averaged risks. The classical ones
    are textbook material.

    Examples
    --------
    >>> rates = dict(acceptable_rate=0.002, rejectable_rate=0.004)
    >>> test = risks(duration=297, units=1, max_failures=0, **rates)
    >>> round(test.producer_risk, 2), round(test.consumer_risk, 2)
    (0.45, 0.3)
    """
    model = _RiskModel(units, acceptable_rate, rejectable_rate, prior, replacement, acceleration)
    return model.plan(_checks.positive("duration", duration), model.bench.limit(max_failures))


def two_risk_plan(
    *,
    acceptable_rate: float,
    rejectable_rate: float,
    producer_risk: float,
    consumer_risk: float,
    units: int = 1,
    prior: Gamma | None = None,
    replacement: bool = True,
    acceleration: float = 1,
) -> RatePlan:
    r"""Find the shortest test, and its allowed failures, that meets both risks.

    Parameters
    ----------
    acceptable_rate, rejectable_rate : float
        The failure rate of a good product, and the higher one of a bad product.
    producer_risk, consumer_risk : float
        The limits on the two risks.
    units : int
        The number of units that are on test together.
    prior : Gamma or None
        With None, the risks are the classical ones at those two rates. With a prior for the
        rate, they are averaged over all better and all worse rates. Averaged risks are always
        the lower, so the two kinds cannot be compared.
    replacement : bool
        Whether a failed unit is replaced or repaired at once. If not, the test must allow fewer
        failures than it has units.
    acceleration : float
        The time in use that one unit of time on test stands for.

    Returns
    -------
    RatePlan
        The `duration` for each unit and `max_failures`, with their `producer_risk` and
        `consumer_risk`.

    Notes
    -----
    At a rate :math:`\lambda`, the failures :math:`Y` of :math:`n` units in a duration :math:`t`
    are Poisson with mean :math:`n \lambda t` with `replacement`, and binomial with chance
    :math:`1 - e^{-\lambda t}` without. :math:`Y \le c` passes. With :math:`\lambda_a`
    acceptable and :math:`\lambda_r` rejectable, the producer's and the consumer's risks are

    .. math::

        \alpha = P(Y > c \mid \lambda = \lambda_a), \qquad
        \beta = P(Y \le c \mid \lambda = \lambda_r).

    With a `prior`, the conditions are :math:`\lambda \le \lambda_a` and
    :math:`\lambda \ge \lambda_r` instead. For each :math:`c`, the duration is that at which
    :math:`\beta` equals its limit. The plan has the least :math:`c` for which :math:`\alpha` is
    then within its own.

    References
    ----------
    Zhang, Jiang, Xing and Qi, equations 34 and 35, for the averaged risks. The classical ones
    are textbook material.

    Examples
    --------
    >>> rates = dict(acceptable_rate=1 / 2000, rejectable_rate=1 / 1000)
    >>> plan = two_risk_plan(producer_risk=0.2, consumer_risk=0.1, **rates)
    >>> round(plan.duration), plan.max_failures
    (14206, 9)
    """
    model = _RiskModel(units, acceptable_rate, rejectable_rate, prior, replacement, acceleration)
    alpha = _checks.probability("producer_risk", producer_risk)
    beta = _checks.probability("consumer_risk", consumer_risk)
    # For each limit on failures, the shortest test that protects the consumer is also the best for
    # the producer. It grows with the limit, so the first limit that suits both is the plan.
    shortest = cache(lambda most: model.consumer.duration(beta, most))
    limit = _checks.MOST_FAILURES if prior is None else _MOST_FAILURES_WITH_PRIOR
    if not replacement:
        limit = min(limit, model.bench.units - 1)
    most = _search.fewest_failures(
        lambda counts: np.array([*map(shortest, counts.tolist())], dtype=float),
        lambda times, counts: np.array([*map(model.producer.risk, times, counts.tolist())]),
        alpha,
        limit,
    )
    if most is None:
        remedy = "Move the two rates apart" if replacement else "Test more units"
        raise NoPlanError(
            f"No test that allows up to {plural(limit, 'failure')} meets both risks. {remedy}, or "
            f"accept higher risks. The nearest is this. {model.plan(shortest(limit), limit)}"
        )
    return model.plan(shortest(most), most, alpha, beta)


def one_risk_plan(
    *,
    acceptable_rate: float,
    rejectable_rate: float,
    risk: float,
    party: str = "consumer",
    units: int = 1,
    max_failures: int = 0,
    prior: Gamma | None = None,
    replacement: bool = True,
    acceleration: float = 1,
) -> RatePlan:
    r"""Find the duration at which one `party`, "consumer" or "producer", has this `risk`.

    It is the shortest test for the consumer, and the longest for the producer.

    Parameters
    ----------
    acceptable_rate, rejectable_rate : float
        The failure rate of a good product, and the higher one of a bad product.
    risk : float
        The risk that the `party` is to have.
    party : str
        "consumer" or "producer".
    units : int
        The number of units that are on test together.
    max_failures : int
        The test is passed with this many failures in all, or fewer.
    prior : Gamma or None
        With None, the risks are the classical ones at those two rates. With a prior for the
        rate, they are averaged over all better and all worse rates. Averaged risks are always
        the lower, so the two kinds cannot be compared.
    replacement : bool
        Whether a failed unit is replaced or repaired at once. If not, the test must allow fewer
        failures than it has units.
    acceleration : float
        The time in use that one unit of time on test stands for.

    Returns
    -------
    RatePlan
        The `duration` for each unit and `max_failures`, with their `producer_risk` and
        `consumer_risk`.

    Notes
    -----
    At a rate :math:`\lambda`, the failures :math:`Y` of :math:`n` units in a duration :math:`t`
    are Poisson with mean :math:`n \lambda t` with `replacement`, and binomial with chance
    :math:`1 - e^{-\lambda t}` without. :math:`Y \le c` passes. With :math:`\lambda_a`
    acceptable and :math:`\lambda_r` rejectable, the producer's and the consumer's risks are

    .. math::

        \alpha = P(Y > c \mid \lambda = \lambda_a), \qquad
        \beta = P(Y \le c \mid \lambda = \lambda_r).

    With a `prior`, the conditions are :math:`\lambda \le \lambda_a` and
    :math:`\lambda \ge \lambda_r` instead. The duration sets :math:`\beta` to the `risk` for the
    consumer, or :math:`\alpha` for the producer.

    References
    ----------
    Zhang, Jiang, Xing and Qi, equations 34 and 35, for the averaged risks. The classical ones
    are textbook material.

    Examples
    --------
    >>> round(one_risk_plan(acceptable_rate=1e-4, rejectable_rate=1e-3, risk=0.05).duration, 1)
    2995.7
    """
    model = _RiskModel(units, acceptable_rate, rejectable_rate, prior, replacement, acceleration)
    risk = _checks.probability("risk", risk)
    most = model.bench.limit(max_failures)
    if _checks.one_of("party", party, ("consumer", "producer")) == "consumer":
        return model.plan(model.consumer.duration(risk, most), most, beta=risk)
    return model.plan(model.producer.duration(risk, most), most, alpha=risk)


def equal_risk_plan(
    *,
    acceptable_rate: float,
    rejectable_rate: float,
    units: int = 1,
    max_failures: int = 0,
    prior: Gamma | None = None,
    replacement: bool = True,
    acceleration: float = 1,
) -> RatePlan:
    r"""Find the duration at which the two risks are equal.

    Parameters
    ----------
    acceptable_rate, rejectable_rate : float
        The failure rate of a good product, and the higher one of a bad product.
    units : int
        The number of units that are on test together.
    max_failures : int
        The test is passed with this many failures in all, or fewer.
    prior : Gamma or None
        With None, the risks are the classical ones at those two rates. With a prior for the
        rate, they are averaged over all better and all worse rates. Averaged risks are always
        the lower, so the two kinds cannot be compared.
    replacement : bool
        Whether a failed unit is replaced or repaired at once. If not, the test must allow fewer
        failures than it has units.
    acceleration : float
        The time in use that one unit of time on test stands for.

    Returns
    -------
    RatePlan
        The `duration` for each unit and `max_failures`, with their `producer_risk` and
        `consumer_risk`.

    Notes
    -----
    At a rate :math:`\lambda`, the failures :math:`Y` of :math:`n` units in a duration :math:`t`
    are Poisson with mean :math:`n \lambda t` with `replacement`, and binomial with chance
    :math:`1 - e^{-\lambda t}` without. :math:`Y \le c` passes. With :math:`\lambda_a`
    acceptable and :math:`\lambda_r` rejectable, the producer's and the consumer's risks are

    .. math::

        \alpha = P(Y > c \mid \lambda = \lambda_a), \qquad
        \beta = P(Y \le c \mid \lambda = \lambda_r).

    With a `prior`, the conditions are :math:`\lambda \le \lambda_a` and
    :math:`\lambda \ge \lambda_r` instead. The duration solves :math:`\alpha = \beta`.

    References
    ----------
    Zhang, Jiang, Xing and Qi, equations 34 and 35, for the averaged risks. The classical ones
    are textbook material.

    Examples
    --------
    >>> prior = Gamma(shape=2, rate=1412.333)
    >>> plan = equal_risk_plan(acceptable_rate=0.002, rejectable_rate=0.004, prior=prior)
    >>> round(plan.duration, 1), round(plan.consumer_risk, 3)
    (297.3, 0.245)
    """
    model = _RiskModel(units, acceptable_rate, rejectable_rate, prior, replacement, acceleration)
    most = model.bench.limit(max_failures)

    def gap(log: float) -> float:
        return model.producer.risk(math.exp(log), most) - model.consumer.risk(math.exp(log), most)

    # The gap rises with the log of the duration. It is negative while the consumer's risk is a
    # half or more, because a good product then passes more often than not.
    low = math.log(model.consumer.duration(0.5, most)) - 0.01
    high = math.log(model.bench.hazard(True, most, 0.5) / model.producer.rate)
    while gap(high) < 0:
        high += 1
    return model.plan(math.exp(optimize.brentq(gap, low, high + 0.01, xtol=1e-14)), most)


def operating_characteristic(
    *,
    duration: float,
    units: int,
    max_failures: int,
    rates: Numbers,
    replacement: bool = True,
    acceleration: float = 1,
) -> Floats:
    r"""Give the chance of passing for each of the true failure `rates`.

    Parameters
    ----------
    duration : float
        How long each unit is on test.
    units : int
        The number of units that are on test together.
    max_failures : int
        The test is passed with this many failures in all, or fewer.
    rates : sequence of float
        The true failure rates.
    replacement : bool
        Whether a failed unit is replaced or repaired at once. If not, the test must allow fewer
        failures than it has units.
    acceleration : float
        The time in use that one unit of time on test stands for.

    Returns
    -------
    numpy.ndarray
        The chance of passing at each rate.

    Notes
    -----
    For :math:`n` units, a duration :math:`t`, :math:`c` allowed failures and a rate
    :math:`\lambda`, the chances with and without `replacement` are

    .. math::

        \sum_{y=0}^{c} \frac{(n \lambda t)^y e^{-n \lambda t}}{y!} \quad \text{and} \quad
        \sum_{y=0}^{c} \binom{n}{y} (1 - e^{-\lambda t})^y e^{-(n - y) \lambda t}.

    References
    ----------
    Textbook material. Zhang, Jiang, Xing and Qi use the binomial form.

    Examples
    --------
    >>> operating_characteristic(duration=1, units=1, max_failures=0, rates=[0, 1]).round(3)
    array([1.   , 0.368])
    """
    bench = Bench.checked(units, replacement, acceleration)
    levels = _checks.each("rates", rates, _checks.not_negative)
    hazards = _checks.positive("duration", duration) * np.array(levels)
    return bench.chance(True, bench.limit(max_failures), hazards)


class _RiskModel:
    """The checked inputs that all timed tests with two risks share: the units and the parties."""

    def __init__(
        self,
        units: int,
        good: float,
        bad: float,
        prior: Gamma | None,
        replacement: bool,
        acceleration: float,
    ) -> None:
        good = _checks.positive("acceptable_rate", good)
        bad = _checks.positive("rejectable_rate", bad)
        _checks.ordered("acceptable_rate", good, "rejectable_rate", bad, equal=prior is not None)
        prior = None if prior is None else _checks.instance("prior", prior, Gamma)
        self.bench = Bench.checked(units, replacement, acceleration)
        self.producer = Party(self.bench, False, good, prior)
        self.consumer = Party(self.bench, True, bad, prior)

    def plan(
        self, duration: float, most: int, alpha: float | None = None, beta: float | None = None
    ) -> RatePlan:
        return RatePlan(
            duration=duration,
            max_failures=most,
            producer_risk=self.producer.risk(duration, most),
            consumer_risk=self.consumer.risk(duration, most),
            producer_risk_limit=alpha,
            consumer_risk_limit=beta,
            acceptable_rate=self.producer.rate,
            rejectable_rate=self.consumer.rate,
            prior=self.producer.prior,
            **vars(self.bench),
        )
