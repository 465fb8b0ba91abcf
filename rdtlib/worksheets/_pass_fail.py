"""plan-pass-fail."""

from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from rdtlib import binomial
from rdtlib._core import _checks
from rdtlib._core._arrays import Floats
from rdtlib._core._results import percent, plural, safe_percent, stated
from rdtlib._numerics._search import meets
from rdtlib._priors import Beta
from rdtlib.worksheets import (
    _cheapest,
    _conflict,
    _given,
    _kinds,
    _pass_fail_given,
    _timed,
)
from rdtlib.worksheets._inputs import FAILURES, TITLE, Inputs, Parameter
from rdtlib.worksheets._sheet import (
    AQL_RISK,
    Curve,
    Plans,
    Risks,
    Worksheet,
    brief,
    nearby,
    passed_at,
    producers,
    strengths,
)

_TIMED = ("units-for-duration", "duration-for-units")
_PARAMETERS = {
    "title": TITLE,
    "find": Parameter(
        _kinds.choice("units", "failures", "two-risks", "cheapest", *_TIMED, "shown", "risks"),
        "The question: how large a test must be, which costs least, what a finished one has "
        "shown, or the risks of a given one.",
        "units",
    ),
    "reliability": Parameter(
        _kinds.PROBABILITY,
        "The reliability to demonstrate.",
        0.95,
        only="the requirement is not given as a mean life, a B10 life or a rate",
    ),
    "confidence": Parameter(_kinds.PROBABILITY, _given.CONFIDENCE, 0.95),
    "max_failures": Parameter(
        _kinds.FAILURES_ALLOWED,
        "The failures that pass.",
        1,
        only="find is units, units-for-duration, duration-for-units or risks",
    ),
    "units": Parameter(
        _kinds.SIZE,
        "The units on test, if that is fixed, or if the test has been run.",
        only="find is failures, duration-for-units, shown or risks, or the failures seen are given",
    ),
    "prior": Parameter(
        _kinds.prior(Beta),
        "A prior for the reliability, as {successes: 18, failures: 2}. It gives posterior risks.",
        only="find is units, two-risks, cheapest, or shown with no duration",
    ),
    "acceptable": Parameter(
        _kinds.PROBABILITY,
        "The reliability of a good product, which should seldom fail.",
        only="find is not shown",
    ),
    "producer_risk": Parameter(_kinds.PROBABILITY, _given.PRODUCER, 0.1, only="find is not shown"),
    "failures": FAILURES,
    "duration": Parameter(
        _kinds.TIME,
        "The time on test of each unit, if that is fixed, or if the test has been run.",
        only="find is units-for-duration, shown or risks, or duration-for-units with the "
        "failures seen",
    ),
    **_timed.PARAMETERS,
    **_cheapest.PARAMETERS,
}


