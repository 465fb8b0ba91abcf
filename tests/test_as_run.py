"""A verdict is on the test that was really run."""

import itertools
import math
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from rdtlib import InputError, finite_lot, worksheets
from rdtlib.worksheets import _registry

FIELD = Path(__file__).parent / "data" / "field"
BETA = {"successes": 18, "failures": 2}
LIFE = _registry.find("plan-weibull").PARAMETERS["design_prior"].example


def verdict(name, **values):
    return worksheets.solve(f"plan-{name}", **values).verdict


@pytest.mark.parametrize(
    ("name", "values", "size"),
    [
        ("pass-fail", dict(failures=1), dict(units=93)),
        ("mtbf", dict(mtbf=1000, failures=2), dict(total_time=5322.4)),
        ("mtbf", dict(mtbf=1000, failures=2, units=4), dict(duration=1330.6)),
        (
            "assurance",
            dict(design_prior={"successes": 59, "failures": 1}, assurance=0.5, failures=0),
            dict(units=59),
        ),
        (
            "staged",
            dict(rejectable=0.6, producer_risk=0.1, shares=[1, 1], failures=[0, 1]),
            dict(units=[10, 11]),
        ),
        (
            "multi-state",
            dict(
                reliabilities=[0.8],
                consumer_risk=0.05,
                max_failures=[0],
                prior={"failures": [1], "survivors": 1},
                failures=[0],
            ),
            dict(units=13),
        ),
    ],
)
def test_with_only_the_failures_it_assumes_the_plan_and_says_so(name, values, size):
    assumed, stated = verdict(name, **values), verdict(name, **values | size)
    assert assumed.passed and "assumes that the plan was followed" in str(assumed)
    assert stated.passed and "assumes" not in str(stated) and "differs" not in str(stated)


def test_a_shorter_timed_test_shows_less():
    found = verdict("mtbf", mtbf=1000, failures=2, total_time=3000)
    assert not found.passed and found.followed is False
    assert f"at least {math.floor(600_000 / stats.chi2.ppf(0.9, 6)) / 100}" in str(found)
    assert verdict("mtbf", mtbf=1000, failures=0, total_time=3000).passed


@pytest.mark.parametrize(
    ("units", "failures"), list(itertools.product([40, 59, 150, 400], range(0, 15, 2)))
)
def test_another_number_of_units_passes_only_if_it_shows_the_requirement(units, failures):
    run, enough = (
        dict(units=units, failures=failures),
        stats.binom.cdf(failures, units, 0.05) <= 0.05,
    )
    assert verdict("pass-fail", **run).passed == enough
    assert verdict("pass-fail", max_failures=1, **run).passed == (enough and failures <= 1)
    assert (
        verdict("assurance", design_prior={"successes": 99, "failures": 1}, **run).passed == enough
    )


def test_a_strong_prior_does_not_pass_a_large_bad_test():
    found = verdict("pass-fail", prior={"successes": 98, "failures": 1}, units=1000, failures=80)
    assert not found.passed and f"{stats.beta.cdf(0.95, 1018, 81):.2%}" in str(found)


def test_a_timed_test_that_was_cut_short():
    values = dict(
        find="duration-for-units", units=10, life=1000, shape=2, max_failures=0, failures=0
    )
    found = verdict("pass-fail", reliability=0.9, confidence=0.9, duration=1000, **values)
    assert not found.passed and f"at least {math.floor(1e4 * 0.1**0.1) / 1e2}%" in str(found)


def test_without_replacement_and_ended_by_a_failure():
    values = dict(find="two-risks", acceptable_mtbf=3000, units=20, replacement=False, failures=0)
    assert f"at least {math.floor(2e5 / math.log(10)) / 100}" in str(
        verdict("mtbf", duration=100, **values)
    )
    # The plan is 3,889.8 by the second failure. A test stopped before it is ended by time.
    for time, failures, passed in [
        (3000, 2, False),
        (3900, 1, True),
        (3000, 1, False),
        (2400, 0, True),
    ]:
        assert (
            verdict("mtbf", ended_by="failure", time_taken=time, failures=failures).passed == passed
        )


@pytest.mark.parametrize("failures", [0, 3, 9])
def test_an_analysis_prior_judges_the_test_that_was_run(failures):
    parts = [(18, 2), (1, 1)]
    mixture = dict(components=[dict(successes=a, failures=b) for a, b in parts], weights=[0.5, 0.5])
    asked = dict(reliability=0.8, design_prior=BETA, analysis_prior=mixture, assurance=0.8)
    found = verdict("assurance", units=30, failures=failures, **asked)
    weights = [stats.betabinom.pmf(failures, 30, b, a) for a, b in parts]
    tails = [stats.beta.cdf(0.8, a + 30 - failures, b + failures) for a, b in parts]
    short = np.average(tails, weights=weights)
    assert f"less than 0.8 is {100 * short:.3g}%" in str(found)
    assert found.passed == (short <= 0.05) == (failures < 9)


def test_several_periods_are_judged_by_their_posterior():
    prior = {"failures": [0.2, 0.3, 0.5], "survivors": 19}
    values = dict(reliabilities=[0.95, 0.9, 0.8], prior=prior, failures=[1, 1, 2])
    draws = np.random.default_rng(0).dirichlet([1.2, 1.3, 2.5, 19], 1_000_000).cumsum(axis=1)
    shown = float(str(verdict("multi-state", **values)).split("requirement is ")[1].split("%")[0])
    assert shown == pytest.approx(
        100 * (draws[:, :3] > [0.05, 0.1, 0.2]).any(axis=1).mean(), abs=0.3
    )
    assert "Do not accept" in str(verdict("multi-state", **values))
    values |= dict(prior={"failures": [1, 1, 1], "survivors": 1})
    assert not verdict("multi-state", units=4, **values).passed


