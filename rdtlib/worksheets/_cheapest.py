"""plan-pass-fail, for the test whose expected cost is least."""

import itertools
from dataclasses import replace

import numpy as np

from rdtlib import binomial
from rdtlib.binomial._cheapest import options
from rdtlib.worksheets import _kinds
from rdtlib.worksheets._inputs import Parameter
from rdtlib.worksheets._sheet import Curve

_ONLY = "find is cheapest"
_MONEY = replace(_kinds.SHARE, unit="the same currency as every other cost")
PARAMETERS = {
    "unit_cost": Parameter(
        replace(_kinds.POSITIVE, unit=_MONEY.unit), "The cost of testing one unit.", only=_ONLY
    ),
    "fixed_cost": Parameter(_MONEY, "The cost of running a test at all.", 0, only=_ONLY),
    "redesign_cost": Parameter(_MONEY, "All that a failed test costs.", only=_ONLY),
    "warranty_cost": Parameter(_MONEY, "The cost of one failure in the field.", only=_ONLY),
    "sales": Parameter(_kinds.SHARE, "The units that are sold after a pass.", only=_ONLY),
}


def parts(plan: binomial.CheapestPlan) -> Curve:
    """The cost of the best test of each size, up to the last that was searched or a little more."""
    first = binomial.bayesian_plan(
        max_failures=0,
        prior=plan.prior,
        reliability=plan.reliability,
        consumer_risk=plan.consumer_risk_limit or 0,
    )
    count = max(min(plan.searched_to, 4 * plan.units + 20) - first.units, 10) + 1
    sizes = np.array(
        [*itertools.islice(options(first, {key: getattr(plan, key) for key in PARAMETERS}), count)]
    )
    units, _, testing, redesign, warranty = sizes.T
    curves = {
        "In all": testing + redesign + warranty,
        "Test": testing,
        "Redesign": redesign,
        "Warranty": warranty,
    }
    caption = (
        "The parts of the cost, for the best test of each size. Each tooth is one more failure "
        "allowed."
    )
    return Curve("Units", units, curves, {"This plan": plan.units}, caption, "Expected cost")
