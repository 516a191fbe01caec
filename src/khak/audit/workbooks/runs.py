"""Rows and columns of like formulas, which a workbook shows with no mapping."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

from khak.audit.workbooks.cells import Book
from khak.core.places import Cell, Source
from khak.formats.grid import position
from khak.reader.forms.contents import holds_number, holds_words

Place = tuple[int, int]  # a row and a column, or a step along each

_ADDRESS = re.compile(
    r""""(?:[^"]|"")*+"|('(?:[^']|'')++'!|[\w.]++!|:)?(?<![\w.])(\$?[A-Z]{1,3}\$?[0-9]{1,7})(?![\w(.!])"""
)
_BESIDE = 15  # rows or columns in which something may set a trial apart


class Address(NamedTuple):
    """A cell that a formula names, or one end of a range."""

    worksheet: str
    place: Place
    dollars: tuple[bool, bool]  # before its column, and before its row

    @property
    def is_fixed(self) -> bool:
        return all(self.dollars)

    def written_at(self, place: Place) -> str:
        column = Cell(Source(""), 0, max(place[1], 0)).address[:-1]
        return f"{'$' * self.dollars[0]}{column}{'$' * self.dollars[1]}{max(place[0], 0) + 1}"


@lru_cache(maxsize=8192)
def _parted(formula: str) -> tuple[str, tuple[Address, ...]]:
    """A formula's text without its addresses, and those."""
    found: list[Address] = []

    def blanked(token: re.Match[str]) -> str:
        if not token[2] or not (place := position(token[2])):
            return token[0]
        worksheet = found[-1].worksheet if token[1] == ":" and found else token[1] or ""
        found.append(Address(worksheet, place, (token[2][0] == "$", "$" in token[2][1:])))
        return f"{token[1] or ''}\0"

    return _ADDRESS.sub(blanked, formula), tuple(found)


def outline(cell: Cell, book: Book) -> str:
    """What like formulas share, whichever cells they name. Empty if the cell has no formula."""
    return _parted(book.formula(cell) or "")[0]


def addresses(formula: str | None) -> tuple[Address, ...]:
    return _parted(formula or "")[1]


def readdressed(formula: str, places: Sequence[Place]) -> str:
    """A formula with other addresses."""
    text, own = _parted(formula)
    for address, place in zip(own, places, strict=True):
        text = text.replace("\0", address.written_at(place), 1)
    return text


def carried_on(line: Sequence[Cell], pair: Place, to: int, book: Book, is_sure: bool) -> str | None:
    """The formula for one place of a line, if its addresses step on as in a pair of others.

    They must step alike on each worksheet. Unless the pair `is_sure`, one that stays needs its $.
    """
    first, second = (line[n] for n in pair)
    if not (formula := book.formula(first)) or outline(first, book) != outline(second, book):
        return None
    apart, steps, places = pair[1] - pair[0], dict[str, Place](), []
    for one, other in zip(addresses(formula), addresses(book.formula(second)), strict=True):
        down, across = (b - a for a, b in zip(one.place, other.place, strict=True))
        step = down // apart, across // apart
        if down % apart or across % apart or (down and across):
            return None
        if any(step) and steps.setdefault(one.worksheet, step) != step:
            return None
        if not (any(step) or any(one.dollars) or is_sure):
            return None
        places.append(
            (one.place[0] + step[0] * (to - pair[0]), one.place[1] + step[1] * (to - pair[0]))
        )
    return readdressed(formula, places) if steps else None


def axis_of(line: Sequence[Cell]) -> int:
    """1 if a line's cells differ by their rows, and 2 if by their columns."""
    return 1 if line[0].row != line[-1].row else 2


def moved(cell: Cell, axis: int, steps: int) -> Cell:
    place = max(cell.row + steps * (axis == 1), 0), max((cell.column or 0) + steps * (axis == 2), 0)
    return Cell(cell.source, *place)


class Run(NamedTuple):
    """Cells with one formula, but for single ones between them. Each is probably a trial."""

    cells: list[Cell]
    before: Cell | None  # the cells next to its ends, which may be trials too
    after: Cell | None


def runs_in(book: Book) -> Iterator[Run]:
    """Down each column, and then along each row."""
    for axis in (1, 2):

        def line_of(cell: Cell, across: int = 3 - axis) -> tuple[str, object]:
            return cell.source.sheet or "", cell[across]

        for _line, cells in groupby(sorted(book.plain_cells, key=line_of), line_of):
            yield from _runs_along(sorted(cells, key=lambda cell: cell[1:]), axis, book)


