"""What a cell can hold. Text that states a number, a date or a sieve is parsed into these once."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import overload

from khak.core.checks import Check
from khak.core.units import Array


@dataclass(frozen=True, slots=True)
class Number:
    """A number with its digits as they were written, which tell its precision: 1.80."""

    value: float
    digits: str  # Latin, with a decimal point
    unit: str = ""  # where the cell has its own

    def __str__(self) -> str:
        return f"{self.digits} {self.unit}" if self.unit else self.digits


@dataclass(frozen=True, slots=True)
class Parsed:
    """A date, a time of day in seconds or a named sieve's opening in mm, with its text."""

    value: float | dt.date
    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Unreadable:
    """A cell that shows an error, or a formula that was never calculated. It is not empty."""

    shown: str

    def __str__(self) -> str:
        return self.shown


@dataclass(frozen=True)
class Ambiguous:
    """A cell that can be read two ways, where nothing on its sheet says which.

    Its error is raised only if its row is used, so excluding the row puts it aside.
    """

    text: str  # to print or store in its place
    check: Check

    def __str__(self) -> str:
        return self.text


Native = str | float | bool | dt.date | dt.time | dt.timedelta  # as a file or a caller gives it
Value = Native | Number | Parsed | Unreadable | Ambiguous | None


class Numbers(Sequence[Value]):
    """A column of numbers with no units, held as one array: a logger's has a million rows."""

    def __init__(self, array: Array, cells: Sequence[Value]):
        self.array = array  # NaN for an empty cell
        self._cells = cells

    def __len__(self) -> int:
        return len(self._cells)

    @overload
    def __getitem__(self, index: int) -> Value: ...

    @overload
    def __getitem__(self, index: slice) -> "Numbers": ...

    def __getitem__(self, index: int | slice) -> "Value | Numbers":
        if isinstance(index, slice):
            return Numbers(self.array[index], self._cells[index])
        cell = self._cells[index]
        if isinstance(cell, str):
            return Number(self.array.item(index), cell)
        return float(cell) if type(cell) is int else cell

    def count(self, value: object) -> int:
        return self._cells.count(None) if value is None else super().count(value)


def texts(cells: Iterable[Value]) -> list[str]:
    """The cells that hold text."""
    return [] if isinstance(cells, Numbers) else [cell for cell in cells if type(cell) is str]


def as_text(value: Value) -> str:
    """A cell as a name or a key, for which 12 and 12.00 are the same."""
    if isinstance(value, Number):
        return f"{value.value:.15g} {value.unit}".rstrip()
    if isinstance(value, float):
        return f"{value:.15g}"
    return str(value).removesuffix(" 00:00:00") if isinstance(value, dt.date) else str(value)


def bare_number(value: Value) -> float | None:
    """The number in a parsed cell that has no unit of its own."""
    if isinstance(value, Number):
        return None if value.unit else value.value
    return float(value) if isinstance(value, int | float) and not isinstance(value, bool) else None
