"""MTBF tests that are judged by the posterior from a gamma prior."""

from scipy import special

from rdtlib._core import _checks
from rdtlib._core._results import (
    Plan,
    accelerated,
    at_least,
    at_most,
    percent,
    plural,
    shortened,
    stated,
)
from rdtlib._priors import Gamma
from rdtlib.exponential._classical import checked_requirement


class BayesianMtbfPlan(Plan):
    """A test after which the `mtbf` is met with a posterior `confidence`. It carries the inputs.

    Attributes
    ----------
    total_time : float
        The time on test, summed over the units. It is 0 if the prior needs no test.
    consumer_risk : float
        The chance of a lower MTBF, after the most failures that pass.
    pass_probability : float
        The chance of passing, under the prior.
    """

    total_time: float
    max_failures: int
    consumer_risk: float
    pass_probability: float
    mtbf: float
    confidence: float
    prior: Gamma
    acceleration: float

    def _instruction(self) -> str:
        if not self.total_time:
            return "No test is needed, so this rests on the prior alone."
        return (
            f"Test for a total time of {at_least(self.total_time)}, and pass with "
            f"{at_most(self.max_failures)}."
        )

    def _claim(self) -> str:
        if self.total_time:
            lead = f"The chance of passing is {percent(self.pass_probability)}. After any pass"
        elif self.max_failures:
            lead = f"As it stands, even if {plural(self.max_failures, 'failure')} came at once"
        else:
            lead = "As it stands"
        return (
            f"{lead}, the chance of an MTBF below {self.mtbf:,.10g} is at most "
            f"{percent(self.consumer_risk)} (posterior consumer's risk, limit "
            f"{stated(_checks.complement(self.confidence))}). Prior for the rate: "
            f"{shortened(self.prior)}.{accelerated(self.acceleration)}"
        )


def bayesian_plan(
    *, mtbf: float, confidence: float, max_failures: int = 0, prior: Gamma, acceleration: float = 1
) -> BayesianMtbfPlan:
    r"""Find the least total time after which every pass leaves the `mtbf` with this probability.

    Parameters
    ----------
    mtbf : float
        The mean time between failures to demonstrate.
    confidence : float
        The posterior chance of at least that MTBF which a pass must leave.
    max_failures : int
        The test is passed with this many failures in all, or fewer.
    prior : Gamma
        What is believed about the failure rate in use, before the test.
    acceleration : float
        The time in use that one unit of time on test stands for.

    Returns
    -------
    BayesianMtbfPlan
        The `total_time`, with its `consumer_risk` and `pass_probability`.

    Notes
    -----
    After :math:`c` failures in a time :math:`T`, a prior of shape :math:`a` and rate :math:`b`
    becomes :math:`\mathrm{Gamma}(a + c, b + T)`. For an MTBF :math:`\theta` and a confidence
    :math:`C`, the time is

    .. math::

        T = \frac{\theta}{2} \chi^2_C(2a + 2c) - b,

    or 0 if that is negative. :math:`\chi^2_C(\nu)` is the :math:`C` quantile of chi-square.

    References
    ----------
    Textbook material. The update is equation 32 of Zhang, Jiang, Xing and Qi.

    Examples
    --------
    >>> prior = Gamma(shape=2, rate=1400)
    >>> round(bayesian_plan(mtbf=600, confidence=0.8, max_failures=2, prior=prior).total_time, 1)
    1909.0
    """
    mtbf, confidence, risk = checked_requirement(mtbf, confidence)
    most = _checks.failures_allowed("max_failures", max_failures)
    faster = _checks.acceleration("acceleration", acceleration)
    shape = _checks.instance("prior", prior, Gamma).shape + most
    # The time that the confidence needs, of which the prior's rate counts as already run.
    needed = _checks.number(
        _checks.Phrase("The time for that mtbf", "mtbf"), mtbf * special.gammainccinv(shape, risk)
    )
    time = max(needed - prior.rate, 0.0)
    return BayesianMtbfPlan(
        total_time=time / faster,
        max_failures=most,
        consumer_risk=risk if time else float(special.gammaincc(shape, prior.rate / mtbf)),
        pass_probability=float(special.betaincc(most + 1, prior.shape, time / (time + prior.rate))),
        mtbf=mtbf,
        confidence=confidence,
        prior=prior,
        acceleration=faster,
    )
