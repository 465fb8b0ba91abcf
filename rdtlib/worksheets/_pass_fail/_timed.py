"""The base of the questions that plan a pass/fail test in which each unit runs for a time."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import partial

from rdtlib import binomial
from rdtlib._core import _checks
from rdtlib._core._arrays import Floats
from rdtlib._core._results import at_least, plural
from rdtlib.worksheets._engine import formulas
from rdtlib.worksheets._engine.exhibits import Exhibit, Plans
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.verdict import Evidence, Size
from rdtlib.worksheets._engine.working import Working, requirement
from rdtlib.worksheets._pass_fail import _working
from rdtlib.worksheets._pass_fail._parameters import MAX_FAILURES
from rdtlib.worksheets._pass_fail._planned import PlannedTest
from rdtlib.worksheets._pass_fail._timing import Timing
from rdtlib.worksheets._shared import planning


class TimedTest(PlannedTest[binomial.TimedPlan]):
    """Reliabilities are at the required life. `duration` is the time on test, if it was given."""

    PRODUCER_REMEDY = "Allow more failures."

    duration: float | None = None

    def read_requirement(self, inputs: Inputs) -> None:
        """Read the life to show, the model of lifetimes, the confidence and the allowance."""
        self.timing = Timing(self, needs_requirement=True)
        self.reliability = self.timing.reliability
        self.read_confidence(inputs)
        self.max_failures = inputs.need(MAX_FAILURES)

    @abstractmethod
    def allowing(self, max_failures: int, **changes: float) -> binomial.TimedPlan:
        """The plan with so many failures, and with any `changes` to the shape or acceleration."""

    def highest_allowance(self) -> int:
        """The most failures that a plan for this question could allow."""
        return _checks.MOST_FAILURES

    def solve(self) -> binomial.TimedPlan:
        return self.allowing(self.max_failures)

    def explain(self) -> None:
        if self.timing.rate:
            self.findings.remark(str(self.timing.rate))
        self.timing.conditions.explain(
            self.findings, lambda factor: self.allowing(self.max_failures, acceleration=factor)
        )
        self.remark_on_producer()
        self.lead_with_allowances()

    def size_allowing(self, max_failures: int) -> str:
        plan = self.allowing(max_failures)
        return f"{plural(plan.units, 'unit')} for a time of {at_least(plan.duration)} each"

    def passing(self, reliabilities: Sequence[float] | Floats) -> Floats:
        return super().passing(self.timing.on_test(reliabilities, self.plan.duration))

    def reliability_failing(self, risk: float) -> float:
        return float(self.timing.in_use(super().reliability_failing(risk), self.plan.duration))

    def sizes(self) -> list[Size]:
        return [*super().sizes(), Size("duration", float(self.plan.duration), self.duration)]

    def evidence(self, tested: int, failures: int) -> Evidence:
        duration = self.duration or self.plan.duration
        bound = binomial.demonstrated_life(
            units=tested,
            failures=failures,
            duration=duration,
            confidence=self.confidence,
            life=None if self.timing.requires_mean else self.timing.life,
            **self.timing.model(),
        )
        survival = float(self.timing.on_test(self.reliability, duration))
        return Evidence(bound._brief(), self.rules_out(survival, tested, failures))

    def at_life(self) -> str:
        return f" at a life of {self.timing.life:,.10g}"

    def alternatives(self) -> list[Exhibit]:
        neighbours = self.neighbours(self.highest_allowance())
        lifetimes = self.timing.lifetimes
        if lifetimes.distribution == "exponential":
            return [neighbours, planning.LEANS_ON_NO_PRIOR]
        shapes = [factor * lifetimes.shape for factor in (0.75, 1, 1.5)]
        rows = {
            f"Shape {shape:g}": partial(self.allowing, self.max_failures, shape=shape)
            for shape in shapes
        }
        return [neighbours, Plans("The plan uses no prior, but it leans on the shape.", rows)]

    def working(self) -> Working:
        plan, steps = self.plan, []
        for name, level in self.levels_to_check():
            survival = self.timing.survival_step(level, plan.duration)
            risk = formulas.binomial_risk(name, plan.units, plan.max_failures, survival.value)
            steps += [survival, risk]
        required = requirement(self.timing.requirement(), self.confidence)
        return _working.timed(self.timing, required, steps, plan.units)
