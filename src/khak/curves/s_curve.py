"""The steepest tangent of a curve that starts at no load, steepens, and then flattens.

A dozen readings do not tell a toe before a straight part from an S that is nowhere straight, and
the two have different tangents. So many curves of both kinds are fitted, and their tangents are
averaged, each weighted by how likely its curve makes the readings. Every curve is

    load = slope x - softness toe(x) - softening bend(x)

where the toe stops growing at the steepest part, and the bend starts after it. x is in mm.
"""

from typing import NamedTuple

import numpy as np

from khak.core.units import Array

LEAST_READINGS = 6  # with a load: fewer cannot choose between the curves
REACH, READINGS = 5.1, 10  # mm and readings, at least, that are fitted: later ones say little
LATEST_STEEP = 2.2  # mm: the curves are stretched to suit a steep part that starts later
EVEN_SHARE = 0.02  # of a reading's error, that does not grow with its load
# The scatter is judged from each fit, and from this many more readings that scatter by this share
# of their loads, so that no curve wins by a lucky fit.
PRIOR_READINGS, PRIOR_SCATTER = 4, 0.006
MOST_SOFTNESS = 1.1  # of the slope: noise can make a toe that starts flat seem to start downward
MOST_SOFTENING = 1.6  # of the slope: over 1, the load passes a peak
RIDGE = 0.01  # keeps a bend that starts after the last reading from being any size
CAUTION = 0.2  # standard deviations taken off the shift: one that is too great raises the CBR


class Kind(NamedTuple):
    """A family of curves: one for each combination of these constants, all equally likely."""

    toe_powers: tuple[float, ...]  # the slope jumps at 0, grows evenly at 1, and eases in at 2
    straights: tuple[float, ...]  # mm
    bend_lengths: tuple[float, ...]  # mm
    bend_powers: tuple[float, ...]  # a hyperbola at 1; it sets in more gently at 2
    toe_lengths: Array  # mm


KINDS = (
    Kind((0.05, 0.5, 1, 1.5), (1.5, 2.25, 3.5), (0.5, 4, 8), (1, 2), np.linspace(0.1, 3.5, 32)),
    Kind((1.7, 2.2, 3), (0,), (2.5, 4, 6), (1.6, 2), np.linspace(0.6, 2.8, 16)),
)


def mean_tangent(x: Array, load: Array, steep_from: float) -> tuple[list[float], float] | None:
    """The tangent, and the readings' scatter about the curves as a share of their loads.

    The tangent is its x at no load, its slope, and the x at which it touches. The steepest
    readings start at `steep_from`. None if no curve with a toe fits.

    >>> x = np.arange(0, 8, 0.5)  # the exact shift is 0.515
    >>> (shift, slope, at), misfit = mean_tangent(x, x**2 * np.exp(-x / 3), steep_from=1)
    >>> round(shift, 1), misfit < 0.02
    (0.5, True)
    """
    stretch = float(max(steep_from / LATEST_STEEP, 1))
    near = (x > 0) & ((x <= REACH * stretch) | (np.arange(len(x)) <= READINGS))
    if (load[near] > 0).sum() < LEAST_READINGS:
        return None
    greatest = float(load[near].max())
    fits = np.hstack([_fits(kind, x[near] / stretch, load[near] / greatest) for kind in KINDS])
    if not fits[0].any():
        return None
    weights = fits[0] / fits[0].sum()
    shift, slope, middle, misfit = map(float, fits[1:] @ weights)
    shift -= CAUTION * float(np.sqrt((fits[1] - shift) ** 2 @ weights))
    return [shift * stretch, slope * greatest / stretch, middle * stretch], misfit


def _fits(kind: Kind, x: Array, load: Array) -> Array:
    """Each curve's weight, shift, slope, middle of its steepest part and misfit, as five rows."""
    axes = np.ix_(*map(np.asarray, kind))
    power, straight, bend_length, bend_power, length = (axis[..., None] for axis in axes)
    whole_toe = length / (power + 1)
    toe = whole_toe * (1 - np.maximum(1 - x / length, 0) ** (power + 1))
    past = np.maximum(x - length - straight, 0)
    bend = past - past / (1 + (past / bend_length) ** bend_power) ** (1 / bend_power)

    slope, softness, softening, squares, determinant = _least_squares(x, toe, bend, load)
    freedom = len(x) - 3 + PRIOR_READINGS
    variance = (squares + PRIOR_READINGS * PRIOR_SCATTER**2) / freedom
    # The likelihood, summed over every scatter and every value of the three factors.
    likelihood = (variance / PRIOR_SCATTER**2) ** (-freedom / 2) / np.sqrt(determinant)
    kept = (softness > 0) & (softness < MOST_SOFTNESS * slope)
    kept &= softening < MOST_SOFTENING * slope
    shift = whole_toe[..., 0] * softness / np.where(kept, slope, 1)
    middle = (length + straight / 2)[..., 0]
    rows = likelihood / kept.size, shift, slope, middle, np.sqrt(variance)
    return np.stack([row[kept] for row in np.broadcast_arrays(*rows)])


def _least_squares(x: Array, toe: Array, bend: Array, load: Array) -> list[Array]:
    """The slope, softness and softening, the sum of squares, and the equations' determinant."""
    size = (1 - EVEN_SHARE) * abs(load) + EVEN_SHARE
    line, terms = x / size, (toe / size, bend / size, load / size)
    # With the line's part taken out of each term, two equations are left.
    along = [term @ line / (line @ line) for term in terms]
    t, b, y = (term - part[..., None] * line for term, part in zip(terms, along, strict=True))
    tt, bb, tb = np.vecdot(t, t) + 1e-9, np.vecdot(b, b) + RIDGE, np.vecdot(t, b)
    ty, by, determinant = t @ y, b @ y, tt * bb - tb**2
    softening = np.maximum(ty * tb - by * tt, 0) / determinant
    softness = -(ty + softening * tb) / tt
    slope = along[2] + softness * along[0] + softening * along[1]
    return [slope, softness, softening, y @ y + softness * ty + softening * by, determinant]
