"""A chapter's record of its exhibits and of its verdicts on them."""

import tomllib
from collections import Counter
from collections.abc import Callable, Mapping
from importlib import resources
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from rdtlib import display
from rdtlib._core._errors import InputError
from rdtlib._core._results import listed
from rdtlib.papers import _parameters
from rdtlib.papers._verdicts import (
    ERRORS,
    SCORECARD,
    Check,
    Verdict,
    agrees,
    falsified,
    formatted_like,
    judge,
)

# Verdicts, by their exhibit and their place in it.
_Checks = dict[tuple[str, str], Check]


class Ledger:
    """Shows a paper's exhibits, and keeps verdicts while the parameters are the paper's.

    Parameters
    ----------
    name : str
        That of a TOML file in a paper's package, such as "wu".
    parameters : mapping or None
        The chapter's parameters among any other names, as notebooks copied from earlier releases
        give them. A new notebook uses keywords.
    keywords
        The chapter's value for each of the file's `settings`. Give all of them, or give none to
        take the paper's own.

    Attributes
    ----------
    printed : dict
        The contents of the file.
    given : dict
        The value of each setting.
    changed : list of str
        The settings that differ from the paper's.
    applies : bool
        Whether every setting is the paper's, so that its printed values can be judged.

    Examples
    --------
    >>> Ledger("wu", units=[5, 5], acceptable=0.95, rejectable=0.6, weights=[0.5, 0.5]).changed
    ['acceptable']
    """

    # What a subclass takes besides the paper's settings, with the values for the paper's own case.
    # These are not compared with the paper, so changing one does not withhold the verdicts.
    _OTHER_PARAMETERS: ClassVar[Mapping[str, Any]] = {}

    def __init__(
        self, name: str, parameters: Mapping[str, Any] | None = None, **keywords: Any
    ) -> None:
        package = name.split("_")[0]  # a paper with two examples has a file for each
        source = resources.files(__package__) / package / f"{name}.toml"
        self.printed = tomllib.loads(source.read_text(encoding="utf-8"))
        settings = self.printed["settings"]
        self._values = self._gather(parameters, keywords)
        self.given: dict[str, Any] = {key: self._values[key] for key in settings}
        self.changed = [key for key in settings if _as_toml(self.given[key]) != settings[key]]
        self.applies = not self.changed
        self._checks: _Checks = {}
        self._claims: _Checks = {}  # those of the checks that are on statements in the text
        self._quoted_numbers: dict[tuple[str, str], str] = {}

    def _gather(
        self, parameters: Mapping[str, Any] | None, keywords: Mapping[str, Any]
    ) -> dict[str, Any]:
        """The value of each setting and of each other parameter, however they were given."""
        settings = self.printed["settings"]
        if parameters is not None and keywords:
            raise InputError(
                f"A mapping of parameters was given as well as {listed(keywords)}. "
                "Give every parameter by name."
            )
        if parameters is not None:
            return _parameters.from_mapping(parameters, settings, self._OTHER_PARAMETERS)
        if keywords:
            return _parameters.from_keywords(keywords, [*settings, *self._OTHER_PARAMETERS])
        own = {key: None if value == "" else value for key, value in settings.items()}
        return {**own, **self._OTHER_PARAMETERS}

    def announce(self) -> None:
        """Say whether verdicts follow."""
        if not self.applies:
            display.say(
                f"**These are not the paper's parameters:** "
                f"{listed(f'`{name}`' for name in self.changed)} changed. The tables and figures "
                "keep the paper's numbering but show your case, and no verdict on a printed "
                "value is given."
            )

    def say(self, text: str) -> None:
        """Show a finding that is known to hold only for the paper's own parameters.

        Parameters
        ----------
        text : str
            Markdown.
        """
        if self.applies:
            display.say(text)

    def table(self, number: object, frame: pd.DataFrame, caption: str, note: str = "") -> None:
        """Show the paper's table of that number.

        Parameters
        ----------
        number : int or str
            The paper's.
        frame : pandas.DataFrame
            As for `rdtlib.display.table`.
        caption : str
            Without its number.
        note : str
            For below the table.
        """
        anchor = self._anchor(f"table-{number}")
        display.table(frame, f"Table {number}. {caption}", note=note, anchor=anchor)

    def figure(self, number: int, plot: Axes, caption: str, alt: str) -> None:
        """Show the paper's figure of that number.

        Parameters
        ----------
        number : int
            The paper's.
        plot : matplotlib.axes.Axes
            As for `rdtlib.display.figure`.
        caption : str
            Without its number.
        alt : str
            For readers who cannot see it.
        """
        anchor = self._anchor(f"figure-{number}")
        display.figure(plot, f"Figure {number}. {caption}", alt=alt, anchor=anchor)

    def record(self, place: str, check: Check) -> None:
        """Keep the verdict on a value that its exhibit shows. Rerunning a cell replaces it.

        Parameters
        ----------
        place : str
            Where in the exhibit it stands.
        check : Check
            The verdict.
        """
        assert check.exhibit in self.printed["exhibits"], check
        assert not check.differs or check.cause in self.printed["causes"], check
        self._checks[check.exhibit, place] = check

    def claim(
        self,
        exhibit: str,
        printed: str,
        computed: str,
        holds: bool,
        explained: bool = False,
        cause: str = "",
        **evidence: bool,
    ) -> None:
        """Keep the verdict on a statement in the text, for `claims` to show.

        Parameters
        ----------
        exhibit : str
            A key of the file's `exhibits`.
        printed, computed : str
            What the paper says, and what we find.
        holds, explained, evidence : bool
            As for `judge`.
        cause : str
            If it differs, a key of the file's `causes`.
        """
        verdict = judge(holds, explained=explained, **evidence)
        self.state(Check(exhibit, printed, computed, verdict, cause))

    def number(
        self,
        key: str,
        value: float,
        cause: str = "",
        instead: tuple[str, float] | None = None,
        scattered: Callable[[float], bool] = lambda _: False,
        derived: bool = False,
    ) -> None:
        """Keep the verdict on one of the file's `numbers`.

        Parameters
        ----------
        key : str
            That of the number in the paper's file.
        value : float
            Ours.
        cause : str
            If it differs, a key of the file's `causes`.
        instead : (str, float) or None
            A change to the method, and what that gives.
        scattered : callable
            Whether the paper's own simulation could have given a value.
        derived : bool
            Whether ours starts from another printed result.
        """
        _, _, printed = self.printed["numbers"][key]

        def retest(text: str) -> Verdict:
            explained = instead is not None and agrees(text, instead[1])
            return judge(agrees(text, value), scattered(float(text)), explained, derived)

        computed = formatted_like(printed, value)
        if instead and not agrees(printed, value):
            computed += f"; {formatted_like(printed, instead[1])} {instead[0]}"
        self._state_number(key, computed, retest, cause)

    def _state_number(
        self, key: str, computed: str, retest: Callable[[str], Verdict], cause: str = ""
    ) -> None:
        """Keep the verdict that `retest` gives to one of the file's `numbers`."""
        exhibit, what, printed = self.printed["numbers"][key]
        statement = f"{what}: {printed}"
        self.state(Check(exhibit, statement, computed, retest(printed), cause, retest))
        self._quoted_numbers[exhibit, statement] = printed

    def unchecked(self, key: str, computed: str) -> None:
        """Mark a number or a statement as resting on an input which we could not obtain.

        Parameters
        ----------
        key : str
            That of the number in the paper's file.
        computed : str
            What we find on a stand-in.
        """
        exhibit, *printed = self.printed["numbers"][key]
        self.state(Check(exhibit, ": ".join(printed), computed, Verdict.NOT_CHECKABLE))

    def state(self, check: Check) -> None:
        """Keep a verdict on a statement that was reached elsewhere.

        Parameters
        ----------
        check : Check
            The verdict.
        """
        self._claims[check.exhibit, check.printed] = check
        self.record(check.printed, check)

    def claims(self) -> None:
        """Show the verdicts on the statements in the text."""
        if not self.applies:
            display.say("The paper's claims are about its own parameters, so none is judged here.")
            return
        rows = [
            (_label(check.exhibit), check.printed, check.computed, check.verdict)
            for check in self._claims.values()
        ]
        frame = pd.DataFrame(rows, columns=["About", "The paper", "We find", "Verdict"])
        caption = "The claims in the paper's text, in our words."
        display.table(frame.set_index("About"), caption, anchor=self._anchor("text"))

    def values(self) -> None:
        """Show the verdict on each value in the paper's tables."""
        rows = [
            (_label(exhibit), place, check.printed, check.computed, check.verdict)
            for (exhibit, place), check in self._checks.items()
            if (exhibit, place) not in self._claims
        ]
        frame = pd.DataFrame(rows, columns=["Table", "Place", "The paper", "We find", "Verdict"])
        display.table(frame.set_index("Table"), "The values in the paper's tables.")

    def scorecard(self) -> None:
        """Sum up the verdicts, for the reader and for the front page."""
        checks = self._checks if self.applies else {}
        card = {
            "paper": self.printed["citation"],
            "rows": [self._exhibit_row(exhibit, checks) for exhibit in self.printed["exhibits"]],
            "findings": self._findings(checks),
            "planted": self._planted_errors(checks),
        }
        if "chapter" in self.printed:  # where the exhibits stand, if that is another page
            card["chapter"] = self.printed["chapter"]
        display._publish({"text/markdown": _totals(checks)}, {SCORECARD: card})

    def _exhibit_row(self, exhibit: str, checks: _Checks) -> dict[str, Any]:
        """An exhibit's row in the scorecard, which counts its verdicts of each kind."""
        label = self.printed["exhibits"][exhibit]
        if exhibit != "text":
            label = f"{_label(exhibit)}. {label}"
        verdicts = [check.verdict.value for check in checks.values() if check.exhibit == exhibit]
        return {"anchor": self._anchor(exhibit), "label": label, "counts": Counter(verdicts)}

    def _planted_errors(self, checks: _Checks) -> dict[str, list[int]]:
        """How often a printed number would still pass if it were made wrong.

        Each verdict has a list: how many numbers got it, and then how many of those pass with
        each of the `ERRORS`.
        """
        counts: dict[str, list[int]] = {}
        for key, check in checks.items():
            if check.retest is None or check.verdict == Verdict.UNEXPLAINED:
                continue
            # A table's cell is printed as a bare number, but one from the text has words too.
            number = self._quoted_numbers.get(key, check.printed)
            tally = counts.setdefault(check.verdict.value, [0] * (1 + len(ERRORS)))
            tally[0] += 1
            for column, factor in enumerate(ERRORS.values(), 1):
                if check.retest(falsified(number, factor)) != Verdict.UNEXPLAINED:
                    tally[column] += 1
        return counts

    def _findings(self, checks: _Checks) -> list[dict[str, Any]]:
        """Each cause with its discrepancies.

        A discrepancy is one line of tab-separated fields. There are hundreds, and a notebook's
        file would give every item of a list a line of its own.
        """
        lines: dict[str, list[str]] = {}
        for (exhibit, place), check in checks.items():
            if not check.differs:
                continue
            where = _label(exhibit)
            if place != check.printed:  # a claim has no place but its own words
                where += f", {place}"
            fields = self._anchor(exhibit), where, check.printed, check.computed, check.verdict
            lines.setdefault(check.cause, []).append("\t".join(fields))
        causes = self.printed["causes"]
        return [causes[key] | {"lines": lines[key]} for key in causes if key in lines]

    def _anchor(self, exhibit: str) -> str:
        """The id of an exhibit in its page, such as "chen-table-3"."""
        parts = [self.printed["anchor"]]
        # Two examples of one paper may have their claims on one page.
        if exhibit == "text" and "part" in self.printed:
            parts.append(self.printed["part"])
        return "-".join([*parts, exhibit]).lower()


def _totals(checks: _Checks) -> str:
    """The sentence that counts the verdicts of each kind."""
    if not checks:
        return "With these parameters there is no scorecard."
    counts = Counter(check.verdict for check in checks.values())
    totals = "; ".join(f"{verdict}: {counts[verdict]}" for verdict in Verdict if counts[verdict])
    return f"In all, {len(checks)} printed values and claims have a verdict ({totals})."


def _label(exhibit: str) -> str:
    """An exhibit's key as readers see it: "Table 3" for "table-3"."""
    return exhibit.replace("-", " ").title()


def _as_toml(value: object) -> object:
    """A value as a paper's file holds it: tuples and arrays as lists, and None as an empty text."""
    if isinstance(value, dict):
        return {key: _as_toml(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_as_toml(item) for item in value]
    return "" if value is None else value
