"""What is public stays so, and refuses bad input by name."""

import dataclasses
import inspect
import math
import re
import subprocess
import sys
from pathlib import Path

import pytest
from calls import CALLS, PUBLIC, listing

from rdtlib import InputError, binomial
from rdtlib._runner import catalog

LISTED = Path(__file__).parent / "data" / "public.txt"


def current():
    notebooks = catalog.notebooks().items()
    return [
        *listing(),
        *(f"rdt run {name}: {', '.join(one.parameters)}" for name, one in notebooks),
    ]


def test_the_public_names_are_as_listed():
    """If you only added to them, rewrite the list with `python tests/test_public.py`."""
    assert current() == LISTED.read_text("utf-8").splitlines()


def test_every_function_has_a_call():
    functions = {name for name, thing in PUBLIC.items() if inspect.isfunction(thing)}
    assert {name.split(".")[0] for name in functions - set(CALLS)} == {
        "display",
        "exercises",
        "history",
        "notebook",
        "papers",
        "worksheets",
    }


@pytest.mark.parametrize("name", [n for n in CALLS if inspect.isfunction(PUBLIC[n])])
def test_a_method_s_docstring_has_every_part_and_parameter(name):
    parts = re.split(r"^(\w+)\n-+\n", inspect.getdoc(PUBLIC[name]), flags=re.M)
    sections = dict(zip(parts[1::2], parts[2::2], strict=True))
    assert {"Parameters", "Returns", "Notes", "References", "Examples"} <= set(sections)
    heads = re.findall(r"^(\w[\w, ]*?) :", sections["Parameters"], flags=re.M)
    assert set(", ".join(heads).split(", ")) == set(inspect.signature(PUBLIC[name]).parameters)


def test_every_other_public_docstring_has_its_parameters_and_its_result():
    """A method of a paper's ledger has no example, since its chapter is one."""
    for name, thing in PUBLIC.items():
        members = inspect.getmembers(thing, inspect.isfunction) if isinstance(thing, type) else []
        calls = [f for key, f in members if key[0] != "_" and f.__module__.startswith("rdtlib")]
        for call in [thing] if inspect.isfunction(thing) else calls:
            doc, signature = inspect.getdoc(call), inspect.signature(call)
            heads = re.findall(r"^(\w[\w, ]*?) :", doc, flags=re.M)
            assert set(", ".join(heads).split(", ")) >= set(signature.parameters) - {"self"}, call
            assert signature.return_annotation is None or "Returns\n---" in doc, call
            assert name.startswith("papers") or ">>> " in doc, call


def test_a_result_is_frozen_and_can_be_subclassed():
    @dataclasses.dataclass(frozen=True, kw_only=True)
    class Signed(binomial.ClassicalPlan):
        by: str

    plan = binomial.classical_plan(reliability=0.9, confidence=0.9)
    assert str(Signed(by="QA", **dataclasses.asdict(plan))) == str(plan) == repr(plan)
    with pytest.raises(dataclasses.FrozenInstanceError):
        plan.units = 1


def bad_values(name, good, nested=False):
    if isinstance(good, list):
        return [
            [bad, *good[1:]]
            for bad in bad_values(name, good[0], nested or isinstance(good[0], list))
        ] + [0.5, "12"]
    if type(good) not in (int, float):
        return ["x"]
    lost = name in ("growth times", "life last_seen") and not nested
    bad = [math.inf, True, "1", 10**400] + [math.nan] * (not lost)
    signed = re.search(r"^(weibull|elicit) stress|celsius|^Normal mean|values|_limit|factor", name)
    return bad + [-2] * (not signed) + [1.5, 10**18] * isinstance(good, int)


@pytest.mark.parametrize("name", CALLS)
def test_bad_input_is_named(name):
    function, good = PUBLIC[name], CALLS[name]
    function(**good)
    changes = [
        {key: bad}
        for key, value in good.items()
        for bad in bad_values(f"{name.split('.')[0]} {key}", value)
    ]
    for first, second in [("acceptable", "rejectable"), ("acceptable_rate", "rejectable_rate")]:
        changes += [{first: good[second], second: good[first]}] if first in good else []
    changes += [{"celsius": [-300, 1, 1, 1]}] * ("celsius" in good)
    for key in {"failures", "max_failures"} & set(good) if {"units", "tested"} & set(good) else ():
        changes += [{key: [99] * len(good[key]) if isinstance(good[key], list) else 99}]
    for change in changes:
        if name == "multistate.pass_probability" and change.get("max_failures") == [99, 99]:
            continue  # such a test always passes, which is an answer
        with pytest.raises(InputError, match=next(iter(change))):
            function(**good | change)
            pytest.fail(f"{change} was accepted")


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory with setrlimit")
def test_past_each_limit_comes_a_quick_refusal(tmp_path):
    script = Path(__file__).with_name("oversized.py")
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


if __name__ == "__main__":
    LISTED.write_text("\n".join(current()) + "\n", "utf-8")
