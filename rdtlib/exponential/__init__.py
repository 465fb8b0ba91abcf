"""Timed tests of a constant failure rate, whose inverse is the MTBF.

`units` are on test together, each for the `duration`. With `replacement`, a failed unit is
replaced or repaired at once, so only the total of units times duration matters.
"""

from rdtlib.exponential._bayesian import BayesianMtbfPlan, bayesian_plan
from rdtlib.exponential._classical import MtbfPlan, allowed_failures, classical_plan
from rdtlib.exponential._levels import ConstantRate, MtbfLevels, constant_rate, quality_levels
from rdtlib.exponential._plans import (
    RatePlan,
    equal_risk_plan,
    one_risk_plan,
    operating_characteristic,
    risks,
    two_risk_plan,
)
from rdtlib.exponential._priors import maximum_entropy_prior, posterior
from rdtlib.exponential._shown import MtbfBound, confidence_reached, demonstrated

__all__ = [
    "BayesianMtbfPlan",
    "ConstantRate",
    "MtbfBound",
    "MtbfLevels",
    "MtbfPlan",
    "RatePlan",
    "allowed_failures",
    "bayesian_plan",
    "classical_plan",
    "confidence_reached",
    "constant_rate",
    "demonstrated",
    "equal_risk_plan",
    "maximum_entropy_prior",
    "one_risk_plan",
    "operating_characteristic",
    "posterior",
    "quality_levels",
    "risks",
    "two_risk_plan",
]
