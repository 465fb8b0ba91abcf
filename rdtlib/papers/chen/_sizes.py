"""The 612 sample sizes printed by Chen, Lu and Li (2017), and the verdict on each."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property, partial
from typing import Any, ClassVar, TypeVar

import numpy as np
import pandas as pd

from rdtlib import multistate
from rdtlib._core import _checks
from rdtlib._core._arrays import Ints
from rdtlib._priors import Beta, Dirichlet, _arguments
from rdtlib.papers._ledger import Ledger
from rdtlib.papers._verdicts import ERRORS, Check, Verdict, agrees, falsified, judge
from rdtlib.papers.chen._columns import (
    AS_STATED,
    COUNTINGS,
    DRAWS,
    LIST_NOT_CLEARED,
    RERUNS,
    Reruns,
    columns,
    rerun,
)

T = TypeVar("T")


_CAUSES = {
    Verdict.SIMULATION: "simulation",
    Verdict.EXPLAINED: "miscount",
    Verdict.UNEXPLAINED: "unknown",
}
_BRACKETS_NOTE = (
    "Exact values. Where the paper differs, its value follows in brackets. † The printed plan's "
    "true consumer's risk is over the limit."
)


class Chen(Ledger):
    """The ledger of the chapter on multi-state tests.

    Every parameter is checked at once, so that a bad one does not wait for its table.

    Parameters
    ----------
    parameters, keywords
        As for `Ledger`. The keywords are the paper's settings, and those of the reader's own two
        tests: `max_failures`, `cumulative`, `prior`, `long_reliabilities`, `long_max_failures` and
        `long_prior`.
    """

    # The paper's own case has neither of the reader's tests.
    _OTHER_PARAMETERS: ClassVar[Mapping[str, Any]] = {
        "max_failures": None,
        "cumulative": None,
        "prior": None,
        "long_reliabilities": None,
        "long_max_failures": None,
        "long_prior": None,
    }

    def __init__(self, parameters: Mapping[str, Any] | None = None, **keywords: Any) -> None:
        super().__init__("chen", parameters, **keywords)
        self.columns = list(columns(self.printed))

        risk = _checks.probability("consumer_risk", self.given["consumer_risk"])
        if len(self._each("reliabilities", _checks.probability)) != 2:
            rule = "the paper's tables need two. For any other number, set long_reliabilities."
            _checks.refuse("reliabilities", self.given["reliabilities"], rule)
        if parameters or keywords:
            self._check_own_tests(risk)
        self._each("compared_reliabilities", _checks.probability)

        failures = partial(_checks.count, most=50)
        for name in ("fixed_first_limits", "fixed_second_limits", "large_totals"):
            self._each(name, failures)
        self.totals = sorted(set(self._each("failure_totals", failures)))
        self.most_failures = self.totals[-1]

        beta = partial(_arguments.build, kind=Beta)
        self.betas = self._each("beta_priors", beta)
        self.dirichlets = self._each("dirichlet_priors", partial(_arguments.build, kind=Dirichlet))
        for i, prior in enumerate(self.dirichlets):
            _arguments.pair(f"dirichlet_priors[{i}].failures", prior.failures, _checks.positive)
        self.equal_modes = self._each("equal_mode_priors", partial(_arguments.pair, check=beta))
        self.unequal_modes = self._each("unequal_mode_priors", partial(_arguments.pair, check=beta))

    def _each(self, name: str, check: Callable[[str, object], T]) -> tuple[T, ...]:
        """The items of a setting that is a list, each as its `check` returns it."""
        return _checks.each(name, self.given[name], check)

    def _check_own_tests(self, risk: float) -> None:
        """Plan the reader's own two tests, only so that a refusal names their parameters."""
        values = self._values
        prior = _arguments.build("prior", values["prior"], Dirichlet)
        with _arguments.named("reliabilities", "max_failures", "prior", "cumulative"):
            multistate.period_plan(
                reliabilities=values["reliabilities"],
                consumer_risk=risk,
                max_failures=values["max_failures"],
                prior=prior,
                cumulative=values["cumulative"],
            )
        long_prior = _arguments.build("long_prior", values["long_prior"], Dirichlet)
        with _arguments.named("long_reliabilities", "long_max_failures", "long_prior"):
            multistate.period_plan(
                reliabilities=values["long_reliabilities"],
                consumer_risk=risk,
                max_failures=values["long_max_failures"],
                prior=long_prior,
                cumulative=True,
            )

    @cached_property
    def reruns(self) -> list[dict[str, Reruns]]:
        """The reruns of the paper's simulation for each of the `columns`, by way of counting."""
        return rerun(self.columns, self.printed["settings"]["consumer_risk"])

    def column_verdict(self, index: int, sizes: Sequence[int]) -> Verdict:
        """The verdict on those sizes of a column that are not the exact ones.

        Parameters
        ----------
        index : int
            The place of the column among `columns`.
        sizes : sequence of int
            Its sample sizes, as printed or as planted.

        Returns
        -------
        Verdict
            For the column as a whole.
        """
        admitted = {name: one.admit(sizes) for name, one in self.reruns[index].items()}
        explained = admitted.get(LIST_NOT_CLEARED, False)
        return judge(holds=False, scattered=admitted[AS_STATED], explained=explained)

    def _retest(self, index: int, place: int, exact: int, printed: str) -> Verdict:
        """The verdict that one size of a column would have, had it been `printed` so."""
        sizes = list(self.columns[index].printed.values())
        sizes[place] = int(printed)
        if sizes[place] == exact:
            return Verdict.REPRODUCED
        return self.column_verdict(index, sizes)

    @cached_property
    def plans(self) -> pd.DataFrame:
        """Each printed size with the exact one, and its true risk."""
        limit = self.printed["settings"]["consumer_risk"]
        records = []
        for index, column in enumerate(self.columns):
            for place, (row, size) in enumerate(column.printed.items()):
                exact = column.plan(row, consumer_risk=limit).units
                risk = column.plan(row, units=size).consumer_risk
                limits = tuple(column.limits(row))
                # With no early failure allowed, the two scenarios are one rule.
                rule = column.question, limits, column.cumulative and limits[0] > 0
                records.append(
                    {
                        "table": column.table,
                        "column": column.position,
                        "failures": row,
                        "printed": size,
                        "exact": exact,
                        "risk": risk,
                        "breaks": risk > limit,
                        "retest": partial(self._retest, index, place, exact),
                        "plan": (*rule, size),
                    }
                )
        return pd.DataFrame(records)

    @cached_property
    def sizes(self) -> pd.DataFrame:
        """The `plans` with their verdicts, which take the `reruns`."""
        cells = zip(self.plans["retest"], self.plans["printed"], strict=True)
        return self.plans.assign(verdict=[retest(str(size)) for retest, size in cells])

    def rejected(self) -> pd.DataFrame:
        """The p-values, by counting, of the columns that the stated simulation does not admit.

        Returns
        -------
        pandas.DataFrame
            Ready for `rdtlib.display.table`.
        """
        rows = {}
        for column, reruns in zip(self.columns, self.reruns, strict=True):
            sizes = list(column.printed.values())
            if not reruns[AS_STATED].admit(sizes):
                rows[column.table, column.position] = {
                    name: f"{reruns[name].p_value(sizes):.3f}" if name in reruns else "–"
                    for name in COUNTINGS
                }
        return pd.DataFrame.from_dict(rows, "index")

    def further(self, index: int, count: int) -> Ints:
        """More reruns of a column's stated simulation, with the seeds that follow the test's.

        Parameters
        ----------
        index : int
            The place of the column among `columns`.
        count : int
            How many reruns.

        Returns
        -------
        numpy.ndarray
            The sizes that each gave.
        """
        seeds = range(RERUNS, RERUNS + count)
        limit = self.printed["settings"]["consumer_risk"]
        return rerun([self.columns[index]], limit, seeds)[0][AS_STATED].sizes

    def wrong_columns(self) -> pd.DataFrame:
        """How many whole columns of wrong sizes would be let through.

        Returns
        -------
        pandas.DataFrame
            Ready for `rdtlib.display.table`.
        """
        exact = self.sizes.groupby(["table", "column"])["exact"].agg(list)
        passed = defaultdict[str, list[bool]](list)
        for i, column in enumerate(self.columns):
            sizes = exact[column.table, column.position]
            wrong = {k: [int(falsified(str(n), by)) for n in sizes] for k, by in ERRORS.items()}
            if column.table == 4:
                wrong["Scenario II given as I"] = exact[5, column.position]
            for name, given in wrong.items():
                passed[name].append(self.column_verdict(i, given) != Verdict.UNEXPLAINED)
        rows = {name: (len(one), sum(one)) for name, one in passed.items()}
        frame = pd.DataFrame.from_dict(rows, "index", columns=["Columns", "Let through"])
        return frame.rename_axis("Wrong sizes")

    def compare(self, number: int, ours: pd.DataFrame, caption: str) -> None:
        """Show a table of sample sizes, with the printed ones where they differ.

        Parameters
        ----------
        number : int
            The paper's.
        ours : pandas.DataFrame
            The exact sizes.
        caption : str
            Without its number.
        """
        shown = ours.astype(str)
        if not self.applies:
            self.table(number, shown, caption)
            return
        rows = list(self.printed["sizes"][str(number)])
        cell: Any
        for cell in self.plans[self.plans["table"] == number].itertuples():
            row = rows.index(" ".join(map(str, cell.failures)))
            assert ours.iat[row, cell.column] == cell.exact, "the chapter asks another question"
            if cell.printed != cell.exact:
                dagger = "†" if cell.breaks else ""
                shown.iat[row, cell.column] = f"{cell.exact} ({cell.printed}{dagger})"
        self.table(number, shown, caption, _BRACKETS_NOTE)

    def _record_sizes(self, tables: dict[int, pd.DataFrame]) -> None:
        """Record the verdict on each printed size, under its column's heading in the `tables`."""
        cell: Any
        for cell in self.sizes.itertuples():
            computed = str(cell.exact)
            if cell.breaks:
                computed += f"; the printed plan's risk is {cell.risk:.4f}"
            limits = "c = {}" if len(cell.failures) == 1 else "c₁ = {}, c₂ = {}"
            heading = tables[cell.table].columns[cell.column].replace("\n", " ")  # on one line
            check = Check(
                exhibit=f"table-{cell.table}",
                printed=str(cell.printed),
                computed=computed,
                verdict=cell.verdict,
                cause=_CAUSES.get(cell.verdict, ""),
                retest=cell.retest,
            )
            self.record(f"column {heading}, {limits.format(*cell.failures)}", check)

    def moments(self) -> pd.DataFrame:
        """The mean and deviation of each prior's failure probability, as atop Table 1.

        Returns
        -------
        pandas.DataFrame
            Ready for `rdtlib.display.table`.
        """
        cells = {
            i: [self._moment_cell(i, "mean", 1 - prior.mean), self._moment_cell(i, "sd", prior.sd)]
            for i, prior in enumerate(self.betas)
        }
        return pd.DataFrame(cells, index=pd.Index(["Mean", "SD"], name="π"))

    def _moment_cell(self, column: int, moment: str, exact: float) -> str:
        """Judge a moment atop Table 1, and give its cell, with the printed value if it differs."""
        cell = f"{exact:.4f}"
        if not self.applies:
            return cell
        printed = self.printed["moments"][moment][column]
        retest = partial(_moment_verdict, self.betas[column], moment, exact)
        check = Check("table-1", printed, cell, retest(printed), "moments", retest)
        self.record(f"column {column + 1}, {moment}", check)
        return f"{cell} ({printed})" if check.differs else cell


def _moment_verdict(prior: Beta, moment: str, exact: float, printed: str) -> Verdict:
    low, high = _moment_ranges(prior)[moment]
    return judge(agrees(printed, exact), low <= float(printed) <= high)


@cache
def _moment_ranges(prior: Beta) -> dict[str, tuple[float, float]]:
    """The least and the greatest of each moment, over the reruns."""
    draws = np.random.default_rng(0).beta(prior.failures, prior.successes, (RERUNS, DRAWS))
    found = {"mean": draws.mean(axis=1), "sd": draws.std(axis=1, ddof=1)}
    return {name: (values.min(), values.max()) for name, values in found.items()}
