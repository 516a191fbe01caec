"""One reading that stands off an otherwise smooth curve."""

import numpy as np

from khak.core.units import Array

LEAST_READINGS = 8
ROUGHER = 5.0  # times what is left of the curve's roughness without the reading


def spike(x: Array, y: Array) -> tuple[int, float] | None:
    """The reading's index, and what its neighbours give there. `x` must rise.

    A bend or a step is no spike: the curve stays rough whichever reading is left out. The first
    two readings and the last are not judged, since too little lies beyond them.

    >>> x = np.arange(9.0)
    >>> index, due = spike(x, np.array([0, 10, 19, 27, 43, 40, 45, 49, 52.0]))
    >>> index, round(due)
    (4, 34)
    >>> spike(x, np.array([0, 10, 20, 30, 40, 41, 42, 43, 44.0])) is None
    True
    """
    if len(x) < LEAST_READINGS:
        return None
    rough = _roughness(x, y)
    worst = int(rough.argmax())
    left = {n: _roughness(np.delete(x, n), np.delete(y, n)) for n in range(worst, worst + 5)}
    index = min(left, key=lambda n: left[n].max())
    if not 2 <= index < len(x) - 1 or rough[worst] <= ROUGHER * left[index].max():
        return None
    near = np.delete(np.arange(index - 2, min(index + 3, len(x))), 2)
    return index, float(np.polyfit(x[near] - x[index], y[near], len(near) - 1)[-1])


def _roughness(x: Array, y: Array) -> Array:
    """How far each run of five readings is from a cubic."""
    near = np.arange(len(x) - 4)[:, None] + np.arange(5)
    weights = 1 / (x[near][:, :, None] - x[near][:, None, :] + np.eye(5)).prod(axis=2)
    return np.asarray(abs((weights * y[near]).sum(axis=1)) / np.linalg.norm(weights, axis=1))
