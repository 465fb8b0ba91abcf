"""How many failures there may be in a fixed time on test."""

from rdtlib import exponential
from rdtlib._priors import Gamma
from rdtlib.worksheets._engine.declaration import Declaration, Topic, either
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._mtbf._one_risk import OneRiskTest
from rdtlib.worksheets._mtbf._parameters import (
    ACCEPTABLE_MTBF,
    DURATION,
    END_TIME,
    ENDED_BY,
    HISTORY_FILE,
    PRODUCER_RISK,
    RATE_FIELD,
    REPLACEMENT,
    REQUIREMENT,
    STRESS,
    TOTAL_TIME,
    UNITS,
)
from rdtlib.worksheets._shared.parameters import CONFIDENCE, FAILURES


class Failures(OneRiskTest):
    """The most lenient rule that still protects the consumer."""

    DECLARATION = Declaration(
        name="failures-in-hours",
        words="We have so many hours. How many failures may there be?",
        topic=Topic.LIFE,
        rank=4,
        find=["failures"],
        needs=[either(TOTAL_TIME, [UNITS, DURATION]), RATE_FIELD, CONFIDENCE],
        may=[ACCEPTABLE_MTBF, PRODUCER_RISK],
        stress=STRESS,
        results=[FAILURES],
        unlisted=[HISTORY_FILE, END_TIME],
        takes_for_granted={REPLACEMENT: True, ENDED_BY: "time"},
        requirement=REQUIREMENT,
        example={"total_time": 9000, "mtbf": 1000, "confidence": 0.9},
    )

    time_run: float

    def read(self, inputs: Inputs) -> None:
        self.read_requirement(inputs)
        self.units = inputs.need(UNITS)
        self.read_development(inputs)
        self.failures = inputs.optional(FAILURES)
        if inputs.which(TOTAL_TIME, DURATION) is DURATION:
            duration = inputs.need(DURATION)
            self.time_run = duration * self.units
            planned_units = inputs.saved_size(UNITS) or self.units
            self.planned_time = (inputs.saved_size(DURATION) or duration) * planned_units
        else:
            self.time_run = inputs.need(TOTAL_TIME)
            self.planned_time = inputs.saved_size(TOTAL_TIME) or self.time_run

    def under(self, prior: Gamma | None, acceleration: float | None = None) -> exponential.MtbfPlan:
        return exponential.allowed_failures(
            total_time=self.planned_time,
            mtbf=self.mtbf,
            confidence=self.confidence,
            acceleration=acceleration or self.conditions.factor,
        )

    def allowing(self, max_failures: int) -> exponential.MtbfPlan:
        return exponential.classical_plan(
            mtbf=self.mtbf,
            confidence=self.confidence,
            max_failures=max_failures,
            acceleration=self.conditions.factor,
        )

    def explain(self) -> None:
        self.explain_conditions()
        self.remark_on_producer()
        self.note_units_and_log()
