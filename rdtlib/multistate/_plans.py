"""Exact plans for periods and for modes."""

import itertools
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Ints, Numbers
from rdtlib._core._results import PosteriorPlan, at_most, listed, stated
from rdtlib._numerics import _search
from rdtlib._priors import Beta, Dirichlet
from rdtlib._priors._posterior import CountTest, PseudoCounts, Risks

_MOST_OVER_PERIODS = 300  # failures in all; the work for each period grows as their square
_LARGEST_LIMIT = _checks.Phrase("the largest of max_failures", "max_failures")


class PeriodPlan(PosteriorPlan):
    """A test over several periods.

    It has the units and risks of a `~rdtlib.binomial.BayesianPlan`, and carries the inputs
    `reliabilities`, `max_failures`, `prior` and `cumulative`.

    Attributes
    ----------
    units : int
        The number of units to test.
    consumer_risk : float
        P(any reliability is missed | the test is passed), as achieved.
    producer_risk : float
        P(all are met | the test is failed); 0 if the test cannot fail.
    pass_probability : float
        P(the test is passed), before the test.
    consumer_risk_limit : float or None
        The risk that was asked for; None for a plan that was given, not found.
    """

    reliabilities: tuple[float, ...]
    max_failures: tuple[int, ...]
    prior: Dirichlet
    cumulative: bool

    def _allowed_failures(self) -> str:
        when = "by the end of period" if self.cumulative else "in period"
        return _numbered(map(at_most, self.max_failures), when)

    def _required_reliability(self) -> str:
        return _numbered(map(stated, self.reliabilities), "by the end of period")

    def _all_priors(self) -> list[Dirichlet]:
        return [self.prior]


class ModePlan(PosteriorPlan):
    """A test of several failure modes.

    It has the units and risks of a `~rdtlib.binomial.BayesianPlan`, and carries the inputs
    `reliabilities`, `max_failures` and `priors`.

    Attributes
    ----------
    units : int
        The number of units to test.
    consumer_risk : float
        P(any reliability is missed | the test is passed), as achieved.
    producer_risk : float
        P(all are met | the test is failed); 0 if the test cannot fail.
    pass_probability : float
        P(the test is passed), before the test.
    consumer_risk_limit : float or None
        The risk that was asked for; None for a plan that was given, not found.
    """

    reliabilities: tuple[float, ...]
    max_failures: tuple[int, ...]
    priors: tuple[Beta, ...]

    def _allowed_failures(self) -> str:
        return _numbered(map(at_most, self.max_failures), "in mode")

    def _required_reliability(self) -> str:
        return _numbered(map(stated, self.reliabilities), "against mode")

    def _all_priors(self) -> tuple[Beta, ...]:
        return self.priors


def period_plan(
    *,
    reliabilities: Numbers,
    consumer_risk: float,
    max_failures: Numbers,
    prior: Dirichlet,
    cumulative: bool = True,
) -> PeriodPlan:
    r"""Find the fewest units that demonstrate a reliability at the end of each period.

    Parameters
    ----------
    reliabilities : sequence of float
        The lowest acceptable chance of surviving from the start to the end of each period.
    consumer_risk : float
        The highest acceptable chance that a product which passed misses any of the
        reliabilities.
    max_failures : sequence of int
        The limits that are checked: running totals if `cumulative`, else one for each period.
    prior : Dirichlet
        What is believed, before the test, about the period in which a unit fails.
    cumulative : bool
        Whether failures that an early period did not use may be used later.

    Returns
    -------
    PeriodPlan
        The `units`, with the `consumer_risk`, `producer_risk` and `pass_probability` that they
        achieve.

    Notes
    -----
    A unit fails in period :math:`j` with chance :math:`p_j`, so the failures :math:`Y_j` are
    multinomial, and the :math:`p_j` have the Dirichlet `prior`. With limits :math:`c_j`, a pass
    is :math:`Y_1 + \dots + Y_j \le c_j` for every :math:`j` if `cumulative`, and
    :math:`Y_j \le c_j` otherwise. With required reliabilities :math:`R_j`, the consumer's risk
    is

    .. math::

        1 - P(p_1 + \dots + p_j \le 1 - R_j \text{ for every } j \mid \text{pass}).

    It is computed without random draws. It need not fall as units are added; the plan is the
    true minimum.

    References
    ----------
    Chen, Lu and Li (2017), equation 3 (`cumulative`, Scenario I) and equation 4 (Scenario II).

    Examples
    --------
    >>> prior = Dirichlet(failures=(6, 6), survivors=18)
    >>> plan = period_plan(
    ...     reliabilities=(0.8, 0.6), consumer_risk=0.05, max_failures=(2, 5), prior=prior
    ... )
    >>> plan.units, round(plan.consumer_risk, 6)
    (32, 0.046813)
    """
    limit = _checks.probability("consumer_risk", consumer_risk)
    return for_periods(reliabilities, max_failures, prior, cumulative, limit=limit)


