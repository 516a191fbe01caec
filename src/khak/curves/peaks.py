"""A loading curve's peak and stiffness, and the readings that do not belong to it."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from khak.core.units import Array

Mask = NDArray[np.bool_]

_RISE, _DIP = 0.05, 0.25  # of the readings around it, by which a spike stands out
_WIDEST = 3  # readings in one spike


class Peak(NamedTuple):
    """The highest point, and whether it is a true peak, the limit or the end of a rising curve."""

    x: float
    y: float
    kind: Literal["peak", "limit", "end"]


def peak(x: ArrayLike, y: ArrayLike, limit: float = np.inf) -> Peak:
    """The first highest point up to a limit of x; the curve is interpolated at the limit.

    >>> peak([0, 5, 10, 20], [0, 80, 100, 90], limit=15)
    Peak(x=10.0, y=100.0, kind='peak')
    >>> peak([0, 5, 10, 20], [0, 80, 100, 120], limit=15)
    Peak(x=15.0, y=110.0, kind='limit')
    """
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    stop = int((x > limit).argmax()) if x.max() > limit else len(x)
    if stop == 0:
        raise ValueError("the curve starts beyond the limit")
    top, beyond = int(y[:stop].argmax()), stop < len(x)
    if beyond and (at_limit := value_at(x, y, limit)) > y[top]:
        return Peak(float(limit), at_limit, "limit")
    # Noise can put the highest reading of a rising curve just before its end.
    reach = min(limit, x.max())
    rising = x[top] >= reach - 0.02 * (reach - x[0]) and y[stop - 1] >= y[top] - 0.02 * abs(y[top])
    if not rising or (x.max() > 1.05 * limit and y[top:].max() <= y[top]):
        return Peak(float(x[top]), float(y[top]), "peak")
    return Peak(float(x[top]), float(y[top]), "limit" if reach >= 0.99 * limit else "end")


def value_at(x: ArrayLike, y: ArrayLike, at: float) -> float:
    """y where x first reaches a value, which may be passed again on reloading.

    >>> value_at([0, 2, 1, 3], [0, 100, 20, 110], 1.5)
    75.0
    """
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    if not x[0] <= at <= x.max():
        raise ValueError("the curve does not reach that far")
    after = int((x >= at).argmax())
    around = slice(max(after - 1, 0), after + 1)
    return float(np.interp(at, x[around], y[around]))


def secant_modulus(strain: ArrayLike, stress: ArrayLike, strength: float) -> float | None:
    """E50, from the first reading to half way up to the strength. Strain is in percent.

    >>> secant_modulus([0, 1, 2, 4], [0, 50, 80, 100], 100)
    5000.0
    """
    strain, stress = np.asarray(strain, dtype=float), np.asarray(stress, dtype=float)
    rise = float(strength - stress[0]) / 2
    if not 0 < rise <= stress.max() - stress[0]:
        return None
    run = value_at(stress, strain, stress[0] + rise) - float(strain[0])
    return 100 * rise / run if run > 0 else None


def spikes(x: ArrayLike, y: ArrayLike, least: float = 0.0) -> Mask:
    """Which readings leave the curve and come back, by more than its noise and than `least`.

    A sharp peak is no spike if the curve was already climbing towards it.

    >>> spikes(range(7), [0, 45, 76, 950, 112, 124, 129]).nonzero()[0].tolist()
    [3]
    >>> bool(spikes(range(7), [0, 50, 100, 150, 60, 55, 52]).any())
    False
    """
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    found = np.zeros(len(y), dtype=bool)
    if len(y) < 4:
        return found
    least = max(least, _noise(y))
    if not _outliers(x, y, least, _RISE, _DIP).any():
        return found
    # The grossest go first, since they make sound readings near them look astray or hide others.
    for rise, dip in ((1.0, 0.7), (0.3, 0.4), (_RISE, _DIP), (_RISE, _DIP)):
        if len(kept := np.flatnonzero(~found)) >= 4:
            found[kept[_outliers(x[kept], y[kept], least, rise, dip)]] = True
    return found


def middle(values: Array) -> float:
    """The middle value, or the upper of two: on a short curve many times quicker than a median."""
    return float(np.partition(values, len(values) // 2)[len(values) // 2])


def _noise(y: Array) -> float:
    """What scatter, or the last digit of a coarse dial, can explain."""
    steps = abs(np.diff(y))
    digit = float(steps[steps > 0].min(initial=np.inf))
    scatter = middle(abs(np.diff(y, 2))) if len(y) >= 20 else 0.0
    return max(5 * scatter, 1.5 * digit if digit <= 0.25 * middle(abs(y)) else 0.0)


def _outliers(x: Array, y: Array, least: float, rise: float, dip: float) -> Mask:
    size = np.maximum(abs(y), middle(abs(y)))
    reach = _reach(x, y)
    high = np.zeros(len(y), dtype=bool)
    for width in range(1, min(_WIDEST, len(y) - 3) + 1):
        first = np.arange(2, len(y) - width)
        lowest = np.minimum.reduce([y[first + n] for n in range(width)])
        above = lowest - np.maximum(reach[first], y[first + width])
        starts = first[above > np.maximum(least, rise * width * size[first - 1])]
        for n in range(width):
            high[starts + n] = True
    # Early on, the climb would explain almost anything; but a true peak is not followed by more.
    rises_on = (y[:-3] < y[2:-1]) & (y[2:-1] < y[3:]) & (y[1:-2] > y[3:])
    high[1:-2] |= rises_on & (y[1:-2] - y[2:-1] > np.maximum(least, 3 * rise * size[2:-1]))
    high[1] = _second_is_high(x, y, max(least, rise * size[2]))
    # Nothing follows the last reading to show it up, and a longer step may hide more.
    steps = np.diff(x[-3:])
    allowed = _DIP * size[-2] * np.clip(steps[1] / steps[0] if steps[0] > 0 else 1, 1, 4)
    if len(y) > 5 and y[-2] < y[-3] + _RISE * size[-3]:  # it had levelled off
        allowed *= 0.6
    high[-1] = y[-1] - reach[-1] > max(least, allowed) and y[-2] > y[-3] - _DIP * size[-3]

    low = np.zeros(len(y), dtype=bool)
    sides = np.minimum(y[:-2], y[2:])
    low[1:-1] = sides - y[1:-1] > np.maximum(least, dip * np.maximum(abs(sides), size.min() / 2))
    # Beside an outlier a sound reading looks like one too: keep the one that suits the others.
    found = high | low
    pairs = found[1:-2] & found[2:-1] & (high[1:-2] != high[2:-1])
    for n in (np.flatnonzero(pairs) + 1).tolist():
        off = abs(y[n : n + 2] - np.interp(x[n : n + 2], x[[n - 1, n + 2]], y[[n - 1, n + 2]]))
        found[n + int(off.argmin())] = False
    return found


def _second_is_high(x: Array, y: Array, allowed: float) -> bool:
    """Nothing leads up to it, so it is judged by whether the curve rises on without it."""
    if y[1] - max(y[0], y[2]) <= allowed:
        return False
    third_is_sound = y[2] - y[0] > (np.interp(x[2], x[[0, 3]], y[[0, 3]]) - y[0]) / 3
    return bool((y[3] > y[2] > y[0] and third_is_sound) or y[1] > 4 * abs(y[2:]).max())


def _reach(x: Array, y: Array) -> Array:
    """How high each reading could be if the curve went on climbing, or steepening, as before."""
    run, rise = np.diff(x), np.maximum(np.diff(y), 0)
    slope = np.divide(rise, run, out=np.zeros_like(rise), where=run > 0)
    before = np.append(np.inf, slope[:-1])
    steepening = np.divide(slope, before, out=np.ones_like(slope), where=before > 0).clip(1, 3)
    climb = np.where(run[:-1] > 0, (slope * steepening)[:-1] * np.maximum(run[1:], 0), rise[:-1])
    return np.concatenate([y[:2], y[1:-1] + climb])
