"""Exact risks of a staged test, without listing its outcomes.

The evidence is -log(ratio). Every rule builds it stage by stage, as
evidence = combine(evidence, start) + step. So the outcomes of the earlier and of the later stages
are listed apart, and a sorted search joins them. That costs the square root of a full listing.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Ints
from rdtlib._core._errors import InputError
from rdtlib._numerics import _quadrature

RULES = ("optimal", "min", "max", "pooled")
MOST_OUTCOMES = 2_000_000  # of half of the stages
TIE = 1e-9  # a log ratio this close to the threshold's is equal to it


@dataclass(frozen=True)
class Model:
    """The two levels, the rule, and the chance that the fix took effect from each stage on."""

    acceptable: float
    rejectable: float
    rule: str
    weights: tuple[float, ...]

    @classmethod
    def checked(
        cls, stages: int, acceptable: float, rejectable: float, rule: str, weights: object
    ) -> "Model":
        good = _checks.probability("acceptable", acceptable)
        bad = _checks.probability("rejectable", rejectable)
        _checks.ordered("rejectable", bad, "acceptable", good)
        given = (1.0,) * stages
        if weights is not None:
            given = _checks.each("weights", weights, _checks.not_negative)
        if len(given) != stages or not max(given):
            _checks.refuse("weights", weights, f"it must hold {stages} values, not all of them 0.")
        shares = np.divide(given, max(given))
        rule = _checks.one_of("rule", rule, RULES)
        return cls(good, bad, rule, tuple((shares / shares.sum()).tolist()))

    @property
    def combine(self) -> Any:
        return {"optimal": np.logaddexp, "max": np.minimum}.get(self.rule, np.maximum)

    @property
    def nothing(self) -> float:
        """The evidence before any stage, which `combine` ignores."""
        return math.inf if self.rule == "max" else -math.inf

    def after(self, evidence: Any, stage: int, units: int, failures: Any) -> Any:
        """The evidence after one more stage."""
        weight = self.weights[stage]
        counted = stage == 0 if self.rule == "pooled" else weight > 0
        start = (math.log(weight) if self.rule == "optimal" else 0.0) if counted else self.nothing
        return self.combine(evidence, start) + self.step(units, failures)

    def step(self, units: int, failures: Any) -> Any:
        """One stage's log likelihood ratio of good to bad."""
        good, bad = map(_checks.complement, (self.acceptable, self.rejectable))
        success = math.log1p((bad - good) / self.rejectable)
        return (units - failures) * success + failures * math.log(good / bad)


class Outcomes:
    """The test's risks at any thresholds. `truth` replaces the bad product's reliabilities."""

    def __init__(self, model: Model, units: Sequence[int], truth: Sequence[float] = ()) -> None:
        self._model, self._units = model, units
        self._truth = truth or [model.rejectable] * len(units)
        self._counts = [
            _likely_failures(n, level, model.acceptable)
            for n, level in zip(units, self._truth, strict=True)
        ]
        sizes = np.log([len(counts) for counts in self._counts])
        larger = np.maximum(sizes.cumsum(), sizes.sum() - sizes.cumsum())
        if larger.min() > math.log(MOST_OUTCOMES):
            raise InputError(
                f"units is {list(units)}, but half of those stages have over {MOST_OUTCOMES:,} "
                "outcomes, which is the limit. Merge stages between which nothing was changed.",
                parameter="units",
            )
        cut = int(larger.argmin()) + 1
        first, _, bad, fixed, _ = self._half(range(cut))
        self._own, self._steps, self._bad, self._fixed, self._good = self._half(
            range(cut, len(units))
        )
        order = np.argsort(first)
        self._first, masses = first[order], np.array([bad, fixed])[:, order]
        self._below = np.pad(masses.cumsum(axis=1), [(0, 0), (1, 0)])
        self._above = np.r_[masses[0, ::-1].cumsum()[::-1], 0]

    def risks(self, log_thresholds: Floats) -> tuple[Floats, Floats]:
        """The producer's and the consumer's."""
        least = -log_thresholds[:, None] - TIE
        enough, needed = self._own >= least, least - self._steps
        if self._model.rule == "optimal":
            needed += _quadrature.log(-np.expm1(np.minimum(self._own - least, 0)))
        rows = np.searchsorted(self._first, needed)
        if self._model.rule == "max":
            rows[~enough] = len(self._first)
        else:
            rows[enough] = 0
        producer = self._below[0, rows] @ self._fixed + self._below[1, rows] @ self._good
        return np.minimum(producer, 1), np.minimum(self._above[rows] @ self._bad, 1)

    def crossing(self, producer: float, consumer: float, level: float) -> tuple[float, float]:
        """Log thresholds just below and above where this sum of the risks rises past `level`."""
        low, high = -700.0, 700.0
        points = min(max(4000 // len(self._own), 1), 63)
        while high - low > TIE / 10:
            grid = np.linspace(low, high, points + 2)
            mine, theirs = self.risks(grid[1:-1])
            within = int((producer * mine + consumer * theirs <= level + 1e-12 * abs(level)).sum())
            low, high = grid[within], grid[within + 1]
        return low, high

    def _half(self, stages: range) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """By outcome: evidence, steps, and its chance if bad, if fixed in these stages, if good."""
        model = self._model
        evidence, steps = np.array([model.nothing]), np.zeros(1)
        bad, fixed, good = np.ones(1), np.zeros(1), np.ones(1)
        for stage in stages:
            n, y = self._units[stage], self._counts[stage]
            if_bad, if_good = (
                binomial_chances(n, y, r) for r in (self._truth[stage], model.acceptable)
            )
            evidence = model.after(evidence[:, None], stage, n, y).ravel()
            steps = np.add.outer(steps, model.step(n, y)).ravel()
            fixed = np.outer(fixed + model.weights[stage] * bad, if_good).ravel()
            bad, good = np.outer(bad, if_bad).ravel(), np.outer(good, if_good).ravel()
        return evidence, steps, bad, fixed, good


def _likely_failures(units: int, *reliabilities: float) -> Ints:
    """The failure counts that have a chance above 1e-24 at one of the reliabilities."""
    y = np.arange(units + 1)
    return np.flatnonzero(
        np.max([binomial_chances(units, y, r) for r in reliabilities], axis=0) > 1e-24
    )


def binomial_chances(units: int, y: Ints, reliability: float) -> Floats:
    ways = -math.log(units + 1) - special.betaln(y + 1, units - y + 1)
    logs = special.xlogy(y, _checks.complement(reliability)) + special.xlogy(units - y, reliability)
    return np.asarray(np.exp(ways + logs))
