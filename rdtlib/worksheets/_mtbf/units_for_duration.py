"""How many units it takes to show an MTBF, if each can run only so long."""

import math

from rdtlib._core import _checks
from rdtlib._core._results import (
    plural,
    sentences,
)
from rdtlib.worksheets._engine.declaration import Declaration, Topic, either
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.quantities import Quantity, Unit, quantity, summed
from rdtlib.worksheets._engine.verdict import Size, rounded_up
from rdtlib.worksheets._mtbf._parameters import (
    ACCEPTABLE_MTBF,
    DURATION,
    END_TIME,
    HISTORY_FILE,
    MAX_FAILURES,
    PRIOR,
    PRODUCER_RISK,
    RATE_FIELD,
    REPLACEMENT,
    REQUIREMENT,
    STRESS,
    TIME_TAKEN,
    UNITS,
)
from rdtlib.worksheets._mtbf.total_time import (
    ENDED_BY_FIELD,
    TOTAL_TIME_RUN,
    TotalTime,
    counts_units,
)
from rdtlib.worksheets._shared.parameters import (
    CONFIDENCE,
    FAILURES,
)


class UnitsForDuration(TotalTime):
    """The total time is planned as usual, and then shared among as few units as can supply it."""

    DECLARATION = Declaration(
        name="units-for-hours",
        words="Each unit can run only so long. How many does it take to show an MTBF or a failure "
        "rate?",
        topic=Topic.LIFE,
        rank=2,
        find=["time"],
        when="with a duration and no units",
        needs=[DURATION, RATE_FIELD, CONFIDENCE, MAX_FAILURES],
        may=[ACCEPTABLE_MTBF, PRODUCER_RISK],
        stress=STRESS,
        prior=[PRIOR],
        results=[either([FAILURES, TOTAL_TIME_RUN])],
        unlisted=[UNITS, ENDED_BY_FIELD, TIME_TAKEN, HISTORY_FILE, END_TIME],
        takes_for_granted={REPLACEMENT: True},
        starts_at={MAX_FAILURES: "0"},
        requirement=REQUIREMENT,
        example={"duration": 500, "mtbf": 1000, "confidence": 0.9, "max_failures": 2},
    )

    @classmethod
    def applies(cls, inputs: Inputs) -> bool:
        return counts_units(inputs)

    def read_units(self, inputs: Inputs) -> None:
        self.duration_run = inputs.need(DURATION)
        self.longest = inputs.saved_size(DURATION) or self.duration_run
        self.units_run = inputs.if_given(UNITS)

    def explain(self) -> None:
        self.units = self._units_for(self.plan.total_time)
        if self.time_run is None and (self.units_run or self.duration_run != self.longest):
            self.time_run = (self.units_run or self.units) * self.duration_run
        self.findings.remark(self._units_needed(), units=self.units)
        super().explain()

    def _units_for(self, total_time: float) -> int:
        # The last factor keeps an exact multiple from being rounded up by its last bit.
        units = max(math.ceil(total_time / self.longest * (1 - 1e-12)), 1)
        return _checks.count("The units for that duration", units)

    def _units_needed(self) -> str:
        return f"For a duration of {self.longest:,.10g}, that takes {plural(self.units, 'unit')}."

    def rule(self) -> str:
        return sentences(super().rule(), self._units_needed())

    def claim(self) -> str:
        remarks = [one for one in self.findings.plan_remarks if one != self._units_needed()]
        return sentences(self.plan._claim(), *remarks)

    def size(self) -> Size:
        # Running every unit for the whole of its duration is how such a plan is carried out.
        whole = self.units * rounded_up(self.longest)
        return Size("total_time", self.units * self.time_each(), self.time_run, whole)

    def size_allowing(self, max_failures: int) -> str:
        return plural(self._units_for(self.allowing(max_failures).total_time), "unit")

    def quantities(self) -> list[Quantity]:
        return [quantity("units", "Units", self.units, Unit.COUNT, summed), *super().quantities()]
