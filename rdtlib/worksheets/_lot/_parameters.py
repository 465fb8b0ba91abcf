"""The parameters of plan-lot, and the reading of a requirement that has two forms."""

from rdtlib._core import _checks
from rdtlib._core._errors import Fault, InputError
from rdtlib._priors import Beta
from rdtlib.finite_lot._lot import defectives_at
from rdtlib.worksheets._engine import kinds
from rdtlib.worksheets._engine.declaration import either
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.parameters import Parameter

LOT_SIZE = Parameter(
    "lot_size", kinds.SIZE, "Lot size", "The number of units in the lot.", example=200
)
RELIABILITY = Parameter(
    "reliability",
    kinds.SHARE_WORKING,
    "Share that must work",
    "The share of the lot that must work. It is 1 if no unit may be defective.",
    usage="With find two-risks or risks, it is the share that works in a bad lot.",
    example=0.95,
)
MAX_DEFECTIVES = Parameter(
    "max_defectives",
    kinds.COUNT,
    "Defectives allowed in the lot",
    "The most defectives that the lot may hold.",
    usage="It takes the place of reliability.",
)
MAX_FAILURES = Parameter(
    "max_failures",
    kinds.COUNT,
    "Failures allowed",
    "The most failures with which the lot can still be accepted.",
    usage="A stopping rule allows no more than a good lot may hold.",
    example=2,
)
PRIOR = Parameter(
    "prior",
    kinds.prior(Beta),
    "Your belief (prior)",
    "A prior for the reliability of the process that made the lot.",
    usage="Write it as {successes: 1, failures: 1}.",
)
TESTED = Parameter("tested", kinds.COUNT, "Units tested", "The units tested so far.", example=0)
FAILURES = Parameter(
    "failures", kinds.COUNT, "Failures seen", "How many of the units tested failed.", example=0
)
CLEAN = Parameter(
    "clean",
    kinds.COUNT,
    "Units in the current clean run",
    "How many of the units tested belong to the current sample, which has had no failure.",
    example=0,
)
UNITS = Parameter("units", kinds.SIZE, "Units", "The size of a given sample.")
ACCEPTABLE = Parameter(
    "acceptable",
    kinds.SHARE_WORKING,
    "Share working in a good lot",
    "The share that works in a good lot.",
)
ACCEPTABLE_DEFECTIVES = Parameter(
    "acceptable_defectives",
    kinds.COUNT,
    "Defectives in a good lot",
    "The number of defectives in a good lot.",
    usage="It takes the place of acceptable.",
)
REJECTABLE_DEFECTIVES = Parameter(
    "rejectable_defectives",
    kinds.SIZE,
    "Defectives in a bad lot",
    "The number of defectives in a bad lot.",
    usage="It takes the place of reliability.",
)

REQUIREMENT_FIELD = either(MAX_DEFECTIVES, RELIABILITY)
GOOD_LOT_FIELD = either(ACCEPTABLE_DEFECTIVES, ACCEPTABLE)
BAD_LOT_FIELD = either(
    REJECTABLE_DEFECTIVES, RELIABILITY.with_hint("The share that works in a bad lot.")
)


def read_required_share(inputs: Inputs, size: int) -> float:
    """The share of a lot of this `size` that must work, in whichever form it was stated."""
    if inputs.which(RELIABILITY, MAX_DEFECTIVES) is RELIABILITY:
        return inputs.need(RELIABILITY)
    most = _checks.count("max_defectives", inputs.need(MAX_DEFECTIVES), most=size - 1)
    # The shortest decimal that allows just so many, since the answer will quote it.
    shares = ((size - most) * 10**digits // size / 10**digits for digits in range(3, 16))
    return float(next(share for share in shares if share and defectives_at(size, share) == most))


def read_share(
    inputs: Inputs, size: int, share: Parameter[float], defectives: Parameter[int]
) -> float | None:
    """The share that works in a lot, given as a `share` or by its `defectives`, or else None."""
    if inputs.which(share, defectives) is defectives:
        return 1 - _checks.count(defectives.name, inputs.need(defectives), most=size) / size
    return inputs.if_given(share)


def check_levels(size: int, good: float, bad: float) -> None:
    """Refuse a bad lot that is no worse than the good one."""
    if bad >= good:
        raise InputError(
            f"The good lot (acceptable) has {size * (1 - good):.6g} defectives, and the bad one "
            f"(reliability) {size * (1 - bad):.6g}. The bad one must have more.",
            parameter=ACCEPTABLE.name,
            _fault=Fault(related=(ACCEPTABLE_DEFECTIVES.name, RELIABILITY.name)),
        )
