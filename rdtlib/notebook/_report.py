"""The way from a notebook to a worksheet's report, which loads the planner only when it is used."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rdtlib.worksheets import Answer


def show_report(answer: "Answer") -> None:
    """Show a worksheet's whole report, as `rdt run` and `rdt app` give it.

    The first page has any verdict, the requirement, the plan, its risks, and a block to sign. Then
    come the inputs, the figures, the calculation, other plans, and a sheet for recording the test.

    Parameters
    ----------
    answer : Answer
        From `rdtlib.worksheets.solve`.

    Examples
    --------
    >>> from rdtlib import worksheets
    >>> show_report(worksheets.solve("plan-pass-fail"))  # doctest: +ELLIPSIS
    {...Test 93 units...Approved by...}
    """
    from rdtlib.worksheets._report import document

    document.show(answer)
