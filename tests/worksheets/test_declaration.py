"""What follows from a question's declaration: its example, its listing and its refusals."""

import shlex

import pytest

from rdtlib import InputError, worksheets
from rdtlib._cli import cli
from rdtlib.worksheets._engine import registry
from rdtlib.worksheets._engine.kinds import Entry
from rdtlib.worksheets._engine.parameters import ABOUT_THE_REPORT
from tests.support.typed_answers import EXAMPLES


def test_no_two_questions_share_a_name():
    count = sum(len(registry.find(name).questions) for name in registry.NAMES)
    assert len(EXAMPLES) == count


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_asks_its_own_question(name):
    worksheet, values = EXAMPLES[name]
    answer = worksheets.solve(worksheet, **values)
    assert name == answer._question.DECLARATION.name and not answer.example


@pytest.mark.parametrize("worksheet", registry.NAMES)
def test_a_name_means_one_thing_throughout_a_worksheet(worksheet):
    known = registry.find(worksheet).parameters
    for question in registry.find(worksheet).questions:
        for name, parameter in question.DECLARATION.parameters.items():
            first = known[name]
            assert (parameter.kind, parameter.label) == (first.kind, first.label), (
                f"{worksheet} already has a parameter {name}. Import it, or choose another name."
            )


@pytest.mark.parametrize("worksheet", registry.NAMES)
def test_the_commands_that_rdt_list_shows_run(worksheet, capsys):
    assert cli.main(["list", worksheet]) == 0
    lines = capsys.readouterr().out.splitlines()
    commands = [shlex.split(line)[2:] for line in lines if line.startswith("#   rdt solve")]
    assert len(commands) == len(registry.find(worksheet).questions)
    assert [cli.main(command) for command in commands] == [0] * len(commands)


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_value_that_a_question_does_not_declare_is_never_ignored(name):
    """It is refused by its name, unless it turns the question into one that uses it."""
    worksheet, values = EXAMPLES[name]
    sheet = registry.find(worksheet)
    declared = sheet.ask(values).DECLARATION.parameters
    for key in sheet.parameters.keys() - {*declared, *values, *ABOUT_THE_REPORT}:
        value = [7] if sheet.parameters[key].kind.entry is Entry.LIST else 7
        try:
            other = sheet.ask({**values, key: value})
        except InputError as error:
            assert error.parameter is not None
        else:
            assert key in other.DECLARATION.parameters and other.inputs.used[key] == value


def test_a_refusal_names_the_questions_that_use_the_value():
    with pytest.raises(InputError) as refusal:
        worksheets.solve("plan-pass-fail", find="failures", units=50, prior="9 of 10 working")
    assert refusal.value.parameter == "prior"
    for find in ("units", "two-risks", "cheapest", "shown with no duration", "find is failures"):
        assert find in str(refusal.value)


def test_a_question_cannot_read_what_it_did_not_declare():
    sheet = registry.find("plan-pass-fail")
    with pytest.raises(AssertionError, match="must declare shape"):
        sheet.ask({}).inputs.optional(sheet.parameters["shape"])
