"""The risks of a given test in which each unit runs for a time."""

from collections.abc import Sequence
from dataclasses import replace

from rdtlib import binomial
from rdtlib._core._arrays import Floats
from rdtlib._core._errors import InputError
from rdtlib._core._results import (
    accelerated,
    at_most,
    figure,
    plural,
)
from rdtlib.worksheets._engine import formulas
from rdtlib.worksheets._engine.declaration import Declaration, Topic, either
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.working import Working, requirement
from rdtlib.worksheets._pass_fail import _timing, _working
from rdtlib.worksheets._pass_fail._parameters import (
    ACCEPTABLE,
    DURATION,
    MAX_FAILURES,
    UNITS,
)
from rdtlib.worksheets._pass_fail._timing import Timing
from rdtlib.worksheets._pass_fail.risks import Risks
from rdtlib.worksheets._shared.given_plan import AQL_FIELD, RQL_FIELD
from rdtlib.worksheets._shared.parameters import (
    FAILURE_RATE,
    FIT,
)


class RisksOfLife(Risks):
    """Its levels are reliabilities at the life, and not probabilities of surviving the test."""

    DECLARATION = Declaration(
        name="risks-of-life",
        words="So many units, each for so long. What life does the product need, to pass?",
        topic=Topic.GIVEN_PLAN,
        rank=2,
        find=["risks"],
        when="with a duration",
        needs=[
            UNITS,
            DURATION,
            MAX_FAILURES,
            either(_timing.LIFE, _timing.B10_LIFE),
            _timing.SHAPE,
        ],
        may=[_timing.DISTRIBUTION, ACCEPTABLE, _timing.RELIABILITY_AT_LIFE, AQL_FIELD, RQL_FIELD],
        stress=_timing.STRESS,
        example={"units": 10, "duration": 1500, "max_failures": 1, "life": 1000, "shape": 2},
    )

    @classmethod
    def applies(cls, inputs: Inputs) -> bool:
        return inputs.given(DURATION)

    def read_required_level(self, inputs: Inputs) -> float | None:
        self.duration = inputs.need(DURATION)
        for on_the_mean in (_timing.MEAN_LIFE, FAILURE_RATE, FIT):
            if inputs.given(on_the_mean):
                raise InputError(
                    "find risks gives reliabilities at a life, so it takes a life or a b10_life, "
                    "and gives the mean lives too. For a failure rate, use plan-mtbf with find "
                    "risks.",
                    parameter=on_the_mean.name,
                )
        self.timing = Timing(self, needs_requirement=False)
        if not self.timing.life:
            inputs.need(_timing.LIFE)
        return self.timing.reliability or None

    def levels(self, max_failures: int, factor: float | None = None) -> binomial.ReliabilityLevels:
        on_test = super().levels(max_failures)
        survivals = [on_test.acceptable, on_test.rejectable]
        aql, rql = self.timing.in_use(survivals, self.duration, factor)
        return replace(on_test, acceptable=float(aql), rejectable=float(rql))

    def at_both_levels(self, good: float, bad: float) -> binomial.TwoRiskPlan:
        good_passes, bad_passes = self.passing([good, bad]).tolist()
        plan = super().at_both_levels(good, bad)
        return replace(plan, producer_risk=1 - good_passes, consumer_risk=bad_passes)

    def passing(self, levels: Sequence[float] | Floats) -> Floats:
        return super().passing(self.timing.on_test(levels, self.duration))

    def rule(self) -> str:
        return (
            f"Test {plural(self.units, 'unit')} for a time of {self.duration:,.10g} each, and pass "
            f"with {at_most(self.max_failures)}."
        )

    def explain(self) -> None:
        super().explain()
        timing = self.timing
        aql = self._mean_life(confidence=self.producer_risk)
        rql = self._mean_life(confidence=1 - self.consumer_risk)
        self.findings.remark(
            f"As mean lives, the AQL is {figure(aql)} and the RQL {figure(rql)}. The reliabilities "
            f"are at a life of {timing.life:,.10g}, for a time of {self.duration:,.10g} on test. "
            f"This assumes {timing.lifetimes}.{accelerated(timing.conditions.factor)}"
        )
        timing.conditions.explain(
            self.findings, lambda factor: self.levels(self.max_failures, factor)
        )

    def _mean_life(self, confidence: float) -> float:
        """The mean life that fails this test with probability `confidence`.

        That is the same as the bound which the narrowest pass would show with that confidence.
        """
        bound = binomial.demonstrated_life(
            units=self.units,
            failures=self.max_failures,
            duration=self.duration,
            confidence=confidence,
            **self.timing.model(),
        )
        return bound.mean_life

    def working(self) -> Working:
        steps = []
        for name, level in self.levels_to_check():
            if level:
                survival = self.timing.survival_step(level, self.duration)
                risk = formulas.binomial_risk(name, self.units, self.max_failures, survival.value)
                steps += [survival, risk]
        required = requirement(self.timing.requirement())
        return _working.timed(self.timing, required, steps, self.units)
