"""Takes a sheet's cells and columns as field values, and collects what is wrong with them."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from khak.core.cells import bare_number
from khak.core.checks import Check, Level, Refusal, error, note
from khak.core.places import Cells
from khak.core.readings import Field
from khak.core.sheet import Column
from khak.core.text import _
from khak.core.units import Array, convert, convertible
from khak.reader.bind.blocks import Block, by_label, filled_rows
from khak.reader.values.convert import field_value, in_unit, wrong_unit
from khak.reader.values.prefills import is_prefill

MOST_ERRORS = 5  # of one label: past these, more of the same teach nothing
_LONGEST_FORM = 1000  # rows: a longer table is a logger's
_UNITLESS = ("", "div")


class CellReader:
    """Converts cells, and goes on after a bad one so that all of a sheet's faults are named."""

    def __init__(self, dispensable: Collection[Field] = ()):
        self._dispensable = dispensable  # no result depends on these, so a fault is a warning
        self._checks: dict[Check, None] = {}
        self._errors: Counter[str] = Counter()
        self.unit_notes: dict[str, Check] = {}  # by label

    def add(self, check: Check) -> None:
        self._checks[check] = None

    def checks(self) -> list[Check]:
        return [*self._checks, *self.unit_notes.values()]

    def value(self, column: Column, field: Field, row: int) -> object:
        cell = column.values[row] if row < len(column.values) else None
        if cell is None or cell != cell:
            return None
        if column.unit != field.unit and not self._unit_fits(column, field):
            return None
        try:
            found = field_value(cell, field, column.unit)
        except Refusal as refusal:
            self._errors[field.label] += 1
            if self._errors[field.label] <= MOST_ERRORS:
                level: Level = "warning" if field in self._dispensable else "error"
                self.add(replace(refusal.check, level=level, cell=column.cell(row)))
            return None
        if not column.unit and isinstance(found, float) and bare_number(cell) is not None:
            self._take_unit(column, field)
        return found

    def changes(self, column: Column, field: Field) -> Iterator[tuple[int, object]]:
        """The rows at which a grouping column takes a new value, with that value."""
        cell: object = None
        last: object = None
        for row in filled_rows(column):
            if column.values[row] != cell:
                cell = column.values[row]
                if (value := self.value(column, field, row)) is not None and value != last:
                    yield row, (last := value)

    def series(
        self,
        record: type,
        stretches: list[tuple[Block, Sequence[int]]],
        constants: Mapping[str, Column],
    ) -> Any:
        """One series from stretches of blocks; None if no row of them has a value."""
        pieces = [self._piece(record, block, block.kept(rows)) for block, rows in stretches]
        pieces = [piece for piece in pieces if piece[0]]
        if not pieces:
            return None
        arrays: dict[str, Any] = {}
        cells: dict[str, Cells] = {}
        for label, (name, field) in by_label(record).items():
            if any(label in columns for _length, columns in pieces):
                parts = [columns.get(label) or (_empty(field, n), None) for n, columns in pieces]
                arrays[name] = np.concatenate([array for array, _run in parts])
                run = _joined([(len(array), run) for array, run in parts])
            elif column := constants.get(label):
                length = sum(length for length, _columns in pieces)
                arrays[name] = np.repeat(self._array(column, field, [0]), length)
                run = column.cells.take([0] * length) if column.cells else None
            else:
                continue
            arrays[name].flags.writeable = False
            if run:
                cells[name] = run
        return record(**arrays, cells=cells)

    def _piece(
        self, record: type, block: Block, rows: Sequence[int]
    ) -> tuple[int, dict[str, tuple[Any, Cells | None]]]:
        fields = {label: by_label(record)[label][1] for label in block.columns}
        arrays = {label: self._array(c, fields[label], rows) for label, c in block.columns.items()}
        given = {label: _given(array) for label, array in arrays.items()}
        whole = any(given[label].all() for label in given if not fields[label].prefill)
        entered = (given[label] & ~_prefilled(arrays[label], fields[label]) for label in arrays)
        if given and not whole and not (used := np.logical_or.reduce([*entered])).all():
            rows = [row for row, use in zip(rows, used, strict=True) if use]
            arrays = {label: array[used] for label, array in arrays.items()}
        return len(rows), {
            label: (
                _filled_down(arrays[label]) if fields[label].starts_group else arrays[label],
                column.cells.take(rows) if column.cells else None,
            )
            for label, column in block.columns.items()
            if _given(arrays[label]).any()
        }

    def _array(self, column: Column, field: Field, rows: Sequence[int]) -> Any:
        if field.kind == "number" and (numbers := _plain_numbers(column, rows)) is not None:
            if not self._unit_fits(column, field):
                return _empty(field, len(rows))
            if not column.unit:
                self._take_unit(column, field)
            with np.errstate(over="ignore"):
                numbers = convert(numbers, *in_unit(field, column.unit))
            if not np.isinf(numbers).any():  # else cell by cell, to name the one
                return numbers
        found = [self.value(column, field, row) for row in rows]
        return np.array(found, dtype=_empty(field, 0).dtype)

    def _unit_fits(self, column: Column, field: Field) -> bool:
        if field.kind != "number" or convertible(*in_unit(field, column.unit)):
            return True
        check = wrong_unit(field, column.unit).check
        self.add(error(check.id, check.message, column.head))
        return False

    def _take_unit(self, column: Column, field: Field) -> None:
        if field.unit not in _UNITLESS and field.label not in self.unit_notes:
            message = _('"{label}" has no unit and was read as {unit}.')
            self.unit_notes[field.label] = note(
                "unit_assumed", message, column.head, label=field.label, unit=field.template_unit
            )


def _empty(field: Field, length: int) -> Any:
    if field.kind in ("number", "sieve", "clock"):
        return np.full(length, np.nan)
    return np.full(length, None, dtype=object)


def _given(array: Any) -> Any:
    if array.dtype == object:
        return np.array([value is not None for value in array], dtype=bool)
    return ~np.isnan(array)


def _prefilled(array: Any, field: Field) -> Any:
    if not field.prefill or len(array) > _LONGEST_FORM:
        return np.zeros(len(array), dtype=bool)
    return np.array([is_prefill(value, field) for value in array.tolist()], dtype=bool)


def _filled_down(array: Any) -> Any:
    return array[np.maximum.accumulate(np.where(_given(array), np.arange(len(array)), 0))]


def _plain_numbers(column: Column, rows: Sequence[int]) -> Array | None:
    """These rows of a column that is held as an array; NaN past its end."""
    if (array := column.array) is None:
        return None
    if rows and rows[-1] >= len(array):
        array = np.append(array, np.full(rows[-1] + 1 - len(array), np.nan))
    return array[rows.start : rows.stop] if isinstance(rows, range) else array[list(rows)]


def _joined(runs: list[tuple[int, Cells | None]]) -> Cells | None:
    """The cells of a column that stands in several stretches."""
    if len(runs) == 1:
        return runs[0][1]
    sources = {run.source if run else None for _length, run in runs}
    if len(sources) > 1 or (source := sources.pop()) is None:
        return None
    cells = [run.at(index) for length, run in runs if run for index in range(length)]
    columns = [cell.column for cell in cells if cell.column is not None]
    return Cells(source, [cell.row for cell in cells], columns or None)
