"""The form of `rdt app`, in Chromium."""

import json
import subprocess
import sys

import nbformat
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from rdtlib import worksheets
from rdtlib._app import page as pages
from rdtlib._app import questions
from rdtlib._cli import cli
from rdtlib._runner import catalog, report
from rdtlib.worksheets._engine import record, registry
from tests.support.paths import DATA
from tests.support.typed_answers import TYPED

ONE_EACH = ["units", "hours", "lot", "k-factor", "sequential", "periods", "assurance", "stresses"]
ONE_EACH += ["stages", "lives", "growth"]
DOUBTFUL = "Hours\tcens\n120\t1\n340\t0\n560\t1\n700\t1\n900\t0\n950\t1\n"
expect.set_options(timeout=60_000)


@pytest.fixture
def tab(browser, home):
    """Open a question. Any error in the console, or any request to another host, fails."""
    context, faults = browser.new_context(permissions=["clipboard-read", "clipboard-write"]), []
    context.on("request", lambda r: r.url.startswith((home, "data:")) or faults.append(r.url))
    context.on("weberror", lambda e: faults.append(e.error.message))
    context.on("console", lambda m: m.type == "error" and faults.append(m.text))

    def open_tab(name=None, texts=None):
        page = context.new_page()
        page.goto(home)
        if name:
            page.get_by_role("link", name=questions.ALL[name].words).click()
            fill(page, texts or {})
        return page

    yield open_tab
    context.close()
    assert not faults


def fill(page, texts):
    for name, text in texts.items():
        box = page.locator(f'[name="{name}"]')
        box.evaluate(
            """box => {
                box.closest("details").open = true;
                const way = box.closest(".ways > fieldset:disabled");
                if (!way) return;
                const choice = way.parentNode.querySelector("select");
                choice.selectedIndex = [...way.parentNode.children].indexOf(way) - 1;
                choice.dispatchEvent(new Event("input", {bubbles: true}));
            }"""
        )
        box.fill(text)


def settled(page):
    expect(page.locator("#answer")).to_have_attribute("aria-busy", "false")
    expect(page.locator("#alert")).to_be_empty()
    return page.locator("#sentence").inner_text()


def download(page, button, folder):
    with page.expect_download(timeout=90_000) as waiting:
        page.get_by_role("button", name=button).click()
    waiting.value.save_as(path := folder / waiting.value.suggested_filename)
    return path


def test_the_questions_below_reach_every_worksheet():
    assert tuple(questions.ALL[name].worksheet for name in ONE_EACH) == registry.NAMES


@pytest.mark.parametrize("name", ONE_EACH)
def test_from_a_question_to_its_downloads(name, tab, tmp_path, capsys):
    page = tab(name, TYPED[name])
    said = settled(page)
    expect(page.locator("#neighbours table").first).to_be_visible()
    expect(page.locator("#figures img").first).to_be_visible()
    assert all(
        one.locator("img").count()
        for one in page.locator("[id*=prior][id$=-shown]:not(:empty)").all()
    )
    saved = download(page, "Save as JSON", tmp_path)
    sentence = json.loads(saved.read_text("utf-8"))["plan"]["sentence"]
    assert sentence in said
    assert cli.main(["solve", questions.ALL[name].worksheet, "-f", str(saved)]) == 0
    assert capsys.readouterr().out.startswith(sentence)
    assert "Approved by" in download(page, "Download the report", tmp_path).read_text("utf-8")
    page.evaluate("document.querySelector('h1').remove()")  # so that the new form is waited for
    page.locator("#open").set_input_files(saved)
    expect(page.locator("h1")).to_have_text(questions.ALL[name].words)
    expect(page.locator("#group-results[open]")).to_have_count(int(saved.stem.startswith("plan")))
    expect(page.locator("#sentence")).to_contain_text(sentence)


