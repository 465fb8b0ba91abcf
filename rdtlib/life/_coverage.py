"""How often the approximate bounds really hold, and the sentence that says so."""

import bisect

from rdtlib._core._arrays import Floats
from rdtlib._core._results import listed
from rdtlib.life._sample import Sample

# The two approximate methods.
LIKELIHOOD_RATIO = "likelihood ratio"
ADJUSTED = "adjusted conditional"

# The bounds that were simulated, as a sentence names them.
LOWER = "a 90% lower bound on the B10 life"
UPPER = "a 90% upper bound on the B10 life"
PARAMETERS = "90% intervals for the parameters"

# The kinds of test.
TO_FAILURE = "complete, or stopped at a failure"
TO_TIME = "stopped at a time, or with other suspensions"
INSPECTED = "inspected"
STRESSED = "across stresses"
STRESSED_INSPECTED = "across stresses, and inspected"
KNOWN_SHAPE = "with a known shape"

FAILURES = (2, 3, 5, 10, 20)
TARGET = 88  # per cent, for a stated 90; a bound that holds less often than this gets a caution
# The likelihood ratio falls about 5 points short with 20 failures. That shrinks as one over the
# root of their number, so from here on it is within the target.
_MANY_FAILURES = 200

# The per cent of simulated bounds that held, for each number of FAILURES. Each is the lowest over
# the designs of its kind and over both distributions. benchmarks/bounds.py checks every entry.
COVERAGE: dict[tuple[str, str], dict[str, tuple[int, ...]]] = {
    (LIKELIHOOD_RATIO, LOWER): {
        TO_FAILURE: (60, 70, 76, 78, 85),
        TO_TIME: (75, 81, 83, 87, 85),
        INSPECTED: (87, 81, 85, 88, 87),
        STRESSED: (88, 62, 73, 82, 80),
        STRESSED_INSPECTED: (98, 93, 88, 87, 87),
        KNOWN_SHAPE: (88, 90, 88, 88, 90),
    },
    (ADJUSTED, LOWER): {
        TO_TIME: (91, 91, 89, 89, 88),
        INSPECTED: (94, 94, 90, 90, 89),
        STRESSED: (92, 89, 87, 87, 89),
        STRESSED_INSPECTED: (100, 92, 88, 90, 89),
        KNOWN_SHAPE: (93, 95, 94, 92, 92),
    },
    (ADJUSTED, UPPER): {
        TO_TIME: (88, 89, 88, 89, 89),
        INSPECTED: (88, 88, 87, 87, 89),
        STRESSED: (80, 87, 87, 90, 89),
        STRESSED_INSPECTED: (81, 86, 89, 88, 90),
        KNOWN_SHAPE: (91, 90, 90, 90, 90),
    },
    (ADJUSTED, PARAMETERS): {
        TO_TIME: (89, 88, 88, 86, 88),
        INSPECTED: (92, 90, 88, 90, 88),
        STRESSED: (96, 93, 89, 88, 88),
        STRESSED_INSPECTED: (99, 94, 92, 92, 87),
        KNOWN_SHAPE: (96, 94, 93, 90, 90),
    },
}


def kind_of_test(sample: Sample, x: Floats | None, known_shape: bool) -> str:
    """The kind of simulated test that is most like this one."""
    if known_shape:
        return KNOWN_SHAPE
    if sample.inspected.any():
        return INSPECTED if x is None else STRESSED_INSPECTED
    if x is not None:
        return STRESSED
    return TO_FAILURE if sample.stopped_at_failures(x) else TO_TIME


def caution(method: str, bounds: list[str], kind: str, failures: int) -> str:
    """The sentence on how often these `bounds` hold, or nothing if they keep their confidence."""
    if method not in (LIKELIHOOD_RATIO, ADJUSTED) or failures >= _MANY_FAILURES:
        return ""
    if method == LIKELIHOOD_RATIO:
        bounds = [LOWER]  # the only one that was simulated for this method
    column = max(bisect.bisect_right(FAILURES, failures) - 1, 0)
    held = {bound: COVERAGE[method, bound][kind][column] for bound in bounds}
    # With the fewest failures the true confidence swings with the design, so it is always given.
    if column > 0 and min(held.values()) >= TARGET:
        return ""
    figures = listed(f"{per_cent}% for {bound}" for bound, per_cent in held.items())
    return (
        f"In simulated tests of this kind with about {FAILURES[column]} failures, the lowest true "
        f"confidence of this method was {figures}."
    )
