"""A plan's name, and whether a verdict is judged against the plan that was saved."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from rdtlib._core import _checks

# The fields that make a plan the plan it is: its size, its rule, its requirement and its risk.
# Stored results are named by them, so the list must not change.
_FIELDS = """units allocation duration total_time max_failures reject_failures accept_at reject_at
accept_times reject_times factor threshold ended_by cumulative replacement two_sided known_sd
lot_size reliability reliabilities life mtbf requirement acceptable rejectable acceptable_rate
rejectable_rate acceptable_mtbf rejectable_mtbf confidence significance analysis_prior
consumer_risk"""
_LIMITS = ("lower_limit", "upper_limit")
_KEYS = ("name", "date", "rule", "judged")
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
    return dict(zip(_KEYS, found, strict=True))


def check(key: str, value: object) -> Mapping[str, Any]:
    """The parameter `saved_plan`."""
    if not isinstance(value, Mapping) or set(value) != set(_KEYS):
        _checks.refuse(key, value, "it is filled in from a saved NAME.json. Give that with -f.")
    return value


def remark(saved: Mapping[str, Any], now: str) -> str:
    """For a verdict on the plan that is called `now`."""
    when = f" on {saved['date']}" if saved["date"] else ""
    if saved["name"] == now:
        return f"It is judged against plan {now}, saved{when} before the results." * (
            not saved["judged"]
        )
    first = "with which they were first judged" if saved["judged"] else f"that was saved{when}"
    how = "after" if saved["judged"] else "when or after"
    return (
        f"The plan was changed {how} the results were entered, so its risks may not hold. This "
        f"verdict is against plan {now}. The plan {first} is {saved['name']}: {saved['rule']}"
    )
