"""The unit that a file states for a column, against the one that khak was told it has."""

from collections.abc import Iterator
from math import isclose

from khak.core.checks import Check, warning
from khak.core.places import Cell
from khak.core.readings import Field
from khak.core.text import _
from khak.core.units import convert, convertible


def unit_differs(field: Field, used: str | None, stated: str | None, at: Cell) -> Iterator[Check]:
    used = used or field.template_unit
    if not (used and stated and field.kind == "number" and convertible(stated, used)):
        return
    if not isclose(convert(1.0, stated, used), 1):
        message = _(
            '"{label}" was read in {used}, as asked, but the file heads it {stated}. '
            "Correct the one that is wrong."
        )
        yield warning("unit_differs", message, at, label=field.label, used=used, stated=stated)
