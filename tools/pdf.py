"""`make pdf`: the built site as one PDF, printed by Chromium."""

import copy
import io
import os
import posixpath
import shutil
import sys
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path

import yaml
from bs4 import BeautifulSoup, Tag
from playwright.sync_api import Page, sync_playwright
from pypdf import PdfReader

from rdtlib._runner import catalog, report

# Chromium's switches for doing nothing in the background, such as fetching updates.
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
_FOOTER = '<div style="font-size:9px;margin:auto"><span class="pageNumber"></span></div>'
# A CSS selector of what has no place on paper.
_SCREEN_ONLY = (
    ".headerlink, .onlyprint, script, .tag_hide-input details.hide, details.rdt-exhibit > div, "
    "#rdt-scorecard details"
)


def write(site: Path, target: Path, page: Page) -> None:
    """Print twice: the first time finds the page numbers for the contents."""
    title = yaml.safe_load((catalog.ROOT / "_config.yml").read_text("utf-8"))["title"]
    parts = catalog.contents()
    articles = {name: _article(site, name) for names in parts.values() for name in names}
    contents = _contents(parts, articles)
    front = f'<h1>{escape(title)}</h1><nav class="contents"><h2>Contents</h2>{contents}</nav>'
    page.goto("about:blank")  # MathJax starts only once in a window
    page.set_content(report.page(title, front + "".join(map(str, articles.values()))))
    page.evaluate("async () => { await MathJax.startup.promise; }")
    numbers = _page_numbers(_printed(page, final=False))
    page.locator("nav.contents a").evaluate_all(
        "(links, numbers) => links.forEach(a => a.lastChild.append(numbers[a.hash]))", numbers
    )
    target.write_bytes(_printed(page, final=True))


def _contents(parts: Mapping[str, Sequence[str]], articles: Mapping[str, Tag]) -> str:
    """The table of contents, in which each link ends with an empty place for its page number."""
    lines = []
    for part, names in parts.items():
        lines.append(f'<p class="part">{escape(part)}</p>')
        for name in names:
            title = escape(articles[name].select("h1")[0].text)
            lines.append(f'<a href="#{_unique_id(name)}"><span>{title}</span><span></span></a>')
    return "".join(lines)


def _page_numbers(pdf: bytes) -> dict[str, int]:
    """The page of a PDF, from 1, on which each link's target stands."""
    reader = PdfReader(io.BytesIO(pdf))
    return {
        f"#{name.lstrip('/')}": (reader.get_destination_page_number(place) or 0) + 1
        for name, place in reader.named_destinations.items()
    }


def _printed(page: Page, final: bool) -> bytes:
    """The page as a PDF. Only the `final` one has a footer, an outline and tags."""
    return page.pdf(
        format="A4",
        margin={"top": "18mm", "bottom": "18mm", "left": "18mm", "right": "18mm"},
        display_header_footer=final,
        header_template="<span></span>",
        footer_template=_FOOTER,
        print_background=True,
        outline=final,
        tagged=final,
    )


def _unique_id(name: str, anchor: str = "") -> str:
    """The id of a page, or of an anchor in it, that is unique in the whole book."""
    return f"{name}-{anchor}".replace("/", "-").rstrip("-")


def _article(site: Path, name: str) -> Tag:
    """One page's content, with its solutions unfolded and its links kept within the PDF."""
    soup = BeautifulSoup((site / f"{name}.html").read_text("utf-8"), "html.parser")
    article = copy.copy(soup.select("article.bd-article")[0])
    _adapt_to_paper(article)
    _relink(article, name)
    return article


def _adapt_to_paper(article: Tag) -> None:
    """Drop what needs a screen, unfold the solutions, and move the parameters to the end."""
    for tag in article.select(_SCREEN_ONLY):
        tag.extract()
    for summary in article.select("details.rdt-exhibit > summary"):
        summary.append(" (in the web edition)")
    for solution in article.select("details.hide, details.rdt-solution"):
        solution["open"] = ""
        solution.select("summary")[0].string = "Solution"
    for parameters in article.select(".tag_parameters:has(details)"):  # no page opens on them
        parameters.select("summary")[0].string = "The parameters of this page"
        article.append(parameters.extract())


def _relink(article: Tag, name: str) -> None:
    """Make the ids of the page `name` unique, and point its links at places in the PDF."""
    for tag in article.select("[id]"):
        tag["id"] = _unique_id(name, str(tag["id"]))
    for link in article.select("a[href]:not([href*='://'])"):
        path, _, anchor = str(link["href"]).partition("#")
        other = posixpath.normpath(posixpath.join(posixpath.dirname(name), path)) if path else name
        link["href"] = f"#{_unique_id(other.removesuffix('.html'), anchor)}"
    article["id"] = _unique_id(name)


if __name__ == "__main__":
    chromium = shutil.which(os.environ.get("CHROMIUM", "chromium"))
    if not chromium:
        sys.exit("make pdf needs Chromium. Put it on the PATH, or name it in $CHROMIUM.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        write(Path(sys.argv[1]), Path(sys.argv[2]), browser.new_page())
    print(f"Wrote {sys.argv[2]}")
