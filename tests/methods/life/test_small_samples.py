"""Bounds from few failures: against integrals done the slow way, and by how often they hold."""

import dataclasses
import math

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

from rdtlib import InputError, life
from rdtlib.life import _coverage

B10 = {"reliability": 0.9, "confidence": 0.9}
STANDARD = {"weibull": stats.gumbel_l, "lognormal": stats.norm}
DISTRIBUTIONS = pytest.mark.parametrize("distribution", STANDARD)
STOPPED_AT_FAILURE = {"times": [150, 340, 560] + [800] * 7, "failed": [1] * 4 + [0] * 6}
STOPPED_AT_TIME = {"times": [150, 340, 560, 800] + [900] * 6, "failed": [1] * 4 + [0] * 6}
INSPECTED = {
    "times": [100, 200, 200, 300, 400, 400, 400],
    "last_seen": [0, 100, 100, 200, 300, 400, 400],
    "failed": [1, 1, 1, 1, 1, 0, 0],
}
STRESSED = {"times": [900, 1500, 310, 520, 95, 160], "stresses": [2, 2, 3, 3, 4, 4]}


def fit(**lives):
    return life.fit_inverse_power(**lives) if "stresses" in lives else life.fit(**lives)


def use(found):
    return {} if found.exponent is None else {"stress": 1}


def lawless_bound(times, failures, reliability, confidence):
    """Lawless's Weibull bound by adaptive quadrature. The first of the times are the failures."""
    scaled = np.array(times) / max(times)

    def weight(b):
        return b ** (failures - 2) * scaled[:failures].prod() ** b / (scaled**b).sum() ** failures

    def excess(log_life):
        def integrand(b):
            hazard = -math.log(reliability) * (scaled**b).sum() * math.exp(min(-b * log_life, 600))
            return weight(b) * (special.gammainc(failures, hazard) - confidence)

        return integrate.quad(integrand, 0, 80, points=[0.1, 1, 10])[0] / weight(1)

    return max(times) * math.exp(optimize.brentq(excess, -60, 20))


def log_likelihood(distribution, sigma, location, times, failed=None, last_seen=None):
    """`location` is the log of the scale, with one entry for each unit on its first axis."""
    law = STANDARD[distribution]
    total = 0
    for i, time in enumerate(times):
        z = (math.log(time) - location[i]) / sigma
        if failed is not None and not failed[i]:
            total = total + law.logsf(z)
        elif last_seen is None:
            total = total + law.logpdf(z) - np.log(sigma)
        elif last_seen[i] == 0:
            total = total + law.logcdf(z)
        else:
            start = (math.log(last_seen[i]) - location[i]) / sigma
            total = total + np.log(np.maximum(law.sf(start) - law.sf(z), 1e-300))
    return total


def share_below(log_density, log_sigmas, limits):
    """The share of a density of (log sigma, u) in which u is below a limit that varies with sigma.

    The grid in u is laid from each limit outwards, so that no cell straddles one.
    """
    nodes, weights = np.polynomial.legendre.leggauss(150)
    away = 30 * ((nodes + 1) / 2) ** 2
    weights = weights * (nodes + 1)
    sigmas = np.exp(log_sigmas)[:, None]
    with np.errstate(over="ignore"):
        below = np.exp(log_density(sigmas, limits[:, None] - away)) @ weights
        above = np.exp(log_density(sigmas, limits[:, None] + away)) @ weights
    return below.sum() / (below.sum() + above.sum()), below + above


@pytest.mark.parametrize(
    ("lives", "failures", "exact", "likelihood_ratio"),
    [
        ({"times": [100, 200, 300]}, 3, 8.1684, 36.28),
        ({"times": [410, 620, 850, 1000, 1300]}, 5, 160.144, 242.08),
        (STOPPED_AT_FAILURE, 4, 36.590, 98.50),
    ],
)
def test_worked_weibull_bounds(lives, failures, exact, likelihood_ratio):
    assert lawless_bound(lives["times"], failures, 0.9, 0.9) == pytest.approx(exact, rel=1e-5)
    found = life.fit(**lives).reliable_life(**B10)
    assert found.lower == pytest.approx(exact, rel=2e-5)
    assert (found.method, found.exact, found._caution()) == ("conditional", True, "")
    assert str(found).endswith("(one-sided, conditional, exact).")

    older = life.fit(**lives).reliable_life(**B10, method="likelihood ratio")
    assert older.lower == pytest.approx(likelihood_ratio, abs=0.005)
    assert (older.method, older.exact) == ("likelihood ratio", False)
    assert "(one-sided, likelihood ratio, approximate)." in str(older)
    assert older._caution() and str(older).endswith(older._caution())


