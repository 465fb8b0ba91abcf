"""One exercise: its question, and the marking of an answer in Python and in a page."""

import json
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from numbers import Real
from typing import Any

import numpy as np
from IPython.display import display as publish

from rdtlib._core._results import Sentence

_RIGHT = "Right."
_WRONG = "Not yet. Check each step against the lesson's equations."
_NO_NUMBER = "Give one positive number, such as 0.25 or 25%."
_IN_PER_CENT = "That is in per cent. Give a fraction, or add the % sign."
# The start and the multiplier of the 32-bit Fowler-Noll-Vo hash, which is short in any language.
_HASH_START = 2166136261
_HASH_PRIME = 16777619
# A number as people type it, such as 1,200 or 2.5e-3 or 25%. The page uses the same pattern.
_NUMBER = r"(\d{1,3}(,\d{3})+|\d*)\.?\d*(e[-+]?\d+)?%?"
# The page holds only hashes of the values that it has a reply for. This is `check`, in JavaScript.
_ON_SUBMIT = (
    "const d = this.dataset, text = this.querySelector('input').value.trim().toLowerCase();"
    "const x = new RegExp('^(' + d.number + ')$').test(text) ? "
    "parseFloat(text.replaceAll(',', '')) / (text.endsWith('%') ? 100 : 1) : 0;"
    f"let hash = {_HASH_START};"
    "for (const c of d.salt + (+d.step ? Math.floor(Math.log(x) / d.step) : x))"
    f" hash = Math.imul(hash ^ c.charCodeAt(0), {_HASH_PRIME}) >>> 0;"
    "const reply = JSON.parse(d.replies).find(one => one[1].includes(hash));"
    "this.querySelector('output').textContent = x > 0 ? (reply ? reply[0] : d.wrong) : d.none;"
    "return false;"
)


@dataclass(frozen=True)
class Problem:
    """A question, its answer, and the wrong answers with the slip behind each.

    An `int` must be met exactly. A `float` may be off by two `step`s, as a share of itself.
    """

    question: str
    answer: float
    slips: Mapping[str, float]
    step: float = 0.003


class Mark(Sentence, kw_only=False):
    """Whether an answer is `right`, and the `reply`, which has any hint."""

    right: bool
    reply: str

    def _describe(self) -> str:
        return self.reply


