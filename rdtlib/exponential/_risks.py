"""The two risks of a timed test: equations 34 and 35 of Zhang and others, and classical ones."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Ints
from rdtlib._numerics import _betabinomial, _quadrature
from rdtlib._priors import Gamma


@dataclass(frozen=True)
class Bench:
    """The units on test, whether a failed one is replaced, and how much faster they age."""

    units: int
    replacement: bool
    acceleration: float

    @classmethod
    def checked(cls, units: int, replacement: bool, acceleration: float) -> "Bench":
        return cls(
            _checks.count("units", units, least=1),
            _checks.flag("replacement", replacement),
            _checks.acceleration("acceleration", acceleration),
        )

    def limit(self, max_failures: int) -> int:
        """Check a limit on failures, which must leave the test a way to be failed."""
        most = _checks.failures_allowed("max_failures", max_failures)
        if not self.replacement and most >= self.units:
            rule = f"without replacement it must be below the number of units, {self.units}."
            _checks.refuse("max_failures", most, rule)
        return most

    def chance(self, passed: bool, most: int, hazard: Floats) -> Floats:
        """The chance of passing, or failing, where `hazard` is the rate times the duration."""
        hazard = hazard * self.acceleration
        if self.replacement:
            tail = special.gammaincc if passed else special.gammainc
            return np.asarray(tail(most + 1, self.units * hazard))
        a, b = np.array(most + 1.0), np.array(float(self.units - most))
        logit = hazard + _quadrature.log(-np.expm1(-hazard))
        if passed:
            return _betabinomial.below_logit(b, a, -logit)
        return _betabinomial.below_logit(a, b, logit)

    def hazard(self, passed: bool, most: int, chance: float) -> float:
        """The rate times the duration at which the test is passed, or failed, with this chance."""
        if self.replacement:
            inverse = special.gammainccinv if passed else special.gammaincinv
            return float(inverse(most + 1, chance)) / self.units / self.acceleration
        # A unit's chances of failing and of surviving are found apart, for the smaller's digits.
        a, b = most + 1, self.units - most
        if passed:
            failure = float(special.betainccinv(a, b, chance))
            survival = float(special.betaincinv(b, a, chance))
        else:
            failure = float(special.betaincinv(a, b, chance))
            survival = float(special.betainccinv(b, a, chance))
        log_survival = math.log1p(-failure) if failure < 0.5 else math.log(survival)
        return -log_survival / self.acceleration


@dataclass(frozen=True)
class Party:
    """The consumer, who fears a pass at `rate` or above, or the producer, a fail at or below."""

    bench: Bench
    consumer: bool
    rate: float
    prior: Gamma | None

    def risk(self, duration: float, most: int) -> float:
        """The chance of the verdict that the party fears: at its rate, or averaged beyond it."""
        hazard = self.rate * duration
        if self.prior is None:
            return float(self.bench.chance(self.consumer, most, np.array(hazard)))
        # In x = log(rate / own rate), relative to the greatest density on the party's side. So
        # it does not matter how little of the prior lies there.
        a, b = self.prior.shape, self.prior.rate * self.rate
        farthest = 700 - math.log(max(b, hazard * self.bench.acceleration, 1))
        low, high = (0, farthest) if self.consumer else (-np.inf, 0)
        top = min(max(math.log(a / b), low), high)
        b *= math.exp(top)
        # Break points follow the prior's peak, and the rate at which the verdict turns.
        turn = math.log(self.bench.hazard(True, most, 0.5) / hazard)
        centres = np.array([top, top, turn])
        spreads = np.array(
            [1 / (abs(a - b) + math.sqrt(b)), 1 / math.sqrt(b + a**2), (most + 1) ** -0.5]
        )
        breaks = np.r_[_quadrature.break_points(centres, spreads).ravel(), top - 50 / a, 0]

        def integrand(x: Floats, row: Ints) -> Floats:
            """Row 0 is the prior's density, and row 1 is that times the chance of the verdict."""
            y = np.minimum(x - top, 700 - math.log(max(b, 1)))
            chance = self.bench.chance(self.consumer, most, hazard * np.exp(x))
            return np.asarray(
                a * y - b * np.expm1(y) + row * np.maximum(_quadrature.log(chance), -1e4)
            )

        whole, part = _quadrature.log_integrals(integrand, np.tile(breaks.clip(low, high), (2, 1)))
        return min(math.exp(part - whole), 1.0)

    def duration(self, risk: float, most: int) -> float:
        """The duration at which the party has this risk."""
        classical = self.bench.hazard(self.consumer, most, risk) / self.rate
        if self.prior is None:
            return classical
        # Averaging only lowers a risk, so the consumer's time is shorter and the producer's longer.
        sign = -1 if self.consumer else 1

        def gap(shift: float) -> float:
            return self.risk(classical * math.exp(sign * shift), most) / risk - 1

        reach = 1.0
        while gap(reach) < 0:
            reach *= 2
            if reach > 300:  # in logs, and so far beyond any real duration
                rule = f"it is so vague that no real duration has a risk of {risk:g}."
                _checks.refuse("prior", self.prior, rule)
        return classical * math.exp(sign * optimize.brentq(gap, -0.01, reach, xtol=1e-14))
