"""How many units must be tested, to show a reliability with so many failures allowed."""

from rdtlib._priors import Beta
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._pass_fail._parameters import (
    CONFIDENCE,
    MAX_FAILURES,
    PRIOR,
    UNITS_TESTED,
)
from rdtlib.worksheets._pass_fail._planned import GOOD_PRODUCT, REQUIREMENT, PassFailPlan
from rdtlib.worksheets._pass_fail._timing import ACCELERATION
from rdtlib.worksheets._pass_fail._with_prior import PlannedWithPrior
from rdtlib.worksheets._shared.parameters import FAILURES, RELIABILITY


class Units(PlannedWithPrior[PassFailPlan]):
    """The smallest test that protects the consumer."""

    DECLARATION = Declaration(
        name="units",
        words="How many units must pass, to show a reliability?",
        topic=Topic.PASS_FAIL,
        rank=1,
        find=["units"],
        needs=[RELIABILITY, CONFIDENCE, MAX_FAILURES],
        may=GOOD_PRODUCT,
        prior=[PRIOR],
        results=[FAILURES, UNITS_TESTED],
        starts_at={MAX_FAILURES: "0"},
        takes_for_granted={ACCELERATION: 1},
        requirement=REQUIREMENT,
        example={"reliability": 0.99, "confidence": 0.9, "max_failures": 0},
    )

    def read(self, inputs: Inputs) -> None:
        self.reliability = inputs.need(RELIABILITY)
        self.read_confidence(inputs)
        self.max_failures = inputs.need(MAX_FAILURES)
        self.prior = inputs.optional(PRIOR)
        self.read_results(inputs)
        self.read_good_product(inputs, may_equal=self.prior is not None)

    def under(self, prior: Beta | None) -> PassFailPlan:
        return self.smallest(self.max_failures, prior)

    def solve(self) -> PassFailPlan:
        return self.under(self.prior)

    def explain(self) -> None:
        self.remark_on_producer()
        self.lead_with_allowances()
        self.note_strong_prior()
