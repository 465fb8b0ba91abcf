"""A plan's name, and whether a verdict is judged against the plan that was saved."""

import hashlib
import json
import re
from collections.abc import Mapping
from typing import Any

from rdtlib._core import _checks
from rdtlib._core._results import plain

# The fields that make a plan the plan it is: its size, its rule, its requirement and its risk.
# Stored results are named by them, so the list must not change.
_FIELDS = """units allocation duration total_time max_failures reject_failures accept_at reject_at
accept_times reject_times factor threshold ended_by cumulative replacement two_sided known_sd
lot_size reliability reliabilities life mtbf requirement acceptable rejectable acceptable_rate
rejectable_rate acceptable_mtbf rejectable_mtbf confidence significance analysis_prior
consumer_risk"""
_LIMITS = ("lower_limit", "upper_limit", "failure_definition")  # parameters that are not fields
_KEYS = ("name", "date", "rule", "judged", "inputs")
# Parameters that are no part of a plan, and those that are only if the plan had them.
_ASIDE = """title document revision date customer part specification time_unit saved_plan failures
failed_at tested values mean results_file results_columns time_taken"""
_AS_RUN = ("units", "duration", "total_time", "sd")
CHANGED = "The plan was changed"
_RULE = ("Test ", "Measure ", "Run ", "Accept ", "Reject ", "Pass ", "Otherwise ")


def name(plan: Mapping[str, Any], parameters: Mapping[str, Any]) -> str:
    """A short checksum of a plan as it is stored, so that any change of it gives a new name."""
    facts = {key: plan.get(key) for key in _FIELDS.split()}
    facts |= {key: parameters.get(key) for key in _LIMITS}
    text = json.dumps({key: one for key, one in facts.items() if one is not None}, sort_keys=True)
    # Five digits hide the last bits, in which machines differ.
    rounded = json.loads(text, parse_int=float, parse_float=lambda x: float(f"{float(x):.5g}"))
    return f"P-{hashlib.sha256(repr(rounded).encode()).hexdigest()[:8].upper()}"


def split(sentence: str) -> tuple[str, str]:
    """The sentences of a plan that say what to do, and the rest. A bound or a fit is all rest."""
    parts = sentence.replace(". ", ".\0").split("\0")
    end = next((i for i, part in enumerate(parts) if not part.startswith(_RULE)), len(parts))
    return " ".join(parts[:end]), " ".join(parts[end:])


def of(stored: Mapping[str, Any]) -> dict[str, Any] | None:
    """What a stored result's plan is remembered by. The worked example and a bound have none."""
    plan, values = stored.get("plan"), stored.get("parameters") or {}
    if values.get("saved_plan"):
        return dict(check("saved_plan", values["saved_plan"]))
    if not isinstance(plan, dict) or stored.get("example") or values.get("find") == "shown":
        return None
    rule = "".join(split(str(plan.get("sentence")))[:1]) or str(plan.get("sentence"))
    found = name(plan, values), stored.get("date"), rule, stored.get("verdict") is not None
    return dict(zip(_KEYS, (*found, _inputs(values)), strict=True))


def _inputs(values: Mapping[str, Any]) -> dict[str, str]:
    """Those of the plan, as short texts."""
    kept = {k: v for k, v in values.items() if v not in (None, "") and k not in _ASIDE.split()}
    texts = {key: json.dumps(plain(one), ensure_ascii=False) for key, one in kept.items()}
    return {key: re.sub(r'"|(?<=\d)\.0\b', "", one)[:200] for key, one in texts.items()}


def check(key: str, value: object) -> Mapping[str, Any]:
    """The parameter `saved_plan`."""
    if (
        not isinstance(value, Mapping)
        or set(value) != set(_KEYS)
        or not isinstance(value["inputs"], Mapping)
    ):
        _checks.refuse(key, value, "it is filled in from a saved NAME.json. Give that with -f.")
    return value


def remark(saved: Mapping[str, Any], plan: object, parameters: Mapping[str, Any]) -> str:
    """For a verdict on this `plan`. It starts with `CHANGED` if that is not the saved one."""
    now, when = name(plain(plan), parameters), f" on {saved['date']}" * bool(saved["date"])
    if saved["name"] == now:
        said = f"It is judged against plan {now}, saved{when} before the results."
        return "" if saved["judged"] else said
    before, after = saved["inputs"], _inputs(parameters)
    changes = [
        f"{key} from {before.get(key, 'none')} to {after.get(key, 'none')}"
        for key in {**before, **after}
        if before.get(key) != after.get(key) and (key in before or key not in _AS_RUN)
    ]
    first = "with which they were first judged" if saved["judged"] else f"that was saved{when}"
    return (
        f"{CHANGED} {'after' if saved['judged'] else 'when or after'} the results were entered, so "
        f"its risks may not hold{': ' * bool(changes)}{'; '.join(changes)}. This verdict is "
        f"against plan {now}. The plan {first} is {saved['name']}: {saved['rule']}"
    )
