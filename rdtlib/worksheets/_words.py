"""A prior as a worksheet takes it: by its arguments, or in an engineer's words."""

import re
from collections.abc import Mapping
from typing import Any

from rdtlib._core import _checks
from rdtlib._core._errors import InputError
from rdtlib._core._results import shortened
from rdtlib._priors import Beta, Gamma, _arguments

FORMS: dict[type[Any], str] = {
    Beta: "reliabilities as {worst: 0.8, likely: 0.95, best: 0.99}, or like 18 of 20 working",
    Gamma: "MTBFs as {worst: 400, likely: 1000, best: 5000}, or like 2 failures in 1400",
}
_LIVES = ("stresses", "lives", "ratios", "batches")  # the answers that give a Weibull prior
_NUMBER = r"(\d{1,3}(?:,\d{3})+|\d+(?:\.\d+)?)"
_PHRASES: dict[type[Any], str] = {
    Beta: rf"(?i)(?:like )?{_NUMBER} (?:out of|of|failures? in) {_NUMBER}"
    r"(?: (?:work|pass|surviv|fail)\w*)?",
    Gamma: rf"(?i)(?:like )?{_NUMBER} failures? in {_NUMBER}(?: h| hours| cycles)?",
}


def prior(kinds: tuple[type[Any], ...], name: str, value: object) -> Any:
    """The prior, of one of these classes."""
    if found := _elicited(kinds[0], name, value):
        return found[0]
    try:
        return _arguments.build(name, value, *kinds)
    except InputError as error:
        words = kinds[0] in FORMS and "must be written" in str(error)
        raise InputError(f"{error} In words, give {FORMS[kinds[0]]}." if words else error) from None


def became(kind: type[Any], name: str, value: object) -> list[str]:
    """For a prior in words, or each in a list, the sentence on what it became."""
    if isinstance(value, list | tuple):
        return [said for i, one in enumerate(value) for said in became(kind, f"{name}[{i}]", one)]
    found = _elicited(kind, name, value)
    return [f"The {name} was given in words. {found[1]}"] if found else []


def _elicited(kind: type[Any], name: str, value: object) -> tuple[Any, str] | None:
    if kind.__name__ == "Prior" and isinstance(value, Mapping) and set(value) == set(_LIVES):
        return _from_lives(name, *(value[key] for key in _LIVES))
    phrase = isinstance(value, str) and re.fullmatch(_PHRASES.get(kind, "$."), value.strip())
    ranged = (
        kind in FORMS and isinstance(value, Mapping) and set(value) == {"worst", "likely", "best"}
    )
    if phrase and len(re.findall("(?i)work|pass|surviv|fail", str(value))) != 1:
        return None  # it must say whether the count worked or failed
    if not (phrase or ranged):
        return None
    from rdtlib import elicit  # slow to load

    with _arguments.named(name):
        if not phrase:
            assert isinstance(value, Mapping)
            found = (elicit.beta_from_range if kind is Beta else elicit.gamma_from_range)(**value)
            return _rounded(found.prior), _said(found)
        count, total = (float(number.replace(",", "")) for number in phrase.groups())
        if kind is Beta:
            _checks.ordered("the count", count, "the total", total, equal=True)
            working = total - count if "fail" in str(value).lower() else count
            found = elicit.beta_from_results(working=working, of=total)
            return found.prior, _said(found)
        rate = Gamma(shape=count or 1, rate=_checks.positive("the time", total))
        added = " A count of 0 would claim certainty, so it is taken as 1." * (not count)
        return rate, f"It became {shortened(rate)} for the failure rate.{added} {rate.sentence}"


def _from_lives(name: str, stresses: Any, lives: Any, ratios: Any, batches: Any) -> tuple[Any, str]:
    from rdtlib import elicit

    with _arguments.named(name):
        if len(times := _checks.each("lives", lives, _checks.positive)) != 9:
            _checks.refuse(
                "lives", lives, "it needs nine: three quartiles at each of three stresses."
            )
        found = elicit.weibull_prior(
            stresses=stresses,
            lives=[times[:3], times[3:6], times[6:]],
            shape=elicit.weibull_shape(ratios=ratios).prior,
            group_precision=elicit.group_precision(ratio=batches).prior,
        )
    return found.prior, f"{_said(found)} It takes log life as linear in the stress."


def _rounded(found: Any) -> Any:
    """To the six digits that are shown."""
    return type(found)(**{key: float(f"{one:.6g}") for key, one in vars(found).items()})


def _said(found: object) -> str:
    return str(found).replace("The answers give", "It became")
