"""Blank forms to type into or to print: a workbook of them, or one as CSV."""

import io
from collections.abc import Iterable, Sequence
from itertools import compress
from typing import Any

from khak.core.cells import as_text
from khak.core.method import SheetType
from khak.core.readings import Field, fields_of
from khak.core.text import Text
from khak.core.units import alternatives
from khak.formats.workbooks import LISTS
from khak.language.locale import Locale
from khak.project.header import Header
from khak.reader.labels.known import TEST
from khak.reader.values.convert import NO, YES
from khak.templates.layout import Printed, TemplateLayout, TemplateTable
from khak.templates.workbook import INK, RULE, SHADE, WorkbookWriter, csv_bytes, heading, workbook

_LABEL_WIDTH, _ENTRIES_WIDTH, _NARROWEST = 28, 63, 11  # characters
_LINE = 15  # points
_A4, _ROWS_ON_A_PAGE = 9, 58
_LONG, _WIDE = 25, 9  # rows and columns of a table
_LONGEST_TITLE, _LONGEST_TEXT = 32, 255  # that Excel takes in a cell's help, or in its list
_STANDARD, _REMARKS = (fields_of(Header)[name] for name in ("standard", "remarks"))


def template_csv(sheet_type: SheetType[Any], locale: Locale) -> bytes:
    blank = TemplateLayout(sheet_type, locale)
    rows = [[blank.heading(f), _text(value)] for f, value in (*blank.header(), *blank.lines())]
    for table in blank.tables():
        rows += [[], [blank.heading(field) for field in table.fields]]
        rows += [[_text(value) for value in row] for row in table.rows]
    return csv_bytes(rows)


def _text(value: Printed) -> str:
    return "" if value is None else as_text(value)


def template_workbook(forms: Iterable[SheetType[Any]], locale: Locale) -> bytes:
    content = io.BytesIO()
    with workbook(content, locale) as book:
        lists: dict[tuple[str, ...], int] = {}
        for sheet_type in forms:
            _Page(book, TemplateLayout(sheet_type, locale), lists)
        if lists:
            hidden = book.worksheet(LISTS)
            hidden.hide()
            for words, row in lists.items():
                for column, word in enumerate(words):
                    hidden.write_string(row, column, word)
    return content.getvalue()


