"""`rdt solve`: the answer of `rdt run`, with no kernel and no files."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from rdtlib import InputError, worksheets
from rdtlib._app import typed
from rdtlib._cli import cli, parameters, sweep
from rdtlib._runner import catalog
from rdtlib.worksheets import _registry

LOG = Path(__file__).parent / "data" / "log.csv"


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


def test_python_and_papermill_may_give_per_cent_as_text():
    words = dict(worst="80%", likely="95 %", best="99%")
    text = worksheets.solve("plan-pass-fail", reliability="93.3%", prior=words, title="50%")
    numbers = dict(worst=0.8, likely=0.95, best=0.99)
    plain = worksheets.solve("plan-pass-fail", reliability=0.933, prior=numbers, title="50%")
    assert str(text) == str(plain) and text.parameters == plain.parameters
    assert text.parameters["title"] == "50%"
    several = dict(max_failures=[0, 1], prior=dict(failures=[1, 1], survivors=8))
    found = worksheets.solve("plan-multi-state", reliabilities=["90%", 0.7], **several)
    assert found.plan.reliabilities == (0.9, 0.7)
    for wrong in ("195%", "about 95%", "%"):
        with pytest.raises(InputError, match="reliability is"):
            worksheets.solve("plan-pass-fail", reliability=wrong)


@pytest.mark.parametrize(
    ("name", "key"),
    [("plan-measured", key) for key in ("lower_limit", "upper_limit", "mean", "sd", "values")]
    + [("fit-life", "use_stress"), ("fit-life", "stresses")]
    + [("plan-mtbf", "use_stress"), ("plan-pass-fail", "test_stress")],
)
def test_a_per_cent_sign_is_refused_where_the_data_set_the_scale(name, key, tmp_path):
    """Purities near 97.5 would otherwise pass a limit of 98%, taken as 0.98."""
    listed = key in ("values", "stresses")
    text, said = "[98%]" if listed else "98%", f"{key} has 98%, which could mean 98 or 0.98"
    (file := tmp_path / "a.yaml").write_text(f"{key}: {text}")
    notebook, kind = catalog.find(name), _registry.find(name).PARAMETERS[key].kind
    for way in (
        lambda: worksheets.solve(name, **{key: ["98%"] if listed else "98%"}),
        lambda: worksheets.solve(name, **{key: typed.value(key, kind, {key: "98 %"})}),
        lambda: worksheets.solve(name, **sweep.sets(notebook, file, {})[0]),
        lambda: parameters.given(notebook, [], [(key, text)]),
        lambda: parameters.given(notebook, [file], []),
    ):
        with pytest.raises(InputError, match=said):
            way()
