"""A hierarchical beta prior, with or without history, as a finite mixture of betas.

The components are the nodes of a trapezoid rule over x = logit(1 - p) and w = log(m). That rule
converges geometrically for a smooth peak, so it only has to be put where the peak is.
"""

import math

import numpy as np
from scipy import special

from rdtlib import _checks
from rdtlib._arrays import Floats
from rdtlib._priors import HierarchicalBeta

_WIDEST = np.array([[-45.0, 45.0], [-40.0, 25.0]])
_NEGLIGIBLE = 28  # in logs, below the peak
_MOST_NODES = 500_000


def components(prior: HierarchicalBeta) -> tuple[Floats, Floats, Floats]:
    """The pseudo-counts of failures and of successes, and the log weight, of each component."""
    # Imported here because it is slow to load, and most plans do not need it.
    from scipy.interpolate import make_interp_spline

    x, w, logs = _grid(prior)
    parts, count = [], 0
    for log_weight, column in zip(w, logs.T, strict=True):
        kept = np.flatnonzero(column > -_NEGLIGIBLE)
        if not len(kept):
            continue
        # Neighbouring components must overlap, or the mixture is a row of spikes.
        low, high = x[kept[[0, -1]]]
        middle = min(max(0.0, low), high)
        spread = 2 * math.cosh(middle / 2) * math.exp(-log_weight / 2)
        finer = math.ceil((x[1] - x[0]) / (0.6 * spread))
        count += len(kept) * finer
        if count > _MOST_NODES:
            rule = "it makes the products too nearly identical to integrate. Use a Beta prior."
            _checks.refuse("weight", prior.weight, rule)
        nodes = np.linspace(low, high, (kept[-1] - kept[0]) * finer + 1)
        values = make_interp_spline(x, column, k=7)(nodes) - math.log(finer)
        parts.append([*(math.exp(log_weight) * special.expit([nodes, -nodes])), values])
    a, b, values = np.concatenate(parts, axis=1)
    return a, b, values - special.logsumexp(values)


def _grid(prior: HierarchicalBeta) -> tuple[Floats, Floats, Floats]:
    """Nodes that span the peak and resolve it, and the log density there, 0 at its highest."""
    box = _WIDEST
    while True:
        x, w = (np.linspace(low, high, 25) for low, high in box)
        logs = _log_density(prior, x, w)
        kept = [np.flatnonzero(logs.max(axis=axis) > -_NEGLIGIBLE) for axis in (1, 0)]
        ends = [[max(rows[0] - 1, 0), min(rows[-1] + 1, 24)] for rows in kept]
        box = np.array([x[ends[0]], w[ends[1]]])
        if (np.diff(ends) > 16).all():
            break
    steps = np.maximum(np.ceil(np.diff(box)[:, 0] / 0.35), 32).astype(int)
    while steps.prod() <= _MOST_NODES:
        x, w = (np.linspace(side[0], side[1], n + 1) for side, n in zip(box, steps, strict=True))
        logs = _log_density(prior, x, w)
        mass = np.exp(logs) / np.exp(logs).sum()
        if mass[[0, -1]].sum() + mass[:, [0, -1]].sum() > 1e-7:
            break
        # Odd and even nodes are two rules of twice the step, with about the root of our error.
        rough = [np.abs(m[::2].sum(axis=0) - m[1::2].sum(axis=0)).sum() for m in (mass, mass.T)]
        if max(rough) < 1e-4:
            return x, w, logs
        steps *= np.where(np.array(rough) < 1e-4, 1, 2)
    rule = "it is too vague to integrate. Give `mean` and `weight` parameters of 0.5 or more."
    _checks.refuse("The prior", prior, rule)


def _log_density(prior: HierarchicalBeta, x: Floats, w: Floats) -> Floats:
    x, m = x[:, None], np.exp(w)
    logs = prior.mean.failures * special.log_expit(x) + prior.mean.successes * special.log_expit(-x)
    logs = logs + prior.weight.shape * w - prior.weight.rate * m
    units, failures = np.array(prior.units, dtype=int), np.array(prior.failures, dtype=int)
    for counts, shape, sign in [
        (failures, m * special.expit(x), 1),
        (units - failures, m * special.expit(-x), 1),
        (units, m, -1),
    ]:
        start = special.gammaln(shape)
        for value, times in zip(*np.unique(counts[counts > 0], return_counts=True), strict=True):
            logs += sign * times * (special.gammaln(shape + value) - start)
    return np.asarray(logs - logs.max())
