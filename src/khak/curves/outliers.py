"""Finds the one reading that does not belong in a run of readings."""

from collections.abc import Sequence

import numpy as np

from khak.core.units import Array

_SMOOTH = 8  # a bump is this many times as far off the curve as the readings beside it
_QUIET = 5  # and as three in four of all readings


def out_of_order(values: Array) -> int | None:
    """The index of the value at fault where positive values that should rise first fall.

    >>> out_of_order(np.array([1, 2, 40, 8, 15])), out_of_order(np.array([1, 2, 4, 0.8, 15]))
    (2, 3)
    """
    if not (falls := np.diff(values) < 0).any():
        return None
    high = int(falls.argmax())
    low = high + 1
    if high and values[high - 1] > values[low]:
        return low
    if low + 1 < len(values) and values[high] > values[low + 1]:
        return high
    # Either could go: the one at fault makes the longer step to its other neighbour.
    if high < 2 or values[high - 2] <= 0:
        return low
    usual = values[low + 1] / values[low] if low + 1 < len(values) else 0
    usual = max(usual, 1.5 * values[high - 1] / values[high - 2])
    return high if values[high] / values[high - 1] > usual else low


def odd_at_rise(falling: Sequence[float], rise: int) -> int:
    """Which of two values is the odd one, where a falling series rises after the index `rise`."""
    dipped = rise + 2 < len(falling) and falling[rise] < falling[rise + 2]
    return rise if dipped and (rise == 0 or falling[rise + 1] <= falling[rise - 1]) else rise + 1


def beyond_neighbours(values: Array) -> Array:
    """How far each value lies outside the two beside it; 0 for the first and the last.

    >>> beyond_neighbours(np.array([1.0, 2, 9, 4, 5])).tolist()
    [0.0, 0.0, 5.0, 1.0, 0.0]
    """
    off = np.zeros(len(values))
    before, after = values[:-2], values[2:]
    between = values[1:-1].clip(np.minimum(before, after), np.maximum(before, after))
    off[1:-1] = abs(values[1:-1] - between)
    return off


def lone_jump(values: Array, least: float) -> int | None:
    """The index of a value that leaves a steady run by over `least`, where no other does.

    The first and the last count if the run is level beside them.

    >>> lone_jump(np.array([0.1, 0.2, 3.0, 0.2, 0.3]), least=1)
    2
    """
    if len(values) < 3:
        return None
    off = beyond_neighbours(values)
    off[[0, -1]] = abs(values[[0, -1]] - values[[1, -2]])
    if off.max() <= least:
        return None
    # The reading beside a jump looks nearly as far off, so each of the worst is tried.
    left = {int(n): float(abs(np.diff(np.delete(values, n))).max()) for n in np.argsort(off)[-3:]}
    worst = min(left, key=lambda n: left[n])
    return worst if off[worst] > max(least, 2 * left[worst]) else None


def bump(x: Array, y: Array, least: float) -> tuple[int, float] | None:
    """A reading over `least` off a curve that is smooth without it: its index, and the curve there.

    A true peak is none, since the curve does not run smoothly past its foot.

    >>> x = np.arange(9.0)
    >>> index, due = bump(x, np.array([0, 15, 28, 39, 57, 55, 60, 63, 64.0]), least=2)
    >>> index, round(due)
    (4, 48)
    """
    if len(x) < 8 or (np.diff(x) <= 0).any():
        return None
    off = _off_cubic(x, y)
    for index in (np.argsort(-abs(off[2:-1]))[:3] + 2).tolist():
        if (size := abs(off[index])) <= least:
            break
        rest = abs(_off_cubic(np.delete(x, index), np.delete(y, index)))
        beside, usual = rest[index - 1 : index + 1].max(), np.sort(rest)[3 * len(rest) // 4 - 1]
        if size > max(_SMOOTH * beside, _QUIET * usual):
            return index, float(y[index] - off[index])
    return None


def _off_cubic(x: Array, y: Array) -> Array:
    """Each reading less the cubic through the four nearest to it."""
    rows = np.arange(len(x))
    first = (rows - 2).clip(0, len(x) - 5)
    near = [first + n + (first + n >= rows) for n in range(4)]
    xs, off = [x[one] for one in near], y.astype(float)
    for n, one in enumerate(near):
        term = y[one]
        for other in xs[:n] + xs[n + 1 :]:
            term = term * (x - other) / (xs[n] - other)
        off -= term
    return off
