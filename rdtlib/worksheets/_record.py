"""A worksheet's stored result, NAME.json: writing it, and taking its parameters back."""

import datetime
import hashlib
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from rdtlib import __version__
from rdtlib._core._errors import InputError
from rdtlib._core._results import plain
from rdtlib.worksheets import Answer, _registry, _saved
from rdtlib.worksheets._inputs import ASSUMED, DOCUMENT

FORMAT_KEY, FORMAT = "rdt_format", 1
RESULT = "rdt-result"  # the key of the output metadata in which a worksheet hands it over


def of(answer: Answer) -> dict[str, Any]:
    """The whole answer as plain data."""
    found = record(answer.name, answer.parameters, answer.plan, answer.verdict, answer.notes)
    assumed = {key: answer.parameters[key] for key in answer.assumed}
    found |= {"command": answer.command} if answer.command else {}
    found["plan_name"] = plan_name(answer)
    found["date"] = answer.parameters["date"] or datetime.date.today().isoformat()
    found["checksums"] = checksums(answer.parameters)
    return found | {"example": answer.example, "assumed": plain(assumed), "read": [*answer.read]}


def plan_name(answer: Answer) -> str | None:
    """None for a fit or a bound, which is no plan."""
    planned = "saved_plan" in answer.parameters and answer.parameters.get("find") != "shown"
    return _saved.name(plain(answer.plan), answer.parameters) if planned else None


def checksums(values: Mapping[str, Any]) -> dict[str, str]:
    """The SHA-256 of each file that was read."""
    files = {key: Path(one) for key, one in values.items() if key.endswith("_file") and one}
    return {
        key: hashlib.sha256(file.expanduser().read_bytes()).hexdigest()
        for key, file in files.items()
    }


def record(
    name: str, parameters: Mapping[str, object], plan: object, verdict: object, notes: Sequence[str]
) -> dict[str, Any]:
    """Each result has its sentence and its fields."""
    results = {
        key: None if found is None else {"sentence": str(found), **plain(found)}
        for key, found in {"plan": plan, "verdict": verdict}.items()
    }
    head = {FORMAT_KEY: FORMAT, "worksheet": name, "version": __version__}
    return {**head, **results, "notes": list(notes), "parameters": plain(parameters)}


def first_defaults(name: str) -> dict[str, Any]:
    """A worksheet's parameters in the first release, whose files list them all, used or not."""
    path = Path(__file__).with_name("first_release.json")
    return dict(json.loads(path.read_text(encoding="utf-8")).get(name, {}))


def parameters(name: str, stored: Mapping[str, Any], path: Path) -> dict[str, Any]:
    """Those of a stored result, so that what was assumed then is shown as assumed again."""
    if stored[FORMAT_KEY] != FORMAT:
        raise InputError(f"{path} has format {stored[FORMAT_KEY]}. It needs a later rdtlib.")
    values, assumed = stored.get("parameters") or {}, stored.get("assumed")
    if not isinstance(values, dict):
        raise InputError(f"{path} must hold its parameters by name.")
    first = not isinstance(assumed, dict)
    values = _marked(name, values, first_defaults(name) if first else stored["assumed"])
    if name == stored.get("worksheet") and name.startswith("plan") and (saved := _saved.of(stored)):
        values["saved_plan"] = saved
    if first and (
        files := [values[key] for key in ("history_file", "results_file") if values.get(key)]
    ):
        values["history_columns"] = {**(values.get("history_columns") or {}), "stored": files}
    return values


def from_listing(name: str, values: dict[str, Any]) -> dict[str, Any]:
    """In a file that the first release's `rdt list` began, the lines left alone were not given."""
    defaults = first_defaults(name)
    filled = (key for key, value in defaults.items() if value is not None and key != "duration")
    listed = set(defaults) <= set(values) and all(values[key] is not None for key in filled)
    if listed and defaults and (set(values) == set(defaults) or values["title"] == ""):
        return _marked(name, values, defaults)
    known = _registry.find(name).PARAMETERS if defaults else {}
    return (
        values
        if set(known) - {*DOCUMENT, "saved_plan"} <= set(values)
        else with_nulls(name, values)
    )


def with_nulls(name: str, values: dict[str, Any]) -> dict[str, Any]:
    """A null that is typed for the Weibull duration means no limit, in the worked example too."""
    if name == "plan-weibull" and values.get("duration", 0) is None:
        return values | {"duration": {ASSUMED: None}}
    return values


def _marked(name: str, values: dict[str, Any], assumed: Mapping[str, Any]) -> dict[str, Any]:
    if name not in _registry.NAMES:
        return values
    known = _registry.find(name).PARAMETERS
    same = {key for key, value in values.items() if key in assumed and value == assumed[key]}
    given = {k: v for k, v in values.items() if k not in same and v not in (None, "")}
    marked = {key: {ASSUMED: values[key]} for key in same if values[key] not in (None, "")}
    if all(key in known and known[key].setting for key in given):
        # It is the worked example, whose priors must not pass to a problem that -p then states.
        marked = {
            k: v for k, v in marked.items() if k not in known or v[ASSUMED] != known[k].example
        }
    unlimited = {"duration": None} if name == "plan-weibull" and not values.get("duration") else {}
    return with_nulls(name, unlimited) | marked | given
