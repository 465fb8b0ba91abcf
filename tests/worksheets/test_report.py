"""A worksheet's report: its calculation, its first page and its headline."""

import hashlib
import math
import re

import pytest
from pypdf import PdfReader
from scipy import stats

from rdtlib import worksheets
from rdtlib._app import questions, typed
from rdtlib._cli import parameters
from rdtlib.worksheets._engine import record, registry
from tests.support.known_answers import KNOWN
from tests.support.paths import DATA
from tests.support.reports import document, report_text
from tests.support.typed_answers import EXAMPLES, TYPED

VALVE = dict(reliability=0.9, confidence=0.9, max_failures=0)
HEAD = dict(document="RDT-0042", revision="B", customer="Fjord & Söhne", part="Valve 7")
HEAD |= dict(specification="SP-12", failure_definition="A leak", time_unit="cycles")


def either(family):
    return lambda x, *rest: getattr(
        frozen := family(*rest[:-1]),
        "cdf" if rest[-1] else "pmf" if hasattr(frozen, "pmf") else "pdf",
    )(x)


# As spreadsheets define them.
FUNCTIONS = {
    "BINOM_DIST": either(stats.binom),
    "POISSON_DIST": either(stats.poisson),
    "HYPGEOM_DIST": either(lambda drawn, marked, size: stats.hypergeom(size, marked, drawn)),
    "BETA_DIST": either(stats.beta),
    "GAMMA_DIST": either(lambda shape, scale: stats.gamma(shape, scale=scale)),
    "NORM_S_DIST": either(stats.norm),
    "NORM_S_INV": stats.norm.ppf,
    "BETA_INV": stats.beta.ppf,
    "CHISQ_INV": stats.chi2.ppf,
    "pt": stats.nct.cdf,
    "FLOOR": lambda x, step=1: step * math.floor(x / step),
    "CEILING": lambda x, step=1: step * math.ceil(x / step),
} | dict(INT=math.floor, ABS=abs, MIN=min, MAX=max, GAMMA=math.gamma, LOG10=math.log10)
FUNCTIONS |= dict(EXP=math.exp, LN=math.log, SQRT=math.sqrt, TRUE=True, FALSE=False)


def from_form(name):
    one = questions.ALL[name]
    values = {key: typed.value(key, one.parameters[key].kind, TYPED[name]) for key in one.keys}
    return one.worksheet, values | dict(one.fixed)


OVEN = dict(activation_energy=0.7, use_celsius=55, test_celsius=125)
DAMP = OVEN | dict(exponent=3, use_humidity=0.6, test_humidity=0.85)
LIFE = dict(find="duration-for-units", units=12, life=1000, shape=0.8, acceptable=0.99)
STEP = dict(find="step", lot_size=100, tested=30, failures=1)
CASES = [(name, {}) for name in registry.NAMES if name != "plan-weibull"]
CASES += EXAMPLES.values()
CASES += [*map(from_form, TYPED), *((name, values) for name, values, _ in KNOWN)]
CASES += [
    ("plan-pass-fail", dict(reliability=0.999999, max_failures=3, acceptable=0.9999999)),
    ("plan-pass-fail", dict(max_failures=9, prior="like 18 of 20 working")),
    ("plan-pass-fail", dict(find="two-risks", acceptable=0.99, prior="like 18 of 20 working")),
    ("plan-pass-fail", dict(reliability=0.5, max_failures=2, prior="like 99 of 100 working")),
    ("plan-pass-fail", LIFE | DAMP),
    (
        "plan-pass-fail",
        LIFE | dict(distribution="lognormal", exponent=4, use_stress=2, test_stress=3),
    ),
    (
        "plan-pass-fail",
        dict(find="shown", units=9, failures=2, duration=50, shape=0.5, distribution="lognormal"),
    ),
    ("plan-pass-fail", dict(find="shown", units=3, failures=3)),
    (
        "plan-mtbf",
        dict(find="two-risks", acceptable_mtbf=3000, units=10, replacement=False, **OVEN),
    ),
    ("plan-mtbf", dict(failures=1, total_time=6000, acceleration=2)),
    ("plan-pass-fail", dict(failures=2, units=150)),
    ("plan-mtbf", dict(ended_by="failure", max_failures=5)),
    ("plan-mtbf", dict(max_failures=0, prior="like 1 failure in 100000")),
    ("plan-mtbf", dict(find="shown", time_taken=4000, failures=3)),
    ("plan-lot", STEP | dict(clean=7)),
    ("plan-lot", STEP | dict(prior={"successes": 1, "failures": 1})),
    ("plan-lot", STEP | dict(failures=9)),
    ("plan-lot", dict(find="step", lot_size=1000, reliability=1)),
    ("plan-lot", dict(lot_size=100, max_failures=5)),
    ("plan-measured", dict(units=10, known_sd=True)),
    ("plan-measured", dict(units=10, two_sided=True)),
    ("plan-measured", dict(units=10, two_sided=True, known_sd=True)),
    ("plan-measured", dict(values=[-3, -2, -2.5], lower_limit=-9, upper_limit=-1, reliability=0.9)),
    ("plan-sequential", dict(find="mtbf")),
    ("plan-sequential", dict(acceptable=0.95, rejectable=0.85, find="batches", reject_early=True)),
    (
        "plan-assurance",
        dict(design_prior="like 78 of 80 working", analysis_prior="5 of 7 working", assurance=0.3),
    ),
    ("plan-staged", dict(shares=[1, 1, 1], rejectable=0.5)),
    ("plan-staged", dict(shares=[1])),
]


