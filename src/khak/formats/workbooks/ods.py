"""OpenDocument's .ods, read as a stream: one element there can stand for a million cells."""

import datetime as dt
import re
import zipfile
from dataclasses import replace
from itertools import product
from xml.parsers import expat

from khak.core.cells import Unreadable, Value
from khak.core.places import Source
from khak.formats import size_limits
from khak.formats.grid import DAY_ZERO, Grid, Hidden, Span, as_shown
from khak.formats.workbooks.worksheet import as_seen

_CELLS = ("table-cell", "covered-table-cell")
_NOT_CONTENT = ("annotation", "frame", "custom-shape")  # comments and drawings have text too
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_LAST_COLUMN = 16_384
_CALC = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"


def ods_grids(name: str, archive: zipfile.ZipFile, formulas: bool = False) -> list[Grid]:
    reader = _Reader(name, size_limits.FORMULA_TEXT if formulas else 0)
    parser = expat.ParserCreate(namespace_separator=" ")
    parser.buffer_text = True
    parser.StartElementHandler = reader.start
    parser.EndElementHandler = reader.end
    parser.CharacterDataHandler = reader.text
    with archive.open("content.xml") as content:
        parser.ParseFile(content)
    if not reader.grids:
        raise ValueError(name)
    return [as_seen(grid) for grid in reader.grids]


