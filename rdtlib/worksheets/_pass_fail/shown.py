"""The reliability that a finished pass/fail test has shown."""

from dataclasses import replace

from rdtlib import binomial
from rdtlib._core import _checks
from rdtlib._core._results import (
    safe_percent,
    stated,
)
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.quantities import Unit
from rdtlib.worksheets._engine.working import PRIOR_ACCEPTED, Working, requirement
from rdtlib.worksheets._pass_fail import _working
from rdtlib.worksheets._pass_fail._parameters import (
    CONFIDENCE,
    DURATION,
    PRIOR,
    UNITS,
)
from rdtlib.worksheets._shared.parameters import (
    FAILURES,
    RELIABILITY,
)
from rdtlib.worksheets._shared.shown import ShownQuestion


class Shown(ShownQuestion[binomial.ReliabilityBound]):
    """The Clopper-Pearson bound, and beside it the bound under any prior."""

    DECLARATION = Declaration(
        name="shown",
        words="We tested so many units, and so many failed. What reliability can we claim?",
        topic=Topic.RESULTS,
        rank=1,
        find=["shown"],
        when="with no duration",
        needs=[UNITS, FAILURES, CONFIDENCE],
        may=[RELIABILITY],
        prior=[PRIOR],
        example={"units": 22, "failures": 0, "confidence": 0.9},
    )

    axis = "Reliability, at least"
    unit = Unit.PROBABILITY

    @classmethod
    def applies(cls, inputs: Inputs) -> bool:
        return not inputs.given(DURATION)

    def read(self, inputs: Inputs) -> None:
        self.failures = inputs.need(FAILURES)
        self.confidence = inputs.need(CONFIDENCE)
        self.units = inputs.need(UNITS)
        self.reliability = inputs.if_given(RELIABILITY)
        if self.reliability:
            self.requirement = f"a reliability of {stated(self.reliability)}"
        self.prior = inputs.if_given(PRIOR)

    def bound(self, confidence: float) -> binomial.ReliabilityBound:
        return binomial.demonstrated(
            units=self.units, failures=self.failures, confidence=confidence
        )

    def level(self, confidence: float) -> float:
        return self.bound(confidence).lower

    def written(self, level: float) -> str:
        return safe_percent(level)

    def confidence_reached(self) -> float:
        assert self.reliability is not None
        reached = binomial.confidence_reached(
            units=self.units, failures=self.failures, reliability=self.reliability
        )
        return reached.confidence

    def explain(self) -> None:
        if self.prior:
            posterior = self.prior.update(units=self.units, failures=self.failures)
            lower = float(posterior.quantile(_checks.complement(self.confidence)))
            self.remark_on_posterior(self.prior, lower)
        self.compare_with_requirement()

    def working(self) -> Working:
        steps = _working.bound_steps(self.units, self.failures, self.confidence)
        classical = _working.on_demand(requirement(self.requirement, self.confidence), steps)
        if self.prior:
            return replace(classical, assumptions=[*classical.assumptions, PRIOR_ACCEPTED])
        return classical
