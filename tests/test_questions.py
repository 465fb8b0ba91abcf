"""Questions as engineers ask them, put to the worksheets, with their known answers."""

import json
import math
import shlex
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from rdtlib import InputError, notebook, worksheets
from rdtlib._cli import cli
from rdtlib.worksheets import _record

FIELD = Path(__file__).parent / "data" / "field"
OVEN = dict(activation_energy=0.7, use_celsius=55, test_celsius=125)
BURN_IN = dict(units=77, duration=1000, confidence=0.6, **OVEN)
BOTH = dict(producer_risk=0.05, confidence=0.95)
LOT = dict(lot_size=100, acceptable_defectives=1, rejectable_defectives=8, **BOTH)
MEASURED = dict(acceptable=0.95, reliability=0.85, producer_risk=0.05, confidence=0.925)
GAMMA = dict(mtbf=600, confidence=0.8, max_failures=2)
HOT = dict(times=[410, 760, 980, 1200, 150, 300, 520, 40, 90], failed=[1, 1, 1, 0, 1, 1, 1, 1, 1])
CELSIUS = [60] * 4 + [85] * 3 + [125] * 2
COSTS = dict(unit_cost=100, redesign_cost=50_000, warranty_cost=50, sales=5000)
LEVELS = dict(acceptable=0.95, rejectable=0.85)
CONTRACT = dict(
    acceptable_mtbf=3,
    rejectable_mtbf=1,
    accept_times=[2.67, 4.32, 4.5],
    reject_times=[None, None, 0.36, 4.5],
)
KNOWN = [
    (
        "plan-pass-fail",
        dict(
            find="cheapest",
            reliability=0.85,
            confidence=0.9,
            prior="18 of 20 working",
            failures=4,
            **COSTS,
        ),
        dict(units=26, max_failures=4),
    ),
    (
        "plan-staged",
        dict(find="smallest", rejectable=0.6, shares=[1, 1], failures=[3, 1]),
        dict(units=(7, 8), producer_risk=0.1968, consumer_risk=0.09407),
    ),
    (
        "plan-sequential",
        dict(max_units=90, tested=30, failed_at=[4, 9], **LEVELS),
        dict(fixed_length=60, cap=90),
    ),
    (
        "plan-sequential",
        dict(find="batches", tested=10, failures=0, **LEVELS),
        dict(fixed_length=60),
    ),
    (
        "plan-sequential",
        dict(units=[51, 51], max_failures=[1, 4], acceptable=0.982, rejectable=0.915),
        dict(mean_if_acceptable=62.8),
    ),
    (
        "plan-sequential",
        dict(total_time=3, failed_at=[], producer_risk=0.2, **CONTRACT),
        dict(producer_risk=0.1825, consumer_risk=0.1926),
    ),
    (
        "plan-sequential",
        dict(acceptable_mtbf=3000, rejectable_mtbf=1000),
        dict(producer_risk=0.1, consumer_risk=0.1, fixed_length=9274.7),
    ),
    ("plan-mtbf", dict(max_failures=0, duration=500), dict(units=5)),
    (
        "plan-mtbf",
        dict(
            find="shown", total_time=1909.03, failures=2, confidence=0.8, prior="2 failures in 1400"
        ),
        dict(posterior_lower=600),
    ),
    (
        "plan-pass-fail",
        dict(find="shown", units=10, failures=0, prior="1 failure in 20"),
        dict(posterior_lower=0.05 ** (1 / 29)),
    ),
    (
        "plan-pass-fail",
        dict(find="shown", units=22, failures=0, confidence=0.9),
        dict(lower=0.9006),
    ),
    (
        "plan-pass-fail",
        dict(find="shown", units=22, failures=0, reliability=0.9),
        dict(confidence_reached=1 - 0.9**22),
    ),
    (
        "plan-pass-fail",
        dict(find="shown", failures=0, distribution="exponential", **BURN_IN),
        dict(fit=153.3),
    ),
    (
        "plan-pass-fail",
        dict(find="shown", units=10, failures=0, duration=2000, shape=2, b10_life=1000),
        dict(confidence_reached=1 - 0.9**40),
    ),
    (
        "plan-pass-fail",
        dict(find="risks", units=68, max_failures=2, **BOTH),
        dict(aql=0.98787, rql=0.9103),
    ),
    (
        "plan-pass-fail",
        dict(
            find="risks",
            units=5,
            max_failures=0,
            duration=2,
            life=1,
            shape=2,
            reliability=0.9,
            acceptable=0.99,
        ),
        dict(consumer_risk=0.9**20, producer_risk=1 - 0.99**20, rql=0.1 ** (1 / 20)),
    ),
    (
        "plan-pass-fail",
        dict(find="units-for-duration", mean_life=75, shape=1.5, duration=60, max_failures=0),
        dict(units=5),
    ),
    (
        "plan-pass-fail",
        dict(
            find="duration-for-units", units=77, fit=153.26, max_failures=0, confidence=0.6, **OVEN
        ),
        dict(duration=1000),
    ),
    ("plan-pass-fail", dict(reliability=0.9, prior="like 18 of 20 working"), dict(units=37)),
    (
        "plan-mtbf",
        dict(find="shown", total_time=5000, failures=4, confidence=0.6),
        dict(lower=954.81),
    ),
    ("plan-mtbf", dict(find="shown", total_time=1e6, failures=0), dict(lower=1e6 / math.log(10))),
    ("plan-mtbf", dict(find="shown", failures=0, **BURN_IN), dict(fit=153.3)),
    (
        "plan-mtbf",
        dict(fit=153.26, max_failures=0, confidence=0.6, **OVEN),
        dict(total_time=77_000),
    ),
    (
        "plan-mtbf",
        dict(
            find="risks", total_time=9400, max_failures=5, failure_rate=1e-3, acceptable_mtbf=3000
        ),
        dict(consumer_risk=stats.poisson.cdf(5, 9.4), producer_risk=stats.poisson.sf(5, 9.4 / 3)),
    ),
    ("plan-mtbf", dict(prior={"shape": 2, "rate": 1400}, **GAMMA), dict(total_time=1909.0)),
    ("plan-mtbf", dict(prior="2 failures in 1,400 hours", **GAMMA), dict(total_time=1909.0)),
    ("plan-mtbf", dict(prior={"shape": 2, "rate": 14_000}, **GAMMA), dict(total_time=0)),
    ("plan-lot", dict(find="two-risks", **LOT), dict(units=46, max_failures=1)),
    (
        "plan-lot",
        dict(find="two-risks", lot_size=100, acceptable=0.99, reliability=0.92, **BOTH),
        dict(units=46),
    ),
    (
        "plan-lot",
        dict(find="risks", units=46, max_failures=1, **LOT),
        dict(consumer_risk=stats.hypergeom.cdf(1, 100, 8, 46), producer_risk=0, rql=0.92),
    ),
    ("plan-lot", dict(lot_size=1000, max_defectives=0, confidence=0.95), dict(accept_at=(950,))),
    ("plan-lot", dict(lot_size=1000, reliability=1, confidence=0.95, find="step"), dict(units=950)),
    ("plan-lot", dict(lot_size=60, max_defectives=7), dict(max_defectives=7)),
    (
        "plan-lot",
        dict(find="shown", lot_size=60, tested=15, failures=0, confidence=0.95),
        dict(most_defectives=9),
    ),
    ("plan-measured", dict(units=43, confidence=0.99), dict(factor=1.873954, pass_fail_units=44)),
    ("plan-measured", dict(units=43, confidence=0.99, two_sided=True), dict(factor=2.222825)),
    ("plan-measured", MEASURED, dict(units=49)),
    ("plan-measured", dict(known_sd=True, **MEASURED), dict(units=26)),
    ("plan-measured", dict(mean=10, sd=2, units=10, upper_limit=14.70928), dict(lower=0.9)),
    (
        "fit-life",
        dict(times=[30, 40], failed=[0, 0], shape=2),
        dict(life_lower=50 * (math.log(0.9) / math.log(0.1)) ** 0.5),
    ),
    (
        "fit-life",
        dict(times=[7764.5, 100], celsius=[55, 125], shape=1),
        dict(activation_energy=0.7, scale=7764.5),
    ),
    (
        "fit-growth",
        dict(ends=[62, 100, 187, 210, 350, 500], failures=[12, 6, 15, 3, 18, 16]),
        dict(shape=0.8136, scale=0.4459 ** (-1 / 0.8136)),
    ),
]