class _Reader:
    def __init__(self, name: str, formula_text: int):
        self.grids: list[Grid] = []
        self._name = name
        self._rows: list[list[Value]] = []
        self._merged: list[Span] = []
        self._row: list[Value] = []
        self._at_row = self._at_column = self._cells = self._text = self._aside = 0
        self._repeats = 1
        self._cell: dict[str, str] = {}
        self._words: list[str] = []
        self._day_zero = DAY_ZERO
        self._style = ""
        self._hiding: set[str] = set()  # the styles of hidden worksheets
        self._hidden_rows: set[int] = set()
        self._hidden_columns: set[int] = set()
        self._row_is_hidden = False
        self._columns = 0  # declared so far
        self._striking: set[str] = set()  # the styles that strike a cell through
        self._column_styles: list[str | None] = []  # of cells that name none
        self._row_style: str | None = None
        self._struck: set[tuple[int, int]] = set()
        self._struck_in_row: list[int] = []
        self._formulas: dict[tuple[int, int], str] = {}
        self._formula_text = formula_text  # characters that may still be kept

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(" ")[2]
        if self._aside or tag in _NOT_CONTENT:
            self._aside += 1
        elif tag in _CELLS:
            self._cell, self._words = _local(attributes), []
        elif tag == "table-row":
            self._row, self._at_column, self._struck_in_row = [], 0, []
            self._row_style = _local(attributes).get("default-cell-style-name")
            self._repeats = int(_local(attributes).get("number-rows-repeated", 1))
            self._row_is_hidden = _is_hidden(attributes)
        elif tag in ("p", "s", "tab", "line-break"):
            self._words.append(" " if tag in ("s", "tab") else "\n")
        elif tag == "table":
            self._rows, self._merged, self._at_row = [], [], 0
            self._start_table(_local(attributes))
        elif tag == "table-column":
            start = self._columns
            self._columns += int(_local(attributes).get("number-columns-repeated", 1))
            style = _local(attributes).get("default-cell-style-name")
            self._column_styles += [style] * (min(self._columns, _LAST_COLUMN) - start)
            if _is_hidden(attributes):
                self._hidden_columns.update(range(start, min(self._columns, _LAST_COLUMN)))
        elif tag in ("style", "text-properties", "table-properties"):
            self._read_style(tag, _local(attributes))
        elif tag == "null-date" and (day := _local(attributes).get("date-value")):
            self._day_zero = dt.date.fromisoformat(day[:10])

    def _read_style(self, tag: str, given: dict[str, str]) -> None:
        if tag == "style":
            self._style = given.get("name", "")
        elif given.get("text-line-through-style", "none") != "none":
            self._striking.add(self._style)
        elif tag == "table-properties" and given.get("display") == "false":
            self._hiding.add(self._style)

    def _start_table(self, table: dict[str, str]) -> None:
        self._hidden_rows, self._hidden_columns, self._columns = set(), set(), 0
        unseen = table.get("style-name") in self._hiding
        hidden = Hidden(self._hidden_rows, self._hidden_columns, unseen)
        source = Source(self._name, table.get("name"))
        self._column_styles, self._struck, self._formulas = [], set(), {}
        grid = Grid(source, self._rows, merged=self._merged, hidden=hidden, struck=self._struck)
        self.grids.append(replace(grid, day_zero=self._day_zero, formulas=self._formulas))
        size_limits.WORKSHEETS.enforce(len(self.grids))

    def text(self, text: str) -> None:
        if not self._aside:
            self._words.append(text)

    def end(self, tag: str) -> None:
        tag = tag.rpartition(" ")[2]
        if self._aside:
            self._aside -= 1
        elif tag in _CELLS:
            self._end_cell(_value(self._cell, self._words))
        elif tag == "table-row":
            if self._row:
                self._cells += len(self._row) * self._repeats
                self._text += self._repeats * sum(len(c) for c in self._row if isinstance(c, str))
                size_limits.UNPACKED_MEGABYTES.enforce(self._text / size_limits.MEGABYTE)
                size_limits.CELLS.enforce(self._cells + self._at_row)
                size_limits.ROWS.enforce(self._at_row + self._repeats)
                self._cells += self._at_row - len(self._rows)
                self._rows += [[]] * (self._at_row - len(self._rows)) + [self._row] * self._repeats
                self._struck.update(
                    product(range(self._at_row, len(self._rows)), self._struck_in_row)
                )
                if self._row_is_hidden:
                    self._hidden_rows.update(range(self._at_row, len(self._rows)))
            self._at_row += self._repeats

    def _end_cell(self, value: Value) -> None:
        row, column, cell = self._at_row, self._at_column, self._cell
        repeats = int(cell.get("number-columns-repeated", 1))
        self._at_column += repeats
        if self._formula_text > 0 and "formula" in cell:
            self._keep_formula(row, range(column, self._at_column))
        if value is None:
            return
        size_limits.REPEATS.enforce(repeats * self._repeats)
        size_limits.CELLS.enforce(self._at_column)
        self._row += [None] * (column - len(self._row)) + [value] * repeats
        for at in range(column, self._at_column) if self._striking else ():
            default = self._column_styles[at] if at < len(self._column_styles) else None
            if (cell.get("style-name") or self._row_style or default) in self._striking:
                self._struck_in_row.append(at)
        down, across = (int(cell.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if down > 1 or across > 1:
            self._merged.append(Span(range(row, row + down), range(column, column + across)))

    def _keep_formula(self, row: int, columns: range) -> None:
        from khak.formats.workbooks.formulas import LONGEST, from_open_document

        if len(written := self._cell["formula"]) <= LONGEST:
            self._formula_text -= (len(written) + 1) * len(columns) * self._repeats
            places = (
                product(range(row, row + self._repeats), columns) if self._formula_text > 0 else ()
            )
            self._formulas |= dict.fromkeys(places, from_open_document(written))


def _local(attributes: dict[str, str]) -> dict[str, str]:
    """Attributes by local name. LibreOffice's own `value-type`, which knows errors, comes last."""
    ordered = sorted(attributes.items(), key=lambda pair: pair[0].startswith(_CALC))
    return {name.rpartition(" ")[2]: value for name, value in ordered}


def _is_hidden(attributes: dict[str, str]) -> bool:
    return _local(attributes).get("visibility", "visible") != "visible"


def _value(cell: dict[str, str], words: list[str]) -> Value:
    kind, shown = cell.get("value-type"), "".join(words).strip()
    if kind == "error" or ("formula" in cell and re.match(r"#[A-Z/0]+[!?]?$|Err:\d", shown)):
        return Unreadable(shown or "#N/A")
    if kind in ("float", "currency", "percentage") and "value" in cell:
        decimals = re.fullmatch(r"-?\d+[.,٫](\d{1,9})", shown)
        format = len(decimals[1]) if decimals else None
        return as_shown(float(cell["value"]), "percent" if kind == "percentage" else format)
    if kind == "date":
        return dt.datetime.fromisoformat(cell["date-value"])
    if kind == "time":
        return _time(cell["time-value"], shown)
    if kind == "boolean":
        return cell["boolean-value"] == "true"
    if "formula" in cell and kind != "string" and not words:  # "" has an empty paragraph
        return Unreadable(cell["formula"].removeprefix("of:"))
    return cell.get("string-value", shown).strip() or None


def _time(stored: str, shown: str) -> Value:
    if not (found := _DURATION.fullmatch(stored)):
        return stored
    days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
    length = dt.timedelta(days, seconds, 0, 0, minutes, hours)
    if length.days or found[1]:
        return -length if found[1] else length
    time = (dt.datetime.min + length).time()
    if not hours and re.fullmatch(rf"0?{minutes:.0f}:00([.,]0+)?", shown) and minutes:
        return as_shown(time, "mm:ss")
    return as_shown(time, "h:mm" if re.fullmatch(r"\d+:\d\d", shown) else None)
