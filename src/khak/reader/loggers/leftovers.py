"""What else a logger's file holds: spare channels, and a second block of readings."""

from collections.abc import Collection, Iterable, Iterator

import numpy as np

from khak.core.checks import Check, note, warning
from khak.core.places import Cell
from khak.core.text import _, format_value
from khak.core.units import Array
from khak.formats.loggers import Log
from khak.reader.discover.files import listed
from khak.reader.loggers.numbers import is_number, is_time

_NEW_START = 0.1  # the share of its range within which a gauge is back at its start


def unused_columns(log: Log, top: int, taken: Collection[int]) -> list[str]:
    """The headings, on line `top`, of the columns of numbers that are not taken."""
    headings, lines = log.head[top], log.head[top + 1 :]
    names = []
    for n in range(max(map(len, lines), default=0)):
        cells = (line[n] for line in lines if n < len(line))
        if n not in taken and any(is_number(cell) or is_time(cell) for cell in cells):
            heading = headings[n] if n < len(headings) else None
            is_name = heading not in (None, "") and not is_number(heading)
            names.append(format_value(heading).strip()[:40] if is_name else f"#{n + 1}")
    return names


def unused_columns_note(names: Iterable[str]) -> list[Check]:
    """One note, since a logger has many channels that a test does not need."""
    message = _("These columns of the logger were not read: {names}.")
    unused = dict.fromkeys(names)
    return [note("unused_columns", message, names=listed(unused))] if unused else []


def second_block(log: Log, first: int, columns: Collection[Array]) -> Iterator[Check]:
    """Readings that start again after an empty line. `first` is the line of the first."""
    empty = np.all(np.isnan(list(columns)), axis=0)
    for row in np.flatnonzero(empty[:-1] & ~empty[1:]) + 1:
        if any(_starts_again(column[:row], column[row]) for column in columns):
            message = _(
                "The readings start again here, after an empty line, and were read as one run. "
                "Put each run in a file or worksheet of its own."
            )
            yield warning("second_block", message, Cell(log.source, first + int(row)))
            return


def _starts_again(before: Array, reading: float) -> bool:
    """Whether a clock or a gauge that only went one way is back where it began."""
    known = before[~np.isnan(before)]
    if len(known) < 3 or not (travel := known[-1] - known[0]):
        return False
    is_steady = np.abs(np.diff(known)).sum() <= (1 + _NEW_START) * abs(travel)
    return bool(is_steady and (reading - known[0]) / travel <= _NEW_START)
