"""How often the approximate bounds hold, in simulated tests."""

from collections.abc import Iterator
from functools import partial

from timing import Row

from tests.support.reference_fits import growth_coverage, life_coverage

RUNS = 2000
CASES = {
    "B10 life, Weibull": life_coverage,
    "B10 life, lognormal": partial(life_coverage, distribution="lognormal"),
    "B10 life, Weibull with four inspections": partial(life_coverage, inspections=4),
    "B10 life at half the lowest of three stresses": partial(life_coverage, stressed=True),
    "B10 life, known Weibull shape (chi-square)": partial(life_coverage, shape=1.5),
    "Final rate, counts in five intervals": partial(growth_coverage, grouped=True),
    "Final rate, three systems": partial(growth_coverage, grouped=False),
}


def rows() -> Iterator[Row]:
    for name, coverage in CASES.items():
        yield name, "90%", ", ".join(f"{coverage(count, RUNS):.1%}" for count in (5, 20, 100))
