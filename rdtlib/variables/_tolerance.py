"""Tolerance factors, and what a sample shows against its limits."""

from scipy import optimize, special

from rdtlib._core import _checks
from rdtlib._core._arrays import Numbers
from rdtlib._core._errors import Fault, InputError
from rdtlib._core._results import (
    Plan,
    Sentence,
    at_least,
    no_more_than,
    plural,
    safe_percent,
    stated,
)
from rdtlib._numerics._lifetimes import of_reliability
from rdtlib.variables import _normal

# The range of a bound, as normal scores: from a share of under one in a million, to the share
# nearest to 1 that a float can hold.
_LEAST_Z = -5.0
_MOST_Z = 7.9


class ToleranceFactor(Plan):
    """A tolerance `factor`, often called k. It also carries the inputs.

    Attributes
    ----------
    factor : float
        The standard deviations by which the sample's mean must lie inside a limit.
    """

    factor: float
    units: int
    reliability: float
    confidence: float
    two_sided: bool
    known_sd: bool

    def _instruction(self) -> str:
        return rule(self.units, self.factor, self.two_sided, self.known_sd)

    def _claim(self) -> str:
        within = "both" if self.two_sided else "it"
        return (
            f"A pass demonstrates that {stated(self.reliability)} of units are within {within}, "
            f"with {stated(self.confidence)} confidence, if the values are normal."
        )


class MeasuredBound(Sentence):
    """What a sample of so many `units` showed. It also carries the limits and the `confidence`.

    Attributes
    ----------
    lower : float
        The lower bound on the share of all units that are within the limits.
    mean, sd : float
        Those of the sample, unless the second is `known_sd`.
    margin : float
        The standard deviations by which the mean lies inside the nearer limit.
    """

    lower: float
    mean: float
    sd: float
    margin: float
    units: int
    confidence: float
    lower_limit: float | None
    upper_limit: float | None
    known_sd: bool

    def _describe(self) -> str:
        low, high = self.lower_limit, self.upper_limit
        if high is None:
            within = f"above {low:,.10g}"
        elif low is None:
            within = f"below {high:,.10g}"
        else:
            within = f"between {low:,.10g} and {high:,.10g}"
        limit = "limit" if low is None or high is None else "nearer limit"
        spread = "known standard deviation" if self.known_sd else "standard deviation"
        side = "inside" if self.margin >= 0 else "outside"
        return (
            f"The sample of {self.units:,} has a mean of {self.mean:,.8g} and a {spread} of "
            f"{self.sd:,.5g}. The mean is {no_more_than(abs(self.margin))} standard deviations "
            f"{side} the {limit}. At least {safe_percent(self.lower)} of units are {within}, with "
            f"{stated(self.confidence)} confidence, if the values are normal."
        )


def tolerance_factor(
    *,
    units: int,
    reliability: float,
    confidence: float,
    two_sided: bool = False,
    known_sd: bool = False,
) -> ToleranceFactor:
    r"""Give the exact factor k for which the mean, less k standard deviations, bounds a share.

    Parameters
    ----------
    units : int
        The number of values in the sample, at least 2.
    reliability : float
        The share of all units that the bound must cover.
    confidence : float
        The chance that it does.
    two_sided : bool
        Whether the share must lie within k standard deviations on either side of the mean.
    known_sd : bool
        Whether the standard deviation is known beforehand, and not taken from the sample.

    Returns
    -------
    ToleranceFactor
        The `factor`.

    Notes
    -----
    One-sided, :math:`k \sqrt{n}` is the :math:`C` quantile of the noncentral t distribution with
    :math:`n - 1` degrees of freedom and noncentrality :math:`\Phi^{-1}(R) \sqrt{n}`. Two-sided,
    :math:`k` solves

    .. math::

        C = 2 \int_0^\infty P\left( \chi^2_{n-1} > \frac{(n - 1) \, r(u / \sqrt{n})^2}{k^2} \right)
        \phi(u) \, du,

    where :math:`\Phi(x + r(x)) - \Phi(x - r(x)) = R`. With a known standard deviation,
    :math:`k = \Phi^{-1}(R) + \Phi^{-1}(C) / \sqrt{n}`; two-sided, it is
    :math:`r(\Phi^{-1}((1 + C) / 2) / \sqrt{n})`.

    References
    ----------
    Textbook material: normal tolerance intervals.

    Examples
    --------
    >>> asked = dict(units=10, reliability=0.9, confidence=0.95)
    >>> round(tolerance_factor(**asked).factor, 6)
    2.35464
    >>> round(tolerance_factor(two_sided=True, **asked).factor, 6)
    2.856311
    """
    known = _checks.flag("known_sd", known_sd)
    both = _checks.flag("two_sided", two_sided)
    units = _checks.count("units", units, _normal.fewest_units(known), _normal.MOST_UNITS)
    level = _checks.probability("reliability", reliability)
    confidence = _checks.probability("confidence", confidence)
    risk = _checks.complement(confidence)
    if both:
        factor = _normal.two_sided(units, _checks.complement(level), risk, known)
    else:
        factor = _normal.one_sided(units, -of_reliability("lognormal", level), risk, known)
    return ToleranceFactor(
        factor=factor,
        units=units,
        reliability=level,
        confidence=confidence,
        two_sided=both,
        known_sd=known,
    )


