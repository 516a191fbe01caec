"""khak learn, and khak audit on workbooks and archives."""

import json
from functools import partial
from random import Random

import pytest
from calculated_forms import compaction, moisture, span

import khak as api
from khak.audit.files import audit_paths
from khak.cli.questions import Interview
from khak.core.checks import Refusal
from khak.core.text import Text
from khak.language.locale import Locale
from khak.reader.forms.learn import Answer, Choice, LearntForm, Question, learn
from khak.report.workbook_audit import audits_json, audits_pdf

from saving import saved_in
from support import ids, khak

AGS = b"""\
"GROUP","LLPL"
"HEADING","LOCA_ID","SAMP_TOP","SAMP_REF","LLPL_LL","LLPL_PL","LLPL_PI"
"UNIT","","m","","%","%",""
"TYPE","ID","2DP","X","0DP","0DP","0DP"
"DATA","BH1","1.00","1","50","20","40"
"""


def wet_basis(seed):
    form = compaction(Random(seed))
    form.line(span("B13:F13"), "=100*@11/(@9-@8)")
    return form


def test_a_learnt_mapping_reads_another_copy(tmp_path):
    other = moisture(Random(2))
    saved_in(tmp_path, {"a.xlsx": moisture(Random(1)).saved(), "b.xlsx": other.saved()})
    done = khak("learn", "a.xlsx", "-o", "form.toml", cwd=tmp_path, input="")
    assert done.returncode == 0, done.stderr
    for words in ("Tin + wet soil (g)", "The arithmetic", "E9", "Agrees", "form.toml is written"):
        assert words in done.stdout
    assert (tmp_path / "form.toml").read_text("utf-8") == api.learn(tmp_path / "a.xlsx")
    (test,) = api.read(tmp_path / "b.xlsx", form=tmp_path / "form.toml").tests
    assert test.result.water_content == pytest.approx(other.value("E9"))


def test_an_edited_mapping_is_not_overwritten(tmp_path):
    saved_in(tmp_path, {"a.xlsx": moisture(Random(1)).saved()})
    saved_in(tmp_path, {"form.toml": (mapping := api.learn(tmp_path / "a.xlsx"))})
    done = khak("learn", "a.xlsx", "-o", "form.toml", "--json", "--lang", "fa", cwd=tmp_path)
    document = json.loads(done.stdout)
    assert document["mapping"] == mapping
    assert [(one["cell"], one["agrees"]) for one in document["tests"][0]["stated"]] == [
        ("E9", True)
    ]
    saved_in(tmp_path, {"form.toml": mapping + "# checked\n"})
    done = khak("learn", "a.xlsx", "-o", "form.toml", cwd=tmp_path)
    assert (done.returncode, "may hold your changes" in done.stderr) == (1, True)
    assert (tmp_path / "form.toml").read_text("utf-8").endswith("# checked\n")


def typing(monkeypatch, *lines):
    left = list(lines)

    def typed(prompt):
        if not left:
            raise EOFError
        return left.pop(0)

    monkeypatch.setattr("builtins.input", typed)


def test_questions_take_a_number_or_cells_and_may_be_left_open(monkeypatch, capsys):
    chosen, taken = Answer("not_test", "sieve"), []
    questions = [
        Question(Text(f"Question {n}"), "sieve", "retained", (), (Choice(Text("No"), chosen),))
        for n in range(4)
    ]

    def again(answers):
        if answers[-1].cells == "nowhere":
            raise Refusal("bad_answer", Text("No such cells."))
        taken[:] = answers
        return LearntForm("", (), tuple(questions))

    typing(monkeypatch, "7", "۱", "", "nowhere", "Data!D7:H7 (kg)")
    Interview(LearntForm("", (), tuple(questions)), again, Locale()).ask()
    assert taken == [chosen, Answer("reading", "sieve", "retained", "kg", "D7:H7", "Data")]
    assert "No such cells." in capsys.readouterr().out


@pytest.mark.parametrize(("answer", "is_unproved"), [("y", False), ("", True)])
def test_what_rests_on_a_label_can_be_confirmed(monkeypatch, answer, is_unproved):
    form = compaction(Random(1))
    form.cells |= {"D2": "Specific gravity", "E2": 2.7}
    again = partial(learn, "a.xlsx", form.saved())
    interview = Interview(again(()), again, Locale())
    typing(monkeypatch, answer)
    interview.confirm()
    assert ("unproved_reading" in ids(interview.form.tests[0].reduced[0])) == is_unproved


def test_the_audit_of_a_workbook(tmp_path):
    form = wet_basis(1)
    saved_in(tmp_path, {"a.xlsx": form.saved(), "form.toml": form.mapping()})
    done = khak("audit", "a.xlsx", "--json", cwd=tmp_path)
    (finding,) = json.loads(done.stdout)["findings"]
    water, dry = form.value("B11"), form.value("B12")
    assert (finding["cell"], finding["sheet"], finding["test_index"]) == ("B13", "Form", 0)
    assert (finding["formula"], finding["also"]) == ("=100*B11/(B9-B8)", span("C13:F13"))
    assert finding["recomputed"] == pytest.approx(100 * water / dry)
    assert finding["stated"] == pytest.approx(100 * water / (water + dry))
    assert done.returncode == 0
    done = khak("audit", "a.xlsx", "--form", "form.toml", "--strict", cwd=tmp_path)
    assert (done.returncode, "divided by the wet mass" in done.stdout) == (1, True)


def test_an_archive_learns_each_form_once_beside_its_ags_files(tmp_path, monkeypatch):
    learnt = []
    monkeypatch.setattr(
        "khak.reader.forms.learn.learn", lambda *file: learnt.append(file[0][-6:]) or learn(*file)
    )
    files = {"1.xlsx": compaction(Random(1)), "2.xlsx": moisture(Random(2)), "3.xlsx": wet_basis(3)}
    files = {name: form.saved() for name, form in files.items()}
    files |= {"old/4.xlsx": moisture(Random(4)).saved("pasted"), "~$1.xlsx": b"lock", "a.ags": AGS}
    saved_in(tmp_path, files | {"tel.csv": "Name,Phone\nAli,123", "z.xlsx": b"PK\x03\x04 damaged"})
    audits = audit_paths([tmp_path])
    document = audits_json(audits, Locale())
    assert learnt == ["1.xlsx", "2.xlsx", "el.csv"]
    assert [len(form["files"]) for form in document["forms"]] == [2, 2]
    found = [(f["cell"], document["tests"][f["test_index"]]["test"]) for f in document["findings"]]
    assert found == [("5", "atterberg limits"), ("B13", "compaction")]
    on_files = {c["id"]: c["message"] for c in document["checks"]}
    assert "tel.csv" in on_files["not_audited"]
    assert "z.xlsx" in on_files["unreadable_file"]
    assert audits_pdf(audits, Locale("fa")).startswith(b"%PDF")


def test_a_named_file_that_is_no_form_is_an_error(tmp_path):
    saved_in(tmp_path, {"tel.csv": "Name,Phone\nAli,123"})
    assert ids(api.read_audited(tmp_path / "tel.csv"), "error") == {"nothing_learnt"}
