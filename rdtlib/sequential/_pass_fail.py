"""Pass/fail tests of one unit at a time."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import SupportsFloat

import numpy as np

from rdtlib import binomial
from rdtlib._core import _checks
from rdtlib._core._arrays import Numbers
from rdtlib._core._errors import Fault, InputError, NoPlanError
from rdtlib._core._results import plural, stated
from rdtlib.sequential import _results
from rdtlib.sequential._boundaries import Boundaries
from rdtlib.sequential._induction import Problem
from rdtlib.sequential._polish import polished
from rdtlib.sequential._results import Performance, SequentialRisks, SequentialVerdict

MOST_UNITS = 20_000
MOST_STATES = 100_000  # the cap times the failures that change the odds by a factor of e


class SequentialPlan(SequentialRisks):
    """A test of one unit at a time. It also carries the two levels.

    Attributes
    ----------
    accept_at, reject_at : tuple of int
        By failures from 0. With r failures, accept once `accept_at[r]` units are tested. Reject if
        failure r comes by unit `reject_at[r]`; 0 is none.
    max_units : int
        The most that the test can take.
    producer_risk, consumer_risk : float
        The chance of rejecting an acceptable product, and of accepting a rejectable one.
    mean_if_acceptable, mean_if_rejectable : float
        The mean units that the test takes at each level.
    bound : float or None
        For a plan that was found: no plan within its limits and its cap has a lower `mean_length`.
    cap : int or None
        For a plan that was found: the most units that it was allowed.
    """

    accept_at: tuple[int, ...]
    reject_at: tuple[int, ...]
    max_units: int
    acceptable: float
    rejectable: float
    bound: float | None = None
    cap: int | None = None
    _why_cap: str = ""

    def _instruction(self) -> str:
        return (
            f"Test one unit at a time, up to {plural(self.max_units, 'unit')}. "
            f"{_results.steps(self._rule)}"
        )

    def _claim(self) -> str:
        good = f"a reliability of {stated(self.acceptable)}"
        bad = f"a reliability of {stated(self.rejectable)}"
        outcomes = self._outcomes(good, bad, " units")
        if self.bound is None:
            return outcomes
        bound = math.floor(100 * self.bound) / 100  # rounded down, so that it stays a bound
        return (
            f"{outcomes} That averages {self.mean_length:,.2f} units, and no plan with a cap of "
            f"{self.cap:,} averages under {bound:,.2f}.{self._why_cap}"
        )

    def verdict(
        self, *, tested: int, failures: int, failed_at: Numbers | None = None
    ) -> SequentialVerdict:
        """Say what to do, given the results so far.

        Parameters
        ----------
        tested, failures : int
            The units tested so far, and how many of them failed.
        failed_at : sequence of int or None
            The numbers of those that failed, from 1. With them, the first boundary reached decides.

        Returns
        -------
        SequentialVerdict
            Its `decision` is "accept", "reject" or "test".

        Examples
        --------
        >>> levels = dict(acceptable=0.9, rejectable=0.5)
        >>> plan = pass_fail_risks(accept_at=[4, 7], reject_at=[0, 1, 7], **levels)
        >>> plan.verdict(tested=5, failures=1).decision
        'test'
        >>> plan.verdict(tested=5, failures=1, failed_at=[5]).ended_at
        (4, 0)
        """
        tested = _checks.count("tested", tested)
        failures = _checks.count("failures", failures)
        _checks.ordered("failures", failures, "tested", tested, equal=True)
        return _results.verdict(self._rule, tested, failures, failed_at)

    def operating_characteristic(self, *, reliabilities: Numbers) -> Performance:
        """Give the exact chance of acceptance, and the mean units, at these true reliabilities.

        Parameters
        ----------
        reliabilities : sequence of float
            From 0 to 1.

        Returns
        -------
        Performance
            With `accepted` and `mean_length` for each.

        Examples
        --------
        >>> plan = pass_fail_risks(accept_at=[2], reject_at=[0, 2], acceptable=0.9, rejectable=0.5)
        >>> plan.operating_characteristic(reliabilities=[0.5])
        At 0.5, 25% are accepted, after 1.5 on average.
        """
        levels = _checks.each("reliabilities", reliabilities, _checks.fraction, most=10_000)
        return Performance.of(
            levels, self._rule.performance(np.array([*map(_checks.complement, levels)]))
        )

    @property
    def _rule(self) -> Boundaries:
        return Boundaries(self.accept_at, self.reject_at, whole=True)


def pass_fail_plan(
    *,
    acceptable: float,
    rejectable: float,
    producer_risk: float,
    consumer_risk: float,
    max_units: int | None = None,
    progress: bool = True,
) -> SequentialPlan:
    r"""Find the plan that keeps both risks with the fewest units on average, over the two levels.

    Parameters
    ----------
    acceptable, rejectable : float
        The reliability of a good product, and that of a bad one.
    producer_risk, consumer_risk : float
        The limits on the chance of rejecting the first, and of accepting the second.
    max_units : int or None
        The most units that there are. Without it, half as many again as the fixed plan needs.
    progress : bool
        Whether to show a bar if the search takes over a second.

    Returns
    -------
    SequentialPlan
        Its boundaries, its exact risks, its mean units, and the `bound` on any plan's.

    Notes
    -----
    With prices :math:`\lambda` and :math:`\mu` on the two risks, and the posterior chance :math:`p`
    of a good product after :math:`f` failures among :math:`n`, the least cost from there is

    .. math::

        V(n, f) = \min \left\{ 2 \lambda p,\ 2 \mu (1 - p),\
        1 + q V(n + 1, f + 1) + (1 - q) V(n + 1, f) \right\},

    where :math:`q` is the chance that the next unit fails. The three are to reject, to accept and
    to go on. Every plan within the limits :math:`\alpha` and :math:`\beta` has a mean length of at
    least :math:`V(0, 0) - \lambda \alpha - \mu \beta`. The prices are searched for the highest such
    bound, and for the shortest plan that keeps both limits. A plan with few failures is then
    shortened further, by moving its entries. In general only a plan that draws lots can reach the
    bound. The plan is the shortest found, and the bound says how much shorter one might be. With
    few failures that may be a tenth, and another cap may then give a shorter plan.

    References
    ----------
    Textbook material: optimal stopping by backward induction.

    Examples
    --------
    >>> limits = dict(producer_risk=0.1, consumer_risk=0.1)
    >>> plan = pass_fail_plan(acceptable=0.95, rejectable=0.85, max_units=90, **limits)
    >>> round(plan.mean_length), plan.accept_at[0] < 30
    (31, True)
    """
    levels = checked_levels(acceptable, rejectable)
    limits = _checks.two_risks(producer_risk, consumer_risk)
    problem = Problem(_checks.complement(levels[0]), _checks.complement(levels[1]), limits)
    fixed = fixed_plan(levels, limits).units
    largest = int(min(MOST_UNITS, MOST_STATES * problem.failure))
    if fixed > largest:
        raise InputError(
            f"With acceptable {levels[0]:.10g} and rejectable {levels[1]:.10g} a fixed plan takes "
            f"{fixed:,} units, and the limit of this search is {largest:,}. Move the levels apart. "
            "If failures are rare, mtbf_plan gives nearly the same plan, with units for time.",
            parameter="acceptable",
            _fault=Fault(related=("rejectable",)),
        )
    usual_cap = _results.USUAL_CAP * fixed
    if max_units is None:
        cap = min(math.ceil(usual_cap), largest)
    else:
        cap = _checks.count("max_units", max_units, 1, largest)
    best = _shortest_plan(problem, levels, fixed, cap, _checks.flag("progress", progress))
    if max_units is None and cap > fixed:
        return replace(best, _why_cap=_results.why_cap(clipped=usual_cap > largest))
    return best


def _shortest_plan(
    problem: Problem, levels: tuple[float, float], fixed: int, cap: int, progress: bool
) -> SequentialPlan:
    """The shortest plan found within the `cap`. If there is none, say what cap would do."""
    # No plan exists with a cap below `least`, and the fallback is one for any cap from `sure`.
    least, fallback = problem.fixed(fixed)
    sure = int(fallback.accept[-1])
    search = partial(_search_at_cap, problem, levels, progress)

    # In between, a plan may be found at one cap and not at the next, so lower caps are tried too.
    caps = [cap] if cap >= sure else range(cap, least - 1, -1)
    for size in caps:
        found = search(size, fallback if size >= sure else None)
        if found is not None:
            return found

    enough = next((size for size in range(max(cap + 1, least), sure) if search(size, None)), sure)
    keeps = "keeps" if cap < least else "was found that keeps"
    unproved = ", as far as the search finds" if enough > least else ""
    raise NoPlanError(
        f"No plan with at most {plural(cap, 'unit')} {keeps} both risks. The least max_units that "
        f"will do is {enough:,}{unproved}. The fixed plan takes {fixed:,}."
    )


def _search_at_cap(
    problem: Problem,
    levels: tuple[float, float],
    progress: bool,
    cap: int,
    fallback: Boundaries | None,
) -> SequentialPlan | None:
    """The shorter of the induction's plan and the `fallback`, polished; None if neither will do."""
    limits = problem.limits
    induced, bound = problem.shortest(cap, progress)
    plans = [plan_of(rule, levels, limits) for rule in (induced, fallback) if rule is not None]
    kept = [plan for plan in plans if plan._keeps(limits)]
    if not kept:
        return None
    shortest = min(kept, key=lambda plan: plan.mean_length)
    rule = polished(shortest._rule, cap, np.array([problem.good, problem.bad]), limits)
    best = plan_of(rule, levels, limits)
    # A bound above the plan's own length can only be an error of rounding.
    return replace(best, bound=min(bound, best.mean_length), cap=cap)


