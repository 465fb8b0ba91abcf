"""The base of the questions that plan a test of measured values, and judge its results."""

from abc import abstractmethod
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from rdtlib import variables
from rdtlib._core._results import Sentence, at_least, no_more_than
from rdtlib.worksheets._engine import verdict
from rdtlib.worksheets._engine.exhibits import Exhibit, Plans
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.verdict import Evidence, Size, Tally
from rdtlib.worksheets._measured._measuring import TIE, MeasuredTest, Measuring
from rdtlib.worksheets._measured._parameters import RELIABILITY, SD, TWO_SIDED
from rdtlib.worksheets._shared import planning

Planned = TypeVar("Planned", bound=MeasuredTest)


class PlannedTest(Measuring[Planned]):
    """A plan needs no limits, since its k-factor depends only on how many there are."""

    def read_plan(self, inputs: Inputs) -> None:
        """Read all that the plans have in common."""
        self.read_measurements(inputs)
        self.stated_sd = None
        if self.known_sd and not self.sample:
            self.stated_sd = inputs.if_given(SD)
        if self.has_limit:
            self.take_sides_from_limits(inputs)
        else:
            self.two_sided = inputs.assume(TWO_SIDED, False)
        self.reliability = inputs.need(RELIABILITY)

    @abstractmethod
    def plan_with(self, known_sd: bool) -> Planned:
        """The plan for a standard deviation that is known, or for one that is not."""

    @abstractmethod
    def pass_fail_aim(self) -> str:
        """What the pass/fail test that this plan is compared with achieves."""

    def solve(self) -> Planned:
        return self.plan_with(self.known_sd)

    def test(self) -> MeasuredTest:
        return self.plan

    def explain(self) -> None:
        sample = self.sample
        if sample and not self.has_limit:
            factor = self.tolerance_factor(sample.size).factor
            interval = sample.interval(factor, self.reliability, self.confidence, self.two_sided)
            self.findings.remark(interval)
        self.remark_on_pass_fail(self.pass_fail_aim())
        if sample:
            self.caution_on_sample(sample)
        if self.stated_sd:
            distance = at_least(self.plan.factor * self.stated_sd)
            self.findings.remark(f"With that standard deviation, k of them are {distance}.")

    def judge(self) -> None:
        sample = self.sample
        if sample is None or not self.has_limit:
            return
        bound = self.bound(sample, self.confidence)
        sufficient = bool(bound.margin >= self.tolerance_factor(sample.size).factor - TIE)
        sizes = [Size("units", self.plan.units, sample.size)]
        verdict.judge(self.findings, self.tally(bound), sizes, Evidence(str(bound), sufficient))

    def tally(self, bound: variables.MeasuredBound) -> Tally:
        """The sample, set against the plan's own rule."""
        return Tally(
            f"The margin is {no_more_than(bound.margin)} standard deviations.",
            bool(bound.margin >= self.plan.factor - TIE),
        )

    def other_sizes(self) -> dict[str, Callable[[], Sentence]]:
        """Rows of smaller and larger tests, where the size is the user's to choose."""
        return {}

    def alternatives(self) -> list[Exhibit]:
        rows: dict[str, Callable[[], Sentence]] = {planning.THIS_PLAN: lambda: self.plan}
        rows |= self.other_sizes()
        if self.plan.units > 1:  # one unit cannot estimate a spread
            other = "Spread not known" if self.known_sd else "Spread known"
            rows[other] = partial(self.plan_with, not self.known_sd)
        rows["Pass/fail"] = self.pass_fail_plan
        return [Plans("Other ways to show the same.", rows)]
