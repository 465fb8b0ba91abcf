"""Pass/fail tests: so many units, and at most so many failures."""

from rdtlib.binomial._bayesian import BayesianPlan, bayesian_plan, bayesian_risks
from rdtlib.binomial._classical import (
    ClassicalPlan,
    ReliabilityBound,
    allowed_failures,
    classical_plan,
    demonstrated,
    operating_characteristic,
)
from rdtlib.binomial._timed import TimedPlan, duration_for_units, units_for_duration
from rdtlib.binomial._two_risks import TwoRiskPlan, risks, two_risk_plan

__all__ = [
    "BayesianPlan",
    "ClassicalPlan",
    "ReliabilityBound",
    "TimedPlan",
    "TwoRiskPlan",
    "allowed_failures",
    "bayesian_plan",
    "bayesian_risks",
    "classical_plan",
    "demonstrated",
    "duration_for_units",
    "operating_characteristic",
    "risks",
    "two_risk_plan",
    "units_for_duration",
]
