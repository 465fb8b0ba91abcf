"""Numbers as people type them into the form."""

import pytest

from rdtlib import InputError
from rdtlib._app import typed
from rdtlib.worksheets._engine import kinds

NUMBERS, COUNTS = kinds.list_of(kinds.NUMBER), kinds.list_of(kinds.COUNT)


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        (kinds.PROBABILITY, "95%", 0.95),
        (kinds.PROBABILITY, " 0,95 ", 0.95),
        (kinds.PROBABILITY, "0,950", 0.95),
        (kinds.PROBABILITY, "99,865 %", 0.99865),
        (kinds.PROBABILITY, ",9", 0.9),
        (kinds.TIME, "1,000", 1000),
        (kinds.TIME, "1 000 000", 10**6),
        (kinds.TIME, "1.234,5", 1234.5),
        (kinds.TIME, "1,234.5", 1234.5),
        (kinds.TIME, "1,5e3", 1500),
        (kinds.CELSIUS, "−40", -40),
        (kinds.TEXT, "1.10", "1.10"),
        (NUMBERS, "0,98 0,95", [0.98, 0.95]),
        (NUMBERS, "0.98,0.95", [0.98, 0.95]),
        (NUMBERS, "98 %, 95 %;90%", [0.98, 0.95, 0.9]),
        (NUMBERS, "1,5\t2,5\r\n3\n", [1.5, 2.5, 3]),
        (NUMBERS, "[1, 2]", [1, 2]),
        (COUNTS, "1,2", [1, 2]),
        (COUNTS, "1,000 2,000", [1000, 2000]),
    ],
)
def test_numbers_are_taken_as_people_type_them(kind, text, value):
    assert typed.value("x", kind, {"x": text}) == value
    assert typed.value("x", kind, typed.texts("x", kind, value)) == value


@pytest.mark.parametrize(
    ("kind", "text"), [(kinds.SIZE, "1.000"), (NUMBERS, "26,28"), (COUNTS, "100,200")]
)
def test_a_number_that_could_be_two_things_is_refused(kind, text):
    with pytest.raises(InputError, match="could be"):
        typed.value("x", kind, {"x": text})
