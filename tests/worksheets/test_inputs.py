"""A value that was given is used or refused, and one that was not is shown as assumed."""

import re

import pytest
from scipy import stats

from rdtlib import InputError, worksheets
from rdtlib._app import typed
from rdtlib._cli import parameters, sweep
from rdtlib._runner import catalog
from rdtlib.worksheets._engine import registry
from tests.support.paths import DATA
from tests.support.solving import example, solve

BETA = {"successes": 18, "failures": 2}


@pytest.mark.parametrize("name", registry.NAMES)
def test_with_nothing_given_it_is_the_worked_example_and_says_so(name):
    found = worksheets.solve(name, title="Mine")
    assert found.example and "worked example" in str(found)
    used = {key for key, value in found.parameters.items() if value is not None}
    assert used - {"title"} <= set(found.assumed)


def test_what_was_assumed_is_listed_whatever_its_value():
    found = solve("mtbf", mtbf=700)
    assert found.assumed == ("find", "confidence", "max_failures", "ended_by", "units")
    assert found.plan.total_time == pytest.approx(350 * stats.chi2.ppf(0.9, 6))
    assert "max_failures = 2" in str(found) and "1,611.9" in str(found) and not found.example
    assert "max_failures" not in solve("mtbf", mtbf=700, max_failures=2).assumed


@pytest.mark.parametrize(
    ("name", "values", "needed"),
    [
        ("multi-state", dict(reliabilities=[0.95, 0.9, 0.8], failures=[1, 1, 2]), "prior"),
        ("multi-state", dict(reliabilities=example("multi-state", "reliabilities")), "prior"),
        ("multi-state", dict(kind="modes"), "mode_priors"),
        ("assurance", dict(history_file=DATA / "demands.csv", reliability=0.9), "design_prior"),
        ("assurance", dict(reliability=0.9), "design_prior"),
        ("weibull", dict(stress=25, life=3000, simulations=100), "design_prior"),
    ],
)
def test_the_examples_prior_does_not_carry_over_and_the_words_offered_work(name, values, needed):
    with pytest.raises(InputError, match=f"^{needed} is needed") as refusal:
        solve(name, **values)
    offered = parameters.from_text(needed, re.search(r'"([{\[].*[}\]])"', str(refusal.value))[1])
    assert needed not in solve(name, **values | {needed: offered}).assumed


@pytest.mark.parametrize(
    ("name", "values", "unused"),
    [
        ("pass-fail", dict(find="failures", units=300, failures=4), dict(max_failures=1)),
        ("pass-fail", dict(find="two-risks", acceptable=0.99), dict(max_failures=1)),
        ("pass-fail", {}, dict(acceleration=2)),
        ("pass-fail", dict(failures=0), dict(duration=5)),
        ("mtbf", dict(find="failures", total_time=9000), dict(max_failures=2)),
        ("mtbf", {}, dict(total_time=3000)),
        ("mtbf", {}, dict(replacement=False)),
        ("mtbf", dict(failures=1, units=2, total_time=3000), dict(duration=3000)),
        (
            "mtbf",
            dict(find="two-risks", acceptable_mtbf=2000, history_file=DATA / "log.csv"),
            dict(prior={"shape": 1, "rate": 9}),
        ),
        ("staged", dict(find="equal-risks", units=[5, 5]), dict(shares=[1, 2])),
        ("lot", dict(find="step"), dict(max_failures=2)),
        (
            "multi-state",
            dict(kind="modes", mode_priors=[BETA] * 3),
            dict(prior=example("multi-state", "prior")),
        ),
        (
            "weibull",
            dict.fromkeys(["design_prior", "analysis_prior"], example("weibull", "design_prior")),
            dict(sceptical_probability=0.1),
        ),
    ],
)
def test_an_unused_value_is_refused_even_if_it_is_the_examples(name, values, unused):
    with pytest.raises(InputError, match=f"(?s)^{next(iter(unused))} is .* used only if"):
        solve(name, **values | unused)


def test_python_and_papermill_may_give_per_cent_as_text():
    words = dict(worst="80%", likely="95 %", best="99%")
    text = worksheets.solve("plan-pass-fail", reliability="93.3%", prior=words, title="50%")
    numbers = dict(worst=0.8, likely=0.95, best=0.99)
    plain = worksheets.solve("plan-pass-fail", reliability=0.933, prior=numbers, title="50%")
    assert str(text) == str(plain) and text.parameters == plain.parameters
    assert text.parameters["title"] == "50%"
    several = dict(max_failures=[0, 1], prior=dict(failures=[1, 1], survivors=8))
    found = worksheets.solve("plan-multi-state", reliabilities=["90%", 0.7], **several)
    assert found.plan.reliabilities == (0.9, 0.7)
    for wrong in ("195%", "about 95%", "%"):
        with pytest.raises(InputError, match="reliability is"):
            worksheets.solve("plan-pass-fail", reliability=wrong)


@pytest.mark.parametrize(
    ("name", "key"),
    [("plan-measured", key) for key in ("lower_limit", "upper_limit", "mean", "sd", "values")]
    + [("fit-life", "use_stress"), ("fit-life", "stresses")]
    + [("plan-mtbf", "use_stress"), ("plan-pass-fail", "test_stress")],
)
def test_a_per_cent_sign_is_refused_where_the_data_set_the_scale(name, key, tmp_path):
    """Purities near 97.5 would otherwise pass a limit of 98%, taken as 0.98."""
    listed = key in ("values", "stresses")
    text, said = "[98%]" if listed else "98%", f"{key} has 98%, which could mean 98 or 0.98"
    (file := tmp_path / "a.yaml").write_text(f"{key}: {text}")
    notebook, kind = catalog.find(name), registry.find(name).parameters[key].kind
    for way in (
        lambda: worksheets.solve(name, **{key: ["98%"] if listed else "98%"}),
        lambda: worksheets.solve(name, **{key: typed.value(key, kind, {key: "98 %"})}),
        lambda: worksheets.solve(name, **sweep.sets(notebook, file, {})[0]),
        lambda: parameters.given(notebook, [], [(key, text)]),
        lambda: parameters.given(notebook, [file], []),
    ):
        with pytest.raises(InputError, match=said):
            way()


@pytest.mark.parametrize("name", registry.NAMES)
def test_the_declared_range_holds_the_example_and_is_the_one_enforced(name):
    known = registry.find(name).parameters
    example = {key: one.example for key, one in known.items() if one.example is not None}
    for key, value in example.items():
        known[key].kind.check(key, value)
    used = worksheets.solve(name).parameters
    given = {key: value for key, value in example.items() if used[key] is not None}
    for key in given:
        with pytest.raises(InputError) as declared:
            known[key].kind.check(key, {"x": 1})
        with pytest.raises(InputError, match=re.escape(str(declared.value))):
            worksheets.solve(name, **given | {key: {"x": 1}})
