"""The likelihood of censored lives, its peak, and its profiles.

A life t at a stress x has the standard value z = b (log t - centre) - a - c x. The log likelihood
is concave in (b, a, c), so Newton's method finds its one peak. Holding a shape, a slope or a
reliable life at some value is a linear constraint on them, which keeps it concave.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import linalg, optimize, special

from rdtlib._core._arrays import Floats
from rdtlib._core._errors import InputError
from rdtlib.life._sample import Sample

Terms = tuple[float, Floats, Floats]  # a log likelihood, its gradient and its Hessian

_LOG_ROOT = math.log(2 * math.pi) / 2
_NO_PEAK = (
    "The lives have no best fit, since the share found failed does not rise with the time of "
    "inspection. Give a known shape."
)


class Likelihood:
    """`x` is the stress as the model has it, if any, and `slope` is b if that is known."""

    def __init__(self, sample: Sample, x: Floats | None, normal: bool, slope: float | None) -> None:
        self.normal, self.known = normal, slope
        exact, inspected, failed = sample.after == sample.by, sample.inspected, sample.failed
        logs = np.log(np.where(failed, sample.by, sample.after))
        self.centre = float(logs[failed].mean() if failed.any() else logs.max())
        self._middle, self.spread = (0.0, 1.0) if x is None else (float(x.mean()), float(x.std()))
        stress = [] if x is None else [(self._middle - x) / self.spread]
        rows = np.array([logs - self.centre, -np.ones(len(logs)), *stress])
        self._exact, self._working = rows[:, exact], rows[:, ~failed]
        self._by, starts = rows[:, inspected], sample.after[inspected]
        self._after, self._unseen = self._by.copy(), starts == 0
        self._after[0] = np.log(np.where(self._unseen, sample.by[inspected], starts)) - self.centre
        self._constant = -float(logs[exact].sum())
        self._free = np.eye(len(rows))[:, int(slope is not None) :]
        self.peak: Floats = np.zeros(len(rows))
        self.top = 0.0
        self.peak[0] = slope or min(
            1 / max(float(rows[0].std()), 1e-9), 30 / max(np.ptp(logs), 1e-9)
        )
        if failed.any():
            # The Weibull scale that is best for this slope, had every time been known.
            z = self.peak[0] * rows[0]
            self.peak[1] = (
                0 if normal else z.max() + math.log(np.exp(z - z.max()).sum() / failed.sum())
            )
            self.peak, self.top, self._hessian = self._climb(self.peak, self._free)
        if (
            slope is None
            and self.peak[0] * np.ptp(logs) < 1e-4
            and self._unseen.sum() == failed.sum()
        ):
            raise InputError(_NO_PEAK)

    def row(self, x: float | None) -> Floats:
        """Its product with the parameters, over b, is the log scale at x less the centre."""
        return np.array([0, 1, *([] if x is None else [(x - self._middle) / self.spread])], float)

    def ratio(self, top: Floats, shift: float, drop: float) -> tuple[float, float]:
        """The least and the greatest (top @ parameters + shift) / b within a `drop` of the peak.

        A negative drop gives the same two, swapped, as a one-sided confidence below a half needs.
        """
        best, unit = (top @ self.peak + shift) / self.peak[0], np.eye(len(top))[0]
        error = self._error((top - best * unit) / self.peak[0])

        def profile(value: float) -> float:
            normal = top - value * unit
            # Moving a or c alone keeps b, which must stay positive.
            start = self.peak - top * (normal @ self.peak + shift) / (top @ top)
            if self.known is None and (shrink := (abs(value - best) * self.peak[0]) / 3) > 1:
                start = start / shrink
                start = start - top * (normal @ start + shift) / (top @ top)
            return self._held(start, normal)

        return self._ends(profile, best, error, drop, reach=700 * max(error, 1))

    def slope(self, drop: float) -> tuple[float, float]:
        """The same for b."""
        unit = np.eye(len(self.peak))[0]
        low, high = self._ends(
            lambda log: self._held(self.peak * math.exp(log), unit),
            best=0,
            error=self._error(unit / self.peak[0]),
            drop=drop,
            reach=20,
        )
        return self.peak[0] * math.exp(low), self.peak[0] * math.exp(high)

    def surviving(self, risk: float) -> float:
        """With no failure: the a at which that has a chance of just the `risk`."""

        def excess(a: float) -> float:
            return self.terms(np.array([self.peak[0], a]))[0] - math.log(risk)

        return float(optimize.brentq(excess, -40, 60, xtol=1e-13))

    def terms(self, at: Floats) -> Terms:
        """The log likelihood, with its derivatives."""
        value, gradient, hessian = self._constant, np.zeros(len(at)), np.zeros((len(at),) * 2)
        for rows, kind in [(self._exact, self._density), (self._working, self._survival)]:
            if rows.size:
                logs, first, second = kind(at @ rows)
                value += float(logs.sum())
                gradient += rows @ first
                hessian += (rows * second) @ rows.T
        if known := self._exact.shape[1]:
            value += known * math.log(at[0])
            gradient[0] += known / at[0]
            hessian[0, 0] -= known / at[0] ** 2
        if not self._by.size:
            return value, gradient, hessian
        more = self._between(at)
        return value + more[0], gradient + more[1], hessian + more[2]

    def _density(self, z: Floats) -> tuple[Floats, Floats, Floats]:
        """Its log, and two derivatives."""
        if self.normal:
            return -(z**2) / 2 - _LOG_ROOT, -z, -np.ones(len(z))
        hazard = np.exp(np.minimum(z, 300))
        return z - hazard, 1 - hazard, -hazard

    def _survival(self, z: Floats) -> tuple[Floats, Floats, Floats]:
        if self.normal:
            hazard = math.sqrt(2 / math.pi) / special.erfcx(np.maximum(z, -37) / math.sqrt(2))
            return special.log_ndtr(-z), -hazard, hazard * (z - hazard)
        log = -np.exp(np.minimum(z, 300))
        return log, log, log

    def _between(self, at: Floats) -> Terms:
        low, high = at @ self._after, at @ self._by
        start = np.where(self._unseen, -np.inf, low)
        if self.normal:  # in whichever tail has the digits
            inner, outer = special.log_ndtr(np.where(start > 0, [-start, -high], [high, start]))
        else:
            inner, outer = -np.exp(np.minimum([start, high], 300))
        logs = inner + np.log(np.maximum(-np.expm1(outer - inner), 1e-300))
        scores, hessian = np.zeros(self._by.shape), np.zeros((len(at),) * 2)
        for rows, z, sign in [(self._by, high, 1.0), (self._after, low, -1.0 * ~self._unseen)]:
            density, first, _ = self._density(z)
            share = sign * np.exp(np.minimum(density - logs, 200))
            scores += rows * share
            hessian += (rows * (share * first)) @ rows.T
        return float(logs.sum()), scores.sum(axis=1), hessian - scores @ scores.T

    def _climb(self, at: Floats, free: Floats) -> tuple[Floats, float, Floats]:
        """The peak over the `free` directions, its height, and the Hessian there."""
        value, gradient, hessian = self.terms(at)
        for _ in range(500 if free.size else 0):
            bend, pull = -free.T @ hessian @ free, free.T @ gradient
            bends, axes = np.linalg.eigh(bend)
            move = axes @ (pull @ axes / np.maximum(bends, 1e-13 * max(bends[-1], 1e-9)))
            gain, step = float(pull @ move), free @ move
            if gain < 1e-11 * (
                1 + 1e-3 * abs(value)
            ):  # so near that the last step is all but exact
                return at + step * (gain < 1e-9 and at[0] + step[0] > 0), value + gain / 2, hessian
            step *= min(1, 0.9 * at[0] / -step[0]) if step[0] < 0 else 1
            for _ in range(80):
                if (tried := self.terms(at + step))[0] > value:
                    break
                step /= 2
            else:
                if gain < 1e-6 * (1 + abs(value)):  # rounding hides what is left
                    return at, value, hessian
                break
            at, (value, gradient, hessian) = at + step, tried
            if at[0] < 1e-9 * self.peak[0]:
                break
        if free.size and (free is self._free or at[0] > 1e-6 * self.peak[0]):
            raise InputError(_NO_PEAK)
        return at, value, hessian

    def _held(self, start: Floats, normal: Floats) -> float:
        """The greatest log likelihood on the plane through `start`."""
        return self._climb(start, self._free @ linalg.null_space([normal @ self._free]))[1]

    def _error(self, gradient: Floats) -> float:
        """The standard error of a function of the parameters, by the delta method."""
        pull = self._free.T @ gradient
        return math.sqrt(
            abs(pull @ np.linalg.pinv(self._free.T @ self._hessian @ self._free) @ pull)
        )

    def _ends(
        self,
        profile: Callable[[float], float],
        best: float,
        error: float,
        drop: float,
        reach: float,
    ) -> tuple[float, float]:
        goal = math.sqrt(2 * abs(drop))

        def end(sign: float) -> float:
            def excess(away: float) -> float:
                return math.sqrt(2 * max(self.top - profile(best + sign * away), 0)) - goal

            near, far = 0.0, min(goal * error, 1.0)
            while goal and excess(far) < 0:
                if far > reach:
                    return sign * math.inf
                near, far = far, 2 * far
            return best + sign * float(goal and optimize.brentq(excess, near, far, xtol=1e-10))

        sign = math.copysign(1, drop)
        return end(-sign), end(sign)
