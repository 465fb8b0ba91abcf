"""`rdt solve`: the answer of `rdt run`, with no kernel and no files."""

import json
import subprocess
import sys

import pytest

from rdtlib._cli import cli
from tests.support.paths import DATA

LOG = DATA / "log.csv"


@pytest.mark.parametrize(
    "arguments",
    [
        ["plan-lot", "-p", "lot_size", "200", "-p", "title", "1.10"],
        ["plan-mtbf", "-p", "mtbf", "700", "-p", "failures", "1", "-p", "history_file", LOG],
    ],
)
def test_it_gives_what_run_prints_and_stores(arguments, rdt, tmp_path):
    text, stored = rdt("solve", *arguments).stdout, rdt("solve", *arguments, "--json").stdout
    assert text.startswith("Test ") and not any(tmp_path.iterdir())
    assert rdt("run", *arguments).stdout.startswith(f"{text}Wrote ")
    name = arguments[0]
    assert stored == (tmp_path / f"{name}.json").read_text(encoding="utf-8")
    assert rdt("solve", name, "-f", f"{name}.json").stdout == text


def test_a_value_on_the_command_line_wins_over_a_file(tmp_path, capsys):
    (file := tmp_path / "mine.yaml").write_text("reliability: 90%\nconfidence: 95%")
    pairs = ["-p", "reliability", "0.999", "-p", "max_failures", "0"]
    assert cli.main(["solve", "plan-pass-fail", *pairs, "-f", str(file), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["plan"]["units"] == 2995  # 0.999 ** n <= 0.05


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        ("finite-lot", 2, "is no worksheet"),
        ("plan-mtfb", 2, "Did you mean 'plan-mtbf'?"),
        ("plan-mtbf -p mtfb 5", 2, "Did you mean 'mtbf'?"),
        ("plan-pass-fail -p reliability 95", 2, "reliability"),
        ("plan-assurance -p assurance 0.9999", 1, "ceiling"),
    ],
)
def test_a_failure_prints_only_its_cause(arguments, status, cause, capsys):
    assert cli.main(["solve", *arguments.split(), "--json"]) == status
    printed = capsys.readouterr()
    assert cause in printed.err and not printed.out


def test_it_loads_nothing_of_jupyter_or_for_drawing():
    code = "from rdtlib._cli.cli import main, sys; main(['solve', 'plan-pass-fail']); "
    said = subprocess.check_output([sys.executable, "-c", f"{code}print(*sys.modules)"], text=True)
    heavy = {"papermill", "nbformat", "IPython", "matplotlib", "pandas", "scipy.stats", "joblib"}
    assert said.startswith("Test ") and not heavy & set(said.split())
