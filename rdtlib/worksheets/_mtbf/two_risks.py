"""The shortest MTBF test that protects the producer as well as the consumer."""

from dataclasses import replace
from typing import Any

from rdtlib import binomial, exponential
from rdtlib._core import _checks
from rdtlib._core._results import no_more_than, percent, plural, sentences, stated
from rdtlib._priors import Gamma
from rdtlib.worksheets._engine import working
from rdtlib.worksheets._engine.declaration import Declaration, Topic, either
from rdtlib.worksheets._engine.exhibits import Risk
from rdtlib.worksheets._engine.findings import Doubt, Status
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.verdict import Evidence, status_of
from rdtlib.worksheets._engine.working import Working
from rdtlib.worksheets._mtbf._parameters import (
    ACCEPTABLE_MTBF,
    DURATION,
    END_TIME,
    ENDED_BY,
    HISTORY_FILE,
    PRIOR,
    PRODUCER_RISK,
    RATE_FIELD,
    REPLACEMENT,
    REQUIREMENT,
    STRESS,
    TOTAL_TIME,
    UNITS,
)
from rdtlib.worksheets._mtbf._planned import PlannedTest
from rdtlib.worksheets._shared import conflict
from rdtlib.worksheets._shared.parameters import CONFIDENCE, FAILURES, WITH_FAILURES


class TwoRisks(PlannedTest[exponential.RatePlan]):
    """With a prior, or a log that gives one, both risks are averaged over it."""

    DECLARATION = Declaration(
        name="fair-hours",
        words="Which MTBF test also keeps a good product from failing it?",
        topic=Topic.LIFE,
        rank=3,
        find=["two-risks"],
        needs=[RATE_FIELD, CONFIDENCE, ACCEPTABLE_MTBF, PRODUCER_RISK],
        may=[UNITS, REPLACEMENT],
        stress=STRESS,
        prior=[PRIOR.only_if("no history_file gives the prior")],
        history=[HISTORY_FILE, END_TIME],
        results=[
            FAILURES,
            either(
                TOTAL_TIME.only_if(f"{WITH_FAILURES} and failed units were replaced"),
                DURATION.only_if(f"{WITH_FAILURES}, with no total_time"),
            ),
        ],
        takes_for_granted={ENDED_BY: "time"},
        requirement=REQUIREMENT,
        example={"mtbf": 1000, "confidence": 0.9, "acceptable_mtbf": 3000, "producer_risk": 0.1},
    )

    acceptable: float
    producer_limit: float

    def read(self, inputs: Inputs) -> None:
        self.read_requirement(inputs)
        self.acceptable = inputs.need(ACCEPTABLE_MTBF)
        self.producer_limit = inputs.need(PRODUCER_RISK)
        self.units = inputs.need(UNITS)
        self.replacement = inputs.need(REPLACEMENT)
        self.read_development(inputs)
        if self.development:
            self.prior = exponential.maximum_entropy_prior(mean_rate=self.development.fit.rate)
        else:
            self.prior = inputs.optional(PRIOR)
        self.read_results(inputs)

    def _setting(self, acceleration: float | None = None) -> dict[str, Any]:
        """The two levels and the units on test, as the keywords of `rdtlib.exponential`."""
        return {
            "acceptable_rate": 1 / self.acceptable,
            "rejectable_rate": 1 / self.mtbf,
            "units": self.units,
            "replacement": self.replacement,
            "acceleration": acceleration or self.conditions.factor,
        }

    def under(self, prior: Gamma | None, acceleration: float | None = None) -> exponential.RatePlan:
        return exponential.two_risk_plan(
            producer_risk=self.producer_limit,
            consumer_risk=self.consumer_limit,
            prior=prior,
            **self._setting(acceleration),
        )

    def allowing(self, max_failures: int) -> exponential.RatePlan:
        return exponential.one_risk_plan(
            risk=self.consumer_limit, max_failures=max_failures, prior=self.prior, **self._setting()
        )

    def time_each(self) -> float:
        return self.plan.duration

    def explain(self) -> None:
        self.explain_conditions()
        if self.prior is None:
            return
        caution = (
            f"These risks are averaged. A product with an MTBF of just {self.mtbf:,.10g} passes "
            f"{percent(self.passes(self.mtbf))} of the time."
        )
        if self.prior.mean > 1 / self.mtbf:
            caution += (
                " The prior expects less than that, and a gloomier prior only shortens this test. "
                "Do not use it to clear a doubtful product."
            )
        self.findings.note(caution)

    def evidence(self, failures: int, time: float) -> Evidence:
        if self.replacement:
            return super().evidence(failures, time)
        _checks.within_units("failures", failures, self.units)
        bound = binomial.demonstrated_life(
            units=self.units,
            failures=failures,
            duration=time / self.units,
            confidence=self.confidence,
            distribution="exponential",
            acceleration=self.conditions.factor,
        )
        return Evidence(
            f"With {plural(failures, 'failure')} among {plural(self.units, 'unit')}, the MTBF is "
            f"at least {no_more_than(bound.mean_life)}, with {stated(self.confidence)} confidence.",
            self.meets_requirement(bound.mean_life),
        )

    def check_prior(self, tails: conflict.Tails, failures: int, time: float) -> None:
        findings = self.findings
        findings.note(conflict.warning("results", "prior", tails))
        passed = status_of(findings.verdict) is Status.PASSED
        if not passed or self.evidence(failures, time).sufficient:
            return
        findings.qualify(
            "So a pass rests on averaged risks, and does not demonstrate the MTBF with that "
            "confidence.",
            Doubt.RESTS_ON_PRIOR,
        )
        # A gloomy prior shortens such a test, so here a conflict on either side undermines a pass.
        if min(tails) < conflict.RARE:
            conflict.object_to_prior(findings, "prior")

    def risks(self) -> list[Risk]:
        rows = super().risks()
        if self.prior:
            worse = "The first, averaged over the prior's worse products."
            better = "The second, averaged over its better ones."
            rows.append(Risk("Consumer's, averaged", self.plan.consumer_risk, worse))
            rows.append(Risk("Producer's, averaged", self.plan.producer_risk, better))
        return rows

    def working(self) -> Working:
        found = super().working()
        if self.prior is None:
            return found
        averaged = f"For averaged risks, see {working.ZHANG_AND_OTHERS}."
        return replace(found, reference=sentences(found.reference, averaged))
