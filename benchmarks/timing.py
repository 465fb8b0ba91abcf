"""What the benchmarks share."""

import time
from collections.abc import Callable

HEADING = "| Work | Target | Measured |\n|---|---|---|"
Row = tuple[str, str, str]  # the work, its target, and what was measured


def seconds(work: Callable[[], object], budget: float = 1.0) -> float:
    """The median time of `work`, over at least three runs."""
    runs: list[float] = []
    while len(runs) < 3 or sum(runs) < budget:
        start = time.perf_counter()
        work()
        runs.append(time.perf_counter() - start)
    return sorted(runs)[len(runs) // 2]


def side_by_side(ours: Callable[[], object], other: Callable[[], object]) -> str:
    """How many times faster `ours` is: the median of five turns each, so that drift hits both."""
    turns = [(seconds(ours, 0.2), seconds(other, 0.2)) for _ in range(5)]
    fast, slow = sorted(turns, key=lambda turn: turn[1] / turn[0])[2]
    return f"{times(slow / fast)} ({shown(fast)} against {shown(slow)})"


def times(ratio: float) -> str:
    """A ratio to two digits."""
    return f"{float(f'{ratio:.2g}'):,g} times"


def shown(duration: float) -> str:
    """A duration to two digits."""
    value, unit = (duration, "s") if duration >= 0.1 else (1000 * duration, "ms")
    return f"{float(f'{value:.2g}'):g} {unit}"
