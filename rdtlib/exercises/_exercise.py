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

_RIGHT, _WRONG = "Right.", "Not yet. Check each step against the lesson's equations."
_NO_NUMBER = "Give one positive number, such as 0.25 or 25%."
_NUMBER = r"(\d{1,3}(,\d{3})+|\d*)\.?\d*(e[-+]?\d+)?%?"
# The page holds only hashes of the values that it has a reply for. This is `check`, in JavaScript.
_ON_SUBMIT = (
    "const d = this.dataset, text = this.querySelector('input').value.trim().toLowerCase();"
    "const x = new RegExp('^(' + d.number + ')$').test(text) ? "
    "parseFloat(text.replaceAll(',', '')) / (text.endsWith('%') ? 100 : 1) : 0;"
    "let hash = 2166136261;"
    "for (const c of d.salt + (+d.step ? Math.floor(Math.log(x) / d.step) : x))"
    " hash = Math.imul(hash ^ c.charCodeAt(0), 16777619) >>> 0;"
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
        if not 0 < (value := _value(answer)) < math.inf:
            return Mark(False, _NO_NUMBER)
        mine = self._hashed(self._bucket(value))
        reply = next((reply for reply, hashes in self._replies() if mine in hashes), _WRONG)
        return Mark(reply == _RIGHT, reply)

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
        if not (mark := self.check(answer)).right:
            raise AssertionError(mark.reply)

    @property
    def _step(self) -> float:
        return 0 if isinstance(self._problem.answer, int) else self._problem.step

    @property
    def _salt(self) -> str:
        return f"{self.lesson} {self.number} {self.student} "

    def _bucket(self, value: float) -> float:
        return math.floor(math.log(value) / self._step) if self._step else value

    def _hashed(self, bucket: float) -> int:
        """The 32-bit Fowler-Noll-Vo hash."""
        hashed = 2166136261
        for letter in f"{self._salt}{bucket:.15g}".encode():
            hashed = (hashed ^ letter) * 16777619 % 2**32
        return hashed

    def _replies(self) -> list[tuple[str, list[int]]]:
        """Each with the hashes that get it. The first that fits is given."""
        problem, near = self._problem, range(-2, 3) if self._step else [0]
        slips = dict(problem.slips)
        if problem.answer < 1:
            slips["That is in per cent. Give a fraction, or add the % sign."] = 100 * problem.answer
        values = {_RIGHT: problem.answer} | {f"Not yet. {k}": v for k, v in slips.items() if v > 0}
        return [
            (reply, sorted(self._hashed(self._bucket(value) + i) for i in near))
            for reply, value in values.items()
        ]

    def _outputs(self) -> list[dict[str, str]]:
        data = {"salt": self._salt, "step": self._step, "replies": json.dumps(self._replies())}
        data |= {"number": _NUMBER, "wrong": _WRONG, "none": _NO_NUMBER}
        attributes = "".join(f' data-{key}="{escape(str(value))}"' for key, value in data.items())
        form = (
            f'<form class="rdt-answer mathjax_ignore"{attributes} onsubmit="{escape(_ON_SUBMIT)}">'
            f'<label>Your answer to exercise {self.number} <input type="text" autocomplete="off">'
            "</label> <button>Check</button><output></output></form>"
        )
        question = {"text/markdown": self.question, "text/plain": self.question}
        return [question, {"text/html": form, "text/plain": "A box for your answer."}]


def _value(answer: object) -> float:
    """The number that was meant, or else 0."""
    if isinstance(answer, str) and re.fullmatch(_NUMBER, text := answer.strip().lower()):
        digits = text.replace(",", "").removesuffix("%")
        return float(digits) / 100 ** text.endswith("%") if re.match(r"\.?\d", digits) else 0
    number = answer.item() if isinstance(answer, np.ndarray) and answer.size == 1 else answer
    return float(number) if isinstance(number, Real) and not isinstance(number, bool) else 0


class Lesson(list[tuple[Callable[..., Problem], dict[str, Sequence[float]]]]):
    """Its exercises in order, each with the figures to choose from. The book has the first.

    Students' figures follow from these lists, so neither a list nor the order may ever change.
    """

    def add(self, **figures: Sequence[float]) -> Callable[[Callable[..., Problem]], None]:
        return lambda make: self.append((make, figures))
