"""A command's files are written all together or not at all."""

import sys
from pathlib import Path

import pytest

from rdtlib._cli import cli
from rdtlib._core._errors import RunError
from rdtlib._runner import output

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses POSIX signals and /proc")


def test_an_unwritable_folder_is_named(rdt):
    done = rdt("run", "plan-lot", "-o", "/proc")  # which not even root can write into
    assert done.returncode == 1 and "Cannot write into /proc" in done.stderr


@pytest.mark.parametrize("locked", ["a.txt", "c.txt", "d.txt"])
@pytest.mark.parametrize("fault", [PermissionError(13, "Permission denied"), KeyboardInterrupt()])
def test_files_are_replaced_all_or_none(locked, fault, tmp_path, monkeypatch):
    before = {tmp_path / name: f"old {name}" for name in ("a.txt", "c.txt")}
    for path, text in before.items():
        path.write_text(text)
    replace = Path.replace

    def refuse(source, target):
        if tmp_path / locked in (source, target):
            raise fault
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises((RunError, KeyboardInterrupt)), output.whole(tmp_path) as new:
        for name in "abcd":
            (new / f"{name}.txt").write_text("new")
    assert {path: path.read_text() for path in tmp_path.iterdir()} == before


@pytest.mark.slow
def test_a_locked_report_leaves_the_earlier_run_whole(tmp_path, monkeypatch, capsys):
    command, replace = ["run", "plan-mtbf", "-o", str(tmp_path)], Path.replace
    assert cli.main(command) == 0
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}

    def refuse(source, target):
        if tmp_path / "plan-mtbf.json" in (source, target):
            raise PermissionError(13, "Permission denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refuse)
    assert cli.main([*command, "-p", "mtbf", "5"]) == 1
    assert "plan-mtbf.json" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
