"""The paper's own estimator, to show how far it scatters."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from rdtlib._core import _checks
from rdtlib._core._arrays import Numbers
from rdtlib._core._errors import NoPlanError
from rdtlib._core._results import Sentence, percent, plural
from rdtlib._priors import Beta, Dirichlet
from rdtlib.multistate import _prior_draws
from rdtlib.multistate._plans import (
    ModePlan,
    PeriodPlan,
    checked_modes,
    checked_periods,
    for_modes,
    for_periods,
)


@dataclass(frozen=True, kw_only=True, repr=False)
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

    def __str__(self) -> str:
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
    """Find a `period_plan` as the paper does, from random `draws` of the prior.

    Use it to see how far the paper's method scatters, not to plan a test.

    Examples
    --------
    >>> prior = Dirichlet(failures=(6, 6), survivors=18)
    >>> run = simulated_period_plan(
    ...     reliabilities=(0.8, 0.6), consumer_risk=0.05, max_failures=(2, 5), prior=prior, seed=1
    ... )
    >>> abs(run.consumer_risk - run.exact.consumer_risk) < 4 * run.standard_error
    True
    """
    levels, limits, cumulative = checked_periods(reliabilities, max_failures, prior, cumulative)
    draws, seed = _simulation(draws, seed)
    sample = _prior_draws.Draws.of_periods(levels, prior, draws, np.random.default_rng(seed))
    units, risk, error = _simulate(sample, limits, cumulative, consumer_risk)
    exact = for_periods(levels, limits, prior, cumulative, units=units)
    return SimulatedPlan(
        units=units, consumer_risk=risk, standard_error=error, exact=exact, draws=draws, seed=seed
    )


def simulated_mode_plan(
    *,
    reliabilities: Numbers,
    consumer_risk: float,
    max_failures: Numbers,
    priors: Iterable[Beta],
    draws: int = 15_000,
    seed: int,
) -> SimulatedPlan:
    """Find a `mode_plan` as the paper does. With one mode, this is its equation 2.

    Examples
    --------
    >>> flat = Beta(successes=1, failures=1)
    >>> run = simulated_mode_plan(
    ...     reliabilities=[0.8], consumer_risk=0.05, max_failures=[0], priors=[flat], seed=1
    ... )
    >>> run.units in (12, 13, 14)
    True
    """
    levels, limits, betas = checked_modes(reliabilities, max_failures, priors)
    draws, seed = _simulation(draws, seed)
    sample = _prior_draws.Draws.of_modes(levels, betas, draws, np.random.default_rng(seed))
    units, risk, error = _simulate(sample, limits, False, consumer_risk)
    exact = for_modes(levels, limits, betas, units=units)
    return SimulatedPlan(
        units=units, consumer_risk=risk, standard_error=error, exact=exact, draws=draws, seed=seed
    )


def _simulation(draws: int, seed: int) -> tuple[int, int]:
    return _checks.count("draws", draws, 1, _prior_draws.MOST_DRAWS), _checks.seed(seed)


def _simulate(
    sample: _prior_draws.Draws, limits: Sequence[int], cumulative: bool, consumer_risk: float
) -> tuple[int, float, float]:
    limit = _checks.probability("consumer_risk", consumer_risk)
    outcomes = _prior_draws.passing_outcomes(limits, cumulative, len(sample.missed))
    units = int(sample.smallest_units(outcomes, np.ones((1, len(outcomes))), limit)[0])
    if not units:
        raise NoPlanError(
            f"The simulation finds no plan of up to {_prior_draws.MOST_UNITS:,} units: "
            f"{np.count_nonzero(~sample.missed):,} of its {len(sample.missed):,} draws meet the "
            "requirement. Use the exact plan, which needs no draws."
        )
    return units, *sample.estimate(outcomes, units)
