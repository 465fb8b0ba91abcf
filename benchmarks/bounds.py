"""How often the bounds on lives and on growth hold, in simulated tests."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import islice, product

import numpy as np
from scipy import stats
from timing import Row

from rdtlib import InputError, life
from rdtlib.life import _coverage
from tests.support.reference_fits import growth_coverage

RUNS = 2000
FEWER_RUNS = 1000
SIDE_SHARE = 0.25  # of the runs also take the likelihood ratio and the parameters' intervals

SHAPE = 1.5
STRESSES = np.array([2.0, 3.0, 4.0])
EXPONENT = 2
USE_STRESS = 1
LAWS = {"weibull": stats.weibull_min(SHAPE), "lognormal": stats.lognorm(SHAPE)}
NAMES = {"weibull": "Weibull", "lognormal": "lognormal"}


def complete(draw, quantile, failures):
    return {"times": draw(failures)}


def stopped_at_failure(draw, quantile, failures):
    lives = draw(2 * failures)
    return stopped(lives, np.sort(lives)[failures - 1])


def stopped_at_time(draw, quantile, failures, share=0.5):
    return stopped(draw(round(failures / share)), quantile(share))


def staggered(draw, quantile, failures):
    """Each unit has its own end, which half of the lives outlast, as in a fleet of mixed ages."""
    return stopped(draw(2 * failures), draw(2 * failures))


def inspected(draw, quantile, failures):
    return found_at_inspections(stopped_at_time(draw, quantile, failures), quantile(0.5))


def stressed(draw, quantile, failures):
    stresses = np.resize(STRESSES, failures)
    return {"times": draw(failures) / stresses**EXPONENT, "stresses": stresses}


def stressed_to_time(draw, quantile, failures):
    """Every unit stops at the median life of the middle stress, so that about half fail."""
    units = stressed(draw, quantile, 2 * failures)
    return units | stopped(units["times"], quantile(0.5) / STRESSES[1] ** EXPONENT)


def stressed_and_inspected(draw, quantile, failures):
    units = stressed_to_time(draw, quantile, failures)
    return found_at_inspections(units, quantile(0.5) / STRESSES[1] ** EXPONENT)


def known_shape(draw, quantile, failures):
    return stopped_at_time(draw, quantile, failures) | {"shape": SHAPE}


def stopped(lives, end):
    return {"times": np.minimum(lives, end), "failed": lives <= end}


def found_at_inspections(units, end):
    """The same units, had they been seen only at four evenly spaced times up to the `end`."""
    found = np.where(units["failed"], np.ceil(4 * units["times"] / end), 4)
    last_seen = np.where(units["failed"], found - 1, found)
    units = units | {"times": found * end / 4, "last_seen": last_seen * end / 4}
    order = np.lexsort(list(units.values()))  # so that equal results give equal fits
    return {name: values[order] for name, values in units.items()}


@dataclass(frozen=True)
class Design:
    """A test, which `run` simulates. `kind` is the row of the library's table that it informs."""

    name: str
    kind: str
    run: Callable
    exact: bool = False
    fewest_failures: int = 2


DESIGNS = [
    Design("All fail", _coverage.TO_FAILURE, complete, exact=True),
    Design("Stopped at a failure, half fail", _coverage.TO_FAILURE, stopped_at_failure, exact=True),
    Design("Stopped at a time, half fail", _coverage.TO_TIME, stopped_at_time),
    Design("Stopped at a time, 1% fail", _coverage.TO_TIME, partial(stopped_at_time, share=0.01)),
    Design("Suspended at random, half fail", _coverage.TO_TIME, staggered),
    Design("Four inspections, half fail", _coverage.INSPECTED, inspected),
    Design("Three stresses, all fail", _coverage.STRESSED, stressed, exact=True, fewest_failures=3),
    Design("Three stresses, stopped at a time", _coverage.STRESSED, stressed_to_time),
    Design(
        "Three stresses, four inspections", _coverage.STRESSED_INSPECTED, stressed_and_inspected
    ),
    Design("Known shape, stopped at a time", _coverage.KNOWN_SHAPE, known_shape),
]


@dataclass(frozen=True)
class Measured:
    """The per cent of bounds that held, and the median of each lower bound over the true life."""

    lower: int
    upper: int
    ratio_lower: int  # this and the next are for the likelihood ratio
    ratio_median: float
    median: float
    parameters: tuple[int, ...]  # two-sided: the shape if it is fitted, then the scale or exponent


def fits(design: Design, distribution: str, failures: int) -> Iterator[life.LifeFit]:
    """Fits of simulated tests without end. Tests whose lives are refused a fit are left out."""
    rng = np.random.default_rng([DESIGNS.index(design), list(LAWS).index(distribution), failures])
    quantiles = {share: LAWS[distribution].ppf(share) for share in (0.01, 0.5)}

    def draw(count):
        if distribution == "weibull":
            return rng.weibull(SHAPE, count)
        return rng.lognormal(0, SHAPE, count)

    while True:
        units = design.run(draw, quantiles.get, failures)
        fit = life.fit_inverse_power if "stresses" in units else life.fit
        try:
            yield fit(distribution=distribution, **units)
        except InputError:
            continue


