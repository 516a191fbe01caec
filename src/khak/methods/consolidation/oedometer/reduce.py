"""The calculation of the oedometer test."""

from khak.core.charts import Axis
from khak.core.checks import Check, note
from khak.core.text import _
from khak.core.units import GRAVITY, convert
from khak.mechanics import terzaghi
from khak.mechanics.drainage import VERTICAL, Drainage
from khak.mechanics.specimens import circle_area
from khak.methods.consolidation.oedometer.checks import method_checks, size_checks
from khak.methods.consolidation.oedometer.sheet import LoadIncrement, Oedometer, OedometerResult
from khak.methods.consolidation.shared.compression_values import compressibility_values
from khak.methods.consolidation.shared.final_water import worked_back
from khak.methods.consolidation.shared.increment_results import (
    IncrementResult,
    cv,
    missing_for_cv,
    time_stage,
    unused_stated_values,
)
from khak.methods.consolidation.shared.increment_strain import IncrementStrain
from khak.methods.consolidation.shared.increments import IncrementReadings
from khak.methods.consolidation.shared.load_path import clock_checks, load_path_checks
from khak.methods.consolidation.shared.ring_specimen import DOUBLE, SINGLE, RingSpecimen
from khak.methods.consolidation.shared.strain_history import HEIGHTS, StrainHistory, strain_history
from khak.methods.consolidation.shared.time_checks import said_once
from khak.methods.consolidation.shared.water import water_checks
from khak.methods.shared import redundant
from khak.methods.shared.loads import weights_against_stresses


def reduce(test: Oedometer) -> OedometerResult:
    state, checks = test.net_of_ring().state(test.volume())
    stresses = [_stress(test, increment) for increment in test.increments]
    history = strain_history(test, test.increments, stresses, HEIGHTS, state.void_ratio)
    if not history.steps:
        if state.dry_density is None and state.void_ratio is None:
            raise IncrementReadings().missing("dial", "settlement", "strain", "void_ratio")
        checks.append(note("not_loaded", _("No increment has been read yet.")))
        return OedometerResult(
            **state.values(), checks=(*checks, *size_checks(test)), unfinished=True
        )

    last, final_strain = history.steps[-1], None
    if history.void_ratio is None and (back := worked_back(test, last.end, last.stress)):
        state, final_strain, checks = back
        history = strain_history(test, test.increments, stresses, HEIGHTS, state.void_ratio)

    increments, stress_before = [], test.seating_stress
    for step in history.steps:
        path = drainage_path(step, test.height, both_faces=test.drainage != SINGLE)
        change, stress_before = step.stress - stress_before, step.stress
        increment, on_increment = reduce_increment(test, history, step, change, VERTICAL, path)
        increments.append(increment)
        checks += on_increment
    compressibility, on_curve = compressibility_values(test, history, increments)

    checks += load_path_checks(history.steps, [*history.checks, *checks])
    if test.lever_ratio is None:
        checks += weights_against_stresses(test.increments, "stress")
    return OedometerResult(
        **history.initial(state).values(),
        **compressibility,
        final_strain=final_strain,
        increments=tuple(increments),
        checks=(
            *history.checks,
            *on_curve,
            *said_once((check for check in checks if not history.doubts(check)), increments),
            *clock_checks(history.steps),
            *water_checks(test, state, increments, compressibility),
            *missing_for_cv(test, increments, None if test.drainage else DOUBLE),
            *size_checks(test),
            *method_checks(test, increments),
        ),
    )


def reduce_increment(
    test: RingSpecimen,
    history: StrainHistory,
    step: IncrementStrain,
    stress_change: float,
    theory: Drainage,
    path: float | None,
) -> tuple[IncrementResult, list[Check]]:
    """One increment, from its strains (as fractions), Δσ in kPa and the drainage path in mm."""
    height, initial_voids, start, end = test.height, history.void_ratio, step.start, step.end

    voids = None if initial_voids is None else initial_voids - (1 + initial_voids) * end
    mv = None  # 1/kPa, and none for soil that moved against the load
    if start is not None and (end - start) * stress_change > 0:
        mv = (end - start) / (1 - start) / stress_change

    stage = time_stage(test, step, theory)
    by_log = cv(theory.t50, stage.t50, path)
    by_root = cv(theory.t90, stage.t90, path)
    by_fit = cv(1, stage.fit and stage.fit.time_scale, path)

    creep = creep_index = None  # in a log cycle of time
    if stage.creep is not None and stage.creep >= 0 and step.loading > 0:
        creep = stage.creep / (height or 100)
        creep_index = None if initial_voids is None else (1 + initial_voids) * creep

    if not len(stage.time):  # they may have been worked out elsewhere
        by_log = by_log or step.increment.cv_log_time
        by_root = by_root or step.increment.cv_root_time
        creep_index = step.increment.secondary_compression_index

    permeability = None
    if mv and (rate := by_fit or by_root or by_log):
        permeability = terzaghi.permeability(convert(rate, "m2/yr", "m2/s"), mv)

    def percent(strain: float | None) -> float | None:
        return 100 * strain if strain is not None and history.from_start else None

    label, unit = (_("settlement"), "mm") if height else (_("strain"), "%")
    return IncrementResult(
        increment=step.increment.increment,
        stress=step.stress,
        stress_change=stress_change,
        duration=step.duration,
        height=height * (1 - end) if height and history.from_start else None,
        start_strain=percent(start),
        strain=percent(end),
        void_ratio=voids,
        mv=mv and 1000 * mv,
        modulus=mv and 1 / mv,
        drainage_path=path if stage.t50 or stage.t90 or stage.fit else None,
        t50=stage.t50,
        t90=stage.t90,
        cv_log_time=by_log,
        cv_root_time=by_root,
        cv_fit=by_fit,
        secondary_compression_index=creep_index,
        creep_strain=percent(creep),
        permeability=permeability,
        step=step,
        stage=stage,
        axis=Axis(label, unit, reverse=True),
    ), [*unused_stated_values(step, stage), *stage.checks]


def drainage_path(step: IncrementStrain, height: float | None, both_faces: bool) -> float | None:
    """The increment's mean height in mm, halved if both faces drain."""
    if height is None or step.start is None:
        return None
    return height * (1 - (step.start + step.end) / 2) / (2 if both_faces else 1)


def _stress(test: Oedometer, increment: LoadIncrement) -> float:
    """The stress in kPa: as entered, or σ = m_h g × lever ratio / A, from grams and mm²."""
    if increment.hanger_mass is None:
        if increment.stress is None:
            raise increment.missing("stress", "hanger_mass")
        return increment.stress
    if increment.stress is not None and test.lever_ratio is None:
        return increment.stress
    area = circle_area(test.need("diameter"))
    stress = increment.hanger_mass * GRAVITY * test.need("lever_ratio") / area
    # The loading cap and a rounded stress account for a little.
    redundant.refuse_contradiction(increment, "stress", stress, allowed=2 + 0.05 * stress)
    return stress if increment.stress is None else increment.stress
