"""Results that conflict with the prior are noted."""

import pytest
from scipy import stats

from tests.support.solving import example, solve

BETA = {"successes": 18, "failures": 2}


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
