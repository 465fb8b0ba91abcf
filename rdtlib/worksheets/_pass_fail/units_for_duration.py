"""How many units must run for a fixed time, to show a life."""

from rdtlib import binomial
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._pass_fail import _timing
from rdtlib.worksheets._pass_fail._parameters import (
    CONFIDENCE,
    DURATION,
    MAX_FAILURES,
    UNITS_TESTED,
)
from rdtlib.worksheets._pass_fail._planned import (
    GOOD_PRODUCT,
    REQUIREMENT,
)
from rdtlib.worksheets._pass_fail._timed import TimedTest
from rdtlib.worksheets._shared.parameters import (
    FAILURES,
)


class UnitsForDuration(TimedTest):
    """More units make up for a shorter test, at a rate that depends on the shape."""

    DECLARATION = Declaration(
        name="units-for-life",
        words="We have only so much time. How many units must run, to show a life?",
        topic=Topic.LIFE,
        rank=6,
        find=["units-for-duration"],
        needs=[DURATION, _timing.REQUIREMENT_FIELD, CONFIDENCE, MAX_FAILURES, _timing.SHAPE],
        may=[_timing.DISTRIBUTION, *GOOD_PRODUCT],
        stress=_timing.STRESS,
        results=[FAILURES, UNITS_TESTED],
        starts_at={MAX_FAILURES: "0"},
        requirement=REQUIREMENT,
        example={
            "duration": 1500,
            "life": 1000,
            "reliability": 0.9,
            "confidence": 0.9,
            "max_failures": 0,
            "shape": 2,
        },
    )

    duration: float

    def read(self, inputs: Inputs) -> None:
        self.read_requirement(inputs)
        self.read_results(inputs)
        self.duration = inputs.need(DURATION)
        self.planned_duration = inputs.saved_size(DURATION) or self.duration
        self.read_good_product(inputs)

    def allowing(self, max_failures: int, **changes: float) -> binomial.TimedPlan:
        return binomial.units_for_duration(
            duration=self.planned_duration,
            confidence=self.confidence,
            max_failures=max_failures,
            **self.timing.goal(),
            **self.timing.model(**changes),
        )
