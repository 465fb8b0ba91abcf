"""plan-measured."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy import optimize, special

from rdtlib import binomial, variables
from rdtlib._core import _checks
from rdtlib._core._errors import NoPlanError
from rdtlib._core._results import Sentence, at_least, no_more_than, plural, safe_percent, stated
from rdtlib._numerics._search import meets
from rdtlib.variables._tolerance import limits
from rdtlib.worksheets import _kinds, _verdict
from rdtlib.worksheets._inputs import COLUMNS, TITLE, Inputs, Parameter
from rdtlib.worksheets._sheet import (
    AQL_RISK,
    Curve,
    Plans,
    Plot,
    Risks,
    Table,
    Worksheet,
    producers,
)
from rdtlib.worksheets._values import Values

# Simulated: NumPy's default_rng(1).normal(52, 1.5, 20), rounded.
_EXAMPLE = """52.5 53.2 52.5 50.0 53.4 52.7 51.2 52.9 52.5 52.4
52.0 52.8 50.9 51.8 51.3 52.9 52.1 51.6 50.8 51.6"""
_PARAMETERS = {
    "title": TITLE,
    "find": Parameter(
        _kinds.choice("factor", "two-risks", "shown"),
        "The question: the k-factor for so many units, the plan for two risks, or what a sample "
        "has shown. Without it, it follows from what is given.",
    ),
    "reliability": Parameter(
        _kinds.PROBABILITY, "The share of units that must be within the limits.", 0.9
    ),
    "confidence": Parameter(
        _kinds.PROBABILITY, "One minus the limit on the consumer's risk.", 0.95
    ),
    "lower_limit": Parameter(_kinds.READING, "The least value that is good.", 49.5, own=True),
    "upper_limit": Parameter(_kinds.READING, "The greatest value that is good."),
    "two_sided": Parameter(
        _kinds.FLAG,
        "Whether there are two limits, if they are not given.",
        only="no limit is given",
    ),
    "units": Parameter(
        _kinds.SIZE, "The units that are measured.", only="find is factor, or a mean is given"
    ),
    "acceptable": Parameter(
        _kinds.PROBABILITY,
        "The share within the limits for a good product, which should seldom fail.",
        only="find is two-risks",
    ),
    "producer_risk": Parameter(
        _kinds.PROBABILITY,
        "The limit on that product's risk of failing.",
        0.1,
        only="find is two-risks",
    ),
    "known_sd": Parameter(
        _kinds.FLAG,
        "Whether the standard deviation is known beforehand, from long experience.",
        False,
    ),
    "results_file": Parameter(_kinds.FILE, "A column of measured values, one for each unit."),
    "results_columns": COLUMNS,
    "values": Parameter(
        _kinds.list_of(_kinds.READING),
        "Or the values themselves. The example's are simulated.",
        [*map(float, _EXAMPLE.split())],
        own=True,
    ),
    "mean": Parameter(_kinds.READING, "Or just their mean, with sd and units."),
    "sd": Parameter(
        _kinds.POSITIVE_READING,
        "Their standard deviation, or the known one.",
        only="a mean is given, or known_sd is true",
    ),
}


class Sheet(Worksheet):
    """Each unit gives a number, which must be within its limits."""

    PARAMETERS = _PARAMETERS
    REQUIREMENT = ("reliability", "confidence")

    def take(self, inputs: Inputs) -> None:
        self.confidence, self.known = inputs.check("confidence"), inputs.check("known_sd")
        self.sample = Values.given(self, self.known)
        self.spread = inputs.stated("sd") if self.known and not self.sample else None
        self.limits = inputs.several("lower_limit", "upper_limit")
        self.limited = sum(limit is not None for limit in self.limits.values())
        usual = "shown" if self.sample and self.limited else "factor"
        if inputs.given("saved_plan") and inputs.stored("find"):
            usual = inputs.get("find")
        self.find = inputs.assume("find", "two-risks" if inputs.given("acceptable") else usual)
        if self.find == "shown" and not self.sample:
            inputs.check("results_file", "Or give the values, or their mean, sd and units.")
        if self.limited or self.find == "shown":
            limits(*self.limits.values())
            inputs.allow("two_sided", both := self.limited == 2)
        else:
            both = inputs.assume("two_sided", False)
        self.kind: dict[str, Any] = {"two_sided": both, "known_sd": self.known}
        stating = self.find == "shown" and not inputs.example
        self.reliability = inputs.stated("reliability") if stating else inputs.check("reliability")
        if self.find == "two-risks":
            self.good, self.limit = inputs.check("acceptable"), inputs.check("producer_risk")
            _checks.ordered("reliability", self.reliability, "acceptable", self.good)
        elif self.sample:
            self.units = inputs.assume("units", len(self.sample.values))
            if self.find == "shown" and self.units != len(self.sample.values):
                _checks.refuse(
                    "units", self.units, f"there are {len(self.sample.values):,} values."
                )
        else:
            self.units = inputs.check("units", "Or give acceptable, for the plan with two risks.")
        if self.sample and not inputs.given("units"):
            inputs.used.pop("units", None)  # it was counted, and not assumed

    def solve(self) -> None:
        self.plan = self._shown(self.confidence) if self.find == "shown" else self._test(self.kind)
        if self.sample and self.limited and self.reliability:
            self._judge(self.sample)
        elif self.sample and not self.limited:
            factor = self._factor(len(self.sample.values), self.kind).factor
            said = self.sample.interval(
                factor, self.reliability, self.confidence, self.kind["two_sided"]
            )
            self.plan_remarks.append(said)
        self._remark_on_pass_fail()
        if self.sample and (outside := self.sample.outside(*self.limits.values())):
            self.note(
                f"Of the values themselves, {outside:,} {'is' if outside == 1 else 'are'} outside "
                f"the limits."
            )
        if self.sample and (caution := self.sample.caution()):
            self.note(caution)
            self.verdict_remarks.append("The values do not look normal, so do not rely on this.")
        if any("conflict" in note for note in self.notes):
            self.verdict_remarks.append(
                "The values conflict with the known sd, so do not rely on this."
            )
        if self.spread:
            self.plan_remarks.append(
                f"With that standard deviation, k of them are "
                f"{at_least(self.plan.factor * self.spread)}."
            )

    def _factor(self, units: int, kind: dict[str, Any]) -> variables.ToleranceFactor:
        goal = {"reliability": self.reliability, "confidence": self.confidence}
        return variables.tolerance_factor(units=units, **goal, **kind)

    def _risks(self) -> dict[str, Any]:
        levels = {"acceptable": self.good, "rejectable": self.reliability}
        return levels | {
            "producer_risk": self.limit,
            "consumer_risk": _checks.complement(self.confidence),
        }

    def _test(self, kind: dict[str, Any]) -> Any:
        if self.find == "two-risks":
            return variables.two_risk_plan(**self._risks(), **kind)
        return self._factor(self.units, kind)

    def _shown(self, confidence: float, **changes: Any) -> variables.MeasuredBound:
        assert self.sample is not None
        seen: dict[str, Any] = {
            "values": self.sample.values,
            "sd": self.sample.sd if self.known else None,
        }
        return variables.demonstrated(confidence=confidence, **seen, **self.limits | changes)

    def _pass_fail(self) -> Any:
        if self.find == "two-risks":
            return binomial.two_risk_plan(**self._risks())
        level = self.reliability or self.plan.lower
        return binomial.classical_plan(reliability=level, confidence=self.confidence)

    def _remark_on_pass_fail(self) -> None:
        try:
            units = self._pass_fail().units if self.reliability or self.plan.lower else 0
        except NoPlanError:
            units = 0
        if units:
            self.plan_fields["pass_fail_units"] = units
            level = stated(self.reliability) if self.reliability else "as much"
            aim = (
                "to keep the same risks"
                if self.find == "two-risks"
                else f"with no failure to show {level}"
            )
            self.plan_remarks.append(
                f"A pass/fail test, which assumes no distribution, would need "
                f"{plural(units, 'unit')} {aim}."
            )

    def _judge(self, sample: Values) -> None:
        bound, count = self._shown(self.confidence), len(sample.values)
        factor = self._factor(count, self.kind).factor
        enough = bool(bound.margin >= factor - 1e-12)
        margin = f"The margin is {no_more_than(bound.margin)} standard deviations"
        if self.find == "shown":
            reason = (
                f"{margin}, and {stated(self.reliability)} with {stated(self.confidence)} "
                f"confidence needs {at_least(factor)} (the k-factor for {plural(count, 'unit')})."
            )
            self.verdict = _verdict.Verdict(passed=enough, reason=reason)
            one = self._factor(count, self.kind | {"two_sided": False}).factor
            if one <= bound.margin < factor:
                self.note(
                    f"Against the nearer limit alone, {at_least(one)} would do. The two-sided "
                    f"factor errs on the safe side when the other limit is much further off."
                )
            return
        within, said = bound.margin >= self.plan.factor - 1e-12, f"{margin}."
        if self.find == "two-risks" and self.limited == 2:
            room = np.array(
                [bound.mean - self.limits["lower_limit"], self.limits["upper_limit"] - bound.mean]
            )
            beyond = float(special.ndtr(-room / bound.sd).sum())
            within = meets(beyond, float(special.ndtr(-self.plan.factor)))
            said = f"The fitted normal has {100 * beyond:.5g}% beyond the limits."
        self.verdict = _verdict.judge(
            count=said,
            within=bool(within),
            sizes={"units": (self.plan.units, count)},
            shown=str(bound),
            enough=enough,
        )

    def details(self) -> list[Sentence | str]:
        said: list[Sentence | str] = self.sample.normality() if self.sample else []
        if self.sample and self.limited == 2:
            alone = (
                self._shown(self.confidence, **{key: None}).lower for key in reversed(self.limits)
            )
            above, below = map(safe_percent, alone)
            said.append(
                f"Against each limit alone, at least {above} are above the lower, and at least "
                f"{below} are below the upper. Those two bounds do not hold together."
            )
        return said + (self.sample.listing() if self.sample else [])

    def plots(self) -> list[Plot]:
        return self.sample.plots(self.limits) if self.sample else []

    def risks(self) -> tuple[Risks, Curve | str]:
        risk, level = _checks.complement(self.confidence), self.reliability
        rows = {"Consumer's": (risk, "The most that a product which falls short has of passing.")}
        if not level:
            return {"Consumer's": (risk, "The chance that such a bound is too high, at most.")}, ""
        test = self._factor(self.units, self.kind) if self.find == "shown" else self.plan
        marks, summed = {"Required": level}, self.find == "two-risks" and test.two_sided
        if self.find == "two-risks":
            rows["Producer's"] = self.plan.producer_risk, f"The chance of a fail at {self.good}."
            marks["Good"] = self.good
        passing = partial(
            variables.operating_characteristic,
            units=test.units,
            factor=test.factor,
            known_sd=self.known,
            two_sided=summed,
        )
        if self.find != "two-risks":
            rows |= _at_aql(passing, level, test.two_sided)
        x = 1 - np.linspace(min(1.6 * (1 - level), 0.999), (1 - level) / 200, 81)
        chances = passing(reliabilities=x)
        where = (
            "in the middle of the limits" if summed else "near one limit, and far from the other"
        )
        caption = f"The operating characteristic{f', for a process {where}' * test.two_sided}."
        return rows, Curve("True share within the limits", x, {"": chances}, marks, caption)

    def alternatives(self) -> Iterator[Plans | Table]:
        if self.find == "shown":
            chances = sorted({0.8, 0.9, 0.95, 0.99, self.confidence})
            rows = {
                stated(c): {"Share within, at least": safe_percent(self._shown(c).lower)}
                for c in chances
            }
            yield Table("What the sample showed, at other confidences.", "Confidence", rows)
            return
        options: dict[str, Any] = {"This plan": self.kind}
        if self.find == "factor":
            sizes = {
                "Half the units": max(self.units // 2, 2),
                "Twice the units": min(2 * self.units, 10**6),
            }
            options |= {label: partial(self._factor, n, self.kind) for label, n in sizes.items()}
        other = "Spread not known" if self.known else "Spread known"
        if self.plan.units > 1:
            options[other] = self.kind | {"known_sd": not self.known}
        yield Plans(
            "Other ways to show the same.", self._test, options | {"Pass/fail": self._pass_fail}
        )


def _at_aql(passing: Callable[..., Any], level: float, two_sided: bool) -> Risks:
    """The producer's risk, where no good process was named. A tiny test may have no such level."""

    def failing(log_outside: float) -> float:
        return float(1 - passing(reliabilities=[1 - 10**log_outside])[0])

    best, worst = -12.0, math.log10(1 - level)
    if failing(best) < AQL_RISK < failing(worst):
        best = optimize.brentq(lambda x: failing(x) - AQL_RISK, best, worst)
    share = f"{safe_percent(1 - 10**best, up=True)} inside{' the nearer limit' * two_sided}"
    return producers(f"a share of {share}", failing(best), False)
