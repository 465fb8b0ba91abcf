"""Prior distributions, with parameters that cannot be read backwards."""

import math
from dataclasses import dataclass

from rdtlib import _checks


@dataclass(frozen=True, kw_only=True)
class Beta:
    """A beta prior for a reliability, given as pseudo-counts.

    Parameters
    ----------
    successes, failures : float
        Any positive numbers. One of each is the uniform prior.

    Examples
    --------
    >>> Beta(successes=18, failures=2).mean
    0.9
    """

    successes: float
    failures: float

    def __post_init__(self) -> None:
        _store(self, successes=_checks.positive("successes", self.successes))
        _store(self, failures=_checks.positive("failures", self.failures))

    @property
    def mean(self) -> float:
        """The mean reliability."""
        return self.successes / (self.successes + self.failures)

    @property
    def sd(self) -> float:
        """The standard deviation of the reliability."""
        weight = self.successes + self.failures
        return math.sqrt(self.successes * self.failures / (weight + 1)) / weight

    def __repr__(self) -> str:
        return f"Beta(successes={self.successes:.10g}, failures={self.failures:.10g})"


@dataclass(frozen=True, kw_only=True)
class Dirichlet:
    """A Dirichlet prior for the period in which a unit fails, given as pseudo-counts.

    Parameters
    ----------
    failures : sequence of float
        One positive number for each period, in order of time. They are not running totals.
    survivors : float
        The positive pseudo-count of units that outlast the last period.

    Examples
    --------
    >>> Dirichlet(failures=[3, 3], survivors=24)
    Dirichlet(failures=(3, 3), survivors=24)
    """

    failures: tuple[float, ...]
    survivors: float

    def __post_init__(self) -> None:
        _store(self, failures=_checks.each("failures", self.failures, _checks.positive))
        _store(self, survivors=_checks.positive("survivors", self.survivors))

    def __repr__(self) -> str:
        failures = ", ".join(f"{value:.10g}" for value in self.failures)
        comma = "," if len(self.failures) == 1 else ""
        return f"Dirichlet(failures=({failures}{comma}), survivors={self.survivors:.10g})"


def _store(prior: object, **checked: object) -> None:
    """Replace fields of a frozen dataclass with their checked values."""
    for name, value in checked.items():
        object.__setattr__(prior, name, value)
