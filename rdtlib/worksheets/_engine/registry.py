"""The worksheets by name, and the steps that answer one."""

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from typing import Any

from rdtlib._core import _checks
from rdtlib._core._errors import InputError, NoPlanError
from rdtlib.worksheets._engine import prior_words
from rdtlib.worksheets._engine.answer import Answer, answer_of
from rdtlib.worksheets._engine.question import Question, in_brief
from rdtlib.worksheets._engine.worksheet import Worksheet

_FOLDERS = {
    "plan-pass-fail": "_pass_fail",
    "plan-mtbf": "_mtbf",
    "plan-lot": "_lot",
    "plan-measured": "_measured",
    "plan-sequential": "_sequential",
    "plan-multi-state": "_multi_state",
    "plan-assurance": "_assurance",
    "plan-weibull": "_weibull",
    "plan-staged": "_staged",
    "fit-life": "_fit_life",
    "fit-growth": "_fit_growth",
}
NAMES = tuple(_FOLDERS)


def find(name: str) -> Worksheet:
    """The worksheet of that name."""
    return _load(_checks.one_of("name", name, NAMES))


@cache
def _load(name: str) -> Worksheet:
    """Import a worksheet only when it is asked for, so that a command loads only its methods."""
    worksheet: Worksheet = import_module(f"rdtlib.worksheets.{_FOLDERS[name]}").WORKSHEET
    return worksheet


def solve(name: str, /, **parameters: object) -> Answer:
    """Answer the worksheet of that `name`. With no parameters, give its worked example.

    Parameters
    ----------
    name : str
        Such as ``"plan-mtbf"``. ``rdt list`` shows them all.
    parameters : keywords
        Those that ``rdt list NAME`` shows, as they would stand in a parameter file. So a prior
        is a dict of its arguments, and ``"95%"`` is 0.95. One that is None is not given.

    Returns
    -------
    Answer
        The `plan` and its `rule`, any `verdict` and its `status`, the `cautions`, and the names of
        the parameters that were `assumed`.

    Notes
    -----
    A value that is given is used, or else refused with an `InputError`.

    Examples
    --------
    >>> answer = solve("plan-mtbf", mtbf=700, max_failures=0)
    >>> answer.rule
    'Test for a total time of 1,611.9, and pass with no failures.'
    >>> round(answer.plan.total_time, 1), "confidence" in answer.assumed
    (1611.8, True)
    """
    worksheet = find(name)
    try:
        return answer_of(name, solved(worksheet.ask(parameters, progress=True)))
    except InputError as error:
        error.parameter = _at_fault(error.parameter, worksheet.parameters)
        raise


# A method may call its argument something other than the worksheet calls the parameter.
_OTHER_NAMES = {
    "rejectable": "reliability",
    "consumer_risk": "confidence",
    "use": "use_stress",
    "test": "test_stress",
    "celsius": "use_celsius",
    "stress": "use_stress",
    "priors": "mode_priors",
}


def _at_fault(argument: str | None, parameters: Mapping[str, object]) -> str | None:
    """The worksheet's parameter that stands for a method's `argument`, or None if none does."""
    if argument is None or argument in parameters:
        return argument
    other = _OTHER_NAMES.get(argument)
    return other if other in parameters else None


def solved(question: Question[Any]) -> Question[Any]:
    """Solve a question that has read its inputs, and return it."""
    try:
        question.plan = question.solve()
        question.explain()
        question.judge()
        _note_priors_in_words(question)
    except NoPlanError as error:
        # An assumption or a misread file may be the very reason that there is no plan.
        findings = question.findings
        context = [question.inputs.summary(), *findings.read, *findings.notes, findings.verdict]
        lines = [str(line) for line in (error, *context) if line]
        raise NoPlanError("\n".join(lines)) from None
    return question


def _note_priors_in_words(question: Question[Any]) -> None:
    """Say what each prior that was given in words became, and what the answer is without it."""
    said = []
    for name, value in question.inputs.used.items():
        kind = question.inputs.parameters[name].kind
        prior_class = (kind.item or kind).prior
        if prior_class and value:
            said += prior_words.what_it_became(prior_class, name, value)
    if said:
        for sentence in (*said, f"Without a prior: {in_brief(question.without_prior)}"):
            question.findings.note(sentence)
