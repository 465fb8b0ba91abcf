"""A chapter gives its ledger each parameter by name, and an older copy gives its namespace."""

import pytest

from rdtlib import InputError
from rdtlib.papers import Ledger, chen, wilson, zhang

HISTORY = {"history_columns": None, "seed": 0}
OWN_TESTS = {
    "max_failures": [2, 5],
    "cumulative": True,
    "prior": {"failures": [6, 6], "survivors": 18},
    "long_reliabilities": [0.95, 0.9, 0.8],
    "long_max_failures": [1, 2, 5],
    "long_prior": {"failures": [0.2, 0.3, 0.5], "survivors": 18},
}
# For each chapter: its ledger, what that takes besides the paper's settings, and one change.
CHAPTERS = {
    "jeon": (lambda *old, **new: Ledger("jeon", *old, **new), {}, {"lot_size": 60}),
    "wu": (lambda *old, **new: Ledger("wu", *old, **new), {}, {"acceptable": 0.95}),
    "zhang": (zhang.Generator, {"history_columns": None}, {"lost": [2]}),
    "chen": (chen.Chen, OWN_TESTS, {"consumer_risk": 0.1}),
    "wilson_binomial": (wilson.Generators, HISTORY | {"plotted_units": 500}, {"assurance": 0.7}),
    "wilson_weibull": (wilson.Vessels, HISTORY | {"max_units": 1000}, {"life": 300}),
}
every_chapter = pytest.mark.parametrize("chapter", CHAPTERS)


def ledger(chapter, *mapping, **keywords):
    return CHAPTERS[chapter][0](*mapping, **keywords)


def parameters(chapter):
    """All that a chapter's ledger takes, with the paper's values."""
    return Ledger(chapter).given | CHAPTERS[chapter][1]


@pytest.fixture
def log_that_ends_at_900(tmp_path):
    path = tmp_path / "log.csv"
    failures = "".join(f"{time},failure\n" for time in (20, 55, 130, 240, 410, 600, 780))
    path.write_text(f"time,event\n{failures}900,end\n")
    return str(path)


@every_chapter
def test_the_paper_s_own_values_get_verdicts_however_they_are_given(chapter):
    values = parameters(chapter)
    for paper in (ledger(chapter), ledger(chapter, **values), ledger(chapter, values)):
        assert paper.applies
        assert paper.given == Ledger(chapter).given


@every_chapter
def test_a_change_is_noticed_by_name_and_in_a_namespace(chapter):
    change = CHAPTERS[chapter][2]
    values = parameters(chapter) | change
    namespace = values | {"__name__": "__main__", "student": 0, "pytest": pytest}
    for paper in (ledger(chapter, **values), ledger(chapter, namespace)):
        assert not paper.applies
        assert paper.changed == list(change)
        assert paper.given == Ledger(chapter).given | change


@every_chapter
def test_each_missing_keyword_is_named(chapter):
    for name in parameters(chapter):
        values = parameters(chapter)
        del values[name]
        with pytest.raises(InputError, match=f"^{name} is needed") as refusal:
            ledger(chapter, **values)
        assert refusal.value.parameter == name


@every_chapter
def test_a_misspelt_keyword_is_named_with_the_one_that_was_meant(chapter):
    [name] = CHAPTERS[chapter][2]
    values = parameters(chapter)
    values[f"{name}x"] = values.pop(name)
    with pytest.raises(InputError, match=f"^{name}x is not .* Did you mean {name}") as refusal:
        ledger(chapter, **values)
    assert refusal.value.parameter == f"{name}x"


def test_a_mapping_that_lacks_a_setting_is_refused():
    with pytest.raises(InputError, match=r"^acceptable is needed"):
        Ledger("wu", {"units": [5, 5]})


def test_a_mapping_and_keywords_cannot_be_mixed():
    with pytest.raises(InputError, match="as well as acceptable"):
        Ledger("wu", parameters("wu"), acceptable=0.95)


def test_a_value_without_its_name_is_refused():
    with pytest.raises(InputError, match="must be given by name"):
        Ledger("wu", [5, 5])


def test_a_reader_s_own_test_is_checked_either_way():
    values = parameters("chen") | {"long_max_failures": [1]}
    with pytest.raises(InputError, match="long_max_failures"):
        chen.Chen(**values)
    with pytest.raises(InputError, match="long_max_failures"):
        chen.Chen(values)


@pytest.mark.parametrize("chapter", ["wilson_binomial", "wilson_weibull"])
def test_the_seed_changes_the_stand_in_and_keeps_the_verdicts(chapter):
    values = parameters(chapter) | {"seed": 1}
    paper = ledger(chapter, **values)
    assert paper.applies
    assert paper.history != ledger(chapter).history
    # The pages of checks that were copied earlier give no history_columns.
    del values["history_columns"]
    assert ledger(chapter, values).history == paper.history


def test_a_namespace_is_told_the_end_of_a_file(log_that_ends_at_900):
    namespace = parameters("zhang") | {"history_file": log_that_ends_at_900}
    zhang.Generator(namespace)
    assert namespace["end_time"] == 900


def test_with_keywords_the_end_of_a_file_is_in_what_was_read(log_that_ends_at_900):
    values = parameters("zhang") | {"history_file": log_that_ends_at_900}
    assert zhang.Generator(**values).read.end_time == 900
    with pytest.raises(InputError, match="the log itself ends at 900"):
        zhang.Generator(**values | {"end_time": 1000})
