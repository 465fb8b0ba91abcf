"""The levels of reliability that a given pass/fail test accepts and rejects."""

from scipy import special

from rdtlib._core import _checks
from rdtlib._core._results import QualityLevels, at_most, plural, safe_percent


class ReliabilityLevels(QualityLevels):
    """What a test of so many `units` accepts and rejects. It also carries the inputs.

    Attributes
    ----------
    acceptable, rejectable : float
        The reliability that fails with a chance of the `producer_risk`, and the one that passes
        with a chance of the `consumer_risk`.
    """

    units: int

    def _instruction(self) -> str:
        return f"Test {plural(self.units, 'unit')}, and pass with {at_most(self.max_failures)}."

    def _describe(self) -> str:
        test = f"A test of {plural(self.units, 'unit')}, passed with {at_most(self.max_failures)},"
        good = _level_in_words(self.acceptable, round_up=True)
        bad = _level_in_words(self.rejectable, round_up=False)
        return self._sentence(test, good, bad)


def _level_in_words(level: float, round_up: bool) -> str:
    return f"a reliability of {safe_percent(level, round_up)} ({100 * (1 - level):.4g}% defective)"


def quality_levels(
    *, units: int, max_failures: int, producer_risk: float, consumer_risk: float
) -> ReliabilityLevels:
    r"""Give the reliability that a given test seldom fails, and the one that it seldom passes.

    As shares defective, these are the acceptable and the rejectable quality level (AQL and RQL).

    Parameters
    ----------
    units, max_failures : int
        The test: so many units, passed with so many failures or fewer.
    producer_risk, consumer_risk : float
        The chance of failing at the acceptable level, and of passing at the rejectable one.

    Returns
    -------
    ReliabilityLevels
        The `acceptable` and the `rejectable` reliability.

    Notes
    -----
    With :math:`n` units and :math:`c` allowed failures, a product of reliability :math:`R` passes
    with chance :math:`I_R(n - c, c + 1)`, the regularised incomplete beta function. So

    .. math::

        I_{R_a}(n - c, c + 1) = 1 - \alpha, \qquad I_{R_r}(n - c, c + 1) = \beta.

    References
    ----------
    Textbook material: two points of the operating characteristic.

    Examples
    --------
    >>> found = quality_levels(units=68, max_failures=2, producer_risk=0.05, consumer_risk=0.05)
    >>> round(1 - found.acceptable, 5), round(1 - found.rejectable, 5)
    (0.01213, 0.0897)
    """
    units, most = _checks.result(units, max_failures, "max_failures")
    if most == units:
        _checks.refuse("max_failures", most, "a test in which every unit may fail rejects nothing.")
    alpha, beta = _checks.two_risks(producer_risk, consumer_risk)
    return ReliabilityLevels(
        acceptable=float(special.betainccinv(units - most, most + 1, alpha)),
        rejectable=float(special.betaincinv(units - most, most + 1, beta)),
        units=units,
        max_failures=most,
        producer_risk=alpha,
        consumer_risk=beta,
    )
