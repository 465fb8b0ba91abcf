"""Shortening a small plan by moving its boundaries.

With few failures the prices give few different plans, and the best of them may leave much of a
risk unused.
"""

import itertools

import numpy as np

from rdtlib._core._arrays import Floats
from rdtlib._numerics._search import meets
from rdtlib.sequential._boundaries import Boundaries

_MOST_ROWS, _ROUNDS, _TRIES = 12, 10, 8

Move = tuple[int, int, int]  # which list, which entry, and its new value


def polished(rule: Boundaries, cap: int, rates: Floats, limits: tuple[float, float]) -> Boundaries:
    """Move one or two entries at a time, while that shortens the plan and keeps both risks."""

    def outcome(plan: Boundaries) -> Floats:
        accepted, rejected, length = plan.performance(rates)
        return np.array([rejected[0], accepted[1], length.mean()])

    def lengths(found: Floats) -> Floats:
        return np.where(meets(found[0], limits[0]) & meets(found[1], limits[1]), found[2], np.inf)

    for _ in range(_ROUNDS if len(rule.accept) <= _MOST_ROWS else 0):
        now, moves = outcome(rule), _moves(rule, cap)
        changes = np.array([outcome(_moved(rule, cap, move)) - now for move in moves]).T
        # Two moves nearly add up, which picks the pairs that are worth trying.
        first, second = np.triu_indices(len(moves), 1)
        hopes = lengths(now[:, None] + changes[:, first] + changes[:, second])
        hopes[[moves[i][:2] == moves[j][:2] for i, j in zip(first, second, strict=True)]] = np.inf
        pairs = (
            _moved(rule, cap, moves[first[k]], moves[second[k]]) for k in hopes.argsort()[:_TRIES]
        )
        best = min(pairs, key=lambda plan: float(lengths(outcome(plan))))
        if not lengths(outcome(best)) < now[2] * (1 - 1e-4):
            break
        rule = best
    return rule


def _moves(rule: Boundaries, cap: int) -> list[Move]:
    """The first changes nothing. The last reject entry may open a row for one more failure."""
    sizes = sorted({1, *np.geomspace(1, max(cap / 8, 1), 3).astype(int).tolist()})
    places = [(0, r, at) for r, at in enumerate(rule.accept)]
    places += [(1, r, max(at, r - 1)) for r, at in enumerate(rule.reject) if r]
    steps = itertools.product(places, sizes, (-1, 1))
    moves = [(side, r, int(at + sign * size)) for (side, r, at), size, sign in steps]
    return [(1, 0, 0), *(move for move in moves if move[1] + 1 - 2 * move[0] <= move[2] <= cap)]


def _moved(rule: Boundaries, cap: int, *moves: Move) -> Boundaries:
    lists = np.array([[*rule.accept, cap, cap], [*rule.reject[:-1], cap, cap]], dtype=int)
    for side, r, at in moves:
        lists[side, r] = at
    accept, reject = np.maximum.accumulate(lists, axis=1)
    reject[reject < np.arange(len(reject))] = 0  # failure r cannot come before unit r
    return Boundaries.tidied(accept[:-1].tolist(), reject.tolist(), whole=True)
