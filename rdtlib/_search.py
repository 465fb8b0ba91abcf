"""The smallest number of units that meets a requirement."""

from collections.abc import Callable

import numpy as np

from rdtlib._arrays import Bools, Floats, Ints
from rdtlib._checks import MOST_UNITS
from rdtlib._errors import NoPlanError

# For increasing sizes: which of them meet the requirement, and which of the gaps between
# neighbours are proved to hold no size that does.
Probe = Callable[[Ints], tuple[Bools, Bools]]

_BATCH = 8
_OFFSETS = np.array([0, 4, 8, *(m << k for k in range(2, 40) for m in (3, 4))])


def meets(risk: Floats, limit: float) -> Bools:
    """Whether risk <= limit, where a tie that rounding has broken still counts."""
    return risk <= limit * (1 + 1e-12)


def smallest(probe: Probe, start: int) -> int | None:
    """The first size from `start` that meets the requirement, or None past the limit on units.

    No size is skipped without a proof, so the requirement need not stay met as the size grows.
    """
    for first in range(0, len(_OFFSETS) - 1, _BATCH - 1):
        sizes = np.minimum(start + _OFFSETS[first : first + _BATCH], MOST_UNITS)
        if (found := _first(probe, sizes)) is not None:
            return found
    return None


def _first(probe: Probe, sizes: Ints) -> int | None:
    met, empty = (flags.tolist() for flags in probe(sizes))
    points: list[int] = sizes.tolist()
    for i, size in enumerate(points):
        if i and size - points[i - 1] > 1 and not empty[i - 1]:
            step = -((points[i - 1] - size) // 16)
            inside = np.array([*range(points[i - 1] + 1, size - 1, step), size - 1])
            if (found := _first(probe, inside)) is not None:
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
        return met, ~met[1:]

    found = smallest(probe or falling, max(1, failures))
    if found is None:
        raise NoPlanError(
            f"No test of up to {MOST_UNITS:,} units brings the consumer's risk down to "
            f"{limit:g}: with that many it is {risk(np.array([MOST_UNITS]))[0]:.3g}. "
            "Lower the reliability, allow fewer failures or accept a higher risk."
        )
    return found
