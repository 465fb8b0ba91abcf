"""Every method refuses bad or oversized input, and names the argument at fault."""

import math
import re
import subprocess
import sys

import numpy as np
import pytest

from rdtlib import InputError, binomial, finite_lot, notebook
from tests.support.calls import CALLS, METHODS, good_call
from tests.support.public import PUBLIC


def bad_values(name, good, nested=False):
    if isinstance(good, list):
        return [
            [bad, *good[1:]]
            for bad in bad_values(name, good[0], nested or isinstance(good[0], list))
        ] + [0.5, "12"]
    if type(good) not in (int, float):
        return ["x"]
    lost = name in ("growth times", "life last_seen") and not nested
    bad = [math.inf, True, "1", 10**400]
    if not lost:
        bad.append(math.nan)
    signed = re.search(r"^(weibull|elicit) stress|celsius|^Normal mean|values|_limit|factor", name)
    if not signed:
        bad.append(-2)
    if isinstance(good, int):
        bad += [1.5, 10**18]
    return bad


@pytest.mark.parametrize("name", sorted({*CALLS, *METHODS}))
def test_bad_input_is_named(name):
    function, good = PUBLIC[name], good_call(name)
    function(**good)
    changes = [
        {key: bad}
        for key, value in good.items()
        for bad in bad_values(f"{name.split('.')[0]} {key}", value)
    ]
    for first, second in [("acceptable", "rejectable"), ("acceptable_rate", "rejectable_rate")]:
        if first in good:
            changes.append({first: good[second], second: good[first]})
    if "celsius" in good:
        changes.append({"celsius": [-300, 1, 1, 1]})
    if "units" in good or "tested" in good:
        too_many = max(99, int(np.sum(good.get("units", good.get("tested")))) + 1)
        for key in {"failures", "max_failures"} & set(good):
            changes.append({key: np.full(np.shape(good[key]), too_many).tolist()})
    for change in changes:
        if name == "multistate.pass_probability" and change.get("max_failures") == [99, 99]:
            continue  # such a test always passes, which is an answer
        with pytest.raises(InputError, match=next(iter(change))):
            function(**good | change)
            pytest.fail(f"{change} was accepted")


def test_a_method_with_no_written_call_takes_that_of_its_docstring(monkeypatch):
    def run_in(*, units: int, durations: list[float], shape: float = 1):
        """>>> run_in(units=3, durations=(500, 700))"""

    monkeypatch.setitem(PUBLIC, "binomial.run_in", run_in)
    monkeypatch.setattr(binomial, "run_in", run_in, raising=False)
    assert repr(good_call("binomial.run_in")) == "{'units': 3, 'durations': [500.0, 700.0]}"
    with pytest.raises(pytest.fail.Exception, match="was accepted"):
        test_bad_input_is_named("binomial.run_in")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="caps memory with setrlimit")
def test_past_each_limit_comes_a_quick_refusal(tmp_path):
    command = [sys.executable, "-m", "tests.support.oversized"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_numpy_float_is_read_by_its_digits_like_any_other():
    assert notebook.stated(np.float64(0.99865)) == "99.865%"
    plain = {"reliability": 0.9, "confidence": 0.95}
    numpy = {key: np.float64(value) for key, value in plain.items()}
    assert binomial.classical_plan(**numpy).units == 29
    assert finite_lot.plan(lot_size=50, **numpy) == finite_lot.plan(lot_size=50, **plain)
