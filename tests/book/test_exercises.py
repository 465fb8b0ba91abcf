"""The lessons' exercises, for every student. Each lesson's own solutions check the answers."""

import csv
import hashlib
import html
import io
import itertools
import json
import re

import numpy as np
import pytest

from rdtlib import InputError, exercises
from rdtlib._cli import handout
from rdtlib.exercises._bank import LESSONS
from tests.support import outputs

ALL = [(name, i + 1) for name, problems in LESSONS.items() for i in range(len(problems))]


def variants(name, number):
    """One student for each set of figures among the first 120."""
    found = (exercises.find(name, number, student) for student in range(120))
    return list({str(one.given): one for one in found}.values())


@pytest.mark.parametrize(("name", "number"), ALL)
def test_the_answer_is_right_and_each_slip_is_not(name, number):
    for one in (found := variants(name, number)):
        problem = one._problem
        typed = problem.answer if isinstance(problem.answer, int) else f"{problem.answer:.4g}"
        assert one.check(typed).right and not one.check(1.1 * problem.answer).right
    book = exercises.find(name, number)
    assert len(found) >= 8 and book._problem.slips
    for hint, value in book._problem.slips.items():
        assert str(book.check(value)) == f"Not yet. {hint}"


@pytest.mark.slow
@pytest.mark.parametrize("name", LESSONS)
def test_the_printed_solutions_hold_for_other_students(name):
    cells = [cell for cell in outputs.committed(name).cells if cell.cell_type == "code"]
    solutions = [cell.source for cell in cells if "solution" in cell.metadata.tags]
    said = []
    # Only the visible cells run, so they may use no name from a hidden one.
    scope = {"say": said.append}
    for cell in cells:
        if "parameters" in cell.metadata.tags or not cell.metadata.tags:
            exec(cell.source, scope)
    for student, (i, source) in itertools.product(range(1, 13), enumerate(solutions, 1)):
        exec(source, scope | {f"exercise_{i}": exercises.find(name, i, student)})
    assert len(said) == 12 * len(LESSONS[name]) and all(line.endswith("Right.") for line in said)


def test_answers_are_taken_as_people_type_them():
    one = exercises.find("primer", 2)
    p = one._problem.answer
    assert all(one.check(x).right for x in (f" {100 * p:.1f}% ", np.array([p]), f"{p:.3e}"))
    assert "per cent" in str(one.check(100 * p))
    for nonsense in ("", "%", ".", "abc", [p], True, -p, np.nan, np.inf):
        assert str(one.check(nonsense)).startswith("Give one positive number")
    with pytest.raises(InputError, match="number"):
        exercises.find("primer", 6)


def test_an_answer_cannot_be_read_from_its_cell():
    for one in (exercises.find(*which) for which in ALL):
        box = one._outputs()[1]["text/html"]
        shown = re.findall(
            r"\d[\d.]*\d", html.unescape(box.partition("data-replies=")[2].split('"')[1])
        )
        assert not [number for number in shown if one.check(number).right], one.question


def test_the_key_matches_and_never_changes():
    rows = list(csv.DictReader(io.StringIO(handout.key([0, 17]))))
    assert len(rows) == 2 * len(ALL)
    for row in rows:
        one = exercises.find(row["lesson"], int(row["exercise"]), int(row["seed"]))
        assert one.check(row["answer"]).right
    # A handout from one release must match the key from the next.
    figures = json.dumps([exercises.find(*which, seed).given for which in ALL for seed in range(9)])
    assert hashlib.sha256(figures.encode()).hexdigest()[:12] == "96b35a3e3192"
