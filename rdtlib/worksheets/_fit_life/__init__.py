"""fit-life: the distribution of earlier lifetimes, and how it changes with stress."""

from rdtlib.worksheets._engine.worksheet import Worksheet
from rdtlib.worksheets._fit_life import _parameters
from rdtlib.worksheets._shared import parameters

WORKSHEET = Worksheet(
    name="fit-life",
    package=__name__,
    subject="life data",
    plans_tests=False,
    shared=[
        _parameters.HISTORY_FILE,
        parameters.HISTORY_COLUMNS,
        _parameters.DISTRIBUTION,
        _parameters.SHAPE,
        _parameters.RELIABILITY,
        _parameters.CONFIDENCE,
        _parameters.MODEL,
        _parameters.USE_CELSIUS,
        _parameters.USE_STRESS,
    ],
)
