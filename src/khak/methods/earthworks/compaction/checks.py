"""The checks of the compaction test."""

from collections.abc import Iterator

import numpy as np

from khak.core.checks import Check, note, repeat, warning
from khak.core.rounding import TENTH, WHOLE, Measure, denoised
from khak.core.text import _
from khak.curves.compaction import CompactionCurve
from khak.mechanics import phases
from khak.methods.earthworks.compaction.sheet import Compaction, PointResult
from khak.methods.shared.checks import above_zero_air_voids, beyond_saturation
from khak.methods.shared.oversize import HEAVIEST_USUAL_SOLIDS

WIDEST_STEP = 4  # points of water between the two points beside the peak


def saturation_of(water: float, dry_density: float, gravity: float | None) -> float | None:
    if gravity is None:
        return None
    return phases.saturation(water, phases.void_ratio(dry_density, gravity), gravity)


def peak_checks(
    points: tuple[PointResult, ...], optimum: float | None, curve: CompactionCurve | None
) -> Iterator[Check]:
    if not points:
        return
    if curve is None or curve.peak() is None or optimum is None:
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
    if min(len(drier), len(wetter)) < 2:
        yield warning(
            "too_few_points",
            _(
                "Points dry of the optimum: {drier}; wet of it: {wetter}. Two are due on each "
                "side. Add a point."
            ),
            drier=len(drier),
            wetter=len(wetter),
        )
    beside = np.diff([*drier[-1:], *(w for w in curve.x if abs(w - optimum) <= 1e-6), *wetter[:1]])
    if len(beside) and denoised(beside.max()) > WIDEST_STEP:
        yield warning(
            "points_far_apart",
            _(
                "The points at the peak are {gap} of water apart, and over {most} leaves the "
                "optimum uncertain. Add a point between them."
            ),
            gap=Measure(beside.max(), "%", TENTH),
            most=Measure(WIDEST_STEP, "%"),
        )


def air_voids_checks(
    test: Compaction, points: tuple[PointResult, ...], at_optimum: float | None
) -> Iterator[Check]:
    if test.specific_gravity is None:
        for point in points:
            best = saturation_of(point.water_content, point.dry_density, HEAVIEST_USUAL_SOLIDS)
            if beyond_saturation(best):
                message = _(
                    "This point is beyond saturation unless the specific gravity is over {most}. "
                    "Check its readings, and enter the specific gravity."
                )
                yield warning("unusual_value", message, point.cell, most=HEAVIEST_USUAL_SOLIDS)
                return
        message = _("With no specific gravity the points are not checked against saturation.")
        yield note("no_specific_gravity", message)
        return
    found = [c for p in points for c in above_zero_air_voids(p.saturation, p.cell)]
    yield from found or above_zero_air_voids(at_optimum, test.cell("max_dry_density"))
    if at_optimum is not None and 0 <= at_optimum < 60:
        yield note(
            "low_saturation",
            _(
                "The soil is only {saturation} saturated at the optimum. That is normal for clean "
                "sand or gravel; for other soil, check the mould's volume and the specific gravity."
            ),
            saturation=Measure(at_optimum, "%", WHOLE),
        )
