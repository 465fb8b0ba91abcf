"""plan-multi-state."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from rdtlib import binomial, multistate
from rdtlib._core import _checks
from rdtlib._core._errors import InputError
from rdtlib._core._results import listed, percent, plural
from rdtlib._numerics._search import meets
from rdtlib._priors import Beta, Dirichlet
from rdtlib.worksheets import _conflict, _kinds, _verdict
from rdtlib.worksheets._inputs import TESTED, TITLE, Inputs, Parameter, written
from rdtlib.worksheets._sheet import Curve, Plans, Risks, Worksheet, strengths

_PARAMETERS = {
    "title": TITLE,
    "kind": Parameter(
        _kinds.choice("cumulative", "separate", "modes"),
        "What the limits are on: cumulative (totals by period), separate (each period) or modes.",
        "cumulative",
    ),
    "reliabilities": Parameter(
        _kinds.list_of(_kinds.PROBABILITY),
        "The reliability required at the end of each period, or against each mode.",
        [0.98, 0.95, 0.9],
    ),
    "consumer_risk": Parameter(
        _kinds.PROBABILITY,
        "The limit on the chance that a product which passed misses any of them.",
        0.1,
    ),
    "max_failures": Parameter(
        _kinds.list_of(_kinds.COUNT), "The failures that pass, for each period or mode.", [1, 2, 4]
    ),
    "prior": Parameter(
        _kinds.prior(Dirichlet),
        "For periods, the prior: pseudo-counts of failures in each, and of survivors.",
        {"failures": [0.2, 0.3, 0.5], "survivors": 19},
        own=True,
        only="kind is cumulative or separate",
    ),
    "mode_priors": Parameter(
        _kinds.list_of(_kinds.prior(Beta)),
        "For modes, a prior for each, as [{successes: 18, failures: 1}, ...].",
        only="kind is modes",
    ),
    "failures": Parameter(
        _kinds.list_of(_kinds.COUNT),
        "The failures seen in each period or mode (not totals), once the test has been run.",
    ),
    "units": TESTED,
}


class Sheet(Worksheet):
    """One test for several periods, or several failure modes."""

    PARAMETERS = _PARAMETERS
    REQUIREMENT = ("reliabilities", "consumer_risk", "max_failures")

    def take(self, inputs: Inputs) -> None:
        self.kind = inputs.check("kind")
        self.modes, self.cumulative = self.kind == "modes", self.kind == "cumulative"
        self.levels = inputs.check("reliabilities")
        self.risk = inputs.check("consumer_risk")
        size = len(self.levels)
        self.prior: Any
        if self.modes:
            flat = written([{"successes": 1, "failures": 1}] * size)
            self.prior = inputs.check("mode_priors", f'Flat ones are "{flat}".')
        else:
            flat = written({"failures": [1] * size, "survivors": 1})
            self.prior = inputs.belief("prior", f'A flat one is "{flat}".')
        self.limits = inputs.check("max_failures")
        if len(self.limits) != size and not inputs.given("max_failures"):
            raise InputError(f"max_failures is needed, with one limit for each of {size}.")
        self.failures = inputs.optional("failures")
        self.units = None if self.failures is None else inputs.optional("units")

    def solve(self) -> None:
        self.plan = self._plan(self.prior, self.limits)
        self.note_strong_prior(self._short(0, (0,) * len(self.levels)), self.risk)
        if self.failures is not None:
            self._judge(self.failures)

    def _plan(self, prior: Any, limits: Any) -> Any:
        goal = {"reliabilities": self.levels, "consumer_risk": self.risk, "max_failures": limits}
        if self.modes:
            return multistate.mode_plan(priors=prior, **goal)
        return multistate.period_plan(prior=prior, cumulative=self.cumulative, **goal)

    def _short(self, tested: int, seen: tuple[int, ...]) -> float:
        """The posterior chance of missing any requirement."""
        if self.modes:
            modes = zip(self.prior, seen, self.levels, strict=True)
            after = (
                (one.update(units=tested, failures=y) if tested else one, r) for one, y, r in modes
            )
            return 1 - math.prod(float(one.probability(at_least=level)) for one, level in after)
        periods = self.prior.update(units=tested, failures=seen) if tested else self.prior
        return 1 - float(periods.probability(at_least=self.levels))

    def _judge(self, seen: tuple[int, ...]) -> None:
        limits, tested = self.plan.max_failures, self.units or self.plan.units
        _checks.same_length("period or mode", max_failures=limits, failures=seen)
        _checks.within_units("failures", max(seen) if self.modes else sum(seen), tested)
        counts = np.cumsum(seen) if self.cumulative else np.array(seen)
        risk = self._short(tested, seen)
        what = "running totals" if self.cumulative else "failures"
        self.verdict = _verdict.judge(
            count=f"The {what} are {listed(counts)}, and the limits {listed(limits)}.",
            within=bool((counts <= limits).all()),
            sizes={"units": (self.plan.units, self.units)},
            shown=f"After these failures among {plural(tested, 'unit')}, the posterior chance of "
            f"missing a requirement is {percent(risk)}.",
            enough=bool(meets(risk, self.risk)),
            binding=self.inputs.given("max_failures"),
        )
        self.remark_on_hollow_pass(risk)
        margins, totals = self.prior, seen
        if not self.modes:
            margins, totals = self.prior.marginals, tuple(np.cumsum(seen).tolist())
        tails = [
            _conflict.count_tails(one, tested, y) for one, y in zip(margins, totals, strict=True)
        ]
        self.note(_conflict.warning("results", "prior", *_conflict.several(tails)))

    def _passing(self, truth: Any) -> float:
        tested, limits = self.plan.units, self.plan.max_failures
        if not self.modes:
            return multistate.pass_probability(
                units=tested, reliabilities=truth, max_failures=limits, cumulative=self.cumulative
            )
        chance = partial(binomial.operating_characteristic, units=tested)
        pairs = zip(limits, truth, strict=True)
        return float(np.prod([chance(max_failures=c, reliabilities=[level]) for c, level in pairs]))

    def risks(self) -> tuple[Risks, Curve]:
        plan, x, allowed = self.plan, np.linspace(0, 2, 41), 1 - np.array(self.levels)
        consumer = "After a pass, the chance of missing a requirement."
        rows = {"Consumer's, posterior": (plan.consumer_risk, consumer)}
        producer = "After a fail, the chance of meeting them all."
        rows["Producer's, posterior"] = plan.producer_risk, producer
        passing = "Before the test, averaged over the prior."
        rows["Chance of passing"] = plan.pass_probability, passing
        chances = [self._passing((1 - factor * allowed).clip(0)) for factor in x]
        xlabel = "True failure probabilities, as a multiple of those allowed"
        return rows, Curve(xlabel, x, {"": chances}, {"Required": 1})

    def without_prior(self) -> binomial.ClassicalPlan:
        totals = np.cumsum(self.limits).tolist() if self.kind == "separate" else self.limits
        each = (
            binomial.classical_plan(reliability=level, confidence=1 - self.risk, max_failures=most)
            for level, most in zip(self.levels, totals, strict=True)
        )
        return max(each, key=lambda one: one.units)

    def alternatives(self) -> Iterator[Plans]:
        options = {"This plan": np.array(self.limits)}
        for i, one_more in enumerate(np.eye(len(self.levels), dtype=int), 1):
            more = options["This plan"] + one_more
            options[f"One more in {i}"] = np.maximum.accumulate(more) if self.cumulative else more
        caption = "With one more failure allowed in a period or mode."
        yield Plans(caption, partial(self._plan, self.prior), options)
        yield Plans(
            "How much the plan leans on the prior.",
            partial(self._plan, limits=self.limits),
            strengths(self.prior) | {"Classical": self.without_prior},
            "The last row uses no prior. It is the test of the hardest requirement, and bounds the "
            "chance of passing a product that misses any.",
        )
