"""Sheets from a laboratory's own forms, read as a mapping says."""

import posixpath
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, takewhile

from khak.core.cells import Unreadable, Value, as_text
from khak.core.checks import Check, Refusal, error, warning
from khak.core.normalise import clean_text, name_key, plain_text
from khak.core.places import Cell, Cells
from khak.core.sheet import Column, Sheet
from khak.core.text import _
from khak.formats.grid import Grid, Span
from khak.reader.forms.mapping import OPEN_END, Lookup, Part
from khak.reader.labels.known import Label, labels_of
from khak.reader.layout.lines import filled_cells, is_summary
from khak.reader.layout.sections import Item, for_each_row, share_rows, without_sections

_SEARCHED = 200  # rows in which the column names are looked for


class _NamedTable:
    """A grid's table, found by the names of its columns."""

    def __init__(self, grid: Grid, names: Sequence[str]):
        self.grid, self.row = grid, 0
        self._columns: dict[str, list[int]] = {}
        for number, row in enumerate(grid.rows[:_SEARCHED]):
            found: dict[str, list[int]] = defaultdict(list)
            for column, cell in filled_cells(row):
                found[_name(as_text(cell))].append(column)
            columns = {name: found[_name(name)] for name in names if _name(name) in found}
            if len(columns) > len(self._columns):
                self.row, self._columns = number, columns
        self.missing = [name for name in names if name not in self._columns]

    def column(self, name: str) -> int:
        first, *others = self._columns[name]
        if others:
            message = _('Two columns are called "{name}". Rename one, or map it as a range.')
            raise Refusal(
                "repeated_label", message, Cell(self.grid.source, self.row, first), name=name
            )
        return first

    def rows(self) -> Iterator[int]:
        heading = self.grid.rows[self.row]
        columns = [self.column(name) for name in self._columns]
        for number in range(self.row + 1, len(self.grid.rows)):
            row = self.grid.rows[number]
            used = any(self.grid.at(number, column) is not None for column in columns)
            if used and row != heading and not is_summary(next(c for c in row if c is not None)):
                yield number

    def value(self, row: int, names: Sequence[str]) -> Value:
        """A row's cell in one column, or in several as one text: a date, a time and "PM"."""
        cells = [c for name in names if (c := self.grid.at(row, self.column(name))) is not None]
        faulty = [cell for cell in cells if isinstance(cell, Unreadable)]
        return (
            " ".join(map(as_text, cells))
            if len(cells) > 1 and not faulty
            else next(iter(faulty or cells), None)
        )

    def key(self, row: int, names: Sequence[str]) -> tuple[str, ...]:
        cells = (self.value(row, [name]) for name in names)
        return tuple("" if cell is None else name_key(as_text(cell)) for cell in cells)

    def taken(self, label: Label, names: Sequence[str], rows: Sequence[int]) -> Column:
        source, column = self.grid.source, self.column(names[0])
        values = [self.value(row, names) for row in rows]
        head = Cell(source, self.row, column)
        return Column(label.field.label, label.unit, values, head, Cells(source, rows, column))


def _name(text: str) -> str:
    return name_key(plain_text(text))


@dataclass
class _Piece:
    """What one part of a mapping finds for one test in one grid."""

    part: Part
    grid: Grid
    key: tuple[str, ...] | None = None
    table: _NamedTable | None = None
    rows: list[int] = field(default_factory=list)


