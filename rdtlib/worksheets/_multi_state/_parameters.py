"""The parameters of plan-multi-state."""

from rdtlib._priors import Beta, Dirichlet
from rdtlib.worksheets._engine import kinds
from rdtlib.worksheets._engine.parameters import Parameter

RELIABILITIES = Parameter(
    "reliabilities",
    kinds.list_of(kinds.PROBABILITY),
    "Reliabilities required",
    "The reliability required at the end of each period, or against each mode.",
    example=[0.98, 0.95, 0.9],
)
CONSUMER_RISK = Parameter(
    "consumer_risk",
    kinds.PROBABILITY,
    "Consumer's risk",
    "The limit on the probability that a product which passed misses any of the requirements.",
    example=0.1,
)
MAX_FAILURES = Parameter(
    "max_failures",
    kinds.list_of(kinds.COUNT),
    "Failures allowed",
    "The most failures with which the test still passes, for each period or mode.",
    example=[1, 2, 4],
)
PRIOR = Parameter(
    "prior",
    kinds.prior(Dirichlet),
    "Your belief (prior)",
    "For periods, the prior: pseudo-counts of failures in each, and of survivors.",
    example={"failures": [0.2, 0.3, 0.5], "survivors": 19},
    own=True,
)
MODE_PRIORS = Parameter(
    "mode_priors",
    kinds.list_of(kinds.prior(Beta)),
    "Your belief about each mode (priors)",
    "For modes, a prior for the reliability against each.",
    usage="Write them as [{successes: 18, failures: 1}, ...].",
)
FAILURES = Parameter(
    "failures",
    kinds.list_of(kinds.COUNT),
    "Failures seen",
    "The failures seen in each period or mode (not totals), once the test has been run.",
)

REQUIREMENT = (RELIABILITIES, CONSUMER_RISK, MAX_FAILURES)
