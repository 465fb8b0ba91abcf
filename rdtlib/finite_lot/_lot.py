"""A lot, and the hypergeometric distribution, accurate for lots of any size."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import special

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Ints
from rdtlib._numerics import _search
from rdtlib._numerics._betabinomial import log_nones


class Lot:
    """A lot's checked size and requirement, with the defectives that a good lot is `allowed`."""

    def __init__(self, lot_size: int, reliability: float, confidence: float) -> None:
        self.size = _checks.count("lot_size", lot_size, least=1)
        self.reliability = _checks.share_working("reliability", reliability)
        self.confidence = _checks.probability("confidence", confidence)
        self.risk = _checks.complement(self.confidence)
        self.allowed = defectives_at(self.size, self.reliability)
        self.fields: dict[str, Any] = {"lot_size": self.size, "max_defectives": self.allowed}
        self.fields |= {"reliability": self.reliability, "confidence": self.confidence}


def defectives_at(size: int, reliability: float, or_worse: bool = False) -> int:
    """The most defectives in a lot at least this reliable; or the fewest in one `or_worse`."""
    # The slack is for a reliability such as 2 / 3, which no decimal holds exactly.
    slack = Fraction(size, 10**15)
    count = size * (1 - Fraction(repr(reliability)))
    if or_worse:
        return math.ceil(count - slack)
    return min(math.floor(count + slack), size - 1)


def results(lot_size: int, tested: int, failures: int) -> tuple[int, int]:
    """Check the results so far."""
    tested = _checks.count("tested", tested)
    failures = _checks.count("failures", failures)
    _checks.ordered("tested", tested, "lot_size", lot_size, equal=True)
    _checks.ordered("failures", failures, "tested", tested, equal=True)
    return tested, failures


def sample_of(lot_size: int, units: int, failures: int, name: str) -> tuple[int, int, int]:
    """Check a sample from a lot, and the failures that were seen or are allowed in it."""
    size = _checks.count("lot_size", lot_size, least=1)
    units, failures = _checks.result(units, _checks.failures_allowed(name, failures), name)
    _checks.ordered("units", units, "lot_size", size, equal=True)
    return size, units, failures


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


def tails(
    size: int, defectives: Ints | int, sample: Ints | int, most: int
) -> tuple[Floats, Floats]:
    """P(at most so many defectives are found), and P(more are)."""
    # The tail that lies away from the mean is summed, as far as its terms matter.
    steps = np.arange(min(int(10 * math.sqrt(most)) + 40, 2_000_000))
    hidden, taken = (np.asarray(one)[..., None] for one in (defectives, sample))
    lower = most < taken / size * hidden
    away = chance(size, hidden, taken, np.where(lower, most - steps, most + 1 + steps)).sum(axis=-1)
    return np.where(lower[..., 0], away, 1 - away), np.where(lower[..., 0], 1 - away, away)


def most_defectives(size: int, tested: int, failures: int, risk: float) -> int:
    """The most defectives with which so few failures have a chance above the `risk`."""
    # More defectives only make so few failures less likely. No lot has fewer than were found, or
    # more than those and all the untested units.
    unlikely = _search.first_of(
        lambda defectives: _search.meets(tails(size, defectives, tested, failures)[0], risk),
        guess=failures * size // tested,
        low=failures,
        high=size - tested + failures,
    )
    return unlikely - 1
