"""A reading that is unlike the same reading in the other rows of its table."""

import math
from collections.abc import Iterator, Sequence
from statistics import median

from khak.core.places import Cell
from khak.core.readings import Row

MOST_ROWS = 40  # the nearest ones stand for a longer table
LEAST_SCATTER = 0.02  # of a column, as a share of its readings
CLEARLY = 3  # times its column's scatter, by which a suspect stands out


def odd_one(values: Sequence[float], gap: float, spread: float) -> int | None:
    """The index of the value over `gap` from all the others, which lie within `spread`.

    >>> odd_one([21, 12, 20.5, 21], gap=5, spread=3), odd_one([21, 12, 16, 25], gap=3, spread=3)
    (1, None)
    """
    for end, rest in ends(values):
        if abs(end - rest[0]) > gap and abs(rest[-1] - rest[0]) <= spread:
            return list(values).index(end)
    return None


def ends(values: Sequence[float]) -> Iterator[tuple[float, list[float]]]:
    """The least and the greatest of three values or more, each with the others, nearest first."""
    if len(ordered := sorted(values)) >= 3:
        yield ordered[0], ordered[1:]
        yield ordered[-1], ordered[-2::-1]


def odd_by_factor(values: Sequence[float], gap: float, spread: float) -> int | None:
    """Like `odd_one`, with `gap` and `spread` as factors. None unless all values are above 0."""
    if any(value <= 0 for value in values):
        return None
    return odd_one([math.log(value) for value in values], math.log(gap), math.log(spread))


def middle_of_others(values: Sequence[float], index: int) -> float:
    return median([*values[:index], *values[index + 1 :]])


def suspect(row: Row, rows: Sequence[Row], names: Sequence[str]) -> Cell | None:
    """Of these readings of a faulty row, the cell that clearly stands out from its column."""
    return _suspect_at(rows.index(row), rows, names)


def suspects(rows: Sequence[Row], names: Sequence[str]) -> list[Cell | None]:
    """The suspect of each row, should it prove faulty."""
    return [_suspect_at(place, rows, names) for place in range(len(rows))]


def _suspect_at(place: int, rows: Sequence[Row], names: Sequence[str]) -> Cell | None:
    row = rows[place]
    near = rows[max(place - MOST_ROWS // 2, 0) : place + MOST_ROWS // 2]
    found, most = None, float(CLEARLY)
    for name in names:
        if (cell := row.cell_if_declared(name)) is None or not (own := getattr(row, name)):
            continue
        others = [value for other in near if other is not row and (value := getattr(other, name))]
        if len(others) < 2 or min(own, *others) < 0:
            continue
        middle = median(others)
        scatter = median(abs(math.log(value / middle)) for value in others) + LEAST_SCATTER
        if (off := abs(math.log(own / middle)) / scatter) > most:
            found, most = cell, off
    return found
