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
    _late: bool = False  # whether it was found without `reject_early`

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
        tested = _checks.count("tested", tested)
        failures = _checks.count("failures", failures)
        _checks.ordered("failures", failures, "tested", tested, equal=True)
        came = _results.order(failed_at, failures, tested, whole=True)
        decision, end_of_batch, failed_by_then = self._first_decision(tested, failures, came)
        followed = tested <= end_of_batch
        more = 0
        if decision == "test":
            more = min(end for end in itertools.accumulate(self.units) if end > tested) - tested
        order_matters = False
        if came is None and decision != "reject":
            worst = _results.earliest(failures, tested, whole=True)
            order_matters = self._first_decision(tested, failures, worst)[0] == "reject"
        return SequentialVerdict(
            decision="undecided" if order_matters and not followed else decision,
            more=more,
            progress=tested,
            failures=failures,
            followed=followed,
            ended_at=None if followed or came is None else (end_of_batch, failed_by_then),
            _unit="batches",
            _in_order=came is not None or tested <= self.units[0],
            _order_matters=order_matters,
        )

    def _first_decision(
        self, tested: int, failures: int, came: tuple[int, ...] | None
    ) -> tuple[str, int, int]:
        """Follow the batches to the first that surely decides, or to the one that is under way.

        Give the decision, the units by the end of that batch, and the most failures among them.
        """
        ends = itertools.accumulate(self.units)
        for end, most, reject in zip(ends, self.max_failures, self.reject_failures, strict=True):
            # The fewest and the most failures that there can have been by the end of this batch.
            if came is None:
                low, high = max(failures - max(tested - end, 0), 0), failures
            else:
                low = high = sum(unit <= end for unit in came)
            if low >= reject:
                return "reject", end, high
            if high <= most and end <= tested:
                return "accept", end, high
            if end >= tested:
                return "test", end, high
        # The results went on past the last batch, and do not show that the plan had accepted.
        return "reject", end, high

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
    levels = checked_levels(acceptable, rejectable)
    limits = _checks.two_risks(producer_risk, consumer_risk)
    early = _checks.flag("reject_early", reject_early)
    units, most, reject = _double.best(fixed_plan(levels, limits), limits, early)
    return replace(_plan(units, most, reject, levels, limits), _late=not early)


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
    """Check the failures that a batch accepts. -1 is none, for which the tables print "#"."""
    none = value is None or (isinstance(value, str) and value == "#")
    return _checks.count(name, -1 if none else value, least=-1, most=_MOST_FAILURES)


def _performance(
    units: tuple[int, ...],
    most: tuple[int, ...],
    reject: tuple[int, ...],
    levels: tuple[float, ...],
) -> tuple[Floats, Floats, Floats]:
    """The chances of acceptance and of rejection, and the mean units, at each reliability."""
    accepted, rejected, length = np.zeros((3, len(levels)))
    counts = np.arange(reject[-1])
    for i, failure in enumerate(map(_checks.complement, levels)):
        # The chance that the test is still running, by the failures so far.
        alive = np.zeros(len(counts))
        alive[0] = 1
        for size, c, r in zip(units, most, reject, strict=True):
            length[i] += size * alive.sum()
            too_many = _betabinomial.failing(np.array(size), r - 1 - counts[:r], failure)
            rejected[i] += alive[:r] @ too_many
            steps = np.diff(_betabinomial.passing(np.array(size), counts, failure), prepend=0)
            alive = np.convolve(alive, steps)[: len(counts)]
            accepted[i] += alive[: c + 1].sum()
            alive[: c + 1] = 0
            alive[r:] = 0
    return accepted.clip(0, 1), rejected.clip(0, 1), length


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
