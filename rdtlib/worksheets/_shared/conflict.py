"""Whether results conflict with a prior: how seldom it predicts anything so extreme."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from rdtlib._core._results import percent
from rdtlib._priors import Gamma, ReliabilityPrior, belief
from rdtlib.worksheets._engine.findings import Doubt, Findings

RARE = 0.01  # in either tail


class Tails(NamedTuple):
    """A prior's probabilities of data that are at least as bad, and at least as good."""

    worse: float
    better: float

    def bad_side_only(self) -> "Tails":
        """For a sceptical prior, which is meant to be surprised by good results."""
        return Tails(self.worse, 1)


def warning(data: str, prior: str, tails: Tails) -> str:
    """The caution that the `data` conflict with the `prior`. It is empty if they do not."""
    chance = min(tails)
    if chance >= RARE:
        return ""
    side = "bad" if tails.worse < tails.better else "good"
    often = percent(chance) if chance > 1e-4 else "under 0.01%"
    return (
        f"The {data} conflict with the {prior}, which expects anything so {side} {often} of the "
        "time. Check that both are about the same product, in the same units, before you rely on "
        "this answer."
    )


def check_prior(
    findings: Findings, prior: str, tails: Tails, pass_depends_on_it: bool = True
) -> None:
    """Compare the results with the `prior` that judges them, and object if it is too kind.

    Results that are better than the prior expects get only a note, since such a prior has made a
    pass harder.
    """
    findings.note(warning("results", prior, tails))
    if tails.worse < RARE and pass_depends_on_it:
        object_to_prior(findings, prior)


def object_to_prior(findings: Findings, prior: str) -> None:
    """Object to a pass that depends on a `prior` which the results reject."""
    findings.object_to_pass(
        Doubt.PRIOR_CONFLICT,
        f"A pass would depend on the {prior}, which these results reject. Check that it is about "
        "this product, or plan a test with no prior.",
    )


def count_tails(prior: ReliabilityPrior, units: int, failures: int) -> Tails:
    """The tails for so many failures among so many units."""
    fewer, as_few = belief("prior", prior).passing(np.full(2, units), np.r_[failures - 1, failures])
    return Tails(float(1 - fewer), float(as_few))


def rate_tails(prior: Gamma, time: float, failures: int) -> Tails:
    """The tails for so many failures in a total time. The count is then negative binomial."""
    share = time / (time + prior.rate)
    worse = special.betainc(failures, prior.shape, share) if failures else 1.0
    return Tails(float(worse), float(special.betaincc(failures + 1, prior.shape, share)))


def most_extreme(checks: Sequence[Tails]) -> Tails:
    """The most extreme of several checks, with Bonferroni's allowance for their number."""
    worse = len(checks) * min(one.worse for one in checks)
    better = len(checks) * min(one.better for one in checks)
    return Tails(min(1.0, worse), min(1.0, better))
