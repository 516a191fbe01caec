import json
import math
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from khak.core.charts import Axis, Caption, Chart, Trace
from khak.core.text import _
from khak.curves.thinning import thinned
from khak.language.locale import Locale
from khak.report.charts.figure import figure, picture
from khak.report.charts.outline import outline
from khak.report.charts.pens import pen
from khak.report.charts.plot import plot

STRESS, STRAIN = Axis(_("stress"), "kPa"), Axis(_("strain"), "%")


def chart_of(*traces, x=STRAIN, y=STRESS, **options):
    return Chart("c", _("Readings"), x, y, traces, **options)


def test_a_figure_is_in_the_readers_units():
    chart = chart_of(Trace("points", [1, 2], [68.94757, 137.89515]))
    (axes,) = figure(chart, Locale("en", "us")).axes
    assert axes.lines[0].get_ydata() == pytest.approx([10, 20])
    assert axes.get_ylabel() == "Stress (psi)"


def test_an_axis_with_a_unit_of_its_own_keeps_it():
    time = Axis(_("time"), "s", "sqrt", low=0, high=6000, shown_in="min")
    laid = plot(chart_of(Trace("points", [1500], [1]), x=time), Locale("en", "us"))
    assert laid.x_title == "Time (min)"
    assert laid.x.along(laid.strokes[0].x) == pytest.approx([0.5])  # the root of 25 in that of 100
    assert laid.x.labels == ["0", "4", "16", "36", "64", "100"]


def test_a_reversed_logarithmic_axis():
    size = Axis(_("sieve"), "mm", "log", low=0.01, high=100, reverse=True)
    drawn = outline(chart_of(Trace("points", [10, 0], [1, 1]), x=size), Locale(), str)
    assert [x for x, _y in drawn["strokes"][0]["markers"]] == [0.25]
    assert drawn["x"]["labels"] == ["0.01", "0.1", "1", "10", "100"]


def test_constructions_do_not_stretch_the_chart():
    far = Trace("construction", [-1e9, 1e9], [-1e9, 1e9])
    drawn = outline(chart_of(Trace("points", [0, 10], [0, 10]), far), Locale(), str)
    assert drawn["x"]["labels"][-1] == "10"
    (line,) = drawn["strokes"][0]["lines"]
    assert all(x == pytest.approx(y, abs=1e-3) and 1 < abs(x - 0.5) < 5 for x, y in line)


def test_a_gap_breaks_the_line():
    trace = Trace("curve", [0, 1, 2, 3, 4], [0, 1, math.nan, 1, 0])
    assert len(outline(chart_of(trace), Locale(), str)["strokes"][0]["lines"]) == 2


@given(st.floats(1, 1e4), st.floats(1, 1e4))
def test_equal_scales_make_a_circle_round(width, height):
    laid = plot(chart_of(Trace("curve", [0, width], [0, height]), x=STRESS, equal=True), Locale())
    across, up = laid.x.high - laid.x.low, laid.y.high - laid.y.low
    assert up / across == pytest.approx(laid.aspect)
    assert across >= width and up >= height


@settings(max_examples=300)
@given(
    st.lists(st.tuples(st.floats(-1e12, 1e12), st.floats()), max_size=5),
    st.sampled_from(["linear", "log", "sqrt"]),
    st.sampled_from([None, 0, 100]),
)
def test_any_numbers_can_be_drawn(points, scale, low):
    trace = Trace("joined", [x for x, _y in points], [y for _x, y in points])
    chart = chart_of(trace, y=Axis(_("stress"), "kPa", scale, low=low))
    drawn = outline(chart, Locale(), str)
    json.dumps(drawn, allow_nan=False)
    assert len(set(drawn["x"]["labels"])) == len(drawn["x"]["labels"]) > 1


@given(
    st.lists(st.floats(1e-9, 1e6), min_size=1, max_size=9),
    st.sampled_from(["linear", "log", "sqrt"]),
)
def test_every_reading_is_inside_the_frame(values, scale):
    chart = chart_of(Trace("points", values, values), x=Axis(_("time"), "s", scale))
    assert len(outline(chart, Locale(), str)["strokes"][0]["markers"]) == len(values)


@pytest.mark.parametrize(("style", "groups"), [("points", 12), ("joined", 24), ("curve", 5)])
def test_groups_differ_without_colour(style, groups):
    pens = [pen(style, group, 5, alone=False) for group in range(groups)]
    looks = [(p.dash, p.marker and (p.marker.outline, p.marker.fill == "#ffffff")) for p in pens]
    assert all(one != other for one, other in combinations(looks, 2))


@pytest.mark.parametrize("equal", [False, True])
def test_the_legend_covers_nothing(equal):
    traces = [Trace("joined", [0, 1], [n, 1], f"Specimen {n}", n) for n in range(14)]
    drawing = figure(chart_of(*traces, equal=equal), Locale())
    drawing.draw_without_rendering()
    legend = drawing.legends[0].get_window_extent()
    assert not legend.overlaps(drawing.axes[0].get_tightbbox())
    assert legend.x0 >= 0 and legend.x1 <= drawing.bbox.x1


@pytest.mark.parametrize("language", ["en", "fa"])
def test_users_text_is_neither_mathtext_nor_markup(language):
    words = r"_$\nonsense{$ --> <script>&"
    chart = chart_of(Trace("points", [1], [1], words), captions=[Caption(1, 1, words)])
    svg = picture(chart, Locale(language), "svg", words)
    assert not [node for node in ElementTree.fromstring(svg).iter() if "script" in node.tag]
    assert [text.get_text() for text in figure(chart, Locale()).legends[0].texts] == [words]


@pytest.mark.parametrize("kind", ["svg", "png"])
def test_the_same_chart_gives_the_same_bytes(kind):
    chart = chart_of(Trace("joined", [1, 2], [3, 4]))
    assert picture(chart, Locale(), kind) == picture(chart, Locale(), kind)


@given(st.integers(0, 2**32 - 1), st.integers(20, 400))
@settings(max_examples=30)
def test_thinning_keeps_the_ends_and_the_extremes(seed, most):
    x, y = np.random.default_rng(seed).normal(size=(2, 5000)).cumsum(axis=1)
    kept = thinned(x, y, most)
    assert len(kept) <= most
    assert {0, 4999, x.argmin(), x.argmax(), y.argmin(), y.argmax()} <= set(kept)


def test_thinning_keeps_a_gap():
    x, y = np.arange(9000.0), np.ones(9000)
    y[4000:5000] = np.nan
    assert np.isnan(y[thinned(x, y, 100)]).sum() == 1


def test_captions_make_room_for_one_another_and_stay_in_the_frame():
    across, up = (Axis(_("strain"), "%", low=0, high=10) for _axis in "xy")
    crowded = [Caption(5, 5, "first", "above"), Caption(5, 5, "second", "above")]
    edges = [Caption(10, 2, "at the edge", "right"), Caption(11, 2, "beyond it")]
    laid = plot(chart_of(x=across, y=up, captions=crowded + edges), Locale())
    assert [caption.side for caption in laid.captions] == ["above", "right", "left"]


def test_limits_with_different_names_look_different():
    lines = [Trace("limit", [0, 1], [n, n], name) for n, name in enumerate(("a", "b", None))]
    first, second, third = (stroke.pen for stroke in plot(chart_of(*lines), Locale()).strokes)
    assert first != second == third
