"""The calculation of the Rowe cell test."""

from typing import Any, NamedTuple

import numpy as np

from khak.core.checks import Check, Refusal, note
from khak.core.rounding import Measure
from khak.core.text import _
from khak.core.units import Array
from khak.mechanics.drainage import Drainage
from khak.methods.consolidation.oedometer.reduce import drainage_path, reduce_increment
from khak.methods.consolidation.rowe_cell.checks import (
    assumptions,
    overshoot,
    pore_pressure_checks,
    stray_pore_pressure,
    volume_checks,
)
from khak.methods.consolidation.rowe_cell.guesses import all_guesses
from khak.methods.consolidation.rowe_cell.sheet import (
    EQUAL,
    FREE,
    RoweCell,
    RoweIncrement,
    RoweIncrementResult,
    RoweReadings,
    RoweResult,
)
from khak.methods.consolidation.shared.compression_values import compressibility_values
from khak.methods.consolidation.shared.final_water import worked_back
from khak.methods.consolidation.shared.increment_results import (
    cv,
    missing_for_cv,
)
from khak.methods.consolidation.shared.increment_strain import IncrementStrain
from khak.methods.consolidation.shared.load_path import clock_checks, load_path_checks
from khak.methods.consolidation.shared.ring_specimen import DOUBLE, SINGLE
from khak.methods.consolidation.shared.strain_history import (
    HEIGHTS,
    StrainHistory,
    strain_history,
    times,
)
from khak.methods.consolidation.shared.time_checks import said_once
from khak.methods.consolidation.shared.water import water_checks
from khak.methods.shared import dissipation, saturation
from khak.methods.shared.dissipation import Dissipation
from khak.methods.shared.specimen import SpecimenState


class _Pressures(NamedTuple):
    """An increment's pressures in kPa."""

    increment: RoweIncrement
    applied: float
    back: float
    pore: Array  # the readings, if any

    @property
    def last_pore(self) -> float:
        return float(self.pore[-1]) if len(self.pore) else self.back

    @property
    def effective(self) -> float:
        return self.applied - self.last_pore


def reduce(test: RoweCell) -> RoweResult:
    state, on_state = test.net_of_ring().state(test.volume())
    due = test.rules.limit(saturation.B_VALUE)
    steps, b, on_saturation = saturation.saturate(test.saturation_steps, due)
    checks = [
        *on_saturation,
        *test.too_small(test.rules, test.largest_particle),
        *test.too_tall(),
        *test.too_flat(),
    ]
    loads = _loads(test)
    # Under free strain the surface dishes, and only the volume gives the mean settlement.
    by_volume = test.strain_condition == FREE
    columns = ("volume_change", *HEIGHTS) if by_volume else (*HEIGHTS, "volume_change")
    stresses = [load.effective for load in loads]
    loaded = [load.increment for load in loads]
    history, final_strain = strain_history(test, loaded, stresses, columns, state.void_ratio), None
    last = history.steps[-1] if history.steps and history.void_ratio is None else None
    if last and (back := worked_back(test, last.end, last.stress)):
        state, final_strain, on_state = back
        history = strain_history(test, loaded, stresses, columns, state.void_ratio)
    checks = [*on_state, *checks]
    if not history.steps and not any(len(load.pore) for load in loads):
        if b is None and state.dry_density is None:
            raise RoweReadings().missing("dial", "settlement", "volume_change", "pore_pressure")
        checks.append(note("not_loaded", _("No increment has been read yet.")))
        return RoweResult(
            **_initial(state), b=b, saturation=steps, checks=tuple(checks), unfinished=True
        )

    theory = test.theory()
    increments, on_increments = _increments(test, loads, history, theory)
    on_curve, curve_checks = compressibility_values(test, history, increments)
    return RoweResult(
        **_initial(history.initial(state)),
        **on_curve,
        final_strain=final_strain,
        b=b,
        drainage=test.drainage or SINGLE,
        strain_condition=test.strain_condition or (EQUAL if test.radial else None),
        time_factor_50=theory.t50,
        time_factor_90=theory.t90,
        time_factor_pore_pressure=None if test.drainage == DOUBLE else theory.pore_t50,
        saturation=steps,
        increments=tuple(increments),
        radial=test.radial,
        guesses=tuple(all_guesses(test)),
        checks=(
            *checks,
            *history.checks,
            *curve_checks,
            *said_once(on_increments, increments),
            *clock_checks(history.steps),
            *water_checks(test, state, increments, on_curve),
            *missing_for_cv(test, increments, None if test.drainage else SINGLE),
            *assumptions(test, history),
        ),
    )


