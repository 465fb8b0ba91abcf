"""Checked lives, whether they can identify a fit, and their distribution with no model."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from rdtlib._core import _checks
from rdtlib._core._arrays import Bools, Floats, Ints, Numbers
from rdtlib._core._errors import InputError

_ROUNDING = 1e-9  # an interval that is a smaller part of its time than this is a known time
_UNPLOTTABLE = 1e-6  # a share this near to 0 or 1 is off the edge of any probability paper


@dataclass(frozen=True)
class Sample:
    """Each life lies between `after` and `by`, which are equal if it is known.

    `by` is infinite for a suspension, and `after` is 0 for a unit that was never seen working.
    """

    after: Floats
    by: Floats

    @classmethod
    def checked(cls, times: Numbers, failed: object, last_seen: object) -> "Sample":
        ends = _checks.array("times", times, _checks.positive)
        broke = np.ones(len(ends), bool) if failed is None else _failure_flags(failed)
        _checks.same_length("unit", times=ends, failed=broke)
        after = ends
        if last_seen is not None:
            seen = _checked_last_seen(last_seen, ends, broke)
            after = np.where(broke & (seen < ends * (1 - _ROUNDING)), seen, ends)
        return cls(after, np.where(broke, ends, np.inf))

    @property
    def failed(self) -> Bools:
        return np.isfinite(self.by)

    @property
    def inspected(self) -> Bools:
        """Which failed at some time between two inspections."""
        return self.failed & (self.after < self.by)

    def __getitem__(self, rows: Bools) -> "Sample":
        return Sample(self.after[rows], self.by[rows])

    def stopped_at_failures(self, x: Floats | None) -> bool:
        """Whether all failure times are known, and each suspension is at one of its own stress."""
        if self.inspected.any():
            return False
        # A complex number holds a time and a stress, so that both are matched at once.
        units = self.after if x is None else self.after + 1j * x
        failed = self.failed
        return bool(np.isin(units[~failed], units[failed]).all())

    def last_suspensions(self, x: Floats | None) -> Ints:
        """For each stress that ran on after its last failure, a unit that ran the longest."""
        stresses = np.zeros(len(self.by)) if x is None else x
        # Where a failure ties with a suspension the failure sorts last, since it ended the test.
        order = np.lexsort([self.failed, self.after, stresses])
        last = order[np.r_[np.diff(stresses[order]) != 0, True]]
        return np.asarray(last[~self.failed[last]])

    def check_fit(self, x: Floats | None, known_shape: bool, stress_name: str) -> None:
        """Refuse lives whose likelihood has no peak. `x` is the stress as the model has it.

        The log likelihood is concave, so it has one unless it never falls along some ray.
        """
        if not self.failed.any() and (x is not None or not known_shape):
            raise InputError(
                "No unit failed, so the lives tell neither the shape nor the scale. With a known "
                "shape (Weibayes) and one stress, they still give a lower bound. Give the shape.",
                parameter="shape" if x is None else "failed",
            )
        if not self.after.any():
            raise InputError(
                "Every unit had failed when it was first inspected, so any life short enough fits.",
                parameter="last_seen",
            )
        levels, after, by = self._extremes_by_stress(x)
        if x is not None:
            _check_stress_effect(levels, after, by, stress_name)
        if not known_shape and (after <= by).all() and _line_fits(levels, after, by):
            where = "" if x is None else " at each stress, on one line,"
            raise InputError(
                f"The lives cannot tell the shape: every failure may have come at one time{where} "
                "that no unit is known to have outlasted, so the narrower the distribution, the "
                "better it fits. Give a known shape, or add failures at other times.",
                parameter="shape",
            )

    def _extremes_by_stress(self, x: Floats | None) -> tuple[Floats, Floats, Floats]:
        """Each stress, the longest time that a unit outlasted there, and the first failure."""
        if x is None:
            return np.zeros(1), np.array([self.after.max()]), np.array([self.by.min()])
        levels, level_of_unit = np.unique(x, return_inverse=True)
        after = np.zeros(len(levels))
        by = np.full(len(levels), np.inf)
        np.maximum.at(after, level_of_unit, self.after)
        np.minimum.at(by, level_of_unit, self.by)
        return levels, after, by

    def plotting_positions(self) -> tuple[Floats, Floats]:
        """The times at which the share failed steps up, and the share to plot at each."""
        if not self.inspected.any():
            return self._kaplan_meier()
        times, shares = self._turnbull()
        inside = (shares > _UNPLOTTABLE) & (shares < 1 - _UNPLOTTABLE)
        return times[inside], shares[inside]

    def _kaplan_meier(self) -> tuple[Floats, Floats]:
        """Each time of failure, and the middle of the step that the share failed takes there."""
        times, deaths = np.unique(self.by[self.failed], return_counts=True)
        at_risk = len(self.by) - np.searchsorted(np.sort(self.after), times)
        shares = 1 - np.cumprod(1 - deaths / at_risk)
        return times, (shares + np.r_[0, shares[:-1]]) / 2

    def _turnbull(self) -> tuple[Floats, Floats]:
        """The share failed by each time at which a failure was found, by self-consistency."""
        times = np.unique(np.r_[self.by, np.inf])
        # Each unit failed at one of times[first:last], and units that are alike are counted once.
        last = np.searchsorted(times, self.by) + 1
        first = np.minimum(np.searchsorted(times, self.after, side="right"), last - 1)
        (first, last), counts = np.unique([first, last], axis=1, return_counts=True)
        mass = np.full(len(times), 1 / len(times))
        size = len(times) + 1
        # The iteration settles slowly and serves only a plot, so its total work is capped.
        rounds = min(max(10**7 // len(counts), 200), 10_000)
        for _ in range(rounds):
            total = np.r_[0, mass.cumsum()]
            pull = counts / np.maximum(total[last] - total[first], 1e-300) / counts.sum()
            growth = (np.bincount(first, pull, size) - np.bincount(last, pull, size)).cumsum()[:-1]
            mass = mass * growth
            if growth.max() < 1 + 1e-7:
                break
        return times[:-1], mass.cumsum()[:-1]


def _check_stress_effect(levels: Floats, after: Floats, by: Floats, stress_name: str) -> None:
    """Refuse lives that fit ever better as the effect of the stress grows without end."""
    failing = levels[by < np.inf]
    working = levels[after > 0]
    if len(failing) < 2:
        raise InputError(
            "Units failed at only one stress, so the lives cannot tell how life changes with it. "
            "Fit that stress alone, and take the acceleration from elsewhere.",
            parameter=stress_name,
        )
    if working.max() <= failing.min() or failing.max() <= working.min():
        raise InputError(
            "The lives cannot tell how life changes with the stress: to one side of some stress, "
            "every unit had failed when it was first inspected. Inspect sooner.",
            parameter="last_seen",
        )


def _line_fits(levels: Floats, after: Floats, by: Floats) -> bool:
    """Whether a line of log life against the levels passes between `after` and `by` at each."""
    if len(levels) == 1:
        return True
    line = np.c_[np.ones(len(levels)), (levels - levels.mean()) / levels.std()]
    has_floor = after > 0
    has_ceiling = by < np.inf
    constraints = np.r_[-line[has_floor], line[has_ceiling]]
    limits = np.r_[-np.log(after[has_floor]), np.log(by[has_ceiling])]
    return bool(optimize.linprog([0, 0], constraints, limits, bounds=(None, None)).success)


def _failure_flags(failed: object) -> Bools:
    """Whether each unit failed. Plain truth values are let through without a check of each."""
    plain_list = isinstance(failed, list | tuple) and set(map(type, failed)) == {bool}
    plain_array = str(getattr(failed, "dtype", "")) == "bool" and getattr(failed, "ndim", 0) == 1
    if plain_list or plain_array:
        return np.asarray(failed)
    values = _checks.array("failed", failed, _checks.status)
    for i in np.flatnonzero(values % 1):
        _checks.status(f"failed[{i}]", values[i])
    return values.astype(bool)


def _checked_last_seen(last_seen: object, ends: Floats, broke: Bools) -> Floats:
    """When each unit was last seen working, with NaN where that was not given."""
    seen = np.array(_checks.each("last_seen", last_seen, _time_or_nan))
    _checks.same_length("unit", times=ends, last_seen=seen)
    for i in np.flatnonzero(seen > ends):
        _checks.refuse(f"last_seen[{i}]", seen[i], f"it is after its time, {ends[i]:g}.")
    for i in np.flatnonzero(~broke & (seen > 0) & (seen < ends)):
        rule = f"that unit did not fail, so it was last seen working at {ends[i]:g}."
        _checks.refuse(f"last_seen[{i}]", seen[i], rule)
    return seen


def _time_or_nan(name: str, value: object) -> float:
    unknown = value is None or (isinstance(value, float | np.floating) and math.isnan(value))
    return math.nan if unknown else _checks.not_negative(name, value)
