"""plan-lot, for one sample of a fixed size."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from rdtlib import binomial, finite_lot
from rdtlib._core import _checks
from rdtlib._core._errors import InputError
from rdtlib._core._results import Sentence, plural
from rdtlib.finite_lot._lot import defectives_at, results, tails
from rdtlib.worksheets import _given
from rdtlib.worksheets._inputs import Inputs
from rdtlib.worksheets._sheet import Curve, Plans, Risks, Worksheet

_AXIS = "Defectives in the lot"


def required(inputs: Inputs, size: int, needed: bool) -> Any:
    """The share of the lot that must work, if it is `needed` or given."""
    if inputs.either("reliability", "max_defectives") == "reliability":
        return inputs.check("reliability") if needed else inputs.stated("reliability")
    most = _checks.count("max_defectives", inputs.check("max_defectives"), most=size - 1)
    # The shortest decimal that allows just so many.
    shares = ((size - most) * 10**digits // size / 10**digits for digits in range(3, 16))
    return next(share for share in shares if share and defectives_at(size, share) == most)


def _two_levels(inputs: Inputs, size: int, needed: bool) -> tuple[Any, Any]:
    """The shares that work in a good lot and in a bad one."""

    def level(share: str, count: str) -> Any:
        if inputs.either(share, count) == count:
            return 1 - _checks.count(count, inputs.check(count), most=size) / size
        return inputs.needed(share, f"Or give {count}.") if needed else inputs.stated(share)

    good = level("acceptable", "acceptable_defectives")
    bad = level("reliability", "rejectable_defectives")
    if good is not None and bad is not None and bad >= good:
        raise InputError(
            f"The good lot (acceptable) has {size * (1 - good):.6g} defectives, and the bad one "
            f"(reliability) {size * (1 - bad):.6g}. The bad one must have more."
        )
    return good, bad


def _span(size: int, bad: float) -> Any:
    return np.unique(np.linspace(0, min(math.ceil(1.6 * bad) + 1, size), 101).astype(int))


class Shown(_given.Shown):
    """The most defectives that a lot may hold, after its sample."""

    axis = "Defectives in the lot, at most"

    def take(self, inputs: Inputs) -> None:
        self.failures, self.confidence = inputs.needed("failures"), inputs.check("confidence")
        size, tested = inputs.needed("lot_size"), inputs.needed(inputs.either("tested", "units"))
        results(size, _checks.count("tested", tested, least=1), self.failures)
        self.seen: dict[str, Any] = {"lot_size": size, "units": tested, "failures": self.failures}
        if reliability := required(inputs, size, needed=False):
            self.goal = {"reliability": reliability}
            most = defectives_at(size, reliability)
            holds = f"at most {plural(most, 'defective')}" if most else "no defective"
            self.requirement = f"that the lot holds {holds}"

    def bound(self, confidence: float) -> Any:
        return finite_lot.demonstrated(confidence=confidence, **self.seen)

    def level(self, confidence: float) -> float:
        return float(self.bound(confidence).most_defectives)

    def written(self, level: float) -> str:
        return f"{level:,.0f}"

    def reached(self) -> float:
        return finite_lot.confidence_reached(**self.goal, **self.seen).confidence


class Worth(_given.Worth):
    """The risks of a given sample. Its levels are numbers of defectives."""

    AXIS = _AXIS

    def take(self, inputs: Inputs) -> None:
        super().take(inputs)
        self.size, self.units = inputs.needed("lot_size"), inputs.check("units")
        self.top = self.units - 1
        self.sample: dict[str, Any] = {"lot_size": self.size, "units": self.units}
        self.shares = good, bad = _two_levels(inputs, self.size, needed=False)
        self.good = None if good is None else defectives_at(self.size, good)
        self.bad = None if bad is None else max(defectives_at(self.size, bad, or_worse=True), 1)

    def levels(self, most: int) -> Any:
        return finite_lot.quality_levels(max_failures=most, **self.sample, **self.limits)

    def pair(self, most: int) -> tuple[float, float]:
        found = self.levels(most)
        return found.acceptable_defectives, found.rejectable_defectives

    def both(self) -> Sentence:
        good, bad = self.shares
        return finite_lot.risks(
            acceptable=good, rejectable=bad, max_failures=self.most, **self.sample
        )

    def passing(self, levels: Any) -> Any:
        return tails(self.size, np.array(levels), self.units, self.most)[0]

    def named(self, level: float) -> str:
        return f"A lot with {plural(int(level), 'defective')}"

    def written(self, level: float) -> str:
        return plural(int(level), "defective")

    def span(self, good: float, bad: float) -> Any:
        return _span(self.size, bad)


class TwoRisks(Worksheet):
    """The smallest sample that tells a good lot from a bad one."""

    REQUIREMENT = ("confidence",)

    def take(self, inputs: Inputs) -> None:
        self.size, self.confidence = inputs.needed("lot_size"), inputs.check("confidence")
        good, bad = _two_levels(inputs, self.size, needed=True)
        self.asked: dict[str, Any] = {
            "acceptable": good,
            "rejectable": bad,
            "producer_risk": inputs.check("producer_risk"),
            "consumer_risk": _checks.complement(self.confidence),
        }
        self.failures = inputs.stated("failures")
        self.tested = (
            None if self.failures is None else inputs.stated(inputs.either("tested", "units"))
        )

    def solve(self) -> None:
        self.plan = plan = finite_lot.two_risk_plan(lot_size=self.size, **self.asked)
        if self.failures is None:
            return
        tested = plan.units if self.tested is None else self.tested
        bound = finite_lot.demonstrated(
            lot_size=self.size, units=tested, failures=self.failures, confidence=self.confidence
        )
        enough = bound.most_defectives < plan.rejectable_defectives
        self.judge_count(self.failures, {"tested": (plan.units, self.tested)}, str(bound), enough)

    def risks(self) -> tuple[Risks, Curve]:
        plan = self.plan
        good, bad = plan.acceptable_defectives, plan.rejectable_defectives
        rows = {
            "Consumer's": (
                plan.consumer_risk,
                f"The chance of accepting a lot with {plural(bad, 'defective')}.",
            ),
            "Producer's": (plan.producer_risk, f"The chance of rejecting one with {good:,}."),
        }
        x = _span(self.size, bad)
        chances = tails(self.size, x, plan.units, plan.max_failures)[0]
        return rows, Curve(_AXIS, x, {"": chances}, {"Bad": bad, "Good": good})

    def alternatives(self) -> Iterator[Plans]:
        options: dict[str, Any] = {
            f"Lot of {k * self.size:,}": k * self.size
            for k in (1, 2, 10)
            if k * self.size <= _checks.MOST_UNITS
        }
        if self.asked["acceptable"] < 1 and self.asked["rejectable"]:
            options["An endless lot"] = lambda: binomial.two_risk_plan(**self.asked)
        yield Plans(
            "For the same shares defective in larger lots.",
            lambda size: finite_lot.two_risk_plan(lot_size=size, **self.asked),
            options,
        )
