"""The chances behind a test of normal values. A level z is the normal quantile of a reliability."""

import math
from collections.abc import Callable

import numpy as np
from scipy import optimize, special

from rdtlib._core._arrays import Floats
from rdtlib._numerics._roots import rising_root

# The range of factors for which the rule for two limits can be computed.
LEAST_FACTOR = 1e-3
MOST_FACTOR = 30

MOST_UNITS = 1_000_000

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)
_NODES, _WEIGHTS = (_NODES.real + 1) / 2, _WEIGHTS.real / 2  # on 0 to 1
_REACH = 9.5  # standard errors of the mean; the chance beyond is 1e-21


def fewest_units(known_sd: bool) -> int:
    """The smallest sample, which needs two values if they must also give the spread."""
    return 1 if known_sd else 2


def passing(units: int, factor: float, z: float, known_sd: bool = False) -> float:
    """The chance that the mean is `factor` standard deviations inside one limit.

    With the signs of the factor and of z turned, it is the chance that it is not.
    """
    scale = math.sqrt(units)
    rough = float(special.ndtr(scale * (z - factor)))
    exact = rough if known_sd else float(special.nctdtr(units - 1, -scale * z, -scale * factor))
    return round(rough) if math.isnan(exact) else exact  # SciPy gives up far out in a tail


def one_sided(units: int, z: float, risk: float, known_sd: bool = False) -> float:
    """The factor that a product at z passes with a chance of `risk`."""
    known = z - float(special.ndtri(risk)) / math.sqrt(units)
    if known_sd:
        return known
    return rising_root(
        lambda k: risk - passing(units, k, z), known, (1 + abs(z)) / math.sqrt(units)
    )


def shortfall_chance(units: int, outside: float, known_sd: bool) -> Callable[[float], float]:
    """For a factor, the chance that the interval leaves more than this share `outside`."""
    if known_sd:
        return lambda factor: 2 * float(special.ndtr(-_leeway(factor, outside) * math.sqrt(units)))
    errors = _REACH * _NODES
    weights = _REACH * _WEIGHTS * np.exp(-(errors**2) / 2) * math.sqrt(2 / math.pi)
    needed = (units - 1) / 2 * _half_widths(errors / math.sqrt(units), outside) ** 2
    return lambda factor: float(weights @ special.gammainc((units - 1) / 2, needed / factor**2))


def two_sided(units: int, outside: float, risk: float, known_sd: bool) -> float:
    """The factor whose interval leaves out more than this share with a chance of `risk`."""
    if known_sd:
        return float(_half_widths(-special.ndtri(np.array([risk / 2])) / units**0.5, outside)[0])
    chance = shortfall_chance(units, outside, False)
    half = (units - 1) / 2
    # Howe's approximation starts the search.
    howe = (
        -special.ndtri(outside / 2)
        * (half * (1 + 1 / units) / special.gammaincinv(half, risk)) ** 0.5
    )
    return math.exp(
        rising_root(lambda log: risk - chance(math.exp(log)), math.log(howe), 0.3 / units)
    )


def passing_both(units: int, factor: float, outside: float, known_sd: bool) -> Floats:
    """The chances that the fitted normal has no more beyond two limits than beyond `factor`.

    The true share `outside` is split between them in many ways, from evenly to all on one side.
    """
    split = np.r_[np.linspace(0.5, 0.02, 25), 10.0 ** -np.arange(2, 13)]
    near, far = -special.ndtri(outside * np.array([1 - split, split]))
    allowed = float(special.ndtr(-factor))
    scale = math.sqrt(units)
    if known_sd:
        leeway = np.array([_leeway(width, allowed) for width in (near + far) / 2])
        ends = special.ndtr(scale * ((near - far) / 2 + np.array([leeway, -leeway])))
        return np.asarray(ends[0] - ends[1])
    # Over the sample's mean. For each, Newton's method finds the least 1 / sd that passes.
    low, high = np.maximum(-far, -_REACH / scale), np.minimum(near, _REACH / scale)
    width = np.maximum(high - low, 0)[:, None] / 3
    mean = low[:, None] + width * (np.arange(3)[:, None] + _NODES).ravel()
    room = np.maximum([near[:, None] - mean, far[:, None] + mean], 1e-9)
    inverse = factor / room.min(axis=0)
    for _ in range(8):
        slope = (room * np.exp(-((room * inverse) ** 2) / 2)).sum(axis=0) / math.sqrt(2 * math.pi)
        inverse += (special.ndtr(-room * inverse).sum(axis=0) - allowed) / slope
    small = special.gammainc((units - 1) / 2, (units - 1) / 2 / inverse**2)
    density = scale * np.exp(-units * mean**2 / 2) / math.sqrt(2 * math.pi)
    return np.asarray((width * density * small) @ np.tile(_WEIGHTS, 3))


def _leeway(width: float, outside: float) -> float:
    """How far off centre an interval of this half-width may be, and leave only this share out."""

    def excess(centre: float) -> float:
        return float(special.ndtr(centre - width) + special.ndtr(-centre - width)) - outside

    return 0.0 if excess(0) >= 0 else float(optimize.brentq(excess, 0, width + 10, xtol=1e-13))


def _half_widths(centres: Floats, outside: float) -> Floats:
    """The half-widths of intervals about these centres that leave out this share of a normal."""
    # Newton's method, from below.
    width = np.maximum(centres - special.ndtri(outside), -special.ndtri(outside / 2))
    for _ in range(60):
        a, b = centres - width, -centres - width
        density = (np.exp(-(a**2) / 2) + np.exp(-(b**2) / 2)) / math.sqrt(2 * math.pi)
        step = (special.ndtr(a) + special.ndtr(b) - outside) / density
        width = width + step
        if np.abs(step).max() < 1e-8:
            break
    return np.asarray(width)
