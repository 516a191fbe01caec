"""Sheets from a laboratory's own forms, read as a mapping says."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from khak.core.cells import Value
from khak.core.checks import Check, Refusal, error, warning
from khak.core.normalise import clean_text
from khak.core.places import Cell
from khak.core.sheet import Column, Sheet
from khak.core.text import _
from khak.formats.grid import Grid
from khak.reader.forms.accounts import Accounts
from khak.reader.forms.contents import name_of
from khak.reader.forms.mapping import Lookup, Part
from khak.reader.forms.named_table import NamedTable
from khak.reader.forms.pieces import Piece, are_distinct, joined, split
from khak.reader.forms.ranges import Ranges
from khak.reader.labels.known import labels_of
from khak.reader.layout import unseen
from khak.reader.layout.sections import Item, for_each_row, share_rows, without_sections


class MappedSheets:
    """Takes grids one by one, and then joins what belongs to the same test."""

    def __init__(self, parts: Sequence[Part]):
        self._parts = parts
        self._pieces: list[Piece] = []
        self._accounts = Accounts()
        self._listed: dict[Lookup, dict[tuple[str, ...], list[tuple[NamedTable, int]]]] = {
            lookup: defaultdict(list) for part in parts for lookup in part.lookups
        }

    def take(self, grid: Grid, is_sheet: bool) -> bool:
        """Whether the mapping has a use for a grid. Raises Refusal if it should, but cannot.

        A grid that names its own test is taken only by a part that singles it out.
        """
        lists, tables, faults = list(self._lists_in(grid)), [], []
        pieces: list[Piece] = []
        for part in self._parts:
            if not part.place.holds(grid.source) or not _is_form(grid, part):
                continue
            if is_sheet and not (part.when or part.place.files or part.place.worksheets):
                continue
            if not part.columns:
                pieces.append(Piece(part, grid, Ranges(grid, part)))
            elif not (table := NamedTable(grid, part.names)).missing:
                tables.append(table)
                pieces += split(part, table)
            elif part.when or 2 * len(table.missing) < len(part.names) or _is_named(grid, part):
                faults.append(table)
        used = bool(lists or tables or pieces)
        if faults and not used and not is_sheet:
            table = min(faults, key=lambda table: len(table.missing))
            message = _("The form needs columns that are not here: {names}.")
            raise Refusal(
                "missing_column", message, Cell(grid.source, table.heading.row), names=table.missing
            )
        if used:
            self._pieces += pieces
            self._accounts.add(grid, pieces, [*tables, *faults], lists)
        elif not is_sheet:
            self._accounts.add_skipped(grid)
        return used

    def _lists_in(self, grid: Grid) -> Iterator[NamedTable]:
        """The tables that parts look values up in, each indexed by its key."""
        for lookup, listed in self._listed.items():
            names = [*lookup.on.values(), *(n for ns in lookup.columns.values() for n in ns)]
            if lookup.place.holds(grid.source) and not (table := NamedTable(grid, names)).missing:
                for row in table.rows:
                    listed[table.key(row, list(lookup.on.values()))].append((table, row))
                yield table

    def checks(self) -> Iterator[Check]:
        """What was not read, and belongs to no single test."""
        return self._accounts.of_no_test()

    def sheets(self) -> Iterator[Sheet]:
        tests: dict[object, list[Piece]] = defaultdict(list)
        for piece in self._pieces:
            tests[piece.part.sheet_type, piece.key or piece.grid.source].append(piece)
        for pieces in tests.values():
            for test in joined(sorted(pieces, key=lambda p: self._parts.index(p.part))):
                yield self._sheet(test)

    def _sheet(self, pieces: list[Piece]) -> Sheet:
        sheet_type, source = pieces[0].part.sheet_type, pieces[0].grid.source
        checks = [check for piece in pieces for check in piece.grid.checks]
        checks += self._accounts.of_test(pieces)
        checks += (check for piece in pieces for check in piece.ranges.unit_checks())
        if not are_distinct(pieces):
            message = _(
                "The same test stands in several files: {files}. Read them apart, or add a "
                'column that tells them apart to "split".'
            )
            files = list(dict.fromkeys(str(piece.grid.source) for piece in pieces))
            return Sheet(
                source, sheet_type.name, checks=(error("repeated_test", message, files=files),)
            )
        try:  # with a part for each specimen, the parts are the sheet's sections
            found = [item for p in pieces for item in _arranged(p, self._columns(p, checks))]
            items = without_sections(found, sheet_type.readings)
        except Refusal as refusal:
            return Sheet(source, sheet_type.name, checks=(refusal.check,))
        lines = {(i.label, i.unit, *i.values): i for i in items if isinstance(i, Column)}
        tables = tuple(item for item in items if not isinstance(item, Column))
        sheet = Sheet(source, sheet_type.name, tuple(lines.values()), tables, tuple(checks))
        return _as_in_grids(sheet, list({p.grid.source: p.grid for p in pieces}.values()))

    def _columns(self, piece: Piece, checks: list[Check]) -> list[Column]:
        if not (table := piece.table):
            return []
        columns = [table.taken(*mapped, piece.rows) for mapped in piece.part.columns.items()]
        for lookup in piece.part.lookups:
            found = [self._looked_up(lookup, table, row, checks) for row in piece.rows]
            for label, names in lookup.columns.items():
                values = [hit[0].value(hit[1], names) if hit else None for hit in found]
                at = table.taken(label, list(lookup.on)[-1:], piece.rows)
                columns.append(replace(at, values=values))
        return columns

    def _looked_up(
        self, lookup: Lookup, table: NamedTable, row: int, checks: list[Check]
    ) -> tuple[NamedTable, int] | None:
        key = table.key(row, list(lookup.on))
        found = self._listed[lookup].get(key, [])
        held = {tuple(t.key(n, names) for names in lookup.columns.values()) for t, n in found}
        if len(held) == 1 or not key[-1]:
            return found[0] if found else None
        at = Cell(table.grid.source, row, table.column(row, list(lookup.on)[-1]))
        name, labels = (
            table.value(row, list(lookup.on)),
            [label.field.label for label in lookup.columns],
        )
        if found:
            message = _('"{name}" is listed with different values of {labels}: {places}. Keep one.')
            places = [f"{t.grid.source.short}:{n + 1}" for t, n in found[:4]]
            checks.append(
                error("repeated_lookup", message, at, name=name, labels=labels, places=places)
            )
        else:
            message = _(
                'No list gives {labels} for "{name}". Add it, and read the list with this file.'
            )
            checks.append(warning("missing_lookup", message, at, name=name, labels=labels))
        return None


def _as_in_grids(sheet: Sheet, grids: Sequence[Grid]) -> Sheet:
    """The sheet with what any sheet takes from its grid: its calendar, hidden and merged cells."""
    ways = [way for grid in grids for way in unseen.hidden_cells(sheet, grid)]
    notes = [check for grid in grids for check in unseen.hidden_worksheet(grid)]
    notes += (check for grid in grids for check in unseen.merged_readings(sheet, grid))
    return replace(
        sheet,
        checks=(*sheet.checks, *notes, *(way.note for way in ways)),
        other_ways=tuple(ways),
        semicolons=all(grid.separator == ";" for grid in grids),
        day_zero=grids[0].day_zero,
    )


def _is_form(grid: Grid, part: Part) -> bool:
    return all(name_of(text) in name_of(grid.at(*at)) for at, text in part.when.items())


def _is_named(grid: Grid, part: Part) -> bool:
    """Whether the mapping singles this grid out, so that it cannot be a cover page."""
    return bool(part.place.worksheets or (part.place.files and grid.source.sheet is None))


def _arranged(piece: Piece, named: list[Column]) -> list[Item]:
    """A piece's lines, first any that names a specimen, and then its tables."""
    part, labels = piece.part, labels_of(piece.part.sheet_type)
    inner, fields = labels.inner, labels.fields
    spans = list(piece.ranges.columns())
    lines = [Column(label.field.label, label.unit, [text]) for label, text in part.values.items()]
    lines += [_worded(column, part) for column, single in spans if single]
    tables = []
    for block in (named, [column for column, single in spans if not single]):
        columns = [_worded(column, part) for column in block]
        for column in [c for c in columns if c.label not in inner]:
            given = [row for row, cell in enumerate(column.values) if cell is not None]
            if len({column.values[row] for row in given}) <= 1:  # the sample's name, in every row
                columns.remove(column)
                lines += [_one(column, row) for row in given[:1]]
        tables += [columns] if columns else []
    for line in [line for line in lines if line.label in inner and tables]:
        if share_rows(line, tables[0], part.sheet_type.readings):  # for this part's rows alone
            lines.remove(line)
            tables[0].insert(0, for_each_row(line, tables[0]))
    lines.sort(key=lambda line: (not fields[line.label].key, not fields[line.label].starts_group))
    return [*lines, *(tuple(table) for table in tables)]


def _one(column: Column, row: int) -> Column:
    return replace(
        column, values=[column.values[row]], cells=column.cells and column.cells.take([row])
    )


def _worded(column: Column, part: Part) -> Column:
    """The column with the laboratory's own words, such as LL, replaced by khak's."""

    def word(cell: Value) -> Value:
        return part.words.get(clean_text(cell).casefold(), cell) if isinstance(cell, str) else cell

    return replace(column, values=list(map(word, column.values))) if part.words else column
