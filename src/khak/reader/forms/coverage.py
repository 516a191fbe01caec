"""Accounts for the numbers of a mapped grid: each is read, or is named in one check."""

from collections.abc import Iterable
from itertools import groupby

from khak.core.cells import Value
from khak.core.checks import Check, note, warning
from khak.core.places import Cell
from khak.core.text import Text, _
from khak.formats.grid import Grid
from khak.reader.forms.contents import Place, amount, holds_number, numbers_in

_MOST_BLOCKS = 6  # in one message; the last then spans the rest


class Coverage:
    """Which cells of a grid are read, and which a warning has named."""

    def __init__(self, grid: Grid):
        self.grid = grid
        self.read: set[Place] = set()
        self._named: set[Place] = set()

    def at(self, place: Place) -> Value:
        return self.grid.at(*place) if min(place) >= 0 else None

    def is_unread(self, place: Place) -> bool:
        return place not in self.read and holds_number(self.at(place))

    def warnings(self, message: Text, places: Iterable[Place], **values: object) -> list[Check]:
        """A warning on those that are unread, unless all are 0, as in a blank trial's formulas."""
        unread = sorted(set(filter(self.is_unread, places)))
        if all(amount(self.at(place)) == 0 for place in unread):
            return []
        self._named.update(unread)
        at = Cell(self.grid.source, *unread[0])
        return [warning("unmapped_readings", message, at, cells=self._blocks(unread), **values)]

    def notes(self) -> list[Check]:
        """One note on all the numbers that are left."""
        known = self.read | self._named
        if not (left := [place for place in numbers_in(self.grid) if place not in known]):
            return []
        message = _("The form's mapping does not read the numbers in {cells}.")
        at = Cell(self.grid.source, *left[0])
        return [note("unmapped_numbers", message, at, cells=self._blocks(left))]

    def _blocks(self, places: list[Place]) -> list[str]:
        """The cells as a few ranges, such as C13:H15."""
        blocks: list[tuple[Place, Place]] = []
        latest: dict[tuple[int, int], int] = {}  # by its columns, the last block that has them
        for _key, run in groupby(enumerate(places), lambda one: (one[1][0], one[1][1] - one[0])):
            cells = [place for _index, place in run]
            (row, left), (_row, right) = cells[0], cells[-1]
            above = latest.get((left, right))
            if above is not None and blocks[above][1][0] == row - 1:
                blocks[above] = (blocks[above][0], (row, right))
            else:
                latest[left, right] = len(blocks)
                blocks.append(((row, left), (row, right)))
        if len(blocks) > _MOST_BLOCKS:
            rest = (corner for block in blocks[_MOST_BLOCKS - 1 :] for corner in block)
            rows, columns = zip(*rest, strict=True)
            blocks[_MOST_BLOCKS - 1 :] = [((min(rows), min(columns)), (max(rows), max(columns)))]
        return [
            ":".join(Cell(self.grid.source, *corner).address for corner in dict.fromkeys(block))
            for block in blocks
        ]
