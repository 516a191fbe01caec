"""Writes workbooks and CSV files, for templates, exports and reports alike."""

import csv
import datetime as dt
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from khak.core.text import Text
from khak.formats.workbooks import AUTHOR
from khak.language.locale import Locale, typeset

INK, RULE, SHADE = "#1f2933", "#9aa5b1", "#eef1f4"
_LONGEST_NAME = 31  # of a worksheet
_ISOLATES = re.compile("[\u2066-\u2069]")  # Excel shows them as boxes
_NUMBER = re.compile(r"-[\d.]+(?:[eE][-+]?\d+)?(?: [A-Za-z%][\w/]*)?")


class WorkbookWriter:
    """A workbook in the making. Text written to it never becomes a formula, link or number."""

    def __init__(self, book: Any, locale: Locale):
        self._book, self.locale = book, locale
        self._formats: dict[object, Any] = {}
        self._names: set[str] = {"history"}  # which Excel keeps for itself

    def cell_format(self, **look: object) -> Any:
        if (key := tuple(sorted(look.items()))) not in self._formats:
            order = 2 if self.locale.right_to_left else 1
            self._formats[key] = self._book.add_format({"reading_order": order, **look})
        return self._formats[key]

    def worksheet(self, wanted: str) -> Any:
        """A new worksheet, under the nearest name that Excel allows."""
        allowed = re.sub(r"[][:*?/\\\x00-\x1f]", " ", _ISOLATES.sub("", wanted))
        stem = name = allowed[:_LONGEST_NAME].strip("' ") or "1"
        count = 1
        while name.lower() in self._names:
            count += 1
            name = f"{stem[: _LONGEST_NAME - 3 - len(str(count))]} ({count})"
        self._names.add(name.lower())
        sheet = self._book.add_worksheet(name)
        if self.locale.right_to_left:
            sheet.right_to_left()
        return sheet


@contextmanager
def workbook(into: io.BytesIO, locale: Locale) -> Iterator[WorkbookWriter]:
    import xlsxwriter

    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(into, options) as book:
        # By this author khak knows its own reports. With a fixed date, the same
        # sheets give the same bytes.
        book.set_properties({"author": AUTHOR, "created": dt.datetime(2000, 1, 1)})
        yield WorkbookWriter(book, locale)


def write_text(worksheet: Any, row: int, column: int, text: str, format: Any) -> None:
    """Writes a cell as text, whatever it starts with."""
    worksheet.write_string(row, column, _ISOLATES.sub("", text), format)


def heading(label: str, unit: str | None, locale: Locale) -> str:
    """A label with its unit in brackets."""
    words = locale.format(label)
    if not unit:
        return words
    shown = typeset(unit) if isinstance(label, Text) and unit[0].isalpha() else unit
    if locale.right_to_left and not shown[0].isalpha() and len(shown) > 1:
        shown = f"\u200e{shown}"  # or °C would be drawn as C°
    return f"{words} ({shown})"


def csv_bytes(rows: Iterable[Sequence[str]]) -> bytes:
    """CSV with the byte-order mark, without which Excel garbles Persian."""
    text = io.StringIO()
    csv.writer(text).writerows([_guarded(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _guarded(cell: str) -> str:
    """A spreadsheet would run a text that starts like a formula; khak takes the mark off again."""
    return f"'{cell}" if cell.startswith(tuple("=+-@")) and not _NUMBER.fullmatch(cell) else cell
