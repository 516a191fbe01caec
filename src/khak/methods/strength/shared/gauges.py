"""Faults of a gauge that spoil a whole stretch of a loading curve, and not one reading."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from khak.core.checks import Check, warning
from khak.core.readings import Series, fields_of
from khak.core.rounding import Measure
from khak.core.text import _
from khak.core.units import Array

BACK = 0.7  # of the travel so far, in one step: soil does not spring back so far
RUN = 3  # readings on each side of such a step
LEAST_STUCK = 8  # readings of one value
STILL_RISING = 0.25  # of the curve's mean slope


def starts_again(
    series: Series, name: str, travel: Array, rows: NDArray[np.intp]
) -> Iterator[Check]:
    """Warns where the travel, at these `rows` of the series, drops back and runs on from there."""
    if len(rows) < 2 * RUN:
        return
    x = travel[rows] - travel[rows[0]]
    reached = np.maximum.accumulate(x)[:-1]
    for n in np.flatnonzero((-np.diff(x) > BACK * reached) & (reached > 0.1 * x.max())) + 1:
        if RUN <= n <= len(x) - RUN and x[n] < x[n + RUN - 1] < x[n - 1]:
            message = _(
                '"{label}" drops back here and runs on, and all readings were taken as one curve. '
                "If the gauge was set to zero again, add its travel to the later readings. If "
                "another test starts here, give it a specimen of its own."
            )
            at = series.cell(name, index=int(rows[n]))
            yield warning("gauge_restarts", message, at, label=fields_of(type(series))[name].label)
            return


def stuck(series: Series, name: str, force: Array) -> Iterator[Check]:
    """Warns of a load that is still rising steadily when it stops at one value."""
    top = int(force.argmax())
    if len(force) - top < LEAST_STUCK:
        return
    stride = max(top // 20, 1)  # long enough for a logger's steps to stand out from its noise
    held, before = force[top : top + LEAST_STUCK], np.diff(force[:top][::-stride][: RUN + 2][::-1])
    if np.ptp(held) or len(before) <= RUN:
        return
    if (before / stride > STILL_RISING * np.ptp(force) / top).all():
        field = fields_of(type(series))[name]
        message = _(
            '"{label}" stops at {found} while it is still rising. If the gauge reached the end of '
            "its range, the strength is too low."
        )
        found = Measure(float(getattr(series, name)[top]), field.unit)
        at = series.cell(name, index=top)
        yield warning("gauge_stuck", message, at, label=field.label, found=found)
