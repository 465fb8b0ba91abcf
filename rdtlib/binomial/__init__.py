"""Pass/fail tests: so many units, and at most so many failures."""

from rdtlib.binomial._bayesian import BayesianPlan, bayesian_plan, bayesian_risks
from rdtlib.binomial._cheapest import CheapestPlan, cheapest_plan
from rdtlib.binomial._classical import (
    ClassicalPlan,
    allowed_failures,
    classical_plan,
    operating_characteristic,
)
from rdtlib.binomial._levels import ReliabilityLevels, quality_levels
from rdtlib.binomial._shown import ReliabilityBound, confidence_reached, demonstrated
from rdtlib.binomial._shown_life import LifeBound, demonstrated_life
from rdtlib.binomial._timed import TimedPlan, duration_for_units, units_for_duration
from rdtlib.binomial._two_risks import TwoRiskPlan, risks, two_risk_plan

__all__ = [
    "BayesianPlan",
    "CheapestPlan",
    "ClassicalPlan",
    "LifeBound",
    "ReliabilityBound",
    "ReliabilityLevels",
    "TimedPlan",
    "TwoRiskPlan",
    "allowed_failures",
    "bayesian_plan",
    "bayesian_risks",
    "cheapest_plan",
    "classical_plan",
    "confidence_reached",
    "demonstrated",
    "demonstrated_life",
    "duration_for_units",
    "operating_characteristic",
    "quality_levels",
    "risks",
    "two_risk_plan",
    "units_for_duration",
]
