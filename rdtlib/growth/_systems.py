"""The failures of several systems of one design, each from its own time 0."""

import math
from collections.abc import Iterable
from functools import partial
from typing import SupportsFloat

import numpy as np
from scipy import optimize, special

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Numbers
from rdtlib._core._results import Sentence, plural
from rdtlib.growth._inference import (
    GoodnessOfFit,
    GrowthBounds,
    cramer_von_mises,
    estimates,
    profile_bounds,
)


class SystemsFit(Sentence):
    """One power law fitted to the `times` of several systems. It also carries the `end_times`.

    Attributes
    ----------
    shape, scale : float
        The estimates, for each system.
    rate : float
        The failure rate of one system, at the greatest age that any reached.
    failures : int
        Their number in all.
    """

    shape: float
    scale: float
    rate: float
    failures: int
    times: tuple[tuple[float, ...], ...]
    end_times: tuple[float | None, ...]

    def _describe(self) -> str:
        return (
            f"From {plural(self.failures, 'failure')} of {plural(len(self.times), 'system')} up to "
            f"an age of {_ends(self.times, self.end_times).max():,.10g}, for each system "
            f"{estimates(self.shape, self.scale, self.rate)}"
        )

    def bounds(self, *, confidence: float, two_sided: bool = False) -> GrowthBounds:
        """Give upper likelihood-ratio bounds, or `two_sided` ones.

        Parameters
        ----------
        confidence : float
            The confidence of a bound, or of the two together. It is approximate.
        two_sided : bool
            Whether to give lower bounds too.

        Returns
        -------
        GrowthBounds
            On the `shape` and the final `rate`.

        Examples
        --------
        >>> fit = fit_systems(times=[[2, 40, 560], [15, 170]], end_times=[1000, 800])
        >>> fit.shape < fit.bounds(confidence=0.9).shape[1] < 1
        True
        """
        oldest, ends, total = _log_ages(self.times, self.end_times)

        def log_exposure(shape: float) -> float:
            return float(np.log(np.exp(shape * ends).sum()))

        return profile_bounds(
            lambda shape: self.failures * (math.log(shape) - log_exposure(shape)) + shape * total,
            lambda shape: math.log(shape / oldest) - log_exposure(shape),
            self.failures,
            self.shape,
            confidence,
            two_sided,
        )

    def goodness_of_fit(self, *, seed: int = 0) -> GoodnessOfFit:
        """Test the power law by the Cramér-von Mises statistic.

        Parameters
        ----------
        seed : int
            That of the simulation which gives the p-value.

        Returns
        -------
        GoodnessOfFit
            The `statistic` and its `p_value`.

        Notes
        -----
        It tests when each system's failures came, and not whether all systems fail equally often.

        Examples
        --------
        >>> fit = fit_systems(times=[[2, 40, 560], [15, 170]], end_times=[1000, 800])
        >>> fit.goodness_of_fit().p_value > 0.05
        True
        """
        logs = []
        for times, end in zip(self.times, self.end_times, strict=True):
            if end is None:  # the last failure ends the log, so it tells nothing of the fit
                logs.append(np.log(np.divide(times[:-1], times[-1])))
            else:
                logs.append(np.log(np.divide(times, end)))
        return cramer_von_mises(np.concatenate(logs), seed)


def fit_systems(
    *, times: Iterable[Numbers], end_times: Iterable[SupportsFloat | None]
) -> SystemsFit:
    r"""Fit one power law to several systems that are alike, by maximum likelihood.

    Parameters
    ----------
    times : sequence of sequences of float
        For each system, its own age at each of its failures, in order. It may have had none.
    end_times : sequence of float or None
        The age at which each log ends; None for one that ends at its last failure.

    Returns
    -------
    SystemsFit
        The `shape`, the `scale` and the final failure `rate`, each for one system.

    Notes
    -----
    With :math:`N` failures at the ages :math:`t_i`, and system :math:`q` watched until :math:`T_q`,
    the shape :math:`\beta` maximises

    .. math::

        N \ln \beta + \beta \sum_i \ln t_i - N \ln \sum_q T_q^\beta,

    and the scale is :math:`(\sum_q T_q^\beta / N)^{1 / \beta}`.

    References
    ----------
    Textbook material: the Crow-AMSAA model for several systems.

    Examples
    --------
    >>> round(fit_systems(times=[[10, 100], [1]], end_times=[1000, 1000]).shape, 4)
    0.2171
    """
    logs = _checks.each("times", times, partial(_checks.each, check=_checks.positive, least=0))
    stops = _checks.each("end_times", end_times, _end_or_none)
    _checks.same_length("system", times=logs, end_times=stops)
    count = _checks.count("The number of times", sum(map(len, logs)), 1, _checks.MOST_ROWS)
    for system, (log, end) in enumerate(zip(logs, stops, strict=True)):
        _check_order(system, log, end)
    oldest, ends, total = _log_ages(logs, stops)
    if not total:
        _checks.refuse("times", logs, "a fit needs a failure before the end of the longest log.")

    def score(shape: float) -> float:
        return float(count / shape + total - count * special.softmax(shape * ends) @ ends)

    # The last term is positive, and at most count * log(systems) / shape.
    least = count / -total
    shape = optimize.brentq(
        score, least / 2, least * (2 + math.log(len(logs))), rtol=1e-14, xtol=1e-300
    )
    expected = count / float(np.exp(shape * ends).sum())  # of the oldest system
    return SystemsFit(
        shape=shape,
        scale=oldest * math.exp(min(-math.log(expected) / shape, 600)),
        rate=expected * shape / oldest,
        failures=count,
        times=logs,
        end_times=stops,
    )


def _end_or_none(name: str, end: object) -> float | None:
    return None if end is None else _checks.positive(name, end)


def _check_order(system: int, log: tuple[float, ...], end: float | None) -> None:
    """Refuse the log of one system unless its ages rise to its end."""
    if list(log) != sorted(log):
        _checks.refuse(f"times[{system}]", log, "they must be ages in order, and not the gaps.")
    if end is None and not log:
        _checks.refuse(f"end_times[{system}]", end, "it had no failure to end at.")
    if end is not None and log and end < log[-1]:
        _checks.refuse(f"end_times[{system}]", end, f"it is before the failure at {log[-1]:g}.")


def _ends(times: tuple[tuple[float, ...], ...], end_times: tuple[float | None, ...]) -> Floats:
    """The age at which each system's log ends."""
    pairs = zip(times, end_times, strict=True)
    return np.array([log[-1] if end is None else end for log, end in pairs])


def _log_ages(
    times: tuple[tuple[float, ...], ...], end_times: tuple[float | None, ...]
) -> tuple[float, Floats, float]:
    """The greatest age, the log of each end over it, and the sum of such logs for the failures."""
    ends = _ends(times, end_times)
    oldest = float(ends.max())
    return oldest, np.log(ends / oldest), float(np.log(np.concatenate(times) / oldest).sum())
