"""Everyday plans and start-up, beside surpyval and reliability."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial

import surpyval.test_planning as peer
from timing import Row, seconds, side_by_side

from rdtlib import binomial

# Each prints the units for 95% reliability at 95% confidence.
FIRST_PLANS = {
    "rdtlib": "from rdtlib import binomial\n"
    "print(binomial.classical_plan(reliability=0.95, confidence=0.95).units)",
    "surpyval": "from surpyval.test_planning import demonstration_sample_size\n"
    "print(demonstration_sample_size(0.95))",
    "reliability": "from reliability.Reliability_testing import sample_size_no_failures\n"
    "print(sample_size_no_failures(0.95, print_results=False))",
}


def first_plan(name: str) -> None:
    assert subprocess.check_output([sys.executable, "-c", FIRST_PLANS[name]]).split() == [b"59"]


def rows() -> Iterator[Row]:
    # reliability has no function for either of these two questions.
    ours = partial(binomial.classical_plan, reliability=0.999999, confidence=0.95, max_failures=5)
    theirs = partial(peer.demonstration_sample_size, 0.999999, failures=5, alpha_ci=0.05)
    assert ours().units == theirs()
    yield (
        "Classical n at 0.999999 with c = 5, beside surpyval",
        "5 times",
        side_by_side(ours, theirs),
    )

    levels = {"acceptable": 0.99995, "rejectable": 0.9999}
    ours = partial(binomial.two_risk_plan, producer_risk=0.05, consumer_risk=0.05, **levels)
    theirs = partial(peer.demonstration_plan, 0.9999, 0.99995, alpha_ci=0.05, producer_risk=0.05)
    assert (ours().units, ours().max_failures) == (theirs().n, theirs().failures)
    work = "Two risks of 5% for 0.9999 against 0.99995, beside surpyval"
    yield work, "5 times", side_by_side(ours, theirs)

    faster = min(["surpyval", "reliability"], key=lambda name: seconds(partial(first_plan, name)))
    ratio = side_by_side(partial(first_plan, "rdtlib"), partial(first_plan, faster))
    yield f"A new process, to the first plan, beside {faster} (the faster peer)", "2 times", ratio
