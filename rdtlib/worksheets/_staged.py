"""plan-staged."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from rdtlib import binomial, staged
from rdtlib._core._errors import InputError
from rdtlib._core._results import listed, percent, stated
from rdtlib._numerics._search import meets
from rdtlib.finite_lot._lot import chance
from rdtlib.worksheets import _conflict, _kinds, _verdict
from rdtlib.worksheets._inputs import TITLE, Inputs, Parameter
from rdtlib.worksheets._sheet import Curve, Plans, Risks, Worksheet

_PARAMETERS = {
    "title": TITLE,
    "find": Parameter(
        _kinds.choice("trials", "smallest", "equal-risks"),
        "The question: the fewest trials for a threshold rule to meet both risks, the fewest for "
        "any chart, or equal risks for fixed stages.",
        "trials",
    ),
    "acceptable": Parameter(_kinds.PROBABILITY, "The reliability of a good product.", 0.9),
    "rejectable": Parameter(_kinds.PROBABILITY, "The reliability of a bad one.", 0.7),
    "producer_risk": Parameter(
        _kinds.PROBABILITY, "The limit on the chance of failing a product that ends up good.", 0.2
    ),
    "consumer_risk": Parameter(
        _kinds.PROBABILITY, "The limit on the chance of passing one that stays bad.", 0.1
    ),
    "shares": Parameter(
        _kinds.list_of(_kinds.POSITIVE),
        "The relative sizes of the stages.",
        [1, 2],
        only="find is trials or smallest",
    ),
    "units": Parameter(
        _kinds.list_of(_kinds.SIZE),
        "The trials in each stage, if they are fixed, or if the test has been run.",
        only="find is equal-risks, or the failures seen are given",
    ),
    "weights": Parameter(
        _kinds.list_of(_kinds.SHARE),
        "The chances that a good product is so from each stage on. Without them, they are equal.",
        absent="equal",
    ),
    "failures": Parameter(
        _kinds.list_of(_kinds.COUNT), "The failures seen in each stage, once the test has been run."
    ),
}


class Sheet(Worksheet):
    """Rounds of pass/fail trials, between which the product may be fixed."""

    PARAMETERS = _PARAMETERS
    REQUIREMENT = ("acceptable", "rejectable", "consumer_risk")

    def take(self, inputs: Inputs) -> None:
        self.find = inputs.check("find")
        self.search = self.find != "equal-risks"
        names = ("acceptable", "rejectable")
        self.levels: dict[str, Any] = {key: inputs.check(key) for key in names}
        self.limits: dict[str, Any] = {
            key: inputs.check(key)
            for key in ("producer_risk", "consumer_risk")
            if self.search or inputs.given(key)
        }
        self.weights = inputs.optional("weights")
        self.failures = inputs.optional("failures")
        if self.failures and not (inputs.given("rejectable") or inputs.stored("rejectable")):
            raise InputError(
                "rejectable is needed for a verdict, but not given. It is the reliability that a "
                "pass rules out, and the worked example's is no requirement on your product."
            )
        self.shares: Any = inputs.check("shares") if self.search else None
        take = inputs.optional if self.search else inputs.check
        self.units = take("units") if self.failures or not self.search else None

    def solve(self) -> None:
        self.plan = self._plan(self.weights)
        for key, limit in () if self.search else self.limits.items():
            risk = getattr(self.plan, key)
            self.remark_on_limit(key.removesuffix("_risk"), risk, limit, "Use find trials.")
        if len(self.plan.units) == 1:
            self.note("With one stage this is an ordinary test, and plan-pass-fail says more.")
        if self.failures:
            self._judge(self.failures, self.units or self.plan.units)

    def _balanced(self, sizes: Any, weights: Any) -> staged.StagedPlan:
        both = staged.equal_risks(units=sizes, weights=weights, **self.levels)
        return min(both.strict, both.lenient, key=lambda t: max(t.producer_risk, t.consumer_risk))

    def _plan(self, weights: Any) -> staged.StagedPlan:
        if self.search:
            search = staged.smallest_plan if self.find == "smallest" else staged.plan
            return search(shares=self.shares, weights=weights, **self.levels, **self.limits)
        return self._balanced(self.units, weights)

    def _judge(self, seen: tuple[int, ...], run: tuple[int, ...]) -> None:
        limit = self.limits.get("consumer_risk", 1)
        if run == self.plan.units and meets(self.plan.consumer_risk, limit * (1 + 1e-9)):
            self.verdict = self.plan.verdict(failures=seen)
            self.verdict_remarks += [] if self.units else [_verdict.unfollowed(["units"])]
        else:
            # The strictest test of these sizes that the results still pass.
            test = partial(staged.risks, units=run, weights=self.weights, **self.levels)
            ratio = test(threshold=1).verdict(failures=seen).ratio
            risk, other = test(threshold=max(ratio, 1e-300)).consumer_risk, run != self.plan.units
            passed = bool(meets(risk, limit))
            how = f"units {listed(run)} in place of {listed(self.plan.units)}"
            self.verdict = _verdict.Verdict(
                passed=passed,
                followed=not other,
                reason=f"{_verdict.differs(how)} "
                * other
                + f"A product that stays at {stated(self.levels['rejectable'])} does as well as "
                f"{listed(seen)} failures {percent(risk)} of the time, and a pass needs at most "
                f"{stated(limit)}." + f" {_verdict.UNLESS_CHOSEN}" * (passed and other),
            )
        # Fisher's exact test of the last stage against those before it.
        worse = chance(sum(run), sum(seen), run[-1], np.arange(seen[-1], sum(seen) + 1)).sum()
        against = "assumption that no change does harm"
        self.note(_conflict.warning("last stage's results", against, float(worse), 1))

    def plots(self) -> list[staged.StagedPlan]:
        return [self.plan]

    def risks(self) -> tuple[Risks, Curve]:
        plan, (good, bad) = self.plan, self.levels.values()

        def passing(before: float, last: float) -> Any:
            return plan.pass_probability(reliabilities=[before] * (len(plan.units) - 1) + [last])

        consumer = "The chance of a pass if the product is bad throughout."
        producer = "The chance of a fail if it ends up good, averaged over when."
        worst = "The same, if it is good only in the last stage."
        harm = "The chance of a pass if it is good until the last stage, and then bad."
        rows = {
            "Consumer's": (plan.consumer_risk, consumer),
            "Producer's": (plan.producer_risk, producer),
            "Producer's, at worst": (1 - passing(bad, good), worst),
            "If a change does harm": (passing(good, bad), harm),
        }
        x = np.linspace(max(2 * bad - good, 0), 1, 31)
        curves = {
            f"Earlier stages at {one}": [passing(one, last) for last in x] for one in (bad, good)
        }
        marks = {"Rejectable": bad, "Acceptable": good}
        return rows, Curve("True reliability in the last stage", x, curves, marks)

    def alternatives(self) -> Iterator[Plans]:
        plan, (*earlier, last) = self.plan, self.plan.units
        sizes = {f"Last stage × {k:g}": [*earlier, math.ceil(k * last)] for k in (0.5, 1.5, 2)}
        yield Plans(
            "Other last stages, each with the risks as nearly equal as a threshold makes them.",
            partial(self._balanced, weights=self.weights),
            {"This plan": lambda: plan, **sizes},
        )
        achieved = {
            key: max(getattr(plan, key), 1e-9) for key in ("producer_risk", "consumer_risk")
        }
        asked = self.limits if self.search else achieved
        options = {
            "These weights": self.weights,
            "Good from the start": np.eye(len(plan.units))[0],
            "Good only at the end": np.eye(len(plan.units))[-1],
            "Classical": lambda: binomial.two_risk_plan(**self.levels, **asked),
        }
        yield Plans(
            "How much the plan leans on the weights, which are its only prior.",
            self._plan,
            options,
            "The last row tests the final design alone.",
        )
