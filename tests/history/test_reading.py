"""Users' files, as they save them."""

import math

import pytest

from rdtlib import InputError, history

CLEAN = "time,stress,group,failed\n1250.5,27,A,1\n88,29.5,B,1\n4000,27,B,0\n"
TRUTH = (1250.5, 88, 4000), (27, 29.5, 27), ("A", "B", "B"), (True, True, False)


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "data.csv").write_bytes(text.encode(encoding))
        return tmp_path / "data.csv"

    return save


def content(lives):
    return lives.times, lives.stresses, lives.groups, lives.failed


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace(",", "\t").replace("\n", "\r\n"),
        "Time;Stress;Group;Status\n1.250,5;27;A;F\n88;29,5;B;f\n4.000;27;B;S\n",
        'Prüfung 7\n\n TIME (h) ,Note,stress,Spool,Failed?\n"1,250.5",é,27,A,yes\n\n'
        '88,,29.5,B,YES\n"4,000",,27,B,no\n,,,,\n',
        "censored,group,stress,time\n0,A,27,1250.5\n0,B,29.5,88\n1,B,27,4000",
    ],
)
def test_every_way_of_saving_reads_the_same(text, encoding, saved):
    assert content(history.lives(saved(text, encoding))) == TRUTH


def test_counts_repeat_rows_and_the_sentence_says_what_was_read(saved):
    lives = history.lives(saved("time,stress,count,who\n5,1,3,me\n7,2,1,me"))
    assert lives.times == (5, 5, 5, 7)
    assert all(part in str(lives) for part in ("2 rows", "4 units in 1 group", "not used: 'who'"))


def test_columns_can_be_named(saved):
    file = saved("Starts,Gut,Trips\n100,98,2\n")
    with pytest.raises(InputError, match="Name the columns"):
        history.demands(file)
    for role, header in {"failures": "trips", "successes": "Gut"}.items():
        assert history.demands(file, columns={"units": "Starts", role: header}).failures == (2,)


@pytest.mark.parametrize(
    "text", ["n,time\n1,\n2,5\n3,\n4,9", "time\nlost\n5\nNA\n9", "no.,time\n1,?\n\n2,5\n3,-\n4,9\n"]
)
def test_lost_times_are_kept(text, saved):
    times = history.failure_log(saved(text)).times
    assert [None if math.isnan(time) else time for time in times] == [None, 5, None, 9]


@pytest.mark.parametrize(
    ("read", "text", "words"),
    [
        ("failure_log", "time\n5\n\n9", "row 3.*blank"),
        ("failure_log", "failure,time\n-,-\n1,5", "row 2.*1 should come here"),
        ("failure_log", "failure,time\n1,5\n3,9", "row 3.*2 should come here"),
        ("failure_log", "time\n5\nlost\n4", "row 4.*in order"),
        ("demands", "units,failures\n5,6", "row 2, column 'failures'"),
        ("demands", "units,failures\n5,1\n9,", "row 3, column 'failures'.*empty"),
        ("demands", "site,units,failures\na,5,1\nTotal,6,1", "row 3.*summary"),
        ("demands", "units,failures\n1,200,3", "row 2.*quotes"),
        ("lives", "time\tstress\n1,250\t27", "row 2, column 'time'.*could be"),
        ("lives", "time,stress,failed,censored\n5,1,1,1", "row 2.*contradicts"),
        ("lives", "time (h),time (min),stress\n5,5,1", "could each be the time"),
        ("lives", "time,stress,status\n5,1,maybe", "row 2, column 'status'"),
        ("lives", "time,stress\n", "no rows"),
    ],
)
def test_doubt_is_refused_with_its_place(read, text, words, saved):
    with pytest.raises(InputError, match=words):
        getattr(history, read)(saved(text))
