"""Holds each of a form's own numbers against what its inputs give.

A number that follows from the form's earlier numbers agrees, even if those are wrong. So only the
first cell that goes wrong differs.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from khak.audit.workbooks.scope import Mask, Scope, Worked, mean_of
from khak.audit.workbooks.tables import LIQUID, Line
from khak.audit.workbooks.workings import (
    MEANS,
    PEAKS,
    REFERENCE_TEMPERATURES,
    RUNNING,
    TESTED_PERMEABILITY,
    latitude_of,
    quantity_of,
    workings,
)
from khak.core.places import Cell
from khak.core.units import GRAVITY, Array, alternatives, convert, convertible
from khak.mechanics.water import water_viscosity
from khak.project.model import Test
from khak.reader.forms.comparison import Own, own_values

SHARE = 0.005  # of a value: π as 3.14, a table's constant, or rounding on the way
EXACT = 0.0002
_SHARES = {"permeability": 0.015}  # tables of viscosity differ
_FLOOR = 0.1  # of a line's greatest value: the least that a share is taken of
_ROUNDED_UP = {"sand equivalent": 1.0}  # each trial is, before their mean
_WHOLE_NUMBERS = {"plasticity index": 1.0}  # its inputs may be rounded unseen


class Number(NamedTuple):
    """One stated number, in khak's unit."""

    held: "HeldLine"
    trial: int
    stated: float
    own: float  # by the way of working that fits its line best
    error: float  # from that, beyond rounding, as a share of the value
    agrees: bool
    is_telling: bool  # any formula would give a 0, or 100 % passing

    @property
    def cell(self) -> Cell:
        return self.held.line.cells[self.trial]

    @property
    def gap(self) -> float:
        """Like the error, but with no room for the rounding of its inputs or for another method."""
        step = self.held.factor * float(self.held.line.steps[self.trial])
        return max(abs(self.stated - self.own) - step, 0) / max(
            abs(self.own), abs(self.stated), step
        )


