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

DRAWS = 15_000  # from the prior, as in the paper's simulation
RERUNS = 199  # so that, with the printed column, a p-value is a multiple of 1 / 200
LEVEL = 0.01  # a column whose p-value is no higher did not come from that simulation
_MOST_UNITS = 500  # where a rerun gives up its search, far above any printed size

AS_STATED = "As stated"
LIST_NOT_CLEARED = "List not cleared"
# The ways in which a program might count the outcomes that pass. Given c1 and y1, each gives the
# extra counts of an outcome that uses up Scenario I's whole allowance.
COUNTINGS: dict[str, Callable[[int, Ints], Ints]] = {
    AS_STATED: lambda c1, y1: np.zeros_like(y1),
    LIST_NOT_CLEARED: lambda c1, y1: c1 - y1,
    "Loop capped": lambda c1, y1: y1,
}

# What a column asks: its reliabilities, its prior, and whether its limits are running totals.
_Question = tuple[tuple[float, ...], Dirichlet | tuple[Beta, ...], bool]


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
        """The `max_failures` of a plan, from the failures that a row allows in each period."""
        if len(self.reliabilities) == 1:  # Table 3's single requirement pools the two periods
            return [sum(row)]
        if self.cumulative:
            return list(itertools.accumulate(row))
        return list(row)

    @property
    def countings(self) -> list[str]:
        """The `COUNTINGS` that are worth a rerun. Only Scenario I has an edge to miscount."""
        return list(COUNTINGS) if self.cumulative else [AS_STATED]

    @property
    def question(self) -> tuple[object, ...]:
        """What the draws depend on. Columns that agree in it can share a rerun."""
        return self.reliabilities, self.prior

    def counts(self, outcomes: Ints, counting: str) -> Floats:
        """How often each row's sum takes each outcome, under one of the `COUNTINGS`."""
        rows = []
        for row in self.printed:
            at_the_edge = outcomes.sum(axis=1) == sum(row)
            extra = np.where(at_the_edge, COUNTINGS[counting](row[0], outcomes[:, 0]), 0)
            rows.append(passes(outcomes, self.limits(row), self.cumulative) * (1.0 + extra))
        return np.array(rows)


class Reruns:
    """The sizes that the paper's simulation gives for one column, with a row for each rerun."""

    def __init__(self, sizes: Ints) -> None:
        self.sizes = sizes
        apart = np.abs(sizes[:, None] - sizes).sum(axis=2)
        self._nearest = np.sort(apart, axis=1)[:, 1]  # the first is each one's distance to itself

    def p_value(self, column: Sequence[int]) -> float:
        """The share of reruns that lie as far from their nearest rerun as this `column` does."""
        distance = np.abs(self.sizes - column).sum(axis=1).min()
        return float((1 + (self._nearest >= distance).sum()) / (1 + len(self.sizes)))

    def admit(self, column: Sequence[int]) -> bool:
        """Whether this `column` of sizes could have come from the same simulation."""
        return self.p_value(column) > LEVEL


def rerun(
    printed: Sequence[Column], limit: float, seeds: range = range(RERUNS)
) -> list[dict[str, Reruns]]:
    """The reruns of each column at a consumer's risk of `limit`, by way of counting."""
    found: list[dict[str, Reruns]] = [{} for _ in printed]
    for question in dict.fromkeys(column.question for column in printed):
        places = [i for i, column in enumerate(printed) if column.question == question]
        shared = _rerun_together([printed[i] for i in places], limit, seeds)
        for place, reruns in zip(places, shared, strict=True):
            found[place] = reruns
    return found


def _rerun_together(alike: list[Column], limit: float, seeds: range) -> list[dict[str, Reruns]]:
    """Rerun columns that have one `question`, on draws that they share to save time."""
    first = alike[0]
    outcomes = _outcomes(len(first.reliabilities), most=max(map(sum, first.printed)))
    cases = [(i, counting) for i, column in enumerate(alike) for counting in column.countings]
    counts = [alike[i].counts(outcomes, counting) for i, counting in cases]

    # The rows of all the cases are searched at once, and then handed back to their own case.
    all_counts = np.concatenate(counts)
    draws = (Draws.of(first.reliabilities, first.prior, DRAWS, seed) for seed in seeds)
    sizes = np.array(
        [one.smallest_units(outcomes, all_counts, limit, _MOST_UNITS) for one in draws]
    )
    sizes = np.where(sizes == 0, _MOST_UNITS, sizes)  # 0 means that the search gave up
    ends = np.cumsum([len(rows) for rows in counts])

    found: list[dict[str, Reruns]] = [{} for _ in alike]
    for (i, counting), part in zip(cases, np.split(sizes, ends[:-1], axis=1), strict=True):
        found[i][counting] = Reruns(part)
    return found


def _outcomes(parts: int, most: int) -> Ints:
    """Every way to have at `most` so many failures in all, over so many periods or modes."""
    box = np.array(list(itertools.product(range(most + 1), repeat=parts)))
    return np.asarray(box[box.sum(axis=1) <= most])


def columns(printed: dict[str, Any]) -> Iterator[Column]:
    """Every printed column, with the inputs that the paper gives for it."""
    for table, questions in _questions(printed["settings"]).items():
        # A row's key in the file lists the failures that it allows, such as "2 3".
        rows = {
            tuple(map(int, key.split())): row for key, row in printed["sizes"][str(table)].items()
        }
        for position, question in enumerate(questions):
            sizes = {key: row[position] for key, row in rows.items() if position < len(row)}
            yield Column(table, position, *question, sizes)


def _questions(settings: dict[str, Any]) -> dict[int, list[_Question]]:
    """What each column asks, by the number of its table."""
    high, low = settings["reliabilities"]
    betas = _betas(settings["beta_priors"])
    flat = (betas[0],)
    dirichlets = [Dirichlet(**prior) for prior in settings["dirichlet_priors"]]
    both = (high, low)
    return {
        1: [((high,), (prior,), False) for prior in betas],
        2: [((level,), flat, False) for level in settings["compared_reliabilities"]],
        3: [(both, dirichlets[0], True), (both, dirichlets[0], False), ((low,), flat, False)],
        4: [(both, prior, True) for prior in dirichlets],
        5: [(both, prior, False) for prior in dirichlets],
        6: [((high, high), _betas(pair), False) for pair in settings["equal_mode_priors"]],
        7: [(both, _betas(pair), False) for pair in settings["unequal_mode_priors"]],
    }


def _betas(priors: list[dict[str, float]]) -> tuple[Beta, ...]:
    return tuple(Beta(**prior) for prior in priors)
