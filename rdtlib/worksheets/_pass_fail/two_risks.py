"""The smallest pass/fail test that protects the producer as well as the consumer."""

from rdtlib import binomial
from rdtlib._core import _checks
from rdtlib._priors import Beta
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._pass_fail._parameters import (
    ACCEPTABLE,
    CONFIDENCE,
    PRIOR,
    UNITS_TESTED,
)
from rdtlib.worksheets._pass_fail._planned import (
    REQUIREMENT,
)
from rdtlib.worksheets._pass_fail._timing import ACCELERATION
from rdtlib.worksheets._pass_fail._with_prior import PlannedWithPrior
from rdtlib.worksheets._shared.parameters import (
    FAILURES,
    PRODUCER_RISK,
    RELIABILITY,
)


class TwoRisks(PlannedWithPrior[binomial.TwoRiskPlan]):
    """Both the units and the failures allowed are searched for."""

    DECLARATION = Declaration(
        name="fair",
        words="Which test also keeps a good product from failing it?",
        topic=Topic.PASS_FAIL,
        rank=2,
        find=["two-risks"],
        needs=[RELIABILITY, CONFIDENCE, ACCEPTABLE, PRODUCER_RISK],
        prior=[PRIOR],
        results=[FAILURES, UNITS_TESTED],
        takes_for_granted={ACCELERATION: 1},
        requirement=REQUIREMENT,
        example={"reliability": 0.9, "confidence": 0.9, "acceptable": 0.98, "producer_risk": 0.1},
    )

    acceptable: float
    producer_limit: float

    def read(self, inputs: Inputs) -> None:
        self.reliability = inputs.need(RELIABILITY)
        self.read_confidence(inputs)
        self.prior = inputs.optional(PRIOR)
        self.read_results(inputs)
        self.acceptable = inputs.need(ACCEPTABLE)
        may_equal = self.prior is not None
        _checks.ordered("reliability", self.reliability, "acceptable", self.acceptable, may_equal)
        self.producer_limit = inputs.need(PRODUCER_RISK)

    def under(self, prior: Beta | None) -> binomial.TwoRiskPlan:
        return binomial.two_risk_plan(
            acceptable=self.acceptable,
            rejectable=self.reliability,
            producer_risk=self.producer_limit,
            consumer_risk=self.consumer_limit,
            criterion="posterior" if prior else "classical",
            prior=prior,
        )

    def solve(self) -> binomial.TwoRiskPlan:
        return self.under(self.prior)

    def explain(self) -> None:
        self.note_strong_prior()

    def level_of_posterior_producer(self) -> float:
        return self.acceptable

    def neighbour(self, max_failures: int) -> binomial.TwoRiskPlan:
        # A strong prior may let every unit fail, but a test that cannot fail has no two risks.
        units = max(self.allowing(max_failures).units, max_failures + 1)
        return self.both_risks(units, max_failures, self.acceptable)
