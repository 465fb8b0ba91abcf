"""`rdt app` in Chromium, beside the least that starting it and answering have to do."""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial

from playwright.sync_api import sync_playwright
from timing import Row, seconds, shown, times

from tests.support import served
from tests.support.typed_answers import TYPED
from tools.pdf import QUIET

# For each question: the box that is typed into, and what it holds in turn.
TYPING = {
    "units": ("A pass/fail plan", "reliability", "0.9{}"),
    "fair": ("A plan for two risks", "confidence", "0.9{}"),
    "hours": ("An MTBF plan", "mtbf", "100{}"),
    "lot": ("A rule for a lot", "lot_size", "10{}"),
    "k-factor": ("A k-factor", "units", "1{}"),
    "periods": ("A plan for two periods", "consumer_risk", "0.1{}"),
    "assurance": ("An assurance plan, with a prior in words", "assurance", "0.6{}"),
    "stages": ("A staged plan", "consumer_risk", "0.1{}"),
    "sequential": ("A sequential plan", "consumer_risk", "0.1{}"),
}
# The seconds from a keystroke until the sentence is new, and until all is.
TIMED = """([name, text]) => new Promise((done) => {
    const box = document.getElementById(name), answer = document.getElementById("answer");
    const start = performance.now(), since = () => (performance.now() - start) / 1000;
    let sentence;
    box.value = text;
    box.dispatchEvent(new Event("input", {bubbles: true}));
    const watch = new MutationObserver(() => {
        if (!document.querySelector("#sentence.old")) sentence ??= since();
        if (answer.ariaBusy === "false") { watch.disconnect(); done([sentence, since()]); }
    });
    watch.observe(answer, {attributes: true, subtree: true});
})"""


def rows() -> Iterator[Row]:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page, starts = browser.new_page(), []
        for _ in range(5):
            start = time.perf_counter()
            with served.app(folder, "--no-browser") as (_, home):
                page.goto(home)
                starts.append(time.perf_counter() - start)
                time.sleep(4)  # or its workers would still be loading during the next start
        start = statistics.median(starts)
        bare = seconds(partial(subprocess.run, [sys.executable, "-c", "import shiny"], check=True))
        yield (
            "From `rdt app` to its first page, beside importing Shiny",
            "3 s",
            f"{times(start / bare)} as long ({shown(start)} against {shown(bare)})",
        )
        with served.app(folder, "--no-browser") as (_, home):
            for name, (work, key, text) in TYPING.items():
                page.goto(f"{home}?question={name}")
                for box, typed in TYPED[name].items():
                    page.locator(f'[name="{box}"]').fill(typed)
                page.locator("#answer[aria-busy=false] #figures img").first.wait_for()
                turns = [page.evaluate(TIMED, [key, text.format(i)]) for i in range(1, 8)]
                sentence, whole = map(statistics.median, zip(*turns, strict=True))
                yield (
                    f"{work}, from a keystroke to the new sentence",
                    "0.5 s",
                    f"{shown(sentence)}; with its figures and neighbours, "
                    f"{times(whole / sentence)} as long ({shown(whole)})",
                )
