"""Pass/fail tests in stages, between which the product may have been fixed.

The method is that of Wu and Liu, for any number of stages. A bad product is `rejectable` in every
stage. A good one is `acceptable` from some stage on, and rejectable before it. The test rejects
when a likelihood ratio of bad to good is above a `threshold`.
"""

from rdtlib.staged._plans import EqualRisks, equal_risks, plan, risks
from rdtlib.staged._smallest import SmallestPlan, smallest_plan
from rdtlib.staged._test import StagedPlan, StagedVerdict

__all__ = [
    "EqualRisks",
    "SmallestPlan",
    "StagedPlan",
    "StagedVerdict",
    "equal_risks",
    "plan",
    "risks",
    "smallest_plan",
]
