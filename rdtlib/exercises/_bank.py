"""The exercises by lesson, and each student's figures."""

import hashlib
from collections.abc import Callable
from functools import cache

from rdtlib._core import _checks
from rdtlib.exercises import _assurance, _chapters, _counts, _times
from rdtlib.exercises._exercise import Exercise, Problem

LESSONS = {
    "primer": _counts.PRIMER,
    "bayes": _counts.BAYES,
    "likelihood": _counts.LIKELIHOOD,
    "constant-rate": _times.CONSTANT_RATE,
    "lives": _times.LIVES,
    "acceleration": _times.ACCELERATION,
    "simulation": _counts.SIMULATION,
    "multi-state": _assurance.STATES,
    "assurance-binomial": _assurance.GENERATORS,
    "assurance-weibull": _assurance.VESSELS,
    "two-stage-growth": _chapters.STAGES,
    "missing-data": _chapters.LOST_DATA,
    "finite-lot": _chapters.LOTS,
}


def find(lesson: str, number: int, student: int = 0) -> Exercise:
    """Give an exercise of a lesson, with one student's figures.

    Parameters
    ----------
    lesson : str
        Its notebook's name, such as "primer". The chapters have exercises too.
    number : int
        The exercise, from 1.
    student : int
        The seed of the figures. 0 gives the book's.

    Returns
    -------
    Exercise
        To `ask`, and then to `check` an answer with.

    Examples
    --------
    >>> find("primer", 1).given == find("primer", 1, student=7).given
    False
    """
    problems = LESSONS[_checks.one_of("lesson", lesson, LESSONS)]
    number = _checks.count("number", number, 1, len(problems))
    student = _checks.count("student", student)
    make, figures = problems[number - 1]
    given = {}
    for name, options in figures.items():
        if student == 0:
            given[name] = options[0]
        else:
            # A hash, since no library promises the same random numbers in every version.
            digest = hashlib.sha256(f"{lesson} {number} {name} {student}".encode()).digest()
            given[name] = options[int.from_bytes(digest) % len(options)]
    problem = _solved(make, **given)
    return Exercise(
        lesson=lesson,
        number=number,
        student=student,
        question=problem.question,
        given=given,
        _problem=problem,
    )


@cache
def _solved(make: Callable[..., Problem], **given: object) -> Problem:
    """The problem for these figures, cached because students share figures and some are slow."""
    return make(**given)
