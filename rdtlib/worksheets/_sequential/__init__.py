"""plan-sequential: tests that stop as soon as the evidence is in."""

from rdtlib.worksheets._engine.worksheet import Selector, Worksheet
from rdtlib.worksheets._sequential import _parameters

WORKSHEET = Worksheet(
    name="plan-sequential",
    package=__name__,
    subject="a sequential test",
    selector=Selector(
        meaning="The test: one unit at a time, in batches, or in continuous time. Without it, it "
        "follows from what is given.",
        infer=_parameters.infer_test,
        setting=True,
    ),
    shared=[
        *_parameters.RELIABILITIES,
        *_parameters.MTBFS,
        *_parameters.RISKS,
        _parameters.MAX_UNITS,
        _parameters.MAX_TIME,
        _parameters.REJECT_EARLY,
        *_parameters.GIVEN_CHART,
        *_parameters.GIVEN_TIMED_CHART,
        *_parameters.GIVEN_BATCHES,
        _parameters.TESTED,
        _parameters.TOTAL_TIME,
        _parameters.FAILURES,
        _parameters.FAILED_AT,
    ],
)
