"""Files of measured values."""

import pytest

from rdtlib import InputError, history
from tests.support.refusals import offered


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
