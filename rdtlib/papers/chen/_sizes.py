"""The 612 sample sizes printed by Chen, Lu and Li (2017), and the verdict on each."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache, cached_property, partial
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from rdtlib import multistate
from rdtlib._core import _checks
from rdtlib._core._arrays import Ints
from rdtlib._priors import Beta, Dirichlet, _arguments
from rdtlib.papers._ledger import Ledger
from rdtlib.papers._verdicts import ERRORS, Check, Verdict, agrees, falsified, judge
from rdtlib.papers.chen._columns import COUNTINGS, DRAWS, RERUNS, Reruns, columns, rerun

T = TypeVar("T")


_CAUSES = {
    Verdict.SIMULATION: "simulation",
    Verdict.EXPLAINED: "miscount",
    Verdict.UNEXPLAINED: "unknown",
}
_KEY = (
    "Exact values. Where the paper differs, its value follows in brackets. † The printed plan's "
    "true consumer's risk is over the limit."
)


class Chen(Ledger):
    """The ledger of the chapter on multi-state tests."""

    def __init__(self, parameters: dict[str, Any] | None = None) -> None:
        """Check every parameter now, so that a bad one does not wait for its table."""
        super().__init__("chen", parameters)
        self.columns = list(columns(self.printed))
        given = parameters or self.given

        def each(name: str, check: Callable[[str, object], T]) -> tuple[T, ...]:
            return _checks.each(name, given[name], check)

        def plan(*names: str) -> None:
            levels, limits, prior, *rest = (given[name] for name in names)
            asked: Any = {"reliabilities": levels, "max_failures": limits}
            asked |= {"prior": _arguments.build(names[2], prior, Dirichlet), "consumer_risk": limit}
            with _arguments.named(*names):
                multistate.period_plan(**asked, cumulative=rest[0] if rest else True)

        limit = _checks.probability("consumer_risk", given["consumer_risk"])
        if len(each("reliabilities", _checks.probability)) != 2:
            rule = "the paper's tables need two. For any other number, set long_reliabilities."
            _checks.refuse("reliabilities", given["reliabilities"], rule)
        if parameters:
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
    def reruns(self) -> list[dict[str, Reruns]]:
        """For each of the `columns`, by counting."""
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
        return judge(False, admitted["As stated"], admitted.get("List not cleared", False))

    def _retest(self, index: int, place: int, exact: int, printed: str) -> Verdict:
        sizes = list(self.columns[index].printed.values())
        sizes[place] = int(printed)
        return judge(True) if sizes[place] == exact else self.column_verdict(index, sizes)

    @cached_property
    def plans(self) -> pd.DataFrame:
        """Each printed size with the exact one, and its true risk."""
        limit, records = self.printed["settings"]["consumer_risk"], []
        for index, column in enumerate(self.columns):
            for place, (row, size) in enumerate(column.printed.items()):
                exact = column.plan(row, consumer_risk=limit).units
                risk = column.plan(row, units=size).consumer_risk
                limits = tuple(column.limits(row))
                # With no early failure allowed, the two scenarios are one rule.
                rule = column.question, limits, column.cumulative and limits[0] > 0
                records.append(
                    {"table": column.table, "column": column.position, "failures": row}
                    | {"printed": size, "exact": exact, "risk": risk, "breaks": risk > limit}
                    | {"retest": partial(self._retest, index, place, exact), "plan": (*rule, size)}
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
        rows = {
            (column.table, column.position): {
                name: f"{reruns[name].p_value(sizes):.3f}" if name in reruns else "–"
                for name in COUNTINGS
            }
            for column, reruns in zip(self.columns, self.reruns, strict=True)
            if not reruns["As stated"].admit(sizes := list(column.printed.values()))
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
        seeds, limit = range(RERUNS, RERUNS + count), self.printed["settings"]["consumer_risk"]
        return rerun([self.columns[index]], limit, seeds)[0]["As stated"].sizes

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
                shown.iat[row, cell.column] = f"{cell.exact} ({cell.printed}{'†' * cell.breaks})"
        self.table(number, shown, caption, _KEY)

    def _record_sizes(self, tables: dict[int, pd.DataFrame]) -> None:
        cell: Any
        for cell in self.sizes.itertuples():
            exact = f"{cell.exact}" + f"; the printed plan's risk is {cell.risk:.4f}" * cell.breaks
            limits = "c = {}" if len(cell.failures) == 1 else "c₁ = {}, c₂ = {}"
            heading = tables[cell.table].columns[cell.column].replace("\n", " ")
            found = str(cell.printed), exact, cell.verdict, _CAUSES.get(cell.verdict, "")
            self.record(
                f"column {heading}, {limits.format(*cell.failures)}",
                Check(f"table-{cell.table}", *found, cell.retest),
            )

    def moments(self) -> pd.DataFrame:
        """The mean and deviation of each prior's failure probability, as atop Table 1.

        Returns
        -------
        pandas.DataFrame
            Ready for `rdtlib.display.table`.
        """
        rows = {}
        for i, prior in enumerate(self.betas):
            exact = {"mean": 1 - prior.mean, "sd": prior.sd}
            row = rows[i] = {name: f"{value:.4f}" for name, value in exact.items()}
            for name, value in exact.items() if self.applies else ():
                printed = self.printed["moments"][name][i]
                retest = partial(_moment_verdict, prior, name, value)
                check = Check("table-1", printed, row[name], retest(printed), "moments", retest)
                self.record(f"column {i + 1}, {name}", check)
                if check.differs:
                    row[name] += f" ({printed})"
        return pd.DataFrame(rows).set_axis(pd.Index(["Mean", "SD"], name="π"))


def _moment_verdict(prior: Beta, moment: str, exact: float, printed: str) -> Verdict:
    low, high = _moment_ranges(prior)[moment]
    return judge(agrees(printed, exact), low <= float(printed) <= high)


@cache
def _moment_ranges(prior: Beta) -> dict[str, tuple[float, float]]:
    """The least and the greatest of each moment, over the reruns."""
    draws = np.random.default_rng(0).beta(prior.failures, prior.successes, (RERUNS, DRAWS))
    found = {"mean": draws.mean(axis=1), "sd": draws.std(axis=1, ddof=1)}
    return {name: (values.min(), values.max()) for name, values in found.items()}
