"""Priors for a failure rate, and for the coefficients of a model."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Numbers
from rdtlib._priors._base import (
    Conjugate,
    Univariate,
    each_or_one,
    latex_number,
    scipy_stats,
)


@dataclass(frozen=True, kw_only=True, repr=False)
class Gamma(Univariate, Conjugate):
    r"""A gamma prior for a positive quantity, such as a failure rate.

    Parameters
    ----------
    shape, rate : float
        Any positive numbers. For a failure rate, the prior acts like `shape` failures already
        seen in a time of `rate`.

    Notes
    -----
    With shape :math:`a` and rate :math:`b`, the density is
    :math:`b^a x^{a-1} e^{-bx} / \Gamma(a)`.

    Examples
    --------
    >>> prior = Gamma(shape=2, rate=1000)
    >>> prior.mean, round(prior.probability(at_most=0.002), 3)
    (0.002, 0.594)
    >>> prior.update(failures=1, total_time=500)
    Gamma(shape=3, rate=1500)
    """

    shape: float
    rate: float
    _check = _checks.not_negative

    def __post_init__(self) -> None:
        _checks.store(self, shape=_checks.positive, rate=_checks.positive)

    @property
    def mean(self) -> float:
        """shape / rate."""
        return self.shape / self.rate

    def update(self, *, failures: int, total_time: float) -> "Gamma":
        """Give the posterior for a failure rate, after so many `failures` in a `total_time`.

        Parameters
        ----------
        failures : int
            Those that were seen.
        total_time : float
            The time on test, summed over the units.

        Returns
        -------
        Gamma
            With the failures added to its shape, and the time to its rate.

        Examples
        --------
        >>> Gamma(shape=2, rate=1000).update(failures=1, total_time=500)
        Gamma(shape=3, rate=1500)
        """
        return Gamma(
            shape=self.shape + _checks.count("failures", failures),
            rate=self.rate + _checks.positive("total_time", total_time),
        )

    def predictive(self, *, failures: Numbers | int, total_time: float) -> Any:
        r"""Give the chance of exactly so many `failures` in a `total_time`, or of each in a list.

        Parameters
        ----------
        failures : int or sequence of int
            The counts in question.
        total_time : float
            The time on test, summed over the units.

        Returns
        -------
        float or numpy.ndarray
            The chance of each.

        Notes
        -----
        It is the Poisson chance, averaged over the prior: the negative binomial, :math:`\binom{a +
        y - 1}{y} b^a T^y / (b + T)^{a + y}`.

        Examples
        --------
        >>> round(Gamma(shape=2, rate=500).predictive(failures=0, total_time=500), 9)
        0.25
        """
        time = _checks.positive("total_time", total_time)

        def negative_binomial(y: Floats) -> Any:
            ways = -np.log(y + self.shape) - special.betaln(self.shape, y + 1)
            none = -self.shape * math.log1p(time / self.rate)
            return np.exp(ways + none - y * math.log1p(self.rate / time))

        return each_or_one("failures", failures, _checks.count, negative_binomial)

    def to_scipy(self) -> Any:
        """Give the frozen ``scipy.stats.gamma``.

        Returns
        -------
        frozen distribution
            With all of SciPy's methods.

        Examples
        --------
        >>> float(Gamma(shape=2, rate=4).to_scipy().mean())
        0.5
        """
        return scipy_stats().gamma(self.shape, scale=1 / self.rate)

    def _sentence(self) -> str:
        return (
            f"Its mean is {self.mean:.4g}, with {self._middle()}. For a failure rate, it is like "
            f"a count of {self.shape:,.8g} in a time of {self.rate:,.8g}."
        )

    def _tails(self, level: float) -> tuple[float, float]:
        arguments = self.shape, self.rate * level
        return float(special.gammainc(*arguments)), float(special.gammaincc(*arguments))

    def _quantile(self, below: float) -> float:
        return float(special.gammaincinv(self.shape, below) / self.rate)

    def _draws(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.gamma(self.shape, 1 / self.rate, size)


@dataclass(frozen=True, kw_only=True, repr=False)
class Normal(Univariate):
    """A normal prior for a coefficient, such as the slope of log life against stress.

    Parameters
    ----------
    mean, sd : float
        Its mean, and its positive standard deviation.

    Examples
    --------
    >>> round(Normal(mean=-40, sd=1).probability(at_least=-41, at_most=-39), 3)
    0.683
    """

    mean: float
    sd: float
    _check = _checks.number

    def __post_init__(self) -> None:
        _checks.store(self, mean=_checks.number, sd=_checks.positive)

    def to_scipy(self) -> Any:
        """Give the frozen ``scipy.stats.norm``.

        Returns
        -------
        frozen distribution
            With all of SciPy's methods.

        Examples
        --------
        >>> float(Normal(mean=3, sd=2).to_scipy().var())
        4.0
        """
        return scipy_stats().norm(self.mean, self.sd)

    def _latex(self) -> str:
        return rf"\mathrm{{N}}({latex_number(self.mean)}, {latex_number(self.sd)}^2)"

    def _sentence(self) -> str:
        return f"Its mean is {self.mean:.4g}, with {self._middle()}."

    def _tails(self, level: float) -> tuple[float, float]:
        z = (level - self.mean) / self.sd
        return float(special.ndtr(z)), float(special.ndtr(-z))

    def _quantile(self, below: float) -> float:
        return float(self.mean + self.sd * special.ndtri(below))

    def _draws(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.normal(self.mean, self.sd, size)
