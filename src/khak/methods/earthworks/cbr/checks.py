"""The checks of the CBR test."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from khak.core.checks import Check, note, warning
from khak.core.places import Cell
from khak.core.rounding import HUNDREDTH, TENTH, Figures, Measure, denoised
from khak.core.rules import Limit
from khak.core.text import _
from khak.curves.outliers import bump
from khak.curves.penetration import LEAST_READINGS
from khak.methods.earthworks.cbr.rules import FORCE, PISTON, SURCHARGE, USUAL_PISTON
from khak.methods.earthworks.cbr.sheet import (
    USUAL_CBR,
    Cbr,
    CorrectedCurve,
    SoakingReadings,
    Specimen,
    SpecimenResult,
    piston_area,
)
from khak.methods.earthworks.shared.checks import TIN_READINGS, air_content
from khak.methods.shared.checks import assumed, too_few_points
from khak.methods.shared.moisture import odd_tin
from khak.methods.shared.mould import diameter_of, odd_shape
from khak.methods.shared.odd_readings import middle_of_others, odd_one, suspect

LARGE_SHIFT = 2.5  # mm
DIAMETERS = ((98, 108), (147, 155))  # mm: of a compaction mould, and of a CBR mould
SPIKE, SPIKE_OF_GREATEST = 0.04, 0.02  # of the load there, and of the greatest load
DIAL_PLAY = 0.25  # mm that a swell dial may move when it is knocked
MOULD_READINGS = (
    "mould_mass",
    "mould_and_soil",
    "wet_soil",
    "bulk_density",
    "dry_density",
    *TIN_READINGS,
)
ALIKE_DENSITY = 0.015  # moulds whose densities differ by less than this share repeat each other
ALIKE_WATER = 2  # points of water content
SOFT, SOFT_WATER, SOFT_AIR = 0.2, 15, 15  # %: a lower CBR takes this much water, and no more air
CEMENTED, CEMENTED_DENSITY = 200, 2.0  # a greater CBR takes this many Mg/m3, or cement
EXPANSIVE, EXPANSIVE_CBR = 5, 12  # %: soil that swells more has no greater CBR
COMPACTION = (65, 112)  # %, from loosely placed to a heavy rammer against a light one's maximum


def apparatus_checks(test: Cbr) -> Iterator[Check]:
    curves = [s.curve for s in test.specimens if s.curve]
    if test.piston_area is test.piston_diameter is None:
        by_force = [c.load is not None or c.ring_reading is not None for c in curves]
        if any(force != (FORCE in test.rules) for force in by_force):
            yield assumed(_("piston area"), piston_area(test), "mm2")
    elif test.rules.limit(PISTON).broken_by(area := piston_area(test)):
        yield warning(
            "wrong_piston",
            _("The piston's area is {found}, but the standard's is {due}. Check it and its unit."),
            test.cell("piston_diameter", "piston_area"),
            found=Measure(area, "mm2"),
            due=Measure(test.rules.number(USUAL_PISTON), "mm2"),
        )
    least = test.rules.limit(SURCHARGE)
    if test.surcharge is not None and least.broken_by(test.surcharge / 1000):
        yield warning(
            "surcharge_too_light",
            _("The surcharge is {found}, where at least {least} is due. Add weights."),
            test.cell("surcharge"),
            found=Measure(test.surcharge / 1000, "kg"),
            least=least.low,
        )


def curve_checks(plot: CorrectedCurve) -> Iterator[Check]:
    penetration, load, shift = plot.penetration, plot.load, Measure(plot.shift, "mm", HUNDREDTH)
    yield from too_few_points(len(penetration), Limit(LEAST_READINGS))
    if plot.tangent and plot.shift > LARGE_SHIFT:
        message = _(
            "The origin was moved by {shift}, which is unusually far and raises the CBR. Look "
            "at the curve, and at how the piston was seated."
        )
        yield warning("large_origin_shift", message, plot.cells[1], shift=shift)
    elif plot.tangent:
        message = _("The curve starts concave upward, so its origin was moved by {shift}.")
        yield note("origin_corrected", message, plot.cells[1], shift=shift)
    needed = plot.shift + plot.reference.penetrations[1]
    if None in plot.read:
        yield warning(
            "penetration_too_short",
            _("The readings end at {found}, but both ratios need {needed}. Penetrate further."),
            plot.cells[-1],
            found=Measure(penetration[-1], "mm", HUNDREDTH),
            needed=Measure(needed, "mm", HUNDREDTH),
        )
    early = load[: int(np.searchsorted(penetration, needed)) + 1]
    fallen = np.maximum.accumulate(early) - early > 0.1 * early.max()
    stray = _spike(plot)
    if fallen.any():
        yield warning(
            "load_falls",
            _("The load falls before the second penetration. Check this reading and the curve."),
            plot.cells[stray[0] if stray else int(fallen.argmax())],
        )
    elif stray:
        yield warning(
            "point_off_curve",
            _("This reading gives {found}, where the curve of the others gives {due}. Check it."),
            plot.cells[stray[0]],
            found=Measure(load[stray[0]], plot.reference.unit, Figures(3)),
            due=Measure(stray[1], plot.reference.unit, Figures(3)),
        )


def _spike(plot: CorrectedCurve) -> tuple[int, float] | None:
    if (found := bump(plot.penetration, plot.load, 2 * plot.resolution)) is None:
        return None
    index, due = found
    least = max(
        SPIKE * due,
        SPIKE_OF_GREATEST * float(np.delete(plot.load, index).max()),
    )
    return found if abs(plot.load[index] - due) > least else None


def soaking_checks(soaking: SoakingReadings) -> Iterator[Check]:
    """A soil may settle and then swell, but it turns only once, and slows down."""
    time, dial = soaking.soaking_time, soaking.need("swell_dial")
    steps = np.diff(dial)
    if len(steps) < 3:
        return
    moves = np.flatnonzero(abs(steps) > DIAL_PLAY)
    turns = [int(b) for a, b in pairwise(moves) if steps[a] * steps[b] < 0 and (a or steps[a] > 0)]
    rates = abs(steps) / np.diff(time)
    if turns:
        # Of the two readings of the step that turns, the one further from all the others.
        odd = max(turns[0], turns[0] + 1, key=lambda n: abs(dial[n] - np.median(dial[1:])))
    elif abs(steps[-1]) > DIAL_PLAY and rates[-1] > 1.5 * rates[1:-1].max():
        odd = len(steps)
    else:
        return
    message = _("The swell dial jumps to {found} here, off the course of its readings. Check it.")
    at = soaking.cell("swell_dial", index=odd)
    yield warning("point_off_curve", message, at, found=Measure(float(dial[odd]), "mm"))


def mould_checks(specimen: Specimen) -> Iterator[Check]:
    """The specimen's height against its volume. The spacer is already taken off."""
    volume, height = specimen.mould_volume, specimen.mould_height
    if volume and height and not specimen.mould_diameter:
        diameter = diameter_of(volume, height)
        if not any(least <= diameter <= most for least, most in DIAMETERS):
            yield odd_shape(diameter, height, specimen.cell("height", "mould_height"))


