"""The load-penetration curve of a CBR test: the correction of its origin, and loads read from it.

Penetrations are in mm and rise from reading to reading. Loads may be in any unit.
"""

from dataclasses import dataclass

import numpy as np

from khak.core.units import Array
from khak.curves.compaction import limited_spline
from khak.curves.s_curve import mean_tangent

LEAST_READINGS = 5  # with fewer, a toe cannot be told from one poor reading
LEAST_SHIFT = 0.04  # mm: less moves a CBR by under 1.6 %, and could not be drawn by hand
MOST_READINGS = 64  # a logger's are averaged down to these
MOST_FITTED = 40  # and to these for fitting curves
SLIP = 0.04  # of the greatest load
SHORTEST_RUN = 0.6  # mm, of a straight part
SHORTEST_SHARE = 0.3  # of the penetration at its start: a short run is not produced far back
# A reading's error is partly a share of its load and partly the same for all. A toe must show even
# if the even part is large, since that is what makes a toe out of nothing.
EVEN_SHARE, EVEN_SHARE_FOR_A_TOE = 0.2, 0.55
LEAST_SCATTER, LEAST_SCATTER_FOR_A_TOE = 0.004, 0.0085  # of a load, however smooth the curve looks
CAUTION = 6.0  # standard errors taken off a slope: the steepest of many runs is steep by chance
EVIDENCE = 3.0  # standard errors by which a toe must be softer than what follows
SOFTER = 0.92  # the most that a toe's stiffness may be, as a share of what follows
TOE_REACH, TOE_READINGS = 4.0, 7  # mm and readings, at least, whose scatter a toe is held against
FITS, MISFITS = 2.0, 4.0  # times the scatter: fitted curves count in full, and not at all
USUAL_SCATTER = 0.008  # of a load: a fit need not be closer, however smooth the curve is
EXACT_READINGS, EXACT = 3, 1e-6  # so many readings, this share of a load off a line, are straight
SHORT_STEP = 0.45  # of the step beside it


@dataclass(frozen=True)
class Tangent:
    """The straight part of a curve, as far as `end`, produced back to no load at `shift`."""

    shift: float
    slope: float
    end: float

    def __call__(self, penetration: float) -> float:
        return self.slope * (penetration - self.shift)

    def towards(self, other: "Tangent", share: float) -> "Tangent":
        """The tangent that lies this share of the way to another."""
        pairs = (self.shift, other.shift), (self.slope, other.slope), (self.end, other.end)
        return Tangent(*(own + share * (theirs - own) for own, theirs in pairs))


def toe_tangent(penetration: Array, load: Array) -> Tangent | None:
    """The steepest tangent of a curve that starts concave upward; None for any other curve.

    The steepest run of readings is the one whose slope is greatest once its standard error is
    allowed for. There is a toe only if the readings before it sag below the chord from the start
    by more than their scatter explains. A run is too flat where the curve is an S, so the tangent
    is the mean of those of the smooth curves that fit the readings. The run's own line stands if
    its readings lie exactly on it, or if no such curve fits.

    >>> x = np.arange(8.0)
    >>> round(toe_tangent(x, np.array([0, 2, 10, 20, 30, 38, 44, 48.0])).shift, 3)
    1.0
    >>> toe_tangent(x, np.array([0, 10, 20, 30, 38, 44, 48, 50.0])) is None
    True
    """
    x, y = _without_slips(*_thinned(penetration, load, MOST_READINGS))
    if len(x) < LEAST_READINGS or y.max() <= max(y[0], 0):
        return None
    if (np.diff(np.diff(y) / np.diff(x)) <= 0).all():  # it only flattens, as most do
        return None
    size = _sizes(y, y.max(), EVEN_SHARE)
    scatter = max(_scatter(x, y, size), LEAST_SCATTER)
    first, last = _steepest_run(x, y, scatter * size)
    toe_error = _toe_errors(x, y)
    if not _sags(x[: last + 1], y[: last + 1], toe_error[: last + 1]):
        return None
    run = slice(first, last + 1)
    slope, intercept = map(float, np.polyfit(x[run], y[run], 1, w=1 / size[run]))
    if slope <= 0 or -intercept < max(LEAST_SHIFT * slope, EVIDENCE * toe_error[0]):
        return None
    line = Tangent(-intercept / slope, slope, float(x[last]))
    off_line = abs(slope * x[run] + intercept - y[run])
    if len(off_line) >= EXACT_READINGS and off_line.max() < EXACT * y[last]:
        return line
    if not (fit := mean_tangent(*_thinned(x, y, MOST_FITTED), steep_from=x[first])):
        return line
    smooth, misfit = fit
    share = float(np.interp(misfit / max(scatter, USUAL_SCATTER), [FITS, MISFITS], [1, 0]))
    tangent = line.towards(Tangent(*smooth), share)
    return tangent if tangent.shift >= LEAST_SHIFT else None


