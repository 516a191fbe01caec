"""Rows of cells saved as workbooks by other programs than khak, and read back."""

import csv
import datetime as dt
import io
from dataclasses import dataclass, field
from textwrap import dedent

from khak.core.checks import Check
from khak.core.readings import Series, fields_of, tables_of
from khak.reader.discover.paths import sheets_in
from khak.reader.read import entry_of


@dataclass
class Formatted:
    """A number with its cell's format."""

    value: object
    code: str


@dataclass
class Worksheet:
    rows: list
    merged: list = field(default_factory=list)  # of (top, left, bottom, right)


def rows_of(text, typed=True):
    """A CSV text's rows, with numbers as a spreadsheet would hold them."""
    rows = csv.reader(io.StringIO(dedent(text).strip()))
    return [[_typed(cell) if typed else cell or None for cell in row] for row in rows]


def _typed(cell):
    try:
        return float(cell) if cell.isascii() else cell
    except ValueError:
        return cell or None


def _worksheets(sheets):
    named = sheets if isinstance(sheets, dict) else {"Sheet1": sheets}
    return {n: s if isinstance(s, Worksheet) else Worksheet(s) for n, s in named.items()}.items()


def _cells(sheet):
    for row, cells in enumerate(sheet.rows):
        for column, cell in enumerate(cells):
            if cell is not None:
                yield (
                    row,
                    column,
                    *((cell.value, cell.code) if isinstance(cell, Formatted) else (cell, None)),
                )


def xlsx(sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, sheet in _worksheets(sheets):
        page = book.create_sheet(name)
        for row, column, value, code in _cells(sheet):
            cell = page.cell(row + 1, column + 1, value)
            cell.number_format = code or cell.number_format
        for top, left, bottom, right in sheet.merged:
            page.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    return _saved(book)


def xls(sheets):
    import xlwt

    book = xlwt.Workbook()
    codes = {dt.date: "yyyy-mm-dd", dt.datetime: "yyyy-mm-dd hh:mm", dt.time: "hh:mm:ss"}
    for name, sheet in _worksheets(sheets):
        page = book.add_sheet(name, cell_overwrite_ok=True)
        for top, left, bottom, right in sheet.merged:
            page.merge(top, bottom, left, right)
        for row, column, value, code in _cells(sheet):
            if isinstance(value, dt.timedelta):
                value, code = value / dt.timedelta(1), "[h]:mm:ss"
            if value == "#DIV/0!":
                page.row(row).set_cell_error(column, value)
            elif code := code or codes.get(type(value)):
                page.write(row, column, value, xlwt.easyxf(num_format_str=code))
            else:
                page.write(row, column, value)
    return _saved(book)


def ods(sheets):
    from odf.opendocument import OpenDocumentSpreadsheet
    from odf.table import Table, TableRow

    book = OpenDocumentSpreadsheet()
    for name, sheet in _worksheets(sheets):
        table = Table(name=name)
        spans = {(top, left): (b - top + 1, r - left + 1) for top, left, b, r in sheet.merged}
        for row, cells in enumerate(sheet.rows):
            table.addElement(line := TableRow())
            for column, value in enumerate(cells):
                line.addElement(_ods_cell(value, *spans.get((row, column), (1, 1))))
        book.spreadsheet.addElement(table)
    return _saved(book)


def _ods_cell(value, down, across):
    from odf.table import TableCell
    from odf.text import P

    value, code = (value.value, value.code) if isinstance(value, Formatted) else (value, "")
    shown = f"{value:.{len(code) - 2}f}" if code.startswith("0.") and "%" not in code else value
    match value:
        case None:
            kind = {}
        case str() if value.startswith("="):
            kind, shown = {"formula": f"of:{value}"}, None
        case "#DIV/0!":
            kind = {"valuetype": "string", "formula": "of:=1/0"}
        case str():
            kind = {"valuetype": "string"}
        case dt.date():
            kind = {"valuetype": "date", "datevalue": value.isoformat()}
        case dt.time():
            kind = {"valuetype": "time", "timevalue": f"PT{value:%HH%MM%SS}"}
            shown = f"{value:%H:%M}" if code == "h:mm" else value
        case dt.timedelta():
            kind = {"valuetype": "time", "timevalue": f"PT{value.total_seconds():.0f}S"}
        case _:
            kind = {"valuetype": "percentage" if code.endswith("%") else "float", "value": value}
    cell = TableCell(numberrowsspanned=down, numbercolumnsspanned=across, **kind)
    if shown is not None:
        cell.addElement(P(text=str(shown)))
    return cell


def _saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


FORMATS = {"xlsx": xlsx, "xls": xls, "ods": ods}


def saved_in(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def read(content, name="a.csv"):
    """The one entry in a file's bytes, or in a CSV text."""
    content = dedent(content).strip("\n").encode() if isinstance(content, str) else content
    (sheet,) = (item for item in sheets_in([(name, content)]) if not isinstance(item, Check))
    return entry_of(sheet)


def flat(record, path=""):
    """Every value of some readings by its path, for comparing two of them."""
    found = {}
    for name in fields_of(type(record)):
        value = getattr(record, name)
        if isinstance(record, Series) and value is not None:
            found |= {f"{path}{name}.{n}": v for n, v in enumerate(value.tolist()) if v == v}
        elif value is not None:
            found[path + name] = value
    for name in tables_of(type(record)):
        inner = getattr(record, name)
        for number, part in enumerate((inner,) if isinstance(inner, Series) else inner or ()):
            found |= flat(part, f"{path}{name}.{number}.")
    return found


def faults(entry):
    """The id and cell of each check that is more than a note."""
    return [(c.id, c.cell and c.cell.address) for c in entry.checks if c.level != "note"]
