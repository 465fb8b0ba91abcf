"""What was stored or written with the first release still works. The results are its own."""

import json

import pytest

from rdtlib import InputError, worksheets
from rdtlib._cli import cli, parameters, sweep
from rdtlib._runner import catalog
from rdtlib.worksheets._engine import record, reopening
from tests.support.paths import DATA

RESULTS = [json.loads((DATA / "first-release-example.json").read_text("utf-8"))]
RESULTS += json.loads((DATA / "first-release-results.json").read_text("utf-8"))


def reopened(content, path, name=None, **changes):
    path.write_text(json.dumps(content), "utf-8")
    name = name or content["worksheet"]
    return worksheets.solve(name, **parameters.from_file(path, name) | changes)


@pytest.mark.parametrize("stored", RESULTS, ids=[one["worksheet"] for one in RESULTS])
def test_a_stored_result_gives_its_answer_and_is_stored_again(stored, tmp_path, monkeypatch):
    monkeypatch.chdir(DATA)
    found = record.of(reopened(stored, tmp_path / "a.json"))
    if stored["worksheet"] == "plan-multi-state" and stored["verdict"]:
        # All four of its units failed, in a plan that could not fail. That pass has been corrected.
        assert found["status"] == "undecided" and stored["verdict"]["sentence"] in found["notes"][1]
        stored = stored | {"verdict": stored["verdict"] | {"passed": False}}
    else:
        assert not [note for note in found["notes"] if "corrected" in note]
    for part in ("plan", "verdict"):
        assert (found[part] is None) == (stored[part] is None)
        for key, value in (stored[part] or {}).items():
            if isinstance(value, float):
                assert found[part][key] == pytest.approx(value, rel=1e-6), key
            elif key not in ("sentence", "reason") and "prior" not in key:
                assert found[part][key] == value, key
    assert record.of(reopened(found, tmp_path / "a.json")) == found


def test_a_stored_result_says_what_it_took_from_the_example_or_guessed(tmp_path, monkeypatch):
    monkeypatch.chdir(DATA)
    stored = next(one for one in RESULTS if one["parameters"].get("results_file"))
    found = reopened(stored, tmp_path / "a.json")
    assert "design_prior" in found.assumed and "about another product" in found.notes[0]
    assert "Assumed, as in the stored result: {'failed': 'status'}" in found.read[0]


def test_a_stored_example_lends_its_prior_to_no_other_problem(tmp_path):
    first = next(one for one in RESULTS if one["worksheet"] == "plan-assurance")
    for stored in (first, record.of(worksheets.solve("plan-assurance"))):
        assert reopened(stored, tmp_path / "a.json").example
        with pytest.raises(InputError, match="design_prior is needed"):
            reopened(stored, tmp_path / "a.json", reliability=0.9)


def test_an_assumed_value_that_is_edited_counts_as_given(tmp_path):
    stored = record.of(worksheets.solve("plan-mtbf", mtbf=700))
    stored["parameters"]["max_failures"] = 0
    found = reopened(stored, tmp_path / "a.json")
    assert found.plan.max_failures == 0 and "max_failures" not in found.assumed


def test_a_later_format_is_refused(tmp_path):
    with pytest.raises(InputError, match="later rdtlib"):
        reopened({"rdt_format": 2, "parameters": {}}, tmp_path / "a.json", "plan-lot")


def test_a_file_that_lists_every_default_still_runs_and_sweeps(tmp_path):
    listing = reopening.first_defaults("plan-pass-fail") | dict(find="failures", units=300)
    assert reopened(listing, tmp_path / "a.yaml", "plan-pass-fail").plan.max_failures == 8
    (tmp_path / "a.yaml").write_text(json.dumps(listing | dict(units=[100, 300])))
    sets = sweep.sets(catalog.find("plan-pass-fail"), tmp_path / "a.yaml", {})
    assert [worksheets.solve("plan-pass-fail", **one).plan.max_failures for one in sets] == [1, 8]


def test_a_null_duration_still_runs_every_unit_to_failure(tmp_path, capsys):
    assert cli.main(["list", "plan-weibull"]) == 0
    (tmp_path / "a.yaml").write_text(capsys.readouterr().out, "utf-8")
    listed = parameters.from_file(tmp_path / "a.yaml", "plan-weibull") | {"simulations": 100}
    assert worksheets.solve("plan-weibull", **listed).plan.duration == 3000
    typed = parameters.from_pairs("plan-weibull", [("duration", "null")])
    assert worksheets.solve("plan-weibull", **listed | typed).plan.duration is None
