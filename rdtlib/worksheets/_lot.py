"""plan-lot."""

from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from rdtlib import finite_lot
from rdtlib._core import _checks
from rdtlib._core._errors import InputError
from rdtlib._core._results import plural
from rdtlib._priors import Beta
from rdtlib.finite_lot._procedure import MOST_STATES
from rdtlib.finite_lot._stopping import MOST_FAILURES
from rdtlib.worksheets import _conflict, _given, _kinds, _lot_sample
from rdtlib.worksheets._inputs import TITLE, Inputs, Parameter
from rdtlib.worksheets._sheet import Curve, Plans, Risks, Worksheet, nearby, strengths

_TWO = "find is two-risks or risks"
_PARAMETERS = {
    "title": TITLE,
    "find": Parameter(
        _kinds.choice("rule", "step", "two-risks", "shown", "risks"),
        "The question: a rule for testing one unit at a time, the next step as Jeon and Ahn plan "
        "it, one sample for two risks, what a finished sample has shown, or the risks of a given "
        "one.",
        "rule",
    ),
    "lot_size": Parameter(_kinds.SIZE, "The units in the lot.", 200),
    "reliability": Parameter(
        _kinds.WORKING,
        "The share of them that must work; 1 if none may be defective. For two-risks and risks, "
        "the share in a bad lot.",
        0.95,
    ),
    "max_defectives": Parameter(
        _kinds.COUNT,
        "Or the most defectives that the lot may hold.",
        only="find is rule, step or shown",
    ),
    "confidence": Parameter(_kinds.PROBABILITY, _given.CONFIDENCE, 0.9),
    "max_failures": Parameter(
        _kinds.COUNT,
        "The failures after which the test still goes on, if a good lot may hold so many. For "
        "risks, those that pass.",
        2,
        only="find is rule or risks",
    ),
    "prior": Parameter(
        _kinds.prior(Beta),
        "A prior for the process that made the lot, as {successes: 1, failures: 1}.",
        only="find is step",
    ),
    "tested": Parameter(
        _kinds.COUNT,
        "The units tested so far.",
        0,
        only="find is not risks, and the failures are given",
    ),
    "failures": Parameter(_kinds.COUNT, "How many of them failed.", 0, only="find is not risks"),
    "clean": Parameter(
        _kinds.COUNT,
        "How many of them belong to the current sample, which has had no failure.",
        0,
        only="find is step",
    ),
    "units": Parameter(_kinds.SIZE, "The size of a given sample.", only="find is risks or shown"),
    "acceptable": Parameter(_kinds.WORKING, "The share that works in a good lot.", only=_TWO),
    "acceptable_defectives": Parameter(_kinds.COUNT, "Or the defectives in a good lot.", only=_TWO),
    "rejectable_defectives": Parameter(
        _kinds.SIZE, "Those in a bad lot, in place of the reliability.", only=_TWO
    ),
    "producer_risk": Parameter(_kinds.PROBABILITY, _given.PRODUCER, 0.1, only=_TWO),
}


