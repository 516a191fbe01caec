"""Finds which strips follow from which by khak's formulas, whatever their labels say.

Each formula of quantities.toml is worked for the likeliest claims on its inputs, all at once, and
held against the strips that may be its result. The form's own formulas are never run: they only
tell which cells a result rests on.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from khak.core.units import Array
from khak.reader.forms.contents import Place
from khak.reader.forms.learn.claims import CLEAR, NAMED, Claim, Claims
from khak.reader.forms.learn.expectations import usual_sizes
from khak.reader.forms.learn.page import Page
from khak.reader.forms.learn.strips.strip import Strip
from khak.reader.labels.formulas import Formula, formulas
from khak.reader.labels.vocabulary import quantities

_MOST_TABLES = 30  # of one worksheet
_MOST_OWN, _MOST_OTHERS = 60, 36  # strips of a table, and from outside it
_MOST_REGRET = NAMED + 0.2
_MOST_STEPS = 1200  # for one test on one worksheet
_MOST_TRIALS = 30  # of a table, from its start
_MOST_TRIED = 3000  # combinations of inputs, for one formula in one table
_MOST_TERMS = 24  # for one quantity in one table, of those that the form shows and of the others
_MOST_MATCHES = 6  # for one result
_MOST_SPECIMENS = 6
_SLACK = 0.006  # of a value: g as 9.81, or an input that was rounded
_MASS_SLACK = 0.0008
_LEAST_DIGITS = 1.3  # that must agree, beyond those that so many tries give by chance
_UNNAMED = 0.4  # digits, for each strip that might have been any quantity
_MOST_DIGITS = 5.0
_UNSHOWN = 0.5  # the cost of a step that the form does not show

_Cells = set[tuple[Page, Place]]


class Equation(NamedTuple):
    result: Claim
    inputs: frozenset[Claim]
    strength: float  # in digits that agree
    is_khaks: bool  # by a formula that khak holds to be right, in every trial
    is_difference: bool  # of two strips, which any three that add up may be read as


class _Term(NamedTuple):
    """A quantity's values in one table, as some claims give them."""

    values: Array
    claims: frozenset[Claim]
    cost: float


class Effort:
    """What is left of the search in one workbook, counted in steps of about a millisecond."""

    def __init__(self, steps: float):
        self.left = steps

    def spend(self, steps: float) -> bool:
        """Whether there were so many left."""
        self.left -= steps
        return self.left >= 0


def equations_of(claims: Claims, effort: Effort) -> list[Equation]:
    """Those that are found before the effort, or the share of it that one search has, is spent."""
    tables: dict[tuple[Page, int] | None, list[Strip]] = defaultdict(list)
    for strip in claims.of:
        tables[None if strip.is_single else (strip.page, strip.table)].append(strip)
    frames = [strips for table, strips in tables.items() if table is not None][:_MOST_TABLES]
    singles: dict[int, list[Strip]] = defaultdict(list)
    for strip in tables[None]:
        singles[strip.table if len(tables[None]) > _MOST_OWN else 0].append(strip)
    found, least = list[Equation](), max(0.0, effort.left - _MOST_STEPS)
    for strips in (*frames, *list(singles.values())[:_MOST_TABLES]):
        if effort.left > least:
            found += _Frame(claims, strips).equations(effort)
    return found


@cache
def _all_formulas() -> list[tuple[str, Formula, bool]]:
    """In the order of the file, where each mostly follows those that it takes."""
    labels = dict.fromkeys([*quantities()["worked"], *quantities()["variants"]])
    return [
        (label, formula, kind == "worked")
        for label in labels
        for kind in ("worked", "variants")
        for formula in formulas(kind, label)
    ]


@cache
def _steps() -> frozenset[str]:
    """The quantities that some formula takes."""
    return frozenset(name for _label, formula, _right in _all_formulas() for name in formula.inputs)


def _varies(values: Array) -> bool:
    return len(values) > 1 and not (values[1:] == values[0]).all()


