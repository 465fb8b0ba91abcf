"""The base of the questions that plan an MTBF test, and judge its results."""

import math
from abc import abstractmethod
from functools import partial
from typing import TYPE_CHECKING, TypeVar

import numpy as np
from scipy import optimize

from rdtlib import exponential
from rdtlib._core import _checks
from rdtlib._core._errors import Fault, InputError
from rdtlib._core._results import (
    Sentence,
    at_least,
)
from rdtlib._priors import Gamma
from rdtlib.worksheets._engine import formulas, verdict
from rdtlib.worksheets._engine.exhibits import Curve, Exhibit, Plans, Risk
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.question import Question
from rdtlib.worksheets._engine.verdict import Evidence, Size
from rdtlib.worksheets._engine.working import Step, Working
from rdtlib.worksheets._mtbf import _working
from rdtlib.worksheets._mtbf._parameters import (
    ACCEPTABLE_MTBF,
    DURATION,
    HISTORY_FILE,
    MAX_FAILURES,
    PRODUCER_RISK,
    TOTAL_TIME,
    read_mtbf,
)
from rdtlib.worksheets._shared import conflict, planning
from rdtlib.worksheets._shared.conditions import Conditions
from rdtlib.worksheets._shared.parameters import (
    CONFIDENCE,
    FAILURES,
)

if TYPE_CHECKING:
    from rdtlib.worksheets._mtbf._development import Development

MtbfPlan = exponential.MtbfPlan | exponential.BayesianMtbfPlan | exponential.RatePlan
Planned = TypeVar("Planned", bound=MtbfPlan)

# A bound that equals the requirement meets it, although it may miss by its last bits.
_TIE = 1 - 1e-12


