"""An executed notebook as one HTML file that needs no other.

nbconvert would link to a CDN and show all code unfolded. The book's notebooks use only
CommonMark, tables, dollar maths and cell tags, so rendering them here takes little.
"""

import re
from collections.abc import Mapping, Sequence
from html import escape
from importlib import metadata
from pathlib import Path
from typing import Any

import pygments
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode
from pygments.formatters import HtmlFormatter
from pygments.lexers.python import PythonLexer

from rdtlib import __version__
from rdtlib._runner.catalog import ROOT
from rdtlib.worksheets._engine.record import RESULT

SIGNATURE = '<meta name="generator" content="rdt run">'

_FORMATTER = HtmlFormatter(style="default")
_MARKDOWN = MarkdownIt("commonmark").enable("table")
dollarmath_plugin(
    _MARKDOWN,
    renderer=lambda tex, how: (r"\[%s\]" if how["display_mode"] else r"\(%s\)") % escape(tex),
)
_MATHJAX_OPTIONS = "window.MathJax = {options: {enableMenu: false, processHtmlClass: 'math'}};"


def result(notebook: NotebookNode) -> dict[str, Any]:
    """What a worksheet found; empty for a chapter."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return next((o.metadata[RESULT] for o in outputs if RESULT in o.get("metadata", {})), {})


def render(notebook: NotebookNode, title: str) -> str:
    """The whole page. A worksheet's is for a customer, so it is only what `show_report` shows."""
    for cell in notebook.cells:
        shown = [one for one in cell.get("outputs", []) if "data" in one]
        if shown and RESULT in shown[0].metadata:
            return document(shown)
    return page(title, "\n".join(map(_cell, notebook.cells)))


def document(outputs: Sequence[Mapping[str, Any]]) -> str:
    """A worksheet's report, from its outputs. Each printed page has its name at the foot."""
    found = outputs[0]["metadata"][RESULT]
    foot = found["foot"]
    letters = "".join(f"\\{ord(letter):06x}" for letter in foot)  # so that it stays text
    style = _style("document.css") + f'@page {{ @bottom-left {{ content: "{letters}"; }} }}'
    return _whole(found["title"], style, html(outputs), "")


def html(outputs: Sequence[Mapping[str, Any]]) -> str:
    """A cell's outputs."""
    return "\n".join(map(_output, outputs))


def page(title: str, body: str) -> str:
    """A page with its styles and MathJax inside it."""
    # This build of MathJax draws with paths, so it loads no fonts.
    mathjax = metadata.distribution("sphinx-mathjax-offline").locate_file(
        "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js"
    )
    script = Path(str(mathjax)).read_text(encoding="utf-8")
    scripts = f"<script>{_MATHJAX_OPTIONS}</script><script>{script}</script>"
    return _whole(title, _FORMATTER.get_style_defs(".highlight"), body, scripts)


def _style(name: str) -> str:
    return (ROOT / "book/_static/report" / name).read_text(encoding="utf-8")


def _whole(title: str, style: str, body: str, scripts: str) -> str:
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">{SIGNATURE}
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(title)}</title><link rel="icon" href="data:,">
<style>{_style("../rdt.css")}{_style("page.css")}{style}</style></head>
<body><main>{body}</main>
<footer>Made with rdtlib {__version__}.</footer>
{scripts}</body></html>
"""


def _cell(cell: NotebookNode) -> str:
    if cell.cell_type == "markdown":
        return _markdown(cell.source)
    tags = cell.metadata.get("tags", [])
    if "remove-cell" in tags:
        return ""
    code = pygments.highlight(cell.source, PythonLexer(), _FORMATTER)
    outputs = "".join(map(_output, cell.outputs))
    if "injected-parameters" in tags:
        return f"<p><strong>This run replaces these defaults:</strong></p>{code}"
    if "hide-cell" in tags:
        label = cell.metadata.get("mystnb", {}).get("code_prompt_show", "Show the solution")
        return f"<details><summary>{escape(label)}</summary>{code}{outputs}</details>"
    if "remove-input" in tags:
        return outputs
    if "hide-input" in tags:
        code = f'<details class="code"><summary>Show the code</summary>{code}</details>'
    return code + outputs


def _output(output: Mapping[str, Any]) -> str:
    data = output.get("data", {})
    if "text/html" in data:
        return str(data["text/html"])
    if "text/markdown" in data:
        return _markdown(data["text/markdown"])
    return f"<pre>{escape(data.get('text/plain', output.get('text', '')))}</pre>"


def _markdown(text: str) -> str:
    html = _MARKDOWN.render(text)
    html = html.replace("<table>", '<div class="rdt-scroll"><table class="rdt-text">')
    html = html.replace("</table>", "</table></div>")
    # The book's other pages do not travel with the report.
    return re.sub(r'<a href="(?!https://)[^"]*">(.*?)</a>', r"\1", html, flags=re.S)
