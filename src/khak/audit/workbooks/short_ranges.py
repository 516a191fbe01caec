"""Means, maxima, totals and fitted lines that leave out a trial."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import fsum
from statistics import fmean

from khak.audit.workbooks.cells import Book, with_value
from khak.audit.workbooks.faults import Fault
from khak.audit.workbooks.runs import Run, is_set_apart, outline
from khak.audit.workbooks.scope import Scope
from khak.audit.workbooks.tables import Table
from khak.core.places import Cell, ranges
from khak.core.text import _
from khak.formats.workbooks.formulas import Call, Reference, Tree, nodes, references, tree_of

_SAME = 1e-9
_AVERAGES = ("AVERAGE", "AVERAGEA", "AVERAGEIF", "GEOMEAN", "MEDIAN")
_FITS = ("SLOPE", "INTERCEPT", "FORECAST", "FORECAST.LINEAR", "TREND", "LINEST", "LOGEST")
# Tests whose result is the greatest of all trials, or a line through them, with the fewest in one.
_GREATEST, _FITTED = ("compaction",), {"atterberg limits": 3, "direct shear": 2}
_COMPRESSED = ("unconfined compression", "triaxial uu", "triaxial cu", "triaxial cd")
_LAST_STRAIN = 14.0  # %: the search for a peak may rightly end at 15 or 20
_SUMMED = ("sieve",)  # tests whose percentages may be of the sum of all trials
_MOST_CALLS = 200
_MOST_TRIALS = 50  # of a mean
_ALIKE = 1.3  # the greatest over the least of the trials of a mean
_COUNTS = tuple(range(2, 10))  # of trials that a sum may be divided by


def short_means(runs: Sequence[Run], book: Book) -> Iterator[Fault]:
    """Means that stop before the last cells of a run, or are divided by the wrong count."""
    of_cell: dict[Cell, list[list[Cell]]] = {}
    for run in (run for run in runs if len(run.cells) <= _MOST_TRIALS):
        for cell in run.cells:
            of_cell.setdefault(cell, []).append(run.cells)
    for cell in book.plain_cells:
        for call in (node for node in nodes(book.tree(cell)) if isinstance(node, Call)):
            named = [one for term in _averaged(call) for one in book.cells_of(term, cell)]
            if taken := list(filter(book.number, named)):
                for line in (line for line in of_cell.get(taken[0], ()) if cell not in line):
                    if missed := _left_out(taken, list(filter(book.number, line)), book):
                        yield from _short(cell, call, taken, missed, book, 0)
                added = [one for one in named if book.number(one) is not None]
                yield from _miscounted(cell, call, added, book)


def _left_out(taken: Sequence[Cell], line: Sequence[Cell], book: Book) -> list[Cell]:
    """The few later trials of their kind that count for nothing. The first may be a rehearsal."""
    if not set(taken) <= set(line):
        return []
    missed = [one for one in line[line.index(taken[0]) :] if one not in taken]
    if not 0 < len(missed) < max(len(taken), 2) or is_set_apart(missed, taken, book):
        return []
    return [] if any(_is_summed_up(one, line, book) for one in missed) else missed


def _averaged(call: Call) -> list[Reference]:
    """The cells of an AVERAGE, or of a sum that is divided by a small whole number."""
    match call:
        case Call("AVERAGE", terms):
            return _terms(Call("SUM", terms))
        case Call("/", (Call("+" | "SUM") as total, count)) if count in _COUNTS:
            return _terms(total)
    return []


def _terms(total: Tree) -> list[Reference]:
    parts = [n for n in nodes(total) if not (isinstance(n, Call) and n.name in ("+", "SUM"))]
    return references(total) if all(isinstance(part, Reference) for part in parts) else []


def _is_summed_up(cell: Cell, line: Sequence[Cell], book: Book) -> bool:
    """Whether a result of its own, or of several trials, is worked from it."""
    others = set(line) - {cell}
    users = {outline(user, book) for one in others for user in book.users(one)}
    return any(
        outline(user, book) not in users or not others.isdisjoint(book.inputs(user))
        for user in book.users(cell)
    )


def _miscounted(cell: Cell, call: Call, taken: Sequence[Cell], book: Book) -> Iterator[Fault]:
    """Only a sum of like numbers is a mean, and that of diameters may be halved as well."""
    count, stored = call.operands[-1], book.number(cell)
    values = [book.number(one) or 0.0 for one in taken]
    is_alike = len(values) > 1 and max(values) < _ALIKE * min(values)
    if stored and is_alike and isinstance(count, float) and count / len(taken) not in (1, 2):
        due = book.calculated(with_value(book.tree(cell), call, fmean(values)), cell)
        cause = _("Its formula is for a mean of {count} numbers, but it adds up {used}.")
        cause = cause.fill(count=int(count), used=len(taken))
        yield Fault(cell, None, stored, due, "", cause, (), book.formula(cell))


def short_ranges(tables: Sequence[Table], book: Book, test: str | None) -> Iterator[Fault]:
    """Means, maxima, totals and fitted lines whose range stops short of a table's trials."""
    lines = (line for table in tables for line in (*table.readings.values(), *table.stated))
    sources = {line.cells[0].source for line in lines if line.cells}
    names = (*_AVERAGES, *["MAX"] * (test in _GREATEST), *(_FITS if test in _FITTED else ()))
    names += ("SUM",) * (test in _SUMMED) + ("MAX",) * (test in _COMPRESSED)
    places = [cell for cell in book.formula_cells if cell.source in sources]
    divisors = _divisors(places, book) if "SUM" in names else Counter()
    calls = [
        (cell, node)
        for cell in places
        for node in nodes(book.tree(cell))
        if isinstance(node, Call) and node.name in names
        if node.name != "SUM" or (node == book.tree(cell) and divisors[cell] > 2)
    ][:_MOST_CALLS]
    taken = {call: _taken(*call, book) for call in calls}
    for table in (table for table in tables if len(table) > 1):
        late = _beyond_failure(table, tables) if test in _COMPRESSED else set()
        for (cell, call), cells in taken.items():
            others = (c for other, own in taken.items() if _is_like(other[1], call) for c in own)
            missed = _missed(table, cells, set(others), book, late)
            used = list(filter(book.number, cells))
            if missed and not (
                call.name in _AVERAGES and used and is_set_apart(missed, used, book)
            ):
                yield from _short(cell, call, cells, missed, book, _FITTED.get(test or "", 0))


