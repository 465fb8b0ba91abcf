"""Weibull, lognormal and exponential lives, as one family.

The log of a life is a location plus a standard variable z over a slope. For a Weibull life z has
the smallest extreme value distribution, and the slope is the shape. For a lognormal life z is
normal, and the slope is one over the shape. An exponential life is a Weibull one of shape 1.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from rdtlib._core import _checks

DISTRIBUTIONS = ("weibull", "lognormal", "exponential")
_BOLTZMANN = 1.380649e-23 / 1.602176634e-19  # in eV / K; both numbers are exact in the SI


def standard(distribution: str, failure: Any, survival: Any) -> Any:
    """The z by which this share has failed. Both shares are given, for the smaller one's digits."""
    early = np.asarray(failure < 0.5)
    with np.errstate(divide="ignore"):
        if distribution == "lognormal":
            return np.where(early, special.ndtri(failure), -special.ndtri(survival))
        return np.log(np.where(early, -np.log1p(-np.asarray(failure)), -np.log(survival)))


def of_reliability(distribution: str, reliability: float) -> float:
    """The z that this share outlasts."""
    return float(standard(distribution, _checks.complement(reliability), reliability))


def log_survival(distribution: str, z: Any) -> Any:
    """The log of the share that outlasts z."""
    return special.log_ndtr(-z) if distribution == "lognormal" else -np.exp(np.minimum(z, 300))


def checked_shape(distribution: str, shape: object) -> float | None:
    """The shape if it is given, or if the distribution implies it."""
    given = None if shape is None else _checks.positive("shape", shape)
    if _checks.one_of("distribution", distribution, DISTRIBUTIONS) != "exponential":
        return given
    if given not in (None, 1):
        _checks.refuse("shape", shape, "a constant failure rate (exponential lives) has shape 1.")
    return 1.0


def inverse_temperature(celsius: Any) -> Any:
    """1 / kT in 1 / eV. By Arrhenius's law, log life is linear in it."""
    return 1 / (_BOLTZMANN * (celsius + 273.15))


def slope(distribution: str, shape: float) -> float:
    """The slope of a shape, or the shape of a slope."""
    return 1 / shape if distribution == "lognormal" else shape


@dataclass(frozen=True)
class Lifetimes:
    """Lives of a known shape and an unknown scale."""

    distribution: str
    shape: float

    @classmethod
    def checked(cls, distribution: str, shape: object) -> "Lifetimes":
        known = checked_shape(distribution, shape)
        if known is None:
            _checks.refuse("shape", shape, "it must be a number.")
        return cls(distribution, known)

    @property
    def slope(self) -> float:
        return slope(self.distribution, self.shape)

    @property
    def at_mean(self) -> float:
        """The z of the mean life."""
        if self.distribution == "lognormal":
            return self.shape / 2
        return self.shape * math.lgamma(1 + 1 / self.shape)

    def survival(self, reliabilities: Any, log_ratio: float) -> Any:
        """The shares that outlast a time, given those that outlast exp(-log_ratio) times it."""
        levels = np.asarray(reliabilities)
        z = standard(self.distribution, 1 - levels, levels) + self.slope * log_ratio
        return np.exp(log_survival(self.distribution, z))

    def __str__(self) -> str:
        return {
            "weibull": f"a Weibull shape of {self.shape:g}",
            "lognormal": f"lognormal lives whose log has a standard deviation of {self.shape:g}",
            "exponential": "a constant failure rate",
        }[self.distribution]
