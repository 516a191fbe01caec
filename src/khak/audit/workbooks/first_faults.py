"""The first cells that go wrong in one test of a workbook."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from khak.audit.workbooks.cells import Book
from khak.audit.workbooks.circles import wrong_circles
from khak.audit.workbooks.constants import typed_constants
from khak.audit.workbooks.copied import odd_cells, odd_in_runs
from khak.audit.workbooks.faults import Fault
from khak.audit.workbooks.judging import Judge
from khak.audit.workbooks.mistakes import CAUSES
from khak.audit.workbooks.read_off import misread_results
from khak.audit.workbooks.recompute import SHARE, HeldLine, Number
from khak.audit.workbooks.registers import Registers
from khak.audit.workbooks.runs import outline, runs_in
from khak.audit.workbooks.scope import Scope
from khak.audit.workbooks.short_ranges import short_means, short_ranges
from khak.audit.workbooks.tables import Table, across_blocks, tables_of
from khak.audit.workbooks.tares import unused_tares
from khak.audit.workbooks.unlisted import Search
from khak.core.places import Cell
from khak.project.model import Test
from khak.reader.forms.contents import is_numeric
from khak.reader.forms.pieces import Piece

_MOST_ODD = 100  # cells of one workbook that are named with no mapping
_MOST_STEPS = 6  # upstream, from a line that differs to one that the mapping does not list


class Judged(NamedTuple):
    faults: list[Fault]
    numbers: dict[Cell, Number]  # that were checked
    by_formula: set[Cell]  # those at fault however the readings were mapped


def formula_faults(book: Book) -> list[Fault]:
    """The faults that a workbook's formulas show with no mapping, whatever they work out."""
    runs = list(runs_in(book))
    lone = _distinct([*short_means(runs, book), *wrong_circles(book), *unused_tares(book)])
    return _distinct([*islice(odd_in_runs(runs, book), _MOST_ODD), *_gathered(lone, book)])


def _gathered(faults: Iterable[Fault], book: Book) -> Iterator[Fault]:
    """One fault for the cells of a worksheet that have like formulas."""
    groups: dict[object, list[Fault]] = {}
    for fault in faults:
        groups.setdefault((fault.cell.source, outline(fault.cell, book)), []).append(fault)
    return (replace(own[0], also=[one.cell for one in own[1:]]) for own in groups.values())


def _distinct(faults: Sequence[Fault]) -> list[Fault]:
    """The first of each cell."""
    return list({fault.cell: fault for fault in reversed(faults)}.values())[::-1]


def first_faults(
    test: Test,
    pieces: Sequence[Piece],
    book: Book,
    workbook: Sequence[Piece],
    registers: Registers,
    shown: Sequence[Fault],
) -> Judged:
    """`workbook` has every test's pieces, and `shown` are its `formula_faults`."""
    tables = tables_of(test, pieces)
    sources = {grid.source for piece in pieces for grid in piece.grids}
    near = [piece for piece in workbook if any(grid.source in sources for grid in piece.grids)]
    taken = {cell for piece in near for cell in (*piece.cells(), *piece.compared_cells())}
    runs = (run for piece in near for stretch in piece.ranges.stretches for run in stretch)
    read = {run.cell(n) for run in runs if is_numeric(run.label.field) for n in range(run.length)}
    for table in tables:
        table.stated += (listed := registers.stated(table))
        taken.update(cell for line in listed for cell in line.cells)
    search = Search(tables, book, taken, read)
    search.by_values()
    search.by_headings()
    lines = _held(test, tables)
    for _step in range(_MOST_STEPS):
        if not any(search.upstream(held) or search.summed_up(held) for held in lines):
            break
        lines = _held(test, tables)
    numbers = {number.cell: number for held in lines for number in held.numbers}
    constants = list(typed_constants(tables, book))
    tables += across_blocks(tables)
    by_formula = [*constants, *odd_cells(tables, book), *short_ranges(tables, book, test.name)]
    by_formula += misread_results(tables, book)
    by_formula += (fault for piece in pieces for fault in registers.odd_cells(piece))
    by_formula += _bearing_on(tables, shown, book)
    faults = {fault.cell: fault for fault in Judge(test, lines, book).faults()}
    for fault in (fault for fault in by_formula if fault.cell not in faults):
        faults = {cell: own for cell, own in faults.items() if cell not in fault.also}
    spoilt = {cell for fault in faults.values() for cell in fault.also}
    for fault in _distinct(by_formula):
        if own := faults.get(fault.cell):
            is_known = own.cause in CAUSES and own.formula
            faults[fault.cell] = own if is_known else replace(own, cause=fault.cause)
        elif fault.cell not in spoilt and not _is_borne_out(fault, numbers.get(fault.cell)):
            faults[fault.cell] = _named(fault, numbers.get(fault.cell))
    odd = {fault.cell for fault in by_formula}
    return Judged(_first(list(faults.values()), odd, numbers, book), numbers, odd)


