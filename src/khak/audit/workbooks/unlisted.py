"""Finds the worked lines that a mapping does not list, by their numbers or their headings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice, product, takewhile
from typing import Any

import numpy as np

from khak.audit.workbooks.cells import Book
from khak.audit.workbooks.mistakes import MISTAKES
from khak.audit.workbooks.recompute import HeldLine
from khak.audit.workbooks.runs import axis_of, lines_from
from khak.audit.workbooks.scope import Scope, Worked, as_worked, worked_from
from khak.audit.workbooks.tables import Line, Table, stated_line
from khak.audit.workbooks.workings import MEANS, PEAKS, quantity_of, workings
from khak.core.method import SheetType
from khak.core.places import Cell
from khak.core.readings import Field
from khak.core.text import Text
from khak.core.units import Array, alternatives, convert, convertible
from khak.reader.forms.contents import holds_number
from khak.reader.forms.headings import LITERAL, REACH
from khak.reader.forms.stated import stated_fields
from khak.reader.labels.known import Label
from khak.reader.labels.meanings import typed_labels_of

MOST_LINES = 150  # rows or columns beside a table's readings
_MOST_FOLLOWED = 60  # trials whose formulas are followed to other places
_CLOSE = 0.001  # of a value
_TELLING = 4.0  # digits in which a line must agree
ANY = Field("number", Text("worked value"), Text(""))


def lines_beside(table: Table, book: Book) -> list[tuple[Cell, ...]]:
    """The trials' cells in each column, or row, that has numbers there or is worked from them."""
    first = next(iter(table.readings.values())).cells[0]
    grid, own = book.grid(first), (first.column or 0) if table.down else first.row
    extent = max(map(len, grid.rows)) if table.down else len(grid.rows)
    lines = map(table.cells_along, range(max(own - MOST_LINES, 0), min(own + MOST_LINES, extent)))
    fewest = min(2, len(table))
    found = [cells for cells in lines if sum(book.at(cell) is not None for cell in cells) >= fewest]
    if 1 < len(table) <= _MOST_FOLLOWED:
        trials = zip(*(line.cells for line in table.readings.values()), strict=False)
        found += lines_from(list(trials), book)
    return list(dict.fromkeys(found))


def worked_lines(table: Table, book: Book) -> list[tuple[Cell, ...]]:
    """With the stated lines that stand on another worksheet."""
    return list(dict.fromkeys([*lines_beside(table, book), *(n.cells for n in table.stated)]))


@cache
def _worked_fields(sheet_type: SheetType[Any]) -> dict[str, Field]:
    """By their quantities, each under its plainest name."""
    fields = sorted(
        stated_fields(sheet_type).values(), key=lambda f: f.label == quantity_of(f.label)
    )
    return {quantity_of(f.label): f for f in fields if workings(quantity_of(f.label))}


def heading_of(cell: Cell, down: bool, book: Book) -> list[str]:
    """The words just above a cell, or else to its left, in the order of reading."""
    source, row, column = cell.source, cell.row, cell.column or 0
    back = ((row - n, column) if down else (row, column - n) for n in range(1, REACH + 1))
    cells = (book.at(Cell(source, *place)) for place in back if min(place) >= 0)
    words = takewhile(lambda one: not holds_number(one), cells)
    return [str(one) for one in words if one is not None][:3][::-1]


def _units(field: Field) -> dict[str, float]:
    units = [*alternatives(field.unit), *["ratio"] * (field.unit == "%")] if field.unit else [""]
    return {unit: convert(1.0, unit, field.unit) for unit in units}


def _unit_that_fits(line: Line, field: Field, one: Worked, least: float = 1.0) -> str | None:
    """The unit in which so great a share of a line's numbers are these values."""
    known = np.isfinite(line.values + one.values) & (line.values != 0) & (one.values != 0)
    if len(one.values) != len(line.values) or not known.any():
        return None
    stated, steps, own = line.values[known], line.steps[known], one.values[known]
    for unit, scale in _units(field).items():
        room = steps + (one.slack[known] + _CLOSE * abs(own)) / scale
        fits = abs(stated - own / scale) <= room
        if fits.sum() >= least * len(fits) and _digits(stated[fits], room[fits]) >= _TELLING:
            return unit
    return None


def _digits(values: Array, room: Array) -> float:
    """How many digits these numbers have between them. A repeated one counts once."""
    distinct, first = np.unique(values, return_index=True)
    first = first[np.isfinite(distinct) & (distinct != 0)]
    return float(np.log10(abs(values[first]) / room[first]).sum())


