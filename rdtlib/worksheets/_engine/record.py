"""Writing a worksheet's stored result, NAME.json."""

import datetime
from collections.abc import Mapping, Sequence
from typing import Any

from rdtlib import __version__
from rdtlib._core._results import plain
from rdtlib.worksheets._engine import saved
from rdtlib.worksheets._engine.answer import Answer

FORMAT_KEY = "rdt_format"
FORMAT = 1
RESULT = "rdt-result"  # the key of the output metadata in which a notebook hands its result over


def of(answer: Answer) -> dict[str, Any]:
    """The whole answer as plain data."""
    stored = basic(answer.name, answer.parameters, answer.plan, answer.verdict, answer.notes)
    today = datetime.date.today().isoformat()
    if answer.command:
        stored["command"] = answer.command
    return stored | {
        "plan_name": plan_name(answer),
        "date": answer.parameters["date"] or today,
        "saved_on": today,
        "checksums": saved.checksums(answer.parameters),
        "example": answer.example,
        "assumed": plain({name: answer.parameters[name] for name in answer.assumed}),
        "read": list(answer.read),
        "rule": answer.rule,
        "status": answer.status,
        "cautions": plain(answer.cautions),
        "quantities": plain(answer.quantities),
    }


def basic(
    name: str, parameters: Mapping[str, object], plan: object, verdict: object, notes: Sequence[str]
) -> dict[str, Any]:
    """The keys that the results of every release have."""
    return {
        FORMAT_KEY: FORMAT,
        "worksheet": name,
        "version": __version__,
        "plan": _with_sentence(plan),
        "verdict": _with_sentence(verdict),
        "notes": list(notes),
        "parameters": plain(parameters),
    }


def _with_sentence(result: object) -> dict[str, Any] | None:
    return None if result is None else {"sentence": str(result), **plain(result)}


def plan_name(answer: Answer) -> str | None:
    """The name of the answer's plan. A bound or a fit has no rule, and so is no plan."""
    return saved.name(plain(answer.plan), answer.parameters) if answer.rule else None