def test_a_worked_lognormal_bound():
    found = life.fit(times=[100, 200, 300], distribution="lognormal")
    assert found.reliable_life(**B10).lower == pytest.approx(17.061, abs=5e-4)
    older = found.reliable_life(**B10, method="likelihood ratio")
    assert older.lower == pytest.approx(50.66, abs=0.005)


@pytest.mark.parametrize("units", [2, 3, 20, 50_000])
@pytest.mark.parametrize("reliability", [0.01, 0.9, 0.999999])
def test_complete_lognormal_lives_have_the_textbook_bounds(units, reliability):
    logs = np.random.default_rng(0).normal(5, 0.2, units)
    found = life.fit(times=np.exp(logs), distribution="lognormal")
    error = stats.sem(logs)
    pivot = stats.nct(units - 1, stats.norm.ppf(reliability) * math.sqrt(units))
    bound = found.reliable_life(reliability=reliability, confidence=0.9, two_sided=True)
    factors = (logs.mean() - np.log([bound.lower, bound.upper])) / error
    assert pivot.cdf(factors) == pytest.approx([0.95, 0.05], abs=1e-5)

    bounds = found.bounds(confidence=0.9)
    squares = units * logs.var() / np.square(bounds.shape)
    assert stats.chi2.cdf(squares, units - 1) == pytest.approx([0.95, 0.05], abs=1e-5)
    t_values = (np.log(bounds.scale) - logs.mean()) / error
    assert stats.t.cdf(t_values, units - 1) == pytest.approx([0.05, 0.95], abs=1e-5)


def test_complete_lognormal_lives_across_stresses_have_the_bounds_of_regression():
    line = stats.linregress(np.log(STRESSED["stresses"]), np.log(STRESSED["times"]))
    t_values = stats.t.ppf([0.05, 0.95], 4)
    found = fit(distribution="lognormal", **STRESSED)
    bounds = found.bounds(confidence=0.9)
    assert bounds.exact
    assert bounds.exponent == pytest.approx(-line.slope + t_values * line.stderr, rel=1e-5)
    median = found.reliable_life(reliability=0.5, confidence=0.9, two_sided=True, stress=1)
    logs = line.intercept + t_values * line.intercept_stderr
    assert [median.lower, median.upper] == pytest.approx(np.exp(logs), rel=1e-4)


@DISTRIBUTIONS
@pytest.mark.parametrize(
    ("lives", "part", "extra_power", "tolerance"),
    [
        (STOPPED_AT_FAILURE, 0, 0, 2e-5),
        (STOPPED_AT_TIME, 0.75, 0, 5e-4),
        (INSPECTED, 0.75, 0.25, 5e-4),
    ],
    ids=["stopped at a failure", "stopped at a time", "inspected"],
)
def test_each_bound_cuts_off_its_share_of_the_integral(
    distribution, lives, part, extra_power, tolerance
):
    law = STANDARD[distribution]
    log_end = math.log(max(lives["times"]))

    def log_density(sigma, z_at_end):
        location = log_end - sigma * z_at_end
        units = [location] * len(lives["times"])
        log_hazard = law.logpdf(z_at_end.clip(max=30)) - law.logsf(z_at_end.clip(max=30))
        # Trading the location for z at the end brings a factor of sigma.
        powers = (1 - part - extra_power) * np.log(sigma)
        return log_likelihood(distribution, sigma, units, **lives) + part * log_hazard + powers

    log_sigmas = np.linspace(-4, 7, 1101)

    def share_shorter(time, z):
        limits = np.clip(z + (log_end - math.log(time)) / np.exp(log_sigmas), -15, 15)
        return 1 - share_below(log_density, log_sigmas, limits)[0]

    found = life.fit(distribution=distribution, **lives)
    b10 = found.reliable_life(**B10, two_sided=True)
    bounds = found.bounds(confidence=0.9)
    shares = [share_shorter(time, law.ppf(0.1)) for time in (b10.lower, b10.upper)]
    shares += [share_shorter(time, 0) for time in bounds.scale]
    marginal = share_below(log_density, log_sigmas, np.zeros(len(log_sigmas)))[1]
    below = integrate.cumulative_simpson(marginal, initial=0)
    log_ends = np.log(bounds.shape) if distribution == "lognormal" else -np.log(bounds.shape[::-1])
    shares += list(np.interp(log_ends, log_sigmas, below / below[-1]))
    assert shares == pytest.approx([0.05, 0.95] * 3, abs=tolerance)
    assert b10.exact == bounds.exact == (part == 0)
    assert b10.method == bounds.method == ("adjusted conditional" if part else "conditional")


