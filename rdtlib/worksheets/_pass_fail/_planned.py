"""The base of the questions that plan a pass/fail test, and judge its results."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import TypeVar

from rdtlib import binomial
from rdtlib._core import _checks
from rdtlib._core._arrays import Floats
from rdtlib._core._results import Sentence, percent, plural, safe_percent, stated
from rdtlib._numerics._search import meets
from rdtlib.worksheets._engine import formulas, verdict
from rdtlib.worksheets._engine.exhibits import Curve, Exhibit, Plans, Risk
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.question import Question
from rdtlib.worksheets._engine.verdict import Evidence, Size
from rdtlib.worksheets._engine.working import Step, Working, requirement
from rdtlib.worksheets._pass_fail import _working
from rdtlib.worksheets._pass_fail._parameters import ACCEPTABLE, CONFIDENCE, MAX_FAILURES, UNITS
from rdtlib.worksheets._shared import planning
from rdtlib.worksheets._shared.parameters import FAILURES, PRODUCER_RISK, RELIABILITY

PassFailPlan = (
    binomial.ClassicalPlan | binomial.BayesianPlan | binomial.TwoRiskPlan | binomial.TimedPlan
)
Planned = TypeVar("Planned", bound=PassFailPlan)

GOOD_PRODUCT = (ACCEPTABLE, PRODUCER_RISK)
REQUIREMENT = (RELIABILITY, CONFIDENCE)


class PlannedTest(Question[Planned]):
    """A classical test of so many units, which passes with at most so many failures.

    A subclass returns a `PassFailPlan`, or a subclass of one, from `solve`, and defines `allowing`.
    Its `read` sets `reliability`, and calls the three `read_` methods or sets what they would.

    Attributes
    ----------
    acceptable, producer_limit : float or None
        A good product's reliability, and the limit on its risk of failing, where they were given.
    failures, units : int or None
        The failures seen and the size of the test, where they were given.
    """

    PRODUCER_REMEDY = "Allow more failures, or use find two-risks."

    reliability: float
    acceptable: float | None
    producer_limit: float | None
    units: int | None = None

    def read_confidence(self, inputs: Inputs) -> None:
        """Read the confidence, and so the limit on the consumer's risk."""
        self.confidence = inputs.need(CONFIDENCE)
        self.consumer_limit = _checks.complement(self.confidence)

    def read_results(self, inputs: Inputs) -> None:
        """Read the failures seen, and with them the units that were tested."""
        self.failures = inputs.optional(FAILURES)
        if self.failures is not None:
            self.units = inputs.optional(UNITS)

    def read_good_product(self, inputs: Inputs, may_equal: bool = False) -> None:
        """Read what the producer wants. Only under a prior `may_equal` the required level."""
        self.acceptable = inputs.optional(ACCEPTABLE)
        if self.acceptable:
            _checks.ordered(
                "reliability", self.reliability, "acceptable", self.acceptable, may_equal
            )
        self.producer_limit = inputs.if_given(PRODUCER_RISK)

    @abstractmethod
    def allowing(self, max_failures: int) -> PassFailPlan:
        """The smallest test of this kind that protects the consumer with so many failures."""

    def passing(self, reliabilities: Sequence[float] | Floats) -> Floats:
        """The plan's probability of passing, at each true reliability."""
        return binomial.operating_characteristic(
            units=self.plan.units, max_failures=self.plan.max_failures, reliabilities=reliabilities
        )

    def reliability_failing(self, risk: float) -> float:
        """The true reliability that fails the plan with probability `risk`."""
        return planning.reliability_failing(self.plan.units, self.plan.max_failures, risk)

    def remark_on_producer(self) -> None:
        """Say what the plan means for a good product, as far as the user described one."""
        if self.acceptable:
            risk = 1 - self.passing([self.acceptable])[0]
            self.findings.remark(
                f"A product of reliability {stated(self.acceptable)} fails {percent(risk)} of the "
                "time."
            )
            self.remark_on_producer_limit(risk)
        elif self.producer_limit:
            level = self.reliability_failing(self.producer_limit)
            self.findings.remark(
                f"The producer's risk meets its limit of {stated(self.producer_limit)} only for a "
                f"reliability of at least {level:.4%}; no acceptable one was given."
            )

    def remark_on_producer_limit(self, risk: float) -> None:
        """Say whether the producer's `risk` meets the limit, if the user set one."""
        if self.producer_limit:
            planning.remark_on_limit(
                self.findings, "producer", risk, self.producer_limit, self.PRODUCER_REMEDY
            )

    def lead_with_allowances(self) -> None:
        """If the limit on failures was only assumed, start with the sizes for the usual limits."""
        if planning.allowance_is_assumed(self.inputs):
            planning.lead_with_allowances(
                self.findings, self.plan.max_failures, self.size_allowing, "It takes"
            )

    def size_allowing(self, max_failures: int) -> str:
        """How large the plan with so many failures is, in words."""
        return plural(self.allowing(max_failures).units, "unit")

    def judge(self) -> None:
        if self.failures is None:
            return
        tested = self.units or self.plan.units
        _checks.within_units("failures", self.failures, tested)
        # A question that works out the limit on failures itself has assumed none.
        assumed = MAX_FAILURES.name in self.inputs.assumed
        chosen = not assumed or verdict.plan_was_chosen(self.inputs)
        count = verdict.tally(self.failures, self.plan.max_failures, chosen)
        verdict.judge(self.findings, count, self.sizes(), self.evidence(tested, self.failures))

    def sizes(self) -> list[Size]:
        """The size of the test, as planned and as run."""
        return [Size("units", self.plan.units, self.units)]

    def evidence(self, tested: int, failures: int) -> Evidence:
        """What these results show as one sample of fixed size."""
        bound = binomial.demonstrated(units=tested, failures=failures, confidence=self.confidence)
        return Evidence(str(bound), self.rules_out(self.reliability, tested, failures))

    def rules_out(self, survival: float, tested: int, failures: int) -> bool:
        """Whether units that survive with this probability would seldom do as well as these."""
        [chance] = binomial.operating_characteristic(
            units=tested, max_failures=failures, reliabilities=[survival]
        )
        return bool(meets(chance, self.consumer_limit))

    def at_life(self) -> str:
        """The words that say at which life a reliability is meant. Empty if time plays no part."""
        return ""

    def _good_level(self) -> float:
        return self.acceptable or self.reliability_failing(planning.AQL_RISK)

    def risks(self) -> list[Risk]:
        good = self._good_level()
        bad_passes, good_passes = self.passing([self.reliability, good])
        # A reliability that was worked out from a mean life has no last digit to show.
        was_stated = self.inputs.used.get(RELIABILITY.name)
        bad_text = stated(self.reliability) if was_stated else percent(self.reliability)
        good_text = stated(good) if self.acceptable else safe_percent(good, up=True)
        consumer = f"The chance of a pass at a reliability of {bad_text}{self.at_life()}."
        good_product = f"a reliability of {good_text}{self.at_life()}"
        return [
            Risk("Consumer's, classical", bad_passes, consumer),
            planning.producers_risk(good_product, 1 - good_passes, given=bool(self.acceptable)),
        ]

    def curve(self) -> Curve:
        x = planning.reliabilities_around(self.reliability)
        marks = {"Required": self.reliability}
        marks["Good" if self.acceptable else "AQL"] = self._good_level()
        return Curve(f"True reliability{self.at_life()}", x, {"": self.passing(x)}, marks)

    def neighbour(self, max_failures: int) -> Sentence:
        """A row of the table of tests with fewer or more failures."""
        return self.allowing(max_failures)

    def neighbours(self, highest: int = _checks.MOST_FAILURES) -> Plans:
        """The tests that allow up to two failures fewer or more, and at most `highest`."""
        rows = planning.for_each(self.neighbour, planning.nearby(self.plan.max_failures, highest))
        rows[planning.THIS_PLAN] = lambda: self.plan
        caption = "The smallest tests that protect the consumer, with fewer or more failures."
        return Plans(caption, rows)

    def alternatives(self) -> list[Exhibit]:
        return [self.neighbours(), planning.LEANS_ON_NO_PRIOR]

    def levels_to_check(self) -> list[tuple[formulas.RiskName, float]]:
        """Each risk that the report's calculation should work out, with its reliability."""
        levels = [(formulas.CONSUMER, self.reliability)]
        if self.acceptable:
            levels.append((formulas.PRODUCER, self.acceptable))
        return levels

    def risk_steps(self) -> list[Step]:
        """The calculation of the plan's risks."""
        return [
            formulas.binomial_risk(name, self.plan.units, self.plan.max_failures, level)
            for name, level in self.levels_to_check()
        ]

    def working(self) -> Working:
        steps = self.risk_steps()
        if self.failures is not None:
            tested = self.units or self.plan.units
            steps += _working.bound_steps(tested, self.failures, self.confidence)
        required = requirement(f"a reliability of {stated(self.reliability)}", self.confidence)
        return _working.on_demand(required, steps, self.plan.units)
