"""Whether a number that differs from khak's shows a fault of the form, or of how khak read it."""

from collections.abc import Iterable, Mapping

from khak.audit.workbooks.causes import UNEXPLAINED
from khak.audit.workbooks.cells import Book
from khak.audit.workbooks.faults import Fault
from khak.audit.workbooks.recompute import HeldLine, Number
from khak.audit.workbooks.workings import MEANS, PEAKS, behind, workings
from khak.core.places import Cell
from khak.formats.workbooks.formulas import references
from khak.project.model import Test
from khak.reader.forms.parts import SAMPLE
from khak.reader.forms.pieces import Piece

_COARSE = 0.02  # of a typed number: a last digit so great lets it fit a mistake by chance


class Trust:
    """The form's formulas, and its other tests, may each speak against one test's reading."""

    def __init__(self, numbers: Mapping[Test, Iterable[Number]], book: Book):
        self._book = book
        self._borne_out = {n.cell for own in numbers.values() for n in own if n.agrees}
        self._read: dict[Cell, set[Piece]] = {}
        for held in {number.held for own in numbers.values() for number in own}:
            table = held.scopes[0].table
            for cell in (cell for line in table.readings.values() for cell in line.cells):
                self._read.setdefault(cell, set()).add(table.piece)

    def is_misread(self, fault: Fault, number: Number) -> bool:
        cell, held, book = number.cell, number.held, self._book
        is_typed = not book.formula(cell)
        if is_typed and cell in self._read:
            return True
        if any(other.agrees and other.is_telling for other in held.numbers):
            return False
        if is_typed and not held.is_single and self._is_stray(held):
            return True
        sources, precedents = _sources(held), book.precedents(cell)
        used = {one for cells in sources.values() for one in cells}
        if precedents and used and precedents.isdisjoint(used.union(*map(book.precedents, used))):
            return True
        if self._spans_tests(precedents, held.scopes[0].table.piece):
            return True
        unproved = {label for scope in held.scopes for label in scope.table.piece.part.unproved}
        if unproved and cell in self._borne_out:
            return True
        if fault.cause == UNEXPLAINED and self._takes_unread(precedents, held):
            return True
        if unproved.isdisjoint(sources):
            return False
        if any(cell in book.precedents(one) for one in used):
            return True
        step = held.factor * held.line.steps[number.trial]
        is_odd = any(check.id == "unusual_value" for check in held.test.checks)
        return is_typed and (is_odd or step > _COARSE * abs(number.stated))

    def _is_stray(self, held: HeldLine) -> bool:
        """Whether a line is typed and unused among formulas, as the numbers of tins are."""
        book, others = self._book, held.scopes[0].table.stated
        is_alone = not any(book.formula(cell) or book.users(cell) for cell in held.line.cells)
        return is_alone and any(book.formula(cell) for line in others for cell in line.cells)

    def _takes_unread(self, precedents: set[Cell], held: HeldLine) -> bool:
        """Whether a cell is worked from a typed number that is no reading of this test."""
        book = self._book
        tables = (table for scope in held.scopes for table in scope.tables)
        read = {cell for one in tables for line in one.readings.values() for cell in line.cells}
        read |= {one for cell in read for one in book.precedents(cell)}
        named = (
            one
            for cell in (*precedents, held.line.cells[0])
            for found in references(book.tree(cell))
            for one in (book.cells_of(found, cell) if found.size == 1 else ())
        )
        return any(book.number(one) and not book.formula(one) and one not in read for one in named)

    def _spans_tests(self, precedents: set[Cell], piece: Piece) -> bool:
        """Whether a cell is worked from blocks that khak took for tests of their own."""
        readers = (self._read[one] for one in precedents if one in self._read)
        return piece.part.each == SAMPLE and any(
            piece not in own and any(other.part is piece.part for other in own) for own in readers
        )


def _sources(held: HeldLine) -> dict[str, tuple[Cell, ...]]:
    """The readings from which khak works out a line: all, if it is a result with no formula."""
    quantity = MEANS.get(held.quantity) or PEAKS.get(held.quantity) or held.quantity
    lines = [line for scope in held.scopes for line in scope.readings()]
    labels = {quantity, *behind(quantity)} if workings(quantity) else {n.label for n in lines}
    found: dict[str, tuple[Cell, ...]] = {}
    for line in (line for line in lines if line.label in labels):
        found[line.label] = (*found.get(line.label, ()), *line.cells)
    return found
