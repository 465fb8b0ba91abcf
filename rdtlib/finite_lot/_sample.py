"""One sample of a fixed size from a lot: its two risks, and the smallest that keeps both."""

import math
from functools import cache

import numpy as np
from scipy import special

from rdtlib._core import _checks
from rdtlib._core._errors import NoPlanError
from rdtlib._core._results import QualityLevels, TwoRisks, at_most, plural
from rdtlib._numerics import _search
from rdtlib.finite_lot._lot import defectives_at, most_defectives, sample_of, tails

_MOST_SEARCHED = 2_000  # allowed failures


class SamplePlan(TwoRisks):
    """One sample from a lot, and its two risks. It also carries the inputs.

    Attributes
    ----------
    units, max_failures : int
        The units to test, and the failures with which the lot is still accepted.
    acceptable_defectives, rejectable_defectives : int
        The two levels, as defectives in the lot.
    producer_risk, consumer_risk : float
        The chance of rejecting the first lot, and of accepting the second.
    """

    units: int
    max_failures: int
    acceptable_defectives: int
    rejectable_defectives: int
    lot_size: int
    acceptable: float
    rejectable: float

    def _instruction(self) -> str:
        return _sampling_instruction(self.units, self.lot_size, self.max_failures)

    def _claim(self) -> str:
        return self._risks(
            "A lot with {good} is rejected {producer} of the time",
            "One with {bad} is accepted {consumer} of the time",
            good=plural(self.acceptable_defectives, "defective"),
            bad=f"{self.rejectable_defectives:,}",
        )


class LotLevels(QualityLevels):
    """What a sample of so many `units` accepts and rejects. It also carries the inputs.

    Attributes
    ----------
    acceptable_defectives, rejectable_defectives : int
        The most with which the lot is seldom rejected, and the fewest with which it is seldom
        accepted.
    acceptable, rejectable : float
        Those two lots, as the shares of their units that work.
    """

    acceptable_defectives: int
    rejectable_defectives: int
    units: int
    lot_size: int

    def _instruction(self) -> str:
        return _sampling_instruction(self.units, self.lot_size, self.max_failures)

    def _describe(self) -> str:
        good, bad = (
            f"a lot with {plural(count, 'defective')} ({100 * count / self.lot_size:.4g}%)"
            for count in (self.acceptable_defectives, self.rejectable_defectives)
        )
        rule = at_most(self.max_failures)
        test = f"A sample of {self.units:,} from {self.lot_size:,}, passed with {rule},"
        return self._sentence(test, good, bad)


def _sampling_instruction(units: int, lot_size: int, max_failures: int) -> str:
    return (
        f"Test {plural(units, 'unit')} of the lot of {lot_size:,}, and accept it with "
        f"{at_most(max_failures)}."
    )


def two_risk_plan(
    *,
    lot_size: int,
    acceptable: float,
    rejectable: float,
    producer_risk: float,
    consumer_risk: float,
) -> SamplePlan:
    r"""Find the smallest sample, and its allowed failures, that meets both risks.

    Parameters
    ----------
    lot_size : int
        The units in the lot.
    acceptable, rejectable : float
        The shares that work in a good lot, which may be 1, and in a bad one. A share that is no
        whole number of units is rounded away from the other.
    producer_risk, consumer_risk : float
        The limits on the chance of rejecting the good lot, and of accepting the bad one.

    Returns
    -------
    SamplePlan
        The `units` and `max_failures`, with the risks achieved.

    Notes
    -----
    A lot of :math:`N` with :math:`D` defectives passes a sample of :math:`n` that allows :math:`c`
    failures with the hypergeometric chance

    .. math::

        \sum_{y=0}^{c} \binom{D}{y} \binom{N - D}{n - y} \Big/ \binom{N}{n}.

    References
    ----------
    Textbook material. Jeon and Ahn (2018) use the same distribution with no failure allowed.

    Examples
    --------
    >>> limits = dict(producer_risk=0.05, consumer_risk=0.05)
    >>> plan = two_risk_plan(lot_size=100, acceptable=0.99, rejectable=0.92, **limits)
    >>> plan.units, plan.max_failures
    (46, 1)
    """
    lots = _TwoLots(lot_size, acceptable, rejectable)
    alpha, beta = _checks.two_risks(producer_risk, consumer_risk)

    @cache
    def fewest_units(most: int) -> int:
        """The smallest sample that allows so many failures and protects the consumer."""
        poisson = special.gammainccinv(most + 1, beta) * lots.size / lots.bad
        return _search.first_of(
            lambda units: _search.meets(tails(lots.size, lots.bad, units, most)[0], beta),
            guess=math.ceil(min(poisson, lots.size)),
            low=most + 1,
            high=lots.size,
        )

    # Allowing all the defectives of a good lot leaves the producer no risk.
    limit = min(lots.good, _MOST_SEARCHED)
    most = _search.fewest_failures(
        lambda counts: np.array([*map(fewest_units, counts.tolist())], dtype=np.int64),
        lambda sizes, counts: np.array([*map(lots.producer, sizes.tolist(), counts.tolist())]),
        alpha,
        limit,
    )
    if most is None:
        raise NoPlanError(
            f"No sample that allows up to {limit:,} failures meets both risks. Move the two levels "
            f"apart, or accept higher risks. The nearest is this. "
            f"{lots.plan(fewest_units(limit), limit)}"
        )
    return lots.plan(fewest_units(most), most, alpha, beta)


