"""Files of lives that were seen only at inspections."""

import math

import pytest

from rdtlib import InputError, history
from tests.support.refusals import offered


@pytest.mark.parametrize(
    "text",
    [
        "Lower,Upper,Event,Count/0,24,Left,1/24,96,Interval,1/50,50,Fail,1/96,96,Right,2",
        "Lower bound (h),Upper bound (h),Qty/,24,1/24,96,1/50,50,1/96,,2",
        "left;right/*;24/24;96/50;50/96;*/96;inf",
        "Last Inspected,State F or S,State End Time,Number in "
        "State/0,F,24,1/24,F,96,1/50,F,50,1/96,S,96,2",
        "Start,End,Censoring/24,24,Left/24,96,Interval/50,50,Exact/96,*,Right/96,*,Right",
    ],
)
def test_inspections_as_tools_save_them(text, saved):
    found = history.lives(saved(text), intervals=True)
    assert found.times == (24, 96, 50, 96, 96) and found.failed == (True,) * 3 + (False,) * 2
    assert found.last_seen[:2] == (0, 24) and all(map(math.isnan, found.last_seen[2:]))
    assert "2 are known only" in str(found)
    with pytest.raises(InputError):
        history.lives(saved(text))


def test_a_start_and_an_end_may_be_those_of_a_life(saved):
    path = saved("Start,End,Freq/*,24,2/24,96,3/96,*,9")
    with pytest.raises(InputError, match="went on test") as error:
        history.lives(path, intervals=True)
    assert sum(history.lives(path, intervals=True, columns=offered(error)[0]).failed) == 5


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("lower,upper/96,24", "row 2: it starts at 96"),
        ("lower,upper,status/24,96,S", "one time"),
        ("lower,upper,status/,96,F/24,96,F", "0 if never"),
        ("time,status/24,Interval/96,Right", "both sides"),
        ("lower,upper/0,/24,96", "time above 0"),
        ("lower (h),upper (days)/24,96", "different units"),
    ],
)
def test_inspections_that_make_no_sense(text, cause, saved):
    with pytest.raises(InputError, match=cause):
        history.lives(saved(text), intervals=True)
