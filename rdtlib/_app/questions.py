"""The questions that the form starts from, and the fields of each."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from rdtlib.worksheets import _registry
from rdtlib.worksheets._inputs import DOCUMENT, Parameter

_FILE = tomllib.loads(Path(__file__).with_name("questions.toml").read_text(encoding="utf-8"))
GROUPS = {
    "needs": "Your problem",
    "may": "Optional",
    "lists": "With times that are typed in",
    "stress": "Heat, load or humidity",
    "prior": "Earlier experience, or a belief (a prior)",
    "history": "A file of earlier results",
    "search": "Simulation",
    "saved": "Also in the saved file",
    "results": "The results, once the test has been run",
    "report": "For the report",
}
Choice = list[list[str]]  # the ways to say one thing, each with its parameters


@dataclass(frozen=True)
class Question:
    """Its `words`, the parameters that it has `fixed`, and the choices of each of its `groups`."""

    name: str
    words: str
    worksheet: str
    fixed: Mapping[str, str]
    groups: Mapping[str, list[Choice]]
    saved: bool = False  # whether a file filled it in, so that empty fields may be assumed

    @property
    def parameters(self) -> dict[str, Parameter]:
        """The worksheet's declaration."""
        return _registry.find(self.worksheet).PARAMETERS

    @cached_property
    def keys(self) -> list[str]:
        """Every parameter that has a field. A file has one for the words on how to read it."""
        keys = [
            key for group in self.groups.values() for one in group for way in one for key in way
        ]
        return keys + [columns_of(key) for key in keys if key.endswith("_file")]

    def label(self, key: str) -> str:
        """What a parameter's field is called."""
        labels = _FILE["labels"]
        named = labels.get(f"{self.worksheet}.{key}", labels.get(key))
        return str(named or key.replace("_", " ").capitalize())

    def options(self, key: str) -> list[str]:
        """Those of a choice, without any that has a question of its own."""
        others = {one.fixed.get(key) for one in ALL.values() if one.worksheet == self.worksheet}
        return [one for one in self.parameters[key].kind.options if one not in others]


def columns_of(key: str) -> str:
    """The parameter that says how to read a file."""
    return key.replace("_file", "_columns")


def _question(name: str, entry: dict[str, Any]) -> Question:
    groups = {}
    for group, text in (entry | {"report": " ".join(["title", *DOCUMENT])}).items():
        if group in GROUPS:
            words = " ".join(_FILE["lists"].get(word, word) for word in text.split()).split()
            groups[group] = [[way.split("+") for way in word.split("|")] for word in words]
    return Question(name, entry["words"], entry["worksheet"], entry.get("fixed", {}), groups)


TOPICS = {
    topic["title"]: [_question(*pair) for pair in topic["questions"].items()]
    for topic in _FILE["topics"]
}
ALL = {question.name: question for questions in TOPICS.values() for question in questions}


def for_saved(
    worksheet: str, given: Mapping[str, object], assumed: Mapping[str, object]
) -> Question:
    """The question that fits these parameters best, with a field for each that it lacks."""
    known = _registry.find(worksheet).PARAMETERS
    chosen = {key: one.example for key, one in known.items() if one.example} | {**assumed, **given}

    def misfit(one: Question) -> tuple[int, int, int]:
        wrong = any(chosen.get(key, value) != value for key, value in one.fixed.items())
        unmet = sum(not any(set(way) <= set(given) for way in ways) for ways in one.groups["needs"])
        return wrong, len(given.keys() - {*one.keys, *one.fixed}), unmet

    best = min((one for one in ALL.values() if one.worksheet == worksheet), key=misfit)
    more = [[[key]] for key in given if key not in (*best.keys, *best.fixed, "saved_plan")]
    groups = {**best.groups, "saved": more} if more else best.groups
    # What the file left unstated must stay so, or its worked example would pass for a plan.
    fixed = {key: one for key, one in best.fixed.items() if key in given}
    return Question(best.name, best.words, worksheet, fixed, groups, saved=True)
