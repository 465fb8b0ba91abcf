"""The true risks of a given double or multiple sampling plan."""

from typing import Any

from rdtlib import sequential
from rdtlib.sequential._batches import BatchPlan
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._sequential._batched import BatchedTest
from rdtlib.worksheets._sequential._parameters import (
    GIVEN_BATCHES,
    MAX_FAILURES,
    REJECT_FAILURES,
    RELIABILITIES,
    RESULTS_IN_UNITS,
    RISKS,
    UNITS,
)


class GivenBatches(BatchedTest):
    """The plan is taken as a standard's table prints it, with Ac and Re for each batch."""

    DECLARATION = Declaration(
        name="risks-of-batches",
        words="A double or multiple sampling plan. What are its true risks?",
        topic=Topic.GIVEN_PLAN,
        rank=5,
        find=["batches"],
        when="with a given plan",
        needs=[*RELIABILITIES, UNITS, MAX_FAILURES],
        may=[REJECT_FAILURES, *RISKS],
        results=RESULTS_IN_UNITS,
        requirement=RISKS,
        example={"acceptable": 0.9, "rejectable": 0.6, "units": [5, 10], "max_failures": [0, 3]},
    )
    IS_GIVEN = True

    @classmethod
    def applies(cls, inputs: Inputs) -> bool:
        return inputs.given(*GIVEN_BATCHES)

    def read_plan(self, inputs: Inputs) -> None:
        self.batches: dict[str, Any] = {
            "units": inputs.need(UNITS),
            "max_failures": inputs.need(MAX_FAILURES),
            "reject_failures": inputs.optional(REJECT_FAILURES),
        }

    def solve(self) -> BatchPlan:
        return sequential.batch_risks(**self.batches, **self.levels)
