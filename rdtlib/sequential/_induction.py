"""The shortest pass/fail plan, by backward induction on a Lagrangian.

Put a price on each risk. The plan with the least mean length plus priced risks is then found from
the last unit backwards: at each count of units and failures, accept, reject or go on, whichever
costs least. That least cost, less the prices of the two limits, bounds every plan's mean length.
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from rdtlib._core._arrays import Floats
from rdtlib._core._progress import progress_bar
from rdtlib._numerics import _betabinomial, _search
from rdtlib._numerics._search import meets
from rdtlib.sequential._boundaries import Boundaries

# The search for prices has an opening round, rounds that raise the bound, one wide sweep, and
# rounds that close in on a plan. Either series ends early once it has converged.
_BOUND_ROUNDS = 19
_PLAN_ROUNDS = 15
_MOST_ROUNDS = 1 + _BOUND_ROUNDS + 1 + _PLAN_ROUNDS

# The range of the log of a price.
_CHEAPEST = -5.0
_DEAREST = 28.0

_SMALL_CAP = 500  # below this, the plans differ widely between prices, but are quick to find
_NEAR_ENOUGH = 1.002  # a plan within this factor of the bound ends the search
# Each round's grid is turned by this much, so that no two rounds fall on the same lines.
_TURN = np.array([[0.8, 0.6], [-0.6, 0.8]])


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
        """How much lower that log ratio is if a unit fails than if it works."""
        return self.success + math.log(self.bad / self.good)

    def induct(self, cap: int, prices: Floats, record: list[Floats] | None = None) -> Floats:
        """For each column of prices, the best plan's two risks and its mean length.

        Only a band of failures is followed: outside it, one more unit costs more than a verdict.
        `record` gets each step's first count, and the decisions: 1 to accept, and -1 to reject.
        """
        # How far `below` and `above` 0 the log likelihood ratio can be while going on may pay.
        below, above = np.log(
            np.maximum(2 * prices, np.maximum(prices / prices[::-1], 1)).max(axis=1)
        )
        width = int((above + below) / self.failure) + 3
        units = np.arange(cap + 1)[:, None]
        fewest = np.floor((units * self.success - above) / self.failure)  # the band's first count
        shifts = np.diff(fewest[:, 0], append=fewest[-1]).astype(int).tolist()

        # For each number of units and each count in the band: the posterior chances of the two
        # products, and the chance that the next unit fails if good, if bad, and overall.
        ratios = (units * self.success - (fewest + np.arange(width)) * self.failure)[..., None]
        if_good, if_bad = special.expit(ratios), special.expit(-ratios)
        overall = if_good * self.good + if_bad * self.bad
        fails = np.stack(
            [np.full_like(ratios, self.good), np.full_like(ratios, self.bad), overall], 1
        )

        # By count: the chance of rejection if good, of acceptance if bad, and the units to come.
        # An extra count at each end stands for those outside the band, which decide at once.
        ahead = np.zeros((3, width + 2, prices.shape[1]))
        ahead[1, 0] = 1
        ahead[0, -1] = 1
        for n in range(cap, -1, -1):
            after_success = ahead[:, 1 - shifts[n] : width + 1 - shifts[n]]
            after_failure = ahead[:, 2 - shifts[n] : width + 2 - shifts[n]]
            now = after_success + fails[n] * (after_failure - after_success)
            now[2] += 1 if n < cap else math.inf  # at the cap the test cannot go on
            rejecting = 2 * prices[0] * if_good[n]
            accepting = 2 * prices[1] * if_bad[n]
            going_on = now[2] + rejecting * now[0] + accepting * now[1]
            accept = accepting <= rejecting
            stop = going_on >= np.minimum(rejecting, accepting)
            ahead[0, 1:-1] = np.where(stop, ~accept, now[0])
            ahead[1, 1:-1] = np.where(stop, accept, now[1])
            ahead[2, 1:-1] = np.where(stop, 0, now[2])
            if record is not None:
                decisions = np.where(stop, np.where(accept, 1, -1), 0)
                record.append(np.r_[fewest[n], decisions[:, 0]])
        return ahead[:, 1 - int(fewest[0, 0])]  # before any unit is tested

    def boundaries(self, cap: int, prices: Floats) -> Boundaries:
        """The best plan for one pair of prices."""
        steps: list[Floats] = []
        self.induct(cap, prices[:, None], steps)
        accept: list[float] = []
        reject = [0] * (cap + 2)
        for n, step in enumerate(reversed(steps)):
            # After n units, the lowest counts of failures accept and the highest reject.
            first, decisions = step[0], step[1:]
            accepted = int(first + (decisions == 1).sum())
            kept = int(first + (decisions >= 0).sum())
            while len(accept) < accepted:
                accept.append(n)
            if 0 < kept <= n:
                reject[kept] = n
        return Boundaries.tidied(accept, np.maximum.accumulate(reject).tolist(), whole=True)

    def shortest(self, cap: int, progress: bool) -> tuple[Boundaries | None, float]:
        """The best plan within the limits that any prices tried give, and the lower bound.

        The bound holds for every plan, whichever prices were tried. The plan is only the shortest
        that was seen, and is None if none kept both limits.
        """
        with progress_bar(progress, "rounds", _MOST_ROUNDS) as bar:
            search = _PriceSearch(self, cap, bar.update)
            search.raise_bound()
            search.close_in_on_plan()
        return search.shortest_plan(), float(search.bounds().max())

    def fixed(self, most: int) -> tuple[int, Boundaries]:
        """The fewest units that any plan needs, and a plan that keeps both risks with few more.

        No plan beats Neyman and Pearson's test, which draws lots at one count of failures.
        Rejecting that count if it comes early does nearly the same. `most` units surely do.
        """
        alpha, beta = self.limits
        units = np.arange(1, most + 1)
        # For each size, the count at which the lots are drawn.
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
            # Given c failures among n units, the chance that all have come by a certain unit is the
            # same for any product. It moves in steps, and one of them must fall between the shares.
            n, c = int(units[i]), int(edge[i])
            by = np.arange(c, n + 1)
            shares = np.exp(special.betaln(n - c + 1, c) - special.betaln(by - c + 1, c))
            first = min(int(np.searchsorted(shares, needed[i])), n - c)
            if shares[first] <= allowed[i] or n == most:
                break
        accept = [
            min(n - c + r + 1, n) for r in range(c + 1)
        ]  # as soon as c can no longer be reached
        reject = [0] * c + [int(by[first]), n]
        return int(units[possible[0]]), Boundaries.tidied(accept, reject, whole=True)


class _PriceSearch:
    """The prices that have been tried for one cap, and what the best plan for each achieves.

    One induction serves many pairs of prices at little more cost than one, so every round tries a
    whole grid of them.
    """

    def __init__(self, problem: Problem, cap: int, on_round: Callable[[], object]) -> None:
        self._problem = problem
        self._cap = cap
        self._on_round = on_round
        self._limits = np.array(problem.limits)[:, None]
        self._log_prices = np.empty((2, 0))
        self._risks = np.empty((2, 0))
        self._lengths = np.empty(0)
        side = 5 if cap * (1 + 9 / problem.failure) > 40_000 else 7  # fewer, if each is costly
        grid = np.array(np.meshgrid(*[np.linspace(-1, 1, side)] * 2)).reshape(2, -1)
        self._grids = (np.linalg.matrix_power(_TURN, i) @ grid for i in itertools.count(1))

    def bounds(self) -> Floats:
        """For each pair of prices, the lower bound that it puts on the mean length of any plan."""
        priced = np.exp(self._log_prices) * (self._risks - self._limits)
        return np.asarray(self._lengths + priced.sum(axis=0))

    def raise_bound(self) -> None:
        """Look for the prices with the highest bound, which is a concave function of them."""
        # At first, each risk at its limit costs as much as a fifth of the cap.
        self._try_around(np.log(self._cap / 5 / self._limits[:, 0]), [1.5])
        for _ in range(_BOUND_ROUNDS):
            best = self._log_prices[:, self.bounds().argmax()]
            centre, hope = self._most_promising(near=best)
            if hope < self.bounds().max() * (1 + 1e-5):
                break
            self._try_around(centre, [max(float(np.abs(centre - best).max()) / 2, 1e-3)])

    def close_in_on_plan(self) -> None:
        """Look for the prices whose plan is shortest and keeps both limits.

        The best bound is that of a mixture of plans. The best single one lies somewhere near: by
        the shortest so far, or by one that is only just over a limit.
        """
        prices = np.exp(self._log_prices[:, self.bounds().argmax()])[:, None]
        small = self._cap < _SMALL_CAP
        if small:  # then it may also lie far off
            self._try_around(np.log(prices[:, 0]), np.linspace(0.3, 4, 40).tolist())
        # The rounds take turns in how harshly they count a risk that is over its limit.
        radii = 0.2 / 1.3 ** np.arange(_PLAN_ROUNDS)
        for harshness, radius in zip(itertools.cycle([3, 10, 1000]), radii):
            if self._lengths_within_limits().min() < self.bounds().max() * _NEAR_ENOUGH:
                break
            excess = (prices * np.maximum(self._risks - self._limits, 0)).sum(axis=0)
            centre = self._log_prices[:, (self._lengths + harshness * excess).argmin()]
            self._try_around(centre, [10 * radius, 3 * radius, radius] if small else [radius])

    def shortest_plan(self) -> Boundaries | None:
        """The shortest plan seen that keeps both limits, or None if none does."""
        lengths = self._lengths_within_limits()
        if lengths.min() == np.inf:
            return None
        return self._problem.boundaries(self._cap, np.exp(self._log_prices[:, lengths.argmin()]))

    def _lengths_within_limits(self) -> Floats:
        """Each plan's mean length, or infinity if it breaks a limit."""
        alpha, beta = self._problem.limits
        within = meets(self._risks[0], alpha) & meets(self._risks[1], beta)
        return np.where(within, self._lengths, np.inf)

    def _try_around(self, centre: Floats, radii: list[float]) -> None:
        """One round: find the plans for a grid of log prices of each radius about the `centre`."""
        offsets = np.hstack([radius * next(self._grids) for radius in radii])
        log_prices = (centre[:, None] + offsets).clip(_CHEAPEST, _DEAREST)
        plans = self._problem.induct(self._cap, np.exp(log_prices))
        self._log_prices = np.c_[self._log_prices, log_prices]
        self._risks = np.c_[self._risks, plans[:2]]
        self._lengths = np.r_[self._lengths, plans[2]]
        self._on_round()

    def _most_promising(self, near: Floats) -> tuple[Floats, float]:
        """The log prices at which the bound could be highest, and how high it could be there.

        At any prices, the bound is at most what each plan seen so far would cost. The highest point
        under all those planes is a linear program (Kelley's method), which is kept to within a
        factor of 4 of the prices that are `near`.
        """
        distinct = np.unique(np.vstack([self._risks, self._lengths]), axis=1)
        slack = (self._limits - distinct[:2]) * np.exp(near)[:, None]
        box = [(1 / 4, min(4, math.exp(_DEAREST - log))) for log in near]
        rows = np.c_[slack.T, np.ones(slack.shape[1])]
        found = optimize.linprog([0, 0, -1], rows, distinct[2], bounds=[*box, (None, None)])
        if found.x is None:
            return near, 0.0
        return near + np.log(found.x[:2]), float(found.x[2])
