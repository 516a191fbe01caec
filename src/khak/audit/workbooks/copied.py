"""Cells that depart from the formula which the trials beside them share."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from khak.audit.workbooks.cells import Book, unguarded, unrounded
from khak.audit.workbooks.faults import TYPED_OVER, Fault
from khak.audit.workbooks.mistakes import WET_BASIS
from khak.audit.workbooks.runs import (
    Run,
    addresses,
    axis_of,
    carried_on,
    is_set_apart,
    is_treated_alike,
    moved,
    readdressed,
)
from khak.audit.workbooks.tables import Table, stated_line
from khak.audit.workbooks.unlisted import ANY, worked_lines
from khak.core.places import Cell
from khak.core.text import Text, _
from khak.formats.workbooks.formulas import Call, Reference, Tree, nodes, references, tree_of
from khak.reader.forms.contents import holds_number
from khak.reader.labels.known import Label

_NEIGHBOURS = 3  # on either side
_SAME = 1e-9
_TYPED = 0.003  # of a value: what whoever worked it out by hand may have rounded away
_NEAR, _FAR = 0.3, 3  # as a share, and as a factor, of what the formula would give


class Odd(NamedTuple):
    """A cell of a line, and the formula that it would have if it were like the others."""

    cell: Cell
    line: Sequence[Cell]
    usual: str
    like: Sequence[Cell]  # those near it that have this formula
    due: float  # what that gives


def odd_cells(tables: Sequence[Table], book: Book) -> Iterator[Fault]:
    """In the lines of a test's tables, whose cells are known to be trials."""
    for table in tables:
        varies = _may_differ(table)
        for cells in worked_lines(table, book) if len(table) > 1 else ():
            for kind in dict.fromkeys(table.kinds):
                own = {cells[n]: varies[n] for n, its in enumerate(table.kinds) if its == kind}
                for odd in _odd_in(list(own), book):
                    yield from _faults(odd, book, own[odd.cell])


def odd_in_runs(runs: Sequence[Run], book: Book) -> Iterator[Fault]:
    """With no mapping, a cell at the end of a run may be a total or some other quantity."""
    starts = {(run.cells[0], axis_of(run.cells)): run.cells for run in runs}
    for cells, before, after in runs:
        found = list(_odd_in(cells, book))
        if before and not found:
            found += _odd_in([before, *cells], book, before)
        if after and not found:
            found += _odd_in([*cells, after], book, after)
        for odd in found:
            if _is_trial(odd, book) and not _is_copied_across(odd, book):
                yield from _faults(odd, book, is_set_apart([odd.cell], odd.like, book, True))
        if after and (block := starts.get((after, axis_of(cells)))):
            yield from _odd_block(block, cells[-1], book) or _odd_block(cells, after, book)


def _may_differ(table: Table) -> list[bool]:
    """For each trial, whether its sieve or its temperature may call for a formula of its own."""
    temperature = table.readings.get("temperature")
    if "sieve" in table.readings or not temperature:
        return ["sieve" in table.readings] * len(table)
    values, is_hydrometer = temperature.values.tolist(), "reading" in table.readings
    return [is_hydrometer or values.count(value) < 2 for value in values]


def _odd_in(line: Sequence[Cell], book: Book, only: Cell | None = None) -> Iterator[Odd]:
    if len(line) < 2 or not any(map(book.formula, line)):
        return
    for n, cell in enumerate(line):
        if only not in (None, cell) or not book.number(cell):
            continue
        if n > 1 and book.formula(cell) and book.copied(line[n - 1], cell) == book.formula(cell):
            continue  # as nearly every cell is
        usual, like = _usual(line, n, book)
        if not like or (tree := tree_of(usual)) == book.tree(cell):
            continue
        if len(line) == 2 and not _is_odd_of_two(cell, like[0], tree, book):
            continue
        named = _named(tree, cell, book)
        singles = (book.cells_of(found, cell) for found in _worked_from(tree) if found.size == 1)
        if not named or not all(holds_number(book.at(one)) for found in singles for one in found):
            continue  # it is no trial of this line
        is_start = not n and any(_lies_before(one, cell, line[1]) for one in named)
        if not is_start and (due := book.calculated(tree, cell)) is not None:
            yield Odd(cell, line, usual, like, due)


def _usual(line: Sequence[Cell], n: int, book: Book) -> tuple[str, list[Cell]]:
    """The formula that a cell's neighbours agree on, as copies or in even steps, and which do."""
    near = [m for m in range(n - _NEIGHBOURS, n + _NEIGHBOURS + 1) if m != n and 0 <= m < len(line)]
    for way in (_copies, _stepped):
        formulas = way(line, near, n, book)
        for usual, votes in Counter(formulas.values()).most_common(1):
            if votes >= len(near) - (len(near) > 3):  # a long line may have two faults
                return usual, [line[m] for m, formula in formulas.items() if formula == usual]
    return "", []


def _copies(line: Sequence[Cell], near: Sequence[int], n: int, book: Book) -> Mapping[int, str]:
    return {m: book.copied(line[m], line[n]) for m in near if book.formula(line[m])}


