"""How much time on test it takes to show an MTBF, with so many failures allowed."""

from dataclasses import replace
from typing import Any

from rdtlib import exponential
from rdtlib._core._results import at_least, no_more_than, percent, plural, stated
from rdtlib._priors import Gamma
from rdtlib.worksheets._engine import prior_words
from rdtlib.worksheets._engine.declaration import Declaration, Topic, either
from rdtlib.worksheets._engine.exhibits import Risk
from rdtlib.worksheets._engine.formulas import call, number
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.parameters import SAVED_PLAN
from rdtlib.worksheets._engine.question import in_brief
from rdtlib.worksheets._engine.verdict import Evidence
from rdtlib.worksheets._engine.working import Step
from rdtlib.worksheets._mtbf import _ended_by_failure, _working
from rdtlib.worksheets._mtbf._one_risk import OneRiskTest, TotalTimePlan
from rdtlib.worksheets._mtbf._parameters import (
    ACCEPTABLE_MTBF,
    DURATION,
    END_TIME,
    ENDED_BY,
    HISTORY_FILE,
    MAX_FAILURES,
    PRIOR,
    PRODUCER_RISK,
    RATE_FIELD,
    REPLACEMENT,
    REQUIREMENT,
    STRESS,
    TIME_TAKEN,
    TOTAL_TIME,
    UNITS,
)
from rdtlib.worksheets._shared import planning
from rdtlib.worksheets._shared.parameters import CONFIDENCE, FAILURES, WITH_FAILURES


def counts_units(inputs: Inputs) -> bool:
    """Whether a duration is given so that the units can be found, and not as part of the results.

    Once results are added, a duration with no units could also be the time that one unit ran. It
    keeps its first meaning if a total time says what was run, or if the saved plan had no units.
    """
    if not inputs.given(DURATION):
        return False
    if inputs.given(UNITS):  # which are the units as run, if the saved plan was to find them
        return inputs.saved_size(DURATION) is not None and inputs.saved_size(UNITS) is None
    saved_without_units = inputs.given(SAVED_PLAN) and not inputs.stored(UNITS)
    return saved_without_units or inputs.given(TOTAL_TIME) or not inputs.given(FAILURES)


ENDED_BY_FIELD = ENDED_BY.only_if("there is no prior")
TOTAL_TIME_RUN = TOTAL_TIME.only_if(WITH_FAILURES)


