"""Masses that are used with their container, while the container's own is used by nothing."""

import math
from collections.abc import Iterator

from khak.audit.workbooks.cells import Book, unguarded
from khak.audit.workbooks.faults import Fault
from khak.audit.workbooks.mistakes import NO_TARE
from khak.audit.workbooks.runs import moved
from khak.audit.workbooks.unlisted import heading_of
from khak.core.normalise import plain_text
from khak.core.places import Cell
from khak.core.text import _, sentences
from khak.formats.workbooks.formulas import Call, Reference, Tree, nodes
from khak.reader.labels.vocabulary import notions_in

_CONTAINERS = frozenset(("tin", "mould", "ring", "sieve", "flask"))
_CONTENTS = frozenset(("soil", "wet", "dry", "water"))
_MASSES = frozenset(("mass", "empty", "tare", "gram"))
_OTHERS = frozenset(
    ("number", "volume", "diameter", "height", "area", "constant", "size", "reading")
)
_LEAST = 0.03  # of a weighing: a lighter container would hardly matter
_REACH = 30  # rows and columns from a weighing to its container's
_MOST_CELLS = 1_000  # of a workbook that are looked at


def unused_tares(book: Book) -> Iterator[Fault]:
    tares = _Tares(book)
    for cell in book.plain_cells[:_MOST_CELLS]:
        stored, tree = book.number(cell), unguarded(book.tree(cell))
        for reference in (
            _used_whole(tree, cell, book) if stored and not _is_gross(cell, book) else ()
        ):
            (gross,) = book.cells_of(reference, cell) or [cell]
            if stored and not book.formula(gross) and (tare := tares.unused_of(gross)):
                net = (book.number(gross) or 0) - (book.number(tare) or 0)
                due = book.calculated(_with_net(tree, reference, net), cell)
                unused = _("No formula uses {cell}.").fill(cell=tare.address)
                cause = sentences([NO_TARE, unused])
                yield Fault(cell, None, stored, due, "", cause, (), book.formula(cell))
                break


def _is_gross(cell: Cell, book: Book) -> bool:
    """Whether it only converts a weighing, from which another formula subtracts."""
    users = book.users(cell) if len(set(book.inputs(cell))) == 1 else ()
    calls = ((user, node) for user in users for node in nodes(book.tree(user)))
    firsts = ((u, n.operands[0]) for u, n in calls if isinstance(n, Call) and n.name == "-")
    return any(isinstance(one, Reference) and cell in book.cells_of(one, u) for u, one in firsts)


def _factors(tree: Tree) -> Iterator[Tree]:
    for node in nodes(tree):
        yield from node.operands if isinstance(node, Call) and node.name in ("*", "/") else ()


def _used_whole(tree: Tree, cell: Cell, book: Book) -> list[Reference]:
    """The cells that a formula multiplies or divides, or that it repeats for another to do so."""
    found = list(_factors(tree))
    if isinstance(tree, Reference):
        users = ((user, one) for user in book.users(cell) for one in _factors(book.tree(user)))
        if any(isinstance(one, Reference) and cell in book.cells_of(one, u) for u, one in users):
            found.append(tree)
    return [one for one in found if isinstance(one, Reference) and one.size == 1]


def _with_net(tree: Tree, gross: Reference, net: float) -> Tree:
    """A difference of two weighings stays as it is."""
    if isinstance(tree, Call) and tree.name == "-" and gross in tree.operands:
        return tree
    if isinstance(tree, Call):
        return Call(tree.name, tuple(_with_net(one, gross, net) for one in tree.operands))
    return net if tree == gross else tree


class _Tares:
    def __init__(self, book: Book):
        self._book = book
        self._notions: dict[tuple[Cell, bool], frozenset[str]] = {}

    def unused_of(self, gross: Cell) -> Cell | None:
        """The nearest mass of an empty container of its kind, if nothing is worked from that."""
        for down in (False, True):
            notions = self._named(gross, down)
            if notions & _CONTENTS and "and" in notions:
                tare = next(
                    (one for one in self._near(gross, down) if self._is_tare(one, notions)), None
                )
                return tare if tare and self._is_unused(tare, gross) else None
        return None

    def _near(self, gross: Cell, down: bool) -> Iterator[Cell]:
        """The numbers of its own trial, and then those around it."""
        own = [moved(gross, 1 + down, step) for n in range(1, 7) for step in (-n, n)]
        yield from filter(self._book.number, own)
        rows = range(max(gross.row - _REACH, 0), gross.row + _REACH)
        around = (Cell(gross.source, row, column) for row in rows for column in range(_REACH))
        yield from sorted(filter(self._book.number, around), key=lambda c: abs(c.row - gross.row))

    def _is_tare(self, cell: Cell, gross: frozenset[str]) -> bool:
        """A container's number is whole, and its heading names no mass."""
        is_whole = (self._book.number(cell) or 0) % 1 == 0
        return any(
            (notions & _MASSES or not is_whole) and notions.isdisjoint(_CONTENTS | _OTHERS)
            for notions in (self._named(cell, down) for down in (False, True))
            if notions & gross & _CONTAINERS or ("tare" in notions and not gross & _CONTAINERS)
        )

    def _is_unused(self, tare: Cell, gross: Cell) -> bool:
        book = self._book
        is_lighter = _LEAST < (book.number(tare) or 0) / (book.number(gross) or math.inf) < 1
        is_alone = not book.formula(tare) or gross not in book.precedents(tare)
        # A form may also have the mass typed into its formulas.
        typed = (node for user in book.dependents([gross]) for node in nodes(book.tree(user)))
        return is_lighter and is_alone and not book.users(tare) and book.number(tare) not in typed

    def _named(self, cell: Cell, down: bool) -> frozenset[str]:
        """The notions of the heading of its column, or of its row."""
        if (cell, down) not in self._notions:
            line = [cell]
            while self._book.number(before := moved(line[-1], 2 - down, -1)) and before != line[-1]:
                line.append(before)
                if (before, down) in self._notions:
                    break
            heading = plain_text(" ".join(heading_of(line[-1], down, self._book)[-2:]))
            notions = self._notions.get((line[-1], down), frozenset(notions_in(heading)))
            self._notions |= {(one, down): notions for one in line}
        return self._notions[cell, down]
