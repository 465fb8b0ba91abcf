"""Tests in which each unit is measured, and not only passed or failed.

The values are taken as normal. The reliability is the share of all units whose value is within
the limits. A measurement says more than a verdict, so fewer units are needed.
"""

from rdtlib.variables._plans import MeasuredPlan, operating_characteristic, two_risk_plan
from rdtlib.variables._tolerance import (
    MeasuredBound,
    ToleranceFactor,
    demonstrated,
    tolerance_factor,
)

__all__ = [
    "MeasuredBound",
    "MeasuredPlan",
    "ToleranceFactor",
    "demonstrated",
    "operating_characteristic",
    "tolerance_factor",
    "two_risk_plan",
]
