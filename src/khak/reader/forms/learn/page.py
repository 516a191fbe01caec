"""A worksheet as the learner sees it: what kind of thing each cell holds, and what it rests on."""

import datetime as dt
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from khak.core.cells import Number, Unreadable, Value, as_text
from khak.core.normalise import label_key, name_key, plain_text
from khak.core.numerals import numeral
from khak.core.places import Cell
from khak.formats.grid import Grid
from khak.formats.workbooks.formulas import Call, Reference, Tree, references, tree_of
from khak.reader.forms.contents import Place
from khak.reader.forms.learn.fractions import fractions_in
from khak.reader.forms.not_filled_in import is_example, names_an_example
from khak.reader.labels.cells import sieve_in
from khak.reader.labels.wording import unit_notions
from khak.reader.values.sieves import opening

# A spare cell shows an error, a dash or nothing, in a trial that was not used.
Kind = Literal["number", "spare", "sieve", "text", "date"]

MOST_ROWS, MOST_COLUMNS, MOST_CELLS = 600, 120, 12_000  # that are looked at, of one worksheet
_MOST_PRECEDENTS = 600  # of one cell
_LONGEST_CHAIN = 20  # of cells that repeat one another
_DURATION = re.compile(r"(\d{1,3}):(\d\d)(?::(\d\d))?(?:\.\d+)?")
_WORDS = re.compile(r'[^\W_]|[%°º"№#]')
_ERROR = re.compile(r"#[^ ]*(?:[!?]|N/A)$")  # as a text file has it
_WRAPPERS = ("ROUND", "IFERROR", "IFNA", "VALUE")
_LOOKUPS = {"VLOOKUP": 1, "HLOOKUP": 1, "LOOKUP": -1, "XLOOKUP": 2, "INDEX": 0}  # their list


class Amount(NamedTuple):
    value: float
    step: float  # of its last digit
    unit: str = ""  # where the cell has its own; "clock" for a time, which is then in seconds


