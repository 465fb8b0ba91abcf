"""The chapters' verdicts as HTML. A card is what `Ledger.scorecard` gives, with its page."""

from collections import Counter
from collections.abc import Mapping
from html import escape
from typing import Any

from rdtlib._core import _html
from rdtlib.papers._verdicts import ERRORS, Verdict

Card = dict[str, Any]
_FINDING_HEADINGS = ["Printed", "We find", "Verdict"]
# A longer table of discrepancies is folded, so that the causes can be read one after another.
_MOST_OPEN_ROWS = 12


def scorecard(cards: list[Card]) -> str:
    """The counts for each chapter, and folded below them those for each exhibit."""
    heads = [verdict.capitalize() for verdict in Verdict]
    totals = []
    details = []
    for card in cards:
        counts = sum((Counter(row["counts"]) for row in card["rows"]), Counter[str]())
        totals.append(_counts_row(f"{_title_link(card)}<br>{escape(card['paper'])}", counts))
        rows = [
            _counts_row(_exhibit_link(card, row["anchor"], row["label"]), row["counts"])
            for row in card["rows"]
        ]
        table = _html.table("rdt-numbers rdt-score", ["Exhibit", *heads], rows)
        details.append(_folded(f"{card['title']}: exhibit by exhibit", table))
    table = _html.table("rdt-numbers rdt-score", ["Chapter", *heads], totals)
    return f'<div id="rdt-scorecard">{table}{"".join(details)}</div>'


def planted(cards: list[Card]) -> str:
    """For each kind of verdict, how often a printed number that was made wrong still passes."""
    rows = []
    for verdict in Verdict:
        counts = [card["planted"][verdict] for card in cards if verdict in card["planted"]]
        if counts:
            tried, *passed = map(sum, zip(*counts, strict=True))
            cells = (f"{n} ({n / tried:.0%})" for n in passed)
            rows.append(_html.row(verdict.capitalize(), [tried, *cells]))
    table = _html.table("rdt-numbers rdt-score", ["Verdict", "Numbers", *ERRORS], rows)
    return f'<div id="rdt-planted">{table}</div>'


def findings(cards: list[Card]) -> str:
    """Every discrepancy, by chapter and by cause."""
    parts = []
    for card in cards:
        parts.append(f"<h2>{_title_link(card)}</h2><p>{escape(card['paper'])}.</p>")
        parts.extend(_finding(card, finding) for finding in card["findings"])
    return f'<div id="rdt-findings">{"".join(parts)}</div>'


def _finding(card: Card, finding: dict[str, Any]) -> str:
    """One cause, with a table of the discrepancies that it accounts for."""
    rows = []
    for line in finding["lines"]:
        anchor, place, *values = line.split("\t")
        row = _html.row(_exhibit_link(card, anchor, place), [])
        for heading, value in zip(_FINDING_HEADINGS, values, strict=True):
            row += f'<td data-label="{heading}">{escape(value)}</td>'
        rows.append(row)
    table = _html.table("rdt-text", ["Place", *_FINDING_HEADINGS], rows)
    if len(rows) > _MOST_OPEN_ROWS:
        table = _folded(f"All {len(rows)} values", table)
    return (
        f"<h3>{escape(finding['title'])}</h3>"
        f"<p><strong>Cause.</strong> {escape(finding['cause'])}</p>"
        f"<p><strong>Does it change a decision?</strong> {escape(finding['decision'])}</p>"
        f"{table}"
    )


def _title_link(card: Card) -> str:
    """The chapter's title, as a link to the page on which its verdicts were reached."""
    return f'<a href="{card["page"]}">{escape(card["title"])}</a>'


def _exhibit_link(card: Card, anchor: str, text: str) -> str:
    """A link to a table or a figure in the chapter, or to the claims on the page of verdicts."""
    in_chapter = "-table-" in anchor or "-figure-" in anchor
    page = card["chapter"] if in_chapter else card["page"]
    return f'<a href="{page}#{anchor}">{escape(text)}</a>'


def _folded(summary: str, content: str) -> str:
    return f'<details class="rdt-exhibit"><summary>{escape(summary)}</summary>{content}</details>'


def _counts_row(heading: str, counts: Mapping[str, int]) -> str:
    """A row with the number of verdicts of each kind."""
    if any(counts.values()):
        return _html.row(heading, (counts.get(verdict) or "–" for verdict in Verdict))
    return f'{_html.row(heading, [])}<td colspan="{len(Verdict)}">no printed value compared</td>'
