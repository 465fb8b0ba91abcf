"""plan-mtbf."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import optimize

from rdtlib import binomial, exponential
from rdtlib._core import _checks
from rdtlib._core._arrays import Floats
from rdtlib._core._results import Sentence, at_least, no_more_than, percent, plural, stated
from rdtlib._priors import Gamma
from rdtlib.worksheets import _conflict, _kinds, _verdict
from rdtlib.worksheets._development import Development
from rdtlib.worksheets._inputs import COLUMNS, TITLE, Inputs, Parameter
from rdtlib.worksheets._sheet import Curve, Plans, Risks, Worksheet, nearby, strengths

_TWO = "find is two-risks"
_PARAMETERS = {
    "title": TITLE,
    "find": Parameter(
        _kinds.choice("time", "failures", "two-risks"),
        "The question: time, failures (in a total_time) or two-risks (with an acceptable_mtbf).",
        "time",
    ),
    "mtbf": Parameter(_kinds.TIME, "The mean time between failures to demonstrate.", 1000),
    "confidence": Parameter(_kinds.PROBABILITY, "One minus the limit on the consumer's risk.", 0.9),
    "max_failures": Parameter(
        _kinds.FAILURES_ALLOWED, "The failures that pass.", 2, only="find is time"
    ),
    "ended_by": Parameter(
        _kinds.choice("time", "failure"),
        "What ends the test: time, or failure (number max_failures).",
        "time",
        only="find is time",
    ),
    "total_time": Parameter(
        _kinds.TIME,
        "The time on test summed over the units, if that is fixed, or if the test has been run.",
        only="find is failures, or the failures seen are given and failed units were replaced",
    ),
    "acceptable_mtbf": Parameter(
        _kinds.TIME, "The MTBF of a good product, which should seldom fail."
    ),
    "producer_risk": Parameter(
        _kinds.PROBABILITY, "The limit on that product's risk of failing.", 0.2
    ),
    "units": Parameter(_kinds.SIZE, "The units on test together.", 1),
    "replacement": Parameter(
        _kinds.FLAG, "For two-risks, whether a unit that fails is replaced.", True, only=_TWO
    ),
    "prior": Parameter(
        _kinds.prior(Gamma),
        "For two-risks, a prior for the rate, as {shape: 2, rate: 3000}. It gives averaged risks.",
        only=f"{_TWO} and no history_file gives the prior",
    ),
    "history_file": Parameter(
        _kinds.FILE,
        "A log of failures in development. For two-risks, its final rate is the mean of the prior.",
    ),
    "history_columns": COLUMNS,
    "end_time": Parameter(
        _kinds.TIME,
        "When that log ends, if it does not say so itself.",
        absent="that of the last failure",
        only="a history_file is given",
    ),
    "failures": Parameter(_kinds.COUNT, "The failures seen, once the test has been run."),
    "time_taken": Parameter(
        _kinds.TIME,
        "The total time that it took, if it was ended by a failure.",
        only="ended_by is failure (otherwise give total_time)",
    ),
    "duration": Parameter(
        _kinds.TIME,
        "How long each unit was on test, in place of the total_time.",
        only="the failures seen are given, without a total_time",
    ),
}


class Sheet(Worksheet):
    """A product whose failure rate is constant."""

    PARAMETERS = _PARAMETERS
    REQUIREMENT = ("mtbf", "confidence")

    def take(self, inputs: Inputs) -> None:
        self.find = inputs.check("find")
        self.two_risks = self.find == "two-risks"
        self.mtbf = inputs.check("mtbf")
        self.confidence = inputs.check("confidence")
        self.risk = _checks.complement(self.confidence)
        take = inputs.check if self.two_risks else inputs.optional
        self.acceptable = take("acceptable_mtbf")
        self.good = self.acceptable or 3 * self.mtbf
        _checks.ordered("mtbf", self.mtbf, "acceptable_mtbf", self.good)
        self.limit: Any = None
        if self.two_risks or inputs.given("producer_risk"):
            self.limit = inputs.check("producer_risk")
        self.most, self.ended_by = 0, "time"
        if self.find == "time":
            self.most = inputs.check("max_failures")
            self.ended_by = inputs.check("ended_by")
        self.units = inputs.check("units")
        self.replacement = not self.two_risks or inputs.check("replacement")
        inputs.allow("ended_by", "time")
        inputs.allow("replacement", True)
        self.log, self.prior = None, None
        if inputs.get("history_file") is not None:
            self.log = Development(inputs)
            self.read.append(str(self.log.read))
            if self.two_risks:
                self.prior = exponential.maximum_entropy_prior(mean_rate=self.log.fit.rate)
        elif self.two_risks:
            self.prior = inputs.optional("prior")
        self._take_results(inputs)

    def _take_results(self, inputs: Inputs) -> None:
        self.failures, self.time = inputs.optional("failures"), None
        if self.find == "failures":
            self.time = inputs.check("total_time")
        elif self.ended_by == "failure":
            key = "total_time" if inputs.given("total_time") else "time_taken"
            if self.failures is not None or inputs.given(key):
                self.time = inputs.check(key, "It decides such a test.")
                self.failures = self.most if self.failures is None else self.failures
        elif self.failures is not None and self.replacement and inputs.given("total_time"):
            self.time = inputs.check("total_time")
        elif self.failures is not None and inputs.given("duration"):
            self.time = self.units * inputs.check("duration")

    @property
    def _bench(self) -> dict[str, Any]:
        rates = {"acceptable_rate": 1 / self.good, "rejectable_rate": 1 / self.mtbf}
        return {**rates, "units": self.units, "replacement": self.replacement}

    def solve(self) -> None:
        if self.log:
            self.notes += self.log.cautions(self.mtbf)
        self.plan = self._with_prior(self.prior)
        self.each = self.plan.duration if self.two_risks else self.plan.total_time / self.units
        if not self.two_risks:
            self._remark_on_classical()
        if self.prior:
            self.note(
                f"These risks are averaged. A product with an MTBF of just {self.mtbf:,.10g} "
                f"passes "
                f"{percent(self._passing([self.mtbf])[0])} of the time."
                + " The prior expects less than that, and a gloomier prior only shortens this "
                "test. Do not use it to clear a doubtful product."
                * (self.prior.mean > 1 / self.mtbf)
            )
        if self.failures is not None:
            (self._judge if self.ended_by == "time" else self._judge_time)(self.failures)

    def _with_prior(self, prior: Gamma | None) -> Any:
        if self.two_risks:
            limits = {"producer_risk": self.limit, "consumer_risk": self.risk}
            return exponential.two_risk_plan(prior=prior, **limits, **self._bench)
        if self.find == "failures":
            goal = {"mtbf": self.mtbf, "confidence": self.confidence}
            return exponential.allowed_failures(total_time=self.time or 0, **goal)
        return self._allowing(self.most)

    def _allowing(self, most: int) -> Any:
        if self.two_risks:
            return exponential.one_risk_plan(
                risk=self.risk, max_failures=most, prior=self.prior, **self._bench
            )
        return exponential.classical_plan(
            mtbf=self.mtbf, confidence=self.confidence, max_failures=most, ended_by=self.ended_by
        )

    def _passing(self, mtbfs: Any) -> Floats:
        return exponential.operating_characteristic(
            rates=1 / np.array(mtbfs),
            duration=self.each,
            units=self.units,
            max_failures=self.plan.max_failures - (self.ended_by == "failure"),
            replacement=self.replacement,
        )

    def _remark_on_classical(self) -> None:
        if self.acceptable:
            risk = 1 - self._passing([self.good])[0]
            said = f"A product with an MTBF of {self.good:,.10g} fails {percent(risk)} of the time."
            self.plan_remarks.append(said)
            if self.limit:
                self.remark_on_limit("producer", risk, self.limit, "Use find two-risks.")
        elif self.limit:
            log = optimize.brentq(
                lambda x: 1 - self._passing([self.mtbf * math.exp(x)])[0] - self.limit, -60, 60
            )
            self.plan_remarks.append(
                f"The producer's risk meets its limit of {stated(self.limit)} only for an MTBF of "
                f"at "
                f"least {at_least(self.mtbf * math.exp(log))}; no acceptable_mtbf was given."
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
                f"passes {percent(self._passing([final])[0])} of the time."
            )

    def _judge(self, failures: int) -> None:
        planned = self.units * self.each
        time = self.time or planned
        goal: dict[str, Any] = {"failures": failures, "confidence": self.confidence}
        sizes = {"total_time": (planned, self.time)}
        if self.inputs.given("duration") or not self.replacement:
            sizes = {"duration": (self.each, self.time and self.time / self.units)}
        if self.replacement:
            bound = exponential.demonstrated(total_time=time, **goal)
            lower, shown = bound.lower, str(bound)
        else:
            _checks.within_units("failures", failures, self.units)
            survival = binomial.demonstrated(units=self.units, **goal).lower
            lower = time / self.units / -math.log(survival) if survival else 0.0
            shown = (
                f"With {plural(failures, 'failure')} among {plural(self.units, 'unit')}, the MTBF "
                f"is at least {no_more_than(lower)}, with {stated(self.confidence)} confidence."
            )
        self.verdict = _verdict.judge(
            count=_verdict.counted(failures, self.plan.max_failures),
            within=failures <= self.plan.max_failures,
            sizes=sizes,
            shown=shown,
            enough=lower >= self.mtbf * (1 - 1e-12),
            binding=self.inputs.given("max_failures"),
        )
        if self.prior and self.verdict.passed and lower < self.mtbf:
            self.verdict_remarks.append(
                "So this pass rests on averaged risks, and does not demonstrate the MTBF with that "
                "confidence."
            )
        if self.prior:
            # Without replacement, a unit that failed ran for about half of the test.
            exposure = time * (1 - (not self.replacement) * failures / self.units / 2)
            tails = _conflict.rate_tails(self.prior, exposure, failures)
            self.note(_conflict.warning("results", "prior", *tails))

    def _judge_time(self, failures: int) -> None:
        """A test that was to be ended by a failure. One stopped before it was ended by time."""
        assert self.time is not None
        bound = exponential.demonstrated(
            total_time=self.time,
            failures=failures,
            confidence=self.confidence,
            ended_by="time" if failures < self.most else "failure",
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
        bad_passes, good_passes = self._passing([self.mtbf, self.good])
        good = f"{self.good:,.10g}{' (assumed)' * (not self.acceptable)}"
        rows = {
            "Consumer's, classical": (
                bad_passes,
                f"The chance of a pass at an MTBF of {self.mtbf:,.10g}.",
            ),
            "Producer's, classical": (
                1 - good_passes,
                f"The chance of a fail at an MTBF of {good}.",
            ),
        }
        if self.prior:
            consumer = "The first, averaged over the prior's worse products."
            rows["Consumer's, averaged"] = self.plan.consumer_risk, consumer
            producer = "The second, averaged over its better ones."
            rows["Producer's, averaged"] = self.plan.producer_risk, producer
        x = np.linspace(0.2 * self.mtbf, 1.6 * self.good, 101)
        marks = {"Required": self.mtbf, "Good": self.good}
        return rows, Curve("True MTBF", x, {"": self._passing(x)}, marks)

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
