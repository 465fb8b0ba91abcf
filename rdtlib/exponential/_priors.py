"""Gamma priors for a failure rate."""

from rdtlib._core import _checks
from rdtlib._priors import Gamma


def maximum_entropy_prior(*, mean_rate: float) -> Gamma:
    """Give the vaguest prior with this mean: equations 25 to 30 of Zhang and others.

    It is the exponential distribution, and is worth one failure.

    Examples
    --------
    >>> maximum_entropy_prior(mean_rate=0.002)
    Gamma(shape=1, rate=500)
    """
    return Gamma(shape=1, rate=1 / _checks.positive("mean_rate", mean_rate))


def posterior(*, prior: Gamma, failures: int, total_time: float) -> Gamma:
    """Update a `prior` with so many `failures` in a `total_time`: their equation 32.

    Examples
    --------
    >>> posterior(prior=Gamma(shape=1, rate=500), failures=2, total_time=900)
    Gamma(shape=3, rate=1400)
    """
    return _checks.instance("prior", prior, Gamma).update(failures=failures, total_time=total_time)
