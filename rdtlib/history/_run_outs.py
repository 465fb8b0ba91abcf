"""Which units failed when no column says so: all but the run-outs, which outlasted their test."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from rdtlib.history._cells import quoted, text, words
from rdtlib.history._table import Table

# Whole times below this tie by rounding alone, so a tie is no sign that the test was stopped.
_LEAST_TELLING_TIME = 20
# Words which suggest that a unit did not fail.
UNFAILED = re.compile(
    r"\b(censored|suspend\w*|run ?outs?|running|surviv\w+|(no|not|without) (fail|break|broke)\w*"
    r"|unfailed|unbroken|removed|stopped|intact|working|ok|taken off|withdrawn|discontinued"
    r"|terminated|planned|no (crack|damage|leak|fault)\w*)\b"
)


def failed(
    table: Table, times: Sequence[float], stresses: Sequence[float], counts: Sequence[int]
) -> tuple[bool, ...]:
    """For each row whether it failed, which all did unless the user names the run-outs."""
    _check_notes(table)
    longest: dict[float, float] = {}
    for time, stress in zip(times, stresses, strict=True):
        longest[stress] = max(longest.get(stress, 0), time)
    # Only a unit with the longest time at its stress can have outlasted the test.
    is_longest = [time == longest[stress] for time, stress in zip(times, stresses, strict=True)]
    units_at_end = Counter(dict.fromkeys(longest.values(), 0))
    for time, count, ran_longest in zip(times, counts, is_longest, strict=True):
        if ran_longest:
            units_at_end[time] += count

    run_outs = table.answers.numbers("run_outs")
    if not set(run_outs) <= set(units_at_end):
        rule = f"the longest times at each stress are {quoted(units_at_end)}."
        table.answers.refuse("run_outs", rule)
    if "run_outs" not in table.answers:
        _check_ties(table, units_at_end)
    if run_outs:
        table.said.append(
            f"As told, the units that ran to {quoted(run_outs)} were still working. "
            "The rest failed."
        )
    else:
        table.said.append("No column says which units failed, so all are taken as failed.")
    pairs = zip(times, is_longest, strict=True)
    return tuple(not (ran_longest and time in run_outs) for time, ran_longest in pairs)


def _check_notes(table: Table) -> None:
    """Ask about a title or a footnote which suggests that some units did not fail."""
    hints = [aside for aside in table.asides if UNFAILED.search(words(aside))]
    if hints and "run_outs" not in table.answers:
        table.ask(
            f"no column says which units failed, but a note reads {quoted(hints)}. Give each unit "
            "a row and a status.",
            {"if all failed": {"run_outs": []}},
            stored={"run_outs": []},
        )


def _check_ties(table: Table, units_at_end: Mapping[float, int]) -> None:
    """Ask about several units that share the longest time, as they do when a test is stopped."""
    latest = max(units_at_end)
    tied = [
        time
        for time, units in units_at_end.items()
        if units > 1 and (time == latest or time >= _LEAST_TELLING_TIME or time % 1 != 0)
    ]
    if tied:
        table.ask(
            f"{sum(units_at_end[time] for time in tied):,} units end at exactly {quoted(tied)}, "
            "the longest time at their stress, and no column says which failed.",
            {
                "if they were still working": {"run_outs": [text(time) for time in tied]},
                "if all failed": {"run_outs": []},
            },
            column=table.columns["time"],
            stored={"run_outs": []},
        )
