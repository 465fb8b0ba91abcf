"""`make pdf`: the built site as one PDF, printed by Chromium."""

import copy
import io
import os
import posixpath
import shutil
import sys
from html import escape
from pathlib import Path

import yaml
from bs4 import BeautifulSoup, Tag
from playwright.sync_api import Page, sync_playwright
from pypdf import PdfReader

from rdtlib._runner import catalog, report

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
_FOOTER = '<div style="font-size:9px;margin:auto"><span class="pageNumber"></span></div>'
_SCREEN_ONLY = (
    ".headerlink, .onlyprint, script, .tag_hide-input details.hide, details.rdt-exhibit > div, "
    "#rdt-scorecard details"
)


def write(site: Path, target: Path, page: Page) -> None:
    """Print twice: the first time finds the page numbers for the contents."""
    title = yaml.safe_load((catalog.ROOT / "_config.yml").read_text("utf-8"))["title"]
    parts = catalog.contents()
    articles = {name: _article(site, name) for names in parts.values() for name in names}
    contents = "".join(
        f'<p class="part">{escape(part)}</p>'
        + "".join(
            f'<a href="#{_key(name)}"><span>{escape(articles[name].select("h1")[0].text)}'
            f"</span><span></span></a>"
            for name in names
        )
        for part, names in parts.items()
    )
    front = f'<h1>{escape(title)}</h1><nav class="contents"><h2>Contents</h2>{contents}</nav>'
    page.goto("about:blank")  # MathJax starts only once in a window
    page.set_content(report.page(title, front + "".join(map(str, articles.values()))))
    page.evaluate("async () => { await MathJax.startup.promise; }")
    draft = PdfReader(io.BytesIO(_printed(page, final=False)))
    numbers = {
        f"#{name.lstrip('/')}": (draft.get_destination_page_number(place) or 0) + 1
        for name, place in draft.named_destinations.items()
    }
    page.locator("nav.contents a").evaluate_all(
        "(links, numbers) => links.forEach(a => a.lastChild.append(numbers[a.hash]))", numbers
    )
    target.write_bytes(_printed(page, final=True))


def _printed(page: Page, final: bool) -> bytes:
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


def _key(name: str, anchor: str = "") -> str:
    return f"{name}-{anchor}".replace("/", "-").rstrip("-")


def _article(site: Path, name: str) -> Tag:
    """One page's content, with its solutions unfolded and its links kept within the PDF."""
    soup = BeautifulSoup((site / f"{name}.html").read_text("utf-8"), "html.parser")
    article = copy.copy(soup.select("article.bd-article")[0])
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
    for tag in article.select("[id]"):
        tag["id"] = _key(name, str(tag["id"]))
    for link in article.select("a[href]:not([href*='://'])"):
        path, _, anchor = str(link["href"]).partition("#")
        other = posixpath.normpath(posixpath.join(posixpath.dirname(name), path)) if path else name
        link["href"] = f"#{_key(other.removesuffix('.html'), anchor)}"
    article["id"] = _key(name)
    return article


if __name__ == "__main__":
    if not (chromium := shutil.which(os.environ.get("CHROMIUM", "chromium"))):
        sys.exit("make pdf needs Chromium. Put it on the PATH, or name it in $CHROMIUM.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        write(Path(sys.argv[1]), Path(sys.argv[2]), browser.new_page())
    print(f"Wrote {sys.argv[2]}")
