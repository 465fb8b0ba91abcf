"""plan-multi-state: one test for several periods, or for several failure modes."""

from rdtlib.worksheets._engine.worksheet import Selector, Worksheet
from rdtlib.worksheets._multi_state import _parameters

WORKSHEET = Worksheet(
    name="plan-multi-state",
    package=__name__,
    subject="a test of several requirements",
    selector=Selector(
        name="kind",
        label="Limits on failures",
        meaning="What the limits on failures apply to: the totals by the end of each period "
        "(cumulative), each period by itself (separate), or each failure mode (modes).",
        usual="cumulative",
    ),
    shared=[
        _parameters.RELIABILITIES,
        _parameters.CONSUMER_RISK,
        _parameters.MAX_FAILURES,
        _parameters.PRIOR,
        _parameters.MODE_PRIORS,
    ],
)
