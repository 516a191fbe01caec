"""Areas of circles with a wrong divisor, which a formula shows by itself."""

import math
from collections.abc import Iterator

from khak.audit.workbooks.cells import Book, unrounded
from khak.audit.workbooks.faults import Fault
from khak.core.text import _
from khak.formats.workbooks.formulas import Call, Reference, Tree, references

_CLOSE = 0.002  # π as 3.14
_WRONG = (2, 3)  # in place of 4, or of 1 for a radius

Factor = tuple[Tree, float]  # with its power


def wrong_circles(book: Book) -> Iterator[Fault]:
    """Products of nothing but π, the square of one cell, a divisor and powers of ten."""
    for cell in book.plain_cells:
        tree, stored = unrounded(book.tree(cell)), book.number(cell)
        if not stored or len(set(references(tree))) != 1:
            continue
        factors = [(one, power) for one, power in _factors(tree, 1) if _digits(one) != 1]
        sizes = sum(power for one, power in factors if isinstance(one, Reference))
        others = [(_digits(one), n) for one, n in factors if not isinstance(one, Reference)]
        for divisor in _WRONG if sizes == 2 and len(others) == 2 else ():
            if set(others) == {(math.pi, 1), (divisor, -1)}:
                cause = _("It is π d² / {divisor}, but the area of a circle is π d² / 4.")
                cause, due = cause.fill(divisor=divisor), stored * divisor / 4
                yield Fault(cell, None, stored, due, "", cause, (), book.formula(cell))


def _factors(tree: Tree, power: float) -> Iterator[Factor]:
    match tree:
        case Call("*" | "/" as sign, (left, right)):
            yield from _factors(left, power)
            yield from _factors(right, power if sign == "*" else -power)
        case Call("^" | "POWER", (base, float(exponent))):
            yield from _factors(base, power * exponent)
        case _:
            yield tree, power


def _digits(tree: Tree) -> float | None:
    """A constant without its power of ten, so 2 for 200."""
    if not isinstance(tree, float) or not tree:
        return math.pi if tree == Call("PI") else None
    digits = float(f"{tree:e}".partition("e")[0])
    return math.pi if abs(digits / math.pi - 1) < _CLOSE else digits
