"""Running a reader on a file, and turning its questions into refusals that offer options."""

import os
from collections.abc import Callable
from typing import TypeVar

from rdtlib._core import _checks
from rdtlib._core._errors import InputError
from rdtlib.history._answers import Answers, Options, Question, doubt_error, names
from rdtlib.history._layout import Layout
from rdtlib.history._table import Table

T = TypeVar("T")

_MOST_ASSUMED = 20  # answers given for a stored result, so that a repeated question cannot loop


def read_file(read: Callable[[Table], T], path: object, layout: Layout, words: object) -> T:
    """What `read` makes of the file's table, or its question as an InputError.

    A result of the first release must still open. So for a file that is listed under "stored",
    each question is answered as that release read the file, and the table says so.
    """
    try:
        return _read_until_settled(read, path, layout, words)
    except InputError as error:
        error.parameter = names().file
        raise


def _read_until_settled(
    read: Callable[[Table], T], path: object, layout: Layout, words: object
) -> T:
    """Read the file again after each answer that is assumed for a stored result."""
    answers = Answers(words, layout.roles, layout.extras)
    assumed: list[str] = []
    if not isinstance(path, str | os.PathLike):
        _checks.refuse("The file", path, "it must be a path, in quotes if it is all digits.")
    while True:
        try:
            return read(Table(os.fspath(path), layout, answers, list(assumed)))
        except Question as question:
            was_stored = str(path) in answers.texts("stored")
            if not was_stored or not question.stored or len(assumed) >= _MOST_ASSUMED:
                # An option repeats the words given so far, so that it can be used as it stands.
                options: Options = {
                    condition: answers.extended(more).words
                    for condition, more in question.options.items()
                }
                raise doubt_error(question.cause, options) from None
            answers = answers.extended(question.stored)
            assumed.append(f"Assumed, as in the stored result: {question.stored}.")
