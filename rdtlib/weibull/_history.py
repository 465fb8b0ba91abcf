"""The design posterior: a prior updated by the lives of units from earlier groups."""

import math
import warnings
from collections.abc import Hashable, Iterable

import numpy as np
from scipy import special

from rdtlib._core import _checks
from rdtlib._core._arrays import Bools, Floats, Ints, Numbers
from rdtlib._core._results import Sentence, percent, plural
from rdtlib._priors import Gamma
from rdtlib.weibull import _mcmc
from rdtlib.weibull._model import Prior, Requirement, link, lives, log_hazard

MOST_GROUPS = 200
_DRAWS = 16_000


class ConvergenceWarning(UserWarning):
    """The draws of a `posterior` may not represent it."""


class Posterior(Sentence, eq=False):
    """Draws from a design posterior. It also carries `prior` and `seed`.

    Attributes
    ----------
    intercept, slope, shape, group_precision : array
        The draws, read-only and of equal length.
    units, failures, groups : int
        The size of the history.
    r_hat, effective_draws : float
        The largest split R-hat, and the smallest effective sample size, over the parameters.
    divergent : float
        The share of the sampler's steps that broke down.
    trusted : bool
        Whether R-hat is at most 1.01, the effective draws at least 400, and under 1% diverged.
    """

    intercept: Floats
    slope: Floats
    shape: Floats
    group_precision: Floats
    units: int
    failures: int
    groups: int
    r_hat: float
    effective_draws: float
    divergent: float
    trusted: bool
    prior: Prior
    seed: int

    def probability(self, requirement: Requirement) -> float:
        """The chance that a new group meets the `requirement`.

        Its standard error is below 0.5 / sqrt(`effective_draws`).

        Parameters
        ----------
        requirement : Requirement
            The life, the share that must outlast it, and the stress.

        Returns
        -------
        float
            The chance, as a mean over the draws.

        Examples
        --------
        >>> from rdtlib import Gamma, Normal, weibull
        >>> line = dict(intercept=Normal(mean=-9, sd=0.1), slope=Normal(mean=1, sd=0.01))
        >>> prior = weibull.Prior(shape=Gamma(shape=20, rate=10), group_precision=100, **line)
        >>> need = weibull.Requirement(life=100, reliability=0.5, stress=1)
        >>> after = weibull.posterior(times=[2500, 3100], stresses=[1, 1], prior=prior, seed=0)
        >>> round(after.probability(need), 3)
        1.0
        """
        need = _checks.instance("requirement", requirement, Requirement)
        x = link(need.stress, self.prior.exponent)
        margin = log_hazard(need.reliability) / self.shape - math.log(need.life)
        margin -= self.intercept + self.slope * x
        return float(special.ndtr(margin * np.sqrt(self.group_precision)).mean())

    def _describe(self) -> str:
        trust = "" if self.trusted else " They cannot be trusted: take more, or firm up the prior."
        return (
            f"The posterior given {plural(self.units, 'unit')} in {plural(self.groups, 'group')}, "
            f"of which {self.failures:,} failed. Its {len(self.shape):,} draws (seed {self.seed}) "
            f"are worth at least {self.effective_draws:,.0f} independent ones; R-hat is at most "
            f"{self.r_hat:.3f}, and {percent(self.divergent)} of steps diverged.{trust}"
        )


