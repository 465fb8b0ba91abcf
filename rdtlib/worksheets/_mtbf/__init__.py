"""plan-mtbf: tests of a product whose failure rate is constant."""

from rdtlib.worksheets._engine.worksheet import Selector, Worksheet
from rdtlib.worksheets._mtbf import _parameters
from rdtlib.worksheets._shared import parameters

WORKSHEET = Worksheet(
    name="plan-mtbf",
    package=__name__,
    subject="an MTBF test",
    selector=Selector(
        meaning="The question: how long to test, how many may fail, both for two risks, what a "
        "finished test has shown, or the risks of a given one.",
        usual="time",
    ),
    shared=[
        _parameters.MTBF,
        parameters.FAILURE_RATE,
        parameters.FIT,
        parameters.CONFIDENCE,
        _parameters.MAX_FAILURES,
        _parameters.ENDED_BY,
        _parameters.TOTAL_TIME,
        _parameters.ACCEPTABLE_MTBF,
        _parameters.PRODUCER_RISK,
        _parameters.UNITS,
        _parameters.REPLACEMENT,
        _parameters.PRIOR,
        _parameters.HISTORY_FILE,
        parameters.HISTORY_COLUMNS,
        _parameters.END_TIME,
        parameters.FAILURES,
        _parameters.TIME_TAKEN,
        _parameters.DURATION,
        *_parameters.STRESS,
    ],
)
