"""The 612 sample sizes printed by Chen, Lu and Li (2017), and the verdict on each."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from rdtlib import _arguments, _checks, multistate
from rdtlib._arrays import Bools, Floats, Ints
from rdtlib._papers.ledger import Ledger
from rdtlib._papers.verdicts import Check, Verdict, agrees, judge
from rdtlib._priors import Beta, Dirichlet
from rdtlib._results import PosteriorPlan
from rdtlib.multistate._prior_draws import Draws, passes

T = TypeVar("T")

DRAWS = 15_000
RERUNS = 200

_MARKS = {Verdict.SIMULATION: "", Verdict.EXPLAINED: " e", Verdict.UNEXPLAINED: " u"}
_CAUSES = {
    Verdict.SIMULATION: "simulation",
    Verdict.EXPLAINED: "miscount",
    Verdict.UNEXPLAINED: "unknown",
}
_KEY = (
    "Exact values. Where the paper differs, its value follows in brackets, and is within "
    "simulation error unless marked e (differs, explained) or u (differs, unexplained). "
    "† The printed plan's true consumer's risk is over the limit."
)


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

    def scatters_over(self, wanted: Ints, limit: float, recount: bool) -> Bools:
        """For each row, whether the printed size is within the range of `RERUNS` simulations.

        A range only widens, so stopping once every `wanted` row is covered changes no verdict.
        With `recount`, the outcomes on the overall limit are counted c1 - y1 extra times.
        """
        most = max(map(sum, self.printed))
        outcomes = np.array(
            list(itertools.product(range(most + 1), repeat=len(self.reliabilities)))
        )
        outcomes = outcomes[outcomes.sum(axis=1) <= most]
        counts = np.array([self._counts(outcomes, row, recount) for row in self.printed])
        printed = np.array(list(self.printed.values()))
        below = above = np.zeros(len(printed), dtype=bool)
        for seed in range(RERUNS):
            if (below & above)[wanted].all():
                break
            sizes = self._draws(seed).smallest_units(outcomes, counts, limit, 3 * printed.max())
            below, above = below | (sizes > 0) & (sizes <= printed), above | (sizes >= printed)
        return below & above

    def _counts(self, outcomes: Ints, row: tuple[int, ...], recount: bool) -> Floats:
        once = passes(outcomes, self.limits(row), self.cumulative).astype(float)
        extra = (outcomes.sum(axis=1) == sum(row)) * (row[0] - outcomes[:, 0])
        return np.asarray(once * (1 + recount * extra))

    def _draws(self, seed: int) -> Draws:
        rng = np.random.default_rng(seed)
        if isinstance(self.prior, Dirichlet):
            return Draws.of_periods(self.reliabilities, self.prior, DRAWS, rng)
        return Draws.of_modes(self.reliabilities, self.prior, DRAWS, rng)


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


class Chen(Ledger):
    """The ledger of the chapter on multi-state tests."""

    def __init__(self, parameters: dict[str, Any]) -> None:
        """Check every parameter now, so that a bad one does not wait for its table."""
        super().__init__("chen", parameters)

        def each(name: str, check: Callable[[str, object], T]) -> tuple[T, ...]:
            return _checks.each(name, parameters[name], check)

        def plan(*names: str) -> None:
            levels, limits, prior, *rest = (parameters[name] for name in names)
            asked: Any = {"reliabilities": levels, "max_failures": limits}
            asked |= {"prior": _arguments.build(names[2], prior, Dirichlet), "consumer_risk": limit}
            with _arguments.named(*names):
                multistate.period_plan(**asked, cumulative=rest[0] if rest else True)

        limit = _checks.probability("consumer_risk", parameters["consumer_risk"])
        if len(each("reliabilities", _checks.probability)) != 2:
            rule = "the paper's tables need two. For any other number, set long_reliabilities."
            _checks.refuse("reliabilities", parameters["reliabilities"], rule)
        plan("reliabilities", "max_failures", "prior", "cumulative")
        plan("long_reliabilities", "long_max_failures", "long_prior")
        each("compared_reliabilities", _checks.probability)
        failures = partial(_checks.count, most=50)
        for name in ("fixed_first_limits", "fixed_second_limits", "large_totals"):
            each(name, failures)
        self.totals = sorted(set(each("failure_totals", failures)))
        self.most_failures = self.totals[-1]
        beta = partial(_arguments.build, kind=Beta)
        self.betas = each("beta_priors", beta)
        self.dirichlets = each("dirichlet_priors", partial(_arguments.build, kind=Dirichlet))
        for i, prior in enumerate(self.dirichlets):
            _arguments.pair(f"dirichlet_priors[{i}].failures", prior.failures, _checks.positive)
        self.equal_modes = each("equal_mode_priors", partial(_arguments.pair, check=beta))
        self.unequal_modes = each("unequal_mode_priors", partial(_arguments.pair, check=beta))

    @cached_property
    def sizes(self) -> pd.DataFrame:
        """Each printed size with the exact one, its true risk and its verdict."""
        limit = self.printed["settings"]["consumer_risk"]
        records = []
        for column in columns(self.printed):
            exact = [column.plan(row, consumer_risk=limit).units for row in column.printed]
            differs = np.flatnonzero(np.array(exact) != list(column.printed.values()))
            plain = column.scatters_over(differs, limit, recount=False)
            left = differs[~plain[differs] & column.cumulative]
            recounted = column.scatters_over(left, limit, recount=True)
            for i, (row, size) in enumerate(column.printed.items()):
                risk = column.plan(row, units=size).consumer_risk
                verdict = judge(size == exact[i], plain[i], recounted[i])
                records.append(
                    (
                        column.table,
                        column.position,
                        row,
                        size,
                        exact[i],
                        risk,
                        risk > limit,
                        verdict,
                    )
                )
        names = ["table", "column", "failures", "printed", "exact", "risk", "breaks", "verdict"]
        return pd.DataFrame(records, columns=names)

    def compare(self, number: int, ours: pd.DataFrame, caption: str) -> None:
        """Show a table of sample sizes, with the printed ones where they differ."""
        shown = ours.astype(str)
        if not self.applies:
            self.table(number, shown, caption)
            return
        rows = list(self.printed["sizes"][str(number)])
        cell: Any
        for cell in self.sizes[self.sizes["table"] == number].itertuples():
            row = rows.index(" ".join(map(str, cell.failures)))
            assert ours.iat[row, cell.column] == cell.exact, "the chapter asks another question"
            exact = f"{cell.exact}" + f"; the printed plan's risk is {cell.risk:.4f}" * cell.breaks
            limits = ("c = {}" if len(cell.failures) == 1 else "c₁ = {}, c₂ = {}").format(
                *cell.failures
            )
            cause = _CAUSES.get(cell.verdict, "")
            self.record(
                f"column {ours.columns[cell.column]}, {limits}".replace("\n", " "),
                Check(f"table-{number}", str(cell.printed), exact, cell.verdict, cause),
            )
            if cell.verdict != Verdict.REPRODUCED:
                marks = "†" * cell.breaks + _MARKS[cell.verdict]
                shown.iat[row, cell.column] = f"{cell.exact} ({cell.printed}{marks})"
        self.table(number, shown, caption, _KEY)

    def moments(self) -> pd.DataFrame:
        """The mean and deviation of each prior's failure probability, as atop Table 1."""
        rows = {}
        for i, prior in enumerate(self.betas):
            exact = {"mean": 1 - prior.mean, "sd": prior.sd}
            row = rows[i] = {name: f"{value:.4f}" for name, value in exact.items()}
            for name, value in exact.items() if self.applies else ():
                printed = self.printed["moments"][name][i]
                holds = agrees(printed, value)
                verdict = judge(holds, not holds and _scatters(prior, name, float(printed)))
                check = Check("table-1", printed, row[name], verdict, "moments")
                self.record(f"column {i + 1}, {name}", check)
                if not holds:
                    row[name] += f" ({printed}{_MARKS[verdict]})"
        return pd.DataFrame(rows).set_axis(pd.Index(["Mean", "SD"], name="π"))


def _scatters(prior: Beta, moment: str, printed: float) -> bool:
    """Whether the moment of `DRAWS` draws falls on both sides of the printed one."""
    sides = set()
    for seed in range(RERUNS):
        draws = np.random.default_rng(seed).beta(prior.failures, prior.successes, DRAWS)
        sides.add(bool((draws.mean() if moment == "mean" else draws.std(ddof=1)) > printed))
        if len(sides) == 2:
            return True
    return False
