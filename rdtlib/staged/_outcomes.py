"""Exact risks of a staged test, without listing its outcomes.

The evidence is -log(ratio). Every rule builds it stage by stage, as
evidence = combine(evidence, start) + step. So the outcomes of the earlier and of the later stages
are listed apart, and a sorted search joins them. That costs the square root of a full listing.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Ints
from rdtlib._core._errors import InputError
from rdtlib._numerics import _quadrature

RULES = ("optimal", "min", "max", "pooled")
MOST_OUTCOMES = 2_000_000  # of half of the stages
TIE = 1e-9  # a log ratio this close to the threshold's is equal to it
FARTHEST = 700.0  # the log of a threshold, which a float can then just hold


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
        """How the rule joins the evidence for two stages from which the product may be good."""
        if self.rule == "optimal":
            return np.logaddexp
        if self.rule == "max":  # the greatest ratio is the least evidence
            return np.minimum
        return np.maximum

    @property
    def nothing(self) -> float:
        """The evidence before any stage, which `combine` ignores."""
        return math.inf if self.rule == "max" else -math.inf

    def after(self, evidence: Any, stage: int, units: int, failures: Any) -> Any:
        """The evidence after one more stage."""
        return self.combine(evidence, self._start(stage)) + self.step(units, failures)

    def _start(self, stage: int) -> float:
        """The evidence, before its trials, that the product is good from this stage on."""
        if self.rule == "pooled":
            return 0.0 if stage == 0 else self.nothing
        weight = self.weights[stage]
        if weight == 0:
            return self.nothing
        return math.log(weight) if self.rule == "optimal" else 0.0

    def step(self, units: int, failures: Any) -> Any:
        """One stage's log likelihood ratio of good to bad."""
        good, bad = map(_checks.complement, (self.acceptable, self.rejectable))
        success = math.log1p((bad - good) / self.rejectable)
        return (units - failures) * success + failures * math.log(good / bad)


class _Half(NamedTuple):
    """The outcomes of the earlier or of the later stages, with an entry for each."""

    evidence: Floats  # that of these stages alone
    steps: Floats  # what they add to any evidence from before them
    bad: Floats  # the outcome's chance if the product is bad throughout
    fixed: Floats  # its chance jointly with a fix that takes effect in one of these stages
    good: Floats  # its chance if the product is good throughout


class Outcomes:
    """The test's risks at any thresholds. `truth` replaces the bad product's reliabilities."""

    def __init__(self, model: Model, units: Sequence[int], truth: Sequence[float] = ()) -> None:
        self._model = model
        self._units = units
        self._truth = truth or [model.rejectable] * len(units)
        self._counts = [
            _likely_failures(n, level, model.acceptable)
            for n, level in zip(units, self._truth, strict=True)
        ]
        # The stages are cut in two where the larger half has the fewest outcomes.
        sizes = np.log([len(counts) for counts in self._counts])
        larger = np.maximum(sizes.cumsum(), sizes.sum() - sizes.cumsum())
        if larger.min() > math.log(MOST_OUTCOMES):
            raise InputError(
                f"units is {list(units)}, but half of those stages have over {MOST_OUTCOMES:,} "
                "outcomes, which is the limit. Merge stages between which nothing was changed.",
                parameter="units",
            )
        cut = int(larger.argmin()) + 1
        earlier = self._half(range(cut))
        self._later = self._half(range(cut, len(units)))
        # The earlier outcomes in order of evidence, with their chances summed from either end.
        order = np.argsort(earlier.evidence)
        self._earlier_evidence = earlier.evidence[order]
        masses = np.array([earlier.bad, earlier.fixed])[:, order]
        self._below = np.pad(masses.cumsum(axis=1), [(0, 0), (1, 0)])
        self._above = np.r_[masses[0, ::-1].cumsum()[::-1], 0]

    def risks(self, log_thresholds: Floats) -> tuple[Floats, Floats]:
        """The producer's and the consumer's risk at each threshold."""
        later = self._later
        least = -log_thresholds[:, None] - TIE  # the evidence that passes
        # For each later outcome: whether it is enough by itself, and what the earlier stages must
        # bring. The earlier outcomes that bring less, and so fail, are the first so many `rows`.
        enough = later.evidence >= least
        needed = least - later.steps
        if self._model.rule == "optimal":  # the two add up, so only the shortfall is needed
            needed += _quadrature.log(-np.expm1(np.minimum(later.evidence - least, 0)))
        rows = np.searchsorted(self._earlier_evidence, needed)
        if self._model.rule == "max":  # both halves must be enough
            rows[~enough] = len(self._earlier_evidence)
        else:  # either half will do
            rows[enough] = 0
        # A good product was fixed in the later stages, or was fixed earlier and stayed good.
        producer = self._below[0, rows] @ later.fixed + self._below[1, rows] @ later.good
        return np.minimum(producer, 1), np.minimum(self._above[rows] @ later.bad, 1)

    def crossing(self, producer: float, consumer: float, level: float) -> tuple[float, float]:
        """Log thresholds just below and above where a weighted sum of the risks passes `level`.

        A higher threshold passes more. So the sum rises with it, provided that the weight of the
        `producer`'s risk is not positive, and that of the `consumer`'s not negative.
        """
        low, high = -FARTHEST, FARTHEST
        # This is a bisection, with several points at a time when they are cheap.
        points = min(max(4000 // len(self._later.evidence), 1), 63)
        while high - low > TIE / 10:
            grid = np.linspace(low, high, points + 2)
            producer_risks, consumer_risks = self.risks(grid[1:-1])
            sums = producer * producer_risks + consumer * consumer_risks
            within = int((sums <= level + 1e-12 * abs(level)).sum())
            low, high = grid[within], grid[within + 1]
        return low, high

    def _half(self, stages: range) -> _Half:
        """List the outcomes of some consecutive stages."""
        model = self._model
        evidence = np.array([model.nothing])
        steps = np.zeros(1)
        bad, fixed, good = np.ones(1), np.zeros(1), np.ones(1)
        for stage in stages:
            n, y = self._units[stage], self._counts[stage]
            if_bad = binomial_chances(n, y, self._truth[stage])
            if_good = binomial_chances(n, y, model.acceptable)
            evidence = model.after(evidence[:, None], stage, n, y).ravel()
            steps = np.add.outer(steps, model.step(n, y)).ravel()
            fixed = np.outer(fixed + model.weights[stage] * bad, if_good).ravel()
            bad = np.outer(bad, if_bad).ravel()
            good = np.outer(good, if_good).ravel()
        return _Half(evidence, steps, bad, fixed, good)


def _likely_failures(units: int, *reliabilities: float) -> Ints:
    """The failure counts that have a chance above 1e-24 at one of the reliabilities."""
    y = np.arange(units + 1)
    return np.flatnonzero(
        np.max([binomial_chances(units, y, r) for r in reliabilities], axis=0) > 1e-24
    )


def binomial_chances(units: int, y: Ints, reliability: float) -> Floats:
    """The chance of each count `y` of failures among so many units."""
    ways = -math.log(units + 1) - special.betaln(y + 1, units - y + 1)
    logs = special.xlogy(y, _checks.complement(reliability)) + special.xlogy(units - y, reliability)
    return np.asarray(np.exp(ways + logs))