def _bearing_on(tables: Sequence[Table], faults: Sequence[Fault], book: Book) -> Iterator[Fault]:
    """Those in a test's own cells, or in what they are worked from."""
    lines = [line for table in tables for line in (*table.readings.values(), *table.stated)]
    own = {cell for line in lines for cell in line.cells}
    return (f for f in faults if not own.isdisjoint({f.cell, *book.dependents([f.cell])}))


def _held(test: Test, tables: Sequence[Table]) -> list[HeldLine]:
    scopes = {table: Scope(table, tables) for table in tables}
    return [
        HeldLine(line, [scopes[table], *(scopes[t] for t in _summed_up_by(table, tables))], test)
        for table in tables
        for line in table.stated
    ]


def _summed_up_by(table: Table, tables: Sequence[Table]) -> Iterable[Table]:
    """The trials that a table of single cells may hold a mean or a peak of."""
    block = table.piece.block
    others = (other for other in tables if other.trials and not table.trials)
    return (other for other in others if block is None or other.piece.block in (None, block))


def _is_borne_out(fault: Fault, number: Number | None) -> bool:
    """Whether the readings give the odd cell, and not what its neighbours' formula would."""
    if (
        not number
        or number.held.is_single
        or fault.also
        or fault.recomputed is None
        or number.gap > SHARE
    ):
        return False
    usual = number.stated * fault.recomputed / (fault.stated or 1)
    return abs(number.stated - number.own) <= abs(usual - number.own)


def _named(fault: Fault, number: Number | None) -> Fault:
    if number is None:
        return fault
    line = number.held.line
    # A percentage's format shows 100 times what is stored.
    shown = line.values[number.trial] / line.scale / (fault.stated or 1)
    return replace(
        fault,
        label=line.field.label,
        stated=shown * fault.stated,
        recomputed=fault.recomputed and shown * fault.recomputed,
        unit=line.unit if abs(number.held.factor - 1) < 0.05 else "",
    )


def _first(
    faults: Sequence[Fault], odd: set[Cell], numbers: dict[Cell, Number], book: Book
) -> list[Fault]:
    """Without those that follow from another: by their formulas, or as results of the test."""

    def is_result(fault: Fault) -> bool:
        number = numbers.get(fault.cell)
        held = number.held if number else None
        return bool(held and held.is_single and held.owns and not held.has_stated_inputs)

    def follows(fault: Fault, other: Fault) -> bool:
        if not behind[fault].isdisjoint((other.cell, *other.also)):
            # Only after a cell that khak knows can it tell a second mistake from the first.
            is_second = fault.cause in CAUSES and other.cell in numbers
            return not is_second and fault.cell not in odd
        return not fault.formula and is_result(fault) and not is_result(other)

    behind = {fault: book.precedents(fault.cell) for fault in faults}
    kept = (f for f in faults if not any(follows(f, other) for other in faults if other is not f))
    return sorted(kept, key=lambda fault: fault.cell[1:])