def report(answer):
    notebook.show_report(answer)


@pytest.mark.parametrize(("name", "values", "truths"), KNOWN)
def test_the_answer_its_report_and_its_stored_form(name, values, truths, tmp_path, capsys):
    found = worksheets.solve(name, **values)
    for key, truth in truths.items():
        assert getattr(found.plan, key) == pytest.approx(truth, rel=3e-4), key
    report(found)
    stored = _record.of(found)
    assert set(truths) <= set(stored["plan"])
    (path := tmp_path / "stored.json").write_text(json.dumps(stored, allow_nan=False))
    capsys.readouterr()
    assert cli.main(["solve", name, "-f", str(path)]) == 0
    assert capsys.readouterr().out == f"{found}\n"


@pytest.mark.parametrize(
    ("name", "values", "passing", "failing"),
    [
        (
            "plan-pass-fail",
            dict(find="shown", failures=0, reliability=0.9, confidence=0.9),
            dict(units=22),
            dict(units=21),
        ),
        (
            "plan-mtbf",
            dict(find="shown", total_time=5000, failures=4, confidence=0.6),
            dict(mtbf=954),
            dict(mtbf=955),
        ),
        (
            "plan-mtbf",
            dict(fit=153.3, max_failures=0, failures=0, units=77, confidence=0.6, **OVEN),
            dict(duration=1000),
            dict(duration=990),
        ),
        (
            "plan-mtbf",
            dict(prior={"shape": 2, "rate": 1400}, failures=1, **GAMMA),
            dict(total_time=1168),
            dict(total_time=1167),
        ),
        (
            "plan-lot",
            dict(find="shown", lot_size=1000, failures=0, max_defectives=0, confidence=0.95),
            dict(tested=950),
            dict(tested=949),
        ),
        ("plan-lot", dict(find="two-risks", **LOT), dict(failures=1), dict(failures=2)),
        ("plan-lot", dict(find="two-risks", failures=0, **LOT), dict(tested=31), dict(tested=30)),
        (
            "plan-measured",
            dict(mean=0, sd=1, units=10, reliability=0.9),
            dict(upper_limit=2.3547),
            dict(upper_limit=2.3546),
        ),
        (
            "plan-measured",
            dict(mean=0, sd=1, units=10, reliability=0.9, lower_limit=-9),
            dict(upper_limit=2.8564),
            dict(upper_limit=2.8563),
        ),
        (
            "plan-measured",
            dict(mean=0, sd=1, units=52, upper_limit=1.6, **MEASURED),
            dict(lower_limit=-1.8),
            dict(lower_limit=-1.7),
        ),
    ],
)
def test_the_verdict_turns_where_it_should(name, values, passing, failing):
    answers = [worksheets.solve(name, **values, **more) for more in (passing, failing)]
    assert [answer.verdict.passed for answer in answers] == [True, False]
    report(answers[0])


