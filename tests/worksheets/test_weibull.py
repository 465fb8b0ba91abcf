"""The worksheet `plan-weibull`."""

import numpy as np
import pytest

from rdtlib import InputError, worksheets
from rdtlib.worksheets._engine import registry
from tests.support.paths import FIELD

LIFE = registry.find("plan-weibull").parameters["design_prior"].example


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
