"""The smallest sample that tells a good lot from a bad one."""

from functools import partial
from typing import Any

from rdtlib import binomial, finite_lot
from rdtlib._core import _checks
from rdtlib._core._results import plural
from rdtlib.finite_lot._lot import tails
from rdtlib.worksheets._engine import formulas, verdict
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.exhibits import Curve, Exhibit, Plans, Risk
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.parameters import Parameter
from rdtlib.worksheets._engine.question import Question
from rdtlib.worksheets._engine.verdict import Evidence, Size
from rdtlib.worksheets._engine.working import Working
from rdtlib.worksheets._lot import _working
from rdtlib.worksheets._lot._parameters import (
    ACCEPTABLE,
    ACCEPTABLE_DEFECTIVES,
    BAD_LOT_FIELD,
    FAILURES,
    GOOD_LOT_FIELD,
    LOT_SIZE,
    REJECTABLE_DEFECTIVES,
    RELIABILITY,
    TESTED,
    UNITS,
    check_levels,
    read_share,
)
from rdtlib.worksheets._shared import planning
from rdtlib.worksheets._shared.parameters import CONFIDENCE, PRODUCER_RISK, WITH_FAILURES


class TwoRisks(Question[finite_lot.SamplePlan]):
    """One sample of a fixed size, which keeps both risks."""

    DECLARATION = Declaration(
        name="fair-lot",
        words="Which sample tells a good lot from a bad one?",
        topic=Topic.INSPECTION,
        rank=2,
        find=["two-risks"],
        needs=[LOT_SIZE, GOOD_LOT_FIELD, BAD_LOT_FIELD, PRODUCER_RISK, CONFIDENCE],
        results=[FAILURES, TESTED.only_if(WITH_FAILURES)],
        unlisted=[UNITS.only_if(WITH_FAILURES)],
        requirement=[CONFIDENCE],
        example={
            "lot_size": 100,
            "acceptable_defectives": 1,
            "rejectable_defectives": 8,
            "producer_risk": 0.05,
            "confidence": 0.95,
        },
    )

    def read(self, inputs: Inputs) -> None:
        self.size = inputs.need_given(LOT_SIZE)
        self.confidence = inputs.need(CONFIDENCE)
        self.good = self._read_level(inputs, ACCEPTABLE, ACCEPTABLE_DEFECTIVES)
        self.bad = self._read_level(inputs, RELIABILITY, REJECTABLE_DEFECTIVES)
        check_levels(self.size, self.good, self.bad)
        self.goal: dict[str, Any] = {
            "acceptable": self.good,
            "rejectable": self.bad,
            "producer_risk": inputs.need(PRODUCER_RISK),
            "consumer_risk": _checks.complement(self.confidence),
        }
        self.failures = inputs.if_given(FAILURES)
        self.tested = None
        if self.failures is not None:
            self.tested = inputs.if_given(inputs.which(TESTED, UNITS))

    def _read_level(
        self, inputs: Inputs, share: Parameter[float], defectives: Parameter[int]
    ) -> float:
        level = read_share(inputs, self.size, share, defectives)
        return inputs.need_given(share, f"Or give {defectives.name}.") if level is None else level

    def _for_lot(self, size: int) -> finite_lot.SamplePlan:
        return finite_lot.two_risk_plan(lot_size=size, **self.goal)

    def solve(self) -> finite_lot.SamplePlan:
        return self._for_lot(self.size)

    def judge(self) -> None:
        if self.failures is None:
            return
        plan = self.plan
        bound = finite_lot.demonstrated(
            lot_size=self.size,
            units=plan.units if self.tested is None else self.tested,
            failures=self.failures,
            confidence=self.confidence,
        )
        evidence = Evidence(str(bound), bound.most_defectives < plan.rejectable_defectives)
        count = verdict.tally(self.failures, plan.max_failures)
        verdict.judge(self.findings, count, [Size("tested", plan.units, self.tested)], evidence)

    def risks(self) -> list[Risk]:
        plan = self.plan
        bad = plural(plan.rejectable_defectives, "defective")
        accepting = f"The chance of accepting a lot with {bad}."
        rejecting = f"The chance of rejecting one with {plan.acceptable_defectives:,}."
        return [
            Risk("Consumer's", plan.consumer_risk, accepting),
            Risk("Producer's", plan.producer_risk, rejecting),
        ]

    def curve(self) -> Curve:
        plan = self.plan
        x = _working.defectives_around(self.size, plan.rejectable_defectives)
        accepted, _ = tails(self.size, x, plan.units, plan.max_failures)
        marks = {"Bad": plan.rejectable_defectives, "Good": plan.acceptable_defectives}
        return Curve(_working.AXIS, x, {"": accepted}, marks)

    def alternatives(self) -> list[Exhibit]:
        sizes = [factor * self.size for factor in (1, 2, 10)]
        lots = {f"Lot of {size:,}": size for size in sizes if size <= _checks.MOST_UNITS}
        rows = planning.for_each(self._for_lot, lots)
        if self.good < 1 and self.bad > 0:  # a binomial plan has no level of exactly 0 or 1
            rows["An endless lot"] = partial(binomial.two_risk_plan, **self.goal)
        return [Plans("For the same shares defective in larger lots.", rows)]

    def working(self) -> Working:
        plan = self.plan
        levels = [
            (formulas.CONSUMER, plan.rejectable_defectives),
            (formulas.PRODUCER, plan.acceptable_defectives),
        ]
        steps = [
            _working.risk_step(name, self.size, plan.units, plan.max_failures, defectives)
            for name, defectives in levels
        ]
        required = _working.rejection(self.size, plan.rejectable_defectives)
        return _working.of_lot(required, steps, plan.units)
