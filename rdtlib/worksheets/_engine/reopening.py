"""Taking parameters back from a stored result, or from a file that the first release began."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rdtlib import __version__
from rdtlib._core._errors import InputError
from rdtlib.worksheets._engine import corrections, registry, saved
from rdtlib.worksheets._engine.inputs import ASSUMED
from rdtlib.worksheets._engine.parameters import ABOUT_THE_REPORT, EARLIER_RESULT
from rdtlib.worksheets._engine.record import FORMAT, FORMAT_KEY


def first_defaults(name: str) -> dict[str, Any]:
    """A worksheet's parameters in the first release, whose files list them all, used or not."""
    path = Path(__file__).with_name("first_release.json")
    return dict(json.loads(path.read_text(encoding="utf-8")).get(name, {}))


def parameters(name: str, stored: Mapping[str, Any], path: Path) -> dict[str, Any]:
    """The parameters of a stored result, marked so that what was assumed is assumed again."""
    if stored[FORMAT_KEY] != FORMAT:
        raise InputError(f"{path} has format {stored[FORMAT_KEY]}. It needs a later rdtlib.")
    values = stored.get("parameters") or {}
    if not isinstance(values, dict):
        raise InputError(f"{path} must hold its parameters by name.")

    # The first release did not store what it assumed, so its defaults stand for that.
    from_first_release = not isinstance(stored.get("assumed"), dict)
    assumed = first_defaults(name) if from_first_release else stored["assumed"]
    values = _marked(name, values, assumed)

    is_own_plan = name == stored.get("worksheet") and name.startswith("plan")
    if is_own_plan and (saved_plan := saved.of(stored)):
        values["saved_plan"] = saved_plan
    # A result that has been corrected already carries what the first version said.
    is_earlier = name == stored.get("worksheet") and stored.get("version") != __version__
    if (
        is_earlier
        and EARLIER_RESULT.name not in values
        and (before := corrections.remember(stored))
    ):
        values[EARLIER_RESULT.name] = before
    if from_first_release:
        _read_files_as_then(values)
    return values


def _read_files_as_then(values: dict[str, Any]) -> None:
    """Have the readers settle each doubt as the first release did, which never asked."""
    files = [values[key] for key in ("history_file", "results_file") if values.get(key)]
    if files:
        values["history_columns"] = {**(values.get("history_columns") or {}), "stored": files}


def from_listing(name: str, values: dict[str, Any]) -> dict[str, Any]:
    """The parameters of a file that may have begun as the output of `rdt list`.

    The first release listed every default there, and a line that was left alone was not given.
    """
    defaults = first_defaults(name)
    if not defaults:
        return values
    if _is_first_listing(values, defaults):
        return _marked(name, values, defaults)
    # In a later listing, a null is only a line that was left alone.
    of_the_problem = registry.find(name).parameters.keys() - (ABOUT_THE_REPORT - {"title"})
    return values if of_the_problem <= values.keys() else with_nulls(name, values)


def _is_first_listing(values: Mapping[str, Any], defaults: Mapping[str, Any]) -> bool:
    if not defaults.keys() <= values.keys():
        return False
    # A Weibull duration could be set to null, for a test with no limit.
    filled = [key for key, value in defaults.items() if value is not None and key != "duration"]
    if any(values[key] is None for key in filled):
        return False
    return values.keys() == defaults.keys() or values["title"] == ""


def with_nulls(name: str, values: dict[str, Any]) -> dict[str, Any]:
    """A null that is typed for the Weibull duration means no limit, in the worked example too."""
    if name == "plan-weibull" and "duration" in values and values["duration"] is None:
        return values | {"duration": {ASSUMED: None}}
    return values


def _marked(name: str, values: dict[str, Any], assumed: Mapping[str, Any]) -> dict[str, Any]:
    """The `values`, with a mark on each that is still what was `assumed`."""
    if name not in registry.NAMES:
        return values
    given, marked = {}, {}
    for key, value in values.items():
        if value in (None, ""):
            continue
        if key in assumed and value == assumed[key]:
            marked[key] = {ASSUMED: value}
        else:
            given[key] = value

    known = registry.find(name).parameters
    if all(key in known and known[key].setting for key in given):
        # It is the worked example, whose priors must not pass to a problem that -p then states.
        marked = {
            key: mark
            for key, mark in marked.items()
            if key not in known or mark[ASSUMED] != known[key].example
        }
    if name == "plan-weibull" and not values.get("duration"):
        marked = {"duration": {ASSUMED: None}} | marked
    return marked | given
