"""Made-up files of inspections, of several systems, and of measured values."""

import ast
import math
import re
from functools import partial

import pytest

from rdtlib import InputError, history


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (path := tmp_path / "data.csv").write_text(text.replace("/", "\n"), encoding="utf-8")
        return path

    return save


def offered(error):
    return [ast.literal_eval(words) for words in re.findall(r'"(\{.*?\})"', str(error.value))]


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


@pytest.mark.parametrize(
    "text",
    [
        "System,Hours,Event/A,12,Repair/A,40,Repair/A,80,End//B,7,Repair/B,90,End/C,55,End",
        "Asset "
        "ID,Date,Hours,Event/A,2024-01-02,12,Failure/B,2024-01-03,7,Failure/A,2024-02-01,40,Failure"
        "/A,2024-03-01,80,End/B,2024-03-01,90,End/C,2024-03-01,55,End",
        "System ID,Event,Time to Event/A,S,0/A,F,12/A,F,40/A,E,80/B,F,7/B,E,90/C,S,0/C,E,55",
        "unit,time,event/A,12,1/A,40,1/A,80,0/B,7,1/B,90,0/C,55,0",
        "unit,time between failures,event/A,12,F/A,28,F/A,40,End/B,7,F/B,83,End/C,55,End",
    ],
)
def test_several_systems(text, saved):
    found = history.failure_logs(saved(text))
    assert found.systems == ("A", "B", "C") and "3 failures of 3 systems" in str(found)
    assert [(log.times, log.end_time) for log in found.logs] == [
        ((12, 40), 80),
        ((7,), 90),
        ((), 55),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("system,time/A,12/,40/B,7", "row 3.*empty"),
        ("system,time/A,40/A,12/B,7", "row 3.*before 40"),
        ("serial,hours/A,12/B,40/C,77", "lives of separate units"),
        ("system,time,x/A,12,3/A,40,1/B,7,2/B,9,2", "is not used"),
    ],
)
def test_systems_in_doubt(text, cause, saved):
    with pytest.raises(InputError, match=cause):
        history.failure_logs(saved(text))


@pytest.mark.parametrize(
    "text",
    [
        "10.2/9.8/10.1",
        "Burst pressure (bar)/10.2/9.8/10.1",
        "Dicke/10,2/9,8/10,1",
        "Lot 7/Error/10.2/9.8/10.1/End of data",
        "Operator,JK/Load,5 kN/Serial,Force 1/A1,10.2/A2,9.8/A3,10.1",
        "Lot 7 results//Sample,Seal strength,Operator/1,10.2,JK/2,9.8,JK/3,10.1,MB",
        "Serial No;LSL;Wert;USL;Result/1041;9;10,2;11;Pass/1077;9;9,8;11;Pass/1102;9;10,1;11;Pass",
        "Date\tForce/\tN/2024-01-02\t10.2/2024-01-02\t9.8/2024-01-05\t10.1",
    ],
)
def test_measured_values(text, saved):
    assert history.measurements(saved(text)).values == (10.2, 9.8, 10.1)


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("Length,Width/10.2,3.1/9.8,3.3/10.1,3.2", [(10.2, 9.8, 10.1), (3.1, 3.3, 3.2)]),
        (
            "Sample,Force/1,10.2/2,9.8/3,10.1/Soll,10/,0.2",
            [(10.2, 9.8, 10.1), (10.2, 9.8, 10.1, 10, 0.2)],
        ),
        ("Part,Force/USL,11/A,10.2/B,9.8/Upper Tol,1", [(10.2, 9.8), (11, 10.2, 9.8, 1)]),
        ("Force/10.2/9.8/10.1//10.03", [(10.2, 9.8, 10.1), (10.2, 9.8, 10.1, 10.03)]),
        ("Force/10.2/*/9.8", [(10.2, 9.8)]),
        ("1,10/2,11/3,12", [(1.1, 2.11, 3.12)]),
        (
            "Feature,Value/bore,10.2/depth,3.1/bore,9.8/depth,3.3",
            [(10.2, 9.8), (10.2, 3.1, 9.8, 3.3)],
        ),
        (
            "Part,Force/1,10.2/2,9.8/3,10.1/Mean,10.03",
            [(10.2, 9.8, 10.1), (10.2, 9.8, 10.1, 10.03)],
        ),
    ],
)
def test_measured_values_in_doubt(text, readings, saved):
    with pytest.raises(InputError, match="Settle it") as error:
        history.measurements(path := saved(text))
    assert [
        history.measurements(path, columns=words).values for words in offered(error)
    ] == readings


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Force/10.2/>500/9.8", "row 3"),
        ("id,Force/a,10.2/b,/c,9.8/d,9.9", "row 3"),
        ("a,b/x,y", "holds numbers"),
    ],
)
def test_values_that_are_not_all_there(text, cause, saved):
    with pytest.raises(InputError, match=cause):
        history.measurements(saved(text))


