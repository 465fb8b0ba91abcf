"""Prior distributions, with parameters that cannot be read backwards."""

import math
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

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
        _checks.store(self, successes=_checks.positive("successes", self.successes))
        _checks.store(self, failures=_checks.positive("failures", self.failures))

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
        _checks.store(self, failures=_checks.each("failures", self.failures, _checks.positive))
        _checks.store(self, survivors=_checks.positive("survivors", self.survivors))

    def __repr__(self) -> str:
        failures = ", ".join(f"{value:.10g}" for value in self.failures)
        comma = "," if len(self.failures) == 1 else ""
        return f"Dirichlet(failures=({failures}{comma}), survivors={self.survivors:.10g})"


@dataclass(frozen=True, kw_only=True)
class Gamma:
    """A gamma prior for a positive quantity.

    For a failure rate, it acts like `shape` failures already seen in a time of `rate`.

    Examples
    --------
    >>> Gamma(shape=2, rate=1000).mean
    0.002
    """

    shape: float
    rate: float

    def __post_init__(self) -> None:
        _checks.store(self, shape=_checks.positive("shape", self.shape))
        _checks.store(self, rate=_checks.positive("rate", self.rate))

    @property
    def mean(self) -> float:
        """shape / rate."""
        return self.shape / self.rate

    def __repr__(self) -> str:
        return f"Gamma(shape={self.shape:.10g}, rate={self.rate:.10g})"


@dataclass(frozen=True, kw_only=True)
class Normal:
    """A normal prior, by its mean and standard deviation.

    Examples
    --------
    >>> Normal(mean=-40, sd=1)
    Normal(mean=-40, sd=1)
    """

    mean: float
    sd: float

    def __post_init__(self) -> None:
        _checks.store(
            self, mean=_checks.number("mean", self.mean), sd=_checks.positive("sd", self.sd)
        )

    def __repr__(self) -> str:
        return f"Normal(mean={self.mean:.10g}, sd={self.sd:.10g})"


@dataclass(frozen=True, kw_only=True)
class BetaMixture:
    """A weighted mean of beta priors for a reliability. Test results update the weights too.

    Parameters
    ----------
    components : sequence of Beta
        The priors that are mixed.
    weights : sequence of float
        One positive number for each. They must add up to 1.

    Examples
    --------
    >>> hopeful, wary = Beta(successes=106, failures=2), Beta(successes=38, failures=2)
    >>> BetaMixture(components=[hopeful, wary], weights=[0.6, 0.4]).weights
    (0.6, 0.4)
    """

    components: tuple[Beta, ...]
    weights: tuple[float, ...]

    def __post_init__(self) -> None:
        betas = _checks.each("components", self.components, partial(_checks.instance, kind=Beta))
        _checks.store(self, components=betas, weights=_checks.shares("weights", self.weights))
        _checks.same_length("component", components=self.components, weights=self.weights)


@dataclass(frozen=True, kw_only=True)
class HierarchicalBeta:
    """A prior for one of many similar products, which can learn from tests of the others.

    Each product's reliability is Beta(successes=m p, failures=m (1 - p)), with p and m unknown,
    as in section 2.4 of Wilson and Farrow (2021).

    Parameters
    ----------
    mean : Beta
        The prior for p, the mean reliability of such products.
    weight : Gamma
        The prior for m. The larger m is, the more alike they are.
    units, failures : sequence of int
        The history, if any: the demands on each other product, and how many of them failed.

    Examples
    --------
    >>> family = dict(mean=Beta(successes=78, failures=2), weight=Gamma(shape=200, rate=1))
    >>> HierarchicalBeta(**family, units=[150, 300], failures=[1, 4]).failures
    (1, 4)
    """

    mean: Beta
    weight: Gamma
    units: tuple[int, ...] = ()
    failures: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        _checks.instance("mean", self.mean, Beta)
        _checks.instance("weight", self.weight, Gamma)
        for name in ("units", "failures"):
            _checks.store(
                self, **{name: _checks.each(name, getattr(self, name), _checks.count, least=0)}
            )
        _checks.same_length("earlier test", units=self.units, failures=self.failures)
        for i, (units, failures) in enumerate(zip(self.units, self.failures, strict=True)):
            _checks.within_units(f"failures[{i}]", failures, units)

    def __repr__(self) -> str:
        history = f", given {len(self.units):,} earlier tests" if self.units else ""
        return f"HierarchicalBeta(mean={self.mean}, weight={self.weight}){history}"


ReliabilityPrior: TypeAlias = Beta | BetaMixture | HierarchicalBeta
