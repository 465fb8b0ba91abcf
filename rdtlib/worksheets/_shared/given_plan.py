"""The base of the questions that ask for the risks of a plan that the user was handed."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats
from rdtlib._core._results import Plan, QualityLevels, figure, percent
from rdtlib.worksheets._engine import formulas
from rdtlib.worksheets._engine.exhibits import Curve, Risk, Table
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.parameters import Parameter
from rdtlib.worksheets._engine.quantities import Quantity, Unit, quantity
from rdtlib.worksheets._engine.question import Question
from rdtlib.worksheets._shared import planning
from rdtlib.worksheets._shared.parameters import CONFIDENCE, PRODUCER_RISK

# For a given plan these two set no limit on a search. They say which levels to report.
AQL_FIELD = PRODUCER_RISK.with_hint("With 5%, the AQL is the level that fails 5% of the time.")
RQL_FIELD = CONFIDENCE.with_hint("With 95%, the RQL is the level that passes 5% of the time.")


class _RiskAtLevel(NamedTuple):
    """A risk at a level that the user named, and the limit that the user may have set on it."""

    party: str
    value: float
    event: str
    limit: float | None


class GivenPlanQuestion(Question[QualityLevels | Plan]):
    """It finds the plan's acceptable and rejectable quality levels, the AQL and the RQL.

    A subclass sets `AXIS` and `UNIT`, and defines the abstract methods and `working`. Its `read`
    calls `read_allowance`, and sets the attributes below.

    Attributes
    ----------
    good, bad : float or None
        The two levels at which the user wants the risks, where they were given.
    highest_allowance : int
        The most failures that a test of this size could allow.
    """

    AXIS: ClassVar[str]
    UNIT: ClassVar[Unit]

    good: float | None
    bad: float | None
    highest_allowance = _checks.MOST_FAILURES

    def read_allowance(self, inputs: Inputs, max_failures: Parameter[int]) -> None:
        """Read the failures allowed, and the two risks that define the AQL and the RQL."""
        self.max_failures = inputs.need_given(max_failures)
        self.producer_risk = inputs.assume(PRODUCER_RISK, planning.AQL_RISK)
        self.consumer_risk = _checks.complement(inputs.assume(CONFIDENCE, 0.9))

    @abstractmethod
    def levels(self, max_failures: int) -> QualityLevels:
        """The AQL and the RQL of this test, if it allowed so many failures."""

    @abstractmethod
    def at_both_levels(self, good: float, bad: float) -> Plan:
        """The plan, with its risks at the two levels that the user gave."""

    @abstractmethod
    def passing(self, levels: Sequence[float] | Floats) -> Floats:
        """The probability of passing at each level, which is the operating characteristic."""

    @abstractmethod
    def product_at(self, level: float, is_aql: bool = False) -> str:
        """A product at that level, in words that start a sentence."""

    @abstractmethod
    def span(self, aql: float, rql: float) -> Any:
        """The levels at which to draw a curve that takes in these two."""

    def aql_and_rql(self, max_failures: int) -> tuple[float, float]:
        """The two quality levels, on the scale of the curve's axis."""
        found = self.levels(max_failures)
        return found.acceptable, found.rejectable

    def written(self, level: float, is_aql: bool) -> str:
        """A quality level as text."""
        return figure(level)

    def solve(self) -> QualityLevels | Plan:
        self.own_levels = self.levels(self.max_failures)
        if self.good is None or self.bad is None:
            return self.own_levels
        return self.at_both_levels(self.good, self.bad)

    def rule(self) -> str:
        return super().rule() or self.own_levels._instruction()

    def explain(self) -> None:
        findings = self.findings
        findings.attributes.update(aql=self.own_levels.acceptable, rql=self.own_levels.rejectable)
        plan_states_risks = self.plan is not self.own_levels
        for party, value, event, limit in self._risks_at_given_levels():
            if not plan_states_risks:
                findings.remark(f"{event} {percent(value)} of the time ({party}'s risk).")
            if limit is not None:
                remedy = "find two-risks gives a plan that does."
                planning.remark_on_limit(findings, party, value, limit, remedy)
        if plan_states_risks:
            findings.remark(str(self.own_levels))

    def _risks_at_given_levels(self) -> list[_RiskAtLevel]:
        found = []
        if self.good is not None:
            fails = f"{self.product_at(self.good)} fails"
            limit = self.producer_risk if self.inputs.given(PRODUCER_RISK) else None
            found.append(_RiskAtLevel("producer", self._failing(self.good), fails, limit))
        if self.bad is not None:
            passes = f"{self.product_at(self.bad)} passes"
            limit = self.consumer_risk if self.inputs.given(CONFIDENCE) else None
            found.append(
                _RiskAtLevel("consumer", float(self.passing([self.bad])[0]), passes, limit)
            )
        return found

    def _failing(self, level: float) -> float:
        # Rounded, so that a test that cannot fail shows 0% and not a last bit.
        return round(1 - float(self.passing([level])[0]), 15)

    def levels_to_check(self) -> list[tuple[formulas.RiskName, float]]:
        """Each risk that the report's calculation should work out, with its level."""
        aql, rql = self.aql_and_rql(self.max_failures)
        levels = [
            (formulas.CONSUMER, self.bad),
            (formulas.PRODUCER, self.good),
            (formulas.PRODUCER_AT_AQL, aql),
            (formulas.CONSUMER_AT_RQL, rql),
        ]
        return [(name, level) for name, level in levels if level is not None]

    def quantities(self) -> list[Quantity]:
        aql, rql = self.aql_and_rql(self.max_failures)
        found = super().quantities()
        if self.plan is self.own_levels:  # whose two risks only define the levels below
            found = [one for one in found if one.unit != Unit.PROBABILITY]
        return [
            *found,
            quantity("aql", "AQL", aql, self.UNIT, lambda level: self.written(level, True)),
            quantity("rql", "RQL", rql, self.UNIT, lambda level: self.written(level, False)),
        ]

    def risks(self) -> list[Risk]:
        aql, rql = self.aql_and_rql(self.max_failures)
        rows = [
            Risk(f"{party.title()}'s", value, f"{event} this often.")
            for party, value, event, _ in self._risks_at_given_levels()
        ]
        fails = f"{self.product_at(aql, is_aql=True)} fails this often."
        passes = f"{self.product_at(rql)} passes this often."
        rows.append(Risk("Producer's, at the AQL", self._failing(aql), fails))
        rows.append(Risk("Consumer's, at the RQL", self.passing([rql])[0], passes))
        return rows

    def curve(self) -> Curve:
        aql, rql = self.aql_and_rql(self.max_failures)
        x = self.span(aql, rql)
        return Curve(self.AXIS, x, {"": self.passing(x)}, {"RQL": rql, "AQL": aql})

    def alternatives(self) -> list[Table]:
        rows = {}
        for label, most in planning.nearby(self.max_failures, self.highest_allowance).items():
            aql, rql = self.aql_and_rql(most)
            rows[label] = {
                "May fail": str(most),
                "AQL": self.written(aql, is_aql=True),
                "RQL": self.written(rql, is_aql=False),
            }
        return [Table("The same test, with fewer or more failures allowed.", "Plan", rows)]
