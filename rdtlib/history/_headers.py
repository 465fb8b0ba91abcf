"""Which column is which."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

from rdtlib._errors import InputError

# A column with the role's own name wins over these.
_SYNONYMS = {
    "units": "demands trials tests tested unitstested n starts attempts samplesize",
    "failures": "failed fails failure unitsfailed defects defectives",
    "successes": "passed passes survivors",
    "time": "times hours cycles life lifetime age failuretime timetofailure ttf cumulativetime t",
    "stress": "stresses stresslevel pressure load voltage temperature",
    "group": "groups spool batch lot site location",
    "failed": "status state event failure fail fs",
    "censored": "censor suspended suspension rightcensored iscensored survived",
    "count": "counts quantity qty frequency units",
    "number": "failure failurenumber failureno no i",
}
_UNIT = r"\b(in )?(h|hrs?|hours?|s|sec|min|minutes|days?|cycles|km|miles|[kmg]?pa|psi|bar|k?v|k)$"


def match(
    header: Sequence[str], roles: Sequence[str], named: Mapping[str, str]
) -> dict[str, list[int]]:
    """The columns that could have each role. Those that the user `named` have no other."""
    found = {
        role: [i for i, cell in enumerate(header) if cell == name.strip()]
        or [i for i, cell in enumerate(header) if cell and _squeezed(cell) == _squeezed(name)]
        for role, name in named.items()
    }
    taken = {i for columns in found.values() for i in columns}
    keys = {i: _keys(cell) for i, cell in enumerate(header) if cell and i not in taken}
    for role in roles:
        if role not in named:
            found[role] = [i for i, key in keys.items() if role in key] or [
                i for i, key in keys.items() if key & set(_SYNONYMS[role].split())
            ]
    return {role: columns for role, columns in found.items() if columns}


def checked_names(columns: object, roles: Sequence[str]) -> dict[str, str]:
    """The user's own names for columns, by role."""
    if columns is None:
        return {}
    if not isinstance(columns, Mapping) or not set(columns) <= set(roles):
        raise InputError(
            f"columns is {columns!r}, but it must give headers for some of {', '.join(roles)}, "
            f"as in {{{roles[0]}: My header}}."
        )
    names = {role: str(name) for role, name in columns.items()}
    if len(set(names.values())) < len(names):
        raise InputError(f"columns is {columns!r}, but no header may be given twice.")
    return names


def _words(text: str) -> str:
    return re.sub(r"[\W_]+", " ", unicodedata.normalize("NFKC", text).casefold()).strip()


def _squeezed(text: str) -> str:
    return _words(text).replace(" ", "") or text


def _keys(cell: str) -> set[str]:
    """'Time to failure (h)', 'time_h' and 'No. of demands' without their trimmings."""
    if "%" in cell:  # a share of failures is not their count
        return set()
    words = _words(re.sub(r"[(\[].*", "", cell))
    bare = re.sub(_UNIT, "", re.sub(r"^(number|no|num) (of )?", "", words))
    return {words.replace(" ", ""), bare.replace(" ", "")}
