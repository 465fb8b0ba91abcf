"""The base of the questions that plan a test of measured values, and judge its results."""

from abc import abstractmethod
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from rdtlib import variables
from rdtlib._core._results import Sentence, at_least, no_more_than, sentences
from rdtlib.worksheets._engine import verdict
from rdtlib.worksheets._engine.exhibits import Exhibit, Plans
from rdtlib.worksheets._engine.findings import Doubt, Status
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.verdict import Evidence, Size, Tally
from rdtlib.worksheets._measured._measuring import TIE, MeasuredTest, Measuring
from rdtlib.worksheets._measured._parameters import RELIABILITY, SD, TWO_SIDED
from rdtlib.worksheets._measured._sample import Sample
from rdtlib.worksheets._shared import planning

Planned = TypeVar("Planned", bound=MeasuredTest)


class PlannedTest(Measuring[Planned]):
    """A plan needs no limits, since its k-factor depends only on how many there are.

    A subclass calls `read_plan` in its `read`, and defines `plan_with` and `pass_fail_aim`.
    """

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
        size = Size("units", self.plan.units, sample.size)
        evidence = Evidence(str(bound), sufficient)
        if size.is_short or size.is_long:
            self._judge_other_size(sample, size, self.tally(bound), evidence)
        else:
            verdict.judge(self.findings, self.tally(bound), [size], evidence)

    def _judge_other_size(
        self, sample: Sample, size: Size, whole: Tally, evidence: Evidence
    ) -> None:
        """A margin can grow as values are added, so more of them could undo a fail.

        The rule is therefore applied to the planned number of values, in the order given. That may
        not be the order of measuring, so a pass needs the whole sample to meet the rule too.
        """
        units = self.plan.units
        status, outcome = verdict.by_plan(whole.within or size.is_short, size.is_short)
        if size.is_long and sample.real and (first := sample.first(units, self.known_sd)):
            planned = self.tally(self.bound(first, self.confidence))
            status = Status.PASSED if planned.within else Status.FAILED
            outcome = f"The plan's rule is applied to the first {units:,} values. {planned.text}"
            if not whole.within:
                self.findings.object_to_pass(
                    Doubt.OFF_PLAN,
                    "Those meet the rule, but the whole sample does not. Look for a change in the "
                    "process between the earlier and the later values.",
                )
        elif size.is_long:
            outcome = whole.text
            self.findings.object_to_pass(
                Doubt.OFF_PLAN,
                f"The plan's rule is for its first {units:,} values, which cannot be judged from "
                "what was given. Give those alone.",
            )
        said = [verdict.differs(size.difference()), outcome, verdict.as_if_fixed(evidence)]
        if status is not Status.PASSED:
            said.append(verdict.IF_FIXED)
        self.findings.verdict = verdict.with_status(status, sentences(*said), followed=False)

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
