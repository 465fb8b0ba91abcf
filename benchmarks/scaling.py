"""Each method at ten times its usual size, beside itself."""

import itertools
import tempfile
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from timing import Row, seconds, shown

from rdtlib import (
    Beta,
    Dirichlet,
    Gamma,
    HierarchicalBeta,
    assurance,
    binomial,
    exponential,
    finite_lot,
    growth,
    history,
    life,
    multistate,
    staged,
    variables,
    weibull,
)
from tests.support.reference_weibull import NEED, prior

FLAT, CALLS = Beta(successes=1, failures=1), itertools.count()
GOAL = {"reliability": 0.95, "confidence": 0.9}
LIMITS = {"producer_risk": 0.1, "consumer_risk": 0.1}
LIFE = {"design_prior": prior(-34.5), "analysis_prior": prior(), "requirement": NEED, "workers": 1}


def with_history(rows: int) -> object:
    rng = np.random.default_rng(next(CALLS))  # so that nothing is cached
    units = rng.integers(100, 1000, rows)
    family = {"mean": Beta(successes=78, failures=2), "weight": Gamma(shape=200, rate=1)}
    past = HierarchicalBeta(
        **family, units=units, failures=rng.binomial(units, rng.beta(2, 198, rows))
    )
    return assurance.plan(reliability=0.96, assurance=0.8, design_prior=past)


def lives(count: int) -> dict:
    stresses = np.resize([27, 29], count)
    times = np.exp(34 - stresses) * np.random.default_rng(0).weibull(1.5, count)
    return {"times": times, "stresses": stresses, "prior": prior(-34)}


def read(rows: int) -> object:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "a.csv").write_text("time,stress,status\n" + "1250.5,27,F\n" * rows)
        return history.lives(Path(folder, "a.csv"))


def periods(count: int, most: int) -> object:
    return multistate.period_plan(
        reliabilities=np.linspace(0.95, 0.7, count),
        consumer_risk=0.1,
        max_failures=np.linspace(most / count, most, count).astype(int),
        prior=Dirichlet(failures=[1] * count, survivors=9),
    )


# The work and what grows, its usual size, the growth that the job needs, and the call.
def fitted(count: int, inspected: bool) -> object:
    times = np.random.default_rng(0).weibull(1.5, count)
    if not inspected:
        return life.fit(times=np.minimum(times, 1), failed=times < 1).bounds(confidence=0.9)
    data = {"times": np.ceil(5 * times), "last_seen": np.ceil(5 * times) - 1}
    return life.fit_arrhenius(celsius=np.resize([50, 90], count), **data).bounds(confidence=0.9)


def fleet(count: int) -> object:
    times = np.sort(np.random.default_rng(0).random((count, 10)) ** 2)
    found = growth.fit_systems(times=times, end_times=[1] * count)
    return found.bounds(confidence=0.9), found.goodness_of_fit()


