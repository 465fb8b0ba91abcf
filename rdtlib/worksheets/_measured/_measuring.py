"""The base of the questions of plan-measured."""

import contextlib
import math
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import TypeVar

import numpy as np
from scipy import optimize

from rdtlib import (
    binomial,
    variables,
)
from rdtlib._core import _checks
from rdtlib._core._arrays import Floats
from rdtlib._core._errors import NoPlanError
from rdtlib._core._results import (
    Sentence,
    listed,
    plural,
    safe_percent,
    stated,
)
from rdtlib.variables._tolerance import limits
from rdtlib.worksheets._engine import working
from rdtlib.worksheets._engine.exhibits import (
    Curve,
    Plot,
    Risk,
)
from rdtlib.worksheets._engine.findings import Doubt
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.question import Question
from rdtlib.worksheets._engine.working import Step, Working
from rdtlib.worksheets._measured import _reading, _working
from rdtlib.worksheets._measured._parameters import (
    CONFIDENCE,
    KNOWN_SD,
    LOWER_LIMIT,
    TWO_SIDED,
    UPPER_LIMIT,
)
from rdtlib.worksheets._measured._sample import Sample
from rdtlib.worksheets._shared import planning

Answered = TypeVar("Answered", bound=Sentence)
MeasuredTest = variables.ToleranceFactor | variables.MeasuredPlan

TIE = 1e-12  # a margin that equals its factor passes, although it may miss by its last bits
_RECORD = ("Serial number", "Date", "Measured value", "Instrument", "Initials")


