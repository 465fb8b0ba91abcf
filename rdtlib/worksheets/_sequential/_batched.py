"""The base of the questions whose plan tests in batches, and decides after each."""

import itertools

from rdtlib.sequential._batches import BatchPlan
from rdtlib.worksheets._engine import formulas
from rdtlib.worksheets._engine.exhibits import Exhibit, Table
from rdtlib.worksheets._sequential._scales import InUnits
from rdtlib.worksheets._sequential._stopping import StoppingTest


class BatchedTest(StoppingTest[BatchPlan]):
    """After each batch, the failures in all accept, reject or call for the next batch."""

    SCALE = InUnits()

    def longest(self) -> float:
        return sum(self.plan.units)

    def _looks(self) -> list[tuple[int, int, int, int]]:
        """For each batch: its units, the units so far, and the failures that accept and reject."""
        plan = self.plan
        totals = itertools.accumulate(plan.units)
        return list(zip(plan.units, totals, plan.max_failures, plan.reject_failures, strict=True))

    def exits(self) -> list[formulas.Exit]:
        if self.plan.max_failures[-1] >= formulas.MOST_TERMS:
            return []
        looks = [
            formulas.Look(total, range(accept + 1), reject)
            for _, total, accept, reject in self._looks()
        ]
        return formulas.exits(looks, in_units=True)

    def plots(self) -> list[Exhibit]:
        rows = {
            str(batch): {
                "Units": f"{units:,}",
                "In all": f"{total:,}",
                "Accept with at most": str(accept) if accept >= 0 else "–",
                "Reject with": str(reject),
            }
            for batch, (units, total, accept, reject) in enumerate(self._looks(), 1)
            if units
        }
        return [Table("After each batch, count the failures in all.", "Batch", rows)]
