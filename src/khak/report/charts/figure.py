"""A chart as a matplotlib figure, and as an SVG or PNG file."""

import io
import warnings
from functools import cache
from typing import Any, Literal

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.lines import Line2D
from matplotlib.path import Path

from khak.core.charts import Caption, Chart
from khak.language.locale import Locale
from khak.report import typefaces
from khak.report.charts.captions import GAP
from khak.report.charts.pens import FAINT, GREY, INK, RULE, Pen
from khak.report.charts.plot import Plot, plot
from khak.report.charts.scales import Scale

Picture = Literal["png", "svg"]

# The offset in points, and the edges of the words that stand there.
_SIDES = {
    "centre": ((0, 0), "center", "center"),
    "above": ((0, GAP), "center", "bottom"),
    "below": ((0, -GAP), "center", "top"),
    "left": ((-GAP, 0), "right", "center"),
    "right": ((GAP, 0), "left", "center"),
}


def figure(chart: Chart, locale: Locale, subject: str = "") -> Figure:
    """The chart, with `subject` under its title. Its axes are in the reader's units."""
    laid = plot(chart, locale)
    width = 7.4 if chart.wide else 5.2
    longest = max((len(label) for label, _pen in laid.legend), default=1)
    columns = max(int(width / (0.6 + 0.062 * longest)), 1)
    height = (width - 0.7) * laid.aspect + 1.1 + 0.24 * np.ceil(len(laid.legend) / columns)
    drawing = Figure((width, height), layout="constrained", facecolor="white")
    axes = drawing.add_subplot()
    drawing.suptitle(**_words("t", laid.title, locale, 11), weight="bold")
    if subject:
        axes.set_title(**_words("label", locale.format(subject), locale, 8.5)).set_color(GREY)
    _frame(axes, laid, locale)
    for stroke in laid.strokes:
        (line,) = axes.plot(stroke.x, stroke.y, **_ink(stroke.pen))
        shares = np.abs([laid.x.along(stroke.x) - 0.5, laid.y.along(stroke.y) - 0.5])
        line.set_clip_on(bool((shares > 0.501).any()))  # a marker on the frame stays whole
        line.set_in_layout(False)
    for caption in laid.captions:
        _caption(axes, caption, locale)
    if laid.legend:
        _legend(drawing, laid, locale, columns)
    if chart.equal:  # after the layout, which misjudges its margins around a fixed shape
        drawing.draw_without_rendering()
        drawing.set_layout_engine("none")
        axes.set_box_aspect(laid.aspect)
    return drawing


def picture(chart: Chart, locale: Locale, kind: Picture, subject: str = "") -> bytes:
    """The same chart gives the same bytes. An SVG's letters are outlines, and need no font."""
    file = io.BytesIO()
    stamp = {"Date": None, "Creator": "khak"} if kind == "svg" else {"Software": "khak"}
    with (
        mpl.rc_context({"svg.hashsalt": "khak", "svg.fonttype": "path"}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing")  # it shows, as a box
        figure(chart, locale, subject).savefig(
            file, format=kind, dpi=200, metadata=stamp, bbox_inches="tight"
        )
    return file.getvalue()


@cache
def _families() -> list[str]:
    for path in sorted(typefaces.FOLDER.glob("*.ttf")):
        fontManager.addfont(path)
    return ["Vazirmatn", "DejaVu Sans"]


def _words(argument: str, text: str, locale: Locale, size: float) -> dict[str, Any]:
    return {
        argument: locale.directed(text),
        "family": _families(),
        "size": size,
        "color": INK,
        "parse_math": False,
        "usetex": False,
    }


def _frame(axes: Axes, laid: Plot, locale: Locale) -> None:
    axes.set(xscale=_scale(laid.x, axes.xaxis), yscale=_scale(laid.y, axes.yaxis))
    for axis, scale, title in (
        (axes.xaxis, laid.x, laid.x_title),
        (axes.yaxis, laid.y, laid.y_title),
    ):
        axis.set_ticks(scale.ticks, scale.labels, family=_families(), size=8, color=INK)
        axis.set_ticks(scale.minor, [""] * len(scale.minor), minor=True)
        axis.set_label_text(**_words("label", title, locale, 9))
    axes.set_xlim(*(laid.x.low, laid.x.high)[:: -1 if laid.x.axis.reverse else 1])
    axes.set_ylim(*(laid.y.low, laid.y.high)[:: -1 if laid.y.axis.reverse else 1])
    axes.grid(which="major", color=RULE, linewidth=0.4)
    axes.grid(which="minor", color=FAINT, linewidth=0.4)
    axes.tick_params(which="both", length=0)
    axes.set_axisbelow(True)
    axes.spines[:].set(color=GREY, linewidth=0.6, zorder=1)
    if not laid.frame:
        axes.set_axis_off()


def _scale(scale: Scale, axis: mpl.axis.Axis) -> Any:
    if scale.axis.scale != "sqrt":
        return scale.axis.scale
    roots = (lambda v: np.sign(v) * np.sqrt(np.abs(v)), lambda v: v * np.abs(v))
    return mpl.scale.FuncScale(axis, roots)


def _ink(pen: Pen) -> dict[str, Any]:
    line = {
        "color": pen.colour,
        "linewidth": pen.width,
        "linestyle": ((0, pen.dash) if pen.dash else "-") if pen.width else "none",
    }
    if (marker := pen.marker) is None:
        return line
    reach = max((abs(n) for corner in marker.outline for n in corner), default=1)
    return line | {
        "marker": Path([*marker.outline, (0, 0)], closed=True) if marker.outline else "o",
        "markersize": 2.2 * marker.radius * reach,
        "markerfacecolor": marker.fill or "none",
        "markeredgewidth": marker.edge,
    }


def _caption(axes: Axes, caption: Caption, locale: Locale) -> None:
    offset, across, up = _SIDES[caption.side]
    axes.annotate(
        **_words("text", caption.text, locale, 7.5),
        xy=(caption.x, caption.y),
        xytext=offset,
        textcoords="offset points",
        ha=across,
        va=up,
        ma="center",
        rotation=caption.angle,
        annotation_clip=False,
    )


def _legend(drawing: Figure, laid: Plot, locale: Locale, columns: int) -> None:
    legend = drawing.legend(
        [Line2D([], [], **_ink(pen)) for _label, pen in laid.legend],
        [locale.directed(label) for label, _pen in laid.legend],
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        handlelength=3,
        columnspacing=1.4,
        markerfirst=not locale.right_to_left,
        reverse=locale.right_to_left and len(laid.legend) <= columns,
        labelcolor=INK,
        prop=FontProperties(family=_families(), size=8),
    )
    for text in legend.get_texts():
        text.set(parse_math=False, usetex=False)
