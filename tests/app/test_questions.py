"""The form's questions and what is typed into them, without a browser."""

import ast
import html
import json
import re
import shlex
import shutil

import pytest
from bs4 import BeautifulSoup

from rdtlib import worksheets
from rdtlib._app import page, questions
from rdtlib._app.work import Request
from rdtlib._cli import cli
from rdtlib.worksheets._engine import registry
from tests.support.paths import FIELD
from tests.support.typed_answers import TYPED


def reply(name, texts, files=None, download=""):
    request = Request(questions.ALL[name], texts, files or {}, {}, {})
    return next(request.messages(download))


def test_every_worksheet_question_and_parameter_is_in_the_form():
    assert set(TYPED) == set(questions.ALL)
    for name in registry.NAMES:
        asked = [one for one in questions.ALL.values() if one.worksheet == name]
        known = registry.find(name).parameters
        assert {key for one in asked for key in (*one.keys, *one.fixed)} == set(known) - {
            "saved_plan",
            "earlier_result",
        }
        for key in set(known) & {"find", "kind"}:
            fixed = {one.fixed[key] for one in asked if key in one.fixed}
            chosen = {option for one in asked if key in one.keys for option in one.options(key)}
            assert fixed | chosen == set(known[key].kind.options)


@pytest.mark.parametrize("name", TYPED)
def test_the_command_and_the_call_give_the_form_s_answer(name, capsys):
    stored = json.loads(reply(name, TYPED[name], download="json")["download"]["text"])
    blocks = re.findall(r"<pre>(.*?)</pre>", reply(name, TYPED[name])["html"]["commands"], re.S)
    command, call = map(html.unescape, blocks)
    assert cli.main([*shlex.split(command)[1:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == stored and not stored["example"]
    solve = ast.parse(call).body[1].value
    values = {one.arg: ast.literal_eval(one.value) for one in solve.keywords}
    assert str(worksheets.solve(solve.args[0].value, **values).plan) == stored["plan"]["sentence"]


@pytest.mark.parametrize("name", TYPED)
def test_a_form_starts_empty_and_has_no_answer(name):
    question = questions.ALL[name]
    form = str(page.body(question, {}))
    assert not re.search(r'placeholder|<input[^>]* value="[^"]|<textarea[^>]*>[^<]', form)
    assert len(ids := re.findall(r' id="([^"]*)"', form)) == len(set(ids))
    assert "fill in" in reply(name, dict.fromkeys(question.keys, ""))["html"]["sentence"]


def test_each_fault_stands_beside_its_own_field():
    fields = reply("fair", TYPED["fair"] | dict(reliability="90", confidence="abc"))["fields"]
    assert "Did you mean 0.9?" in fields["reliability"]["text"]
    assert {key for key, said in fields.items() if said["kind"] == "error"} == {
        "reliability",
        "confidence",
    }
    fields = reply("duration", TYPED["duration"] | dict(shape=""))["fields"]
    assert fields["shape"]["kind"] == "prompt"
    assert "Read as 1000" in reply("hours", TYPED["hours"])["fields"]["mtbf"]["text"]


def test_no_box_names_a_file(tmp_path):
    (secret := tmp_path / "log.csv").write_text("Time\n10\n40\n150\n400")
    for text in (str(secret), json.dumps({"assumed": str(secret)})):
        assert "fill in" in reply("growth", {"history_file": text})["html"]["sentence"]


@pytest.mark.parametrize("file", sorted(FIELD.glob("*.*")), ids=lambda path: path.name)
def test_any_file_gives_an_answer_or_a_note_and_each_offer_moves_on(file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(file, tmp_path)
    texts, files = {"history_file": "", "history_columns": ""}, {"history_file": file.name}
    first = reply("lives", texts, files)
    assert first.get("solved") or "waiting" in first["html"]["sentence"]
    said = first["fields"].get("history_file", {"offers": [], "text": ""})
    assert "history_columns" not in said["text"]
    for _, field, words in said["offers"]:
        after = reply("lives", texts | {field: words}, files)["fields"].get("history_file")
        assert after != said and "Cannot read the value" not in str(after)


def test_a_share_defective_or_a_slipped_per_cent_sign_is_queried():
    fields = reply("units", TYPED["units"] | dict(reliability="1%", confidence="0.95%"))["fields"]
    assert "Did you mean 99%?" in fields["reliability"]["text"]
    assert "Did you mean 95%?" in fields["confidence"]["text"]


@pytest.mark.parametrize(
    ("name", "texts", "key", "words"),
    [
        ("hours", dict(total_time="500"), "total_time", "used only if the failures seen are given"),
        ("hours", dict(prior="2 in"), "prior", "such as: like 2 failures in 1400"),
        ("hours", {"prior.worst": "400"}, "prior", "Likely MTBF; Best MTBF"),
        ("fair", dict(acceptable="80%"), "reliability", "below “Reliability of a good product”"),
        ("shown-measured", dict(lower_limit="9%"), "lower_limit", "Leave out the % sign"),
    ],
)
def test_a_refusal_is_in_the_form_s_own_words(name, texts, key, words):
    assert words in reply(name, TYPED[name] | texts)["fields"][key]["text"]


def test_a_new_plan_starts_with_no_failure_allowed_and_a_given_plan_does_not():
    def box(name):
        form = BeautifulSoup(page.whole(questions.ALL[name]), "html.parser")
        return form.find(id="max_failures")["value"]

    assert [box(name) for name in ("units", "hours", "duration", "risks")] == ["0", "0", "0", ""]
