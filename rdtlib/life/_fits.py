"""Fits at one stress, and across several."""

import math
from collections.abc import Iterable
from typing import SupportsFloat

import numpy as np

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Numbers
from rdtlib._numerics import _lifetimes
from rdtlib.life._likelihood import Likelihood
from rdtlib.life._result import LifeFit, from_log
from rdtlib.life._sample import Sample


def fit(
    *,
    times: Numbers,
    failed: Iterable[object] | None = None,
    last_seen: Iterable[SupportsFloat | None] | None = None,
    distribution: str = "weibull",
    shape: float | None = None,
    counts: Numbers | None = None,
) -> LifeFit:
    r"""Fit a distribution to lives at one stress, by maximum likelihood.

    Parameters
    ----------
    times : sequence of float
        When each unit failed, was found failed, or was taken off test.
    failed : sequence of bool or None
        False for a unit that was still working (a suspension). Without it, all failed.
    last_seen : sequence of float or None
        For a unit that was only found failed, when it was last seen working, which may be 0.
        It is NaN or None for the others.
    distribution : str
        "weibull", "lognormal" or "exponential".
    shape : float or None
        The Weibull shape, or the standard deviation of log life, if it is taken as known.
    counts : sequence of int or None
        How many units each entry stands for, if not one.

    Returns
    -------
    LifeFit
        The `shape` and the `scale`. Its `bounds` and `reliable_life` give confidence bounds.

    Notes
    -----
    With the density :math:`f` and the chance :math:`S(t)` of outlasting :math:`t`, it maximises

    .. math::

        \sum_{\text{failed}} \ln f(t_i) + \sum_{\text{suspended}} \ln S(t_i)
        + \sum_{\text{found failed}} \ln \left[ S(l_i) - S(t_i) \right],

    where :math:`l_i` is `last_seen`. Weibull lives have :math:`S(t) = \exp[-(t / \eta)^\beta]`, and
    lognormal ones :math:`S(t) = \Phi(\ln(\eta / t) / \sigma)`. Lives for which this has no peak
    are refused with the reason. A known Weibull shape makes it the Weibayes method, which gives a
    lower bound even with no failure.

    References
    ----------
    Textbook material. Wilson and Farrow (2021) treat the same Weibull model with a prior.

    Examples
    --------
    >>> found = fit(times=[30, 40, 50], failed=[True, False, False], shape=2)
    >>> round(found.scale, 2)
    70.71
    """
    return _fit(Sample.checked(times, failed, last_seen), counts, distribution, shape)


def fit_arrhenius(
    *,
    times: Numbers,
    celsius: Numbers,
    failed: Iterable[object] | None = None,
    last_seen: Iterable[SupportsFloat | None] | None = None,
    distribution: str = "weibull",
    shape: float | None = None,
    counts: Numbers | None = None,
) -> LifeFit:
    r"""Fit lives at several temperatures, with one shape and a scale that follows Arrhenius's law.

    Parameters
    ----------
    times, celsius : sequence of float
        Each unit's time, as in `fit`, and its temperature in degrees Celsius.
    failed, last_seen, distribution, shape, counts : optional
        As in `fit`.

    Returns
    -------
    LifeFit
        The `activation_energy` in eV, and the `shape`. Its methods take the `celsius` of use.

    Notes
    -----
    The likelihood is that of `fit`. At a temperature :math:`T` in kelvin, the scale is
    :math:`\eta = \eta_0 \exp(E / kT)`, where :math:`k` is Boltzmann's constant.

    References
    ----------
    Textbook material: accelerated life testing.

    Examples
    --------
    >>> found = fit_arrhenius(times=[7764.5, 100], celsius=[55, 125], distribution="exponential")
    >>> round(found.activation_energy, 4)
    0.7
    """
    x = _lifetimes.inverse_temperature(_checks.array("celsius", celsius, _checks.celsius))
    sample = Sample.checked(times, failed, last_seen)
    return _fit(sample, counts, distribution, shape, x, "celsius")


def fit_inverse_power(
    *,
    times: Numbers,
    stresses: Numbers,
    failed: Iterable[object] | None = None,
    last_seen: Iterable[SupportsFloat | None] | None = None,
    distribution: str = "weibull",
    shape: float | None = None,
    counts: Numbers | None = None,
) -> LifeFit:
    r"""Fit lives at several stresses, with one shape and a scale that falls as a power of stress.

    Parameters
    ----------
    times, stresses : sequence of float
        Each unit's time, as in `fit`, and its positive stress.
    failed, last_seen, distribution, shape, counts : optional
        As in `fit`.

    Returns
    -------
    LifeFit
        The `exponent` and the `shape`. Its methods take the `stress` of use.

    Notes
    -----
    The likelihood is that of `fit`. At a stress :math:`S`, the scale is
    :math:`\eta = \eta_0 S^{-n}`.

    References
    ----------
    Textbook material: accelerated life testing.

    Examples
    --------
    >>> found = fit_inverse_power(times=[800, 100], stresses=[10, 20], distribution="exponential")
    >>> round(found.exponent, 6)
    3.0
    """
    x = -np.log(_checks.array("stresses", stresses, _checks.positive))
    sample = Sample.checked(times, failed, last_seen)
    return _fit(sample, counts, distribution, shape, x, "stresses")


def _fit(
    sample: Sample,
    counts: Numbers | None,
    distribution: str,
    shape: object,
    x: Floats | None = None,
    stress_name: str = "",
) -> LifeFit:
    """Fit any of the models. `x` is the argument called `stress_name`, as the model has it."""
    known_shape = _lifetimes.checked_shape(distribution, shape)
    if x is not None:
        _checks.same_length("unit", times=sample.by, **{stress_name: x})
    if counts is not None:
        sample, x = _repeated(sample, x, counts)
    sample.check_fit(x, known_shape is not None, stress_name)

    known_slope = None if known_shape is None else _lifetimes.slope(distribution, known_shape)
    model = Likelihood(sample, x, distribution == "lognormal", known_slope)
    b, a = model.peak[:2].tolist()
    failures = int(sample.failed.sum())
    scale = None
    stress_effect = None
    if x is not None:
        stress_effect = float(model.peak[2]) / b / model.spread
    elif failures:
        scale = from_log(model.centre + a / b)
    else:
        scale = math.inf
    return LifeFit(
        shape=_lifetimes.slope(distribution, b) if known_shape is None else known_shape,
        scale=scale,
        activation_energy=stress_effect if stress_name == "celsius" else None,
        exponent=stress_effect if stress_name == "stresses" else None,
        log_likelihood=model.top,
        distribution=distribution,
        known_shape=known_shape is not None,
        units=len(sample.by),
        failures=failures,
        _sample=sample,
        _likelihood=model,
        _stresses=x,
    )


def _repeated(sample: Sample, x: Floats | None, counts: Numbers) -> tuple[Sample, Floats | None]:
    """The lives and their stresses, with each entry as many times as its count says."""
    copies = _checks.each("counts", counts, _checks.count)
    _checks.same_length("entry", times=sample.by, counts=copies)
    _checks.count("The sum of counts", sum(copies), 1, _checks.MOST_ROWS)
    if x is not None:
        x = x.repeat(copies)
    return Sample(sample.after.repeat(copies), sample.by.repeat(copies)), x
