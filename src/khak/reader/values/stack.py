"""What a column of sieve sizes says as a whole: old nominal sizes, and sizes out of order."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from khak.core import sieves
from khak.core.cells import Number, Parsed, Value, as_text, bare_number
from khak.core.checks import Check, note
from khak.core.sheet import Column, OtherWay, with_values
from khak.core.text import _
from khak.core.units import convert, convertible
from khak.reader.values.ambiguity import read_as
from khak.reader.values.sieves import opening, opening_in

_LONGEST_STACK = 60  # sizes: more are a measured curve
_FINEST_SIEVE = 0.03  # mm: a column that goes finer has sizes from sedimentation
_LARGEST_SIEVE = 125  # mm
_ROUNDED_INCHES = 0.02  # 0.0029 in is No. 200, to this share


def read_stack(column: Column) -> tuple[Column, list[Check], list[OtherWay]]:
    """The parsed column with each size as the sieve that it names, and what was assumed."""
    sizes = _sizes(column)
    if not sizes or len(sizes) > _LONGEST_STACK:
        return column, [], []
    notes: list[Check] = []
    other: Mapping[int, Value] = {}
    if not _in_order(list(sizes.values())):
        small = _micrometres(column, sizes)
        if small and not column.unit:
            row = min(small)
            notes.append(read_as(column, row, small[row]))
            if max(sizes[row] for row in small) <= _LARGEST_SIEVE:
                other = {row: column.values[row] for row in small}
            column = _with(column, small)
        elif other := small or next(_corrections(column, sizes), {}):
            message = _(
                "The sieve {found} is out of order, and was put in its place by size. Check it."
            )
            row = min(other)
            found = as_text(column.values[row])
            notes.append(note("sieve_order", message, column.cell(row), found=found))
    column, on_old = _with_old_sizes(column)
    ways = []
    if other:
        wording = _("it is {size}").fill(size=as_text(other[min(other)]) + _mm(other[min(other)]))
        values = _with_old_sizes(_with(column, other))[0].values
        ways.append(OtherWay(notes[0], wording, with_values(column, values), every_result=True))
    return column, notes + on_old, ways


def _mm(cell: Value) -> str:
    return "" if bare_number(cell) is None else " mm"


def _with(column: Column, cells: Mapping[int, Value]) -> Column:
    return replace(column, values=[cells.get(row, cell) for row, cell in enumerate(column.values)])


def _given(column: Column, row: int) -> tuple[float, str] | None:
    """The number and the unit of a sieve that is given by its size."""
    cell = column.values[row]
    number = cell.value if isinstance(cell, Number) else bare_number(cell)
    unit = (cell.unit if isinstance(cell, Number) else "") or column.unit or "mm"
    sized = number is not None and math.isfinite(number) and convertible(unit, "mm")
    return (number, unit) if number and sized else None


def _sizes(column: Column) -> dict[int, float]:
    """The openings in mm by row, without the pan."""
    found = {}
    for row in range(min(len(column.values), 10 * _LONGEST_STACK)):
        if size := opening(column.values[row]):
            found[row] = size
        elif given := _given(column, row):
            found[row] = opening_in(*given) or round(convert(*given, "mm"), 9)
    return found


def _in_order(sizes: Sequence[float]) -> bool:
    steps = [two - one for one, two in pairwise(sizes)]
    return all(step <= 0 for step in steps) or all(step >= 0 for step in steps)


def _mends(sizes: Mapping[int, float], changed: Mapping[int, float]) -> bool:
    """Whether these sizes are all real sieves, and put the stack in order."""
    mended = list({**sizes, **changed}.values())
    real = all(round(size, 9) in sieves.SIZES for size in changed.values())
    return real and _in_order(mended) and len(set(mended)) == len(mended)


def _ends(column: Column, sizes: Mapping[int, float]) -> Iterator[list[int]]:
    """Each run of bare numbers of millimetres at the foot of the column or at its head."""
    rows = list(sizes) if column.unit in (None, "mm") else []
    for count in range(1, len(rows)):
        for end in (rows[-count:], rows[:count]):
            if all(bare_number(column.values[row]) for row in end):
                yield end


def _micrometres(column: Column, sizes: Mapping[int, float]) -> dict[int, Value]:
    """The fine end of a stack that goes 2.36, 1.18, 600, 300."""
    for end in _ends(column, sizes):
        if _mends(sizes, {row: sizes[row] / 1000 for row in end}):
            return {row: Number(sizes[row], as_text(sizes[row]), "um") for row in end}
    return {}


def _corrections(column: Column, sizes: Mapping[int, float]) -> Iterator[dict[int, Value]]:
    """Cells that would put the stack in order: inches at its coarse end, a moved point, or
    the likest real sieve in place of a size that is none."""
    for end in _ends(column, sizes):
        if _mends(sizes, {row: opening_in(sizes[row], "in") or 0.0 for row in end}):
            yield {row: Number(sizes[row], as_text(sizes[row]), "in") for row in end}
    for row in sorted(sizes, key=lambda row: sizes[row] in sieves.SIZES):
        for factor in (0.1, 10, 0.01, 100) if _given(column, row) else ():
            if _mends(sizes, {row: (size := round(factor * sizes[row], 9))}):
                yield {row: Number(size, as_text(size), "mm")}
    odd = [row for row in sizes if sizes[row] not in sieves.SIZES and _given(column, row)]
    for row in odd if len(odd) == 1 else ():
        for size in sorted(sieves.SIZES, key=partial(_unlikeness, sizes[row])):
            if _mends(sizes, {row: size}):
                yield {row: Number(size, as_text(size), "mm")}


def _unlikeness(typed: float, size: float) -> tuple[int, float]:
    """How many digits the two do not share, and then which is the coarser."""
    one, other = Counter(as_text(typed)), Counter(as_text(size))
    return (one - other).total() + (other - one).total(), -size


def _with_old_sizes(column: Column) -> tuple[Column, list[Check]]:
    sizes = _sizes(column)
    settled = min(sizes.values()) < _FINEST_SIEVE
    cells: dict[int, Value] = {}
    for row, size in sizes.items():
        if not (given := _given(column, row)) or (settled and size < 0.07):
            continue
        today = sieves.OLD.get(size)
        if convert(1.0, given[1], "in") == 1 and size not in sieves.SIZES:
            near = sieves.BY_NUMBER.values()
            today = next((s for s in near if math.isclose(s, size, rel_tol=_ROUNDED_INCHES)), None)
        if today and today not in sizes.values():
            cell = column.values[row]  # it stays on record as it was written
            cells[row] = Parsed(today, str(cell) if isinstance(cell, Number) else as_text(cell))
    if not cells:
        return column, []
    row = min(cells)
    meaning = f"{opening(cells[row]):g} mm"
    return _with(column, cells), [read_as(column, row, meaning, str(cells[row]))]
