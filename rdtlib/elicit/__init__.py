"""Priors from an engineer's answers, after sections 2.4 and 3.2 of Wilson and Farrow (2021).

Each function returns the prior together with what it implies, to be read back to the engineer.
"""

from rdtlib.elicit._answers import Elicited, Implication
from rdtlib.elicit._beta import beta_from_mean, beta_from_quantiles, sceptical_beta
from rdtlib.elicit._weibull import (
    group_precision,
    sceptical_weibull,
    uncertain_group_precision,
    weibull_prior,
    weibull_shape,
)
from rdtlib.elicit._words import beta_from_range, beta_from_results, gamma_from_range

__all__ = [
    "Elicited",
    "Implication",
    "beta_from_mean",
    "beta_from_quantiles",
    "beta_from_range",
    "beta_from_results",
    "gamma_from_range",
    "group_precision",
    "sceptical_beta",
    "sceptical_weibull",
    "uncertain_group_precision",
    "weibull_prior",
    "weibull_shape",
]
