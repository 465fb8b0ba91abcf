"""Pass/fail tests of a finite lot, sampled without replacement.

The method is that of Jeon and Ahn (2018). A lot is good if it holds at most
floor(lot_size * (1 - reliability)) defectives, counting those found in the test.
"""

from rdtlib.finite_lot._plans import Defectives, LotPlan, defectives_left, plan
from rdtlib.finite_lot._procedure import Performance, operating_characteristic
from rdtlib.finite_lot._sample import LotLevels, SamplePlan, quality_levels, risks, two_risk_plan
from rdtlib.finite_lot._shown import LotBound, confidence_reached, demonstrated
from rdtlib.finite_lot._stopping import LotVerdict, StoppingRule, stopping_rule

__all__ = [
    "Defectives",
    "LotBound",
    "LotLevels",
    "LotPlan",
    "LotVerdict",
    "Performance",
    "SamplePlan",
    "StoppingRule",
    "confidence_reached",
    "defectives_left",
    "demonstrated",
    "operating_characteristic",
    "plan",
    "quality_levels",
    "risks",
    "stopping_rule",
    "two_risk_plan",
]
