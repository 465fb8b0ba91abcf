"""The risks of a given test of so many units, with so many failures allowed."""

from collections.abc import Sequence

from rdtlib import binomial
from rdtlib._core import _checks
from rdtlib._core._arrays import Floats
from rdtlib._core._results import (
    safe_percent,
    stated,
)
from rdtlib.worksheets._engine import formulas
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.quantities import Unit
from rdtlib.worksheets._engine.working import Working, requirement
from rdtlib.worksheets._pass_fail import _working
from rdtlib.worksheets._pass_fail._parameters import (
    ACCEPTABLE,
    DURATION,
    MAX_FAILURES,
    UNITS,
)
from rdtlib.worksheets._shared import planning
from rdtlib.worksheets._shared.given_plan import AQL_FIELD, RQL_FIELD, GivenPlanQuestion
from rdtlib.worksheets._shared.parameters import (
    RELIABILITY,
)


class Risks(GivenPlanQuestion):
    """Its levels are reliabilities."""

    DECLARATION = Declaration(
        name="risks",
        words="So many units, with so many failures allowed. What are the risks, the AQL and the "
        "RQL?",
        topic=Topic.GIVEN_PLAN,
        rank=1,
        find=["risks"],
        when="with no duration",
        needs=[UNITS, MAX_FAILURES],
        may=[ACCEPTABLE, RELIABILITY, AQL_FIELD, RQL_FIELD],
        example={"units": 68, "max_failures": 2},
    )
    AXIS = "True reliability"
    UNIT = Unit.PROBABILITY

    @classmethod
    def applies(cls, inputs: Inputs) -> bool:
        return not inputs.given(DURATION)

    def read(self, inputs: Inputs) -> None:
        self.read_allowance(inputs, MAX_FAILURES)
        self.units = inputs.need(UNITS)
        self.highest_allowance = self.units - 1
        self.bad = self.read_required_level(inputs)
        self.good = inputs.if_given(ACCEPTABLE)
        if self.good and self.bad:
            _checks.ordered("reliability", self.bad, "acceptable", self.good)

    def read_required_level(self, inputs: Inputs) -> float | None:
        """The reliability that the test should seldom pass, if the user gave one."""
        return inputs.if_given(RELIABILITY)

    def levels(self, max_failures: int) -> binomial.ReliabilityLevels:
        return binomial.quality_levels(
            units=self.units,
            max_failures=max_failures,
            producer_risk=self.producer_risk,
            consumer_risk=self.consumer_risk,
        )

    def at_both_levels(self, good: float, bad: float) -> binomial.TwoRiskPlan:
        return binomial.risks(
            units=self.units, max_failures=self.max_failures, acceptable=good, rejectable=bad
        )

    def passing(self, levels: Sequence[float] | Floats) -> Floats:
        return binomial.operating_characteristic(
            units=self.units, max_failures=self.max_failures, reliabilities=levels
        )

    def product_at(self, level: float, is_aql: bool = False) -> str:
        return f"A product of reliability {self.written(level, is_aql)}"

    def written(self, level: float, is_aql: bool) -> str:
        if level in (self.good, self.bad):
            return stated(level)
        return safe_percent(level, up=is_aql)  # as the plan's own sentence rounds them

    def span(self, aql: float, rql: float) -> Floats:
        return planning.reliabilities_around(rql)

    def working(self) -> Working:
        steps = [
            formulas.binomial_risk(name, self.units, self.max_failures, level)
            for name, level in self.levels_to_check()
        ]
        required = requirement(f"a reliability of {stated(self.bad)}") if self.bad else ""
        return _working.on_demand(required, steps, self.units)
