"""Every page of the site, and a report, in Chromium.

The site is the one in $RDT_SITE, or else is rendered from the committed outputs.
"""

import functools
import os
import re
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urldefrag

import outputs
import pytest
import yaml
from playwright.sync_api import expect

from rdtlib._book import catalog, report, site

TOC = yaml.safe_load((catalog.ROOT / "_toc.yml").read_text("utf-8"))
PAGES = [TOC["root"], *(c["file"] for part in TOC["parts"] for c in part["chapters"])]
PHONE = {"width": 375, "height": 740}
PROSE = """root => {
    const copy = root.cloneNode(true);
    copy.querySelectorAll("pre, code, mjx-container, script, style").forEach(e => e.remove());
    return copy.textContent;
}"""


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def served(browser, tmp_path_factory):
    folder = Path(
        os.environ.get("RDT_SITE") or site.build(tmp_path_factory.mktemp("s"), False).parent
    )
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), functools.partial(Quiet, directory=folder)
    ) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/", folder
        server.shutdown()


@pytest.fixture
def visit(browser):
    """Open an address at phone width, and fail on any error or any request beyond `home`."""
    context, faults = browser.new_context(viewport=PHONE), []

    def open_page(address, home):
        def route(asked):
            if asked.request.url.startswith(home):
                asked.continue_()
            else:
                faults.append(f"requested {asked.request.url}")
                asked.abort()

        page = context.new_page()
        page.route("**/*", route)
        page.on("response", lambda r: r.status >= 400 and faults.append(f"{r.status} {r.url}"))
        # Jupyter Book declares this constant twice on every page, to no effect.
        page.on("pageerror", lambda e: "THEBE_JS_URL" in e.message or faults.append(e.message))
        page.goto(address)
        page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
        return page

    yield open_page
    context.close()
    assert not faults


def check_content(page, main):
    assert page.locator(".math:not(:has(mjx-container))").count() == 0
    assert page.locator("mjx-merror, [data-mjx-error], mjx-container [style*=red]").count() == 0
    assert page.locator("mjx-container [fill=red]").count() == 0
    assert not re.findall(r"\$|\\[a-z(\[]+|\*\*|`|\]\(", page.locator(main).evaluate(PROSE))
    assert page.evaluate("[...document.images].every(i => i.complete && i.naturalWidth && i.alt)")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


@pytest.mark.parametrize("name", PAGES)
def test_page(name, served, visit):
    home, folder = served
    page = visit(f"{home}{name}.html", home)
    check_content(page, "article.bd-article")
    for link in set(page.eval_on_selector_all("a[href]", "links => links.map(a => a.href)")):
        if link.startswith(home):
            path, anchor = urldefrag(unquote(link.removeprefix(home)))
            target = (folder / path).read_text("utf-8")
            assert not anchor or f'id="{anchor}"' in target, link


def test_maths_is_typeset_and_solutions_unfold(served, visit):
    page = visit(f"{served[0]}book/papers/multi-state.html", served[0])
    assert page.locator("mjx-container").count() > 50
    answer = page.get_by_text("Every unit tests both modes").last
    expect(answer).to_be_hidden()
    page.get_by_text("Show the solution").first.click()
    expect(answer).to_be_visible()


def test_the_scorecard_links_to_every_exhibit(served, visit):
    page = visit(f"{served[0]}book/index.html", served[0])
    links = page.eval_on_selector_all("#rdt-scorecard a", "links => links.map(a => a.hash)")
    for name in catalog.notebooks():
        assert {f"#{anchor}" for anchor in outputs.verdicts(outputs.committed(name))} <= set(links)
    assert "#chen-figure-9" in links


def test_the_menu_works_on_a_phone(served, visit):
    page = visit(f"{served[0]}book/index.html", served[0])
    link = page.locator(".bd-sidebar-primary").get_by_role("link", name="Commands")
    expect(link).not_to_be_in_viewport()
    page.locator(".primary-toggle:visible").click()
    link.click()
    expect(page.locator("article h1")).to_contain_text("Commands")


@pytest.mark.parametrize("name", catalog.notebooks())
def test_a_report_is_one_file_with_no_raw_markup(name, visit, tmp_path):
    path = tmp_path / "report.html"
    path.write_text(report.render(outputs.committed(name), name), "utf-8")
    check_content(visit(path.as_uri(), path.as_uri()), "main")