class Search:
    """The lines of one test's tables that are neither readings nor listed as stated."""

    def __init__(self, tables: Sequence[Table], book: Book, taken: set[Cell], read: set[Cell]):
        """`taken` are the workbook's mapped cells, and `read` those of its tables of readings."""
        self._tables, self._book, self._taken, self._read = tables, book, taken, read
        self._copies: set[Line] = set()  # of readings
        self._free = {
            table: [self._line(cells, ANY, None) for cells in lines_beside(table, book)]
            for table in tables
            if len(table) > 1 or table.is_named
        }

    def _line(self, cells: Sequence[Cell], field: Field, unit: str | None) -> Line:
        return stated_line(Label(field, unit), cells, list(map(self._book.at, cells)))

    def _left(self, table: Table, with_copies: bool = False) -> list[Line]:
        lines = (line for line in self._free.get(table, ()) if self._taken.isdisjoint(line.cells))
        return [line for line in lines if with_copies or line not in self._copies]

    def _add(self, table: Table, line: Line, field: Field, unit: str) -> None:
        self._taken.update(cells := line.cells)
        unit = "%" if line.unit == "%" else unit
        address = table.piece.part, field, unit, sum(one.field is field for one in table.stated)
        table.stated.append(replace(self._line(cells, field, unit or None), address=address))

    def _repeats(self, table: Table, line: Line, field: Field, unit: str) -> bool:
        """A line that seems another in kg may be a density, by a mould taken for a litre."""
        values = self._line(line.cells, field, unit or None).values
        own = (one for one in table.stated if one.field.unit == field.unit)
        return any(np.allclose(one.values, values, _CLOSE, 0, equal_nan=True) for one in own)

    def by_values(self) -> None:
        """Lists the lines that are mostly a quantity, and then those that are a mistake for one."""
        for table in self._free:
            scope, fields = Scope(table, self._tables), _worked_fields(table.piece.part.sheet_type)
            ways = {quantity: scope.worked(quantity) for quantity in fields}
            for line in self._left(table):
                if _is_copy(line, scope):
                    self._copies.add(line)
                    continue
                found = _best(line, fields, ways, least=1.0) or _best(line, fields, ways, 0.6)
                if found and not self._repeats(table, line, *found):
                    self._add(table, line, *found)
            scope = Scope(table, self._tables)
            listed = {quantity_of(line.label) for line in table.stated}
            mistaken = {
                quantity: [
                    one for w, _cause in MISTAKES[quantity] for one in scope.by(w, quantity, None)
                ]
                for quantity in fields.keys() & MISTAKES.keys() - listed
                if ways[quantity]
            }
            for line in self._left(table):
                if found := _best(line, fields, mistaken, least=1.0):
                    self._add(table, line, *found)

    def by_headings(self) -> None:
        """Lists the lines whose headings name a quantity that no other line of the table is."""
        for table in self._free:
            sheet_type = table.piece.part.sheet_type
            labels, fields = typed_labels_of(sheet_type), _worked_fields(sheet_type)
            for line in self._left(table):
                listed = {*table.readings, *(one.label for one in table.stated)}
                down = axis_of(line.cells) == 1 if len(table) > 1 else table.down
                texts = heading_of(table.below_heading(line.cells[0]), down, self._book)
                tried = [*(texts[:n] for n in range(len(texts), 0, -1)), texts[1:]]
                found = next(
                    filter(None, (labels.surely(" ".join(one)) for one in tried if one)), None
                )
                if not found or found.cost > LITERAL or found.field.label in listed:
                    continue
                if quantity_of(found.field.label) in fields and self._is_own(table, line):
                    is_known = found.unit and convertible(found.unit, found.field.unit)
                    self._add(table, line, found.field, found.unit or "" if is_known else "")

    def _is_own(self, table: Table, line: Line) -> bool:
        """Whether a line is this table's, and not that of another with the same headings."""
        own = {one.cells[0] for one in table.readings.values()}
        if line.cells[0].source != next(iter(own)).source:
            return True  # its formulas led to it
        source, axis = line.cells[0].source, 2 if table.down else 1
        level = (
            c for c in self._read if c.source == source and c[3 - axis] == line.cells[0][3 - axis]
        )
        ordered = sorted(level)
        before = [cell for cell in ordered if cell < line.cells[0]]
        nearest = before[-1:] or ordered[:1]
        return all(cell in own for cell in nearest)

    def summed_up(self, held: HeldLine) -> bool:
        """Lists the line whose mean or peak a cell that differs is. Whether there is one."""
        source = MEANS.get(held.quantity) or PEAKS.get(held.quantity)
        if not (source and held.is_single and any(not n.agrees for n in held.numbers)):
            return False
        stated, step = held.line.values[0] / held.line.scale, held.line.steps[0] / held.line.scale
        summary = np.mean if held.quantity in MEANS else np.max
        for table in (scope.table for scope in held.scopes[1:]):
            field = _worked_fields(table.piece.part.sheet_type).get(source)
            if not field or not convertible(held.line.unit, field.unit):
                continue
            for line in self._left(table):
                values = line.values[np.isfinite(line.values) & (line.values != 0)]
                if len(values) > 1 and abs(summary(values) - stated) <= step / 2 + 1e-9 * stated:
                    self._add(table, line, field, held.line.unit)
                    return True
        return False

    def upstream(self, held: HeldLine) -> bool:
        """Lists the line from which one that differs does follow. Whether there is one."""
        scope, wrong = held.scopes[0], [n.trial for n in held.numbers if not n.agrees]
        checked = [number.trial for number in held.numbers]
        fields = _worked_fields(scope.table.piece.part.sheet_type)
        for working in workings(held.quantity) if wrong else ():
            choices = [scope.inputs(label, held.quantity, held.line) for label in working.inputs]
            sets = islice(product(*choices), 4)
            for inputs, (n, label) in product(sets, enumerate(working.inputs)):
                if label not in fields or scope.reading(label):
                    continue
                for table, line, unit in self._inputs(held, wrong[0], fields[label], inputs[n]):
                    tried = as_worked(self._line(line.cells, fields[label], unit or None))
                    one = worked_from(working, (*inputs[:n], tried, *inputs[n + 1 :]))
                    if one and (held.errors(one.values, one.slack)[checked] <= _CLOSE).all():
                        self._add(table, line, fields[label], unit)
                        return True
        return False

    def _inputs(
        self, held: HeldLine, trial: int, field: Field, right: Worked
    ) -> Iterator[tuple[Table, Line, str]]:
        """The free lines, or the cells that a formula names, in a unit that suits their size."""
        table, book = held.scopes[0].table, self._book
        behind = book.precedents(held.line.cells[trial])
        # A copy of a reading that a formula takes for a net mass has lost its subtraction.
        left = (
            n for n in self._left(table, bool(behind)) if _digits(n.values, n.steps) >= _TELLING
        )
        found = [(table, line) for line in left if not behind or behind.intersection(line.cells)]
        if len(right.values) == 1:
            singles = next(t for t in self._tables if t.piece is table.piece)
            named = set(book.inputs(held.line.cells[trial])) - self._taken
            found = [(singles, self._line([cell], ANY, None)) for cell in sorted(named)]
        size = np.nanmax(abs(right.values))
        for (owner, line), (unit, scale) in product(found, _units(field).items()):
            is_near = size / 4.1 < scale * np.nan_to_num(abs(line.values)).max() < 4.1 * size
            if is_near or (line in self._copies and scale == 1):
                yield owner, line, unit