def soil_checks(test: Cbr, specimens: Sequence[SpecimenResult]) -> Iterator[Check]:
    """Each specimen's results against each other. A fault that several share is named once."""
    found: dict[str, Check] = {}
    for row, specimen in zip(test.specimens, specimens, strict=True):
        for kind, check in _unlike_soil(test, row, specimen):
            found.setdefault(kind, check)
    yield from found.values()
    yield from odd_tin(list({row.cell("tin_mass"): row for row in test.specimens}.values()))
    if one_water(specimens):
        yield from _looser_with_more_blows(test, specimens)
        yield from _odd_swell(test, specimens)


def _unlike_soil(test: Cbr, row: Specimen, found: SpecimenResult) -> Iterator[tuple[str, Check]]:
    cbr, dry, water = found.cbr, found.dry_density, found.water_content
    loads = test.cell("ring_constant") or (found.plot.cells[-1] if found.plot else row.cell("cbr"))
    shown = Measure(cbr or 0, "%", Figures(2))
    if cbr is not None and USUAL_CBR[0] <= cbr < SOFT and not _sodden(row, found):
        message = _(
            "A CBR of {found} is that of peat or of sodden clay. Check the loads and their "
            "unit, and enter the water content."
        )
        yield "soft", warning("unusual_value", message, loads, found=shown)
    if cbr and dry and cbr > CEMENTED and dry < CEMENTED_DENSITY:
        message = _(
            "A CBR of {found} at a dry density of {dry} is that of cemented soil. Unless this "
            "is one, check the ring constant, the loads and their unit."
        )
        density = Measure(dry, "Mg/m3", HUNDREDTH)
        yield "hard", warning("unusual_value", message, loads, found=shown, dry=density)
    if cbr and found.swell and found.swell > EXPANSIVE and cbr > EXPANSIVE_CBR:
        message = _(
            "Soil that swells by {swell} softens far below a CBR of {found}. Check the swell "
            "dial, the loads and their units."
        )
        swell = Measure(found.swell, "%", TENTH)
        yield "swell", warning("unusual_value", message, _swell_cell(row), found=shown, swell=swell)
    if (relative := found.relative_compaction) and not COMPACTION[0] <= relative <= COMPACTION[1]:
        message = _(
            "The mould is at {found} compaction, which ramming does not give. Check its "
            "weighings and volume, and that the max dry density is of this soil."
        )
        at, percent = mould_cell(test, row), Measure(relative, "%", TENTH)
        yield "compaction", warning("unusual_value", message, at, found=percent)
    if water and (after := found.soaked_water_content) is not None and after < water / 2:
        message = _("The soil has {after} of water after soaking, but had {before}. Check both.")
        both = {"after": Measure(after, "%", TENTH), "before": Measure(water, "%", TENTH)}
        yield "water", warning("unusual_value", message, row.cell("soaked_water_content"), **both)


