"""Random classical plans and growth fits, beside surpyval. Any disagreement is an error."""

from collections.abc import Iterator

import numpy as np
import surpyval.test_planning as peer
from scipy import stats
from surpyval.recurrent import CrowAMSAA
from timing import Row

from rdtlib import binomial, exponential, growth


def rows(cases: int = 300) -> Iterator[Row]:
    rng, differ, gaps = np.random.default_rng(0), {"one": [], "two": []}, {"time": [], "fit": []}
    for _ in range(cases):
        miss, alpha, beta = (float(f"{10 ** rng.uniform(low, -0.5):.2g}") for low in (-6, -3, -3))
        level, good, most = 1 - miss, 1 - miss / rng.uniform(2, 10), int(rng.integers(20))
        level, confidence = round(level, 9), round(1 - beta, 9)
        ours = binomial.classical_plan(reliability=level, confidence=confidence, max_failures=most)
        theirs = peer.demonstration_sample_size(level, failures=most, alpha_ci=beta)
        if ours.units != theirs:
            differ["one"].append((ours, theirs, stats.binom.cdf(most, theirs, miss)))
        limits = {"producer_risk": alpha, "consumer_risk": beta}
        ours = binomial.two_risk_plan(acceptable=good, rejectable=level, **limits)
        theirs = peer.demonstration_plan(level, good, alpha_ci=beta, producer_risk=alpha)
        if (ours.units, ours.max_failures) != (theirs.n, theirs.failures):
            differ["two"].append((ours, theirs))
        ours = exponential.two_risk_plan(acceptable_rate=1 - good, rejectable_rate=miss, **limits)
        theirs = peer.mtbf_demonstration_plan(
            1 / miss, 1 / (1 - good), alpha_ci=beta, producer_risk=alpha
        )
        gaps["time"].append(ours.duration / theirs.test_time - 1)

        times = rng.standard_exponential(most + 4).cumsum() ** rng.uniform(0.5, 4) / miss
        timed = rng.random() < 0.5
        ours = growth.fit_power_law(
            times=times[: len(times) - timed], end_time=times[-1] if timed else None
        )
        scale, shape = CrowAMSAA.fit(times, c=[0] * (len(times) - 1) + [int(timed)]).params
        gaps["fit"] += [ours.shape / shape - 1, ours.scale / scale - 1]
    for key, name in {"one": "classical plans", "two": "two-risk plans"}.items():
        yield f"{cases} random {name}, beside surpyval", "equal", f"{len(differ[key])} differ"
        assert not differ[key], differ[key]
    for key, name in {"time": "MTBF plans", "fit": "growth fits"}.items():
        worst = np.abs(gaps[key]).max()
        yield f"{cases} random {name}, beside surpyval", "1e-09", f"{worst:.1g}"
        assert worst < 1e-9
