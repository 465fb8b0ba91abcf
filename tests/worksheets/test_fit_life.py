"""The worksheet `fit-life`."""

import shlex

import numpy as np
import pytest

from rdtlib import InputError, notebook, worksheets
from rdtlib._cli import cli, parameters

HOT = dict(times=[410, 760, 980, 1200, 150, 300, 520, 40, 90], failed=[1, 1, 1, 0, 1, 1, 1, 1, 1])
CELSIUS = [60] * 4 + [85] * 3 + [125] * 2


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (dict(use_celsius=40, **HOT), "several temperatures"),
        (dict(stresses=CELSIUS, model="arrhenius", **HOT), "scale is not named"),
        (dict(celsius=CELSIUS, model="none", **HOT), "several stresses"),
        (dict(failed=[1, 0]), "times is needed"),
    ],
)
def test_refusals(values, cause):
    with pytest.raises(InputError, match=cause):
        worksheets.solve("fit-life", **values)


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


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({}, "Weibull shape of 1.198"),
        (dict(distribution="exponential"), "constant failure rate"),
        (dict(times=[30, 40], failed=[0, 0], shape=2), "Weibull shape of 2"),
        (dict(celsius=CELSIUS, use_celsius=25, distribution="lognormal", **HOT), "Arrhenius"),
        (dict(stresses=CELSIUS, **HOT), "inverse power"),
    ],
)
def test_the_command_that_a_fit_ends_with_plans_a_test(values, words, capsys):
    found = worksheets.solve("fit-life", **values)
    notebook.show_report(found)
    capsys.readouterr()
    assert cli.main(shlex.split(str(found).splitlines()[-1])[1:]) == 0
    said = capsys.readouterr().out
    assert said.startswith("Test ") and words in said


def suggested(answer):
    """The parameters of the command that plans a test from a fit."""
    words = shlex.split(answer.command)[3:]
    return {
        key: parameters.from_text(key, text)
        for key, text in zip(words[1::3], words[2::3], strict=True)
    }


@pytest.mark.parametrize("distribution", ["weibull", "lognormal"])
@pytest.mark.parametrize("count", [5, 28])
def test_a_fit_hands_over_the_end_of_its_interval_that_takes_the_longer_test(distribution, count):
    """Five units must run for longer than the life, and 28 for less, so the ends differ."""
    times = (1000 * np.random.default_rng(0).weibull(2, count)).tolist()
    fit = worksheets.solve("fit-life", times=times, distribution=distribution)
    values = suggested(fit)
    durations = [
        worksheets.solve("plan-pass-fail", **values | {"shape": shape}).plan.duration
        for shape in (values["shape"], *fit.plan.shape_bounds)
    ]
    assert durations[0] == pytest.approx(max(durations), rel=1e-2)
    assert "end of its 90% interval" in str(fit)


@pytest.mark.slow
def test_a_test_planned_from_five_lives_keeps_its_risk_on_average():
    cautious, estimated = [], []
    for times in 1000 * np.random.default_rng(0).weibull(2, (200, 5)):
        fit = worksheets.solve("fit-life", times=times.tolist())
        for risks, shape in [(cautious, suggested(fit)["shape"]), (estimated, fit.plan.shape)]:
            # Five units of true shape 2 run for the time that this shape gives for 90%/90%.
            ratio = (np.log(0.1) / (5 * np.log(0.9))) ** (1 / shape)
            risks.append(0.9 ** (5 * ratio**2))
    assert np.mean(cautious) <= 0.1 < np.mean(estimated)
