"""The checks on what a mapping did not read, each with the test that it concerns."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from khak.core.checks import Check
from khak.formats.grid import Grid
from khak.reader.forms.coverage import Coverage
from khak.reader.forms.missed_ranges import missed_by_ranges
from khak.reader.forms.missed_tables import missed_by_table, skipped_worksheet, under_other_headings
from khak.reader.forms.named_table import NamedTable
from khak.reader.forms.pieces import Piece


class Accounts:
    def __init__(self) -> None:
        self._own: dict[Piece, list[Check]] = {}
        self._shared: list[Check] = []
        self._skipped: list[Grid] = []

    def add(
        self,
        grid: Grid,
        pieces: Sequence[Piece],
        tables: Sequence[NamedTable],
        lists: Sequence[NamedTable],
    ) -> None:
        """A grid, with the `tables` that parts found in it and the `lists` that are looked up."""
        coverage = Coverage(grid)
        coverage.read.update(place for piece in pieces for place in piece.places())
        coverage.read.update(place for table in lists for place in table.places(table.rows))
        for piece in pieces:
            missed = *missed_by_ranges(piece, coverage), *missed_by_table(piece, coverage)
            self._own[piece] = list(missed)
        rest = [check for table in tables for check in under_other_headings(table, coverage)]
        rest += coverage.notes()
        is_one_test = len({(piece.part.sheet_type, piece.key or ()) for piece in pieces}) == 1
        (self._own[pieces[0]] if is_one_test else self._shared).extend(rest)

    def add_skipped(self, grid: Grid) -> None:
        if grid.source.sheet is not None:
            self._skipped.append(grid)

    def of_test(self, pieces: Sequence[Piece]) -> list[Check]:
        """Parts that share a range would each say the same of it: once is enough."""
        return list(dict.fromkeys(check for piece in pieces for check in self._own[piece]))

    def of_no_test(self) -> Iterator[Check]:
        yield from self._shared
        by_file: dict[str, list[Piece]] = defaultdict(list)
        for piece in self._own:
            by_file[piece.grid.source.file].append(piece)
        for grid in self._skipped:
            yield from skipped_worksheet(grid, by_file[grid.source.file])
