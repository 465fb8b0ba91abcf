"""A fitted distribution of lives, and the bounds that it gives."""

import math
from dataclasses import field

import numpy as np

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats
from rdtlib._core._errors import InputError
from rdtlib._core._results import (
    Sentence,
    at_least,
    figure,
    listed,
    no_more_than,
    plural,
    sentences,
    stated,
)
from rdtlib._numerics import _lifetimes
from rdtlib.life import _coverage, _methods
from rdtlib.life._likelihood import Likelihood
from rdtlib.life._methods import Method, Pair
from rdtlib.life._sample import Sample

_GREATEST_LOG = 700  # of a number that a float can hold

# What a sentence calls each parameter, and the distributions that have their own words.
_WORDS = {
    "shape": "shape",
    "scale": "scale",
    "activation_energy": "activation energy in eV",
    "exponent": "exponent",
}
_OWN_WORDS = {
    "lognormal": {"shape": "standard deviation of log life", "scale": "median life"},
    "exponential": {"scale": "mean life"},
}


class LifeBounds(Sentence):
    """Two-sided bounds on each parameter that was fitted, with None for the others.

    Attributes
    ----------
    shape, scale, activation_energy, exponent : tuple of float or None
        The lower and the upper bound. Each pair has the `confidence` by itself.
    method : str
        "conditional", "adjusted conditional" or "likelihood ratio". With a known shape it may also
        be "chi-square", or "zero-failure" for lognormal lives of which none failed.
    exact : bool
        Whether the true confidence is just the stated one, however few the failures.
    """

    shape: Pair | None = None
    scale: Pair | None = None
    activation_energy: Pair | None = None
    exponent: Pair | None = None
    confidence: float
    distribution: str
    method: str
    exact: bool = False
    _true_coverage: str = field(default="", compare=False)

    def _caution(self) -> str:
        """How often such bounds really hold, or nothing if they keep their confidence."""
        return self._true_coverage

    def _describe(self) -> str:
        pairs = {key: getattr(self, key) for key in _WORDS}
        parts = [
            f"the {_word(self.distribution, key)} is {_between(*pair)}"
            for key, pair in pairs.items()
            if pair
        ]
        how = _method_in_words(self.method, self.exact)
        claim = f"With {stated(self.confidence)} confidence (two-sided, {how}), {listed(parts)}."
        return sentences(claim, self._caution())


