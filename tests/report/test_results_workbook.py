import datetime as dt
import io

import openpyxl
import pytest

from khak.core.rounding import Figures, Measure
from khak.language.locale import Locale
from khak.reader.read import read_project
from khak.report.blocks import Spread, Table, TableColumn
from khak.report.workbook import project_workbook
from khak.report.worksheets import blocks_workbook

from support import project_of


def opened(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def under(sheet, heading):
    found = next(cell for row in sheet.iter_rows() for cell in row if cell.value == heading)
    return sheet.cell(found.row + 1, found.column)


def test_results_are_unrounded_numbers_under_their_units(compaction):
    book = opened(project_workbook(project_of(compaction), Locale("en", "us")))
    cell = under(book["Compaction"], "Max dry density (pcf)")
    assert cell.value == pytest.approx(1.85 * 62.42796, rel=1e-6)
    assert cell.number_format == "0.0"
    assert under(book["Compaction"], "Dry density (pcf)").value == pytest.approx(1.7 * 62.42796)
    assert under(book["Summary"], "Date").value == dt.datetime(2026, 3, 21)
    assert "Excluded" in under(book["Checks"], "Message").value


@pytest.mark.parametrize("words", ["=1+1", "{=A1}", "http://a.example", "<r>b</r>", "-2+3", "007"])
def test_users_text_stays_text(compaction, words):
    sheet = compaction.replace("location", f"description,{words}\nlocation")
    book = opened(project_workbook(project_of(sheet), Locale()))
    cell = under(book["Summary of samples"], "Description")
    assert (cell.value, cell.data_type, cell.hyperlink) == (words, "s", None)


def test_persian_runs_from_the_right(compaction):
    book = opened(project_workbook(project_of(compaction), Locale("fa")))
    assert all(sheet.sheet_view.rightToLeft for sheet in book)
    assert under(book["خلاصه"], "تاریخ").value == "1405/01/01"


@pytest.mark.parametrize("language", ["en", "fa"])
def test_a_report_left_among_the_sheets_is_not_read_as_one(compaction, tmp_path, language):
    (tmp_path / "a.csv").write_text(compaction)
    first = project_workbook(read_project([tmp_path]), Locale(language), working=True)
    (tmp_path / "results.xlsx").write_bytes(first)
    assert project_workbook(read_project([tmp_path]), Locale(language), working=True) == first


def test_small_numbers_differences_and_awkward_titles():
    row = [Measure(3.16e-7, "m/s", Figures(2)), Spread(0.5, "C")]
    table = Table([TableColumn("k", "m/s"), TableColumn("spread")], [row])
    book = opened(blocks_workbook({"a/b" * 20: [table], "a:b" * 20: [table]}, Locale()))
    assert len(book.sheetnames) == 2
    assert under(book.active, "k (m/s)").number_format == "0.0E+00"
    in_fahrenheit = opened(blocks_workbook({"a": [table]}, Locale("en", "us"))).active
    assert under(in_fahrenheit, "spread").value == pytest.approx(0.9)
