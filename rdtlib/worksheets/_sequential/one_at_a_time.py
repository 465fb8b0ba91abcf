"""The pass/fail test that looks at each unit in turn, and is shortest on average."""

from rdtlib import sequential
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._sequential._charted import ChartedTest
from rdtlib.worksheets._sequential._parameters import (
    GIVEN_CHART,
    MAX_UNITS,
    RELIABILITIES,
    RESULTS_IN_UNITS,
    RISKS,
)
from rdtlib.worksheets._sequential._scales import InUnits


class OneAtATime(ChartedTest):
    """The chart is searched for, within a cap on the units."""

    DECLARATION = Declaration(
        name="sequential",
        words="Can we test one unit at a time, and stop when the result is clear?",
        topic=Topic.SEQUENTIAL,
        rank=1,
        find=["pass-fail"],
        when="with no boundaries given",
        needs=[*RELIABILITIES, *RISKS],
        may=[MAX_UNITS],
        results=RESULTS_IN_UNITS,
        requirement=RISKS,
        example={"acceptable": 0.9, "rejectable": 0.6, "producer_risk": 0.2, "consumer_risk": 0.1},
    )
    SCALE = InUnits()

    @classmethod
    def applies(cls, inputs: Inputs) -> bool:
        return not inputs.given(*GIVEN_CHART)

    def read_plan(self, inputs: Inputs) -> None:
        self.max_units = inputs.optional(MAX_UNITS)

    def solve(self) -> sequential.SequentialPlan:
        return sequential.pass_fail_plan(
            max_units=self.max_units, progress=self.progress, **self.levels, **self.limits
        )
