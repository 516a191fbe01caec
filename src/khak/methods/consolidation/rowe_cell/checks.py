"""The checks of the Rowe cell test."""

from collections.abc import Iterator

import numpy as np

from khak.core.checks import Check, warning
from khak.core.rounding import TENTH, WHOLE, Figures, Measure
from khak.core.text import _
from khak.core.units import Array
from khak.curves.outliers import lone_jump
from khak.methods.consolidation.rowe_cell.rules import DISSIPATION
from khak.methods.consolidation.rowe_cell.sheet import (
    DRAIN_RATIO,
    FREE,
    INWARD,
    RoweCell,
    RoweIncrement,
    RoweIncrementResult,
    RoweReadings,
)
from khak.methods.consolidation.shared.increment_strain import IncrementStrain
from khak.methods.consolidation.shared.strain_history import HEIGHTS, StrainHistory
from khak.methods.shared import columns, dissipation
from khak.methods.shared.checks import assumed
from khak.methods.shared.time_stage import AGREEMENT

VOLUME_AGREES = 0.15  # the water that left and the volume lost may differ by this share
GAUGE_ERROR = 0.002  # of the specimen's volume


def pore_pressure_checks(
    test: RoweCell, row: RoweIncrement, found: RoweIncrementResult
) -> Iterator[Check]:
    at = row.readings.cell("pore_pressure", index=-1) if row.readings else None
    due = test.rules.limit(DISSIPATION)
    if found.dissipation is not None and due.broken_by(WHOLE(found.dissipation)):
        message = _(
            "{name}: {found} of the excess pore pressure has gone, where {due} is due. Leave the "
            "load on longer, and check the back pressure."
        )
        share = Measure(found.dissipation, "%", WHOLE)
        yield warning("not_dissipated", message, at, name=row.name, found=share, due=due.low)
    if found.cv_pore_pressure and found.cv_fit:
        ratio = max(found.cv_pore_pressure / found.cv_fit, found.cv_fit / found.cv_pore_pressure)
        if ratio > AGREEMENT:
            message = _(
                "{name}: the pore pressure and the settlement give rates that differ by a factor "
                "of {factor}. Check the drainage that is entered, and look for air in the system."
            )
            factor = Measure(ratio, "", Figures(2))
            yield warning("cv_methods_disagree", message, at, name=row.name, factor=factor)


def overshoot(row: RoweIncrement, pore: Array, back: float, change: float) -> Iterator[Check]:
    """Drainage brings the pore pressure to the back pressure, and not past it."""
    beyond = (back - pore[-1]) * np.sign(change) if len(pore) else 0
    measured = row.readings.pore_pressure if row.readings else None
    if (
        row.readings
        and measured is not None
        and beyond > max(dissipation.GAUGE_FLICKER, 0.1 * abs(change))
    ):
        last = np.flatnonzero(~np.isnan(measured))[-1]
        yield warning(
            "pore_pressure_offset",
            _(
                "{name}: the pore pressure ends at {found}, past the back pressure of {back} "
                "that it drains to. Check both."
            ),
            row.readings.cell("pore_pressure", index=last),
            name=row.name,
            found=Measure(float(pore[-1]), "kPa"),
            back=Measure(back, "kPa"),
        )


def stray_pore_pressure(row: RoweIncrement) -> Iterator[Check]:
    if (readings := row.readings) is None or readings.time is None:
        return
    draining = np.where(readings.time > 0, readings.time, np.nan)
    yield from columns.check_course(readings, "pore_pressure", draining, dissipation.GAUGE_FLICKER)


def volume_checks(
    test: RoweCell, history: StrainHistory, increments: list[RoweIncrementResult]
) -> Iterator[Check]:
    """Under a rigid plate, the water that leaves a saturated soil is the volume that it loses."""
    both = [(row.step, row.volume_change) for row in increments if row.step]
    volume = test.volume()
    if not both or volume is None or test.strain_condition == FREE:
        return
    (step, water), readings = max(both, key=lambda pair: pair[0].end), test.increments[0].readings
    if water is None or step.column == "volume_change" or not history.from_start:
        return
    if readings and readings.volume_change is not None and readings.time is not None:
        water -= float(np.nan_to_num(readings.volume_change[0])) if readings.time[0] == 0 else 0
    lost = step.end * volume
    if abs(abs(water) - lost) > VOLUME_AGREES * lost + GAUGE_ERROR * volume:
        yield warning(
            "volume_disagrees",
            _(
                "The specimen lost {lost} by its settlement, but {water} of water left it. Look "
                "for a leak, or for air in the soil."
            ),
            step.cell(),
            lost=Measure(lost, "cm3", TENTH),
            water=Measure(abs(water), "cm3", TENTH),
        )
    else:
        yield from _volume_jump(history.steps, volume)


def _volume_jump(steps: list[IncrementStrain], volume: float) -> Iterator[Check]:
    """One reading at which the two gauges part, in a test in which they otherwise keep together."""
    places, water, lost = [], [], []
    for step in steps:
        if (gauge := getattr(step.increment.readings, "volume_change", None)) is not None:
            rows = np.flatnonzero(~np.isnan(gauge + step.strain))
            places += [(step, int(row)) for row in rows]
            water.append(gauge[rows])
            lost.append(step.strain[rows] * volume)
    by_gauge, by_height = np.concatenate(water), np.concatenate(lost)
    if len(places) < 3:
        return
    by_gauge = by_gauge * np.sign(
        np.median((by_gauge - by_gauge.mean()) * (by_height - by_height.mean()))
    )
    least = max(2 * GAUGE_ERROR * volume, 0.01 * np.ptp(by_height))
    if (index := lone_jump(by_gauge - by_height, least)) is None:
        return
    # Of the two, the gauge at fault is the one that moves more from its readings beside it.
    near = slice(max(index - 1, 0), index + 2)
    moves = [abs(np.diff(values[near])).sum() for values in (by_gauge, by_height)]
    step, row = places[index]
    name = "volume_change" if moves[0] > moves[1] else step.column
    yield columns.stray_reading(step.increment.readings or RoweReadings(), name, row)


def assumptions(test: RoweCell, history: StrainHistory) -> Iterator[Check]:
    if test.drainage == INWARD and test.drain_diameter is None:
        yield assumed(_("drain diameter"), test.need("diameter") / DRAIN_RATIO, "mm")
    free = test.radial and test.strain_condition == FREE
    if free and history.steps and history.steps[0].column in HEIGHTS:
        message = _(
            "Under free strain the surface settles unevenly, and the theory is for its mean. "
            "Enter the volume change; the settlement of one point may give a wrong rate."
        )
        yield warning("no_volume_change", message)
