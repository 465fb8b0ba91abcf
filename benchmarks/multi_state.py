"""The exact multi-state plans, alone and beside the simulation of Chen, Lu and Li."""

import itertools
import tomllib
from collections.abc import Iterator
from functools import partial
from importlib import resources

import numpy as np
from scipy import special
from timing import Row, seconds, shown, side_by_side

from rdtlib import Beta, Dirichlet, binomial, multistate
from rdtlib._papers.chen import DRAWS, columns

CASE = {"reliabilities": (0.8, 0.6), "consumer_risk": 0.05, "max_failures": (2, 5)}
PRIOR = Dirichlet(failures=(6, 6), survivors=18)


def as_published(seed: int = 1) -> int:
    """Equation 3 by Monte Carlo: for each n, one array over the draws and the outcomes.

    Everything that does not depend on n is computed once.
    """
    draws = np.random.default_rng(seed).dirichlet((6, 6, 18), DRAWS)
    met = ((draws[:, 0] <= 0.2) & (draws[:, 2] >= 0.6)).astype(float)
    outcomes = np.array([(y1, y2) for y1 in range(3) for y2 in range(6 - y1)])
    total, logs = outcomes.sum(axis=1), np.log(draws).T
    fixed = outcomes @ (logs[:2] - logs[2])
    orders = special.gammaln(outcomes + 1).sum(axis=1)
    for n in itertools.count(5):
        ways = np.exp(special.gammaln(n + 1) - special.gammaln(n - total + 1) - orders)
        passing = ways @ np.exp(fixed + n * logs[2])
        if 1 - passing @ met / passing.sum() <= 0.05:
            return n
    raise AssertionError


def rows() -> Iterator[Row]:
    printed = tomllib.loads((resources.files("rdtlib._papers") / "chen.toml").read_text("utf-8"))
    cells = [(column, row) for column in columns(printed) for row in column.printed]
    whole = seconds(lambda: [column.plan(row, consumer_risk=0.05) for column, row in cells])
    yield f"All {len(cells)} plans of Chen, Lu and Li", "2 s", shown(whole)

    # Once a large array has been freed, glibc keeps memory for reuse. Until then the estimator
    # spends most of its time on page faults, which would flatter the ratio.
    np.ones(3_000_000)
    exact = partial(multistate.period_plan, prior=PRIOR, **CASE)
    tuned = partial(multistate.simulated_period_plan, prior=PRIOR, seed=1, **CASE)
    assert as_published() == tuned().units and abs(tuned().units - exact().units) <= 2
    for name, target, other in [
        ("the paper's estimator, vectorised", "50 times", as_published),
        ("that estimator as one matrix product", "none", tuned),
    ]:
        yield f"One two-period plan, beside {name}", target, side_by_side(exact, other)

    jeffreys = Beta(successes=0.5, failures=0.5)
    asked = {"reliability": 0.999999, "consumer_risk": 0.05, "max_failures": 5, "prior": jeffreys}
    yield (
        "Reliability 0.999999 with five failures allowed",
        "10 ms",
        shown(seconds(partial(binomial.bayesian_plan, **asked))),
    )

    for shape in (1, 0.5):
        five = partial(
            multistate.period_plan,
            reliabilities=(0.95, 0.9, 0.85, 0.8, 0.75),
            consumer_risk=0.05,
            prior=Dirichlet(failures=(shape,) * 5, survivors=shape),
        )
        slower = max(
            seconds(partial(five, max_failures=(5, 10, 15, 20, 25))),
            seconds(partial(five, max_failures=(5,) * 5, cumulative=False)),
        )
        work = f"Five periods of five failures, every prior parameter {shape}, the slower scenario"
        yield work, "1 s", shown(slower)
