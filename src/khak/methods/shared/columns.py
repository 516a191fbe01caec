"""Checks of every reading in a column, where a result rests on only a few of them."""

from collections.abc import Iterator

import numpy as np

from khak.core.checks import Check, warning
from khak.core.readings import Series, fields_of
from khak.core.rounding import Measure
from khak.core.text import _
from khak.core.units import Array
from khak.curves import outliers
from khak.curves.peaks import Mask
from khak.methods.shared import redundant

LEAST_READINGS = 5
OFF_COURSE = 0.3  # of the movement that a stage's other readings show


def stray_reading(series: Series, name: str, row: int) -> Check:
    field = fields_of(type(series))[name]
    return warning(
        "stray_reading",
        _('"{label}" is {found}, out of line with the other readings. Check it, or exclude it.'),
        series.cell(name, index=row),
        label=field.label,
        found=Measure(float(getattr(series, name)[row]), field.unit),
    )


def check_redundant(
    series: Series, name: str, found: Array, row: int, slack: float, used: Mask | None = None
) -> Iterator[Check]:
    """Holds a redundant column against `found`: in size at `row`, and in shape at all `used` rows.

    Whoever worked it out may have taken other corrections, so the two may drift apart.
    """
    if (stated := getattr(series, name)) is None:
        return
    if checks := list(redundant.check_column(series, name, found, row, slack)):
        yield from checks
        return
    rows = np.flatnonzero(~np.isnan(stated - found) & (True if used is None else used))
    least = max(slack, redundant.SHARE * abs(found[rows]).max(initial=0))
    if (jump := outliers.lone_jump((stated - found)[rows], least)) is not None:
        row, field = int(rows[jump]), fields_of(type(series))[name]
        at = series.cell(name, index=row)
        yield redundant.contradiction_warning(field, at, float(stated[row]), float(found[row]))


def check_times(series: Series) -> Iterator[Check]:
    """Warns of a time that is out of order, unless a clock was started again there."""
    if (time := getattr(series, "time", None)) is None:
        return
    rows = np.flatnonzero(time > 0)
    if len(rows) >= LEAST_READINGS and (np.diff(time[rows]) < 0).all():
        message = _("The time falls from row to row. Put the earliest reading first.")
        yield warning("time_out_of_order", message, series.cell())
    index = outliers.out_of_order(time[rows])
    if index is not None and (np.diff(np.delete(time[rows], index)) >= 0).all():
        yield stray_reading(series, "time", int(rows[index]))


def off_line(x: Array, y: Array) -> int | None:
    """The index of the one pair that is far off a straight line through all the others."""
    rows = np.flatnonzero(~np.isnan(x + y))
    if len(rows) < 4:
        return None
    x, y = x[rows], y[rows]
    # The middle one of the slopes from the lower half to the upper is not moved by one pair.
    low, high = np.array_split(np.argsort(x), 2)
    run = x[high] - x[low][: len(high)]
    if not (run > 0).all():
        return None
    rest = y - np.median((y[high] - y[low][: len(high)]) / run) * x
    off = abs(rest - np.median(rest))
    worst = int(off.argmax())
    allowed = max(redundant.SHARE * np.ptp(np.delete(y, worst)), 4 * np.delete(off, worst).max())
    return int(rows[worst]) if off[worst] > allowed else None


def off_course(time: Array, values: Array, least: float = 0.0) -> int | None:
    """The row of a reading far off the steady course of a stage under one load."""
    rows = np.flatnonzero(~np.isnan(time + values))
    if len(rows) < LEAST_READINGS:
        return None
    time, values = time[rows], values[rows]
    off = outliers.beyond_neighbours(values)
    # The first may lag far behind the others, but not lie ahead of them.
    off[0] = (values[0] - values[1]) * np.sign(values[-2] - values[1])
    # The last may go on, but not by much more than its step in time explains.
    gain, before = values[-1] - values[-2], abs(values[-2] - values[-3])
    if time[-1] <= 6 * time[-2]:
        onward = gain * (values[-2] - values[1]) > 0
        off[-1] = (abs(gain) - 5 * before) / 2 if onward else abs(gain)
    # The reading beside a stray one looks nearly as far off, so each of the worst is tried.
    left = {int(n): np.delete(values, n) for n in np.argsort(off)[-3:] if off[n] > least}
    if not left:
        return None
    worst = min(left, key=lambda n: (round(_turns(left[n]), 9), -off[n]))
    digit = np.diff(np.unique(values)).min()
    allowed = max(OFF_COURSE * np.ptp(left[worst]), 3 * _turns(left[worst]), 3 * digit)
    return int(rows[worst]) if off[worst] > allowed else None


def _turns(values: Array) -> float:
    return float(outliers.beyond_neighbours(values).max())


def check_course(series: Series, name: str, time: Array | None, least: float) -> Iterator[Check]:
    """Warns of a reading that is `off_course` by over `least`, in the column's unit."""
    values = getattr(series, name)
    if (
        values is not None
        and time is not None
        and (row := off_course(time, values, least)) is not None
    ):
        yield stray_reading(series, name, row)
