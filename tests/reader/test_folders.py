"""Folders, the files that a sheet names, and writing beside them."""

import io

import pytest
import xlsxwriter

from khak.core.checks import Refusal
from khak.core.method import SheetType
from khak.core.text import Text
from khak.formats.output import write_whole
from khak.methods.identification.water_content import WaterContent
from khak.reader.discover.paths import sheets_in
from khak.reader.read import read_project
from khak.reader.single_file import read_entry

from saving import saved_in, xlsx
from support import ids

SHEET = "test,water content\nwater content (%),16\n"


def results_workbook():
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        book.set_properties({"author": "khak"})
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["test", "sample", "water content (%)"])
        sheet.write_row(1, 0, ["water content", "U1", 16])
    return content.getvalue()


def test_what_is_no_sheet_is_skipped_with_a_note(tmp_path):
    others = {
        "~$book.xlsx": b"\x05owner",
        "._b.csv": b"\0\5\x16\7",
        "prices.csv": "item,price\ntin,2",
        "empty.csv": "",
        "results.xlsx": results_workbook(),
        "photo.jpg": b"\xff\xd8",
        "backup.khak": b"SQLite format 3\0",
    }
    saved_in(
        tmp_path,
        {
            "b.CSV": SHEET,
            "a/c.xlsx": xlsx([["test", "water content"], ["w", 17]]),
            ".git/d.csv": SHEET,
        }
        | others,
    )
    project = read_project([tmp_path])
    assert [test.result.water_content for test in project.tests] == [16, 17]
    assert {(check.id, check.level) for check in project.checks} == {("skipped", "note")}
    said = " ".join(check.message for check in project.checks)
    assert [name for name in others if name not in said] == []
    write_whole(tmp_path / "results.xlsx", b"the next results", project.inputs)
    with pytest.raises(Refusal, match="being read"):
        write_whole(tmp_path / "prices.csv", b"", project.inputs)


def test_a_file_asked_for_by_name_must_hold_a_sheet_and_the_others_are_still_reduced(tmp_path):
    saved_in(tmp_path, {"a.csv": "item,price", "b.csv": SHEET, "c.xlsx": b"PK\3\4"})
    project = read_project([tmp_path, tmp_path / "a.csv", tmp_path / "gone.csv"])
    found = [ids(test, "error") for test in project.tests]
    assert found == [{"no_test"}, set(), {"unreadable_file"}, {"unreadable_file"}]


def test_a_folder_with_no_sheet_is_an_error(tmp_path):
    assert ids(read_project([tmp_path]), "error") == {"no_sheets"}


def test_a_file_is_read_once_under_any_name(tmp_path):
    saved_in(tmp_path, {"a.csv": SHEET})
    (tmp_path / "b.csv").symlink_to("a.csv")
    assert len(read_project([tmp_path, tmp_path / "a.csv", tmp_path / "." / "a.csv"]).tests) == 1


def test_uploads_of_one_name_are_both_read_unless_they_are_the_same():
    files = [("a.csv", text.encode()) for text in (SHEET, SHEET, SHEET + "sample,2")]
    assert [sheet.source.file for sheet in sheets_in(files)] == ["a.csv", "a (2).csv"]


def test_the_logo_is_loaded_and_counts_as_an_input(tmp_path):
    saved_in(
        tmp_path,
        {"p.csv": "test,project\nlogo,Art\\Logo.png", "art/logo.png": b"picture", "a.csv": SHEET},
    )
    project = read_project([tmp_path])
    assert project.lists[0].sheet.attachments == {"Art\\Logo.png": b"picture"}
    assert not [check for check in project.checks if "logo" in check.message]
    with pytest.raises(Refusal, match="being read"):
        write_whole(tmp_path / "art" / ".." / "art" / "logo.png", b"", project.inputs)


@pytest.mark.parametrize(
    ("name", "fault"),
    [
        ("../other.png", "file_outside_folder"),
        ("{root}/other.png", "file_outside_folder"),
        ("link.png", "file_outside_folder"),
        ("linked/other.png", "file_outside_folder"),
        ("none.png", "file_not_found"),
        ("none/none.png", "file_not_found"),
    ],
)
def test_a_sheet_names_files_only_in_its_own_folder(tmp_path, name, fault):
    text = f"test,project\nlogo,{name.format(root=tmp_path)}"
    saved_in(tmp_path, {"job/p.csv": text, "other.png": b"picture"})
    (tmp_path / "job/link.png").symlink_to("../other.png")
    (tmp_path / "job/linked").symlink_to(tmp_path)
    (entry,) = read_project([tmp_path / "job/p.csv"]).lists
    assert (entry.sheet.attachments, ids(entry, "warning")) == ({}, {fault})


def test_uploads_never_reach_the_disk(tmp_path, monkeypatch):
    monkeypatch.chdir(saved_in(tmp_path, {"logo.png": b"on disk"}))
    sheet = ("p.csv", b"test,project\nlogo,logo.png")
    assert [s.attachments for s in sheets_in([sheet])] == [{}]
    assert [s.attachments for s in sheets_in([("logo.png", b"sent"), sheet])] == [
        {"logo.png": b"sent"}
    ]


def test_a_file_is_read_as_a_form_of_the_callers_own(tmp_path):
    form = SheetType(name=Text("tins"), title=Text("Tins"), readings=WaterContent)
    saved_in(tmp_path, {"a.csv": "tin;water content (%)\nA;16,5", "b.csv": ""})
    assert read_entry(tmp_path / "a.csv", form).readings.trials[0].water_content == 16.5
    assert ids(read_entry(tmp_path / "b.csv", form), "error") == {"not_one_sheet"}


@pytest.mark.parametrize("name", ["none/out.pdf", ".", "x" * 300])
def test_a_path_that_cannot_be_written_is_refused(tmp_path, name):
    with pytest.raises(Refusal, match="cannot be written"):
        write_whole(tmp_path / name, b"new")


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def full(_descriptor):
        raise OSError(28, "No space left on device")

    saved_in(tmp_path, {"out.pdf": b"old"})
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(Refusal, match="No space"):
        write_whole(tmp_path / "out.pdf", b"new")
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("out.pdf", b"old")]


def test_a_loggers_file_is_read_into_its_sheet_and_not_as_a_sheet_of_its_own(tmp_path):
    sheet = "test,unconfined compression\ndiameter (mm),38\nheight (mm),76\nreadings file,log.csv"
    log = "shortening (mm),load (N)\n0,0\n1,50\n2,80\n3,70"
    saved_in(tmp_path, {"log.csv": log, "u1.csv": sheet})
    for paths in ([tmp_path], sorted(tmp_path.iterdir()), [tmp_path / "u1.csv"]):
        project = read_project(paths)
        assert ([test.result is None for test in project.tests], project.checks) == ([False], ())
        assert str(tmp_path / "log.csv") in project.inputs
