"""The Monte Carlo EM fit of Zhang, Jiang, Xing and Qi."""

import math

import numpy as np

from rdtlib._core import _checks
from rdtlib._core._arrays import Numbers
from rdtlib._core._results import plural
from rdtlib.growth._one_system import FailureTimes, PowerLawFit

_MOST_DRAWN_TIMES = 10_000_000  # in one step, which holds them all in memory


class McemFit(PowerLawFit):
    """A `PowerLawFit` by simulation. It also carries `draws` and `seed`.

    Attributes
    ----------
    shape, scale, rate, last_gap_rate : float
        The estimates of a `PowerLawFit`, after the last step.
    failures, lost : int
        The number of failures, and how many of their times were lost.
    shapes, scales : tuple of float
        The trace, from the start to the last step.
    standard_error : float
        The scatter of the shape about the exact fit, once the trace has settled.
    """

    shapes: tuple[float, ...]
    scales: tuple[float, ...]
    standard_error: float
    draws: int
    seed: int

    def _describe(self) -> str:
        return (
            f"{super()._describe()} That is after {plural(len(self.shapes) - 1, 'step')} of Monte "
            f"Carlo EM (seed {self.seed}); the shape has a standard error of "
            f"{self.standard_error:.2g} from the simulation."
        )


def mcem(
    *,
    times: Numbers,
    end_time: float | None = None,
    start_shape: float = 1,
    steps: int = 20,
    draws: int = 1000,
    seed: int,
) -> McemFit:
    r"""Fit by Monte Carlo EM. It tends to `fit_power_law`.

    Parameters
    ----------
    times : sequence of float
        The cumulative test time at each failure of one system, in order, with NaN (or None)
        where it was lost.
    end_time : float or None
        When the log ends; None if it ends at the last failure.
    start_shape : float
        The shape from which the first step starts.
    steps, draws : int
        Each of the `steps` fills in the lost times `draws` times. The more times were lost, the
        more steps it takes, so look at the trace.
    seed : int
        The seed of the random numbers. The same seed gives the same result.

    Returns
    -------
    McemFit
        The last `shape`, `scale` and `rate`, the trace in `shapes` and `scales`, and the
        shape's `standard_error` from the simulation.

    Notes
    -----
    The log has :math:`N` failures and ends at :math:`T`. At a shape :math:`\beta`, each lost
    time :math:`t` is drawn so that :math:`t^\beta` is uniform between its known neighbours. The
    next shape is

    .. math::

        \beta' = N \Big/ \frac{1}{M} \sum_{m=1}^{M} \sum_{i=1}^{N} \ln (T / t_{im}),

    where :math:`t_{im}` is time :math:`i`, known or drawn, in draw :math:`m` of :math:`M`. The
    scale is :math:`T N^{-1/\beta}`, and the final failure rate is :math:`N \beta / T`.

    References
    ----------
    Zhang, Jiang, Xing and Qi, Table 1.

    Examples
    --------
    >>> round(mcem(times=[float("nan"), 10, 100], end_time=1000, seed=1).shape, 1)
    0.2
    """
    log = FailureTimes(times, end_time)
    seed = _checks.seed(seed)
    rng = np.random.default_rng(seed)
    shapes = [_checks.positive("start_shape", start_shape)]
    draws = _checks.count("draws", draws, 2, _MOST_DRAWN_TIMES // max(log.lost.sum(), 1))
    steps = _checks.count("steps", steps, 1, 1000)
    tops = log.tops.repeat(log.lost)
    widths = log.widths.repeat(log.lost)
    for _ in range(steps):
        # Between its known neighbours, a lost time to the power of the shape is uniform.
        shares = rng.random((draws, len(tops))) * np.expm1(-shapes[-1] * widths)
        sums = (tops + np.log1p(shares) / shapes[-1]).sum(axis=1)
        shapes.append(float(log.failures / -(log.known.sum() + sums.mean())))
    step_error = shapes[-1] ** 2 / log.failures * sums.std(ddof=1) / math.sqrt(draws)
    # Each step passes this share of its error on to the next, so the errors add up geometrically.
    carried = 1 - log.information(shapes[-1]) / log.failures
    return McemFit(
        **vars(log.fit(shapes[-1])),
        shapes=tuple(shapes),
        scales=tuple(log.scale(shape) for shape in shapes),
        standard_error=float(step_error / math.sqrt(1 - carried**2)),
        draws=draws,
        seed=seed,
    )
