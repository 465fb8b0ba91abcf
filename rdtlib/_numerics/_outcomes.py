"""The outcomes of a test over several periods, in groups that are followed period by period.

A group, or state, is a running total of failures and whether a limit has been broken. Single
outcomes are never listed. The weight of one is the product over the periods of
a (a + 1) ... (a + y - 1) / y!, for y failures and a prior parameter a: the part of its chance
that does not depend on the number of units.

F[i] is the chance of failing by the end of period i.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from rdtlib._core._arrays import Floats, Ints
from rdtlib._numerics._betabinomial import log_multiset


class States(NamedTuple):
    """The outcomes so far, in groups. Those that pass come first, by total from 0."""

    total: Ints
    passing: int  # how many of the groups have broken no limit
    log_weight: Floats


class Step(NamedTuple):
    """The moves from the states before one period to those after it, sorted by the latter."""

    source: Ints
    target: Ints
    starts: Ints  # the first move to each target
    share: Floats  # the part of its target that a move brings
    before: Floats  # given the move, F[i-1] / F[i] ~ Beta(before, during)
    during: Floats

    def moves(self, d: Floats) -> Floats:
        """share * P(log(F[i] / F[i-1]) <= d), with a row for each point."""
        return special.betainc(self.during, self.before, -np.expm1(-d)[:, None]) * self.share


def walk(
    shapes: Sequence[float], limits: Sequence[int], cumulative: bool, most: int, failing: bool
) -> tuple[States, list[Step]]:
    """Group the outcomes of up to `most` failures; those that fail the test only if `failing`."""
    top = min(limits[0], most)  # the largest total that has broken no limit so far
    last = most if failing else top
    states = States(np.arange(last + 1), top + 1, log_multiset(shapes[0], last))
    steps = []
    for i in range(1, len(shapes)):
        # The states after this period: first those that pass, and then those that do not.
        top = min(limits[i] if cumulative else top + limits[i], most)
        groups = total = np.arange(top + 1)
        if failing:
            first = min(limits[: i + 1]) + 1  # the fewest failures that can break a limit
            total = np.r_[total, first : max(first, most + 1)]
            groups = np.arange(len(total))

        # A move, from a column's state to a row's, adds failures. It ends in a failing state
        # exactly when it breaks this period's limit or starts from a failing state.
        added = total[:, None] - states.total
        possible = added >= 0
        if failing or not cumulative:
            broken = (total[:, None] if cumulative else added) > limits[i]
            broken = broken | (np.arange(len(states.total)) >= states.passing)
            possible &= broken == (groups > top)[:, None]
        target, source = possible.nonzero()
        added = added[possible]

        # A state's weight is the sum over the moves that lead to it.
        starts = target.searchsorted(groups)
        log_move = states.log_weight[source] + log_multiset(shapes[i], most)[added]
        log_weight = np.logaddexp.reduceat(log_move, starts)
        share = np.exp(log_move - log_weight[target])
        before = np.add(sum(shapes[:i]), states.total[source])
        during = np.add(shapes[i], added)
        steps.append(Step(source, target, starts, share, before, during))
        states = States(total, top + 1, log_weight)
    return states, steps