class _Page:
    """Writes one form. `lists` gathers the drop-down lists that are too long for their cells."""

    def __init__(
        self, book: WorkbookWriter, blank: TemplateLayout, lists: dict[tuple[str, ...], int]
    ):
        self._book, self._blank, self._lists, self._translate = (
            book,
            blank,
            lists,
            book.locale.format,
        )
        self._start = "right" if book.locale.right_to_left else "left"
        tables = list(blank.tables())
        self._last = max([3, *(len(table.fields) - 1 for table in tables)])
        self._width = max(_NARROWEST, _ENTRIES_WIDTH // self._last)
        self._sheet = sheet = book.worksheet(self._translate(blank.sheet_type.name))
        self._row = 0
        self._title(blank.sheet_type.title, 15)
        for lines in (blank.header(), blank.lines()):
            for field, value in lines:
                self._line(field, value)
            self._gap()
        starts = []
        for index, table in enumerate(tables):
            starts.append(self._row)
            if not index or table.title != tables[index - 1].title:
                self._title(table.title, 11)
            self._table(table)
        sheet.set_column(0, 0, _LABEL_WIDTH)
        sheet.set_column(1, self._last, self._width)
        sheet.hide_gridlines(2)
        self._paginate(tables, starts)

    def _paginate(self, tables: list[TemplateTable], starts: list[int]) -> None:
        """Uses one page if that is legible; else each long or wide table starts its own."""
        sheet, wide = self._sheet, self._last >= _WIDE
        sheet.set_paper(_A4)
        sheet.set_margins(0.6, 0.6, 0.6, 0.7)
        sheet.set_footer("&C&8&A   &P / &N")
        if not wide and self._row <= _ROWS_ON_A_PAGE:
            sheet.fit_to_pages(1, 1)
            return
        if wide:
            sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        large = (len(t.rows) > _LONG or len(t.fields) > _WIDE for t in tables)
        sheet.set_h_pagebreaks(list(compress(starts, large)))
        if tables and len(tables[-1].rows) > _LONG:
            sheet.repeat_rows(self._row - len(tables[-1].rows) - 2)

    def _format(self, **look: object) -> Any:
        boxed = {"border": 1, "border_color": RULE, "valign": "vcenter", "font_color": INK}
        return self._book.cell_format(**{**boxed, **look})

    def _title(self, title: Text, size: int) -> None:
        look = self._format(border=0, bold=True, font_size=size, align=self._start)
        self._sheet.set_row(self._row, 2 * size)
        self._sheet.write_string(self._row, 0, self._translate(title), look)
        self._row += 1

    def _gap(self) -> None:
        self._sheet.set_row(self._row, 8)
        self._row += 1

    def _line(self, field: Field, value: Printed) -> None:
        row, sheet = self._row, self._sheet
        self._label(field, 0, self._format(bg_color=SHADE, text_wrap=True, align=self._start))
        look = self._entry(field, self._start)
        sheet.merge_range(row, 1, row, self._last, "", look)
        self._value(row, 1, value, look)
        self._help(field, (row, 1, row, 1), self._choices(field))
        tall = field is _REMARKS or len(self._blank.heading(field)) > _LABEL_WIDTH
        sheet.set_row(row, 5 + _LINE * (1 + tall))
        self._row += 1

    def _table(self, table: TemplateTable) -> None:
        look = self._format(bg_color=SHADE, bold=True, text_wrap=True, align="center")
        longest = max(len(self._blank.heading(field)) for field in table.fields)
        self._sheet.set_row(self._row, 5 + _LINE * (1 + longest // (self._width - 1)))
        first, last = self._row + 1, self._row + len(table.rows)
        for column, field in enumerate(table.fields):
            self._label(field, column, look)
            self._help(field, (first, column, last, column), self._choices(field))
            for row, values in enumerate(table.rows, first):
                self._sheet.set_row(row, 5 + _LINE)
                top = 2 if table.block and (row - first) % table.block == 0 else 1
                self._value(row, column, values[column], self._entry(field, "center", top))
        self._row = last + 1
        self._gap()

    def _entry(self, field: Field, align: str, top: int = 1) -> Any:
        """An entry cell's format. Text keeps 3/8, 1-2 and 1404/12/05 from becoming dates."""
        code = {"number": "General", "clock": "hh:mm:ss"}.get(field.kind, "@")
        if field.kind == "date" and not self._book.locale.right_to_left:
            code = "yyyy-mm-dd"
        return self._format(num_format=code, align=align, top=top, text_wrap=field.prose)

    def _value(self, row: int, column: int, value: Printed, look: Any) -> None:
        if isinstance(value, str):
            self._sheet.write_string(row, column, value, look)
        else:
            self._sheet.write(row, column, value, look)

    def _label(self, field: Field, column: int, look: Any) -> None:
        """Its own drop-down list offers it in other units."""
        self._sheet.write_string(self._row, column, self._blank.heading(field), look)
        unit = self._blank.unit(field)
        units = alternatives(unit) if unit and field.kind == "number" else ()
        headings = [heading(field.label, other, self._book.locale) for other in units]
        self._help(field, (self._row, column) * 2, headings if len(headings) > 1 else ())

    def _choices(self, field: Field) -> Sequence[str]:
        if field is _STANDARD:
            return self._blank.sheet_type.standards
        words = (YES, NO) if field.kind == "flag" else () if field is TEST else field.choices
        return [self._translate(word) for word in words]

    def _help(self, field: Field, cells: tuple[int, ...], choices: Sequence[str]) -> None:
        rule: dict[str, object] = {
            "validate": "list" if choices else "any",
            "input_title": self._translate(field.label)[:_LONGEST_TITLE],
            "input_message": self._translate(field.help)[:_LONGEST_TEXT],
            "show_error": False,  # the list only offers: khak knows more spellings than these
        }
        if len(",".join(choices)) > _LONGEST_TEXT or any(set(c) & set(',"') for c in choices):
            from xlsxwriter.utility import xl_range_abs

            row = self._lists.setdefault(tuple(choices), len(self._lists))
            rule["source"] = f"='{LISTS}'!{xl_range_abs(row, 0, row, len(choices) - 1)}"
        elif choices:
            rule["source"] = list(choices)
        self._sheet.data_validation(*cells, rule)
