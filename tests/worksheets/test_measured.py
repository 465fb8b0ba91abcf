"""The worksheet `plan-measured`."""

import numpy as np
import pytest
from scipy import stats

from rdtlib import InputError, notebook, worksheets
from tests.support.known_answers import MEASURED


@pytest.mark.parametrize(
    ("values", "passing", "failing"),
    [
        (
            dict(mean=0, sd=1, units=10, reliability=0.9),
            dict(upper_limit=2.3547),
            dict(upper_limit=2.3546),
        ),
        (
            dict(mean=0, sd=1, units=10, reliability=0.9, lower_limit=-9),
            dict(upper_limit=2.8564),
            dict(upper_limit=2.8563),
        ),
        (
            dict(mean=0, sd=1, units=52, upper_limit=1.6, **MEASURED),
            dict(lower_limit=-1.8),
            dict(lower_limit=-1.7),
        ),
    ],
)
def test_the_verdict_turns_where_it_should(values, passing, failing):
    answers = [worksheets.solve("plan-measured", **values, **more) for more in (passing, failing)]
    assert [answer.verdict.passed for answer in answers] == [True, False]
    notebook.show_report(answers[0])


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (dict(reliability=0.99), "units is needed"),
        (dict(values=[1, 2, 4], lower_limit=0, units=9), "3 values"),
        (dict(values=[1, 2, 4], lower_limit=0, sd=1), "known_sd"),
        (dict(values=[1, 2, 4], lower_limit=0, two_sided=True), "no limit is given"),
    ],
)
def test_refusals(values, cause):
    with pytest.raises(InputError, match=cause):
        worksheets.solve("plan-measured", **values)


def test_values_that_do_not_look_normal(tmp_path):
    scores = stats.norm.ppf((np.arange(30) + 0.5) / 30)
    for values, warned in [(scores, False), (np.exp(scores), True)]:
        (path := tmp_path / "a.csv").write_text("Force\n" + "\n".join(map(str, values)))
        found = worksheets.solve(
            "plan-measured", results_file=path, lower_limit=-9, reliability=0.9
        )
        assert ("do not look normal" in str(found.verdict)) == warned == bool(found.notes)


def test_a_known_spread_and_a_file_s_limits_are_checked(tmp_path):
    (path := tmp_path / "a.csv").write_text("Force,USL\n10.02,10.03\n10.05,10.03\n9.98,10.03")
    asked = dict(results_file=path, lower_limit=9.9, reliability=0.9, known_sd=True)
    for sd in (0.003, 0.03):
        found = worksheets.solve("plan-measured", sd=sd, **asked)
        assert "'USL' (10.03) may hold limits" in found.notes[0]
        assert ("conflict" in str(found.verdict)) == (sd == 0.003)


@pytest.mark.parametrize(
    ("given", "doubted"),
    [
        (dict(lower_limit=9.5, upper_limit=11), ""),
        (dict(lower_limit=9.5), "'USL' (11)"),
        (dict(lower_limit=5.9, upper_limit=11), "'LSL' (9.5)"),
        (dict(lower_limit=5.9, upper_limit=110), "'LSL' (9.5) and 'USL' (11)"),
        (dict(lower_limit=9.5, results_columns={"ignore": ["USL"]}), ""),
    ],
)
def test_a_verdict_against_other_limits_than_the_file_s_says_so(given, doubted, tmp_path):
    rows = (f"9,5;10,{digits};11" for digits in (21, 25, 18, 23, 27, 22))
    (path := tmp_path / "a.csv").write_text("\n".join(["LSL;Kraft;USL", *rows]))
    found = worksheets.solve("plan-measured", results_file=path, reliability=0.9, **given)
    assert found.status == ("undecided" if doubted else "passed")
    about = [note.split(" may hold")[0] for note in found.notes]
    assert about == ([f"The file's {doubted}"] if doubted else [])


def test_a_file_s_lower_limit_is_not_matched_by_an_upper_one(tmp_path):
    (path := tmp_path / "a.csv").write_text("LSL,Force\n9.5,9.1\n9.5,9.15\n9.5,9.05\n9.5,9.12")
    found = worksheets.solve("plan-measured", results_file=path, upper_limit=9.5, reliability=0.9)
    assert found.status == "undecided" and "other limits" in str(found.verdict)
