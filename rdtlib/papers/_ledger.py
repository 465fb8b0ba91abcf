"""A chapter's record of its exhibits and of its verdicts on them."""

import tomllib
from collections import Counter
from collections.abc import Callable
from importlib import resources
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from rdtlib import display
from rdtlib._core._results import listed
from rdtlib.papers._verdicts import (
    ERRORS,
    SCORECARD,
    Check,
    Verdict,
    agrees,
    falsified,
    judge,
    like,
)


class Ledger:
    """Shows a paper's exhibits, and keeps verdicts while the parameters are the paper's.

    `name` is that of a TOML file in a paper's package. Its `settings` are compared with the
    chapter's `parameters`, which may hold other names too. Without those, it takes the paper's.
    Either way, `given` holds the value of each setting.
    """

    def __init__(self, name: str, parameters: dict[str, Any] | None = None) -> None:
        source = resources.files(__package__) / name.split("_")[0] / f"{name}.toml"
        self.printed = tomllib.loads(source.read_text(encoding="utf-8"))
        settings = self.printed["settings"]
        self.given: dict[str, Any] = {
            key: (None if value == "" else value) if parameters is None else parameters[key]
            for key, value in settings.items()
        }
        self.changed = [key for key in settings if _plain(self.given[key]) != settings[key]]
        self.applies = not self.changed
        self._checks: dict[tuple[str, str], Check] = {}
        self._claims: dict[tuple[str, str], Check] = {}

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
        exhibit, what, printed = self.printed["numbers"][key]

        def retest(text: str) -> Verdict:
            explained = instead is not None and agrees(text, instead[1])
            return judge(agrees(text, value), scattered(float(text)), explained, derived)

        computed = like(printed, value)
        if instead and not agrees(printed, value):
            computed += f"; {like(printed, instead[1])} {instead[0]}"
        self.state(Check(exhibit, f"{what}: {printed}", computed, retest(printed), cause, retest))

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
        checks = list(self._checks.values()) if self.applies else []
        rows = [
            {
                "anchor": self._anchor(exhibit),
                "label": title if exhibit == "text" else f"{_label(exhibit)}. {title}",
                "counts": Counter(c.verdict.value for c in checks if c.exhibit == exhibit),
            }
            for exhibit, title in self.printed["exhibits"].items()
        ]
        card = {"paper": self.printed["citation"], "rows": rows, "findings": self._findings()}
        card["planted"] = self._planted(checks)
        if "chapter" in self.printed:  # where the exhibits stand, if that is another page
            card["chapter"] = self.printed["chapter"]
        counts = Counter(check.verdict for check in checks)
        totals = "; ".join(
            f"{verdict}: {counts[verdict]}" for verdict in Verdict if counts[verdict]
        )
        text = f"In all, {len(checks)} printed values and claims have a verdict ({totals})."
        text = text if checks else "With these parameters there is no scorecard."
        display._publish({"text/markdown": text}, {SCORECARD: card})

    def _planted(self, checks: list[Check]) -> dict[str, list[int]]:
        """By verdict: its printed numbers, and for each error how many would still pass."""
        found: dict[str, list[int]] = {}
        for check in checks:
            if check.retest and check.verdict != Verdict.UNEXPLAINED:
                printed = check.printed.rpartition(": ")[2]
                verdicts = (check.retest(falsified(printed, one)) for one in ERRORS.values())
                passed = [1, *(verdict != Verdict.UNEXPLAINED for verdict in verdicts)]
                before = found.get(check.verdict.value, [0] * len(passed))
                found[check.verdict.value] = np.add(before, passed).tolist()
        return found

    def _findings(self) -> list[dict[str, Any]]:
        """Each cause with its discrepancies, one line of tab-separated fields for each."""
        lines: dict[str, list[str]] = {}
        for (exhibit, place), check in self._checks.items() if self.applies else ():
            if check.differs:
                where = _label(exhibit) + ("" if place == check.printed else f", {place}")
                fields = self._anchor(exhibit), where, check.printed, check.computed, check.verdict
                lines.setdefault(check.cause, []).append("\t".join(fields))
        causes = self.printed["causes"]
        return [causes[key] | {"lines": lines[key]} for key in causes if key in lines]

    def _anchor(self, exhibit: str) -> str:
        # Two examples of one paper may have their claims on one page.
        part = self.printed.get("part", "") if exhibit == "text" else ""
        return "-".join(filter(None, [self.printed["anchor"], part, exhibit])).lower()


def _label(exhibit: str) -> str:
    return exhibit.replace("-", " ").title()


def _plain(value: object) -> object:
    """Tuples and arrays as lists, and None as an empty text, which is how TOML holds them."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
    return "" if value is None else value
