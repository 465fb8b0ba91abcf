"""What the second release (commit 4b34431) stored still gives the same answer.

The data were written by that release, and must never be made again by a later one. Each case has
the parameters that were `given`, what `rdt solve` `printed`, and what `rdt solve --json` `stored`.
A case that `opens` another was given that one's stored plan first. The printed text is kept to
compare wordings by eye, since a later release may improve any sentence.
"""

import json

import pytest

from rdtlib import worksheets
from rdtlib._cli import cli
from rdtlib._core._results import figure
from tests.support.paths import DATA

CASES = json.loads((DATA / "second-release-results.json").read_bytes())
# These hold sentences, or tell when and by which release the result was written.
MAY_DIFFER = {"sentence", "reason", "notes", "read", "version", "date"}


# What has been corrected since, by case: bounds from few failures, and verdicts on a changed plan.
LIFE_BOUNDS = {"life_lower", "shape_bounds", "scale_bounds", "exponent_bounds"}
CORRECTED_BOUNDS = {"example-fit-life", "question-lives", "file-lives", "file-lives-at-stresses"}
CORRECTED_VERDICTS = {"saved-pass-fail-changed", "saved-measured-changed", "saved-after-results"}


def as_corrected(name, found):
    """The stored result, with the values that have been corrected as they are now."""
    stored = CASES[name]["stored"]
    if name in CORRECTED_BOUNDS:
        bounds = {key: found["plan"][key] for key in LIFE_BOUNDS & stored["plan"].keys()}
        return stored | {"plan": stored["plan"] | bounds, "command": found["command"]}
    if name in CORRECTED_VERDICTS:
        return stored | {"verdict": stored["verdict"] | {"passed": False, "finished": False}}
    return stored


def cases(names):
    """The names as parameters. Those of plan-weibull are slow, because it simulates."""
    for name in names:
        if CASES[name]["stored"]["worksheet"] == "plan-weibull":
            yield pytest.param(name, marks=pytest.mark.slow)
        else:
            yield name


@pytest.fixture(autouse=True)
def beside_the_files(monkeypatch):
    """The cases name their files by paths from tests/data."""
    monkeypatch.chdir(DATA)


@pytest.fixture
def solved(tmp_path, capsys):
    """What `rdt solve --json` writes when it is given these contents, each as a file."""

    def solve(worksheet, *contents):
        arguments = ["solve", worksheet, "--json"]
        for number, content in enumerate(contents):
            path = tmp_path / f"{number}.json"
            path.write_text(json.dumps(content), "utf-8")
            arguments += ["-f", str(path)]
        assert cli.main(arguments) == 0
        return json.loads(capsys.readouterr().out)

    return solve


def assert_kept(found, stored, place="result"):
    """Everything that was stored is found again. A later release may add keys."""
    if isinstance(stored, dict):
        assert isinstance(found, dict), place
        for key, value in stored.items():
            assert key in found, f"{place}.{key}"
            # A date among the parameters was typed by the user, so it must be kept.
            if key not in MAY_DIFFER or place == "result.parameters":
                assert_kept(found[key], value, f"{place}.{key}")
    elif isinstance(stored, list):
        assert isinstance(found, list) and len(found) == len(stored), place
        for index, value in enumerate(stored):
            assert_kept(found[index], value, f"{place}[{index}]")
    elif isinstance(stored, float):
        # Machines and versions of SciPy differ in the last digits.
        assert found == pytest.approx(stored, rel=1e-6), place
    else:
        assert found == stored, place


@pytest.mark.parametrize("name", list(cases(CASES)))
def test_a_stored_result_reopens_with_its_plan_name_keys_and_values(name, solved):
    stored = CASES[name]["stored"]
    found = solved(stored["worksheet"], stored)
    assert found["plan_name"] == stored["plan_name"]
    assert_kept(found, as_corrected(name, found))
    is_corrected = any("corrected" in note for note in found["notes"])
    assert is_corrected == (name in CORRECTED_BOUNDS | CORRECTED_VERDICTS)


@pytest.mark.parametrize("name", sorted(CORRECTED_BOUNDS | CORRECTED_VERDICTS))
def test_a_correction_shows_the_old_answer_and_the_new_and_stays_when_stored(name, solved):
    stored = CASES[name]["stored"]
    found = solved(stored["worksheet"], stored)
    note = found["notes"][0]
    if name in CORRECTED_BOUNDS:
        old, new = (figure(result["plan"]["life_lower"]) for result in (stored, found))
        assert f"from {old} to {new}" in note and "likelihood ratio" in note
    else:
        assert stored["verdict"]["sentence"] in note
        assert "it is undecided, because the plan was changed" in note
    assert solved(stored["worksheet"], found) == found


def test_another_problem_is_no_correction(solved):
    stored = CASES["question-lives"]["stored"]
    assert not any(
        "corrected" in note for note in solved("fit-life", stored, {"confidence": 0.8})["notes"]
    )


@pytest.mark.parametrize("name", [name for name in CASES if "opens" in CASES[name]])
def test_a_saved_plan_takes_its_results_as_it_did(name, solved):
    case = CASES[name]
    saved = CASES[case["opens"]]["stored"]
    found = solved(saved["worksheet"], saved, case["given"])
    # The saved plan's rule is taken afresh from its sentence, so it is wording too.
    found["parameters"]["saved_plan"]["rule"] = case["stored"]["parameters"]["saved_plan"]["rule"]
    assert_kept(found, as_corrected(name, found))


@pytest.mark.parametrize("name", list(cases(CASES)))
def test_every_stored_key_is_an_attribute_of_the_answer(name):
    case = CASES[name]
    stored, given = case["stored"], case["given"]
    if "opens" in case:
        given = stored["parameters"]  # which include those of the saved plan
    answer = worksheets.solve(stored["worksheet"], **given)
    for part in ("plan", "verdict"):
        # The stored sentence is what the part prints as, and was never an attribute.
        keys = set(stored[part] or ()) - {"sentence"}
        assert not [key for key in keys if not hasattr(getattr(answer, part), key)], part
