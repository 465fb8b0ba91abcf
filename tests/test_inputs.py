"""The wording of refusals, and the kinds of list that are accepted."""

import numpy as np
import pandas as pd
import pytest

from rdtlib import Beta, Dirichlet, InputError, binomial, finite_lot, multistate, notebook

GOOD = {
    "reliabilities": [0.8, 0.6],
    "consumer_risk": 0.05,
    "max_failures": [2, 5],
    "prior": Dirichlet(failures=(6, 6), survivors=18),
}


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("consumer_risk", 5, "Did you mean 0.05"),
        ("consumer_risk", 0, "above 0"),
        ("consumer_risk", float("nan"), "finite"),
        ("consumer_risk", "0.05", "a number"),
        ("consumer_risk", True, "a number"),
        ("reliabilities", 0.8, "a list"),
        ("reliabilities", {0.8, 0.6}, "a list"),
        ("reliabilities", [], "at least one"),
        ("reliabilities", [0.6, 0.8], "above the one before"),
        ("reliabilities", [0.8, 0.7, 0.6], "each period"),
        ("max_failures", [5, 2], "cannot fall"),
        ("max_failures", [-1, 2], "whole number"),
        ("max_failures", [0.5, 2], "whole number"),
        ("max_failures", [0, 5000], "at most 300"),
        ("prior", (6, 6, 18), "Dirichlet"),
        ("cumulative", "no", "True or False"),
    ],
)
def test_bad_input_is_named(name, value, words):
    with pytest.raises(InputError, match=f"{name}.*{words}|{words}.*{name}"):
        multistate.period_plan(**GOOD | {name: value})


def test_more_failures_than_units_are_refused():
    with pytest.raises(InputError, match=r"max_failures is 5.*units, 4"):
        multistate.period_risks(
            units=4, reliabilities=[0.8, 0.6], max_failures=[2, 5], prior=GOOD["prior"]
        )


@pytest.mark.parametrize("value", [0, -1, float("inf"), None])
def test_priors_are_positive(value):
    with pytest.raises(InputError, match="successes"):
        Beta(successes=value, failures=1)
    with pytest.raises(InputError, match=r"failures\[1\]"):
        Dirichlet(failures=(1, value), survivors=1)


@pytest.mark.parametrize("container", [tuple, np.array, np.float32, lambda v: pd.Series(v, [7, 3])])
def test_arrays_and_series_give_the_same_plan(container):
    converted = {name: container(GOOD[name]) for name in ("reliabilities", "max_failures")}
    assert multistate.period_plan(**GOOD | converted) == multistate.period_plan(**GOOD)


def test_a_numpy_float_is_read_by_its_digits_like_any_other():
    assert notebook.stated(np.float64(0.99865)) == "99.865%"
    plain = {"reliability": 0.9, "confidence": 0.95}
    numpy = {key: np.float64(value) for key, value in plain.items()}
    assert binomial.classical_plan(**numpy).units == 29
    assert finite_lot.plan(lot_size=50, **numpy) == finite_lot.plan(lot_size=50, **plain)