@pytest.mark.parametrize(("name", "values"), CASES)
def test_each_line_of_the_calculation_gives_its_result(name, values):
    answer = worksheets.solve(name, **values)
    steps = answer._question.working().steps
    for what, numbers, result in steps:
        code = re.sub(r"(?<=[A-Z])\.(?=[A-Z])", "_", numbers).replace("×", "*").replace("^", "**")
        assert eval(code, FUNCTIONS) == pytest.approx(result, rel=1e-5, abs=1e-9), what
    nothing = values.get("failures") in (3, 9) or math.isinf(getattr(answer.plan, "life", 0) or 0)
    assert steps or nothing or not getattr(answer.plan, "failures", 1)
    parties = {risk.name.split("'")[0] for risk in answer._question.risks()}
    assert parties >= {"Consumer", "Producer"} or not record.plan_name(answer)


def test_a_failed_test_opens_on_its_verdict():
    said = report_text(worksheets.solve("plan-pass-fail", **VALVE, **HEAD, failures=1, units=22))
    order = ["RDT-0042", "Verdict: failed", "Requirement", "Test 22 units", "A leak"]
    order += ["What a pass would show", "A pass demonstrates", "Approved by", "Test record"]
    assert [said.index(one) for one in order] == sorted(said.index(one) for one in order)


def test_no_good_product_is_made_up():
    """With no failure allowed, the level that fails 5% of the time has a closed form."""
    rows = worksheets.solve("plan-pass-fail", **VALVE)._question.risks()
    name, risk, meaning = rows[1]
    assert name == "Producer's, at the AQL"
    level = float(re.search(r"reliability of ([\d.]+)%", meaning)[1]) / 100
    assert len(rows) == 2 and (risk, level) == pytest.approx((0.05, 0.95 ** (1 / 22)), abs=1e-6)
    rows = worksheets.solve("plan-mtbf", mtbf=1, max_failures=0)._question.risks()
    assert f"{math.log(0.1) / math.log(0.95):.3f}" in rows[1].definition


def test_the_report_has_every_input_and_each_file_s_checksum():
    log = DATA / "log.csv"
    answer = worksheets.solve("plan-mtbf", mtbf=500, history_file=str(log), date="3 May 2027")
    said = report_text(answer)
    assert hashlib.sha256(log.read_bytes()).hexdigest() in said and "3 May 2027" in said
    assert "mtbf 500 given" in said and "confidence 0.9 assumed" in said
    assert "end_time that of the last failure assumed" in said


def test_a_document_s_words_are_kept_as_typed(tmp_path):
    (tmp_path / "a.yaml").write_text("revision: 01\ndocument: 1.10\npart: no")
    assert parameters.from_file(tmp_path / "a.yaml") == dict(
        revision="01", document="1.10", part="no"
    )
    assert parameters.from_text("part", "Valve: #7") == "Valve: #7"
    hostile = dict.fromkeys(["title", *HEAD], '</style><script>"x"</script>')
    assert "<script" not in document(worksheets.solve("plan-pass-fail", **VALVE, **hostile))


def test_a_headline_keeps_its_verdict_s_doubts():
    short = worksheets.solve("plan-mtbf", mtbf=600, max_failures=2, failures=0, total_time=500)
    assert not short.verdict.passed and "Verdict: unfinished." in report_text(short)
    lost = worksheets.solve("plan-mtbf", mtbf=600, failures=3, total_time=500)
    assert "Verdict: failed." in report_text(lost)
    values = [60, 60.2, 59.8, 60.1, 59.9, 60.3, 59.7, 60, 60.1, 49.9]
    odd = worksheets.solve("plan-measured", values=values, lower_limit=50, reliability=0.8)
    assert "Verdict: undecided, because the data reject the model." in report_text(
        odd
    ) and "60.1, 49.9." in report_text(odd)


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_first_page_stands_alone_and_the_record_has_its_own(paper, browser, tmp_path):
    page, cases = browser.new_page(), [from_form(one) for one in ("sequential", "lot", "cheapest")]
    cases += [("plan-pass-fail", LIFE | OVEN | dict(failures=1, duration=90))]
    for name, values in cases:
        page.set_content(document(worksheets.solve(name, **values | HEAD)))
        page.pdf(path=tmp_path / "a.pdf", format=paper)
        pages = [
            " ".join(one.extract_text().split()) for one in PdfReader(tmp_path / "a.pdf").pages
        ]
        assert all(one in pages[0] for one in ("Requirement", "Producer", "Approved by")), name
        assert all("RDT-0042, revision B" in one for one in pages)
        assert "Test record" in pages[-1] and "Signed" in pages[-1]
