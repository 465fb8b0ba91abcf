"""The fewest trials in stages that keep both risks."""

from typing import Any

from rdtlib import staged
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._shared.parameters import WITH_FAILURES
from rdtlib.worksheets._staged._parameters import (
    FAILURES,
    LEVELS,
    REQUIREMENT,
    RISKS,
    SHARES,
    UNITS,
    WEIGHTS,
)
from rdtlib.worksheets._staged._stages import StagedTest, Weights


class Trials(StagedTest):
    """The search is among threshold rules (find trials), or among all charts (find smallest)."""

    DECLARATION = Declaration(
        name="stages",
        words="The design may be fixed between rounds of trials. How many trials in each?",
        topic=Topic.PASS_FAIL,
        rank=8,
        find=["trials", "smallest"],
        needs=[*LEVELS, *RISKS, SHARES],
        may=[WEIGHTS],
        results=[FAILURES, UNITS.only_if(WITH_FAILURES)],
        requirement=REQUIREMENT,
        example={
            "acceptable": 0.9,
            "rejectable": 0.6,
            "producer_risk": 0.2,
            "consumer_risk": 0.1,
            "shares": [1, 1],
        },
    )

    def read(self, inputs: Inputs) -> None:
        self.read_levels(inputs)
        self.among_all_charts = inputs.used["find"] == "smallest"
        self.limits = {risk.name: inputs.need(risk) for risk in RISKS}
        self.shares = inputs.need(SHARES)
        if self.failures:
            self.units = inputs.optional(UNITS)

    def plan_for(self, weights: Weights) -> staged.StagedPlan:
        search = staged.smallest_plan if self.among_all_charts else staged.plan
        return search(shares=self.shares, weights=weights, **self.levels, **self.limits)

    def compared_risks(self) -> dict[str, Any]:
        return self.limits
