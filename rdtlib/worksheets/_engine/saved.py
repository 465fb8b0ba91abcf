"""A plan's name, and whether a verdict is judged against the plan that was saved."""

import hashlib
import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rdtlib._core import _checks
from rdtlib._core._results import plain

# The fields that make a plan the plan it is: its size, its rule, its requirement and its risk.
# Signed reports carry names that were made from them, so neither list may change.
_NAMING_FIELDS = """
    units allocation duration total_time max_failures reject_failures accept_at reject_at
    accept_times reject_times factor threshold ended_by cumulative replacement two_sided known_sd
    lot_size reliability reliabilities life mtbf requirement acceptable rejectable acceptable_rate
    rejectable_rate acceptable_mtbf rejectable_mtbf confidence significance analysis_prior
    consumer_risk
""".split()  # noqa: SIM905
_NAMING_PARAMETERS = ("lower_limit", "upper_limit", "failure_definition")

# Parameters that describe the report or hold results, and so are no part of a plan.
_NOT_OF_THE_PLAN = """
    title document revision date customer part specification time_unit saved_plan failures
    failed_at tested values mean results_file results_columns time_taken earlier_result
""".split()  # noqa: SIM905
# These are part of a plan that had them, but otherwise say how the test was run.
_PLANNED_OR_AS_RUN = ("units", "duration", "total_time", "sd")

_KEYS = ("name", "date", "rule", "judged", "inputs")
_LATER_KEYS = ("results_seen", "first_fell_short")  # which version 0.1 did not store
_LONGEST_INPUT = 200  # characters that are remembered of each, enough to tell of a change


def name(plan: Mapping[str, Any], parameters: Mapping[str, Any]) -> str:
    """A short checksum of a plan as it is stored, so that any change of it gives a new name."""
    facts = {key: plan.get(key) for key in _NAMING_FIELDS}
    facts |= {key: parameters.get(key) for key in _NAMING_PARAMETERS}
    text = json.dumps({key: one for key, one in facts.items() if one is not None}, sort_keys=True)
    # Five digits hide the last bits, in which machines differ.
    rounded = json.loads(text, parse_int=float, parse_float=lambda x: float(f"{float(x):.5g}"))
    return f"P-{hashlib.sha256(repr(rounded).encode()).hexdigest()[:8].upper()}"


def of(stored: Mapping[str, Any]) -> dict[str, Any] | None:
    """What a stored result's plan is remembered by. The worked example and a bound have no plan.

    `judged` is whether the plan first came together with its results, and `first_fell_short`
    whether those were no pass. `results_seen` is whether any result has been judged against it
    since, after which it can no longer be revised.
    """
    plan = stored.get("plan")
    values = stored.get("parameters") or {}
    has_verdict = stored.get("verdict") is not None
    if values.get("saved_plan"):
        saved = dict(check("saved_plan", values["saved_plan"]))
        return with_results_seen(saved) if has_verdict else saved
    if not isinstance(plan, dict) or stored.get("example") or values.get("find") == "shown":
        return None
    return {
        "name": name(plan, values),
        "date": _day_saved(stored),
        # Results of version 0.1 have no rule of their own, but the plan's sentence starts with it.
        "rule": str(stored.get("rule") or plan.get("sentence")),
        "judged": has_verdict,
        "inputs": _planning_inputs(values),
        "first_fell_short": has_verdict and _fell_short(stored["verdict"]),
    }


def _fell_short(verdict: object) -> bool:
    """Whether a stored verdict was a fail, or was not yet a pass. An undecided one is neither."""
    if not isinstance(verdict, Mapping):
        return False
    return verdict.get("passed") is False and verdict.get("decided", True) is True


def _day_saved(stored: Mapping[str, Any]) -> Any:
    """The day on which a result was really stored, which a date that was typed need not be."""
    if "saved_on" in stored:
        return stored["saved_on"]
    was_typed = (stored.get("parameters") or {}).get("date")
    return None if was_typed else stored.get("date")


def with_results_seen(saved: Mapping[str, Any]) -> dict[str, Any]:
    """The saved plan, marked as one that results have been judged against."""
    return {**saved, "results_seen": True}