def _stepped(line: Sequence[Cell], near: Sequence[int], n: int, book: Book) -> Mapping[int, str]:
    """What each neighbour leads to, with the next one."""
    pairs = zip(near, [*near[1:], *near[-2:-1]], strict=False)
    found = {pair[0]: carried_on(line, pair, n, book, len(near) > 2) for pair in pairs}
    return {m: formula for m, formula in found.items() if formula}


def _named(tree: Tree, cell: Cell, book: Book) -> set[Cell]:
    return {one for found in references(tree) for one in book.cells_of(found, cell)}


def _worked_from(tree: Tree) -> list[Reference]:
    """A formula's references, but for a cell that is only tested for a blank or looked up."""
    calls = (node for node in nodes(tree) if isinstance(node, Call) and node.name == "VLOOKUP")
    keys = [key for call in calls for key in call.operands[:1]]
    return [found for found in references(unguarded(tree)) if found not in keys]


def _is_odd_of_two(cell: Cell, other: Cell, usual: Tree, book: Book) -> bool:
    """With no majority: a typed number of about the size, or a formula that leaves its trial."""
    axis = axis_of([cell, other])
    trials, (own, theirs) = {cell[axis], other[axis]}, map(book.inputs, (cell, other))
    if trials.intersection(one[axis] for one in theirs) != {other[axis]}:
        return False
    if book.formula(cell):
        is_astray = _is_level(other, axis, book) and not _is_level(cell, axis, book)
        is_slip = is_astray or trials <= {one[axis] for one in own}
        return len(own) == len(theirs) and (is_slip or _is_wet(cell, usual, book))
    due, stored = book.calculated(usual, cell), book.number(cell)
    return bool(due and stored and len(theirs) > 1 and abs(stored / due - 1) < _NEAR)


def _is_level(cell: Cell, axis: int, book: Book) -> bool:
    """Whether a formula names only its own trial, and fixed cells."""
    named = (one for one in addresses(book.formula(cell)) if not any(one.dollars))
    return all(one.place[axis - 1] == cell[axis] and not one.worksheet for one in named)


def _is_wet(cell: Cell, usual: Tree, book: Book) -> bool:
    """Whether a cell is w / (1 + w), from the same cells as a formula that gives w."""
    stored, due = book.number(cell), book.calculated(usual, cell)
    if not (stored and due) or set(book.inputs(cell)) != _named(usual, cell, book):
        return False
    return any(abs(stored * (whole + due) / (whole * due) - 1) < _SAME for whole in (1, 100))


def _lies_before(cell: Cell, first: Cell, second: Cell) -> bool:
    """Whether a cell is level with a trial before the first: a running sum starts differently."""
    if cell.source != first.source:
        return False
    if first.column == second.column:
        return cell.row == 2 * first.row - second.row
    return cell.column == 2 * (first.column or 0) - (second.column or 0)


def _is_trial(odd: Odd, book: Book) -> bool:
    """A cell between like ones is. One at an end must be nearly like them."""
    cell, line, tree = odd.cell, odd.line, tree_of(odd.usual)
    # A list of unlike quantities may each be converted or rounded, or be fetched for a report.
    is_simple = len({one for one in addresses(odd.usual) if not one.is_fixed}) < 2
    if is_simple and not is_treated_alike(cell, odd.like[0], book):
        return False
    if cell not in (line[0], line[-1]) and len(line) > 3:
        return True
    if not book.formula(cell):
        is_used = bool(book.users(cell)) or not any(map(book.users, odd.like))
        return is_used and abs((book.number(cell) or 0) - odd.due) < _NEAR * abs(odd.due)
    own, usual = set(book.inputs(cell)), _named(tree, cell, book)
    if len(line) == 2:
        is_unused = len(usual - own) == 1 and not any(map(book.users, usual - own))
        return is_unused or _is_wet(cell, tree, book)
    if _is_alike(odd, book):
        return len(own - usual) <= 1
    return own <= usual and _terms(book.tree(cell)) <= _terms(tree)


def _terms(tree: Tree) -> set[str | float | None]:
    """A formula's functions and numbers."""
    found = (node.name if isinstance(node, Call) else node for node in nodes(tree))
    return {one for one in found if not isinstance(one, Reference)} - set("+-*/")


def _is_copied_across(odd: Odd, book: Book) -> bool:
    """Whether it belongs to a line that crosses this one."""
    cell, across = odd.cell, 3 - axis_of(odd.line)
    beside = (other for step in (-1, 1) if (other := moved(cell, across, step)) != cell)
    return bool(book.formula(cell)) and any(
        book.copied(other, cell) == book.formula(cell) for other in beside
    )


