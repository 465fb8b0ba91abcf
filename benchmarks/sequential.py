"""Sequential plans beside the fixed plan, Wald's, surpyval's and the bound; and their cost."""

import tracemalloc
from collections.abc import Iterator
from functools import partial

import numpy as np
from surpyval.test_planning import sequential_demonstration_test
from timing import HEADING, Row, seconds, shown

from rdtlib import binomial, sequential
from rdtlib.sequential import _wald

PROBLEMS = [
    (good, bad, *limits)
    for good, bad in [
        (0.9, 0.7),
        (0.95, 0.85),
        (0.97, 0.9),
        (0.99, 0.95),
        (0.8, 0.7),
        (0.999, 0.995),
    ]
    for limits in [(0.1, 0.1), (0.05, 0.1)]
]


def written(mean: float, risks: tuple[float, float], limits: tuple[float, float]) -> str:
    over = any(risk > limit for risk, limit in zip(risks, limits, strict=True))
    return f"{mean:,.1f} ({risks[0]:.1%}, {risks[1]:.1%}){'★' if over else ''}"


def compared(good: float, bad: float, alpha: float, beta: float) -> tuple[str, ...]:
    asked = {"acceptable": good, "rejectable": bad, "producer_risk": alpha, "consumer_risk": beta}
    ours, rates = sequential.pass_fail_plan(**asked), 1 - np.array([good, bad])
    accepted, rejected, length = _wald.boundaries(*rates, (alpha, beta), True).performance(rates)
    peer = sequential_demonstration_test(bad, good, alpha_ci=beta, producer_risk=alpha)
    plans = [
        (length.mean(), (rejected[0], accepted[1])),
        (
            np.mean([peer.expected_units(one) for one in (good, bad)]),
            (peer.producer_risk, peer.consumer_risk),
        ),
        (ours.mean_length, (ours.producer_risk, ours.consumer_risk)),
    ]
    return (
        f"{good}, {bad}; {alpha:.0%}, {beta:.0%}",
        f"{binomial.two_risk_plan(**asked).units:,}",
        *(written(*plan, (alpha, beta)) for plan in plans),
        f"{ours.bound:,.1f}",
    )


def rows() -> Iterator[str | tuple[str, ...] | Row]:
    yield "| Problem | Fixed | Wald's | `surpyval` | Ours | Bound |\n|---|---|---|---|---|---|"
    yield from (compared(*problem) for problem in PROBLEMS)
    yield f"\n{HEADING}"
    for good, bad, cap, target in [
        (0.95, 0.88, 200, "about 1 s"),
        (0.99, 0.98, 2000, "30 s, 1 GB"),
        (0.53, 0.5, 2000, "30 s, 1 GB"),
    ]:
        asked = {"acceptable": good, "rejectable": bad, "producer_risk": 0.1, "consumer_risk": 0.1}
        work = partial(sequential.pass_fail_plan, max_units=cap, **asked)
        tracemalloc.start()
        plan = work()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        gap = plan.mean_length / plan.bound - 1
        measured = f"{shown(seconds(work))}, {peak / 1e6:.2g} MB; {gap:.2%} above the bound"
        yield f"{good} against {bad} at 10% and 10%, capped at {cap:,}", target, measured
