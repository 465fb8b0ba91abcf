"""Tests of several requirements at once: over periods of time, or for several failure modes.

The methods are those of Chen, Lu and Li (2017). A plan has at least one unit, and at least as
many as the failures that it allows in all.
"""

from rdtlib.multistate._characteristic import pass_probability
from rdtlib.multistate._plans import (
    ModePlan,
    PeriodPlan,
    mode_plan,
    mode_risks,
    period_plan,
    period_risks,
)
from rdtlib.multistate._simulated import SimulatedPlan, simulated_mode_plan, simulated_period_plan

__all__ = [
    "ModePlan",
    "PeriodPlan",
    "SimulatedPlan",
    "mode_plan",
    "mode_risks",
    "pass_probability",
    "period_plan",
    "period_risks",
    "simulated_mode_plan",
    "simulated_period_plan",
]
