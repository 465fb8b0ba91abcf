"""Habits of the source that no linter checks."""

import ast

import pytest

from rdtlib._runner.catalog import ROOT

SOURCES = sorted((ROOT / "rdtlib").rglob("*.py"))


def is_text_or_list(node):
    is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
    return is_text or isinstance(node, ast.JoinedStr | ast.List)


def is_truth_value(node):
    if isinstance(node, ast.UnaryOp):
        return isinstance(node.op, ast.Not)
    if isinstance(node, ast.Call):
        return ast.unparse(node.func) in ("bool", "any", "all")
    return isinstance(node, ast.Compare | ast.BoolOp)


def multiplied_by_truth(source):
    """The lines on which text or a list is multiplied by what is plainly a truth value."""
    return [
        node.lineno
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult)
        if is_text_or_list(node.left) and is_truth_value(node.right)
    ]


@pytest.mark.parametrize("source", ["'s' * (count > 1)", "[note] * bool(note)", "f'{a}' * (not b)"])
def test_the_check_finds_what_it_looks_for(source):
    assert multiplied_by_truth(source) == [1]


def test_a_choice_is_written_as_a_choice():
    found = {path: multiplied_by_truth(path.read_text("utf-8")) for path in SOURCES}
    assert not {name: lines for name, lines in found.items() if lines}
