"""Areas of circles with a wrong divisor, which a formula shows by itself."""

import math
from collections.abc import Iterator

from khak.audit.workbooks.cells import Book
from khak.audit.workbooks.faults import Fault
from khak.core.text import _
from khak.formats.workbooks.formulas import Call, Reference, Tree, nodes, references

_CLOSE = 0.002  # π as 3.14
_WRONG = (2, 3)  # in place of 4, or of 1 for a radius


def wrong_circles(book: Book) -> Iterator[Fault]:
    """Formulas of nothing but π, the square of one cell and numbers."""
    for cell in book.formula_cells:
        tree, stored = book.tree(cell), book.number(cell)
        if not stored or not any(map(_is_pi, nodes(tree))) or _power(tree) != 2:
            continue
        size, *others = set(references(tree))
        if others or not (across := book.calculated(size, cell)):
            continue
        for divisor in _WRONG:
            tens = math.log10(abs(stored) * divisor / (math.pi * across**2))
            if abs(tens - round(tens)) < _CLOSE / math.log(10):
                cause = _("It is π d² / {divisor}, but the area of a circle is π d² / 4.")
                cause, due = cause.fill(divisor=divisor), stored * divisor / 4
                yield Fault(cell, None, stored, due, "", cause, (), book.formula(cell))


def _is_pi(node: Tree) -> bool:
    return node == Call("PI") or (isinstance(node, float) and abs(node / math.pi - 1) < _CLOSE)


def _power(tree: Tree) -> float:
    """That of the cells in a product; NaN if it is no product."""
    match tree:
        case Reference():
            return 1
        case float() | Call("PI"):
            return 0
        case Call("*" | "/" as sign, (left, right)):
            return _power(left) + _power(right) * (1 if sign == "*" else -1)
        case Call("^" | "POWER", (base, float(exponent))):
            return _power(base) * exponent
    return math.nan
