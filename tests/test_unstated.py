"""A value that was given is used or refused, and one that was not is shown as assumed."""

import re
from pathlib import Path

import pytest
from scipy import stats

from rdtlib import InputError, NoPlanError, worksheets
from rdtlib._cli import parameters
from rdtlib.worksheets import _registry

DATA = Path(__file__).parent / "data"
BETA = {"successes": 18, "failures": 2}


def solve(name, **values):
    return worksheets.solve(f"plan-{name}", **values)


def example(name, key):
    return _registry.find(f"plan-{name}").PARAMETERS[key].example


@pytest.mark.parametrize("name", _registry.NAMES)
def test_with_nothing_given_it_is_the_worked_example_and_says_so(name):
    found = worksheets.solve(name, title="Mine")
    assert found.example and "worked example" in str(found)
    used = {key for key, value in found.parameters.items() if value is not None}
    assert used - {"title"} <= set(found.assumed)


def test_what_was_assumed_is_listed_whatever_its_value():
    found = solve("mtbf", mtbf=700)
    assert found.assumed == ("find", "confidence", "max_failures", "ended_by", "units")
    assert found.plan.total_time == pytest.approx(350 * stats.chi2.ppf(0.9, 6))
    assert "max_failures = 2" in str(found) and "1,611.9" in str(found) and not found.example
    assert "max_failures" not in solve("mtbf", mtbf=700, max_failures=2).assumed


@pytest.mark.parametrize(
    ("name", "values", "needed"),
    [
        ("multi-state", dict(reliabilities=[0.95, 0.9, 0.8], failures=[1, 1, 2]), "prior"),
        ("multi-state", dict(reliabilities=example("multi-state", "reliabilities")), "prior"),
        ("multi-state", dict(kind="modes"), "mode_priors"),
        ("assurance", dict(history_file=DATA / "demands.csv", reliability=0.9), "design_prior"),
        ("assurance", dict(reliability=0.9), "design_prior"),
        ("weibull", dict(stress=25, life=3000, simulations=100), "design_prior"),
    ],
)
def test_the_examples_prior_does_not_carry_over_and_the_words_offered_work(name, values, needed):
    with pytest.raises(InputError, match=f"^{needed} is needed") as refusal:
        solve(name, **values)
    offered = parameters.from_text(needed, re.search(r'"([{\[].*[}\]])"', str(refusal.value))[1])
    assert needed not in solve(name, **values | {needed: offered}).assumed


def test_a_staged_verdict_needs_the_users_own_level():
    with pytest.raises(InputError, match="rejectable is needed"):
        solve("staged", acceptable=0.99, failures=[0, 0])
    assert "assumed reliability" in str(solve("pass-fail", failures=0).verdict)


@pytest.mark.parametrize(
    ("name", "values", "unused"),
    [
        ("pass-fail", dict(find="failures", units=300, failures=4), dict(max_failures=1)),
        ("pass-fail", dict(find="two-risks", acceptable=0.99), dict(max_failures=1)),
        ("pass-fail", {}, dict(acceleration=2)),
        ("pass-fail", dict(failures=0), dict(duration=5)),
        ("mtbf", dict(find="failures", total_time=9000), dict(max_failures=2)),
        ("mtbf", {}, dict(total_time=3000)),
        ("mtbf", {}, dict(replacement=False)),
        ("mtbf", dict(failures=1, units=2, total_time=3000), dict(duration=3000)),
        (
            "mtbf",
            dict(find="two-risks", acceptable_mtbf=2000, history_file=DATA / "log.csv"),
            dict(prior={"shape": 1, "rate": 9}),
        ),
        ("staged", dict(find="equal-risks", units=[5, 5]), dict(shares=[1, 2])),
        ("lot", dict(find="step"), dict(max_failures=2)),
        (
            "multi-state",
            dict(kind="modes", mode_priors=[BETA] * 3),
            dict(prior=example("multi-state", "prior")),
        ),
        (
            "weibull",
            dict.fromkeys(["design_prior", "analysis_prior"], example("weibull", "design_prior")),
            dict(sceptical_probability=0.1),
        ),
    ],
)
def test_an_unused_value_is_refused_even_if_it_is_the_examples(name, values, unused):
    with pytest.raises(InputError, match=f"(?s)^{next(iter(unused))} is .* used only if"):
        solve(name, **values | unused)


