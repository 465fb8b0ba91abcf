"""The paper's own estimator, to show how far it scatters."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np

from rdtlib._core import _checks
from rdtlib._core._arrays import Numbers
from rdtlib._core._errors import NoPlanError
from rdtlib._core._results import Sentence, percent, plural
from rdtlib._priors import Beta, Dirichlet
from rdtlib.multistate import _plans, _prior_draws
from rdtlib.multistate._plans import ModePlan, PeriodPlan


class SimulatedPlan(Sentence):
    """What one run of the paper's simulation finds.

    Attributes
    ----------
    units : int
        The first size whose estimated risk is within the limit.
    consumer_risk, standard_error : float
        The estimate at that size, and its standard error. When few draws meet the requirement,
        the standard error is itself too small.
    exact : PeriodPlan or ModePlan
        The same size evaluated exactly, with the inputs.
    draws, seed : int
        As given.
    """

    units: int
    consumer_risk: float
    standard_error: float
    exact: PeriodPlan | ModePlan
    draws: int
    seed: int

    def _describe(self) -> str:
        return (
            f"A simulation of {self.draws:,} draws (seed {self.seed}) asks for "
            f"{plural(self.units, 'unit')}, and puts their consumer's risk at "
            f"{percent(self.consumer_risk)} with a standard error of "
            f"{percent(self.standard_error)}. It is in fact {percent(self.exact.consumer_risk)}."
        )


def simulated_period_plan(
    *,
    reliabilities: Numbers,
    consumer_risk: float,
    max_failures: Numbers,
    prior: Dirichlet,
    cumulative: bool = True,
    draws: int = 15_000,
    seed: int,
) -> SimulatedPlan:
    r"""Find a `period_plan` as the paper does, from random `draws` of the prior.

    Use it to see how far the paper's method scatters, not to plan a test.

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
    draws : int
        The number of draws from the prior, at most 1,000,000.
    seed : int
        The seed of the random numbers. The same seed gives the same result.

    Returns
    -------
    SimulatedPlan
        The `units`, their estimated `consumer_risk` and its `standard_error`, and the `exact`
        plan of that size.

    Notes
    -----
    Let :math:`w_k` be the chance of passing given draw :math:`k`, scaled so that the
    :math:`w_k` add up to 1. Let :math:`m_k` be 1 if the draw misses any of the reliabilities,
    and 0 otherwise. The estimate of the consumer's risk, and its standard error by the delta
    method, are

    .. math::

        \hat{r} = \sum_k w_k m_k, \qquad \sqrt{\sum_k w_k^2 (m_k - \hat{r})^2}.

    The same draws serve every size. The plan is the first whose estimate is at most
    `consumer_risk`, and the search gives up at about 10,000 units.

    References
    ----------
    Chen, Lu and Li (2017): the estimator of equation 2, for the risks of equations 3 and 4.

    Examples
    --------
    >>> prior = Dirichlet(failures=(6, 6), survivors=18)
    >>> run = simulated_period_plan(
    ...     reliabilities=(0.8, 0.6), consumer_risk=0.05, max_failures=(2, 5), prior=prior, seed=1
    ... )
    >>> abs(run.consumer_risk - run.exact.consumer_risk) < 4 * run.standard_error
    True
    """
    levels, limits = _plans.checked_periods(reliabilities, max_failures, prior, cumulative)
    exact = partial(_plans.for_periods, levels, limits, prior, cumulative)
    return _simulate(exact, levels, limits, prior, cumulative, consumer_risk, draws, seed)


def simulated_mode_plan(
    *,
    reliabilities: Numbers,
    consumer_risk: float,
    max_failures: Numbers,
    priors: Iterable[Beta],
    draws: int = 15_000,
    seed: int,
) -> SimulatedPlan:
    r"""Find a `mode_plan` as the paper does, from random `draws` of the priors.

    Use it to see how far the paper's method scatters, not to plan a test.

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
    draws : int
        The number of draws from the prior, at most 1,000,000.
    seed : int
        The seed of the random numbers. The same seed gives the same result.

    Returns
    -------
    SimulatedPlan
        The `units`, their estimated `consumer_risk` and its `standard_error`, and the `exact`
        plan of that size.

    Notes
    -----
    Let :math:`w_k` be the chance of passing given draw :math:`k`, scaled so that the
    :math:`w_k` add up to 1. Let :math:`m_k` be 1 if the draw misses any of the reliabilities,
    and 0 otherwise. The estimate of the consumer's risk, and its standard error by the delta
    method, are

    .. math::

        \hat{r} = \sum_k w_k m_k, \qquad \sqrt{\sum_k w_k^2 (m_k - \hat{r})^2}.

    The same draws serve every size. The plan is the first whose estimate is at most
    `consumer_risk`, and the search gives up at about 10,000 units.

    References
    ----------
    Chen, Lu and Li (2017). With one mode, this is its equation 2.

    Examples
    --------
    >>> flat = Beta(successes=1, failures=1)
    >>> run = simulated_mode_plan(
    ...     reliabilities=[0.8], consumer_risk=0.05, max_failures=[0], priors=[flat], seed=1
    ... )
    >>> run.units in (12, 13, 14)
    True
    """
    levels, limits, betas = _plans.checked_modes(reliabilities, max_failures, priors)
    exact = partial(_plans.for_modes, levels, limits, betas)
    return _simulate(exact, levels, limits, betas, False, consumer_risk, draws, seed)


def _simulate(
    exact: Callable[[int], PeriodPlan | ModePlan],
    levels: Sequence[float],
    limits: Sequence[int],
    prior: Dirichlet | Sequence[Beta],
    cumulative: bool,
    consumer_risk: float,
    draws: int,
    seed: int,
) -> SimulatedPlan:
    """Find a plan from draws of the prior, and set the `exact` plan of that size beside it."""
    draws = _checks.count("draws", draws, 1, _prior_draws.MOST_DRAWS)
    seed = _checks.seed(seed)
    sample = _prior_draws.Draws.of(levels, prior, draws, seed)
    limit = _checks.probability("consumer_risk", consumer_risk)
    outcomes = _prior_draws.passing_outcomes(limits, cumulative, len(sample.missed))
    units = int(sample.smallest_units(outcomes, np.ones((1, len(outcomes))), limit)[0])
    if not units:
        raise NoPlanError(
            f"The simulation finds no plan of up to {_prior_draws.MOST_UNITS:,} units: "
            f"{np.count_nonzero(~sample.missed):,} of its {len(sample.missed):,} draws meet the "
            "requirement. Use the exact plan, which needs no draws."
        )
    risk, error = sample.estimate(outcomes, units)
    return SimulatedPlan(
        units=units,
        consumer_risk=risk,
        standard_error=error,
        exact=exact(units),
        draws=draws,
        seed=seed,
    )