class Page:
    """One worksheet. `book` has all those of its workbook, by the keys of their names."""

    def __init__(self, grid: Grid, book: Mapping[str, "Page"]):
        self.grid, self._book = grid, book
        self.kinds: dict[Place, Kind] = {}
        self.amounts: dict[Place, Amount] = {}
        self.texts: dict[Place, str] = {}
        for row, cells in enumerate(grid.rows[:MOST_ROWS]):
            for column, cell in enumerate(cells[:MOST_COLUMNS]):
                if cell is not None and len(self.kinds) < MOST_CELLS:
                    self._add((row, column), cell)
        self.fractions = fractions_in(self.texts)
        self.kinds |= dict.fromkeys(self.fractions, "sieve")
        last = max(self.kinds, default=(0, 0))[0] if len(self.kinds) >= MOST_CELLS else MOST_ROWS
        for place in grid.formulas:
            if place[0] < last and place[1] < MOST_COLUMNS and len(self.kinds) < 2 * MOST_CELLS:
                self.kinds.setdefault(place, "spare")
        self.merged = dict(self._merged())
        self._computed: dict[Place, bool] = {}

    def _add(self, place: Place, cell: Value) -> None:
        if isinstance(cell, str) and sieve_size(cell) is not None:
            self.kinds[place], self.texts[place] = "sieve", cell
        elif amount := amount_of(cell):
            self.kinds[place], self.amounts[place] = "number", amount
        elif isinstance(cell, dt.date):
            self.kinds[place] = "date"
        elif isinstance(cell, str) and _WORDS.search(cell) and not _ERROR.match(cell):
            self.kinds[place], self.texts[place] = "text", cell
        elif isinstance(cell, str | Unreadable):
            self.kinds[place] = "spare"

    def _merged(self) -> Iterator[tuple[Place, Place]]:
        """Each cell that a merged one covers, and the first cell of that one."""
        left = 4 * MOST_CELLS
        for rows, columns in self.grid.merged:
            if left > 0 and (first := (rows.start, columns.start)) in self.kinds:
                places = [(row, column) for row in rows[:60] for column in columns[:40]]
                left -= len(places)
                yield from ((place, first) for place in places[1:])

    @cached_property
    def keys(self) -> set[str]:
        """Its texts, in any case, spacing and punctuation."""
        return {label_key(text[:300]) for text in self.texts.values()}

    @cached_property
    def numbering(self) -> set[Place]:
        """The row 1, 2, 3 that some forms have under a table's headings."""
        found: set[Place] = set()
        for (row, column), amount in self.amounts.items():
            run: list[Place] = []
            while amount.value == 1 and (at := (row, column + len(run))) in self.amounts:
                if self.amounts[at].value != len(run) + 1:
                    break
                run.append(at)
            above = {self.merged.get((row - 1, c), (row - 1, c)) for _row, c in run}
            if len(above & self.texts.keys()) > max(3, 0.75 * len(above)):
                found.update(run)
        return found

    @cached_property
    def shows_an_example(self) -> bool:
        """By its name, or by a short title in its first cell."""
        title = next(iter(self.texts.values()), "")
        return is_example(self.grid) or (len(title) < 40 and names_an_example(title))

    @cached_property
    def head(self) -> Grid:
        """The rows that are looked at, for trying a mapping on."""
        last = max(self.kinds, default=(0, 0))[0]
        return replace(self.grid, rows=[row[:MOST_COLUMNS] for row in self.grid.rows[: last + 1]])

    def cell(self, place: Place) -> Cell:
        return Cell(self.grid.source, *place)

    def shown(self, place: Place) -> str:
        """What a cell shows, or the merged cell that covers it."""
        cell = self.grid.at(*self.merged.get(place, place)) if min(place) >= 0 else None
        return "" if cell is None else as_text(cell)

    def repeats(self, place: Place) -> bool:
        """Whether a cell's words stand above or below it too, as the kind of each trial does."""
        (row, column), text = place, self.texts.get(place)
        return bool(text) and text in (self.texts.get((row + n, column)) for n in (-1, 1))

    def _tree(self, place: Place) -> Tree:
        return tree_of(text) if (text := self.grid.formulas.get(place)) else None

    def _cells_of(self, reference: Reference) -> Iterator[tuple["Page", Place]]:
        page = self._book.get(name_key(reference.worksheet)) if reference.worksheet else self
        for row in reference.rows[:60] if page else ():
            places = ((row, column) for column in reference.columns[:20])
            yield from ((page, place) for place in places if page and place in page.kinds)

    def origin(self, place: Place) -> tuple["Page", Place]:
        """The cell that this one merely repeats, or else itself."""
        found = self, place
        for _step in range(_LONGEST_CHAIN):
            repeated = _unwrapped(found[0]._tree(found[1]))
            if not isinstance(repeated, Reference) or repeated.size > 1:
                break
            if not (earlier := next(found[0]._cells_of(repeated), None)):
                break
            found = earlier
        return found

    def is_computed(self, place: Place) -> bool:
        """Whether a formula works a cell out from others. One that repeats or looks up does not."""
        if place not in self.grid.formulas:
            return False
        if place not in self._computed:
            page, first = self.origin(place)
            tree = _unwrapped(page._tree(first))
            self._computed[place] = (
                not isinstance(tree, Reference) and bool(references(tree))
            ) and not page._is_lookup(tree)
        return self._computed[place]

    def is_looked_up(self, place: Place) -> bool:
        """Whether a formula takes a cell from a list, as a tin's mass by its number."""
        page, first = self.origin(place)
        return page._is_lookup(_unwrapped(page._tree(first)))

    def referred(self, place: Place) -> set[tuple["Page", Place]]:
        """The cells that this one's formula names one by one, or those that they repeat."""
        lone = (
            reference for reference in references(self._tree(place))[:30] if reference.size == 1
        )
        return {page.origin(at) for reference in lone for page, at in self._cells_of(reference)}

    def maximised(self, place: Place) -> set[tuple["Page", Place]]:
        """The cells whose greatest value a formula goes on with."""
        if "MAX(" not in self.grid.formulas.get(place, "").upper():
            return set()
        ranges = (one for one in references(self._tree(place))[:30] if one.size > 3)
        return {cell for reference in ranges for cell in self._cells_of(reference)}

    def operands(self, place: Place, function: str) -> set[tuple["Page", Place]]:
        """The cells of which this one is the "AVERAGE" or the "MAX"."""
        tree = _unwrapped(self._tree(place))
        if not isinstance(tree, Call) or tree.name != function:
            return set()
        return {cell for reference in references(tree)[:30] for cell in self._cells_of(reference)}

    def _is_lookup(self, tree: Tree) -> bool:
        if not isinstance(tree, Call) or len(tree.operands) <= abs(_LOOKUPS.get(tree.name, 99)):
            return False
        listed = tree.operands[_LOOKUPS[tree.name]]
        return isinstance(listed, Reference) and not any(
            place in page.grid.formulas for page, place in self._cells_of(listed)
        )

    def precedents(self, places: Sequence[Place]) -> set[tuple["Page", Place]]:
        """The cells that these are worked out from, directly or through others."""
        found: set[tuple[Page, Place]] = set()
        waiting = [(self, place) for place in places]
        for page, place in waiting:  # which grows, so that the nearest come first
            for reference in references(page._tree(place))[:30]:
                new = [cell for cell in page._cells_of(reference) if cell not in found]
                found.update(new)
                waiting += new
            if len(found) > _MOST_PRECEDENTS:
                break
        return found


