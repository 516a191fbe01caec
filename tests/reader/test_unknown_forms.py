"""A laboratory's workbook that is reduced with no mapping."""

import io

import openpyxl

from khak.reader.read import read_project

from saving import rows_of, saved_in, xlsx
from support import alarms, check_of

REPORT = rows_of("Moisture content test\nSample,U1\nMoisture content (%),25")
ENTRY = rows_of("a,b,c\n20,140,116\n21,146,121")
COVER = rows_of("Valley Lab\nForm,12\nRevision,3")


def reduced_from(folder, content):
    return read_project([saved_in(folder, {"a.xlsx": content}) / "a.xlsx"]).tests


def test_a_report_page_is_doubted_if_the_readings_behind_it_were_not_read(tmp_path):
    (test,) = reduced_from(tmp_path, xlsx({"Report": REPORT, "Entry": ENTRY, "Cover": COVER}))
    check = check_of(test, "own_form")
    assert (check.level, test.result.water_content) == ("warning", 25)
    assert "(Entry)" in check.message
    assert "khak learn" in check.message


def test_a_cover_page_raises_no_doubt(tmp_path):
    (test,) = reduced_from(tmp_path, xlsx({"Report": REPORT, "Cover": COVER}))
    assert (test.result.water_content, alarms(test)) == (25, [])


def test_a_hidden_worksheet_is_no_test_unless_it_says_so(tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(xlsx({"Report": REPORT, "Old": REPORT})))
    book["Old"].sheet_state = "hidden"
    book.save(content := io.BytesIO())
    assert [test.source.sheet for test in reduced_from(tmp_path, content.getvalue())] == ["Report"]
