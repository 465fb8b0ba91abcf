"""Timed tests of a constant failure rate, whose inverse is the MTBF.

`units` are on test together, each for the `duration`. With `replacement`, a failed unit is
replaced or repaired at once, so only the total of units times duration matters.
"""

from rdtlib.exponential._classical import (
    MtbfBound,
    MtbfPlan,
    allowed_failures,
    classical_plan,
    demonstrated,
)
from rdtlib.exponential._plans import (
    RatePlan,
    equal_risk_plan,
    one_risk_plan,
    operating_characteristic,
    risks,
    two_risk_plan,
)
from rdtlib.exponential._priors import maximum_entropy_prior, posterior

__all__ = [
    "MtbfBound",
    "MtbfPlan",
    "RatePlan",
    "allowed_failures",
    "classical_plan",
    "demonstrated",
    "equal_risk_plan",
    "maximum_entropy_prior",
    "one_risk_plan",
    "operating_characteristic",
    "posterior",
    "risks",
    "two_risk_plan",
]
