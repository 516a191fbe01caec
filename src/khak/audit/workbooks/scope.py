"""The values that each quantity may rightly have, as one table of a form sees the others."""

from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from khak.audit.workbooks.tables import Line, Table
from khak.audit.workbooks.workings import Working, behind, quantity_of, workings
from khak.core.units import Array

Mask = NDArray[np.bool_]

MOST_VALUES = 24  # of one quantity, and of one working
# A reading is exact as written, but for a size, which may be a rounded mean, and one that was
# itself worked out. The form may have used those unrounded, differing by up to these shares.
_SIZES, _SIZE, _WORKED = ("diameter", "height", "length", "width"), 0.001, 0.005
# The other ways to these would mix the masses in a tin with those in a mould.
_ONE_WAY = ("water mass", "water content")
_SIEVING_LOSS = 0.03  # up to which the sum of the fractions may stand for the whole sample
_AVERAGED = "water content"  # one table's trials may give a single value to another table


class Worked(NamedTuple):
    """A quantity's values by one way of working."""

    values: Array
    slack: Array  # how far the rounding of its inputs may move it
    sources: frozenset[Line] = frozenset()  # the stated lines that it was worked from


def as_worked(line: Line) -> Worked:
    return Worked(line.values, line.steps / 2, frozenset([line]))


def mean_of(one: Worked, trials: Mask) -> Worked:
    values, slack = (part[trials].mean(keepdims=True) for part in (one.values, one.slack))
    return Worked(values, slack, one.sources)


