"""plan-mtbf."""

import math
from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np
from scipy import optimize

from rdtlib import binomial, exponential
from rdtlib._core import _checks
from rdtlib._core._arrays import Floats
from rdtlib._core._errors import InputError
from rdtlib._core._results import Sentence, at_least, no_more_than, percent, plural, stated
from rdtlib._priors import Gamma
from rdtlib.worksheets import _conflict, _mtbf_given, _mtbf_parameters, _verdict, _words
from rdtlib.worksheets._conditions import Conditions
from rdtlib.worksheets._development import Development
from rdtlib.worksheets._inputs import Inputs
from rdtlib.worksheets._sheet import (
    AQL_RISK,
    Curve,
    Plans,
    Risks,
    Worksheet,
    brief,
    nearby,
    producers,
    strengths,
)


class Sheet(Worksheet):
    """A product whose failure rate is constant."""

    PARAMETERS = _mtbf_parameters.PARAMETERS
    REQUIREMENT = ("mtbf", "confidence")
    QUESTIONS: ClassVar = {"shown": _mtbf_given.Shown, "risks": _mtbf_given.Worth}
    PRIOR = Gamma

    def take(self, inputs: Inputs) -> None:
        self.find = inputs.check("find")
        self.two_risks = self.find == "two-risks"
        self.mtbf, rate = _mtbf_given.required(inputs, needed=True)
        self.plan_remarks += [rate] * bool(rate)
        self.conditions = Conditions(inputs)
        self.faster: dict[str, Any] = {"acceleration": self.conditions.factor}
        self.confidence = inputs.check("confidence")
        self.risk = _checks.complement(self.confidence)
        take = inputs.check if self.two_risks else inputs.optional
        self.acceptable: Any = take("acceptable_mtbf")
        if self.acceptable:
            _checks.ordered("mtbf", self.mtbf, "acceptable_mtbf", self.acceptable)
        self.limit: Any = None
        if self.two_risks or inputs.given("producer_risk"):
            self.limit = inputs.check("producer_risk")
        self.most, self.ended_by = 0, "time"
        if self.find == "time":
            self.most = inputs.check("max_failures")
            self.ended_by = "time" if inputs.given("prior") else inputs.check("ended_by")
        # With a duration and no units, the question is how many it takes.
        # That still holds when results are added to such a plan, which then assumed no units.
        reopened = inputs.given("saved_plan") and not inputs.stored("units")
        counting = self.find == "time" and not inputs.given("units")
        counting &= reopened or inputs.given("total_time") or not inputs.given("failures")
        self.longest = inputs.stated("duration") if counting else None
        self.units = 1 if self.longest else inputs.check("units")
        self.replacement = not self.two_risks or inputs.check("replacement")
        inputs.allow("ended_by", "time")
        inputs.allow("replacement", True)
        self.log, self.prior = None, None
        if inputs.get("history_file") is not None:
            self.log = Development(inputs)
            self.read.append(str(self.log.read))
            if self.two_risks:
                self.prior = exponential.maximum_entropy_prior(mean_rate=self.log.fit.rate)
        if self.find != "failures" and not self.prior:
            self.prior = inputs.optional("prior")
        self.bayesian = self.prior is not None and not self.two_risks
        self._take_results(inputs)

    def _take_results(self, inputs: Inputs) -> None:
        self.failures, self.time = inputs.optional("failures"), None
        if self.find == "failures":
            form = inputs.either("total_time", "duration")
            self.time = inputs.check(form) * (self.units if form == "duration" else 1)
        elif self.ended_by == "failure":
            key = "total_time" if inputs.given("total_time") else "time_taken"
            if self.failures is not None or inputs.given(key):
                self.time = inputs.check(key, "It decides such a test.")
                self.failures = self.most if self.failures is None else self.failures
        elif self.failures is not None and self.replacement and inputs.given("total_time"):
            self.time = inputs.check("total_time")
        elif self.failures is not None and inputs.given("duration") and not self.longest:
            self.time = self.units * inputs.check("duration")

    @property
    def _bench(self) -> dict[str, Any]:
        rates = {"acceptable_rate": 1 / self.acceptable, "rejectable_rate": 1 / self.mtbf}
        return {**rates, "units": self.units, "replacement": self.replacement, **self.faster}

    def solve(self) -> None:
        if self.log:
            self.notes += self.log.cautions(self.mtbf)
            self.unit_of_time(self.log.read.time_unit)
        self.plan = self._with_prior(self.prior)
        if self.longest:
            self.units = max(math.ceil(self.plan.total_time / self.longest * (1 - 1e-12)), 1)
            self.plan_fields["units"] = _checks.count("The units for that duration", self.units)
            self.plan_remarks.append(
                f"For a duration of {self.longest:,.10g}, that takes {plural(self.units, 'unit')}."
            )
        self.each = self.plan.duration if self.two_risks else self.plan.total_time / self.units
        self.conditions.describe(self, lambda k: self._with_prior(self.prior, acceleration=k))
        if not self.two_risks and self.each:
            self._remark_on_classical()
        if self.prior and self.bayesian:
            self.note_strong_prior(self.prior.probability(at_least=1 / self.mtbf), self.risk)
            self.plan_remarks.append(
                f"A product with just the required MTBF passes "
                f"{percent(self.passing([self.mtbf])[0])} of the time."
            )
            if self.plan.pass_probability < 0.05:
                self.note(
                    f"The prior expects an MTBF of about {1 / self.prior.mean:,.4g}, so it expects "
                    "this test to be failed. Check that it is in MTBFs, and in the same unit."
                )
            if not _words.became(Gamma, "prior", self.inputs.get("prior")):
                self.note(f"Without a prior: {brief(self.without_prior)}")
        elif self.prior:
            self.note(
                f"These risks are averaged. A product with an MTBF of just {self.mtbf:,.10g} "
                f"passes {percent(self.passing([self.mtbf])[0])} of the time."
                + " The prior expects less than that, and a gloomier prior only shortens this "
                "test. Do not use it to clear a doubtful product."
                * (self.prior.mean > 1 / self.mtbf)
            )
        if self.failures is not None:
            (self._judge if self.ended_by == "time" else self._judge_time)(self.failures)

    def without_prior(self) -> Any:
        return self._with_prior(None)

    def _with_prior(self, prior: Gamma | None, **changes: Any) -> Any:
        if self.two_risks:
            limits = {"producer_risk": self.limit, "consumer_risk": self.risk}
            return exponential.two_risk_plan(prior=prior, **limits, **self._bench | changes)
        goal = {"mtbf": self.mtbf, "confidence": self.confidence} | self.faster | changes
        if self.find == "failures" and "max_failures" not in goal:
            return exponential.allowed_failures(total_time=self.time or 0, **goal)
        goal = {"max_failures": self.most} | goal
        if prior:
            return exponential.bayesian_plan(prior=prior, **goal)
        return exponential.classical_plan(ended_by=self.ended_by, **goal)

    def _allowing(self, most: int) -> Any:
        if self.two_risks:
            return exponential.one_risk_plan(
                risk=self.risk, max_failures=most, prior=self.prior, **self._bench
            )
        return self._with_prior(self.prior, max_failures=most)

    def passing(self, mtbfs: Any) -> Floats:
        if not self.each:
            return np.ones(len(mtbfs))
        return exponential.operating_characteristic(
            rates=1 / np.array(mtbfs),
            duration=self.each,
            units=self.units,
            max_failures=self.plan.max_failures - (self.ended_by == "failure"),
            replacement=self.replacement,
            **self.faster,
        )

    def _passed_at(self, risk: float) -> float:
        """The MTBF that fails this test so often."""
        log = optimize.brentq(
            lambda x: 1 - self.passing([self.mtbf * math.exp(x)])[0] - risk, -60, 60
        )
        return float(self.mtbf * math.exp(log))

    def _remark_on_classical(self) -> None:
        if self.acceptable:
            risk = 1 - self.passing([self.acceptable])[0]
            product = f"A product with an MTBF of {self.acceptable:,.10g}"
            self.plan_remarks.append(f"{product} fails {percent(risk)} of the time.")
            if self.limit:
                self.remark_on_limit("producer", risk, self.limit, "Use find two-risks.")
        elif self.limit:
            self.plan_remarks.append(
                f"The producer's risk meets its limit of {stated(self.limit)} only for an MTBF of "
                f"at least {at_least(self._passed_at(self.limit))}; no acceptable_mtbf was given."
            )
        if self.most and self.ended_by == "time" and self.chose_failures():
            self.note(
                f"The plan allows an assumed {plural(self.most, 'failure')}. With none, the total "
                f"time is {at_least(self._allowing(0).total_time)}."
            )
        if self.units > 1:
            each = at_least(self.each)
            self.note(
                f"With {self.units:,} units, and any that fail replaced, that is {each} each."
            )
        if self.log:
            final = 1 / self.log.fit.rate
            self.note(
                f"The log does not change this plan. A product with its final MTBF of {final:,.5g} "
                f"passes {percent(self.passing([final])[0])} of the time."
            )

    def _judge(self, failures: int) -> None:
        planned = self.units * self.each
        time = self.time or planned
        goal: dict[str, Any] = {"failures": failures, "confidence": self.confidence}
        sizes = {"total_time": (planned, self.time)}
        if (self.inputs.given("duration") and not self.longest) or not self.replacement:
            sizes = {"duration": (self.each, self.time and self.time / self.units)}
        if not time:
            raise InputError("total_time is needed with failures, since the plan has no time.")
        if self.prior and self.bayesian:
            after = self.prior.update(failures=failures, total_time=time * self.conditions.factor)
            lower = 1 / after.quantile(self.confidence)
            shown = (
                f"With {plural(failures, 'failure')} in a total time of {time:,.7g}, the MTBF is "
                f"at least {no_more_than(lower)}, with a posterior probability of "
                f"{stated(self.confidence)}."
            )
        elif self.replacement:
            bound = exponential.demonstrated(total_time=time, **goal, **self.faster)
            lower, shown = bound.lower, str(bound)
        else:
            _checks.within_units("failures", failures, self.units)
            goal |= {"units": self.units, "duration": time / self.units, **self.faster}
            lower = binomial.demonstrated_life(distribution="exponential", **goal).mean_life
            shown = (
                f"With {plural(failures, 'failure')} among {plural(self.units, 'unit')}, the MTBF "
                f"is at least {no_more_than(lower)}, with {stated(self.confidence)} confidence."
            )
        self.judge_count(failures, sizes, shown, lower >= self.mtbf * (1 - 1e-12))
        if self.prior and self.two_risks and self.verdict.passed and lower < self.mtbf:
            self.verdict_remarks.append(
                "So this pass rests on averaged risks, and does not demonstrate the MTBF with that "
                "confidence."
            )
        if self.prior:
            # Without replacement, a unit that failed ran for about half of the test.
            exposure = time * (1 - (not self.replacement) * failures / self.units / 2)
            tails = _conflict.rate_tails(self.prior, exposure * self.conditions.factor, failures)
            self.note(_conflict.warning("results", "prior", *tails))

    def _judge_time(self, failures: int) -> None:
        """A test that was to be ended by a failure. One stopped before it was ended by time."""
        assert self.time is not None
        bound = exponential.demonstrated(
            total_time=self.time,
            failures=failures,
            confidence=self.confidence,
            ended_by="time" if failures < self.most else "failure",
            **self.faster,
        )
        passed, reason = bound.lower >= self.mtbf * (1 - 1e-12), str(bound)
        if failures != self.most:
            changed = _verdict.differs(f"failures {failures:,} in place of {self.most:,}")
            reason = f"{changed} {reason}" + f" {_verdict.UNLESS_CHOSEN}" * passed
        elif not self.inputs.given("failures"):
            reason += f" This assumes that the test ran to failure number {self.most}, as planned."
        followed = failures == self.most if self.inputs.given("failures") else None
        self.verdict = _verdict.Verdict(passed=passed, reason=reason, followed=followed)

    def details(self) -> list[Sentence | str]:
        return self.log.results(self.confidence) if self.log else []

    def risks(self) -> tuple[Risks, Curve]:
        good = self.acceptable or (self._passed_at(AQL_RISK) if self.each else self.mtbf)
        bad_passes, good_passes = self.passing([self.mtbf, good])
        consumer = f"The chance of a pass at an MTBF of {self.mtbf:,.10g}."
        rows = {"Consumer's, classical": (bad_passes, consumer)}
        shown = f"{good:,.10g}" if self.acceptable else at_least(good)
        rows |= producers(f"an MTBF of {shown}", 1 - good_passes, bool(self.acceptable))
        if self.bayesian:
            consumer = "After the narrowest pass, the chance of a lower MTBF than is required."
            rows["Consumer's, posterior"] = self.plan.consumer_risk, consumer
            rows["Chance of passing"] = self.plan.pass_probability, "Averaged over the prior."
        elif self.prior:
            consumer = "The first, averaged over the prior's worse products."
            rows["Consumer's, averaged"] = self.plan.consumer_risk, consumer
            producer = "The second, averaged over its better ones."
            rows["Producer's, averaged"] = self.plan.producer_risk, producer
        x = np.linspace(
            0.2 * self.mtbf, (1.6 if self.acceptable else 1.1) * max(good, self.mtbf), 201
        )
        marks = {"Required": self.mtbf, "Good" if self.acceptable else "AQL": good}
        return rows, Curve("True MTBF", x, {"": self.passing(x)}, marks)

    def alternatives(self) -> Iterator[Plans | str]:
        top = _checks.MOST_FAILURES if self.replacement else self.units - 1
        counts = nearby(self.plan.max_failures, top).items()
        options = {label: most for label, most in counts if most or self.ended_by == "time"}
        yield Plans(
            "The shortest tests that protect the consumer, with fewer or more failures.",
            self._allowing,
            {**options, "This plan": lambda: self.plan},
        )
        if self.prior:
            yield Plans(
                "How much the plan leans on the prior.",
                self._with_prior,
                strengths(self.prior) | {"Classical": None},
                "The last row's risks are classical.",
            )
        else:
            yield "This is the classical plan, so it leans on no prior."
