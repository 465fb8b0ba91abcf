"""Pass/fail tests at a classical confidence, which needs no prior."""

import math

import numpy as np
from scipy import special

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Ints, Numbers
from rdtlib._core._errors import NoPlanError
from rdtlib._core._results import Plan, at_most, percent, plural, stated
from rdtlib._numerics import _betabinomial, _search
from rdtlib.binomial._shown import demonstrated


class ClassicalPlan(Plan):
    """A pass/fail test that demonstrates a `reliability` with a `confidence`.

    Attributes
    ----------
    units, max_failures : int
        The units to test, and the failures with which they still pass.
    consumer_risk : float
        The chance that a product of exactly that reliability passes, as achieved.
    """

    units: int
    max_failures: int
    consumer_risk: float
    reliability: float
    confidence: float

    def _instruction(self) -> str:
        return f"Test {plural(self.units, 'unit')}, and pass with {at_most(self.max_failures)}."

    def _claim(self) -> str:
        return (
            f"A pass demonstrates a reliability of {stated(self.reliability)} with "
            f"{stated(self.confidence)} confidence: a product no better than that passes at most "
            f"{percent(self.consumer_risk)} of the time (consumer's risk)."
        )


def classical_plan(
    *, reliability: float, confidence: float, max_failures: int = 0
) -> ClassicalPlan:
    r"""Find the fewest units that demonstrate a `reliability` with a one-sided `confidence`.

    Parameters
    ----------
    reliability : float
        The lowest acceptable chance that a unit survives the test.
    confidence : float
        The one-sided confidence, between 0 and 1.
    max_failures : int
        The test is passed with this many failures or fewer.

    Returns
    -------
    ClassicalPlan
        The `units`, and the `consumer_risk` that they achieve.

    Notes
    -----
    With :math:`c` allowed failures, the plan is the least number of units :math:`n` for which

    .. math::

        \sum_{y=0}^{c} \binom{n}{y} (1 - R)^y R^{n-y} \le 1 - C,

    where :math:`R` is the `reliability` and :math:`C` the `confidence`. The sum is the
    consumer's risk.

    References
    ----------
    Textbook material. Wilson and Farrow (2021) use the exact binomial test as one of their
    analyses.

    Examples
    --------
    >>> classical_plan(reliability=0.95, confidence=0.95).units
    59
    """
    failure, risk = _failure_and_risk(reliability, confidence)
    most = _checks.failures_allowed("max_failures", max_failures)
    return _plan(fewest_units(failure, risk, most), most, reliability, confidence)


def allowed_failures(*, units: int, reliability: float, confidence: float) -> ClassicalPlan:
    r"""Find the most failures with which so many `units` still demonstrate the `reliability`.

    Parameters
    ----------
    units : int
        The number of units on test.
    reliability : float
        The lowest acceptable chance that a unit survives the test.
    confidence : float
        The one-sided confidence, between 0 and 1.

    Returns
    -------
    ClassicalPlan
        The `max_failures`, and the `consumer_risk` that they achieve.

    Notes
    -----
    With :math:`n` units, the plan allows the greatest number of failures :math:`c` for which

    .. math::

        \sum_{y=0}^{c} \binom{n}{y} (1 - R)^y R^{n-y} \le 1 - C,

    where :math:`R` is the `reliability` and :math:`C` the `confidence`. The sum is the
    consumer's risk. If even :math:`c = 0` is too many, `~rdtlib.NoPlanError` is raised.

    References
    ----------
    Textbook material. Wilson and Farrow (2021) use the exact binomial test as one of their
    analyses.

    Examples
    --------
    >>> allowed_failures(units=100, reliability=0.95, confidence=0.95).max_failures
    1
    """
    units = _checks.count("units", units, least=1)
    failure, risk = _failure_and_risk(reliability, confidence)
    # The risk grows with the failures allowed, so the plan is one below the first that breaks it.
    too_many = _search.first_of(
        lambda most: ~_search.meets(_betabinomial.passing(np.array(units), most, failure), risk),
        guess=int(units * failure),
        low=0,
        high=units - 1,
    )
    if not too_many:
        best = demonstrated(units=units, failures=0, confidence=confidence)
        raise NoPlanError(
            f"Too few units: even with no failure it takes {fewest_units(failure, risk, 0):,}. "
            f"{best}"
        )
    return _plan(units, int(too_many) - 1, reliability, confidence)


def operating_characteristic(*, units: int, max_failures: int, reliabilities: Numbers) -> Floats:
    r"""Give the chance of passing for each of the true `reliabilities`, from 0 to 1.

    Parameters
    ----------
    units : int
        The number of units on test.
    max_failures : int
        The test is passed with this many failures or fewer.
    reliabilities : sequence of float
        The true chances that a unit survives the test.

    Returns
    -------
    numpy.ndarray
        The chance of passing at each reliability.

    Notes
    -----
    With :math:`n` units, :math:`c` allowed failures and a true reliability :math:`R`, the
    chance of passing is

    .. math::

        \sum_{y=0}^{c} \binom{n}{y} (1 - R)^y R^{n-y}.

    References
    ----------
    Textbook material. Wilson and Farrow (2021) use the exact binomial test as one of their
    analyses.

    Examples
    --------
    >>> operating_characteristic(units=2, max_failures=0, reliabilities=[0.5, 1]).tolist()
    [0.25, 1.0]
    """
    size, most = map(np.array, _checks.result(units, max_failures, "max_failures"))
    levels = _checks.each("reliabilities", reliabilities, _checks.fraction)
    return np.array([_betabinomial.passing(size, most, _checks.complement(r)) for r in levels])


def _failure_and_risk(reliability: float, confidence: float) -> tuple[float, float]:
    """Check a requirement, and give a unit's chance of failing and the consumer's risk."""
    return (
        _checks.complement(_checks.probability("reliability", reliability)),
        _checks.complement(_checks.probability("confidence", confidence)),
    )


def approximate_units(failure: float, risk: float, most: Ints) -> Ints:
    """The units that a Poisson approximation asks for, which is seldom one off."""
    units = special.gammainccinv(most + 1, risk) / -math.log1p(-min(failure, 1 - 1e-16)) + most / 2
    return np.asarray(np.ceil(np.minimum(units, _checks.MOST_UNITS)), dtype=np.int64)


def fewest_units(failure: float, risk: float, most: int) -> int:
    """The smallest test that a product with this chance of `failure` passes within `risk`."""
    limit = np.array([most])
    units = _search.first_true(
        lambda size, _: _search.meets(_betabinomial.above(most + 1.0, size - most, failure), risk),
        guess=approximate_units(failure, risk, limit),
        low=limit + 1,
        high=np.array([_checks.MOST_UNITS]),
    )[0]
    if units > _checks.MOST_UNITS:
        best = 1 - _betabinomial.passing(np.array(_checks.MOST_UNITS), limit, failure)[0]
        raise NoPlanError(
            f"No test of up to {_checks.MOST_UNITS:,} units will do: that many give a confidence "
            f"of {percent(best)}. Lower the reliability or the confidence."
        )
    return int(units)


def _plan(units: int, most: int, reliability: float, confidence: float) -> ClassicalPlan:
    reliability = _checks.number("reliability", reliability)
    risk = _betabinomial.above(most + 1.0, units - most, _checks.complement(reliability))
    return ClassicalPlan(
        units=units,
        max_failures=most,
        consumer_risk=float(risk),
        reliability=reliability,
        confidence=_checks.number("confidence", confidence),
    )
