"""A hierarchical beta prior, with or without history, as a finite mixture of betas.

The components are the nodes of a trapezoid rule over x = logit(1 - p) and w = log(m). That rule
converges geometrically for a smooth peak, so it only has to be put where the peak is. The peak in
x moves and narrows as w grows, so each column of one w has its own nodes.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Ints
from rdtlib._numerics import _betabinomial
from rdtlib._numerics._piecewise import Piecewise
from rdtlib._priors._coefficients import Gamma

# The box that is integrated over. A prior with mass at its sides is refused as too vague.
_FARTHEST_X = 100.0
_LEAST_W = -80.0
_MOST_W = 30.0

_NEGLIGIBLE = 28  # in logs, below the peak: about 1e-12 of it
_STEP = 0.35  # the longest step between nodes
_STEPS = 40  # the fewest steps across a peak
_MOST_NODES = 500_000
_MOST_COLUMNS = 5_000


class Family(NamedTuple):
    """What is known of a family of products: the priors for p and m, and the tests of each."""

    mean_successes: float  # the pseudo-counts of the beta prior for p
    mean_failures: float
    weight: Gamma  # the prior for m
    units: tuple[int, ...]
    failures: tuple[int, ...]


def as_mixture(family: Family) -> tuple[Floats, Floats, Floats] | None:
    """The pseudo-counts of failures and of successes, and the log weight, of each component.

    The result is None if the priors are too vague to integrate.
    """
    density = _Density(family)
    columns = _columns(density)
    if columns is None:
        return None
    parts = []
    room = _MOST_NODES
    for w, (low, high), mass in zip(*columns, strict=True):
        if mass > -_NEGLIGIBLE:
            x, widths = _nodes(family.weight, w, low, high, room)
            logs = density(x, np.array([w]))
            kept = logs - logs.max() + mass > -_NEGLIGIBLE
            parts.append(np.array([x, np.full(len(x), w), logs + np.log(widths)])[:, kept])
            room -= kept.sum()
    x, w, logs = np.concatenate(parts, axis=1)
    logs = special.log_softmax(logs)
    at_the_sides = (np.abs(x) > _FARTHEST_X - _STEP) | (w == _LEAST_W) | (w == _MOST_W)
    if np.exp(logs[at_the_sides]).sum() > 1e-7:
        return None
    return np.exp(w) * special.expit(x), np.exp(w) * special.expit(-x), logs


class _Density:
    """The log of the posterior density of x and w, less a constant."""

    def __init__(self, family: Family) -> None:
        self._family = family
        units, failures = np.array([family.units, family.failures], dtype=np.int64)
        # No history can favour a large m by more than a factor of m for each product.
        most = (2 * (family.weight.shape + len(units)) + 80) / family.weight.rate
        self.most_w = min(max(math.log(most), 0), _MOST_W)
        self._sums = [_rising(one, self.most_w) for one in (failures, units - failures, units)]

    def __call__(self, x: Floats, w: Floats) -> Floats:
        family = self._family
        failures, successes, units = self._sums
        bad, good = special.log_expit(x), special.log_expit(-x)
        column = family.weight.shape * w - family.weight.rate * np.exp(w) - units(w)
        prior = family.mean_failures * bad + family.mean_successes * good
        return np.asarray(prior + failures(w + bad) + successes(w + good) + column)


def _rising(counts: Ints, most: float) -> Callable[[Floats], Floats]:
    """The sum of -log B(s, count) over the positive counts, as a function of log(s) up to `most`.

    It is tabulated once, so that a node costs the same however long the history is.
    """
    values, times = np.unique(counts[counts > 0], return_counts=True)
    if not len(values):
        return np.zeros_like

    def smooth_part(logs: Floats) -> Floats:
        batches = np.array_split(np.exp(logs)[:, None], 1 + len(logs) * len(values) // 10_000)
        return np.concatenate([_log_choose(s, values) @ times for s in batches])

    # Its singularities are pi from the real line, and none is left of 0. So these fixed pieces
    # follow it to within rounding.
    breaks = np.r_[-np.geomspace(40, 3, 10)[:-1], np.arange(-3, most + 0.7, 0.7)]
    table = Piecewise.fit(smooth_part, breaks, math.inf)
    total = times.sum()
    return lambda logs: table(logs.ravel().clip(min=-40)).reshape(logs.shape) + total * logs


def _log_choose(s: Floats, counts: Ints) -> Floats:
    """-log(s B(s, count)), without the cancellation that ruins it for millions of demands."""
    small, large = np.minimum(s + 1, counts), np.maximum(s + 1, counts)
    logs = np.empty(large.shape)
    few = large < _betabinomial.STIRLING_FROM
    logs[few] = -special.betaln(small[few], large[few])
    # Stirling's formula for lgamma(x + k) - lgamma(x).
    k, x = small[~few], large[~few]
    rest = _betabinomial.stirling_rest(x + k) - _betabinomial.stirling_rest(x) - special.gammaln(k)
    logs[~few] = (x - 0.5) * np.log1p(k / x) + k * (np.log(x + k) - 1) + rest
    return np.asarray(logs - np.log(s + counts))


def _columns(density: _Density) -> tuple[Floats, Floats, Floats] | None:
    """Values of w that span its peaks and resolve them, with their `_spans`; None if too many."""
    # First close in on the range that holds the mass, until it fills half of a scan.
    low, high = _LEAST_W, density.most_w
    while True:
        w = np.linspace(low, high, 65)
        masses = _spans(density, w)[1]
        # A second peak may be far higher than the node nearest to it, if it is sharp.
        rises = np.diff(masses)
        tops = np.flatnonzero((rises[:-1] > 0) & (rises[1:] < 0))
        masses[tops + 1] += (rises[tops] - rises[tops + 1]) / 4
        kept = np.flatnonzero(masses > -_NEGLIGIBLE)
        first, last = max(kept[0] - 1, 0), min(kept[-1] + 1, 64)
        low, high = w[first], w[last]
        if last - first > 32:
            break
    # Then halve the step until the rule has converged.
    steps = max(math.ceil((high - low) / _STEP), _STEPS)
    while steps <= _MOST_COLUMNS:
        w = np.linspace(low, high, steps + 1)
        spans, masses = _spans(density, w)
        # Odd and even nodes are two rules of twice the step, with about the root of our error.
        shares = special.softmax(masses)
        if abs(shares[::2].sum() - shares[1::2].sum()) < 1e-4 and shares.max() < 0.2:
            return w, spans, masses
        steps *= 2
    return None


def _spans(density: _Density, w: Floats) -> tuple[Floats, Floats]:
    """For each w, the range of x that matters, and roughly its log mass, 0 at the highest.

    Given w the density is log-concave in p. So it has one peak, which closing in cannot lose.
    """
    spans = np.tile([-_FARTHEST_X, _FARTHEST_X], (len(w), 1))
    masses = np.empty(len(w))
    rows = np.arange(len(w))
    while len(rows):
        x = np.linspace(spans[rows, 0], spans[rows, 1], _STEPS + 1, axis=1)
        logs = density(x, w[rows, None])
        top = logs.max(axis=1, keepdims=True)
        kept = logs >= top - _NEGLIGIBLE
        ends = np.c_[kept.argmax(axis=1) - 1, _STEPS + 1 - kept[:, ::-1].argmax(axis=1)]
        ends = ends.clip(0, _STEPS)
        spans[rows] = np.take_along_axis(x, ends, axis=1)
        masses[rows] = top[:, 0] + np.log(np.exp(logs - top).sum(axis=1) * (x[:, 1] - x[:, 0]))
        rows = rows[(np.diff(ends)[:, 0] < 0.75 * _STEPS) & (np.diff(spans[rows])[:, 0] > 1e-9)]
    # A long span has too few points so far for its mass to be smooth in w.
    steps = max(math.ceil(np.ptp(spans, axis=1).max() / 0.7), _STEPS)
    rows = np.flatnonzero(masses > masses.max() - _NEGLIGIBLE - 5)
    x = np.linspace(spans[rows, 0], spans[rows, 1], steps + 1, axis=1)
    masses[rows] = special.logsumexp(density(x, w[rows, None]), axis=1) + np.log(x[:, 1] - x[:, 0])
    return spans, masses - masses.max()


def _nodes(weight: Gamma, w: float, low: float, high: float, room: int) -> tuple[Floats, Floats]:
    """The values of x in one column, and the width that each stands for.

    Neighbouring components must overlap, or the mixture is a row of spikes. One at x has a spread
    of 2 cosh(x / 2) / sqrt(m), so the nodes crowd together near 0.
    """
    even = max(1 / _STEP, _STEPS / (high - low))
    crowded = math.exp(w / 2) / 0.7

    def place(x: Floats) -> Floats:
        return np.asarray(even * x + crowded * np.arctan(np.sinh(x / 2)))

    def width(x: Floats) -> Floats:
        return np.asarray(1 / (even + crowded / (2 * np.cosh(x / 2))))

    rough = np.linspace(low, high, 400)
    known = place(rough)
    if known[-1] - known[0] > room:
        rule = "it makes the products too nearly identical to integrate. Use a Beta prior."
        _checks.refuse("weight", weight, rule)
    places = np.arange(known[0], known[-1])
    x = np.interp(places, known, rough)
    for _ in range(3):  # Newton's method
        x -= (place(x) - places) * width(x)
    return x, width(x)
