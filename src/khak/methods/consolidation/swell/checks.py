"""The checks of the swell test."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from khak.core.checks import Check, Refusal, warning
from khak.core.readings import fields_of
from khak.core.rounding import Figures, Measure
from khak.core.text import _
from khak.core.units import Array
from khak.curves.outliers import out_of_order
from khak.methods.consolidation.swell.sheet import (
    HeaveReadings,
    SwellSpecimen,
    Wetting,
    strains_by_stress,
)
from khak.methods.shared import redundant
from khak.methods.shared.checks import above_zero_air_voids

LEVEL = 0.15  # of the movement so far: a curve that gains less in a log cycle has levelled off
DIAL_STEP = 0.005  # mm
SWELL_SCATTER = 0.2  # % of strain, between specimens that are alike


def final_saturation_checks(one: SwellSpecimen, saturation: float | None) -> Iterator[Check]:
    # A specimen that is unloaded under water takes some up before it is weighed.
    if saturation is not None and saturation > 110:
        yield from above_zero_air_voids(
            saturation, one.cell("final_wet_soil", "final_water_content")
        )


def swell_grows_with_load(wetted: list[Wetting]) -> Iterator[Check]:
    """Points at a stress that is out of order on the sheet or else at the greater swell."""
    for (_low, earlier), (high, later) in pairwise(strains_by_stress(wetted)):
        if later > max(earlier + SWELL_SCATTER, 0):
            stages = [found.wetted for found in wetted]
            at = next(stage.cells[-1] for stage in stages if stage.stress == high)
            stresses = np.array([stage.stress for stage in stages])
            if (np.diff(stresses) < 0).sum() == 1 and (odd := out_of_order(stresses)) is not None:
                at = stages[odd].stress_cell or at
            message = _(
                "A specimen swelled more than one under less load. Check that the specimens are "
                "alike in density and water content."
            )
            yield warning("specimens_differ", message, at)
            return


def other_heights(readings: HeaveReadings, column: str, height: Array) -> Iterator[Check]:
    """Holds the columns that gave way to `column` against its heights. Each has its own zero."""
    for name, sense in (("dial", 0), ("settlement", -1), ("final_height", 1)):
        stated = getattr(readings, name) if name != column else None
        if stated is None or not len(rows := np.flatnonzero(~np.isnan(stated + height))):
            continue
        rise = height - height[rows[0]]
        sense = sense or np.sign(np.median(((stated - stated[rows[0]]) * rise)[rows[-3:]])) or 1
        found = sense * rise + np.median((stated - sense * rise)[rows])
        gaps = np.nan_to_num(abs(stated - found))
        if gaps.max() > max(redundant.SHARE * np.ptp(height[rows]), 4 * DIAL_STEP):
            row, field = int(gaps.argmax()), fields_of(HeaveReadings)[name]
            at = readings.cell(name, index=row)
            yield redundant.contradiction_warning(field, at, float(stated[row]), float(found[row]))


def rose_while_dry(readings: HeaveReadings, heights: Array, row: int) -> Iterator[Check]:
    """`heights` are those above the `row` at which the clock starts again."""
    if heights[-1] - heights.min() > 4 * DIAL_STEP:
        message = _(
            "The clock starts again here, so the readings above were taken as before wetting. "
            "Yet the specimen rose in them. Check this time."
        )
        yield warning("time_out_of_order", message, readings.cell("time", index=row))


def wetted_later(one: SwellSpecimen, found: Wetting) -> Iterator[Check]:
    """Checks that a specimen with no wetting stress looks wetted under its first load."""
    if one.wetting_stress or not found.loaded:
        return
    swell = found.wetted.end - found.before
    for earlier, later in pairwise((found.wetted, *found.loaded)):
        if later.stress > earlier.stress and later.end - earlier.end > max(swell, DIAL_STEP):
            message = _(
                "{name} rises under a greater load, so it seems to have been wetted there. "
                'Enter its "wetting stress".'
            )
            raise Refusal("missing_value", message, later.cells[-1], name=one.name)
    if swell <= DIAL_STEP:
        message = _(
            "{name} was taken to be wetted under its first load, {stress}, where it did not "
            'swell. If it was first loaded dry, enter its "wetting stress".'
        )
        stress = Measure(found.wetted.stress, "kPa")
        at = found.wetted.cells[-1]
        yield warning("wetting_stress_assumed", message, at, name=one.name, stress=stress)


def still_moving(one: SwellSpecimen, found: Wetting) -> Iterator[Check]:
    timed = found.wetted.time > 0
    time, height = found.wetted.time[timed], found.wetted.height[timed]
    if not len(time) or not len(earlier := np.flatnonzero(time <= time[-1] / 1.2)):
        return
    gain, whole = abs(height[-1] - height[earlier[-1]]), abs(height[-1] - found.before)
    rate = gain / np.log10(time[-1] / time[earlier[-1]])
    if gain > DIAL_STEP and rate > LEVEL * whole:
        yield warning(
            "not_levelled_off",
            _(
                "{name} was still moving at the last reading, by {rate} in a log cycle of time. "
                "Its wetting strain will grow: leave it longer."
            ),
            found.wetted.cells[-1],
            name=one.name,
            rate=Measure(rate, "mm", Figures(2)),
        )
