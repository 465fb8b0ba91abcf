"""The prior, the requirement and the data of the Weibull model."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from rdtlib._core import _checks
from rdtlib._core._arrays import Bools, Floats, Numbers
from rdtlib._core._results import stated
from rdtlib._priors import Gamma, Normal

MOST_LIVES = 20_000


@dataclass(frozen=True, kw_only=True)
class Requirement:
    """A share `reliability` of units must outlast `life` at `stress`.

    Examples
    --------
    >>> print(Requirement(life=4000, reliability=0.5, stress=25))
    50% of units outlast 4,000 at stress 25
    """

    life: float
    reliability: float
    stress: float

    def __post_init__(self) -> None:
        _checks.store(self, life=_checks.positive, reliability=_checks.probability)
        _checks.store(self, stress=_checks.number)

    def __str__(self) -> str:
        return (
            f"{stated(self.reliability)} of units outlast {self.life:,.10g} "
            f"at stress {self.stress:.10g}"
        )


@dataclass(frozen=True, kw_only=True)
class Prior:
    """A prior for the Weibull model.

    Parameters
    ----------
    intercept, slope : Normal
        The priors of the two terms of log(rho), jointly normal with the given `correlation`.
    shape : Gamma
        The prior of the Weibull shape. Its own shape must be at least 0.5.
    group_precision : Gamma or float
        The prior of 1 / variance of the group effects, likewise; or its known value.
    exponent : float
        1 makes log life linear in stress. -1, with absolute temperatures, is Arrhenius's law.

    Examples
    --------
    >>> prior = Prior(
    ...     intercept=Normal(mean=-40, sd=1),
    ...     slope=Normal(mean=1, sd=0.1),
    ...     shape=Gamma(shape=20, rate=13),
    ...     group_precision=Gamma(shape=2, rate=2),
    ... )
    >>> round(prior.probability(Requirement(life=4000, reliability=0.5, stress=25)), 2)
    0.98
    """

    intercept: Normal
    slope: Normal
    shape: Gamma
    group_precision: Gamma | float
    correlation: float = 0.0
    exponent: float = 1

    def __post_init__(self) -> None:
        _checks.instance("intercept", self.intercept, Normal)
        _checks.instance("slope", self.slope, Normal)
        _checks.instance("shape", self.shape, Gamma)
        if not isinstance(self.group_precision, Gamma):
            _checks.store(self, group_precision=_checks.positive)
        for name in ("shape", "group_precision"):
            prior = getattr(self, name)
            if isinstance(prior, Gamma) and prior.shape < 0.5:
                rule = "its shape must be at least 0.5: a vaguer prior favours absurd products."
                _checks.refuse(name, prior, rule)
        _checks.store(self, correlation=_checks.number, exponent=_checks.number)
        if not -1 < self.correlation < 1:
            _checks.refuse("correlation", self.correlation, "it must be above -1 and below 1.")
        if not self.exponent:
            _checks.refuse("exponent", 0, "then the stress has no effect. Try 1 or -1.")

    def probability(self, requirement: Requirement) -> float:
        """The chance that a new group meets the `requirement`, before any test.

        Parameters
        ----------
        requirement : Requirement
            The life, the share that must outlast it, and the stress.

        Returns
        -------
        float
            The chance, by a numerical integral.

        Examples
        --------
        >>> from rdtlib import Gamma, Normal, weibull
        >>> line = dict(intercept=Normal(mean=-9, sd=0.1), slope=Normal(mean=1, sd=0.01))
        >>> prior = weibull.Prior(shape=Gamma(shape=20, rate=10), group_precision=100, **line)
        >>> need = weibull.Requirement(life=100, reliability=0.5, stress=1)
        >>> round(prior.probability(need), 3)
        1.0
        """
        need = _checks.instance("requirement", requirement, Requirement)
        mean, variance = self._line(need.stress)
        return self._spread.below(-mean - math.log(need.life), variance, need.reliability)

    def _line(self, stress: float) -> tuple[float, float]:
        """The mean and the variance of log(rho) at a stress, before the group's effect."""
        x = link(stress, self.exponent)
        mean = self.intercept.mean + self.slope.mean * x
        # A sum of two squares, which rounding cannot make negative.
        shared = (self.intercept.sd * self.correlation + self.slope.sd * x) ** 2
        return mean, shared + self.intercept.sd**2 * (1 - self.correlation**2)

    @cached_property
    def _spread(self) -> "Spread":
        return Spread(self.shape, self.group_precision)


