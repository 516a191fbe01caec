"""Where a reading stands, so that a check can point at it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

MOST_RANGES = 12  # in one message; the last then spans the rest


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


def ranges(cells: Iterable[Cell]) -> list[str]:
    """A few addresses and ranges that together cover these cells of one grid.

    >>> ranges(Cell(Source("a"), *place) for place in [(2, 2), (2, 3), (3, 2), (3, 3), (8, 0)])
    ['C3:D4', 'A9']
    """
    places = sorted({(cell.row, cell.column or 0) for cell in cells})
    blocks: list[tuple[tuple[int, int], tuple[int, int]]] = []
    latest: dict[tuple[int, int], int] = {}  # by its columns, the last block that has them
    for _key, run in groupby(enumerate(places), lambda one: (one[1][0], one[1][1] - one[0])):
        in_row = [place for _index, place in run]
        (row, left), (_row, right) = in_row[0], in_row[-1]
        above = latest.get((left, right))
        if above is not None and blocks[above][1][0] == row - 1:
            blocks[above] = (blocks[above][0], (row, right))
        else:
            latest[left, right] = len(blocks)
            blocks.append(((row, left), (row, right)))
    if len(blocks) > MOST_RANGES:
        rows, columns = zip(
            *(end for ends in blocks[MOST_RANGES - 1 :] for end in ends), strict=True
        )
        blocks[MOST_RANGES - 1 :] = [((min(rows), min(columns)), (max(rows), max(columns)))]
    return [
        ":".join(Cell(Source(""), *corner).address for corner in dict.fromkeys(block))
        for block in blocks
    ]
