"""The MTBF test that stops as soon as it can, and is shortest on average."""

from rdtlib import sequential
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._sequential._charted import ChartedTest
from rdtlib.worksheets._sequential._parameters import (
    GIVEN_TIMED_CHART,
    MAX_TIME,
    MTBFS,
    RESULTS_IN_TIME,
    RISKS,
)
from rdtlib.worksheets._sequential._scales import InTime


class Mtbf(ChartedTest):
    """The chart is searched for, within a cap on the total time."""

    DECLARATION = Declaration(
        name="sequential-hours",
        words="Can an MTBF test stop when the result is clear?",
        topic=Topic.SEQUENTIAL,
        rank=3,
        find=["mtbf"],
        when="with no boundaries given",
        needs=[*MTBFS, *RISKS],
        may=[MAX_TIME],
        results=RESULTS_IN_TIME,
        requirement=RISKS,
        example={
            "acceptable_mtbf": 3000,
            "rejectable_mtbf": 1000,
            "producer_risk": 0.2,
            "consumer_risk": 0.2,
        },
    )
    SCALE = InTime()

    @classmethod
    def applies(cls, inputs: Inputs) -> bool:
        return not inputs.given(*GIVEN_TIMED_CHART)

    def read_plan(self, inputs: Inputs) -> None:
        self.max_time = inputs.optional(MAX_TIME)

    def solve(self) -> sequential.SequentialMtbfPlan:
        return sequential.mtbf_plan(max_time=self.max_time, **self.levels, **self.limits)