def posterior(
    *,
    times: Numbers,
    stresses: Numbers,
    prior: Prior,
    groups: Iterable[Hashable] | None = None,
    failed: Iterable[bool] | None = None,
    draws: int = _DRAWS,
    seed: int,
) -> Posterior:
    r"""Update a design `prior` with earlier life data, by Hamiltonian Monte Carlo.

    Parameters
    ----------
    times, stresses : sequence of float
        For each unit, when it failed or was taken off test, and its stress.
    prior : Prior
        The design prior, before these data.
    groups : sequence or None
        A label for each unit. By default they are all of one group, and the spread between
        groups then rests on the prior.
    failed : sequence of bool or None
        For each unit, False if it was still working. By default all failed.
    draws : int
        The number of draws to keep, from 160 to 200,000. It is rounded up to chains of equal
        length.
    seed : int
        The seed of the random numbers. The same seed gives the same result.

    Returns
    -------
    Posterior
        Draws of the `intercept`, `slope`, `shape` and `group_precision`, and whether they are
        `trusted`. It can serve as a design prior.

    Warns
    -----
    ConvergenceWarning
        If the result is not `trusted`.

    Notes
    -----
    The draws are from the `prior` times the likelihood

    .. math::

        \prod_i \left( \beta \rho_i^\beta t_i^{\beta - 1} \right)^{d_i} e^{-(\rho_i t_i)^\beta},
        \qquad \ln \rho_i = a + b s_i^k + \varepsilon_{g(i)}.

    Unit :math:`i` has time :math:`t_i` and stress :math:`s_i`, and :math:`d_i` is 1 if it
    failed and 0 if not. :math:`a` is the intercept, :math:`b` the slope, :math:`k` the exponent
    and :math:`\beta` the shape. The effect :math:`\varepsilon_{g(i)}` of its group is normal,
    with mean 0 and a variance of 1 over the group precision.

    References
    ----------
    Wilson and Farrow (2021), section 3, for the model. Hamiltonian Monte Carlo is textbook
    material.

    Examples
    --------
    >>> from rdtlib import Gamma, Normal
    >>> prior = Prior(
    ...     intercept=Normal(mean=-33, sd=1),
    ...     slope=Normal(mean=1, sd=0.1),
    ...     shape=Gamma(shape=20, rate=13),
    ...     group_precision=Gamma(shape=2, rate=2),
    ... )
    >>> history = dict(times=[510, 930, 70, 45], stresses=[27, 27, 29, 29], groups=[1, 2, 1, 2])
    >>> posterior(**history, prior=prior, seed=1).trusted
    True
    """
    result = sampled(times, stresses, prior, groups, failed, seed, draws)
    if not result.trusted:
        warnings.warn(str(result), ConvergenceWarning, stacklevel=2)
    return result


def sampled(
    times: Numbers,
    stresses: Numbers,
    prior: Prior,
    groups: Iterable[Hashable] | None,
    failed: Iterable[bool] | None,
    seed: int,
    draws: int = _DRAWS,
) -> Posterior:
    """Draws of a posterior with no warning, for a caller that reports `trusted` itself."""
    _checks.instance("prior", prior, Prior)
    log_times, linked, failures = lives(times, stresses, failed, prior.exponent)
    labels = (0,) * len(linked) if groups is None else _checks.each("groups", groups, _label)
    _checks.same_length("unit", times=log_times, groups=labels)
    numbers = {label: i for i, label in enumerate(dict.fromkeys(labels))}
    _checks.count(_checks.Phrase("The number of groups", "groups"), len(numbers), 1, MOST_GROUPS)
    length = math.ceil(_checks.count("draws", draws, 160, 200_000) / _mcmc.CHAINS)
    seed = _checks.seed(seed)
    rng = np.random.default_rng(seed)
    model = _Model(prior, log_times, linked, failures, np.array([numbers[g] for g in labels]))
    chains, divergent = _mcmc.sample(model.log_density, model.start(), length, rng)
    found = model.parameters(chains, rng)
    varying = [found["intercept"], *np.moveaxis(chains, -1, 0)]
    r_hats, sizes = zip(*map(_mcmc.diagnose, varying), strict=True)
    for values in found.values():
        values.flags.writeable = False
    return Posterior(
        **{name: values.reshape(-1) for name, values in found.items()},
        units=len(labels),
        failures=int(failures.sum()),
        groups=len(numbers),
        r_hat=max(r_hats),
        effective_draws=float(min(sizes)),
        divergent=divergent,
        trusted=bool(max(r_hats) <= 1.01 and min(sizes) >= 400 and divergent < 0.01),
        prior=prior,
        seed=seed,
    )


def _label(name: str, value: object) -> Hashable:
    if value is None or not isinstance(value, Hashable) or str(value) in ("nan", "<NA>"):
        _checks.refuse(name, value, "every unit needs the name or number of its group.")
    return value