class TotalTime(OneRiskTest):
    """The test ends at its time, or at a failure. With a prior, the confidence is posterior."""

    DECLARATION = Declaration(
        name="hours",
        words="How many hours does it take to show an MTBF, a failure rate or so many FIT?",
        topic=Topic.LIFE,
        rank=1,
        find=["time"],
        when="with no units to find",
        needs=[RATE_FIELD, CONFIDENCE, MAX_FAILURES],
        may=[UNITS, ENDED_BY_FIELD, ACCEPTABLE_MTBF, PRODUCER_RISK],
        stress=STRESS,
        prior=[PRIOR],
        history=[HISTORY_FILE, END_TIME],
        results=[FAILURES, either(TOTAL_TIME_RUN, TIME_TAKEN)],
        unlisted=[
            DURATION.only_if(
                "there are no units, so that it gives them, or else the failures seen are given "
                "with no total_time"
            )
        ],
        takes_for_granted={REPLACEMENT: True},
        starts_at={MAX_FAILURES: "0"},
        requirement=REQUIREMENT,
        example={"mtbf": 1000, "confidence": 0.9, "max_failures": 2},
    )

    @classmethod
    def applies(cls, inputs: Inputs) -> bool:
        return not counts_units(inputs)

    def read(self, inputs: Inputs) -> None:
        self.read_requirement(inputs)
        self.max_failures = inputs.need(MAX_FAILURES)
        if inputs.given(PRIOR):
            inputs.allow(ENDED_BY, "time")
            self.ended_by = "time"
        else:
            self.ended_by = inputs.need(ENDED_BY)
        self.read_units(inputs)
        self.read_development(inputs)
        self.prior = inputs.optional(PRIOR)
        if self.ended_by == "failure":
            self._read_time_taken(inputs)
        else:
            self.read_results(inputs, duration_is_as_run=not counts_units(inputs))

    def read_units(self, inputs: Inputs) -> None:
        """Read how many units share the total time."""
        self.units = inputs.need(UNITS)

    def _read_time_taken(self, inputs: Inputs) -> None:
        """The result of a test that ends at a failure is the time that this took."""
        self.failures = inputs.optional(FAILURES)
        time = TOTAL_TIME if inputs.given(TOTAL_TIME) else TIME_TAKEN
        if self.failures is not None or inputs.given(time):
            self.time_run = inputs.need(time, "It decides such a test.")

    def _shortest(self, max_failures: int, prior: Gamma | None, factor: float) -> TotalTimePlan:
        goal: dict[str, Any] = {"mtbf": self.mtbf, "confidence": self.confidence}
        goal |= {"max_failures": max_failures, "acceleration": factor}
        if prior:
            return exponential.bayesian_plan(prior=prior, **goal)
        return exponential.classical_plan(ended_by=self.ended_by, **goal)

    def under(self, prior: Gamma | None, acceleration: float | None = None) -> TotalTimePlan:
        return self._shortest(self.max_failures, prior, acceleration or self.conditions.factor)

    def allowing(self, max_failures: int) -> TotalTimePlan:
        return self._shortest(max_failures, self.prior, self.conditions.factor)

    def bench(self) -> _working.Bench:
        bench = super().bench()
        if self.ended_by == "failure":
            # Failure r comes after the required time exactly if fewer than r come within it.
            return replace(bench, max_failures=bench.max_failures - 1)
        return bench

    def nearby_allowances(self) -> dict[str, int]:
        counts = super().nearby_allowances()
        if self.ended_by == "failure":
            return {label: count for label, count in counts.items() if count > 0}
        return counts

    def explain(self) -> None:
        self.explain_conditions()
        if self.time_each():
            self.remark_on_producer()
            self._lead_with_allowances()
            self.note_units_and_log()
        if self.prior:
            self._explain_prior(self.prior)

    def _lead_with_allowances(self) -> None:
        if self.ended_by == "time" and planning.allowance_is_assumed(self.inputs):
            planning.lead_with_allowances(
                self.findings, self.max_failures, self.size_allowing, "It takes"
            )

    def size_allowing(self, max_failures: int) -> str:
        """How large the plan with so many failures is, in words."""
        return f"a total time of {at_least(self.allowing(max_failures).total_time)}"

    def _explain_prior(self, prior: Gamma) -> None:
        assert isinstance(self.plan, exponential.BayesianMtbfPlan)
        findings = self.findings
        short = prior.probability(at_least=1 / self.mtbf)
        planning.note_strong_prior(findings, short, self.consumer_limit)
        findings.remark(
            f"A product with just the required MTBF passes {percent(self.passes(self.mtbf))} of "
            "the time."
        )
        if self.plan.pass_probability < 0.05:
            findings.note(
                f"The prior expects an MTBF of about {1 / prior.mean:,.4g}, so it expects this "
                "test to be failed. Check that it is in MTBFs, and in the same unit."
            )
        # For a prior in words, the engine adds this comparison after saying what the words became.
        if not prior_words.what_it_became(Gamma, PRIOR.name, self.inputs.unchecked(PRIOR)):
            findings.note(f"Without a prior: {in_brief(self.without_prior)}")

    def judge(self) -> None:
        if self.ended_by == "time":
            super().judge()
        elif self.time_run is not None:
            assert isinstance(self.plan, exponential.MtbfPlan)
            _ended_by_failure.judge(
                self.findings,
                self.plan,
                self.failures,
                self.time_run,
                chosen=self.plan_was_chosen(),
                ended_at_failure=self.inputs.given(TIME_TAKEN),
            )

    def evidence(self, failures: int, time: float) -> Evidence:
        if self.prior is None:
            return super().evidence(failures, time)
        posterior = self.prior.update(failures=failures, total_time=time * self.conditions.factor)
        lower = 1 / posterior.quantile(self.confidence)
        return Evidence(
            f"With {plural(failures, 'failure')} in a total time of {time:,.7g}, the MTBF is at "
            f"least {no_more_than(lower)}, with a posterior probability of "
            f"{stated(self.confidence)}.",
            self.meets_requirement(lower),
        )

    def risks(self) -> list[Risk]:
        rows = super().risks()
        if isinstance(self.plan, exponential.BayesianMtbfPlan):
            short = "After the narrowest pass, the chance of a lower MTBF than is required."
            averaged = "Averaged over the prior."
            rows.append(Risk("Consumer's, posterior", self.plan.consumer_risk, short))
            rows.append(Risk("Chance of passing", self.plan.pass_probability, averaged))
        return rows

    def result_steps(self) -> list[Step]:
        steps = super().result_steps() if self.ended_by == "time" else []
        if self.prior:
            steps.append(self._posterior_step(self.prior))
        return steps

    def _posterior_step(self, prior: Gamma) -> Step:
        time = f"{number(self.conditions.factor)} × {number(self.plan.total_time)}"
        scale = f"1 / ({number(prior.rate)} + {time})"
        shape = prior.shape + self.max_failures
        below = call("GAMMA.DIST", f"1 / {number(self.mtbf)}", shape, scale, "TRUE")
        return Step(
            "Posterior consumer's risk = P(rate > 1 / MTBF), under Gamma(shape + c, rate + A T)",
            f"1 - {below}",
            self.plan.consumer_risk,
        )
