"""A lot, and the hypergeometric distribution, accurate for lots of any size."""

import math
from fractions import Fraction

import numpy as np
from scipy import special

from rdtlib._core import _checks
from rdtlib._core._arrays import Bools, Floats, Ints
from rdtlib._numerics import _search
from rdtlib._numerics._betabinomial import log_nones


class Lot:
    """A checked requirement."""

    def __init__(self, lot_size: int, reliability: float, confidence: float) -> None:
        self.size = _checks.count("lot_size", lot_size, least=1)
        self.reliability = _checks.probability("reliability", reliability)
        self.confidence = _checks.probability("confidence", confidence)
        self.risk = _checks.complement(self.confidence)
        # The slack is for a reliability such as 2 / 3, which no decimal holds exactly.
        allowed = self.size * (1 - Fraction(repr(self.reliability)) + Fraction(1, 10**15))
        self.allowed = min(math.floor(allowed), self.size - 1)


def results(lot_size: int, tested: int, failures: int) -> tuple[int, int]:
    """Check the results so far."""
    tested, failures = _checks.count("tested", tested), _checks.count("failures", failures)
    _checks.ordered("tested", tested, "lot_size", lot_size, equal=True)
    _checks.ordered("failures", failures, "tested", tested, equal=True)
    return tested, failures


def log_clean(size: Ints | int, defectives: Ints | int, sample: Ints | int) -> Floats:
    """log P(no defective is in the sample)."""
    spare = np.asarray(size - defectives - sample)
    logs = log_nones(np.maximum(sample, 0), np.maximum(defectives, 0), np.maximum(spare, 0) + 1)
    return np.where(spare >= 0, logs, -np.inf)


def chance(size: Ints | int, defectives: Ints | int, sample: Ints | int, found: Ints) -> Floats:
    """P(so many defectives are found in the sample)."""
    y = np.clip(found, 0, np.minimum(sample, np.maximum(defectives, 0)))
    ways = -np.log(sample + 1) - special.betaln(y + 1, sample - y + 1)
    logs = log_clean(size, size - defectives, y) + log_clean(size - y, defectives - y, sample - y)
    return np.where((y == found) & (defectives >= 0), np.exp(ways + logs), 0.0)


def most_defectives(size: int, tested: int, failures: int, risk: float) -> int:
    """The most defectives with which so few failures have a chance above the `risk`."""
    reach = min(int(20 * math.sqrt(failures)) + 40, 1_000_000)
    found = np.arange(max(failures - 2 * reach, 0), failures + 1)

    def unlikely(defectives: Ints, _: Ints) -> Bools:
        return _search.meets(chance(size, defectives[:, None], tested, found).sum(axis=1), risk)

    # With fewer than `low`, so few failures are all but certain, and the sum would miss them.
    low, high = max((failures - reach) * size // tested, failures), size - tested + failures
    guess = min(max(failures * size // tested, low), high)
    return int(_search.first_true(unlikely, *map(np.atleast_1d, (guess, low, high)))[0]) - 1
