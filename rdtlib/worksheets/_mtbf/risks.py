"""The risks of a given time on test, with so many failures allowed."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from rdtlib import exponential
from rdtlib._core import _checks
from rdtlib._core._arrays import Floats
from rdtlib._core._results import figure
from rdtlib.worksheets._engine.declaration import Declaration, Topic, either
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.quantities import Unit
from rdtlib.worksheets._engine.working import Working
from rdtlib.worksheets._mtbf import _working
from rdtlib.worksheets._mtbf._parameters import (
    ACCEPTABLE_MTBF,
    DURATION,
    ENDED_BY,
    MAX_FAILURES,
    RATE_FIELD,
    REPLACEMENT,
    STRESS,
    TOTAL_TIME,
    UNITS,
    read_mtbf,
)
from rdtlib.worksheets._shared.conditions import Conditions
from rdtlib.worksheets._shared.given_plan import AQL_FIELD, RQL_FIELD, GivenPlanQuestion


class Risks(GivenPlanQuestion):
    """Its levels are MTBFs."""

    DECLARATION = Declaration(
        name="risks-of-hours",
        words="So many hours, with so many failures allowed. What MTBF do we need, to pass?",
        topic=Topic.GIVEN_PLAN,
        rank=3,
        find=["risks"],
        needs=[either(TOTAL_TIME, [UNITS, DURATION]), MAX_FAILURES],
        may=[ACCEPTABLE_MTBF, RATE_FIELD, AQL_FIELD, RQL_FIELD, REPLACEMENT],
        stress=STRESS,
        takes_for_granted={ENDED_BY: "time"},
        example={"total_time": 9400, "max_failures": 5},
    )
    AXIS = "True MTBF"
    UNIT = Unit.TIME

    def read(self, inputs: Inputs) -> None:
        self.read_allowance(inputs, MAX_FAILURES)
        self.conditions = Conditions(inputs)
        self.bad = read_mtbf(self, needed=False) or None
        self.good = inputs.if_given(ACCEPTABLE_MTBF)
        if self.good and self.bad:
            _checks.ordered("mtbf", self.bad, "acceptable_mtbf", self.good)
        self.bench = self._read_bench(inputs)
        if not self.bench.replacement:
            self.highest_allowance = self.bench.units - 1

    def _read_bench(self, inputs: Inputs) -> _working.Bench:
        units = inputs.need(UNITS)
        form = inputs.which(TOTAL_TIME, DURATION)
        time = inputs.need(form, "Or give the units and the duration.")
        replacement = inputs.need(REPLACEMENT)
        if form is TOTAL_TIME and not replacement:
            rule = "without replacement the total depends on the failures. Give the duration."
            _checks.refuse(form.name, time, rule)
        return _working.Bench(
            units=units,
            duration=time if form is DURATION else time / units,
            max_failures=self.max_failures,
            replacement=replacement,
            acceleration=self.conditions.factor,
        )

    def levels(self, max_failures: int, factor: float | None = None) -> exponential.MtbfLevels:
        return exponential.quality_levels(
            total_time=self.bench.duration * self.bench.units,
            max_failures=max_failures,
            units=self.bench.units,
            replacement=self.bench.replacement,
            acceleration=factor or self.conditions.factor,
            producer_risk=self.producer_risk,
            consumer_risk=self.consumer_risk,
        )

    def at_both_levels(self, good: float, bad: float) -> exponential.RatePlan:
        return exponential.risks(
            acceptable_rate=1 / good, rejectable_rate=1 / bad, **vars(self.bench)
        )

    def passing(self, levels: Sequence[float] | Floats) -> Floats:
        return self.bench.passing(levels)

    def product_at(self, level: float, is_aql: bool = False) -> str:
        return f"A product with an MTBF of {figure(level)}"

    def span(self, aql: float, rql: float) -> Floats:
        return np.linspace(0.2 * rql, 1.3 * aql, 201)

    def explain(self) -> None:
        super().explain()
        self.conditions.explain(self.findings, partial(self.levels, self.max_failures))

    def working(self) -> Working:
        steps = []
        for name, mtbf in self.levels_to_check():
            steps += self.bench.risk_steps(name, mtbf)
        required = _working.requirement(self.bad or 0)
        return _working.of_plan(self.conditions, required, steps, self.bench.replacement)
