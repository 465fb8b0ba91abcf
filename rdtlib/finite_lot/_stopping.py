"""A stopping rule whose consumer's risk is that of the whole procedure."""

from functools import partial

import numpy as np

from rdtlib._core import _checks
from rdtlib._core._arrays import Bools, Floats, Ints, Numbers
from rdtlib._core._results import Plan, Sentence, listed, percent, plural, stated
from rdtlib._numerics import _search
from rdtlib.finite_lot._lot import Lot, chance, log_clean, most_defectives, results
from rdtlib.finite_lot._procedure import Performance, checked_defectives

MOST_FAILURES = 100


class LotVerdict(Sentence):
    """The `decision` on the results so far: "accept", "reject", or "test" so many more `units`.

    Attributes
    ----------
    decision : str
        "accept", "reject" or "test".
    units : int
        How many more to test; 0 once the lot is accepted or rejected.
    confidence : float or None
        That of the rule.
    followed : bool
        False if the rule would have stopped before these results, in whatever order they came.
    most_defectives : int or None
        If so, the most that the lot holds, with the rule's `confidence`, by these results taken
        as one sample.
    """

    decision: str
    units: int
    tested: int
    failures: int
    followed: bool = True
    most_defectives: int | None = None
    confidence: float | None = None

    def _grounds(self) -> str:
        """The results alone, for a worksheet that has cause not to give the rule's decision."""
        return f"The results are {plural(self.failures, 'failure')} among {self.tested:,} tested."

    def _describe(self) -> str:
        if self.units:
            step = f"test {self.units:,} more, and accept the lot if none fails"
        else:
            step = f"{self.decision} the lot"
        said = f"With {plural(self.failures, 'failure')} among {self.tested:,} tested, {step}."
        if self.most_defectives is None or self.confidence is None:
            return said
        return (
            f"{said} The test did not follow the stopping rule, which would have ended it sooner. "
            f"As one sample whose size was fixed beforehand, it would show that the lot holds at "
            f"most {plural(self.most_defectives, 'defective')}, with {stated(self.confidence)} "
            f"confidence."
        )


class StoppingRule(Plan):
    """A test of one unit at a time. It also carries the inputs of `stopping_rule`.

    Attributes
    ----------
    accept_at : tuple of int
        With 0, 1, ... failures so far, the lot is accepted once this many have been tested in
        all. It is rejected at the first failure beyond `max_failures`.
    max_defectives : int
        The most that a good lot holds.
    consumer_risk : float
        The chance that a lot with one defective too many is accepted. A worse lot has less.
    producer_risk : float
        The chance that a lot with just `max_defectives` is rejected.
    """

    accept_at: tuple[int, ...]
    max_failures: int
    max_defectives: int
    consumer_risk: float
    producer_risk: float
    lot_size: int
    reliability: float
    confidence: float

    def _instruction(self) -> str:
        steps = [f"{units:,} with {plural(k, 'failure')}" for k, units in enumerate(self.accept_at)]
        if len(steps) > 7:
            steps[4:] = [f"so on up to {steps[-1]}"]
        return (
            f"Test the lot of {self.lot_size:,} one unit at a time. Accept it when the total "
            f"tested reaches {listed(steps)}; reject it at failure number {self.max_failures + 1}."
        )

    def _claim(self) -> str:
        if self.max_defectives:
            bad = f"over {plural(self.max_defectives, 'defective')}"
        else:
            bad = "any defective"
        consumer = (
            f"A lot with {bad}, which misses a reliability of {stated(self.reliability)}, is "
            f"accepted at most {percent(self.consumer_risk)} of the time (consumer's risk, limit "
            f"{stated(_checks.complement(self.confidence))})."
        )
        if not self.producer_risk:
            return f"{consumer} No good lot is rejected."
        return (
            f"{consumer} A good lot is rejected at most {percent(self.producer_risk)} of the time "
            "(producer's risk)."
        )

    def verdict(self, *, tested: int, failures: int) -> LotVerdict:
        """Say what to do, given the results so far.

        A lot with more failures than the rule allows is rejected, however long the test went on,
        because a second chance would add to the consumer's risk. The one exception is a lot of
        which so much has been tested that it is certain to be good.

        Parameters
        ----------
        tested, failures : int
            The units tested so far, and how many of them failed.

        Returns
        -------
        LotVerdict
            Its `decision` is "accept", "reject" or "test", with the `units` still to test.

        Examples
        --------
        >>> rule = stopping_rule(lot_size=100, reliability=1, confidence=0.9)
        >>> rule.verdict(tested=50, failures=0).units
        40
        """
        tested, failures = results(self.lot_size, tested, failures)
        end = self.accept_at[min(failures, self.max_failures)]
        followed = tested <= end and failures <= self.max_failures + 1
        risk = _checks.complement(self.confidence)
        most = None if followed else most_defectives(self.lot_size, tested, failures, risk)
        surely_good = failures + self.lot_size - tested <= self.max_defectives
        units = 0
        if surely_good:
            decision = "accept"
        elif failures > self.max_failures:
            decision = "reject"
        else:
            units = max(self.accept_at[failures] - tested, 0)
            decision = "test" if units else "accept"
        return LotVerdict(
            decision=decision,
            units=units,
            tested=tested,
            failures=failures,
            followed=followed,
            most_defectives=most,
            confidence=self.confidence,
        )

    def operating_characteristic(self, *, defectives: Numbers) -> Performance:
        """Give the exact performance on lots with these true numbers of `defectives`.

        Parameters
        ----------
        defectives : sequence of int
            The true numbers in the lot.

        Returns
        -------
        Performance
            For each, the chance of being `accepted`, and the `expected_units`.

        Examples
        --------
        >>> rule = stopping_rule(lot_size=100, reliability=1, confidence=0.9)
        >>> round(rule.operating_characteristic(defectives=[1]).accepted[0], 9)
        0.1
        """
        truths = checked_defectives(defectives, self.lot_size)
        rule = self.max_failures, self.accept_at
        walks = [_SamplingChain(self.lot_size, truth, *rule) for truth in truths]
        return Performance(
            defectives=truths,
            accepted=tuple(min(walk.accepted, 1.0) for walk in walks),
            expected_units=tuple(walk.units for walk in walks),
        )


