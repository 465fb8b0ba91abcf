"""Tests of measured values that protect both the producer and the consumer."""

import numpy as np
from scipy import special

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Numbers
from rdtlib._core._errors import NoPlanError
from rdtlib._core._results import TwoRisks, no_more_than, plural, stated
from rdtlib._numerics import _search
from rdtlib._numerics._roots import rising_root
from rdtlib.variables import _normal
from rdtlib.variables._tolerance import rule


class MeasuredPlan(TwoRisks):
    """A test of measured values, and its two risks. It also carries the inputs.

    Attributes
    ----------
    units : int
        The units to measure.
    factor : float
        The standard deviations by which their mean must lie inside a limit. With two, the fitted
        normal may have as much beyond both as it would then have beyond one.
    producer_risk, consumer_risk : float
        As achieved. With two limits, each is the worst over where the process is centred.
    """

    units: int
    factor: float
    acceptable: float
    rejectable: float
    known_sd: bool
    two_sided: bool

    def _instruction(self) -> str:
        if not self.two_sided:
            return rule(self.units, self.factor, False, self.known_sd)
        whose = "the known" if self.known_sd else "their"
        beyond = no_more_than(100 * float(special.ndtr(-self.factor)))
        return (
            f"Measure {plural(self.units, 'unit')}, and pass if a normal distribution with their "
            f"mean and {whose} standard deviation has at most {beyond}% beyond the two limits "
            "together."
        )

    def _claim(self) -> str:
        # With two limits, each risk is the worst over where the process is centred.
        most = "at most " if self.two_sided else ""
        risks = self._risks(
            "A product with {good} of its units good fails {most}{producer} of the time",
            "One with {bad} passes {most}{consumer} of the time",
            good=stated(self.acceptable),
            bad=stated(self.rejectable),
            most=most,
        )
        return f"{risks} This assumes normal values."


def two_risk_plan(
    *,
    acceptable: float,
    rejectable: float,
    producer_risk: float,
    consumer_risk: float,
    known_sd: bool = False,
    two_sided: bool = False,
) -> MeasuredPlan:
    r"""Find the fewest units to measure, and the factor, that meet both risks.

    Parameters
    ----------
    acceptable, rejectable : float
        The share of units within the limits for a good product, and for a bad one.
    producer_risk, consumer_risk : float
        The limits on the chance of failing the first, and of passing the second.
    known_sd : bool
        Whether the standard deviation is known beforehand, and not taken from the sample.
    two_sided : bool
        Whether there are two limits. `rejectable` must then be above 0.5.

    Returns
    -------
    MeasuredPlan
        The `units` and the `factor`, with the risks achieved.

    Notes
    -----
    With one limit, the factor :math:`k` is the `tolerance_factor` for the `rejectable` share, which
    keeps the consumer's risk. The plan is the least :math:`n` at which it keeps the producer's too.
    A product with a share :math:`R` within the limit passes with chance

    .. math::

        P\left( t_{n-1}\left(\Phi^{-1}(R) \sqrt{n}\right) \ge k \sqrt{n} \right),

    where :math:`t_\nu(\delta)` is noncentral t. With two limits :math:`L` and :math:`U`, a sample
    passes if :math:`\Phi((L - \bar{x}) / s) + \Phi((\bar{x} - U) / s) \le \Phi(-k)`. Each risk is
    the worst over 36 ways of sharing the bad units between the limits, from evenly to all at one.

    References
    ----------
    Textbook material: acceptance sampling by variables.

    Examples
    --------
    >>> asked = dict(acceptable=0.95, rejectable=0.85, producer_risk=0.05, consumer_risk=0.075)
    >>> two_risk_plan(**asked).units, two_risk_plan(known_sd=True, **asked).units
    (49, 26)
    """
    good = _checks.probability("acceptable", acceptable)
    bad = _checks.probability("rejectable", rejectable)
    _checks.ordered("rejectable", bad, "acceptable", good)
    alpha, beta = _checks.two_risks(producer_risk, consumer_risk)
    kind = {
        "known_sd": _checks.flag("known_sd", known_sd),
        "two_sided": _checks.flag("two_sided", two_sided),
    }

    if two_sided and bad <= 0.5:
        _checks.refuse("rejectable", bad, "with two limits it must be above 0.5.")

    def plan(units: int) -> MeasuredPlan:
        factor = _consumers_factor(units, bad, beta, **kind)
        return MeasuredPlan(
            units=units,
            factor=factor,
            producer_risk=float(_chances(False, units, factor, good, **kind).max()),
            consumer_risk=float(_chances(True, units, factor, bad, **kind).max()),
            producer_risk_limit=alpha,
            consumer_risk_limit=beta,
            acceptable=good,
            rejectable=bad,
            **kind,
        )

    # Every size gives the consumer the whole of that risk, so the producer's falls as units are
    # added. The search starts from the size for one limit and a known standard deviation.
    rough = (special.ndtri([alpha, beta]).sum() / (special.ndtri(good) - special.ndtri(bad))) ** 2
    units = _search.first_of(
        lambda sizes: _search.meets(np.array([plan(int(n)).producer_risk for n in sizes]), alpha),
        guess=int(min(rough, _normal.MOST_UNITS)),
        low=_normal.fewest_units(known_sd),
        high=_normal.MOST_UNITS,
    )
    if units > _normal.MOST_UNITS:
        raise NoPlanError(
            f"No test of up to {_normal.MOST_UNITS:,} units meets both risks. Move the two levels "
            f"apart, or accept higher risks. The nearest is this. {plan(_normal.MOST_UNITS)}"
        )
    return plan(units)