def period_risks(
    *,
    units: int,
    reliabilities: Numbers,
    max_failures: Numbers,
    prior: Dirichlet,
    cumulative: bool = True,
) -> PeriodPlan:
    r"""Give the posterior risks of a test of so many `units` over several periods.

    Parameters
    ----------
    units : int
        The number of units on test.
    reliabilities : sequence of float
        The lowest acceptable chance of surviving from the start to the end of each period.
    max_failures : sequence of int
        The limits that are checked: running totals if `cumulative`, else one for each period.
    prior : Dirichlet
        What is believed, before the test, about the period in which a unit fails.
    cumulative : bool
        Whether failures that an early period did not use may be used later.

    Returns
    -------
    PeriodPlan
        The `units`, with the `consumer_risk`, `producer_risk` and `pass_probability` that they
        achieve.

    Notes
    -----
    A unit fails in period :math:`j` with chance :math:`p_j`, so the failures :math:`Y_j` are
    multinomial, and the :math:`p_j` have the Dirichlet `prior`. With limits :math:`c_j`, a pass
    is :math:`Y_1 + \dots + Y_j \le c_j` for every :math:`j` if `cumulative`, and
    :math:`Y_j \le c_j` otherwise. With required reliabilities :math:`R_j`, the consumer's risk
    is

    .. math::

        1 - P(p_1 + \dots + p_j \le 1 - R_j \text{ for every } j \mid \text{pass}).

    It is computed without random draws.

    References
    ----------
    Chen, Lu and Li (2017), equation 3 (`cumulative`, Scenario I) and equation 4 (Scenario II).

    Examples
    --------
    >>> prior = Dirichlet(failures=(1, 1), survivors=1)
    >>> plan = period_risks(units=30, reliabilities=(0.8, 0.6), max_failures=(5, 5), prior=prior)
    >>> plan.consumer_risk > 0.05
    True
    """
    units = _checks.count("units", units, least=1)
    return for_periods(reliabilities, max_failures, prior, cumulative, units=units)


def mode_plan(
    *, reliabilities: Numbers, consumer_risk: float, max_failures: Numbers, priors: Iterable[Beta]
) -> ModePlan:
    r"""Find the fewest units that demonstrate a reliability against each failure mode.

    Parameters
    ----------
    reliabilities : sequence of float
        For each mode, the lowest acceptable chance that a unit does not fail in it.
    consumer_risk : float
        The highest acceptable chance that a product which passed misses any of the
        reliabilities.
    max_failures : sequence of int
        The failures allowed in each mode.
    priors : sequence of Beta
        What is believed about each mode before the test.

    Returns
    -------
    ModePlan
        The `units`, with the `consumer_risk`, `producer_risk` and `pass_probability` that they
        achieve.

    Notes
    -----
    Modes are independent, and every unit is exposed to each of them for the whole test. The
    consumer's risk is summed exactly:

    .. math::

        1 - \prod_j P(r_j \ge R_j \mid Y_j \le c_j).

    For mode :math:`j`, :math:`r_j` is the true reliability, with its beta prior, :math:`R_j`
    the required one, :math:`Y_j` the binomial number of failures, and :math:`c_j` its limit.

    References
    ----------
    Chen, Lu and Li (2017), equation 5.

    Examples
    --------
    >>> even = Beta(successes=10, failures=10)
    >>> mode_plan(
    ...     reliabilities=(0.8, 0.6), consumer_risk=0.05, max_failures=(6, 0), priors=[even, even]
    ... ).units
    90
    """
    limit = _checks.probability("consumer_risk", consumer_risk)
    return for_modes(reliabilities, max_failures, priors, limit=limit)


def mode_risks(
    *, units: int, reliabilities: Numbers, max_failures: Numbers, priors: Iterable[Beta]
) -> ModePlan:
    r"""Give the posterior risks of a test of so many `units` against several failure modes.

    Parameters
    ----------
    units : int
        The number of units on test.
    reliabilities : sequence of float
        For each mode, the lowest acceptable chance that a unit does not fail in it.
    max_failures : sequence of int
        The failures allowed in each mode.
    priors : sequence of Beta
        What is believed about each mode before the test.

    Returns
    -------
    ModePlan
        The `units`, with the `consumer_risk`, `producer_risk` and `pass_probability` that they
        achieve.

    Notes
    -----
    Modes are independent, and every unit is exposed to each of them for the whole test. The
    consumer's risk is summed exactly:

    .. math::

        1 - \prod_j P(r_j \ge R_j \mid Y_j \le c_j).

    For mode :math:`j`, :math:`r_j` is the true reliability, with its beta prior, :math:`R_j`
    the required one, :math:`Y_j` the binomial number of failures, and :math:`c_j` its limit.

    References
    ----------
    Chen, Lu and Li (2017), equation 5.

    Examples
    --------
    >>> flat = Beta(successes=1, failures=1)
    >>> plan = mode_risks(units=1, reliabilities=(0.5, 0.5), max_failures=(0, 0), priors=[flat] * 2)
    >>> round(plan.consumer_risk, 6), round(plan.pass_probability, 6)
    (0.4375, 0.25)
    """
    units = _checks.count("units", units, least=1)
    return for_modes(reliabilities, max_failures, priors, units=units)