@pytest.mark.parametrize("place", [0, 2, 4])
@pytest.mark.parametrize("serials", [False, True])
@pytest.mark.parametrize(
    "odd",
    [
        "<9.9",
        "> 500",
        "<0.5 ppm",
        "9.9 mm",
        "9.9*",
        "98%",
        "about 9.9",
        "９．９",
        "OL",
        "N.D.",
        "#VALUE!",
        "lost",
    ],
)
def test_a_result_that_is_no_number_is_never_a_header_or_a_note(odd, serials, place, saved):
    """It is often the worst unit, and the others would pass without it."""
    cells = ["10.1", "10.2", "10.0", "10.3"]
    cells.insert(place, odd)
    rows = [f"{name}," * serials + cell for name, cell in zip("ABCDE", cells, strict=True)]
    with pytest.raises(InputError, match=rf"row {place + 2}\b") as error:
        history.measurements(saved("/".join(["Part," * serials + "Diameter (mm)", *rows])))
    assert "header" not in str(error.value)


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        ("measurements", "Serial,Burst/A1,shattered/A2,31.2/A3,29.8", "row 2: 'A1 shattered'"),
        ("measurements", "<9.9/10.1/10.2", "row 1: '<9.9' may be a unit's result"),
        ("measurements", "Leak/1.1%/1.3%/1.2%", "row 2.*not a percentage"),
        ("measurements", "Part,Bore/A,10.1 mm/B,10.2 mm", "row 2.*no unit"),
        ("lives", "Hours/10/20/30/DOA", "row 5: 'DOA'"),
        ("failure_log", "Time/10/20/30/fail", "row 5: 'fail'"),
    ],
)
def test_a_unit_with_no_plain_number_is_named(read, text, cause, saved):
    with pytest.raises(InputError, match=cause):
        getattr(history, read)(saved(text))


def test_a_last_life_that_is_a_bound_is_no_footnote(saved):
    assert history.lives(saved("Hours/10/20/> 500")).failed == (True, True, False)


@pytest.mark.parametrize("header", ["OL", "25 C"])
def test_a_header_that_looks_like_a_result_can_be_named(header, saved):
    with pytest.raises(InputError, match="if it is the header") as error:
        history.measurements(path := saved(f"{header}/10.2/9.8"))
    assert history.measurements(path, columns=offered(error)[0]).values == (10.2, 9.8)


def test_a_column_with_units_in_its_cells_is_not_passed_over_for_another(saved):
    with pytest.raises(InputError, match="'Thickness' and 'Peel' could be"):
        history.measurements(saved("Specimen,Thickness,Peel/1,2.01,1.52 N/2,2.03,0.91 N/3,1.98,<1"))
    with pytest.raises(InputError, match=r"row 2, column 'Force'.*no unit"):
        history.measurements(saved("Sample,Force/1,10.02 N/2,9.9 N/3,10.1 N"))


def test_values_with_their_frequencies(saved):
    path = saved("Force,Frequency/9.9,2/10.0,3/10.1,1")
    with pytest.raises(InputError, match="may be a count") as error:
        history.measurements(path, columns={"value": "Force"})
    assert history.measurements(path, columns=offered(error)[0]).values == (
        9.9,
        9.9,
        10,
        10,
        10,
        10.1,
    )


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
