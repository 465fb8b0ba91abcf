"""The base of the questions whose plan is a total time that protects only the consumer."""

from rdtlib import exponential
from rdtlib._core._results import at_least, percent, stated
from rdtlib.worksheets._mtbf._planned import PlannedTest
from rdtlib.worksheets._shared import planning

TotalTimePlan = exponential.MtbfPlan | exponential.BayesianMtbfPlan


class OneRiskTest(PlannedTest[TotalTimePlan]):
    """Failed units are replaced, so the total time may be shared among any number of units."""

    def time_each(self) -> float:
        return self.plan.total_time / self.units

    def remark_on_producer(self) -> None:
        """Say what the plan means for a good product, as far as the user described one."""
        limit = self.producer_limit
        if self.acceptable:
            risk = 1 - self.passes(self.acceptable)
            self.findings.remark(
                f"A product with an MTBF of {self.acceptable:,.10g} fails {percent(risk)} of the "
                "time."
            )
            if limit:
                remedy = "Use find two-risks."
                planning.remark_on_limit(self.findings, "producer", risk, limit, remedy)
        elif limit:
            self.findings.remark(
                f"The producer's risk meets its limit of {stated(limit)} only for an MTBF of at "
                f"least {at_least(self.mtbf_failing(limit))}; no acceptable_mtbf was given."
            )

    def note_units_and_log(self) -> None:
        """Say how the time is shared among the units, and how the developed product would fare."""
        if self.units > 1:
            self.findings.note(
                f"With {self.units:,} units, and any that fail replaced, that is "
                f"{at_least(self.time_each())} each."
            )
        if self.development:
            final = self.development.final_mtbf
            self.findings.note(
                f"The log does not change this plan. A product with its final MTBF of {final:,.5g} "
                f"passes {percent(self.passes(final))} of the time."
            )