@pytest.mark.parametrize("end", [math.inf, 1200])
def test_a_weibull_bound_across_stresses_cuts_off_its_share_of_the_integral(end):
    failed = np.array(STRESSED["times"]) < end
    times = np.minimum(STRESSED["times"], end)
    x = np.log(STRESSED["stresses"])
    found = fit(times=times, failed=failed, stresses=STRESSED["stresses"])
    bound = found.reliable_life(**B10, stress=1)

    # Only the second unit can be suspended. Its stress has one failure, which is the first unit.
    design = np.c_[np.ones(failed.sum()), x[failed]]
    leverage = (design @ np.linalg.pinv(design))[0, 0]
    weights = np.where(failed, 1, 0.6 * leverage)
    # On a grid of the shape and the exponent, the scale integrates to a gamma function.
    b = np.exp(np.linspace(-4, 4, 401))[:, None]
    exponents = 3 + np.linspace(-14, 14, 1401) / b
    logs = (b * exponents)[..., None] * x + b[..., None] * np.log(times / bound.lower)
    log_sums = special.logsumexp(logs, axis=-1)
    count = weights.sum()
    density = np.exp((count - 2) * np.log(b) + logs @ weights - count * log_sums)
    longer = special.gammainc(count, -math.log(0.9) * np.exp(log_sums))
    assert (density * longer).sum() / density.sum() == pytest.approx(0.9, abs=2e-4)
    assert bound.exact == failed.all()


@pytest.mark.parametrize(("distribution", "shape"), [("weibull", 2.5), ("exponential", 1)])
@pytest.mark.parametrize(
    ("lives", "freedom", "word"),
    [(STOPPED_AT_FAILURE, 8, "exact"), (STOPPED_AT_TIME, 10, "conservative")],
)
def test_a_known_weibull_shape_gives_chi_square(distribution, shape, lives, freedom, word):
    found = life.fit(distribution=distribution, shape=shape, **lives)
    twice_total = 2 * np.power(lives["times"], shape, dtype=float).sum()
    bounds = found.bounds(confidence=0.8)
    expected = twice_total / stats.chi2.ppf([0.9, 0.1], [freedom, 8])
    assert np.power(bounds.scale, shape) == pytest.approx(expected)
    assert f"chi-square, {word})" in str(bounds)
    assert (bounds.exact, bounds._caution()) == (word == "exact", "")
    older = found.bounds(confidence=0.8, method="likelihood ratio")
    assert older.scale[0] ** shape == pytest.approx(twice_total / stats.chi2.ppf(0.9, 10))


def test_a_known_lognormal_shape_gives_the_normal_bound():
    times = [100, 200, 300]
    bounds = life.fit(times=times, distribution="lognormal", shape=0.7).bounds(confidence=0.9)
    logs = stats.norm.interval(0.9, np.log(times).mean(), 0.7 / math.sqrt(3))
    assert bounds.exact
    assert bounds.scale == pytest.approx(np.exp(logs), rel=1e-5)


def test_two_exponential_samples_give_the_f_bound_on_the_exponent():
    found = fit(times=[900, 1500, 95, 160, 40], stresses=[2, 2, 4, 4, 4], shape=1)
    ratios = (2400 / 2) / (295 / 3) / stats.f.ppf([0.95, 0.05], 4, 6)
    assert found.bounds(confidence=0.9).exponent == pytest.approx(np.log2(ratios), rel=1e-5)


def simulated_fits(distribution, test, runs):
    """Fits of lives with a scale and a shape of 1, and an exponent of 2. Refusals are left out."""
    rng = np.random.default_rng(0)
    law = STANDARD[distribution]
    found = []
    while len(found) < runs:
        lives = test(lambda count: np.exp(law.ppf(rng.random(count))), lambda p: np.exp(law.ppf(p)))
        try:
            found.append(fit(distribution=distribution, **lives))
        except InputError:
            continue
    return found


def stopped(lives, end):
    return {"times": np.minimum(lives, end), "failed": lives <= end}


def two_of_two(draw, quantile):
    return {"times": draw(2)}


def three_of_ten(draw, quantile):
    lives = np.sort(draw(10))
    return stopped(lives, lives[2])


def four_across_stresses(draw, quantile):
    stresses = np.array([2, 2, 3, 4])
    return {"times": draw(4) / stresses**2, "stresses": stresses}


def half_of_six(draw, quantile):
    return stopped(draw(6), quantile(0.5))


def one_in_a_hundred(draw, quantile):
    return stopped(draw(300), quantile(0.01))


