"""The base of the questions that ask what a finished test has shown."""

from abc import abstractmethod

import numpy as np

from rdtlib._core import _checks
from rdtlib._core._results import Sentence, at_least, confident, no_more_than, shortened, stated
from rdtlib.exponential import ConstantRate
from rdtlib.worksheets._engine.exhibits import Curve, Risk, Table
from rdtlib.worksheets._engine.quantities import Quantity, Unit, quantity
from rdtlib.worksheets._engine.question import Question, Result
from rdtlib.worksheets._engine.verdict import UNLESS_CHOSEN, Verdict
from rdtlib.worksheets._shared.parameters import CONFIDENCE

_OTHER_CONFIDENCES = (0.5, 0.6, 0.8, 0.9, 0.95, 0.99)


class ShownQuestion(Question[Result]):
    """Its result is a confidence bound. With a requirement and a confidence, there is a verdict.

    A subclass defines the abstract methods and `working`. Its `read` sets `failures`, `confidence`
    and the attributes below, and its `explain` calls `compare_with_requirement`.

    Attributes
    ----------
    requirement : str
        The requirement in words, such as "an MTBF of 1,000". It is empty if none was given.
    bound_name : str
        The field of the result that holds the bound.
    axis : str
        What the bound is on, for the heading of a table or an axis.
    unit : Unit
        The kind of unit that the bound has.
    """

    failures: int
    confidence: float
    requirement: str = ""
    bound_name = "lower"
    axis: str
    unit: Unit

    @abstractmethod
    def bound(self, confidence: float) -> Result:
        """What the test showed, with that confidence."""

    @abstractmethod
    def level(self, confidence: float) -> float:
        """The number that the bound with that confidence states."""

    @abstractmethod
    def confidence_reached(self) -> float:
        """The confidence with which the test showed the requirement."""

    def written(self, level: float) -> str:
        """A bound as text, rounded to its safe side."""
        return no_more_than(level)

    def solve(self) -> Result:
        return self.bound(self.confidence)

    def without_prior(self) -> Sentence:
        return self.bound(self.confidence)

    def remark_on_posterior(self, prior: object, lower: float) -> None:
        """Give the bound under a prior, beside the classical one that the verdict uses."""
        self.findings.remark(
            f"With the prior {shortened(prior)}, the bound is {self.written(lower)}, with a "
            f"posterior probability of {stated(self.confidence)}.",
            posterior_lower=lower,
        )
        self.findings.verdict_remarks.append("The verdict does not use the prior.")

    def remark_on_rate(self, rate: ConstantRate) -> None:
        """Restate a lower bound on an MTBF as upper bounds on the rate, straight after it."""
        self.findings.attributes.update(failure_rate=rate.failure_rate, fit=rate.fit)
        self.findings.plan_remarks.insert(
            0,
            f"That bound is a failure rate of at most {at_least(rate.failure_rate)}, or "
            f"{at_least(rate.fit)} FIT if the times are in hours.",
        )

    def compare_with_requirement(self) -> None:
        """Say how far the requirement was shown. Only a given confidence makes that a verdict."""
        if not self.requirement:
            return
        reached = self.confidence_reached()
        self.findings.attributes["confidence_reached"] = reached
        if reached:
            said = f"The test shows {self.requirement} with {confident(reached)}"
        else:
            said = f"The test does not show {self.requirement} at any confidence"
        if not self.inputs.given(CONFIDENCE):
            self.findings.remark(f"{said}. For a verdict, give the confidence required.")
            return
        # An exact tie passes, although subtracting from 1 has lost the last bits.
        passed = 1 - reached <= _checks.complement(self.confidence) * (1 + 1e-12) + 2e-16
        reason = f"{said}, and a pass needs {stated(self.confidence)}."
        if passed:
            reason += f" {UNLESS_CHOSEN}"
        self.findings.verdict = Verdict(passed=passed, reason=reason)

    def quantities(self) -> list[Quantity]:
        level = self.level(self.confidence)
        found = [
            quantity(self.bound_name, self.axis, level, self.unit, self.written),
            quantity("confidence", "Confidence", self.confidence, Unit.PROBABILITY, stated),
        ]
        if "fit" in self.findings.attributes:
            rate, fit = self.findings.attributes["failure_rate"], self.findings.attributes["fit"]
            found += [
                quantity("failure_rate", "Failure rate, at most", rate, Unit.RATE, at_least),
                quantity("fit", "FIT, at most, for times in hours", fit, Unit.FIT, at_least),
            ]
        return found

    def risks(self) -> list[Risk]:
        definition = "The most that a worse product has of doing as well as this."
        return [Risk("Consumer's, classical", _checks.complement(self.confidence), definition)]

    def curve(self) -> Curve:
        confidences = np.linspace(0.995, 0.5, 45)
        return Curve(
            xlabel=self.axis,
            x=[self.level(float(one)) for one in confidences],
            curves={"": confidences},
            marks={"This bound": self.level(self.confidence)},
            caption="The same results show more with less confidence.",
            ylabel="Confidence",
            ylimits=(0.48, 1.02),
        )

    def alternatives(self) -> list[Table]:
        confidences = sorted({*_OTHER_CONFIDENCES, self.confidence})
        rows = {stated(one): {self.axis: self.written(self.level(one))} for one in confidences}
        return [Table("What the test showed, at other confidences.", "Confidence", rows)]
