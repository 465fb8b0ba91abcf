from rdtlib._core._checks import (
    MOST_FAILURES,
    MOST_UNITS,
    complement,
    count,
    each,
    ordered,
    positive,
    probability,
    refuse,
    same_length,
    within_units,
)
