"""The rows of Table 1."""

from collections.abc import Sequence
from typing import Any

from rdtlib import finite_lot
from rdtlib._priors import Beta


def methods(prior: Beta) -> dict[str, dict[str, Any]]:
    """Name the paper's three ways to size a sample.

    Parameters
    ----------
    prior : Beta
        That of the beta-binomial method.

    Returns
    -------
    dict
        By name, the arguments that select each in `rdtlib.finite_lot.plan`.
    """
    return {
        "Non-Bayesian": {},
        "Uniform": {"prior": Beta(successes=1, failures=1), "restart": True},
        "Beta-binomial": {"prior": prior},
    }


def follow(positions: Sequence[int], sequential: bool, **asked: Any) -> list[finite_lot.LotPlan]:
    """Find the first sample, and the next one after each failure.

    Parameters
    ----------
    positions : sequence of int
        Which of the units tested are defective. Lot sampling uses only their number.
    sequential : bool
        Whether a sample stops at its failure. If not, each holds one and is tested whole.
    asked : keywords
        As for `rdtlib.finite_lot.plan`.

    Returns
    -------
    list of LotPlan
        As far as the test goes.
    """
    steps = [finite_lot.plan(**asked)]
    for failures, position in enumerate(positions, 1):
        end = steps[-1].tested + steps[-1].units
        if steps[-1].decision != "test" or (sequential and position > end):
            break
        tested = position if sequential else end
        steps.append(finite_lot.plan(**asked, tested=tested, failures=failures))
    return steps
