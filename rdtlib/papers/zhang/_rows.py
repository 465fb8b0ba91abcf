"""The rows of Tables 4 and 5."""

from collections.abc import Sequence
from typing import Any

from rdtlib import exponential


def rows(risks: Sequence[float], **setting: Any) -> list[exponential.RatePlan]:
    """Find the plans at each producer's risk, at equal risks, and at each consumer's risk.

    Parameters
    ----------
    risks : sequence of float
        Those that are held fixed.
    setting : keywords
        As for `rdtlib.exponential.equal_risk_plan`.

    Returns
    -------
    list of RatePlan
        In the paper's order.
    """
    producer, consumer = (
        [exponential.one_risk_plan(risk=risk, party=party, **setting) for risk in risks]
        for party in ("producer", "consumer")
    )
    return [*producer, exponential.equal_risk_plan(**setting), *consumer[::-1]]
