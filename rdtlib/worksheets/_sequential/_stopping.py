"""The base of the questions of plan-sequential, whether the plan is searched for or given."""

from abc import abstractmethod
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, ClassVar, NamedTuple, TypeVar

import numpy as np

from rdtlib import sequential
from rdtlib._core import _checks
from rdtlib._core._arrays import Floats
from rdtlib._core._errors import NoPlanError
from rdtlib._core._results import at_least, figure, percent, sentences
from rdtlib.sequential import _wald
from rdtlib.sequential._batches import BatchPlan
from rdtlib.sequential._boundaries import Boundaries
from rdtlib.worksheets._engine import formulas, verdict, working
from rdtlib.worksheets._engine.exhibits import Curve, Exhibit, Risk, Table
from rdtlib.worksheets._engine.findings import Doubt, Status
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.quantities import Quantity, quantity
from rdtlib.worksheets._engine.question import Question
from rdtlib.worksheets._engine.working import Step, Working
from rdtlib.worksheets._sequential._parameters import (
    CONSUMER_RISK,
    FAILED_AT,
    FAILURES,
    PRODUCER_RISK,
    RISKS,
)
from rdtlib.worksheets._sequential._scales import FixedTest, Scale
from rdtlib.worksheets._shared import planning

StoppingPlan = sequential.SequentialPlan | sequential.SequentialMtbfPlan | BatchPlan
Planned = TypeVar("Planned", bound=StoppingPlan)

_MOST_COMPARED = 1000  # failures of the fixed test, past which its curves take too long
_LEAST_RISK = 1e-12  # below which no fixed test is searched for


class _Performance(NamedTuple):
    """A plan's probability of accepting and its mean length at each level, and its longest test."""

    accepted: Any
    mean_length: Any
    longest: str


