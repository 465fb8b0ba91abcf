"""A worksheet's report, as HTML and as the words that a reader sees."""

from bs4 import BeautifulSoup

from rdtlib import display, notebook
from rdtlib._runner import report


def document(answer):
    return report.document(display._collected(lambda: notebook.show_report(answer)))


def report_text(answer):
    return BeautifulSoup(document(answer), "html.parser").main.get_text(" ")
