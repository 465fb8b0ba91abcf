"""What every growth fit has: its sentence, its bounds, and its test of fit."""

import math
from collections.abc import Callable

import numpy as np
from scipy import optimize, special

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats
from rdtlib._core._errors import InputError
from rdtlib._core._results import Sentence, no_more_than, stated

_SIMULATIONS = 10_000
_SETTLED = 200  # failures, past which the statistic's distribution hardly changes
_FARTHEST_LOG_RATIO = 30  # a bound that is farther than this from its estimate counts as none


class GrowthBounds(Sentence):
    """Bounds on the `shape` and the final `rate`, each a pair. One-sided, the first is 0.

    Attributes
    ----------
    shape, rate : tuple of float
        The lower and the upper bound on each.
    likelihood_ratio : bool
        Whether they are the approximate ones, for counts or for several systems.
    crow_mtbf_lower : float or None
        Crow's lower bound on the final MTBF, as MIL-HDBK-189 has it, with the same confidence and
        sides. It is None unless one system's log ends at a set time and has no lost time.
    """

    shape: tuple[float, float]
    rate: tuple[float, float]
    confidence: float
    two_sided: bool
    likelihood_ratio: bool = False
    crow_mtbf_lower: float | None = None

    def _describe(self) -> str:
        if self.likelihood_ratio:
            shape_method = rate_method = "likelihood ratio"
        else:
            shape_method = "chi-square pivot"
            rate_method = "product of two gamma pivots"
        sides = "two-sided" if self.two_sided else "one-sided"
        sentence = (
            f"With {stated(self.confidence)} confidence ({sides}), the shape is "
            f"{self._in_words(*self.shape)} ({shape_method}), and the final failure rate is "
            f"{self._in_words(*self.rate)} ({rate_method})."
        )
        if self.crow_mtbf_lower is not None:
            sentence += (
                f" So the final MTBF is at least {no_more_than(1 / self.rate[1])}, where Crow's "
                f"bound (MIL-HDBK-189) is {no_more_than(self.crow_mtbf_lower)}."
            )
        return sentence

    def _in_words(self, low: float, high: float) -> str:
        if self.two_sided:
            return f"between {low:.4g} and {high:.4g}"
        return f"at most {high:.4g}"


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
        simulated = ""
        if self.seed is not None:
            error = f"standard error {self.standard_error:.1g}"
            simulated = f"; simulated with seed {self.seed}, {error}"
        verdict = "is rejected" if self.p_value < 0.05 else "is not rejected"
        return (
            f"The power law {verdict} at the 5% level: the {self.test} is {self.statistic:.3g} "
            f"(p = {self.p_value:.2g}{simulated})."
        )


def estimates(shape: float, scale: float, rate: float) -> str:
    """The estimates in words, with which the sentence of every growth fit ends."""
    return (
        f"the shape is {shape:.4g} and the scale {scale:.4g}. The final failure rate is "
        f"{rate:.4g}, an MTBF of {1 / rate:,.5g}."
    )


def cramer_von_mises(logs: Floats, seed: int) -> GoodnessOfFit:
    """Test the power law on the `logs` of each failure time over the length of its record.

    A failure that ends its record must be left out. Under the power law the others are
    exponential, so the statistic's distribution depends on nothing but their number.
    """
    if len(logs) < 3 or not logs.any():
        raise InputError(
            "The test of fit needs at least 3 failures before the end of the log.",
            parameter="times",
        )

    def statistic(depths: Floats) -> Floats:
        count = depths.shape[-1]
        unbiased = (count - 1) / depths.sum(axis=-1, keepdims=True)
        gaps = np.sort(np.exp(-unbiased * depths)) - (np.arange(count) + 0.5) / count
        return np.asarray(1 / (12 * count) + (gaps**2).sum(axis=-1))

    seed = _checks.seed(seed)
    rng = np.random.default_rng(seed)
    seen = float(statistic(-logs))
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
    z = -float(special.ndtri(tail))
    top = given_total(shape)

    # Each loss is of log likelihood, when the log of the estimate is moved by `change`.
    def shape_loss(change: float) -> float:
        return top - given_total(shape * math.exp(change))

    def rate_loss(change: float) -> float:
        def loss(other: float) -> float:
            mean = change + log_rate(shape) - log_rate(shape * math.exp(other))
            return shape_loss(other) + failures * (math.expm1(min(mean, 300)) - mean)

        reach = abs(change) + 1
        return float(optimize.minimize_scalar(loss, bounds=(-reach, reach)).fun)

    def pair(estimate: float, loss: Callable[[float], float]) -> tuple[float, float]:
        upper = estimate * _bound_over_estimate(loss, z, side=1)
        if not two_sided:
            return 0.0, upper
        return estimate * _bound_over_estimate(loss, z, side=-1), upper

    return GrowthBounds(
        shape=pair(shape, shape_loss),
        rate=pair(failures * math.exp(log_rate(shape)), rate_loss),
        confidence=confidence,
        two_sided=two_sided,
        likelihood_ratio=True,
    )


def _bound_over_estimate(loss: Callable[[float], float], z: float, side: int) -> float:
    """The factor at which the `loss` is z² / 2, for an upper (`side` 1) or a lower (-1) bound.

    A negative z, from a confidence below a half, puts the bound on the other side of the estimate.
    """
    direction = side * z

    def excess(away: float) -> float:
        lost = loss(math.copysign(away, direction)) if away else 0
        return lost - z * z / 2

    if excess(_FARTHEST_LOG_RATIO) < 0:
        return math.inf if side > 0 and z > 0 else 0.0
    away = optimize.brentq(excess, 0, _FARTHEST_LOG_RATIO, xtol=1e-10)
    return math.exp(math.copysign(away, direction))
