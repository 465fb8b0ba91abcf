"""The base of the questions of plan-staged."""

import math
from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from rdtlib import binomial, staged
from rdtlib._core._arrays import Floats
from rdtlib._core._errors import Fault, InputError
from rdtlib._core._results import Sentence, listed, percent, plural, sentences, stated
from rdtlib._numerics._search import meets
from rdtlib.finite_lot._lot import chance
from rdtlib.worksheets._engine import formulas, verdict, working
from rdtlib.worksheets._engine.exhibits import Curve, Exhibit, Plans, Risk
from rdtlib.worksheets._engine.findings import Doubt, Status
from rdtlib.worksheets._engine.formulas import call, number
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.question import Question
from rdtlib.worksheets._engine.verdict import Evidence, Verdict
from rdtlib.worksheets._engine.working import Step, Working
from rdtlib.worksheets._shared import conflict, planning
from rdtlib.worksheets._staged._parameters import (
    ACCEPTABLE,
    CONSUMER_RISK,
    FAILURES,
    REJECTABLE,
    WEIGHTS,
)

Weights = Sequence[float] | Floats | None

_MOST_CHARTED = 5000  # outcomes of the earlier stages, past which their chart is not worked out


class StagedTest(Question[staged.StagedPlan]):
    """A product is good if it reaches the acceptable level by the last stage.

    Attributes
    ----------
    limits : dict
        The limits on the risks that were given or assumed, by parameter.
    units : tuple of int or None
        The trials in each stage, if the user gave them.
    """

    limits: dict[str, Any]
    units: tuple[int, ...] | None = None

    def read_levels(self, inputs: Inputs) -> None:
        """Read the two reliabilities, the weights and any results."""
        self.good = inputs.need(ACCEPTABLE)
        self.bad = inputs.need(REJECTABLE)
        self.levels: dict[str, Any] = {"acceptable": self.good, "rejectable": self.bad}
        self.weights = inputs.optional(WEIGHTS)
        self.failures = inputs.optional(FAILURES)
        if self.failures and not (inputs.given(REJECTABLE) or inputs.stored(REJECTABLE)):
            raise InputError(
                "rejectable is needed for a verdict, but not given. It is the reliability that a "
                "pass rules out, and the worked example's is no requirement on your product.",
                parameter=REJECTABLE.name,
                _fault=Fault(missing=True),
            )

    @abstractmethod
    def plan_for(self, weights: Weights) -> staged.StagedPlan:
        """The answer to this question under other weights."""

    @abstractmethod
    def compared_risks(self) -> dict[str, Any]:
        """The two risks that a classical test must keep, to be compared with this one."""

    def balanced(self, units: Sequence[int], weights: Weights) -> staged.StagedPlan:
        """The threshold test of these stages whose greater risk is least."""
        both = staged.equal_risks(units=units, weights=weights, **self.levels)
        candidates = (both.strict, both.lenient)
        return min(candidates, key=lambda test: max(test.producer_risk, test.consumer_risk))

    def solve(self) -> staged.StagedPlan:
        return self.plan_for(self.weights)

    def explain(self) -> None:
        if len(self.plan.units) == 1:
            self.findings.note(
                "With one stage this is an ordinary test, and plan-pass-fail says more."
            )

    def judge(self) -> None:
        if not self.failures:
            return
        run = self.units or self.plan.units
        if run != self.plan.units:
            self._judge_other_stages(self.failures, run)
        elif meets(self.plan.consumer_risk, self._consumer_limit * (1 + 1e-9)):
            # The search allows itself a last bit over the limit, which must not set its plan aside.
            self.findings.verdict = self.plan.verdict(failures=self.failures)
            if not self.units:
                self.findings.qualify(verdict.assumed_followed(["units"]))
        else:
            # The balanced rule runs more than the consumer's limit, so the stricter one applies.
            evidence = self._evidence(self.failures, run)
            self.findings.verdict = Verdict(
                passed=evidence.sufficient, reason=evidence.text, followed=True
            )
        self._check_last_stage(self.failures, run)

    @property
    def _consumer_limit(self) -> float:
        return float(self.limits.get(CONSUMER_RISK.name, 1))

    def _evidence(self, seen: tuple[int, ...], run: tuple[int, ...]) -> Evidence:
        """The risk of the strictest threshold test of these stages that the results still pass."""
        test = partial(staged.risks, units=run, weights=self.weights, **self.levels)
        ratio = test(threshold=1).verdict(failures=seen).ratio
        risk = test(threshold=max(ratio, 1e-300)).consumer_risk
        return Evidence(
            f"A product that stays at {stated(self.bad)} does as well as {listed(seen)} failures "
            f"{percent(risk)} of the time, and a pass needs at most "
            f"{stated(self._consumer_limit)}.",
            bool(meets(risk, self._consumer_limit)),
        )

    def _judge_other_stages(self, seen: tuple[int, ...], run: tuple[int, ...]) -> None:
        """Count every failure against the planned trials, since a failure never helps a pass."""
        evidence = self._evidence(seen, run)
        planned = self.plan.units
        if len(run) == len(planned):
            at_worst = [min(failures, units) for failures, units in zip(seen, planned, strict=True)]
            short = any(done < units for done, units in zip(run, planned, strict=True))
            status, outcome = verdict.by_plan(self.plan.verdict(failures=at_worst).passed, short)
        else:
            status = Status.UNDECIDED
            outcome = (
                f"The plan's rule is for {plural(len(planned), 'stage')}, and so cannot judge it."
            )
        said = [verdict.differs(f"units {listed(run)} in place of {listed(planned)}"), outcome]
        if status is not Status.PASSED:
            said += [
                verdict.as_if_fixed(evidence),
                "If those sizes really were fixed before the test began, judge them with find "
                "equal-risks, in a new command with no saved plan.",
            ]
        self.findings.verdict = verdict.with_status(status, sentences(*said), followed=False)
        if status is Status.UNDECIDED:
            self.findings.leave_undecided(self.findings.verdict, Doubt.OFF_PLAN, outcome)

    def _check_last_stage(self, seen: tuple[int, ...], run: tuple[int, ...]) -> None:
        """Object if the last stage did worse than those before it, by Fisher's exact test."""
        as_many_or_more = np.arange(seen[-1], sum(seen) + 1)
        worse = float(chance(sum(run), sum(seen), run[-1], as_many_or_more).sum())
        assumption = "assumption that no change does harm"
        if caution := conflict.warning(
            "last stage's results", assumption, conflict.Tails(worse, 1)
        ):
            self.findings.note(caution)
            self.findings.object_to_pass(
                Doubt.MODEL_REJECTED,
                "A pass assumes that no change does harm, and the last stage did clearly worse "
                "than those before it. Test the final design by itself, with plan-pass-fail.",
            )

    def plots(self) -> list[Exhibit]:
        return [self.plan]

    def _passing(self, earlier: float, last: float) -> float:
        """The probability of passing, at these reliabilities in the earlier and last stages."""
        reliabilities = [earlier] * (len(self.plan.units) - 1) + [last]
        return self.plan.pass_probability(reliabilities=reliabilities)

    def risks(self) -> list[Risk]:
        return [
            Risk(
                "Consumer's",
                self.plan.consumer_risk,
                "The chance of a pass if the product is bad throughout.",
            ),
            Risk(
                "Producer's",
                self.plan.producer_risk,
                "The chance of a fail if it ends up good, averaged over when.",
            ),
            Risk(
                "Producer's, at worst",
                1 - self._passing(self.bad, self.good),
                "The same, if it is good only in the last stage.",
            ),
            Risk(
                "If a change does harm",
                self._passing(self.good, self.bad),
                "The chance of a pass if it is good until the last stage, and then bad.",
            ),
        ]

    def curve(self) -> Curve:
        x = np.linspace(max(2 * self.bad - self.good, 0), 1, 31)
        curves = {
            f"Earlier stages at {earlier}": [self._passing(earlier, last) for last in x]
            for earlier in (self.bad, self.good)
        }
        marks = {"Rejectable": self.bad, "Acceptable": self.good}
        return Curve("True reliability in the last stage", x, curves, marks)

    def alternatives(self) -> list[Exhibit]:
        *earlier, last = self.plan.units
        sizes: dict[str, Callable[[], Sentence]] = {planning.THIS_PLAN: lambda: self.plan}
        for factor in (0.5, 1.5, 2):
            units = [*earlier, math.ceil(factor * last)]
            sizes[f"Last stage × {factor:g}"] = partial(self.balanced, units, self.weights)

        one_stage_only = np.eye(len(self.plan.units))
        weights: dict[str, Weights] = {
            "These weights": self.weights,
            "Good from the start": one_stage_only[0],
            "Good only at the end": one_stage_only[-1],
        }
        leaning = planning.for_each(self.plan_for, weights)
        leaning["Classical"] = partial(
            binomial.two_risk_plan, **self.levels, **self.compared_risks()
        )
        return [
            Plans(
                "Other last stages, each with the risks as nearly equal as a threshold makes them.",
                sizes,
            ),
            Plans(
                "How much the plan leans on the weights, which are its only prior.",
                leaning,
                "The last row tests the final design alone.",
            ),
        ]

    def working(self) -> Working:
        return Working(
            requirement=f"Rule out a product that stays at a reliability of {stated(self.bad)}.",
            method="P(pass) = Σ P(the failures of the earlier stages) × P(no more in the last "
            "stage than the chart then allows). Each count is binomial.",
            assumptions=[
                working.RANDOM_SAMPLE,
                "The stages' sizes are fixed beforehand.",
                "No change lowers the reliability.",
            ],
            reference="Wu and Liu, Reliability demonstration test model for binomial systems with "
            f"reliability growth. {working.lesson('Tests with a fix in the middle')}",
            steps=self._risk_steps(),
            charted=True,
            record=["Stage", *working.PASS_FAIL_RECORD],
        )

    def _risk_steps(self) -> list[Step]:
        """The consumer's risk, with a term for each outcome of the earlier stages that can pass."""
        *earlier, last = self.plan.units
        if math.prod(units + 1 for units in earlier) >= _MOST_CHARTED:
            return []
        failing = 1 - self.bad
        terms = []
        for seen, most in self.plan.chart().items():
            if most is not None:
                factors = [
                    call("BINOM.DIST", failures, units, failing, "FALSE")
                    for failures, units in zip(np.atleast_1d(seen), earlier, strict=True)
                ]
                factors.append(call("BINOM.DIST", most, last, failing, "TRUE"))
                terms.append(" × ".join(factors))
        if not 0 < len(terms) <= formulas.MOST_TERMS:
            return []
        where = f"R = {number(self.bad)}"
        return [formulas.risk(formulas.CONSUMER, where, " + ".join(terms), self.plan.consumer_risk)]