def _initial(state: SpecimenState) -> dict[str, Any]:
    """Here `saturation` is the table of its steps."""
    values = state.values()
    values["initial_saturation"] = values.pop("saturation")
    return values


def _loads(test: RoweCell) -> list[_Pressures]:
    loads, back = [], 0.0
    for increment in test.increments:
        if increment.stress is None and increment.readings is None:
            continue  # only the back pressure is entered so far
        back = back if increment.back_pressure is None else increment.back_pressure
        pore = increment.readings.pore_pressure if increment.readings else None
        pore = np.empty(0) if pore is None else pore[~np.isnan(pore)]
        load = _Pressures(increment, increment.need("stress"), back, pore)
        if load.applied < back or load.effective < -0.05 * load.applied:
            raise Refusal(
                "impossible_value",
                _(
                    "The stress, {stress}, is less than the pressure of the water, {water}. "
                    "Enter the whole pressure on the diaphragm."
                ),
                increment.cell("stress"),
                stress=Measure(load.applied, "kPa"),
                water=Measure(max(back, load.last_pore), "kPa"),
            )
        loads.append(load)
    return loads


def _increments(
    test: RoweCell, loads: list[_Pressures], history: StrainHistory, theory: Drainage
) -> tuple[list[RoweIncrementResult], list[Check]]:
    steps = {step.increment: step for step in history.steps}
    increments: list[RoweIncrementResult] = []
    checks: list[Check] = []
    stress = test.seating_stress
    for before, load in zip([None, *loads], loads, strict=False):
        row, step = load.increment, steps.get(load.increment)
        if step is None and not len(load.pore):
            continue
        path = _path(test, step)
        values: dict[str, Any] = {"increment": row.increment, "stress": load.effective}
        if step:
            change, stress = load.effective - stress, load.effective
            settled, on_settlement = reduce_increment(test, history, step, change, theory, path)
            values = dict(vars(settled))
            checks += [check for check in on_settlement if not history.doubts(check)]
        drained = _dissipation(load, step)
        t50 = row.pore_pressure_t50 or (drained and drained.t50) or None
        if t50 and test.drainage != DOUBLE:  # with both faces drained, no gauge is inside the soil
            values |= {
                "cv_pore_pressure": cv(theory.pore_t50, t50, path),
                "drainage_path": path,
            }
        found = RoweIncrementResult(
            **values,
            applied_stress=load.applied,
            pore_pressure_ratio=_pore_pressure_ratio(before, load),
            dissipation=float(drained.percent[-1]) if drained else None,
            volume_change=_volume_change(row),
            pore_pressure_t50=t50,
            drained=drained,
        )
        increments.append(found)
        checks += pore_pressure_checks(test, row, found)
        checks += overshoot(
            row, load.pore, load.back, load.applied - (before.applied if before else 0)
        )
        checks += stray_pore_pressure(row)
    checks += load_path_checks(history.steps, [*history.checks, *checks])
    return increments, [*checks, *volume_checks(test, history, increments)]


def _path(test: RoweCell, step: IncrementStrain | None) -> float | None:
    if test.radial:
        return test.radial_length()
    if step is None:
        return test.height
    return drainage_path(step, test.height, both_faces=test.drainage == DOUBLE)


def _dissipation(load: _Pressures, step: IncrementStrain | None) -> Dissipation | None:
    readings, time = load.increment.readings, step.time if step else times(load.increment)
    if readings is None or readings.pore_pressure is None or time is None:
        return None
    read = ~np.isnan(readings.pore_pressure) & ~np.isnan(time)
    if not read.any():
        return None
    # Readings at time zero may follow the pressure as it builds up; drainage starts from the last.
    read[: max(np.flatnonzero(read & (time == 0)), default=0)] = False
    return dissipation.dissipation(time[read], readings.pore_pressure[read], load.back)


def _pore_pressure_ratio(before: _Pressures | None, load: _Pressures) -> float | None:
    readings = load.increment.readings
    if before is None or load.applied == before.applied or readings is None:
        return None
    if readings.time is None or readings.pore_pressure is None:
        return None
    undrained = readings.pore_pressure[(readings.time == 0) & ~np.isnan(readings.pore_pressure)]
    if not len(undrained):
        return None
    return float(undrained[-1] - before.last_pore) / (load.applied - before.applied)


def _volume_change(row: RoweIncrement) -> float | None:
    volume = row.readings.volume_change if row.readings else None
    return None if volume is None else float(volume[~np.isnan(volume)][-1])
