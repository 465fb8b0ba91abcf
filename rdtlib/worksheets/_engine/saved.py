"""A plan's name, and whether a verdict is judged against the plan that was saved."""

import hashlib
import json
import re
from collections.abc import Mapping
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
    failed_at tested values mean results_file results_columns time_taken
""".split()  # noqa: SIM905
# These are part of a plan that had them, but otherwise say how the test was run.
_PLANNED_OR_AS_RUN = ("units", "duration", "total_time", "sd")

_KEYS = ("name", "date", "rule", "judged", "inputs")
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
    """What a stored result's plan is remembered by. The worked example and a bound have no plan."""
    plan = stored.get("plan")
    values = stored.get("parameters") or {}
    if values.get("saved_plan"):
        return dict(check("saved_plan", values["saved_plan"]))
    if not isinstance(plan, dict) or stored.get("example") or values.get("find") == "shown":
        return None
    return {
        "name": name(plan, values),
        "date": stored.get("date"),
        # Results of version 0.1 have no rule of their own, but the plan's sentence starts with it.
        "rule": str(stored.get("rule") or plan.get("sentence")),
        "judged": stored.get("verdict") is not None,
        "inputs": _planning_inputs(values),
    }


def _planning_inputs(values: Mapping[str, Any]) -> dict[str, str]:
    """The parameters that the plan was made from, each as a short text."""
    found = {}
    for key, value in values.items():
        if value not in (None, "") and key not in _NOT_OF_THE_PLAN:
            text = json.dumps(plain(value), ensure_ascii=False)
            # Without quotes, and with 5.0 as 5, the text is the same however the value was typed.
            found[key] = re.sub(r'"|(?<=\d)\.0\b', "", text)[:_LONGEST_INPUT]
    return found


def check(key: str, value: object) -> Mapping[str, Any]:
    """Check the parameter `saved_plan`, which holds what `of` gave."""
    if (
        not isinstance(value, Mapping)
        or set(value) != set(_KEYS)
        or not isinstance(value["inputs"], Mapping)
    ):
        _checks.refuse(key, value, "it is filled in from a saved NAME.json. Give that with -f.")
    return value


def as_saved(saved: Mapping[str, Any]) -> str:
    """The remark for a verdict on the very plan that was saved."""
    return f"It is judged against plan {saved['name']}, saved{_when(saved)} before the results."


def change(saved: Mapping[str, Any], plan: object, parameters: Mapping[str, Any]) -> str:
    """The caution for a verdict on this `plan`. It is empty if that is the plan that was saved."""
    current = name(plain(plan), parameters)
    if current == saved["name"]:
        return ""
    if saved["judged"]:
        moment, first = "after", "with which they were first judged"
    else:
        moment, first = "when or after", f"that was saved{_when(saved)}"
    differences = _differences(saved["inputs"], _planning_inputs(parameters))
    how = f": {'; '.join(differences)}" if differences else ""
    return (
        f"The plan was changed {moment} the results were entered, so its risks may not hold{how}. "
        f"This verdict is against plan {current}. The plan {first} is {saved['name']}: "
        f"{saved['rule']}"
    )


def _differences(before: Mapping[str, str], after: Mapping[str, str]) -> list[str]:
    return [
        f"{key} from {before.get(key, 'none')} to {after.get(key, 'none')}"
        for key in {**before, **after}
        if before.get(key) != after.get(key) and (key in before or key not in _PLANNED_OR_AS_RUN)
    ]


def _when(saved: Mapping[str, Any]) -> str:
    return f" on {saved['date']}" if saved["date"] else ""
