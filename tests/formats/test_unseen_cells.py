"""What a workbook holds and does not show: hidden cells, covered cells and its calendar."""

import datetime as dt
import io

import openpyxl
import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.style import Style, TableProperties
from odf.table import CalculationSettings, NullDate, Table, TableCell, TableColumn, TableRow
from odf.text import P
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from khak.project.assembly import assemble

from saving import FORMATS, Formatted, Worksheet, faults, read, rows_of
from support import check_of, ids

TINS = rows_of("test,water content\nwet soil (g),dry soil (g)\n120,100\n120.9,100\n120,100")


def xlsx(cells, rows=(), columns=(), sheet=False, in_1904=False):
    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904 if in_1904 else book.epoch
    page = book.create_sheet("tins")
    for row, line in enumerate(cells, 1):
        for column, cell in enumerate(line, 1):
            value, code = (cell.value, cell.code) if isinstance(cell, Formatted) else (cell, None)
            page.cell(row, column, value).number_format = code or "General"
    for row in rows:
        page.row_dimensions[row + 1].hidden = True
    for column in columns:
        page.column_dimensions[get_column_letter(column + 1)].hidden = True
    page.sheet_state = "hidden" if sheet else "visible"
    return book


def xls(cells, rows=(), columns=(), sheet=False, in_1904=False):
    book = xlwt.Workbook()
    book.dates_1904 = in_1904
    page = book.add_sheet("tins")
    for row, line in enumerate(cells):
        for column, cell in enumerate(line):
            value, code = (cell.value, cell.code) if isinstance(cell, Formatted) else (cell, None)
            page.write(row, column, value, xlwt.easyxf(num_format_str=code))
    for row in rows:
        page.row(row).hidden = True
    for column in columns:
        page.col(column).hidden = True
    page.visibility = int(sheet)
    return book


def ods(cells, rows=(), columns=(), sheet=False, in_1904=False):
    book = OpenDocumentSpreadsheet()
    book.automaticstyles.addElement(style := Style(name="page", family="table"))
    style.addElement(TableProperties(display=not sheet))
    if in_1904:
        book.spreadsheet.addElement(settings := CalculationSettings())
        settings.addElement(day := NullDate())
        day.setAttrNS(day.qname[0], "date-value", "1904-01-01")
    book.spreadsheet.addElement(table := Table(name="tins", stylename=style))
    for column in range(max(map(len, cells))):
        table.addElement(TableColumn(visibility="collapse" if column in columns else "visible"))
    for row, line in enumerate(cells):
        table.addElement(added := TableRow(visibility="filter" if row in rows else "visible"))
        for value in line:
            kind = {"valuetype": "float", "value": value} if isinstance(value, float) else {}
            added.addElement(cell := TableCell(**kind))
            cell.addElement(P(text=str(value)))
    return book


def opened(book):
    book.save(content := io.BytesIO())
    return assemble([read(content.getvalue(), "book")]).tests[0]


each_format = pytest.mark.parametrize("write", [xlsx, xls, ods])


@each_format
def test_a_hidden_row_that_moves_the_result_gives_both_values(write):
    check = check_of(opened(write(TINS, rows=[3])), "hidden_cells")
    assert (check.level, check.cell.address) == ("warning", "A4")
    assert "20.0 % and not 20.3 %" in check.message


@each_format
def test_a_hidden_column_and_a_hidden_worksheet_are_said(write):
    assert "B3:B5" in check_of(opened(write(TINS, columns=[1])), "hidden_cells").message
    assert "worksheet" in check_of(opened(write(TINS, sheet=True)), "hidden_cells").message


@each_format
def test_hidden_cells_that_are_empty_need_no_word(write):
    assert "hidden_cells" not in ids(opened(write(TINS, rows=[9], columns=[5])))


@each_format
@pytest.mark.parametrize(("in_1904", "day"), [(True, 44622.0), (False, 46084.0)])
def test_a_bare_day_number_counts_from_its_workbooks_own_start(write, in_1904, day):
    test = opened(write([["date", day], *TINS], in_1904=in_1904))
    assert test.header.date == dt.date(2026, 3, 3)


@pytest.mark.parametrize("write", [xlsx, xls])
@pytest.mark.parametrize("in_1904", [True, False])
@pytest.mark.parametrize("hours", [24, 36])
def test_a_day_or_more_shown_as_a_time_of_day(write, in_1904, hours):
    cells = [["test", "falling head"], ["time (h)", Formatted(hours / 24, "h:mm:ss")]]
    assert opened(write(cells, in_1904=in_1904)).readings.trials[0].time == 3600 * hours


@pytest.mark.parametrize("format", FORMATS)
def test_a_merged_reading_is_said(format):
    rows = [*TINS[:3], [120.9, None], TINS[4]]
    entry = read(FORMATS[format](Worksheet(rows, [(2, 1, 3, 1)])), f"a.{format}")
    assert [trial.dry_soil for trial in entry.readings.trials] == [100, 100, 100]
    assert (check_of(entry, "merged_cells").cell.address, faults(entry)) == ("B3", [])


@pytest.mark.parametrize("format", ["xls", "ods"])
def test_a_number_under_a_merged_cell_is_named(format):
    rows = [*TINS[:3], [120.9, 95.0], TINS[4]]
    entry = read(FORMATS[format](Worksheet(rows, [(2, 1, 3, 1)])), f"a.{format}")
    assert entry.readings.trials[1].dry_soil == 100
    assert faults(entry) == [("merged_cells", "B4")]