def test_the_plan_if_the_constants_are_a_fifth_lower():
    damp = dict(exponent=3, use_humidity=0.4, test_humidity=0.8)
    found = worksheets.solve("plan-mtbf", mtbf=1e6, max_failures=0, **OVEN, **damp)
    for note, factor in zip(found.notes, [77.645**0.8 * 8, 77.645 * 2**2.4], strict=True):
        time = float(note.split("total time of ")[1].split(", ")[0].replace(",", ""))
        assert time == pytest.approx(1e6 * math.log(10) / factor, rel=2e-4)
    load = dict(exponent=2, use_stress=5, test_stress=15)
    both = worksheets.solve("plan-mtbf", mtbf=1e6, **OVEN, **load).plan
    assert both.acceleration == pytest.approx(9 * 77.645, rel=1e-5)


@pytest.mark.parametrize(
    ("name", "values", "without"),
    [
        (
            "plan-pass-fail",
            dict(reliability=0.9, max_failures=0, prior=dict(worst=0.8, likely=0.95, best=0.99)),
            "29 units",
        ),
        (
            "plan-mtbf",
            dict(max_failures=0, prior=dict(worst=400, likely=1000, best=5000)),
            "2,302.6",
        ),
        ("plan-lot", dict(find="step", lot_size=100, prior="9 of 10 passed"), "37 units"),
        ("plan-assurance", dict(design_prior="like 99 of 100 working"), "59 units"),
        (
            "plan-multi-state",
            dict(kind="modes", reliabilities=[0.9], max_failures=[0], mode_priors=["9 of 10 work"]),
            "22 units",
        ),
    ],
)
def test_a_prior_in_words_shows_what_it_became_and_the_plan_without_it(name, values, without):
    *_, became, classical = worksheets.solve(name, **values).notes
    assert "given in words" in became and ("Beta(" in became or "Gamma(" in became)
    assert classical.startswith("Without a prior") and without in classical


