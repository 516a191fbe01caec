"""A chart as the page draws it: laid out as in the report, with the rows behind its points."""

from collections.abc import Collection, Iterator
from dataclasses import asdict

import numpy as np

from khak.core.charts import Chart, Numbers
from khak.core.readings import Row
from khak.core.text import _
from khak.labbook.contents import ContentsLayout
from khak.language.locale import Locale
from khak.report.charts.outline import plot_json
from khak.report.charts.plot import plot
from khak.report.charts.scales import Scale, converted
from khak.report.document import Json
from khak.web import overrides

ASPECT = 0.68  # even a wide chart gets half the screen, and needs height for its handles
MOST_POINTS = 400  # of a trace: more are too close together to be picked

RowOf = tuple[int, int]  # a table, and a row of it


def chart_json(chart: Chart, locale: Locale) -> Json:
    laid = plot(chart, locale, ASPECT)
    return {
        **plot_json(chart, laid),
        "x": _scale(laid.x, laid.x_title),
        "y": _scale(laid.y, laid.y_title),
        "aspect": laid.aspect,
        "strokes": [
            {"pen": asdict(stroke.pen), "x": _numbers(stroke.x), "y": _numbers(stroke.y)}
            for stroke in laid.strokes
        ],
        "captions": [asdict(caption) for caption in laid.captions],
        "points": [],
        "handles": [],
    }


def _scale(scale: Scale, title: str) -> Json:
    return {
        "title": title,
        "kind": scale.axis.scale,
        "reverse": scale.axis.reverse,
        "unit": scale.unit,
        "low": scale.low,
        "high": scale.high,
        "ticks": scale.ticks,
        "labels": scale.labels,
        "minor": scale.minor,
    }


def _numbers(values: Numbers) -> list[float | None]:
    return [float(f"{value:.7g}") if np.isfinite(value) else None for value in values]


def rows_of(chart: Chart, layout: ContentsLayout) -> Iterator[tuple[RowOf, float, float]]:
    """The plotted readings that stand in a row of this sheet."""
    for trace in chart.traces:
        if len(trace.cells) <= MOST_POINTS:
            for cell, x, y in zip(trace.cells, trace.x, trace.y, strict=False):
                if (at := layout.place(cell)) and at.table is not None and at.row is not None:
                    yield (at.table, at.row), x, y


def points_json(
    chart: Chart, drawn: Json, layout: ContentsLayout, excluded: Collection[RowOf] | None = None
) -> Iterator[Json]:
    """Points to click. Given the `excluded` rows, it is only those."""
    for (table, row), x, y in dict.fromkeys(rows_of(chart, layout)):
        if (excluded is None or (table, row) in excluded) and (at := _at(chart, drawn, x, y)):
            yield {**at, "table": table, "row": row, "excluded": excluded is not None}


def handles_json(
    chart: Chart, drawn: Json, layout: ContentsLayout, readings: Row, locale: Locale
) -> Iterator[Json]:
    labels = [handle.label for handle in chart.handles]
    for number, handle in enumerate(chart.handles):
        text = handle.label  # the page tells handles apart by it
        if labels.count(text) > 1:
            text = _("{label}, specimen {name}").fill(label=text, name=handle.key or number + 1)
        if at := _at(chart, drawn, handle.x, handle.y):
            yield {
                **at,
                "number": number,
                "text": locale.heading(text),
                "across": handle.x_field is not None,
                "up": handle.y_field is not None,
                "set_by_hand": overrides.set_by_hand(readings, handle, layout),
            }


def _at(chart: Chart, drawn: Json, x: float, y: float) -> Json | None:
    (across,) = _numbers(converted(chart.x, [x], drawn["x"]["unit"]))
    (up,) = _numbers(converted(chart.y, [y], drawn["y"]["unit"]))
    return None if across is None or up is None else {"x": across, "y": up}
