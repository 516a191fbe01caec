"""A logger's columns as arrays, parsed by the rules of a sheet's numbers."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from khak.core.cells import Ambiguous, Numbers, Value, bare_number
from khak.core.checks import Check, Refusal
from khak.core.numerals import numeral
from khak.core.places import Cell, Cells
from khak.core.sheet import Column
from khak.core.text import _
from khak.core.units import Array
from khak.formats.loggers import Log, LogRow
from khak.reader.labels.known import Label
from khak.reader.values.numbers import NumberStyle, parse_numbers
from khak.reader.values.times import DAY, logged_time

_NO_READING = ("", "nan", "-", "--", "n/a")
_STAMP_DECIMALS = 4  # of a second: a time stamp's float holds no more


def read_columns(
    log: Log, first: int, labels: Mapping[int, Label], timed: Collection[int] = ()
) -> tuple[dict[int, Array], list[Check]]:
    """The columns from line `first` on, NaN where empty. Raises Refusal.

    A `timed` column may hold clock times, which are counted from its first.
    """
    parts: dict[int, list[Array]] = {n: [] for n in labels}
    checks: list[Check] = []
    notes: dict[int, list[Check]] = {}
    style = None
    for start, rows in log.chunks(first, checks):
        chunk = {n: [row[n] if n < len(row) else None for row in rows] for n in labels}
        style = style or NumberStyle.of(chunk.values(), log.separator == ";")
        for n, cells in chunk.items():
            at = Cells(log.source, range(start, start + len(cells)), n)
            column = Column(labels[n].field.label, labels[n].unit, cells, cells=at)
            try:
                array, found = _numbers(column, labels[n], style, n in timed)
            except Refusal:
                _refuse_second_heading(log, first, start, rows)
                raise
            parts[n].append(array)
            notes[n] = notes.get(n) or found
    arrays = {n: np.concatenate([*parts.pop(n), np.empty(0)]) for n in labels}
    for n in timed:
        if is_time(log.head[first][n]):
            arrays[n] = _elapsed(arrays[n])
    return arrays, [*checks, *(note for found in notes.values() for note in found)]


def _refuse_second_heading(log: Log, first: int, start: int, rows: Sequence[LogRow]) -> None:
    """Raises Refusal if the rows from line `start` on repeat a line from above the readings."""
    headings = [line for line in log.head[:first] if sum(map(bool, line)) > 1]
    for number, row in enumerate(rows, start):
        if row in headings:
            message = _(
                "The headings come again here. If the same readings go on, delete the repeated "
                "lines; if not, put each run in a file or worksheet of its own."
            )
            raise Refusal("second_block", message, Cell(log.source, number))


def is_number(cell: Value) -> bool:
    """Whether a cell holds a number with no unit, in any spelling."""
    read = numeral(cell) if isinstance(cell, str) else None
    return bare_number(read.number if read else cell) is not None


def is_time(cell: Value) -> bool:
    return not is_number(cell) and logged_time(cell) is not None


def _numbers(
    column: Column, label: Label, style: NumberStyle, may_be_time: bool
) -> tuple[Array, list[Check]]:
    given = list(column.values)
    if (plain := style.plain(given)) is not None:
        return plain.array, []
    cells: Sequence[Value] = list(map(_without_blanks, given))
    if (plain := style.plain(cells)) is not None:
        return plain.array, []
    if may_be_time and None not in (times := list(map(logged_time, cells))):
        return np.array(times), []
    cells, notes = parse_numbers(replace(column, values=cells), label.field, style)
    if isinstance(cells, Numbers):
        return cells.array, notes
    return np.array([_number(column, n, cell, may_be_time) for n, cell in enumerate(cells)]), notes


def _without_blanks(cell: Value) -> Value:
    if not isinstance(cell, str):
        return cell
    return None if (text := cell.strip()).casefold() in _NO_READING else text


def _number(column: Column, row: int, cell: Value, may_be_time: bool) -> float:
    if cell is None:
        return math.nan
    if isinstance(cell, Ambiguous):
        raise Refusal(cell.check.id, cell.check.message, column.cell(row))
    value = bare_number(cell)
    if value is None and may_be_time:
        value = logged_time(cell)
    if value is None or not math.isfinite(value):
        message = _('A reading must be a number, but the cell holds "{found}".')
        raise Refusal("not_a_number", message, column.cell(row), found=str(column.values[row])[:40])
    return value


def _elapsed(clock: Array) -> Array:
    """A time of day that falls back has passed midnight."""
    days = np.append(0, np.cumsum(np.diff(clock) < -DAY / 2))
    return np.asarray(clock + DAY * days - clock[0]).round(_STAMP_DECIMALS)
