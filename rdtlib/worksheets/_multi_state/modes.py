"""One test for reliability requirements against several failure modes."""

from collections.abc import Sequence

from rdtlib import binomial, multistate
from rdtlib._core._arrays import Floats
from rdtlib._core._errors import Option
from rdtlib._priors import Beta
from rdtlib.worksheets._engine import formulas
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.formulas import number
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.parameters import written
from rdtlib.worksheets._engine.working import Step, Working
from rdtlib.worksheets._multi_state._parameters import (
    CONSUMER_RISK,
    FAILURES,
    MAX_FAILURES,
    MODE_PRIORS,
    RELIABILITIES,
    REQUIREMENT,
)
from rdtlib.worksheets._multi_state._requirements import Counts, SeveralRequirements
from rdtlib.worksheets._shared.parameters import UNITS_TESTED

Priors = tuple[Beta, ...]


class Modes(SeveralRequirements[Priors]):
    """The modes are independent, so one unit may fail in several."""

    DECLARATION = Declaration(
        name="modes",
        words="We have requirements for several failure modes. Can one test cover them?",
        topic=Topic.PASS_FAIL,
        rank=7,
        find=["modes"],
        needs=[RELIABILITIES, MAX_FAILURES, CONSUMER_RISK, MODE_PRIORS],
        results=[FAILURES, UNITS_TESTED],
        requirement=REQUIREMENT,
        example={
            "reliabilities": [0.9, 0.8],
            "max_failures": [1, 2],
            "consumer_risk": 0.1,
            "mode_priors": ["9 of 10 working", "18 of 20 working"],
        },
    )
    WHERE = "against mode"
    RECORD_COLUMN = "Mode"

    def read_prior(self, inputs: Inputs) -> Priors:
        flat = [{"successes": 1, "failures": 1} for _ in self.reliabilities]
        option = Option(description="for the flat priors", parameter=MODE_PRIORS.name, value=flat)
        return inputs.need(MODE_PRIORS, f'Flat ones are "{written(flat)}".', [option])

    def plan_for(self, prior: Priors, max_failures: Sequence[int]) -> multistate.ModePlan:
        return multistate.mode_plan(
            reliabilities=self.reliabilities,
            consumer_risk=self.consumer_limit,
            max_failures=max_failures,
            priors=prior,
        )

    def short_after(self, tested: int, failures: Counts) -> float:
        meets_all = 1.0
        for prior, count, reliability in zip(self.prior, failures, self.reliabilities, strict=True):
            belief = prior.update(units=tested, failures=count) if tested else prior
            meets_all *= float(belief.probability(at_least=reliability))
        return 1 - meets_all

    def units_that_failed(self, failures: Counts) -> int:
        return max(failures)

    def by_requirement(self, failures: Counts) -> list[tuple[Beta, int]]:
        return list(zip(self.prior, failures, strict=True))

    def failures_against_each(self) -> Sequence[int]:
        return self.max_failures

    def passing(self, reliabilities: Floats) -> float:
        passes_all = 1.0
        for most, reliability in zip(self.plan.max_failures, reliabilities, strict=True):
            [passes] = binomial.operating_characteristic(
                units=self.plan.units, max_failures=most, reliabilities=[reliability]
            )
            passes_all *= float(passes)
        return passes_all

    def working(self) -> Working:
        units = self.plan.units
        steps, complements = [], []
        modes = zip(self.prior, self.reliabilities, self.max_failures, strict=True)
        for mode, (prior, reliability, most) in enumerate(modes, 1):
            alone = binomial.bayesian_risks(
                units=units, reliability=reliability, max_failures=most, prior=prior
            )
            for step in formulas.posterior_risk(
                units, most, reliability, prior, alone.consumer_risk
            ):
                steps.append(step._replace(quantity=f"Mode {mode}: {step.quantity}"))
            complements.append(f"(1 - {number(alone.consumer_risk)})")
        total = Step("Consumer's risk", f"1 - {' × '.join(complements)}", self.plan.consumer_risk)
        return self.working_by(
            "The modes are independent, so 1 − risk is the product of each mode's 1 − risk.",
            [*steps, total],
            "The modes are independent, and every unit is tested for all of them.",
        )
