"""fit-growth: the trend in the failure rate of systems that are repaired."""

from rdtlib.worksheets._engine.worksheet import Worksheet
from rdtlib.worksheets._fit_growth import _logs, fit
from rdtlib.worksheets._shared import parameters

WORKSHEET = Worksheet(
    name="fit-growth",
    package=__name__,
    subject="reliability growth",
    plans_tests=False,
    shared=[
        _logs.HISTORY_FILE,
        parameters.HISTORY_COLUMNS,
        _logs.END_TIME,
        _logs.END_TIMES,
        fit.CONFIDENCE,
    ],
)
