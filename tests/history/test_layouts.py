"""Made-up files in the shapes that people really save: each is read rightly, or asks."""

import ast
import csv
import io
import math
import re
from functools import partial

import pytest

from rdtlib import InputError, history
from tests.support.paths import FIELD

READERS = {"demands": history.demands, "lives": history.lives, "log": history.failure_log}


def summary(found):
    """Failures of demands or of units; for a log, its failures and where it stops."""
    if isinstance(found, history.Demands):
        return sum(found.failures), sum(found.units)
    if isinstance(found, history.Lives):
        return sum(found.failed), len(found.failed)
    return len(found.times), found.end_time or found.times[-1]


def readings(read, path, columns=None):
    """What comes of following every set of words that a refusal offers, and those that follow."""
    try:
        return [summary(read(path, columns=columns))]
    except InputError as error:
        offered = [ast.literal_eval(words) for words in re.findall(r'"(\{.*?\})"', str(error))]
        assert offered and columns not in offered, error
        return [one for words in offered for one in readings(read, path, words)]


# One reading means that the file loads unaided.
RIGHT = {
    "demands-note-on-two-lines.csv": [(3, 300)],
    "demands-serial-numbers.csv": [(1, 5), (1, 501_165)],
    "demands-subtotals.csv": [(4, 440)],
    "demands-two-tables.csv": [(16, 200), (1, 350)],
    "lives-cens-column.csv": [(4, 8), (4, 8)],
    "lives-coding-in-header.csv": [(4, 5)],
    "lives-doubled-tabs.txt": [(1, 5)],
    "lives-no-stress.csv": [(3, 12)],
    "lives-result-column.csv": [(2, 4)],
    "lives-run-out-word.csv": [(1, 2)],
    "lives-run-outs-unmarked.csv": [(1, 5), (5, 5)],
    "lives-spaced-celsius.txt": [(3, 30)],
    "lives-two-stresses.csv": [(2, 2), (2, 5), (2, 5)],
    "log-grouped.csv": [(14, 900)],
    "log-start-and-end.txt": [(4, 1200)],
    "log-times-between.csv": [(6, 504)],
}


def reader(name):
    return READERS[name.split("-")[0]]


@pytest.mark.parametrize("name", RIGHT)
def test_each_file(name):
    assert readings(reader(name), FIELD / name) == RIGHT[name]


@pytest.mark.parametrize("name", sorted(set(RIGHT) - {"demands-two-tables.csv"}))
@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("change", [str.upper, str.lower, "title", "empty rows"])
def test_the_same_table_saved_another_way(name, delimiter, change, tmp_path):
    text = (FIELD / name).read_text("utf-8")
    rows = [line.split() for line in text.splitlines()]
    rows = list(csv.reader(io.StringIO(text))) if name.endswith(".csv") else rows
    if change == "title":
        rows = [["Life test 7, of 2024"], ["Time"], [], *rows, [], ["Source: the test log"]]
    elif change == "empty rows":
        rows = [one for row in rows for one in (row, [""] * len(row) if len(row) > 1 else [])]
    else:
        rows = [list(map(change, row)) for row in rows]
    with (tmp_path / name).open("w", encoding="utf-16", newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)
    assert readings(reader(name), tmp_path / name) == RIGHT[name]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("demands-ditto-marks.csv", "row 3: a quote opens"),
        ("demands-two-tables.csv", "row 5: 'site units failures' is a second header"),
        ("demands-serial-numbers.csv", "'Units'.*serial numbers"),
        ("lives-cens-column.csv", "'cens': it holds '0' and '1'"),
        ("lives-two-stresses.csv", "'celsius' both vary, and the model has one stress"),
    ],
)
def test_a_refusal_gives_the_cause(name, words):
    with pytest.raises(InputError, match=words):
        reader(name)(FIELD / name)


