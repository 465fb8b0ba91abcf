"""Piecewise polynomials that follow monotone functions, and their exact convolution."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev, legendre

from rdtlib._core._arrays import Floats, Ints

_DEGREE = 11
# These nodes include both ends. So the pieces join up, and no step of a monotone function,
# however sharp, can hide between the nodes.
_NODES = chebyshev.chebpts2(_DEGREE + 1)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE))
_TO_SLOPE = chebyshev.chebder(np.eye(_DEGREE + 1))
_GAUSS, _WEIGHTS = legendre.leggauss(_DEGREE)


@dataclass(frozen=True)
class Piecewise:
    """Several functions of one variable, as Chebyshev series on shared pieces."""

    breaks: Floats
    coefficients: Floats  # piece, degree, function

    @classmethod
    def fit(cls, function: Callable[[Floats], Floats], kinks: Floats, area: float) -> "Piecewise":
        """Split pieces until on each, error times width is below `area`.

        `function` returns a row for each point. It may be singular just after any of the
        `kinks`, the first and last of which bound its domain.
        """
        low, high = kinks[:-1], kinks[1:]
        starts, series = [], []
        while len(low):
            values = function(_nodes_between(low, high, _NODES).ravel())
            fitted = _TO_COEFFICIENTS @ values.reshape(len(low), _DEGREE + 1, -1)
            # The last two terms of a series stand for its error.
            done = np.abs(fitted[:, -2:]).max(axis=(1, 2)) * (high - low) <= area
            starts.append(low[done])
            series.append(fitted[done])
            low, high = low[~done], high[~done]
            # A cut near a kink closes in on its singularity faster than halving would.
            cut = low + (high - low) * np.where(np.isin(low, kinks), 0.2, 0.5)
            low, high = np.r_[low, cut], np.r_[cut, high]
        left = np.concatenate(starts)
        order = left.argsort()
        return cls(np.r_[left[order], kinks[-1]], np.concatenate(series)[order])

    def __call__(self, points: Floats) -> Floats:
        """The values, with a row for each point."""
        pieces = self._piece(points)
        basis = self._basis(pieces, points[:, None])[:, 0]
        if self.coefficients.shape[2] == 1:
            return np.asarray(np.vecdot(basis, self.coefficients[pieces, :, 0]))[:, None]
        values = np.empty((len(points), self.coefficients.shape[2]))
        for piece in np.unique(pieces):
            values[pieces == piece] = basis[pieces == piece] @ self.coefficients[piece]
        return values

    def convolve(self, other: "Piecewise", points: Floats) -> Floats:
        """The sum over i of the integral of self[i](s - d) against other[i, j](d), at each s.

        The functions of `other` are distribution functions, in row-major order of (i, j). Both
        domains start at 0, and self counts as 0 beyond its own.
        """
        batches = np.array_split(points, -(-len(points) // 64))
        return np.concatenate([self._convolve(other, batch) for batch in batches])

    def _convolve(self, other: "Piecewise", points: Floats) -> Floats:
        s = points[:, None]
        cuts = np.sort(np.c_[s - self.breaks, np.tile(other.breaks, (len(s), 1))])
        cuts = cuts.clip(np.maximum(s - self.breaks[-1], 0), s)
        # Between two cuts both factors are polynomials, so the Gauss rule is exact.
        point, cut = np.nonzero(np.diff(cuts))
        low, high = cuts[point, cut], cuts[point, cut + 1]
        middle = (low + high) / 2
        nodes = _nodes_between(low, high, _GAUSS)
        mine = self._piece(points[point] - middle)
        theirs = other._piece(middle)
        weights = _WEIGHTS * ((high - low) / np.diff(other.breaks)[theirs])[:, None]
        values = self._basis(mine, s[point] - nodes) @ self.coefficients[mine]
        slopes = other._basis(theirs, nodes)[..., :-1] * weights[..., None]

        # Integrate against each basis polynomial on each of the other's pieces. One matrix product
        # with the coefficients of its densities then serves all of its functions.
        pieces = len(other.coefficients)
        sources = self.coefficients.shape[2]
        slot = point * pieces + theirs
        first = np.flatnonzero(np.diff(slot, prepend=-1))
        moments = np.zeros((len(s) * pieces, _DEGREE, sources))
        moments[slot[first]] = np.add.reduceat(slopes.transpose(0, 2, 1) @ values, first)
        density = (_TO_SLOPE @ other.coefficients).reshape(pieces * _DEGREE * sources, -1)
        return moments.reshape(len(s), -1) @ density

    def _piece(self, points: Floats) -> Ints:
        """The index of the piece that holds each point."""
        return np.searchsorted(self.breaks[1:-1], points, side="right")

    def _basis(self, pieces: Ints, points: Floats) -> Floats:
        """The Chebyshev polynomials of each piece, at its row of points."""
        low, high = self.breaks[pieces, None], self.breaks[pieces + 1, None]
        return np.asarray(chebyshev.chebvander(2 * (points - low) / (high - low) - 1, _DEGREE))


def _nodes_between(low: Floats, high: Floats, nodes: Floats) -> Floats:
    """Nodes on -1 to 1, moved to each interval from `low` to `high`, with a row for each."""
    return low[:, None] + (high - low)[:, None] * (nodes + 1) / 2
