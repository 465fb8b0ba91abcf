"""The smallest whole number that meets a requirement."""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from rdtlib._core._arrays import Bools, Floats, Ints
from rdtlib._core._checks import MOST_UNITS
from rdtlib._core._errors import NoPlanError

# For increasing sizes: which of them meet the requirement, and which of the gaps between
# neighbours are proved to hold no size that does.
Probe = Callable[[Ints], tuple[Bools, Bools]]

E = TypeVar("E", Ints, Floats)

_BATCH = 8  # sizes in one probe; NumPy evaluates a few for about the price of one
_SPLIT = 16  # the parts into which a gap is cut when it may hold the answer
# How far beyond the start `smallest` looks: 0, 4, 8, 12, 16, 24, 32, 48 and so on, past MOST_UNITS.
_OFFSETS = np.array([0, 4, 8, *(m << k for k in range(2, 40) for m in (3, 4))])


def meets(risk: Floats | float, limit: float) -> Bools:
    """Whether risk <= limit, where a tie that rounding has broken still counts."""
    return risk <= limit * (1 + 1e-12)  # type: ignore[return-value]


def smallest(probe: Probe, start: int, most: int = MOST_UNITS) -> int | None:
    """The first size from `start` that meets the requirement, or None past `most`.

    No size is skipped without a proof, so the requirement need not stay met as the size grows.
    """
    # Each batch starts with the last size of the one before, so that no gap goes unexamined.
    for first in range(0, len(_OFFSETS) - 1, _BATCH - 1):
        sizes = np.minimum(start + _OFFSETS[first : first + _BATCH], most)
        found = _first_within(probe, sizes)
        if found is not None or sizes[-1] == most:
            return found
    return None


def _first_within(probe: Probe, sizes: Ints) -> int | None:
    """The first size that meets the requirement, among the `sizes` or in the gaps between them."""
    met, empty = (flags.tolist() for flags in probe(sizes))
    points: list[int] = sizes.tolist()
    for i, size in enumerate(points):
        # The gap below a size is searched before the size itself, unless it is proved empty.
        if i and size - points[i - 1] > 1 and not empty[i - 1]:
            step = math.ceil((size - points[i - 1]) / _SPLIT)
            inside = np.array([*range(points[i - 1] + 1, size - 1, step), size - 1])
            found = _first_within(probe, inside)
            if found is not None:
                return found
        if met[i]:
            return size
    return None


def smallest_units(
    risk: Callable[[Ints], Floats], limit: float, failures: int, probe: Probe | None = None
) -> int:
    """The fewest units, at least 1 and at least `failures`, whose risk is within `limit`.

    Without a `probe`, the risk must fall as units are added.
    """

    def falling(sizes: Ints) -> tuple[Bools, Bools]:
        met = meets(risk(sizes), limit)
        return met, ~met[1:]  # if a size falls short, so do all the smaller ones

    found = smallest(probe or falling, max(1, failures))
    if found is None:
        raise NoPlanError(
            f"No test of up to {MOST_UNITS:,} units brings the consumer's risk down to "
            f"{limit:g}: with that many it is {risk(np.array([MOST_UNITS]))[0]:.3g}. "
            "Lower the reliability, allow fewer failures or accept a higher risk."
        )
    return found


def first_true(holds: Callable[[Ints, Ints], Bools], guess: Ints, low: Ints, high: Ints) -> Ints:
    """For each row, the first value from `low` to `high` at which `holds(values, rows)`.

    It must stay true from there on; where it never is, the result is high + 1. The search
    gallops away from the `guess`, so a right one costs two calls.
    """
    # Throughout, the condition fails at `false` and holds at `true`. They start just outside the
    # range, and a row is finished when they are neighbours.
    false, true = low - 1, high + 1
    point = np.maximum(np.minimum(guess, high), low)
    step = 1
    rows = np.flatnonzero(true - false > 1)
    while len(rows):
        yes = holds(point[rows], rows)
        true[rows[yes]] = point[rows[yes]]
        false[rows[~yes]] = point[rows[~yes]]
        # Step towards the answer, but never past the middle. So once the steps have grown, or the
        # answer is bracketed closely, this is a bisection.
        middle = (false[rows] + true[rows]) // 2
        point[rows] = np.where(
            yes, np.maximum(true[rows] - step, middle), np.minimum(false[rows] + step, middle)
        )
        rows = rows[true[rows] - false[rows] > 1]
        step = min(4 * step, MOST_UNITS)
    return true


def first_of(holds: Callable[[Ints], Bools], guess: int, low: int, high: int) -> int:
    """The first value from `low` to `high` at which a condition `holds`, or else high + 1.

    The condition must stay true from there on. Only the speed depends on the `guess`.
    """
    bounds = (np.array([one]) for one in (guess, low, high))
    return int(first_true(lambda values, _: holds(values), *bounds)[0])


def apportion(total: int, shares: Sequence[float], least: int) -> tuple[int, ...]:
    """Share out whole units, by Sainte-Laguë's rule: a larger total takes none from any part."""
    weights = np.divide(shares, max(shares))
    # The rule never gives less than this, so it need not start from nothing.
    spare = max(total - (least + 1) * len(weights), 0)
    counts = np.maximum((spare * weights / weights.sum()).astype(int), least)
    for _ in range(total - counts.sum()):
        counts[(weights / (counts + 0.5)).argmax()] += 1
    return tuple(counts.tolist())


def fewest_failures(
    effort: Callable[[Ints], E], producer: Callable[[E, Ints], Floats], limit: float, most: int
) -> int | None:
    """The fewest allowed failures at which a test can meet both risks, or None past `most`.

    `effort` gives the least units or time that meet the consumer's risk, which grows with the
    failures allowed. The `producer`'s risk must grow with effort and fall with failures.
    """

    def probe(failures: Ints) -> tuple[Bools, Bools]:
        least = effort(failures)
        # No count in a gap does better than the effort of its start and the failures of its end.
        best = producer(least[:-1], np.maximum(failures[1:] - 1, 0))
        return meets(producer(least, failures), limit), ~meets(best, limit)

    return smallest(probe, 0, most)
