"""The scorecard, from the committed outputs that nbval holds to."""

import outputs
import pytest

from rdtlib._papers.verdicts import agrees

# For each paper: its chapters, and the numbers of its tables and figures.
EXHIBITS = {
    "chen": (["multi-state"], "1234567", "123456789"),
    "wilson": (["assurance-binomial", "assurance-weibull"], "12", "123456789"),
    "wu": (["two-stage-growth"], "", "12"),
    "zhang": (["missing-data"], "12345", "12"),
    "jeon": (["finite-lot"], ["1", "a1"], "1234"),
}


@pytest.mark.parametrize("paper", EXHIBITS)
def test_every_exhibit_is_shown_and_scored(paper):
    chapters, tables, figures = EXHIBITS[paper]
    wanted = {f"{paper}-table-{n}" for n in tables} | {f"{paper}-figure-{n}" for n in figures}
    found = set()
    for notebook in map(outputs.committed, chapters):
        html = "".join(outputs.shown(notebook, "text/html"))
        for anchor in outputs.verdicts(notebook):
            assert html.count(f'id="{anchor}"') == 1
            found.add(anchor)
    assert {anchor for anchor in found if not anchor.endswith("-text")} == wanted


def test_chen_counts_match_an_independent_recomputation():
    rows = outputs.rows(outputs.committed("multi-state"), "How the printed sample sizes fare")
    printed, exact, over = ([int(row[i]) for row in rows] for i in (1, 2, 3))
    assert printed == [35, 21, 43, 133, 133, 133, 114]
    assert exact == [16, 12, 24, 37, 50, 43, 52]
    assert over == [14, 5, 18, 55, 50, 30, 11]


def test_what_rests_on_a_stand_in_says_so_and_is_not_checkable():
    resting = {
        "assurance-binomial": ["figure-3", "figure-4"],
        "assurance-weibull": ["table-2", *(f"figure-{n}" for n in range(5, 10))],
    }
    for name, exhibits in resting.items():
        notebook = outputs.committed(name)
        for anchor in (f"wilson-{exhibit}" for exhibit in exhibits):
            assert set(outputs.verdicts(notebook)[anchor]) == {"not checkable"}
            html = next(item for item in outputs.shown(notebook, "text/html") if anchor in item)
            assert "Simulated stand-in" in html


def test_agreement_is_to_the_printed_precision():
    assert agrees("0.30", 0.304) and not agrees("0.30", 0.306) and agrees("0.3", 0.34)