@dataclass(eq=False)
class HeldLine:
    """A stated line, and the values that it may rightly have."""

    line: Line
    scopes: Sequence[Scope]  # its table's; for a single cell, also those that it may sum up
    test: Test

    @cached_property
    def quantity(self) -> str:
        return quantity_of(self.line.label)

    @property
    def is_single(self) -> bool:
        return not self.scopes[0].table.trials

    @property
    def has_stated_inputs(self) -> bool:
        """Whether the form also states the trials or the results that this line is worked from."""
        lines = (n for scope in self.scopes for n in scope.stated() if n is not self.line)
        stated = {(quantity_of(line.label), len(line.values) > 1) for line in lines}
        if source := MEANS.get(self.quantity) or PEAKS.get(self.quantity):
            return (source, True) in stated
        return any(all((n, False) in stated for n in one.inputs) for one in workings(self.quantity))

    @cached_property
    def owns(self) -> list[Own]:
        return own_values(self.test.result, self.line.field) if self.test.result else []

    @cached_property
    def ways(self) -> list[Worked]:
        size = len(self.line.values)
        if self.is_single:
            found = [one for scope in self.scopes for one in self._summed_up(scope)]
            found += (Worked(np.array([own.value]), np.zeros(1)) for own in self._own_singles())
        else:
            found = self._as_tested() or [
                *self.scopes[0].worked(self.quantity, self.line),
                *self._own_rows(),
            ]
        return [
            Worked(np.broadcast_to(values, size), np.broadcast_to(slack, size), sources)
            for values, slack, sources in found
        ]

    def _as_tested(self) -> list[Worked]:
        """A permeability that the form goes on to correct is not corrected yet."""
        scope, line = self.scopes[0], self.line
        if self.quantity != "permeability" or not (temperature := scope.reading("temperature")):
            return []
        own = (n for n in scope.table.stated if quantity_of(n.label) == self.quantity)
        first, *later = sorted(own, key=lambda n: n.cells[0])
        ratios = (
            water_viscosity(temperature.values) / water_viscosity(t) for t in REFERENCE_TEMPERATURES
        )
        is_corrected = any(
            abs(ratio - 1).max() > self.share
            and np.allclose(other.values, line.values * ratio, self.share, 0)
            for ratio, other in product(ratios, later)
        )
        ways = TESTED_PERMEABILITY if is_corrected and line is first else ()
        return [one for working in ways for one in scope.by(working, self.quantity, line)]

    def trials(self, scope: Scope) -> list[Worked]:
        """The values of the trials that a single cell may be the mean or the peak of."""
        source = MEANS.get(self.quantity) or PEAKS.get(self.quantity) or self.quantity
        found = scope.inputs(source, "", self.line) if source != self.quantity else []
        found = [*found, *scope.worked(source, self.line)]
        found = [one for one in found if len(one.values) == len(scope.table)]
        if self.quantity != "plastic limit":
            return found
        if not scope.table.trials and len(self.scopes) > 1:
            return []  # its single water content is the mean of every tin
        threads = np.array([not kind.endswith(LIQUID) for kind in scope.table.kinds])
        return [one._replace(values=np.where(threads, one.values, np.nan)) for one in found]

    def _summed_up(self, scope: Scope) -> Iterator[Worked]:
        yield from (one for one in scope.worked(self.quantity, self.line) if len(one.values) == 1)
        for one in self.trials(scope):
            for kind in kinds_in(scope, one.values):
                values, slack = one.values[kind], one.slack[kind].max(keepdims=True)
                if self.quantity in PEAKS:
                    picked = [values.max()]
                elif self.quantity in MEANS:
                    picked = [*_averages(values), *one.values[kind & self._level_with(scope)]]
                else:
                    picked = [values.mean(), values[abs(values - self.line.values[0]).argmin()]]
                yield from (Worked(np.array([value]), slack, one.sources) for value in picked)
            if self.quantity in MEANS and np.isfinite(one.values).any():
                yield mean_of(one, np.isfinite(one.values))

    def _level_with(self, scope: Scope) -> Mask:
        """The trial in whose row or column a single cell stands."""
        cell, table = self.line.cells[0], scope.table
        return np.isin(table.trials or [-1], [cell.row if table.down else cell.column or 0])

    def _own_singles(self) -> list[Own]:
        """The test's, and a row's unless the cell is their mean or another block's."""
        block = self.scopes[0].table.piece.block
        rows = (own for own in self.owns if own.row is not None and block in (None, own.row))
        is_mean = self.quantity in MEANS and block is None
        return [*(own for own in self.owns if own.row is None), *(() if is_mean else rows)]

    def _own_rows(self) -> Iterator[Worked]:
        """khak's own column, with the room for another method where forms have many."""
        rows = [own for own in self.owns if own.row is not None]
        room = 0.5 * (latitude_of(self.test.name, self.quantity) is None)
        if len(rows) != len(self.line.values) and rows:
            rows = [min(rows, key=lambda own: abs(own.value - v)) for v in self.line.values]
        if rows:
            yield Worked(*np.array([(own.value, room * own.allowed) for own in rows]).T)

    @cached_property
    def factor(self) -> float:
        """What brings the stated values to khak's unit, where the mapping leaves that open."""
        if not self.ways or (self._errors(1.0) <= self.share).all(axis=1).any():
            return 1.0

        def misfit(factor: float) -> tuple[float, float]:
            errors = self._errors(factor)
            with np.errstate(all="ignore"):
                apart = abs(np.log(abs(self._ways[0] / (factor * self.line.values))))
            nearest = np.nan_to_num(apart, nan=np.inf, posinf=np.inf).min(axis=0)
            agreeing = int(((errors <= self.share) & (self.line.values != 0)).sum(axis=1).max())
            is_most = 2 * agreeing >= np.count_nonzero(np.nan_to_num(self.line.values))
            return -agreeing if is_most else 0, round(float(np.median(nearest.clip(max=99))))

        return min(self._factors(), key=misfit)

    def _factors(self) -> Iterator[float]:
        line, unit = self.line, self.line.field.unit
        units = [1.0]
        if unit == "%":
            units += [100.0, 0.01]
        elif unit and not line.has_unit:
            units += (convert(1.0, other, unit) / line.scale for other in alternatives(unit))
        yield from units
        if any(unit == one for one in ("kPa", "N", "kN/m3")) or "N" in line.unit:
            yield from (f * g for f in units for g in (10 / GRAVITY, GRAVITY / 10))  # g as 10
        elif not line.has_unit and convertible(unit, "kN/m3"):
            yield 0.1

    @property
    def share(self) -> float:
        return _SHARES.get(self.quantity, SHARE)

    @cached_property
    def _ways(self) -> tuple[Array, Array]:
        return np.array([w.values for w in self.ways]), np.array([w.slack for w in self.ways])

    def _errors(self, factor: float) -> Array:
        """Of each way. A running value may carry on from the one before, once one has agreed."""
        values, slack = self._ways
        slack = slack + self.is_single * _ROUNDED_UP.get(self.quantity, 0.0)
        errors = self.errors(values, slack, factor)
        if self.quantity not in RUNNING:
            return errors
        before = np.append(np.nan, factor * self.line.values[:-1])
        carried = before + np.diff(values, prepend=np.nan)
        is_after = np.cumsum((errors <= self.share) & _is_telling(values), axis=1) > 0
        onward = self.errors(carried, slack + factor * self.line.steps, factor)
        if self.quantity != "void ratio":  # whose start differs by method
            is_running = np.nan_to_num(np.diff(values)).any(axis=1, keepdims=True)
            is_after |= is_running & (onward[:, 1:] <= EXACT).all(axis=1, keepdims=True)
        return np.where(is_after, np.minimum(errors, onward), errors)

    def errors(self, values: Array, slack: Array, factor: float | None = None) -> Array:
        """How far each stated number is from these, beyond rounding; infinite where none is."""
        factor = factor or self.factor
        stated, steps = factor * self.line.values, factor * self.line.steps
        rounding = steps + slack + _WHOLE_NUMBERS.get(self.quantity, 0.0)
        size = np.maximum(abs(values), _FLOOR * np.nan_to_num(abs(stated)).max())
        with np.errstate(all="ignore"):
            errors = np.maximum(abs(stated - values) - rounding, 0) / size
        return np.where(np.isnan(errors), np.inf, errors)

    @property
    def best(self) -> Worked:
        """The way that fits best; of equals, the first."""
        return self.ways[self._best]

    @cached_property
    def _best(self) -> int:
        errors = np.minimum(self._errors(self.factor), 1e6)
        ranked = np.argsort(np.log1p(errors / self.share).sum(axis=1), kind="stable").tolist()
        given = np.isfinite(self.line.values) & (self.line.values != 0)
        if 2 * (errors[ranked[0], given] <= self.share).sum() < given.sum() > 2:
            # A few cells may agree by chance, but not a whole line up to one factor.
            ranked.sort(key=lambda n: not self._is_proportional(self.ways[n], given))
        return int(ranked[0])

    def _is_proportional(self, way: Worked, given: Mask) -> bool:
        with np.errstate(all="ignore"):
            ratio = self.factor * self.line.values[given].sum() / way.values[given].sum()
        return bool((self.errors(ratio * way.values, ratio * way.slack)[given] <= 5 * EXACT).all())

    def sources(self) -> set[Line]:
        """The stated lines without which this one would not agree."""
        agreeing = (self._errors(self.factor) <= self.share).sum(axis=1) if self.ways else []
        if not any(agreeing):
            return set()
        best = (
            set(w.sources) for w, n in zip(self.ways, agreeing, strict=True) if n == max(agreeing)
        )
        return set.intersection(*best)

    @cached_property
    def numbers(self) -> list[Number]:
        """Those that khak can work out, less the last zeros, which are unused, and the pan."""
        if not self.ways:
            return []
        stated, own = self.factor * self.line.values, self.best.values
        errors, telling = self._errors(self.factor)[self._best], _is_telling(own)
        sieves = self.scopes[0].reading("sieve")
        is_used = (stated != 0) | (np.cumsum(np.nan_to_num(abs(stated))[::-1])[::-1] > 0)
        kept = np.isfinite(stated + own) & is_used & (sieves.values != 0 if sieves else True)
        return [
            Number(self, int(n), stated[n], own[n], errors[n], errors[n] <= self.share, telling[n])
            for n in np.flatnonzero(kept[: len(stated)])
        ]


def _is_telling(values: Array) -> Mask:
    return np.asarray((values != 0) & (values != 100))


def kinds_in(scope: Scope, values: Array) -> Iterator[Mask]:
    """The trials of each kind that have a value."""
    kinds = np.array(scope.table.kinds)
    masks = ((kinds == kind) & np.isfinite(values) for kind in dict.fromkeys(scope.table.kinds))
    return (mask for mask in masks if mask.any())


def _averages(values: Array) -> list[float]:
    found = [values.mean(), np.median(values)]
    return [*found, np.exp(np.log(values).mean())] if (values > 0).all() else found
