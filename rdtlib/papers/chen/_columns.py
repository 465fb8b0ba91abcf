"""The columns of sample sizes in Chen, Lu and Li (2017), and reruns of their simulation.

A column comes from one set of draws, so its sizes err together and it is judged whole.
"""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rdtlib import multistate
from rdtlib._core._arrays import Floats, Ints
from rdtlib._core._results import PosteriorPlan
from rdtlib._priors import Beta, Dirichlet
from rdtlib.multistate._prior_draws import Draws, passes

DRAWS = 15_000
RERUNS = 199
LEVEL = 0.01
_GIVE_UP = 500  # units

# Given c1 and y1: the extra counts of an outcome that uses up Scenario I's whole allowance.
COUNTINGS: dict[str, Callable[[int, Ints], Ints]] = {
    "As stated": lambda c1, y1: 0 * y1,
    "List not cleared": lambda c1, y1: c1 - y1,
    "Loop capped": lambda c1, y1: y1,
}


@dataclass(frozen=True)
class Column:
    """A column of a printed table: one question, asked for several numbers of failures."""

    table: int
    position: int
    reliabilities: tuple[float, ...]
    prior: Dirichlet | tuple[Beta, ...]
    cumulative: bool
    printed: dict[tuple[int, ...], int]  # by the failures allowed in each period or mode

    def plan(self, row: tuple[int, ...], **goal: Any) -> PosteriorPlan:
        """The exact plan for a `consumer_risk`, or the risks of so many `units`."""
        asked = {"reliabilities": self.reliabilities, "max_failures": self.limits(row), **goal}
        if isinstance(self.prior, Dirichlet):
            periods = multistate.period_risks if "units" in goal else multistate.period_plan
            return periods(prior=self.prior, cumulative=self.cumulative, **asked)
        modes = multistate.mode_risks if "units" in goal else multistate.mode_plan
        return modes(priors=self.prior, **asked)

    def limits(self, row: tuple[int, ...]) -> list[int]:
        """The limits that are checked."""
        row = row if len(self.reliabilities) > 1 else (sum(row),)
        return list(itertools.accumulate(row) if self.cumulative else row)

    @property
    def question(self) -> tuple[object, ...]:
        """What the draws depend on. Columns that agree in it can share a rerun."""
        return self.reliabilities, self.prior

    def counts(self, outcomes: Ints, counting: str) -> Floats:
        """How often each row's sum takes each outcome, under one of the `COUNTINGS`."""
        rows = []
        for row in self.printed:
            extra = COUNTINGS[counting](row[0], outcomes[:, 0]) * (outcomes.sum(axis=1) == sum(row))
            rows.append(passes(outcomes, self.limits(row), self.cumulative) * (1.0 + extra))
        return np.array(rows)


class Reruns:
    """The sizes that the paper's simulation gives for one column, with a row for each rerun."""

    def __init__(self, sizes: Ints) -> None:
        self.sizes = sizes
        apart = np.abs(sizes[:, None] - sizes).sum(axis=2)
        self._nearest = np.sort(apart, axis=1)[:, 1]  # the first is each one's distance to itself

    def p_value(self, column: Sequence[int]) -> float:
        """The rank of its distance to the nearest rerun, among the reruns' own such distances."""
        distance = np.abs(self.sizes - column).sum(axis=1).min()
        return float((1 + (self._nearest >= distance).sum()) / (1 + len(self.sizes)))

    def admit(self, column: Sequence[int]) -> bool:
        """Whether it could be one of them."""
        return self.p_value(column) > LEVEL


def rerun(
    printed: Sequence[Column], limit: float, seeds: range = range(RERUNS)
) -> list[dict[str, Reruns]]:
    """Each column's reruns, by counting. Only Scenario I has an edge to miscount."""
    found: list[dict[str, Reruns]] = [{} for _ in printed]
    for question in dict.fromkeys(column.question for column in printed):
        alike = [i for i, column in enumerate(printed) if column.question == question]
        first, most = printed[alike[0]], max(map(sum, printed[alike[0]].printed))
        box = np.array(list(itertools.product(range(most + 1), repeat=len(first.reliabilities))))
        outcomes = box[box.sum(axis=1) <= most]
        rules = [
            (i, one) for i in alike for one in list(COUNTINGS)[: 1 + 2 * printed[i].cumulative]
        ]
        counts = [printed[i].counts(outcomes, one) for i, one in rules]
        draws = (Draws.of(first.reliabilities, first.prior, DRAWS, seed) for seed in seeds)
        every = np.concatenate(counts)
        sizes = np.array([one.smallest_units(outcomes, every, limit, _GIVE_UP) for one in draws])
        parts = np.split(np.where(sizes, sizes, _GIVE_UP), np.cumsum([*map(len, counts)]), axis=1)
        for (i, counting), part in zip(rules, parts, strict=False):
            found[i][counting] = Reruns(part)
    return found


def columns(printed: dict[str, Any]) -> Iterator[Column]:
    """Every printed column, with the inputs that the paper gives for it."""
    given = printed["settings"]
    high, low = given["reliabilities"]
    betas = [Beta(**prior) for prior in given["beta_priors"]]
    dirichlets = [Dirichlet(**prior) for prior in given["dirichlet_priors"]]
    equal, unequal = (
        [tuple(Beta(**prior) for prior in priors) for priors in given[f"{kind}_mode_priors"]]
        for kind in ("equal", "unequal")
    )
    both, flat = (high, low), dirichlets[0]
    questions: list[list[tuple[Any, Any, bool]]] = [
        [((high,), (prior,), False) for prior in betas],
        [((level,), (betas[0],), False) for level in given["compared_reliabilities"]],
        [(both, flat, True), (both, flat, False), ((low,), (betas[0],), False)],
        [(both, prior, True) for prior in dirichlets],
        [(both, prior, False) for prior in dirichlets],
        [((high, high), priors, False) for priors in equal],
        [(both, priors, False) for priors in unequal],
    ]
    for table, asked in enumerate(questions, start=1):
        rows = {
            tuple(map(int, key.split())): row for key, row in printed["sizes"][str(table)].items()
        }
        for i, question in enumerate(asked):
            yield Column(
                table, i, *question, {c: row[i] for c, row in rows.items() if i < len(row)}
            )