def _faults(odd: Odd, book: Book, varies: bool) -> Iterator[Fault]:
    """The cell's fault, unless it may rightly differ. If it `varies`, so may its constants."""
    cell, due, stored = odd.cell, odd.due, book.number(odd.cell) or 0.0
    if not (formula := book.formula(cell)):
        typed = stated_line(Label(ANY, None), [cell], [book.at(cell)])
        is_full = stored in (1, 100) and cell == odd.line[0]  # all passes the first sieve
        is_alike = abs(due) / _FAR < abs(stored) < _FAR * abs(due)  # or it is another table's
        if abs(stored - due) > typed.steps[0] + _TYPED * abs(due) and is_alike and not is_full:
            yield Fault(cell, None, stored, due, "", TYPED_OVER)
    elif unrounded(book.tree(cell)) not in (None, unrounded(tree_of(odd.usual))) and _departs(
        odd, book, varies
    ):
        yield Fault(cell, None, stored, due, "", _unlike(formula, odd.usual), (), formula)


def _unlike(own: str, usual: str) -> Text:
    cause = _("Its formula is {own}, where the trials beside it have the like of {usual}.")
    return cause.fill(own=f"={own}", usual=f"={usual}")


def _departs(odd: Odd, book: Book, varies: bool) -> bool:
    cell, tree = odd.cell, tree_of(odd.usual)
    off = abs((book.number(cell) or 0.0) - odd.due) / (abs(odd.due) or 1)
    own, usual = set(book.inputs(cell)), _named(tree, cell, book)
    fixed = usual.intersection(*map(book.inputs, odd.like)) if len(odd.like) > 1 else set()
    pairs = zip(nodes(book.tree(cell)), nodes(tree), strict=False)
    changed = [a for a, b in pairs if a != b and not isinstance(a, Call)]
    if _is_alike(odd, book) and all(isinstance(node, Reference) for node in changed):
        is_constant = varies and bool(usual - own) and usual - own <= fixed
        return off > _SAME and not is_constant and not _may_be_picked(odd, own, usual, book)
    if off <= _TYPED or (varies and not (own < usual and usual - own - fixed)):
        return False
    if cell != odd.line[0] or _is_alike(odd, book):
        return True
    # The first trial may lack a factor that holds only for the others, as on a coarse sieve.
    taken_off = (n.operands[-1] for n in nodes(tree) if isinstance(n, Call) and n.name == "-")
    tares = {one for node in taken_off for one in _named(node, cell, book)}
    return own <= usual and (usual - own) & fixed <= tares


def _may_be_picked(odd: Odd, own: set[Cell], usual: set[Cell], book: Book) -> bool:
    """Whether each trial may pick its own entry from a list, which is in step only by chance."""
    sources = {one.source for one in own ^ usual}
    is_copy = len(set(_worked_from(tree_of(odd.usual)))) == 1 and len(usual) <= 2
    is_listed = bool(sources) and sources.isdisjoint(c.source for c in (odd.cell, *own & usual))
    is_inside = odd.cell not in (odd.line[0], odd.line[-1]) and len(odd.like) > 3
    is_bare = is_copy and not any(isinstance(n, float) for n in nodes(tree_of(odd.usual)))
    return (is_bare or is_listed) and not is_inside


def _is_alike(odd: Odd, book: Book) -> bool:
    """Whether only its references or its numbers differ."""
    own, usual = (list(map(_shape, nodes(t))) for t in (book.tree(odd.cell), tree_of(odd.usual)))
    return own == usual


def _shape(node: Tree) -> object:
    return (node.name, len(node.operands)) if isinstance(node, Call) else type(node)


def _odd_block(block: Sequence[Cell], model: Cell, book: Book) -> list[Fault]:
    """A run that goes on from another with a simpler formula, or with the wet mass for the dry.

    A simpler one counts only if it leaves out cells that are then worked out for nothing.
    """
    wrong: list[Fault] = []
    for cell in block:
        formula, stored = book.formula(cell), book.number(cell)
        usual = _with_constants_of(formula, book.copied(model, cell))
        due = book.calculated(tree_of(usual), cell)
        if not (formula and stored and due) or abs(stored - due) <= _SAME * abs(due):
            continue
        own, named = set(book.inputs(cell)), _named(tree_of(usual), cell, book)
        is_wet = _is_wet(cell, tree_of(usual), book)
        is_idle = own < named and all(_is_idle(one, axis_of(block), book) for one in named - own)
        if not (is_idle or is_wet):
            return []
        cause = WET_BASIS if is_wet else _unlike(formula, usual)
        wrong.append(Fault(cell, None, stored, due, "", cause, (), formula))
    return [replace(wrong[0], also=[one.cell for one in wrong[1:]])] if len(wrong) > 1 else []


def _is_idle(cell: Cell, axis: int, book: Book) -> bool:
    """Whether a cell is worked out, and nothing more of its trial from it."""
    is_used = any(user[axis] == cell[axis] for user in book.users(cell))
    return bool(book.formula(cell) and book.number(cell)) and not is_used


def _with_constants_of(own: str | None, usual: str) -> str:
    """Each specimen has its own size, so a copied formula takes the fixed cells of the block's."""
    fixed, named = [one.place for one in addresses(own) if one.is_fixed], addresses(usual)
    if len(fixed) != sum(one.is_fixed for one in named):
        return usual
    return readdressed(usual, [fixed.pop(0) if one.is_fixed else one.place for one in named])