def _sodden(row: Specimen, found: SpecimenResult) -> bool:
    dry, water = found.dry_density, found.water_content
    if water is None or water < SOFT_WATER:
        return False
    return not dry or water > 100 or air_content(dry, water, row.specific_gravity) < SOFT_AIR


def one_water(specimens: Sequence[SpecimenResult]) -> bool:
    waters = [s.water_content for s in specimens if s.water_content is not None]
    return not waters or denoised(max(waters) - min(waters)) <= ALIKE_WATER


def mould_cell(test: Cbr, row: Specimen) -> Cell | None:
    """The likeliest cause of a mould's wrong density."""
    return suspect(row, test.specimens, MOULD_READINGS) or row.cell(*MOULD_READINGS[1:])


def _swell_cell(row: Specimen) -> Cell | None:
    if row.soaking is None:
        return row.cell("final_dial", "heave", "swell")
    dial = row.soaking.need("swell_dial")
    zero_is_off = len(dial) > 2 and abs(dial[1] - dial[0]) > abs(dial[-1] - dial[-2])
    return row.soaking.cell("swell_dial", index=0 if zero_is_off else -1)


def _looser_with_more_blows(test: Cbr, specimens: Sequence[SpecimenResult]) -> Iterator[Check]:
    rammed = sorted(
        (s.blows, s.dry_density, n) for n, s in enumerate(specimens) if s.blows and s.dry_density
    )
    for (few, before, one), (many, after, other) in pairwise(rammed):
        if many > few and before > (1 + ALIKE_DENSITY) * after:
            rows = test.specimens[one], test.specimens[other]
            odd = (suspect(row, test.specimens, MOULD_READINGS) for row in rows)
            yield warning(
                "density_falls_with_blows",
                _(
                    "The mould with {many} blows is looser than the one with {few}. Check their "
                    "blows and weighings."
                ),
                next(filter(None, odd), rows[1].cell("blows")),
                many=many,
                few=few,
            )
            return


def _odd_swell(test: Cbr, specimens: Sequence[SpecimenResult]) -> Iterator[Check]:
    """Moulds of one soil at one water content swell within a few times of each other."""
    known = [
        (row, s.swell)
        for row, s in zip(test.specimens, specimens, strict=True)
        if s.swell is not None
    ]
    swells = [swell for _row, swell in known]
    if len(swells) < 3:
        return
    size = abs(float(np.median(swells)))
    if (odd := odd_one(swells, gap=max(1.0, 1.25 * size), spread=max(0.5, size))) is not None:
        yield warning(
            "unlike_the_others",
            _("This mould swells by {found}, and the others by about {usual}. Check its dial."),
            _swell_cell(known[odd][0]),
            found=Measure(swells[odd], "%", TENTH),
            usual=Measure(middle_of_others(swells, odd), "%", TENTH),
        )
