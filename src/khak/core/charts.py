"""Charts as descriptions. The report draws them with matplotlib, the web page with SVG."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from khak.core.places import Cell
from khak.core.text import Text
from khak.core.units import Array

Numbers = Sequence[float] | Array

Style = Literal[
    "points",  # readings, as markers
    "joined",  # readings, as markers on a line (a line alone where there are many)
    "curve",  # a fitted or calculated line
    "result",  # the answer, as a bold marker
    "flagged",  # readings that a check points at
    "construction",  # a line that people draw by hand
    "limit",  # what must not be crossed: zero air voids, a specification
    "guide",  # a faint line for orientation
]
# These may run off the chart; all others set its extent.
BACKGROUND: frozenset[Style] = frozenset({"construction", "limit", "guide"})


@dataclass(frozen=True)
class Axis:
    """Values, limits and ticks are in `unit`; drawing converts them to the reader's."""

    label: Text
    unit: str = ""
    scale: Literal["linear", "log", "sqrt"] = "linear"
    low: float | None = None
    high: float | None = None
    reverse: bool = False
    ticks: tuple[float, ...] = ()
    shown_in: str | None = None  # whatever the reader's system: "min" for s, "mm" for a sieve


@dataclass(frozen=True, eq=False)
class Trace:
    """Markers, or a line that is straight on the chart between its points. NaN breaks it."""

    style: Style
    x: Numbers
    y: Numbers
    label: str | None = None  # in the legend
    group: int = 0  # a specimen's traces share a colour, marker and dash
    cells: Sequence[Cell | None] = ()  # of each point, so that a click can exclude its row


@dataclass(frozen=True)
class Caption:
    """Words at a point of the chart, placed on the given side of it."""

    x: float
    y: float
    text: str
    side: Literal["centre", "above", "below", "left", "right"] = "centre"
    angle: float = 0


@dataclass(frozen=True)
class Handle:
    """A point of a construction that can be dragged, and the override fields that keep it.

    `key` is the specimen or increment that has those fields, or None for the test itself.
    """

    label: Text
    x: float
    y: float
    x_field: str | None = None
    y_field: str | None = None
    key: str | None = None


@dataclass(frozen=True, eq=False)
class Chart:
    """One chart. A test's first is the one that `khak compare` overlays."""

    id: str  # unique in its test and safe in a file name
    title: Text
    x: Axis
    y: Axis
    traces: Sequence[Trace]
    captions: Sequence[Caption] = ()
    handles: Sequence[Handle] = ()
    equal: bool = False  # the same scale on both axes
    frame: bool = True  # False leaves out the axes, for a triangle
    wide: bool = False  # wants the width of the page