@pytest.mark.parametrize(
    ("name", "values", "cause"),
    [
        ("plan-pass-fail", dict(find="shown", units=22), "failures is needed"),
        ("plan-pass-fail", dict(find="risks", units=22), "max_failures is needed"),
        (
            "plan-pass-fail",
            dict(find="shown", units=22, failures=0, max_failures=0),
            "used only if",
        ),
        ("plan-pass-fail", dict(find="shown", units=22, failures=0, life=5), "with a duration"),
        (
            "plan-pass-fail",
            dict(find="duration-for-units", units=9, shape=2, life=5, mean_life=9),
            "same thing",
        ),
        (
            "plan-pass-fail",
            dict(find="duration-for-units", units=9, shape=2, b10_life=5, reliability=0.95),
            "reliability is 0.95",
        ),
        ("plan-pass-fail", dict(find="duration-for-units", units=9, shape=2, fit=5), "shape is 2"),
        ("plan-pass-fail", dict(prior="pretty good"), "like 18 of 20 working"),
        (
            "plan-pass-fail",
            dict(prior=dict(worst=80, likely=95, best=99)),
            r"In prior: worst.*0\.8",
        ),
        ("plan-pass-fail", dict(prior="2 of 20"), "like 18 of 20 working"),
        (
            "plan-pass-fail",
            dict(find="risks", units=9, max_failures=0, duration=9, fit=9),
            "plan-mtbf",
        ),
        (
            "plan-mtbf",
            dict(find="risks", units=9, max_failures=0, total_time=9, replacement=False),
            "Give the duration",
        ),
        ("plan-pass-fail", dict(find="cheapest", **COSTS), "prior is needed"),
        ("plan-pass-fail", dict(sales=9), "only if find is cheapest"),
        ("plan-sequential", dict(acceptable=0.99), "rejectable is needed"),
        ("plan-sequential", dict(failures=2, **LEVELS), "tested is needed"),
        ("plan-sequential", dict(accept_at=[9], **LEVELS), "reject_at is needed"),
        ("plan-sequential", dict(max_time=9, **CONTRACT), "no boundaries are given"),
        ("plan-sequential", dict(acceptable=0.9, **CONTRACT), "pass-fail or batches"),
        ("plan-mtbf", dict(mtbf=5, fit=9), "same thing"),
        ("plan-mtbf", dict(acceleration=9, **OVEN), "acceleration is not given"),
        ("plan-mtbf", dict(activation_energy=0.7, use_celsius=55), "test_celsius is needed"),
        (
            "plan-mtbf",
            dict(find="shown", units=5, duration=9, failures=1, replacement=False),
            "total_time",
        ),
        ("plan-lot", dict(find="shown", tested=15, failures=0), "lot_size is needed"),
        (
            "plan-lot",
            dict(find="two-risks", lot_size=100, acceptable=0.99),
            "reliability is needed",
        ),
        ("plan-lot", LOT | dict(find="two-risks", rejectable_defectives=1), "must have more"),
        ("plan-measured", dict(reliability=0.99), "units is needed"),
        ("plan-measured", dict(values=[1, 2, 4], lower_limit=0, units=9), "3 values"),
        ("plan-measured", dict(values=[1, 2, 4], lower_limit=0, sd=1), "known_sd"),
        (
            "plan-measured",
            dict(values=[1, 2, 4], lower_limit=0, two_sided=True),
            "no limit is given",
        ),
        ("fit-life", dict(use_celsius=40, **HOT), "several temperatures"),
        ("fit-life", dict(stresses=CELSIUS, model="arrhenius", **HOT), "scale is not named"),
        ("fit-life", dict(celsius=CELSIUS, model="none", **HOT), "several stresses"),
        ("fit-life", dict(failed=[1, 0]), "times is needed"),
        (
            "fit-growth",
            dict(history_file=FIELD / "log-start-and-end.txt", end_time=900),
            "ends at 1,200",
        ),
    ],
)
def test_refusals(name, values, cause):
    with pytest.raises(InputError, match=cause):
        worksheets.solve(name, **values)