class PlannedTest(Question[Planned]):
    """A test that passes with at most so many failures in its time.

    A subclass defines `under`, `allowing` and `time_each`. Its `read` calls `read_requirement`, and
    then `read_results` or else sets `failures` itself.

    Attributes
    ----------
    acceptable, producer_limit : float or None
        A good product's MTBF, and the limit on its risk of failing, where they were given.
    failures, time_run : int or float or None
        The failures seen and the total time that was run, where they were given.
    development : Development or None
        The log of earlier failures, if one was given.
    """

    acceptable: float | None
    producer_limit: float | None
    units = 1
    replacement = True
    prior: Gamma | None = None
    development: "Development | None" = None
    failures: int | None
    time_run: float | None = None

    def read_requirement(self, inputs: Inputs) -> None:
        """Read the MTBF to show, the conditions of the test, and what the producer wants."""
        self.mtbf = read_mtbf(self, needed=True)
        self.conditions = Conditions(inputs)
        self.confidence = inputs.need(CONFIDENCE)
        self.consumer_limit = _checks.complement(self.confidence)
        self.acceptable = inputs.optional(ACCEPTABLE_MTBF)
        if self.acceptable:
            _checks.ordered("mtbf", self.mtbf, "acceptable_mtbf", self.acceptable)
        self.producer_limit = inputs.if_given(PRODUCER_RISK)

    def read_development(self, inputs: Inputs) -> None:
        """Read any log of failures in development, and compare it with the requirement."""
        if inputs.unchecked(HISTORY_FILE) is None:
            return
        from rdtlib.worksheets._mtbf._development import Development  # slow to load

        self.development = Development(inputs)
        self.findings.read.append(str(self.development.log))
        for caution in self.development.cautions(self.mtbf):
            self.findings.note(caution)
        self.time_unit(self.development.log.time_unit)

    def read_results(self, inputs: Inputs, duration_is_as_run: bool = True) -> None:
        """Read the failures seen, and with them how long the test really ran."""
        self.failures = inputs.optional(FAILURES)
        if self.failures is None:
            return
        if self.replacement and inputs.given(TOTAL_TIME):
            self.time_run = inputs.need(TOTAL_TIME)
        elif duration_is_as_run and inputs.given(DURATION):
            self.time_run = self.units * inputs.need(DURATION)

    @abstractmethod
    def under(self, prior: Gamma | None, acceleration: float | None = None) -> Planned:
        """The answer to this question under another prior or none, or at another acceleration."""

    @abstractmethod
    def allowing(self, max_failures: int) -> MtbfPlan:
        """The shortest test that protects the consumer with so many failures."""

    @abstractmethod
    def time_each(self) -> float:
        """How long the plan runs each unit."""

    def solve(self) -> Planned:
        return self.under(self.prior)

    def without_prior(self) -> Sentence:
        return self.under(None)

    def explain_conditions(self) -> None:
        """Say where the acceleration comes from, and how much the plan leans on it."""
        self.conditions.explain(self.findings, partial(self.under, self.prior))

    def bench(self) -> _working.Bench:
        """The planned test, as it stands on the floor."""
        return _working.Bench(
            units=self.units,
            duration=self.time_each(),
            max_failures=self.plan.max_failures,
            replacement=self.replacement,
            acceleration=self.conditions.factor,
        )

    def passes(self, mtbf: float) -> float:
        """The plan's probability of passing a product with this true MTBF."""
        return float(self.bench().passing([mtbf])[0])

    def mtbf_failing(self, risk: float) -> float:
        """The true MTBF that fails the plan with probability `risk`."""
        bench = self.bench()

        def excess(log_ratio: float) -> float:
            return float(1 - bench.passing([self.mtbf * math.exp(log_ratio)])[0] - risk)

        # On a logarithmic scale, one bracket holds every MTBF that could matter.
        return float(self.mtbf * math.exp(optimize.brentq(excess, -60, 60)))

    def meets_requirement(self, lower: float) -> bool:
        """Whether a lower bound on the MTBF is high enough."""
        return lower >= self.mtbf * _TIE

    def judge(self) -> None:
        if self.failures is None:
            return
        time = self.time_run or self.units * self.time_each()
        if not time:
            raise InputError(
                "total_time is needed with failures, since the plan has no time.",
                parameter=TOTAL_TIME.name,
                _fault=Fault(missing=True),
            )
        evidence = self.evidence(self.failures, time)
        count = verdict.tally(self.failures, self.plan.max_failures, self.plan_was_chosen())
        verdict.judge(self.findings, count, [self.size()], evidence)
        if self.prior:
            self.check_prior(self._tails(self.prior, self.failures, time), self.failures, time)

    def plan_was_chosen(self) -> bool:
        """False if the limit on failures was only assumed, and the plan not saved beforehand."""
        return MAX_FAILURES.name not in self.inputs.assumed or verdict.plan_was_chosen(self.inputs)

    def size(self) -> Size:
        """The length of the test as planned and as run, in the terms in which the user gave it."""
        each = self.time_each()
        if self.inputs.given(DURATION) or not self.replacement:
            return Size("duration", each, self.time_run / self.units if self.time_run else None)
        rounded = self.units * verdict.rounded_up(each)
        return Size("total_time", self.units * each, self.time_run, rounded)

    def classical_bound(self, failures: int, time: float) -> exponential.MtbfBound:
        """What so many failures in a total `time` show, if failed units were replaced."""
        return exponential.demonstrated(
            total_time=time,
            failures=failures,
            confidence=self.confidence,
            acceleration=self.conditions.factor,
        )

    def evidence(self, failures: int, time: float) -> Evidence:
        """What these results show as one test of fixed length."""
        bound = self.classical_bound(failures, time)
        return Evidence(str(bound), self.meets_requirement(bound.lower))

    def _tails(self, prior: Gamma, failures: int, time: float) -> conflict.Tails:
        if not self.replacement:  # a unit that failed then ran for about half of the test
            time *= 1 - failures / self.units / 2
        return conflict.rate_tails(prior, time * self.conditions.factor, failures)

    def check_prior(self, tails: conflict.Tails, failures: int, time: float) -> None:
        """Compare the results with the prior, which has these `tails` for them."""
        shown_without_prior = self.meets_requirement(self.classical_bound(failures, time).lower)
        conflict.check_prior(self.findings, "prior", tails, not shown_without_prior)

    def details(self) -> list[Sentence]:
        return self.development.results(self.confidence) if self.development else []

    def _good_level(self) -> float:
        if self.acceptable:
            return self.acceptable
        return self.mtbf_failing(planning.AQL_RISK) if self.time_each() else self.mtbf

    def risks(self) -> list[Risk]:
        good = self._good_level()
        good_text = f"{good:,.10g}" if self.acceptable else at_least(good)
        consumer = f"The chance of a pass at an MTBF of {self.mtbf:,.10g}."
        return [
            Risk("Consumer's, classical", self.passes(self.mtbf), consumer),
            planning.producers_risk(
                f"an MTBF of {good_text}", 1 - self.passes(good), given=bool(self.acceptable)
            ),
        ]

    def curve(self) -> Curve:
        good = self._good_level()
        margin = 1.6 if self.acceptable else 1.1  # at the AQL the curve is already nearly flat
        x = np.linspace(0.2 * self.mtbf, margin * max(good, self.mtbf), 201)
        marks = {"Required": self.mtbf}
        marks["Good" if self.acceptable else "AQL"] = good
        return Curve("True MTBF", x, {"": self.bench().passing(x)}, marks)

    def nearby_allowances(self) -> dict[str, int]:
        """The numbers of failures for the table of neighbouring tests, by their labels."""
        highest = _checks.MOST_FAILURES if self.replacement else self.units - 1
        return planning.nearby(self.plan.max_failures, highest)

    def alternatives(self) -> list[Exhibit]:
        rows = planning.for_each(self.allowing, self.nearby_allowances())
        rows[planning.THIS_PLAN] = lambda: self.plan
        caption = "The shortest tests that protect the consumer, with fewer or more failures."
        neighbours = Plans(caption, rows)
        if self.prior is None:
            return [neighbours, planning.LEANS_ON_NO_PRIOR]
        priors = planning.strengths(self.prior) | {"Classical": None}
        leaning = Plans(
            "How much the plan leans on the prior.",
            planning.for_each(self.under, priors),
            "The last row's risks are classical.",
        )
        return [neighbours, leaning]

    def result_steps(self) -> list[Step]:
        """The calculation of what the results show, where that is a short one."""
        if self.failures is None or not self.replacement:
            return []
        time = self.time_run or self.time_each() * self.units
        return [_working.bound_step(self.classical_bound(self.failures, time))]

    def working(self) -> Working:
        steps = self.bench().risk_steps(formulas.CONSUMER, self.mtbf)
        if self.acceptable:
            steps += self.bench().risk_steps(formulas.PRODUCER, self.acceptable)
        return _working.of_plan(
            self.conditions,
            _working.requirement(self.mtbf, self.confidence),
            [*steps, *self.result_steps()],
            self.replacement,
            has_prior=self.prior is not None,
        )