def test_the_form_run_and_papermill_give_one_report(tab, rdt, tmp_path):
    head = dict(title="<b>Pump</b> $x$", revision="01", date="2027-01-05", failures="3")
    page = tab("hours", TYPED["hours"] | head)
    settled(page)
    ours = download(page, "Download the report", tmp_path).read_text("utf-8")
    saved = download(page, "Save as JSON", tmp_path)
    assert rdt("run", "plan-mtbf", "-f", saved, "-o", "run").returncode == 0
    assert (tmp_path / "run/plan-mtbf.html").read_text("utf-8") == ours
    values = head | dict(find="time", mtbf=1000, confidence=0.9, max_failures=2, failures=3)
    command = [
        sys.executable,
        "-m",
        "papermill",
        catalog.find("plan-mtbf").path,
        tmp_path / "a.ipynb",
    ]
    subprocess.run([*command, "-y", json.dumps(values)], check=True, capture_output=True)
    assert report.render(nbformat.read(tmp_path / "a.ipynb", as_version=4), "") == ours


def test_the_answer_follows_the_keys_and_an_error_keeps_them(tab):
    page = tab("units", TYPED["units"])
    assert settled(page).startswith("Test 22 units")
    before = page.locator("#figures img").get_attribute("src")
    box = page.get_by_label("Reliability required")
    box.fill("99")
    settled(page)
    expect(page.locator("#reliability-said")).to_contain_text("Did you mean 0.99?")
    expect(box).to_have_value("99")
    expect(page.get_by_role("button", name="Download the report")).to_be_hidden()
    box.press_sequentially("%")
    assert settled(page).startswith("Test 230 units")
    assert page.locator("#figures img").get_attribute("src") != before
    page.get_by_role("button", name="Copy the command").click()
    assert "-p reliability 0.99 " in page.evaluate("navigator.clipboard.readText()")
    fill(page, {"prior.worst": "95%", "prior.likely": "99%", "prior.best": "99.9%"})
    assert "It became Beta(" in settled(page)
    expect(page.locator("#prior-shown img")).to_be_visible()


def test_a_doubtful_file_is_shown_and_settled(tab):
    page = tab("lives")
    page.get_by_label("Or paste the cells").fill(DOUBTFUL)
    settled(page)
    offers = page.locator("#history_file-said button")
    expect(offers).to_have_count(2)
    counts = set()
    for i in range(2):
        offers.nth(i).click()
        counts.add(settled(page).split(" failures")[0])
        expect(page.locator(".cells thead")).to_contain_text("Hoursread as time")
        page.locator("[name=history_columns]").fill("")
        settled(page)
    assert counts == {"From 6 units with 4", "From 6 units with 2"}


def test_what_settled_one_file_does_not_apply_to_the_next_and_pasted_cells_are_saved(tab, tmp_path):
    limits = dict(lower_limit="9.9", upper_limit="10.1", reliability="90%", confidence="90%")
    page, cells = tab("shown-measured", limits), "Dia\n10.02\n9.98\n10.01\n{}\n10.03\n9.99\n10"
    page.get_by_label("Or paste the cells").fill(cells.format("*"))
    expect(page.locator(".cells .doubt")).to_contain_text("5 in doubt")
    page.get_by_role("button", name="Choose this to leave it out").click()
    assert settled(page).startswith("Verdict: passed")
    saved, later = download(page, "Save as JSON", tmp_path), tab()
    page.get_by_label("Or paste the cells").fill(cells.format("10.3"))
    assert settled(page).startswith("Verdict: failed")
    later.locator("#open").set_input_files(saved)
    expect(later.locator("#sentence")).to_contain_text("Left out, as told: row 5")
    assert settled(later).startswith("Verdict: passed")


def test_a_saved_plan_s_words_do_not_apply_to_another_file(tab, tmp_path):
    (file := tmp_path / "a.csv").write_text("Dia\n10.02\n9.98\n*\n10.03")
    words = dict(results_file=str(file), results_columns={"skip_rows": [4]}, lower_limit=9)
    stored = record.of(worksheets.solve("plan-measured", **words))
    (saved := tmp_path / "a.json").write_text(json.dumps(stored))
    file.write_text("Dia\n10.02\n9.98\n8\n10.03")
    page = tab()
    page.locator("#open").set_input_files(saved)
    expect(page.locator("#results_file-said")).to_contain_text("Choose that file again")
    page.locator("[data-file]").set_input_files(file)
    expect(page.locator("#alert")).to_contain_text("not the file that the saved plan read")
    expect(page.locator("#sentence")).to_contain_text("The sample of 4")


