"""The true risks of a given sequential chart in time."""

from typing import Any

from rdtlib import sequential
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._sequential._charted import ChartedTest
from rdtlib.worksheets._sequential._parameters import (
    GIVEN_TIMED_CHART,
    MTBFS,
    RESULTS_IN_TIME,
    RISKS,
)
from rdtlib.worksheets._sequential._scales import InTime


class GivenTimedChart(ChartedTest):
    """The chart is taken as two lists of total times, by the number of failures."""

    DECLARATION = Declaration(
        name="risks-of-timed-chart",
        words="A sequential chart, in hours. What are its true risks?",
        topic=Topic.GIVEN_PLAN,
        rank=7,
        find=["mtbf"],
        when="with given boundaries",
        needs=[*MTBFS, *GIVEN_TIMED_CHART],
        may=RISKS,
        results=RESULTS_IN_TIME,
        requirement=RISKS,
        example={
            "acceptable_mtbf": 3000,
            "rejectable_mtbf": 1000,
            "accept_times": [2670, 4320, 4500],
            "reject_times": [0, 0, 360, 4500],
        },
    )
    SCALE = InTime()
    IS_GIVEN = True

    @classmethod
    def applies(cls, inputs: Inputs) -> bool:
        return inputs.given(*GIVEN_TIMED_CHART)

    def read_plan(self, inputs: Inputs) -> None:
        self.chart: dict[str, Any] = {one.name: inputs.need(one) for one in GIVEN_TIMED_CHART}

    def solve(self) -> sequential.SequentialMtbfPlan:
        return sequential.mtbf_risks(**self.chart, **self.levels)