class Sheet(Worksheet):
    """A sample that is a fair part of its lot."""

    PARAMETERS = _PARAMETERS
    REQUIREMENT = ("lot_size", "reliability", "confidence")
    QUESTIONS: ClassVar = {
        "two-risks": _lot_sample.TwoRisks,
        "shown": _lot_sample.Shown,
        "risks": _lot_sample.Worth,
    }

    def take(self, inputs: Inputs) -> None:
        self.whole = inputs.check("find") == "rule"
        self.lot: dict[str, Any] = {"lot_size": inputs.check("lot_size")}
        self.lot["reliability"] = _lot_sample.required(inputs, self.lot["lot_size"], needed=True)
        self.lot["confidence"] = inputs.check("confidence")
        self.allowed = finite_lot.plan(**self.lot).max_defectives
        self.prior, self.most, self.so_far = None, 0, {"tested": 0, "failures": 0}
        if inputs.given("tested") or inputs.given("failures") or not self.whole:
            self.so_far = {key: inputs.check(key) for key in self.so_far}
        if self.so_far["failures"] and not inputs.given("tested"):
            raise InputError(
                "tested is needed with failures, but not given. Say how many were tested."
            )
        inputs.allow("clean", 0)
        if self.whole:
            self.most = (
                inputs.check("max_failures") if self.allowed else inputs.assume("max_failures", 0)
            )
            return
        self.prior = inputs.optional("prior")
        if inputs.given("clean") or (self.so_far["failures"] and not self.prior):
            most = self.so_far["tested"] - self.so_far["failures"]
            self.so_far["clean"] = _checks.count("clean", inputs.check("clean"), most=most)

    def solve(self) -> None:
        tested, failures = self.so_far["tested"], self.so_far["failures"]
        self.plan = (
            self._rule(min(self.most, self.allowed)) if self.whole else self._step(self.prior)
        )
        if self.most > self.allowed:
            self.plan_remarks.append(
                f"It cannot go on after max_failures {self.most:,}, since a good lot holds at most "
                f"{plural(self.allowed, 'defective')}."
            )
        if self.whole and tested:
            self.verdict = self.plan.verdict(tested=tested, failures=failures)
        if self.so_far.get("clean") and (self.prior or not failures):
            self.note("Every unit tested counts here, so clean changes nothing.")
        if self.prior and tested:
            tails = _conflict.count_tails(self.prior, tested, failures)
            self.note(_conflict.warning("results", "prior", *tails))

    def without_prior(self) -> finite_lot.LotPlan:
        return self._step(None)

    def _rule(self, most: int) -> finite_lot.StoppingRule:
        return finite_lot.stopping_rule(max_failures=most, **self.lot)

    def _step(self, prior: Beta | None, **changes: int) -> finite_lot.LotPlan:
        asked: dict[str, Any] = {**self.lot, **self.so_far, **changes}
        return finite_lot.plan(prior=prior, **asked)

    def risks(self) -> tuple[Risks, Curve | str]:
        allowed, size = self.allowed, self.lot["lot_size"]
        spread = np.linspace(0, min(3 * allowed + 3, size), 25)
        x = np.unique(np.r_[spread, allowed, allowed + 1].astype(int))
        rows: Risks = {}
        if self.whole:
            found = self.plan.operating_characteristic(defectives=x)
        else:
            bayesian = "On acceptance, the chance of a bad lot."
            classical = "The chance of so clean a sample from a borderline lot."
            meaning = bayesian if self.prior else classical
            rows["Consumer's, this step"] = self.plan.consumer_risk, meaning
            if size * (allowed + 1) > MOST_STATES:
                return rows, (
                    "The lot is too large to follow every path. The overall risk is likely far "
                    "above this step's."
                )
            found = finite_lot.operating_characteristic(
                **self.lot, prior=self.prior, defectives=x, sequential=True
            )
        accepted = dict(zip(x, found.accepted, strict=True))
        bad = f"The chance of accepting a lot with {plural(allowed + 1, 'defective')}."
        rows["Consumer's, overall"] = accepted[allowed + 1], bad
        rejected = round(1 - accepted[allowed], 12)
        rows["Producer's, overall"] = rejected, f"The chance of rejecting one with {allowed:,}."
        caption = "The operating characteristic of the whole procedure, testing one unit at a time."
        marks = {"Most allowed": allowed}
        return rows, Curve("Defectives in the lot", x, {"": found.accepted}, marks, caption)

    def alternatives(self) -> Iterator[Plans | str]:
        if self.whole:
            counts = nearby(self.plan.max_failures, min(self.allowed, MOST_FAILURES))
            yield Plans("With fewer or more failures.", self._rule, counts)
            yield "This rule is classical, so it leans on no prior."
            return
        options: dict[str, Any] = {"This plan": {}}
        if self.plan.decision == "test":
            after = {key: self.so_far[key] + 1 for key in ("tested", "failures")}
            options["If the next unit fails"] = after | {"clean": 0}
        yield Plans("The units still to test.", lambda new: self._step(self.prior, **new), options)
        options = (
            strengths(self.prior) if self.prior else {"Flat prior": Beta(successes=1, failures=1)}
        )
        caption = "How much the next sample leans on the prior."
        yield Plans(caption, self._step, options | {"Classical": None})
