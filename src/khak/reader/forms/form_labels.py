"""Holds a copy of a form against the labels that its mapping records.

Rows or columns that were added to a table for more trials, or deleted from it, move all that
follows the table. That is followed. A label that has moved in any other way is an error.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from khak.core.cells import Value, as_text
from khak.core.checks import Check, error
from khak.core.normalise import label_key, name_key
from khak.core.places import Cell
from khak.core.text import _
from khak.formats.grid import Grid
from khak.reader.forms.addresses import Area
from khak.reader.forms.contents import Place, holds_number, name_of
from khak.reader.forms.parts import Part

SEARCHED = 2_000  # rows or columns in which a label is looked for


class Shift(NamedTuple):
    """How far the rows, or else the columns, of a copy stand from those of the mapping."""

    down: bool = True
    steps: tuple[tuple[int, int], ...] = ()  # from this row or column on, by so many

    def place(self, place: Place) -> Place:
        row, column = place
        own = row if self.down else column
        by = next((by for start, by in reversed(self.steps) if own >= start), 0)
        return (row + by, column) if self.down else (row, column + by)

    def area(self, area: Area) -> Area:
        row, column = self.place((area.row, area.column))
        return area._replace(row=row, column=column)


@lru_cache(maxsize=4096)
def _key(cell: Value) -> str:
    """A label in any case, spacing and punctuation."""
    return "" if cell is None else label_key(as_text(cell)) or name_of(cell)


class Copy:
    """One worksheet, as a copy of the form that these parts map."""

    def __init__(self, grid: Grid, own: Sequence[Part], reaching: Sequence[Part] = ()):
        """`own` are the parts whose worksheet it is, and `reaching` may name it."""
        self.grid, self.own = grid, own
        self._parts = list(dict.fromkeys((*own, *reaching)))
        self._labels = {part: self._labels_of(part) for part in self._parts}
        self.shift = Shift()
        if self._misplaced():
            shifts = [Shift(), self._followed(down=True), self._followed(down=False)]
            self.shift = min(shifts, key=self._misplaced)

    def _is_here(self, area: Area, part: Part) -> bool:
        if area.worksheet is None:
            return part in self.own
        return name_key(area.worksheet) == name_key(self.grid.source.sheet)

    def _labels_of(self, part: Part) -> dict[Place, str]:
        here = (pair for pair in part.labels.items() if self._is_here(pair[0], part))
        return {(area.row, area.column): text for area, text in here}

    def _holds(self, place: Place, text: str) -> bool:
        return min(place) >= 0 and _key(self.grid.at(*place)) == _key(text)

    def _misplaced(self, shift: Shift = Shift()) -> int:  # noqa: B008 - a tuple
        labels = (pair for own in self._labels.values() for pair in own.items())
        return sum(not self._holds(shift.place(place), text) for place, text in labels)

    def _followed(self, down: bool) -> Shift:
        """The shift that tables of another length, in this direction, would account for."""
        axis, shift, last = 0 if down else 1, Shift(down), -1
        labels = sorted(
            {pair for own in self._labels.values() for pair in own.items()},
            key=lambda pair: pair[0][axis],
        )
        tables = sorted(set(self._open_ranges(down)), key=lambda start: -start[axis])
        for line, group in groupby(labels, lambda pair: pair[0][axis]):
            own = list(group)
            if not all(self._holds(shift.place(place), text) for place, text in own):
                starts = (t for t in tables if t[axis] < line and self._reaches(t, last, shift))
                if start := next(starts, None):
                    tables = [other for other in tables if other[axis] >= line]
                    shift = self._stretched(shift, start, max(last, start[axis]) + 1, own)
            last = line
        return shift

    def _open_ranges(self, down: bool) -> Iterator[Place]:
        for part in self._parts:
            areas = (a for address in part.cells.values() for b in address.blocks for a in b)
            for area in areas:
                if area.length is None and area.down == down and self._is_here(area, part):
                    yield area.row, area.column

    def _reaches(self, start: Place, line: int, shift: Shift) -> bool:
        """Whether a range's entries go on to this row or column without a gap."""
        lines = range(start[0 if shift.down else 1], line + 1)
        places = ((n, start[1]) if shift.down else (start[0], n) for n in lines)
        return all(holds_number(self.grid.at(*shift.place(place))) for place in places)

    def _stretched(
        self, shift: Shift, start: Place, first: int, labels: Sequence[tuple[Place, str]]
    ) -> Shift:
        """With a step to where these labels of one line first stand, after a range's start."""
        axis = 0 if shift.down else 1
        line, top = labels[0][0][axis], shift.place(start)[axis] + 1
        for found in range(top, top + SEARCHED):
            tried = shift._replace(steps=(*shift.steps, (first, found - line)))
            if all(self._holds(tried.place(place), text) for place, text in labels):
                return tried
        return shift

    def places(self, part: Part) -> list[Place]:
        """Where a part's labels should stand in this copy."""
        return [self.shift.place(place) for place in self._labels.get(part, ())]

    def _where(self, taken: Collection[Place]) -> Mapping[str, list[Place]]:
        found = defaultdict(list)
        for row, cells in enumerate(self.grid.rows[:SEARCHED]):
            for column, cell in enumerate(cells[:SEARCHED]):
                if isinstance(cell, str) and (row, column) not in taken:
                    found[_key(cell)].append((row, column))
        return found

    def resembles(self, part: Part, taken: Collection[Place] = ()) -> bool:
        """Whether most of a part's labels stand somewhere, other than at the `taken` places."""
        unnamed = [text for area, text in part.labels.items() if area.worksheet is None]
        # Labels that name their worksheet are always on it, and make it no copy.
        where, texts = self._where(taken), unnamed or self._labels[part].values()
        return 2 * sum(_key(text) in where for text in texts) > len(texts)

    def has_words(self, text: str) -> bool:
        rows = self.grid.rows[:SEARCHED]
        return any(name_of(text) in name_of(cell) for row in rows for cell in row[:SEARCHED])

    def moved(self, part: Part) -> Check | None:
        """The error on the first of a part's labels that is not in its place."""
        labels = {self.shift.place(at): text for at, text in self._labels.get(part, {}).items()}
        if not (wrong := sorted(at for at, text in labels.items() if not self._holds(at, text))):
            return None
        everyone = (pair for own in self._labels.values() for pair in own.items())
        placed = ((self.shift.place(at), text) for at, text in everyone)
        where = self._where({at for at, text in placed if self._holds(at, text)})
        for place in wrong:
            others = where.get(_key(labels[place]), [])
            if others or len(wrong) == len(labels) or not self._is_deleted(place):
                return self._error(place, labels[place], others)
        return None

    def _is_deleted(self, place: Place) -> bool:
        """Whether a label has gone with what it headed, as that of a last trial may."""
        row, column = place
        beside = ((row, column + 1), (row, column + 2), (row + 1, column), (row + 2, column))
        return self.grid.at(*place) is None and not any(
            holds_number(self.grid.at(*at)) for at in beside
        )

    def _error(self, place: Place, text: str, others: Sequence[Place]) -> Check:
        at = Cell(self.grid.source, *place)
        if others:
            nearest = min(others, key=lambda p: abs(p[0] - place[0]) + abs(p[1] - place[1]))
            message = _(
                'The form\'s mapping expects "{label}" in {cell}, but it stands in {other}. This '
                "copy is laid out differently: learn it anew, or correct the mapping."
            )
            other = Cell(self.grid.source, *nearest).address
            return error("label_moved", message, at, label=text, cell=at.address, other=other)
        message = _(
            'The form\'s mapping expects "{label}" in {cell}, which holds "{found}". This copy '
            "is of another form: learn it anew, or correct the mapping."
        )
        found = as_text(self.grid.at(*place) or "")[:200]
        return error("label_moved", message, at, label=text, cell=at.address, found=found)
