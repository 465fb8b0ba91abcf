"""A Sphinx extension that fills pages from the notebooks, as this build executed them.

`scorecard`, `planted` and `findings` gather the verdicts of every page that calls
`Ledger.scorecard`.
`exhibit ANCHOR` repeats a table or a figure, under the caption that is the directive's content.
"""

import json
import re
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.errors import ExtensionError
from sphinx.util.docutils import SphinxDirective

from rdtlib._runner.catalog import notebooks
from rdtlib._site import scorecard
from rdtlib.papers._verdicts import SCORECARD

# The directives that sum up the verdicts, and what writes each.
_SUMMARIES = {
    "scorecard": scorecard.scorecard,
    "planted": scorecard.planted,
    "findings": scorecard.findings,
}
_CAPTION = re.compile("<figcaption>.*?</figcaption>", re.DOTALL)


class _Placeholder(nodes.General, nodes.Element):
    """Stands for the content until every notebook has run."""


class _Directive(SphinxDirective):
    """Any of the four directives, each of which leaves a placeholder under its own name."""

    optional_arguments = 1
    has_content = True

    def run(self) -> list[nodes.Node]:
        anchor = "".join(self.arguments)
        return [_Placeholder(kind=self.name, anchor=anchor, caption=" ".join(self.content))]


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the directives."""
    for name in (*_SUMMARIES, "exhibit"):
        app.add_directive(name, _Directive)
    app.connect("doctree-resolved", _fill)
    app.connect("env-updated", _every_page)
    app.connect("html-page-context", _tidy, priority=900)
    return {"parallel_read_safe": True}


def _every_page(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Any page may hold a directive, so all are written anew."""
    return sorted(env.found_docs)


def _tidy(app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object) -> None:
    """Take out what Jupyter Book's extensions add to every page, and this book does not want."""
    # Thebe, which runs code on a server, is not used. Its constants are declared twice.
    scripts = context["script_files"]
    scripts[:] = [one for one in scripts if "thebe" not in f"{one.filename}{one.attributes}"]
    # A screen reader would say this in place of each fold's own label.
    if "body" in context:
        context["body"] = context["body"].replace(' aria-label="Toggle hidden content"', "")


def _fill(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Put its content in place of each placeholder of a page."""
    for placeholder in list(doctree.findall(_Placeholder)):
        kind = placeholder["kind"]
        if kind == "exhibit":
            html = _exhibit(app, placeholder["anchor"], placeholder["caption"])
        else:
            cards = _cards(app, docname)
            html = _SUMMARIES[kind](cards) if cards else ""
        if not html:
            raise ExtensionError(f"No notebook has the {kind} for {docname}.")
        placeholder.replace_self(nodes.raw("", html, format="html"))


def _exhibit(app: Sphinx, anchor: str, caption: str) -> str:
    """The HTML of the table or figure with this `anchor`, or nothing if no notebook shows it."""
    identity = f' id="{anchor}"'
    for _, output in _outputs(app):
        html = "".join(output.get("data", {}).get("text/html", ""))
        if identity in html:
            # The id and the numbered caption belong to the page on which it first stands.
            around_caption = _CAPTION.split(html.replace(identity, ""))
            return f"<figcaption>{escape(caption)}</figcaption>".join(around_caption)
    return ""


def _cards(app: Sphinx, docname: str) -> list[scorecard.Card]:
    """Every notebook's scorecard, with addresses as seen from the page `docname`."""
    cards = []
    for page, output in _outputs(app):
        card = output.get("metadata", {}).get(SCORECARD)
        if card:
            cards.append(card | _places(app, docname, page, card))
    return cards


def _places(app: Sphinx, docname: str, page: str, card: dict[str, Any]) -> dict[str, str]:
    """The addresses of a card's own page and of its chapter, and the chapter's title."""
    chapter = f"book/papers/{card['chapter']}" if "chapter" in card else page
    return {
        "page": app.builder.get_relative_uri(docname, page),
        "chapter": app.builder.get_relative_uri(docname, chapter),
        "title": app.env.titles[chapter].astext(),
    }


def _outputs(app: Sphinx) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each output of each executed notebook, with the name of its page."""
    executed = Path(app.outdir).parent / "jupyter_execute"
    pages = {Path(page).name: page for page in app.env.found_docs}
    for name in notebooks():
        notebook = json.loads((executed / f"{pages[name]}.ipynb").read_text(encoding="utf-8"))
        for cell in notebook["cells"]:
            yield from ((pages[name], output) for output in cell.get("outputs", []))