def test_values_that_do_not_look_normal(tmp_path):
    scores = stats.norm.ppf((np.arange(30) + 0.5) / 30)
    for values, warned in [(scores, False), (np.exp(scores), True)]:
        (path := tmp_path / "a.csv").write_text("Force\n" + "\n".join(map(str, values)))
        found = worksheets.solve(
            "plan-measured", results_file=path, lower_limit=-9, reliability=0.9
        )
        assert ("do not look normal" in str(found.verdict)) == warned == bool(found.notes)


@pytest.mark.parametrize(
    ("header", "convert"),
    [("Temp (K)", lambda c: c + 273.15), ("Temp (F)", lambda c: 1.8 * c + 32), ("Temp", None)],
)
def test_a_file_s_temperatures_are_taken_on_the_scale_that_it_names(header, convert, tmp_path):
    rows = (
        f"{t},{f},{(convert or float)(c)}" for t, f, c in zip(*HOT.values(), CELSIUS, strict=True)
    )
    (path := tmp_path / "a.csv").write_text(f"Hours,Failed,{header}\n" + "\n".join(rows))
    if not convert:
        with pytest.raises(InputError, match="kelvin_from"):
            worksheets.solve("fit-life", history_file=path)
    words = None if convert else {"kelvin_from": "celsius"}
    found = worksheets.solve("fit-life", history_file=path, history_columns=words)
    assert found.plan.life == pytest.approx(
        worksheets.solve("fit-life", celsius=CELSIUS, **HOT).plan.life
    )
    assert "use_celsius" in found.assumed and found.parameters["use_celsius"] == 60


def test_a_fit_warns_where_its_model_does_not_hold():
    weibull = (-np.log1p(-(np.arange(40) + 0.5) / 40)).tolist()

    def notes(name="fit-life", **values):
        return " ".join(worksheets.solve(name, **values).notes)

    assert not notes(times=weibull) and "conflict with a shape of 2" in notes(
        times=weibull, shape=2
    )
    assert "Weibull distribution fits better" in notes(times=weibull, distribution="lognormal")
    stresses = [1] * 40 + [2] * 40
    assert not notes(times=[*weibull, *(t / 8 for t in weibull)], stresses=stresses)
    assert "one shape" in notes(
        times=[*weibull, *(t**0.25 / 8 for t in weibull)], stresses=stresses
    )
    assert "rising with the stress" in notes(
        times=[*weibull, *(t * 8 for t in weibull)], stresses=stresses
    )
    assert "only 3 times" in notes(times=[100] * 2 + [200] * 3 + [300] * 5)
    assert "rests on the law" in notes(celsius=CELSIUS, use_celsius=25, **HOT)
    assert "not follow a power law" in notes("fit-growth", times=[*range(1, 16), *range(985, 1000)])


