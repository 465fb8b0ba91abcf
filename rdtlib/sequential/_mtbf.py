"""MTBF tests that are watched throughout. Times are totals over the units on test."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import SupportsFloat

import numpy as np

from rdtlib import exponential
from rdtlib._core import _checks
from rdtlib._core._arrays import Numbers
from rdtlib._core._errors import Fault, InputError, NoPlanError
from rdtlib._core._results import at_least, rounded_up
from rdtlib.sequential import _results
from rdtlib.sequential._boundaries import Boundaries
from rdtlib.sequential._continuous import Problem
from rdtlib.sequential._results import Performance, SequentialRisks, SequentialVerdict

LONGEST = 300  # in rejectable MTBFs
_MOST_RATIO = 1e6  # of the two MTBFs
# How far within their limits the risks are aimed, to leave room for rounding the times. A wider
# margin is tried only if the narrower one gave no plan.
_MARGINS = (1e-4, 1e-3, 1e-2)


class SequentialMtbfPlan(SequentialRisks):
    """A test in continuous time. It also carries the two levels.

    Attributes
    ----------
    accept_times, reject_times : tuple of float
        By failures from 0. With r failures, accept once the total time reaches `accept_times[r]`.
        Reject if failure r comes by `reject_times[r]`; 0 is none.
    max_time : float
        The longest that the test can take.
    producer_risk, consumer_risk : float
        The chance of rejecting an acceptable product, and of accepting a rejectable one.
    mean_if_acceptable, mean_if_rejectable : float
        The mean total time that the test takes at each level.
    """

    accept_times: tuple[float, ...]
    reject_times: tuple[float, ...]
    max_time: float
    acceptable_mtbf: float
    rejectable_mtbf: float
    _why_cap: str = ""

    def _instruction(self) -> str:
        return (
            f"Test for a total time of up to {self.max_time:,.10g}, and replace or repair any unit "
            f"that fails. {_results.steps(self._rule)}"
        )

    def _claim(self) -> str:
        good = f"an MTBF of {self.acceptable_mtbf:,.10g}"
        bad = f"an MTBF of {self.rejectable_mtbf:,.10g}"
        claim = self._outcomes(good, bad) + self._why_cap
        # Standards print their times as multiples of an MTBF, and so short a test suggests that
        # they were copied as they stand.
        if self.max_time < self.rejectable_mtbf / 10:
            claim += " The times were read in the unit of the MTBFs, and not as multiples of one."
        return claim

    def verdict(
        self, *, total_time: float, failures: int, failed_at: Numbers | None = None
    ) -> SequentialVerdict:
        """Say what to do, given the results so far.

        Parameters
        ----------
        total_time, failures : float, int
            The time so far, summed over the units, and the failures in it.
        failed_at : sequence of float or None
            The total time at each failure. With them, the first boundary reached decides.

        Returns
        -------
        SequentialVerdict
            Its `decision` is "accept", "reject" or "test".

        Examples
        --------
        >>> levels = dict(acceptable_mtbf=3, rejectable_mtbf=1)
        >>> plan = mtbf_risks(accept_times=[2, 4], reject_times=[0, 0.5, 4], **levels)
        >>> plan.verdict(total_time=0.3, failures=1).decision
        'reject'
        """
        time = _checks.not_negative("total_time", total_time)
        failures = _checks.count("failures", failures)
        return _results.verdict(self._rule, time, failures, failed_at)

    def operating_characteristic(self, *, mtbfs: Numbers) -> Performance:
        """Give the exact chance of acceptance, and the mean total time, at these true MTBFs.

        Parameters
        ----------
        mtbfs : sequence of float
            Any positive numbers.

        Returns
        -------
        Performance
            With `accepted` and `mean_length` for each.

        Examples
        --------
        >>> levels = dict(acceptable_mtbf=3, rejectable_mtbf=1)
        >>> plan = mtbf_risks(accept_times=[1], reject_times=[0, 1], **levels)
        >>> plan.operating_characteristic(mtbfs=[1])
        At 1, 36.8% are accepted, after 0.63212 on average.
        """
        levels = _checks.each("mtbfs", mtbfs, _checks.positive, most=10_000)
        return Performance.of(levels, self._rule.performance(1 / np.array(levels)))

    @property
    def _rule(self) -> Boundaries:
        return Boundaries(self.accept_times, self.reject_times, whole=False)


def mtbf_plan(
    *,
    acceptable_mtbf: float,
    rejectable_mtbf: float,
    producer_risk: float,
    consumer_risk: float,
    max_time: float | None = None,
) -> SequentialMtbfPlan:
    r"""Find the plan that keeps both risks in the least time on average, over the two levels.

    Parameters
    ----------
    acceptable_mtbf, rejectable_mtbf : float
        The MTBF of a good product, and that of a bad one.
    producer_risk, consumer_risk : float
        The limits on the chance of rejecting the first, and of accepting the second.
    max_time : float or None
        The longest total time. Without it, half as much again as the fixed plan needs.

    Returns
    -------
    SequentialMtbfPlan
        Its boundaries, its exact risks and its mean times.

    Notes
    -----
    Put prices :math:`\lambda` and :math:`\mu` on the two risks. Let :math:`G_r(t)` and
    :math:`B_r(t)` be the likelihoods of :math:`r` failures by time :math:`t` for the good and the
    bad product. The least cost from there is

    .. math::

        U_r(t) = \min \left\{ \lambda G_r(t),\ \min_{\tau \ge t} \left[ \mu B_r(\tau) + \int_t^\tau
        \left( \frac{G_r + B_r}{2} + U_{r+1} \right) du \right] \right\}.

    The prices are solved so that both risks are just within their limits. The boundaries come from
    a fine grid and are rounded to five digits. The risks are then those of `mtbf_risks`, exactly.
    Within 0.01% of the least possible cap, the plan is the one with that least cap, unrounded.

    References
    ----------
    Textbook material: optimal stopping by backward induction.

    Examples
    --------
    >>> limits = dict(producer_risk=0.1, consumer_risk=0.1)
    >>> plan = mtbf_plan(acceptable_mtbf=3000, rejectable_mtbf=1000, **limits)
    >>> round(plan.producer_risk, 3), round(plan.consumer_risk, 3), plan.mean_length < 6000
    (0.1, 0.1, True)
    """
    levels = checked_levels(acceptable_mtbf, rejectable_mtbf)
    limits = _checks.two_risks(producer_risk, consumer_risk)
    fixed = fixed_plan(levels, limits)
    unit = levels[1]  # the search measures time in rejectable MTBFs
    if fixed.duration > LONGEST * unit:
        raise InputError(
            f"With acceptable_mtbf {levels[0]:,.10g} and rejectable_mtbf {unit:,.10g} a fixed "
            f"plan takes {fixed.duration / unit:,.0f} times the second, and the limit of this "
            f"search is {LONGEST}. Move the levels apart.",
            parameter="acceptable_mtbf",
            _fault=Fault(related=("rejectable_mtbf",)),
        )
    usual_cap = _results.USUAL_CAP * fixed.duration
    if max_time is None:
        cap = _rounded(min(usual_cap, LONGEST * unit))
    else:
        cap = _checks.positive("max_time", max_time)
    if cap > LONGEST * unit * 1.0001:  # the slack is for a cap that was rounded
        rule = f"it may be at most {LONGEST} times the rejectable_mtbf."
        _checks.refuse("max_time", max_time, rule)
    best = _shortest_plan(levels, limits, fixed, cap)
    if max_time is None and best.max_time == cap:
        return replace(best, _why_cap=_results.why_cap(clipped=usual_cap > LONGEST * unit))
    return best


def _shortest_plan(
    levels: tuple[float, float],
    limits: tuple[float, float],
    fixed: exponential.RatePlan,
    cap: float,
) -> SequentialMtbfPlan:
    """The shortest plan found within the `cap`, with round times if those keep both risks."""
    unit = levels[1]
    problem = Problem(unit / levels[0], limits)
    fallback = problem.least(fixed.duration / unit)
    least_cap = fallback.accept[-1] * unit
    if cap < least_cap * (1 - 1e-12):
        raise NoPlanError(
            f"No plan with a total time of at most {cap:,.10g} keeps both risks. The least "
            f"max_time that will do is {at_least(least_cap)}. The fixed plan takes "
            f"{at_least(fixed.duration)}."
        )

    def in_users_unit(rule: Boundaries, rounding: Callable[[float], float]) -> SequentialMtbfPlan:
        def converted(time: float) -> float:
            return cap if time >= cap / unit else min(rounding(time * unit), cap)

        accept = [converted(time) for time in rule.accept]
        reject = [converted(time) for time in rule.reject]
        return plan_of(Boundaries.tidied(accept, reject, whole=False), levels, limits)

    # With no failure allowed, no plan can stop sooner than the fixed one does.
    if fixed.max_failures:
        for margin in _MARGINS:
            if cap <= least_cap * (1 + margin):
                break
            rule = problem.shortest(cap / unit, margin)
            if rule is not None:
                plan = in_users_unit(rule, _rounded)
                if plan._keeps(limits):
                    return plan
    # The plan with the least cap keeps both risks, though perhaps only with its exact times.
    plan = in_users_unit(fallback, rounded_up)
    return plan if plan._keeps(limits) else in_users_unit(fallback, float)


def mtbf_risks(
    *,
    accept_times: Iterable[SupportsFloat | None],
    reject_times: Iterable[SupportsFloat | None],
    acceptable_mtbf: float,
    rejectable_mtbf: float,
) -> SequentialMtbfPlan:
    """Give the exact risks and the mean time of given boundaries.

    Parameters
    ----------
    accept_times, reject_times : sequence of float
        By failures from 0, in the unit of the MTBFs, with 0 or None for no entry. With r failures,
        accept once the total time reaches `accept_times[r]`. Reject if failure r comes by
        `reject_times[r]`.
    acceptable_mtbf, rejectable_mtbf : float
        The MTBF of a good product, and that of a bad one.

    Returns
    -------
    SequentialMtbfPlan
        With its `producer_risk`, `consumer_risk` and mean times.

    Notes
    -----
    The chance of each count of failures among the tests still running is carried from one entry of
    the lists to the next by the Poisson distribution.

    References
    ----------
    Textbook material: the direct method for the operating characteristic of a sequential test.

    Examples
    --------
    >>> lists = dict(accept_times=[2.67, 4.32, 4.5], reject_times=[0, 0, 0.36, 4.5])
    >>> plan = mtbf_risks(acceptable_mtbf=3, rejectable_mtbf=1, **lists)
    >>> round(plan.producer_risk, 4), round(plan.consumer_risk, 4)
    (0.1825, 0.1926)
    """
    rule = Boundaries.checked(
        ("accept_times", "reject_times"), accept_times, reject_times, whole=False
    )
    return plan_of(rule, checked_levels(acceptable_mtbf, rejectable_mtbf))


def checked_levels(acceptable: object, rejectable: object) -> tuple[float, float]:
    """Check the acceptable and the rejectable MTBF."""
    good = _checks.positive("acceptable_mtbf", acceptable)
    bad = _checks.positive("rejectable_mtbf", rejectable)
    _checks.ordered("rejectable_mtbf", bad, "acceptable_mtbf", good)
    if good > _MOST_RATIO * bad:
        rule = "it may be at most a million times the rejectable_mtbf."
        _checks.refuse("acceptable_mtbf", good, rule, related=["rejectable_mtbf"])
    return good, bad


def fixed_plan(levels: tuple[float, float], limits: tuple[float, float]) -> exponential.RatePlan:
    """The shortest test of a set length that keeps the same two risks."""
    return exponential.two_risk_plan(
        acceptable_rate=1 / levels[0],
        rejectable_rate=1 / levels[1],
        producer_risk=limits[0],
        consumer_risk=limits[1],
    )


def plan_of(
    rule: Boundaries, levels: tuple[float, float], limits: tuple[float, float] | None = None
) -> SequentialMtbfPlan:
    """The plan with these boundaries, with its exact risks and mean times at the two levels."""
    return SequentialMtbfPlan(
        accept_times=rule.accept,
        reject_times=rule.reject,
        max_time=rule.accept[-1],
        acceptable_mtbf=levels[0],
        rejectable_mtbf=levels[1],
        **_results.risk_fields(rule.performance(1 / np.array(levels)), limits),
    )


def _rounded(time: float) -> float:
    """A time to five digits."""
    return float(f"{time:.5g}")
