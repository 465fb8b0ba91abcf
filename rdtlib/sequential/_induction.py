"""The shortest pass/fail plan, by backward induction on a Lagrangian.

Put a price on each risk. The plan with the least mean length plus priced risks is then found from
the last unit backwards: at each count of units and failures, accept, reject or go on, whichever
costs least. That least cost, less the prices of the two limits, bounds every plan's mean length.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from rdtlib._core._arrays import Floats
from rdtlib._core._progress import progress_bar
from rdtlib._numerics import _betabinomial, _search
from rdtlib._numerics._search import meets
from rdtlib.sequential._boundaries import Boundaries

_ROUNDS = 36  # at most
_DEAREST = 28.0  # the log of a price


@dataclass(frozen=True)
class Problem:
    """The chances that a `good` and a `bad` unit fails, and the `limits` on the two risks."""

    good: float
    bad: float
    limits: tuple[float, float]

    @property
    def success(self) -> float:
        """What a unit that works adds to the log likelihood ratio of good to bad."""
        return math.log1p((self.bad - self.good) / (1 - self.bad))

    @property
    def failure(self) -> float:
        """What it takes away, for a unit to fail instead."""
        return self.success + math.log(self.bad / self.good)

    def induct(self, cap: int, prices: Floats, record: list[Floats] | None = None) -> Floats:
        """For each column of prices, the best plan's two risks and its mean length.

        Only a band of failures is followed: outside it, one more unit costs more than a verdict.
        `record` gets each step's first count, and the decisions: 1 to accept, and -1 to reject.
        """
        below, above = np.log(
            np.maximum(2 * prices, np.maximum(prices / prices[::-1], 1)).max(axis=1)
        )
        width = int((above + below) / self.failure) + 3
        units = np.arange(cap + 1)[:, None]
        fewest = np.floor((units * self.success - above) / self.failure)
        ratios = (units * self.success - (fewest + np.arange(width)) * self.failure)[..., None]
        if_good, if_bad = special.expit(ratios), special.expit(-ratios)
        fails = np.stack(
            [
                0 * ratios + self.good,
                0 * ratios + self.bad,
                if_good * self.good + if_bad * self.bad,
            ],
            1,
        )
        shifts = np.diff(fewest[:, 0], append=fewest[-1]).astype(int).tolist()
        # By count: the chance of rejection if good, of acceptance if bad, and the units to come.
        ahead = np.zeros((3, width + 2, prices.shape[1]))
        ahead[1, 0] = ahead[0, -1] = 1
        for n in range(cap, -1, -1):
            same = ahead[:, 1 - shifts[n] : width + 1 - shifts[n]]
            now = same + fails[n] * (ahead[:, 2 - shifts[n] : width + 2 - shifts[n]] - same)
            now[2] += 1 if n < cap else math.inf
            rejecting, accepting = 2 * prices[0] * if_good[n], 2 * prices[1] * if_bad[n]
            accept = accepting <= rejecting
            stop = now[2] + rejecting * now[0] + accepting * now[1] >= np.minimum(
                rejecting, accepting
            )
            ahead[0, 1:-1] = np.where(stop, ~accept, now[0])
            ahead[1, 1:-1] = np.where(stop, accept, now[1])
            ahead[2, 1:-1] = np.where(stop, 0, now[2])
            if record is not None:
                record.append(np.r_[fewest[n], (stop * (2 * accept - 1))[:, 0]])
        return ahead[:, 1 - int(fewest[0, 0])]

    def boundaries(self, cap: int, prices: Floats) -> Boundaries:
        """The best plan for one pair of prices."""
        steps: list[Floats] = []
        self.induct(cap, prices[:, None], steps)
        accept: list[float] = []
        reject = [0] * (cap + 2)
        for n, step in enumerate(reversed(steps)):
            accepted, kept = (int(step[0] + (step[1:] >= side).sum()) for side in (1, 0))
            accept += [n] * (accepted - len(accept))
            if 0 < kept <= n:
                reject[kept] = n
        return Boundaries.tidied(accept, np.maximum.accumulate(reject).tolist(), whole=True)

    def shortest(self, cap: int, progress: bool) -> tuple[Boundaries | None, float]:
        """The best plan within the limits that any prices tried give, and the lower bound."""
        limits = np.array(self.limits)[:, None]
        logs, plans = np.empty((2, 0)), np.empty((3, 0))
        side = 5 if cap * (1 + 9 / self.failure) > 40_000 else 7
        grid = np.array(np.meshgrid(*[np.linspace(-1, 1, side)] * 2)).reshape(2, -1)
        # Turned, so that the grids of several rounds do not fall on the same lines.
        turn = np.array([[0.8, 0.6], [-0.6, 0.8]])
        grids = (np.linalg.matrix_power(turn, i) @ grid for i in itertools.count(1))

        def attempt(centre: Floats, radii: list[float]) -> None:
            nonlocal logs, plans
            more = (centre[:, None] + np.hstack([radius * next(grids) for radius in radii])).clip(
                -5, _DEAREST
            )
            logs, plans = np.c_[logs, more], np.c_[plans, self.induct(cap, np.exp(more))]
            bar.update()

        def bounds() -> Floats:
            return np.asarray(plans[2] + (np.exp(logs) * (plans[:2] - limits)).sum(axis=0))

        def lengths() -> Floats:
            within = meets(plans[0], self.limits[0]) & meets(plans[1], self.limits[1])
            return np.where(within, plans[2], np.inf)

        with progress_bar(progress, "rounds", _ROUNDS) as bar:
            attempt(np.log(cap / 5 / limits[:, 0]), [1.5])
            for _ in range(_ROUNDS - 17):
                best = logs[:, bounds().argmax()]
                centre, hope = self._next_prices(plans, best)
                if hope < bounds().max() * (1 + 1e-5):
                    break
                attempt(centre, [max(float(np.abs(centre - best).max()) / 2, 1e-3)])
            # The best bound is that of a mixture of plans. The best single one lies somewhere near:
            # by the shortest so far, or by one that is only just over a limit.
            prices = np.exp(logs[:, bounds().argmax()])[:, None]
            if cap < 500:  # where it may also lie far off
                attempt(np.log(prices[:, 0]), np.linspace(0.3, 4, 40).tolist())
            for harshness, radius in zip(
                itertools.cycle([3, 10, 1000]), 0.2 / 1.3 ** np.arange(15)
            ):
                if lengths().min() < bounds().max() * 1.002:
                    break
                excess = (prices * np.maximum(plans[:2] - limits, 0)).sum(axis=0)
                radii = [10 * radius, 3 * radius, radius] if cap < 500 else [radius]
                attempt(logs[:, (plans[2] + harshness * excess).argmin()], radii)
        found = lengths().argmin()
        rule = self.boundaries(cap, np.exp(logs[:, found])) if lengths()[found] < np.inf else None
        return rule, float(bounds().max())

    def _next_prices(self, plans: Floats, near: Floats) -> tuple[Floats, float]:
        """Those whose bound the plans so far leave highest (Kelley's cutting planes), and that."""
        distinct = np.unique(plans, axis=1)
        slack = (np.array(self.limits)[:, None] - distinct[:2]) * np.exp(near)[:, None]
        box = [(1 / 4, min(4, math.exp(_DEAREST - log))) for log in near]
        rows = np.c_[slack.T, np.ones(slack.shape[1])]
        found = optimize.linprog([0, 0, -1], rows, distinct[2], bounds=[*box, (None, None)])
        return (near, 0.0) if found.x is None else (near + np.log(found.x[:2]), float(found.x[2]))

    def fixed(self, most: int) -> tuple[int, Boundaries]:
        """Of plans that mainly decide at their last unit: a size that all need, and the smallest.

        No plan beats Neyman and Pearson's test, which draws lots at one count of failures.
        Rejecting that count if it comes early does nearly the same. `most` units surely do.
        """
        (alpha, beta), units = self.limits, np.arange(1, most + 1)
        edge = _search.first_true(
            lambda c, rows: ~meets(_betabinomial.passing(units[rows], c, self.bad), beta),
            guess=(units * self.bad).astype(np.int64),
            low=0 * units,
            high=units,
        )
        units, edge = units[edge > 0], edge[edge > 0]
        passing = [_betabinomial.passing(units, c, self.bad) for c in (edge - 1, edge)]
        failing = [_betabinomial.failing(units, c, self.good) for c in (edge - 1, edge)]
        # The shares of that count which the consumer needs rejected, and which the producer allows.
        needed = (passing[1] - beta) / (passing[1] - passing[0])
        allowed = (alpha * (1 + 1e-12) - failing[1]) / np.maximum(failing[0] - failing[1], 1e-300)
        possible = np.flatnonzero(needed <= allowed * (1 + 1e-9))
        for i in possible:
            n, c = int(units[i]), int(edge[i])
            by = np.arange(c, n + 1)
            shares = np.exp(special.betaln(n - c + 1, c) - special.betaln(by - c + 1, c))
            first = min(int(np.searchsorted(shares, needed[i])), n - c)
            if shares[first] <= allowed[i] or n == most:
                break
        accept = [min(n - c + r + 1, n) for r in range(c + 1)]
        return int(units[possible[0]]), Boundaries.tidied(
            accept, [0] * c + [int(by[first]), n], True
        )
