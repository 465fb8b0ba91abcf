"""A fitted distribution of lives, and the bounds that it gives."""

import math
from dataclasses import field

import numpy as np
from scipy import special

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats
from rdtlib._core._errors import InputError
from rdtlib._core._results import Sentence, at_least, figure, listed, no_more_than, plural, stated
from rdtlib._numerics import _lifetimes
from rdtlib.life._likelihood import Likelihood
from rdtlib.life._sample import Sample

Pair = tuple[float, float]

_WORDS = {"shape": "shape", "scale": "scale", "activation_energy": "activation energy in eV"}
_LOGNORMAL = {"shape": "standard deviation of log life", "scale": "median life"}


class LifeBounds(Sentence):
    """Two-sided bounds on each parameter that was fitted, with None for the others.

    Attributes
    ----------
    shape, scale, activation_energy, exponent : tuple of float or None
        The lower and the upper bound. Each pair has the `confidence` by itself.
    method : str
        "likelihood ratio", or "chi-square" for a known Weibull shape.
    """

    shape: Pair | None = None
    scale: Pair | None = None
    activation_energy: Pair | None = None
    exponent: Pair | None = None
    confidence: float
    distribution: str
    method: str

    def _describe(self) -> str:
        pairs = {key: getattr(self, key) for key in (*_WORDS, "exponent")}
        parts = [
            f"the {_word(self.distribution, key)} is {_between(*pair)}"
            for key, pair in pairs.items()
            if pair
        ]
        sure = f"{stated(self.confidence)} confidence (two-sided, {self.method})"
        return f"With {sure}, {listed(parts)}."


class ReliableLife(Sentence):
    """The `life` that a share of units outlasts. It also carries the inputs.

    Attributes
    ----------
    life : float
        The estimate. It is infinite if no unit failed.
    lower, upper : float
        Its bounds. `upper` is infinite unless they are `two_sided`.
    method : str
        As in `LifeBounds`.
    """

    life: float
    lower: float
    upper: float
    reliability: float
    confidence: float
    two_sided: bool
    celsius: float | None
    stress: float | None
    method: str

    def _describe(self) -> str:
        where = "" if self.celsius is None else f" at {self.celsius:g} degrees Celsius"
        where += "" if self.stress is None else f" at a stress of {self.stress:,.10g}"
        name = stated(_checks.complement(self.reliability)).removesuffix("%")
        best = f"estimated at {figure(self.life)}, and is " * math.isfinite(self.life)
        return (
            f"The life that {stated(self.reliability)} of units outlast{where} (B{name}) is {best}"
            f"{_between(self.lower, self.upper)} with {stated(self.confidence)} confidence "
            f"({'two' if self.two_sided else 'one'}-sided, {self.method})."
        )


