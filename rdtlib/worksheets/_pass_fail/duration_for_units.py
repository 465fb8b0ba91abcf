"""How long a fixed number of units must run, to show a life."""

from rdtlib import binomial
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._pass_fail import _timing
from rdtlib.worksheets._pass_fail._parameters import (
    CONFIDENCE,
    DURATION,
    MAX_FAILURES,
    UNITS,
)
from rdtlib.worksheets._pass_fail._planned import (
    GOOD_PRODUCT,
    REQUIREMENT,
)
from rdtlib.worksheets._pass_fail._timed import TimedTest
from rdtlib.worksheets._shared.parameters import (
    FAILURES,
    WITH_FAILURES,
)


class DurationForUnits(TimedTest):
    """A longer test makes up for fewer units, at a rate that depends on the shape."""

    DECLARATION = Declaration(
        name="duration",
        words="We have only a few units. How long must they run, to show a life?",
        topic=Topic.LIFE,
        rank=5,
        find=["duration-for-units"],
        needs=[UNITS, _timing.REQUIREMENT_FIELD, CONFIDENCE, MAX_FAILURES, _timing.SHAPE],
        may=[_timing.DISTRIBUTION, *GOOD_PRODUCT],
        stress=_timing.STRESS,
        results=[FAILURES, DURATION.only_if(WITH_FAILURES)],
        starts_at={MAX_FAILURES: "0"},
        requirement=REQUIREMENT,
        example={
            "units": 10,
            "life": 1000,
            "reliability": 0.9,
            "confidence": 0.9,
            "max_failures": 0,
            "shape": 2,
        },
    )

    units: int

    def read(self, inputs: Inputs) -> None:
        self.read_requirement(inputs)
        self.units = inputs.need(UNITS)
        self.planned_units = inputs.saved_size(UNITS) or self.units
        self.failures = inputs.optional(FAILURES)
        if self.failures is not None:
            self.duration = inputs.optional(DURATION)
        self.read_good_product(inputs)

    def allowing(self, max_failures: int, **changes: float) -> binomial.TimedPlan:
        return binomial.duration_for_units(
            units=self.planned_units,
            confidence=self.confidence,
            max_failures=max_failures,
            **self.timing.goal(),
            **self.timing.model(**changes),
        )

    def highest_allowance(self) -> int:
        return self.planned_units - 1
