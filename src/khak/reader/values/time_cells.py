"""Elapsed times whose cells and heading disagree: a spreadsheet stores 25:10 as 25 h 10 min."""

import datetime as dt
import re
from collections.abc import Iterable
from dataclasses import replace

from khak.core.cells import Number, Value
from khak.core.checks import note
from khak.core.normalise import plain_text
from khak.core.sheet import Column, OtherWay, with_values
from khak.core.text import _

_HOUR = 3600  # s
_MINUTES_FIRST = re.compile(r"(?i)m[a-z]*:[a-z]+")
_HOURS_AND_MINUTES = re.compile(r"(?i)h[a-z]*:[a-z]+")


def read_time_cells(typed: Column, parsed: Column) -> tuple[Column, list[OtherWay]]:
    """`parsed` is the `typed` column with each length of time in seconds, as it was stored."""
    seconds = {
        row: cell.value
        for row, (given, cell) in enumerate(zip(typed.values, parsed.values, strict=True))
        if isinstance(cell, Number) and cell.value > 0 and _has_hours(given)
    }
    if not seconds:
        return parsed, []
    lengths, unit = list(seconds.values()), typed.unit or ""
    stored = not any(isinstance(typed.values[row], str) for row in seconds)
    broken_hours = any(length > _HOUR and length % _HOUR for length in lengths)
    if any(length % 60 for length in lengths):
        if not (stored and _HOURS_AND_MINUTES.fullmatch(unit) and max(lengths) < _HOUR):
            return parsed, []
        return _with_guess(parsed, _scaled(parsed, seconds, 60), min(seconds))
    other = _scaled(parsed, seconds, 1 / 60)
    row = max(seconds, key=seconds.__getitem__)
    if _MINUTES_FIRST.fullmatch(unit):
        if stored and max(lengths) >= _HOUR and not _has_fractions(typed.values):
            return _with_guess(other, parsed, row)
        return _with_guess(parsed, other, row) if stored or broken_hours else (parsed, [])
    in_hours = unit[:1].lower() in ("h", "d")
    if stored and not in_hours and broken_hours and min(lengths) >= _HOUR:
        return _with_guess(parsed, other, row)
    return parsed, []


def _has_hours(cell: Value) -> bool:
    if isinstance(cell, str):
        return plain_text(cell).count(":") == 2
    return isinstance(cell, dt.time | dt.timedelta | dt.date)


def _has_fractions(cells: Iterable[Value]) -> bool:
    """Whether any cell is formatted as mm:ss, so that the writer knew how to enter one."""
    return any(isinstance(cell, str) and ":" in cell and "." in cell for cell in cells)


def _scaled(column: Column, seconds: dict[int, float], factor: float) -> Column:
    values = list(column.values)
    for row, length in seconds.items():
        values[row] = Number(scaled := round(factor * length, 6), f"{scaled:.12g}", "s")
    return replace(column, values=values)


def _with_guess(taken: Column, other: Column, row: int) -> tuple[Column, list[OtherWay]]:
    message = _(
        'The times under "{label}" may be hours and minutes, or minutes and seconds. This one '
        "was read as {length}. Write them as plain numbers with a unit."
    )
    said = note("time_assumed", message, taken.cell(row), label=taken.label, length=_at(taken, row))
    wording = _("it is {size}").fill(size=_at(other, row))
    return taken, [OtherWay(said, wording, with_values(taken, other.values), every_result=True)]


def _at(column: Column, row: int) -> str:
    return str(column.values[row])
