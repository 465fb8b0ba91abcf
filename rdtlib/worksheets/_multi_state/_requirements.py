"""The base of the questions that cover several requirements with one test."""

import itertools
from abc import abstractmethod
from collections.abc import Sequence
from functools import partial
from typing import ClassVar, Generic, TypeVar

import numpy as np

from rdtlib import (
    binomial,
    multistate,
)
from rdtlib._core import _checks
from rdtlib._core._arrays import Floats
from rdtlib._core._errors import Fault, InputError
from rdtlib._core._results import (
    listed,
    percent,
    plural,
    stated,
)
from rdtlib._numerics._search import meets
from rdtlib._priors import Beta
from rdtlib.worksheets._engine import verdict, working
from rdtlib.worksheets._engine.exhibits import Curve, Exhibit, Plans, Risk
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.question import Question
from rdtlib.worksheets._engine.verdict import Evidence, Size, Tally
from rdtlib.worksheets._engine.working import Step, Working
from rdtlib.worksheets._multi_state._parameters import (
    CONSUMER_RISK,
    FAILURES,
    MAX_FAILURES,
    RELIABILITIES,
)
from rdtlib.worksheets._shared import conflict, planning
from rdtlib.worksheets._shared.parameters import UNITS_TESTED

Counts = tuple[int, ...]
MultiStatePlan = multistate.PeriodPlan | multistate.ModePlan
Belief = TypeVar("Belief")