def four_inspections(draw, quantile):
    step = quantile(0.5) / 4
    found = np.ceil(draw(10) / step)
    last_seen = np.minimum(found - 1, 4) * step
    return {"times": np.minimum(found, 4) * step, "last_seen": last_seen, "failed": found <= 4}


def stresses_to_a_time(draw, quantile):
    stresses = np.resize([2, 3, 4], 12)
    return stopped(draw(12) / stresses**2, quantile(0.5) / 9) | {"stresses": stresses}


@DISTRIBUTIONS
@pytest.mark.parametrize("test", [two_of_two, three_of_ten, four_across_stresses])
def test_exact_bounds_hold_as_often_as_they_say(distribution, test):
    runs = 250
    b10 = math.exp(STANDARD[distribution].ppf(0.1))
    sides = []
    for found in simulated_fits(distribution, test, runs):
        bound = found.reliable_life(reliability=0.9, confidence=0.8, two_sided=True, **use(found))
        bounds = found.bounds(confidence=0.8)
        assert bound.exact and bounds.exact
        pairs = [(bound.lower, bound.upper), bounds.shape, bounds.scale or bounds.exponent]
        truths = [b10, 1, 1 if bounds.exponent is None else 2]
        sides.append([[low <= t, t <= high] for (low, high), t in zip(pairs, truths, strict=True)])
    # Four standard errors, since the six tests here make 36 comparisons.
    assert np.mean(sides, axis=0) == pytest.approx(0.9, abs=4 * math.sqrt(0.09 / runs))


@DISTRIBUTIONS
@pytest.mark.parametrize(
    "test", [half_of_six, one_in_a_hundred, four_inspections, stresses_to_a_time]
)
def test_an_adjusted_bound_holds_often_enough_and_is_not_too_cautious(distribution, test):
    runs = 800
    b10 = math.exp(STANDARD[distribution].ppf(0.1))
    found = simulated_fits(distribution, test, runs)
    held = np.mean([one.reliable_life(**B10, **use(one)).lower <= b10 for one in found])
    error = math.sqrt(0.09 / runs)
    assert 0.88 - 3 * error <= held <= 0.92 + 3 * error


def test_the_likelihood_ratio_holds_as_rarely_as_its_sentence_says():
    runs = 400
    asked = B10 | {"method": "likelihood ratio"}
    bounds = [one.reliable_life(**asked) for one in simulated_fits("weibull", two_of_two, runs)]
    held = np.mean([bound.lower <= -math.log(0.9) for bound in bounds])
    quoted = _coverage.COVERAGE["likelihood ratio", _coverage.LOWER][_coverage.TO_FAILURE][0]
    assert f"{quoted}%" in bounds[0]._caution()
    # The quoted figure is simulated too, from about as many runs.
    assert held == pytest.approx(quoted / 100, abs=3 * math.sqrt(2 * held * (1 - held) / runs))


def test_an_adjusted_bound_from_two_failures_says_how_often_it_holds():
    found = life.fit(times=[150, 340, 900, 900], failed=[1, 1, 0, 0])
    results = {
        _coverage.LOWER: found.reliable_life(**B10),
        _coverage.UPPER: found.reliable_life(**B10, two_sided=True),
        _coverage.PARAMETERS: found.bounds(confidence=0.9),
    }
    for bound, result in results.items():
        quoted = _coverage.COVERAGE["adjusted conditional", bound][_coverage.TO_TIME][0]
        assert "adjusted conditional, approximate)" in str(result)
        assert f"{quoted}% for {bound}" in result._caution()
        assert str(result).endswith(result._caution())
        assert type(result)(**dataclasses.asdict(result)) == result
    assert life.fit(**STOPPED_AT_TIME).reliable_life(**B10)._caution() == ""


@pytest.mark.parametrize(
    ("lives", "exact"),
    [
        ({"times": [1, 1, 2, 3, 3], "failed": [1, 0, 1, 1, 0]}, True),
        ({"times": [1, 1.5, 2, 3], "failed": [1, 0, 1, 1]}, False),
        ({"times": [1, 2, 3], "last_seen": [1, 1.5, 3]}, False),
        ({"times": [5, 7, 7, 1, 2], "failed": [1, 1, 0, 1, 1], "stresses": [2, 2, 2, 3, 3]}, True),
        ({"times": [5, 7, 7, 1, 2], "failed": [1, 1, 0, 1, 1], "stresses": [2, 2, 3, 3, 3]}, False),
    ],
)
def test_a_bound_is_exact_only_if_each_suspension_is_at_a_failure_of_its_stress(lives, exact):
    found = fit(**lives)
    assert found.reliable_life(**B10, **use(found)).exact is exact


