"""How a chapter's parameters reach its ledger: by name, or in a mapping."""

import difflib
from collections.abc import Collection, Mapping
from typing import Any

from rdtlib._core import _checks
from rdtlib._core._errors import InputError
from rdtlib._core._results import listed


def from_keywords(keywords: Mapping[str, Any], names: Collection[str]) -> dict[str, Any]:
    """The parameters of a chapter that gave them by name. It must give exactly these `names`.

    None of them has a default, because a chapter that forgot one would then ignore its reader's
    value, and might give verdicts on a case that is not the paper's.
    """
    for name in keywords:
        if name not in names:
            raise _unknown(name, names)
    for name in names:
        if name not in keywords:
            _checks.missing(name, f"Give all of {listed(names)}, or none for the paper's own.")
    return dict(keywords)


def from_mapping(
    mapping: Mapping[str, Any], needed: Collection[str], defaults: Mapping[str, Any]
) -> dict[str, Any]:
    """The parameters of a chapter that gave a mapping, as copies from earlier releases do.

    Most of them give their whole namespace, so other names are ignored. Their pages of checks
    leave out some of the names that have `defaults`.
    """
    if not isinstance(mapping, Mapping):
        _checks.refuse("parameters", mapping, "the chapter's parameters must be given by name.")
    values = {name: mapping.get(name, default) for name, default in defaults.items()}
    for name in needed:
        try:
            values[name] = mapping[name]
        except KeyError:
            _checks.missing(name, f"The chapter's parameters must include {listed(needed)}.")
    return values


def _unknown(name: str, names: Collection[str]) -> InputError:
    message = f"{name} is not a parameter of this ledger, which takes {listed(names)}."
    nearest = difflib.get_close_matches(name, names, n=1)
    if nearest:
        message += f" Did you mean {nearest[0]}?"
    return InputError(message, parameter=name)
