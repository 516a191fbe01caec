"""What a logger's file holds beside the readings that are taken."""

import pytest
import triaxial_logs as clay

from khak.reader.read import read_project

from saving import rows_of, saved_in, xlsx
from support import check_of, ids

UU = "test,triaxial uu\ndiameter (mm),38\nheight (mm),76\n"
COLUMNS = "logger columns,shortening = Travel; load = Force\n"
HEADING = "Travel (mm),Force (N)\n"
# 115 N on 1134.1 mm2 at 3 mm in 76 is 97.4 kPa, and the strength is half of that.
STRENGTH = 48.7


def run(scale=1):
    return "".join(f"{n},{scale * load}\n" for n, load in enumerate((0, 60, 100, 115, 108, 101)))


def book(*names):
    return xlsx({name: rows_of(HEADING + run(2**n)) for n, name in enumerate(names)})


def reduced(folder, files, named, columns=COLUMNS):
    rows = (f"{key},{50 * 2**n},{file}\n" for n, (key, file) in enumerate(named.items()))
    sheet = f"{UU}{columns}\nspecimen,cell pressure (kPa),readings file\n{''.join(rows)}"
    (test,) = read_project([saved_in(folder, {"s.csv": sheet, **files}) / "s.csv"]).tests
    return test


def strengths(test):
    return [row.undrained_strength / STRENGTH for row in test.result.specimens]


@pytest.mark.parametrize(
    ("worksheets", "named"),
    [
        ("ABC", dict.fromkeys("ABC", "f.xlsx")),
        (["Specimen 1", "specimen2", "No. 3"], dict.fromkeys("123", "f.xlsx")),
        (["Mon", "Tue", "Wed"], {"A": "f.xlsx [Mon]", "B": "f.xlsx[tue]", "C": "f.xlsx [Wed]"}),
    ],
)
def test_each_specimen_gets_its_own_worksheet(tmp_path, worksheets, named):
    test = reduced(tmp_path, {"f.xlsx": book(*worksheets)}, named)
    assert strengths(test) == pytest.approx([1, 2, 4], rel=1e-3)
    assert not ids(test) & {"unused_worksheets", "read_twice"}


@pytest.mark.parametrize(
    ("file", "error"), [("f.xlsx", "several_worksheets"), ("f.xlsx [B]", "missing_worksheet")]
)
def test_a_worksheet_is_not_guessed(tmp_path, file, error):
    test = reduced(tmp_path, {"f.xlsx": book("Sheet1", "Sheet2")}, dict.fromkeys("12", file))
    assert ids(test, "error") == {error}


def test_a_worksheet_of_readings_that_is_left_is_a_warning(tmp_path):
    test = reduced(tmp_path, {"f.xlsx": book("first try", "A")}, {"A": "f.xlsx"})
    check = check_of(test, "unused_worksheets")
    assert strengths(test) == pytest.approx([2], rel=1e-3)
    assert (check.level, "f.xlsx [first try]" in check.message) == ("warning", True)


def test_a_worksheet_that_is_named_leaves_only_a_note_on_the_others(tmp_path):
    test = reduced(tmp_path, {"f.xlsx": book("Mon", "Tue")}, {"A": "f.xlsx [Tue]"})
    assert check_of(test, "unused_worksheets").level == "note"


def test_two_specimens_with_the_same_readings_are_a_warning(tmp_path):
    test = reduced(tmp_path, {"f.csv": HEADING + run()}, dict.fromkeys("AB", "f.csv"))
    assert check_of(test, "read_twice").cell.address == "C8"


@pytest.mark.parametrize(
    ("content", "id", "level", "address"),
    [
        (HEADING + run() + HEADING + run(2), "second_block", "error", "8"),
        (HEADING + run() + "\n" + run(2), "second_block", "warning", "9"),
        ("Travel (mm),Force (N),Force (N)\n0,0,0\n1,5,9", "repeated_label", "error", "B1"),
    ],
)
def test_a_second_block_of_readings_is_named(tmp_path, content, id, level, address):
    check = check_of(reduced(tmp_path, {"f.csv": content}, {"A": "f.csv"}), id)
    assert (check.level, check.cell.address) == (level, address)


def test_a_pause_is_no_second_block_and_spare_channels_are_one_note(tmp_path):
    lines = [f"{line},1,2,ok" for line in run().split()]
    content = "\n".join([HEADING.strip() + ",Volts,,State", *lines[:4], "", *lines[4:]])
    test = reduced(tmp_path, {"a.csv": content, "b.csv": content}, {"A": "a.csv", "B": "b.csv"})
    (note,) = (check for check in test.checks if check.id in ("unused_columns", "second_block"))
    assert (note.level, note.message.values["names"]) == ("note", ["Volts", "#4"])


def test_other_worksheets_beside_a_pasted_export_are_named(tmp_path):
    content = xlsx({"Export": clay.gds_lines(clay.stages(100)), "Tins": [["wet", 140]]})
    project = read_project([saved_in(tmp_path, {"a.xlsx": content})])
    assert "a.xlsx [Tins]" in check_of(project, "unused_worksheets").message


def test_quoted_thousands_in_a_file_with_commas(tmp_path):
    loads = (0, 1150, 2210, 3040, 3520, 3610, 3300, 2750)
    log = "shortening (mm),load (N)\n" + "".join(f'{n / 2},"{f:,}"\n' for n, f in enumerate(loads))
    sheet = "test,unconfined compression\ndiameter (mm),50\nheight (mm),100\nreadings file,log.txt"
    (test,) = read_project([saved_in(tmp_path, {"s.csv": sheet, "log.txt": log})]).tests
    assert test.result.compressive_strength == pytest.approx(3610 * 0.975 / 1.9635, abs=0.1)
