"""Whether results conflict with a prior: how seldom it predicts anything so extreme."""

import numpy as np
from scipy import special

from rdtlib._core._results import percent
from rdtlib._priors import Gamma, ReliabilityPrior, belief

RARE = 0.01  # in either tail


def warning(data: str, prior: str, worse: float, better: float) -> str:
    """The caution, given the prior's chances of data at least so bad and so good; or nothing."""
    if min(worse, better) >= RARE:
        return ""
    chance = min(worse, better)
    return (
        f"The {data} conflict with the {prior}, which expects anything so "
        f"{'bad' if worse < better else 'good'} "
        f"{percent(chance) if chance > 1e-4 else 'under 0.01%'} of the time. Check that both are "
        "about the same product, in the same units, before you rely on this answer."
    )


def count_tails(prior: ReliabilityPrior, units: int, failures: int) -> tuple[float, float]:
    """The chances of at least, and of at most, so many failures among so many units."""
    fewer, as_few = belief("prior", prior).passing(np.full(2, units), np.r_[failures - 1, failures])
    return float(1 - fewer), float(as_few)


def rate_tails(prior: Gamma, time: float, failures: int) -> tuple[float, float]:
    """The same in a total time. The count is negative binomial."""
    share = time / (time + prior.rate)
    worse = special.betainc(failures, prior.shape, share) if failures else 1.0
    return float(worse), float(special.betaincc(failures + 1, prior.shape, share))


def several(tails: list[tuple[float, float]]) -> tuple[float, float]:
    """The most extreme of several checks, with Bonferroni's allowance for their number."""
    worse, better = (min(1.0, len(tails) * min(side)) for side in zip(*tails, strict=True))
    return worse, better
