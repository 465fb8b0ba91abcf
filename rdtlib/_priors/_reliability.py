"""Priors for a reliability. Each is a mixture of betas."""

import math
from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any, TypeAlias

import numpy as np
from scipy import special

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Ints, Numbers
from rdtlib._core._results import as_tuple, percent, plural
from rdtlib._numerics._belief import Belief
from rdtlib._priors._base import Conjugate, Univariate, each_or_one, scipy_stats
from rdtlib._priors._coefficients import Gamma
from rdtlib._priors._hierarchy import Family, as_mixture


class _ForReliability(Univariate):
    _AXIS = "Reliability"
    _check = _checks.fraction

    @property
    def mean_reliability(self) -> float:
        """The chance that the next unit works."""
        return _prepared(self).mean

    def predictive(self, *, units: int, failures: Numbers | int) -> Any:
        r"""Give the chance of exactly so many `failures` among the `units`, or of each in a list.

        Parameters
        ----------
        units : int
            The units of a test that is yet to be run.
        failures : int or sequence of int
            The counts in question.

        Returns
        -------
        float or numpy.ndarray
            The chance of each.

        Notes
        -----
        It is the binomial chance, averaged over the prior. For one beta that is the beta-binomial,
        :math:`\binom{n}{y} B(a + n - y, b + y) / B(a, b)`.

        Examples
        --------
        >>> round(Beta(successes=1, failures=1).predictive(units=4, failures=1), 9)
        0.2
        """
        units = _checks.count("units", units, 1)
        mixture = _prepared(self)

        def chances(counts: Ints) -> list[float]:
            return [np.exp(mixture.log_chances(units, y)).sum() for y in counts]

        return each_or_one("failures", failures, partial(_checks.count, most=units), chances)

    @abstractmethod
    def _mixture(self) -> Belief:
        """The prior as a mixture of betas."""

    def _sentence(self) -> str:
        mean = percent(self.mean_reliability)
        return f"{self._origin()} The mean reliability is {mean}, with {self._middle(percent)}."

    @abstractmethod
    def _origin(self) -> str:
        """A sentence on what the prior is made of."""

    def _density(self, x: Floats) -> Floats:
        x = x.clip(1e-30, 1 - 1e-16)  # the logit has no value at the ends
        return np.asarray(np.exp(_prepared(self).log_density(np.log((1 - x) / x))) / (x * (1 - x)))

    def _tails(self, level: float) -> tuple[float, float]:
        if level in (0, 1):
            return level, 1 - level
        return _prepared(self).misses(level), _prepared(self).meets(level)

    def _quantile(self, below: float) -> float:
        from scipy import optimize  # slow to load

        return float(optimize.brentq(lambda level: self._tails(level)[0] - below, 0, 1, xtol=1e-15))

    def _draws(self, rng: np.random.Generator, size: int) -> Floats:
        return _prepared(self).draws(rng, size)