def checked_periods(
    reliabilities: Numbers, max_failures: Numbers, prior: Dirichlet, cumulative: bool
) -> tuple[tuple[float, ...], tuple[int, ...]]:
    """Check a test over periods, and give its reliabilities and its limits on failures."""
    levels = _checks.parts("reliabilities", reliabilities, _checks.probability)
    limits = _checks.each("max_failures", max_failures, _checks.failures_allowed)
    shapes = _checks.instance("prior", prior, Dirichlet).failures
    _checks.flag("cumulative", cumulative)
    _checks.same_length(
        "period", reliabilities=levels, max_failures=limits, **{"prior.failures": shapes}
    )
    if any(later > earlier for earlier, later in itertools.pairwise(levels)):
        rule = "each is measured from the start of the test, so none can be above the one before."
        _checks.refuse("reliabilities", list(levels), rule)
    if cumulative and any(later < earlier for earlier, later in itertools.pairwise(limits)):
        rule = "running totals cannot fall. For one limit a period, set cumulative to False."
        _checks.refuse("max_failures", list(limits), rule)
    if len(limits) > 1 and (limits[-1] if cumulative else sum(limits)) > _MOST_OVER_PERIODS:
        rule = f"a test over several periods may allow at most {_MOST_OVER_PERIODS} in all."
        _checks.refuse("max_failures", list(limits), rule)
    return levels, limits


def for_periods(
    reliabilities: Numbers,
    max_failures: Numbers,
    prior: Dirichlet,
    cumulative: bool,
    units: int = _checks.MOST_UNITS,
    limit: float | None = None,
) -> PeriodPlan:
    """The smallest plan whose consumer's risk is within the `limit`; with none, that of `units`."""
    levels, limits = checked_periods(reliabilities, max_failures, prior, cumulative)
    _checks.within_units(_LARGEST_LIMIT, max(limits), units)
    counts = PseudoCounts(prior.failures, prior.survivors)
    test = CountTest(levels, limits, counts, cumulative, units)
    if limit is not None:
        units = test.smallest_units(limit)
    return PeriodPlan(
        units=units,
        reliabilities=levels,
        max_failures=limits,
        prior=prior,
        cumulative=bool(cumulative),
        consumer_risk_limit=limit,
        **test.risks(units).fields(),
    )


def checked_modes(
    reliabilities: Numbers, max_failures: Numbers, priors: Iterable[Beta]
) -> tuple[tuple[float, ...], tuple[int, ...], tuple[Beta, ...]]:
    """Check a test of failure modes, and give its reliabilities, its limits and its priors."""
    levels = _checks.parts("reliabilities", reliabilities, _checks.probability)
    limits = _checks.each("max_failures", max_failures, _checks.failures_allowed)
    betas = _checks.each("priors", priors, partial(_checks.instance, kind=Beta))
    _checks.same_length("failure mode", reliabilities=levels, max_failures=limits, priors=betas)
    return levels, limits, betas


def for_modes(
    reliabilities: Numbers,
    max_failures: Numbers,
    priors: Iterable[Beta],
    units: int = 0,
    limit: float | None = None,
) -> ModePlan:
    """The smallest plan whose consumer's risk is within the `limit`; with none, that of `units`."""
    levels, limits, betas = checked_modes(reliabilities, max_failures, priors)
    tests = list(map(CountTest.binomial, levels, limits, betas))

    def risk(sizes: Ints) -> Floats:
        """The chance that any mode is missed. It falls with the size, as each mode's does."""
        total = np.zeros(len(sizes))
        for test in tests:
            total += (1 - total) * test.consumer_risk(sizes)
        return total

    if limit is not None:
        units = _search.smallest_units(risk, limit, sum(limits))
    _checks.within_units(_LARGEST_LIMIT, max(limits), units)
    return ModePlan(
        units=units,
        reliabilities=levels,
        max_failures=limits,
        priors=betas,
        consumer_risk_limit=limit,
        **_independent([test.risks(units) for test in tests]).fields(),
    )


def _independent(modes: Sequence[Risks]) -> Risks:
    """The risks of passing all of several independent tests, with no small differences taken."""
    consumer = failing = prior = good_failing = 0.0
    passing = 1.0
    for mode in modes:
        # A good product has failed already, or has passed so far and fails here.
        good_failing *= 1 - mode.prior
        good_failing += passing * (1 - consumer) * mode.failing * mode.producer
        failing += passing * mode.failing
        passing *= mode.passing
        consumer += (1 - consumer) * mode.consumer
        prior += (1 - prior) * mode.prior
    return Risks(consumer, good_failing / failing if failing else 0.0, passing, failing, prior)


def _numbered(values: Iterable[str], where: str) -> str:
    """The values as a list in words, each followed by `where` and its number: "90% in mode 1"."""
    return listed(f"{value} {where} {i}" for i, value in enumerate(values, start=1))