def risks(
    *, lot_size: int, units: int, max_failures: int, acceptable: float, rejectable: float
) -> SamplePlan:
    """Give the producer's and the consumer's risk of a given sample.

    Parameters
    ----------
    lot_size, units, max_failures : int
        The units in the lot, those tested, and the failures with which the lot is accepted.
    acceptable, rejectable : float
        The shares that work in a good lot and in a bad one, as in `two_risk_plan`.

    Returns
    -------
    SamplePlan
        The sample, with its `producer_risk` and `consumer_risk`.

    Notes
    -----
    Both are tails of the hypergeometric sum in `two_risk_plan`.

    References
    ----------
    Textbook material.

    Examples
    --------
    >>> plan = risks(lot_size=10, units=5, max_failures=0, acceptable=0.9, rejectable=0.8)
    >>> round(plan.producer_risk, 4), round(plan.consumer_risk, 4)
    (0.5, 0.2222)
    """
    lots = _TwoLots(lot_size, acceptable, rejectable)
    _, units, most = sample_of(lot_size, units, max_failures, "max_failures")
    return lots.plan(units, most)


def quality_levels(
    *, lot_size: int, units: int, max_failures: int, producer_risk: float, consumer_risk: float
) -> LotLevels:
    """Give the lot that a given sample seldom rejects, and the one that it seldom accepts.

    Parameters
    ----------
    lot_size, units, max_failures : int
        The units in the lot, those tested, and the failures with which the lot is accepted.
    producer_risk, consumer_risk : float
        The limits on the chance of rejecting the first lot, and of accepting the second.

    Returns
    -------
    LotLevels
        The `acceptable_defectives` and `rejectable_defectives`, and the shares that work.

    Notes
    -----
    The hypergeometric sum in `two_risk_plan` falls as the defectives grow. The levels are the
    last count at which it is at least 1 less the producer's risk, and the first at which it is
    within the consumer's.

    References
    ----------
    Textbook material: two points of the operating characteristic.

    Examples
    --------
    >>> limits = dict(producer_risk=0.05, consumer_risk=0.05)
    >>> found = quality_levels(lot_size=100, units=46, max_failures=1, **limits)
    >>> found.acceptable_defectives, found.rejectable_defectives
    (1, 8)
    """
    size, units, most = sample_of(lot_size, units, max_failures, "max_failures")
    if most == units:
        _checks.refuse("max_failures", most, "a test in which every unit may fail rejects nothing.")
    alpha, beta = _checks.two_risks(producer_risk, consumer_risk)
    bad = most_defectives(size, units, most, beta) + 1
    too_many = _search.first_of(
        lambda count: ~_search.meets(tails(size, count, units, most)[1], alpha),
        guess=bad // 2,
        low=most,
        high=bad,
    )
    return LotLevels(
        acceptable=1 - (too_many - 1) / size,
        rejectable=1 - bad / size,
        acceptable_defectives=too_many - 1,
        rejectable_defectives=bad,
        units=units,
        max_failures=most,
        lot_size=size,
        producer_risk=alpha,
        consumer_risk=beta,
    )


class _TwoLots:
    """A good lot and a bad one of the same size, as their numbers of defectives."""

    def __init__(self, lot_size: int, acceptable: float, rejectable: float) -> None:
        self.size = _checks.count("lot_size", lot_size, least=1)
        self._acceptable = _checks.share_working("acceptable", acceptable)
        self._rejectable = _checks.fraction("rejectable", rejectable)
        _checks.ordered("rejectable", self._rejectable, "acceptable", self._acceptable)
        self.good = defectives_at(self.size, self._acceptable)
        self.bad = max(defectives_at(self.size, self._rejectable, or_worse=True), self.good + 1)

    def producer(self, units: int, most: int) -> float:
        return float(tails(self.size, self.good, units, most)[1])

    def plan(
        self, units: int, most: int, alpha: float | None = None, beta: float | None = None
    ) -> SamplePlan:
        return SamplePlan(
            units=units,
            max_failures=most,
            producer_risk=self.producer(units, most),
            consumer_risk=float(tails(self.size, self.bad, units, most)[0]),
            producer_risk_limit=alpha,
            consumer_risk_limit=beta,
            acceptable_defectives=self.good,
            rejectable_defectives=self.bad,
            lot_size=self.size,
            acceptable=self._acceptable,
            rejectable=self._rejectable,
        )
