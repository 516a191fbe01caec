"""Void ratio against log stress: its branches, their indices, the virgin line and the knee.

Where the void ratio is not known, give minus the strain, as a fraction, in its place. The indices
are then strain in a log cycle, and the stresses found are the same.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from khak.core.checks import Refusal
from khak.core.text import _
from khak.core.units import Array
from khak.curves.knee import COLLAPSING, ORDINARY, Knee, fit_knee
from khak.curves.lines import Line, fit_line

LEAST_POINTS = 4  # of first loading, for a knee
KNEE = 0.6  # before a knee, the curve has less than this share of the virgin line's slope

_SPAN = 0.25  # log cycles: the shortest stretch whose slope is trusted
_SHORT_SPAN, _FALL = 0.04, 0.2  # in a collapse, one with this share of the whole fall will do
_STRAIGHT = 0.88  # a stretch with this share of the steepest slope is on the virgin line
_CLEARLY = 5  # times the scatter about a line
_MATTERS = 0.02  # of the compression index
_SAME_STRESS = 1.05  # a reloading that ends this near the greatest stress has not passed it
_FLATTENS = 0.7  # of its steepest slope: a curve that ends flatter has lost its structure


class Virgin(NamedTuple):
    """The steepest straight part of first loading."""

    line: Line  # void ratio from log10 of stress; its slope is minus the compression index
    first: float  # the stresses that it was drawn through
    last: float
    steepening: bool  # the curve was still bending at its last point
    foot: float  # where the curve is first nearly as steep: `first`, or a point on the bend


class Tangent(NamedTuple):
    line: Line
    stress: float  # where it touches


@dataclass(frozen=True, eq=False)
class CompressionCurve:
    """What `compression_curve` gives. What the loading history does not show is None."""

    stress: Array  # of first loading: each is greater than any before it
    void_ratio: Array
    virgin: Virgin | None
    swelling_index: float | None  # from unloading
    recompression_index: float | None  # from reloading
    knee: float | None  # the stress at which the curve bends most
    flatness: float | None  # the least slope before it, as a share of the virgin line's
    cycles: Array  # log10 of stress, in even steps
    smooth: Array  # first loading as a smooth curve through its points
    structured: bool = False  # it flattens again after its steepest part
    steepest: Tangent | None = None  # the smooth curve's, if the virgin line is flatter
    yield_range: tuple[float, float] | None = None  # Casagrande's stress on the curves that fit

    @property
    def compression_index(self) -> float | None:
        return -self.virgin.line.slope if self.virgin else None

    @property
    def rounding(self) -> float:
        """The last digit of the void ratios, as a share of their change in first loading."""
        return _last_digit(self.void_ratio) / float(np.ptp(self.void_ratio)) if self.virgin else 0

    @property
    def initial_index(self) -> float | None:
        """The slope of first loading well before the knee."""
        if self.knee is None or (early := self.stress <= self.knee / 1.5).sum() < 2:
            return None
        slope = fit_line(np.log10(self.stress[early]), self.void_ratio[early]).slope
        return -slope if slope < 0 else None

    @property
    def final_index(self) -> float:
        """The slope at the end of first loading."""
        x, e = np.log10(self.stress), self.void_ratio
        before = max(int(np.searchsorted(x, x[-1] - _SPAN, "right")) - 1, 0)
        return float((e[before] - e[-1]) / (x[-1] - x[before]))

    def at(self, stress: float) -> float:
        return float(np.interp(np.log10(stress), self.cycles, self.smooth))

    def covers(self, stress: float) -> bool:
        return len(self.stress) > 1 and bool(self.stress[0] <= stress <= self.stress[-1])


def compression_curve(
    stress: ArrayLike,
    void_ratio: ArrayLike,
    *,
    virgin_from: float | None = None,
    virgin_to: float | None = None,
) -> CompressionCurve:
    """Sort the ends of a test's increments, in the order of the test, into their branches.

    Any history of loading, unloading and reloading will do. The swelling and recompression
    indices are the chords of their branches, the longer branches counting for more.

    >>> kpa = [25, 50, 100, 200, 400, 800, 200, 50]
    >>> curve = compression_curve(kpa, [0.912, 0.9, 0.888, 0.8, 0.71, 0.62, 0.644, 0.668])
    >>> round(curve.compression_index, 2), round(curve.swelling_index, 2)
    (0.3, 0.04)
    """
    stresses, ratios = np.asarray(stress, dtype=float), np.asarray(void_ratio, dtype=float)
    if stresses.ndim != 1 or stresses.shape != ratios.shape:
        raise ValueError("stress and void ratio must be equally long")
    usable = np.isfinite(stresses) & np.isfinite(ratios) & (stresses > 0)
    stresses, ratios = stresses[usable], ratios[usable]
    held = np.append(np.diff(stresses) == 0, False)[: len(stresses)]  # its last reading counts
    stresses, ratios = stresses[~held], ratios[~held]
    greatest = np.maximum.accumulate(np.append(0, stresses))[:-1]
    reloading = np.append(0, stresses)[:-1] < greatest
    first = stresses > greatest * np.where(reloading, _SAME_STRESS, 1)
    swelling, recompression = _loop_indices(np.log10(stresses), ratios, first)
    curve = _first_loading(stresses[first], ratios[first], virgin_from, virgin_to)
    return replace(curve, swelling_index=swelling, recompression_index=recompression)


def _first_loading(
    stress: Array, e: Array, start: float | None, end: float | None
) -> CompressionCurve:
    x, virgin = np.log10(stress), _virgin(stress, e, start, end, _SPAN)
    cycles = np.linspace(x[0], x[-1], 200) if len(x) else x
    chords = np.interp(cycles, x, e) if len(x) else e
    curve = CompressionCurve(stress, e, virgin, None, None, None, None, cycles, chords)
    if virgin is None or len(x) < LEAST_POINTS or virgin.last < stress[2]:
        return curve
    bending, digit = stress <= virgin.last, _last_digit(e)
    by_hand = start is not None or end is not None
    if not bending.all():
        knee = fit_knee(x, e, digit, cycles, COLLAPSING)
        collapsing = _with_knee(curve, knee, virgin)
        tangent = _steepest(collapsing, knee, x[-1])
        steepest = -tangent.line.slope
        if collapsing.knee is not None and max(curve.final_index, 0) < _FLATTENS * steepest:
            span = float(np.clip(_FALL * np.ptp(e) / steepest, _SHORT_SPAN, _SPAN))
            virgin = _virgin(stress, e, start, end, span) or virgin
            curve = replace(collapsing, virgin=virgin, structured=True)
            return curve if by_hand else _with_tangent(curve, tangent, virgin)

    # Beyond the virgin line the curve is flatter; that is no part of an ordinary knee.
    knee = fit_knee(x[bending], e[bending], digit, cycles, ORDINARY)
    curve = _with_knee(curve, knee, virgin)
    flattens = curve.final_index < (1 - _MATTERS) * -virgin.line.slope
    if by_hand or curve.knee is None or not flattens:
        return curve
    return _with_tangent(curve, _steepest(curve, knee, x[bending][-1]), virgin)


def _with_knee(curve: CompressionCurve, knee: Knee, virgin: Virgin) -> CompressionCurve:
    x, e, cycles = np.log10(curve.stress), curve.void_ratio, curve.cycles
    smooth = knee.shape + np.interp(cycles, x, e - np.interp(x, cycles, knee.shape))
    flatness = _flatness(x, e, knee.at, virgin)
    clear = flatness < KNEE
    return replace(
        curve,
        smooth=smooth,
        flatness=flatness,
        knee=10**knee.at if clear else None,
        yield_range=(10**knee.low, 10**knee.high) if clear else None,
    )


def _with_tangent(curve: CompressionCurve, tangent: Tangent, virgin: Virgin) -> CompressionCurve:
    missed = tangent.line.slope < (1 + _MATTERS) * virgin.line.slope
    return replace(curve, steepest=tangent) if missed else curve


def _steepest(curve: CompressionCurve, knee: Knee, last: float) -> Tangent:
    """The slope is the fitted curve's, which the scatter of close points does not shake.

    `last` is the log10 of the last stress that the curve was fitted to.
    """
    slopes = np.gradient(knee.shape, curve.cycles[1] - curve.cycles[0])
    at = slopes[curve.cycles <= last].argmin()
    slope, x = float(slopes[at]), float(curve.cycles[at])
    return Tangent(Line(slope, float(curve.smooth[at]) - slope * x), 10**x)


def _virgin(
    stress: Array, e: Array, start: float | None, end: float | None, span: float
) -> Virgin | None:
    """`span` is the shortest stretch, in log cycles, whose slope counts."""
    x, by_hand = np.log10(stress), start is not None or end is not None
    allowed = np.flatnonzero((stress >= (start or 0) / 1.02) & (stress <= (end or np.inf) * 1.02))
    if len(allowed) < 2:
        if by_hand:
            raise Refusal(
                "override_unusable",
                _("The virgin line needs two points of first loading. Set its ends further apart."),
            )
        return None
    lowest, highest = int(allowed[0]), int(allowed[-1])

    def slope(first: int, last: int) -> float:
        return float((e[first] - e[last]) / (x[last] - x[first]))

    def after(point: int) -> int:
        return min(int(np.searchsorted(x, x[point] + span)), highest)

    def before(point: int) -> int:
        return max(int(np.searchsorted(x, x[point] - span, "right")) - 1, lowest)

    stretches = [(before(n), n) for n in range(after(lowest), highest + 1)]
    low, high = max(stretches, key=lambda ends: slope(*ends))
    steepest, rounding = slope(low, high), 1.5 * _last_digit(e) / (x[high] - x[low])
    least = min(_STRAIGHT * steepest, max(steepest - rounding, 0.7 * steepest))
    while low > lowest and slope(before(low), low) >= least:
        low = before(low)
    while high < highest and slope(high, after(high)) >= least:
        high = after(high)
    low, high = low if start is None else lowest, high if end is None else highest
    foot = float(stress[low])
    if start is None and _on_the_bend(x[low : high + 1], e[low : high + 1], _last_digit(e)):
        low += 1
    line = fit_line(x[low : high + 1], e[low : high + 1])
    if least <= 0 or line.slope >= 0:
        return None
    steepening = high == len(x) - 1 and low >= before(high) and not by_hand
    return Virgin(line, float(stress[low]), float(stress[high]), steepening, foot)


def _on_the_bend(x: Array, e: Array, digit: float) -> bool:
    """Whether the first point is clearly under the line of the others, and flattens it."""
    if len(x) < 4 or x[-1] - x[1] < 2 * _SPAN:
        return False
    line = fit_line(x[1:], e[1:])
    scatter = max(float(abs(e[1:] - line.at(x[1:])).max()), digit / 2, 0.001 * float(np.ptp(e)))
    flattens = fit_line(x, e).slope / line.slope < 1 - _MATTERS if line.slope < 0 else False
    return flattens and bool(line.at(x[0]) - e[0] > _CLEARLY * scatter)


def _flatness(x: Array, e: Array, knee: float, virgin: Virgin) -> float:
    """The slope of the flattest stretch that starts before the knee, as a share of the virgin's."""
    starts = np.flatnonzero(x[:-1] <= max(knee, x[0]))
    ends = np.minimum(np.searchsorted(x, x[starts] + _SPAN), len(x) - 1)
    return float(((e[ends] - e[starts]) / (x[ends] - x[starts]) / virgin.line.slope).min())


def _last_digit(e: Array) -> float:
    """The step to which the values were rounded, if it is coarse enough to matter."""
    return next(
        (step for step in (0.01, 0.001) if abs(e - step * (e / step).round()).max() < 1e-9), 0
    )


def _loop_indices(x: Array, e: Array, first: NDArray[np.bool]) -> tuple[float | None, float | None]:
    """The mean slope of all unloading, and of all reloading up to the greatest stress before."""
    spans, changes = np.diff(x), -np.diff(e)
    slopes = []
    for steps in (spans < 0, (spans > 0) & ~first[1:]):
        slope = float(changes[steps].sum() / spans[steps].sum()) if steps.any() else -1.0
        slopes.append(abs(slope) if slope >= 0 else None)
    return slopes[0], slopes[1]
