"""What every growth fit has: its sentence, its bounds, and its test of fit."""

import math
from collections.abc import Callable

import numpy as np
from scipy import optimize, special

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats
from rdtlib._core._errors import InputError
from rdtlib._core._results import Sentence, stated

_SIMULATIONS = 10_000
_SETTLED = 200  # failures, past which the statistic's distribution hardly changes


class GrowthBounds(Sentence):
    """Bounds on the `shape` and the final `rate`, each a pair. One-sided, the first is 0.

    Attributes
    ----------
    shape, rate : tuple of float
        The lower and the upper bound on each.
    likelihood_ratio : bool
        Whether they are the approximate ones, for counts or for several systems.
    """

    shape: tuple[float, float]
    rate: tuple[float, float]
    confidence: float
    two_sided: bool
    likelihood_ratio: bool = False

    def _describe(self) -> str:
        shape, rate = (
            f"between {low:.4g} and {high:.4g}" if self.two_sided else f"at most {high:.4g}"
            for low, high in (self.shape, self.rate)
        )
        methods = ["chi-square pivot", "product of two gamma pivots"]
        first, second = ["likelihood ratio"] * 2 if self.likelihood_ratio else methods
        return (
            f"With {stated(self.confidence)} confidence ({'two' if self.two_sided else 'one'}-"
            f"sided), the shape is {shape} ({first}), and the final failure rate is "
            f"{rate} ({second})."
        )


class GoodnessOfFit(Sentence):
    """A `test` of whether failures follow a power law.

    Attributes
    ----------
    statistic, p_value : float
        The misfit, and the chance of one as large if the power law holds.
    standard_error, seed
        Those of a simulated p-value, or else None.
    """

    test: str
    statistic: float
    p_value: float
    standard_error: float | None = None
    seed: int | None = None

    def _describe(self) -> str:
        simulated = (
            ""
            if self.seed is None
            else f"; simulated with seed {self.seed}, standard error {self.standard_error:.1g}"
        )
        verdict = "is rejected" if self.p_value < 0.05 else "is not rejected"
        return (
            f"The power law {verdict} at the 5% level: the {self.test} is {self.statistic:.3g} "
            f"(p = {self.p_value:.2g}{simulated})."
        )


def estimates(shape: float, scale: float, rate: float) -> str:
    """The end of a fit's sentence."""
    return (
        f"the shape is {shape:.4g} and the scale {scale:.4g}. The final failure rate is "
        f"{rate:.4g}, an MTBF of {1 / rate:,.5g}."
    )


def cramer_von_mises(logs: Floats, seed: int) -> GoodnessOfFit:
    """From the log of each failure's share of its log's length, without a failure that ends one.

    Under the power law these are exponential, so the statistic's distribution depends on nothing
    but their number.
    """
    if len(logs) < 3 or not logs.any():
        raise InputError("The test of fit needs at least 3 failures before the end of the log.")

    def statistic(depths: Floats) -> Floats:
        count = depths.shape[-1]
        unbiased = (count - 1) / depths.sum(axis=-1, keepdims=True)
        gaps = np.sort(np.exp(-unbiased * depths)) - (np.arange(count) + 0.5) / count
        return np.asarray(1 / (12 * count) + (gaps**2).sum(axis=-1))

    rng, seen = np.random.default_rng(seed := _checks.seed(seed)), float(statistic(-logs))
    simulated = statistic(rng.standard_exponential((_SIMULATIONS, min(len(logs), _SETTLED))))
    chance = (1 + int((simulated >= seen).sum())) / (1 + _SIMULATIONS)
    return GoodnessOfFit(
        test="Cramér-von Mises statistic",
        statistic=seen,
        p_value=chance,
        standard_error=math.sqrt(chance * (1 - chance) / _SIMULATIONS),
        seed=seed,
    )


def profile_bounds(
    given_total: Callable[[float], float],
    log_rate: Callable[[float], float],
    failures: int,
    shape: float,
    confidence: float,
    two_sided: bool,
) -> GrowthBounds:
    """Likelihood-ratio bounds, about the best `shape`.

    For a shape, `given_total` is the log likelihood given the number of `failures`, and `log_rate`
    is the log of the final rate for each failure that is expected.
    """
    confidence, two_sided, tail = _checks.tail(confidence, two_sided)
    z, top = -float(special.ndtri(tail)), given_total(shape)

    def shape_loss(change: float) -> float:
        return top - given_total(shape * math.exp(change))

    def rate_loss(change: float) -> float:
        def loss(other: float) -> float:
            mean = change + log_rate(shape) - log_rate(shape * math.exp(other))
            return shape_loss(other) + failures * (math.expm1(min(mean, 300)) - mean)

        reach = abs(change) + 1
        return float(optimize.minimize_scalar(loss, bounds=(-reach, reach)).fun)

    def end(loss: Callable[[float], float], side: float) -> float:
        def excess(away: float) -> float:
            return (loss(math.copysign(away, side * z)) if away else 0) - z * z / 2

        if (side < 0 and not two_sided) or excess(30) < 0:
            return math.inf if side > 0 and z > 0 else 0.0
        return math.exp(math.copysign(optimize.brentq(excess, 0, 30, xtol=1e-10), side * z))

    rate = failures * math.exp(log_rate(shape))
    return GrowthBounds(
        shape=(shape * end(shape_loss, -1), shape * end(shape_loss, 1)),
        rate=(rate * end(rate_loss, -1), rate * end(rate_loss, 1)),
        confidence=confidence,
        two_sided=two_sided,
        likelihood_ratio=True,
    )
