"""The parts that every worksheet's report has."""

import dataclasses
import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.core.getipython import get_ipython
from IPython.display import display as publish

from rdtlib import __version__, _checks, display
from rdtlib._arrays import Floats
from rdtlib._book import catalog, record
from rdtlib._errors import NoPlanError
from rdtlib._priors import Beta, BetaMixture, Dirichlet, Gamma, HierarchicalBeta
from rdtlib._results import Sentence, at_least, percent

# The columns of a table of plans: the field, its heading, and how it is written.
_COLUMNS: list[tuple[str, str, Callable[[Any], str]]] = [
    ("units", "Units", lambda n: " + ".join(map(str, n)) if isinstance(n, tuple) else f"{n:,}"),
    ("allocation", "By stress", lambda units: " + ".join(map(str, units.values()))),
    ("accept_at", "First sample", lambda totals: f"{totals[0]:,}"),
    ("duration", "Duration", at_least),
    ("total_time", "Total time", at_least),
    ("max_failures", "May fail", lambda most: str(most).strip("(,)")),
    ("last_failure", "Stop at failure", str),
    ("assurance", "Assurance", percent),
    ("consumer_risk", "Consumer's risk", percent),
    ("producer_risk", "Producer's risk", percent),
]


@dataclass(frozen=True, kw_only=True, repr=False)
class Verdict(Sentence):
    """Whether a finished test `passed`, and why."""

    passed: bool
    reason: str

    def __str__(self) -> str:
        return f"The test is {'passed' if self.passed else 'failed'}. {self.reason}"


def counted(failures: object, most: int, units: int = _checks.MOST_UNITS) -> Verdict:
    """The verdict on a count of failures."""
    seen = _checks.count("failures", failures)
    _checks.within_units("failures", seen, units)
    return Verdict(passed=seen <= most, reason=f"Failures: {seen:,}, with {most:,} allowed.")


def weighted(prior: Any, factor: float) -> Any:
    """The same belief, worth `factor` times as many tests."""
    match prior:
        case Beta(successes=successes, failures=failures):
            return Beta(successes=factor * successes, failures=factor * failures)
        case Gamma(shape=shape, rate=rate):
            return Gamma(shape=factor * shape, rate=factor * rate)
        case Dirichlet(failures=counts, survivors=survivors):
            return Dirichlet(
                failures=tuple(factor * n for n in counts), survivors=factor * survivors
            )
        case HierarchicalBeta(mean=mean):
            return dataclasses.replace(prior, mean=weighted(mean, factor))
        case BetaMixture(components=parts):
            return dataclasses.replace(prior, components=weighted(parts, factor))
    return tuple(weighted(part, factor) for part in prior)


