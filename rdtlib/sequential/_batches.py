"""Pass/fail tests in batches: double and multiple sampling."""

import itertools
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import SupportsFloat

import numpy as np

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Numbers
from rdtlib._core._results import at_most, plural, stated
from rdtlib._numerics import _betabinomial
from rdtlib.sequential import _double, _results
from rdtlib.sequential._pass_fail import checked_levels, fixed_plan
from rdtlib.sequential._results import Performance, SequentialRisks, SequentialVerdict

_MOST_FAILURES = 1_000


class BatchPlan(SequentialRisks):
    """A test in batches, each of which is tested whole. It also carries the two levels.

    Attributes
    ----------
    units : tuple of int
        The size of each batch.
    max_failures, reject_failures : tuple of int
        After each batch, accept with so many failures in all or fewer, and reject with so many or
        more. A first entry of -1 accepts none.
    producer_risk, consumer_risk : float
        The chance of rejecting an acceptable product, and of accepting a rejectable one.
    mean_if_acceptable, mean_if_rejectable : float
        The mean units that the test takes at each level.
    """

    units: tuple[int, ...]
    max_failures: tuple[int, ...]
    reject_failures: tuple[int, ...]
    acceptable: float
    rejectable: float
    _late: bool = False

    def _instruction(self) -> str:
        said: list[str] = []
        batches = zip(self.units, self.max_failures, self.reject_failures, strict=True)
        for units, most, reject in batches:
            if not units:
                continue
            if said:
                test = f"Otherwise test {units:,} more"
                accepting = f"{at_most(most)} in all"
            else:
                test = f"Test {plural(units, 'unit')}"
                accepting = at_most(most)
            if most >= 0:
                said.append(f"{test}: accept with {accepting}, and reject with {reject:,} or more.")
            else:
                said.append(f"{test}: reject with {reject:,} or more.")
        return " ".join(said)

    def _claim(self) -> str:
        said = []
        if not self.units[-1]:
            said.append("A second batch would save nothing.")
        good = f"a reliability of {stated(self.acceptable)}"
        bad = f"a reliability of {stated(self.rejectable)}"
        said.append(self._outcomes(good, bad, " units"))
        if self._late and self.max_failures[1]:
            said.append("A lower limit for the first batch (reject_early) may shorten it.")
        return " ".join(said)

    def verdict(
        self, *, tested: int, failures: int, failed_at: Numbers | None = None
    ) -> SequentialVerdict:
        """Say what to do, given the results so far.

        Parameters
        ----------
        tested, failures : int
            The units tested so far in all batches, and how many of them failed.
        failed_at : sequence of int or None
            The numbers of those that failed, from 1. With them, each earlier batch is checked too.

        Returns
        -------
        SequentialVerdict
            Its `decision` is "accept", "reject" or "test".

        Examples
        --------
        >>> plan = batch_risks(units=[51, 51], max_failures=[1, 4], acceptable=0.98, rejectable=0.9)
        >>> plan.verdict(tested=51, failures=2).more
        51
        """
        tested, failures = _checks.count("tested", tested), _checks.count("failures", failures)
        _checks.ordered("failures", failures, "tested", tested, equal=True)
        came = _results.order(failed_at, failures, tested, whole=True) or (None if failures else ())
        ends = list(itertools.accumulate(self.units))
        followed, end, decision = True, (tested, failures), "test"
        for total, most, reject in zip(ends, self.max_failures, self.reject_failures, strict=True):
            # The most and the fewest failures that there can have been by the end of this batch.
            high = failures if came is None else sum(unit <= total for unit in came)
            low = max(failures - max(tested - total, 0), 0) if came is None else high
            if low >= reject or (high <= most and total <= tested):
                decision = "reject" if low >= reject else "accept"
                followed, end = total >= tested, end if came is None else (min(total, tested), high)
            if decision != "test" or total >= tested:
                break
        else:
            decision, followed = "reject", False
        return SequentialVerdict(
            decision=decision,
            more=min(total for total in ends if total > tested) - tested
            if decision == "test"
            else 0,
            progress=tested,
            failures=failures,
            followed=followed,
            ended_at=None if followed or came is None else end,
            _unit="batches",
            _in_order=came is not None or tested <= ends[0],
        )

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
        >>> plan = batch_risks(units=[1, 1], max_failures=[0, 1], acceptable=0.9, rejectable=0.5)
        >>> plan.operating_characteristic(reliabilities=[0.5])
        At 0.5, 75% are accepted, after 1.5 on average.
        """
        levels = _checks.each("reliabilities", reliabilities, _checks.fraction, most=10_000)
        return Performance.of(
            levels, _performance(self.units, self.max_failures, self.reject_failures, levels)
        )


def double_plan(
    *,
    acceptable: float,
    rejectable: float,
    producer_risk: float,
    consumer_risk: float,
    reject_early: bool = False,
) -> BatchPlan:
    r"""Find the two batches that keep both risks with the fewest units, averaged over the levels.

    Parameters
    ----------
    acceptable, rejectable : float
        The reliability of a good product, and that of a bad one.
    producer_risk, consumer_risk : float
        The limits on the chance of rejecting the first, and of accepting the second.
    reject_early : bool
        Whether the first batch may have a lower rejection number of its own. That is often a tenth
        shorter, but the plan then needs its `reject_failures` as well as the two pairs.

    Returns
    -------
    BatchPlan
        The `units` and `max_failures`, each a pair. The second batch is 0 if one is best.

    Notes
    -----
    Test :math:`n_1` units. Accept with at most :math:`c_1` failures, and reject with over
    :math:`c_2`. Otherwise test :math:`n_2` more, and accept with at most :math:`c_2` in all. With
    :math:`Y_1` failures in the first batch, the mean number tested is

    .. math::

        n_1 + n_2 \, P(c_1 < Y_1 \le c_2).

    With `reject_early`, a third limit takes the place of :math:`c_2` in the first batch. Every such
    plan is tried, or ruled out by a bound.

    References
    ----------
    Textbook material: double sampling by attributes.

    Examples
    --------
    >>> limits = dict(producer_risk=0.05, consumer_risk=0.1)
    >>> double_plan(acceptable=0.982, rejectable=0.915, **limits).mean_length < 70
    True
    """
    levels, limits = (
        checked_levels(acceptable, rejectable),
        _checks.two_risks(producer_risk, consumer_risk),
    )
    early = _checks.flag("reject_early", reject_early)
    plan = _plan(*_double.best(fixed_plan(levels, limits), limits, early), levels, limits)
    return replace(plan, _late=not early)


def batch_risks(
    *,
    units: Numbers,
    max_failures: Iterable[SupportsFloat | str | None],
    acceptable: float,
    rejectable: float,
    reject_failures: Numbers | None = None,
) -> BatchPlan:
    """Give the exact risks and the mean length of a given double or multiple sampling plan.

    Parameters
    ----------
    units : sequence of int
        The size of each batch, and not their running totals.
    max_failures : sequence of int
        The failures in all that accept after each batch (Ac); None or "#" where none does.
    acceptable, rejectable : float
        The reliability of a good product, and that of a bad one.
    reject_failures : sequence of int or None
        Those that reject (Re). Without it, one more than the last of `max_failures` does.

    Returns
    -------
    BatchPlan
        With its `producer_risk`, `consumer_risk` and mean units.

    Notes
    -----
    The chance of each count of failures among the tests still running is carried from one batch to
    the next by the binomial distribution.

    References
    ----------
    Textbook material: multiple sampling by attributes.

    Examples
    --------
    >>> plan = batch_risks(units=[51, 51], max_failures=[1, 4], acceptable=0.982, rejectable=0.915)
    >>> round(plan.mean_if_acceptable, 1)
    62.8
    """
    sizes = _checks.each("units", units, partial(_checks.count, least=1), most=_checks.MOST_PARTS)
    limit = partial(_checks.count, least=1, most=_MOST_FAILURES)
    most = _checks.each("max_failures", max_failures, acceptance_number)
    reject = (most[-1] + 1,) * len(most)
    if reject_failures is not None:
        reject = _checks.each("reject_failures", reject_failures, limit)
    _checks.same_length("batch", units=sizes, max_failures=most, reject_failures=reject)
    for name, totals in (("max_failures", most), ("reject_failures", reject)):
        if list(totals) != sorted(totals):
            _checks.refuse(name, totals, "they count the failures in all, so must never fall.")
    if not 0 <= most[-1] < sum(sizes):
        _checks.refuse("max_failures", most, f"the last must be from 0 to {sum(sizes) - 1:,}.")
    if (np.array(reject) <= most).any():
        _checks.refuse("reject_failures", reject, "each must be above its max_failures.")
    if reject[-1] != most[-1] + 1:
        remedy = f"If a count in the gap accepts, make the last max_failures {reject[-1] - 1}."
        _checks.refuse("reject_failures", reject, f"the last batch must decide. {remedy}")
    return _plan(sizes, most, reject, checked_levels(acceptable, rejectable))


def acceptance_number(name: str, value: object) -> int:
    """-1 where a batch accepts none, for which the tables print "#"."""
    none = value is None or (isinstance(value, str) and value == "#")
    return _checks.count(name, -1 if none else value, least=-1, most=_MOST_FAILURES)


def _performance(
    units: tuple[int, ...],
    most: tuple[int, ...],
    reject: tuple[int, ...],
    levels: tuple[float, ...],
) -> tuple[Floats, Floats, Floats]:
    found, counts = np.zeros((3, len(levels))), np.arange(reject[-1])
    for i, failure in enumerate(map(_checks.complement, levels)):
        alive = 1.0 * (counts == 0)
        for size, c, r in zip(units, most, reject, strict=True):
            found[1:, i] += (
                alive[:r] @ _betabinomial.failing(np.array(size), r - 1 - counts[:r], failure),
                size * alive.sum(),
            )
            steps = np.diff(_betabinomial.passing(np.array(size), counts, failure), prepend=0)
            alive = np.convolve(alive, steps)[: len(counts)] * (counts < r)
            found[0, i] += alive[: c + 1].sum()
            alive[: c + 1] = 0
    return found[0].clip(0, 1), found[1].clip(0, 1), found[2]


def _plan(
    units: tuple[int, ...],
    most: tuple[int, ...],
    reject: tuple[int, ...],
    levels: tuple[float, float],
    limits: tuple[float, float] | None = None,
) -> BatchPlan:
    return BatchPlan(
        units=units,
        max_failures=most,
        reject_failures=reject,
        acceptable=levels[0],
        rejectable=levels[1],
        **_results.risk_fields(_performance(units, most, reject, levels), limits),
    )