class SeveralRequirements(Question[MultiStatePlan], Generic[Belief]):
    """A pass must leave a small posterior probability that any requirement is missed.

    Attributes
    ----------
    cumulative : bool
        Whether the limits on failures are on running totals.
    """

    WHERE: ClassVar[str]  # the words between a reliability and the number of its requirement
    RECORD_COLUMN: ClassVar[str]

    cumulative = False

    def read(self, inputs: Inputs) -> None:
        self.reliabilities = inputs.need(RELIABILITIES)
        self.consumer_limit = inputs.need(CONSUMER_RISK)
        self.prior = self.read_prior(inputs)
        self.max_failures = inputs.need(MAX_FAILURES)
        count = len(self.reliabilities)
        if len(self.max_failures) != count and not inputs.given(MAX_FAILURES):
            raise InputError(
                f"max_failures is needed, with one limit for each of {count}.",
                parameter=MAX_FAILURES.name,
                _fault=Fault(missing=True),
            )
        self.failures = inputs.optional(FAILURES)
        self.units = None if self.failures is None else inputs.optional(UNITS_TESTED)

    @abstractmethod
    def read_prior(self, inputs: Inputs) -> Belief:
        """Read the prior, once the requirements are known."""

    @abstractmethod
    def plan_for(self, prior: Belief, max_failures: Sequence[int]) -> MultiStatePlan:
        """The smallest test under this prior, with these limits on failures."""

    @abstractmethod
    def short_after(self, tested: int, failures: Counts) -> float:
        """The posterior probability of missing any requirement. With none tested, the prior's."""

    @abstractmethod
    def units_that_failed(self, failures: Counts) -> int:
        """The fewest units that these counts of failures can have come from."""

    @abstractmethod
    def by_requirement(self, failures: Counts) -> list[tuple[Beta, int]]:
        """For each requirement, the prior of its reliability and the failures against it."""

    @abstractmethod
    def passing(self, reliabilities: Floats) -> float:
        """The plan's probability of passing a product with these true reliabilities."""

    @abstractmethod
    def failures_against_each(self) -> Sequence[int]:
        """The most failures that a pass can count against each requirement."""

    def solve(self) -> MultiStatePlan:
        return self.plan_for(self.prior, self.max_failures)

    def explain(self) -> None:
        short = self.short_after(0, (0,) * len(self.reliabilities))
        planning.note_strong_prior(self.findings, short, self.consumer_limit)

    def without_prior(self) -> binomial.ClassicalPlan:
        """The classical test of the hardest requirement."""
        plans = [
            binomial.classical_plan(
                reliability=reliability, confidence=1 - self.consumer_limit, max_failures=most
            )
            for reliability, most in zip(
                self.reliabilities, self.failures_against_each(), strict=True
            )
        ]
        return max(plans, key=lambda plan: plan.units)

    def judge(self) -> None:
        seen = self.failures
        if seen is None:
            return
        tested = self.units or self.plan.units
        _checks.same_length("period or mode", max_failures=self.plan.max_failures, failures=seen)
        _checks.within_units("failures", self.units_that_failed(seen), tested)
        short = self.short_after(tested, seen)
        evidence = Evidence(
            f"After these failures among {plural(tested, 'unit')}, the posterior chance of missing "
            f"a requirement is {percent(short)}.",
            bool(meets(short, self.consumer_limit)),
        )
        sizes = [Size("units", self.plan.units, self.units)]
        # This worksheet has no question for a finished test, but the evidence is its whole answer.
        verdict.judge(self.findings, self._tally(seen), sizes, evidence, verdict.UNLESS_CHOSEN)
        planning.object_to_hollow_pass(self.findings, short)
        planning.object_if_unfailable(self.findings, min(self.plan.max_failures) < self.plan.units)

        tails = [
            conflict.count_tails(prior, tested, failures)
            for prior, failures in self.by_requirement(seen)
        ]
        conflict.check_prior(self.findings, "prior", conflict.most_extreme(tails))

    def _tally(self, seen: Counts) -> Tally:
        limits = self.plan.max_failures
        counts, what = seen, "failures"
        if self.cumulative:
            counts, what = tuple(itertools.accumulate(seen)), "running totals"
        return Tally(
            f"The {what} are {listed(counts)}, and the limits {listed(limits)}.",
            within=all(count <= limit for count, limit in zip(counts, limits, strict=True)),
            chosen=verdict.plan_was_chosen(self.inputs, MAX_FAILURES),
        )

    def risks(self) -> list[Risk]:
        plan = self.plan
        return [
            Risk(
                "Consumer's, posterior",
                plan.consumer_risk,
                "After a pass, the chance of missing a requirement.",
            ),
            Risk(
                "Producer's, posterior",
                plan.producer_risk,
                "After a fail, the chance of meeting them all.",
            ),
            Risk(
                "Chance of passing",
                plan.pass_probability,
                "Before the test, averaged over the prior.",
            ),
        ]

    def curve(self) -> Curve:
        multiples = np.linspace(0, 2, 41)
        allowed = 1 - np.array(self.reliabilities)
        chances = [self.passing((1 - multiple * allowed).clip(0)) for multiple in multiples]
        xlabel = "True failure probabilities, as a multiple of those allowed"
        return Curve(xlabel, multiples, {"": chances}, {"Required": 1})

    def alternatives(self) -> list[Exhibit]:
        allowances = {planning.THIS_PLAN: list(self.max_failures)}
        for place in range(len(self.max_failures)):
            limits = list(self.max_failures)
            limits[place] += 1
            if self.cumulative:  # a later running total cannot be allowed less
                limits = list(itertools.accumulate(limits, max))
            allowances[f"One more in {place + 1}"] = limits

        leaning = planning.for_each(
            lambda prior: self.plan_for(prior, self.max_failures), planning.strengths(self.prior)
        )
        leaning["Classical"] = self.without_prior
        return [
            Plans(
                "With one more failure allowed in a period or mode.",
                planning.for_each(partial(self.plan_for, self.prior), allowances),
            ),
            Plans(
                "How much the plan leans on the prior.",
                leaning,
                "The last row uses no prior. It is the test of the hardest requirement, and bounds "
                "the chance of passing a product that misses any.",
            ),
        ]

    def working_by(self, method: str, steps: Sequence[Step], *assumptions: str) -> Working:
        """The working, given the method and any further assumptions."""
        wanted = listed(
            f"{stated(reliability)} {self.WHERE} {place}"
            for place, reliability in enumerate(self.reliabilities, 1)
        )
        return Working(
            requirement=f"Show a reliability of {wanted}, with a consumer's risk of at most "
            f"{stated(self.consumer_limit)}.",
            method=method,
            assumptions=[
                working.RANDOM_SAMPLE,
                working.FIXED_BEFOREHAND,
                working.PRIOR_ACCEPTED,
                *assumptions,
            ],
            reference="Chen, Lu and Li (2017), Multi-state reliability demonstration tests, "
            f"Quality Engineering 29(3), 431–445. {working.lesson('Multi-state tests')}",
            steps=steps,
            record=["Serial number", "Failed?", self.RECORD_COLUMN, "Date", "Initials"],
            record_lines=self.plan.units,
        )
