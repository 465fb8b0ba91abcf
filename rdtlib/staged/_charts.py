"""The search among all charts in which a further failure never helps.

Each outcome is accepted or not, and adds its chance to one risk or the other. That is a knapsack
problem, which SciPy's integer programming solves.
"""

import math
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, sparse

from rdtlib._core import _checks
from rdtlib._core._arrays import Bools, Floats, Ints
from rdtlib._numerics._search import meets
from rdtlib.staged._outcomes import Model, binomial_chances

# Beyond these the integer program takes too long, and the size is left undecided.
MOST_UNDECIDED = 1500  # outcomes
_MOST_NODES = 2000  # branches
_INFEASIBLE = 2  # the status with which SciPy says that it has proved there is no solution
_NEGLIGIBLE = 1e-7  # of a risk's limit


def chances(units: tuple[int, ...], reliabilities: list[float] | tuple[float, ...]) -> Floats:
    """The chance of every outcome, with an axis for the failures of each stage."""
    stages = (
        binomial_chances(n, np.arange(n + 1), r) for n, r in zip(units, reliabilities, strict=True)
    )
    return np.asarray(reduce(np.multiply.outer, stages))


def if_good_and_bad(model: Model, units: tuple[int, ...]) -> tuple[Floats, Floats]:
    """The chance of every outcome for a good product, and for a bad one.

    The first is averaged over the stage from which the product is good.
    """
    count = len(units)
    good = sum(
        weight * chances(units, [model.rejectable] * i + [model.acceptable] * (count - i))
        for i, weight in enumerate(model.weights)
    )
    return np.asarray(good), chances(units, [model.rejectable] * count)


class Finding(NamedTuple):
    """What the search found for one size. With no chart and no proof, the size is undecided."""

    chart: Bools | None = None  # which outcomes it accepts
    impossible: bool = False  # whether it is proved that there is no chart


def search(model: Model, units: tuple[int, ...], alpha: float, beta: float) -> Finding:
    """Look for a chart that keeps the producer's risk within `alpha`, and the other in `beta`."""
    if math.prod(n + 1 for n in units) > _checks.MOST_ROWS:
        return Finding()
    whole_good, whole_bad = if_good_and_bad(model, units)
    shape = whole_good.shape
    good, bad = whole_good.ravel(), whole_bad.ravel()
    gains, spare = _gains_and_spare_risk(good, bad, alpha, beta)
    if spare < 0:
        return Finding(impossible=True)

    # An outcome that would cost more than there is to spare is settled, which leaves few free.
    accepted = gains > spare
    rejected = gains < -spare
    tiny = np.maximum(good / alpha, bad / beta) < _NEGLIGIBLE
    free = np.flatnonzero((np.abs(gains) <= spare) & ~tiny)
    if not 0 < len(free) <= MOST_UNDECIDED:
        return Finding()

    # The tiny ones get the benefit of the doubt, so finding no chart proves there is none.
    room = [beta - bad[accepted].sum(), alpha - 1 + good[accepted | tiny].sum()]
    risks = optimize.LinearConstraint(
        [bad[free] / beta, -good[free] / alpha], ub=np.divide(room, [beta, alpha]) + 1e-11
    )
    must_accept = _with_all_better(accepted.reshape(shape))
    must_reject = np.flip(_with_all_better(np.flip(rejected.reshape(shape))))  # and all worse
    found = optimize.milp(
        -good[free] / alpha,
        constraints=[risks, *_never_helps(shape, free)],
        integrality=np.ones_like(free),
        bounds=optimize.Bounds(must_accept.ravel()[free], ~must_reject.ravel()[free]),
        options={"node_limit": _MOST_NODES, "mip_rel_gap": 1e-3},
    )
    if found.x is None:
        return Finding(impossible=bool(found.status == _INFEASIBLE))

    # The solver has its tolerances and ignored the tiny outcomes, so its chart is checked exactly.
    accepted[free] = found.x > 0.5
    chart = _with_all_better(accepted.reshape(shape))
    if meets(whole_good[~chart].sum(), alpha) and meets(whole_bad[chart].sum(), beta):
        return Finding(chart)
    return Finding()


def _gains_and_spare_risk(
    good: Floats, bad: Floats, alpha: float, beta: float
) -> tuple[Floats, float]:
    """What accepting each outcome gains, and the producer's risk that the best test leaves unused.

    The best test draws lots. It accepts outcomes in order of their likelihood ratio until the
    consumer's risk is spent, and the ratio at that edge is the price of the consumer's risk. Any
    other test within the consumer's limit adds at least abs(gain) to the producer's risk for each
    outcome that it judges otherwise.
    """
    order = np.argsort(np.log(bad + 1e-300) - np.log(good + 1e-300), kind="stable")
    edge = order[np.searchsorted(bad[order].cumsum(), beta)]
    price = good[edge] / bad[edge]
    gains = good - price * bad
    return gains, alpha - 1 + gains.clip(0).sum() + price * beta + 1e-12


def _with_all_better(accepted: Bools) -> Bools:
    """The accepted outcomes, and all that have no more failures in any stage than one of them."""
    for axis in range(accepted.ndim):
        accepted = np.flip(np.logical_or.accumulate(np.flip(accepted, axis), axis), axis)
    return accepted


def _never_helps(shape: tuple[int, ...], free: Ints) -> list[optimize.LinearConstraint]:
    """The constraints that accept a free outcome only if those with one failure fewer are too."""
    number = np.full(shape, -1)
    number.flat[free] = np.arange(len(free))
    lines = [np.moveaxis(number, axis, 0) for axis in range(len(shape))]
    pairs = np.hstack([np.array([line[:-1].ravel(), line[1:].ravel()]) for line in lines])
    fewer, more = pairs[:, (pairs >= 0).all(axis=0)]
    one: Any = sparse.eye_array(len(free), format="csr")
    return [optimize.LinearConstraint(one[more] - one[fewer], ub=0)] if len(more) else []
