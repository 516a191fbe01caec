"""A compaction test's maximum and optimum, against its points."""

from collections.abc import Iterator
from statistics import median

import numpy as np

from khak.audit.findings import (
    MISCOPIED,
    Finding,
    Interval,
    contradiction,
    differs,
    out_of_line,
    worst_of,
)
from khak.audit.specimens import beyond_saturation
from khak.core.charts import Axis, Chart, Trace
from khak.core.text import _
from khak.curves.compaction import CompactionCurve, compaction_curve
from khak.formats.ags.rows import StatedNumber
from khak.mechanics import oversize
from khak.reader.ags.reported_tests import ReportedTest

DRAWING = 0.03  # Mg/m3 between two honest curves through the same points
WATER = 1.5  # points of water between their tops
FLAT = 0.02  # Mg/m3: anywhere this near the top may be taken for it
STRAY_DENSITY = 0.25  # of the median, for a point of the same curve
STRAY_WATER = 5.0  # and the factor from the median water content
STONES = 2.65  # Mg/m3
MOST_STONES = 50.0  # % for which a result is corrected

_POINTS = _("the compaction points")


def compaction(test: ReportedTest) -> Iterator[Finding]:
    densest, optimum = (test.general.figures.get(name) for name in ("MAXD", "MCOP"))
    points = [p.figures for p in test.points if p.figures.keys() >= {"MC", "DDEN"}]
    waters, densities = ([point[name].value for point in points] for name in ("MC", "DDEN"))
    if len({round(water, 6) for water in waters}) < 3:
        if densest and optimum and not points:
            yield from beyond_saturation(optimum, densest, test.general.figures.get("PDEN"))
        return
    if strays := worst_of(_strays(points)):
        yield from strays
        return
    curve = compaction_curve(waters, densities)
    # Free-draining soil is often densest when dry or flooded, and a lesser top is reported.
    tops = [curve.peak() or (waters[densities.index(max(densities))], max(densities))]
    tops += [
        (float(curve.x[n]), float(curve.y[n]))
        for n in range(1, len(curve.x) - 1)
        if curve.y[n] >= max(curve.y[n - 1], curve.y[n + 1])
    ]
    slack = max(point["MC"].slack for point in points)
    # The result may be for the whole soil, with the stones that were sieved off put back.
    coarse, medium = (test.general.number(name) or 0 for name in ("375", "200"))
    shares = sorted({0, *(min(share, MOST_STONES) for share in (coarse, medium, coarse + medium))})
    faults = [
        list(_against(top, curve, slack, stones, densest, optimum))
        for stones in shares
        for top in tops
    ]
    if all(faults):
        yield from worst_of(faults[0], lambda: _chart(curve, densest, optimum))


def _strays(points: list[dict[str, StatedNumber]]) -> Iterator[Finding]:
    """Points that lie on no curve with the others. Sand may well be tried almost dry."""
    middle = median(point["DDEN"].value for point in points)
    waters = [point["MC"].value for point in points]
    wet = median(waters)
    for n, point in enumerate(points):
        water, density = point["MC"], point["DDEN"]
        apart = abs(density.value / middle - 1) / STRAY_DENSITY
        before, after = waters[:n], waters[n + 1 :]
        out_of_turn = before and after and before + after == sorted(before + after)
        fraction = 0.25 * wet < 100 * water.value < 1.5 * wet
        too_dry = 0 < water.value < wet / STRAY_WATER and (out_of_turn or fraction)
        if apart > 1:
            yield contradiction(density, out_of_line(density, [_POINTS]), MISCOPIED, 2 * apart)
        elif too_dry or water.value > STRAY_WATER * wet > 0:
            yield contradiction(water, out_of_line(water, [_POINTS]), MISCOPIED, STRAY_WATER)


def _against(
    top: tuple[float, float],
    curve: CompactionCurve,
    slack: float,
    stones: float,
    densest: StatedNumber | None,
    optimum: StatedNumber | None,
) -> Iterator[Finding]:
    water, density = top
    cause = _("It was probably read from another curve, mistyped, or corrected for stones.")
    if water in (curve.x[0], curve.x[-1]):
        cause = _("The points show no peak, so the curve was carried on beyond them.")
    if densest:
        ends = min(density, float(curve.y.max())), density
        low, high = (oversize.whole_dry_density(end, stones, STONES) for end in ends)
        found = Interval(high, low, high).widened(DRAWING)
        yield from differs(densest, found, _POINTS, cause)
    if optimum:
        driest, wettest = curve.span_above(density - FLAT, water)
        level = Interval(water, driest or float(curve.x[0]), wettest or float(curve.x[-1]))
        found = Interval(water, water, water).widened(max(WATER, 0.1 * water)).including(level)
        found = found._replace(low=oversize.whole_water_content(found.low, stones, 0))
        yield from differs(optimum, found.widened(slack), _POINTS, cause)


def _chart(
    curve: CompactionCurve, densest: StatedNumber | None, optimum: StatedNumber | None
) -> Chart:
    along = np.linspace(curve.x[0], curve.x[-1], 120)
    traces = [Trace("points", curve.x, curve.y, _("Readings")), Trace("curve", along, curve(along))]
    if top := curve.peak():
        traces.append(Trace("result", top[:1], top[1:], _("Recomputed")))
    if densest and optimum:
        traces.append(Trace("flagged", [optimum.value], [densest.value], _("As stated")))
    axes = Axis(_("water content"), "%"), Axis(_("dry density"), "Mg/m3")
    return Chart("compaction-curve", _("Compaction curve"), *axes, traces)
