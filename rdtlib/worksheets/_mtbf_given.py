"""plan-mtbf, for a test that is given."""

from typing import Any

import numpy as np

from rdtlib import exponential
from rdtlib._core import _checks
from rdtlib._core._results import Sentence, figure
from rdtlib._priors import Gamma
from rdtlib.worksheets import _given
from rdtlib.worksheets._conditions import Conditions
from rdtlib.worksheets._inputs import Inputs


def required(inputs: Inputs, needed: bool) -> tuple[Any, str]:
    """The MTBF, if it is `needed` or given; and a sentence if it was given as a rate."""
    form = inputs.either("mtbf", "failure_rate", "fit")
    value = inputs.check(form) if needed else inputs.stated(form)
    rate = None if form == "mtbf" else exponential.constant_rate(**{form: value})
    return (rate.mtbf, str(rate)) if rate else (value, "")


class Shown(_given.Shown):
    """The MTBF that a finished test showed."""

    PRIOR = Gamma
    axis = "MTBF, at least"

    def take(self, inputs: Inputs) -> None:
        super().take(inputs)
        self.conditions, (self.mtbf, rate) = Conditions(inputs), required(inputs, needed=False)
        self.plan_remarks += [rate] * bool(rate)
        self.prior = inputs.stated("prior")
        self.requirement = f"an MTBF of {self.mtbf:,.10g}" if self.mtbf else ""
        form = inputs.either("total_time", "duration", "time_taken")
        time = inputs.check(form, "Or give the units and the duration.")
        if form == "duration":
            time *= inputs.check("units")
        if form == "duration" and self.failures and not inputs.check("replacement"):
            rule = "then the failed units ran for less than the duration. Give the total_time."
            _checks.refuse("replacement", False, rule)
        # A total is all that matters, however it came about.
        inputs.stated("units"), inputs.stated("replacement")
        self.seen: dict[str, Any] = {
            "total_time": time,
            "failures": self.failures,
            "ended_by": inputs.assume("ended_by", "failure" if form == "time_taken" else "time"),
            "acceleration": self.conditions.factor,
        }

    def bound(self, confidence: float, **changes: Any) -> Any:
        return exponential.demonstrated(confidence=confidence, **self.seen | changes)

    def posterior(self) -> float:
        time = self.seen["total_time"] * self.conditions.factor
        after = self.prior.update(failures=self.failures, total_time=time)
        return 1 / float(after.quantile(self.confidence))

    def reached(self) -> float:
        return exponential.confidence_reached(mtbf=self.mtbf, **self.seen).confidence

    def solve(self) -> None:
        super().solve()
        _given.remark_on_rate(self, exponential.constant_rate(mtbf=self.plan.lower))
        self.conditions.describe(self, lambda k: self.bound(self.confidence, acceleration=k))


class Worth(_given.Worth):
    """The risks of so much time with so many failures allowed."""

    AXIS = "True MTBF"

    def take(self, inputs: Inputs) -> None:
        super().take(inputs)
        self.conditions, (self.bad, rate) = Conditions(inputs), required(inputs, needed=False)
        self.plan_remarks += [rate] * bool(rate)
        self.good, units = inputs.stated("acceptable_mtbf"), inputs.check("units")
        if self.good and self.bad:
            _checks.ordered("mtbf", self.bad, "acceptable_mtbf", self.good)
        form = inputs.either("total_time", "duration")
        time = inputs.check(form, "Or give the units and the duration.")
        self.each = time if form == "duration" else time / units
        inputs.allow("ended_by", "time")
        self.bench: dict[str, Any] = {
            "units": units,
            "replacement": inputs.check("replacement"),
            "acceleration": self.conditions.factor,
        }
        if form == "total_time" and not self.bench["replacement"]:
            rule = "without replacement the total depends on the failures. Give the duration."
            _checks.refuse(form, time, rule)
        self.top = self.top if self.bench["replacement"] else units - 1
        self.test = {"duration": self.each, "max_failures": self.most, **self.bench}

    def levels(self, most: int, **changes: Any) -> Any:
        asked = self.bench | self.limits | changes
        time = self.each * self.bench["units"]
        return exponential.quality_levels(total_time=time, max_failures=most, **asked)

    def both(self) -> Sentence:
        rates = {"acceptable_rate": 1 / self.good, "rejectable_rate": 1 / self.bad}
        return exponential.risks(**rates, **self.test)

    def passing(self, levels: Any) -> Any:
        return exponential.operating_characteristic(rates=1 / np.array(levels), **self.test)

    def named(self, level: float) -> str:
        return f"A product with an MTBF of {figure(level)}"

    def span(self, good: float, bad: float) -> Any:
        return np.linspace(0.2 * bad, 1.3 * good, 201)

    def solve(self) -> None:
        super().solve()
        self.conditions.describe(self, lambda k: self.levels(self.most, acceleration=k))
