"""What an executed notebook shows, as plain values."""

import html
import re

import nbformat

from rdtlib._runner import catalog


def committed(name):
    return nbformat.read(catalog.find(name).path, as_version=4)


def shown(notebook, kind):
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return [output.data[kind] for output in outputs if kind in output.get("data", {})]


def text(notebook):
    """The sentences and captions."""
    return "\n".join(shown(notebook, "text/markdown") + shown(notebook, "text/plain"))


def rows(notebook, marker):
    """The cells of the first table whose anchor or caption holds `marker`, without its head."""
    table = next(item for item in shown(notebook, "text/html") if marker in item.split("<table")[0])
    return [
        [html.unescape(cell) for cell in re.findall(r"<t[hd][^>]*>(.*?)</t[hd]>", row)]
        for row in re.findall(r"<tr>(.*?)</tr>", table)[1:]
    ]


def verdicts(notebook):
    """The counts that the chapter hands to the scorecard, by anchor."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    cards = [
        o.metadata["rdt-scorecard"] for o in outputs if "rdt-scorecard" in o.get("metadata", {})
    ]
    return {row["anchor"]: row["counts"] for card in cards for row in card["rows"]}