class Spread:
    """Averages over the shape and the group effect, by trapezoid rules on their normal scores."""

    def __init__(self, shape: Gamma, precision: Gamma | float) -> None:
        self._shapes, self._weights = _quadrature_rule(shape, 401)
        if isinstance(precision, Gamma):
            self._precisions, self._shares = _quadrature_rule(precision, 41)
        else:
            self._precisions, self._shares = np.array([precision]), np.ones(1)

    def below(self, margin: float, variance: float, reliability: float) -> float:
        """P(N(0, variance) + e <= margin + log(-log(reliability)) / shape)."""
        limit = margin + log_hazard(reliability) / self._shapes[:, None]
        chances = special.ndtr(limit / np.sqrt(variance + 1 / self._precisions))
        return float(self._weights @ chances @ self._shares)


def _quadrature_rule(prior: Gamma, nodes: int) -> tuple[Floats, Floats]:
    """Values of a gamma variable at evenly spaced normal scores, and their weights."""
    z = np.linspace(-6, 6, nodes)
    values = special.gammaincinv(prior.shape, special.ndtr(z)) / prior.rate
    return values, special.softmax(-z * z / 2)


def marginal(requirement: Requirement, slope: float, shape: float, exponent: float) -> Prior:
    """A prior that is sure of a product which only just meets the requirement.

    Parameters
    ----------
    requirement : Requirement
        The life, the share that must outlast it, and the stress.
    slope, shape, exponent : float
        The product's, as in `rdtlib.weibull.Prior`.

    Returns
    -------
    Prior
        With next to no spread.

    Examples
    --------
    >>> marginal(Requirement(life=100, reliability=0.5, stress=1), 1, 2, 1).slope.mean
    1.0
    """
    log_rho = log_hazard(requirement.reliability) / shape - math.log(requirement.life)
    return Prior(
        intercept=Normal(mean=log_rho - slope * link(requirement.stress, exponent), sd=1e-6),
        slope=Normal(mean=slope, sd=1e-9 * abs(slope) or 1e-30),
        shape=Gamma(shape=1e8, rate=1e8 / shape),
        group_precision=1e12,
        exponent=exponent,
    )


def log_hazard(reliability: float) -> float:
    """log(-log(reliability)): the log of the cumulative hazard that this share outlasts."""
    if reliability > 0.5:  # the complement has the more digits
        return math.log(-math.log1p(-_checks.complement(reliability)))
    return math.log(-math.log(reliability))


def link(stress: float, exponent: float) -> float:
    """The linked stress, stress ** exponent, in which log life is linear."""
    if exponent != 1 and stress <= 0:
        rule = f"with exponent {exponent:g} it must be above 0. Give temperatures in kelvin."
        _checks.refuse("A stress", stress, rule)
    if stress and exponent * math.log(abs(stress)) > 100:
        _checks.refuse("A stress", stress, f"that is too large for exponent {exponent:g}.")
    return float(stress**exponent)


def lives(
    times: Numbers, stresses: Numbers, failed: Iterable[bool] | None, exponent: float
) -> tuple[Floats, Floats, Bools]:
    """Checked life data: the log times, the linked stresses, and which units failed."""

    ends = _checks.each("times", times, _checks.positive, most=MOST_LIVES)
    levels = _checks.each("stresses", stresses, _checks.number)
    failures = [1] * len(ends) if failed is None else _checks.each("failed", failed, _checks.status)
    given = {} if failed is None else {"failed": failures}
    _checks.same_length("unit", times=ends, stresses=levels, **given)
    return np.log(ends), np.array([link(s, exponent) for s in levels]), np.array(failures, bool)
