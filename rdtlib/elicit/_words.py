"""Priors from an engineer's words: the worst, likely and best value, or results like these."""

import math
from collections.abc import Callable
from typing import TypeVar

from rdtlib._core import _checks
from rdtlib._priors import Beta, Gamma
from rdtlib.elicit import _answers
from rdtlib.elicit._answers import Elicited, Implication
from rdtlib.elicit._beta import described

P = TypeVar("P", Beta, Gamma)

_WORSE = 0.05  # the least chance that is left below the worst value
_OUTSIDE = 0.1  # the least chance that is left outside the range


def beta_from_range(*, worst: float, likely: float, best: float) -> Elicited[Beta]:
    r"""Give the beta prior for a reliability that is `likely` this, and between two others.

    Parameters
    ----------
    worst, likely, best : float
        The lowest reliability that would not astonish you, the most likely, and the highest.

    Returns
    -------
    Elicited
        The `prior`, a `~rdtlib.Beta`, with the chances that it really leaves beyond each end.

    Notes
    -----
    The prior is :math:`\mathrm{Beta}(1 + k m,\ 1 + k (1 - m))`, whose mode is the likely value
    :math:`m`. Its weight :math:`k` is the greatest that leaves at least 5% below the worst, and at
    least 10% outside the range. So the ends are not taken as impossible, as they nearly are by
    the PERT rule, which puts six standard deviations between them and gives a far surer prior.

    References
    ----------
    The rule is this project's own.

    Examples
    --------
    >>> prior = beta_from_range(worst=0.8, likely=0.95, best=0.99).prior
    >>> round(prior.probability(at_least=0.8, at_most=0.99), 3)
    0.9
    """
    worst, likely, best = _checked_range(_checks.share_working, worst, likely, best)
    prior = _surest_prior(
        lambda k: Beta(successes=1 + k * likely, failures=1 + k * _checks.complement(likely)),
        lambda one: (one.probability(at_most=worst), one.probability(at_least=best)),
    )
    ends = [
        Implication("the most likely reliability", likely),
        Implication(f"the chance of less than {worst:.10g}", prior.probability(at_most=worst)),
        Implication(f"the chance of more than {best:.10g}", prior.probability(at_least=best)),
    ]
    return described(prior, {}, ends)


def gamma_from_range(*, worst: float, likely: float, best: float) -> Elicited[Gamma]:
    r"""Give the gamma prior for a failure rate whose MTBF is `likely` this, and between two others.

    Parameters
    ----------
    worst, likely, best : float
        The lowest MTBF that would not astonish you, the most likely, and the highest.

    Returns
    -------
    Elicited
        The `prior`, a `~rdtlib.Gamma`, with the chances that it really leaves beyond each end.

    Notes
    -----
    The prior is :math:`\mathrm{Gamma}(1 + k,\ k m)`, whose mode is one over the likely MTBF
    :math:`m`. Its weight :math:`k` is found as in `beta_from_range`.

    References
    ----------
    The rule is this project's own.

    Examples
    --------
    >>> prior = gamma_from_range(worst=400, likely=1000, best=5000).prior
    >>> round(prior.probability(at_least=1 / 5000, at_most=1 / 400), 3)
    0.9
    """
    worst, likely, best = _checked_range(_checks.positive, worst, likely, best)

    def ends(one: Gamma) -> tuple[float, float]:
        return one.probability(at_least=1 / worst), one.probability(at_most=1 / best)

    prior = _surest_prior(lambda k: Gamma(shape=1 + k, rate=k * likely), ends)
    worse, better = ends(prior)
    implications = (
        Implication("the MTBF at the most likely rate", likely),
        Implication(f"the chance of an MTBF below {worst:,.10g}", worse),
        Implication(f"that of one above {best:,.10g}", better),
        Implication("the median MTBF", 1 / prior.quantile(0.5)),
    )
    return Elicited(prior=prior, implications=implications)


def beta_from_results(*, working: float, of: float) -> Elicited[Beta]:
    r"""Give the beta prior that is like having seen so many `working`, `of` so many.

    Parameters
    ----------
    working, of : float
        The units that worked, and all the units. They need not be whole numbers.

    Returns
    -------
    Elicited
        The `prior`, a `~rdtlib.Beta`, and its `implications` to read back to the engineer.

    Notes
    -----
    For :math:`s` of :math:`n` it is :math:`\mathrm{Beta}(s,\ n - s)`. A count of 0 would claim
    certainty, so it is taken as 1. With no failure, the prior then has the lower bounds that the
    classical method gives for those results.

    References
    ----------
    Textbook material.

    Examples
    --------
    >>> beta_from_results(working=18, of=20).prior
    Beta(successes=18, failures=2)
    """
    working = _checks.not_negative("working", working)
    of = _checks.positive("of", of)
    _checks.ordered("working", working, "of", of, equal=True)
    prior = Beta(successes=working or 1, failures=of - working or 1)
    if working not in (0, of):
        return described(prior, {})
    added = Implication("the count put in place of 0, which would claim certainty,", 1)
    return described(prior, {}, [added])


def _checked_range(
    check: Callable[[str, object], float], worst: float, likely: float, best: float
) -> tuple[float, float, float]:
    worst, likely, best = map(check, ("worst", "likely", "best"), (worst, likely, best))
    _checks.ordered("worst", worst, "likely", likely)
    _checks.ordered("likely", likely, "best", best, equal=True)
    return worst, likely, best


def _surest_prior(make: Callable[[float], P], ends: Callable[[P], tuple[float, float]]) -> P:
    """The surest prior that leaves enough beyond the ends; or the vaguest, if none does."""

    def spare(log_weight: float) -> float:
        worse, better = ends(make(math.exp(log_weight)))
        return min(worse - _WORSE, worse + better - _OUTSIDE)

    vaguest, surest = -20, 30  # logs of the weight
    if spare(vaguest) > 0:
        reason = "The worst value is too close to the likely one for a prior."
        return make(math.exp(_answers.solve(spare, vaguest, surest, reason, "worst")))
    return make(math.exp(vaguest))
