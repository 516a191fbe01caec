"""A compaction test's maximum and optimum, against its points."""

from collections.abc import Iterator

import numpy as np

from khak.audit.findings import Finding, Interval, differs, worst_of
from khak.audit.specimens import beyond_saturation
from khak.core.charts import Axis, Chart, Trace
from khak.core.text import _
from khak.curves.compaction import CompactionCurve, compaction_curve
from khak.formats.ags.rows import StatedNumber
from khak.reader.ags.reported_tests import ReportedTest

DRAWING = 0.03  # Mg/m3 between two honest curves through the same points
WATER = 1.5  # points of water between their tops
FLAT = 0.02  # Mg/m3: anywhere this near the top may be taken for it

_POINTS = _("the compaction points")


def compaction(test: ReportedTest) -> Iterator[Finding]:
    densest, optimum = (test.general.figures.get(name) for name in ("MAXD", "MCOP"))
    points = [p.figures for p in test.points if p.figures.keys() >= {"MC", "DDEN"}]
    waters, densities = ([point[name].value for point in points] for name in ("MC", "DDEN"))
    if len({round(water, 6) for water in waters}) < 3:
        if densest and optimum and not points:
            yield from beyond_saturation(optimum, densest, test.general.figures.get("PDEN"))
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
    faults = [list(_against(top, curve, slack, densest, optimum)) for top in tops]
    if all(faults):
        yield from worst_of(faults[0], lambda: _chart(curve, densest, optimum))


def _against(
    top: tuple[float, float],
    curve: CompactionCurve,
    slack: float,
    densest: StatedNumber | None,
    optimum: StatedNumber | None,
) -> Iterator[Finding]:
    water, density = top
    cause = _("It was probably read from another curve, mistyped, or corrected for stones.")
    if water in (curve.x[0], curve.x[-1]):
        cause = _("The points show no peak, so the curve was carried on beyond them.")
    if densest:
        found = Interval(density, min(density, float(curve.y.max())), density).widened(DRAWING)
        yield from differs(densest, found, _POINTS, cause)
    if optimum:
        driest, wettest = curve.span_above(density - FLAT, water)
        level = Interval(water, driest or float(curve.x[0]), wettest or float(curve.x[-1]))
        found = Interval(water, water, water).widened(max(WATER, 0.1 * water)).including(level)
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
