"""A pass/fail test that runs for a time: its lifetimes, its conditions and the life required."""

import math
from dataclasses import replace
from typing import Any

from rdtlib import exponential
from rdtlib._core._results import stated
from rdtlib._numerics._lifetimes import DISTRIBUTIONS, Lifetimes
from rdtlib.binomial._timed import required
from rdtlib.worksheets._engine import kinds
from rdtlib.worksheets._engine.declaration import either
from rdtlib.worksheets._engine.formulas import number
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.parameters import Parameter
from rdtlib.worksheets._engine.question import Question
from rdtlib.worksheets._engine.working import Step
from rdtlib.worksheets._shared import conditions
from rdtlib.worksheets._shared.parameters import FAILURE_RATE, FIT, RELIABILITY

_NOT_EXPONENTIAL = "the lifetimes are not exponential, as a failure_rate or fit makes them"

LIFE = Parameter("life", kinds.TIME, "Life", "The life at which the reliability is required.")
B10_LIFE = Parameter(
    "b10_life",
    kinds.TIME,
    "B10 life",
    "The life that 90% of units must outlast.",
    usage="It takes the place of life and reliability.",
)
MEAN_LIFE = Parameter(
    "mean_life",
    kinds.TIME,
    "Mean life",
    "The mean life that is required.",
    usage="It takes the place of life and reliability.",
)
DISTRIBUTION = Parameter(
    "distribution",
    kinds.choice(*DISTRIBUTIONS),
    "Distribution",
    "The distribution of the lifetimes.",
    example="weibull",
    condition=_NOT_EXPONENTIAL,
)
SHAPE = Parameter(
    "shape",
    kinds.POSITIVE,
    "Shape",
    "The Weibull shape, or the standard deviation of log life. It is taken as known.",
    condition=_NOT_EXPONENTIAL,
    prompts=True,
)
ACCELERATION = replace(conditions.ACCELERATION, example=1)
RELIABILITY_AT_LIFE = RELIABILITY.only_if(
    "the requirement is not given as a mean life, a B10 life or a rate"
)

REQUIREMENTS = (LIFE, B10_LIFE, MEAN_LIFE, FAILURE_RATE, FIT)
REQUIREMENT_FIELD = either([LIFE, RELIABILITY_AT_LIFE], B10_LIFE, MEAN_LIFE, FAILURE_RATE, FIT)
STRESS = (ACCELERATION, *conditions.OF_LAWS)


class Timing:
    """What links a time on test to the reliability in use.

    Attributes
    ----------
    form : Parameter
        The one of REQUIREMENTS in which the requirement was stated.
    life, reliability : float
        The requirement, in whichever form it came. Each is 0 if it is neither needed nor given.
    rate : ConstantRate or None
        The requirement, if it was stated as a failure rate.
    """

    def __init__(self, question: Question[Any], needs_requirement: bool) -> None:
        inputs = question.inputs
        self.form = inputs.which(*REQUIREMENTS)
        self.conditions = conditions.Conditions(inputs)
        read = inputs.need if needs_requirement else inputs.if_given
        self.life: float = read(self.form) or 0.0
        self.rate = None
        if self.form in (FAILURE_RATE, FIT):
            self.rate = exponential.constant_rate(**{self.form.name: self.life})
            self.life = self.rate.mtbf
        self.lifetimes = self._read_lifetimes(inputs)

        if self.form is LIFE:
            self.reliability: float = read(RELIABILITY) or 0.0
            if self.reliability:
                self.life = inputs.need(LIFE)
        elif self.form is B10_LIFE:
            inputs.allow(RELIABILITY, 0.9)
            self.reliability = 0.9
        else:
            self.reliability = required(self.lifetimes, None, None, self.life)[0]
        if self.form is FIT:
            question.time_unit("hours")

    def _read_lifetimes(self, inputs: Inputs) -> Lifetimes:
        inputs.allow(DISTRIBUTION, "exponential")
        distribution = "exponential" if self.rate else inputs.need(DISTRIBUTION)
        if distribution == "exponential":
            inputs.allow(SHAPE, 1)
            return Lifetimes(distribution, 1.0)
        advice = "A fit of earlier lives (fit-life) estimates it. A constant rate has shape 1."
        return Lifetimes(distribution, inputs.need(SHAPE, advice))

    @property
    def requires_mean(self) -> bool:
        """Whether the requirement is on the mean life, as a failure rate also is."""
        return self.form not in (LIFE, B10_LIFE)

    def goal(self) -> dict[str, Any]:
        """The requirement, as the keywords of `rdtlib.binomial`."""
        if self.requires_mean:
            return {"mean_life": self.life}
        return {"reliability": self.reliability, "life": self.life}

    def model(self, **changes: float) -> dict[str, Any]:
        """The distribution, its shape and the acceleration as keywords, with any `changes`."""
        return {**vars(self.lifetimes), "acceleration": self.conditions.factor, **changes}

    def requirement(self) -> str:
        """The requirement in words, which are empty if none was given."""
        if self.rate:
            return f"a failure rate of {self.rate.failure_rate:.10g} ({self.rate.fit:,.10g} FIT)"
        if self.requires_mean:
            return f"a mean life of {self.life:,.10g}"
        if not self.reliability:
            return ""
        return f"a reliability of {stated(self.reliability)} at a life of {self.life:,.10g}"

    def on_test(self, reliabilities: Any, duration: float) -> Any:
        """The probabilities of surviving the test, for these reliabilities at the life."""
        return self.lifetimes.survival(reliabilities, self._log_ratio(duration))

    def in_use(self, survivals: Any, duration: float, factor: float | None = None) -> Any:
        """The reliabilities at the life, for these probabilities of surviving the test."""
        return self.lifetimes.survival(survivals, -self._log_ratio(duration, factor))

    def _log_ratio(self, duration: float, factor: float | None = None) -> float:
        """The logarithm of the test's equivalent time in use over the life. It cannot overflow."""
        return math.log(factor or self.conditions.factor) + math.log(duration) - math.log(self.life)

    def survival_step(self, reliability: float, duration: float) -> Step:
        """The calculation of `on_test`, for the report."""
        ratio = f"{number(self.conditions.factor)} × {number(duration)} / {number(self.life)}"
        shape, at_life = number(self.lifetimes.shape), number(reliability)
        value = float(self.on_test(reliability, duration))
        if self.lifetimes.distribution == "lognormal":
            numbers = f"NORM.S.DIST(NORM.S.INV({at_life}) - LN({ratio}) / {shape}, TRUE)"
            return Step("R = Φ(Φ⁻¹(R at the life L) − ln(A t / L) / σ)", numbers, value)
        return Step("R = (R at the life L)^((A t / L)^β)", f"{at_life}^(({ratio})^{shape})", value)
