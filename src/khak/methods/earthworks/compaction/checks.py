"""The checks of the compaction test."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from math import log

import numpy as np

from khak.core.checks import Check, note, repeat, status_of, warning
from khak.core.places import Cell
from khak.core.readings import fields_of
from khak.core.rounding import TENTH, THOUSANDTH, WHOLE, Measure, denoised
from khak.core.text import _
from khak.curves.compaction import CompactionCurve
from khak.mechanics import phases
from khak.methods.earthworks.compaction.rules import EACH_SIDE, POINTS, STEP
from khak.methods.earthworks.compaction.sheet import (
    Compaction,
    CompactionPoint,
    OpenRange,
    PointResult,
)
from khak.methods.earthworks.compaction.trapped_air import too_much_air
from khak.methods.earthworks.shared.checks import (
    TIN_READINGS,
    unlike_fill,
)
from khak.methods.shared.checks import above_zero_air_voids, beyond_saturation, too_few_points
from khak.methods.shared.moisture import odd_tin
from khak.methods.shared.odd_readings import suspect
from khak.methods.shared.oversize import HEAVIEST_USUAL_SOLIDS
from khak.methods.shared.quantities import USUAL_GRAVITY
from khak.methods.shared.state_checks import MINERAL

POINT_READINGS = ("mould_and_soil", "wet_soil", "bulk_density", "dry_density", *TIN_READINGS)
# Between two points the density changes by their scatter, as a share of it, and by a slope that
# is a multiple of the zero air voids line's.
SCATTER, STEEPEST = 0.03, 1.5
DIP, DIP_WHEN_DRY = 0.025, 0.07  # below both neighbours; damp sand bulks
# A spike stands by this share above the lines through the two points on either side of it, and the
# wet side falls from it this many times as steeply as the zero air voids line.
SPIKE, SPIKE_FALL = 0.02, 1.2
ORE = USUAL_GRAVITY[1]
DRIEST_OPTIMUM = 10  # % of saturation; open gravel has more
HAND_DRAWN = 0.03  # of the densest point, within which the top of any curve lies
LEVEL = 0.01  # Mg/m3: a point scatters by as much, so anywhere this near the top may be the top
# Points of water from the optimum. Fill is usually placed within 2, so a range that reaches twice
# as far leaves no water content that is sure to do. Both grow with an optimum over WET_SOIL %.
LOOSE, OPEN, WET_SOIL = 2.0, 4.0, 20.0
TRACE = 0.1  # % of oversize: under it, the same number in kg would still be part of the sample
WETTER = 25.0  # points over the wettest point, at which a soil is too wet to be sieved


def saturation_of(water: float, dry_density: float, gravity: float | None) -> float | None:
    if gravity is None:
        return None
    return phases.saturation(water, phases.void_ratio(dry_density, gravity), gravity)


def peak_checks(
    test: Compaction,
    points: tuple[PointResult, ...],
    optimum: float | None,
    curve: CompactionCurve | None,
) -> Iterator[Check]:
    if not points:
        return
    rules = test.rules
    too_few = list(too_few_points(len(points), rules.limit(POINTS)))
    if curve is None or curve.peak() is None or optimum is None:
        if _share_a_fault(points, test.specific_gravity):
            return  # their curve means nothing
        highest = max(points, key=lambda point: point.dry_density)
        wettest = highest.water_content == max(point.water_content for point in points)
        message = (
            _("The wettest point is the densest, so the curve shows no peak. Add wetter points.")
            if wettest
            else _("The driest point is the densest, so the curve shows no peak. Add drier points.")
        )
        yield repeat("peak_not_bracketed", message, highest.cell)
        return
    drier = [w for w in curve.x if denoised(w - optimum) < -1e-6]
    wetter = [w for w in curve.x if denoised(w - optimum) > 1e-6]
    if (each_side := rules.limit(EACH_SIDE)).broken_by(min(len(drier), len(wetter))):
        yield warning(
            "too_few_points",
            _(
                "Points dry of the optimum: {drier}; wet of it: {wetter}. Each side needs "
                "{due}. Add a point."
            ),
            drier=len(drier),
            wetter=len(wetter),
            due=each_side.least,
        )
    else:
        yield from too_few
    beside = np.diff([*drier[-1:], *(w for w in curve.x if abs(w - optimum) <= 1e-6), *wetter[:1]])
    if len(beside) and (step := rules.limit(STEP)).broken_by(float(beside.max())):
        yield warning(
            "points_far_apart",
            _(
                "The points at the peak are {gap} of water apart, and over {most} leaves the "
                "optimum uncertain. Add a point between them."
            ),
            gap=Measure(beside.max(), "%", TENTH),
            most=step.high,
        )


def open_range(test: Compaction, curve: CompactionCurve | None) -> OpenRange | None:
    """Where the curve is as good as level with its top, if that leaves the optimum in doubt."""
    if curve is None or test.optimum_water_content is not None or not (top := curve.peak()):
        return None
    optimum, densest = top
    driest, wettest = curve.extent_above(densest - LEVEL)
    reach = max(optimum - driest, wettest - optimum) / max(optimum / WET_SOIL, 1)
    return OpenRange(driest, wettest, densest - LEVEL, reach) if reach > LOOSE else None


def open_range_checks(found: OpenRange | None, others: Sequence[Check]) -> Iterator[Check]:
    """Only a note if one of the `others` already sends the reviewer to the points."""
    if found is None:
        return
    level = warning if found.reach > OPEN and status_of(others) == "ok" else note
    yield level(
        "optimum_uncertain",
        _(
            "The curve comes within {level} of its top from {driest} to {wettest} of water, so the "
            "optimum may lie anywhere between. Add points there, or enter the optimum yourself."
        ),
        level=Measure(LEVEL, "Mg/m3"),
        driest=Measure(found.driest, "%", TENTH),
        wettest=Measure(found.wettest, "%", TENTH),
    )


def point_checks(
    test: Compaction,
    reduced: Mapping[CompactionPoint, PointResult],
    optimum: float | None,
    densest: float | None,
) -> list[Check]:
    """The points against what soil can be and against each other. One fault is named once."""
    rows, points = list(reduced), list(reduced.values())

    def cell_of(point: PointResult) -> Cell | None:
        return suspect(rows[points.index(point)], rows, POINT_READINGS) or point.cell

    checks = [*odd_tin(test.points), *_air_voids(test, points, cell_of)]
    if optimum is not None and densest and status_of(checks) == "ok":
        checks += _at_optimum(test, optimum, densest)
    states = [(point.dry_density, point.water_content, point.cell) for point in points]
    for dry, water, at in states or [
        (densest or 0.0, optimum or 0.0, test.cell("max_dry_density"))
    ]:
        if status_of(checks) == "ok":
            checks += unlike_fill(dry, water, test.specific_gravity, at)
    if optimum is not None and densest and status_of(checks) == "ok":
        checks = list(too_much_air(test, points, optimum, densest)) or checks
    if status_of(checks) == "ok" and (stray := _stray(points) or _spike(points)):
        message = _(
            "This point, {density} at {water} of water, lies off any curve through the others. "
            "Check its weighings, or exclude it."
        )
        density = Measure(stray.dry_density, "Mg/m3", THOUSANDTH)
        shown = Measure(stray.water_content, "%", TENTH)
        checks.append(
            warning("point_off_curve", message, cell_of(stray), density=density, water=shown)
        )
    return checks


def _air_voids(
    test: Compaction,
    points: Sequence[PointResult],
    cell_of: Callable[[PointResult], Cell | None],
) -> Iterator[Check]:
    if _share_a_fault(points, test.specific_gravity):
        yield _shared_fault(test, points)
        return
    if test.specific_gravity is None:
        for point in points:
            best = saturation_of(point.water_content, point.dry_density, HEAVIEST_USUAL_SOLIDS)
            if beyond_saturation(best):
                message = _(
                    "This point is beyond saturation unless the specific gravity is over {most}. "
                    "Check its readings, and enter the specific gravity."
                )
                yield warning("unusual_value", message, cell_of(point), most=HEAVIEST_USUAL_SOLIDS)
                return
        message = _("With no specific gravity the points are not checked against saturation.")
        yield note("no_specific_gravity", message)
        return
    for point in points:
        if beyond_saturation(point.saturation):
            yield from above_zero_air_voids(point.saturation, cell_of(point))


def _share_a_fault(points: Sequence[PointResult], gravity: float | None) -> bool:
    """Whether all lie beyond saturation; with no specific gravity, even as an ore."""
    found = (saturation_of(p.water_content, p.dry_density, gravity or ORE) for p in points)
    return len(points) > 1 and all(map(beyond_saturation, found))


def _shared_fault(test: Compaction, points: Sequence[PointResult]) -> Check:
    message = _(
        "Every point lies beyond saturation, so they share a fault. Check the mould's mass "
        "and volume, the specific gravity and the units."
    )
    return repeat("above_zero_air_voids", message, test.cell("mould_volume") or points[0].cell)


def _at_optimum(test: Compaction, optimum: float, densest: float) -> Iterator[Check]:
    gravity = test.specific_gravity
    saturation = saturation_of(optimum, densest, gravity or MINERAL) or 0.0
    shown = Measure(saturation, "%", WHOLE)
    if gravity:
        yield from above_zero_air_voids(saturation, test.cell("max_dry_density"))
    # Dry sand may be densest with no water at all, but such a top is drawn by hand.
    if 0 < saturation < DRIEST_OPTIMUM and test.optimum_water_content is None:
        message = _(
            "The soil is only {saturation} saturated at the optimum, too dry for water to make "
            "a peak. Check that the water contents are in percent, and the mould's volume."
        )
        yield warning(
            "unusual_value", message, test.points[0].cell(*TIN_READINGS[::-1]), saturation=shown
        )
    elif gravity and 0 <= saturation < 60:
        message = _(
            "The soil is only {saturation} saturated at the optimum. That is normal for clean "
            "sand or gravel; for other soil, check the mould's volume and the specific gravity."
        )
        yield note("low_saturation", message, saturation=shown)


def _stray(points: Sequence[PointResult]) -> PointResult | None:
    """The point without which the others come nearest to a curve, if they make none with it."""
    ordered = sorted(points, key=lambda point: point.water_content)
    if len(ordered) < 3 or max(faults := _faults(ordered)) <= 1:
        return None
    worst = faults.index(max(faults))

    def without(n: int) -> float:
        return max(_faults([*ordered[:n], *ordered[n + 1 :]]))

    return ordered[min((worst, worst + 1), key=without)]


def _spike(points: Sequence[PointResult]) -> PointResult | None:
    """The densest point, if neither side of the curve leads up to it."""
    ordered = sorted(points, key=lambda point: point.water_content)
    waters, densities = [p.water_content for p in ordered], [p.dry_density for p in ordered]
    top = densities.index(max(densities)) if points else 0
    if not 2 <= top < len(ordered) - 2 or len(set(waters)) < len(waters):
        return None

    def reached(near: int, far: int) -> float:
        slope = (densities[near] - densities[far]) / (waters[near] - waters[far])
        return densities[near] + slope * (waters[top] - waters[near])

    above = densities[top] / max(reached(top - 1, top - 2), reached(top + 1, top + 2)) - 1
    # On the zero air voids line, a gram of soil grows by just the water that is added.
    growth = 1 / densities[top + 1] - 1 / densities[top]
    is_steep = growth > SPIKE_FALL * (waters[top + 1] - waters[top]) / 100
    return ordered[top] if above > SPIKE and is_steep else None


def _faults(points: Sequence[PointResult]) -> list[float]:
    """For each step to a wetter point, its steepness or its dip over the most that soil shows."""
    densities = [point.dry_density for point in points]
    top, faults = densities.index(max(densities)), []
    for n, (drier, wetter) in enumerate(pairwise(points)):
        rise = log(wetter.dry_density / drier.dry_density)
        water = (wetter.water_content - drier.water_content) / 100
        steep = abs(rise) / (SCATTER + STEEPEST * water * min(densities[n : n + 2]))
        dip = min(rise, log(densities[n - 1] / densities[n])) if n else 0.0
        faults.append(max(steep, dip / (DIP_WHEN_DRY if n < top else DIP)))
    return faults


def by_hand_checks(test: Compaction, points: Sequence[PointResult]) -> Iterator[Check]:
    """A top that was drawn by hand must lie near the densest point."""
    if len(points) < 3:
        return
    highest = max(points, key=lambda point: point.dry_density)
    densest, optimum = test.max_dry_density, test.optimum_water_content
    level = (1 - HAND_DRAWN) * highest.dry_density
    # The top lies short of the nearest clearly lower point on each side.
    lower = [point.water_content for point in points if point.dry_density < level]
    waters = [point.water_content for point in points]
    reach = (max(waters) - min(waters)) / 2
    driest = max((w for w in lower if w < highest.water_content), default=min(waters) - reach)
    wettest = min((w for w in lower if w > highest.water_content), default=max(waters) + reach)
    far = {
        "max_dry_density": densest and abs(densest / highest.dry_density - 1) > HAND_DRAWN,
        "optimum_water_content": optimum is not None and not driest < optimum < wettest,
    }
    for name in filter(far.get, far):
        yield warning(
            "peak_off_curve",
            _('"{label}" is far from the densest point, {density} at {water} of water. Check it.'),
            test.cell(name),
            label=fields_of(Compaction)[name].label,
            density=Measure(highest.dry_density, "Mg/m3", THOUSANDTH),
            water=Measure(highest.water_content, "%", TENTH),
        )


def oversize_mass_checks(test: Compaction, wettest: float | None) -> Iterator[Check]:
    """For an oversize that was weighed. `wettest` is the wettest point's water, in %."""
    if not test.oversize_mass:
        return
    # Nobody measures the specific gravity or the water content of a few grains.
    tested = test.oversize_gravity is not None or test.oversize_water is not None
    if tested and test.need("oversize") < TRACE:
        message = _(
            "The oversize is only {found}, too little to give the specific gravity or water "
            "content that it has here. Check the units of its mass and of the sample's."
        )
        found = Measure(test.oversize_mass, "g")
        yield warning("implausible_mass", message, test.cell("oversize_mass"), found=found)
    if wettest and test.passing_water and test.passing_water > wettest + WETTER:
        yield warning(
            "unusual_value",
            _(
                "The passing soil has {found} of water, but the wettest point only {wettest}. "
                "Check the decimal mark."
            ),
            test.cell("passing_water"),
            found=Measure(test.passing_water, "%"),
            wettest=Measure(wettest, "%", TENTH),
        )
