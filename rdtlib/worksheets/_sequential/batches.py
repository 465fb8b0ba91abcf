"""The pass/fail test in two batches that is shortest on average."""

from rdtlib import sequential
from rdtlib.sequential._batches import BatchPlan
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._sequential._batched import BatchedTest
from rdtlib.worksheets._sequential._parameters import (
    GIVEN_BATCHES,
    REJECT_EARLY,
    RELIABILITIES,
    RESULTS_IN_UNITS,
    RISKS,
)


class Batches(BatchedTest):
    """A double sampling plan is searched for."""

    DECLARATION = Declaration(
        name="batches",
        words="Can we test in two batches, and often skip the second?",
        topic=Topic.SEQUENTIAL,
        rank=2,
        find=["batches"],
        when="with no plan given",
        needs=[*RELIABILITIES, *RISKS],
        may=[REJECT_EARLY],
        results=RESULTS_IN_UNITS,
        requirement=RISKS,
        example={"acceptable": 0.9, "rejectable": 0.6, "producer_risk": 0.2, "consumer_risk": 0.1},
    )

    @classmethod
    def applies(cls, inputs: Inputs) -> bool:
        return not inputs.given(*GIVEN_BATCHES)

    def read_plan(self, inputs: Inputs) -> None:
        self.reject_early = inputs.need(REJECT_EARLY)

    def solve(self) -> BatchPlan:
        return sequential.double_plan(reject_early=self.reject_early, **self.levels, **self.limits)
