"""The k-factor for a fixed number of measured units."""

from collections.abc import Callable

from rdtlib import variables
from rdtlib._core._results import Sentence, stated
from rdtlib.worksheets._engine.declaration import Declaration, Topic, either
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._measured._parameters import (
    CONFIDENCE,
    KNOWN_SD,
    LIMITS,
    MEAN,
    RELIABILITY,
    REQUIREMENT,
    RESULTS_FILE,
    SD,
    TWO_SIDED,
    UNITS,
    VALUES,
)
from rdtlib.worksheets._measured._planned import PlannedTest
from rdtlib.worksheets._shared import planning

_MOST_COMPARED = 10**6  # units, which is the most that a k-factor is worked out for


class Factor(PlannedTest[variables.ToleranceFactor]):
    """The margin that so many units must show, to protect the consumer."""

    DECLARATION = Declaration(
        name="k-factor",
        words="We will measure a strength or a dimension on so many parts. What is the k-factor?",
        topic=Topic.INSPECTION,
        rank=4,
        find=["factor"],
        needs=[UNITS, RELIABILITY, CONFIDENCE],
        may=[*LIMITS, TWO_SIDED, KNOWN_SD],
        results=[either(RESULTS_FILE, VALUES, MEAN), SD],
        requirement=REQUIREMENT,
        example={"units": 10, "reliability": 0.9, "confidence": 0.9},
    )

    def read(self, inputs: Inputs) -> None:
        self.read_plan(inputs)
        if self.sample and not inputs.given(UNITS):
            self.units = self.sample.size
        else:
            self.units = inputs.need(UNITS, "Or give acceptable, for the plan with two risks.")

    def plan_with(self, known_sd: bool) -> variables.ToleranceFactor:
        return self.tolerance_factor(self.units, known_sd=known_sd)

    def pass_fail_aim(self) -> str:
        return f"with no failure to show {stated(self.reliability)}"

    def other_sizes(self) -> dict[str, Callable[[], Sentence]]:
        sizes = {
            "Half the units": max(self.units // 2, 2),
            "Twice the units": min(2 * self.units, _MOST_COMPARED),
        }
        return planning.for_each(self.tolerance_factor, sizes)