def pages_of(grids: Sequence[Grid]) -> list[Page]:
    book: dict[str, Page] = {}
    pages = [Page(grid, book) for grid in grids]
    book |= {name_key(page.grid.source.sheet): page for page in pages}
    return pages


def _unwrapped(tree: Tree) -> Tree:
    """A formula without what only rounds it or blanks it in an unused trial."""
    while isinstance(tree, Call) and tree.operands:
        if tree.name in _WRAPPERS:
            tree = tree.operands[0]
        elif (
            tree.name == "IF" and len(ways := [w for w in tree.operands[1:] if references(w)]) == 1
        ):
            tree = ways[0]
        else:
            break
    return tree


def amount_of(cell: Value) -> Amount | None:
    if isinstance(cell, str):
        if clock := _DURATION.fullmatch(plain_text(cell)):
            hours, minutes, seconds = (int(part or 0) for part in clock.groups())
            return Amount(3600.0 * hours + 60 * minutes + seconds, 1.0, "clock")
        read = numeral(cell)
        cell = (
            read.number if read and (not read.number.unit or _is_unit(read.number.unit)) else None
        )
    if isinstance(cell, dt.datetime) and cell.time() != dt.time():
        return Amount((cell.replace(tzinfo=None) - dt.datetime.min).total_seconds(), 1.0, "clock")
    if isinstance(cell, dt.time):
        return Amount(3600.0 * cell.hour + 60 * cell.minute + cell.second, 1.0, "clock")
    if isinstance(cell, dt.timedelta):
        return Amount(cell.total_seconds(), 1.0, "clock")
    if isinstance(cell, float):
        cell = Number(cell, f"{cell:.12g}")
    if not isinstance(cell, Number) or not math.isfinite(cell.value) or abs(cell.value) > 1e15:
        return None
    exponent = max(-30, min(int(Decimal(cell.digits).as_tuple().exponent), 15))
    return Amount(cell.value, 10.0**exponent, cell.unit)


def _is_unit(text: str) -> bool:
    """152H is a hydrometer and 3A a tin."""
    return bool(unit_notions(text)) and text not in ("H", "D", "T", "L", "K", "F")


@lru_cache(maxsize=4096)
def sieve_size(text: str) -> float | None:
    """The opening in mm of a sieve that a cell names: "No. 4 (4.75 mm)". The pan is no sieve."""
    if len(text) > 40 or not any(map(str.isdigit, text)):
        return None
    name = sieve_in(text)
    microns = name != text and re.fullmatch(r"(\d+) um", name)  # as "63 mic"
    return int(microns[1]) / 1000 if microns else opening(text) or opening(name) or None
