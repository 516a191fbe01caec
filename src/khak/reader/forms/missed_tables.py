"""Finds readings that a mapping misses in a named table, or on another worksheet."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

from khak.core.checks import Check, warning
from khak.core.normalise import name_key
from khak.core.places import Cell
from khak.core.text import _
from khak.formats.grid import Grid
from khak.reader.forms.contents import Place, holds_number, name_of, stem_of
from khak.reader.forms.coverage import Coverage
from khak.reader.forms.missed_ranges import (
    OTHER_TOTAL,
    SAME_HEADING,
    follows_from,
    heading_of,
    is_series,
)
from khak.reader.forms.named_table import NamedTable
from khak.reader.forms.pieces import Piece
from khak.reader.layout.lines import filled_cells

_ALIKE = 0.8  # the share of its letters that a misspelt word keeps


def missed_by_table(piece: Piece, coverage: Coverage) -> Iterator[Check]:
    """What stands among one test's rows."""
    if not (table := piece.table):
        return
    numeric = _numeric(piece)
    for name, label in numeric.items():
        places = _beside(table, name, piece.rows)
        yield from coverage.warnings(SAME_HEADING, places, label=label)
    yield from coverage.warnings(OTHER_TOTAL, _other_totals(piece, table, list(numeric)))
    for name, wanted in piece.part.where.items():
        words = {row: table.key(row, [name])[0] for row in piece.passed_over}
        counts = Counter(words.values())
        for row, word in words.items():
            alone = counts[word] == 1 and _is_misspelt(word, name_key(wanted))
            if alone or _letters(word) == _letters(name_key(wanted)):
                message = _(
                    '{cells} was not read: its row has "{found}", and the form\'s mapping takes '
                    '"{wanted}". Correct it if it is misspelt.'
                )
                places = (table.place(row, mapped) for mapped in numeric)
                found = table.value(row, [name])
                yield from coverage.warnings(message, places, found=found, wanted=wanted)


def _numeric(piece: Piece) -> dict[str, str]:
    """The columns of readings, with their labels."""
    return {
        names[0]: label.field.label
        for label, names in piece.part.columns.items()
        if label.field.kind == "number"
    }


def _beside(table: NamedTable, name: str, rows: Sequence[int]) -> Iterator[Place]:
    """The next of a series of columns, and those that share the name's merged heading."""
    alike: dict[int, set[int]] = {}
    for row in rows:
        if (top := table.headed[row].row) not in alike:
            own = table.column(row, name)
            headings = filled_cells(table.grid.rows[top])
            alike[top] = {column for column, cell in headings if is_series(name, cell)}
            for span in table.grid.merged:
                if top in span.rows and own in span.columns:
                    alike[top].update(span.columns)
        yield from ((row, column) for column in alike[top])


def _other_totals(piece: Piece, table: NamedTable, names: Sequence[str]) -> Iterator[Place]:
    """A total right under the test's rows that is neither theirs nor the whole table's."""
    row = piece.rows[-1] + 1
    if row not in table.headed or not table.is_total(row):
        return
    own = sorted([*piece.rows, *piece.passed_over])
    for name in names:
        if not any(
            follows_from(
                table.value(row, [name]), (table.value(n, [name]) for n in rows if n < row)
            )
            for rows in (piece.rows, own, table.rows)
        ):
            yield table.place(row, name)


def _letters(word: str) -> str:
    """M.C. is MC, but 1.5 is not 15."""
    return re.sub(r"(?<!\d)\W|\W(?!\d)", "", word)


def _is_misspelt(word: str, wanted: str) -> bool:
    """Another number, as in BH1 and BH2, is another name and no slip."""
    if not word or stem_of(word) == stem_of(wanted):
        return False
    near = abs(len(word) - len(wanted)) <= 1 and (
        sorted(word) == sorted(wanted) or SequenceMatcher(None, word, wanted).ratio() >= _ALIKE
    )
    return near or word.startswith(wanted) or wanted.startswith(word)


def under_other_headings(table: NamedTable, coverage: Coverage) -> Iterator[Check]:
    """Rows under a heading that has most of a part's columns, which no other part reads."""
    blocks: dict[int, list[Place]] = {}
    for row, heading in table.headed.items():
        places = [(row, columns[0]) for columns in heading.columns.values()]
        if not table.is_whole(heading) and not table.is_total(row):
            blocks.setdefault(heading.row, []).extend(places)
    for places in blocks.values():
        message = _(
            "The numbers in {cells} were not read, since their heading lacks: {names}. "
            "Correct the heading, or give them a part in the form's mapping."
        )
        names = table.lacking(table.headed[places[0][0]])
        yield from coverage.warnings(message, places, names=names)


def skipped_worksheet(grid: Grid, pieces: Sequence[Piece]) -> Iterator[Check]:
    """A worksheet that no part takes, though it is filled in like one of its workbook's pieces."""
    if grid.hidden.sheet:  # an earlier sample, put away
        return
    firsts = {piece.part: piece for piece in reversed(pieces)}.values()
    for piece, model in [(first, like) for first in firsts for like in first.grids]:
        if places := [p for p in _as_mapped(grid, piece, model) if holds_number(grid.at(*p))]:
            message = _(
                'This worksheet is laid out like "{other}", but was not read. If it holds '
                'readings, look at "worksheets" and "when" in the form\'s mapping.'
            )
            at = Cell(grid.source, *min(places))
            yield warning("unmapped_readings", message, at, other=model.source.sheet)
            return


def _as_mapped(grid: Grid, piece: Piece, like: Grid) -> list[Place]:
    """The cells that a part would read on another worksheet, if it has the same headings."""
    if piece.table and like is piece.grid:
        table = NamedTable(grid, piece.part.names)
        rows = [row for row, heading in table.headed.items() if table.is_whole(heading)]
        return [table.place(row, name) for row in rows for name in _numeric(piece)]
    model = Coverage(like)
    own = (run for run in piece.ranges.runs if run.grid.source == like.source)
    runs = [run.along_row() if run.single else run for run in own]
    headed = {run: run.place(n) for run in runs if (n := heading_of(run, model)) is not None}
    same = [run for run, at in headed.items() if name_of(grid.at(*at)) == name_of(model.at(at))]
    table_only = [run for run in same if not run.single] or same
    readings = [run for run in table_only if run.label.field.kind == "number"]
    is_alike = 2 * len(same) > len(headed) or any(not run.single for run in same[1:])
    return [place for run in readings for place in run.places()] if is_alike else []
