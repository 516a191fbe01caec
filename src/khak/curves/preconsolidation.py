"""The preconsolidation stress by three constructions.

Each takes a `compression_curve`, and raises Refusal, saying why, where the curve does not
support it.
"""

from math import atan, log10, tan
from typing import NamedTuple

import numpy as np

from khak.core.checks import Refusal
from khak.core.text import _
from khak.core.units import Array
from khak.curves.compression import CompressionCurve, Virgin
from khak.curves.knee import DRAWN_SLOPE
from khak.curves.lines import Line, fit_line

_CHORD = 0.03  # log cycles on each side of the knee
_UNSEEN = 1.05  # allows for knees of other forms than those that were fitted


class Casagrande(NamedTuple):
    """Its lines give void ratio from log10 of stress."""

    stress: float
    knee: float  # the stress of greatest curvature
    tangent: Line
    bisector: Line
    low: float | None  # the range that the points leave open, if they show a knee
    high: float | None


class PachecoSilva(NamedTuple):
    stress: float
    start: float  # the stress at which the virgin line has the initial void ratio
    initial_void_ratio: float


class Work(NamedTuple):
    """Its lines give work, in kJ/m3 if stresses are in kPa, from stress."""

    stress: float
    work: Array  # at each stress of first loading
    before: Line
    after: Line
    recompression_to: float  # the last stress of the first line


def casagrande(curve: CompressionCurve, *, knee: float | None = None) -> Casagrande:
    """Where the virgin line meets the bisector of the tangent and the horizontal at the knee.

    >>> from khak.curves.compression import compression_curve
    >>> kpa, e = [12.5, 25, 50, 100, 200, 400, 800], [0.924, 0.912, 0.9, 0.888, 0.8, 0.71, 0.62]
    >>> round(casagrande(compression_curve(kpa, e)).stress, -2)
    100.0
    """
    virgin = _steepest(curve, by_hand=knee is not None)
    by_hand, knee = knee is not None, knee or curve.knee or 0
    if not curve.covers(knee):
        raise _misplaced()
    x = log10(knee)
    # The chord across the knee, since the curve through the points may have a corner there.
    ends = np.clip([x - _CHORD, x + _CHORD], curve.cycles[0], curve.cycles[-1])
    slope = fit_line(ends, np.interp(ends, curve.cycles, curve.smooth)).slope
    scale = DRAWN_SLOPE / virgin.slope
    half = tan(atan(slope * scale) / 2) / scale
    tangent, bisector = (Line(s, curve.at(knee) - s * x) for s in (slope, half))
    if half <= virgin.slope:
        raise _misplaced() if by_hand else _no_knee()
    stress, low, high = _on_curve(curve, bisector.meets(virgin)), None, None
    if curve.yield_range:
        low, high = min(stress, *curve.yield_range), max(stress, *curve.yield_range)
        low, high = low / _UNSEEN, high * _UNSEEN
    return Casagrande(stress, knee, tangent, bisector, low, high)


def pacheco_silva(curve: CompressionCurve, initial_void_ratio: float) -> PachecoSilva:
    """From where the virgin line has the initial void ratio: down to the curve, then across.

    >>> from khak.curves.compression import compression_curve
    >>> kpa, e = [12.5, 25, 50, 100, 200, 400, 800], [0.924, 0.912, 0.9, 0.888, 0.8, 0.71, 0.62]
    >>> 5 * round(pacheco_silva(compression_curve(kpa, e), 0.93).stress / 5)
    95
    """
    virgin = _steepest(curve)
    start = _on_curve(curve, virgin.meets(Line(0, initial_void_ratio)))
    stress = _on_curve(curve, virgin.meets(Line(0, curve.at(start))))
    return PachecoSilva(stress, start, initial_void_ratio)


def work(curve: CompressionCurve, *, recompression_to: float | None = None) -> Work:
    """Where the two straight parts of work against stress meet (Becker and others, 1987).

    Work is summed along the smooth curve, so that it does not depend on the size of the steps.

    >>> from khak.curves.compression import compression_curve
    >>> kpa, e = [12.5, 25, 50, 100, 200, 400, 800], [0.924, 0.912, 0.9, 0.888, 0.8, 0.71, 0.62]
    >>> round(work(compression_curve(kpa, e)).stress, -1)
    100.0
    """
    virgin, stress = _virgin(curve, by_hand=recompression_to is not None), curve.stress
    middles = 10 ** ((curve.cycles[1:] + curve.cycles[:-1]) / 2)
    strains = -np.diff(curve.smooth) / (1 + (curve.smooth[1:] + curve.smooth[:-1]) / 2)
    summed = np.append(0, np.cumsum(middles * strains))
    done = np.interp(np.log10(stress), curve.cycles, summed)
    early = stress <= (recompression_to or max((curve.knee or 0) / 1.5, stress[1])) * 1.02
    late = (stress >= virgin.foot) & (stress <= virgin.last)
    if early.sum() < 2 or stress[early][-1] > virgin.foot:
        raise _no_knee() if recompression_to is None else _misplaced()
    before = fit_line(stress[early], done[early])
    if curve.structured and curve.steepest:
        near = log10(curve.steepest.stress) + np.array([-_CHORD, _CHORD])
        after = fit_line(10**near, np.interp(near, curve.cycles, summed))
    else:
        # The line is bent a little by the falling height, so its start counts most: it is nearest.
        slope, intercept = np.polyfit(stress[late], done[late], 1, w=1 / stress[late])
        after = Line(float(slope), float(intercept))
    if after.slope <= before.slope or before.meets(after) <= 0:
        raise _no_knee()
    found = _on_curve(curve, log10(before.meets(after)))
    return Work(found, done, before, after, float(stress[early][-1]))


def _virgin(curve: CompressionCurve, by_hand: bool = False) -> Virgin:
    if curve.virgin is None or (curve.knee is None and not by_hand):
        raise _no_knee()
    return curve.virgin


def _steepest(curve: CompressionCurve, by_hand: bool = False) -> Line:
    """The virgin line or, if that is flatter, the steepest tangent."""
    virgin = _virgin(curve, by_hand)
    return (curve.steepest or virgin).line


def _on_curve(curve: CompressionCurve, cycle: float) -> float:
    if not curve.cycles[0] <= cycle <= curve.cycles[-1]:
        message = _("The construction falls outside the stresses that were applied.")
        raise Refusal("outside_curve", message)
    return float(10**cycle)


def _no_knee() -> Refusal:
    message = _(
        "First loading shows no knee. The soil may be disturbed or remoulded, or the loads may "
        "all lie on one side of its preconsolidation stress: use a wider range of loads."
    )
    return Refusal("no_knee", message)


def _misplaced() -> Refusal:
    message = _("The point set by hand makes no construction. Keep it before the virgin line.")
    return Refusal("override_unusable", message)
