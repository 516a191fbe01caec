"""The loosest and densest states of clean sand or gravel: ASTM D4254 and D4253."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean

import numpy as np

from khak.core.charts import Axis, Caption, Chart, Trace
from khak.core.checks import Check, Refusal, warning
from khak.core.method import Method
from khak.core.readings import Link, Readings, fields_of, quantity, table
from khak.core.record import Record
from khak.core.results import Result, result, rows
from khak.core.rounding import TENTH, THOUSANDTH, WHOLE, Measure
from khak.core.text import _
from khak.mechanics import compactness, phases
from khak.mechanics.specimens import circle_area
from khak.methods.shared import moisture, quantities, redundant
from khak.methods.shared.checks import too_few_trials
from khak.methods.shared.mould import Mould
from khak.methods.shared.quantities import reuse
from khak.methods.shared.replicates import NumberedTrial, outliers

LOOSE_SCATTER, DENSE_SCATTER = 1, 2  # % of the mean
TRIALS_DUE = 2
ANY_GRAVITY = 2.65  # among void ratios it cancels out
MOST_FINES = 15  # %
USUAL_DRY_DENSITY = (0.6, 2.7)  # Mg/m3
# Each name holds up to its relative density.
COMPACTNESS = {
    15: _("very loose"),
    50: _("loose"),
    70: _("medium dense"),
    85: _("dense"),
    100: _("very dense"),
}


class DensityTrial(NumberedTrial):
    mould_and_loose_soil: float | None = quantity(
        _("mould and loose soil"),
        "g",
        _("The mould with dry soil poured in as loosely as it will lie."),
        symbol="m_l",
        above=0,
    )
    mould_and_dense_soil: float | None = quantity(
        _("mould and dense soil"),
        "g",
        _("The mould with the dry soil after vibration."),
        symbol="m_v",
        above=0,
    )
    settlement: float | None = quantities.settlement(
        _("How far below the rim the vibrated soil stands, if it does not fill the mould."),
        symbol="s",
        least=0,
    )
    loose_soil: float | None = quantity(
        _("loose soil"), "g", _("The poured soil alone."), above=0, off_template=True
    )
    dense_soil: float | None = quantity(
        _("dense soil"), "g", _("The vibrated soil alone."), above=0, off_template=True
    )
    min_dry_density: float | None = quantity(
        _("min dry density"),
        "Mg/m3",
        _("The loosest state, in place of its weighing."),
        also=("min index density", "min density", "min dry unit weight"),
        above=0,
        off_template=True,
    )
    max_dry_density: float | None = quantities.max_dry_density(
        _("The densest state, in place of its weighing."),
        also=(
            "max index density",
            "max density",
        ),
        off_template=True,
    )
    max_void_ratio: float | None = quantity(
        _("max void ratio"),
        "",
        _("The loosest state as a void ratio."),
        also=("emax",),
        above=0,
        off_template=True,
    )
    min_void_ratio: float | None = quantity(
        _("min void ratio"),
        "",
        _("The densest state as a void ratio."),
        also=("emin",),
        above=0,
        off_template=True,
    )


class RelativeDensity(Readings, Mould):
    specific_gravity: float | None = quantities.specific_gravity()
    mould_height: float | None = reuse(Mould, "mould_height", off_template=False)
    field_dry_density: float | None = quantities.field_dry_density(
        _("Of the soil in place."),
        also=(
            "dry density",
            "in situ dry density",
            "field dry unit weight",
            "دانسیته خشک",
        ),
        symbol="ρ_d",
        usual=USUAL_DRY_DENSITY,
        links=tuple(
            Link(test, "dry_density")
            for test in ("sand cone", "rubber balloon", "water replacement", "nuclear gauge")
        ),
    )
    field_bulk_density: float | None = quantity(
        _("field bulk density"),
        "Mg/m3",
        _("Of the soil in place. With its water content, instead of its dry density."),
        also=("bulk density", "wet density", "bulk unit weight", "field unit weight"),
        above=0,
        off_template=True,
    )
    water_content: float | None = reuse(
        moisture.Moisture, "water_content", help=_("Of the soil in place.")
    )
    field_void_ratio: float | None = quantity(
        _("field void ratio"),
        "",
        _("Of the soil in place, instead of its dry density."),
        also=("void ratio", "in situ void ratio"),
        above=0,
        off_template=True,
    )
    fines: float | None = quantity(
        _("fines"),
        "%",
        _("The share that passes 0.075 mm. If empty, it is taken from the sample's sieve test."),
        least=0,
        most=100,
        links=(Link("sieve", "fines"),),
        instrument="",
        off_template=True,
    )
    trials: tuple[DensityTrial, ...] = table(_("Trials"), DensityTrial, replicates=True)


class TrialResult(Record):
    min_dry_density: float | None = result(
        _("min dry density"), "Mg/m3", THOUSANDTH, equation="ρ_min = (m_l − m_m) / V"
    )
    max_dry_density: float | None = result(
        _("max dry density"), "Mg/m3", THOUSANDTH, equation="ρ_max = (m_v − m_m) / (V (1 − s / H))"
    )


class RelativeDensityResult(Result):
    min_dry_density: float | None = result(
        _("min dry density"),
        "Mg/m3",
        THOUSANDTH,
        how=_("The mean of the trials."),
        usual=USUAL_DRY_DENSITY,
        headline=True,
    )
    max_dry_density: float | None = result(
        _("max dry density"),
        "Mg/m3",
        THOUSANDTH,
        how=_("The mean of the trials."),
        usual=USUAL_DRY_DENSITY,
        headline=True,
    )
    max_void_ratio: float | None = result(
        _("max void ratio"), "", THOUSANDTH, equation="e_max = G_s ρ_w / ρ_min − 1"
    )
    min_void_ratio: float | None = result(
        _("min void ratio"), "", THOUSANDTH, equation="e_min = G_s ρ_w / ρ_max − 1"
    )
    field_dry_density: float | None = result(_("field dry density"), "Mg/m3", THOUSANDTH)
    field_void_ratio: float | None = result(
        _("field void ratio"), "", THOUSANDTH, equation="e = G_s ρ_w / ρ_d − 1"
    )
    relative_density: float | None = result(
        _("relative density"),
        "%",
        WHOLE,
        equation="D_r = 100 ρ_max (ρ_d − ρ_min) / (ρ_d (ρ_max − ρ_min))",
        headline=True,
    )
    relative_compaction: float | None = result(
        _("relative compaction"), "%", TENTH, equation="R = 100 ρ_d / ρ_max"
    )
    compactness: str | None = result(
        _("compactness"),
        how=_("Very loose to 15 %, loose to 50, medium dense to 70, dense to 85, then very dense."),
        headline=True,
    )
    trials: tuple[TrialResult, ...] = rows(_("Trials"), TrialResult)


def reduce(test: RelativeDensity) -> RelativeDensityResult:
    if test.specific_gravity is None and _only_void_ratios(test):
        return _without_densities(reduce(test.changed(specific_gravity=ANY_GRAVITY)))
    trials = tuple(
        TrialResult(min_dry_density=_loose(test, trial), max_dry_density=_dense(test, trial))
        for trial in test.trials
    )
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
        checks=(*dict.fromkeys([*on_loose, *on_dense]), *_range(test, relative), *_fines(test)),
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
    if own and test.cell("field_dry_density"):
        redundant.refuse_contradiction(test, "field_dry_density", own, allowed=0.02)
    return own or test.field_dry_density


def _loose(test: RelativeDensity, trial: DensityTrial) -> float | None:
    if (soil := _soil(test, trial, "loose_soil")) is None:
        return trial.min_dry_density or _from_voids(test, trial.max_void_ratio)
    density = soil / test.need_volume()
    redundant.refuse_contradiction(trial, "min_dry_density", density, allowed=0.02)
    return density


def _dense(test: RelativeDensity, trial: DensityTrial) -> float | None:
    soil = _soil(test, trial, "dense_soil")
    if soil is None and not trial.settlement:
        return trial.max_dry_density or _from_voids(test, trial.min_void_ratio)
    # A loose filling may itself be vibrated down, and is then not weighed again.
    soil = soil or _soil(test, trial, "loose_soil") or trial.need("mould_and_loose_soil")
    volume = test.need_volume()
    if trial.settlement:
        height = test.mould_height or 1000 * volume / circle_area(test.need("mould_diameter"))
        if trial.settlement >= height:
            message = _("The settlement is more than the mould is deep. Check it and its unit.")
            raise Refusal("impossible_value", message, trial.cell("settlement"))
        volume *= 1 - trial.settlement / height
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
    cells = [row.cell(*weighings, state, "settlement") for density, row in given if density]
    checks = list(outliers(label, found, "Mg/m3", LOOSE_SCATTER if loose else DENSE_SCATTER, cells))
    if any(getattr(row, name) for row in test.trials for name in weighings):
        checks += too_few_trials(len(found), TRIALS_DUE)
    return fmean(found), checks


def _compactness(relative: float) -> str:
    reported = min(WHOLE(relative), 100)
    return next(name for most, name in COMPACTNESS.items() if reported <= most)


def _range(test: RelativeDensity, relative: float | None) -> Iterator[Check]:
    if relative is not None and not 0 <= WHOLE(relative) <= 100:
        yield warning(
            "outside_index_densities",
            _(
                "The relative density is {found}: the field density lies outside the loosest and "
                "the densest state. Check it, and that the same soil was tested."
            ),
            test.cell("field_dry_density", "field_void_ratio"),
            found=Measure(relative, "%", WHOLE),
        )


def _fines(test: RelativeDensity) -> Iterator[Check]:
    if test.fines is not None and WHOLE(test.fines) > MOST_FINES:
        yield warning(
            "too_many_fines",
            _("The soil has {found} fines, and this test holds up to {most}. Use compaction."),
            test.cell("fines"),
            found=Measure(test.fines, "%", WHOLE),
            most=Measure(MOST_FINES, "%"),
        )


def charts(found: RelativeDensityResult) -> Iterator[Chart]:
    loosest, densest = found.min_dry_density, found.max_dry_density
    if not loosest or not densest:
        return
    along = np.linspace(loosest, densest, 40)
    traces = [
        Trace("curve", compactness.relative_density(along, loosest, densest), along),
        Trace("points", [0, 100], [loosest, densest], _("Loosest and densest")),
    ]
    bounds = [0, *COMPACTNESS]
    traces += [Trace("guide", [bound, bound], [0, 2 * densest]) for bound in bounds[1:-1]]
    if (relative := found.relative_density) is not None and (field := found.field_dry_density):
        traces += [
            Trace("construction", [-100, relative], [field, field]),
            Trace("result", [relative], [field], _("In the field")),
        ]
    # The names stand where the curve is not: above its loose half and below its dense one.
    span = densest - loosest
    captions = [
        Caption((low + high) / 2, loosest + span * (0.8 if high <= 50 else 0.2), name, angle=90)
        for low, (high, name) in zip(bounds, COMPACTNESS.items(), strict=False)
    ]
    yield Chart(
        "relative-density",
        _("Relative density"),
        Axis(_("relative density"), "%"),
        Axis(_("dry density"), "Mg/m3"),
        traces,
        captions,
    )


METHOD = Method(
    name=_("relative density"),
    title=_("Relative density"),
    standards=("ASTM D4253", "ASTM D4254", "BS 1377"),
    readings=RelativeDensity,
    result=RelativeDensityResult,
    reduce=reduce,
    charts=charts,
    not_covered=_("The vibrating table's own checks, and the mould's size for each soil."),
)
