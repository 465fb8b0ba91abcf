"""What a verdict says about the test that was really run, in every worksheet."""

import pytest

from tests.support.solving import verdict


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


def test_a_pass_says_what_it_falls_short_of():
    stages = dict(
        find="equal-risks", acceptable=0.95, rejectable=0.8, units=[2, 2], failures=[0, 0]
    )
    assert verdict("staged", **stages).passed
    found = verdict("staged", consumer_risk=0.1, **stages)
    assert not found.passed and f"{0.8**4:.0%} of the time" in str(found)
    averaged = dict(find="two-risks", acceptable_mtbf=2000, prior={"shape": 1, "rate": 97})
    assert "does not demonstrate the MTBF" in str(verdict("mtbf", failures=0, **averaged))
