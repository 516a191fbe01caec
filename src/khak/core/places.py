"""Where a reading stands, so that a check can point at it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Source(NamedTuple):
    """A file and, in a workbook, the worksheet."""

    file: str
    sheet: str | None = None

    def __str__(self) -> str:
        return f"{self.file} [{self.sheet}]" if self.sheet else self.file

    @property
    def short(self) -> str:
        """The name without folders, so that a report is the same wherever its files are."""
        return str(self._replace(file=self.file.replace("\\", "/").rpartition("/")[2]))


class Cell(NamedTuple):
    """A cell, counted from 0. In a file of lines, such as AGS, it has no column."""

    source: Source
    row: int
    column: int | None = None

    @property
    def address(self) -> str:
        """The address as a spreadsheet writes it ("B7"), or the line's number."""
        letters, rest = "", 0 if self.column is None else self.column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{letters}{self.row + 1}"


@dataclass(frozen=True)
class Cells:
    """A run of cells down a column or along a row, without an object for each."""

    source: Source
    rows: Sequence[int] | int
    columns: Sequence[int] | int | None

    def at(self, index: int) -> Cell:
        row = self.rows if isinstance(self.rows, int) else self.rows[index]
        if isinstance(self.columns, int | None):
            return Cell(self.source, row, self.columns)
        return Cell(self.source, row, self.columns[index])

    def take(self, indices: Sequence[int]) -> "Cells":
        def pick(run: Sequence[int]) -> Sequence[int]:
            if isinstance(indices, range):
                return run[indices.start : indices.stop : indices.step]
            return [run[index] for index in indices]

        return Cells(
            self.source,
            self.rows if isinstance(self.rows, int) else pick(self.rows),
            self.columns if isinstance(self.columns, int | None) else pick(self.columns),
        )
