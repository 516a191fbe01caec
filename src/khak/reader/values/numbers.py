"""Parses a column of numbers, on a sheet or in a logger's file.

Most cells can be read one way only, and they tell which marks their sheet uses. The others (1,234
or 1/4) are settled by what the quantity can be, by those marks, or by the numbers next to them.
"""

import math
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from khak.core.cells import Number, Numbers, Value, bare_number, texts
from khak.core.checks import Check
from khak.core.normalise import clean_text
from khak.core.numerals import Numeral, bare_numbers, marks_in, numeral
from khak.core.readings import Field
from khak.core.sheet import Column
from khak.core.text import _
from khak.core.units import UnitError, convert
from khak.reader.values.ambiguity import ambiguous, read_as

_IN_FRACTIONS = re.compile(r'(?i)in|inch|"|min|mins|minutes?|h|hr|ft3|tsf|ksf')
_LONGEST_TYPED = 1000  # rows: a longer column is a logger's, which keeps to one decimal mark
_WITH_COMMAS = re.compile(r"[-+,\deE\n]*", re.ASCII)


class NumberStyle(NamedTuple):
    """How a sheet or a file writes its numbers."""

    marks: frozenset[str]  # the decimal marks of the cells that can be read one way only
    semicolons: bool  # which spreadsheets use where the comma is the decimal mark

    @classmethod
    def of(cls, columns: Iterable[Iterable[Value]], semicolons: bool) -> "NumberStyle":
        typed = filter(None, map(texts, columns))
        return cls(frozenset[str]().union(*map(marks_in, typed)), semicolons)

    def plain(self, cells: Sequence[Value]) -> Numbers | None:
        """The column, if it needs no interpreting. Beside decimal commas 1.234 does."""
        return None if "," in self.marks else bare_numbers(cells)


def parse_numbers(
    column: Column, field: Field, style: NumberStyle
) -> tuple[Sequence[Value], list[Check]]:
    """The cells with each number parsed, and a note on the first that had to be interpreted."""
    parser = _Parser(column, field, style)
    cells = parser.with_decimal_commas() or _packed(parser.cells())
    return cells, parser.notes[:1]


def _packed(cells: list[Value]) -> Sequence[Value]:
    """The cells as one array, if all are finite numbers with no unit, or empty."""
    numbers = list(map(bare_number, cells))
    if numbers.count(None) != cells.count(None):
        return cells
    array = np.array(numbers, dtype=float)
    return cells if np.isinf(array).any() else Numbers(array, cells)


class _Parser:
    def __init__(self, column: Column, field: Field, style: NumberStyle):
        self._column, self._field, self._style = column, field, style
        self._cells: list[Value] = list(column.values)
        self._own = marks_in(texts(self._cells))
        self.notes: list[Check] = []

    def with_decimal_commas(self) -> Numbers | None:
        """The quick way for a long column."""
        cells = self._cells
        if len(cells) <= _LONGEST_TYPED or self._own != {","}:
            return None
        if not _WITH_COMMAS.fullmatch("\n".join(texts(cells))):
            return None
        return bare_numbers([c.replace(",", ".") if isinstance(c, str) else c for c in cells])

    def cells(self) -> list[Value]:
        return [
            self._parsed(row, cell) if isinstance(cell, str) else cell
            for row, cell in enumerate(self._cells)
        ]

    def _parsed(self, row: int, cell: str) -> Value:
        if not (read := numeral(cell)):
            return clean_text(cell)
        if read.other:
            return self._chosen(row, cell, read, (read.number, read.other))
        if read.mark == "/" and self._style.marks & {".", ","}:
            self._note(row, read.number)
        return read.number

    def _chosen(self, row: int, cell: str, read: Numeral, both: tuple[Number, Number]) -> Value:
        marks = self._own or self._style.marks
        if read.mark == "." and "," not in marks:
            return read.number
        by_marks = self._fraction(cell, read) if read.mark == "/" else self._grouping(read, marks)
        usual = [number for number in both if self._is_usual(number)]
        chosen = usual[0] if len(usual) == 1 else by_marks
        if len(usual) != 1 and read.mark != "/":
            chosen = self._by_size(both, row, by_marks)
        if chosen is None:
            advice = _("Write the one that is meant, with no thousands mark or with more decimals.")
            if read.mark == "/":
                advice = _("Write it with a decimal point.")
            one, other = (number.digits for number in both)
            return ambiguous("ambiguous_number", self._field, clean_text(cell), one, other, advice)
        if chosen != by_marks or chosen == read.other:
            self._note(row, chosen)
        return chosen

    def _grouping(self, read: Numeral, marks: set[str] | frozenset[str]) -> Number | None:
        if read.mark in marks:
            return read.number if len(marks) == 1 or read.mark == "." else None
        if marks:
            return read.other
        return read.number if self._style.semicolons else None

    def _fraction(self, cell: str, read: Numeral) -> Number | None:
        if "/" in self._own:
            return read.number
        marks = self._style.marks
        persian = "/" in marks or not (cell.isascii() or marks or "⁄" in cell)
        persian &= not re.search("[¼-¾⅐-⅞]", cell)
        if _IN_FRACTIONS.fullmatch(self._unit_of(read.number)):
            return None if persian else read.other
        return read.number if persian else None

    def _unit_of(self, number: Number) -> str:
        return number.unit or self._column.unit or self._field.template_unit

    def _is_usual(self, number: Number) -> bool:
        field = self._field
        try:
            value = convert(number.value, self._unit_of(number), field.unit)
        except UnitError:
            return True
        low, high = field.usual or ((0, 500) if field.kind == "sieve" else (-math.inf, math.inf))
        floors, ceilings = (low, field.above, field.least), (high, field.most)
        return all(b is None or value >= b for b in floors) and all(
            b is None or value <= b for b in ceilings
        )

    def _by_size(
        self, both: tuple[Number, Number], row: int, by_marks: Number | None
    ) -> Number | None:
        """The marks decide, unless only the other number is like any in the column."""
        if by_marks:
            alike = [number for number in both if _is_near(number, self._sizes)]
            return by_marks if by_marks in alike or not alike else None
        around = (range(row - 1, -1, -1)[:8], range(row + 1, len(self._cells))[:8])
        closest = [next(filter(None, (_size(self._cells[n]) for n in rows)), 0) for rows in around]
        alike = [number for number in both if _is_near(number, sorted(closest))]
        return alike[0] if len(alike) == 1 else None

    @cached_property
    def _sizes(self) -> list[float]:
        return sorted(filter(None, map(_size, set(self._cells))))

    def _note(self, row: int, number: Number) -> None:
        if not self.notes:
            self.notes.append(read_as(self._column, row, number))


def _size(cell: Value) -> float | None:
    """The magnitude of a cell that can be read one way only."""
    if isinstance(cell, str):
        cell = read.number if (read := numeral(cell)) and not read.other else None
    if isinstance(cell, Number):
        return abs(cell.value)
    return abs(cell) if isinstance(cell, float) else None


def _is_near(number: Number, sizes: list[float]) -> bool:
    """Whether one of the sorted sizes is within a factor of ten of the number."""
    size = abs(number.value)
    return bisect_left(sizes, size / 10) < bisect_right(sizes, size * 10)