def measure(design: Design, distribution: str, failures: int) -> Measured:
    truth = LAWS[distribution].ppf(0.1)
    lowers, uppers, ratio_lowers, parameters = [], [], [], []
    # The most runs go where the target applies, except to the fits across stresses, which are slow.
    has_target = not design.exact and failures >= 3
    slow = design.kind in (_coverage.STRESSED, _coverage.STRESSED_INSPECTED)
    runs = RUNS if has_target and not slow else FEWER_RUNS
    for run, fit in enumerate(islice(fits(design, distribution, failures), runs)):
        lower, upper = b10_bounds(fit, None)
        lowers.append(lower / truth)
        uppers.append(upper / truth)
        if run >= SIDE_SHARE * runs:
            continue
        ratio_lowers.append(b10_bounds(fit, "likelihood ratio")[0] / truth)
        if not design.exact:
            parameters.append(parameters_held(fit))
    return Measured(
        lower=per_cent(np.less_equal(lowers, 1)),
        upper=per_cent(np.greater_equal(uppers, 1)),
        ratio_lower=per_cent(np.less_equal(ratio_lowers, 1)),
        ratio_median=float(np.median(ratio_lowers)),
        median=float(np.median(lowers)),
        parameters=tuple(per_cent(held) for held in np.transpose(parameters)),
    )


@lru_cache(maxsize=RUNS)  # inspections give the same few fits again and again
def b10_bounds(fit: life.LifeFit, method: str | None) -> tuple[float, float]:
    """The one-sided 90% bounds, which are the ends of the 80% interval."""
    stress = None if fit.exponent is None else USE_STRESS
    asked = {"reliability": 0.9, "confidence": 0.8, "two_sided": True}
    found = fit.reliable_life(**asked, stress=stress, method=method)
    return found.lower, found.upper


def parameters_held(fit: life.LifeFit) -> list[bool]:
    bounds = fit.bounds(confidence=0.9)
    pairs = [(bounds.shape, SHAPE), (bounds.scale, 1), (bounds.exponent, EXPONENT)]
    return [pair[0] <= truth <= pair[1] for pair, truth in pairs if pair is not None]


def per_cent(held) -> int:
    return round(100 * float(np.mean(held)))


Results = dict[tuple[Design, str], dict[int, Measured]]  # by the number of failures


def table(title: str, results: Results, cell: Callable[[Measured], str]) -> Iterator[str]:
    yield ""
    yield f"**{title}**"
    yield ""
    yield f"| Failures | {' | '.join(map(str, _coverage.FAILURES))} |"
    yield "|---" * (1 + len(_coverage.FAILURES)) + "|"
    for (design, distribution), row in results.items():
        cells = [cell(row[count]) if count in row else "–" for count in _coverage.FAILURES]
        yield f"| {design.name}; {NAMES[distribution]} | {' | '.join(cells)} |"


def lowest_coverage(results: Results) -> dict:
    """The library's table of coverage, as these results have it."""
    seen = defaultdict(list)
    for (design, _), row in results.items():
        for count, one in row.items():
            figures = {(_coverage.LIKELIHOOD_RATIO, _coverage.LOWER): one.ratio_lower}
            if not design.exact:
                figures[_coverage.ADJUSTED, _coverage.LOWER] = one.lower
                figures[_coverage.ADJUSTED, _coverage.UPPER] = one.upper
                figures[_coverage.ADJUSTED, _coverage.PARAMETERS] = round(np.mean(one.parameters))
            for bound, figure in figures.items():
                seen[bound, design.kind, count].append(figure)
    lowest = defaultdict(dict)
    for bound, kind, _ in seen:
        lowest[bound][kind] = tuple(min(seen[bound, kind, count]) for count in _coverage.FAILURES)
    return dict(lowest)


def check_quoted(results: Results) -> None:
    """The library's sentences must quote what was measured, give or take a run on the edge."""
    measured = lowest_coverage(results)
    for bound, kinds in measured.items():
        for kind, figures in kinds.items():
            gap = np.abs(np.subtract(figures, _coverage.COVERAGE[bound][kind])).max()
            assert gap <= 1, f"rdtlib/life/_coverage.py should hold {measured}"


def ratio_coverage_of_many(distribution: str) -> str:
    """For 200 complete lives, from which number on the library gives no caution."""
    truth = LAWS[distribution].ppf(0.1)
    many = islice(fits(DESIGNS[0], distribution, 200), FEWER_RUNS)
    return f"{np.mean([b10_bounds(fit, 'likelihood ratio')[0] <= truth for fit in many]):.1%}"


def rows() -> Iterator[Row | str]:
    for name, grouped in {"counts in five intervals": True, "three systems": False}.items():
        held = [f"{growth_coverage(count, RUNS, grouped):.1%}" for count in (5, 20, 100)]
        yield f"Final rate of growth, {name}: 5, 20 and 100 failures", "90%", ", ".join(held)
    held = [ratio_coverage_of_many(distribution) for distribution in LAWS]
    yield "B10 life from 200 complete lives: Weibull and lognormal", "90%", ", ".join(held)

    results: Results = {}
    for design, distribution in product(DESIGNS, LAWS):
        counts = [count for count in _coverage.FAILURES if count >= design.fewest_failures]
        results[design, distribution] = {n: measure(design, distribution, n) for n in counts}
    check_quoted(results)
    yield from table(
        "How often the 90% lower bound on the B10 life held, in per cent: ours / likelihood ratio",
        results,
        lambda one: f"{one.lower} / {one.ratio_lower}",
    )
    yield from table(
        "The median of that bound over the true B10 life: ours / likelihood ratio",
        results,
        lambda one: f"{one.median:.2f} / {one.ratio_median:.2f}",
    )
    yield from table(
        "How often our other approximate 90% bounds held, in per cent: the upper bound on the B10 "
        "life / the intervals for the shape, and for the scale or the exponent",
        {key: row for key, row in results.items() if not key[0].exact},
        lambda one: f"{one.upper} / {', '.join(map(str, one.parameters))}",
    )
