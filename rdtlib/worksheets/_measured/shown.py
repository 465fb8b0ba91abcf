"""The share within the specification that a sample of measured values has shown."""

from rdtlib import binomial, variables
from rdtlib._core import _checks
from rdtlib._core._results import at_least, no_more_than, plural, safe_percent, stated
from rdtlib.worksheets._engine.declaration import Declaration, Topic, either
from rdtlib.worksheets._engine.exhibits import Curve, Exhibit, Risk, Table
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.quantities import Quantity, Unit, quantity
from rdtlib.worksheets._engine.verdict import UNLESS_CHOSEN, Verdict
from rdtlib.worksheets._measured._measuring import TIE, Measuring
from rdtlib.worksheets._measured._parameters import (
    CONFIDENCE,
    KNOWN_SD,
    LIMITS,
    MEAN,
    RELIABILITY,
    REQUIREMENT,
    RESULTS_FILE,
    SD,
    TWO_SIDED,
    UNITS,
    VALUES,
)
from rdtlib.worksheets._measured._sample import Sample

_OTHER_CONFIDENCES = (0.8, 0.9, 0.95, 0.99)


class Shown(Measuring[variables.MeasuredBound]):
    """With a required share there is a verdict, by the k-factor for the sample's own size."""

    DECLARATION = Declaration(
        name="shown-measured",
        words="Here is a column of measurements. What share is within the specification?",
        topic=Topic.RESULTS,
        rank=5,
        find=["shown"],
        needs=[either(RESULTS_FILE, VALUES, [MEAN, UNITS]), CONFIDENCE],
        may=[*LIMITS, RELIABILITY, SD, KNOWN_SD],
        unlisted=[TWO_SIDED],
        requirement=REQUIREMENT,
        example={"values": [10.1, 9.8, 10.4, 10.0, 9.7], "confidence": 0.9, "lower_limit": 9},
    )

    sample: Sample

    def read(self, inputs: Inputs) -> None:
        self.read_measurements(inputs)
        if not self.sample:
            inputs.need(RESULTS_FILE, "Or give the values, or their mean, sd and units.")
        self.take_sides_from_limits(inputs)
        # A requirement that nobody stated must not decide a verdict on the user's own values.
        has_requirement = inputs.example or inputs.given(RELIABILITY)
        self.reliability = inputs.need(RELIABILITY) if has_requirement else 0.0
        units = inputs.if_given(UNITS)
        if units not in (None, self.sample.size):
            _checks.refuse("units", units, f"there are {self.sample.size:,} values.")

    def solve(self) -> variables.MeasuredBound:
        return self.bound(self.sample, self.confidence)

    def test(self) -> variables.ToleranceFactor:
        return self.tolerance_factor(self.sample.size)

    def pass_fail_plan(self) -> binomial.ClassicalPlan:
        level = self.reliability or self.plan.lower
        return binomial.classical_plan(reliability=level, confidence=self.confidence)

    def explain(self) -> None:
        if self.reliability:
            self.remark_on_pass_fail(f"with no failure to show {stated(self.reliability)}")
            self._note_nearer_limit()
        elif self.plan.lower:
            self.remark_on_pass_fail("with no failure to show as much")
        self.caution_on_sample(self.sample)

    def _note_nearer_limit(self) -> None:
        one_sided = self.tolerance_factor(self.sample.size, two_sided=False).factor
        if self.two_sided and one_sided <= self.plan.margin < self.test().factor:
            self.findings.note(
                f"Against the nearer limit alone, {at_least(one_sided)} would do. The two-sided "
                "factor errs on the safe side when the other limit is much further off."
            )

    def judge(self) -> None:
        if not self.reliability:
            return
        margin, factor = self.plan.margin, self.test().factor
        passed = bool(margin >= factor - TIE)
        if passed:
            self.findings.verdict_remarks.append(UNLESS_CHOSEN)
        self.findings.verdict = Verdict(
            passed=passed,
            reason=f"The margin is {no_more_than(margin)} standard deviations, and "
            f"{stated(self.reliability)} with {stated(self.confidence)} confidence needs "
            f"{at_least(factor)} (the k-factor for {plural(self.sample.size, 'unit')}).",
        )

    def quantities(self) -> list[Quantity]:
        bound = self.plan
        return [
            quantity(
                "lower", "Share within, at least", bound.lower, Unit.PROBABILITY, safe_percent
            ),
            quantity("confidence", "Confidence", self.confidence, Unit.PROBABILITY, stated),
            quantity(
                "margin", "Margin, in standard deviations", bound.margin, Unit.NUMBER, no_more_than
            ),
        ]

    def risks(self) -> list[Risk]:
        if self.reliability:
            return super().risks()
        definition = "The chance that such a bound is too high, at most."
        return [Risk("Consumer's", _checks.complement(self.confidence), definition)]

    def curve(self) -> Curve | str:
        return super().curve() if self.reliability else ""

    def alternatives(self) -> list[Exhibit]:
        rows = {
            stated(one): {
                "Share within, at least": safe_percent(self.bound(self.sample, one).lower)
            }
            for one in sorted({*_OTHER_CONFIDENCES, self.confidence})
        }
        return [Table("What the sample showed, at other confidences.", "Confidence", rows)]
