"""MTBF tests at a classical confidence, by the chi-square distribution."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from rdtlib._core import _checks
from rdtlib._core._errors import NoPlanError
from rdtlib._core._results import Sentence, at_least, at_most, no_more_than, percent, plural, stated
from rdtlib._numerics import _search


@dataclass(frozen=True, kw_only=True, repr=False)
class MtbfPlan(Sentence):
    """A test that demonstrates an `mtbf` with a `confidence`. It also carries `ended_by`.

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

    def __str__(self) -> str:
        time = f"a total time of {at_least(self.total_time)}"
        rule = (
            f"Test for {time}, and pass with {at_most(self.max_failures)}"
            if self.ended_by == "time"
            else f"Test until failure number {self.max_failures}, and pass if that takes {time} "
            "or more"
        )
        return (
            f"{rule}. A pass demonstrates an MTBF of {self.mtbf:,.10g} with "
            f"{stated(self.confidence)} confidence: a product no better than that passes at most "
            f"{percent(self.consumer_risk)} of the time (consumer's risk)."
        )


@dataclass(frozen=True, kw_only=True, repr=False)
class MtbfBound(Sentence):
    """What a finished test showed. It also carries the inputs.

    Attributes
    ----------
    lower, upper : float
        The bounds on the MTBF. `upper` is infinite unless they are `two_sided` and a unit failed.
    """

    lower: float
    upper: float
    total_time: float
    failures: int
    confidence: float
    ended_by: str
    two_sided: bool

    def __str__(self) -> str:
        shown = f"at least {no_more_than(self.lower)}"
        if math.isfinite(self.upper):
            shown += f" and at most {at_least(self.upper)}"
        return (
            f"With {plural(self.failures, 'failure')} in a total time of {self.total_time:,.7g}, "
            f"the MTBF is {shown}, with {stated(self.confidence)} confidence "
            f"({'two' if self.two_sided else 'one'}-sided, chi-square, ended by {self.ended_by})."
        )


def classical_plan(
    *, mtbf: float, confidence: float, max_failures: int = 0, ended_by: str = "time"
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
    mtbf, confidence, risk = _levels(mtbf, confidence)
    most = _checks.failures_allowed("max_failures", max_failures)
    time = mtbf * float(special.gammainccinv(_events("max_failures", most, ended_by), risk))
    return MtbfPlan(
        total_time=_checks.positive("The total time for that mtbf", time),
        max_failures=most,
        consumer_risk=risk,
        mtbf=mtbf,
        confidence=confidence,
        ended_by=ended_by,
    )


def allowed_failures(*, total_time: float, mtbf: float, confidence: float) -> MtbfPlan:
    r"""Find the most failures with which a test of this `total_time` demonstrates the `mtbf`.

    Parameters
    ----------
    total_time : float
        The time on test, summed over the units.
    mtbf : float
        The mean time between failures to demonstrate.
    confidence : float
        The one-sided confidence, between 0 and 1.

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
    mtbf, confidence, risk = _levels(mtbf, confidence)
    time = _checks.positive("total_time", total_time)
    if (expected := time / mtbf) > _checks.MOST_UNITS / 10:
        _checks.refuse("total_time", total_time, "it may be at most 1e11 times the mtbf.")
    too_many = _search.first_true(
        lambda most, _: ~_search.meets(special.gammaincc(most + 1, expected), risk),
        guess=np.array([int(expected)]),
        low=np.array([0]),
        high=np.array([_checks.MOST_UNITS]),
    )[0]
    if not too_many:
        raise NoPlanError(
            f"Too little time: even with no failure it takes {at_least(-mtbf * math.log(risk))}. "
            f"{demonstrated(total_time=time, failures=0, confidence=confidence)}"
        )
    return MtbfPlan(
        total_time=time,
        max_failures=int(too_many) - 1,
        consumer_risk=float(special.gammaincc(too_many, expected)),
        mtbf=mtbf,
        confidence=confidence,
        ended_by="time",
    )


def demonstrated(
    *,
    total_time: float,
    failures: int,
    confidence: float,
    ended_by: str = "time",
    two_sided: bool = False,
) -> MtbfBound:
    r"""Give the MTBF that a finished test showed: a lower bound, unless `two_sided`.

    Parameters
    ----------
    total_time : float
        The time on test, summed over the units.
    failures : int
        The number of failures in that time.
    confidence : float
        The confidence of the bound, or of the two together.
    ended_by : str
        "time" if the test stops at a set time, or "failure" if at a set failure.
    two_sided : bool
        Whether to give an upper bound too. Each tail then has half of the risk.

    Returns
    -------
    MtbfBound
        The `lower` and `upper` bounds. `upper` is infinite unless they are `two_sided` and a
        unit failed.

    Notes
    -----
    With :math:`r` failures in a total time :math:`T`, the bounds are

    .. math::

        \frac{2T}{\chi^2_{1 - \alpha}(2k)} \quad \text{and} \quad \frac{2T}{\chi^2_\alpha(2r)},

    where :math:`\chi^2_p(\nu)` is the :math:`p` quantile of chi-square with :math:`\nu` degrees
    of freedom, and :math:`\alpha` is 1 less the `confidence`, halved if `two_sided`. :math:`k`
    is :math:`r + 1` if the test was ended by time, and :math:`r` if by failure.

    References
    ----------
    Textbook material. Zhang, Jiang, Xing and Qi plan tests of the same model with a prior.

    Examples
    --------
    >>> round(demonstrated(total_time=2995.8, failures=0, confidence=0.95).lower)
    1000
    """
    time, count = _checks.positive("total_time", total_time), _checks.count("failures", failures)
    confidence = _checks.probability("confidence", confidence)
    two_sided = _checks.flag("two_sided", two_sided)
    tail = _checks.complement(confidence) / (1 + two_sided)
    return MtbfBound(
        lower=time / float(special.gammainccinv(_events("failures", count, ended_by), tail)),
        upper=time / float(special.gammaincinv(count, tail)) if two_sided and count else math.inf,
        total_time=time,
        failures=count,
        confidence=confidence,
        ended_by=ended_by,
        two_sided=two_sided,
    )


def _levels(mtbf: float, confidence: float) -> tuple[float, float, float]:
    confidence = _checks.probability("confidence", confidence)
    return _checks.positive("mtbf", mtbf), confidence, _checks.complement(confidence)


def _events(name: str, failures: int, ended_by: str) -> int:
    """Half the degrees of freedom."""
    if _checks.one_of("ended_by", ended_by, ("time", "failure")) == "failure" and not failures:
        _checks.refuse(name, failures, "a test that is ended by a failure has at least one.")
    return failures + (ended_by == "time")
