"""What a sheet's look may hide: hidden rows, merged readings, repeated headings, split numbers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from khak.core.cells import Value
from khak.core.checks import Check, note, warning
from khak.core.normalise import plain_text
from khak.core.places import Cell, ranges
from khak.core.sheet import Column, OtherWay, Sheet
from khak.core.text import _
from khak.formats.grid import Grid
from khak.reader.layout.leftovers import is_number
from khak.reader.layout.tables import GridTable


def hidden_worksheet(grid: Grid) -> Iterator[Check]:
    if grid.hidden.sheet:
        yield note("hidden_cells", _("The worksheet is hidden, and was read like any other."))


def hidden_cells(sheet: Sheet, grid: Grid) -> Iterator[OtherWay]:
    """Someone who hides a bad trial expects it to be left out."""
    if not (grid.hidden.rows or grid.hidden.columns):
        return
    cells = {
        at
        for column in sheet.columns()
        for index, value in enumerate(column.values)
        if value is not None and (at := column.cell(index))
        if at.source == grid.source and grid.hidden.holds(at.row, at.column or 0)
    }
    if cells:
        message = _(
            "These cells are hidden, and were read like any other: {cells}. To leave a row out, "
            'mark it in an "exclude" column.'
        )
        said = note("hidden_cells", message, min(cells), cells=ranges(cells))
        yield OtherWay(said, _("they are left out"), partial(_without, cells.__contains__))


def repeated_heading(table: GridTable, at: Cell, apart: bool) -> tuple[Check, list[OtherWay]]:
    """A heading that stands `apart` from the rows above may start another test, not a page."""
    message = _(
        "The heading stands again here, and the rows below it were read as more of the same "
        "table. If they are another test, give it a sheet of its own."
    )
    said = note("repeated_heading", message, at)
    below = {row for row in table.rows if row > at.row} if apart else set()
    change = partial(_without, lambda cell: cell.row in below)
    return said, [OtherWay(said, _("they are left out"), change)] if below else []


def _without(is_left_out: Callable[[Cell], bool], column: Column) -> Column:
    values = [
        None if (at := column.cell(index)) and is_left_out(at) else value
        for index, value in enumerate(column.values)
    ]
    return replace(column, values=values)


def merged_readings(sheet: Sheet, grid: Grid) -> Iterator[Check]:
    """The note on numbers that were taken for each of the rows or trials that they cover."""
    corners = {(span.rows.start, span.columns.start): span for span in grid.merged}
    found = set()
    for column in sheet.columns() if corners else ():
        for index in range(len(column.values) - 1):
            at, after = column.cell(index), column.cell(index + 1)
            span = corners.get((at.row, at.column or 0)) if at else None
            if at and after and span and after.row in span.rows and after.column in span.columns:
                found |= {at} if is_number(column.values[index + 1]) else set()
    if found:
        message = _("A merged cell was taken for each row or trial that it covers: {cells}.")
        yield note("merged_cells", message, min(found), cells=ranges(found))


def split_numbers(table: GridTable, grid: Grid) -> Iterator[Check]:
    """Where commas separate the cells, 72,88 leaves 88 in the column of remarks after it."""
    for column, (field, _unit) in table.known.items() if grid.separator == "," else ():
        before = table.field_at(column - 1)
        if field.kind not in ("text", "flag") or not before or before.kind != "number":
            continue
        cells = {row: cell for row in table.rows if (cell := grid.at(row, column)) is not None}
        digits = [row for row, cell in cells.items() if _is_digits(cell)]
        # A column of tins or samples has a number in most rows, and remarks have none.
        if not field.prose and (field.key or 2 * len(digits) >= len(table.rows)):
            continue
        for row in digits:
            if joined := _joined(table, grid.rows[row], column, field.prose):
                message = _(
                    '"{label}" holds only {digits}. If {typed} is one number, write it with a '
                    "point; if not, add a word or clear the cell."
                )
                at = Cell(grid.source, row, column)
                values = {"label": field.label, "digits": cells[row], "typed": joined}
                yield warning("split_number", message, at, **values)
                return


def _joined(table: GridTable, row: Sequence[Value], column: int, anywhere: bool) -> str | None:
    """The last two cells up to `column` that may be the halves of a number."""
    for second in range(column, 0, -1):
        field = table.field_at(second - 1)
        if row[second] is None or not field or field.kind not in ("number", "sieve"):
            break
        if _is_digits(row[second]) and _is_digits(str(row[second - 1]).removeprefix("-")):
            return f"{row[second - 1]},{row[second]}"
        if not anywhere:
            break
    return None


def _is_digits(cell: Value) -> bool:
    return isinstance(cell, str) and plain_text(cell).isdecimal()
