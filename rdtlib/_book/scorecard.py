"""A Sphinx extension: the `scorecard` directive gathers the verdicts of every chapter.

A chapter joins by calling `Ledger.scorecard`. The counts are read from the notebooks as this
build executed them, not from their committed outputs.
"""

import json
from collections import Counter
from collections.abc import Iterator, Mapping
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.errors import ExtensionError
from sphinx.util.docutils import SphinxDirective

from rdtlib._book.catalog import notebooks
from rdtlib._papers.verdicts import SCORECARD, Verdict


class _Placeholder(nodes.General, nodes.Element):
    """Stands for the scorecard until every notebook has run."""


class _Directive(SphinxDirective):
    def run(self) -> list[nodes.Node]:
        return [_Placeholder()]


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the directive."""
    app.add_directive("scorecard", _Directive)
    app.connect("doctree-resolved", _fill)
    app.connect("env-updated", _front_page)
    return {"parallel_read_safe": True}


def _front_page(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Have the front page written anew whenever anything was read."""
    return [app.config.root_doc]


def _fill(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    for placeholder in list(doctree.findall(_Placeholder)):
        totals, details = [], []
        for chapter, card in _cards(app):
            page = app.builder.get_relative_uri(docname, chapter)
            title = escape(app.env.titles[chapter].astext())
            counts = sum((Counter(row["counts"]) for row in card["rows"]), Counter[str]())
            paper = escape(card["paper"])
            totals.append(_row(f'<a href="{page}">{title}</a><br>{paper}', counts))
            rows = [
                _row(f'<a href="{page}#{row["anchor"]}">{escape(row["label"])}</a>', row["counts"])
                for row in card["rows"]
            ]
            details.append(
                f'<details class="rdt-exhibit"><summary>{title}: exhibit by exhibit</summary>'
                f"{_table('Exhibit', rows)}</details>"
            )
        if not totals:
            raise ExtensionError("No chapter gave a scorecard.")
        html = f'<div id="rdt-scorecard">{_table("Chapter", totals)}{"".join(details)}</div>'
        placeholder.replace_self(nodes.raw("", html, format="html"))


def _cards(app: Sphinx) -> Iterator[tuple[str, dict[str, Any]]]:
    executed = Path(app.outdir).parent / "jupyter_execute"
    pages = {Path(page).name: page for page in app.env.found_docs}
    for name in notebooks():
        notebook = json.loads((executed / f"{pages[name]}.ipynb").read_text(encoding="utf-8"))
        for cell in notebook["cells"]:
            for output in cell.get("outputs", []):
                if card := output.get("metadata", {}).get(SCORECARD):
                    yield pages[name], card


def _table(first: str, rows: list[str]) -> str:
    head = "".join(f'<th scope="col">{name.capitalize()}</th>' for name in (first, *Verdict))
    return (
        '<div class="rdt-scroll" tabindex="0"><table class="rdt-numbers rdt-score">'
        f"<thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table></div>"
    )


def _row(heading: str, counts: Mapping[str, int]) -> str:
    cells = "".join(f"<td>{counts.get(verdict) or '–'}</td>" for verdict in Verdict)
    if not any(counts.values()):
        cells = f'<td colspan="{len(Verdict)}">no printed value compared</td>'
    return f'<tr><th scope="row">{heading}</th>{cells}</tr>'
