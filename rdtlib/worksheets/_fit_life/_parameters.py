"""The parameters of fit-life."""

from rdtlib._numerics import _lifetimes
from rdtlib.worksheets._engine import kinds
from rdtlib.worksheets._engine.parameters import Parameter
from rdtlib.worksheets._shared.parameters import HISTORY_COLUMNS

_NO_FILE = "there is no history_file"

HISTORY_FILE = Parameter(
    "history_file",
    kinds.FILE,
    "File of lives",
    "The lives, with any status, counts, inspection intervals and stress.",
    columns=HISTORY_COLUMNS,
)
DISTRIBUTION = Parameter(
    "distribution",
    kinds.choice(*_lifetimes.DISTRIBUTIONS),
    "Distribution",
    "The distribution of the lifetimes.",
    example="weibull",
    setting=True,
)
SHAPE = Parameter(
    "shape",
    kinds.POSITIVE,
    "Shape",
    "The Weibull shape (for Weibayes), or the standard deviation of log life, if it is known.",
    setting=True,
)
RELIABILITY = Parameter(
    "reliability",
    kinds.PROBABILITY,
    "Share that outlasts the life reported",
    "The share of units that outlast the life to report. For the B10 life it is 0.9.",
    example=0.9,
    setting=True,
)
CONFIDENCE = Parameter(
    "confidence",
    kinds.PROBABILITY,
    "Confidence",
    "The confidence of the bounds.",
    example=0.9,
    setting=True,
)
MODEL = Parameter(
    "model",
    kinds.choice("none", "arrhenius", "inverse-power"),
    "Model",
    "How life changes with the stress. Without it, temperatures follow Arrhenius's law.",
)
USE_CELSIUS = Parameter(
    "use_celsius",
    kinds.CELSIUS,
    "Temperature in use",
    "The temperature in use. Without it, the lowest one tested is taken.",
    condition="the lives are at several temperatures, with the model arrhenius",
)
USE_STRESS = Parameter(
    "use_stress",
    kinds.POSITIVE_READING,
    "Stress in use",
    "The stress in use. Without it, the lowest one tested is taken.",
    condition="the lives are at several stresses, with the model inverse-power",
)
TIMES = Parameter(
    "times",
    kinds.list_of(kinds.TIME),
    "Times",
    "When each unit failed, or was taken off test.",
    usage="They take the place of a file. The example's are simulated.",
    # NumPy's 2000 * default_rng(1).weibull(2, 14), rounded, and stopped at 2400.
    example=[345, 679, 913, 960, 1111, 1211, 1412, 1485, 1748, 2041, 2072, 2400, 2400, 2400],
    own=True,
)
FAILED = Parameter(
    "failed",
    kinds.list_of(kinds.FAILED),
    "Failed",
    "Whether each unit failed.",
    example=[True] * 11 + [False] * 3,
    own=True,
    absent="all true",
    condition=_NO_FILE,
)
LAST_SEEN = Parameter(
    "last_seen",
    kinds.list_of(kinds.or_null(kinds.NOT_NEGATIVE)),
    "Last seen",
    "For each unit that was only found failed, when it was last seen working.",
    condition=_NO_FILE,
)
CELSIUS = Parameter(
    "celsius",
    kinds.list_of(kinds.CELSIUS),
    "Temperatures",
    "The temperature of each unit.",
    condition=_NO_FILE,
)
STRESSES = Parameter(
    "stresses",
    kinds.list_of(kinds.POSITIVE_READING),
    "Stresses",
    "The stress on each unit, if that is no temperature.",
    condition=_NO_FILE,
)