def demonstrated(
    *,
    values: Numbers,
    confidence: float,
    lower_limit: float | None = None,
    upper_limit: float | None = None,
    sd: float | None = None,
) -> MeasuredBound:
    """Give the share of all units that a sample of `values` shows to be within its limits.

    Parameters
    ----------
    values : sequence of float
        One measurement of each unit.
    confidence : float
        The one-sided confidence of the bound.
    lower_limit, upper_limit : float or None
        The specification. Give one of them, or both.
    sd : float or None
        The standard deviation, if it is known beforehand.

    Returns
    -------
    MeasuredBound
        The `lower` bound on that share, with the `mean`, the `sd` and the `margin`.

    Notes
    -----
    It is the greatest reliability whose `tolerance_factor` is within the margin. For one limit
    that is exact. For two, the two-sided interval must fit between them, which errs on the safe
    side, and most of all if the mean is far from their middle. A bound of over 1 - 1e-15 is given
    as that.

    References
    ----------
    Textbook material: normal tolerance intervals.

    Examples
    --------
    >>> sample = [10.2, 9.8, 10.1, 10.4, 9.9, 10.0]
    >>> round(demonstrated(values=sample, confidence=0.9, lower_limit=9.2).lower, 4)
    0.9858
    """
    known = sd is not None
    sample = _checks.array("values", values, _checks.number, least=_normal.fewest_units(known))
    confidence = _checks.probability("confidence", confidence)
    low, high = limits(lower_limit, upper_limit)
    if not known and sample.min() == sample.max():
        rule = "all are equal, so they show no spread. Measure more finely."
        _checks.refuse("values", values, rule)
    mean = float(sample.mean())
    spread = _checks.positive("sd", sd if known else sample.std(ddof=1))
    rooms = []
    if low is not None:
        rooms.append(mean - low)
    if high is not None:
        rooms.append(high - mean)
    margin = min(rooms) / spread
    risk = _checks.complement(confidence)
    return MeasuredBound(
        lower=_share_shown(len(sample), margin, risk, known, two_sided=len(rooms) == 2),
        mean=mean,
        sd=spread,
        margin=margin,
        units=len(sample),
        confidence=confidence,
        lower_limit=low,
        upper_limit=high,
        known_sd=known,
    )


def _share_shown(units: int, margin: float, risk: float, known_sd: bool, two_sided: bool) -> float:
    """The greatest share within the limits whose tolerance factor is no more than the `margin`."""
    margin = max(min(margin, 1e6), -1e6)

    def excess(z: float) -> float:
        """How far the risk would be over its limit, if the share at z were claimed."""
        if not two_sided:
            return _normal.passing(units, margin, z, known_sd) - risk
        if margin <= 0:
            return 1
        outside = float(special.ndtr(-z))
        return _normal.shortfall_chance(units, outside, known_sd)(margin) - risk

    if excess(_LEAST_Z) > 0:
        return 0.0
    z = _MOST_Z
    if excess(_MOST_Z) > 0:
        z = float(optimize.brentq(excess, _LEAST_Z, _MOST_Z, xtol=1e-13))
    return float(special.ndtr(z))


def limits(lower: object, upper: object) -> tuple[float | None, float | None]:
    """Check a specification."""
    if lower is None and upper is None:
        raise InputError(
            "lower_limit or upper_limit is needed, to say which values are good.",
            parameter="lower_limit",
            _fault=Fault(missing=True, related=("lower_limit", "upper_limit")),
        )
    low = None if lower is None else _checks.number("lower_limit", lower)
    high = None if upper is None else _checks.number("upper_limit", upper)
    if low is not None and high is not None:
        _checks.ordered("lower_limit", low, "upper_limit", high)
    return low, high


def rule(units: int, factor: float, two_sided: bool, known_sd: bool) -> str:
    """The sentence that says how to run a test."""
    shown = at_least(factor) if factor > 0 else no_more_than(factor)
    kind = "known" if known_sd else "sample"
    where = "each of the two limits" if two_sided else "the limit"
    return (
        f"Measure {plural(units, 'unit')}, and pass if their mean is at least {shown} {kind} "
        f"standard deviations inside {where} (the k-factor)."
    )