def test_other_stages_keep_the_consumers_risk():
    levels, accepted = dict(acceptable=0.9, rejectable=0.6, units=[4, 6]), 0
    for seen in itertools.product(range(5), range(7)):
        passed = verdict("staged", failures=seen, **levels).passed
        accepted += passed * stats.binom.pmf(seen, [4, 6], 0.4).prod()
    assert 0.04 < accepted <= 0.1


def test_a_pass_says_what_it_falls_short_of():
    stages = dict(
        find="equal-risks", acceptable=0.95, rejectable=0.8, units=[2, 2], failures=[0, 0]
    )
    assert verdict("staged", **stages).passed
    found = verdict("staged", consumer_risk=0.1, **stages)
    assert not found.passed and f"{0.8**4:.0%} of the time" in str(found)
    averaged = dict(find="two-risks", acceptable_mtbf=2000, prior={"shape": 1, "rate": 97})
    assert "does not demonstrate the MTBF" in str(verdict("mtbf", failures=0, **averaged))


def test_a_lot_that_was_tested_past_its_rule():
    lot = dict(lot_size=1000, reliability=0.95)
    found = verdict("lot", tested=500, failures=3, **lot)
    assert found.decision == "accept" and "did not follow the stopping rule" in str(found)
    assert verdict("lot", tested=100, failures=3, **lot).decision == "reject"
    assert verdict("lot", tested=500, failures=24, **lot).decision == "reject"
    with pytest.raises(InputError, match="tested is needed"):
        verdict("lot", failures=3, **lot)


@pytest.mark.parametrize(
    ("size", "tested", "failures"),
    [(1000, 500, 3), (60, 60, 4), (90, 80, 0), (10**6, 10**5, 4000), (300, 9, 9)],
)
def test_the_bound_on_a_lot_is_the_hypergeometric_one(size, tested, failures):
    rule = finite_lot.stopping_rule(lot_size=size, reliability=0.95, confidence=0.9, max_failures=1)
    most = rule.verdict(tested=tested, failures=failures).most_defectives
    assert stats.hypergeom.cdf(failures, size, most, tested) > 0.1
    assert most == size or stats.hypergeom.cdf(failures, size, most + 1, tested) <= 0.1


@pytest.fixture
def lives(tmp_path):
    def answer(text, key="results_file", **values):
        (tmp_path / "a.csv").write_text(text)
        usual = dict(design_prior=LIFE, life=3000, stresses=[26], duration=3000, simulations=200)
        return worksheets.solve("plan-weibull", **usual | {key: tmp_path / "a.csv"} | values)

    return answer


def test_a_life_test_that_was_too_small_or_stopped_early(lives):
    head = "time,stress,status,count\n"
    few = lives(f"{head}3000,26,S,1")
    assert f"only 1 unit (1 at stress 26) in place of {few.plan.units}" in str(few.verdict)
    early = lives(f"{head}800,26,S,{few.plan.units}").verdict
    assert "stopped early, by time 800 in place of 3,000" in str(early)
    whole = lives(f"{head}3000,26,S,{few.plan.units}")
    assert "differs" not in str(whole.verdict) and not whole.notes


@pytest.mark.parametrize("key", ["results_file", "history_file"])
def test_lives_that_conflict_with_the_prior(key, lives):
    for scale, conflict in [(1, False), (0.01, True), (100, True)]:
        rows = "".join(f"{scale * time},26\n" for time in (2000, 3500, 5000, 7000, 9000, 12000))
        found = lives(f"time,stress\n{rows}", key, life=3000 * min(scale, 1), assurance=0.2)
        assert ("conflict with the design prior" in str(found)) == conflict


def test_stresses_and_units_that_cannot_be_taken_as_they_are(lives):
    arrhenius = LIFE | dict(
        intercept=dict(mean=11, sd=1), slope=dict(mean=-7000, sd=100), exponent=-1
    )
    values = dict(design_prior=arrhenius, stress=318.15, stresses=[358.15], assurance=0.3)
    text = (FIELD / "lives-spaced-celsius.txt").read_text()
    with pytest.raises(InputError, match=r"needs kelvin.*'kelvin_from': 'celsius'"):
        lives(text, **values)
    values["history_columns"] = {"kelvin_from": "celsius"}
    assert "318.15 and 358.15 kelvin" in lives(text, **values).read[0]
    with pytest.raises(InputError, match="Give it in kelvin too"):
        lives(text, **values | dict(stress=45))
    with pytest.raises(InputError, match=r"gives no stress.*at_stress"):
        lives((FIELD / "lives-no-stress.csv").read_text())
    with pytest.raises(InputError, match="in hours, but results_file in cycles"):
        lives("cycles,stress\n5,26", history_file=FIELD / "lives-coding-in-header.csv")
    with pytest.raises(InputError, match="Settle it with results_columns"):
        lives("time,stress,cens\n5,26,1", history_file=FIELD / "lives-result-column.csv")


def test_a_history_that_conflicts_with_the_priors_shape(lives):
    for shape, conflict in [(1.5, False), (0.4, True)]:
        times = 6000 * (-np.log(np.linspace(0.01, 0.99, 60))) ** (1 / shape)
        rows = "".join(f"{time:.6f},26\n" for time in times)
        found = lives(f"time,stress\n{rows}", "history_file", assurance=0.2)
        assert ("conflict with the design prior's shape" in str(found)) == conflict
