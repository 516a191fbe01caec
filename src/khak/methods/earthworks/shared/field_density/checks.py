"""A position against what fill can be, against its reference, and against the rest of the day."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from khak.core.checks import Check, repeat, warning
from khak.core.readings import fields_of
from khak.core.rounding import TENTH, THOUSANDTH, Measure
from khak.core.text import _
from khak.methods.earthworks.shared.checks import TIN_READINGS, air_content, unlike_fill
from khak.methods.earthworks.shared.field_density.sheet import FieldPosition, PositionResult
from khak.methods.shared.moisture import odd_tin
from khak.methods.shared.odd_readings import middle_of_others, odd_by_factor, odd_one, suspect
from khak.methods.shared.oversize import HEAVIEST_USUAL_SOLIDS

LEAST_COMPACTION = 65  # %: soil that is merely tipped has more
MOST_COMPACTION = 105  # %: rollers seldom do more
ODD_DENSITY, ALIKE_DENSITIES = 1.15, 1.1  # factors; a poorly rolled spot is within the first
ODD_WATER, ALIKE_WATER = 6, 4  # points, or as many tenths of a wet soil's water content
WEIGHING_ERROR = 3  # % of air
# What a wrong weighing or volume sets off, the most telling first.
SYMPTOMS = (
    "above_zero_air_voids",
    "unusual_value",
    "far_above_maximum",
    "far_below_maximum",
    "unlike_the_others",
)


def state_checks(position: FieldPosition, found: PositionResult) -> Iterator[Check]:
    dry, relative, at = found.dry_density, found.relative_compaction, position.at()
    if relative is None:
        if dry:
            yield from unlike_fill(dry, found.water_content, position.specific_gravity, at)
    elif TENTH(relative) > MOST_COMPACTION:
        message = _(
            "The relative compaction is {found}, and over {most} is rare. Check that the "
            "compaction test is of this soil, and look for oversize."
        )
        most = Measure(MOST_COMPACTION, "%")
        yield warning("far_above_maximum", message, at, found=_percent(relative), most=most)
    elif TENTH(relative) < LEAST_COMPACTION:
        message = _(
            "The relative compaction is {found}, and even tipped soil has {least}. Check the "
            "readings, and that the compaction test is of this soil."
        )
        least = Measure(LEAST_COMPACTION, "%")
        yield warning("far_below_maximum", message, at, found=_percent(relative), least=least)


def reference_checks(position: FieldPosition) -> Iterator[Check]:
    """A maximum and an optimum that are entered by hand must be a state that soil can have."""
    densest, optimum = position.max_dry_density, position.optimum_water_content
    at = position.cell("optimum_water_content")
    gravity = position.specific_gravity or HEAVIEST_USUAL_SOLIDS
    if at and densest and optimum and air_content(densest, optimum, gravity) < -WEIGHING_ERROR:
        message = _(
            "A maximum of {density} at {water} of water is beyond saturation. Check both, and "
            "the specific gravity."
        )
        density = Measure(densest, "Mg/m3")
        yield warning("impossible_reference", message, at, density=density, water=_percent(optimum))


def _percent(value: float) -> Measure:
    return Measure(value, "%", TENTH)


def odd_positions(
    places: Sequence[FieldPosition], found: Sequence[PositionResult]
) -> Iterator[tuple[int, Check]]:
    """Among the positions of one soil and layer, one that is unlike the others, with its index."""
    soils = defaultdict(list)
    for n, (place, result) in enumerate(zip(places, found, strict=True)):
        if result.dry_density:
            soils[place.compaction_test, place.max_dry_density, place.layer].append(n)
    message = _(
        '"{label}" is {found} here, but about {usual} at the other positions. Check the readings.'
    )
    for rows in soils.values():
        label, unit, rounding = _("water content"), "%", TENTH
        values = [found[n].water_content or 0.0 for n in rows]
        scale = max(1, sorted(values)[len(values) // 2] / 10)
        odd = odd_one(values, ODD_WATER * scale, ALIKE_WATER * scale) if all(values) else None
        if odd is None:
            label, unit, rounding = _("dry density"), "Mg/m3", THOUSANDTH
            values = [found[n].dry_density or 0.0 for n in rows]
            odd = odd_by_factor(values, ODD_DENSITY, ALIKE_DENSITIES)
        if odd is not None:
            own, usual = (
                Measure(v, unit, rounding) for v in (values[odd], middle_of_others(values, odd))
            )
            at = places[rows[odd]].at()
            yield (
                rows[odd],
                warning("unlike_the_others", message, at, label=label, found=own, usual=usual),
            )


def named_once(
    places: Sequence[FieldPosition], checks: Sequence[Sequence[Check]], sound: bool
) -> Iterator[Check]:
    """The positions' checks, with one symptom for each fault, at its likeliest cell.

    If the apparatus is not `sound`, that is the fault, and it is named already.
    """
    worst = [_worst(found) for found in checks]
    shared = len(places) > 2 and all(one and one.id == SYMPTOMS[0] for one in worst)
    if shared and sound:
        message = _(
            "Every position lies beyond saturation, so they share a fault. Check the "
            "calibration, the specific gravity and the units."
        )
        yield repeat("above_zero_air_voids", message, places[0].at())
    for place, found, symptom in zip(places, checks, worst, strict=True):
        hidden = (*SYMPTOMS, "hole_too_small") if symptom and (shared or not sound) else SYMPTOMS
        yield from (check for check in found if check.id not in hidden)
        if symptom and sound and not shared:
            yield replace(symptom, cell=suspect(place, places, _readings(place)) or symptom.cell)
    yield from odd_tin(places)


def _worst(checks: Sequence[Check]) -> Check | None:
    symptoms = (check for check in checks if check.id in SYMPTOMS)
    return min(symptoms, key=lambda check: SYMPTOMS.index(check.id), default=None)


def _readings(place: FieldPosition) -> list[str]:
    """The numbers from which a position's state comes."""
    fields = fields_of(type(place))
    own = (n for n in fields if fields[n].kind == "number" and n not in fields_of(FieldPosition))
    return [*(n for n in own if not fields[n].fact), *TIN_READINGS, "bulk_density", "dry_density"]
