"""The exact sample sizes behind each table and figure of Chen, Lu and Li (2017)."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from rdtlib import binomial, multistate
from rdtlib._priors import Beta, Dirichlet
from rdtlib.papers.chen._sizes import Chen


def label(prior: Beta | Dirichlet | Sequence[Beta]) -> str:
    """Write a prior as the paper does, with the failures first.

    Parameters
    ----------
    prior : Beta, Dirichlet, or a Beta for each mode
        Any of those that head a column.

    Returns
    -------
    str
        Its pseudo-counts in brackets, with a line for each mode.
    """
    if isinstance(prior, Beta):
        return f"({prior.failures:g}, {prior.successes:g})"
    if isinstance(prior, Dirichlet):
        return "({:g}, {:g}, {:g})".format(*prior.failures, prior.survivors)
    return "\n".join(map(label, prior))


def tables(paper: Chen) -> dict[int, pd.DataFrame]:
    """Compute Tables 1 to 7.

    Parameters
    ----------
    paper : Chen
        The ledger, with the chapter's parameters.

    Returns
    -------
    dict
        The fewest units, by the table's number, with a row for each limit or pair of limits.
    """
    high, low = paper.given["reliabilities"]
    risk = paper.given["consumer_risk"]
    flat = paper.betas[0]
    first = partial(_two_period_units, paper, True)  # Scenario I limits the running total
    second = partial(_two_period_units, paper, False)  # Scenario II limits each period

    def single(c: int, prior: Beta, level: float = high) -> int:
        plan = binomial.bayesian_plan
        return plan(reliability=level, consumer_risk=risk, max_failures=c, prior=prior).units

    def modes(levels: Sequence[float], c1: int, c2: int, priors: Sequence[Beta]) -> int:
        return multistate.mode_plan(
            reliabilities=levels, consumer_risk=risk, max_failures=(c1, c2), priors=priors
        ).units

    singles = pd.MultiIndex.from_arrays([range(paper.most_failures + 1)], names=["c"])
    shares = [(c1, total - c1) for total in paper.totals for c1 in range(total + 1)]
    pairs = pd.MultiIndex.from_tuples(shares, names=["c₁", "c₂"])
    both = pd.DataFrame(
        [(a, b, a + b, first(a, b), second(a, b), single(a + b, flat, low)) for a, b in shares],
        columns=["c₁", "c₂", "c₁ + c₂", "Scenario I", "Scenario II", "R₂ only"],
    )
    levels = paper.given["compared_reliabilities"]
    return {
        1: _grid(single, singles, paper.betas),
        2: _grid(lambda c, level: single(c, flat, level), singles, levels, "R = {:g}".format),
        3: both.set_index(["c₁", "c₂", "c₁ + c₂"]),
        4: _grid(first, pairs, paper.dirichlets),
        5: _grid(second, pairs, paper.dirichlets),
        6: _grid(partial(modes, (high, high)), pairs, paper.equal_modes),
        7: _grid(partial(modes, (high, low)), pairs, paper.unequal_modes),
    }


def figures(paper: Chen, tables: dict[int, pd.DataFrame]) -> dict[int, Any]:
    """Compute the curves of Figures 3 to 9.

    Parameters
    ----------
    paper : Chen
        The ledger, with the chapter's parameters.
    tables : dict
        As `tables` gives them.

    Returns
    -------
    dict
        By the figure's number. Figures 3 to 5 have an array for each scenario and fixed value.
        The others have their table's last rows.
    """

    def curves(name: str, limits: Callable[[int], list[tuple[int, int]]]) -> dict[Any, Any]:
        return {
            (scenario, value): np.array(
                [_two_period_units(paper, scenario == "I", *pair) for pair in limits(int(value))]
            )
            for scenario in ("I", "II")
            for value in paper.given[name]
        }

    # Figures 6 to 9 draw the rows of Tables 4 to 7 that share out the largest total.
    last_rows = paper.most_failures + 1
    return {
        3: curves("fixed_first_limits", lambda c1: [(c1, c) for c in range(11)]),
        4: curves("fixed_second_limits", lambda c2: [(c, c2) for c in range(11)]),
        5: curves("large_totals", lambda total: [(c, total - c) for c in range(total + 1)]),
    } | {number + 2: tables[number].iloc[-last_rows:] for number in range(4, 8)}


def _two_period_units(
    paper: Chen, cumulative: bool, c1: int, c2: int, prior: Dirichlet | None = None
) -> int:
    """The fewest units for limits of c₁ and c₂, under the first Dirichlet prior by default."""
    return multistate.period_plan(
        reliabilities=paper.given["reliabilities"],
        consumer_risk=paper.given["consumer_risk"],
        max_failures=(c1, c1 + c2 if cumulative else c2),
        prior=prior or paper.dirichlets[0],
        cumulative=cumulative,
    ).units


def _grid(
    units: Callable[..., int],
    rows: pd.MultiIndex,
    columns: Iterable[Any],
    heading: Callable[[Any], str] = label,
) -> pd.DataFrame:
    """A table of the fewest `units`, with a row for each limit and a column for each case."""
    values = [[units(*row, column) for column in columns] for row in rows]
    return pd.DataFrame(values, rows, [heading(column) for column in columns])
