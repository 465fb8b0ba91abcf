"""What the benchmarks share."""

import time
from collections.abc import Callable

Row = tuple[str, str, str]  # the work, its target, and what was measured


def seconds(work: Callable[[], object], budget: float = 1.0) -> float:
    """The median time of `work`, over at least three runs."""
    times: list[float] = []
    while len(times) < 3 or sum(times) < budget:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return sorted(times)[len(times) // 2]


def shown(duration: float) -> str:
    """A duration to two digits."""
    value, unit = (duration, "s") if duration >= 0.1 else (1000 * duration, "ms")
    return f"{float(f'{value:.2g}'):g} {unit}"