class ReliableLife(Sentence):
    """The `life` that a share of units outlasts. It also carries the inputs.

    Attributes
    ----------
    life : float
        The estimate. It is infinite if no unit failed.
    lower, upper : float
        Its bounds. `upper` is infinite unless they are `two_sided`.
    method : str
        The name of the method, which is one of those listed in `LifeBounds`.
    exact : bool
        Whether the true confidence is just the stated one, however few the failures.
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
    exact: bool = False
    _true_coverage: str = field(default="", compare=False)

    def _caution(self) -> str:
        """How often such bounds really hold, or nothing if they keep their confidence."""
        return self._true_coverage

    def _describe(self) -> str:
        subject = f"The life that {stated(self.reliability)} of units outlast"
        if self.celsius is not None:
            subject += f" at {self.celsius:g} degrees Celsius"
        if self.stress is not None:
            subject += f" at a stress of {self.stress:,.10g}"
        percent_failed = stated(_checks.complement(self.reliability)).removesuffix("%")
        claim = _between(self.lower, self.upper)
        if math.isfinite(self.life):
            claim = f"estimated at {figure(self.life)}, and is {claim}"
        sides = "two-sided" if self.two_sided else "one-sided"
        sure = f"{stated(self.confidence)} confidence"
        how = _method_in_words(self.method, self.exact)
        sentence = f"{subject} (B{percent_failed}) is {claim} with {sure} ({sides}, {how})."
        return sentences(sentence, self._caution())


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
            scale, _ = self._life_bounds(self._method(None), 0, None, math.exp(-1))
            bound = no_more_than(scale)
            return (
                f"{lead} and assuming {known}, the {_word(self.distribution, 'scale')} has no "
                f"estimate. It is at least {bound} with 63.2% confidence (the Weibayes bound)."
            )
        estimates = {key: getattr(self, key) for key in _WORDS}
        if self.known_shape:
            del estimates["shape"]
        parts = [
            f"the {_word(self.distribution, key)} is {figure(value)}"
            for key, value in estimates.items()
            if value is not None
        ]
        sentence = f"{lead} by maximum likelihood for {self._model_name()} lives, {listed(parts)}."
        if self.known_shape:
            sentence += f" This assumes {known}."
        return sentence

    def _model_name(self) -> str:
        name = "Weibull" if self.distribution == "weibull" else self.distribution
        if self.activation_energy is not None:
            return f"Arrhenius-{name}"
        if self.exponent is not None:
            return f"inverse power {name}"
        return name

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
        return from_log(self._log_life(0, self._model_stress(celsius, stress)))

    def bounds(self, *, confidence: float, method: str | None = None) -> LifeBounds:
        r"""Give two-sided confidence bounds on the parameters.

        Parameters
        ----------
        confidence : float
            That of each pair of bounds.
        method : str or None
            None picks the best method for these lives. "likelihood ratio" gives the bounds that
            most other software gives, which are too narrow when there are few failures.

        Returns
        -------
        LifeBounds
            A pair for each parameter that was fitted.

        Notes
        -----
        The *conditional* bounds are Lawless's. With :math:`\mu` for the log of the scale and
        :math:`\sigma` for the spread of log life, they are quantiles of the density

        .. math::

            p(\mu, \sigma) \propto L(\mu, \sigma) / \sigma,

        where :math:`L` is the likelihood. Across stresses, :math:`\mu` stands for both parameters
        of the line. They are exact if every unit failed at a known time or was suspended at a
        failure of its own stress, provided that this is how the test was meant to stop.

        Other tests have no exact bounds, and get *adjusted conditional* ones. If the longest time
        is a suspension, three quarters of that unit count as failing then. Across stresses, 0.6 of
        a unit does so at each stress, times the leverage of that stress's failures on the line,
        and a bound is never taken inside that of the likelihood ratio. Where simulation finds the
        true confidence too low, the result's sentence gives it.

        A value is within the *likelihood-ratio* bounds if the best fit that has it loses no more
        than :math:`\chi^2_C(1) / 2` of log likelihood.

        With a known Weibull shape :math:`\beta`, one stress and no inspections, the bounds are the
        *chi-square* ones of `rdtlib.exponential.demonstrated` on the times to the power
        :math:`\beta`. They are exact for a test that stopped at a failure, and otherwise err on the
        safe side. Asking for "likelihood ratio" then gives those of a test that stopped at a time.

        Examples
        --------
        >>> from rdtlib import life
        >>> found = life.fit(times=[30, 40, 50], failed=[1, 0, 0], shape=2)
        >>> round(found.bounds(confidence=0.8).scale[0], 2)
        35.85
        """
        confidence = _checks.probability("confidence", confidence)
        tail = _checks.complement(confidence) / 2
        chosen = self._method(method)
        pairs: dict[str, Pair] = {}
        if not self.known_shape:
            pairs["shape"] = self._shape_bounds(chosen, tail)
        if self._stresses is None:
            pairs["scale"] = self._life_bounds(chosen, 0, None, tail)
        else:
            name = "exponent" if self.activation_energy is None else "activation_energy"
            weights = np.array([0, 0, 1 / self._likelihood.spread])
            pairs[name] = chosen.ratio_bounds(weights, 0, tail)
        return LifeBounds(
            confidence=confidence,
            distribution=self.distribution,
            method=chosen.name,
            exact=chosen.exact,
            _true_coverage=self._true_coverage(chosen, [_coverage.PARAMETERS]),
            **pairs,
        )

    def reliable_life(
        self,
        *,
        reliability: float,
        confidence: float,
        two_sided: bool = False,
        celsius: float | None = None,
        stress: float | None = None,
        method: str | None = None,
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
        method : str or None
            None picks the best method for these lives, and "likelihood ratio" asks for that one.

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
        >>> b10 = life.fit(times=[100, 200, 300]).reliable_life(reliability=0.9, confidence=0.9)
        >>> round(b10.lower, 2), b10.method, b10.exact
        (8.17, 'conditional', True)
        """
        reliability = _checks.probability("reliability", reliability)
        x = self._model_stress(celsius, stress)
        confidence, two_sided, tail = _checks.tail(confidence, two_sided)
        z = _lifetimes.of_reliability(self.distribution, reliability)
        chosen = self._method(method)
        lower, upper = self._life_bounds(chosen, z, x, tail)
        sides = [_coverage.LOWER, _coverage.UPPER] if two_sided else [_coverage.LOWER]
        return ReliableLife(
            life=from_log(self._log_life(z, x)),
            lower=lower,
            upper=upper if two_sided else math.inf,
            reliability=reliability,
            confidence=confidence,
            two_sided=two_sided,
            celsius=None if celsius is None else float(celsius),
            stress=None if stress is None else float(stress),
            method=chosen.name,
            exact=chosen.exact,
            _true_coverage=self._true_coverage(chosen, sides),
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
        x = self._model_stress(celsius, stress)
        if x is None:
            return self._sample.plotting_positions()
        return self._sample[np.asarray(self._stresses == x)].plotting_positions()

    def _method(self, name: object) -> Method:
        """The method that was asked for by `name`, or the best one if that is None."""
        if name is not None and not (isinstance(name, str) and name == _coverage.LIKELIHOOD_RATIO):
            rule = f"it must be {_coverage.LIKELIHOOD_RATIO!r}, or None for the best method."
            _checks.refuse("method", name, rule)
        return _methods.choose(self._sample, self._stresses, self._likelihood, name is not None)

    def _true_coverage(self, method: Method, bounds: list[str]) -> str:
        kind = _coverage.kind_of_test(self._sample, self._stresses, self.known_shape)
        return _coverage.caution(method.name, bounds, kind, self.failures)

    def _model_stress(self, celsius: object, stress: object) -> float | None:
        """The conditions of use as the model has them, or None for a fit at one stress."""
        asked = {"celsius": (celsius, self.activation_energy), "stress": (stress, self.exponent)}
        for name, (value, effect) in asked.items():
            if value is not None and effect is None:
                _checks.refuse(name, value, "this fit does not change with it. Leave it out.")
            if value is None and effect is not None:
                message = f"{name} is needed, since the life changes with it."
                raise InputError(message, parameter=name)
        if celsius is not None:
            return float(_lifetimes.inverse_temperature(_checks.celsius("celsius", celsius)))
        if stress is not None:
            return float(-np.log(_checks.positive("stress", stress)))
        return None

    def _log_life(self, z: float, x: float | None) -> float:
        """The estimate of the log life that has the standard value z."""
        if not self.failures:
            return math.inf
        model = self._likelihood
        return float(model.centre + (model.scale_weights(x) @ model.peak + z) / model.peak[0])

    def _life_bounds(self, method: Method, z: float, x: float | None, tail: float) -> Pair:
        """Bounds on the life at z, each of which is wrong with the probability `tail`."""
        model = self._likelihood
        low, high = method.ratio_bounds(model.scale_weights(x), z, tail)
        return from_log(model.centre + low), from_log(model.centre + high)

    def _shape_bounds(self, method: Method, tail: float) -> Pair:
        low, high = method.slope_bounds(tail)
        if not self._likelihood.normal:
            return low, high
        # The lognormal shape is one over the slope.
        if not low:
            return 1 / high, math.inf
        return 1 / high, 1 / low


def _method_in_words(method: str, exact: bool) -> str:
    if exact:
        return f"{method}, exact"
    if method in (_coverage.ADJUSTED, _coverage.LIKELIHOOD_RATIO):
        return f"{method}, approximate"
    return f"{method}, conservative"


def from_log(log: float) -> float:
    """A life from its log. One that is too long for a float is infinite."""
    return math.exp(log) if log < _GREATEST_LOG else math.inf


def _word(distribution: str, parameter: str) -> str:
    return _OWN_WORDS.get(distribution, {}).get(parameter, _WORDS[parameter])


def _between(low: float, high: float) -> str:
    """An interval in words, with each end rounded outwards."""
    # These two round towards and away from 0, so they swap for a negative number.
    round_low = no_more_than if low > 0 else at_least
    round_high = at_least if high > 0 else no_more_than
    if math.isfinite(low) and math.isfinite(high):
        return f"between {round_low(low)} and {round_high(high)}"
    if math.isfinite(low):
        return f"at least {round_low(low)}"
    if math.isfinite(high):
        return f"at most {round_high(high)}"
    return "unbounded"