@pytest.mark.parametrize(
    ("name", "values", "risk"),
    [
        (
            "pass-fail",
            dict(reliability=0.99, confidence=0.9, max_failures=0, acceptable=0.995),
            1 - 0.995**230,
        ),
        ("mtbf", dict(max_failures=0, acceptable_mtbf=2000), 1 - 0.1**0.5),
        (
            "pass-fail",
            dict(
                find="duration-for-units",
                units=9,
                life=5,
                shape=2,
                max_failures=0,
                acceptable=0.95**0.5,
            ),
            1 - 0.05**0.5,
        ),
    ],
)
def test_a_limit_that_is_not_met_is_in_the_plans_sentence(name, values, risk):
    assert f"{risk:.1%} does not meet its limit of 10%" in str(
        solve(name, **values, producer_risk=0.1).plan
    )
    assert f"{risk:.1%} meets its limit of 90%" in str(
        solve(name, **values, producer_risk=0.9).plan
    )


def test_a_limit_with_no_level_gives_the_level_that_meets_it():
    assert f"{0.9 ** (1 / 59):.4%}" in str(
        solve("pass-fail", max_failures=0, producer_risk=0.1).plan
    )
    assert "at least 10,000" in str(solve("mtbf", max_failures=0, producer_risk=1 - 0.1**0.1).plan)
    found = solve("staged", find="equal-risks", units=[5, 5], consumer_risk=0.01)
    assert "does not meet its limit of 1%" in str(found.plan)


def test_no_plan_says_what_was_read_and_assumed():
    with pytest.raises(NoPlanError, match=r"(?s)ceiling.*assurance = 0\.7.*Read 20 rows"):
        solve(
            "assurance",
            design_prior=example("assurance", "design_prior"),
            history_file=DATA / "demands.csv",
        )


@pytest.mark.parametrize(
    ("name", "values", "usual", "extreme"),
    [
        ("pass-fail", dict(prior=BETA, units=40), dict(failures=5), dict(failures=25)),
        (
            "assurance",
            dict(design_prior={"successes": 78, "failures": 2}),
            dict(failures=3),
            dict(failures=40),
        ),
        ("lot", dict(find="step", prior=BETA, tested=20), dict(failures=2), dict(failures=15)),
        (
            "mtbf",
            dict(
                find="two-risks",
                acceptable_mtbf=2000,
                prior={"shape": 20, "rate": 30_000},
                total_time=6000,
            ),
            dict(failures=4),
            dict(failures=15),
        ),
        (
            "multi-state",
            dict(prior=example("multi-state", "prior"), reliabilities=[0.95, 0.9, 0.8]),
            dict(failures=[0, 0, 1]),
            dict(failures=[1, 1, 2]),
        ),
        (
            "staged",
            dict(rejectable=0.7, units=[20, 20]),
            dict(failures=[3, 4]),
            dict(failures=[0, 9]),
        ),
    ],
)
def test_results_that_conflict_with_the_prior_are_noted(name, values, usual, extreme):
    assert "conflict" not in str(solve(name, **values | usual))
    assert "conflict" in " ".join(solve(name, **values | extreme).notes)


def test_the_chance_in_a_conflict_is_the_priors_predictive_tail():
    tail = stats.betabinom.sf(19, 40, 2, 18)
    assert f"{100 * tail:.3g}%" in str(solve("pass-fail", prior=BETA, units=40, failures=20))
    prior, tail = {"shape": 20, "rate": 30_000}, stats.nbinom.sf(11, 20, 30 / 36)
    found = solve(
        "mtbf", find="two-risks", acceptable_mtbf=2000, prior=prior, total_time=6000, failures=12
    )
    assert f"{100 * tail:.3g}%" in str(found)


def test_a_prior_that_outweighs_the_history_is_noted(tmp_path):
    (tmp_path / "a.csv").write_text("units,failures\n30,2\n25,1")
    values = dict(
        design_prior=example("assurance", "design_prior"), history_file=tmp_path / "a.csv"
    )
    assert "outweighs the history" in str(solve("assurance", assurance=0.5, **values))
    (tmp_path / "a.csv").write_text("units,failures\n" + "400,8\n" * 9)
    assert not solve("assurance", assurance=0.5, **values).notes


def test_a_logs_own_end_is_used():
    values = dict(find="two-risks", mtbf=300, acceptable_mtbf=600)
    values["history_file"] = DATA / "field/log-start-and-end.txt"
    shape = 4 / sum(stats.expon.isf([t / 1200 for t in (42, 155, 390, 810)]))
    found = solve("mtbf", **values)
    assert (
        found.plan.prior.mean == pytest.approx(4 * shape / 1200)
        and "ends at 1,200" in found.read[0]
    )
    with pytest.raises(InputError, match="ends at 1,200"):
        solve("mtbf", **values, end_time=900)
    assert "same unit" in str(solve("mtbf", **values | dict(mtbf=0.3, acceptable_mtbf=0.6)))
    assert "14 failures in 4" in str(
        solve("mtbf", **values | dict(history_file=DATA / "field/log-grouped.csv"))
    )
