"""Accounts for the cells of a grid that no column takes, so that no number is lost unsaid."""

import datetime as dt
from collections.abc import Iterable, Iterator

from khak.core.cells import Number, Value
from khak.core.checks import Check, error, note, warning
from khak.core.numerals import numeral
from khak.core.places import Cell
from khak.core.text import _

_MOST_CELLS = 24  # that a message lists one by one
_MOST_RANGES = 40  # in a message; one more range then spans the rest


def is_number(cell: Value) -> bool:
    """Whether a cell could be a reading: a number, with its unit or without, or a time."""
    if isinstance(cell, str):
        return numeral(cell) is not None
    return isinstance(cell, int | float | Number | dt.time | dt.timedelta)


class Leftovers:
    """A number that is not known to be part of a title, a note or a total gets a warning."""

    def __init__(self) -> None:
        self.asides: set[Cell] = set()
        self.unlabelled: set[Cell] = set()
        self.spilt: set[Cell] = set()  # past the last label, in a file that commas separate

    def __len__(self) -> int:
        return len(self.asides) + len(self.unlabelled)

    def add_unused(self, numbers: Iterable[Cell]) -> None:
        self.unlabelled.update(set(numbers) - self.asides - self.spilt)

    def checks(self) -> Iterator[Check]:
        if self.spilt:
            message = _(
                "This row has more values than its table has labels. If it has decimal commas, "
                "write points or separate the cells with semicolons; if not, add the label."
            )
            yield error("unlabelled_value", message, min(self.spilt))
        if cells := self.unlabelled:
            message = _("Values with no label were not used: {cells}. Label or delete them.")
            yield warning("unlabelled_value", message, min(cells), cells=ranges(cells))
        if self.asides:
            message = _("Titles, notes and totals were passed over: {cells}.")
            yield note("passed_over", message, cells=ranges(self.asides))


def ranges(cells: Iterable[Cell]) -> list[str]:
    """Addresses that cover all the cells, of which many are given as ranges: C3:C9."""
    left = {(at.row, at.column or 0): at for at in sorted(cells)}
    if len(left) <= _MOST_CELLS:
        return [at.address for at in left.values()]
    found: list[str] = []
    for (row, column), first in list(left.items()):
        if (row, column) not in left:
            continue
        if len(found) == _MOST_RANGES:
            rows, columns = zip(*left, strict=True)
            start, end = (Cell(first.source, pick(rows), pick(columns)) for pick in (min, max))
            return [*found, f"{start.address}:{end.address}"]
        run = [(row, column)]
        for down, across in ((1, 0), (0, 1)):
            if all((row + n * down, column + n * across) in left for n in (1, 2)):
                while (after := (run[-1][0] + down, run[-1][1] + across)) in left:
                    run.append(after)
                break
        last = [left.pop(place) for place in run][-1]
        found.append(first.address if last == first else f"{first.address}:{last.address}")
    return found
