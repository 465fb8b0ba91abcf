"""plan-weibull: a life at one stress, shown by testing at higher ones."""

from rdtlib.worksheets._engine.worksheet import Worksheet
from rdtlib.worksheets._shared import parameters
from rdtlib.worksheets._weibull import _parameters

WORKSHEET = Worksheet(
    name="plan-weibull",
    package=__name__,
    subject="an accelerated life test",
    shared=[
        *_parameters.REQUIREMENT,
        parameters.ASSURANCE,
        _parameters.STRESSES,
        _parameters.SHARES,
        _parameters.DURATION,
        _parameters.DESIGN_PRIOR,
        _parameters.ANALYSIS_PRIOR,
        _parameters.SCEPTICAL_PROBABILITY,
        _parameters.HISTORY_FILE,
        _parameters.RESULTS_FILE,
        _parameters.HISTORY_COLUMNS,
        _parameters.SIMULATIONS,
        _parameters.SEED,
        _parameters.MAX_UNITS,
        _parameters.RESULTS_COLUMNS,
    ],
)
