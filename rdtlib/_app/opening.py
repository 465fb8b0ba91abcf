"""Opening a saved result in the form."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rdtlib._app import questions, typed
from rdtlib._app.questions import Form
from rdtlib._cli import parameters
from rdtlib._core._errors import InputError
from rdtlib.worksheets._engine import record, registry, reopening
from rdtlib.worksheets._engine.inputs import ASSUMED
from rdtlib.worksheets._engine.kinds import Entry
from rdtlib.worksheets._engine.parameters import SAVED_PLAN
from rdtlib.worksheets._engine.saved import has_had_results


@dataclass(frozen=True)
class Saved:
    """A saved result, as the form holds it.

    Attributes
    ----------
    texts : dict
        What to put into each box.
    carried : dict
        The parameters that have no box: the values that were assumed, and what was stored.
    files, checksums : dict
        The name and the checksum of each file that was read. None of them is opened, since a saved
        result could name any path.
    judged : bool
        Whether the plan has had a verdict.
    """

    form: Form
    texts: dict[str, str]
    carried: dict[str, Any]
    files: dict[str, str]
    checksums: dict[str, str]
    judged: bool


def read(name: str, content: bytes) -> Saved:
    """Read the saved result that has this file `name` and this `content`."""
    stored = _stored_result(name, content)
    worksheet = stored["worksheet"]
    known = registry.find(worksheet).parameters
    values = reopening.parameters(worksheet, stored, Path(name))
    if unknown := values.keys() - known.keys():
        raise InputError(f"{name} has parameters that this version lacks: {sorted(unknown)}.")

    given, carried, files, assumed = {}, {}, {}, {}
    for key, value in values.items():
        if known[key].kind.entry is Entry.FILE:
            given[key] = value
            files[key] = str(value)
        elif known[key].kind.entry is Entry.STORED:
            carried[key] = value
        elif isinstance(value, dict) and ASSUMED in value:
            carried[key] = value
            assumed[key] = value[ASSUMED]
        else:
            given[key] = value

    texts: dict[str, str] = {}
    for key, value in given.items():
        texts |= typed.texts(key, known[key].kind, value)
    for key, cells in _mapping(stored, "pasted").items():
        if key in files:
            texts[f"{key}.pasted"] = str(cells)
    return Saved(
        form=questions.for_saved(worksheet, given, assumed),
        texts=texts,
        carried=carried,
        files=files,
        checksums=_mapping(stored, "checksums"),
        judged=SAVED_PLAN.name in carried and has_had_results(carried[SAVED_PLAN.name]),
    )


def _stored_result(name: str, content: bytes) -> dict[str, Any]:
    stored = parameters.parsed(content, Path(name))
    if not isinstance(stored, dict) or record.FORMAT_KEY not in stored:
        raise InputError(f"{name} is no saved plan. Choose a JSON file that rdt wrote.")
    if stored.get("worksheet") not in registry.NAMES:
        raise InputError(f"{name} is for a worksheet that this version does not have.")
    return stored


def _mapping(stored: dict[str, Any], key: str) -> dict[str, Any]:
    """A part of a stored result that an earlier release, or an edited file, may lack."""
    part = stored.get(key)
    return dict(part) if isinstance(part, dict) else {}