class StoppingTest(Question[Planned]):
    """A test that accepts or rejects at the first boundary that its results reach.

    Attributes
    ----------
    limits : dict
        The limits on the risks, by parameter. A search has both, and a given plan those that the
        user wants checked.
    results : dict
        The keywords for the plan's verdict. It is empty until the test has begun.
    """

    SCALE: ClassVar[Scale]
    IS_GIVEN: ClassVar[bool] = False  # whether the user gives the plan, and no search is made

    def read(self, inputs: Inputs) -> None:
        self.good, self.bad = (inputs.need(level) for level in self.SCALE.LEVELS)
        self.levels: dict[str, Any] = {
            level.name: inputs.need(level) for level in self.SCALE.LEVELS
        }
        self.limits: dict[str, Any] = {
            risk.name: inputs.need(risk)
            for risk in RISKS
            if inputs.given(risk) or not self.IS_GIVEN
        }
        self.read_plan(inputs)
        self.results = self._read_results(inputs)

    @abstractmethod
    def read_plan(self, inputs: Inputs) -> None:
        """Read the given plan, or what restricts the search for one."""

    def _read_results(self, inputs: Inputs) -> dict[str, Any]:
        progress = self.SCALE.PROGRESS
        if not inputs.given(progress, FAILURES, FAILED_AT):
            return {}
        # An empty list is no error here. It says that nothing has failed yet.
        failed_at = () if inputs.unchecked(FAILED_AT) == [] else inputs.if_given(FAILED_AT)
        if failed_at is None or inputs.given(FAILURES):
            failures = inputs.need(FAILURES)
        else:
            failures = len(failed_at)
        return {progress.name: inputs.need(progress), "failures": failures, "failed_at": failed_at}

    @abstractmethod
    def longest(self) -> float:
        """The greatest length that the test can have."""

    @abstractmethod
    def exits(self) -> list[formulas.Exit]:
        """The ways in which the test can accept. There are none if they are too many to list."""

    def explain(self) -> None:
        if self.IS_GIVEN:
            remedy = "Leave the boundaries out, for a plan that does."
            planning.remark_on_limits(self.findings, self.plan, self.limits, remedy)
        if fixed := self._fixed_test:
            which = "with no higher risks" if self.IS_GIVEN else "within the same limits"
            self.findings.remark(
                f"A fixed test {which} takes {at_least(fixed.length)}.", fixed_length=fixed.length
            )

    def judge(self) -> None:
        if not self.results:
            return
        self.verdict = found = self.plan.verdict(**self.results)
        findings = self.findings
        findings.verdict = found
        if not found._order_matters:
            return
        # The test may have been rejected on its way here, and running on does not undo that.
        caution = (
            "In some orders these results reach a boundary of rejection first, and only the first "
            "boundary counts. Say when each failure came, with failed_at."
        )
        if found.decision == "test":
            findings.qualify(caution, Doubt.ORDER_UNKNOWN)
        else:
            reason = sentences(found._grounds(), caution, self._as_one_sample(found))
            undecided = verdict.overruled(found, Status.UNDECIDED, reason)
            findings.leave_undecided(undecided, Doubt.ORDER_UNKNOWN, caution)

    def _as_one_sample(self, found: sequential.SequentialVerdict) -> str:
        """What the results would show as a test of fixed length, and where to have that judged."""
        confidence = _checks.complement(
            self.limits.get(CONSUMER_RISK.name, self.plan.consumer_risk)
        )
        if not 0 < confidence < 1:  # as for a given plan that never accepts a bad product
            return ""
        bound = self.SCALE.bound(found.progress, found.failures, confidence)
        return (
            f"As one sample of fixed size, the results would show this. {bound} If that size "
            f"really was fixed before the test began, ask {self.SCALE.FIXED_WORKSHEET} with find "
            "shown."
        )

    @property
    def _compared_risks(self) -> tuple[float, float]:
        """The producer's and the consumer's risk that other plans must keep, to be compared."""
        if self.IS_GIVEN:
            return self.plan.producer_risk, self.plan.consumer_risk
        return self.limits[PRODUCER_RISK.name], self.limits[CONSUMER_RISK.name]

    @cached_property
    def _fixed_test(self) -> FixedTest | None:
        risks = self._compared_risks
        if min(risks) <= _LEAST_RISK or sum(risks) >= 1:
            return None
        try:
            return self.SCALE.fixed_test((self.good, self.bad), risks)
        except NoPlanError:
            return None

    @cached_property
    def _curve_levels(self) -> Floats:
        return self.SCALE.span(self.good, self.bad)

    @cached_property
    def _compared(self) -> dict[str, _Performance]:
        """Each plan's performance at the levels of the curve, then at the good and the bad one."""
        scale = self.SCALE
        levels = np.r_[self._curve_levels, self.good, self.bad]
        own = self.plan.operating_characteristic(**{scale.LEVELS_KEYWORD: levels})
        longest = figure(self.longest())
        plans = {planning.THIS_PLAN: _Performance(own.accepted, own.mean_length, longest)}

        fixed = self._fixed_test
        if fixed is None or fixed.max_failures >= _MOST_COMPARED:
            return plans
        rates = scale.failure_rates(levels)
        counts = fixed.max_failures + 1
        whole = Boundaries(
            (fixed.length,) * counts, (0,) * counts + (fixed.length,), scale.IN_UNITS
        )
        accepted = whole.performance(rates)[0]
        lengths = np.full(len(levels), fixed.length)
        plans["Fixed"] = _Performance(accepted, lengths, at_least(fixed.length))

        good_rate, bad_rate = rates[-2:]
        wald = _wald.boundaries(good_rate, bad_rate, self._compared_risks, scale.IN_UNITS)
        accepted, _, lengths = wald.performance(rates)
        plans["Wald's"] = _Performance(accepted, lengths, "no limit")
        return plans

    def quantities(self) -> list[Quantity]:
        figures = [one for one in super().quantities() if one.name != "first_sample"]
        label = f"Longest test, in {self.SCALE.SHORT_LENGTH_NAME}"
        return [quantity("longest", label, self.longest(), self.SCALE.UNIT), *figures]

    def risks(self) -> list[Risk]:
        rejecting = "The chance of rejecting an acceptable product."
        accepting = "The chance of accepting a rejectable one."
        return [
            Risk("Producer's", self.plan.producer_risk, rejecting),
            Risk("Consumer's", self.plan.consumer_risk, accepting),
        ]

    def curve(self) -> Curve:
        return Curve(
            xlabel=f"True {self.SCALE.LEVEL_NAME}",
            x=self._curve_levels,
            curves={label: plan.accepted[:-2] for label, plan in self._compared.items()},
            marks={"Rejectable": self.bad, "Acceptable": self.good},
        )

    def alternatives(self) -> list[Exhibit]:
        lengths = replace(
            self.curve(),
            curves={label: plan.mean_length[:-2] for label, plan in self._compared.items()},
            caption="The test takes longest for a product between the two levels.",
            ylabel=f"Mean {self.SCALE.LENGTH_NAME}",
            ylimits=None,
        )
        return [self._comparison(), lengths]

    def _comparison(self) -> Table:
        rows = {}
        for label, plan in self._compared.items():
            good_accepted, bad_accepted = plan.accepted[-2:]
            good_length, bad_length = plan.mean_length[-2:]
            rows[label] = {
                "Producer's risk": percent(1 - good_accepted),
                "Consumer's risk": percent(bad_accepted),
                "Mean if good": figure(float(f"{good_length:.4g}")),
                "Mean if bad": figure(float(f"{bad_length:.4g}")),
                "Longest": plan.longest,
            }
        note = ""
        if len(rows) > 1:
            note = (
                "Wald's plan takes its boundaries from the limits by an approximation. All risks "
                "shown are the true ones."
            )
        return Table(f"Beside other plans, in {self.SCALE.SHORT_LENGTH_NAME}.", "Plan", rows, note)

    def working(self) -> Working:
        scale = self.SCALE
        return Working(
            requirement=f"Reject a product with {scale.named(self.bad)}, and accept one with "
            f"{scale.named(self.good)}.",
            method=f"{working.PATHS_METHOD} The count is {scale.COUNT_DISTRIBUTION}.",
            assumptions=[
                scale.ASSUMPTION,
                "Results are taken in the order of testing, and the test stops at the first "
                "boundary.",
            ],
            reference=working.lesson("Weighing evidence, and stopping early"),
            steps=self._risk_steps(),
            record=[
                scale.RECORD_COLUMN,
                "Serial number",
                "Failures so far",
                "Accept, reject or go on",
                "Initials",
            ],
        )

    def _risk_steps(self) -> list[Step]:
        ways = self.exits()
        if not ways:
            return []
        steps = []
        for name, level, accepted in [
            (formulas.CONSUMER, self.bad, self.plan.consumer_risk),
            (formulas.PRODUCER, self.good, 1 - self.plan.producer_risk),
        ]:
            numbers = formulas.acceptance_sum(ways, partial(self.SCALE.chance, level))
            steps.append(formulas.risk(name, self.SCALE.named(level), numbers, accepted))
        return steps
