"""Shortening a small plan by moving its boundaries.

With few failures the prices give few different plans, and the best of them may leave much of a
risk unused.
"""

import itertools
from typing import NamedTuple

import numpy as np

from rdtlib._core._arrays import Floats
from rdtlib._numerics._search import meets
from rdtlib.sequential._boundaries import Boundaries

_MOST_ROWS = 12  # a plan with more failures has too many moves, and little to gain from them
_ROUNDS = 10
_TRIES = 8  # the pairs of moves that each round evaluates exactly

_ACCEPT, _REJECT = 0, 1


class _Move(NamedTuple):
    """A new value for one entry of a boundary."""

    boundary: int  # _ACCEPT or _REJECT
    failures: int
    units: int


def polished(rule: Boundaries, cap: int, rates: Floats, limits: tuple[float, float]) -> Boundaries:
    """Move one or two entries at a time, while that shortens the plan and keeps both risks.

    The result is never longer than the `rule`, but need not be the shortest plan that there is.
    """
    if len(rule.accept) > _MOST_ROWS:
        return rule

    def outcome(plan: Boundaries) -> Floats:
        """The producer's risk, the consumer's risk and the mean length."""
        accepted, rejected, length = plan.performance(rates)
        return np.array([rejected[0], accepted[1], length.mean()])

    def lengths(found: Floats) -> Floats:
        """The mean length of each outcome, or infinity if it breaks a limit."""
        return np.where(meets(found[0], limits[0]) & meets(found[1], limits[1]), found[2], np.inf)

    for _ in range(_ROUNDS):
        now = outcome(rule)
        moves = _moves(rule, cap)
        changes = np.array([outcome(_moved(rule, cap, move)) - now for move in moves]).T
        # Two moves nearly add up, which picks the pairs that are worth trying.
        first, second = np.triu_indices(len(moves), 1)
        hopes = lengths(now[:, None] + changes[:, first] + changes[:, second])
        entries = [(move.boundary, move.failures) for move in moves]
        same_entry = [entries[i] == entries[j] for i, j in zip(first, second, strict=True)]
        hopes[same_entry] = np.inf
        pairs = (
            _moved(rule, cap, moves[first[k]], moves[second[k]]) for k in hopes.argsort()[:_TRIES]
        )
        best = min(pairs, key=lambda plan: float(lengths(outcome(plan))))
        if not lengths(outcome(best)) < now[2] * (1 - 1e-4):
            break
        rule = best
    return rule


def _moves(rule: Boundaries, cap: int) -> list[_Move]:
    """Each entry moved either way, by a few sizes of step.

    The first move changes nothing, so that a pair may be a single move. Lowering the last entry
    that rejects opens a row for one more failure.
    """
    sizes = sorted({1, *np.geomspace(1, max(cap / 8, 1), 3).astype(int).tolist()})
    # Each entry with its present value and its least. Failure r cannot come by unit r - 1, so
    # that value stands for no rejection.
    entries = [(_ACCEPT, r, at, r + 1) for r, at in enumerate(rule.accept)]
    entries += [(_REJECT, r, max(at, r - 1), r - 1) for r, at in enumerate(rule.reject) if r]
    moves = [_Move(_REJECT, failures=0, units=0)]
    for (boundary, r, at, least), size, sign in itertools.product(entries, sizes, (-1, 1)):
        units = int(at + sign * size)
        if least <= units <= cap:
            moves.append(_Move(boundary, r, units))
    return moves


def _moved(rule: Boundaries, cap: int, *moves: _Move) -> Boundaries:
    """The plan after these moves, with later entries raised so that neither boundary falls."""
    lists = np.array([[*rule.accept, cap, cap], [*rule.reject[:-1], cap, cap]], dtype=int)
    for move in moves:
        lists[move.boundary, move.failures] = move.units
    accept, reject = np.maximum.accumulate(lists, axis=1)
    reject[reject < np.arange(len(reject))] = 0  # failure r cannot come before unit r
    return Boundaries.tidied(accept[:-1].tolist(), reject.tolist(), whole=True)
