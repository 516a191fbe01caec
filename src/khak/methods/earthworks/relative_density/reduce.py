"""The calculation of the relative density test."""

from dataclasses import replace
from itertools import islice
from statistics import fmean

from khak.core.checks import Check, Refusal, warning
from khak.core.readings import Row, fields_of
from khak.core.rounding import WHOLE, Measure
from khak.core.text import _
from khak.mechanics import compactness, phases
from khak.mechanics.specimens import circle_area
from khak.methods.earthworks.relative_density.checks import (
    fines_checks,
    range_checks,
    spare_values,
    state_checks,
)
from khak.methods.earthworks.relative_density.rules import DENSE_AGREE, LOOSE_AGREE, TRIALS
from khak.methods.earthworks.relative_density.sheet import (
    COMPACTNESS,
    DensityTrial,
    RelativeDensity,
    RelativeDensityResult,
    TrialResult,
)
from khak.methods.shared import moisture, redundant
from khak.methods.shared.checks import too_few_trials
from khak.methods.shared.odd_readings import suspects
from khak.methods.shared.replicates import outliers

ANY_GRAVITY = 2.65  # among void ratios it cancels out
VOIDS_AGREE = 0.015  # of the volume


def reduce(test: RelativeDensity) -> RelativeDensityResult:
    if test.specific_gravity is None and _only_void_ratios(test):
        return _without_densities(reduce(test.changed(specific_gravity=ANY_GRAVITY)))
    trials = tuple(_trial(test, trial) for trial in test.trials)
    loosest, on_loose = _mean(test, trials, "min_dry_density", "loose_soil")
    densest, on_dense = _mean(test, trials, "max_dry_density", "dense_soil")
    if loosest is densest is None:
        raise DensityTrial().missing("mould_and_loose_soil", "mould_and_dense_soil")
    if loosest and densest and loosest >= densest:
        raise Refusal(
            "impossible_value",
            _(
                "The loosest state, {loosest}, is no lighter than the densest, {densest}. "
                "Check whether the two were swapped."
            ),
            test.trials[0].cell(),
            loosest=Measure(loosest, "Mg/m3"),
            densest=Measure(densest, "Mg/m3"),
        )
    field, relative = _in_place(test), None
    if field and loosest and densest:
        relative = compactness.relative_density(field, loosest, densest)
    checks = [*dict.fromkeys([*on_loose, *on_dense]), *test.shape_checks()]
    checks += islice(state_checks(test, loosest, densest, field), 1)
    checks += range_checks(test, relative)
    return RelativeDensityResult(
        min_dry_density=loosest,
        max_dry_density=densest,
        max_void_ratio=_voids(test, loosest),
        min_void_ratio=_voids(test, densest),
        field_dry_density=field,
        field_void_ratio=_voids(test, field),
        relative_density=relative,
        relative_compaction=field and densest and compactness.relative_compaction(field, densest),
        compactness=None if relative is None else _compactness(relative),
        trials=trials,
        checks=(*checks, *fines_checks(test), *spare_values(test)),
    )


def _only_void_ratios(test: RelativeDensity) -> bool:
    others = fields_of(DensityTrial).keys() - {"trial", "max_void_ratio", "min_void_ratio"}
    weighed = any(getattr(row, name) for row in test.trials for name in others)
    return not (weighed or test.field_dry_density or test.field_bulk_density)


def _without_densities(found: RelativeDensityResult) -> RelativeDensityResult:
    return replace(
        found, min_dry_density=None, max_dry_density=None, field_dry_density=None, trials=()
    )


def _in_place(test: RelativeDensity) -> float | None:
    """The field's dry density. A linked value gives way to the sheet's own readings."""
    own = _from_voids(test, test.field_void_ratio)
    if test.field_bulk_density:
        own = phases.dry(test.field_bulk_density, test.need("water_content"))
        _refuse_other_voids(test, test, "field_void_ratio", own)
    if own and test.cell("field_dry_density"):
        redundant.refuse_contradiction(test, "field_dry_density", own, allowed=0.02)
    return own or test.field_dry_density


def _refuse_other_voids(test: RelativeDensity, row: Row, name: str, density: float | None) -> None:
    """A void ratio beside a density must be of the same state."""
    if density and test.specific_gravity:
        voids = phases.void_ratio(density, test.specific_gravity)
        redundant.refuse_contradiction(row, name, voids, allowed=VOIDS_AGREE * (1 + voids))


