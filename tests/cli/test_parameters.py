"""Parameters as they are typed on a command line or saved in a file."""

import pytest

from rdtlib import InputError
from rdtlib._cli import parameters


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e-4", 0.0001),
        ("95%", 0.95),
        ("010", 10),
        ("[0.9, 0.7]", [0.9, 0.7]),
        ("(1, 2e1)", [1, 20.0]),
        ("{failures: [3, 3], survivors: 24}", {"failures": [3, 3], "survivors": 24}),
        ("no", False),
        ("null", None),
        (r'"\ud83d\ude80"', "🚀"),
        ("2026-01-02", "2026-01-02"),
    ],
)
def test_values_mean_what_they_look_like(text, value):
    assert repr(parameters.from_text("x", text)) == repr(value)


@pytest.mark.parametrize(
    "text",
    [
        "title: 1.10\nhistory_file: 007\nhistory_columns: {number: No, time: 1e3}\nmtbf: 1e3",
        '{\n\t"title": 1.10,\n\t"history_file": "007",\n\t"mtbf":\t1e3,\n'
        '\t"history_columns": {\n\t\t"number": "No",\n\t\t"time": "1e3"\n\t}\n}',
        "title:\t1.10\nhistory_file: 007\nhistory_columns:\n\tnumber: No\n\ttime: 1e3\nmtbf: 1e3",
    ],
)
def test_text_is_kept_as_typed(text, tmp_path):
    (tmp_path / "a").write_text(text)
    columns = {"number": "No", "time": "1e3"}
    typed = {"title": "1.10", "history_file": "007", "history_columns": columns, "mtbf": 1000}
    assert parameters.from_file(tmp_path / "a") == typed
    assert parameters.from_text("history_columns", "{number: No, time: 1e3}") == columns


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_files_are_read_as_editors_save_them(encoding, tmp_path):
    (tmp_path / "a.yaml").write_bytes("# Müller\r\nrisk: 1e-4\r\n".encode(encoding))
    assert parameters.from_file(tmp_path / "a.yaml") == {"risk": 0.0001}


@pytest.mark.parametrize(
    ("text", "words"),
    [("a: 1\na: 2", "line 2.*given twice"), ("a: [1", "line 1"), ("a = 1", "name: value")],
)
def test_a_bad_file_is_explained(text, words, tmp_path):
    (tmp_path / "a.yaml").write_text(text)
    with pytest.raises(InputError, match=words):
        parameters.from_file(tmp_path / "a.yaml")
