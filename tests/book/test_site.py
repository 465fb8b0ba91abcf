"""Every page of the site, and a report, in Chromium.

The site is the one in $RDT_SITE, or else is rendered from the committed outputs.
"""

import functools
import os
import re
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urldefrag, urlencode

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from pypdf import PdfReader

from rdtlib import binomial, display, exercises, notebook
from rdtlib._runner import catalog, report
from rdtlib._site import site
from rdtlib.exercises._bank import LESSONS
from tests.support import outputs
from tools import pdf

PAGES = [page for part in catalog.contents().values() for page in part]
PHONE = {"width": 375, "height": 740}
LAPTOP = {"width": 1200, "height": 800}  # the narrowest with both sidebars, so the least room
CUT_OFF = """tables => tables.filter(t => t.scrollWidth > t.clientWidth)
    .map(t => t.querySelector("tr").textContent)"""
PROSE = """root => {
    const copy = root.cloneNode(true);
    copy.querySelectorAll("pre, code, .sig, mjx-container, script, style").forEach(e => e.remove());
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
        page.on("pageerror", lambda e: faults.append(e.message))
        page.on("console", lambda m: m.type == "error" and faults.append(m.text))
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
    assert "Toggle hidden content" not in page.content()
    for link in set(page.eval_on_selector_all("a[href]", "links => links.map(a => a.href)")):
        if link.startswith(home):
            path, anchor = urldefrag(unquote(link.removeprefix(home)))
            target = (folder / path).read_text("utf-8")
            assert not anchor or f'id="{anchor}"' in target, link
    page.set_viewport_size(LAPTOP)
    assert not page.eval_on_selector_all(".rdt-scroll", CUT_OFF)


@pytest.mark.parametrize("theme", ["light", "dark"])
@pytest.mark.parametrize(
    "name", ["index", "papers/two-stage-growth", "worksheets/plan-lot", "lessons/bayes"]
)
def test_axe_finds_nothing_in_our_content(name, theme, served, visit):
    page = visit(f"{served[0]}book/{name}.html", served[0])
    page.evaluate(f"document.documentElement.dataset.theme = '{theme}'")
    found = Axe().run(page, context="article.bd-article", options={"preload": False})
    assert not found.violations_count, found.generate_report()


def test_a_slider_over_plans_works_by_keyboard_and_prints_as_a_figure(visit, tmp_path):
    """Copies of the first release's chapters have it."""
    plans = {n: binomial.classical_plan(reliability=1 - 1 / n, confidence=0.9) for n in range(2, 9)}
    shown = display._collected(lambda: notebook.explore("Odds", "Units", plans, "units"))
    style = (catalog.ROOT / "book/_static/rdt.css").read_text("utf-8")
    (path := tmp_path / "a.html").write_text(f"<style>{style}</style>{report.html(shown)}", "utf-8")
    page = visit(path.as_uri(), path.as_uri())
    explorer = page.locator("figure:has(.rdt-slider)")
    assert len(explorer.inner_html().encode()) < 500_000
    frames = explorer.locator("[data-at]").all_text_contents()
    ring = explorer.locator(".rdt-ring").get_attribute("style")
    for key, frame in [("End", -1), ("ArrowLeft", -2), ("Home", 0)]:
        explorer.get_by_role("slider").press(key)
        expect(explorer.locator("output")).to_have_text(frames[frame])
    assert len(set(frames)) > 5 and explorer.locator(".rdt-ring").get_attribute("style") != ring
    page.emulate_media(media="print")
    expect(explorer.locator("input")).to_be_hidden()
    expect(explorer.locator("img")).to_be_visible()


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_s_curves_move_and_its_exercises_answer(name, served, visit):
    home, folder = served
    address = f"book/{catalog.find(name).path.parent.name}/{name}.html"
    page = visit(home + address, home)
    assert (folder / address).stat().st_size < 2_000_000
    explorer = page.locator("figure:has(.rdt-stage)")
    before = explorer.locator(".rdt-stage").screenshot(), explorer.locator("output").inner_text()
    explorer.get_by_role("slider").press("Home")
    assert explorer.locator(".rdt-stage").screenshot() != before[0]
    assert explorer.locator("output").inner_text() != before[1]
    assert page.locator("form.rdt-answer").count() == len(LESSONS[name])
    for number, form in enumerate(page.locator("form.rdt-answer").all(), 1):
        one = exercises.find(name, number)
        values = [one._problem.answer, *one._problem.slips.values(), 3 * one._problem.answer]
        for typed in [*(f"{value:,.6g}" for value in values), "none"]:
            form.get_by_role("textbox").fill(typed)
            form.get_by_role("textbox").press("Enter")
            expect(form.locator("output")).to_have_text(str(one.check(typed)))


def test_the_primer_keeps_its_old_address(served, visit):
    page = visit(f"{served[0]}book/start/primer.html", served[0])
    expect(page).to_have_url(f"{served[0]}book/lessons/primer.html")


def test_search_finds_what_people_type(served, visit):
    wanted = {
        "success run": "lessons/primer",
        "zero failure": "#zero-failures",
        "c=0": "#c-0",
        "chi-square": "lessons/constant-rate",
        "Weibayes": "worksheets/fit-life",
        "AQL": "worksheets/plan-pass-fail",
        "k-factor": "#k-factor",
    }
    for typed, target in wanted.items():
        page = visit(f"{served[0]}search.html?{urlencode({'q': typed})}", served[0])
        expect(
            page.locator(f"ul.search li:nth-child(-n+6) > a[href*='{target}']").first
        ).to_be_visible()


def test_the_findings_list_every_discrepancy(served, visit):
    page = visit(f"{served[0]}book/start/findings.html", served[0])
    cards = (outputs.verdicts(outputs.committed(name)) for name in catalog.notebooks())
    counts = (item for card in cards for row in card.values() for item in row.items())
    differing = sum(n for verdict, n in counts if verdict.startswith(("differs", "within")))
    assert page.locator("#rdt-findings tbody tr").count() == differing


def test_the_pdf_has_contents_that_point_to_its_pages(served, browser, tmp_path):
    pdf.write(served[1], tmp_path / "book.pdf", page := browser.new_page())
    assert page.locator(".math:not(:has(mjx-container))").count() == 0
    pages = PdfReader(tmp_path / "book.pdf").pages
    assert set(page.locator(".tag_parameters summary").all_inner_texts()) == {
        "The parameters of this page"
    }
    entries = re.findall(r"^(.+) (\d+)$", pages[0].extract_text(), flags=re.M)
    assert len(entries) == len(PAGES)
    for title, number in entries:
        text = pages[int(number) - 1].extract_text()
        assert text.startswith(title) and text.rstrip().endswith(number)


def test_maths_is_typeset_and_solutions_unfold(served, visit):
    page = visit(f"{served[0]}book/papers/multi-state.html", served[0])
    assert page.locator("mjx-container").count() > 50
    answer = page.get_by_text("Every unit tests all the modes, so").last
    expect(answer).to_be_hidden()
    page.get_by_text("Solution 2: the reasoning").click()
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