def has_had_results(saved: Mapping[str, Any]) -> bool:
    """Whether anyone has seen results for this plan, even if they have been cleared since."""
    return bool(saved["judged"] or saved.get("results_seen"))


def planned_size(saved: Mapping[str, Any], parameter: str) -> float | None:
    """A size that was an input of a plan which was saved before its results, or else None."""
    if saved["judged"] or parameter not in saved["inputs"]:
        return None
    try:
        return float(saved["inputs"][parameter])
    except (TypeError, ValueError):  # a list of sizes, or a file that was edited
        return None


def as_text(value: object) -> str:
    """A value as text that is the same however it was typed: with no quotes, and 5.0 as 5."""
    return re.sub(r'"|(?<=\d)\.0\b', "", json.dumps(plain(value), ensure_ascii=False))


def _planning_inputs(values: Mapping[str, Any]) -> dict[str, str]:
    """The parameters that the plan was made from, each as a short text."""
    return {
        key: as_text(value)[:_LONGEST_INPUT]
        for key, value in values.items()
        if value not in (None, "") and key not in _NOT_OF_THE_PLAN
    }


def checksums(values: Mapping[str, Any]) -> dict[str, str]:
    """The SHA-256 of each file that was read, by its parameter."""
    return {
        key: hashlib.sha256(Path(path).expanduser().read_bytes()).hexdigest()
        for key, path in values.items()
        if key.endswith("_file") and path
    }


def check(key: str, value: object) -> Mapping[str, Any]:
    """Check the parameter `saved_plan`, which holds what `of` gave."""
    if (
        not isinstance(value, Mapping)
        or set(value) - set(_LATER_KEYS) != set(_KEYS)
        or not isinstance(value["inputs"], Mapping)
    ):
        _checks.refuse(key, value, "it is filled in from a saved NAME.json. Give that with -f.")
    return value


def as_saved(saved: Mapping[str, Any], parameters: Mapping[str, Any]) -> str:
    """The remark for a verdict on the very plan that was saved."""
    when = _when(saved, parameters)
    return f"It is judged against plan {saved['name']}, saved{when} before the results."


def change(saved: Mapping[str, Any], plan: object, parameters: Mapping[str, Any]) -> str:
    """The caution for this `plan`. It is empty if that is the plan that was saved."""
    fields = plain(plan)
    current = name(fields, parameters)
    if current == saved["name"] or _only_describes_a_failure(saved, fields, parameters):
        return ""
    if saved["judged"]:
        moment, first = "after", "with which they were first judged"
    else:
        moment, first = "when or after", f"that was saved{_when(saved, parameters)}"
    differences = _differences(saved["inputs"], _planning_inputs(parameters))
    how = f": {'; '.join(differences)}" if differences else ""
    return (
        f"The plan was changed {moment} the results were entered, so its risks may not hold{how}. "
        f"It is now plan {current}. The plan {first} is {saved['name']}: {saved['rule']}"
    )


def _only_describes_a_failure(
    saved: Mapping[str, Any], fields: Mapping[str, Any], parameters: Mapping[str, Any]
) -> bool:
    """Whether a first definition of failure is all that was added, to a plan that nobody saved.

    That is how a form is filled in, with the results first and the report's fields last.
    """
    without = {**parameters, "failure_definition": None}
    return bool(saved["judged"] and name(fields, without) == saved["name"])


def _differences(before: Mapping[str, str], after: Mapping[str, str]) -> list[str]:
    return [
        f"{key} from {before.get(key, 'none')} to {after.get(key, 'none')}"
        for key in {**before, **after}
        if before.get(key) != after.get(key) and (key in before or key not in _PLANNED_OR_AS_RUN)
    ]


def _when(saved: Mapping[str, Any], parameters: Mapping[str, Any]) -> str:
    # Version 0.1 took a typed date for the day of saving, and its verdicts still carry that.
    if not saved["date"] or saved["date"] == parameters.get("date"):
        return ""
    return f" on {saved['date']}"