class _Model:
    """The parameters are log(rho) at the mean stress, a scaled slope, log(shape) and the effects.

    A gamma prior on their precision is integrated out, and drawn afterwards.
    """

    def __init__(
        self, prior: Prior, log_times: Floats, linked: Floats, failed: Bools, group: Ints
    ) -> None:
        order = group.argsort(kind="stable")
        self._prior = prior
        self._y = log_times[order]
        self._failed = failed[order].astype(float)
        self._sizes = np.bincount(group)
        self._starts = self._sizes.cumsum() - self._sizes
        # Centring and scaling the stress makes the parameters vary by about 1 or less.
        self._middle = linked.mean()
        self._unit = 1 / math.hypot(linked.std(), 1 / prior.slope.sd)
        self._x = (linked[order] - self._middle) * self._unit
        sds = np.array([prior.intercept.sd, prior.slope.sd])
        root = np.array([[1, 0], [prior.correlation, math.sqrt(1 - prior.correlation**2)]])
        self._to_line = np.array([[1, 0], [-self._middle * self._unit, self._unit]])
        self._whiten = np.linalg.inv(sds[:, None] * root).T
        self._mean = np.array([prior.intercept.mean, prior.slope.mean])

    def start(self) -> Floats:
        """A point at which no cumulative hazard is above 1, to start the search for the peak."""
        slope = self._prior.slope.mean / self._unit
        spread = self._y + slope * self._x
        shape = min(self._prior.shape.mean, 3 / (np.ptp(spread) + 1e-9))
        return np.asarray(np.r_[-spread.max(), slope, math.log(shape), 0 * self._sizes])

    def log_density(self, points: Floats) -> tuple[Floats, Floats]:
        """The log posterior density at each row of `points`, less a constant, and its gradient."""
        prior = self._prior
        shape = np.exp(points[:, 2:3].clip(max=50))
        effects = points[:, 3:]
        # The log of each unit's cumulative hazard.
        z = (effects + points[:, :1]).repeat(self._sizes, axis=1)
        z += points[:, 1:2] * self._x + self._y
        z *= shape
        hazard = np.exp(z.clip(max=100))
        surplus = self._failed - hazard
        scores = (points[:, :2] @ self._to_line - self._mean) @ self._whiten
        squares = (effects**2).sum(axis=1) / 2
        power = prior.shape.shape + self._failed.sum()
        given = prior.group_precision
        if isinstance(given, Gamma):
            weight = given.shape + effects.shape[1] / 2
            penalty = weight * np.log1p(squares / given.rate)
            precision = weight / (given.rate + squares)
        else:
            penalty = given * squares
            precision = np.full(len(points), given)
        value = z @ self._failed - hazard.sum(axis=1) - (scores**2).sum(axis=1) / 2 - penalty
        value += power * points[:, 2] - prior.shape.rate * shape[:, 0]

        by_group = shape * np.add.reduceat(surplus, self._starts, axis=1)
        slope = np.empty(points.shape)
        slope[:, :2] = -scores @ self._whiten.T @ self._to_line.T
        slope[:, 0] += by_group.sum(axis=1)
        slope[:, 1] += shape[:, 0] * (surplus @ self._x)
        slope[:, 2] = np.vecdot(surplus, z) + power - prior.shape.rate * shape[:, 0]
        slope[:, 3:] = by_group - precision[:, None] * effects
        return value, slope

    def parameters(self, points: Floats, rng: np.random.Generator) -> dict[str, Floats]:
        """The model's own parameters at the sampled points, with a precision drawn for each."""
        intercept, slope = np.moveaxis(points[..., :2] @ self._to_line, -1, 0).copy()
        given = self._prior.group_precision
        if isinstance(given, Gamma):
            rate = given.rate + (points[..., 3:] ** 2).sum(axis=-1) / 2
            precision = rng.standard_gamma(given.shape + len(self._sizes) / 2, rate.shape) / rate
        else:
            precision = np.full(slope.shape, given)
        shape = np.exp(points[..., 2])
        return dict(intercept=intercept, slope=slope, shape=shape, group_precision=precision)
