"""The parameters of plan-sequential."""

from dataclasses import replace

from rdtlib.sequential._batches import acceptance_number
from rdtlib.worksheets import _kinds
from rdtlib.worksheets._inputs import TITLE, Parameter

_UNITS, _BATCHES, TIMED = (f"find is {one}" for one in ("pass-fail", "batches", "mtbf"))
_COUNTED = "find is pass-fail or batches"
_ENTRIES = _kinds.list_of(_kinds.or_null(_kinds.COUNT))
_ELAPSED = replace(_kinds.SHARE, unit=_kinds.TIME.unit)
_TIMES = _kinds.list_of(_kinds.or_null(_ELAPSED))
PARAMETERS = {
    "title": TITLE,
    "find": Parameter(
        _kinds.choice("pass-fail", "batches", "mtbf"),
        "The test: one unit at a time, in batches, or in continuous time. Without it, it follows "
        "from what is given.",
        setting=True,
    ),
    "acceptable": Parameter(
        _kinds.PROBABILITY, "The reliability of a good product.", 0.95, own=True, only=_COUNTED
    ),
    "rejectable": Parameter(
        _kinds.PROBABILITY, "That of a bad one.", 0.85, own=True, only=_COUNTED
    ),
    "acceptable_mtbf": Parameter(
        _kinds.TIME, "The MTBF of a good product.", 2000, own=True, only=TIMED
    ),
    "rejectable_mtbf": Parameter(_kinds.TIME, "That of a bad one.", 1000, own=True, only=TIMED),
    "producer_risk": Parameter(
        _kinds.PROBABILITY, "The limit on the chance of rejecting the good.", 0.1
    ),
    "consumer_risk": Parameter(
        _kinds.PROBABILITY, "The limit on the chance of accepting the bad.", 0.1
    ),
    "max_units": Parameter(
        _kinds.SIZE,
        "The most units that there are.",
        absent="half as many again as the fixed plan",
        only=f"{_UNITS}, and no boundaries are given",
    ),
    "max_time": Parameter(
        _kinds.TIME,
        "The longest time on test, summed over the units.",
        absent="half as long again as the fixed plan",
        only=f"{TIMED}, and no boundaries are given",
    ),
    "reject_early": Parameter(
        _kinds.FLAG,
        "Whether the first batch has a rejection number of its own.",
        False,
        only=f"{_BATCHES}, and no plan is given",
    ),
    "accept_at": Parameter(
        _ENTRIES, "For a given plan: the units at which 0, 1, ... failures accept.", only=_UNITS
    ),
    "reject_at": Parameter(
        _ENTRIES, "The units by which failure 0, 1, ... rejects; 0 for none.", only=_UNITS
    ),
    "accept_times": Parameter(
        _TIMES, "For a given plan: the times at which 0, 1, ... failures accept.", only=TIMED
    ),
    "reject_times": Parameter(
        _TIMES, "The times by which failure 0, 1, ... rejects; 0 for none.", only=TIMED
    ),
    "units": Parameter(
        _kinds.list_of(_kinds.SIZE), "For a given plan: the size of each batch.", only=_BATCHES
    ),
    "max_failures": Parameter(
        _kinds.list_of(_kinds.Kind("a whole number from 0, or null for #", acceptance_number)),
        "The failures in all that accept after each (Ac).",
        only=_BATCHES,
    ),
    "reject_failures": Parameter(
        _kinds.list_of(_kinds.SIZE),
        "Those that reject (Re).",
        absent="one more than the last of max_failures",
        only=_BATCHES,
    ),
    "tested": Parameter(_kinds.COUNT, "The units tested so far.", only=_COUNTED),
    "total_time": Parameter(
        _ELAPSED, "The time on test so far, summed over the units.", only=TIMED
    ),
    "failures": Parameter(_kinds.COUNT, "The failures so far."),
    "failed_at": Parameter(
        _kinds.list_of(_kinds.POSITIVE),
        "The number of each unit that failed, or the total time at each failure.",
    ),
}
