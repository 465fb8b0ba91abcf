"""What a finished timed test showed."""

import math
from dataclasses import replace

from scipy import special

from rdtlib._core import _checks
from rdtlib._core._results import Sentence, accelerated, at_least, confident, no_more_than, plural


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
    acceleration: float = 1.0

    def _brief(self) -> str:
        shown = f"at least {no_more_than(self.lower)}"
        if math.isfinite(self.upper):
            shown += f" and at most {at_least(self.upper)}"
        time = float(f"{self.total_time:.7g}")  # seven digits, which are then written out in full
        sides = "two-sided" if self.two_sided else "one-sided"
        return (
            f"With {plural(self.failures, 'failure')} in a total time of {time:,.15g}, the MTBF is "
            f"{shown}, with {confident(self.confidence)} ({sides}, chi-square, ended by "
            f"{self.ended_by})."
        )

    def _describe(self) -> str:
        return self._brief() + accelerated(self.acceleration)


def demonstrated(
    *,
    total_time: float,
    failures: int,
    confidence: float,
    ended_by: str = "time",
    two_sided: bool = False,
    acceleration: float = 1,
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
    acceleration : float
        The time in use that one unit of time on test stands for.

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
    time = _checks.positive("total_time", total_time)
    count = _checks.count("failures", failures)
    confidence, two_sided, tail = _checks.tail(confidence, two_sided)
    faster = _checks.acceleration("acceleration", acceleration)
    used = time * faster
    return MtbfBound(
        lower=used
        / float(special.gammainccinv(half_degrees_of_freedom("failures", count, ended_by), tail)),
        upper=used / float(special.gammaincinv(count, tail)) if two_sided and count else math.inf,
        total_time=time,
        failures=count,
        confidence=confidence,
        ended_by=ended_by,
        two_sided=two_sided,
        acceleration=faster,
    )


def confidence_reached(
    *,
    total_time: float,
    failures: int,
    mtbf: float,
    ended_by: str = "time",
    acceleration: float = 1,
) -> MtbfBound:
    r"""Give the one-sided confidence with which a finished test showed an `mtbf`.

    Parameters
    ----------
    total_time : float
        The time on test, summed over the units.
    failures : int
        The number of failures in that time.
    mtbf : float
        The mean time between failures in question.
    ended_by : str
        "time" if the test stops at a set time, or "failure" if at a set failure.
    acceleration : float
        The time in use that one unit of time on test stands for.

    Returns
    -------
    MtbfBound
        The `confidence` at which the `lower` bound is that MTBF.

    Notes
    -----
    With :math:`k` as in `demonstrated`, it is the chance that a product with the MTBF
    :math:`\theta` would have had :math:`k` failures or more in the time :math:`T`:

    .. math::

        C = 1 - \sum_{y=0}^{k-1} \frac{(T / \theta)^y e^{-T / \theta}}{y!}.

    References
    ----------
    Textbook material. It is the inverse of `demonstrated`.

    Examples
    --------
    >>> round(confidence_reached(total_time=5000, failures=4, mtbf=954.81).confidence, 4)
    0.6
    """
    test = demonstrated(
        total_time=total_time,
        failures=failures,
        confidence=0.5,
        ended_by=ended_by,
        acceleration=acceleration,
    )
    mtbf = _checks.positive("mtbf", mtbf)
    expected = test.total_time * test.acceleration / mtbf
    more = special.gammainc(half_degrees_of_freedom("failures", test.failures, ended_by), expected)
    return replace(test, lower=mtbf, confidence=float(more))


def half_degrees_of_freedom(name: str, failures: int, ended_by: str) -> int:
    """Half the degrees of freedom of the chi-square that gives a lower bound on an MTBF."""
    if _checks.one_of("ended_by", ended_by, ("time", "failure")) == "time":
        return failures + 1  # the next failure might have come just after the end
    if not failures:
        _checks.refuse(name, failures, "a test that is ended by a failure has at least one.")
    return failures
