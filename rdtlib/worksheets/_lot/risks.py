"""The risks of a given sample from a lot."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rdtlib import finite_lot
from rdtlib._core._arrays import Floats
from rdtlib._core._results import plural
from rdtlib.finite_lot._lot import defectives_at, tails
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.quantities import Unit
from rdtlib.worksheets._engine.working import Working
from rdtlib.worksheets._lot import _working
from rdtlib.worksheets._lot._parameters import (
    ACCEPTABLE,
    ACCEPTABLE_DEFECTIVES,
    BAD_LOT_FIELD,
    GOOD_LOT_FIELD,
    LOT_SIZE,
    MAX_FAILURES,
    REJECTABLE_DEFECTIVES,
    RELIABILITY,
    UNITS,
    check_levels,
    read_share,
)
from rdtlib.worksheets._shared.given_plan import AQL_FIELD, RQL_FIELD, GivenPlanQuestion


class Risks(GivenPlanQuestion):
    """Its levels are numbers of defectives."""

    DECLARATION = Declaration(
        name="risks-of-sample",
        words="A sample from a lot of this size. How well does it protect us?",
        topic=Topic.GIVEN_PLAN,
        rank=4,
        find=["risks"],
        needs=[LOT_SIZE, UNITS, MAX_FAILURES],
        may=[GOOD_LOT_FIELD, BAD_LOT_FIELD, AQL_FIELD, RQL_FIELD],
        example={"lot_size": 100, "units": 46, "max_failures": 1},
    )
    AXIS = _working.AXIS
    UNIT = Unit.COUNT

    def read(self, inputs: Inputs) -> None:
        self.read_allowance(inputs, MAX_FAILURES)
        self.size = size = inputs.need_given(LOT_SIZE)
        self.units = inputs.need(UNITS)
        self.highest_allowance = self.units - 1
        self.good_share = read_share(inputs, size, ACCEPTABLE, ACCEPTABLE_DEFECTIVES)
        self.bad_share = read_share(inputs, size, RELIABILITY, REJECTABLE_DEFECTIVES)
        if self.good_share is not None and self.bad_share is not None:
            check_levels(size, self.good_share, self.bad_share)

        self.good = self.bad = None
        if self.good_share is not None:
            self.good = defectives_at(size, self.good_share)
        if self.bad_share is not None:
            self.bad = max(defectives_at(size, self.bad_share, or_worse=True), 1)

    def levels(self, max_failures: int) -> finite_lot.LotLevels:
        return finite_lot.quality_levels(
            lot_size=self.size,
            units=self.units,
            max_failures=max_failures,
            producer_risk=self.producer_risk,
            consumer_risk=self.consumer_risk,
        )

    def aql_and_rql(self, max_failures: int) -> tuple[float, float]:
        found = self.levels(max_failures)
        return found.acceptable_defectives, found.rejectable_defectives

    def at_both_levels(self, good: float, bad: float) -> finite_lot.SamplePlan:
        assert self.good_share is not None and self.bad_share is not None
        return finite_lot.risks(
            lot_size=self.size,
            units=self.units,
            max_failures=self.max_failures,
            acceptable=self.good_share,
            rejectable=self.bad_share,
        )

    def passing(self, levels: Sequence[float] | Floats) -> Floats:
        accepted, _ = tails(self.size, np.array(levels), self.units, self.max_failures)
        return accepted

    def product_at(self, level: float, is_aql: bool = False) -> str:
        return f"A lot with {self.written(level, is_aql)}"

    def written(self, level: float, is_aql: bool) -> str:
        return plural(int(level), "defective")

    def span(self, aql: float, rql: float) -> Any:
        return _working.defectives_around(self.size, rql)

    def working(self) -> Working:
        steps = [
            _working.risk_step(name, self.size, self.units, self.max_failures, int(defectives))
            for name, defectives in self.levels_to_check()
        ]
        required = _working.rejection(self.size, int(self.bad)) if self.bad else ""
        return _working.of_lot(required, steps, self.units)
