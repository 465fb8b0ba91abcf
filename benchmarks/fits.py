"""Life fits beside surpyval and reliability, and the two-sided factor beside direct quadrature."""

import contextlib
import io
import os
import warnings
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import surpyval
from reliability.ALT_fitters import Fit_Weibull_Exponential
from reliability.Fitters import Fit_Weibull_2P
from surpyval import life_models
from timing import Row, seconds, side_by_side

from rdtlib import history, life, variables
from tests.support.reference_fits import law, log_likelihood, two_sided_factor

QUIET = {"print_results": False, "show_probability_plot": False}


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


def rows() -> Iterator[Row]:
    for count in (100, 100_000):
        yield f"A censored Weibull fit of {count:,} simulated lives", "3 times", one_stress(count)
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
