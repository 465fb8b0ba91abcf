"""Tests that stop as soon as the evidence is in, with exact risks.

A plan is two boundaries on a chart of failures against units or time. Beyond one the product is
accepted, and beyond the other it is rejected. On average that takes about half of a fixed test.
"""

from rdtlib.sequential._batches import BatchPlan, batch_risks, double_plan
from rdtlib.sequential._mtbf import SequentialMtbfPlan, mtbf_plan, mtbf_risks
from rdtlib.sequential._pass_fail import SequentialPlan, pass_fail_plan, pass_fail_risks
from rdtlib.sequential._results import Performance, SequentialVerdict

__all__ = [
    "BatchPlan",
    "Performance",
    "SequentialMtbfPlan",
    "SequentialPlan",
    "SequentialVerdict",
    "batch_risks",
    "double_plan",
    "mtbf_plan",
    "mtbf_risks",
    "pass_fail_plan",
    "pass_fail_risks",
]