class Sheet:
    """A worksheet's parameters, taken from its `namespace`, and the ways to show its results."""

    def __init__(self, name: str, namespace: Mapping[str, Any]) -> None:
        self._name, self._known = name, catalog.find(name).parameters
        self._values = {key: namespace[key] for key in self._known}
        self._unused: set[str] = set()
        self.progress = get_ipython() is not None  # a sweep has a bar of its own
        title = self._values["title"]
        if not isinstance(title, str | int | float | None):
            _checks.refuse("title", title, "it must be text. Put it in quotes.")
        self._values["title"] = "" if title is None else str(title)
        self.warnings: list[str] = []  # shown beside the plan
        if "history_columns" in self._values:
            files = (value for key, value in self._values.items() if key.endswith("_file"))
            self.only_if("history_columns", any(files), "a file is given")

    def choice(self, name: str, uses: Mapping[str, str]) -> str:
        """Check a parameter that selects a question. `uses` lists what only some use."""
        chosen = _checks.one_of(name, self._values[name], uses)
        for key in sorted(set(" ".join(uses.values()).split()) - set(uses[chosen].split())):
            others = " or ".join(option for option in uses if key in uses[option].split())
            self.only_if(key, False, f"{name} is {others}, and {name} is {chosen}")
        return chosen

    def only_if(self, key: str, used: bool, condition: str) -> None:
        """Refuse a value that would be ignored, so that nobody takes it for used."""
        if not used:
            self._unused.add(key)
            if self._values[key] != self._known[key].default:
                _checks.refuse(key, self._values[key], f"it is used only if {condition}.")

    def answer(self, plan: Sentence, verdict: Sentence | None, *read: Sentence | None) -> None:
        """Show the plan, any verdict, the inputs, and what was `read` from files."""
        found = record.record(self._name, self._values, plan, verdict, self.warnings)
        shown = {"text/html": plan._repr_html_(), "text/plain": str(plan)}
        publish(shown, metadata={record.RESULT: found}, raw=True)
        if verdict is not None:
            publish(verdict)
        for warning in self.warnings:
            display.say(f"**Note.** {warning}")
        rows = [
            (key, self._known[key].meaning, _written(value))
            for key, value in self._values.items()
            if key not in self._unused and value not in (None, "")
        ]
        frame = pd.DataFrame(rows, columns=["Input", "Meaning", "Value"]).set_index("Input")
        display.table(frame[["Value", "Meaning"]], "The inputs.")
        publish(*(one for one in read if one is not None))

    def risks(self, rows: Mapping[str, tuple[float, str]]) -> None:
        """Show each risk as achieved, with its definition."""
        cells = [(percent(value), meaning) for value, meaning in rows.values()]
        frame = pd.DataFrame(cells, pd.Index(rows, name="Name"), ["Achieved", "Definition"])
        display.table(frame, "The risks of this plan.")

    def curve(
        self,
        xlabel: str,
        x: Floats,
        curves: Mapping[str, Any],
        marks: Mapping[str, float],
        caption: str,
    ) -> None:
        """Show chances of passing, with some places on the axis marked."""
        ax = display.axes(xlabel, "Chance of passing", height=3.4)
        for (label, y), style in zip(curves.items(), ["-", "--", "-."], strict=False):
            ax.plot(x, y, style, label=label)
        for (label, place), style in zip(marks.items(), [":", "--"], strict=False):
            ax.axvline(place, color="black", ls=style, lw=1, label=label)
        ax.set_ylim(0, 1.02)
        ax.locator_params(axis="x", nbins=6)
        display.figure(ax, caption, alt=f"The chance of passing against: {xlabel.lower()}.")

    def plans(
        self,
        caption: str,
        make: Callable[[Any], object],
        options: Mapping[str, Any],
        note: str = "",
    ) -> None:
        """Show the plan that `make` gives for each option. An option may also be a ready call."""
        rows: dict[str, dict[str, str]] = {}
        for label, option in options.items():
            try:
                fields = vars(option() if callable(option) else make(option))
            except NoPlanError:
                fields = {}
            if fields.get("ended_by") == "failure":
                fields = fields | {"last_failure": fields["max_failures"], "max_failures": None}
            rows[label] = {
                heading: write(fields[key])
                for key, heading, write in _COLUMNS
                if fields.get(key) is not None
            }
        frame = pd.DataFrame(list(rows.values()), pd.Index(rows, name="Plan")).fillna("–")
        frame = frame[[heading for _, heading, _ in _COLUMNS if heading in frame]]
        missing = "" if all(rows.values()) else " A row of dashes has no plan."
        display.table(frame, caption, note=note + missing)

    def provenance(self) -> None:
        """Show all that it takes to make this report again."""
        rows = {"Command": f"rdt run {self._name} -f {self._name}.json", "rdtlib": __version__}
        rows["Parameters"] = json.dumps(record.plain(self._values), ensure_ascii=False)
        for key, file in self._values.items():
            if key.endswith("_file") and file is not None:
                content = Path(file).expanduser().read_bytes()
                rows[f"SHA-256 of {key}"] = hashlib.sha256(content).hexdigest()
        frame = pd.DataFrame({"Value": rows}).rename_axis("Item")
        note = "A file that holds just these parameters will do in place of the JSON."
        display.table(frame, "To make this report again.", note=note)


def strengths(prior: Any) -> dict[str, Any]:
    """A prior, and the same at half and twice its weight."""
    factors = {"Half the weight": 0.5, "This prior": 1, "Twice the weight": 2}
    return {label: weighted(prior, factor) for label, factor in factors.items()}


def nearby(most: int, top: int = _checks.MOST_FAILURES) -> dict[str, int]:
    """Allowed failures on either side of a plan's."""
    counts = range(max(most - 2, 0), min(most + 2, top) + 1)
    return {"This plan" if c == most else f"{c - most:+}".replace("-", "−"): c for c in counts}


def _written(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(record.plain(value)).replace('"', "")
