"""The `rdt` command, as a user runs it."""

import nbformat
import pytest

from rdtlib._cli import cli, parameters
from rdtlib._runner import catalog, runner
from tests.support import outputs

NAME = "multi-state"
SMALL = ["-p", "failure_totals", "[0, 1]", "-p", "large_totals", "[2]"]


def test_list_gives_a_parameter_file_with_the_defaults(rdt, tmp_path):
    assert [line.split()[0] for line in rdt("list").stdout.splitlines()] == [*catalog.notebooks()]
    for name, notebook in catalog.notebooks().items():
        assert all(parameter.meaning for parameter in notebook.parameters.values()), name
        (tmp_path / "mine.yaml").write_text(rdt("list", name).stdout, encoding="utf-8")
        defaults = {key: parameter.default for key, parameter in notebook.parameters.items()}
        assert parameters.from_file(tmp_path / "mine.yaml") == defaults


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        (["multi-stat"], "multi-state"),
        ([NAME, "-p", "consumers_risk", "0.1"], "consumer_risk"),
        ([NAME, "-f", "mine.yaml"], "reliabilities"),
    ],
)
def test_a_misspelt_name_starts_no_kernel(arguments, hint, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(runner, "execute", lambda *_: pytest.fail("a kernel was started"))
    (tmp_path / "mine.yaml").write_text("reliability: [0.9, 0.7]")
    assert cli.main(["run", *arguments]) == 2
    assert f"Did you mean '{hint}'?" in capsys.readouterr().err


def test_a_failed_run_leaves_the_earlier_one(rdt, tmp_path):
    (tmp_path / "mine.yaml").write_text("consumer_risk: 0.5")
    good = rdt("run", NAME, "-f", "mine.yaml", "-p", "consumer_risk", "1e-2", *SMALL, "-o", "out")
    assert good.returncode == 0, good.stderr
    notebook = nbformat.read(tmp_path / "out" / f"{NAME}.ipynb", as_version=4)
    assert "limit 1%" in outputs.text(notebook)
    written = {path: path.read_bytes() for path in (tmp_path / "out").iterdir()}

    bad = rdt("run", NAME, "-p", "consumer_risk", "5", "-o", "out")
    assert bad.returncode == 2
    assert "consumer_risk is 5" in bad.stderr and "Did you mean 0.05?" in bad.stderr
    assert "Traceback" not in bad.stderr
    assert {path: path.read_bytes() for path in (tmp_path / "out").iterdir()} == written


def test_other_files_are_never_replaced(rdt, tmp_path):
    (tmp_path / f"{NAME}.html").write_text("mine")
    assert "not replaced" in rdt("run", NAME).stderr
    assert "other files" in rdt("book", "-o", ".").stderr
    assert "own sources" in rdt("run", NAME, "-o", catalog.find(NAME).path.parent).stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_an_error_in_writing_that_names_no_file_is_still_clear(monkeypatch, capsys):
    def full_disk(arguments):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(cli, "_list", full_disk)
    assert cli.main(["list"]) == 1
    assert capsys.readouterr().err == "rdt: Cannot read or write a file: No space left on device\n"
