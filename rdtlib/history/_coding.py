"""What the values in a column of statuses mean: which stand for failed, and which for working."""

import re
from collections.abc import Collection, Mapping

from rdtlib.history._answers import Options
from rdtlib.history._cells import code, vocabulary
from rdtlib.history._table import Table

FAILED = vocabulary(
    "f fail failed fails failure broke broken dead died fracture fractured rupture ruptured burst "
    "exact event uncensored notcensored defective nok"
)

SUSPENDED = vocabulary(
    "s c suspended suspension susp censored cens right rightcensored survived survivor survival "
    "runout running stillrunning working stillworking ok pass passed nofailure nofail notfailed "
    "didnotfail unfailed unbroken intact alive inservice"
)

INSPECTED = vocabulary("interval intervalcensored left leftcensored")

REPAIRS = {"repair", "repaired", "report", "breakdown", "fault", "corrective"}

YES_OR_NO = dict.fromkeys(["1", "yes", "y", "true", "t"], True)
YES_OR_NO |= dict.fromkeys(["0", "no", "n", "false"], False)


def meanings(table: Table, role: str, seen: Collection[str]) -> dict[str, bool]:
    """Whether each value means a failure, for those values whose meaning is certain.

    A coding that the header states comes first. Otherwise a word such as 'broken' speaks for
    itself, and a yes or a no answers the header, if that is 'failed' or 'censored'.
    """
    yes_or_no = dict(YES_OR_NO)
    if "t" in seen:
        yes_or_no["f"] = False  # beside T for true, F is false and not failed
    plain = {one: one not in SUSPENDED for one in (FAILED | SUSPENDED | INSPECTED) - set(yes_or_no)}
    if "c" in seen and "s" in seen:
        del plain["c"]  # beside S for suspended, C may well be for complete

    implied = _implied_by_role(role, yes_or_no)
    heading = table.heading(table.columns[role])
    coding = _completed(_stated_coding(heading, implied), seen, yes_or_no)
    if role in table.answers.names and _contradicts(coding, implied):
        options: Options = {"to follow the header": {"status": table.name(role)}}
        table.ask(f"its coding contradicts its use as {role}.", options, column=table.columns[role])
    if coding:
        return plain | coding
    if role not in table.answers.names and _may_have_another_coding(table, heading, implied):
        return plain
    return plain | implied


def _implied_by_role(role: str, yes_or_no: Mapping[str, bool]) -> dict[str, bool]:
    """Whether each yes or no means a failure. Under a header such as 'status', nobody can tell."""
    if role == "failed":
        return dict(yes_or_no)
    if role == "censored":
        return {one: not yes for one, yes in yes_or_no.items()}
    return {}


def _stated_coding(header: str, implied: Mapping[str, bool]) -> dict[str, bool]:
    """The coding in 'Status (1=censored)', '0: failed, 1: running', 'failed=2' or '1 if failed'."""
    known = dict.fromkeys(FAILED, True) | dict.fromkeys(SUSPENDED, False)
    known |= {word: failed for word, failed in implied.items() if not word.isdigit()}
    key = r"\b(\d|[a-z]|yes|no|true|false)\b"
    sign = r" ?(?:=|:|-| if | for ) ?"
    phrase = "([a-z -]+)"
    # A phrase ends with a whole word, and does not take in the key of the next pair.
    phrase_end = r"(?<![- ])(?![a-z])(?! ?=)"
    header = header.lower()
    pairs = re.findall(f"{key}{sign}{phrase}{phrase_end}", header)
    if not pairs:
        pairs = [(digit, word) for word, digit in re.findall(rf"{phrase}= ?(\d)\b", header)]
    return {code(symbol): known[code(word)] for symbol, word in pairs if code(word) in known}


def _completed(
    coding: dict[str, bool], seen: Collection[str], yes_or_no: Collection[str]
) -> dict[str, bool]:
    """A coding such as '1=failed', with the opposite meaning for the only other code in use."""
    unexplained = set(seen) - set(coding)
    stated_meanings = set(coding.values())
    if len(unexplained) != 1 or len(stated_meanings) != 1:
        return coding
    other = unexplained.pop()
    if other in yes_or_no or other.isdigit():
        return coding | {other: not stated_meanings.pop()}
    return coding


def _contradicts(coding: Mapping[str, bool], implied: Mapping[str, bool]) -> bool:
    return any(one in implied and implied[one] != failed for one, failed in coding.items())


def _may_have_another_coding(table: Table, heading: str, implied: Mapping[str, bool]) -> bool:
    """Whether the header has a coding that is not understood here, or a note has a contrary one."""
    if re.search(r"\d ?[=:]|= ?\d", heading):
        return True
    return any(_contradicts(_stated_coding(aside, {}), implied) for aside in table.asides)
