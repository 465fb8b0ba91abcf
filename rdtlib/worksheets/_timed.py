"""A pass/fail test that runs for a time: its lives, its conditions and the life required."""

import math
from typing import Any

from rdtlib import exponential
from rdtlib._core._results import stated
from rdtlib._numerics._lifetimes import DISTRIBUTIONS, Lifetimes
from rdtlib.binomial._timed import required
from rdtlib.worksheets import _conditions, _kinds
from rdtlib.worksheets._inputs import Inputs, Parameter

_ONLY = "find is units-for-duration or duration-for-units, or else shown or risks with a duration"
_SHAPED = (
    "the test is timed, and its lives are not exponential, as a failure_rate or fit makes them"
)
FORMS = ("life", "b10_life", "mean_life", "failure_rate", "fit")
PARAMETERS = {
    "life": Parameter(_kinds.TIME, "The life at which the reliability is required.", only=_ONLY),
    "b10_life": Parameter(_kinds.TIME, "Or the life that 90% must outlast.", only=_ONLY),
    "mean_life": Parameter(_kinds.TIME, "Or the mean life that is required.", only=_ONLY),
    "failure_rate": Parameter(
        _kinds.POSITIVE, "Or the highest constant failure rate, per unit of time.", only=_ONLY
    ),
    "fit": Parameter(_kinds.POSITIVE, "Or that rate in FIT: failures in 1e9 hours.", only=_ONLY),
    "distribution": Parameter(
        _kinds.choice(*DISTRIBUTIONS), "The distribution of the lives.", "weibull", only=_SHAPED
    ),
    "shape": Parameter(
        _kinds.POSITIVE,
        "The Weibull shape, or the standard deviation of log life, taken as known.",
        only=_SHAPED,
    ),
    **_conditions.parameters(_ONLY, usual=1),
}


class Timed:
    """`life` and `reliability` are None where they are neither `needed` nor given."""

    def __init__(self, inputs: Inputs, needed: bool) -> None:
        form, self.conditions = inputs.either(*FORMS), _conditions.Conditions(inputs)
        take = inputs.check if needed else inputs.stated
        self.life: Any = take(form)
        self.rate = exponential.constant_rate(**{form: self.life}) if form in FORMS[3:] else None
        inputs.allow("distribution", "exponential")
        distribution = "exponential" if self.rate else inputs.check("distribution")
        inputs.allow("shape", 1)
        remedy = "fit-life estimates it from earlier lives. A constant failure rate has shape 1."
        shape = 1.0 if distribution == "exponential" else inputs.check("shape", remedy)
        self.lives = Lifetimes(distribution, shape)
        self.reliability: Any = None
        self.goal: dict[str, Any] = {}
        if form == "life":
            self.reliability = take("reliability")
            self.life = self.life or (self.reliability and inputs.check("life"))
        elif form == "b10_life":
            inputs.allow("reliability", 0.9)
            self.reliability = 0.9
        else:
            self.life = self.rate.mtbf if self.rate else self.life
            self.goal = {"mean_life": self.life}
            self.reliability = required(self.lives, None, None, self.life)[0]
        self.goal = self.goal or {"reliability": self.reliability, "life": self.life}
        self.test: dict[str, Any] = {**vars(self.lives), "acceleration": self.conditions.factor}

    def __str__(self) -> str:
        if self.rate:
            return f"a failure rate of {self.rate.failure_rate:.10g} ({self.rate.fit:,.10g} FIT)"
        if "mean_life" in self.goal:
            return f"a mean life of {self.life:,.10g}"
        return f"a reliability of {stated(self.reliability)} at a life of {self.life:,.10g}"

    def on_test(self, reliabilities: Any, duration: float, factor: float | None = None) -> Any:
        """The chances of surviving the test, for these reliabilities at the life."""
        return self.lives.survival(reliabilities, self._longer(duration, factor))

    def in_use(self, survivals: Any, duration: float, factor: float | None = None) -> Any:
        """The inverse."""
        return self.lives.survival(survivals, -self._longer(duration, factor))

    def _longer(self, duration: float, factor: float | None) -> float:
        return math.log(factor or self.conditions.factor) + math.log(duration) - math.log(self.life)
