"""The pass rule for stages whose sizes are already fixed."""

from typing import Any

from rdtlib import staged
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._shared import planning
from rdtlib.worksheets._staged._parameters import (
    FAILURES,
    LEVELS,
    REQUIREMENT,
    RISKS,
    UNITS,
    WEIGHTS,
)
from rdtlib.worksheets._staged._stages import StagedTest, Weights

_LEAST_RISK = 1e-9  # a classical test has no plan for a risk of 0


class EqualRisks(StagedTest):
    """The threshold is the one that makes the two risks as nearly equal as they can be."""

    DECLARATION = Declaration(
        name="given-stages",
        words="The rounds of trials are already set. Which results should pass?",
        topic=Topic.PASS_FAIL,
        rank=9,
        find=["equal-risks"],
        needs=[*LEVELS, UNITS],
        may=[WEIGHTS, *RISKS],
        results=[FAILURES],
        requirement=REQUIREMENT,
        example={"acceptable": 0.9, "rejectable": 0.6, "units": [5, 5]},
    )

    units: tuple[int, ...]

    def read(self, inputs: Inputs) -> None:
        self.read_levels(inputs)
        self.limits = {risk.name: inputs.need(risk) for risk in RISKS if inputs.given(risk)}
        self.units = inputs.need(UNITS)

    def plan_for(self, weights: Weights) -> staged.StagedPlan:
        return self.balanced(self.units, weights)

    def compared_risks(self) -> dict[str, Any]:
        return {
            "producer_risk": max(self.plan.producer_risk, _LEAST_RISK),
            "consumer_risk": max(self.plan.consumer_risk, _LEAST_RISK),
        }

    def explain(self) -> None:
        planning.remark_on_limits(self.findings, self.plan, self.limits, "Use find trials.")
        super().explain()