def _runs_along(cells: Sequence[Cell], axis: int, book: Book) -> Iterator[Run]:
    likes: dict[str, list[list[Cell]]] = {}
    for cell in cells:
        groups = likes.setdefault(outline(cell, book), [])
        if groups and (between := _between(groups[-1][-1], cell, axis, book)) is not None:
            groups[-1] += [*between, cell]
        else:
            groups.append([cell])
    for group in (group for groups in likes.values() for group in groups):
        if len(group) > 1 and _are_trials(group[0], group[-1], axis, book):
            step = min(_gap(*pair) for pair in pairwise(group))
            ends = moved(group[0], axis, -step), moved(group[-1], axis, step)
            before, after = (end if book.number(end) and end not in group else None for end in ends)
            yield Run(group, before, after)


def _gap(first: Cell, second: Cell) -> int:
    return second.row - first.row + (second.column or 0) - (first.column or 0)


def _between(first: Cell, second: Cell, axis: int, book: Book) -> list[Cell] | None:
    """The one number, or none, between two cells of a run. None if they are of two runs."""
    gap = _gap(first, second)
    inside = [moved(first, axis, n) for n in range(1, min(gap, 5))]
    used = [cell for cell in inside if book.at(cell) is not None]
    is_one = gap in (2, 4) and used == [inside[len(inside) // 2]] and book.number(used[0])
    return used if is_one or (gap <= 2 and not used) else None


def _are_trials(first: Cell, last: Cell, axis: int, book: Book) -> bool:
    """The steps of one trial may look alike too, but name only its own row or column."""
    is_constant = book.formula(first) == book.formula(last)
    return is_constant or all(_looks_aside(cell, axis, book) for cell in (first, last))


def _looks_aside(cell: Cell, axis: int, book: Book) -> bool:
    aside = (one for one in addresses(book.formula(cell)) if not one.is_fixed)
    return any(one.worksheet or one.place[2 - axis] != cell[3 - axis] for one in aside)


def lines_from(trials: Sequence[Sequence[Cell]], book: Book) -> list[tuple[Cell, ...]]:
    """The rows and columns that are worked from these readings, with a cell for each trial."""
    owners: dict[Cell, set[int]] = {}
    for n, readings in enumerate(trials):
        for cell in book.dependents(readings):
            owners.setdefault(cell, set()).add(n)
    lines: dict[object, dict[int, list[Cell]]] = {}
    for cell, (n, *others) in sorted(owners.items(), key=lambda pair: pair[0][1:]):
        for across in () if others else (1, 2):
            lines.setdefault((cell.source, across, cell[across]), {}).setdefault(n, []).append(cell)
    found = []
    for line in lines.values():
        known = {n: cells[0] for n, cells in sorted(line.items()) if len(cells) == 1}
        if len(known) > max(1, len(trials) / 2):
            (n, first), (m, second), *_rest = known.items()
            axis, step = axis_of([first, second]), _gap(first, second) // (m - n)
            cells = tuple(moved(first, axis, step * (k - n)) for k in range(len(trials)))
            found += [cells] * all(cells[k] == cell for k, cell in known.items())
    return found


def is_treated_alike(cell: Cell, other: Cell, book: Book) -> bool:
    """Whether like formulas are worked from two cells of a line, or stand level with them."""
    own, theirs = ({outline(user, book) for user in book.users(one)} for one in (cell, other))
    across = 3 - axis_of([cell, other])
    level = (
        (moved(cell, across, n), moved(other, across, n)) for n in range(-_BESIDE, _BESIDE + 1)
    )
    return bool(own & theirs) or any(
        one != cell and book.number(one) and "" != outline(one, book) == outline(two, book)
        for one, two in level
    )


def is_set_apart(
    cells: Sequence[Cell], others: Sequence[Cell], book: Book, by_numbers: bool = False
) -> bool:
    """Whether other trials share a word or a blank that these lack, or else a number."""
    across = 3 - axis_of([others[0], cells[0]])
    for step in (step for step in range(-_BESIDE, _BESIDE + 1) if step):
        own, theirs = ({book.at(moved(c, across, step)) for c in one} for one in (cells, others))
        if not by_numbers:
            own, theirs = ({0 if holds_number(v) else v for v in one} for one in (own, theirs))
        is_shared = len(theirs) == 1 and (len(others) > 1 or None in own | theirs)
        is_remark = (theirs == {None} and any(map(holds_words, own))) or (
            own == {None} and len(others) == 1 and any(map(holds_words, theirs))
        )
        if own.isdisjoint(theirs) and is_shared and not is_remark:
            return True
    return False
