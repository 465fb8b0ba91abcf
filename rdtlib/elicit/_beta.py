"""Beta priors for a reliability."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy import optimize, special

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Numbers
from rdtlib._priors import Beta
from rdtlib.elicit import _answers
from rdtlib.elicit._answers import Elicited, Implication


def beta_from_quantiles(*, reliabilities: Numbers, probabilities: Numbers) -> Elicited[Beta]:
    r"""Fit a beta to the `probabilities` that the reliability is below each of `reliabilities`.

    Parameters
    ----------
    reliabilities, probabilities : sequence of float
        Two or more reliabilities, and for each the chance that the true one is below it.

    Returns
    -------
    Elicited
        The `prior`, a `~rdtlib.Beta`, and its `implications` to read back to the engineer.

    Notes
    -----
    For reliabilities :math:`R_i` and probabilities :math:`p_i`, the successes :math:`a` and
    failures :math:`b` minimise

    .. math::

        \sum_i \left( I_{R_i}(a, b) - p_i \right)^2,

    where :math:`I` is the regularised incomplete beta function. Two answers are met exactly.
    More are refused if the fit moves the probability of one by more than 0.1.

    References
    ----------
    Textbook material, used after Wilson and Farrow (2021), section 2.4.

    Examples
    --------
    >>> prior = beta_from_quantiles(reliabilities=[0.5, 0.9], probabilities=[0.25, 0.81]).prior
    >>> round(prior.successes, 6), round(prior.failures, 6)
    (2.0, 1.0)
    """
    answers = _answers.quantiles("reliabilities", reliabilities, probabilities, _checks.probability)
    chances = list(answers)
    values = list(answers.values())

    # The beta that meets the two outer answers exactly: for any count of failures the lowest
    # answer fixes the successes, which leaves one equation for the highest.
    def gap(log_failures: float) -> float:
        failures = math.exp(log_failures)
        successes = _successes(values[0], chances[0], failures, "reliabilities")
        return float(special.betainc(successes, failures, values[-1])) - chances[-1]

    reason = "The reliabilities are too close together, or too far apart, for a beta prior."
    failures = math.exp(_answers.solve(gap, math.log(1e-4), math.log(1e9), reason, "reliabilities"))
    counts = np.array([_successes(values[0], chances[0], failures, "reliabilities"), failures])
    if len(answers) > 2:  # that beta is then only the start of a least-squares fit

        def misfits(logs: Floats) -> Floats:
            return np.asarray(special.betainc(np.exp(logs[0]), np.exp(logs[1]), values) - chances)

        counts = np.exp(optimize.least_squares(misfits, np.log(counts), bounds=(-50, 50)).x)
    prior = Beta(successes=counts[0], failures=counts[1])
    _answers.check_fit("reliabilities", answers, partial(special.betainc, *counts))
    return described(prior, answers)


def beta_from_mean(*, mean: float, weight: float) -> Elicited[Beta]:
    """Give the beta with this `mean` reliability, which counts for as much as `weight` tests.

    Parameters
    ----------
    mean : float
        The mean reliability.
    weight : float
        The number of tests that the belief is worth.

    Returns
    -------
    Elicited
        The `prior`, a `~rdtlib.Beta`, and its `implications` to read back to the engineer.

    Notes
    -----
    With a mean :math:`m` and a weight :math:`w`, the prior has :math:`w m` successes and
    :math:`w (1 - m)` failures.

    References
    ----------
    Textbook material, used after Wilson and Farrow (2021), section 2.4.

    Examples
    --------
    >>> beta_from_mean(mean=0.9, weight=20).prior
    Beta(successes=18, failures=2)
    """
    mean = _checks.probability("mean", mean)
    weight = _checks.positive("weight", weight)
    return described(Beta(successes=weight * mean, failures=weight * _checks.complement(mean)), {})


def sceptical_beta(
    *, reliability: float, probability: float = 0.05, failures: float = 2
) -> Elicited[Beta]:
    """Give the beta that puts only `probability` on more than the `reliability`.

    Parameters
    ----------
    reliability : float
        The reliability that the sceptic doubts.
    probability : float
        The prior chance that the true reliability is above it.
    failures : float
        The prior's pseudo-count of failures, which is the one number left free. More make a
        firmer sceptic.

    Returns
    -------
    Elicited
        The `prior`, a `~rdtlib.Beta`, and its `implications` to read back to the engineer.

    Notes
    -----
    With :math:`b` failures, a reliability :math:`R_0` and a probability :math:`p`, the
    successes :math:`a` solve

    .. math::

        P(R > R_0) = 1 - I_{R_0}(a, b) = p,

    where :math:`I` is the regularised incomplete beta function and :math:`R` the true
    reliability.

    References
    ----------
    Wilson and Farrow (2021), for the sceptical analysis prior.

    Examples
    --------
    >>> round(sceptical_beta(reliability=0.95).prior.successes, 2)
    6.45
    """
    reliability = _checks.probability("reliability", reliability)
    probability = _checks.probability("probability", probability)
    failures = _checks.positive("failures", failures)
    successes = _successes(reliability, _checks.complement(probability), failures, "probability")
    achieved = float(special.betaincc(successes, failures, reliability))
    tail = Implication(f"the chance of more than {reliability:.10g}", achieved, probability)
    return described(Beta(successes=successes, failures=failures), {}, [tail])


def _successes(reliability: float, below: float, failures: float, parameter: str) -> float:
    """The successes of the beta with these `failures` that has a chance `below` the reliability."""

    def gap(log: float) -> float:
        return float(special.betainc(math.exp(log), failures, reliability)) - below

    reason = f"No beta prior has a chance of {below:g} of less than {reliability:.10g}."
    return math.exp(_answers.solve(gap, -60, 60, reason, parameter))


def described(
    prior: Beta, answers: dict[float, float], first: Sequence[Implication] = ()
) -> Elicited[Beta]:
    """A beta prior with its mean, weight and quantiles, after any implications put `first`."""
    mean = Implication("the mean reliability", prior.mean)
    weight = Implication("its weight in tests", prior.successes + prior.failures)
    spread = _answers.points("the reliability", prior.quantile, answers, (0.05, 0.5, 0.95))
    return Elicited(prior=prior, implications=(*first, mean, weight, *spread))
