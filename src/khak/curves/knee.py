"""The knee of a compression curve, from the smooth curves that its points allow.

The loads seldom fall on the knee, and curvature taken from the points themselves jumps with their
rounding. So many smooth curves are fitted, and each counts by how well it fits. Each is two
straight lines joined by a bend, with or without a collapse of structure that then dies away:

    fall = a + start x + bend past + lost (1 - exp(-past / decay))
    past = width ln(1 + exp((x - middle) / width))

where x is log10 of stress. For a given middle, width and decay, the rest is linear. Those three
are tried on a grid. With a collapse a fine one is too slow, so its likeliest cells are divided.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from khak.core.units import Array

# An angle depends on the scales of the chart. They are taken to be those that give the virgin
# line this slope on paper, so that void ratio and strain give the same answer.
DRAWN_SLOPE = 0.7


class Forms(NamedTuple):
    """A grid of curves. Widths and decays are in log cycles, and in equal ratios."""

    middles: int  # between the first load and the last
    widths: Array
    decays: Array  # the first is infinite, which is no collapse
    rounds: int  # of dividing the likeliest cells


# Any soil may flatten slowly as it grows dense. A collapse cuts a bend short, so it may be wider.
ORDINARY = Forms(80, np.geomspace(0.015, 0.3, 12), np.array([np.inf, 3]), 0)
COLLAPSING = Forms(40, np.geomspace(0.015, 0.8, 10), np.append(np.inf, np.geomspace(0.03, 3, 7)), 2)

_DIVIDED = 50  # cells in a round, each into eight
_EIGHTHS = np.array(list(product((-0.25, 0.25), repeat=3))).T  # their centres, in a cell of side 1
_SCATTER = 0.002  # of the whole fall: no specimen follows a formula more closely
_ABRUPT = 0.2  # log cycles: a shorter collapse is rare, though any two loads could hide one
_USUAL_WIDTH = 0.1  # log cycles: before a collapse, a wider bend is likelier than a sharper
_KEPT, _NEGLIGIBLE = 100, 0.001  # the most curves that count, and a share of the best one's weight
_ALIKE = 0.015  # log cycles between two preconsolidation stresses


class Knee(NamedTuple):
    """Stresses are as their log10."""

    at: float  # where the curve bends most
    shape: Array  # the curve at the cycles that were asked for, less a constant
    low: float  # nine in ten of the curves, by weight, have Casagrande's stress between these
    high: float


class _Trials(NamedTuple):
    """Fitted curves, each at the centre of a cell of the grid."""

    middle: Array
    width: Array
    decay: Array
    side: Array  # of the cell, in steps of the grid; 0 once it is divided
    start: Array
    bend: Array
    lost: Array
    squares: Array  # of the misfit
    leverage: Array  # how firmly the points fix `lost`


def fit_knee(x: Array, e: Array, digit: float, cycles: Array, forms: Forms) -> Knee:
    """From three points or more of first loading. `digit` is the step that e was rounded to."""
    size = float(np.ptp(e)) or 1.0
    falls, weights = _likely_curves(x, (e[0] - e) / size, digit / size, cycles, forms)
    knees, stresses = _casagrande(cycles, falls)
    order = stresses.argsort()
    shares = np.cumsum(weights[order]) - weights[order] / 2
    low, median, high = np.interp([0.05, 0.5, 0.95], shares, stresses[order]).tolist()
    # The mean of all the curves would blur a sharp knee, so those near the median are drawn.
    weights = weights / (1 + ((stresses - median) / _ALIKE) ** 4)
    weights /= weights.sum()
    return Knee(float(weights @ knees), -size * (weights @ falls), low, high)


def _terms(x: Array, middle: Array, width: Array, decay: Array) -> tuple[Array, Array]:
    """The log cycles past the knee, and the share of the collapse that has happened."""
    beyond, width, decay = x - middle[..., None], width[..., None], decay[..., None]
    past = np.maximum(beyond, 0) + width * np.log1p(np.exp(-abs(beyond) / width))
    return past, 1 - np.exp(-past / decay)


def _likely_curves(
    x: Array, fall: Array, digit: float, cycles: Array, forms: Forms
) -> tuple[Array, Array]:
    """The curves that fit best, at `cycles`, and their weights. The whole fall is 1."""
    count, widths, decays, rounds = forms
    middles = np.linspace(x[0], x[-1], 2 * count + 1)[1::2]
    trials = _fit(x, fall, middles[:, None, None], widths[:, None], decays, np.ones(1))
    for _round in range(rounds):
        steps = np.ptp([middles[-2:], np.log(widths[-2:]), np.log(decays[-2:])], axis=1)
        best = np.argpartition(_weights(trials, len(x), digit), -_DIVIDED)[-_DIVIDED:, None]
        middle, width, decay, side = (values[best] for values in trials[:4])
        along, wider, longer = (steps[:, None] * _EIGHTHS)[:, None] * side
        finer = _fit(
            x, fall, middle + along, width * np.exp(wider), decay * np.exp(longer), side / 2
        )
        trials.side[best] = 0
        trials = _Trials(*map(np.append, trials, finer))

    kept, weights = _sample(trials, _weights(trials, len(x), digit))
    past, collapse = _terms(cycles, kept.middle, kept.width, kept.decay)
    falls = kept.start[:, None] * cycles + kept.bend[:, None] * past + kept.lost[:, None] * collapse
    return falls, weights


def _sample(trials: _Trials, weights: Array) -> tuple[_Trials, Array]:
    """Every likely trial, and a few to stand for the rest: even steps through the summed weight."""
    order = np.flatnonzero(weights > _NEGLIGIBLE * weights.max())
    order = order[trials.middle[order].argsort(kind="stable")]
    summed = np.cumsum(weights[order])
    share = summed[-1] / _KEPT
    kept = order[np.unique(summed.searchsorted(share * (np.arange(_KEPT) + 0.5)))]
    weights = np.maximum(weights[kept], share)
    return _Trials(*(values[kept] for values in trials)), weights / weights.sum()


def _fit(x: Array, fall: Array, middle: Array, width: Array, decay: Array, side: Array) -> _Trials:
    start, bend, lost, squares, leverage = _least_squares(x, fall, *_terms(x, middle, width, decay))
    # Soil under load does not start or end uphill, and a knee bends down.
    first = min((fall[1] - fall[0]) / (x[1] - x[0]), 0)
    squares += (0.25 * np.minimum(start - first, 0)) ** 2 + np.minimum(start + bend, 0) ** 2
    squares[(lost < 0) | (bend + lost / decay < 0)] += 1
    columns = np.broadcast_arrays(middle, width, decay, side, start, bend, lost, squares, leverage)
    return _Trials(*(column.flatten() for column in columns))


def _weights(trials: _Trials, points: int, digit: float) -> Array:
    """How likely each cell is, by its fit and its size."""
    least = trials.squares[trials.side > 0].min()
    noise = least / max(points - 4, 1) + _SCATTER**2 + digit**2 / 12
    fit = np.exp(np.minimum(least - trials.squares, 0) / (2 * noise))
    # A collapse is one more number to fit, so it counts only as far as the points call for it.
    length = trials.decay + trials.width
    called_for = np.minimum(np.sqrt(noise / trials.leverage) / length, 1)
    usual = np.minimum(length / _ABRUPT, 1) ** 3 * np.sqrt(trials.width / _USUAL_WIDTH)
    weights: Array = fit * np.where(np.isinf(length), 1, called_for * usual) * trials.side**3
    return weights


def _least_squares(x: Array, fall: Array, past: Array, collapse: Array) -> tuple[Array, ...]:
    """For each trial: start, bend, lost, the squares left, and how firmly `lost` is fixed."""
    across = x - x.mean()
    size = float(np.linalg.norm(across))
    line = np.column_stack([np.full(len(x), len(x) ** -0.5), across / size])  # orthonormal
    f = fall - line @ (fall @ line)
    basis = np.column_stack([line, f])

    def projected(values: Array) -> Array:
        """Its parts along the mean, along the slope, and along the fall less its own line."""
        parts: Array = basis.T @ values.reshape(-1, len(x)).T
        return parts.reshape(3, *values.shape[:-1])

    def dot(one: Array, other: Array) -> Array:
        return np.asarray(np.einsum("...i,...i", one, other))

    (p_mean, p_slope, pf), (c_mean, c_slope, cf) = projected(past), projected(collapse)
    pp = np.maximum(dot(past, past) - p_mean**2 - p_slope**2, 1e-12)
    pc = dot(past, collapse) - p_mean * c_mean - p_slope * c_slope
    leverage = np.maximum(dot(collapse, collapse) - c_mean**2 - c_slope**2 - pc**2 / pp, 1e-12)
    lost = (cf - pc * pf / pp) / leverage
    bend = (pf - lost * pc) / pp
    start = (fall @ line[:, 1] - bend * p_slope - lost * c_slope) / size
    return start, bend, lost, np.maximum(f @ f - pf**2 / pp - lost**2 * leverage, 0), leverage


def _casagrande(cycles: Array, falls: Array) -> tuple[Array, Array]:
    """For each curve: its greatest curvature, and where the bisector meets its steepest tangent."""
    step, each = cycles[1] - cycles[0], np.arange(len(falls))
    slope = np.gradient(falls, step, axis=1)
    scale = DRAWN_SLOPE / np.maximum(slope.max(axis=1, keepdims=True), 1e-12)
    depth, slope = scale * falls, scale * slope
    steepest, secant = slope.argmax(axis=1), np.sqrt(1 + slope**2)
    knee = (np.gradient(slope, step, axis=1) / (secant * secant**2)).argmax(axis=1)
    gap = depth[each, knee] - depth[each, steepest] - DRAWN_SLOPE * step * (knee - steepest)
    bisector = np.tan(np.arctan(slope[each, knee]) / 2)
    stresses = cycles[knee] + gap / (DRAWN_SLOPE - bisector)
    return cycles[knee], stresses.clip(cycles[0], cycles[-1])
