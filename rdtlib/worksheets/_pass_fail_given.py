"""plan-pass-fail, for a test that is given."""

from dataclasses import replace
from typing import Any

import numpy as np

from rdtlib import binomial, exponential
from rdtlib._core import _checks
from rdtlib._core._errors import InputError
from rdtlib._core._results import Sentence, accelerated, figure, no_more_than, safe_percent, stated
from rdtlib.worksheets import _given
from rdtlib.worksheets._inputs import Inputs
from rdtlib.worksheets._timed import Timed


class Shown(_given.Shown):
    """The reliability that a finished test showed."""

    axis = "Reliability, at least"

    def take(self, inputs: Inputs) -> None:
        super().take(inputs)
        self.seen: dict[str, Any] = {"units": inputs.check("units"), "failures": self.failures}
        self.duration = inputs.stated("duration")
        self.timed = timed = Timed(inputs, needed=False) if self.duration else None
        self.reliability = timed.reliability if timed else inputs.stated("reliability")
        if self.reliability:
            self.requirement = str(timed or f"a reliability of {stated(self.reliability)}")
        self.prior = None if timed else inputs.stated("prior")
        self.field, self.life = "lower", None
        if timed and timed.life and "life" in timed.goal and not inputs.given("b10_life"):
            self.life = timed.life
        elif timed:
            mean = "mean_life" in timed.goal or timed.lives.distribution == "exponential"
            self.field = "mean_life" if mean else "b10_life"
            self.axis = f"{'Mean' if mean else 'B10'} life, at least"

    def bound(self, confidence: float, **changes: Any) -> Any:
        if not self.timed:
            return binomial.demonstrated(confidence=confidence, **self.seen)
        test = self.seen | self.timed.test | changes
        return binomial.demonstrated_life(
            duration=self.duration, confidence=confidence, life=self.life, **test
        )

    def posterior(self) -> float:
        return float(self.prior.update(**self.seen).quantile(_checks.complement(self.confidence)))

    def level(self, confidence: float) -> float:
        return float(getattr(self.bound(confidence), self.field))

    def written(self, level: float) -> str:
        return (safe_percent if self.field == "lower" else no_more_than)(level)

    def reached(self) -> float:
        level = (
            self.timed.on_test(self.reliability, self.duration) if self.timed else self.reliability
        )
        level = float(np.clip(level, 1e-300, 1 - 1e-16))
        return binomial.confidence_reached(reliability=level, **self.seen).confidence

    def solve(self) -> None:
        super().solve()
        if self.timed:
            if self.timed.lives.distribution == "exponential" and self.plan.mean_life:
                _given.remark_on_rate(self, exponential.constant_rate(mtbf=self.plan.mean_life))
            self.timed.conditions.describe(
                self, lambda factor: self.bound(self.confidence, acceleration=factor)
            )


class Worth(_given.Worth):
    """The risks of so many units with so many failures allowed."""

    AXIS = "True reliability"

    def take(self, inputs: Inputs) -> None:
        super().take(inputs)
        self.units, self.duration = inputs.check("units"), inputs.stated("duration")
        self.top, self._aqls = self.units - 1, set[float]()
        self.timed = Timed(inputs, needed=False) if self.duration else None
        if self.timed and not self.timed.life:
            inputs.check("life")
        if self.timed and "mean_life" in self.timed.goal:
            raise InputError(
                "find risks gives reliabilities at a life, so it takes a life or a b10_life, and "
                "gives the mean lives too. For a failure rate, use plan-mtbf with find risks."
            )
        self.good = inputs.stated("acceptable")
        self.bad = self.timed.reliability if self.timed else inputs.stated("reliability")
        if self.good and self.bad:
            _checks.ordered("reliability", self.bad, "acceptable", self.good)

    def levels(self, most: int, factor: float | None = None) -> Any:
        found = binomial.quality_levels(units=self.units, max_failures=most, **self.limits)
        if not self.timed:
            return found
        good, bad = self.timed.in_use([found.acceptable, found.rejectable], self.duration, factor)
        return replace(found, acceptable=float(good), rejectable=float(bad))

    def both(self) -> Sentence:
        good, bad = self.passing([self.good, self.bad]).tolist()
        test = {"units": self.units, "max_failures": self.most}
        found = binomial.risks(acceptable=self.good, rejectable=self.bad, **test)
        return replace(found, producer_risk=1 - good, consumer_risk=bad) if self.timed else found

    def passing(self, levels: Any) -> Any:
        survivals = self.timed.on_test(levels, self.duration) if self.timed else levels
        test = {"units": self.units, "max_failures": self.most}
        return binomial.operating_characteristic(reliabilities=survivals, **test)

    def named(self, level: float) -> str:
        return f"A product of reliability {self.written(level)}"

    def written(self, level: float) -> str:
        if level in (self.good, self.bad):
            return stated(level)
        return safe_percent(level, up=level in self._aqls)  # as the plan's sentence rounds them

    def pair(self, most: int) -> tuple[float, float]:
        good, bad = super().pair(most)
        self._aqls.add(good)
        return good, bad

    def span(self, good: float, bad: float) -> Any:
        return np.linspace(max(1 - 1.6 * (1 - bad), 0), 1, 101)

    def solve(self) -> None:
        super().solve()
        if timed := self.timed:
            test = {"units": self.units, "failures": self.most, "duration": self.duration}
            good, bad = (
                figure(
                    binomial.demonstrated_life(confidence=chance, **test, **timed.test).mean_life
                )
                for chance in (self.limits["producer_risk"], 1 - self.limits["consumer_risk"])
            )
            self.plan_remarks.append(
                f"As mean lives, the AQL is {good} and the RQL {bad}. The reliabilities are at a "
                f"life of {timed.life:,.10g}, for a time of "
                f"{self.duration:,.10g} on test. This assumes {timed.lives}."
                f"{accelerated(timed.conditions.factor)}"
            )
            timed.conditions.describe(self, lambda factor: self.levels(self.most, factor))
