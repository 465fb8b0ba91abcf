"""Checks of whether a fit suits its lifetimes. Each gives a caution, or else empty text."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from rdtlib import life
from rdtlib._core._errors import InputError
from rdtlib._core._results import plural
from rdtlib.worksheets._fit_life._data import LifeData

_RARE = 0.01  # the p-value below which a likelihood-ratio test is reported
_MOST_INSPECTIONS = 20  # different failure times, up to which many ties suggest inspections


def ties(data: LifeData, fit: life.LifeFit) -> str:
    """The caution that the failure times look like those of inspections."""
    different = len(np.unique(data.times[data.failed]))
    many_ties = fit.failures >= 3 * different and 0 < different <= _MOST_INSPECTIONS
    if data.lives["last_seen"] or not many_ties:
        return ""
    return (
        f"The {fit.failures:,} failures fall at only {plural(different, 'time')}. If those are "
        "inspections, taking them as exact overstates the shape and the early life. Give the "
        "inspection before each too: last_seen, or the columns lower and upper."
    )


def known_shape(data: LifeData, fit: life.LifeFit) -> str:
    """The caution that the lifetimes reject a shape which was taken as known."""
    if not (fit.known_shape and fit.failures):
        return ""
    try:
        free = data.fit(family(fit.distribution), None)
    except InputError:  # too few failures to estimate a shape
        return ""
    p_value = _p_value(free.log_likelihood - fit.log_likelihood, 1)
    if p_value >= _RARE:
        return ""
    return (
        f"The lives conflict with a shape of {fit.shape:g}: they give {free.shape:.4g} "
        f"(likelihood-ratio test, p = {p_value:.1g})."
    )


def direction(fit: life.LifeFit) -> str:
    """The caution that the fitted life rises with the stress."""
    if stress_effect(fit) > 0:
        return ""
    return "The fit has life rising with the stress. Check the stresses."


def extrapolation(data: LifeData, use: float) -> str:
    """The caution that no unit failed near the stress in use."""
    lowest, highest = data.failing_levels[0], data.failing_levels[-1]
    if lowest <= use <= highest:
        return ""
    return (
        f"Units failed only from {data.named(lowest)} to {data.named(highest)}. The life at "
        f"{data.named(use)} rests on the law holding that far, which the bounds take for granted."
    )


def one_law(
    data: LifeData, fit: life.LifeFit, shape: float | None, alone: Sequence[life.LifeFit]
) -> str:
    """The caution that the stresses, each fitted `alone`, do not share one law and one shape."""
    failing = data.failing_levels
    # A stress with no failure fits perfectly alone, and so adds nothing.
    separate = [one for one in alone if one.failures]
    each_has = 1 if fit.known_shape else 2  # parameters: a scale, and perhaps a shape
    freedom = each_has * len(separate) - (each_has + 1)
    if len(separate) != len(failing) or freedom <= 0:
        return ""
    pooled = data.at(*failing).fit(fit.distribution, shape)
    gain = sum(one.log_likelihood for one in separate) - pooled.log_likelihood
    p_value = _p_value(gain, freedom)
    if p_value >= _RARE:
        return ""
    return (
        "The stresses do not share one law and one shape (likelihood-ratio test, p = "
        f"{p_value:.1g}). The highest may cause another kind of failure."
    )


def stress_effect(fit: life.LifeFit) -> float:
    """The activation energy or the exponent, whichever the fit has, or else 0."""
    return fit.activation_energy or fit.exponent or 0


def family(distribution: str) -> str:
    """The distribution with a free shape that includes this one."""
    return "weibull" if distribution == "exponential" else distribution


def in_prose(distribution: str) -> str:
    """A distribution's name as it is written inside a sentence."""
    return "Weibull" if distribution == "weibull" else distribution


def _p_value(gain: float, freedom: int) -> float:
    """The probability of such a gain in log likelihood from more parameters that are not needed."""
    return float(special.chdtrc(freedom, 2 * max(gain, 0)))
