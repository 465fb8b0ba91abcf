"""The MTBF that a finished test has shown."""

from functools import partial

from rdtlib import exponential
from rdtlib._core import _checks
from rdtlib.worksheets._engine.declaration import Declaration, Topic, either
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.quantities import Unit
from rdtlib.worksheets._engine.working import Working
from rdtlib.worksheets._mtbf import _working
from rdtlib.worksheets._mtbf._parameters import (
    DURATION,
    ENDED_BY,
    PRIOR,
    RATE_FIELD,
    REPLACEMENT,
    STRESS,
    TIME_TAKEN,
    TOTAL_TIME,
    UNITS,
    read_mtbf,
)
from rdtlib.worksheets._shared.conditions import Conditions
from rdtlib.worksheets._shared.parameters import CONFIDENCE, FAILURES
from rdtlib.worksheets._shared.shown import ShownQuestion


class Shown(ShownQuestion[exponential.MtbfBound]):
    """The chi-square bound, and beside it the bound under any prior."""

    DECLARATION = Declaration(
        name="shown-hours",
        words="We ran so many hours, perhaps in an oven. What MTBF, or how many FIT, can we claim?",
        topic=Topic.RESULTS,
        rank=2,
        find=["shown"],
        needs=[either(TOTAL_TIME, [UNITS, DURATION]), FAILURES, CONFIDENCE],
        may=[RATE_FIELD, ENDED_BY],
        stress=STRESS,
        prior=[PRIOR],
        unlisted=[TIME_TAKEN, REPLACEMENT],
        example={"total_time": 5000, "failures": 4, "confidence": 0.6},
    )

    axis = "MTBF, at least"
    unit = Unit.TIME

    def read(self, inputs: Inputs) -> None:
        self.failures = inputs.need(FAILURES)
        self.confidence = inputs.need(CONFIDENCE)
        self.conditions = Conditions(inputs)
        self.mtbf = read_mtbf(self, needed=False)
        if self.mtbf:
            self.requirement = f"an MTBF of {self.mtbf:,.10g}"
        self.prior = inputs.if_given(PRIOR)
        self.total_time = self._read_total_time(inputs)
        self.ended_by = inputs.assume(ENDED_BY, "failure" if inputs.given(TIME_TAKEN) else "time")

    def _read_total_time(self, inputs: Inputs) -> float:
        form = inputs.which(TOTAL_TIME, DURATION, TIME_TAKEN)
        time = inputs.need(form, "Or give the units and the duration.")
        if form is DURATION:
            time *= inputs.need(UNITS)
            if self.failures and not inputs.need(REPLACEMENT):
                rule = "then the failed units ran for less than the duration. Give the total_time."
                _checks.refuse("replacement", False, rule)
        # Only the total matters, so these two are accepted whatever they say of how it came about.
        inputs.if_given(UNITS)
        inputs.if_given(REPLACEMENT)
        return time

    def bound(self, confidence: float, acceleration: float | None = None) -> exponential.MtbfBound:
        return exponential.demonstrated(
            total_time=self.total_time,
            failures=self.failures,
            confidence=confidence,
            ended_by=self.ended_by,
            acceleration=acceleration or self.conditions.factor,
        )

    def level(self, confidence: float) -> float:
        return self.bound(confidence).lower

    def confidence_reached(self) -> float:
        reached = exponential.confidence_reached(
            total_time=self.total_time,
            failures=self.failures,
            mtbf=self.mtbf,
            ended_by=self.ended_by,
            acceleration=self.conditions.factor,
        )
        return reached.confidence

    def explain(self) -> None:
        if self.prior:
            time_in_use = self.total_time * self.conditions.factor
            posterior = self.prior.update(failures=self.failures, total_time=time_in_use)
            self.remark_on_posterior(self.prior, 1 / float(posterior.quantile(self.confidence)))
        self.compare_with_requirement()
        self.remark_on_rate(exponential.constant_rate(mtbf=self.plan.lower))
        self.conditions.explain(self.findings, partial(self.bound, self.confidence))

    def working(self) -> Working:
        return _working.of_results(
            self.conditions,
            _working.requirement(self.mtbf, self.confidence),
            [_working.bound_step(self.plan)],
            has_prior=self.prior is not None,
        )
