"""The MTBFs that a given test accepts and rejects, and an MTBF as a failure rate."""

from rdtlib._core import _checks
from rdtlib._core._results import (
    QualityLevels,
    Sentence,
    accelerated,
    at_least,
    at_most,
    figure,
    no_more_than,
    plural,
)
from rdtlib.exponential._risks import Bench


class MtbfLevels(QualityLevels):
    """What a test of this `total_time` accepts and rejects. It also carries the inputs.

    Attributes
    ----------
    acceptable, rejectable : float
        The MTBF that fails with a chance of the `producer_risk`, and the one that passes with a
        chance of the `consumer_risk`.
    """

    total_time: float
    units: int
    replacement: bool
    acceleration: float

    def _instruction(self) -> str:
        if self.replacement:
            test = f"Test for a total time of {self.total_time:,.10g}"
        else:
            duration = at_least(self.total_time / self.units)
            test = f"Test {plural(self.units, 'unit')} for a time of {duration}"
            if self.units > 1:
                test += " each"
            if self.max_failures:
                test += ", with no replacement"
        return f"{test}, and pass with {at_most(self.max_failures)}."

    def _brief(self) -> str:
        return self._sentence(
            f"A test for a total time of {self.total_time:,.10g}, passed with "
            f"{at_most(self.max_failures)},",
            f"an MTBF of {at_least(self.acceptable)}",
            f"an MTBF of {no_more_than(self.rejectable)}",
        )

    def _describe(self) -> str:
        return self._brief() + accelerated(self.acceleration)


class ConstantRate(Sentence):
    """One constant failure rate, said in three ways.

    Attributes
    ----------
    mtbf, failure_rate, fit : float
        The mean time between failures, its inverse, and the failures in a billion hours. The last
        holds only if time is in hours.
    """

    mtbf: float
    failure_rate: float
    fit: float

    def _describe(self) -> str:
        return (
            f"An MTBF of {figure(self.mtbf)} is a failure rate of {self.failure_rate:.5g}, or "
            f"{figure(self.fit)} FIT if time is in hours."
        )


def quality_levels(
    *,
    total_time: float,
    max_failures: int,
    producer_risk: float,
    consumer_risk: float,
    units: int = 1,
    replacement: bool = True,
    acceleration: float = 1,
) -> MtbfLevels:
    r"""Give the MTBF that a given test seldom fails, and the one that it seldom passes.

    Parameters
    ----------
    total_time : float
        The duration of the test times its `units`.
    max_failures : int
        The test is passed with this many failures in all, or fewer.
    producer_risk, consumer_risk : float
        The chance of failing at the acceptable MTBF, and of passing at the rejectable one.
    units : int
        The number of units that are on test together. It matters only without replacement.
    replacement : bool
        Whether a failed unit is replaced or repaired at once.
    acceleration : float
        The time in use that one unit of time on test stands for.

    Returns
    -------
    MtbfLevels
        The `acceptable` and the `rejectable` MTBF.

    Notes
    -----
    With replacement, a total time :math:`T` and :math:`c` allowed failures, they are

    .. math::

        \theta_a = \frac{2T}{\chi^2_\alpha(2c + 2)}, \qquad
        \theta_r = \frac{2T}{\chi^2_{1 - \beta}(2c + 2)},

    where :math:`\chi^2_p(\nu)` is the :math:`p` quantile of chi-square. Without, the failures are
    binomial, as in `risks`.

    References
    ----------
    Textbook material: two points of the operating characteristic.

    Examples
    --------
    >>> limits = dict(producer_risk=0.1, consumer_risk=0.1)
    >>> found = quality_levels(total_time=1000, max_failures=0, **limits)
    >>> round(found.acceptable), round(found.rejectable)
    (9491, 434)
    """
    bench = Bench.checked(units, replacement, acceleration)
    time = _checks.positive("total_time", total_time)
    most = bench.limit(max_failures)
    alpha, beta = _checks.two_risks(producer_risk, consumer_risk)
    return MtbfLevels(
        acceptable=time / bench.units / bench.hazard(False, most, alpha),
        rejectable=time / bench.units / bench.hazard(True, most, beta),
        total_time=time,
        max_failures=most,
        producer_risk=alpha,
        consumer_risk=beta,
        **vars(bench),
    )


def constant_rate(
    *, mtbf: float | None = None, failure_rate: float | None = None, fit: float | None = None
) -> ConstantRate:
    r"""Turn an MTBF, a failure rate or a number of FIT into the other two. Give one of them.

    Parameters
    ----------
    mtbf : float
        The mean time between failures.
    failure_rate : float
        The failures in one unit of time.
    fit : float
        The failures in a billion hours. FIT stands for failures in time.

    Returns
    -------
    ConstantRate
        All three.

    Notes
    -----
    An MTBF of :math:`\theta` hours is a rate of :math:`1 / \theta`, or :math:`10^9 / \theta` FIT.

    References
    ----------
    Textbook material.

    Examples
    --------
    >>> constant_rate(fit=100).mtbf
    10000000.0
    """
    forms = {"mtbf": mtbf, "failure_rate": failure_rate, "fit": fit}
    name = _checks.one_given(**forms)
    value = _checks.positive(name, forms[name])
    mean = {"mtbf": value, "failure_rate": 1 / value, "fit": 1e9 / value}[name]
    _checks.positive(_checks.Phrase(f"The MTBF for that {name}", name), mean)
    found = {"mtbf": mean, "failure_rate": 1 / mean, "fit": 1e9 / mean}
    found[name] = value  # exactly as it was given, and not by way of the MTBF
    return ConstantRate(**found)
