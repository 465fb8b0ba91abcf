"""The shortest MTBF plan, by backward induction in continuous time.

Time is in units of the rejectable MTBF. As for pass/fail plans, each risk has a price. The least
cost with r failures follows from that with r + 1, as an integral up to the best time to accept.
Here the risks move smoothly with the prices, so both can be brought to their limits.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import optimize, special

from rdtlib._core._arrays import Floats
from rdtlib._numerics._roots import rising_root
from rdtlib.sequential._boundaries import Boundaries


@dataclass(frozen=True)
class Problem:
    """The failure rate of a `good` product, where a bad one's is 1, and the risks' `limits`."""

    good: float
    limits: tuple[float, float]

    def induct(self, cap: float, prices: Floats) -> Boundaries:
        """The best plan for these prices of rejecting a good product, and accepting a bad one."""
        times = np.linspace(0, cap, 500 + int(12 * cap))
        # With more failures than this, even a test that runs to the cap is cheaper to reject.
        most = ((1 - self.good) * cap + math.log(prices[0] / prices[1])) / -math.log(self.good)
        rows = max(int(most), 0) + 1
        accept = np.zeros(rows)
        reject = np.full(rows + 1, cap)
        # The likelihoods of no failure. Each failure multiplies the good product's by its rate.
        if_good, if_bad = np.exp(-self.good * times), np.exp(-times)
        ahead = prices[0] * self.good**rows * if_good  # the least cost after one more failure
        for r in range(rows - 1, -1, -1):
            rejecting = prices[0] * self.good**r * if_good
            accepting = prices[1] * if_bad
            running = (self.good**r * if_good + if_bad) / 2 + ahead  # for each unit of time
            # Waiting pays until it costs more than it saves on the risk of accepting.
            accept[r] = _crossing(times, np.log(running / accepting))
            end = int(np.searchsorted(times, accept[r]))
            # The cost of running until then, by Simpson's rule with an exponential's midpoints.
            first, last = running[:end], running[1 : end + 1]
            panels = (first + last + 4 * np.sqrt(first) * np.sqrt(last)) * times[1] / 6
            cost = accepting.copy()
            cost[:end] = panels[::-1].cumsum()[::-1] + accepting[end]
            # A failure rejects if it comes while that is still the cheaper course.
            reject[r] = _crossing(times, np.log(rejecting / cost)) if r else 0
            ahead = np.minimum(cost, rejecting)
        accept = np.maximum.accumulate(np.maximum(accept, 1e-9))
        return Boundaries.tidied(accept.tolist(), reject.tolist(), whole=False)

    def shortest(self, cap: float, margin: float) -> Boundaries | None:
        """The shortest plan seen while bringing both risks to a relative `margin` within limits.

        The two log prices are a common level, and a tilt from the producer's to the consumer's. An
        inner search tilts them until the consumer's risk is at its goal, and an outer one raises
        both until the producer's is too. Neither need converge, because every plan that is tried
        is judged by its exact risks. The result is None if none of them kept the limits.
        """
        goals = np.log(self.limits) + math.log1p(-margin)
        kept: list[tuple[float, Boundaries]] = []
        tilt = 0.0

        @cache
        def spare(level: float, tilt: float) -> Floats:
            """How far each risk is below its goal, in logs."""
            rule = self.induct(cap, np.exp(level + np.array([-tilt, tilt])) / self.limits)
            accepted, rejected, length = rule.performance(np.array([self.good, 1]))
            found: Floats = goals - np.log(np.maximum([rejected[0], accepted[1]], 1e-300))
            if found.min() > -margin / 3:  # the rest of the margin is for rounding the times
                kept.append((length.mean(), rule))
            return found

        @cache
        def balanced(level: float) -> float:
            """The producer's spare risk, once the consumer has none."""
            nonlocal tilt  # each search starts where the last one ended
            tilt = rising_root(lambda x: spare(level, x)[1], tilt, 0.1, reach=30, xtol=margin / 300)
            return float(spare(level, tilt)[0])

        rising_root(balanced, math.log(cap / 6), 0.5, reach=15, xtol=margin / 10)
        return min(kept, key=lambda pair: pair[0])[1] if kept else None

    def least(self, most: float) -> Boundaries:
        """The plan with the least cap, which is at `most` that of the fixed plan.

        Neyman and Pearson's test draws lots at one count of failures. Rejecting that count if it
        comes early does exactly the same.
        """
        alpha, beta = self.limits

        def lottery(cap: float) -> tuple[int, float, float]:
            """That count, the share of it which is rejected, and the producer's risk."""
            counts = np.arange(int(2 * cap) + 30)
            edge = max(int((special.gammaincc(counts + 1, cap) <= beta).sum()), 1)
            bad, good = special.gammainc([edge + 1, edge], [[cap], [self.good * cap]])
            share = min((1 - beta - bad[0]) / (bad[1] - bad[0]), 1)
            return edge, share, good[0] + share * (good[1] - good[0])

        cap = -math.log(beta)
        if lottery(cap)[2] > alpha:
            cap = optimize.brentq(lambda t: lottery(t)[2] - alpha, cap, 1.01 * most, xtol=1e-12)
        edge, share, _ = lottery(cap)
        # Given so many failures by the cap, all have come by a time t with a chance of
        # (t / cap) ** edge, whatever the rate is. So that time serves as the lottery.
        reject = [0.0] * edge + [cap * share ** (1 / edge), cap]
        return Boundaries.tidied([cap] * (edge + 1), reject, whole=False)


def _crossing(times: Floats, rising: Floats) -> float:
    """The time at which `rising` first passes 0, by interpolation; else the first or the last."""
    i = int((rising > 0).argmax())
    if not i:
        return float(times[0 if rising[0] > 0 else -1])
    return float(times[i] - times[1] * rising[i] / (rising[i] - rising[i - 1]))
