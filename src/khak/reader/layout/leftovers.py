"""Accounts for the cells of a grid that no column takes, so that no number is lost unsaid."""

import datetime as dt
from collections.abc import Iterable, Iterator

from khak.core.cells import Number, Value
from khak.core.checks import Check, error, note, warning
from khak.core.numerals import numeral
from khak.core.places import Cell, ranges
from khak.core.text import _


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