def operating_characteristic(
    *,
    units: int,
    factor: float,
    reliabilities: Numbers,
    known_sd: bool = False,
    two_sided: bool = False,
) -> Floats:
    """Give the chance of passing for each of the true shares within the limits.

    Parameters
    ----------
    units, factor : int, float
        The test: the mean of so many values must lie so many standard deviations inside a limit.
    reliabilities : sequence of float
        The true shares.
    known_sd : bool
        Whether the standard deviation is known beforehand, and not taken from the sample.
    two_sided : bool
        Whether it is the rule of `two_risk_plan` for two limits. The chance is then that for a
        process in their middle.

    Returns
    -------
    numpy.ndarray
        The chance of passing at each share.

    Notes
    -----
    For one limit it is the noncentral t tail in `two_risk_plan`.

    References
    ----------
    Textbook material: acceptance sampling by variables.

    Examples
    --------
    >>> operating_characteristic(units=10, factor=2.35464, reliabilities=[0.9]).round(4).tolist()
    [0.05]
    """
    known = _checks.flag("known_sd", known_sd)
    both = _checks.flag("two_sided", two_sided)
    units = _checks.count("units", units, _normal.fewest_units(known), _normal.MOST_UNITS)
    factor = _checks.positive("factor", factor) if both else _checks.number("factor", factor)
    if both and factor > _normal.MOST_FACTOR:
        _checks.refuse(
            "factor", factor, f"with two limits it may be at most {_normal.MOST_FACTOR}."
        )
    levels = _checks.each("reliabilities", reliabilities, _checks.probability)
    return np.array([_chances(True, units, factor, level, known, both)[0] for level in levels])


def _consumers_factor(
    units: int, bad: float, beta: float, known_sd: bool, two_sided: bool
) -> float:
    """The factor at which a product with a `bad` share within limits passes with chance `beta`."""
    for_one_limit = _normal.one_sided(units, float(special.ndtri(bad)), beta, known_sd)
    if not two_sided:
        return for_one_limit

    def risk(factor: float) -> float:
        return float(_chances(True, units, factor, bad, known_sd, two_sided).max())

    def spare(factor: float) -> float:
        # The sign is forced outside the range that can be computed, so the root stays within it.
        if factor <= _normal.LEAST_FACTOR:
            return -risk(_normal.LEAST_FACTOR)
        if factor >= _normal.MOST_FACTOR:
            return beta
        return beta - risk(factor)

    return rising_root(spare, for_one_limit, 0.02)


def _chances(
    passed: bool, units: int, factor: float, level: float, known_sd: bool, two_sided: bool
) -> Floats:
    """The chance of passing, or of failing, for each way in which the process may be centred."""
    outside = _checks.complement(level)
    if two_sided:
        chances = _normal.passing_both(units, factor, outside, known_sd).clip(0, 1)
        return chances if passed else 1 - chances
    z = -float(special.ndtri(outside))
    sign = 1 if passed else -1
    return np.array([_normal.passing(units, sign * factor, sign * z, known_sd)])
