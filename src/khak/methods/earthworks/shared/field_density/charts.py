"""A day's field density tests against their limits, and against saturation."""

from collections.abc import Iterator, Sequence

import numpy as np

from khak.core.charts import Axis, Caption, Chart, Style, Trace
from khak.core.rounding import Measure
from khak.core.text import Text, _
from khak.mechanics import phases
from khak.methods.earthworks.shared.field_density.sheet import FieldResult, PositionResult

MOST_NAMES = 15  # more than these would cover the points
FAR = 50.0  # %, off the chart

Plotted = tuple[PositionResult, float, float]


def charts(found: FieldResult) -> Iterator[Chart]:
    compared = [(p, p.relative_compaction) for p in found.positions if p.relative_compaction]
    by_offset = [(p, p.water_offset, y) for p, y in compared if p.water_offset is not None]
    if by_offset:
        yield _control(by_offset)
    if len(by_offset) < len(compared):
        yield _in_order([(p, found.positions.index(p) + 1.0, y) for p, y in compared])
    states = [
        (p, p.water_content, p.dry_density)
        for p in found.positions
        if p.water_content is not None and p.dry_density
    ]
    if states:
        yield _densities(states)


def _control(points: Sequence[Plotted]) -> Chart:
    limits = dict.fromkeys(
        (p.limits.required_compaction, p.limits.min_water_offset, p.limits.max_water_offset)
        for p, _x, _y in points
    )
    traces = [Trace("guide", [0, 0], [0, 100 + FAR])]
    for group, (least, driest, wettest) in enumerate(limits):
        if least is driest is wettest is None:
            continue
        left, right = -FAR if driest is None else driest, FAR if wettest is None else wettest
        heights = [100 + FAR, least or 0, least or 0, 100 + FAR]
        traces.append(Trace("limit", [left, left, right, right], heights, _limit(least), group))
    offsets = [x for _p, x, _y in points]
    offsets += [0, *(bound for limit in limits for bound in limit[1:] if bound is not None)]
    return Chart(
        "field-control",
        _("Relative compaction and water offset"),
        Axis(_("water offset"), "%", low=min(offsets) - 1, high=max(offsets) + 1),
        _compaction_axis(points),
        [*_markers(points), *traces],
        _names(points),
    )


def _in_order(points: Sequence[Plotted]) -> Chart:
    last = max(x for _p, x, _y in points)
    required = dict.fromkeys(p.required_compaction for p, _x, _y in points)
    limits = [
        Trace("limit", [0, last + 1], [least, least], _limit(least), group)
        for group, least in enumerate(required)
        if least
    ]
    ticks = tuple(x for _p, x, _y in points[:: 1 + len(points) // MOST_NAMES])
    return Chart(
        "field-compaction",
        _("Relative compaction at each position"),
        Axis(_("row of the sheet"), low=0.5, high=last + 0.5, ticks=ticks),
        _compaction_axis(points),
        [*_markers(points), *limits],
        _names(points),
    )


def _densities(points: Sequence[Plotted]) -> Chart:
    peaks = dict.fromkeys(
        (p.optimum_water_content, p.max_dry_density)
        for p, _x, _y in points
        if p.optimum_water_content is not None and p.max_dry_density
    )
    waters = [*(x for _p, x, _y in points), *(water for water, _density in peaks)]
    densities = [*(y for _p, _x, y in points), *(density for _water, density in peaks)]
    low, high = max(min(waters) - 2, 0), max(waters) + 4
    traces = _markers(points)
    if peaks:
        tops = np.array(list(peaks))
        traces.append(Trace("result", tops[:, 0], tops[:, 1], _("Optimum")))
    along = np.linspace(low, high, 40)
    gravities = dict.fromkeys(p.specific_gravity for p, _x, _y in points if p.specific_gravity)
    for group, gravity in enumerate(gravities):
        label = _("Zero air voids, Gs {gravity}").fill(gravity=gravity)
        traces.append(Trace("limit", along, phases.dry_density_at(along, gravity), label, group))
    return Chart(
        "field-density",
        _("Dry density and water content"),
        Axis(_("water content"), "%", low=low, high=high),
        Axis(_("dry density"), "Mg/m3", low=min(densities) - 0.05, high=max(densities) + 0.08),
        traces,
        _names(points),
    )


def _compaction_axis(points: Sequence[Plotted]) -> Axis:
    shown = [100, *(y for _p, _x, y in points)]
    shown += [p.required_compaction for p, _x, _y in points if p.required_compaction]
    return Axis(_("relative compaction"), "%", low=min(shown) - 2, high=max(shown) + 2)


def _limit(least: float | None) -> Text:
    if least is None:
        return _("Water limits")
    return _("Required: {least}").fill(least=Measure(least, "%"))


def _markers(points: Sequence[Plotted]) -> list[Trace]:
    kinds: dict[bool | None, tuple[Style, Text, int]] = {
        True: ("points", _("Passed"), 0),
        False: ("flagged", _("Failed"), 0),
        None: ("points", _("No verdict"), 1),
    }
    traces = []
    for verdict, (style, label, group) in kinds.items():
        if chosen := [point for point in points if point[0].meets_requirement is verdict]:
            positions, x, y = zip(*chosen, strict=True)
            traces.append(Trace(style, x, y, label, group, [p.cell for p in positions]))
    return traces


def _names(points: Sequence[Plotted]) -> list[Caption]:
    if len(points) > MOST_NAMES:
        points = [point for point in points if not point[0].meets_requirement][:MOST_NAMES]
    return [Caption(x, y, p.position, "above") for p, x, y in points if p.position]
