"""What a finished pass/fail test showed."""

import numpy as np
from scipy import special

from rdtlib._core import _checks
from rdtlib._core._results import Sentence, confident, plural, safe_percent
from rdtlib._numerics import _betabinomial


class ReliabilityBound(Sentence):
    """What a finished test showed. It also carries the inputs.

    Attributes
    ----------
    lower, upper : float
        The bounds on the reliability. `upper` is 1 unless they are `two_sided`.
    """

    lower: float
    upper: float
    units: int
    failures: int
    confidence: float
    two_sided: bool

    def _describe(self) -> str:
        if self.two_sided:
            shown = f"between {safe_percent(self.lower)} and {safe_percent(self.upper, up=True)}"
            sides = "two-sided"
        else:
            shown = f"at least {safe_percent(self.lower)}"
            sides = "one-sided"
        return (
            f"With {plural(self.failures, 'failure')} among {plural(self.units, 'unit')}, the "
            f"reliability is {shown}, with {confident(self.confidence)} "
            f"({sides}, Clopper-Pearson)."
        )


def demonstrated(
    *, units: int, failures: int, confidence: float, two_sided: bool = False
) -> ReliabilityBound:
    r"""Give the reliability that a finished test showed: a lower bound, unless `two_sided`.

    Parameters
    ----------
    units : int
        The number of units on test.
    failures : int
        How many of the units failed.
    confidence : float
        The confidence of the bound, or of the two together.
    two_sided : bool
        Whether to give an upper bound too. Each tail then has half of the risk.

    Returns
    -------
    ReliabilityBound
        The `lower` and `upper` bounds. `upper` is 1 unless they are `two_sided`.

    Notes
    -----
    With :math:`y` failures among :math:`n` units, the Clopper-Pearson bounds :math:`R_L` and
    :math:`R_U` solve

    .. math::

        I_{R_L}(n - y, y + 1) = \alpha, \qquad I_{1 - R_U}(y, n - y + 1) = \alpha,

    where :math:`I` is the regularised incomplete beta function, and :math:`\alpha` is 1 less
    the `confidence`, halved if `two_sided`. :math:`R_L` is 0 if all failed, and :math:`R_U` is
    1 if none did.

    References
    ----------
    Textbook material. Wilson and Farrow (2021) use the exact binomial test as one of their
    analyses.

    Examples
    --------
    >>> round(demonstrated(units=30, failures=1, confidence=0.95).lower, 4)
    0.8514
    """
    units, failures = _checks.result(units, failures)
    confidence, two_sided, tail = _checks.tail(confidence, two_sided)
    good = units - failures
    lower, upper = 0.0, 1.0
    if good:
        lower = float(special.betaincinv(good, failures + 1, tail))
    if two_sided and failures:
        upper = 1 - float(special.betaincinv(failures, good + 1, tail))
    return ReliabilityBound(
        lower=lower,
        upper=upper,
        units=units,
        failures=failures,
        confidence=confidence,
        two_sided=two_sided,
    )


def confidence_reached(*, units: int, failures: int, reliability: float) -> ReliabilityBound:
    r"""Give the one-sided confidence with which a finished test showed a `reliability`.

    Parameters
    ----------
    units, failures : int
        The number of units on test, and how many of them failed.
    reliability : float
        The level in question.

    Returns
    -------
    ReliabilityBound
        The `confidence` at which the `lower` bound is that reliability.

    Notes
    -----
    It is the chance that a product of reliability :math:`R` would have had more than the
    :math:`r` failures that were seen among :math:`n` units:

    .. math::

        C = 1 - \sum_{y=0}^{r} \binom{n}{y} (1 - R)^y R^{n-y}.

    References
    ----------
    Textbook material. It is the inverse of `demonstrated`.

    Examples
    --------
    >>> round(confidence_reached(units=22, failures=0, reliability=0.9).confidence, 4)
    0.9015
    """
    units, failures = _checks.result(units, failures)
    level = _checks.probability("reliability", reliability)
    more = _betabinomial.failing(np.array(units), np.array(failures), _checks.complement(level))
    return ReliabilityBound(
        lower=level,
        upper=1.0,
        units=units,
        failures=failures,
        confidence=float(more),
        two_sided=False,
    )
