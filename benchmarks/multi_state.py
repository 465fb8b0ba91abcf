"""The exact multi-state plans, alone and beside the simulation of Chen, Lu and Li."""

import tomllib
from collections.abc import Iterator, Sequence
from functools import partial
from importlib import resources

import numpy as np
from scipy import special
from timing import Row, seconds, shown, side_by_side, times

from rdtlib import Beta, Dirichlet, binomial, multistate
from rdtlib.papers.chen._columns import DRAWS, Column, columns

CASE = {
    "reliabilities": (0.8, 0.6),
    "consumer_risk": 0.05,
    "max_failures": (2, 5),
    "prior": Dirichlet(failures=(6, 6), survivors=18),
}


def as_published(
    reliabilities: Sequence[float],
    consumer_risk: float,
    max_failures: Sequence[int],
    prior: Dirichlet,
    cumulative: bool = True,
) -> int | None:
    """Equation 3 or 4 by Monte Carlo: for each n, one array over the draws and the outcomes.

    Everything that does not depend on n is computed once. None if no n below 500 will do.
    """
    draws = np.random.default_rng(1).dirichlet((*prior.failures, prior.survivors), DRAWS)
    met = ((draws[:, 0] <= 1 - reliabilities[0]) & (draws[:, 2] >= reliabilities[1])).astype(float)
    first, second = max_failures
    outcomes = np.array(
        [(y1, y2) for y1 in range(first + 1) for y2 in range(second + 1 - cumulative * y1)]
    )
    total, logs = outcomes.sum(axis=1), np.log(draws).T
    fixed = outcomes @ (logs[:2] - logs[2])
    orders = special.gammaln(outcomes + 1).sum(axis=1)
    for n in range(max(total.max(), 1), 500):
        ways = np.exp(special.gammaln(n + 1) - special.gammaln(n - total + 1) - orders)
        passing = ways @ np.exp(fixed + n * logs[2])
        if 1 - passing @ met / passing.sum() <= consumer_risk:
            return n
    return None


def across_the_paper(cells: Sequence[tuple[Column, tuple[int, ...]]]) -> Row:
    """The same ratio for each two-period plan of the paper that the estimator can find."""
    ratios = []
    for column, row in cells:
        if isinstance(column.prior, Dirichlet):
            asked = (
                column.reliabilities,
                0.05,
                column.limits(row),
                column.prior,
                column.cumulative,
            )
            if as_published(*asked):
                exact = seconds(partial(column.plan, row, consumer_risk=0.05), 0.02)
                ratios.append(seconds(partial(as_published, *asked), 0.02) / exact)
    low, middle, high = (times(ratio) for ratio in np.quantile(ratios, [0, 0.5, 1]))
    work = f"The paper's {len(ratios)} two-period plans, each beside the vectorised estimator"
    return work, "none", f"{middle} in the median, from {low} to {high}"


def rows() -> Iterator[Row]:
    printed = tomllib.loads(
        (resources.files("rdtlib.papers.chen") / "chen.toml").read_text("utf-8")
    )
    cells = [(column, row) for column in columns(printed) for row in column.printed]
    whole = seconds(lambda: [column.plan(row, consumer_risk=0.05) for column, row in cells])
    yield f"All {len(cells)} plans of Chen, Lu and Li", "2 s", shown(whole)

    # Once a large array has been freed, glibc keeps memory for reuse. Until then the estimator
    # spends most of its time on page faults, which would flatter the ratio.
    np.ones(3_000_000)
    exact = partial(multistate.period_plan, **CASE)
    tuned = partial(multistate.simulated_period_plan, seed=1, **CASE)
    assert as_published(**CASE) == tuned().units and abs(tuned().units - exact().units) <= 2
    for name, target, other in [
        ("the paper's estimator, vectorised", "50 times", partial(as_published, **CASE)),
        ("that estimator as one matrix product", "none", tuned),
    ]:
        yield f"One two-period plan, beside {name}", target, side_by_side(exact, other)
    yield across_the_paper(cells)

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
