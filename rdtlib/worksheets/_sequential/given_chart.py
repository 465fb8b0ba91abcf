"""The true risks of a given sequential chart in units."""

from typing import Any

from rdtlib import sequential
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._sequential._charted import ChartedTest
from rdtlib.worksheets._sequential._parameters import (
    GIVEN_CHART,
    RELIABILITIES,
    RESULTS_IN_UNITS,
    RISKS,
)
from rdtlib.worksheets._sequential._scales import InUnits


class GivenChart(ChartedTest):
    """The chart is taken as two lists of boundaries, by the number of failures."""

    DECLARATION = Declaration(
        name="risks-of-chart",
        words="A sequential chart, in units. What are its true risks?",
        topic=Topic.GIVEN_PLAN,
        rank=6,
        find=["pass-fail"],
        when="with given boundaries",
        needs=[*RELIABILITIES, *GIVEN_CHART],
        may=RISKS,
        results=RESULTS_IN_UNITS,
        requirement=RISKS,
        example={
            "acceptable": 0.9,
            "rejectable": 0.6,
            "accept_at": [6, 10],
            "reject_at": [0, 1, 10],
        },
    )
    SCALE = InUnits()
    IS_GIVEN = True

    @classmethod
    def applies(cls, inputs: Inputs) -> bool:
        return inputs.given(*GIVEN_CHART)

    def read_plan(self, inputs: Inputs) -> None:
        self.chart: dict[str, Any] = {one.name: inputs.need(one) for one in GIVEN_CHART}

    def solve(self) -> sequential.SequentialPlan:
        return sequential.pass_fail_risks(**self.chart, **self.levels)
