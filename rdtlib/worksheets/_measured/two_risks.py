"""The fewest measured units that tell a good process from a bad one."""

from typing import Any

import numpy as np
from scipy import special

from rdtlib import binomial, variables
from rdtlib._core import _checks
from rdtlib._numerics._search import meets
from rdtlib.worksheets._engine.declaration import Declaration, Topic, either
from rdtlib.worksheets._engine.exhibits import Curve, Risk
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.verdict import Tally
from rdtlib.worksheets._measured._parameters import (
    ACCEPTABLE,
    CONFIDENCE,
    KNOWN_SD,
    LIMITS,
    MEAN,
    PRODUCER_RISK,
    RELIABILITY,
    REQUIREMENT,
    RESULTS_FILE,
    SD,
    TWO_SIDED,
    UNITS,
    VALUES,
)
from rdtlib.worksheets._measured._planned import PlannedTest


class TwoRisks(PlannedTest[variables.MeasuredPlan]):
    """Both the units and the k-factor are searched for."""

    DECLARATION = Declaration(
        name="fair-measured",
        words="How many parts must we measure, to tell a good process from a bad one?",
        topic=Topic.INSPECTION,
        rank=5,
        find=["two-risks"],
        needs=[RELIABILITY, CONFIDENCE, ACCEPTABLE, PRODUCER_RISK],
        may=[*LIMITS, TWO_SIDED, KNOWN_SD],
        results=[either(RESULTS_FILE, VALUES, [MEAN, UNITS.only_if("a mean is given")]), SD],
        requirement=REQUIREMENT,
        example={"reliability": 0.9, "confidence": 0.9, "acceptable": 0.98, "producer_risk": 0.1},
    )

    def read(self, inputs: Inputs) -> None:
        self.read_plan(inputs)
        self.acceptable = inputs.need(ACCEPTABLE)
        self.goal: dict[str, Any] = {
            "acceptable": self.acceptable,
            "rejectable": self.reliability,
            "producer_risk": inputs.need(PRODUCER_RISK),
            "consumer_risk": _checks.complement(self.confidence),
        }
        _checks.ordered("reliability", self.reliability, "acceptable", self.acceptable)

    def plan_with(self, known_sd: bool) -> variables.MeasuredPlan:
        return variables.two_risk_plan(two_sided=self.two_sided, known_sd=known_sd, **self.goal)

    def pass_fail_plan(self) -> binomial.TwoRiskPlan:
        return binomial.two_risk_plan(**self.goal)

    def pass_fail_aim(self) -> str:
        return "to keep the same risks"

    def tally(self, bound: variables.MeasuredBound) -> Tally:
        if self.lower_limit is None or self.upper_limit is None:
            return super().tally(bound)
        # With two limits, the rule is on the share of the fitted normal beyond both together.
        room = np.array([bound.mean - self.lower_limit, self.upper_limit - bound.mean])
        beyond = float(special.ndtr(-room / bound.sd).sum())
        return Tally(
            f"The fitted normal has {100 * beyond:.5g}% beyond the limits.",
            bool(meets(beyond, float(special.ndtr(-self.plan.factor)))),
        )

    def risks(self) -> list[Risk]:
        failing = f"The chance of a fail at {self.acceptable}."
        return [self.consumers_risk(), Risk("Producer's", self.plan.producer_risk, failing)]

    def curve(self) -> Curve:
        marks = {"Required": self.reliability, "Good": self.acceptable}
        return self.characteristic(marks, centred=self.two_sided)
