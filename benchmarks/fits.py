"""Life fits beside surpyval and reliability, and the two-sided factor beside direct quadrature."""

import contextlib
import io
import os
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import surpyval
from reliability.ALT_fitters import Fit_Weibull_Exponential
from reliability.Fitters import Fit_Weibull_2P
from surpyval import life_models
from timing import Row, seconds, shown, side_by_side

from rdtlib import history, life, variables
from tests.support.reference_fits import law, log_likelihood, two_sided_factor

QUIET = {"print_results": False, "show_probability_plot": False}
BOUND_RUNS = 400  # a peer takes tens of milliseconds, and the standard error is then 2 points


def beside_the_faster(ours: Callable, peers: dict[str, Callable], times, failed) -> str:
    """Each call gives a shape, and a scale for all units or for each."""

    def height(fit: Callable) -> float:
        return log_likelihood(law("weibull", *fit()), times, failed)

    with warnings.catch_warnings(), contextlib.redirect_stdout(io.StringIO()):
        warnings.simplefilter("ignore")
        gains = [height(ours) - height(fit) for fit in peers.values()]
        assert min(gains) > -1e-6, gains
        name = min(peers, key=lambda name: seconds(peers[name]))
        ratio = side_by_side(ours, peers[name])
    return f"{ratio}, beside {name}; log likelihood no lower than either's"


def one_stress(count: int) -> str:
    lives = 1000 * np.random.default_rng(0).weibull(1.5, count)
    times, failed = np.minimum(lives, 900), lives < 900

    def ours():
        found = life.fit(times=times, failed=failed)
        return found.shape, found.scale

    def theirs():
        found = Fit_Weibull_2P(times[failed], times[~failed], **QUIET)
        return found.beta, found.alpha

    peers = {"surpyval": lambda: surpyval.Weibull.fit(times, 1 - failed).params[::-1]}
    return beside_the_faster(ours, peers | {"reliability": theirs}, times, failed)


def arrhenius(times, failed, celsius) -> str:
    kelvin = celsius + 273.15

    def ours():
        found = life.fit_arrhenius(times=times, failed=failed, celsius=celsius)
        slope = 11604.518122 * found.activation_energy
        return found.shape, found.scale_at(celsius=0) * np.exp(slope * (1 / kelvin - 1 / 273.15))

    def first():
        model = surpyval.AcceleratedLife(surpyval.Weibull, life_models.Exponential)
        *_, shape, a, b = model.fit(x=times, c=1 - failed, Z=kelvin).params
        return shape, b * np.exp(a / kelvin)

    def second():
        parts = times[failed], kelvin[failed], times[~failed], kelvin[~failed]
        found = Fit_Weibull_Exponential(*map(list, parts), show_life_stress_plot=False, **QUIET)
        return found.beta, found.b * np.exp(found.a / kelvin)

    return beside_the_faster(ours, {"surpyval": first, "reliability": second}, times, failed)


def our_b10_bound(lives) -> float:
    found = life.fit(times=lives).reliable_life(reliability=0.9, confidence=0.9)
    assert found.exact
    return found.lower


def surpyval_b10_bound(lives) -> float:
    return np.ravel(surpyval.Weibull.fit(lives).quantile_cb(0.1, alpha_ci=0.1, bound="lower"))[0]


def reliability_b10_bound(lives) -> float:
    # Its intervals are two-sided, so the lower end of the 80% one is the 90% bound.
    return Fit_Weibull_2P(lives, CI=0.8, quantiles=[0.1], **QUIET).quantiles["Lower Estimate"][0]


def b10_bounds() -> Iterator[Row]:
    """Each library takes each sample in turn, and is timed by the processor time that it uses."""
    calls = {
        "rdtlib": our_b10_bound,
        "surpyval": surpyval_b10_bound,
        "reliability": reliability_b10_bound,
    }
    truth = law("weibull", 1.5, 1000).ppf(0.1)
    durations = {name: [] for name in calls}
    held = {name: [] for name in calls}
    with warnings.catch_warnings(), contextlib.redirect_stdout(io.StringIO()):
        warnings.simplefilter("ignore")
        for lives in 1000 * np.random.default_rng(0).weibull(1.5, (BOUND_RUNS, 20)):
            for name, call in calls.items():
                start = time.process_time()
                bound = call(lives)
                durations[name].append(time.process_time() - start)
                held[name].append(bound <= truth)
    medians = {name: float(np.median(durations[name])) for name in calls}
    ours = medians.pop("rdtlib")
    faster = min(medians, key=medians.get)
    yield (
        "A Weibull fit of 20 lives with its exact bound on B10, beside an approximate bound",
        "no slower",
        f"{medians[faster] / ours:.2g} times ({shown(ours)} against {shown(medians[faster])}), "
        f"beside {faster}",
    )
    yield (
        f"How often that 90% bound held, in the same {BOUND_RUNS} samples",
        "90%",
        ", ".join(f"{name} {np.mean(held[name]):.0%}" for name in calls),
    )


def rows() -> Iterator[Row]:
    for count in (100, 100_000):
        yield f"A censored Weibull fit of {count:,} simulated lives", "3 times", one_stress(count)
    yield from b10_bounds()
    celsius = np.repeat([10.0, 40, 60, 80], [30, 100, 20, 15])
    lives = np.random.default_rng(0).weibull(1.4, 165) * 2e-6 * np.exp(7350 / (celsius + 273.15))
    found = arrhenius(np.minimum(lives, 5000), lives < 5000, celsius)
    yield "An Arrhenius-Weibull fit of 165 simulated lives", "3 times", found
    if path := os.environ.get("DEVICE_A"):
        read = history.lives(path)
        found = arrhenius(*map(np.array, (read.times, read.failed, read.stresses)))
        yield "The same for the data set DeviceA", "3 times", found

    asked = {"units": 43, "reliability": 0.9, "confidence": 0.99}
    ours = partial(variables.tolerance_factor, two_sided=True, **asked)
    gap = abs(ours().factor - two_sided_factor(**asked))
    ratio = side_by_side(ours, partial(two_sided_factor, **asked))
    yield (
        "A two-sided tolerance factor, beside `quad` and `brentq`",
        "10 times, equal to 1e-8",
        f"{ratio}, equal to {gap:.1g}",
    )
