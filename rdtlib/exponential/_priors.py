"""Gamma priors for a failure rate."""

from rdtlib._core import _checks
from rdtlib._priors import Gamma


def maximum_entropy_prior(*, mean_rate: float) -> Gamma:
    r"""Give the vaguest prior for a failure rate that has this mean.

    Parameters
    ----------
    mean_rate : float
        The prior mean of the failure rate.

    Returns
    -------
    Gamma
        The prior, with a `shape` of 1 and a `rate` of 1 over the mean.

    Notes
    -----
    Of all densities for a positive rate :math:`\lambda` with mean :math:`m`, the exponential
    distribution :math:`e^{-\lambda / m} / m` has the greatest entropy. It is worth one failure.

    References
    ----------
    Zhang, Jiang, Xing and Qi, equations 25 to 30.

    Examples
    --------
    >>> maximum_entropy_prior(mean_rate=0.002)
    Gamma(shape=1, rate=500)
    """
    return Gamma(shape=1, rate=1 / _checks.positive("mean_rate", mean_rate))


def posterior(*, prior: Gamma, failures: int, total_time: float) -> Gamma:
    """Update a `prior` with so many `failures` in a `total_time`.

    Parameters
    ----------
    prior : Gamma
        What was believed about the failure rate before.
    failures : int
        The number of failures in that time.
    total_time : float
        The time on test, summed over the units.

    Returns
    -------
    Gamma
        The posterior for the failure rate.

    Notes
    -----
    After :math:`r` failures in a total time :math:`T`, a gamma prior of shape :math:`a` and
    rate :math:`b` becomes a gamma of shape :math:`a + r` and rate :math:`b + T`.

    References
    ----------
    Zhang, Jiang, Xing and Qi, equation 32.

    Examples
    --------
    >>> posterior(prior=Gamma(shape=1, rate=500), failures=2, total_time=900)
    Gamma(shape=3, rate=1400)
    """
    return _checks.instance("prior", prior, Gamma).update(failures=failures, total_time=total_time)