def test_a_stress_too_mild_to_break_anything_is_not_charged_with_a_failure():
    mild = {"times": [*STRESSED["times"], 1500], "stresses": [*STRESSED["stresses"], 0.01]}
    with_mild = fit(failed=[1] * 6 + [0], **mild).reliable_life(**B10, stress=1)
    without = fit(**STRESSED).reliable_life(**B10, stress=1)
    # A survivor is good news, however slight, and any part of a failure there would be dire.
    assert with_mild.lower >= without.lower


@DISTRIBUTIONS
@pytest.mark.parametrize("lives", [STOPPED_AT_FAILURE, STOPPED_AT_TIME, INSPECTED, STRESSED])
@pytest.mark.parametrize(("unit", "power"), [(1e-9, 0.001), (1e12, 20)])
def test_neither_the_unit_of_time_nor_the_spread_matters(distribution, lives, unit, power):
    moved = {
        name: unit * np.power(lives[name], power, dtype=float)
        for name in ("times", "last_seen")
        if name in lives
    }
    plain = fit(distribution=distribution, **lives)
    lower = fit(distribution=distribution, **lives | moved).reliable_life(**B10, **use(plain)).lower
    expected = plain.reliable_life(**B10, **use(plain)).lower
    assert (lower / unit) ** (1 / power) == pytest.approx(expected, rel=1e-5)


@DISTRIBUTIONS
@pytest.mark.parametrize("reliability", [1e-9, 1 - 1e-9])
@pytest.mark.parametrize(
    "lives",
    [
        {"times": [100, 100.0001]},
        {"times": [1e-9, 1e12]},
        {"times": [4, 9], "failed": [1, 0]},
        {"times": [4, 5, 9], "failed": [1, 1, 0], "counts": [1, 1, 199_998]},
        {
            "times": [5, 5, 9, 9],
            "failed": [1, 0, 1, 0],
            "last_seen": [0] * 4,
            "counts": [1, 3, 3, 1],
        },
        {"times": [800, 100, 20], "stresses": [2, 3, 4]},
    ],
)
def test_extreme_lives_give_bounds_in_the_order_of_their_confidence(
    distribution, reliability, lives
):
    found = fit(distribution=distribution, **lives)
    lowers = [
        found.reliable_life(reliability=reliability, confidence=confidence, **use(found)).lower
        for confidence in (1 - 1e-15, 0.999, 0.9, 0.5, 0.1, 1e-300)
    ]
    assert (np.array(lowers[:-1]) <= lowers[1:]).all()
    assert lowers[0] < lowers[-1]
    low, high = found.bounds(confidence=1 - 1e-9).shape
    assert 0 < low < found.shape < high


@pytest.mark.parametrize("end", [math.inf, 0.9])
def test_a_large_sample_agrees_with_the_likelihood_ratio(end):
    found = life.fit(**stopped(np.random.default_rng(0).weibull(1.5, 100_000), end))
    ours = found.reliable_life(**B10)
    ratio = found.reliable_life(**B10, method="likelihood ratio")
    assert ours.lower == pytest.approx(ratio.lower, abs=0.01 * (ours.life - ours.lower))


def test_pooling_many_times_leaves_the_exact_bound():
    times = np.random.default_rng(0).weibull(1.5, 1000)
    b = np.linspace(1.1, 1.9, 801)
    found = life.fit(times=times).reliable_life(**B10)
    sums = ((times / found.lower) ** b[:, None]).sum(axis=1)
    logs = 998 * np.log(b) + b * np.log(times / found.lower).sum() - 1000 * np.log(sums)
    confidence = special.softmax(logs) @ special.gammainc(1000, -math.log(0.9) * sums)
    assert confidence == pytest.approx(0.9, abs=2e-5)


def test_thousands_of_distinct_stresses_fall_back_on_the_likelihood_ratio():
    rng = np.random.default_rng(0)
    found = fit(times=rng.weibull(1.5, 5000), stresses=rng.uniform(2, 4, 5000))
    bounds = found.bounds(confidence=0.9)
    assert (bounds.method, bounds.exact, bounds._caution()) == ("likelihood ratio", False, "")


@pytest.mark.parametrize("method", ["bootstrap", 1, ["likelihood ratio"]])
def test_an_unknown_method_is_refused(method):
    with pytest.raises(InputError, match="'likelihood ratio', or None") as refusal:
        life.fit(times=[100, 200, 300]).reliable_life(**B10, method=method)
    assert refusal.value.parameter == "method"