def _beyond_failure(table: Table, tables: Sequence[Table]) -> set[int]:
    """The readings at which a specimen may count as failed: all, if its strain is not known."""
    ways = (one.values for one in Scope(table, tables).worked("strain"))
    strains = next((values for values in ways if len(values) == len(table)), None)
    return {n for n in range(len(table)) if strains is None or not strains[n] <= _LAST_STRAIN}


def _divisors(cells: Sequence[Cell], book: Book) -> Counter[Cell]:
    """How many formulas divide by each cell. Any other total may rightly leave out the pan."""
    return Counter(
        one
        for cell in cells
        for node in nodes(book.tree(cell))
        if isinstance(node, Call) and node.name == "/" and isinstance(node.operands[1], Reference)
        for one in book.cells_of(node.operands[1], cell)
    )


def _taken(cell: Cell, call: Call, book: Book) -> list[Cell]:
    """The cells that a mean or a maximum takes, or those of a fit's first range."""
    found = references(call)
    if call.name in _FITS:
        found = [one for one in found if one.size > 1][:1]
    elif call.name == "AVERAGEIF":
        found = found[-1:]
    return [one for reference in found for one in book.cells_of(reference, cell)]


def _is_like(one: Call, other: Call) -> bool:
    """Several may share out a line's trials, as for two tins to a point, or three specimens."""
    is_alike = one.name == other.name or {one.name, other.name} <= set(_AVERAGES)
    return one is other or (is_alike and _is_apart(one, other))


def _is_apart(one: Call, other: Call) -> bool:
    return not any(
        set(a.rows[:99]) & set(b.rows[:99]) and set(a.columns[:99]) & set(b.columns[:99])
        for a in references(one)
        for b in references(other)
    )


def _missed(
    table: Table, cells: Sequence[Cell], covered: set[Cell], book: Book, spared: set[int]
) -> list[Cell]:
    """The trials of the same kind that have a number in the line of these cells."""
    lines = {(cell.column or 0) if table.down else cell.row for cell in cells}
    stated = next((n.cells for n in table.stated if cells and cells[0] in n.cells), None)
    if not stated and len(lines) != 1:
        return []
    along = stated or table.cells_along(lines.pop())
    own = dict(zip(along, table.kinds, strict=True))
    covered = covered | {along[n] for n in spared}
    kinds = {own[cell] for cell in cells if cell in own}
    if len(kinds) != 1 or any(book.number(cell) for cell in cells if cell not in own):
        return []
    model = next(cell for cell in cells if cell in own)
    return [
        cell
        for cell, kind in own.items()
        if kind in kinds and cell not in covered and book.number(cell)
        if not book.formula(cell) or tree_of(book.copied(model, cell)) == book.tree(cell)
        if bool(book.formula(cell)) == bool(book.formula(model))
    ]


def _short(
    cell: Cell, call: Call, cells: Sequence[Cell], missed: Sequence[Cell], book: Book, fewest: int
) -> Iterator[Fault]:
    taken = [value for one in cells if (value := book.number(one))]
    whole = [*taken, *filter(None, map(book.number, missed))]
    stored = book.number(cell)
    if not taken or not stored or (call.name in _FITS and len(taken) < fewest):
        return
    summary = max if call.name == "MAX" else fsum if call.name == "SUM" else fmean
    if call.name not in _FITS and abs(summary(whole) - summary(taken)) <= _SAME * abs(
        summary(whole)
    ):
        return
    due = (
        None
        if call.name in _FITS
        else book.calculated(with_value(book.tree(cell), call, summary(whole)), cell)
    )
    cause = _("Its formula {formula} leaves out {cells}.")
    cause = cause.fill(formula=f"={book.formula(cell)}", cells=ranges(missed))
    yield Fault(cell, None, stored, due, "", cause, (), book.formula(cell))
