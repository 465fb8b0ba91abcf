"""How many of a fixed number of units may fail."""

from rdtlib import binomial
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._pass_fail._parameters import (
    CONFIDENCE,
    UNITS,
)
from rdtlib.worksheets._pass_fail._planned import (
    GOOD_PRODUCT,
    REQUIREMENT,
    PlannedTest,
)
from rdtlib.worksheets._pass_fail._timing import ACCELERATION
from rdtlib.worksheets._shared.parameters import (
    FAILURES,
    RELIABILITY,
)


class Failures(PlannedTest[binomial.ClassicalPlan]):
    """The most lenient rule that still protects the consumer."""

    DECLARATION = Declaration(
        name="failures",
        words="We have so many units. How many may fail?",
        topic=Topic.PASS_FAIL,
        rank=3,
        find=["failures"],
        needs=[UNITS, RELIABILITY, CONFIDENCE],
        may=GOOD_PRODUCT,
        results=[FAILURES],
        takes_for_granted={ACCELERATION: 1},
        requirement=REQUIREMENT,
        example={"units": 100, "reliability": 0.9, "confidence": 0.9},
    )

    units: int

    def read(self, inputs: Inputs) -> None:
        self.reliability = inputs.need(RELIABILITY)
        self.read_confidence(inputs)
        self.failures = inputs.optional(FAILURES)
        self.units = inputs.need(UNITS)
        self.planned_units = inputs.saved_size(UNITS) or self.units
        self.read_good_product(inputs)

    def solve(self) -> binomial.ClassicalPlan:
        return binomial.allowed_failures(
            units=self.planned_units, reliability=self.reliability, confidence=self.confidence
        )

    def explain(self) -> None:
        self.remark_on_producer()

    def allowing(self, max_failures: int) -> binomial.ClassicalPlan:
        return binomial.classical_plan(
            reliability=self.reliability, confidence=self.confidence, max_failures=max_failures
        )
