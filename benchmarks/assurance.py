"""Assurance: the pass/fail search, and simulated Weibull tests beside JAGS."""

import resource
import time
from collections.abc import Iterator

import numpy as np
from joblib.externals.loky import get_reusable_executor
from timing import Row, seconds, shown

from rdtlib import Beta, Gamma, HierarchicalBeta, assurance, elicit, weibull
from rdtlib._runner import catalog
from rdtlib.papers.wilson._weibull import Vessels
from rdtlib.weibull import _analysis, _screen, _simulation
from tests.support import jags

HALVES = {27: 16, 29: 16}


def setting() -> dict:
    """The chapter's design posterior and requirement, and its sceptic with no history."""
    defaults = catalog.find("assurance-weibull").parameters
    paper = Vessels({name: parameter.default for name, parameter in defaults.items()})
    past = paper.history
    data = {"times": past.times, "stresses": past.stresses, "groups": past.groups}
    return {
        "design_prior": weibull.posterior(**data, prior=paper.prior, seed=0),
        "analysis_prior": elicit.sceptical_weibull(prior=paper.prior, requirement=paper.need).prior,
        "requirement": paper.need,
    }


def rows() -> Iterator[Row]:
    def search() -> None:
        # A new prior each time, so that nothing is cached.
        weight = Gamma(shape=200, rate=1 + 1e-9 * time.perf_counter() % 1e-6)
        prior = HierarchicalBeta(mean=Beta(successes=78, failures=2), weight=weight)
        assert assurance.plan(reliability=0.96, assurance=0.79402, design_prior=prior).units > 9e4

    yield (
        "Pass/fail assurance, a search that ends near 100,000 units",
        "1 s",
        shown(seconds(search)),
    )

    given = setting()
    run = _simulation.Simulator(*given.values(), None, 0.95, 0)
    tests = run.tests(HALVES, (0, 0), 1250)
    quick = _screen.quick(run.judge, tests, 0.95)
    full = np.array([_analysis.precise(run.judge, tests[np.array([i])]) for i in range(1250)])
    close = np.flatnonzero(abs(full - 0.95) < 0.005)
    ratios = []
    for i in close[:5]:
        times = 4000 * np.exp(np.concatenate([y[:, i] for y in tests.log_times]))
        data = times, np.repeat([27, 29], 16), given["analysis_prior"], given["requirement"]
        start = time.perf_counter()
        assert abs(jags.probability(*data) - full[i]) < 0.02
        theirs = time.perf_counter() - start
        ours = seconds(lambda: weibull.assurance(allocation=HALVES, workers=1, **given)) / 10_000
        ratios.append((theirs / ours, ours, theirs))
    ratio, ours, theirs = sorted(ratios)[2]
    yield (
        "Simulated Weibull tests of 32 units, beside JAGS",
        "5,000 times",
        f"{float(f'{ratio:.2g}'):,g} times ({shown(ours)} against {shown(theirs)} a test)",
    )
    yield (
        "Their worst error within 0.005 of the threshold, against the full integral",
        "0.002",
        f"{abs(quick - full)[close].max():.1g}; "
        f"{((quick >= 0.95) != (full >= 0.95)).sum()} of 1,250 verdicts differ",
    )

    designs = [{27: a, 29: b} for a in range(1, 21) for b in range(1, 21)]
    start = time.perf_counter()
    found = weibull.compare(allocations=designs, simulations=2500, workers=2, **given)
    took = time.perf_counter() - start
    assert max(test.standard_error for test in found) <= 0.01
    get_reusable_executor().shutdown()
    own, worker = (
        resource.getrusage(who).ru_maxrss
        for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    yield (
        "Figure 9's 400 designs at a standard error of 0.01, on two cores",
        "30 s, 1 GB",
        f"{shown(took)}, at most {(own + 2 * worker) / 1e6:.1g} GB",
    )
