"""One test for reliability requirements at several ages."""

import itertools
from collections.abc import Sequence

from rdtlib import multistate
from rdtlib._core._arrays import Floats
from rdtlib._core._errors import Option
from rdtlib._priors import Beta, Dirichlet
from rdtlib.worksheets._engine import formulas
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.parameters import written
from rdtlib.worksheets._engine.working import Working
from rdtlib.worksheets._multi_state._parameters import (
    CONSUMER_RISK,
    FAILURES,
    MAX_FAILURES,
    PRIOR,
    RELIABILITIES,
    REQUIREMENT,
)
from rdtlib.worksheets._multi_state._requirements import Counts, SeveralRequirements
from rdtlib.worksheets._shared.parameters import UNITS_TESTED


class Periods(SeveralRequirements[Dirichlet]):
    """Each unit fails in one of the periods, or survives them all."""

    DECLARATION = Declaration(
        name="periods",
        words="We have requirements at several ages. Can one test cover them?",
        topic=Topic.PASS_FAIL,
        rank=6,
        find=["cumulative", "separate"],
        needs=[RELIABILITIES, MAX_FAILURES, CONSUMER_RISK, PRIOR],
        results=[FAILURES, UNITS_TESTED],
        requirement=REQUIREMENT,
        example={
            "reliabilities": [0.9, 0.8],
            "max_failures": [1, 2],
            "consumer_risk": 0.1,
            "prior": {"failures": [0.5, 0.5], "survivors": 10},
        },
    )
    WHERE = "at the end of period"
    RECORD_COLUMN = "In period"

    def read(self, inputs: Inputs) -> None:
        self.cumulative = inputs.used["kind"] == "cumulative"
        super().read(inputs)

    def read_prior(self, inputs: Inputs) -> Dirichlet:
        flat = {"failures": [1] * len(self.reliabilities), "survivors": 1}
        option = Option(description="for the flat prior", parameter=PRIOR.name, value=flat)
        return inputs.need_own(PRIOR, f'A flat one is "{written(flat)}".', [option])

    def plan_for(self, prior: Dirichlet, max_failures: Sequence[int]) -> multistate.PeriodPlan:
        return multistate.period_plan(
            reliabilities=self.reliabilities,
            consumer_risk=self.consumer_limit,
            max_failures=max_failures,
            prior=prior,
            cumulative=self.cumulative,
        )

    def short_after(self, tested: int, failures: Counts) -> float:
        belief = self.prior.update(units=tested, failures=failures) if tested else self.prior
        return 1 - float(belief.probability(at_least=self.reliabilities))

    def units_that_failed(self, failures: Counts) -> int:
        return sum(failures)

    def by_requirement(self, failures: Counts) -> list[tuple[Beta, int]]:
        return list(zip(self.prior.marginals, itertools.accumulate(failures), strict=True))

    def failures_against_each(self) -> Sequence[int]:
        if self.cumulative:
            return self.max_failures
        return list(itertools.accumulate(self.max_failures))

    def passing(self, reliabilities: Floats) -> float:
        return multistate.pass_probability(
            units=self.plan.units,
            reliabilities=reliabilities,
            max_failures=self.plan.max_failures,
            cumulative=self.cumulative,
        )

    def working(self) -> Working:
        requirements = zip(self.prior.marginals, self.reliabilities, strict=True)
        steps = [
            formulas.beta_below(
                f"With no failure, the chance of missing requirement {place}",
                reliability,
                prior.successes + self.plan.units,
                prior.failures,
            )
            for place, (prior, reliability) in enumerate(requirements, 1)
        ]
        method = (
            "Consumer's risk = 1 − Σ m G / Σ m, over the results that pass. Here m is a result's "
            "Dirichlet-multinomial chance, and G is the posterior chance of meeting every "
            "requirement. G is an integral, so the lines below check only the result with no "
            "failure. Its risk lies between the largest of them and their sum."
        )
        return self.working_by(method, steps)