@dataclass(frozen=True, kw_only=True, repr=False)
class Beta(_ForReliability, Conjugate):
    r"""A beta prior for a reliability, given as pseudo-counts.

    Parameters
    ----------
    successes, failures : float
        Any positive numbers. One of each is the uniform prior.

    Notes
    -----
    With :math:`a` successes and :math:`b` failures, the density of the reliability :math:`R` is
    :math:`R^{a-1} (1 - R)^{b-1} / B(a, b)`.

    Examples
    --------
    >>> prior = Beta(successes=18, failures=2)
    >>> prior.mean, round(prior.probability(at_least=0.9), 3)
    (0.9, 0.58)
    >>> prior.update(units=10, failures=1)
    Beta(successes=27, failures=3)
    >>> print(prior.sentence)
    It is like having seen 18 of 20 work. The mean reliability is 90%, with a 90% chance of
    77.4% to 98.1%.
    """

    successes: float
    failures: float

    def __post_init__(self) -> None:
        _checks.store(self, successes=_checks.positive, failures=_checks.positive)

    @property
    def mean(self) -> float:
        """The mean reliability."""
        return self.successes / (self.successes + self.failures)

    @property
    def sd(self) -> float:
        """The standard deviation of the reliability."""
        weight = self.successes + self.failures
        return math.sqrt(self.successes * self.failures / (weight + 1)) / weight

    def update(self, *, units: int, failures: int) -> "Beta":
        """Give the posterior, after so many `failures` among so many `units`.

        Parameters
        ----------
        units, failures : int
            The units that were tested, and how many of them failed.

        Returns
        -------
        Beta
            With the successes and the failures added to its counts.

        Examples
        --------
        >>> Beta(successes=1, failures=1).update(units=5, failures=2)
        Beta(successes=4, failures=3)
        """
        units, failures = _checks.result(units, failures)
        return Beta(successes=self.successes + units - failures, failures=self.failures + failures)

    def to_scipy(self) -> Any:
        """Give the frozen ``scipy.stats.beta`` of the reliability.

        Returns
        -------
        frozen distribution
            With all of SciPy's methods.

        Examples
        --------
        >>> Beta(successes=18, failures=2).to_scipy().args
        (18.0, 2.0)
        """
        return scipy_stats().beta(self.successes, self.failures)

    def _mixture(self) -> Belief:
        return _mixture_of([self], [1.0])

    def _origin(self) -> str:
        total = self.successes + self.failures
        return f"It is like having seen {self.successes:,.8g} of {total:,.8g} work."

    _density = Univariate._density  # which, unlike a mixture's, holds at 0 and 1

    def _quantile(self, below: float) -> float:
        return float(special.betaincinv(self.successes, self.failures, below))


@dataclass(frozen=True, kw_only=True, repr=False)
class BetaMixture(_ForReliability):
    r"""A weighted mean of beta priors for a reliability. Test results update the weights too.

    Parameters
    ----------
    components : sequence of Beta
        The priors that are mixed.
    weights : sequence of float
        One positive number for each. They must add up to 1.

    Notes
    -----
    The density is :math:`\sum_j w_j f_j(R)`. A result multiplies each weight :math:`w_j` by the
    chance that its component :math:`f_j` gave to that result.

    Examples
    --------
    >>> hopeful, wary = Beta(successes=106, failures=2), Beta(successes=38, failures=2)
    >>> prior = BetaMixture(components=[hopeful, wary], weights=[0.6, 0.4])
    >>> prior.update(units=50, failures=4).weights[0] < 0.6
    True
    """

    components: tuple[Beta, ...]
    weights: tuple[float, ...]

    def __post_init__(self) -> None:
        betas = partial(_checks.each, check=partial(_checks.instance, kind=Beta))
        _checks.store(self, components=betas, weights=_checks.shares)
        _checks.same_length("component", components=self.components, weights=self.weights)

    def update(self, *, units: int, failures: int) -> "BetaMixture":
        """Give the posterior, after so many `failures` among so many `units`.

        Parameters
        ----------
        units, failures : int
            The units that were tested, and how many of them failed.

        Returns
        -------
        BetaMixture
            With each component updated, and weighted by how well it foretold the result.

        Examples
        --------
        >>> parts = [Beta(successes=3, failures=1), Beta(successes=1, failures=3)]
        >>> prior = BetaMixture(components=parts, weights=[0.5, 0.5])
        >>> round(prior.update(units=1, failures=0).weights[0], 9)
        0.75
        """
        weights = special.softmax(_prepared(self).log_chances(*_checks.result(units, failures)))
        components = tuple(one.update(units=units, failures=failures) for one in self.components)
        # A weight must stay positive, however the result went against its component.
        return BetaMixture(components=components, weights=tuple(np.maximum(weights, 1e-300)))

    def weighted(self, factor: float) -> "BetaMixture":
        """Give the prior whose every component is worth `factor` times as many tests.

        Parameters
        ----------
        factor : float
            Above 1 for a surer prior, and below it for a vaguer one.

        Returns
        -------
        BetaMixture
            With the same weights.

        Examples
        --------
        >>> parts = [Beta(successes=3, failures=1), Beta(successes=1, failures=3)]
        >>> prior = BetaMixture(components=parts, weights=[0.5, 0.5])
        >>> prior.weighted(2).components[0]
        Beta(successes=6, failures=2)
        """
        return replace(self, components=tuple(one.weighted(factor) for one in self.components))

    def _mixture(self) -> Belief:
        return _mixture_of(self.components, self.weights)

    def _written(self, trim: Callable[[str], str]) -> str:
        components = as_tuple([one._written(trim) for one in self.components])
        weights = as_tuple([trim(repr(weight)) for weight in self.weights])
        return f"{type(self).__name__}(components={components}, weights={weights})"

    def _latex(self) -> str:
        parts = zip(self.weights, self.components, strict=True)
        return " + ".join(rf"{weight:.3g}\,{one.latex}" for weight, one in parts)

    def _origin(self) -> str:
        return f"It mixes {plural(len(self.components), 'beta prior')}."


