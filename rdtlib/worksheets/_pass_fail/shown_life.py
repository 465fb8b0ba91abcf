"""The life that a finished test has shown, in which every unit ran for the same time."""

import numpy as np

from rdtlib import binomial, exponential
from rdtlib._core._results import (
    no_more_than,
    safe_percent,
)
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.formulas import number
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.quantities import Unit
from rdtlib.worksheets._engine.working import Step, Working, requirement
from rdtlib.worksheets._pass_fail import _timing, _working
from rdtlib.worksheets._pass_fail._parameters import (
    CONFIDENCE,
    DURATION,
    UNITS,
)
from rdtlib.worksheets._pass_fail._timing import Timing
from rdtlib.worksheets._shared.parameters import (
    FAILURES,
)
from rdtlib.worksheets._shared.shown import ShownQuestion


class ShownLife(ShownQuestion[binomial.LifeBound]):
    """The bound is on whatever the requirement is on, and otherwise on the B10 life."""

    DECLARATION = Declaration(
        name="shown-life",
        words="Each unit ran for so long, and they wear out. What life can we claim?",
        topic=Topic.RESULTS,
        rank=3,
        find=["shown"],
        when="with a duration",
        needs=[UNITS, DURATION, FAILURES, CONFIDENCE, _timing.SHAPE],
        may=[_timing.DISTRIBUTION, _timing.REQUIREMENT_FIELD],
        stress=_timing.STRESS,
        example={"units": 10, "duration": 500, "failures": 1, "confidence": 0.9, "shape": 2},
    )

    @classmethod
    def applies(cls, inputs: Inputs) -> bool:
        return inputs.given(DURATION)

    def read(self, inputs: Inputs) -> None:
        self.failures = inputs.need(FAILURES)
        self.confidence = inputs.need(CONFIDENCE)
        self.units = inputs.need(UNITS)
        self.duration = inputs.need(DURATION)
        self.timing = timing = Timing(self, needs_requirement=False)
        self.requirement = timing.requirement()

        self.life = None
        if timing.form is _timing.LIFE and timing.life:
            self.life = timing.life
            self.bound_name, self.axis = "lower", "Reliability, at least"
        elif timing.requires_mean or timing.lifetimes.distribution == "exponential":
            self.bound_name, self.axis = "mean_life", "Mean life, at least"
        else:
            self.bound_name, self.axis = "b10_life", "B10 life, at least"
        self.unit = Unit.PROBABILITY if self.life else Unit.TIME

    def bound(self, confidence: float, **changes: float) -> binomial.LifeBound:
        return binomial.demonstrated_life(
            units=self.units,
            failures=self.failures,
            duration=self.duration,
            confidence=confidence,
            life=self.life,
            **self.timing.model(**changes),
        )

    def level(self, confidence: float) -> float:
        return float(getattr(self.bound(confidence), self.bound_name))

    def written(self, level: float) -> str:
        return safe_percent(level) if self.life else no_more_than(level)

    def confidence_reached(self) -> float:
        survival = self.timing.on_test(self.timing.reliability, self.duration)
        # A test far longer or shorter than the life rounds that to 0 or 1, which is no reliability.
        survival = float(np.clip(survival, 1e-300, 1 - 1e-16))
        reached = binomial.confidence_reached(
            units=self.units, failures=self.failures, reliability=survival
        )
        return reached.confidence

    def explain(self) -> None:
        self.compare_with_requirement()
        if self.timing.lifetimes.distribution == "exponential" and self.plan.mean_life:
            self.remark_on_rate(exponential.constant_rate(mtbf=self.plan.mean_life))
        self.timing.conditions.explain(
            self.findings, lambda factor: self.bound(self.confidence, acceleration=factor)
        )

    def working(self) -> Working:
        steps = _working.bound_steps(self.units, self.failures, self.confidence)
        if steps:
            steps.append(self._b10_step(survival=steps[0].value))
        return _working.timed(self.timing, requirement(self.requirement, self.confidence), steps)

    def _b10_step(self, survival: float) -> Step:
        """The B10 life, from the bound on the probability of surviving the test."""
        time = f"{number(self.timing.conditions.factor)} × {number(self.duration)}"
        shape, bound = number(self.timing.lifetimes.shape), number(survival)
        if self.timing.lifetimes.distribution == "lognormal":
            formula = "A t exp[σ (Φ⁻¹(R) − Φ⁻¹(0.9))]"
            ratio = f"EXP({shape} × (NORM.S.INV({bound}) - NORM.S.INV(0.9)))"
        else:
            formula = "A t (ln 0.9 / ln R)^(1 / β)"
            ratio = f"(LN(0.9) / LN({bound}))^(1 / {shape})"
        return Step(f"B10 life = {formula}", f"{time} × {ratio}", self.plan.b10_life)
