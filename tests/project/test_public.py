"""What is public stays so, is documented, and has its results checked."""

import dataclasses
import importlib
import inspect
import re

import pytest

from rdtlib import binomial
from rdtlib._core._results import Sentence
from rdtlib._runner.catalog import ROOT
from tests.support.calls import METHODS, good_call
from tests.support.public import LISTED, PUBLIC, listing
from tests.support.result_checks import (
    COVERED,
)


def test_the_public_names_are_as_listed():
    """If you only added to them, rewrite the list with `make public`."""
    assert listing() == LISTED.read_text("utf-8").splitlines()


def test_every_function_has_a_call():
    functions = {name for name, thing in PUBLIC.items() if inspect.isfunction(thing)}
    assert {name.split(".")[0] for name in functions - set(filter(good_call, METHODS))} == {
        "display",
        "exercises",
        "history",
        "notebook",
        "papers",
        "worksheets",
    }


@pytest.mark.parametrize("name", METHODS)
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


def test_every_result_class_is_covered():
    for path in (ROOT / "tests").rglob("test_*.py"):
        if "@covers(" in path.read_text("utf-8"):
            importlib.import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
    results = {
        thing
        for name, thing in PUBLIC.items()
        if isinstance(thing, type) and issubclass(thing, Sentence)
        if not name.startswith(("history.", "display.", "worksheets.", "exercises."))
    }
    assert results == COVERED, "Check each result's numbers in a test marked @covers(ItsClass)."
