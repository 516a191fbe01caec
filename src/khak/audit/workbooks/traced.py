"""Follows a wrong result back through cells that only repeat others or take their mean."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import product

from khak.audit.workbooks.cells import Book, unrounded
from khak.audit.workbooks.faults import Fault
from khak.audit.workbooks.recompute import Number
from khak.audit.workbooks.runs import moved
from khak.core.places import Cell
from khak.formats.workbooks.formulas import Call, Reference, references

_MOST_STEPS = 6
_CLOSE = 0.03  # of khak's value: a cell so near it holds that result


def traced(fault: Fault, numbers: Mapping[Cell, Number], book: Book) -> Fault:
    """The fault at the cell that works the result out, such as one behind a report page."""
    number = numbers[fault.cell]
    stored, held = book.number(fault.cell), number.held
    if fault.also or not (held.is_single and stored and fault.recomputed and fault.stated):
        return fault
    shown = fault.stated / stored  # a percentage's format shows 100 times what is stored
    rows = [own.value * fault.stated / number.stated for own in held.owns if own.row is not None]
    for _step in range(_MOST_STEPS):
        tree = unrounded(book.tree(fault.cell))
        named = (one for found in references(tree) for one in book.cells_of(found, fault.cell))
        taken, dues = list(filter(book.number, named)), list[float]()
        if isinstance(tree, Reference):
            dues = [fault.recomputed or 0.0]
        elif isinstance(tree, Call) and tree.name == "AVERAGE":
            dues = rows if all(isinstance(one, Reference) for one in tree.operands) else []
        wrong = {
            cell: due
            for cell, due in zip(taken, dues, strict=False)
            if not _holds(cell, due / shown, book)
        }
        if len(taken) != len(dues) or not wrong or not all(map(book.formula, wrong)):
            break
        (cell, due), *others = wrong.items()
        is_sound = any(numbers[one].agrees for one in book.users(cell) if one in numbers)
        if cell in numbers or is_sound or (len(taken) == 1 and _is_beside(cell, due / shown, book)):
            break  # that cell is sound, but is not the one to take
        stated, also = shown * (book.number(cell) or 0), [other for other, _due in others]
        fault = replace(fault, cell=cell, stated=stated, recomputed=due, also=also)
        fault = replace(fault, formula=book.formula(cell))
        if also:
            break
    return fault


def _holds(cell: Cell, value: float, book: Book) -> bool:
    return abs((book.number(cell) or 0) - value) <= _CLOSE * abs(value)


def _is_beside(cell: Cell, value: float, book: Book) -> bool:
    near = (moved(cell, axis, step) for axis, step in product((1, 2), (-2, -1, 1, 2)))
    return any(book.formula(one) and _holds(one, value, book) for one in near)
