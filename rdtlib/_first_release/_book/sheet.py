"""What a worksheet that was copied from the first release calls.

Such a copy holds its own logic and its own example values, and cannot tell which were edited.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import pandas as pd
from IPython.core.getipython import get_ipython
from IPython.display import display as publish

from rdtlib import display
from rdtlib._core import _checks
from rdtlib._core._results import Sentence
from rdtlib.worksheets._engine import record, registry, reopening, saved
from rdtlib.worksheets._engine import verdict as verdicts
from rdtlib.worksheets._engine.exhibits import Curve, Plans, Risk
from rdtlib.worksheets._engine.parameters import written
from rdtlib.worksheets._engine.verdict import Verdict
from rdtlib.worksheets._report import parts as show
from rdtlib.worksheets._shared.planning import nearby, strengths

__all__ = ["Sheet", "Verdict", "counted", "nearby", "strengths", "weighted"]


def weighted(prior: Any, factor: float) -> Any:
    return prior.weighted(factor)


def counted(failures: object, most: int, units: int = _checks.MOST_UNITS) -> Verdict:
    seen = _checks.count("failures", failures)
    _checks.within_units("failures", seen, units)
    return Verdict(passed=seen <= most, reason=verdicts.tally(seen, most).text)


class Sheet:
    def __init__(self, name: str, namespace: Mapping[str, Any]) -> None:
        self._name, self._defaults = name, reopening.first_defaults(name)
        self._values = {key: namespace[key] for key in self._defaults}
        self._values["title"] = str(self._values["title"] or "")
        self._unused: set[str] = set()
        self.progress = get_ipython() is not None
        self.warnings: list[str] = []
        if "history_columns" in self._values:
            files = (value for key, value in self._values.items() if key.endswith("_file"))
            self.only_if("history_columns", any(files), "a file is given")

    def choice(self, name: str, uses: Mapping[str, str]) -> str:
        chosen = _checks.one_of(name, self._values[name], uses)
        for key in sorted(set(" ".join(uses.values()).split()) - set(uses[chosen].split())):
            others = " or ".join(option for option in uses if key in uses[option].split())
            self.only_if(key, False, f"{name} is {others}, and {name} is {chosen}")
        return chosen

    def only_if(self, key: str, used: bool, condition: str) -> None:
        if not used:
            self._unused.add(key)
            if self._values[key] != self._defaults[key]:
                _checks.refuse(key, self._values[key], f"it is used only if {condition}.")

    def answer(self, plan: Sentence, verdict: Sentence | None, *read: Sentence | None) -> None:
        # The copy's own code knows nothing of a log's End row, and would fit without it.
        end = getattr(read[0], "end_time", None) if read else None
        if end is not None and end != self._values.get("end_time"):
            _checks.refuse("end_time", self._values["end_time"], f"the log ends at {end:g}.")
        result = record.basic(self._name, self._values, plan, verdict, self.warnings)
        shown = {"text/html": plan._repr_html_(), "text/plain": str(plan)}
        publish(shown, metadata={record.RESULT: result}, raw=True)
        publish(*filter(None, [verdict]))
        for warning in self.warnings:
            show.paragraph(warning, "Note.")
        known = registry.find(self._name).parameters
        rows = [
            (key, written(value), known[key].meaning)
            for key, value in self._values.items()
            if key not in self._unused and value not in (None, "")
        ]
        frame = pd.DataFrame(rows, columns=["Input", "Value", "Meaning"])
        display.table(frame.set_index("Input"), "The inputs.")
        publish(*filter(None, read))

    def risks(self, rows: Mapping[str, tuple[float, str]]) -> None:
        show.risk_table([Risk(name, *row) for name, row in rows.items()])

    def curve(self, *parts: Any) -> None:
        show.show(Curve(*parts))

    def plans(
        self, caption: str, make: Callable[[Any], Any], options: Mapping[str, Any], note: str = ""
    ) -> None:
        # An option is either an argument of `make`, or a ready call.
        rows = {
            label: one if callable(one) else partial(make, one) for label, one in options.items()
        }
        show.plan_table(Plans(caption, rows, note))

    def provenance(self) -> None:
        show.provenance(self._name, self._values, saved.checksums(self._values))
