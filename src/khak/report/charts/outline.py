"""A chart as positions in its frame, for typst to ink: far quicker than a picture of it."""

from collections.abc import Callable
from dataclasses import asdict

import numpy as np

from khak.core.charts import Chart
from khak.core.units import Array
from khak.language.locale import Locale
from khak.report.charts.plot import Plot, Stroke, plot
from khak.report.charts.scales import Scale
from khak.report.document import Json


def outline(
    chart: Chart, locale: Locale, words: Callable[[str], str], aspect: float | None = None
) -> Json:
    """Positions run from 0 to 1, from the frame's left and from its bottom."""
    laid = plot(chart, locale, aspect)
    return {
        **plot_json(chart, laid, words),
        "wide": chart.wide,
        "equal": chart.equal,
        "aspect": round(laid.aspect, 4),
        "x": _axis(laid.x, words(laid.x_title)),
        "y": _axis(laid.y, words(laid.y_title)),
        "strokes": [_stroke(stroke, laid) for stroke in laid.strokes],
        "captions": [
            {
                "at": _listed(np.append(laid.x.along([caption.x]), laid.y.along([caption.y]))),
                "text": words(caption.text),
                "side": caption.side,
                "angle": float(caption.angle),
            }
            for caption in laid.captions
        ],
    }


def plot_json(chart: Chart, laid: Plot, words: Callable[[str], str] = str) -> Json:
    """What typst and the web page both take. The page has values where typst has positions."""
    return {
        "id": chart.id,
        "title": words(laid.title),
        "frame": laid.frame,
        "legend": [{"text": words(label), "pen": asdict(pen)} for label, pen in laid.legend],
    }


def _listed(positions: Array) -> list[float]:
    listed: list[float] = (positions.round(4) + 0.0).tolist()
    return listed


def _axis(scale: Scale, title: str) -> Json:
    return {
        "title": title,
        "ticks": _listed(scale.along(scale.ticks)),
        "labels": scale.labels,
        "minor": _listed(scale.along(scale.minor)),
    }


def _stroke(stroke: Stroke, laid: Plot) -> Json:
    points = np.column_stack([laid.x.along(stroke.x), laid.y.along(stroke.y)])
    drawn = np.isfinite(points.sum(axis=1))
    inside = (np.abs(points - 0.5) <= 0.501).all(axis=1)
    runs = np.split(np.arange(len(points)), np.flatnonzero(~drawn)) if stroke.pen.width else []
    lines = [_near(points[run[drawn[run]]]) for run in runs if drawn[run].sum() > 1]
    return {
        "pen": asdict(stroke.pen),
        "lines": [_listed(line) for line in lines if len(line) > 1],
        "markers": _listed(points[inside]) if stroke.pen.marker else [],
    }


def _near(line: Array) -> Array:
    """The same line within the frame, without ends so far off that a viewer chokes on them."""
    if np.abs(line).max() < 10:
        return line
    start, run = line[:-1], np.diff(line, axis=0)
    nearest = ((0.5 - start) * run).sum(axis=1) / np.maximum((run**2).sum(axis=1), 1e-30)
    reach = 2 / np.maximum(np.hypot(*run.T), 1e-15)
    shares = np.clip(np.column_stack([nearest - reach, nearest + reach]), 0, 1)
    ends: Array = (start[:, None] + shares[..., None] * run[:, None]).reshape(-1, 2)
    return np.clip(ends, -10, 10)
