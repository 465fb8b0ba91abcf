"""Choosing among Weibull tests: a search, and the curve-fitting scheme of the paper."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import interpolate, optimize

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Ints, Numbers
from rdtlib._core._errors import NoPlanError
from rdtlib._core._progress import progress_bar
from rdtlib._core._results import Sentence, percent, plural, stated
from rdtlib._numerics._search import apportion
from rdtlib.weibull import _assurance
from rdtlib.weibull._assurance import Assurance
from rdtlib.weibull._history import Posterior
from rdtlib.weibull._model import Prior, Requirement
from rdtlib.weibull._simulation import FIRST_REPLICATE_STREAM, SEARCH_STREAM, Allocation, Simulator


def plan(
    *,
    stresses: Numbers,
    assurance: float,
    design_prior: Prior | Posterior,
    analysis_prior: Prior,
    requirement: Requirement,
    shares: Numbers | None = None,
    min_each: int = 1,
    max_units: int = 500,
    duration: float | None = None,
    confidence: float = 0.95,
    simulations: int = 10_000,
    seed: int = 0,
    workers: int = -1,
    progress: bool = True,
) -> Assurance:
    r"""Search for the fewest units, shared among the `stresses`, that reach an `assurance`.

    Parameters
    ----------
    stresses : sequence of float
        The different stresses at which units may be tested, at most 10.
    assurance : float
        The chance of passing that the producer wants.
    design_prior : Prior or Posterior
        What the producer believes. The products are drawn from it.
    analysis_prior : Prior
        The prior with which `analyse` will judge the test, at the given `confidence`.
    requirement : Requirement
        The life, reliability and stress to demonstrate.
    shares : sequence of float or None
        The relative numbers of units at the stresses, if those are fixed.
    min_each : int
        The fewest units at any stress.
    max_units : int
        Where the search gives up.
    duration : float or None
        When the test stops; None runs every unit to failure.
    confidence : float
        The posterior probability of meeting the `requirement` that a pass needs.
    simulations : int
        The number of simulated tests of each design.
    seed : int
        The seed of the random numbers. The same seed gives the same result.
    workers : int
        The number of joblib jobs; -1 is one for each core. It does not change the result.
    progress : bool
        Whether a run of more than a second shows a bar.

    Returns
    -------
    Assurance
        The `allocation` and its total `units`, with their `assurance` and its `standard_error`.

    Notes
    -----
    Each of :math:`M` simulations draws a product of a new group from the design prior, and then
    the lives of its units. With :math:`q_m` the posterior probability of meeting the
    requirement, as in `analyse`, and :math:`C` the `confidence`, the assurance is estimated by

    .. math::

        \hat{A} = \frac{1}{M} \sum_{m=1}^{M} \mathbf{1}(q_m \ge C).

    The search bisects on the total until :math:`\hat{A}` is at least the target, and at each
    total moves units between stresses while that helps. The best of many noisy estimates is
    flattering, so the result is then simulated afresh, and gains units until that estimate too
    reaches the target. It is the smallest test only to within simulation error.

    `~rdtlib.NoPlanError` is raised if the target is not below the ceiling, or is not reached
    with `max_units`.

    References
    ----------
    Wilson and Farrow (2021), equation 1. The search is this project's own.

    Examples
    --------
    >>> from rdtlib import Gamma, Normal
    >>> line = dict(intercept=Normal(mean=-35, sd=1), slope=Normal(mean=1, sd=0.1))
    >>> prior = Prior(**line, shape=Gamma(shape=20, rate=13), group_precision=1)
    >>> need = Requirement(life=4000, reliability=0.5, stress=25)
    >>> priors = dict(design_prior=prior, analysis_prior=prior)
    >>> plan(stresses=[27, 29], assurance=0.55, requirement=need, **priors).assurance >= 0.55
    True
    """
    run = Simulator(design_prior, analysis_prior, requirement, duration, confidence, seed, workers)
    levels = _checks.each("stresses", stresses, _checks.number, most=10)
    if len(set(levels)) < len(levels):
        _checks.refuse("stresses", list(levels), "no stress may be given twice.")
    target = _checks.probability("assurance", assurance)
    least = _checks.count("min_each", min_each, most=_assurance.MOST_UNITS // len(levels))
    fewest = max(least * len(levels), 1)
    most = _checks.count("max_units", max_units, fewest, _assurance.MOST_UNITS)
    simulations = _checks.count("simulations", simulations, 1, _assurance.MOST_SIMULATIONS)
    fixed = None if shares is None else _checks.each("shares", shares, _checks.positive)
    _checks.same_length("stress", stresses=levels, shares=fixed or levels)
    ceiling = design_prior.probability(requirement)
    if target >= ceiling:
        raise NoPlanError(
            f"An assurance of {stated(target)} is above the ceiling of {percent(ceiling)}, which "
            f"is the design prior's chance that {requirement}. Lower the assurance."
        )
    first_shares = fixed or [1.0] * len(levels)
    search = _Search(run, levels, least, simulations, first_shares, _free=fixed is None)
    with progress_bar(_checks.flag("progress", progress), "sizes") as bar:
        total = search.first_reaching(target, fewest, most, bar.update)
        # The search chose the luckiest of many estimates, so its choice is judged on other random
        # numbers, and grows by about 4% at a time until it reaches the target on those.
        while True:
            found = _assurance.simulated(run, [search.allocation(total)], simulations)[0]
            if found.assurance >= target:
                return found
            if total == most:
                raise NoPlanError(
                    f"No test of up to {plural(most, 'unit')} reaches an assurance of "
                    f"{stated(target)}. Lower it, test nearer the required stress or for longer, "
                    f"or raise max_units. The best found is this. {found}"
                )
            total = min(total + 1 + total // 25, most)
            bar.update()


@dataclass
class _Search:
    """The best way to share out each total, judged on one stream of random numbers."""

    _run: Simulator
    _stresses: tuple[float, ...]
    _least: int
    _simulations: int
    _shares: Sequence[float]
    _free: bool  # whether the shares may change
    _passes: dict[tuple[int, ...], int] = field(default_factory=dict)  # by the counts simulated
    _best: dict[int, tuple[int, ...]] = field(default_factory=dict)  # the counts, by their total

    def first_reaching(
        self, target: float, fewest: int, most: int, on_step: Callable[[], object]
    ) -> int:
        """The fewest units whose best estimate reaches the `target`, or `most` if none does.

        The total doubles until it is enough, and is then bisected. That takes the assurance to rise
        with the units, which the estimates do only to within their noise.
        """
        short, total = fewest - 1, fewest
        while total < most and self._estimate(total) < target:
            short, total = total, min(2 * total, most)
            on_step()
        while total - short > 1 and self._estimate(total) >= target:
            middle = (short + total) // 2
            if self._estimate(middle) < target:
                short = middle
            else:
                total = middle
            on_step()
        return total

    def allocation(self, total: int) -> dict[float, int]:
        """The best way that was found to share so many units among the stresses."""
        return self._by_stress(self._best_counts(total))

    def _estimate(self, total: int) -> float:
        """The simulated assurance of the best allocation of so many units."""
        return self._passes[self._best_counts(total)] / self._simulations

    def _best_counts(self, total: int) -> tuple[int, ...]:
        if total not in self._best:
            counts = self._pick([np.array(apportion(total, self._shares, self._least))])
            if self._free:
                counts = self._climb(counts, total)
                # The next total starts from this one's proportions, none of which may be 0.
                self._shares = (counts - self._least + 1e-9).tolist()
            self._best[total] = tuple(counts.tolist())
        return self._best[total]

    def _climb(self, counts: Ints, total: int) -> Ints:
        """Move units from one stress to another while that helps, in ever smaller steps.

        This ends at a local best, which need not be the best of all allocations.
        """
        one_at = np.eye(len(counts), dtype=int)
        step = max(total // 4, 1)
        while step > total // 40:  # a finer move is lost in the noise
            options = [counts]
            for source, target in itertools.permutations(range(len(counts)), 2):
                moved = min(step, counts[source] - self._least)
                options.append(counts + moved * (one_at[target] - one_at[source]))
            best = self._pick(options)
            if (best == counts).all():
                step //= 3
            counts = best
        return counts

    def _pick(self, options: list[Ints]) -> Ints:
        """The option that passes most often; of equals, the first. None is simulated twice."""
        keys = [tuple(counts.tolist()) for counts in options]
        new = [key for key in dict.fromkeys(keys) if key not in self._passes]
        passes = self._run.passes(list(map(self._by_stress, new)), self._simulations, SEARCH_STREAM)
        self._passes.update(zip(new, passes.tolist(), strict=True))
        return np.array(max(keys, key=self._passes.__getitem__))

    def _by_stress(self, counts: Iterable[int]) -> dict[float, int]:
        return dict(sorted(zip(self._stresses, counts, strict=True)))


class SmoothedAssurance(Sentence):
    """What the paper's scheme estimates. It also carries `allocations`, `replicates` and `seed`.

    Attributes
    ----------
    proportions, standard_errors : tuple of float
        For each allocation, the share of its replicates that passed, and its standard error.
    assurances : tuple of float
        The monotone smooth of the proportions.
    """

    proportions: tuple[float, ...]
    standard_errors: tuple[float, ...]
    assurances: tuple[float, ...]
    allocations: tuple[dict[float, int], ...]
    replicates: int
    seed: int

    def _describe(self) -> str:
        return (
            f"Smoothed over {plural(len(self.allocations), 'design')} with "
            f"{plural(self.replicates, 'simulated test')} each (seed {self.seed}), the assurance "
            f"runs from {percent(min(self.assurances))} to {percent(max(self.assurances))}."
        )


def smoothed_assurance(
    *,
    allocations: Iterable[Allocation],
    design_prior: Prior | Posterior,
    analysis_prior: Prior,
    requirement: Requirement,
    duration: float | None = None,
    confidence: float = 0.95,
    replicates: int = 20,
    seed: int = 0,
) -> SmoothedAssurance:
    r"""Estimate as the paper does: a few independent tests of each design, then a monotone smooth.

    Use it to see how far that scheme scatters; `compare` is the one to plan with.

    Parameters
    ----------
    allocations : sequence of mapping
        For each design, the number of units at each stress.
    design_prior : Prior or Posterior
        What the producer believes. The products are drawn from it.
    analysis_prior : Prior
        The prior with which `analyse` will judge the test, at the given `confidence`.
    requirement : Requirement
        The life, reliability and stress to demonstrate.
    duration : float or None
        When the test stops; None runs every unit to failure.
    confidence : float
        The posterior probability of meeting the `requirement` that a pass needs.
    replicates : int
        The number of simulated tests of each design.
    seed : int
        The seed of the random numbers. The same seed gives the same result.

    Returns
    -------
    SmoothedAssurance
        For each allocation, the raw `proportions`, the smooth `assurances`, and
        `standard_errors`.

    Notes
    -----
    If a share :math:`p_d` of the :math:`M` replicates of design :math:`d` pass, the smooth
    :math:`f` minimises

    .. math::

        \sum_d (p_d - f(n_d))^2,

    where :math:`n_d` holds the units at each of up to three stresses. :math:`f` is a cubic
    tensor spline in their square roots that cannot fall as units are added, and is then clipped
    to lie from 0 to 1. The standard error of :math:`p_d` is taken from the smooth, as
    :math:`\sqrt{f(n_d) (1 - f(n_d)) / M}`.

    References
    ----------
    Wilson and Farrow (2021), for the scheme. The choice of spline is this project's own.

    Examples
    --------
    >>> from rdtlib import Gamma, Normal
    >>> line = dict(intercept=Normal(mean=-35, sd=1), slope=Normal(mean=1, sd=0.1))
    >>> prior = Prior(**line, shape=Gamma(shape=20, rate=13), group_precision=1)
    >>> need = Requirement(life=4000, reliability=0.5, stress=25)
    >>> fit = smoothed_assurance(
    ...     allocations=[{27: n} for n in range(1, 31)],
    ...     design_prior=prior,
    ...     analysis_prior=prior,
    ...     requirement=need,
    ... )
    >>> fit.assurances[0] <= fit.assurances[-1]
    True
    """
    run = Simulator(design_prior, analysis_prior, requirement, duration, confidence, seed)
    designs = _checks.each(
        "allocations", allocations, _assurance.checked_allocation, most=_assurance.MOST_DESIGNS
    )
    stresses = sorted({stress for design in designs for stress in design})
    how_many = _checks.Phrase("The number of stresses in allocations", "allocations")
    _checks.count(how_many, len(stresses), 1, 3)
    replicates = _checks.count("replicates", replicates, 1, _assurance.MOST_SIMULATIONS)
    # As in the paper, the designs share no random numbers.
    streams = enumerate(designs, start=FIRST_REPLICATE_STREAM)
    counts = np.concatenate(
        [run.passes([design], replicates, stream) for stream, design in streams]
    )
    proportions = counts / replicates
    smooth = monotone(np.array([[d.get(s, 0) for d in designs] for s in stresses]), proportions)
    return SmoothedAssurance(
        proportions=tuple(proportions.tolist()),
        standard_errors=tuple(np.sqrt(smooth * (1 - smooth) / replicates).tolist()),
        assurances=tuple(smooth.tolist()),
        allocations=designs,
        replicates=replicates,
        seed=run.seed,
    )


def monotone(units: Ints, values: Floats) -> Floats:
    """Fit a level less non-negative multiples of products of falling splines in sqrt(units)."""
    basis = np.ones((len(values), 1))
    for root in np.sqrt(units):
        if np.ptp(root):
            position = (root - root.min()) / np.ptp(root)
            splines = interpolate.BSpline.design_matrix(position, [0] * 4 + [0.5] + [1] * 4, 3)
            falling = splines.toarray().cumsum(axis=1)
            basis = (basis[:, :, None] * falling[:, None]).reshape(len(values), -1)
    # The last product is 1 everywhere, and so serves as the level.
    basis[:, :-1] *= -1
    return np.asarray(basis @ optimize.nnls(basis, values, maxiter=10_000)[0]).clip(0, 1)
