"""MTBF tests at a classical confidence, by the chi-square distribution."""

import math

from scipy import special

from rdtlib._core import _checks
from rdtlib._core._errors import NoPlanError
from rdtlib._core._results import Plan, accelerated, at_least, at_most, percent, stated
from rdtlib._numerics import _search
from rdtlib.exponential._shown import demonstrated, half_degrees_of_freedom


class MtbfPlan(Plan):
    """A test that demonstrates an `mtbf` with a `confidence`. It also carries the other inputs.

    Attributes
    ----------
    total_time : float
        The time on test, summed over the units.
    max_failures : int
        The failures that pass.
    consumer_risk : float
        The chance that a product of exactly that MTBF passes, as achieved.
    """

    total_time: float
    max_failures: int
    consumer_risk: float
    mtbf: float
    confidence: float
    ended_by: str
    acceleration: float = 1.0

    def _instruction(self) -> str:
        time = f"a total time of {at_least(self.total_time)}"
        if self.ended_by == "time":
            return f"Test for {time}, and pass with {at_most(self.max_failures)}."
        return (
            f"Test until failure number {self.max_failures}, and pass if that takes {time} or more."
        )

    def _claim(self) -> str:
        return (
            f"A pass demonstrates an MTBF of {self.mtbf:,.10g} with "
            f"{stated(self.confidence)} confidence: a product no better than that passes at most "
            f"{percent(self.consumer_risk)} of the time (consumer's risk)."
            f"{accelerated(self.acceleration)}"
        )


def classical_plan(
    *,
    mtbf: float,
    confidence: float,
    max_failures: int = 0,
    ended_by: str = "time",
    acceleration: float = 1,
) -> MtbfPlan:
    r"""Find the least total time that demonstrates an `mtbf` with a one-sided `confidence`.

    Parameters
    ----------
    mtbf : float
        The mean time between failures to demonstrate.
    confidence : float
        The one-sided confidence, between 0 and 1.
    max_failures : int
        The test is passed with this many failures in all, or fewer.
    ended_by : str
        "time" stops the test at a set time. "failure" stops it at failure number
        `max_failures`.
    acceleration : float
        The time in use that one unit of time on test stands for.

    Returns
    -------
    MtbfPlan
        The `total_time`. Its `consumer_risk` is 1 less the confidence.

    Notes
    -----
    For an MTBF :math:`\theta`, a confidence :math:`C` and :math:`c` allowed failures, the total
    time is

    .. math::

        T = \frac{\theta}{2} \chi^2_C(2k),

    where :math:`\chi^2_p(\nu)` is the :math:`p` quantile of chi-square with :math:`\nu` degrees
    of freedom. :math:`k` is :math:`c + 1` if the test is ended by time, and :math:`c` if by
    failure.

    References
    ----------
    Textbook material. Zhang, Jiang, Xing and Qi plan tests of the same model with a prior.

    Examples
    --------
    >>> round(classical_plan(mtbf=1000, confidence=0.95, max_failures=2).total_time, 1)
    6295.8
    """
    mtbf, confidence, risk = checked_requirement(mtbf, confidence)
    most = _checks.failures_allowed("max_failures", max_failures)
    faster = _checks.acceleration("acceleration", acceleration)
    time = (
        mtbf
        / faster
        * float(special.gammainccinv(half_degrees_of_freedom("max_failures", most, ended_by), risk))
    )
    return MtbfPlan(
        total_time=_checks.positive(_checks.Phrase("The total time for that mtbf", "mtbf"), time),
        max_failures=most,
        consumer_risk=risk,
        mtbf=mtbf,
        confidence=confidence,
        ended_by=ended_by,
        acceleration=faster,
    )


def allowed_failures(
    *, total_time: float, mtbf: float, confidence: float, acceleration: float = 1
) -> MtbfPlan:
    r"""Find the most failures with which a test of this `total_time` demonstrates the `mtbf`.

    Parameters
    ----------
    total_time : float
        The time on test, summed over the units.
    mtbf : float
        The mean time between failures to demonstrate.
    confidence : float
        The one-sided confidence, between 0 and 1.
    acceleration : float
        The time in use that one unit of time on test stands for.

    Returns
    -------
    MtbfPlan
        The `max_failures`, and the `consumer_risk` that they achieve.

    Notes
    -----
    For a total time :math:`T`, an MTBF :math:`\theta` and a confidence :math:`C`, the plan
    allows the greatest :math:`c` for which

    .. math::

        \sum_{y=0}^{c} \frac{(T / \theta)^y e^{-T / \theta}}{y!} \le 1 - C.

    If even :math:`c = 0` is too many, `~rdtlib.NoPlanError` is raised.

    References
    ----------
    Textbook material. Zhang, Jiang, Xing and Qi plan tests of the same model with a prior.

    Examples
    --------
    >>> allowed_failures(total_time=19_520, mtbf=1500, confidence=0.9).max_failures
    8
    """
    mtbf, confidence, risk = checked_requirement(mtbf, confidence)
    time = _checks.positive("total_time", total_time)
    faster = _checks.acceleration("acceleration", acceleration)
    expected = time * faster / mtbf  # the mean number of failures at that MTBF
    if expected > _checks.MOST_UNITS / 10:
        _checks.refuse("total_time", total_time, "it may be at most 1e11 times the mtbf.")
    too_many = _search.first_of(
        lambda most: ~_search.meets(special.gammaincc(most + 1, expected), risk),
        guess=int(expected),
        low=0,
        high=_checks.MOST_UNITS,
    )
    if not too_many:
        best = demonstrated(total_time=time, failures=0, confidence=confidence, acceleration=faster)
        least = at_least(-mtbf / faster * math.log(risk))
        raise NoPlanError(f"Too little time: even with no failure it takes {least}. {best}")
    return MtbfPlan(
        total_time=time,
        max_failures=int(too_many) - 1,
        consumer_risk=float(special.gammaincc(too_many, expected)),
        mtbf=mtbf,
        confidence=confidence,
        ended_by="time",
        acceleration=faster,
    )


def checked_requirement(mtbf: float, confidence: float) -> tuple[float, float, float]:
    """The checked MTBF and confidence, and the consumer's risk that the confidence leaves."""
    confidence = _checks.probability("confidence", confidence)
    return _checks.positive("mtbf", mtbf), confidence, _checks.complement(confidence)