CASES: list[tuple[str, int, str, Callable[[int], object]]] = [
    (
        "Classical plan: units",
        300,
        "flat",
        lambda n: binomial.classical_plan(reliability=1 - 3 / n, confidence=0.95),
    ),
    (
        "Two-risk plan: units",
        1000,
        "flat",
        lambda n: binomial.two_risk_plan(acceptable=1 - 10 / n, rejectable=1 - 20 / n, **LIMITS),
    ),
    (
        "Bayesian plan: failures",
        10,
        "linear",
        lambda c: binomial.bayesian_plan(
            reliability=0.9, consumer_risk=0.1, max_failures=c, prior=FLAT
        ),
    ),
    ("Two periods: failures", 6, "quadratic", partial(periods, 2)),
    ("Four periods: failures", 8, "quadratic", partial(periods, 4)),
    ("Six failures: periods", 3, "linear in all but two", lambda count: periods(count, 6)),
    ("Assurance: history rows", 100, "linear", with_history),
    (
        "Weibull assurance: simulations",
        5000,
        "linear; memory flat",
        lambda n: weibull.assurance(allocation={27: 16, 29: 16}, simulations=n, **LIFE),
    ),
    (
        "Weibull assurance: units",
        32,
        "linear",
        lambda n: weibull.assurance(allocation={27: n // 2, 29: n // 2}, **LIFE),
    ),
    (
        "Weibull verdict: units",
        50,
        "linear",
        lambda n: weibull.analyse(**lives(n), requirement=NEED),
    ),
    (
        "Weibull posterior: history rows",
        100,
        "linear",
        lambda n: weibull.posterior(**lives(n), groups=np.arange(n) // 2 % 8, seed=0),
    ),
    (
        "Four stages: trials in each",
        10,
        "quadratic",
        lambda n: staged.risks(units=[n] * 4, acceptable=0.9, rejectable=0.6, threshold=1),
    ),
    (
        "Growth fit: failures",
        100,
        "linear",
        lambda n: growth.fit_power_law(times=[None, *range(1, n)]),
    ),
    (
        "Averaged timed plan: failures",
        5,
        "flat",
        lambda c: exponential.equal_risk_plan(
            acceptable_rate=1, rejectable_rate=2, max_failures=c, prior=Gamma(shape=2, rate=1)
        ),
    ),
    (
        "Lot plan with a prior: lot",
        1000,
        "linear, up to a point",
        lambda n: finite_lot.plan(lot_size=n, prior=FLAT, **GOAL),
    ),
    (
        "Stopping rule: lot",
        1000,
        "flat",
        lambda n: finite_lot.stopping_rule(lot_size=n, max_failures=5, **GOAL),
    ),
    (
        "Whole lot procedure: lot",
        100,
        "quadratic",
        lambda n: finite_lot.operating_characteristic(
            lot_size=n, defectives=[n // 20 + 1], sequential=True, **GOAL
        ),
    ),
    (
        "Lot plan with two risks: lot",
        1000,
        "flat",
        lambda n: finite_lot.two_risk_plan(lot_size=n, acceptable=0.99, rejectable=0.95, **LIMITS),
    ),
    (
        "What a lot's sample showed: lot",
        1000,
        "flat",
        lambda n: finite_lot.demonstrated(lot_size=n, units=200, failures=3, confidence=0.9),
    ),
    (
        "Quality levels: units",
        100,
        "flat",
        lambda n: binomial.quality_levels(units=n, max_failures=n // 50, **LIMITS),
    ),
    (
        "Bayesian MTBF plan: failures",
        5,
        "flat",
        lambda n: exponential.bayesian_plan(
            mtbf=9, confidence=0.9, max_failures=n, prior=Gamma(shape=1, rate=1)
        ),
    ),
    (
        "Two-sided tolerance factor: units",
        30,
        "flat",
        lambda n: variables.tolerance_factor(units=n, two_sided=True, **GOAL),
    ),
    (
        "Measured plan with two risks: units",
        50,
        "flat",
        lambda n: variables.two_risk_plan(acceptable=0.9 + 0.5 / n**0.5, rejectable=0.9, **LIMITS),
    ),
    (
        "What measured values showed: values",
        1000,
        "linear",
        lambda n: variables.demonstrated(values=np.arange(n), confidence=0.9, lower_limit=-n / 9),
    ),
    ("Life fit with its bounds: lives", 1000, "linear", partial(fitted, inspected=False)),
    (
        "The same, Arrhenius with inspections: lives",
        1000,
        "linear",
        partial(fitted, inspected=True),
    ),
    ("Growth fit with its bounds and test: systems", 30, "linear", fleet),
    (
        "Cheapest plan: units",
        200,
        "linear",
        lambda n: binomial.cheapest_plan(
            reliability=0.85,
            consumer_risk=0.1,
            prior=Beta(successes=18, failures=2),
            unit_cost=(200 / n) ** 2,
            redesign_cost=5e4,
            warranty_cost=500,
            sales=1000,
        ),
    ),
    ("Reading a file: rows", 1000, "linear", read),
]


def peak(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most


def rows() -> Iterator[Row]:
    for name, size, need, call in CASES:
        calls = partial(call, size), partial(call, 10 * size)
        small, large = (seconds(one, 0.3) for one in calls)
        less, more = map(peak, calls)
        measured = f"time ×{large / small:.2g} (to {shown(large)}), memory ×{more / less:.2g}"
        yield f"{name}, {size:,} to {10 * size:,}", need, measured
