"""The scorecard, from the committed outputs that nbval holds to."""

from collections import defaultdict

import numpy as np
import pytest
from scipy import stats

from rdtlib.papers._ledger import Ledger
from rdtlib.papers._verdicts import ERRORS, Verdict, agrees, falsified
from rdtlib.papers.chen._columns import Reruns
from tests.support import outputs

# For each paper: its pages, and the numbers of its tables and figures.
EXHIBITS = {
    "chen": (["multi-state", "chen-lu-li"], "1234567", "123456789"),
    "wilson": (["assurance-binomial", "assurance-weibull", "wilson-farrow"], "12", "123456789"),
    "wu": (["two-stage-growth", "wu-liu"], "", "12"),
    "zhang": (["missing-data", "zhang-jiang-xing-qi"], "12345", "12"),
    "jeon": (["finite-lot", "jeon-ahn"], ["1", "a1"], "1234"),
}


@pytest.mark.parametrize("paper", EXHIBITS)
def test_every_exhibit_is_shown_and_scored(paper):
    chapters, tables, figures = EXHIBITS[paper]
    wanted = {f"{paper}-table-{n}" for n in tables} | {f"{paper}-figure-{n}" for n in figures}
    pages = [*map(outputs.committed, chapters)]
    found = {anchor for page in pages for anchor in outputs.verdicts(page)}
    html = "".join(piece for page in pages for piece in outputs.shown(page, "text/html"))
    for anchor in found:
        assert html.count(f'id="{anchor}"') == 1
    assert {anchor for anchor in found if not anchor.endswith("-text")} == wanted


def test_chen_counts_match_an_independent_recomputation():
    rows = outputs.rows(outputs.committed("chen-lu-li"), "How the printed sample sizes fare")
    printed, exact, over = ([int(row[i]) for row in rows] for i in (1, 2, 3))
    assert printed == [35, 21, 43, 133, 133, 133, 114]
    assert exact == [16, 12, 24, 37, 50, 43, 52]
    assert over == [14, 5, 18, 55, 50, 30, 11]
    assert sum(int(row[4]) for row in rows) == 107
    assert "532 different plans that it prints, 155" in outputs.text(
        outputs.committed("multi-state")
    )


def test_the_columns_that_reruns_reject_and_the_miscount_that_fits_them():
    rows = outputs.rows(outputs.committed("chen-lu-li"), "The p-values of the columns")
    assert [row[1] for row in rows] == [
        "(10, 15)", "Scenario I", "(1, 1, 1)", "(3, 3, 24)", "(6, 6, 18)", "(3, 12, 15)",
    ]  # fmt: skip
    assert all(float(row[3]) > 0.01 for row in rows[1:])
    assert float(rows[2][4]) <= 0.01


@pytest.mark.slow
def test_a_column_is_judged_whole_and_at_its_level():
    rng = np.random.default_rng(0)

    def columns(count):  # the sizes of a column share one error
        return np.rint(np.arange(50, 120, 10) * rng.normal(1, 0.1, (count, 1))).astype(int)

    rejected = sum(not Reruns(columns(199)).admit(columns(1)[0]) for _ in range(2000))
    assert 0 < rejected <= stats.binom.ppf(0.999, 2000, 0.01)
    reruns = Reruns(columns(199))
    zigzag = np.arange(50, 120, 10) + 5 * (-1) ** np.arange(7)
    assert (reruns.sizes.min(axis=0) < zigzag).all() and (zigzag < reruns.sizes.max(axis=0)).all()
    assert not reruns.admit(zigzag)


@pytest.mark.parametrize(
    ("evidence", "verdict"),
    [
        (dict(value=0.2288), Verdict.REPRODUCED),
        (dict(value=0.2288, derived=True), Verdict.FOLLOWS),
        (dict(value=0.23, scattered=lambda x: abs(x - 0.23) < 0.01), Verdict.SIMULATION),
        (dict(value=0.7, instead=("mended", 0.2288)), Verdict.EXPLAINED),
    ],
)
def test_each_verdict_fails_on_a_wrong_printed_value(evidence, verdict):
    def verdict_on(printed):
        paper = Ledger("wu", defaultdict(str))
        paper.printed["numbers"]["probe"] = "text", "A risk", printed
        paper.number("probe", cause="rule", **evidence)
        [check] = paper._checks.values()
        return check.verdict

    assert verdict_on("0.2288") == verdict
    assert {verdict_on(falsified("0.2288", f)) for f in ERRORS.values()} == {Verdict.UNEXPLAINED}


def test_a_planted_error_changes_at_least_the_last_digit():
    assert [falsified("3", f) for f in (0.9, 1.1, 2)] == ["2", "4", "6"]
    assert falsified("0.0012", 0.5) == "0.0006"


def test_what_starts_from_zhang_s_printed_rate_is_counted_apart():
    counts = outputs.verdicts(outputs.committed("zhang-jiang-xing-qi"))
    for exhibit in ("zhang-table-4", "zhang-table-5", "zhang-figure-2"):
        assert Verdict.FOLLOWS in counts[exhibit] and Verdict.REPRODUCED not in counts[exhibit]


def test_jeon_s_procedures_on_both_measures():
    rows = outputs.rows(outputs.committed("finite-lot"), "Two measures")
    theirs, ours = ([float(row[i]) for row in rows] for i in (2, 3))
    assert theirs == pytest.approx([0.032, 0.056, 0.092, 0.146, 0.092, 0.092], abs=5e-4)
    assert ours == [0.0966, 0.1723, 0.2977, 0.4617, 0.2934, 0.2934]


def test_what_rests_on_a_stand_in_says_so_and_is_not_checkable():
    resting = {
        "assurance-binomial": ["figure-3", "figure-4"],
        "assurance-weibull": ["table-2", *(f"figure-{n}" for n in range(5, 10))],
    }
    for name, exhibits in resting.items():
        notebook = outputs.committed(name)
        for anchor in (f"wilson-{exhibit}" for exhibit in exhibits):
            assert set(outputs.verdicts(outputs.committed("wilson-farrow"))[anchor]) == {
                "not checkable"
            }
            html = next(item for item in outputs.shown(notebook, "text/html") if anchor in item)
            assert "Simulated stand-in" in html


def test_agreement_is_to_the_printed_precision():
    assert agrees("0.30", 0.304) and not agrees("0.30", 0.306) and agrees("0.3", 0.34)
