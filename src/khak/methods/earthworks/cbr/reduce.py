"""The calculation of the CBR test."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np

from khak.core.checks import Check, Refusal, note, repeat, warning
from khak.core.places import Cell
from khak.core.results import outputs_of
from khak.core.rounding import TENTH, Measure, denoised
from khak.core.text import Text, _
from khak.core.units import Array, convert
from khak.curves.penetration import load_at, toe_tangent
from khak.mechanics import compactness
from khak.methods.earthworks.cbr.checks import apparatus_checks, curve_checks
from khak.methods.earthworks.cbr.sheet import (
    RULES,
    BearingValues,
    Cbr,
    CbrResult,
    CbrRule,
    CorrectedCurve,
    PenetrationReadings,
    Specimen,
    SpecimenResult,
    piston_area,
)
from khak.methods.earthworks.shared.field_density.sheet import no_maximum
from khak.methods.shared import moisture, redundant
from khak.methods.shared.checks import assumed, too_few_specimens
from khak.methods.shared.replicates import mean_of
from khak.methods.shared.specimen import SpecimenState

TALL_MOULD, SPACER = 165.0, 61.4  # mm: a mould of 7 in is filled over a disc of 2.416 in
SOAK = 96 * 3600  # s
MOULDS_DUE = 3
ALIKE_DENSITY = 0.015  # moulds whose densities differ by less than this share repeat each other
ALIKE_WATER = 2  # points of water content
ALIKE_CBR = 10  # % of their mean, within which faces or moulds are averaged
# Each rating holds up to its CBR.
RATINGS = {5: _("very poor"), 10: _("poor"), 20: _("fair"), 40: _("good"), 70: _("very good")}
BEST = _("excellent")


def reduce(test: Cbr) -> CbrResult:
    test = test.changed(specimens=tuple(filter(None, (s.as_read() for s in test.specimens))))
    if not any(s.curve or s.soaking or s.cbr is not None for s in test.specimens):
        raise PenetrationReadings(penetration=np.empty(0)).missing("ring_reading", "load", "stress")
    reduced = [_reduce_specimen(test, specimen) for specimen in test.specimens]
    specimens = tuple(specimen for specimen, _checks in reduced)
    done = [specimen for specimen in specimens if specimen.cbr is not None] or list(specimens[:1])
    by_density = _by_density(done)
    if len(done) == 1:
        whole, checks = _single_specimen(test, done[0])
    elif _same_compaction(done):
        whole, checks = _repeated(test, done)
    else:
        whole, checks = _at_compaction(test, done, by_density)
    if test.compaction_test and test.max_dry_density is None:
        checks.append(no_maximum(test.compaction_test, test.cell("compaction_test")))
    swells = [specimen.swell for specimen in specimens if specimen.swell is not None]
    values = {name: getattr(whole, name) for name in outputs_of(BearingValues)}
    values["swell"] = max(swells, default=None)
    soaked = any(s.soaking or s.soaking_period for s in test.specimens) or bool(swells)
    on_specimens = dict.fromkeys(check for _specimen, found in reduced for check in found)
    return CbrResult(
        **values,
        rating=None if whole.cbr is None else _rating(RULES[test.standard].rounding(whole.cbr)),
        soaked=soaked or test.soaked,
        surcharge=test.surcharge,
        specimens=specimens,
        by_density=() if _same_compaction(done) else by_density,
        rule=RULES[test.standard],
        checks=(*on_specimens, *checks, *apparatus_checks(test)),
    )


def _rating(cbr: float) -> Text:
    return next((name for most, name in RATINGS.items() if cbr <= most), BEST)


def _same_compaction(specimens: Sequence[SpecimenResult]) -> bool:
    """Whether they were compacted in the same way, as two faces of one mould are."""
    densities = [specimen.dry_density for specimen in specimens if specimen.dry_density]
    if densities and max(densities) > (1 + ALIKE_DENSITY) * min(densities):
        return False
    return len({specimen.blows for specimen in specimens} - {None}) < 2 and _one_water(specimens)


def _one_water(specimens: Sequence[SpecimenResult]) -> bool:
    waters = [s.water_content for s in specimens if s.water_content is not None]
    return not waters or denoised(max(waters) - min(waters)) <= ALIKE_WATER


def _by_density(specimens: Sequence[SpecimenResult]) -> tuple[tuple[float, float], ...]:
    found = defaultdict(list)
    for specimen in specimens:
        if specimen.dry_density and specimen.cbr is not None:
            found[denoised(specimen.dry_density)].append(specimen.cbr)
    return tuple((density, _mean_or_lowest(found[density])) for density in sorted(found))


def _mean_or_lowest(values: Sequence[float]) -> float:
    """The mean of values that agree, or else the lowest."""
    return fmean(values) if _agree(values) else min(values)


def _agree(values: Sequence[float]) -> bool:
    mean = fmean(values)
    return all(denoised(100 * abs(v - mean)) <= denoised(ALIKE_CBR * mean) for v in values)


def _single_specimen(test: Cbr, specimen: BearingValues) -> tuple[BearingValues, list[Check]]:
    required, found = test.required_compaction, specimen.relative_compaction
    if required is None or (found and abs(found - required) <= 1):
        return specimen, []
    message = _(
        "The CBR is for the specimen as moulded, not for {required} compaction. That takes "
        "three moulds with their densities."
    )
    at, wanted = test.cell("required_compaction"), Measure(required, "%")
    return specimen, [warning("too_few_specimens", message, at, required=wanted)]


def _repeated(test: Cbr, specimens: Sequence[SpecimenResult]) -> tuple[BearingValues, list[Check]]:
    values = [specimen.cbr or 0.0 for specimen in specimens]
    whole, checks = _single_specimen(
        test,
        BearingValues(
            cbr=_mean_or_lowest(values),
            water_content=_mean(specimens, "water_content"),
            dry_density=_mean(specimens, "dry_density"),
            relative_compaction=_mean(specimens, "relative_compaction"),
        ),
    )
    message = (
        _("The CBR is the mean of {values}.")
        if _agree(values)
        else _("Of {values} the lowest is given, since they are over 10 % from their mean.")
    )
    shown = [Measure(value, "%", specimens[0].rule.rounding) for value in values]
    return whole, [note("specimens_combined", message, values=shown), *checks]


def _mean(specimens: Sequence[SpecimenResult], name: str) -> float | None:
    return mean_of(getattr(specimen, name) for specimen in specimens)


def _at_compaction(
    test: Cbr, specimens: Sequence[SpecimenResult], by_density: Sequence[tuple[float, float]]
) -> tuple[BearingValues, list[Check]]:
    """The CBR at the required compaction, interpolated between the moulds and never beyond."""
    required, densest = test.required_compaction, test.max_dry_density
    whole = BearingValues(water_content=_mean(specimens, "water_content"))
    if required is None or densest is None or len(by_density) < 2:
        message = _(
            "The moulds differ, so each has its own CBR. For one value, enter their densities, "
            "the max dry density and the required compaction."
        )
        return whole, [note("no_design_value", message)]
    densities, ratios = np.array(by_density).T
    target = densest * required / 100
    checks = list(too_few_specimens(len(by_density), MOULDS_DUE))
    if not _one_water(specimens):
        message = _(
            "The moulds' water contents are over 2 points apart, so density alone does not set "
            "their CBR. Mould them all at one water content."
        )
        checks.append(warning("water_contents_differ", message))
    if (np.diff(ratios) < 0).any():
        message = _("A denser mould gave a lower CBR. Check their water contents and readings.")
        checks.append(warning("cbr_falls_with_density", message))
    low, high = (TENTH(100 * density / densest) for density in densities[[0, -1]])
    if not low <= denoised(required) <= high:
        outside = warning(
            "compaction_not_bracketed",
            _(
                "The moulds reach from {low} to {high} compaction, so there is no CBR at "
                "{required}. Add a mould on the other side of it."
            ),
            test.cell("required_compaction"),
            low=Measure(low, "%", TENTH),
            high=Measure(high, "%", TENTH),
            required=Measure(required, "%"),
        )
        return whole, [*checks, outside]
    cbr = float(np.interp(target, densities, ratios))
    return replace(whole, cbr=cbr, dry_density=target, relative_compaction=required), checks


def _reduce_specimen(test: Cbr, specimen: Specimen) -> tuple[SpecimenResult, list[Check]]:
    rule = RULES[test.standard]
    specimen, on_mould = _over_spacer(specimen)
    state, checks = _state(specimen)
    swell, swelling, on_swell = _swell(specimen, rule)
    plot = first = second = None
    cbr = specimen.cbr
    if (curve := specimen.curve) is not None:
        plot = _corrected_curve(test, specimen, curve)
        first, second = (
            None if load is None else 100 * load / reference
            for load, reference in zip(plot.read, rule.references, strict=True)
        )
        cbr, on_choice = _governing(test, first, second, curve.cell("penetration"))
        checks += [*curve_checks(plot, rule), *on_choice]
        if cbr is not None:
            redundant.refuse_contradiction(specimen, "cbr", cbr, allowed=max(0.05 * cbr, 0.5))
    elif cbr is None:
        message = _("Specimen {name} has no penetration readings yet. Enter them.")
        checks.append(warning("not_penetrated", message, specimen.cell(), name=specimen.specimen))
    dry, densest = state.dry_density, test.max_dry_density
    return SpecimenResult(
        specimen=specimen.specimen,
        face=specimen.face,
        blows=specimen.blows,
        cbr=cbr,
        cbr_first=first,
        cbr_second=second,
        origin_shift=plot.shift if plot else None,
        swell=swell,
        water_content=state.water_content,
        bulk_density=state.bulk_density,
        dry_density=dry,
        saturation=state.saturation,
        relative_compaction=dry and densest and compactness.relative_compaction(dry, densest),
        soaked_water_content=specimen.soaked_water_content,
        rule=rule,
        plot=plot,
        swelling=swelling,
        soaking=specimen.soaking,
        cell=specimen.cell("mould_and_soil", "dry_density", "bulk_density", "cbr"),
    ), [*on_mould, *checks, *on_swell]


def _over_spacer(specimen: Specimen) -> tuple[Specimen, list[Check]]:
    """The specimen with the spacer's height taken off the mould's."""
    depth, spacer, checks = specimen.mould_height, specimen.spacer, list[Check]()
    if specimen.height or depth is None:
        return specimen.changed(mould_height=specimen.height), checks
    if spacer is None and depth > TALL_MOULD:
        spacer, checks = SPACER, [assumed(_("spacer height"), SPACER, "mm")]
    if spacer and spacer >= depth:
        message = _("The spacer is as high as the mould. Check both, and their units.")
        raise Refusal("impossible_value", message, specimen.cell("spacer"))
    return specimen.changed(mould_height=depth - (spacer or 0)), checks


def _state(specimen: Specimen) -> tuple[SpecimenState, list[Check]]:
    if specimen.mould_and_soil is None:
        return specimen.state(specimen.volume())
    wet_soil = moisture.contents(specimen, "mould_and_soil", "mould_mass")
    redundant.refuse_contradiction(specimen, "wet_soil", wet_soil, allowed=0.005 * wet_soil)
    return specimen.changed(wet_soil=wet_soil).state(specimen.need_volume())


def _corrected_curve(test: Cbr, specimen: Specimen, curve: PenetrationReadings) -> CorrectedCurve:
    rule = RULES[test.standard]
    penetration, load = curve.penetration, _loads(test, curve, rule)
    if (back := np.diff(penetration) < 0).any():
        raise Refusal(
            "impossible_value",
            _("The penetration goes back here. Check it, or give each curve its own specimen."),
            curve.cell("penetration", index=int(back.argmax()) + 1),
        )
    columns = ("load", "ring_reading", "stress")
    if (
        load.max() <= max(load[0] if penetration[0] == 0 else 0, 0)
        or load.min() < -0.02 * load.max()
    ):
        message = _("The piston must press on the soil. Check the sign of the loads, and the zero.")
        raise Refusal("impossible_value", message, curve.cell(*columns, index=int(load.argmin())))
    # A logger may read several times at one penetration.
    penetration, rows, which = np.unique(penetration, return_index=True, return_inverse=True)
    load = np.bincount(which, load) / np.bincount(which)
    cells = tuple(curve.cell(*columns, index=row) for row in rows)
    if penetration[0] > 0:  # both dials are set to zero on the seated piston
        penetration, load, cells = np.append(0, penetration), np.append(0, load), (None, *cells)
    seating = float(load[0])
    load = load - seating
    tangent = toe_tangent(penetration, load) if specimen.origin_shift is None else None
    shift = tangent.shift if tangent else specimen.origin_shift or 0.0
    read = tuple(load_at(penetration, load, shift + at, tangent) for at in rule.penetrations)
    return CorrectedCurve(
        penetration=penetration,
        load=load,
        cells=cells,
        tangent=tangent,
        shift=shift,
        seating=seating,
        read=read,
    )


def _loads(test: Cbr, curve: PenetrationReadings, rule: CbrRule) -> Array:
    kilopascals_per_newton = convert(1 / piston_area(test), "N/mm2", "kPa")
    if (forces := curve.loads(test)) is not None:
        return forces if rule.unit == "N" else forces * kilopascals_per_newton
    stresses = curve.need("stress")
    return stresses / kilopascals_per_newton if rule.unit == "N" else stresses


def _governing(
    test: Cbr, first: float | None, second: float | None, at: Cell | None
) -> tuple[float | None, list[Check]]:
    rule = RULES[test.standard]
    if first is None or second is None:
        return first, []
    if rule.higher_governs:
        return max(first, second), []
    if rule.rounding(second) <= rule.rounding(first):
        return first, []
    if test.repeat_test:
        level, cbr = note, second
        message = _("The repeat confirms {second} at 0.2 in over {first} at 0.1 in, so it governs.")
    else:
        level, cbr = repeat, first
        message = _(
            "The CBR at 0.2 in, {second}, is greater than the {first} at 0.1 in. Repeat the "
            'test. If that gives the same, set "repeat test" to yes and the greater governs.'
        )
    both = {"first": Measure(first, "%", TENTH), "second": Measure(second, "%", TENTH)}
    return cbr, [level("second_penetration_governs", message, at, **both)]


def _swell(
    specimen: Specimen, rule: CbrRule
) -> tuple[float | None, tuple[Array, Array] | None, list[Check]]:
    """The swell, its course in time, and the checks of the soak."""
    soaking, period, checks = specimen.soaking, specimen.soaking_period, list[Check]()
    swell, swelling, heave = specimen.swell, None, specimen.heave
    if specimen.final_dial is not None:
        heave = specimen.final_dial - specimen.need("initial_dial")
        redundant.refuse_contradiction(specimen, "heave", heave, allowed=0.1)
    height = specimen.mould_height or rule.height
    if soaking is not None:
        time, dial = soaking.soaking_time, soaking.need("swell_dial")
        if (back := np.diff(time) <= 0).any():
            message = _("The time must rise from row to row. Check it.")
            at = soaking.cell("soaking_time", index=int(back.argmax()) + 1)
            raise Refusal("impossible_value", message, at)
        period = float(time[-1])
        if len(time) > 1 and time[0] == 0:
            swelling = time, 100 * (dial - dial[0]) / height
            swell = float(swelling[1][-1])
        else:
            message = _("The swell needs the dial at time 0 and at the end. Enter both.")
            checks.append(warning("too_few_points", message, soaking.cell("soaking_time")))
    elif heave is not None:
        swell = 100 * heave / height
    if swell is not None:
        redundant.refuse_contradiction(specimen, "swell", swell, allowed=0.1 + 0.1 * abs(swell))
    if (swelling or heave is not None) and not specimen.mould_height:
        checks.append(assumed(_("height"), height, "mm"))
    if period and period < SOAK - 3600:
        checks.append(
            warning(
                "soak_too_short",
                _(
                    "The mould soaked for {found}, where 96 h is due. Less will do only for "
                    "soil that is shown to take up its water sooner."
                ),
                soaking.cell(index=-1) if soaking else specimen.cell("soaking_period"),
                found=Measure(convert(period, "s", "h"), "h"),
            )
        )
    return swell, swelling, checks
