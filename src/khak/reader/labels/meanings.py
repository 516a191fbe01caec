"""Labels that may mean either of two quantities, as "density" may be bulk or dry."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import partial

from khak.core.checks import note
from khak.core.normalise import clean_text
from khak.core.places import Cell
from khak.core.sheet import Column, OtherWay
from khak.core.text import Text, _
from khak.core.units import convertible
from khak.reader.labels.known import Label, Labels


def other_meanings(
    written: Iterable[tuple[str, Label, Cell | None]], present: Collection[str], labels: Labels
) -> Iterator[OtherWay]:
    """For each label as it is written. One whose other meaning is also `present` is settled."""
    done = set()
    for text, (field, unit), at in written:
        other = labels.other_meaning(text, field)
        if not other or other.label in present or field in done:
            continue
        if not unit or convertible(unit, other.unit):
            done.add(field)
            message = _('"{found}" was read as "{label}". Write the whole label.')
            said = note("label_assumed", message, at, found=clean_text(text), label=field.label)
            wording = _('it is "{label}"').fill(label=other.label)
            yield OtherWay(said, wording, partial(_renamed, field.label, other.label))


def _renamed(label: Text, other: Text, column: Column) -> Column:
    return replace(column, label=other) if column.label == label else column
