"""The search among all charts in which a further failure never helps.

Each outcome is accepted or not, and adds its chance to one risk or the other. That is a knapsack
problem, which SciPy's integer programming solves.
"""

import math
from functools import reduce
from typing import Any

import numpy as np
from scipy import optimize, sparse

from rdtlib._core import _checks
from rdtlib._core._arrays import Bools, Floats, Ints
from rdtlib._numerics._search import meets
from rdtlib.staged._outcomes import Model, binomial_chances

MOST_UNDECIDED, _MOST_NODES = 1500, 2000
_NEGLIGIBLE = 1e-7  # of a risk's limit


def chances(units: tuple[int, ...], reliabilities: list[float] | tuple[float, ...]) -> Floats:
    """Of every outcome, with an axis for the failures of each stage."""
    stages = (
        binomial_chances(n, np.arange(n + 1), r) for n, r in zip(units, reliabilities, strict=True)
    )
    return np.asarray(reduce(np.multiply.outer, stages))


def if_good_and_bad(model: Model, units: tuple[int, ...]) -> tuple[Floats, Floats]:
    """The first is averaged over the stage from which the product is good."""
    count = len(units)
    good = sum(
        weight * chances(units, [model.rejectable] * i + [model.acceptable] * (count - i))
        for i, weight in enumerate(model.weights)
    )
    return np.asarray(good), chances(units, [model.rejectable] * count)


def search(model: Model, units: tuple[int, ...], alpha: float, beta: float) -> Bools | bool:
    """Which outcomes a chart within both limits accepts; or else whether there is surely none."""
    if math.prod(n + 1 for n in units) > _checks.MOST_ROWS:
        return False
    whole_good, whole_bad = if_good_and_bad(model, units)
    good, bad = whole_good.ravel(), whole_bad.ravel()
    # Each outcome that is judged otherwise than by the best test that draws lots costs the
    # producer something. Those that cost more than there is to spare are settled.
    order = np.argsort(np.log(bad + 1e-300) - np.log(good + 1e-300), kind="stable")
    edge = order[np.searchsorted(bad[order].cumsum(), beta)]
    gains = good - good[edge] / bad[edge] * bad
    spare = alpha - 1 + gains.clip(0).sum() + good[edge] / bad[edge] * beta + 1e-12
    if spare < 0:
        return True
    accepted, tiny = gains > spare, np.maximum(good / alpha, bad / beta) < _NEGLIGIBLE
    free = np.flatnonzero((np.abs(gains) <= spare) & ~tiny)
    if not 0 < len(free) <= MOST_UNDECIDED:
        return False
    # The tiny ones get the benefit of the doubt, so finding no chart proves there is none.
    room = [beta - bad[accepted].sum(), alpha - 1 + good[accepted | tiny].sum()]
    risks = optimize.LinearConstraint(
        [bad[free] / beta, -good[free] / alpha], ub=np.divide(room, [beta, alpha]) + 1e-11
    )
    rejected = (gains < -spare).reshape(whole_good.shape)
    least, most = _closed(accepted.reshape(rejected.shape)), ~np.flip(_closed(np.flip(rejected)))
    found = optimize.milp(
        -good[free] / alpha,
        constraints=[risks, *_never_helps(rejected.shape, free)],
        integrality=np.ones_like(free),
        bounds=optimize.Bounds(least.ravel()[free], most.ravel()[free]),
        options={"node_limit": _MOST_NODES, "mip_rel_gap": 1e-3},
    )
    if found.x is None:
        return bool(found.status == 2)  # infeasible
    accepted[free] = found.x > 0.5
    chart = _closed(accepted.reshape(rejected.shape))
    kept = meets(whole_good[~chart].sum(), alpha) and meets(whole_bad[chart].sum(), beta)
    return chart if kept else False


def _closed(accepted: Bools) -> Bools:
    """With every outcome that has no more failures in any stage than an accepted one."""
    for axis in range(accepted.ndim):
        accepted = np.flip(np.logical_or.accumulate(np.flip(accepted, axis), axis), axis)
    return accepted


def _never_helps(shape: tuple[int, ...], free: Ints) -> list[optimize.LinearConstraint]:
    """An outcome is accepted only if that with one failure fewer is."""
    number = np.full(shape, -1)
    number.flat[free] = np.arange(len(free))
    lines = [np.moveaxis(number, axis, 0) for axis in range(len(shape))]
    pairs = np.hstack([np.array([line[:-1].ravel(), line[1:].ravel()]) for line in lines])
    fewer, more = pairs[:, (pairs >= 0).all(axis=0)]
    one: Any = sparse.eye_array(len(free), format="csr")
    return [optimize.LinearConstraint(one[more] - one[fewer], ub=0)] if len(more) else []