def pass_fail_risks(
    *,
    accept_at: Iterable[SupportsFloat | None],
    reject_at: Iterable[SupportsFloat | None],
    acceptable: float,
    rejectable: float,
) -> SequentialPlan:
    """Give the exact risks and the mean length of given boundaries.

    Parameters
    ----------
    accept_at, reject_at : sequence of int
        By failures from 0, with 0 or None for no entry. With r failures, accept once `accept_at[r]`
        units are tested. Reject if failure r comes by unit `reject_at[r]`.
    acceptable, rejectable : float
        The reliability of a good product, and that of a bad one.

    Returns
    -------
    SequentialPlan
        With its `producer_risk`, `consumer_risk` and mean units.

    Notes
    -----
    The chance of each count of failures among the tests still running is carried from one entry of
    the lists to the next by the binomial distribution.

    References
    ----------
    Textbook material: the direct method for the operating characteristic of a sequential test.

    Examples
    --------
    >>> plan = pass_fail_risks(accept_at=[2], reject_at=[0, 2], acceptable=0.9, rejectable=0.5)
    >>> round(plan.producer_risk, 9), round(plan.mean_if_acceptable, 9)
    (0.19, 1.9)
    """
    rule = Boundaries.checked(("accept_at", "reject_at"), accept_at, reject_at, whole=True)
    return plan_of(rule, checked_levels(acceptable, rejectable))


def checked_levels(acceptable: object, rejectable: object) -> tuple[float, float]:
    """Check the acceptable and the rejectable reliability."""
    good = _checks.probability("acceptable", acceptable)
    bad = _checks.probability("rejectable", rejectable)
    _checks.ordered("rejectable", bad, "acceptable", good)
    return good, bad


def fixed_plan(levels: tuple[float, float], limits: tuple[float, float]) -> binomial.TwoRiskPlan:
    """The smallest test of one batch that keeps the same two risks."""
    return binomial.two_risk_plan(
        acceptable=levels[0], rejectable=levels[1], producer_risk=limits[0], consumer_risk=limits[1]
    )


def plan_of(
    rule: Boundaries, levels: tuple[float, float], limits: tuple[float, float] | None = None
) -> SequentialPlan:
    """The plan with these boundaries, with its exact risks and mean units at the two levels."""
    return SequentialPlan(
        accept_at=tuple(map(int, rule.accept)),
        reject_at=tuple(map(int, rule.reject)),
        max_units=int(rule.accept[-1]),
        acceptable=levels[0],
        rejectable=levels[1],
        **_results.risk_fields(
            rule.performance(np.array([*map(_checks.complement, levels)])), limits
        ),
    )