@dataclass(frozen=True, kw_only=True)
class Exercise:
    """An exercise of a `lesson`, with one `student`'s figures.

    Attributes
    ----------
    question : str
        As Markdown.
    given : dict
        The figures in it, by name.
    """

    lesson: str
    number: int
    student: int
    question: str
    given: dict[str, Any]
    _problem: Problem = field(repr=False)

    def ask(self) -> None:
        """Show the question, and a box that checks an answer with no kernel.

        Examples
        --------
        >>> from rdtlib import exercises
        >>> exercises.find("primer", 1).ask()  # doctest: +ELLIPSIS
        {...How many...}
        """
        for bundle in self._outputs():
            publish(bundle, raw=True)

    def check(self, answer: object) -> Mark:
        """Mark an answer. One that is not a count may be off by about half a per cent.

        Parameters
        ----------
        answer : float, str or None
            A number, or text such as "25%".

        Returns
        -------
        Mark
            It shows as "Right.", or as a hint.

        Examples
        --------
        >>> from rdtlib import exercises
        >>> exercises.find("primer", 1).check(1).right
        False
        """
        if answer is None:
            return Mark(False, "Not answered yet.")
        value = _number_meant(answer)
        if not 0 < value < math.inf:
            return Mark(False, _NO_NUMBER)
        hashed = self._hashed(self._bucket(value))
        for mark, hashes in self._marks():
            if hashed in hashes:
                return mark
        return Mark(False, _WRONG)

    def require(self, answer: object) -> None:
        """Raise an `AssertionError` with the hint, unless the answer is right. nbgrader uses it.

        Parameters
        ----------
        answer : float, str or None
            As for `check`.

        Examples
        --------
        >>> from rdtlib import exercises
        >>> exercises.find("primer", 1).require(None)
        Traceback (most recent call last):
        AssertionError: Not answered yet.
        """
        mark = self.check(answer)
        if not mark.right:
            raise AssertionError(mark.reply)

    @property
    def _step(self) -> float:
        """The width of a bucket of answers on a log scale, or 0 if the answer must be exact."""
        return 0 if isinstance(self._problem.answer, int) else self._problem.step

    @property
    def _salt(self) -> str:
        """What is hashed before a value, so that equal answers to two exercises look different."""
        return f"{self.lesson} {self.number} {self.student} "

    def _bucket(self, value: float) -> float:
        """A value coarsened so that its close neighbours have the same hash."""
        if not self._step:
            return value
        return math.floor(math.log(value) / self._step)

    def _hashed(self, bucket: float) -> int:
        """The hash of a bucket, exactly as the page's script computes it."""
        hashed = _HASH_START
        for letter in f"{self._salt}{bucket:.15g}".encode():
            hashed = (hashed ^ letter) * _HASH_PRIME % 2**32
        return hashed

    def _hashes_near(self, value: float) -> list[int]:
        """The hashes of the answers that count as this value: two buckets on either side."""
        offsets = range(-2, 3) if self._step else [0]
        return sorted(self._hashed(self._bucket(value) + offset) for offset in offsets)

    def _marks(self) -> list[tuple[Mark, list[int]]]:
        """Each mark that is foreseen, with the hashes that get it. The first that fits is given."""
        answer = self._problem.answer
        slips = dict(self._problem.slips)
        if answer < 1:
            slips[_IN_PER_CENT] = 100 * answer
        marks = [(Mark(True, _RIGHT), self._hashes_near(answer))]
        for hint, value in slips.items():
            if value > 0:  # any other is refused before it is hashed
                marks.append((Mark(False, f"Not yet. {hint}"), self._hashes_near(value)))
        return marks

    def _outputs(self) -> list[dict[str, str]]:
        """The question and the box for its answer, each as a notebook's output by media type."""
        data = {
            "salt": self._salt,
            "step": self._step,
            "replies": json.dumps([(mark.reply, hashes) for mark, hashes in self._marks()]),
            "number": _NUMBER,
            "wrong": _WRONG,
            "none": _NO_NUMBER,
        }
        attributes = "".join(f' data-{key}="{escape(str(value))}"' for key, value in data.items())
        form = (
            f'<form class="rdt-answer mathjax_ignore"{attributes} onsubmit="{escape(_ON_SUBMIT)}">'
            f'<label>Your answer to exercise {self.number} <input type="text" autocomplete="off">'
            "</label> <button>Check</button><output></output></form>"
        )
        question = {"text/markdown": self.question, "text/plain": self.question}
        return [question, {"text/html": form, "text/plain": "A box for your answer."}]


def _number_meant(answer: object) -> float:
    """The number that a student's answer stands for, or 0 if it stands for none."""
    if isinstance(answer, str):
        return _typed_number(answer)
    if isinstance(answer, np.ndarray) and answer.size == 1:
        answer = answer.item()
    if isinstance(answer, Real) and not isinstance(answer, bool):
        return float(answer)
    return 0


def _typed_number(typed: str) -> float:
    """The number in a text such as "1,200" or "25%", or 0 if the text is no number."""
    text = typed.strip().lower()
    # Every part of the pattern is optional, so it also fits texts with no digits, such as "%".
    if not re.fullmatch(_NUMBER, text) or not re.match(r"\.?\d", text):
        return 0
    number = float(text.replace(",", "").removesuffix("%"))
    return number / 100 if text.endswith("%") else number


class Lesson(list[tuple[Callable[..., Problem], dict[str, Sequence[float]]]]):
    """A lesson's exercises in order, each with figures to choose from. The book has the first.

    Students' figures follow from these lists, so neither a list nor the order may ever change.
    """

    def add(self, **figures: Sequence[float]) -> Callable[[Callable[..., Problem]], None]:
        """A decorator that adds the function which makes a problem from one of each figure."""
        return lambda make: self.append((make, figures))
