"""Telling the holder of a stored result that its verdict or its bound has been corrected."""

import math
from collections.abc import Mapping
from typing import Any

from rdtlib._core._results import figure, listed, plain
from rdtlib.worksheets._engine import earlier, saved
from rdtlib.worksheets._engine.findings import Findings, Status
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.parameters import ABOUT_THE_REPORT
from rdtlib.worksheets._engine.verdict import status_from

_SAME = 1e-6  # the relative difference within which two machines give the same bound


def remember(stored: Mapping[str, Any]) -> dict[str, Any] | None:
    """The `earlier_result` for a stored result, or None if nothing in it could be corrected."""
    plan, verdict = stored.get("plan"), stored.get("verdict")
    if not isinstance(plan, dict):
        return None
    if not isinstance(verdict, dict) or not {"passed", "decision"} & verdict.keys():
        verdict = None
    bounds = {name: plan[name] for name in earlier.BOUNDS if name in plan}
    if verdict is None and not bounds:
        return None
    return {
        "version": str(stored.get("version")),
        "status": status_from(verdict).value if verdict else None,
        "verdict": str(verdict.get("sentence")) if verdict else None,
        "bounds": bounds,
        "inputs": earlier.fingerprints(stored.get("parameters") or {}, ABOUT_THE_REPORT),
        "checksums": stored.get("checksums") or {},
    }


def notes(
    before: Mapping[str, Any], inputs: Inputs, findings: Findings, status: Status | None
) -> list[str]:
    """The old answer, the new one and the reason, wherever they differ for the same problem."""
    if not _is_same_problem(before, inputs):
        return []
    said = []
    if status and before["status"] and status != before["status"]:
        said.append(
            f"This verdict has been corrected. Version {before['version']} called the test "
            f"{before['status']}, and it is {status}, because {_why(findings, status)}. That "
            f"version said: “{before['verdict']}”"
        )
    if changes := _changed_bounds(before["bounds"], plain(findings.attributes)):
        said.append(
            f"These bounds have been corrected: {'; '.join(changes)}. Version {before['version']} "
            "used the likelihood ratio, which holds less often than it states when there are few "
            "failures, or else a bound that was wider than it needed to be."
        )
    return said


def _is_same_problem(before: Mapping[str, Any], inputs: Inputs) -> bool:
    """Whether the rerun has the stored values and files. If not, a difference is no correction."""
    now = earlier.fingerprints(inputs.used, ABOUT_THE_REPORT)
    for name, fingerprint in now.items():
        # An earlier version may not have stored a value that this one assumes.
        is_comparable = name in before["inputs"] or name not in inputs.assumed
        if is_comparable and before["inputs"].get(name) != fingerprint:
            return False
    # The first release stored no checksums.
    return not before["checksums"] or before["checksums"] == saved.checksums(inputs.used)


def _why(findings: Findings, status: Status) -> str:
    if status is Status.UNDECIDED:
        return listed(doubt.value for doubt in dict.fromkeys(findings.undecided_for))
    if findings.plan_set_aside:
        return "results must not be judged against a plan that was only assumed"
    return "only a plan's own rule keeps the risk that the plan states"


def _changed_bounds(before: Mapping[str, Any], now: Mapping[str, Any]) -> list[str]:
    changes = []
    for name, words in earlier.BOUNDS.items():
        if name in before and name in now:
            old, new = _ends(before[name]), _ends(now[name])
            if not all(map(_is_same_end, old, new)):
                changes.append(f"{words} from {_written(old)} to {_written(new)}")
    return changes


def _ends(bound: Any) -> list[float]:
    """The ends of a stored bound. JSON holds an infinite one as null."""
    ends = bound if isinstance(bound, list) else [bound]
    return [end if isinstance(end, int | float) else math.inf for end in ends]


def _is_same_end(old: float, new: float) -> bool:
    return math.isclose(old, new, rel_tol=_SAME)


def _written(ends: list[float]) -> str:
    texts = [figure(end) if math.isfinite(end) else "no limit" for end in ends]
    return texts[0] if len(texts) == 1 else f"({', '.join(texts)})"
