"""The parameters of plan-weibull."""

from dataclasses import replace

from rdtlib import weibull
from rdtlib.worksheets._engine import kinds
from rdtlib.worksheets._engine.parameters import Parameter
from rdtlib.worksheets._shared import parameters

_STRESS = replace(kinds.NUMBER, unit="the priors' unit of stress")

LIFE = Parameter("life", kinds.TIME, "Life", "The life to demonstrate.", example=4000)
RELIABILITY = Parameter(
    "reliability",
    kinds.PROBABILITY,
    "Reliability required",
    "The share of units that must outlast that life.",
    example=0.5,
)
STRESS = Parameter(
    "stress", _STRESS, "Stress", "The stress in use, at which the life is required.", example=25
)
CONFIDENCE = Parameter(
    "confidence",
    kinds.PROBABILITY,
    "Confidence",
    "The posterior probability of meeting the requirement that a pass needs.",
    example=0.95,
)
STRESSES = Parameter(
    "stresses", kinds.list_of(_STRESS), "Stresses", "The stresses of the test.", example=[26, 28]
)
SHARES = Parameter(
    "shares",
    kinds.list_of(kinds.POSITIVE),
    "Shares",
    "The relative numbers of units at each stress. Without them, the best sharing is searched for.",
    setting=True,
)
DURATION = Parameter(
    "duration",
    kinds.TIME,
    "Time on test of each unit",
    "When the test stops. Without it, every unit runs to failure.",
    example=3000,
    own=True,
    absent="none (every unit runs to failure)",
)
DESIGN_PRIOR = Parameter(
    "design_prior",
    kinds.prior(weibull.Prior),
    "Your belief (design prior)",
    "The producer's belief, before any history.",
    example={
        "intercept": {"mean": -34.8, "sd": 2.5},
        "slope": {"mean": 1, "sd": 0.1},
        "correlation": -0.97,
        "shape": {"shape": 20, "rate": 13},
        "group_precision": 4,
    },
    own=True,
)
ANALYSIS_PRIOR = Parameter(
    "analysis_prior",
    kinds.prior(weibull.Prior),
    "The customer's belief (analysis prior)",
    "The prior that will judge the test. Without one, the design prior is made sceptical.",
    absent="the design prior, made sceptical",
)
SCEPTICAL_PROBABILITY = Parameter(
    "sceptical_probability",
    kinds.PROBABILITY,
    "A sceptic's chance of the requirement",
    "The probability that the sceptical prior gives to the requirement, once its intercept is "
    "moved.",
    example=0.1,
    condition="there is no analysis_prior",
)
HISTORY_COLUMNS = replace(
    parameters.HISTORY_COLUMNS,
    meaning="How to read the files: their headers by role, and the words that a refusal asks for.",
)
RESULTS_COLUMNS = replace(
    parameters.RESULTS_COLUMNS,
    meaning="How to read the results_file, if not as the history_file.",
    condition="a results_file is given",
)
HISTORY_FILE = Parameter(
    "history_file",
    kinds.FILE,
    "File of earlier results",
    "Earlier lives, with time, stress, group and status. They update the design prior.",
    columns=HISTORY_COLUMNS,
)
RESULTS_FILE = Parameter(
    "results_file",
    kinds.FILE,
    "File of results",
    "The lives seen, with time, stress and status, once the test has been run.",
    columns=RESULTS_COLUMNS,
)
SIMULATIONS = Parameter(
    "simulations",
    kinds.SIZE,
    "Simulations",
    "The number of simulated tests behind each assurance.",
    example=2500,
    setting=True,
)
SEED = Parameter("seed", kinds.SEED, "Seed", "The seed of the simulation.", example=0, setting=True)
MAX_UNITS = Parameter(
    "max_units",
    kinds.SIZE,
    "Most units",
    "The number of units at which the search gives up.",
    example=200,
    setting=True,
)

REQUIREMENT = (LIFE, RELIABILITY, STRESS, CONFIDENCE)