class Sheet(Worksheet):
    """Each unit either works or does not."""

    PARAMETERS = _PARAMETERS
    REQUIREMENT = ("reliability", "confidence")
    QUESTIONS: ClassVar = {"shown": _pass_fail_given.Shown, "risks": _pass_fail_given.Worth}

    def take(self, inputs: Inputs) -> None:
        find = self.find = inputs.check("find")
        self.timed = _timed.Timed(inputs, needed=True) if find in _TIMED else None
        self.reliability = self.timed.reliability if self.timed else inputs.check("reliability")
        self.confidence = inputs.check("confidence")
        self.risk = _checks.complement(self.confidence)
        self.failures = inputs.optional("failures")
        self.most, self.prior, self.units, self.duration = 0, None, None, None
        if find not in ("failures", "two-risks", "cheapest"):
            self.most = inputs.check("max_failures")
        if find in ("units", "two-risks"):
            self.prior = inputs.optional("prior")
        if find == "cheapest":
            self.prior = inputs.check("prior", 'One is "like 18 of 20 working".')
            self.costs: dict[str, Any] = {key: inputs.check(key) for key in _cheapest.PARAMETERS}
        if find in ("failures", "duration-for-units"):
            self.units = inputs.check("units")
        elif self.failures is not None:
            self.units = inputs.optional("units")
        inputs.allow("acceleration", 1)
        if find == "units-for-duration":
            self.duration = inputs.check("duration")
        elif self.timed and self.failures is not None:
            self.duration = inputs.optional("duration")
        take = inputs.check if find == "two-risks" else inputs.optional
        self.acceptable: Any = take("acceptable")
        if self.acceptable:
            levels = "reliability", self.reliability, "acceptable", self.acceptable
            _checks.ordered(*levels, bool(self.prior))
        self.limit: Any = None
        if find == "two-risks" or inputs.given("producer_risk"):
            self.limit = inputs.check("producer_risk")

    def solve(self) -> None:
        self.plan = self._with_prior(self.prior)
        if self.timed:
            self.plan_remarks += [str(self.timed.rate)] * bool(self.timed.rate)
            self.timed.conditions.describe(
                self, lambda factor: self._allowing(self.most, None, acceleration=factor)
            )
        if self.find != "two-risks" and (self.acceptable or self.limit):
            self._remark_on_producer()
        if self.most and self.chose_failures():
            least = self._allowing(0, self.prior)
            size = str(least).split(", and pass")[0].removeprefix("Test ")
            self.note(
                f"The plan allows an assumed {plural(self.most, 'failure')}. With none: {size}."
            )
        if self.prior:
            self.note_strong_prior(self._short(0, 0), self.risk)
        if self.failures is not None:
            self._judge(self.failures)

    def _allowing(self, most: int, prior: Beta | None, **changes: float) -> Any:
        goal: dict[str, Any] = {"reliability": self.reliability, "max_failures": most}
        if prior is not None:
            return binomial.bayesian_plan(consumer_risk=self.risk, prior=prior, **goal)
        goal["confidence"] = self.confidence
        if self.timed:
            goal |= {"reliability": None} | self.timed.goal | self.timed.test | changes
        if self.find == "units-for-duration":
            return binomial.units_for_duration(duration=self.duration or 0, **goal)
        if self.find == "duration-for-units":
            return binomial.duration_for_units(units=self.units or 0, **goal)
        return binomial.classical_plan(**goal)

    def _levels(self, prior: Beta | None) -> dict[str, Any]:
        kind = {"criterion": "posterior", "prior": prior} if prior else {}
        return {"acceptable": self.acceptable, "rejectable": self.reliability, **kind}

    def _with_prior(self, prior: Beta | None) -> Any:
        if self.find == "failures":
            goal = {"reliability": self.reliability, "confidence": self.confidence}
            return binomial.allowed_failures(units=self.units or 0, **goal)
        if self.find == "two-risks":
            limits = {"producer_risk": self.limit, "consumer_risk": self.risk}
            return binomial.two_risk_plan(**limits, **self._levels(prior))
        if self.find == "cheapest" and prior:
            return binomial.cheapest_plan(
                reliability=self.reliability, consumer_risk=self.risk, prior=prior, **self.costs
            )
        return self._allowing(self.most, prior)

    def without_prior(self) -> Any:
        if self.acceptable == self.reliability:  # which only a prior can tell apart
            return self._allowing(0, None)
        return self._with_prior(None)

    def _on_test(self, levels: Any, duration: float | None = None) -> Any:
        """The chances of surviving the test."""
        return self.timed.on_test(levels, duration or self.plan.duration) if self.timed else levels

    def _passing(self, levels: Any) -> Floats:
        test = {"units": self.plan.units, "max_failures": self.plan.max_failures}
        return binomial.operating_characteristic(reliabilities=self._on_test(levels), **test)

    def _passed_at(self, risk: float) -> float:
        """The reliability that fails this test so often."""
        level = passed_at(self.plan.units, self.plan.max_failures, risk)
        return float(self.timed.in_use(level, self.plan.duration) if self.timed else level)

    def _remark_on_producer(self) -> None:
        remedy = "Allow more failures" + ", or use find two-risks" * (not self.timed) + "."
        tested, most = self.plan.units, self.plan.max_failures
        if self.acceptable and self.prior:
            test = binomial.risks(units=tested, max_failures=most, **self._levels(self.prior))
            risk = test.producer_risk
            said = (
                f"After a fail, the chance of {stated(self.acceptable)} or more is {percent(risk)}."
            )
            self.plan_remarks.append(said)
        elif self.acceptable:
            risk = 1 - self._passing([self.acceptable])[0]
            product = f"A product of reliability {stated(self.acceptable)}"
            self.plan_remarks.append(f"{product} fails {percent(risk)} of the time.")
        elif self.prior:
            risk = self.plan.producer_risk
        else:
            level = self._passed_at(self.limit)
            self.plan_remarks.append(
                f"The producer's risk meets its limit of {stated(self.limit)} only for a "
                f"reliability of at least {level:.4%}; no acceptable one was given."
            )
            return
        if self.limit:
            self.remark_on_limit("producer", risk, self.limit, remedy)

    def _short(self, tested: int, failures: int) -> float:
        """The posterior chance of missing the requirement."""
        assert self.prior is not None
        after = self.prior.update(units=tested, failures=failures) if tested else self.prior
        return float(after.probability(at_most=self.reliability))

    def _judge(self, failures: int) -> None:
        plan, tested = self.plan, self.units or self.plan.units
        _checks.within_units("failures", failures, tested)
        sizes: dict[str, tuple[float, float | None]] = {"units": (plan.units, self.units)}
        if self.prior:
            risk = self._short(tested, failures)
            shown = f"The posterior chance of less than {self.reliability} is {percent(risk)}."
            tails = _conflict.count_tails(self.prior, tested, failures)
            self.note(_conflict.warning("results", "prior", *tails))
        else:
            survival = self._on_test([self.reliability], self.duration)
            [risk] = binomial.operating_characteristic(
                units=tested, max_failures=failures, reliabilities=survival
            )
            seen = {"units": tested, "failures": failures, "confidence": self.confidence}
            shown = str(binomial.demonstrated(**seen))
            if self.timed:
                sizes["duration"] = (float(plan.duration), self.duration)
                seen |= {"duration": self.duration or plan.duration, **self.timed.test}
                life = binomial.demonstrated_life(life=self.timed.goal.get("life"), **seen)
                shown = brief(lambda: life)
        self.judge_count(failures, sizes, shown, bool(meets(risk, self.risk)))
        if self.prior:
            self.remark_on_hollow_pass(risk)

    def risks(self) -> tuple[Risks, Curve]:
        level, good = self.reliability, self.acceptable or self._passed_at(AQL_RISK)
        at = f" at a life of {self.timed.life:,.10g}" if self.timed else ""
        bad_passes, good_passes = self._passing([level, good])
        given = stated(level) if self.inputs.used.get("reliability") else percent(level)
        consumer = f"The chance of a pass at a reliability of {given}{at}."
        rows = {"Consumer's, classical": (bad_passes, consumer)}
        shown = stated(good) if self.acceptable else safe_percent(good, up=True)
        rows |= producers(f"a reliability of {shown}{at}", 1 - good_passes, bool(self.acceptable))
        if self.prior:
            enough = self.acceptable if self.find == "two-risks" else level
            consumer = f"After a pass, the chance of less than {level}."
            producer = f"After a fail, the chance of at least {enough}."
            rows["Consumer's, posterior"] = self.plan.consumer_risk, consumer
            rows["Producer's, posterior"] = self.plan.producer_risk, producer
        x = np.linspace(max(1 - 1.6 * (1 - level), 0), 1, 101)
        marks = {"Required": level, "Good" if self.acceptable else "AQL": good}
        return rows, Curve(f"True reliability{at}", x, {"": self._passing(x)}, marks)

    def neighbour(self, most: int) -> Any:
        """The smallest test that protects the consumer with so many failures."""
        found = self._allowing(most, self.prior)
        if self.find != "two-risks":
            return found
        tested = max(found.units, most + 1)
        return binomial.risks(units=tested, max_failures=most, **self._levels(self.prior))

    def alternatives(self) -> Iterator[Plans | Curve | str]:
        plan = self.plan
        top = plan.units - 1 if self.find == "duration-for-units" else _checks.MOST_FAILURES
        neighbours = Plans(
            "The smallest tests that protect the consumer, with fewer or more failures.",
            self.neighbour,
            {**nearby(plan.max_failures, top), "This plan": lambda: plan},
        )
        yield _cheapest.parts(plan) if self.find == "cheapest" else neighbours
        if self.prior:
            others = {"Flat prior": Beta(successes=1, failures=1), "Classical": None}
            yield Plans(
                "How much the plan leans on the prior.",
                self._with_prior,
                strengths(self.prior) | others,
                "The last row's risks are classical.",
            )
        elif self.timed and self.timed.lives.distribution != "exponential":
            shapes = (k * self.timed.lives.shape for k in (0.75, 1, 1.5))
            yield Plans(
                "The plan uses no prior, but it leans on the shape.",
                lambda shape: self._allowing(self.most, None, shape=shape),
                {f"Shape {shape:g}": shape for shape in shapes},
            )
        else:
            yield "This is the classical plan, so it leans on no prior."