def _thinned(x: Array, y: Array, most: int) -> tuple[Array, Array]:
    if len(x) <= most:
        return x, y
    bins = np.ceil((x - x[0]) / np.ptp(x) * (most - 1)).astype(int)
    count = np.bincount(bins)
    used = count > 0
    return np.bincount(bins, x)[used] / count[used], np.bincount(bins, y)[used] / count[used]


def _without_slips(x: Array, y: Array) -> tuple[Array, Array]:
    """Where the load drops, one of two readings is wrong or the soil has failed: neither counts."""
    drops = np.diff(y) < -SLIP * y.max()
    kept = np.append(True, ~(drops | np.append(drops[1:], False)))
    return x[kept], y[kept]


def _sizes(y: Array, greatest: float, even_share: float) -> Array:
    """What each reading's error is in proportion to."""
    return np.asarray((1 - even_share) * abs(y) + even_share * greatest, dtype=float)


def _toe_errors(x: Array, y: Array) -> Array:
    """Each reading's standard error, judged where a toe would be: later loads scatter more."""
    early = slice(max(int(np.searchsorted(x, TOE_REACH, "right")), TOE_READINGS))
    size = _sizes(y, abs(y[early]).max() or y.max(), EVEN_SHARE_FOR_A_TOE)
    least = LEAST_SCATTER_FOR_A_TOE * _sizes(y, y.max(), EVEN_SHARE_FOR_A_TOE)
    return np.maximum(_scatter(x[early], y[early], size[early]) * size, least)


def _scatter(x: Array, y: Array, size: Array) -> float:
    """How far readings stand off their neighbours' cubic, as a share of their sizes."""
    near = np.arange(len(x) - 4)[:, None] + np.arange(5)
    apart = x[near][:, :, None] - x[near][:, None, :] + np.eye(5)
    weights = 1 / apart.prod(axis=2)  # of the fourth divided difference
    off = abs((weights * y[near]).sum(axis=1)) / np.linalg.norm(weights * size[near], axis=1)
    # Capped, so that a sharp bend of the curve is not taken for noise.
    return float(np.sqrt(np.mean(np.minimum(off, 4 * np.median(off)) ** 2)))


def _steepest_run(x: Array, y: Array, error: Array) -> tuple[int, int]:
    """The first and the last reading of the run."""
    weight = (error.min() / error) ** 2
    terms = np.stack([weight, weight * x, weight * y, weight * x * x, weight * x * y])
    sums = terms.cumsum(axis=1)
    # A curve's steepest part comes before its steepest chord from the start.
    top = int(np.argmax((y[1:] - y[0] - error[1:]) / (x[1:] - x[0]))) + 1
    first, last = np.triu_indices(top + 1, 1)
    total, along, up, squares, products = sums[:, last] - (sums - terms)[:, first]
    spread = np.maximum(squares - along**2 / total, 1e-12)
    slopes = (products - along * up / total) / spread
    sure = slopes - CAUTION * error.min() / np.sqrt(spread)
    long = x[last] - x[first] >= np.maximum(SHORTEST_RUN, SHORTEST_SHARE * x[first])
    best = int(np.argmax(np.where(long, sure, -np.inf)))
    return int(first[best]), int(last[best])


def _sags(x: Array, y: Array, error: Array) -> bool:
    """Whether some first readings are softer, seen from the start, than the rest."""
    run, rise, error = x[1:] - x[0], y[1:] - y[0], error[1:]
    weights, moments = (run / error) ** 2, run * rise / error**2
    before, after = np.cumsum(weights)[:-1], np.cumsum(weights[::-1])[-2::-1]
    early, late = np.cumsum(moments)[:-1] / before, np.cumsum(moments[::-1])[-2::-1] / after
    evident = late - early > EVIDENCE * np.sqrt(1 / before + 1 / after)
    return bool((evident & (early < SOFTER * late)).any())


def load_at(
    penetration: Array, load: Array, wanted: float, tangent: Tangent | None = None
) -> float | None:
    """The load at a penetration as measured; None beyond the readings.

    Between readings the curve is smooth and does not overshoot. With a tangent, that takes the
    place of the curve as far as it runs.

    >>> load_at(np.array([0, 2, 4.0]), np.array([0, 10, 20.0]), 3)
    15.0
    """
    if not penetration[0] - 1e-6 <= wanted <= penetration[-1] + 1e-6:
        return None
    if tangent and wanted < tangent.end:
        return tangent(wanted)
    after = int(np.searchsorted(penetration, wanted - 1e-6))
    if abs(penetration[after] - wanted) <= 1e-6:
        return float(load[after])
    before, beyond = after - 2, after + 1
    if tangent:
        # A corrected penetration falls where the steps widen. The slope of a short step beside it
        # would carry its readings' scatter across the wide one.
        step = penetration[after] - penetration[after - 1]
        before = int(np.searchsorted(penetration, penetration[after - 1] - SHORT_STEP * step)) - 1
    near = [n for n in (before, after - 1, after, beyond) if 0 <= n < len(penetration)]
    return float(limited_spline(penetration[near], load[near])(wanted))
