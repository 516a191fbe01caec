"""The units that a column with none may be in, other than the template's.

A unit is worth trying if the sheet's other columns use it, or if the numbers are not what the
template's unit usually gives and are what that unit would.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from khak.core.cells import bare_number
from khak.core.checks import Check
from khak.core.readings import Field
from khak.core.sheet import Column, OtherWay, Sheet
from khak.core.text import Text, _
from khak.core.units import Array, System, convert, convertible, shown_in


class _Sign(NamedTuple):
    """Other units, for a column whose median lies between `low` and `high`."""

    units: tuple[str, ...]
    low: float = 0.0
    high: float = math.inf
    most: float = math.inf  # a column with a greater number is not in these units


_SIGNS = {
    "%": [_Sign(("decimal",), high=1, most=3)],
    "g": [_Sign(("kg", "lb"), high=10, most=40)],
    "kg": [_Sign(("g",), low=200)],
    "mm": [_Sign(("cm", "in"), high=0, most=300)],  # only by the field's own `rarely_below`
    "mm2": [_Sign(("cm2", "in2"), high=5, most=1000)],
    "cm2": [_Sign(("mm2",), low=1000)],
    "cm3": [_Sign(("L", "ft3"), high=3, most=30)],
    "L": [_Sign(("cm3",), low=2000)],
    "Mg/m3": [_Sign(("kN/m3",), 5, 30), _Sign(("pcf",), 30, 200), _Sign(("kg/m3",), 200)],
    "kPa": [_Sign(("kgf/cm2", "tsf", "MPa"), high=4.5, most=64), _Sign(("psf",), low=1500)],
    "N": [_Sign(("kN",), high=15, most=60)],
    "N/div": [_Sign(("kN/div",), high=0.1), _Sign(("kgf/div",))],
    "s": [_Sign(("min",), most=2880)],
    "min": [_Sign(("s",), low=200)],
    "m/s": [_Sign(("cm/s",))],
    "m2/yr": [_Sign(("cm2/s",), high=0.05)],
}
_DIVISIONS = ("0.01 mm", "0.001 in", "0.002 mm", "0.0001 in")
_LEAST_DIVISIONS, _DIAL_TRAVEL = 20, 50  # the greatest of whole readings, and of any, in mm
_LARGEST_SIEVE = 125  # mm
_SYSTEMS: dict[System, tuple[str, ...]] = {
    "us": ("in", "ft", "lb", "lbf", "psi", "psf", "tsf", "pcf", "ft3", "in2"),
    "kgf": ("kgf", "kgf/cm2", "kgf/div"),
}


class _Bare(NamedTuple):
    """A column with no unit, and the sizes of its numbers other than zero."""

    column: Column
    field: Field
    sizes: Array

    @property
    def is_dial(self) -> bool:
        field = self.field  # a gauge may read zero, which a size may not
        gauge = field.above is None and field.instrument in (None, "dial")
        return gauge and field.kind == "number" and field.template_unit == "mm"


def other_units(
    sheet: Sheet, fields: Mapping[str, Field], notes: Mapping[str, Check]
) -> Iterator[OtherWay]:
    """`notes` holds the note on each label that was read in its template's unit."""
    known = [(c, fields[c.label]) for c in sheet.columns() if c.label in fields]
    stated = [c.unit for c, field in known if c.unit and field.kind == "number" and field.unit]
    stated = [unit for unit in dict.fromkeys(stated) if unit != "m"]  # that is only the depth's
    alike: dict[tuple[str, str, bool], list[_Bare]] = {}
    for column, field in known:
        if not column.unit and column.label in notes and len(sizes := _sizes(column)):
            bare = _Bare(column, field, sizes)
            alike.setdefault((field.kind, field.template_unit, bare.is_dial), []).append(bare)
    for group in alike.values():
        tried = set()
        for unit, part, first in _trials(group, stated):
            columns = tuple(bare.column for bare in part)
            if (unit, columns) not in tried:
                tried.add((unit, columns))
                change = partial(_in_unit, unit, columns)
                timed = first.field.unit == "s"
                yield OtherWay(notes[first.column.label], _wording(unit, part), change, timed)


def _trials(group: list[_Bare], stated: Sequence[str]) -> Iterator[tuple[str, list[_Bare], _Bare]]:
    """A unit, the columns to read in it, and the one that suggests it.

    One hand wrote them all, so the whole group is tried before the odd columns alone.
    """
    first = group[0]
    if first.field.kind == "sieve":
        if large := [bare for bare in group if bare.sizes.max() > _LARGEST_SIEVE]:
            yield from [] if large[0].field.bare_is_size else [("um", large, large[0])]
        return
    for unit in _of_the_sheet(first.field.template_unit, stated):
        yield unit, group, first
    if first.is_dial:
        if odd := [bare for bare in group if _counts_divisions(bare.sizes)]:
            yield from ((unit, part, odd[0]) for part in (group, odd) for unit in _DIVISIONS)
        return
    for sign in _SIGNS.get(first.field.template_unit, ()):
        able = [bare for bare in group if bare.sizes.max() <= sign.most]
        if odd := [bare for bare in able if _shows(sign, bare)]:
            parts = (group, odd) if len(able) == len(group) else (odd,)
            yield from ((unit, part, odd[0]) for part in parts for unit in sign.units)


def _shows(sign: _Sign, bare: _Bare) -> bool:
    high = bare.field.rarely_below if not sign.low and bare.field.rarely_below else sign.high
    return bool(sign.low < np.median(bare.sizes) < high)


def _counts_divisions(sizes: Array) -> bool:
    whole = not (2 * sizes % 1).any() and len(sizes) > 1
    return bool(sizes.max() > (_LEAST_DIVISIONS if whole else _DIAL_TRAVEL))


def _of_the_sheet(unit: str, stated: Sequence[str]) -> list[str]:
    """The sheet's own units of this kind, and the one of the system that it is written in."""
    found = [other for other in stated if convertible(other, unit) and unit != "%"]
    if unit in ("g", "kg", "N"):  # a sheet mixes masses and loads freely
        found = [other for other in found if _is_any(other, ("lb", "lbf"))]
    for system, signs in _SYSTEMS.items():
        if any(_is_any(other, signs) for other in stated):
            found.append(shown_in("kg" if unit == "g" and system == "us" else unit, system))
    return [other for other in found if not _is_any(other, (unit,))]


def _is_any(unit: str, units: Sequence[str]) -> bool:
    return any(convertible(unit, to) and math.isclose(convert(1.0, unit, to), 1) for to in units)


def _sizes(column: Column) -> Array:
    numbers = column.array
    if numbers is None:
        numbers = np.array([bare_number(cell) for cell in column.values], dtype=float)
    sizes: Array = np.abs(numbers[np.isfinite(numbers) & (numbers != 0)])
    return sizes


def _in_unit(unit: str, columns: Sequence[Column], column: Column) -> Column:
    return replace(column, unit=unit) if column in columns else column


def _wording(unit: str, part: Sequence[_Bare]) -> Text:
    labels = list(dict.fromkeys(bare.column.label for bare in part))
    if unit == "decimal":
        return _("{labels} is a fraction of one").fill(labels=labels)
    return _("the unit of {labels} is {unit}").fill(labels=labels, unit=unit)