def test_a_known_spread_and_a_file_s_limits_are_checked(tmp_path):
    (path := tmp_path / "a.csv").write_text("Force,USL\n10.02,10.03\n10.05,10.03\n9.98,10.03")
    asked = dict(results_file=path, lower_limit=9.9, reliability=0.9, known_sd=True)
    for sd in (0.003, 0.03):
        found = worksheets.solve("plan-measured", sd=sd, **asked)
        assert "'USL' (10.03) may hold limits" in found.notes[0]
        assert ("conflict" in str(found.verdict)) == (sd == 0.003)


@pytest.mark.parametrize(
    ("given", "doubted"),
    [
        (dict(lower_limit=9.5, upper_limit=11), ""),
        (dict(lower_limit=9.5), "'USL' (11)"),
        (dict(lower_limit=5.9, upper_limit=11), "'LSL' (9.5)"),
        (dict(lower_limit=5.9, upper_limit=110), "'LSL' (9.5) and 'USL' (11)"),
        (dict(lower_limit=9.5, results_columns={"ignore": ["USL"]}), ""),
    ],
)
def test_a_verdict_against_other_limits_than_the_file_s_says_so(given, doubted, tmp_path):
    rows = (f"9,5;10,{digits};11" for digits in (21, 25, 18, 23, 27, 22))
    (path := tmp_path / "a.csv").write_text("\n".join(["LSL;Kraft;USL", *rows]))
    found = worksheets.solve("plan-measured", results_file=path, reliability=0.9, **given)
    assert found.verdict.passed
    assert ("do not rely" in str(found.verdict)) == bool(doubted)
    assert [note.split(" may hold")[0] for note in found.notes] == [f"The file's {doubted}"] * bool(
        doubted
    )


def test_a_file_s_lower_limit_is_not_matched_by_an_upper_one(tmp_path):
    (path := tmp_path / "a.csv").write_text("LSL,Force\n9.5,9.1\n9.5,9.15\n9.5,9.05\n9.5,9.12")
    found = worksheets.solve("plan-measured", results_file=path, upper_limit=9.5, reliability=0.9)
    assert found.verdict.passed and "do not rely" in str(found.verdict)


def test_the_ends_of_several_logs(tmp_path):
    (path := tmp_path / "a.csv").write_text("system,hours\nA,1\nB,10\nA,100\nB,20")
    found = worksheets.solve("fit-growth", history_file=path)
    assert "end_time" in found.assumed and "end at their last failure" in found.notes[0]
    for ends in [dict(end_time=1000), dict(end_times=[1000, 1000])]:
        found = worksheets.solve("fit-growth", history_file=path, **ends)
        assert found.plan.shape == pytest.approx(4 / math.log(1e12 / 20_000))
        report(found)


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("fit-life", {}, "Weibull shape of 1.967"),
        ("fit-life", dict(distribution="exponential"), "constant failure rate"),
        ("fit-life", dict(times=[30, 40], failed=[0, 0], shape=2), "Weibull shape of 2"),
        (
            "fit-life",
            dict(celsius=CELSIUS, use_celsius=25, distribution="lognormal", **HOT),
            "Arrhenius",
        ),
        ("fit-life", dict(stresses=CELSIUS, **HOT), "inverse power"),
        ("fit-growth", {}, "MTBF of 216"),
        ("fit-growth", dict(times=[None, 10, 100], end_time=1000), "MTBF of 1,920"),
    ],
)
def test_the_command_that_a_fit_ends_with_plans_a_test(name, values, words, capsys):
    found = worksheets.solve(name, **values)
    report(found)
    capsys.readouterr()
    assert cli.main(shlex.split(str(found).splitlines()[-1])[1:]) == 0
    said = capsys.readouterr().out
    assert said.startswith("Test ") and words in said
