"""The worksheets by name."""

from collections.abc import Mapping
from functools import cache
from importlib import import_module

from rdtlib._core import _checks
from rdtlib._core._errors import NoPlanError
from rdtlib.worksheets._answer import Answer
from rdtlib.worksheets._inputs import Inputs
from rdtlib.worksheets._sheet import Worksheet

_MODULES = {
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
NAMES = tuple(_MODULES)


def find(name: str) -> type[Worksheet]:
    """The worksheet of that name."""
    return _loaded(_checks.one_of("name", name, NAMES))


@cache
def _loaded(name: str) -> type[Worksheet]:
    """Each loads only its own methods."""
    sheet: type[Worksheet] = import_module(f"rdtlib.worksheets.{_MODULES[name]}").Sheet
    return sheet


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
        The `plan`, any `verdict`, the `notes`, and the names of the parameters that were `assumed`.

    Notes
    -----
    A value that is given is used, or else refused with an `InputError`.

    Examples
    --------
    >>> answer = solve("plan-mtbf", mtbf=700, max_failures=0)
    >>> round(answer.plan.total_time, 1), "confidence" in answer.assumed
    (1611.8, True)
    """
    return Answer.of(solved(checked(name, parameters, progress=True)))


def checked(name: str, parameters: Mapping[str, object], progress: bool = False) -> Worksheet:
    """The worksheet, once it has taken every value that was given."""
    kind = find(name)
    inputs = Inputs(name, kind.PARAMETERS, parameters)
    kind = kind.QUESTIONS.get(inputs.check("find"), kind) if kind.QUESTIONS else kind
    sheet = kind(inputs, progress)
    inputs.refuse_unused()
    return sheet


def solved(sheet: Worksheet) -> Worksheet:
    """The same one, with its plan and any verdict."""
    try:
        sheet.solve()
        sheet.note_words()
    except NoPlanError as error:
        # An assumption or a misread file may be the very reason.
        context = [sheet.inputs.summary(), *sheet.read, *sheet.notes, sheet.verdict]
        raise NoPlanError("\n".join(map(str, [error, *filter(None, context)]))) from None
    return sheet