def stopping_rule(
    *, lot_size: int, reliability: float, confidence: float, max_failures: int | None = None
) -> StoppingRule:
    r"""Find a rule that goes on after a failure, and still keeps the `confidence` overall.

    The consumer's risk is shared equally among the counts of failures, and what one count
    leaves unspent passes to the next.

    Parameters
    ----------
    lot_size : int
        The number of units in the lot.
    reliability : float
        The least share of working units in a good lot. It is 1 if none may be defective.
    confidence : float
        1 less the consumer's risk of the whole procedure.
    max_failures : int or None
        The failures after which the test still goes on. None is as many as a good lot may hold,
        so that no good lot is rejected, but at most 100. Fewer make the test shorter.

    Returns
    -------
    StoppingRule
        The totals to `accept_at`, with the overall `consumer_risk` and `producer_risk`. Its
        `verdict` judges the results so far.

    Notes
    -----
    A good lot of :math:`N` at a reliability :math:`R` holds at most
    :math:`D = \lfloor N (1 - R) \rfloor` defectives. With :math:`k` failures, for :math:`k`
    from 0 to the limit :math:`c`, it is accepted once :math:`n_k` have been tested. Each
    :math:`n_k` in turn is the least total above the one before for which

    .. math::

        P(\text{accepted with at most } k \text{ failures} \mid D + 1 \text{ defectives})
        \le \frac{k + 1}{c + 1} (1 - C),

    where :math:`C` is the `confidence`. Failure number :math:`c + 1` rejects the lot.

    References
    ----------
    The rule is this project's own. It extends the sequential sampling of Jeon and Ahn (2018).

    Examples
    --------
    >>> rule = stopping_rule(lot_size=100, reliability=0.95, confidence=0.9, max_failures=1)
    >>> rule.accept_at, rule.verdict(tested=45, failures=1).units
    ((39, 53), 8)
    """
    lot = Lot(lot_size, reliability, confidence)
    most = min(lot.allowed, MOST_FAILURES)
    if max_failures is not None:
        most = _checks.count("max_failures", max_failures, most=most)
    # The bad lot that is hardest to catch has one defective too many. It is followed from each
    # point of acceptance to the next, which is put as early as that count's share of risk allows.
    walk = _SamplingChain(lot.size, lot.allowed + 1, most)
    accept_at = []
    for k in range(most + 1):
        within = partial(walk.within, lot.risk * (k + 1) / (most + 1))
        first = walk.tested + 1
        accept_at.append(_search.first_of(within, guess=first, low=first, high=lot.size))
        walk.advance(accept_at[-1])
    kept = _SamplingChain(lot.size, lot.allowed, most, tuple(accept_at)).accepted
    return StoppingRule(
        accept_at=tuple(accept_at),
        max_failures=most,
        consumer_risk=walk.accepted,
        producer_risk=0.0 if most == lot.allowed else max(1 - kept, 0.0),
        **lot.fields,
    )


class _SamplingChain:
    """A lot with a `truth` of defectives under a rule, from each point of acceptance to the next.

    It keeps the chance that the lot has been `accepted` by the time that so many are `tested`,
    and the mean number of `units` that have been used up to then.
    """

    def __init__(self, size: int, truth: int, most: int, accept_at: tuple[int, ...] = ()) -> None:
        self._size = size
        self._truth = truth
        self._failures = np.arange(most + 1)  # the counts that are still undecided
        self._alive: Floats = np.eye(most + 1)[0]  # the chance of each
        self.tested = 0
        self.accepted = 0.0
        self.units = 0.0
        for total in accept_at:
            self.advance(total)

    def within(self, risk: float, totals: Ints) -> Bools:
        """Whether the chance of acceptance stays within `risk`, with the next point at a total."""
        left = self._size - self.tested
        hidden = self._truth - int(self._failures[0])
        more = self._alive[0] * np.exp(log_clean(left, hidden, totals - self.tested))
        return _search.meets(self.accepted + more, risk)

    def advance(self, total: int) -> None:
        """Test up to this `total`, and accept the lowest count that is still undecided."""
        left = self._size - self.tested
        sample = total - self.tested
        counts = self._failures
        hidden = np.clip(self._truth - counts, 0, left)[:, None]
        more = counts - counts[:, None]
        moves = chance(left, hidden, sample, more)  # from each row's count to each column's

        # The mean wait for the failure that rejects, cut off at the end of this sample. The part
        # in which that failure comes is a tail for a lot with one more unit, which is defective.
        needed = counts[-1] + 1 - counts
        up_to = np.c_[more[:, :1] - 1, more] + 1
        short = chance(left + 1, hidden + 1, sample + 1, up_to).sum(axis=1)
        waits = sample * moves.sum(axis=1) + needed * (left + 1) / (hidden[:, 0] + 1) * (1 - short)
        self.units += float(self._alive @ waits)

        after = self._alive @ moves
        self.accepted += float(after[0])
        self.tested = total
        self._failures = counts[1:]
        self._alive = after[1:]