def _trial(test: RelativeDensity, trial: DensityTrial) -> TrialResult:
    loosest, densest = _loose(test, trial), _dense(test, trial)
    _refuse_other_voids(test, trial, "max_void_ratio", loosest)
    _refuse_other_voids(test, trial, "min_void_ratio", densest)
    return TrialResult(min_dry_density=loosest, max_dry_density=densest)


def _loose(test: RelativeDensity, trial: DensityTrial) -> float | None:
    if (soil := _soil(test, trial, "loose_soil")) is None:
        return trial.min_dry_density or _from_voids(test, trial.max_void_ratio)
    density = soil / test.need_volume()
    redundant.refuse_contradiction(trial, "min_dry_density", density, allowed=0.02)
    return density


def _dense(test: RelativeDensity, trial: DensityTrial) -> float | None:
    soil = _soil(test, trial, "dense_soil")
    # With no settlement, the mould was struck off level and the plate is not in it.
    depth = 0.0 if trial.settlement is None else trial.settlement + (test.plate_thickness or 0.0)
    if depth < 0:
        message = _(
            "The soil would stand above the rim. Check the settlement and the plate's thickness."
        )
        raise Refusal("impossible_value", message, trial.cell("settlement"))
    if soil is None and not depth:
        return trial.max_dry_density or _from_voids(test, trial.min_void_ratio)
    # A loose filling may itself be vibrated down, and is then not weighed again.
    soil = soil or _soil(test, trial, "loose_soil") or trial.need("mould_and_loose_soil")
    volume = test.need_volume()
    if depth:
        height = test.mould_height or 1000 * volume / circle_area(test.need("mould_diameter"))
        if depth >= height:
            message = _("The settlement is more than the mould is deep. Check it and its unit.")
            raise Refusal("impossible_value", message, trial.cell("settlement"))
        volume *= 1 - depth / height
    density = soil / volume
    redundant.refuse_contradiction(trial, "max_dry_density", density, allowed=0.02)
    return density


def _soil(test: RelativeDensity, trial: DensityTrial, name: str) -> float | None:
    """The soil's mass in g, weighed in the mould or alone."""
    weighing = f"mould_and_{name}"
    if getattr(trial, weighing) is None:
        alone: float | None = getattr(trial, name)
        return alone
    soil = moisture.net(trial.need(weighing), test.need("mould_mass"), trial.cell(weighing))
    redundant.refuse_contradiction(trial, name, soil, allowed=0.005 * soil)
    return soil


def _from_voids(test: RelativeDensity, void_ratio: float | None) -> float | None:
    return void_ratio and phases.dry_density(void_ratio, test.need("specific_gravity"))


def _voids(test: RelativeDensity, density: float | None) -> float | None:
    if density is None or test.specific_gravity is None:
        return None
    if density >= test.specific_gravity:
        raise Refusal(
            "impossible_value",
            _(
                "A dry density of {found} leaves no voids between particles of specific "
                "gravity {gravity}. Check the specimen's size and mass, and their units."
            ),
            test.cell("mould_volume", "specific_gravity"),
            found=Measure(density, "Mg/m3"),
            gravity=test.specific_gravity,
        )
    return phases.void_ratio(density, test.specific_gravity)


def _mean(
    test: RelativeDensity, trials: tuple[TrialResult, ...], state: str, soil: str
) -> tuple[float | None, list[Check]]:
    loose = state == "min_dry_density"
    label = _("min dry density") if loose else _("max dry density")
    given = [(getattr(t, state), row) for t, row in zip(trials, test.trials, strict=True)]
    found = [density for density, _row in given if density]
    if not found:
        message = _('No trial gives "{label}", so there is no relative density. Add one.')
        return None, [warning("too_few_trials", message, label=label)]
    weighings = (f"mould_and_{soil}", soil)
    readings = (*weighings, state) if loose else (*weighings, state, "settlement")
    cells = [
        cell or row.cell(*readings)
        for cell, (density, row) in zip(suspects(test.trials, readings), given, strict=True)
        if density
    ]
    agree = test.rules.limit(LOOSE_AGREE if loose else DENSE_AGREE)
    checks = list(outliers(label, found, "Mg/m3", agree, cells))
    if any(getattr(row, name) for row in test.trials for name in weighings):
        checks += too_few_trials(len(found), test.rules.limit(TRIALS))
    return fmean(found), checks


def _compactness(relative: float) -> str:
    reported = min(WHOLE(relative), 100)
    return next(name for most, name in COMPACTNESS.items() if reported <= most)