def _is_copy(line: Line, scope: Scope) -> bool:
    return any(
        _unit_that_fits(line, one.field, as_worked(one)) is not None for one in scope.readings()
    )


def _best(
    line: Line, fields: dict[str, Field], ways: dict[str, list[Worked]], least: float
) -> tuple[Field, str] | None:
    for quantity, own in ways.items():
        for one in own:
            if (unit := _unit_that_fits(line, fields[quantity], one, least)) is not None:
                return fields[quantity], unit
    return None


def is_other_quantity(held: HeldLine) -> bool:
    """Whether a stated line is a reading or another worked quantity, under the wrong name."""
    scope, scale = held.scopes[0], held.line.scale
    fields = _worked_fields(scope.table.piece.part.sheet_type)
    line = replace(held.line, values=held.line.values / scale, steps=held.line.steps / scale)
    ways = {name: scope.worked(name) for name in fields if name != held.quantity}
    return _is_copy(line, scope) or bool(_best(line, fields, ways, least=1.0))


def quantity_in(line: Line, scope: Scope) -> str | None:
    """The worked quantity that a line's numbers are, in any everyday unit."""
    fields = _worked_fields(scope.table.piece.part.sheet_type)
    found = _best(line, fields, {name: scope.worked(name) for name in fields}, least=1.0)
    return quantity_of(found[0].label) if found else None
