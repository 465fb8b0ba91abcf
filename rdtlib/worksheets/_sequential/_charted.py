"""The base of the questions whose plan is a chart, on which each result is marked as it comes."""

import itertools
from dataclasses import replace

from rdtlib import (
    sequential,
)
from rdtlib.sequential._results import is_abridged
from rdtlib.worksheets._engine import formulas
from rdtlib.worksheets._engine.exhibits import Chart, Exhibit, Table
from rdtlib.worksheets._engine.working import Working
from rdtlib.worksheets._sequential._stopping import StoppingTest


class ChartedTest(StoppingTest[sequential.SequentialPlan | sequential.SequentialMtbfPlan]):
    """For each number of failures, one boundary accepts and another rejects."""

    def longest(self) -> float:
        return self.plan._rule.accept[-1]

    def exits(self) -> list[formulas.Exit]:
        rule = self.plan._rule
        return formulas.boundary_exits(rule.accept, rule.reject, self.SCALE.IN_UNITS)

    def plots(self) -> list[Exhibit]:
        rule, length = self.plan._rule, self.SCALE.LENGTH_NAME
        rows = {}
        # The last failure only rejects, and so has no place at which to accept.
        for failure, (reject, accept) in enumerate(
            zip(rule.reject, (*rule.accept, 0), strict=True)
        ):
            rows[str(failure)] = {
                "Reject if it comes by": f"{reject:,.10g}" if reject else "–",
                "Accept on reaching": f"{accept:,.10g}" if accept else "–",
            }
        caption = "The same boundaries, by the number of the last failure."
        return [
            Chart(length.capitalize(), rule.accept, rule.reject, self._path()),
            Table(caption, "Failure", rows, f"Both columns are in {length}."),
        ]

    def _path(self) -> list[tuple[float, int]]:
        """The results on the chart: their whole path if the order is known, or else their end."""
        if not self.results:
            return []
        end = (self.verdict.progress, self.verdict.failures)
        failed_at = self.results["failed_at"]
        if failed_at is None:
            return [end]
        return [(0, 0), *zip(sorted(failed_at), itertools.count(1)), end]

    def working(self) -> Working:
        return replace(super().working(), charted=is_abridged(self.plan._rule))
