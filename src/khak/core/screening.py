"""The checks that follow from a declaration: missing, impossible, unusual and overridden values."""

import math
from collections.abc import Iterator

import numpy as np

from khak.core.checks import Check, Refusal, note, warning
from khak.core.places import Cell
from khak.core.readings import Field, Row, Series, fields_of, walk
from khak.core.record import per_class
from khak.core.rounding import Measure
from khak.core.text import Text, _


def screen(readings: Row) -> Iterator[Check]:
    """Notes and warnings on the readings. Raises Refusal at a missing or impossible one."""
    warned: set[Field] = set()
    for record in walk(readings):
        for name, field in _watched(type(record)):
            value = getattr(record, name)
            if value is None:
                if field.required:
                    raise record.missing(name)
                continue
            if field.override:
                yield _overridden(field, value, record.cell(name))
            is_number = type(value) is float
            for number, index in ((value, 0),) if is_number else _extremes(record, name, field):
                if breach := _breach(field, number):
                    raise _impossible(field, number, *breach, _cell(record, name, index))
                usual = field.usual
                if usual and field not in warned and not usual[0] <= number <= usual[1]:
                    warned.add(field)
                    yield unusual(
                        field.label, number, field.unit, usual, _cell(record, name, index)
                    )


@per_class
def _watched(record: type) -> list[tuple[str, Field]]:
    return [
        (name, field)
        for name, field in fields_of(record).items()
        if field.required or field.override or field.kind in ("number", "sieve")
    ]


def _extremes(record: Row | Series, name: str, field: Field) -> list[tuple[float, int]]:
    """The least and the greatest value, each with its place in its column."""
    value = getattr(record, name)
    if isinstance(record, Row):
        return [(value, 0)] if isinstance(value, int | float) else []
    if value.dtype.kind != "f":
        return []
    ends = [value.argmin(), value.argmax()]
    if math.isnan(value[ends[0]]):  # a gap; numpy's own way round one is ten times slower
        if field.required:
            record.need(name)
        ends = [np.nanargmin(value), np.nanargmax(value)]
    return [(float(value[index]), int(index)) for index in ends]


def _cell(record: Row | Series, name: str, index: int) -> Cell | None:
    return record.cell(name) if isinstance(record, Row) else record.cell(name, index=index)


def _breach(field: Field, number: float) -> tuple[Text, float] | None:
    """The message for an impossible value, and the limit that it passes."""
    if field.above is not None and not number > field.above:
        message = _('"{label}" is {found}, but must be more than {limit}. Correct the reading.')
        return message, field.above
    if field.least is not None and not number >= field.least:
        message = _('"{label}" is {found}, but cannot be less than {limit}. Correct the reading.')
        return message, field.least
    if field.most is not None and not number <= field.most:
        message = _('"{label}" is {found}, but cannot be more than {limit}. Correct the reading.')
        return message, field.most
    return None


def _impossible(
    field: Field, number: float, message: Text, limit: float, at: Cell | None
) -> Refusal:
    found, bound = Measure(number, field.unit), Measure(limit, field.unit)
    return Refusal("impossible_value", message, at, label=field.label, found=found, limit=bound)


def _overridden(field: Field, value: object, at: Cell | None) -> Check:
    return note(
        "overridden",
        _('"{label}" was set by hand to {value}, in place of the automatic choice.'),
        at,
        label=field.label,
        value=Measure(value, field.unit) if isinstance(value, float) else value,
    )


def unusual(
    label: Text, number: float, unit: str, usual: tuple[float, float], at: Cell | None = None
) -> Check:
    """The warning for a value far outside what soils have, with the likely slip."""
    low, high = usual

    def fits(*factors: float) -> bool:
        return any(low <= number * f <= high or low <= number / f <= high for f in factors)

    if fits(10):
        slip = _("Check the decimal mark and the unit.")
    elif fits(100, 1000, 1e6):
        slip = _("The unit is probably wrong.")
    else:
        slip = _("Check the unit, and whether two columns were swapped.")
    return warning(
        "unusual_value",
        _('"{label}" is {found}, far from the usual {low} to {high}. {slip}'),
        at,
        label=label,
        found=Measure(number, unit),
        low=Measure(low, unit),
        high=Measure(high, unit),
        slip=slip,
    )
