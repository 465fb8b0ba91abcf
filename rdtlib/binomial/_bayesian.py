"""Pass/fail tests that are judged by the consumer's risk after a pass."""

from rdtlib._core import _checks
from rdtlib._core._results import PosteriorPlan, at_most, stated
from rdtlib._priors import Beta
from rdtlib._priors._posterior import CountTest


class BayesianPlan(PosteriorPlan):
    """A pass/fail test and its posterior risks.

    It also carries the inputs `reliability`, `max_failures` and `prior`.

    Attributes
    ----------
    units : int
        The number of units to test.
    consumer_risk : float
        P(the requirement is missed | the test is passed), as achieved.
    producer_risk : float
        P(the requirement is met | the test is failed); 0 if the test cannot fail.
    pass_probability : float
        P(the test is passed), under the prior.
    consumer_risk_limit : float or None
        The risk that was asked for; None for a plan that was given, not found.
    """

    reliability: float
    max_failures: int
    prior: Beta

    def _allowed_failures(self) -> str:
        return at_most(self.max_failures)

    def _required_reliability(self) -> str:
        return stated(self.reliability)

    def _all_priors(self) -> list[Beta]:
        return [self.prior]


def bayesian_plan(
    *, reliability: float, consumer_risk: float, max_failures: int, prior: Beta
) -> BayesianPlan:
    r"""Find the fewest units for which a pass leaves no more than the consumer's risk.

    The plan has at least one unit, and at least `max_failures`.

    Parameters
    ----------
    reliability : float
        The lowest acceptable chance that a unit survives the test.
    consumer_risk : float
        The highest acceptable chance that a product which passed is less reliable than that.
    max_failures : int
        The test is passed with this many failures or fewer.
    prior : Beta
        What is believed about the reliability before the test.

    Returns
    -------
    BayesianPlan
        The `units`, with the `consumer_risk`, `producer_risk` and `pass_probability` that they
        achieve.

    Notes
    -----
    With :math:`n` units, :math:`c` allowed failures, a required reliability :math:`R_0`, and a
    prior of :math:`a` successes and :math:`b` failures, the consumer's risk is summed exactly:

    .. math::

        P(R < R_0 \mid Y \le c) =
        \frac{\sum_{y=0}^{c} m_y \, I_{R_0}(a + n - y, b + y)}{\sum_{y=0}^{c} m_y},
        \qquad m_y = \binom{n}{y} \frac{B(a + n - y, b + y)}{B(a, b)}.

    Here :math:`R` is the true reliability, :math:`Y` the number of failures, :math:`B` the beta
    function and :math:`I` the regularised incomplete beta function. The plan is the least
    :math:`n` for which this is at most `consumer_risk`.

    References
    ----------
    Chen, Lu and Li (2017), equation 1.

    Examples
    --------
    >>> uniform = Beta(successes=1, failures=1)
    >>> bayesian_plan(reliability=0.8, consumer_risk=0.05, max_failures=0, prior=uniform).units
    13
    """
    limit = _checks.probability("consumer_risk", consumer_risk)
    return _plan(reliability, max_failures, prior, limit=limit)


def bayesian_risks(
    *, units: int, reliability: float, max_failures: int, prior: Beta
) -> BayesianPlan:
    r"""Give the posterior risks of a test of a given number of `units`.

    Parameters
    ----------
    units : int
        The number of units on test.
    reliability : float
        The lowest acceptable chance that a unit survives the test.
    max_failures : int
        The test is passed with this many failures or fewer.
    prior : Beta
        What is believed about the reliability before the test.

    Returns
    -------
    BayesianPlan
        The `units`, with the `consumer_risk`, `producer_risk` and `pass_probability` that they
        achieve.

    Notes
    -----
    With :math:`n` units, :math:`c` allowed failures, a required reliability :math:`R_0`, and a
    prior of :math:`a` successes and :math:`b` failures, the consumer's risk is summed exactly:

    .. math::

        P(R < R_0 \mid Y \le c) =
        \frac{\sum_{y=0}^{c} m_y \, I_{R_0}(a + n - y, b + y)}{\sum_{y=0}^{c} m_y},
        \qquad m_y = \binom{n}{y} \frac{B(a + n - y, b + y)}{B(a, b)}.

    Here :math:`R` is the true reliability, :math:`Y` the number of failures, :math:`B` the beta
    function and :math:`I` the regularised incomplete beta function.

    References
    ----------
    Chen, Lu and Li (2017), equation 1.

    Examples
    --------
    >>> prior = Beta(successes=15, failures=10)
    >>> plan = bayesian_risks(units=45, reliability=0.8, max_failures=0, prior=prior)
    >>> round(plan.consumer_risk, 4)
    0.0934
    """
    return _plan(reliability, max_failures, prior, units=_checks.count("units", units, least=1))


def _plan(
    reliability: float, max_failures: int, prior: Beta, units: int = 0, limit: float | None = None
) -> BayesianPlan:
    """The smallest plan whose consumer's risk is within the `limit`; with none, that of `units`."""
    reliability = _checks.probability("reliability", reliability)
    max_failures = _checks.failures_allowed("max_failures", max_failures)
    test = CountTest.binomial(reliability, max_failures, _checks.instance("prior", prior, Beta))
    if limit is not None:
        units = test.smallest_units(limit)
    _checks.within_units("max_failures", max_failures, units)
    return BayesianPlan(
        units=units,
        reliability=reliability,
        max_failures=max_failures,
        prior=prior,
        consumer_risk_limit=limit,
        **test.risks(units).fields(),
    )
