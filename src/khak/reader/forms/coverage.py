"""Accounts for the numbers of a mapped grid: each is read, or is named in one check."""

from collections.abc import Iterable

from khak.core.cells import Value
from khak.core.checks import Check, note, warning
from khak.core.places import Cell, ranges
from khak.core.text import Text, _
from khak.formats.grid import Grid
from khak.reader.forms.contents import Place, amount, holds_number, numbers_in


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
        return [warning("unmapped_readings", message, at, cells=self._ranges(unread), **values)]

    def notes(self) -> list[Check]:
        """One note on all the numbers that are left."""
        known = self.read | self._named
        if not (left := [place for place in numbers_in(self.grid) if place not in known]):
            return []
        message = _("The form's mapping does not read the numbers in {cells}.")
        at = Cell(self.grid.source, *left[0])
        return [note("unmapped_numbers", message, at, cells=self._ranges(left))]

    def _ranges(self, places: list[Place]) -> list[str]:
        return ranges(Cell(self.grid.source, *place) for place in places)