class _Frame:
    """The trials of one table, or the single values of a worksheet."""

    def __init__(self, claims: Claims, strips: Sequence[Strip]):
        self._claims, self._first = claims, strips[0]
        self._own = set(strips)
        self._taken = set[tuple[Page, Place]]().union(*(s.precedents for s in strips[:_MOST_OWN]))
        self._is_single = strips[0].is_single
        positions = sorted({n for strip in strips for n in strip.positions})
        self._positions = [0] if self._is_single else positions[:_MOST_TRIALS]
        self._usual = usual_sizes(claims.labels.sheet_type.name)
        self._results: dict[str, list[Claim]] = defaultdict(list)
        self._terms: dict[str, list[_Term]] = defaultdict(list)
        typed_only = not any(strip.is_computed for strip in strips)
        others = [
            s for s in claims.of if s not in self._own and (s.is_single or not self._is_single)
        ]
        others = sorted(others, key=self._remoteness)[:_MOST_OTHERS]
        for strip in (*strips[:_MOST_OWN], *others):
            rows, distance = self._rows(strip), self._distance(strip, typed_only)
            for claim in claims.of[strip] if rows else ():
                regret, alone = claims.regret(claim), frozenset([claim])
                if regret > (_MOST_REGRET if strip in self._own else NAMED - 0.5):
                    continue
                if len(rows) == 1 or claim.named >= CLEAR:
                    cost = regret + distance
                    self._terms[claim.label] += (_Term(r * claim.scale, alone, cost) for r in rows)
                if strip in self._own:
                    self._results[claim.label].append(claim)
        for label, own in self._results.items():
            self._results[label] = sorted(own, key=claims.regret)[:_MOST_TERMS]
        for label, terms in self._terms.items():
            self._terms[label] = self._likeliest(terms, _MOST_TERMS)

    def _likeliest(self, terms: Sequence[_Term], most: int) -> list[_Term]:
        kept = sorted(terms, key=lambda term: (not self._is_used(term), term.cost))[:most]
        return sorted(kept, key=lambda term: term.cost)

    def _is_used(self, term: _Term) -> bool:
        """Whether the table's formulas take it, so that it is tried whatever its label says."""
        claim, *others = term.claims
        is_sure = not others and claim.is_unit_stated and not claim.strip.is_computed
        return is_sure and not self._taken.isdisjoint(claim.strip.origins)

    def _remoteness(self, strip: Strip) -> tuple[bool, bool, int, tuple[int, int]]:
        """The cells that the table's own formulas take come first."""
        is_taken = not self._taken.isdisjoint(strip.origins)
        is_unnamed = self._claims.best[strip] < CLEAR
        return not is_taken, is_unnamed, strip.distance(self._first), strip.places[0]

    def _distance(self, strip: Strip, typed_only: bool) -> float:
        if strip in self._own:
            return 0.0
        return min(0.3 + 0.02 * strip.distance(self._first), 1.5 if typed_only else 0.8)

    def _values(self, strip: Strip, part: int = 0) -> Array:
        """Its numbers in this frame's trials, or with `part` 1 the steps of their last digits."""
        positions = strip.positions if strip.is_single else self._positions
        if not strip.is_single and strip.page is not self._first.page:
            shift = strip.extent.start - self._positions[0]  # its trials are in the same order
            positions = [position + shift for position in positions]
        found = (strip.amounts.get(position) for position in positions)
        return np.array([amount[part] if amount else np.nan for amount in found], dtype=float)

    def _rows(self, strip: Strip) -> list[Array]:
        """What a strip may give each trial: its own numbers, or that of one specimen."""
        size = len(self._positions)
        if not any(strip.numbers):
            return []
        if strip.is_single:
            return [np.full(size, strip.numbers[0])]
        if strip not in self._own and (peaks := self._as_peak(strip)):
            return peaks
        is_apart = strip.page is not self._first.page or strip.down != self._first.down
        if is_apart and (referred := self._as_referred(strip)):
            return referred
        is_beside = strip.overlap(self._first) > 1 or strip.runs_with(self._first)
        if not self._is_single and (strip in self._own or is_beside):
            return [self._values(strip)]
        if self._is_single or len(strip.numbers) > _MOST_SPECIMENS:
            return []
        return [np.full(size, number) for number in dict.fromkeys(strip.numbers) if number]

    def _by_trial(self, cells_of: Callable[[Page, Place], _Cells]) -> list[_Cells]:
        worked = [strip for strip in self._own if strip.is_computed and not self._is_single]
        return [
            set().union(*(cells_of(strip.page, strip.place(position)) for strip in worked))
            for position in self._positions
        ]

    @cached_property
    def _referred(self) -> list[_Cells]:
        return self._by_trial(Page.referred)

    @cached_property
    def _maximised(self) -> list[_Cells]:
        return self._by_trial(Page.maximised)

    def _as_peak(self, strip: Strip) -> list[Array]:
        """A curve's greatest value, for the one specimen whose formulas take it."""
        is_taken = [(strip.page, strip.places[-1]) in cells for cells in self._maximised]
        return [np.where(is_taken, max(strip.numbers), np.nan)] if sum(is_taken) == 1 else []

    def _as_referred(self, strip: Strip) -> list[Array]:
        """The number that each trial's formulas take from a strip, wherever that stands."""
        own = {strip.page.origin(strip.place(n)): a.value for n, a in strip.amounts.items()}
        taken = [cells & own.keys() for cells in self._referred]
        if max(map(len, taken)) != 1 or len(set().union(*taken)) < 2:
            return []
        return [np.array([own[cells.pop()] if cells else np.nan for cells in taken])]

    def equations(self, effort: Effort) -> Iterator[Equation]:
        effort.spend(3)
        if len(self._results) < 1 or len(self._own) + len(self._terms) < 3:
            return
        for label, formula, is_right in _all_formulas():
            if not all(self._terms.get(name) for name in formula.inputs):
                continue
            each = min(2 * _MOST_TERMS, int(_MOST_TRIED ** (1 / len(formula.inputs))))
            inputs = [self._terms[name][:each] for name in formula.inputs]
            for place in formula.along_rows:
                inputs[place] = [term for term in inputs[place] if _varies(term.values)]
            is_step = is_right and label in _steps()
            if not all(inputs) or not (is_step or label in self._results):
                continue
            effort.spend(1 + 0.4 * len(self._results.get(label, ())))
            values, costs = _worked(formula, inputs)
            for claim in self._results.get(label, ()):
                if label in formula.inputs and not claim.strip.is_computed:
                    continue  # two curves may have the same steps
                yield from self._matches(claim, values, costs, inputs, is_right, formula.is_sum)
            if is_step:
                self._add_unshown(label, values, costs, inputs)

    def _matches(
        self,
        claim: Claim,
        own: Array,
        costs: Array,
        inputs: list[list[_Term]],
        is_right: bool,
        is_sum: bool,
    ) -> Iterator[Equation]:
        strip = claim.strip
        stated = self._values(strip) * claim.scale
        known = np.flatnonzero(np.isfinite(stated) & (stated != 0))
        if not len(known):
            return
        stated, steps = stated[known], self._values(strip, 1)[known] * claim.scale
        slack = np.minimum(steps / 2, 0.1 * np.abs(stated).max())
        slack = slack + np.minimum(
            (_MASS_SLACK if claim.field.unit == "g" else _SLACK) * np.abs(stated),
            steps + 1e-6 * np.abs(stated) if is_sum else np.inf,
        )
        with np.errstate(all="ignore"):
            probes = [0, len(known) // 2]
            is_near = (np.abs(own[:, known[probes]] - stated[probes]) <= slack[probes]).any(axis=1)
        if not is_near.any():
            return
        matches = 0
        near = np.flatnonzero(is_near)
        errors = np.abs(own[near][:, known] - stated)
        fewest = 1 if any(self._maximised) else min(2, len(known))  # a curve has one peak
        least = np.maximum(0.66 * np.isfinite(errors).sum(axis=1), fewest)
        near = near[(errors <= slack).sum(axis=1) >= least]
        for index in near[np.argsort(costs[near], kind="stable")][: 5 * _MOST_MATCHES]:
            errors = np.abs(own[index, known] - stated)
            compared, agree = np.isfinite(errors), errors <= slack
            claims = _joined(inputs, int(index))
            if not claims or not _may_give(claims, strip):
                continue
            errors = np.maximum(errors, np.maximum(steps / 2, 1e-6 * np.abs(stated)))[agree]
            spread = np.abs(np.diff(stated[agree], prepend=0.0))
            digits = np.sort(np.log10(np.maximum(spread / errors, 1.0)))[-4:].sum()
            helpers = (c for c in claims if c.strip.is_computed and c.named < 1)
            # A typed number may agree by chance, and so may one from many helper cells.
            if not strip.is_computed or (strip.is_single and sum(1 for _c in helpers) > 2):
                digits -= np.log10((costs <= costs[index]).sum())
                digits -= _UNNAMED * sum(one.named < 1 for one in (claim, *claims))
            if len(set(stated)) > 1 and len(set(own[index, known][compared])) == 1 < compared.sum():
                continue
            if digits >= _LEAST_DIGITS and (matches := matches + 1) <= _MOST_MATCHES:
                whole = is_right and agree.sum() == compared.sum()
                strength = min(digits, _MOST_DIGITS) - 0.2 * (not whole)
                yield Equation(claim, claims, strength, whole, is_sum and len(claims) == 2)

    def _add_unshown(
        self, label: str, values: Array, costs: Array, inputs: list[list[_Term]]
    ) -> None:
        """The likeliest values of a step, for forms that go on without showing it."""
        least, most = self._usual.get(label, (0.0, np.inf))
        largest = np.where(np.isfinite(values), values, -np.inf).max(axis=1)
        fitting = np.flatnonzero((largest >= least) & (largest > 0) & (largest <= 2 * most))
        terms, best = self._terms[label], costs[fitting].min(initial=np.inf)
        for index in fitting[np.argsort(costs[fitting], kind="stable")][: 2 * _MOST_TERMS]:
            if costs[index] > best + CLEAR:
                break
            if claims := _joined(inputs, int(index)):
                terms.append(_Term(values[index], claims, costs[index] + _UNSHOWN))
        self._terms[label] = self._likeliest(terms, 2 * _MOST_TERMS)


def _worked(formula: Formula, inputs: Sequence[Sequence[_Term]]) -> tuple[Array, Array]:
    """A row of values and a cost for each combination of the inputs."""
    arrays, costs = [], np.zeros([1] * len(inputs))
    for axis, terms in enumerate(inputs):
        shape = [len(terms) if n == axis else 1 for n in range(len(inputs))]
        arrays.append(np.array([term.values for term in terms]).reshape(*shape, -1))
        costs = costs + np.array([term.cost for term in terms]).reshape(shape)
    values = np.broadcast_to(formula.of(arrays), (*costs.shape, arrays[0].shape[-1]))
    return values.reshape(costs.size, -1), costs.reshape(-1)


def _joined(inputs: Sequence[Sequence[_Term]], index: int) -> frozenset[Claim] | None:
    """The claims of one combination, unless a strip or a quantity has two."""
    claims: frozenset[Claim] = frozenset()
    for terms in reversed(inputs):
        index, own = divmod(index, len(terms))
        claims |= terms[own].claims
    distinct = len({c.strip for c in claims}) == len({c.label for c in claims}) == len(claims)
    return claims if distinct else None


def _may_give(inputs: frozenset[Claim], result: Strip) -> bool:
    """A formula says what its cell rests on, and a typed number rests on no formula's result."""
    for claim in inputs:
        strip = claim.strip
        if strip is result or strip.numbers == result.numbers:
            return False
        if result.is_computed and strip.origins.isdisjoint(result.precedents):
            return False
        if strip.is_computed and not result.origins.isdisjoint(strip.precedents):
            return False
        if strip.follows_from(result.page) and not result.is_computed:
            return False
    return not any(_takes_one_of(mean, inputs) for mean in result.means)


def _takes_one_of(averaged: set[tuple[Page, Place]], inputs: frozenset[Claim]) -> bool:
    """Whether one cell would stand for the mean that the form takes, being near it."""
    own = [claim.strip for claim in inputs if not averaged.isdisjoint(claim.strip.origins)]
    return len(own) == 1 and own[0].is_single