def _mixture_of(betas: Sequence[Beta], weights: Sequence[float]) -> Belief:
    a, b = np.array([(beta.failures, beta.successes) for beta in betas]).T
    return Belief(a, b, np.log(weights))


@dataclass(frozen=True, kw_only=True, repr=False)
class HierarchicalBeta(_ForReliability):
    r"""A prior for one of many similar products, which can learn from tests of the others.

    Parameters
    ----------
    mean : Beta
        The prior for p, the mean reliability of such products.
    weight : Gamma
        The prior for m. The larger m is, the more alike they are.
    units, failures : sequence of int
        The history, if any: the demands on each other product, and how many of them failed.
    own : pair of int
        The units and the failures in any tests of this product itself. `update` adds to them.

    Notes
    -----
    Each product's reliability is :math:`\mathrm{Beta}(mp,\ m(1 - p))`, with :math:`p` and
    :math:`m` unknown. The methods are about one more product, and integrate over both.

    References
    ----------
    Wilson and Farrow (2021), section 2.4.

    Examples
    --------
    >>> family = dict(mean=Beta(successes=78, failures=2), weight=Gamma(shape=200, rate=1))
    >>> prior = HierarchicalBeta(**family)
    >>> round(prior.probability(at_least=0.96), 3)
    0.804
    >>> prior.with_history(units=[150, 300], failures=[1, 4]).failures
    (1, 4)
    """

    mean: Beta
    weight: Gamma
    units: tuple[int, ...] = ()
    failures: tuple[int, ...] = ()
    own: tuple[int, int] = (0, 0)

    def __post_init__(self) -> None:
        _checks.instance("mean", self.mean, Beta)
        _checks.instance("weight", self.weight, Gamma)
        counts = partial(_checks.each, check=_checks.count, least=0)
        _checks.store(self, units=counts, failures=counts, own=partial(counts, least=2, most=2))
        _checks.within_units("own[1]", self.own[1], self.own[0])
        _checks.same_length("earlier test", units=self.units, failures=self.failures)
        for i, (units, failures) in enumerate(zip(self.units, self.failures, strict=True)):
            _checks.within_units(f"failures[{i}]", failures, units)

    def update(self, *, units: int, failures: int) -> "HierarchicalBeta":
        r"""Give the posterior, after so many `failures` among so many `units` of *this* product.

        Parameters
        ----------
        units, failures : int
            The units that were tested, and how many of them failed.

        Returns
        -------
        HierarchicalBeta
            With the result added to its `own`.

        Notes
        -----
        After :math:`y` failures in :math:`n`, the reliability is
        :math:`\mathrm{Beta}(mp + n - y,\ m(1 - p) + y)`. The result also tells of :math:`p` and
        :math:`m`, as one more row of the history does.

        Examples
        --------
        >>> family = dict(mean=Beta(successes=78, failures=2), weight=Gamma(shape=200, rate=1))
        >>> after = HierarchicalBeta(**family).update(units=100, failures=0)
        >>> round(after.probability(at_least=0.96), 3)
        0.995
        """
        units, failures = _checks.result(units, failures)
        return replace(self, own=(self.own[0] + units, self.own[1] + failures))

    def with_history(self, *, units: Numbers, failures: Numbers) -> "HierarchicalBeta":
        """Give the prior after tests of more of the *other* products.

        Parameters
        ----------
        units, failures : sequence of int
            The demands on each of those products, and how many failed.

        Returns
        -------
        HierarchicalBeta
            With those tests added to its history.

        Examples
        --------
        >>> family = dict(mean=Beta(successes=78, failures=2), weight=Gamma(shape=200, rate=1))
        >>> HierarchicalBeta(**family).with_history(units=[150], failures=[1]).units
        (150,)
        """
        more = replace(self, units=units, failures=failures)  # type: ignore[arg-type]
        return replace(self, units=self.units + more.units, failures=self.failures + more.failures)

    def weighted(self, factor: float) -> "HierarchicalBeta":
        """Give the prior whose `mean` is worth `factor` times as many tests.

        Parameters
        ----------
        factor : float
            Above 1 for a surer prior, and below it for a vaguer one.

        Returns
        -------
        HierarchicalBeta
            With the same `weight` and history.

        Examples
        --------
        >>> family = dict(mean=Beta(successes=78, failures=2), weight=Gamma(shape=200, rate=1))
        >>> HierarchicalBeta(**family).weighted(0.5).mean
        Beta(successes=39, failures=1)
        """
        return replace(self, mean=self.mean.weighted(factor))

    def _mixture(self) -> Belief:
        # The product's own tests tell of the family as any other's do. They then update each
        # component as well, since a component is a prior for this very product.
        n, y = self.own
        known = self.with_history(units=[n], failures=[y]) if n else self
        family = Family(
            self.mean.successes, self.mean.failures, self.weight, known.units, known.failures
        )
        found = as_mixture(family)
        if found is None:
            rule = (
                "it is too vague to integrate. Give `mean` and `weight` parameters of 0.5 or more."
            )
            _checks.refuse("The prior", known, rule)
        a, b, log_weights = found
        return Belief(a + y, b + (n - y), log_weights)

    def _written(self, trim: Callable[[str], str]) -> str:
        values = f"mean={self.mean._written(trim)}, weight={self.weight._written(trim)}"
        if any(self.own):
            values += f", own={self.own}"
        if self.units:
            return f"HierarchicalBeta({values}), given {len(self.units):,} earlier tests"
        return f"HierarchicalBeta({values})"

    def _latex(self) -> str:
        units, failures = self.own
        good = f"mp + {units - failures}" if units > failures else "mp"
        bad = f"m(1 - p) + {failures}" if failures else "m(1 - p)"
        levels = rf"p \sim {self.mean.latex},\ m \sim {self.weight.latex}"
        return rf"\mathrm{{Beta}}({good}, {bad}),\ {levels}"

    def _origin(self) -> str:
        said = "It is for one of a family of similar products"
        if self.units:
            said += f", given {plural(len(self.units), 'earlier test')}"
        units, failures = self.own
        if units:
            return f"{said}. In its own tests, {failures:,} of {units:,} failed."
        return f"{said}."


ReliabilityPrior: TypeAlias = Beta | BetaMixture | HierarchicalBeta


def belief(name: str, prior: object) -> Belief:
    """Check that the argument is a prior for a reliability, and prepare its integrals."""
    if not isinstance(prior, _ForReliability):
        _checks.refuse(name, prior, "it must be a Beta, BetaMixture or HierarchicalBeta.")
    return _prepared(prior)


@lru_cache(maxsize=16)
def _prepared(prior: _ForReliability) -> Belief:
    """A prior's mixture of betas. It is kept, because a hierarchy's takes a while to build."""
    return prior._mixture()
