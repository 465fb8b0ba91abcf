"""The worksheet `fit-growth`."""

import math
import shlex

import pytest

from rdtlib import InputError, notebook, worksheets
from rdtlib._cli import cli
from tests.support.paths import FIELD


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (dict(history_file=FIELD / "log-start-and-end.txt", end_time=900), "ends at 1,200"),
    ],
)
def test_refusals(values, cause):
    with pytest.raises(InputError, match=cause):
        worksheets.solve("fit-growth", **values)


def test_the_ends_of_several_logs(tmp_path):
    (path := tmp_path / "a.csv").write_text("system,hours\nA,1\nB,10\nA,100\nB,20")
    found = worksheets.solve("fit-growth", history_file=path)
    assert "end_time" in found.assumed and "end at their last failure" in found.notes[0]
    for ends in [dict(end_time=1000), dict(end_times=[1000, 1000])]:
        found = worksheets.solve("fit-growth", history_file=path, **ends)
        assert found.plan.shape == pytest.approx(4 / math.log(1e12 / 20_000))
        notebook.show_report(found)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({}, "MTBF of 216"),
        (dict(times=[None, 10, 100], end_time=1000), "MTBF of 1,920"),
    ],
)
def test_the_command_that_a_fit_ends_with_plans_a_test(values, words, capsys):
    found = worksheets.solve("fit-growth", **values)
    notebook.show_report(found)
    capsys.readouterr()
    assert cli.main(shlex.split(str(found).splitlines()[-1])[1:]) == 0
    said = capsys.readouterr().out
    assert said.startswith("Test ") and words in said


def test_a_time_ended_log_gives_crow_s_bound_beside_ours():
    times = [2, 15, 40, 170, 560]
    fit = worksheets.solve("fit-growth", times=times, end_time=1000).plan
    assert (fit.crow_mtbf_lower, fit.mtbf_lower) == pytest.approx((272.496, 293.044), abs=1e-3)
    assert (
        "272.49" in str(fit)
        and "Crow"
        not in str(worksheets.solve("fit-growth", times=times).plan).split("MTBF is at least")[1]
    )