class Measuring(Question[Answered]):
    """Normal values are judged by their margin: the standard deviations from mean to limit.

    Attributes
    ----------
    sample : Sample or None
        The measured values, if the test has been run.
    reliability : float
        The share that must be within the limits, or 0 if a finished test has no requirement.
    """

    reliability: float

    def read_measurements(self, inputs: Inputs) -> None:
        """Read the confidence, the specification and any measured values."""
        self.confidence = inputs.need(CONFIDENCE)
        self.known_sd = inputs.need(KNOWN_SD)
        self.sample = _reading.read_sample(inputs, self.findings, self.known_sd)
        self.lower_limit = inputs.optional(LOWER_LIMIT)
        self.upper_limit = inputs.optional(UPPER_LIMIT)
        self.has_limit = self.lower_limit is not None or self.upper_limit is not None
        self.has_both_limits = self.lower_limit is not None and self.upper_limit is not None
        self.sd_conflict = ""
        if self.sample and self.known_sd:
            self.sd_conflict = _reading.spread_caution(self.sample)
            self.findings.note(self.sd_conflict)

    def take_sides_from_limits(self, inputs: Inputs) -> None:
        """Check the limits, and let their number say whether the test is two-sided."""
        limits(self.lower_limit, self.upper_limit)
        self.two_sided = self.has_both_limits
        inputs.allow(TWO_SIDED, self.two_sided)

    def tolerance_factor(self, units: int, **changes: bool) -> variables.ToleranceFactor:
        """The k-factor for so many units, with any `changes` to two_sided or known_sd."""
        kind = {"two_sided": self.two_sided, "known_sd": self.known_sd} | changes
        return variables.tolerance_factor(
            units=units, reliability=self.reliability, confidence=self.confidence, **kind
        )

    def bound(self, sample: Sample, confidence: float, **changes: None) -> variables.MeasuredBound:
        """What the sample shows. The `changes` may set one of the limits to None."""
        given = {"lower_limit": self.lower_limit, "upper_limit": self.upper_limit} | changes
        sd = sample.sd if self.known_sd else None
        return variables.demonstrated(values=sample.values, confidence=confidence, sd=sd, **given)

    @abstractmethod
    def test(self) -> MeasuredTest:
        """The size and the k-factor of the test that the requirement is judged by."""

    def pass_fail_plan(self) -> binomial.ClassicalPlan | binomial.TwoRiskPlan:
        """The pass/fail test that would show as much, and assumes no distribution."""
        return binomial.classical_plan(reliability=self.reliability, confidence=self.confidence)

    def remark_on_pass_fail(self, aim: str) -> None:
        """Say how many units a pass/fail test would need, to reach this `aim`."""
        with contextlib.suppress(NoPlanError):
            units = self.pass_fail_plan().units
            self.findings.remark(
                "A pass/fail test, which assumes no distribution, would need "
                f"{plural(units, 'unit')} {aim}.",
                pass_fail_units=units,
            )

    def caution_on_sample(self, sample: Sample) -> None:
        """Say what in the values themselves speaks against the answer."""
        findings = self.findings
        outside = sample.outside(self.lower_limit, self.upper_limit)
        # If too many of the values themselves are outside, a fail needs no model, and so it stands.
        plainly_short = outside > sample.size * (1 - self.reliability)
        if outside:
            verb = "is" if outside == 1 else "are"
            findings.note(f"Of the values themselves, {outside:,} {verb} outside the limits.")
        if caution := sample.normality_caution():
            findings.note(caution)
            findings.object_to_pass(
                Doubt.MODEL_REJECTED,
                "That comparison holds only for normal values, and these do not look normal. "
                "Transform the values and their limits, for instance to logarithms, or count those "
                "outside the limits as failures in plan-pass-fail.",
                either_way=not plainly_short,
            )
        if self.sd_conflict:
            findings.object_to_pass(
                Doubt.MODEL_REJECTED,
                "That comparison uses the known sd, and the values conflict with it. Judge them by "
                "their own spread, with known_sd false.",
                either_way=not plainly_short,
            )

    def details(self) -> list[str]:
        sample = self.sample
        if sample is None:
            return []
        said = sample.normality_details()
        if self.has_both_limits:
            above = self.bound(sample, self.confidence, upper_limit=None).lower
            below = self.bound(sample, self.confidence, lower_limit=None).lower
            said.append(
                f"Against each limit alone, at least {safe_percent(above)} are above the lower, "
                f"and at least {safe_percent(below)} are below the upper. Those two bounds do not "
                "hold together."
            )
        return said + sample.listing()

    def plots(self) -> list[Plot]:
        if self.sample is None or not self.sample.real:
            return []
        given = {"Lower limit": self.lower_limit, "Upper limit": self.upper_limit}
        marks = {label: limit for label, limit in given.items() if limit is not None}
        return [self.sample.probability_plot(marks)]

    def passing(self, reliabilities: Sequence[float] | Floats, centred: bool = False) -> Floats:
        """The test's probability of passing a process near one limit, or one that is `centred`."""
        test = self.test()
        return variables.operating_characteristic(
            units=test.units,
            factor=test.factor,
            reliabilities=reliabilities,
            known_sd=self.known_sd,
            two_sided=centred,
        )

    def consumers_risk(self) -> Risk:
        """The first row of the table of risks."""
        definition = "The most that a product which falls short has of passing."
        return Risk("Consumer's", _checks.complement(self.confidence), definition)

    def risks(self) -> list[Risk]:
        return [self.consumers_risk(), self._risk_at_aql()]

    def _risk_at_aql(self) -> Risk:
        """The producer's risk, where no good process was named."""

        def failing(log_outside: float) -> float:
            return float(1 - self.passing([1 - 10**log_outside])[0])

        best, worst = -12.0, math.log10(1 - self.reliability)
        aql = best  # a tiny test may fail even the best process more often than the AQL allows
        if failing(best) < planning.AQL_RISK < failing(worst):
            aql = optimize.brentq(lambda x: failing(x) - planning.AQL_RISK, best, worst)
        level = f"a share of {safe_percent(1 - 10**aql, up=True)} inside"
        if self.two_sided:
            level += " the nearer limit"
        return planning.producers_risk(level, failing(aql), given=False)

    def curve(self) -> Curve | str:
        return self.characteristic({"Required": self.reliability}, centred=False)

    def characteristic(self, marks: Mapping[str, float], centred: bool) -> Curve:
        """The operating characteristic. With two limits it depends on where the process lies."""
        outside = 1 - self.reliability
        x = 1 - np.linspace(min(1.6 * outside, 0.999), outside / 200, 81)
        caption = "The operating characteristic"
        if centred:
            caption += ", for a process in the middle of the limits"
        elif self.two_sided:
            caption += ", for a process near one limit, and far from the other"
        curves = {"": self.passing(x, centred)}
        return Curve("True share within the limits", x, curves, marks, f"{caption}.")

    def working(self) -> Working:
        assumptions = [
            working.RANDOM_SAMPLE,
            "The values are normal, out into a tail that the sample has not seen.",
        ]
        if self.known_sd:
            assumptions.append("The standard deviation is known, and has not changed.")
        return Working(
            requirement=self._requirement(),
            method="A sample of n passes if its mean is at least k standard deviations inside each "
            "limit. The factor k is the one that a product with just the share R inside passes "
            "with a chance of 1 − confidence.",
            assumptions=assumptions,
            reference="Normal tolerance intervals are textbook material. The book Reliability "
            "Demonstration Tests states the method in its worksheet plan-measured.",
            steps=self._steps(),
            record=() if self.sample else _RECORD,
            record_lines=0 if self.sample else self.test().units,
        )

    def _requirement(self) -> str:
        if not self.reliability:
            return ""
        sides = {"above": self.lower_limit, "below": self.upper_limit}
        where = [f"{side} {limit:,.10g}" for side, limit in sides.items() if limit is not None]
        within = listed(where) if where else "within the limits"
        what = f"that {stated(self.reliability)} of units are {within}"
        return working.requirement(what, self.confidence)

    def _steps(self) -> list[Step]:
        steps = []
        if self.sample:
            steps += _working.margin_steps(self.sample, self.lower_limit, self.upper_limit)
        if self.reliability:
            test = self.test()
            goal = (test.units, test.factor, self.reliability)
            if self.two_sided:
                steps.append(_working.two_sided_step(*goal, self.confidence, self.known_sd))
            else:
                steps.append(_working.one_sided_step(*goal, self.known_sd))
        return steps