class Scope:
    """A quantity may be worked from the readings, or from what the form itself has worked out."""

    def __init__(self, table: Table, tables: Sequence[Table]):
        self.table = table
        own = table.piece
        seen = (t for t in tables if t.piece.block in (None, own.block) and t is not table)
        self.tables = [table, *sorted(seen, key=lambda t: (t.piece is not own, bool(t.trials)))]
        self._known: dict[object, list[Worked]] = {}
        self._done: dict[object, Worked | None] = {}

    def _fits(self, table: Table) -> bool:
        return table is self.table or len(table) in (1, len(self.table))

    def reading(self, quantity: str) -> Line | None:
        found = (table.readings.get(quantity) for table in self.tables if self._fits(table))
        return next(filter(None, found), None)

    def readings(self) -> list[Line]:
        labels = {label: None for table in self.tables for label in table.readings}
        return list(filter(None, map(self.reading, labels)))

    def stated(self) -> list[Line]:
        lines = (line for table in self.tables if self._fits(table) for line in table.stated)
        return [line for line in lines if np.isfinite(line.values).any()]

    def worked(self, quantity: str, checked: Line | None = None) -> list[Worked]:
        """What a line may hold, if it is this quantity. With none, by the readings alone."""
        found = [*self._read(quantity), *self._stated(quantity, checked, only_own=True)]
        for working in workings(quantity):
            found += self._by(working, checked, (quantity,))
        return _distinct(found, 4 * MOST_VALUES)

    def by(self, working: Working, quantity: str, checked: Line | None) -> list[Worked]:
        """The values of one working, which may be a mistaken one."""
        return list(self._by(working, checked, (quantity,)))

    def inputs(self, label: str, quantity: str, checked: Line | None) -> list[Worked]:
        """What a working of the quantity may have taken for one of its inputs."""
        return self._inputs(label, checked, (quantity,))

    def _inputs(self, label: str, checked: Line | None, under_way: tuple[str, ...]) -> list[Worked]:
        """The form's own value and that of the readings: it may have worked with either."""
        under_way = tuple(one for one in under_way if one == label or one in behind(label))
        key = label, checked, tuple(sorted(under_way))
        if key not in self._known:
            read, stated = self._read(label), self._stated(label, checked)
            worked = () if read else self._worked(label, None if stated else checked, under_way)
            self._known[key] = _distinct([*read, *stated, *worked], MOST_VALUES)
        return self._known[key]

    def _read(self, quantity: str) -> list[Worked]:
        if not (reading := self.reading(quantity)):
            return []
        most = _SIZE if quantity in _SIZES else _WORKED if workings(quantity) else 0.0
        return [Worked(reading.values, np.fmin(reading.steps / 2, most * abs(reading.values)))]

    def _stated(self, quantity: str, checked: Line | None, only_own: bool = False) -> list[Worked]:
        """Of two lines that could each be worked from the other, the later is."""
        if checked is None:
            return []
        own = quantity_of(checked.label)
        if only_own and own != quantity:
            return []
        is_circle = own == quantity or own in behind(quantity)
        lines = (line for line in self.stated() if quantity_of(line.label) == quantity)
        return [as_worked(n) for n in lines if not is_circle or self._rank(n) < self._rank(checked)]

    def _rank(self, line: Line) -> tuple[int, bool, int, int]:
        source, row, column = line.cells[0]
        return -len(line.values), source != self.table.piece.grid.source, row, column or 0

    def _worked(
        self, quantity: str, checked: Line | None, under_way: tuple[str, ...]
    ) -> Iterator[Worked]:
        """A quantity is its own input only where it is corrected, as for the temperature."""
        is_corrected = any(quantity in working.inputs for working in workings(quantity))
        if under_way.count(quantity) <= is_corrected:
            for working in workings(quantity):
                if working.is_last_step or (quantity in under_way and quantity in working.inputs):
                    continue
                yield from (found := list(self._by(working, checked, (*under_way, quantity))))
                if found and quantity in _ONE_WAY:
                    break
        if quantity == _AVERAGED and quantity not in under_way:
            yield from self._means(quantity, checked)

    def _means(self, quantity: str, checked: Line | None) -> Iterator[Worked]:
        for table in self.tables[1:]:
            for one in Scope(table, ()).inputs(quantity, "", checked) if len(table) > 1 else ():
                if (known := np.isfinite(one.values)).any():
                    yield mean_of(one, known)

    def _suits(self, working: Working, quantity: str) -> bool:
        if working.inputs == ("length",):  # the side of a square box
            return not self.reading("diameter")
        whole, retained = self.reading("dry soil"), self.reading("retained")
        if (
            whole
            and retained
            and quantity.endswith("percent retained")
            and working.inputs[-1] == "retained"
        ):
            return bool(np.nansum(retained.values) > (1 - _SIEVING_LOSS) * whole.values[0])
        return True

    def _by(
        self, working: Working, checked: Line | None, under_way: tuple[str, ...]
    ) -> Iterator[Worked]:
        if working in workings(under_way[-1]) and not self._suits(working, under_way[-1]):
            return
        choices = []
        for label in working.inputs:
            if not (values := self._inputs(label, checked, under_way)):
                return
            choices.append(values)
        for inputs in islice(product(*choices), MOST_VALUES):
            key = working, *((one.values.tobytes(), one.slack.tobytes()) for one in inputs)
            if key not in self._done:
                self._done[key] = worked_from(working, inputs)
            if one := self._done[key]:
                yield one._replace(sources=frozenset().union(*(n.sources for n in inputs)))


def worked_from(working: Working, inputs: Sequence[Worked]) -> Worked | None:
    """None where it gives no number."""
    given = [one.values for one in inputs]
    with np.errstate(all="ignore"):
        values = working.work(*given)
        if values is None or not np.isfinite(values).any():
            return None
        slack = np.zeros(len(values))
        for n, one in enumerate(inputs):
            if one.slack.any():
                moved = working.work(*given[:n], one.values + one.slack, *given[n + 1 :])
                if moved is not None:
                    slack += np.where(np.isfinite(moved - values), abs(moved - values), 0)
    return Worked(np.where(np.isfinite(values), values, np.nan), slack)


def _distinct(found: Sequence[Worked], most: int) -> list[Worked]:
    """Equal values count once, with the greater slack and the sources that both need."""
    kept: dict[bytes, Worked] = {}
    for one in found:
        with np.errstate(over="ignore"):
            key = one.values.astype(np.float32).tobytes()
        first = kept.get(key, one)
        kept[key] = Worked(
            first.values, np.fmax(first.slack, one.slack), first.sources & one.sources
        )
    return list(kept.values())[:most]