class MappedSheets:
    """Takes grids one by one, and then joins what belongs to the same test."""

    def __init__(self, parts: Sequence[Part]):
        self._parts = parts
        self._pieces: list[_Piece] = []
        self._listed: dict[Lookup, dict[tuple[str, ...], list[tuple[_NamedTable, int]]]] = {
            lookup: defaultdict(list) for part in parts for lookup in part.lookups
        }

    def take(self, grid: Grid, is_sheet: bool) -> bool:
        """Whether the mapping has a use for a grid. Raises Refusal if it should, but cannot.

        A grid that names its own test is taken only by a part that singles it out.
        """
        used, faults = False, []
        for lookup, listed in self._listed.items():
            names = [*lookup.on.values(), *(n for ns in lookup.columns.values() for n in ns)]
            if lookup.place.holds(grid.source) and not (table := _NamedTable(grid, names)).missing:
                used = True
                for row in table.rows():
                    listed[table.key(row, list(lookup.on.values()))].append((table, row))
        for part in self._parts:
            if not part.place.holds(grid.source) or not _is_form(grid, part):
                continue
            if is_sheet and not (part.when or part.place.files or part.place.worksheets):
                continue
            if not part.columns:
                used = True
                self._pieces.append(_Piece(part, grid))
            elif not (table := _NamedTable(grid, part.names)).missing:
                used = True
                self._pieces += _split(part, table)
            elif part.when or 2 * len(table.missing) < len(part.names) or _is_named(grid, part):
                faults.append(table)
        if faults and not used and not is_sheet:
            table = min(faults, key=lambda table: len(table.missing))
            message = _("The form needs columns that are not here: {names}.")
            raise Refusal(
                "missing_column", message, Cell(grid.source, table.row), names=table.missing
            )
        return used

    def sheets(self) -> Iterator[Sheet]:
        tests: dict[object, list[_Piece]] = defaultdict(list)
        for piece in self._pieces:
            tests[piece.part.sheet_type, piece.key or piece.grid.source].append(piece)
        for pieces in tests.values():
            for joined in _joined(sorted(pieces, key=lambda p: self._parts.index(p.part))):
                yield self._sheet(joined)

    def _sheet(self, pieces: list[_Piece]) -> Sheet:
        sheet_type, source = pieces[0].part.sheet_type, pieces[0].grid.source
        checks = [check for piece in pieces for check in piece.grid.checks]
        if not _are_distinct(pieces):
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
        return replace(sheet, semicolons=all(piece.grid.separator == ";" for piece in pieces))

    def _columns(self, piece: _Piece, checks: list[Check]) -> list[Column]:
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
        self, lookup: Lookup, table: _NamedTable, row: int, checks: list[Check]
    ) -> tuple[_NamedTable, int] | None:
        key = table.key(row, list(lookup.on))
        found = self._listed[lookup].get(key, [])
        held = {tuple(t.key(n, names) for names in lookup.columns.values()) for t, n in found}
        if len(held) == 1 or not key[-1]:
            return found[0] if found else None
        at = Cell(table.grid.source, row, table.column(list(lookup.on)[-1]))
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


def _is_form(grid: Grid, part: Part) -> bool:
    return all(_name(text) in _name(as_text(grid.at(*at) or "")) for at, text in part.when.items())


def _is_named(grid: Grid, part: Part) -> bool:
    """Whether the mapping singles this grid out, so that it cannot be a cover page."""
    return bool(part.place.worksheets or (part.place.files and grid.source.sheet is None))


def _split(part: Part, table: _NamedTable) -> list[_Piece]:
    pieces: dict[tuple[str, ...], _Piece] = {}
    wanted = tuple(map(name_key, part.where.values()))
    last = ("",) * (len(part.split) + len(wanted))
    for row in table.rows():  # an empty cell in these columns means "as above"
        cells = table.key(row, [*part.split, *part.where])
        last = tuple(cell or above for cell, above in zip(cells, last, strict=True))
        key = last[: len(part.split)]
        if last[len(key) :] == wanted:
            pieces.setdefault(key, _Piece(part, table.grid, key, table)).rows.append(row)
    return list(pieces.values())


def _are_distinct(pieces: list[_Piece]) -> bool:
    return len({piece.part for piece in pieces}) == len(pieces)


def _joined(pieces: list[_Piece]) -> list[list[_Piece]]:
    """Pieces with one key are one test, unless a part comes twice: then by file, or by folder."""
    if len({piece.part for piece in pieces}) == 1:
        return [[piece] for piece in pieces]
    for place in (lambda file: "", posixpath.dirname, lambda file: file):
        groups: dict[str, list[_Piece]] = defaultdict(list)
        for piece in pieces:
            groups[place(piece.grid.source.file.replace("\\", "/"))].append(piece)
        if all(map(_are_distinct, groups.values())) and any(len(g) > 1 for g in groups.values()):
            return list(groups.values())
    return [pieces]


def _arranged(piece: _Piece, named: list[Column]) -> list[Item]:
    """A piece's lines, first any that names a specimen, and then its tables."""
    part, labels = piece.part, labels_of(piece.part.sheet_type)
    inner, fields = labels.inner, labels.fields
    spans = list(_spans(piece.grid, part))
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


def _spans(grid: Grid, part: Part) -> Iterator[tuple[Column, bool]]:
    """The mapped cells and ranges, and whether each is a single cell."""
    open_ended = [span for span in part.cells.values() if span.rows.stop > OPEN_END]

    def used(n: int) -> bool:
        return any(grid.at(s.rows[n], s.columns[0]) is not None for s in open_ended)

    depth = sum(1 for _n in takewhile(used, count()))
    spans = {
        label: Span(span.rows[:depth], span.columns) if span in open_ended else span
        for label, span in part.cells.items()
    }
    length = max((len(rows) * len(columns) for rows, columns in spans.values()), default=0)
    for label, (rows, columns) in spans.items():
        values = [grid.at(row, column) for row in rows for column in columns]
        single = len(part.cells[label].rows) * len(columns) == 1
        values += [] if single else [None] * (length - len(values))
        if len(columns) > 1:
            cells = Cells(grid.source, rows.start, range(columns.start, OPEN_END))
        else:
            cells = Cells(grid.source, range(rows.start, OPEN_END), columns.start)
        yield Column(label.field.label, label.unit, values, cells.at(0), cells), single
