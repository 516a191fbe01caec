"""The checks of the Rowe cell test."""

from collections.abc import Iterator

import numpy as np

from khak.core.checks import Check, warning
from khak.core.rounding import TENTH, WHOLE, Figures, Measure
from khak.core.text import _
from khak.methods.consolidation.rowe_cell.sheet import (
    DRAIN_RATIO,
    EQUAL,
    FREE,
    INWARD,
    RoweCell,
    RoweIncrement,
    RoweIncrementResult,
)
from khak.methods.consolidation.shared.strain_history import HEIGHTS, StrainHistory
from khak.methods.shared import dissipation
from khak.methods.shared.checks import assumed
from khak.methods.shared.time_stage import AGREEMENT

VOLUME_AGREES = 0.15  # the water that left and the volume lost may differ by this share


def pore_pressure_checks(row: RoweIncrement, found: RoweIncrementResult) -> Iterator[Check]:
    at = row.readings.cell("pore_pressure", index=-1) if row.readings else None
    if found.dissipation is not None and WHOLE(found.dissipation) < dissipation.DUE:
        message = _(
            "{name}: {found} of the excess pore pressure has gone, where 95 % is due. Leave the "
            "load on longer, and check the back pressure."
        )
        share = Measure(found.dissipation, "%", WHOLE)
        yield warning("not_dissipated", message, at, name=row.name, found=share)
    if found.cv_pore_pressure and found.cv_fit:
        ratio = max(found.cv_pore_pressure / found.cv_fit, found.cv_fit / found.cv_pore_pressure)
        if ratio > AGREEMENT:
            message = _(
                "{name}: the pore pressure and the settlement give rates that differ by a factor "
                "of {factor}. Check the drainage that is entered, and look for air in the system."
            )
            factor = Measure(ratio, "", Figures(2))
            yield warning("cv_methods_disagree", message, at, name=row.name, factor=factor)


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
    if abs(abs(water) - lost) > VOLUME_AGREES * lost + 0.002 * volume:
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


def assumptions(test: RoweCell, history: StrainHistory) -> Iterator[Check]:
    if test.increments[0].back_pressure is None:
        yield assumed(_("back pressure"), 0, "kPa")
    if test.radial and test.strain_condition is None:
        yield assumed(_("strain condition"), EQUAL)
    if test.drainage == INWARD and test.drain_diameter is None:
        yield assumed(_("drain diameter"), test.need("diameter") / DRAIN_RATIO, "mm")
    free = test.radial and test.strain_condition == FREE
    if free and history.steps and history.steps[0].column in HEIGHTS:
        message = _(
            "Under free strain the surface settles unevenly, and the theory is for its mean. "
            "Enter the volume change; the settlement of one point may give a wrong rate."
        )
        yield warning("no_volume_change", message)
