"""The chapters' verdicts as HTML. A card is what `Ledger.scorecard` gives, with its page."""

from collections import Counter
from collections.abc import Mapping
from html import escape
from typing import Any

from rdtlib._core import _html
from rdtlib.papers._verdicts import ERRORS, Verdict

Card = dict[str, Any]
_FOUND = ["Printed", "We find", "Verdict"]


def scorecard(cards: list[Card]) -> str:
    """The counts for each chapter, and folded below them those for each exhibit."""
    heads = [verdict.capitalize() for verdict in Verdict]
    totals, details = [], []
    for card in cards:
        counts = sum((Counter(row["counts"]) for row in card["rows"]), Counter[str]())
        totals.append(
            _counts(f"{_link(card, '', card['title'])}<br>{escape(card['paper'])}", counts)
        )
        rows = [_counts(_link(card, r["anchor"], r["label"]), r["counts"]) for r in card["rows"]]
        table = _html.table("rdt-numbers rdt-score", ["Exhibit", *heads], rows)
        details.append(_folded(f"{card['title']}: exhibit by exhibit", table))
    table = _html.table("rdt-numbers rdt-score", ["Chapter", *heads], totals)
    return f'<div id="rdt-scorecard">{table}{"".join(details)}</div>'


def planted(cards: list[Card]) -> str:
    """For each kind of verdict, how often a printed number that was made wrong still passes."""
    rows = []
    for verdict in Verdict:
        if counts := [card["planted"][verdict] for card in cards if verdict in card["planted"]]:
            tried, *passed = map(sum, zip(*counts, strict=True))
            cells = (f"{n} ({n / tried:.0%})" for n in passed)
            rows.append(_html.row(verdict.capitalize(), [tried, *cells]))
    table = _html.table("rdt-numbers rdt-score", ["Verdict", "Numbers", *ERRORS], rows)
    return f'<div id="rdt-planted">{table}</div>'


def findings(cards: list[Card]) -> str:
    """Every discrepancy, by chapter and by cause."""
    parts = []
    for card in cards:
        parts.append(f"<h2>{_link(card, '', card['title'])}</h2><p>{escape(card['paper'])}.</p>")
        for finding in card["findings"]:
            rows = [
                _html.row(_link(card, anchor, place), [])
                + "".join(map('<td data-label="{}">{}</td>'.format, _FOUND, map(escape, cells)))
                for anchor, place, *cells in (line.split("\t") for line in finding["lines"])
            ]
            table = _html.table("rdt-text", ["Place", *_FOUND], rows)
            parts.append(
                f"<h3>{escape(finding['title'])}</h3>"
                f"<p><strong>Cause.</strong> {escape(finding['cause'])}</p>"
                f"<p><strong>Does it change a decision?</strong> {escape(finding['decision'])}</p>"
                + (_folded(f"All {len(rows)} values", table) if len(rows) > 12 else table)
            )
    return f'<div id="rdt-findings">{"".join(parts)}</div>'


def _link(card: Card, anchor: str, text: str) -> str:
    """A table or a figure stands in the chapter, and all else where the verdicts were reached."""
    page = card["chapter" if "-table-" in anchor or "-figure-" in anchor else "page"]
    return f'<a href="{page}{"#" * bool(anchor)}{anchor}">{escape(text)}</a>'


def _folded(summary: str, content: str) -> str:
    return f'<details class="rdt-exhibit"><summary>{escape(summary)}</summary>{content}</details>'


def _counts(heading: str, counts: Mapping[str, int]) -> str:
    if any(counts.values()):
        return _html.row(heading, (counts.get(verdict) or "–" for verdict in Verdict))
    return f'{_html.row(heading, [])}<td colspan="{len(Verdict)}">no printed value compared</td>'
