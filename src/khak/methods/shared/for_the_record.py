"""Numbers that an ordinary sheet carries although this way of filling it in does without them."""

from collections.abc import Iterator

from khak.core.checks import Check, note
from khak.core.readings import Row, fields_of
from khak.core.text import _


def not_needed(row: Row, *names: str) -> Iterator[Check]:
    """A note for each of these fields that is on the sheet, in place of the usual warning."""
    for name in names:
        if (cell := row.cell(name)) and getattr(row, name) is not None:
            message = _('"{label}" is not needed for these readings, and is only for the record.')
            yield note("unused_value", message, cell, label=fields_of(type(row))[name].label)
