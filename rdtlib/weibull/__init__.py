"""Accelerated life tests under the Weibull model of Wilson and Farrow (2021), section 3.

A unit at stress s survives to time t with chance ``exp(-(rho t) ** shape)``, where
``log(rho) = intercept + slope * s ** exponent + e``. The effect e is shared by a group, such as a
batch or a site. The units of a test, and the product that it judges, form one new group.
"""

from rdtlib.weibull._analysis import Analysis, analyse
from rdtlib.weibull._assurance import Assurance, assurance, compare
from rdtlib.weibull._design import SmoothedAssurance, plan, smoothed_assurance
from rdtlib.weibull._history import ConvergenceWarning, Posterior, posterior
from rdtlib.weibull._model import Prior, Requirement

__all__ = [
    "Analysis",
    "Assurance",
    "ConvergenceWarning",
    "Posterior",
    "Prior",
    "Requirement",
    "SmoothedAssurance",
    "analyse",
    "assurance",
    "compare",
    "plan",
    "posterior",
    "smoothed_assurance",
]
