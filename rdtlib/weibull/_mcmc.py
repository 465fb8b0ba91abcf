"""Hamiltonian Monte Carlo on many chains at once, and its diagnostics."""

import math
from collections.abc import Callable

import numpy as np
from scipy import optimize, special

from rdtlib._core._arrays import Floats

# The log density and its gradient, at a point for each row.
Target = Callable[[Floats], tuple[Floats, Floats]]

CHAINS = 16

# The warm-up, whose draws are discarded, runs in windows. The chains first settle, then teach the
# sampler their covariance, and at the end only check that the step is not too long.
_WINDOWS = 15
_WINDOW_LENGTH = 20
_FIRST_LEARNING_WINDOW = 2
_FIRST_FINAL_WINDOW = 12

_DIVERGENCE = 1000  # an error in the energy so large that the trajectory has broken down


def sample(
    target: Target, start: Floats, length: int, rng: np.random.Generator
) -> tuple[Floats, float]:
    """Draws by iteration, chain and parameter, and the share of trajectories that diverged.

    The parameters should be scaled to vary by about 1 or less.
    """
    size = len(start)
    peak, covariance = _normal_approximation(target, start)
    root = np.linalg.cholesky(covariance)
    step = 0.8 / size**0.25
    points = peak + rng.standard_normal((CHAINS, size)) @ root.T
    for window in range(_WINDOWS):
        draws, accepted, _ = _run(target, points, root, step, _WINDOW_LENGTH, rng)
        points = draws[-1]
        # Whole steps of adaptation, so that rounding on another machine cannot grow through it.
        if accepted < 0.85:
            step *= 0.7
        elif accepted > 0.95 and window < _FIRST_FINAL_WINDOW:
            step *= 1.15
        if _FIRST_LEARNING_WINDOW <= window < _FIRST_FINAL_WINDOW:
            # A window's covariance counts for less when it has few draws for each parameter.
            share = 0.5 * draws[..., 0].size / (draws[..., 0].size + 10 * size)
            covariance += share * (np.cov(draws.reshape(-1, size).T) - covariance)
            root = np.linalg.cholesky(covariance)
    draws, _, diverged = _run(target, points, root, step, length, rng)
    return draws, diverged


def _normal_approximation(target: Target, start: Floats) -> tuple[Floats, Floats]:
    """The peak of the density, and the covariance that its curvature there implies."""
    size = len(start)

    def curvature(point: Floats) -> Floats:
        slopes = target(point + 1e-5 * np.r_[np.eye(size), -np.eye(size)])[1]
        estimate = (slopes[size:] - slopes[:size]) / 2e-5
        return np.asarray(estimate + estimate.T) / 2

    def downhill(point: Floats) -> tuple[float, Floats]:
        value, slope = target(point[None])
        return -value[0], -slope[0]

    peak = optimize.minimize(downhill, start, jac=True, hess=curvature, method="trust-exact").x
    # The floor keeps the covariance positive and finite, even where the peak is flat.
    values, axes = np.linalg.eigh(curvature(peak))
    return peak, axes / np.maximum(np.abs(values), 1e-6) @ axes.T


def _run(
    target: Target, points: Floats, root: Floats, step: float, length: int, rng: np.random.Generator
) -> tuple[Floats, float, float]:
    """Advance every chain. Give the draws, and the shares that were accepted and that diverged.

    `root` is a square root of the covariance, which shapes the moves to the density.
    """
    draws = np.empty((length, *points.shape))
    accepted = diverged = 0
    value, slope = target(points)
    for i in range(length):
        momentum = rng.standard_normal(points.shape)
        energy = (momentum**2).sum(axis=1) / 2 - value
        moved, there, push = points, value, slope  # the same three, along the trajectory
        # A random step keeps the trajectories from falling into a cycle.
        steps = step * rng.uniform(0.6, 1.2, (len(points), 1))
        with np.errstate(all="ignore"):  # a trajectory that overflows is rejected below
            for _ in range(min(math.ceil(1.6 / step), 40)):
                momentum = momentum + steps / 2 * (push @ root)
                moved = moved + steps * (momentum @ root.T)
                there, push = target(moved)
                momentum = momentum + steps / 2 * (push @ root)
            error = (momentum**2).sum(axis=1) / 2 - there - energy
        take = error < rng.standard_exponential(len(points))  # Metropolis's rule, in logs
        points = draws[i] = np.where(take[:, None], moved, points)
        value = np.where(take, there, value)
        slope = np.where(take[:, None], push, slope)
        accepted += int(take.sum())
        diverged += int((~(error < _DIVERGENCE)).sum())  # written so that NaN counts too
    return draws, accepted / draws[..., 0].size, diverged / draws[..., 0].size


def diagnose(draws: Floats) -> tuple[float, float]:
    """Split R-hat and the effective number of draws, from the normal scores of one parameter."""
    half = len(draws) // 2
    split = np.c_[draws[:half], draws[half : 2 * half]]
    order = np.sort(split, axis=None)
    ranks = np.searchsorted(order, split) + np.searchsorted(order, split, side="right")
    scores = special.ndtri(ranks / (2 * split.size))
    power = np.abs(np.fft.rfft(scores - scores.mean(axis=0), 2 * half, axis=0)) ** 2
    covariances = np.fft.irfft(power, axis=0)[:half].mean(axis=1) / half
    within = max(covariances[0] * half / (half - 1), 1e-12)
    total = covariances[0] + scores.mean(axis=0).var(ddof=1)
    correlations = 1 - (within - covariances) / total
    # Geyer's rule: sums of neighbouring lags are positive and falling, until noise takes over.
    pairs = np.minimum.accumulate(correlations[: half // 2 * 2].reshape(-1, 2).sum(axis=1))
    return math.sqrt(total / within), split.size / max(2 * pairs[pairs > 0].sum() - 1, 1)
