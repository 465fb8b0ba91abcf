"""Simulated tests, in batches whose random numbers do not depend on who runs them."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from joblib import Parallel, delayed

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Ints
from rdtlib._core._progress import progress_bar
from rdtlib._priors import Gamma
from rdtlib.weibull._history import Posterior
from rdtlib.weibull._model import Prior, Requirement, link
from rdtlib.weibull._screen import quick
from rdtlib.weibull._slices import Judge, Tests

Allocation = Mapping[float, int]

# The streams of random numbers. Results are simulated on stream 0, a search on another, and the
# designs of the paper's scheme on one each.
SEARCH_STREAM = 1
FIRST_REPLICATE_STREAM = 2

_BATCH = 1250  # tests; each batch has its own seed, so changing this changes every result
_DESIGNS_PER_TASK = 10
_MOST_IN_ONE_PROCESS = 50_000  # tests, which are done sooner than other processes would start


class Simulator:
    """Draws products from the design prior, tests them, and judges each test."""

    def __init__(
        self,
        design: Prior | Posterior,
        analysis: Prior,
        requirement: Requirement,
        duration: float | None,
        confidence: float,
        seed: int,
        workers: int = 1,
        progress: bool = False,
    ) -> None:
        if not isinstance(design, Prior | Posterior):
            rule = "it must be a weibull.Prior or weibull.Posterior."
            _checks.refuse("design_prior", design, rule)
        self.design = design
        self.requirement = requirement
        self.judge = Judge(_checks.instance("analysis_prior", analysis, Prior), requirement)
        link(requirement.stress, prior_of(design).exponent)  # refuses a stress that it cannot take
        self.duration = None if duration is None else _checks.positive("duration", duration)
        self.confidence = _checks.probability("confidence", confidence)
        self.seed = _checks.seed(seed)
        self.workers = _checks.workers(workers)
        self.progress = _checks.flag("progress", progress)

    def passes(self, allocations: Sequence[Allocation], simulations: int, stream: int = 0) -> Ints:
        """How many of the `simulations` pass, for each allocation.

        Within a `stream`, every allocation tests the same products, and a larger one only adds
        units. So differences between designs are far more precise than the assurances.
        """
        tasks = [
            (first, (stream, batch), min(_BATCH, simulations - start))
            for batch, start in enumerate(range(0, simulations, _BATCH))
            for first in range(0, len(allocations), _DESIGNS_PER_TASK)
        ]
        jobs = (
            delayed(self._passes_in_batch)(
                allocations[first : first + _DESIGNS_PER_TASK], key, size
            )
            for first, key, size in tasks
        )
        counts = np.zeros(len(allocations), dtype=np.int64)
        workers = self.workers if len(allocations) * simulations > _MOST_IN_ONE_PROCESS else 1
        parallel = Parallel(n_jobs=workers, return_as="generator")
        with progress_bar(self.progress, "tests", len(allocations) * simulations) as bar:
            for (first, _, size), passed in zip(tasks, parallel(jobs), strict=True):
                counts[first : first + _DESIGNS_PER_TASK] += passed
                bar.update(size * len(passed))
        return counts

    def tests(self, allocation: Allocation, key: tuple[int, int], size: int) -> Tests:
        """One batch of tests."""
        # A whole batch is always drawn, so that a shorter run is the start of a longer one.
        drawn = products(self.design, self._rng(*key, 0), _BATCH)
        intercept, slope, shape = (values[:size] for values in drawn)
        exponent = prior_of(self.design).exponent
        end = math.inf if self.duration is None else math.log(self.duration) - self.judge.log_life
        stresses = [stress for stress, units in sorted(allocation.items()) if units]
        log_times, failures = [], []
        log_sum = np.zeros(size)
        for stress in stresses:
            # Each stress is seeded by its own bits, so its units are the same in every design.
            # Adding 0.0 turns -0.0 into 0.0.
            rng = self._rng(*key, 1, int(np.float64(stress + 0.0).view(np.uint64)))
            hazards = rng.standard_exponential((allocation[stress], _BATCH))[:, :size]
            log_rho = intercept + slope * link(stress, exponent)
            y = np.log(hazards) / shape - (log_rho + self.judge.log_life)
            failed = y <= end
            log_times.append(np.minimum(y, end))
            failures.append(failed.sum(axis=0, dtype=float))
            log_sum += y.sum(axis=0, where=failed)
        linked = np.array([link(stress, self.judge.prior.exponent) for stress in stresses])
        return Tests(linked - self.judge.stress, log_times, np.array(failures), log_sum)

    def _passes_in_batch(
        self, allocations: Sequence[Allocation], key: tuple[int, int], size: int
    ) -> list[int]:
        batches = (self.tests(allocation, key, size) for allocation in allocations)
        chances = (quick(self.judge, tests, self.confidence) for tests in batches)
        return [int((chance >= self.confidence).sum()) for chance in chances]

    def _rng(self, *key: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=key))


def products(
    design: Prior | Posterior, rng: np.random.Generator, size: int
) -> tuple[Floats, Floats, Floats]:
    """Draws of the intercept with the new group's effect, the slope and the shape."""
    first, second, effect = rng.standard_normal((3, size))
    if isinstance(design, Posterior):
        rows = rng.integers(len(design.shape), size=size)
        effect /= np.sqrt(design.group_precision[rows])
        return design.intercept[rows] + effect, design.slope[rows], design.shape[rows]
    second = design.correlation * first + math.sqrt(1 - design.correlation**2) * second
    shape = rng.gamma(design.shape.shape, 1 / design.shape.rate, size)
    given = design.group_precision
    if isinstance(given, Gamma):
        effect /= np.sqrt(rng.gamma(given.shape, 1 / given.rate, size))
    else:
        effect /= math.sqrt(given)
    intercept = design.intercept.mean + design.intercept.sd * first + effect
    return intercept, design.slope.mean + design.slope.sd * second, shape


def prior_of(design: Prior | Posterior) -> Prior:
    """The prior itself, or the one that a posterior came from."""
    return design.prior if isinstance(design, Posterior) else design
