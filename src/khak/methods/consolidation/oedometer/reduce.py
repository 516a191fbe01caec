"""The calculation of the oedometer test."""

from khak.core.checks import note
from khak.core.text import _
from khak.core.units import GRAVITY
from khak.mechanics.drainage import VERTICAL
from khak.mechanics.specimens import circle_area
from khak.methods.consolidation.oedometer.checks import size_checks
from khak.methods.consolidation.oedometer.sheet import LoadIncrement, Oedometer, OedometerResult
from khak.methods.consolidation.shared.compressibility import compressibility_values
from khak.methods.consolidation.shared.increment_results import (
    IncrementResult,
    consolidation_rates,
    drainage_path,
    end_of_increment,
    missing_for_cv,
    secondary_compression,
    stiffness,
    time_stage,
    unused_stated_values,
    volume_compressibility,
)
from khak.methods.consolidation.shared.increments import IncrementReadings
from khak.methods.consolidation.shared.load_path import load_path_checks
from khak.methods.consolidation.shared.ring_specimen import DOUBLE, SINGLE
from khak.methods.consolidation.shared.strain_history import HEIGHTS, strain_history
from khak.methods.shared import redundant
from khak.methods.shared.loads import weights_against_stresses


def reduce(test: Oedometer) -> OedometerResult:
    # The specimen as it was set up: ρ_d = m_d / V, e_0 = G_s ρ_w / ρ_d − 1 and S = w G_s / e_0.
    state, checks = test.net_of_ring().state(test.volume())

    # The stress σ of each increment. At each reading, ΔH is the dial less its zero and less the
    # apparatus deflection, and ε = ΔH / H_0; a sheet may give any of HEIGHTS in place of the dial.
    stresses = [_stress(test, increment) for increment in test.increments]
    history = strain_history(test, test.increments, stresses, HEIGHTS, state.void_ratio)
    if not history.steps:
        if state.dry_density is None and state.void_ratio is None:
            raise IncrementReadings().missing("dial", "settlement", "strain", "void_ratio")
        checks.append(note("not_loaded", _("No increment has been read yet.")))
        return OedometerResult(
            **state.values(), checks=(*checks, *size_checks(test)), unfinished=True
        )

    increments, stress_before = [], test.seating_stress
    for step in history.steps:
        # At its end: e = e_0 − (1 + e_0) ε, which is (H − H_s) / H_s with the height of solids
        # H_s = H_0 / (1 + e_0), and m_v = Δε / ((1 − ε_start) Δσ).
        end = end_of_increment(step, history, test.height)
        mv = volume_compressibility(step, step.stress - stress_before)

        # In time: t50 by log time, t90 by root time, and the slope of secondary compression.
        stage = time_stage(test, step, VERTICAL)

        # H_d is the increment's mean height, halved if both faces drain.
        # c_v = 0.197 H_d² / t50 = 0.848 H_d² / t90, and k = c_v m_v γ_w.
        path = drainage_path(step, test.height, both_faces=test.drainage != SINGLE)
        rates = consolidation_rates(step, stage, VERTICAL, path, mv)

        # C_α = −Δe / Δlog t
        creep = secondary_compression(step, stage, history, test.height)

        increments.append(IncrementResult(**end, **stiffness(mv), **rates, **creep))
        checks += [*unused_stated_values(step, stage), *stage.checks]
        stress_before = step.stress

    checks += load_path_checks(history.steps, [*history.checks, *checks])
    if test.lever_ratio is None:
        checks += weights_against_stresses(test.increments, "stress")

    # C_c, C_r and C_s are −Δe / Δlog σ on the virgin, reloading and unloading lines. The
    # preconsolidation stress σ_p is by Casagrande, Pacheco Silva and work, and OCR = σ_p / σ_v0.
    compressibility, on_curve = compressibility_values(test, history, increments)

    return OedometerResult(
        **history.initial(state).values(),
        **compressibility,
        increments=tuple(increments),
        checks=(
            *history.checks,
            *on_curve,
            *checks,
            *missing_for_cv(test, increments, None if test.drainage else DOUBLE),
            *size_checks(test),
        ),
    )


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
