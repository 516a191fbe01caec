"""A chart laid out for one reader. All that is left to do is to put ink where it says."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from khak.core.charts import BACKGROUND, Caption, Chart, Style, Trace
from khak.core.units import Array
from khak.curves.thinning import thinned
from khak.language.locale import Locale, headed
from khak.report.charts.captions import arranged
from khak.report.charts.pens import Pen, pen
from khak.report.charts.scales import (
    Scale,
    converted,
    extent,
    round_step,
    transformed,
    unit_for,
    with_ticks,
)

_NARROW, _WIDE = 205, 460  # pt across a frame in a PDF, the smallest that a chart is drawn
_LAYERS = ("guide", "limit", "construction", "curve", "joined", "points", "flagged", "result")


@dataclass(frozen=True, eq=False)
class Stroke:
    pen: Pen
    x: Array
    y: Array


@dataclass(frozen=True, eq=False)
class Plot:
    title: str
    x: Scale
    y: Scale
    x_title: str
    y_title: str
    aspect: float  # the frame's height over its width
    frame: bool
    strokes: list[Stroke]  # from the back to the front
    captions: list[Caption]
    legend: list[tuple[str, Pen]]


def plot(chart: Chart, locale: Locale, aspect: float | None = None) -> Plot:
    """The chart in the reader's language and units, its frame of about this shape."""
    x_unit, y_unit = unit_for(chart.x, locale), unit_for(chart.y, locale)
    strokes = {trace: _stroke(chart, trace, x_unit, y_unit) for trace in _told_apart(chart.traces)}
    held = [stroke for trace, stroke in strokes.items() if trace.style not in BACKGROUND]
    held = held if held and chart.frame else list(strokes.values())
    xs = np.concatenate([[], *(stroke.x[np.isfinite(stroke.y)] for stroke in held)])
    ys = np.concatenate([[], *(stroke.y[np.isfinite(stroke.x)] for stroke in held)])
    across, up = extent(chart.x, xs, x_unit), extent(chart.y, ys, y_unit)
    aspect = aspect or (0.42 if chart.wide else 0.68)
    if chart.equal and chart.x.scale == chart.y.scale == "linear":
        across, up, aspect = _to_one_scale(across, up, aspect)
        step = round_step(max(across[1] - across[0], up[1] - up[0]) / 8)
        x, y = with_ticks(chart.x, x_unit, *across, step), with_ticks(chart.y, y_unit, *up, step)
    else:
        x = with_ticks(chart.x, x_unit, *across, most=3 if aspect > 1 else 7)
        y = with_ticks(chart.y, y_unit, *up)
    captions = [_caption(caption, x, y, locale) for caption in chart.captions]
    if chart.frame:
        width = _WIDE if chart.wide else _NARROW
        captions = list(arranged(captions, x, y, width, width * aspect))
    legend = {
        (locale.heading(trace.label), stroke.pen): None
        for trace, stroke in strokes.items()
        if trace.label and len(stroke.x)
    }
    return Plot(
        title=locale.heading(chart.title),
        x=x,
        y=y,
        x_title=headed(chart.x.label, x_unit, locale),
        y_title=headed(chart.y.label, y_unit, locale),
        aspect=aspect,
        frame=chart.frame,
        strokes=[strokes[t] for t in sorted(strokes, key=lambda t: _LAYERS.index(t.style))],
        captions=captions,
        legend=list(legend),
    )


def _stroke(chart: Chart, trace: Trace, x_unit: str, y_unit: str) -> Stroke:
    kin = ("construction",) if trace.style == "construction" else ("points", "joined", "curve")
    alone = len({other.group for other in chart.traces if other.style in kin}) < 2
    x, y = converted(chart.x, trace.x, x_unit), converted(chart.y, trace.y, y_unit)
    kept = thinned(transformed(chart.x, x), transformed(chart.y, y))
    return Stroke(pen(trace.style, trace.group, len(x), alone), x[kept], y[kept])


def _to_one_scale(
    across: tuple[float, float], up: tuple[float, float], aspect: float
) -> tuple[tuple[float, float], tuple[float, float], float]:
    """The two extents and the frame's shape: the axes' own, unless that is a sliver."""
    width, height = across[1] - across[0], up[1] - up[0]
    aspect = min(max(height / width, min(aspect, 0.45)), 1.0)
    return (
        (across[0], across[0] + max(width, height / aspect)),
        (up[0], up[0] + max(height, width * aspect)),
        aspect,
    )


def _caption(caption: Caption, x: Scale, y: Scale, locale: Locale) -> Caption:
    (across,), (up,) = (
        converted(x.axis, [caption.x], x.unit),
        converted(y.axis, [caption.y], y.unit),
    )
    return replace(caption, x=float(across), y=float(up), text=locale.format(caption.text))


def _told_apart(traces: Sequence[Trace]) -> Iterator[Trace]:
    """Background lines of different names get different dashes; unnamed ones follow suit."""
    names: dict[tuple[Style, int], str] = {}
    moved: dict[tuple[Style, int], int] = {}
    for trace in traces:
        key = (trace.style, trace.group)
        if trace.label and trace.style in BACKGROUND:
            free = (
                n for n in count(trace.group) if names.get((trace.style, n)) in (None, trace.label)
            )
            moved[key] = next(free)
            names[trace.style, moved[key]] = trace.label
        yield replace(trace, group=moved.get(key, trace.group))
