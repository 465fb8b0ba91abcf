"""Priors that are given in words."""

import pytest

from rdtlib import worksheets


@pytest.mark.parametrize(
    ("name", "values", "without"),
    [
        (
            "plan-pass-fail",
            dict(reliability=0.9, max_failures=0, prior=dict(worst=0.8, likely=0.95, best=0.99)),
            "29 units",
        ),
        (
            "plan-mtbf",
            dict(max_failures=0, prior=dict(worst=400, likely=1000, best=5000)),
            "2,302.6",
        ),
        ("plan-lot", dict(find="step", lot_size=100, prior="9 of 10 passed"), "37 units"),
        ("plan-assurance", dict(design_prior="like 99 of 100 working"), "59 units"),
        (
            "plan-multi-state",
            dict(kind="modes", reliabilities=[0.9], max_failures=[0], mode_priors=["9 of 10 work"]),
            "22 units",
        ),
    ],
)
def test_a_prior_in_words_shows_what_it_became_and_the_plan_without_it(name, values, without):
    *_, became, classical = worksheets.solve(name, **values).notes
    assert "given in words" in became and ("Beta(" in became or "Gamma(" in became)
    assert classical.startswith("Without a prior") and without in classical
