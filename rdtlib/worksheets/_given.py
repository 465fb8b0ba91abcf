"""The two questions about a test that is given: what it showed, and what its plan is worth."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from rdtlib._core import _checks
from rdtlib._core._results import (
    Sentence,
    at_least,
    confident,
    figure,
    no_more_than,
    percent,
    shortened,
    stated,
)
from rdtlib.exponential import ConstantRate
from rdtlib.worksheets import _verdict
from rdtlib.worksheets._inputs import Inputs
from rdtlib.worksheets._sheet import Curve, Risks, Table, Worksheet, nearby

CONFIDENCE = (
    "One minus the limit on the consumer's risk. For find risks it sets the RQL (usually 0.9)."
)
PRODUCER = (
    "The limit on a good product's risk of failing. For find risks it sets the AQL (usually 0.05)."
)


class Shown(Worksheet):
    """find: shown. `requirement` is in words, and empty if none was given."""

    axis: str
    requirement = ""
    prior: Any = None

    @abstractmethod
    def bound(self, confidence: float) -> Any:
        """What the test showed."""

    @abstractmethod
    def reached(self) -> float:
        """The confidence with which it showed the requirement."""

    def posterior(self) -> float:
        """The bound under the `prior`, for a question that takes one."""
        raise NotImplementedError

    def without_prior(self) -> Any:
        return self.bound(self.confidence)

    def level(self, confidence: float) -> float:
        """The number in the bound."""
        return float(self.bound(confidence).lower)

    def take(self, inputs: Inputs) -> None:
        self.failures, self.confidence = inputs.check("failures"), inputs.check("confidence")

    def solve(self) -> None:
        self.plan = self.bound(self.confidence)
        if self.prior:
            self.plan_fields["posterior_lower"] = lower = self.posterior()
            self.plan_remarks.append(
                f"With the prior {shortened(self.prior)}, the bound is {self.written(lower)}, "
                f"with a posterior probability of {stated(self.confidence)}."
            )
            self.verdict_remarks.append("The verdict does not use the prior.")
        if not self.requirement:
            return
        self.plan_fields["confidence_reached"] = reached = self.reached()
        said = f"The test shows {self.requirement} with {confident(reached)}"
        said = said if reached else f"The test does not show {self.requirement} at any confidence"
        if self.inputs.given("confidence"):
            passed = 1 - reached <= _checks.complement(self.confidence) * (1 + 1e-12) + 2e-16
            reason = (
                f"{said}, and a pass needs {stated(self.confidence)}."
                + f" {_verdict.UNLESS_CHOSEN}" * passed
            )
            self.verdict = _verdict.Verdict(passed=passed, reason=reason)
        else:
            self.plan_remarks.append(f"{said}. For a verdict, give the confidence required.")

    def risks(self) -> tuple[Risks, Curve | str]:
        meaning = "The most that a worse product has of doing as well as this."
        rows = {"Consumer's, classical": (_checks.complement(self.confidence), meaning)}
        chances = np.linspace(0.995, 0.5, 45)
        caption = "The same results show more with less confidence."
        marks = {"This bound": self.level(self.confidence)}
        levels = [self.level(float(one)) for one in chances]
        return rows, Curve(self.axis, levels, {"": chances}, marks, caption, "Confidence")

    def alternatives(self) -> Iterator[Table]:
        chances = sorted({0.5, 0.6, 0.8, 0.9, 0.95, 0.99, self.confidence})
        rows = {stated(one): {self.axis: self.written(self.level(one))} for one in chances}
        yield Table("What the test showed, at other confidences.", "Confidence", rows)

    def written(self, level: float) -> str:
        """A bound, rounded to its safe side."""
        return no_more_than(level)


def remark_on_rate(sheet: Worksheet, rate: ConstantRate) -> None:
    """Give a lower bound on an MTBF as upper bounds on the rate."""
    sheet.plan_fields |= {"failure_rate": rate.failure_rate, "fit": rate.fit}
    sheet.plan_remarks.insert(
        0,
        f"That bound is a failure rate of at most {at_least(rate.failure_rate)}, or "
        f"{at_least(rate.fit)} FIT if the times are in hours.",
    )


class Worth(Worksheet):
    """find: risks. `good` and `bad` are the two levels, where they were given."""

    AXIS: ClassVar[str]
    good: Any
    bad: Any
    top = _checks.MOST_FAILURES  # of the failures that such a test could allow

    @abstractmethod
    def levels(self, most: int) -> Any:
        """The acceptable and the rejectable level, for so many failures allowed."""

    @abstractmethod
    def both(self) -> Sentence:
        """The plan with its risks at `good` and `bad`."""

    @abstractmethod
    def passing(self, levels: Any) -> Any:
        """The operating characteristic."""

    @abstractmethod
    def named(self, level: float) -> str:
        """A product at that level, to start a sentence."""

    @abstractmethod
    def span(self, good: float, bad: float) -> Any:
        """Levels for a curve that takes in these two."""

    def pair(self, most: int) -> tuple[float, float]:
        """Both levels, as on the axis."""
        found = self.levels(most)
        return found.acceptable, found.rejectable

    def take(self, inputs: Inputs) -> None:
        self.most = inputs.needed("max_failures")
        self.limits: dict[str, Any] = {
            "producer_risk": inputs.assume("producer_risk", 0.05),
            "consumer_risk": _checks.complement(inputs.assume("confidence", 0.9)),
        }

    def solve(self) -> None:
        self.plan = levels = self.levels(self.most)
        self.plan_fields = {"aql": levels.acceptable, "rql": levels.rejectable}
        if two := self.good is not None and self.bad is not None:
            self.plan = self.both()
        for party, risk, meaning in self._at_levels():
            if not two:
                self.plan_remarks.append(f"{meaning} {percent(risk)} of the time ({party}'s risk).")
            if self.inputs.given("producer_risk" if party == "producer" else "confidence"):
                remedy = "find two-risks gives a plan that does."
                self.remark_on_limit(party, risk, self.limits[f"{party}_risk"], remedy)
        self.plan_remarks += [str(levels)] * two

    def _at_levels(self) -> Iterator[tuple[str, float, str]]:
        if self.good is not None:
            risk = round(1 - float(self.passing([self.good])[0]), 15)
            yield "producer", risk, f"{self.named(self.good)} fails"
        if self.bad is not None:
            yield "consumer", float(self.passing([self.bad])[0]), f"{self.named(self.bad)} passes"

    def risks(self) -> tuple[Risks, Curve]:
        good, bad = self.pair(self.most)
        at_good, at_bad = self.passing([good, bad])
        rows = {
            f"{party.title()}'s": (risk, f"{meaning} this often.")
            for party, risk, meaning in self._at_levels()
        }
        rows["Producer's, at the AQL"] = (
            round(1 - at_good, 15),
            f"{self.named(good)} fails this often.",
        )
        rows["Consumer's, at the RQL"] = at_bad, f"{self.named(bad)} passes this often."
        x = self.span(good, bad)
        return rows, Curve(self.AXIS, x, {"": self.passing(x)}, {"RQL": bad, "AQL": good})

    def alternatives(self) -> Iterator[Table]:
        rows = {
            label: {"May fail": str(most)}
            | dict(zip(("AQL", "RQL"), map(self.written, self.pair(most)), strict=True))
            for label, most in nearby(self.most, self.top).items()
        }
        yield Table("The same test, with fewer or more failures allowed.", "Plan", rows)

    def written(self, level: float) -> str:
        """A level, for a table."""
        return figure(level)