class LifeFit(Sentence):
    """A `distribution` fitted to the lives of so many `units`, with so many `failures`.

    Attributes
    ----------
    shape : float
        The Weibull shape, or the standard deviation of log life. It was given if `known_shape`.
    scale : float or None
        The life that 36.8% of Weibull lives outlast, or the median of lognormal ones. It is
        infinite if no unit failed, and None for a fit across stresses: use `scale_at`.
    activation_energy, exponent : float or None
        For a fit across temperatures, in eV; for one across other stresses.
    log_likelihood : float
        At the fit, with densities in the unit of the times.
    """

    shape: float
    scale: float | None
    activation_energy: float | None
    exponent: float | None
    log_likelihood: float
    distribution: str
    known_shape: bool
    units: int
    failures: int
    _sample: Sample = field(compare=False)
    _likelihood: Likelihood = field(compare=False)
    _stresses: Floats | None = field(compare=False)

    def _describe(self) -> str:
        lead = f"From {plural(self.units, 'unit')} with {plural(self.failures, 'failure')},"
        known = f"{_lifetimes.Lifetimes(self.distribution, self.shape)}"
        if not self.failures:
            bound = no_more_than(_exp(self._log_lives(0, None, math.exp(-1))[0]))
            return (
                f"{lead} and assuming {known}, the {_word(self.distribution, 'scale')} has no "
                f"estimate. It is at least {bound} with 63.2% confidence (the Weibayes bound)."
            )
        keys = ("shape", "scale", "activation_energy", "exponent")[self.known_shape :]
        parts = [
            f"the {_word(self.distribution, key)} is {figure(value)}"
            for key in keys
            if (value := getattr(self, key)) is not None
        ]
        law = "Arrhenius-" if self.activation_energy is not None else ""
        law += "inverse power " if self.exponent is not None else ""
        name = self.distribution.replace("weibull", "Weibull")
        assumed = f" This assumes {known}." * self.known_shape
        return f"{lead} by maximum likelihood for {law}{name} lives, {listed(parts)}.{assumed}"

    def scale_at(self, *, celsius: float | None = None, stress: float | None = None) -> float:
        """Give the scale at some conditions.

        Parameters
        ----------
        celsius, stress : float
            The first for an Arrhenius fit, the second for an inverse power one, and else neither.

        Returns
        -------
        float
            The Weibull scale, or the lognormal median.

        Examples
        --------
        >>> from rdtlib import life
        >>> found = life.fit_inverse_power(times=[800, 100], stresses=[10, 20], shape=1)
        >>> round(found.scale_at(stress=5))
        6400
        """
        return _exp(self._log_life(0, self._x(celsius, stress)))

    def bounds(self, *, confidence: float) -> LifeBounds:
        r"""Give two-sided confidence bounds on the parameters.

        Parameters
        ----------
        confidence : float
            That of each pair of bounds.

        Returns
        -------
        LifeBounds
            A pair for each parameter that was fitted.

        Notes
        -----
        A value is within the bounds if the best fit that has it loses no more than
        :math:`\chi^2_C(1) / 2` of log likelihood. That is approximate, and with few failures the
        true confidence is lower than stated. With a known Weibull shape :math:`\beta`, one stress
        and no inspections, the bounds are those of `rdtlib.exponential.demonstrated` on the times
        to the power :math:`\beta`, for a test ended by time. They err on the safe side.

        Examples
        --------
        >>> from rdtlib import life
        >>> found = life.fit(times=[30, 40, 50], failed=[1, 0, 0], shape=2)
        >>> round(found.bounds(confidence=0.8).scale[0], 2)
        35.85
        """
        confidence = _checks.probability("confidence", confidence)
        tail, model = _checks.complement(confidence) / 2, self._likelihood
        pairs: dict[str, Pair] = {}
        if not self.known_shape:
            low, high = model.slope(_drop(tail))
            pairs["shape"] = (
                (1 / high, 1 / low if low else math.inf) if model.normal else (low, high)
            )
        if self._stresses is None:
            low, high = self._log_lives(0, None, tail)
            pairs["scale"] = _exp(low), _exp(high)
        else:
            low, high = model.ratio(np.array([0, 0, 1 / model.spread]), 0, _drop(tail))
            pairs["exponent" if self.activation_energy is None else "activation_energy"] = low, high
        return LifeBounds(
            confidence=confidence, distribution=self.distribution, method=self._method, **pairs
        )

    def reliable_life(
        self,
        *,
        reliability: float,
        confidence: float,
        two_sided: bool = False,
        celsius: float | None = None,
        stress: float | None = None,
    ) -> ReliableLife:
        """Give the life that a share of units outlasts, with a lower bound.

        Parameters
        ----------
        reliability : float
            That share. It is 0.9 for the B10 life.
        confidence : float
            The confidence of the bound, or of the two together.
        two_sided : bool
            Whether to give an upper bound too. Each tail then has half of the risk.
        celsius, stress : float
            The conditions of use, as in `scale_at`.

        Returns
        -------
        ReliableLife
            The `life`, and its `lower` and `upper` bounds, found as in `bounds`.

        Examples
        --------
        >>> from rdtlib import life
        >>> found = life.fit(times=[30, 40, 50], failed=[1, 0, 0], shape=2)
        >>> round(found.reliable_life(reliability=0.9, confidence=0.9).lower, 2)
        11.64
        """
        level, x = _checks.probability("reliability", reliability), self._x(celsius, stress)
        confidence, two_sided, tail = _checks.tail(confidence, two_sided)
        z = _lifetimes.of_reliability(self.distribution, level)
        low, high = self._log_lives(z, x, tail)
        return ReliableLife(
            life=_exp(self._log_life(z, x)),
            lower=_exp(low),
            upper=_exp(high) if two_sided else math.inf,
            reliability=level,
            confidence=confidence,
            two_sided=two_sided,
            celsius=None if celsius is None else float(celsius),
            stress=None if stress is None else float(stress),
            method=self._method,
        )

    def plotting_positions(
        self, *, celsius: float | None = None, stress: float | None = None
    ) -> tuple[Floats, Floats]:
        """Give the points of a probability plot, which assume no distribution.

        Parameters
        ----------
        celsius, stress : float
            For a fit across stresses, the one whose units are wanted, as in `scale_at`.

        Returns
        -------
        tuple of numpy.ndarray
            Times, and the share failed by each. That is the middle of each step of Kaplan and
            Meier's estimate. With inspections it is Turnbull's estimate at each of them.

        Examples
        --------
        >>> from rdtlib import life
        >>> found = life.fit(times=[30, 40, 50], failed=[1, 0, 0], shape=2)
        >>> [points.round(4).tolist() for points in found.plotting_positions()]
        [[30.0], [0.1667]]
        """
        x, sample = self._x(celsius, stress), self._sample
        return (sample if x is None else sample[np.asarray(self._stresses == x)]).estimate()

    @property
    def _method(self) -> str:
        if not self.failures and self._likelihood.normal:
            return "exact"
        plain = self._stresses is None and not self._sample.inspected.any()
        exact = plain and self.known_shape and not self._likelihood.normal
        return "chi-square" if exact else "likelihood ratio"

    def _x(self, celsius: object, stress: object) -> float | None:
        asked = {"celsius": (celsius, self.activation_energy), "stress": (stress, self.exponent)}
        for name, (value, slope) in asked.items():
            if value is not None and slope is None:
                _checks.refuse(name, value, "this fit does not change with it. Leave it out.")
            if value is None and slope is not None:
                raise InputError(f"{name} is needed, since the life changes with it.")
        if celsius is not None:
            return float(_lifetimes.inverse_temperature(_checks.celsius("celsius", celsius)))
        return None if stress is None else float(-np.log(_checks.positive("stress", stress)))

    def _log_life(self, z: float, x: float | None) -> float:
        model = self._likelihood
        best = model.centre + float(model.row(x) @ model.peak + z) / model.peak[0]
        return best if self.failures else math.inf

    def _log_lives(self, z: float, x: float | None, tail: float) -> Pair:
        """Bounds that each have this chance of being wrong."""
        model, count = self._likelihood, self.failures
        if not count:
            return model.centre + (model.surviving(tail) + z) / model.peak[0], math.inf
        if self._method == "chi-square":
            counts = special.gammainccinv(count + 1, tail), special.gammaincinv(count, tail)
            low, high = self._log_life(z, x) + np.log(count / np.array(counts, float)) / self.shape
            return float(low), float(high)
        low, high = model.ratio(model.row(x), z, _drop(tail))
        return model.centre + low, model.centre + high


def _drop(tail: float) -> float:
    """The loss of log likelihood at a bound. It is negative for one beyond the estimate."""
    z = -float(special.ndtri(tail))
    return z * abs(z) / 2


def _exp(log: float) -> float:
    return math.exp(log) if log < 700 else math.inf


def _word(distribution: str, key: str) -> str:
    own = {"lognormal": _LOGNORMAL, "exponential": {"scale": "mean life"}}.get(distribution, {})
    return (_WORDS | own).get(key, key)


def _between(low: float, high: float) -> str:
    least, most = (
        (no_more_than if (value > 0) == first else at_least)(value) if math.isfinite(value) else ""
        for value, first in [(low, True), (high, False)]
    )
    if least and most:
        return f"between {least} and {most}"
    return f"at least {least}" if least else f"at most {most}" if most else "unbounded"
