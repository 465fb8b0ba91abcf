"""The lessons' exercises, which check an answer and name the usual slips.

Each student's number picks their own figures, and the same ones on every machine. Number 0 gives
those of the book. This module needs the `book` extra.
"""

from rdtlib.exercises._bank import find
from rdtlib.exercises._exercise import Exercise, Mark

__all__ = ["Exercise", "Mark", "find"]