def test_columns_can_be_named_and_a_file_s_words_stay_text(tab):
    page = tab("lives")
    cells = "Wert;<img src=x onerror=alert(1)>\n" + "".join(f"{t};<i>a{t}\n" for t in (12, 34, 56))
    name = "../<b>lives.csv"
    page.locator("[data-file]").set_input_files(
        dict(name=name, mimeType="text/csv", buffer=cells.encode())
    )
    settled(page)
    page.locator(".roles select").first.select_option(label="Wert")
    assert "Read 3 rows of _<b>lives.csv" in settled(page)
    assert page.locator("main :is(b, i, img[src=x])").count() == 0


def test_a_saved_plan_takes_its_results_later_and_shows_a_change(tab, tmp_path):
    page = tab("units", TYPED["units"])
    settled(page)
    saved = download(page, "Save as JSON", tmp_path)
    name = json.loads(saved.read_text("utf-8"))["plan_name"]
    later = tab()
    later.locator("#open").set_input_files(saved)
    expect(later.get_by_label("Reliability required")).to_have_value("0.9")
    fill(later, dict(failures="1", units="22"))
    said = settled(later)
    assert said.startswith("Verdict: failed") and f"against plan {name}, saved" in said
    fill(later, dict(reliability="80%", max_failures="1"))
    assert "The plan was changed" in settled(later)
    assert "The plan was changed" in download(later, "the report", tmp_path).read_text("utf-8")


def test_a_result_of_the_first_release_opens_and_asks_for_its_file(tab, tmp_path):
    page = tab()
    for stored in json.loads((DATA / "first-release-results.json").read_text("utf-8")):
        (path := tmp_path / "a.json").write_text(json.dumps(stored))
        page.evaluate("document.querySelector('h1').remove()")
        page.locator("#open").set_input_files(path)
        expect(page.locator("h1")).to_be_visible()
        for key, name in stored["parameters"].items():
            if key.endswith("_file") and name:
                expect(page.locator(f"#{key}-said")).to_contain_text("Choose that file again")
                page.locator(f"[data-file={key}]").set_input_files(DATA / name)
                expect(page.locator(f"#{key}-said")).to_be_empty()
        said = settled(page)
        assert stored["plan"]["sentence"][:15] in said and "was changed" not in said


def test_long_work_shows_progress_holds_up_no_other_tab_and_can_be_cancelled(tab):
    slow = tab("stresses", TYPED["stresses"] | dict(simulations="50000"))
    expect(slow.locator("#progress")).to_contain_text(",000 tests")
    quick = tab("units", TYPED["units"] | dict(reliability="95%"))
    assert settled(quick).startswith("Test 45 units")
    expect(slow.locator("#busy")).to_be_visible()
    slow.get_by_role("button", name="Cancel").click()
    settled(slow)
    expect(slow.locator("#answer")).to_contain_text("Cancelled")
    fill(slow, dict(simulations="100"))
    assert "from 100 simulated tests" in settled(slow) and "45 units" in settled(quick)


@pytest.mark.parametrize("name", [None, "units", "stresses", "lives"])
def test_axe_finds_nothing_and_a_phone_needs_no_scrolling_across(name, tab):
    page = tab(name, TYPED["units"] | dict(prior="9 of 10 working") if name == "units" else None)
    if name == "lives":
        page.get_by_label("Or paste the cells").fill(DOUBTFUL)
    if name:
        settled(page)
    page.evaluate("document.querySelectorAll('details').forEach(one => one.open = true)")
    found = Axe().run(page, options={"preload": False})
    assert not found.violations_count, found.generate_report()
    page.set_viewport_size({"width": 375, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_an_upload_over_the_limit_is_refused_by_the_page(tab):
    page, content = tab("lives"), b"1\n" * (pages.MOST_UPLOAD // 2 + 1)
    page.locator("[data-file]").set_input_files(
        dict(name="a.csv", mimeType="text/csv", buffer=content)
    )
    expect(page.locator("#alert")).to_have_text("a.csv is over the limit of 10 MB.")