def test_the_stated_coding_is_the_one_used():
    failed = (False, False, True, True, False, True, True, False)
    path = FIELD / "lives-cens-column.csv"
    assert history.lives(path, columns={"failed": "cens"}).failed == failed
    assert history.lives(path, columns="{'censored': 'cens'}").failed == tuple(
        not f for f in failed
    )


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("demands-subtotals.csv", ["Read 4 rows", "rows 4 and 7, totals that were checked"]),
        (
            "lives-spaced-celsius.txt",
            ["3 failed and 27 were suspended", "45 and 85 degrees Celsius"],
        ),
        ("lives-no-stress.csv", ["12 units", "one stress"]),
        ("log-grouped.csv", ["14 failures in 4 intervals"]),
        ("log-start-and-end.txt", ["Read 6 rows", "4 failures", "ends at 1,200"]),
    ],
)
def test_the_sentence_says_what_was_read(name, parts):
    said = str(reader(name)(FIELD / name))
    assert all(part in said for part in parts), said


# Others of each kind. A slash ends a line.
@pytest.mark.parametrize(
    ("kind", "text", "right"),
    [
        # Codings
        ("lives", "time,status/5,1/7,0/9,0", [(1, 3), (2, 3)]),
        ("lives", "time,censor/5,1/7,0/9,0", [(1, 3), (2, 3)]),
        ("lives", "time,status/5,yes/7,no/9,no", [(1, 3), (2, 3)]),
        ("lives", "time,status/5,2/7,1/9,1", [(1, 3), (2, 3)]),
        ("lives", "time,status/5,C/7,S/9,S", [(0, 3), (1, 3)]),
        ("lives", "time,d/5,1/7,0/9,0", [(1, 3), (2, 3), (3, 3), (3, 3), (3, 3)]),
        ("lives", "time,event/5,1/7,0/9,0", [(1, 3)]),
        ("lives", "time,censored/5,1/7,0/9,0", [(2, 3)]),
        ("lives", "time,Censored (0=yes)/5,1/7,0/9,0", [(1, 3)]),
        ("lives", "time;Status (0 = failed, 1 = suspended)/5;1/7;0/9;0", [(2, 3)]),
        ("lives", "time,Status 1=F 0=S/5,1/7,0/9,0", [(1, 3)]),
        ("lives", "time,Event (censored=1)/5,1/7,0/9,0", [(2, 3)]),
        ("lives", "time,Status [2: dead]/5,2/7,1/9,1", [(1, 3)]),
        ("lives", "time,Event (1=zensiert)/5,1/7,0/9,0", [(1, 3), (2, 3)]),
        ("lives", "time,Ergebnis/5,Fail/7,Run-out/9,Pass", [(1, 3)]),
        ("lives", "time,outcome/5,leak/7,dry/9,dry", [(1, 3), (2, 3)]),
        ("lives", "time,failed/5,x/7,/9,", [(1, 3), (2, 3)]),
        ("lives", "time,stress/5,1/900+,1/>900,1", [(1, 3)]),
        ("lives", "time,stress/500,1/900,1/80,2/300,2/300,2", [(3, 5), (5, 5)]),
        ("lives", "time,stress,count/500,1,1/900,1,6", [(1, 7), (7, 7)]),
        # Columns that do not matter, and those that might
        (
            "lives",
            "id,date,time,status,notes/A1,2024-01-05,5,F,cracked/A2,2024-01-06,7,S,",
            [(1, 2)],
        ),
        ("lives", ",time,status/0,5,F/1,7,S/2,9,S", [(1, 3)]),
        ("lives", "Unit,time,status,Failure mode/1,5,F,seal/2,7,F,shaft/3,9,S,", [(2, 3)]),
        ("lives", "time,volts,temp,status/5,12,85,F/7,14,85,S", [(1, 2)]),
        ("lives", "time,stress (psi),MPa (copy),status/5,4300,29.7,F/7,4000,27.6,S", None),
        ("lives", "time,status,pieces/5,F,1/7,S,9", [(1, 10), (1, 2), (1, 2)]),
        ("lives", "time,stress,status,pieces/5,1,F,4/7,2,S,4", [(4, 8), (1, 2)]),
        ("lives", "time,stress,status,RH/5,1,F,85/7,1,S,40", [(1, 1), (1, 2)]),
        ("lives", "Units,time,status/1,5,F/2,7,F/3,9,S", [(3, 6), (2, 3)]),
        ("demands", "site,year,units,failures,rate/,2020,50,1,2%/B,2021,100,2,2%", [(3, 150)]),
        ("demands", "units,failures,valid/50,1,yes/100,9,no", [(1, 50), (10, 150)]),
        ("demands", "Serial,Failed/A7,0/B9,1/C2,0", [(1, 3)]),
        ("demands", "Units,Failed/1,0/2,1/3,0/4,0", [(1, 4), (1, 10)]),
        ("demands", "Units,Failed/48213,0/51907,1/60544,0", [(1, 3), (1, 160_664)]),
        ("demands", "units,failures/120,0/340,1/95,0", [(1, 555)]),
        ("log", "hours,mode,cost/5,seal,20/9,seal,35/20,pump,8", [(3, 20)]),
        ("log", "hours,truck/5,A/9,B/20,A", [(2, 20), (3, 20), (2, 20), (3, 20), (3, 20)]),
        ("log", "Vehicle,km/1,5/2,9/1,20", [(2, 20), (3, 20)]),
        ("log", "hours,event/5,Failure/9,PM/20,Failure", [(2, 20), (3, 20)]),
        ("lives", "Hours,No failure/100,no/200,no/300,yes", [(1, 3), (2, 3), (3, 3), (3, 3)]),
        (
            "lives",
            "Hours,Event/100,0/200,0/300,1/# Event: 0 = failed, 1 = censored",
            [(1, 3), (2, 3)],
        ),
        ("lives", "Hours,is_failed/100,True/200,False", [(1, 2)]),
        ("lives", "Hours,Status,Items/100,F,1/200,F,2/1000,S,10", [(3, 13), (2, 3), (2, 3)]),
        ("lives", '"time" "failed"/"1" 100 1/"2" 200 0', [(1, 2)]),
        ("lives", "Time to Event/10/45/60", [(3, 3)]),
        ("lives", "Hours,Result/100,F/200,S/(2 rows)", [(1, 2)]),
        ("lives", "Unit,Hours/A,100/B,200/C,600/MTTF,300", [(3, 3), (4, 4)]),
        ("demands", "Lot,Passed,Failed/A,99,1/B,198,2", [(3, 300)]),
        ("demands", "Serial,Result/A1,Pass/A2,Fail/A3,Pass", [(1, 3)]),
        ("demands", "Qty tested,Rejected/100,1/250,2", [(3, 350)]),
        ("demands", "Lot,Tested,Failed/A,100,1/B,200,2/Q1,300,3/D,10,1", [(4, 310), (7, 610)]),
        ("demands", "Lot,Tested,Failed/Fleet,300,3/A,100,1/B,200,2", [(3, 300), (6, 600)]),
        ("demands", "Tested,Failed,Tested/100,1,50/200,2,60", [(3, 300), (3, 110)]),
        ("log", "Time,Event/10,1/45,1/300,0", [(2, 300)]),
        ("log", "Time,Event/10,F/45,F/300,E", [(2, 300)]),
        ("log", "Hours (incremental)/10/45/120", [(3, 175)]),
        ("log", "Time/(since last failure)/10/45/120", [(3, 175)]),
        ("log", "Failure No,Hours/1,10/2,45/4,60", [(3, 60)]),
        ("log", "Failure,TBF/1,10/2,45/3,65/Total,120", [(3, 120)]),
        ("log", "Time,Notes/10,seal/45,scheduled maintenance/300,fuse", [(2, 300), (3, 300)]),
        ("log", "Asset ID,Hours/A1,10/B2,45/C3,60", [(1, 10), (3, 60)]),
        # Rows
        ("lives", "Time,Stress,Status/h,MPa,-/5,27,F/7,29,S", [(1, 2)]),
        ("lives", "Life,Temp/(cycles),(°C)/5,27/7,29", [(2, 2)]),
        ("lives", "Time (h)  Stress level  Status/5  27  F/7  29  Still running", [(1, 2)]),
        ("lives", "Time (h) Stress (MPa) Status/5 27 F/7 29 S/* rig 2 was down", [(1, 2)]),
        ("lives", "time\t\tstatus/5\tF/7\t\t\tS", [(1, 2)]),
        ("lives", "|time|status|/|---|---|/|5|F|/|7|S|", [(1, 2)]),
        ("lives", "time,status,count/5,F,2/# rig 2, day 3/7,S,3/Total,,5", [(2, 5)]),
        ("lives", "time,status/5,F/time,status/7,S", [(1, 2)]),
        ("demands", "site,units,failures/All sites,30,3/A,10,1/B,20,2", [(3, 30)]),
        (
            "demands",
            "site,units,failures/A,10,1/B,20,2/2023 total,30,3/C,5,0/Total,35,3",
            [(3, 35)],
        ),
        ("demands", "site,units,failures/A,10,1/B,20,2/,30,3", [(3, 30), (6, 60)]),
        ("demands", "units,failures/10,1/20,2/30,3", [(3, 30), (6, 60)]),
        ("demands", "site,units,failures/A,10,1/B,20,3/Mean,15,2", [(4, 30), (6, 45)]),
        ("demands", "units,failures,notes/10,1,total loss/20,0,", [(1, 30)]),
        ("demands", "Anzahl,Fehler/120,9//units,failures/200,1", [(1, 200)]),
        ("log", "hours,note/5,seal/9,pump/30,End of test", [(2, 30)]),
        ("log", "hours,note/5,seal/9,pump/30,stopped", [(2, 30), (3, 30)]),
        ("log", "hours,mode/5,start/9,pump/30,seal", [(3, 30)]),
        ("log", "failure,hours/1,5/2,9/End,30", [(2, 30)]),
        ("log", "hours,status/5,F/9,F/30,S", [(2, 30)]),
        ("log", "hours,failed/5,1/9,1/30,0", [(2, 30)]),
        ("log", "hours,event/100,Start/105,Repair/130,End", [(1, 30)]),
        ("log", "date,hours/2024-01-05,5/2024-02-01,/2024-03-09,9/Read from the meter,", [(3, 9)]),
        ("log", "time/5//9", [(2, 9), (3, 9)]),
        ("log", "time/30/5/9", [(3, 44)]),
        ("log", "TBF/5/9/30", [(3, 44)]),
        ("log", "hours,time since last failure/5,5/14,9/44,30", [(3, 44)]),
        ("log", "hours,failures/100,2/200,5/300,9", [(16, 300), (9, 300)]),
        ("log", "hours,cumulative failures/100,2/200,5/300,9", [(9, 300)]),
        ("log", "hours,qty/100,2/200,0/300,1", [(3, 300)]),
        ("log", "hours,failures/1,1/2,2/4,3/8,4/16,5", [(5, 16)]),
    ],
)
def test_others_of_each_kind(kind, text, right, tmp_path):
    (tmp_path / "a.txt").write_text(text.replace("/", "\n"), "utf-8")
    assert readings(READERS[kind], tmp_path / "a.txt") == (right or [(1, 2)])


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        ("lives", "time,notes/5,cracked/9,did not fail", "'notes'.*Not all of these units"),
        ("demands", 'Lot,Tested,Failed/A,100,1/",200,2/",50,2/B,170,4', "row 3: a quote opens"),
        ("lives", 'Lot,Site,Hours,x/A,N,100,1/",",200,2', "row 3: a quote opens"),
        ("demands", "Units,No failure/100,99/200,198", "no header"),
        ("demands", "Demands (cumulative),Failures/100,1/200,2", "'cumulative' in its header"),
        ("demands", "Tested,Failures/(n),(%)/100,1", "'%' in its header"),
        ("lives", "Hours,Censored (left)/100,1/200,0", "'left' in its header"),
        ("lives", "Hours (log10),Status/1.5,F/2,S", "'log10' in its header"),
        ("lives", "Hours,Failure date/120,2021-03-04/560,", "Not all of these units"),
        ("lives", "Unit,Hours,Status/1,100,F/4 to 10,1000,S", "several units"),
        ("lives", "Hours,Status/100 h,F/200 h,S", "row 2, column 'Hours'"),
        ("lives", "Hours,Status/100,F/# 125 C/30,S", "row 3.*no numbers"),
        ("lives", "Hours/100/200/7 other units survived to 1000 h", "a note reads"),
        ("demands", "Tested,Failed,Notes/1,000,1/200,2,ok", "row 2.*within a value"),
        ("lives", "Lower,Upper,Event/5,9,Interval", "only to an interval"),
        ("lives", "time,event/5,Left/9,Failed", "only to an interval"),
        ("lives", "hours,event/5,Repair/9,End", "log of a system"),
        ("lives", "time,unit,status/5,h,F/90,min,F", "same unit"),
        ("lives", "time,failed,suspended/5,3,0/9,0,7", "numbers of units"),
        ("lives", "time,units,failed/5,10,1/9,10,0", "one of them failed, or all"),
        ("lives", "time stress status/5 27 F/9 S", "row 3.*2 cells under 3"),
        ("lives", "time,stress/5,27/Suspended units:/9,27", "row 3.*no numbers"),
        ("demands", 'units,failures,notes/10,1,"open/20,2,x/30,3,y', "row 2: a quote opens"),
        ("demands", "units,failures,failures to run/50,1,2/90,0,1", "'failures to run'"),
        ("demands", "units,successes/200,100%", "'successes'.*not a percentage"),
        ("demands", "units,successes/200,1/300,1", "look like shares"),
        ("demands", "site,units,failures/A,10,1/B,,/C,5,0", "row 3"),
        ("log", "hours,event/5,Fail/6,Censored/9,Censored", "lives of separate units"),
        ("log", "hours,event/5,Repair/6,End/9,Repair", "row 3.*in the middle"),
        ("log", "hours,note/5,seal/,pump seal was replaced", "row 3.*note, or a failure"),
        ("log", "hours/0/5/9", "row 2.*after time 0"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(kind, text, words, tmp_path):
    (tmp_path / "a.txt").write_text(text.replace("/", "\n"), "utf-8")
    with pytest.raises(InputError, match=words):
        READERS[kind](tmp_path / "a.txt")


@pytest.mark.parametrize(
    "columns",
    [
        {"ignore": ["nothing"]},
        {"skip_rows": [99]},
        {"skip_rows": ["x"]},
        {"only": {"stress": 99}},
        {"sheet": "Data"},
        {"run_outs": [1500]},
        {"at_stress": 3},
        {"kelvin_from": "rankine"},
        {"failed_values": ["brok"]},
        {"decimal": ";"},
        {"colour": "red"},
    ],
)
def test_words_that_cannot_be_used_are_refused(columns):
    with pytest.raises(InputError, match=next(iter(columns))):
        history.lives(FIELD / "lives-result-column.csv", columns=columns)


def test_stresses_are_converted_or_supplied_only_as_told():
    path = FIELD / "lives-spaced-celsius.txt"
    assert set(history.lives(path).stresses) == {45, 85}
    assert set(history.lives(path, columns={"kelvin_from": "celsius"}).stresses) == {318.15, 358.15}
    with pytest.raises(InputError, match="in celsius"):
        history.lives(path, columns={"kelvin_from": "fahrenheit"})
    path = FIELD / "lives-no-stress.csv"
    assert all(map(math.isnan, history.lives(path).stresses))
    assert set(history.lives(path, columns={"at_stress": 27}).stresses) == {27}


def test_a_row_whose_first_cell_is_empty_counts(tmp_path):
    (tmp_path / "a.csv").write_text("site,units,failures\nA,10,1\n,25,2\n,40,0")
    assert history.demands(tmp_path / "a.csv").units == (10, 25, 40)


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (
            history.lives,
            "Hours,Qty,Failed/168,77,0/500,77,1/1000,76,1/2000,75,1",
            "several readouts",
        ),
        (history.lives, "Hours,Qty,Failed/168,77,0/500,76,1/1000,76,0", "several readouts"),
        (
            history.lives,
            "Hours,Comment/100,cracked/200,cracked/400,in service",
            "seem to have failed",
        ),
        (partial(history.lives, intervals=True), "Time,Censor/100,F/200,L/400,R", "in full"),
        (
            history.failure_log,
            "Month,Test hours,Failures/Jan,100,8/Feb,200,7/Mar,300,6",
            "each period",
        ),
        (
            history.failure_logs,
            "unit,time,event/1,0,S/1,50,F/2,100,S/2,180,F/2,600,E",
            "from time 0.$",
        ),
    ],
)
def test_layouts_that_would_be_misread(read, text, cause, saved):
    with pytest.raises(InputError, match=cause):
        read(saved(text))
