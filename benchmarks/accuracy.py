"""The worst error of each method."""

from collections.abc import Iterator

from timing import Row

from tests.support import extremes


def rows() -> Iterator[Row]:
    for name, (worst, bound) in extremes.METHODS.items():
        yield name, f"{bound:g}", f"{worst():.1g}"
    worst = max(extremes.weibull_errors(range(100)))
    yield "Weibull verdicts, 100 awkward cases (absolute error)", "0.002", f"{worst:.1g}"
