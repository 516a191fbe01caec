"""What the reader says of a cell that it had to interpret, or could not."""

from khak.core.cells import Ambiguous, Value
from khak.core.checks import Check, error, note
from khak.core.normalise import clean_text
from khak.core.readings import Field
from khak.core.sheet import Column
from khak.core.text import Text, _

# Whether these can be read depends on the other cells' marks, which a stored sheet has lost.
# They are stored with a question mark, so that they are never taken for plain numbers.
_NEED_CONTEXT = ("ambiguous_number", "ambiguous_sieve")


def ambiguous(
    id: str, field: Field, typed: str, one: object, other: object, advice: Text
) -> Ambiguous:
    """A cell that may mean `one` or `other`."""
    message = _('"{label}" holds "{found}", which may mean {one} or {other}. {advice}')
    values = {"label": field.label, "found": typed, "one": one, "other": other, "advice": advice}
    text = f"{typed} ?" if id in _NEED_CONTEXT else typed
    return Ambiguous(text, error(id, message, None, **values))


def read_as(column: Column, row: int, meaning: Value, typed: str | None = None) -> Check:
    """The note on how a cell was read."""
    message = _('"{found}" under "{label}" was read as {number}.')
    found, at = typed or clean_text(str(column.values[row])), column.cell(row)
    return note("read_as", message, at, found=found, label=column.label, number=str(meaning))
