"""Hypothesis's strategies for the inputs of a plan, and the check that a plan is the least."""

import pytest
from hypothesis import strategies as st

from rdtlib import (
    Beta,
)

level = st.integers(500, 995).map(lambda n: n / 1000)
risk = st.integers(1, 40).map(lambda n: n / 100)
ratio = st.floats(1.6, 8)
few = st.integers(0, 6)
weight = st.floats(0.2, 30)
betas = st.builds(Beta, successes=weight, failures=st.floats(0.2, 3))


def only_just(ours, limit, exact, less):
    """`exact` is the plan's risk worked out here, and `less` that of the next smaller plan."""
    assert ours == pytest.approx(exact, rel=1e-7)
    assert ours <= limit * (1 + 1e-9) and less > limit * (1 - 1e-9)


def better(reliability, times):
    return 1 - (1 - reliability) / times
