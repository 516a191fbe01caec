"""Consolidation before shearing, as the shear box and the triaxial cell share it."""

from collections.abc import Iterator

import numpy as np

from khak.core.checks import Check, warning
from khak.core.places import Cell
from khak.core.rounding import Measure
from khak.core.text import _
from khak.core.units import Array, pinned
from khak.methods.shared.time_stage import TimeStage

T90_OVER_T50 = 4.28
MINUTES = pinned("s", "min")


def t50_and_t90(stage: TimeStage) -> tuple[float | None, float | None]:
    """t50 and t90 in seconds, the one from the other where it is missing or was set by hand."""
    t50, t90 = stage.t50, stage.t90
    if stage.row.t50 or stage.row.t90:
        t50, t90 = stage.row.t50, stage.row.t90
    return t50 or (t90 and t90 / T90_OVER_T50), t90 or (t50 and t50 * T90_OVER_T50)


def movement(time: Array | None, readings: Array | None) -> float | None:
    """Over the whole stage. Without a reading at time zero the gauge began at zero."""
    if readings is None:
        return None
    rows = np.flatnonzero(~np.isnan(readings))
    has_zero = len(rows) > 1 and (time is None or time[rows[0]] == 0)
    return float(readings[rows[-1]] - (readings[rows[0]] if has_zero else 0))


def not_sheared(name: str) -> Check:
    message = _("Specimen {name} has no shear readings yet, so it gives no strength.")
    return warning("not_sheared", message, name=name)


def swelling_check(
    name: str, movement: float | None, unit: str, at: Cell | None
) -> Iterator[Check]:
    if movement is not None and movement < 0:
        yield warning(
            "swelled",
            _(
                "Specimen {name} swelled by {amount} before shearing. If it was compressed, "
                "reverse the sign: compression is positive."
            ),
            at,
            name=name,
            amount=Measure(-movement, unit),
        )
