"""A prior as a worksheet takes it: by its arguments, or in an engineer's words."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from rdtlib._core import _checks
from rdtlib._core._errors import Fault, InputError
from rdtlib._core._results import sentences, shortened
from rdtlib._priors import Beta, Gamma, _arguments

_PHRASE_EXAMPLES: dict[type[Any], str] = {
    Beta: "like 18 of 20 working",
    Gamma: "like 2 failures in 1400",
}
FORMS: dict[type[Any], str] = {
    Beta: f"reliabilities as {{worst: 0.8, likely: 0.95, best: 0.99}}, or {_PHRASE_EXAMPLES[Beta]}",
    Gamma: f"MTBFs as {{worst: 400, likely: 1000, best: 5000}}, or {_PHRASE_EXAMPLES[Gamma]}",
}

_RANGE_KEYS = {"worst", "likely", "best"}
_LIFE_KEYS = {"stresses", "lives", "ratios", "batches"}  # the answers that give a Weibull prior
_NUMBER = r"(\d{1,3}(?:,\d{3})+|\d+(?:\.\d+)?)"
_OUTCOME = r"(?:work|pass|surviv|fail)"
_PHRASES: dict[type[Any], str] = {
    Beta: rf"(?i)(?:like )?{_NUMBER} (?:out of|of|failures? in) {_NUMBER}(?: {_OUTCOME}\w*)?",
    Gamma: rf"(?i)(?:like )?{_NUMBER} failures? in {_NUMBER}(?: h| hours| cycles)?",
}
_LEAD = "It became"


class _Elicited(NamedTuple):
    """A prior that was given in words, and the sentence on what those became."""

    prior: Any
    sentence: str


def prior(classes: tuple[type[Any], ...], name: str, value: object) -> Any:
    """The prior that a parameter's `value` stands for, which is of one of these `classes`."""
    first = classes[0]
    if elicited := _elicit(first, name, value):
        return elicited.prior
    if first in FORMS and _arguments.kind_of(value, classes) is None:
        shown = _checks.shown(value)
        in_form = f"This is {shown}, but it must be in words, such as: {_PHRASE_EXAMPLES[first]}."
        raise InputError(
            f"{name} is {shown}, but it must be written {_arguments.forms(classes)}. In words, "
            f"give {FORMS[first]}.",
            parameter=_checks.parameter_of(name),
            _fault=Fault(text=in_form),
        )
    return _arguments.build(name, value, *classes)


def what_it_became(kind: type[Any], name: str, value: object) -> list[str]:
    """A sentence for a prior in words, or for each in a list. Other priors need none."""
    if isinstance(value, list | tuple):
        return [
            sentence
            for i, item in enumerate(value)
            for sentence in what_it_became(kind, f"{name}[{i}]", item)
        ]
    elicited = _elicit(kind, name, value)
    return [f"The {name} was given in words. {elicited.sentence}"] if elicited else []


def _elicit(kind: type[Any], name: str, value: object) -> _Elicited | None:
    """The prior of this `kind` that some words describe, or None if the value is not such words."""
    if isinstance(value, str) and kind in _PHRASES:
        return _from_phrase(kind, name, value)
    if isinstance(value, Mapping) and kind in FORMS and set(value) == _RANGE_KEYS:
        return _from_range(kind, name, value)
    # The Weibull prior is known by its name, since importing it would slow every other worksheet.
    if isinstance(value, Mapping) and kind.__name__ == "Prior" and set(value) == _LIFE_KEYS:
        return _from_lives(name, value)
    return None


def _from_phrase(kind: type[Any], name: str, text: str) -> _Elicited | None:
    phrase = re.fullmatch(_PHRASES[kind], text.strip())
    # A phrase must say exactly once whether its count worked or failed.
    if not phrase or len(re.findall(_OUTCOME, text.lower())) != 1:
        return None
    count, total = (float(number.replace(",", "")) for number in phrase.groups())
    with _arguments.named(name):
        if kind is Gamma:
            return _rate_from_results(count, total)
        _checks.ordered("the count", count, "the total", total, equal=True)
        from rdtlib import elicit  # slow to load

        working = total - count if "fail" in text.lower() else count
        found = elicit.beta_from_results(working=working, of=total)
    return _Elicited(found.prior, found._told(_LEAD))


def _rate_from_results(failures: float, time: float) -> _Elicited:
    rate = Gamma(shape=failures or 1, rate=_checks.positive("the time", time))
    added = "" if failures else "A count of 0 would claim certainty, so it is taken as 1."
    became = f"{_LEAD} {shortened(rate)} for the failure rate."
    return _Elicited(rate, sentences(became, added, rate.sentence))


def _from_range(kind: type[Any], name: str, answers: Mapping[str, Any]) -> _Elicited:
    from rdtlib import elicit  # slow to load

    with _arguments.named(name):
        found = (elicit.beta_from_range if kind is Beta else elicit.gamma_from_range)(**answers)
    # Rounded to the six digits that are shown, so that the reader can repeat the calculation.
    arguments = {key: float(f"{value:.6g}") for key, value in vars(found.prior).items()}
    return _Elicited(kind(**arguments), found._told(_LEAD))


def _from_lives(name: str, answers: Mapping[str, Any]) -> _Elicited:
    from rdtlib import elicit  # slow to load

    with _arguments.named(name):
        lives = _checks.each("lives", answers["lives"], _checks.positive)
        if len(lives) != 9:
            rule = "it needs nine: three quartiles at each of three stresses."
            _checks.refuse("lives", answers["lives"], rule)
        found = elicit.weibull_prior(
            stresses=answers["stresses"],
            lives=[lives[:3], lives[3:6], lives[6:]],
            shape=elicit.weibull_shape(ratios=answers["ratios"]).prior,
            group_precision=elicit.group_precision(ratio=answers["batches"]).prior,
        )
    sentence = f"{found._told(_LEAD)} It takes log life as linear in the stress."
    return _Elicited(found.prior, sentence)
