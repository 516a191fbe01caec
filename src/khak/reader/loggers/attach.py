"""Putting a logger's readings into the sheet that names its file."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from khak.core.cells import Value, as_text
from khak.core.checks import Check, Refusal, note, status_of
from khak.core.method import SheetType
from khak.core.normalise import search_key
from khak.core.places import Cell, Source
from khak.core.readings import fields_of
from khak.core.sheet import Column, Columns, Sheet
from khak.core.text import Text, _
from khak.formats.loggers import Log, logs_in
from khak.methods.shared.logger_file import LoggerFile
from khak.reader.bind.blocks import filled_rows
from khak.reader.labels.known import EXCLUDE, Labels, labels_of
from khak.reader.labels.names import sheet_type_named
from khak.reader.loggers.columns import (
    COLUMNS,
    heading_line,
    keyed,
    layouts_in,
    readings_in,
    records_in,
)
from khak.reader.loggers.gds.contents import is_export
from khak.reader.loggers.gds.sheets import for_sheet
from khak.reader.loggers.leftovers import unused_columns, unused_columns_note
from khak.reader.loggers.worksheets import Taken, file_and_worksheet, worksheet_for, worksheet_named
from khak.reader.values.convert import field_value

FILE = fields_of(LoggerFile)["readings_file"].label


@dataclass(frozen=True)
class _Reference:
    """One place where the sheet names a file."""

    file: str
    worksheet: str | None
    at: Cell | None
    key: Value  # the specimen's or increment's name; None if the file is the whole test's
    name: str | None  # the key, if the sheet states it
    columns: str
    given: frozenset[str]  # the labels that the sheet itself fills for it


def attach(sheet: Sheet, open_file: Callable[[str], bytes]) -> Sheet:
    """The sheet with the readings of each file that it names. A fault becomes one of its checks."""
    sheet_type = sheet_type_named(sheet.test)
    if sheet_type is None or FILE not in (labels := labels_of(sheet_type)).fields:
        return sheet
    if not any(labels.find(column.label) == FILE for column in sheet.columns()):
        return sheet
    owner = _owner(sheet_type.readings)
    key = next((field.label for field in fields_of(owner).values() if field.key), None)

    def kept(columns: Sequence[Column]) -> Columns:
        return tuple(c for c in columns if labels.find(c.label) not in (FILE, COLUMNS))

    lines, checks = {c.label: c for c in kept(sheet.lines)}, list(sheet.checks)
    tables = [rest for table in sheet.tables if (rest := kept(table))]
    references = list(_references(sheet, labels, key))
    files = _Files(sheet_type, open_file, references)
    for reference in references:
        try:
            source, more_lines, more, said = files.read(reference, key)
        except Refusal as refusal:
            checks.append(replace(refusal.check, cell=refusal.check.cell or reference.at))
            continue
        lines |= {line.label: line for line in more_lines}
        tables += more
        message = _("Readings were taken from {file}.")
        checks += [note("readings_file", message, reference.at, file=str(source)), *said]
    checks += files.checks() if status_of(checks) != "error" else ()
    once = tuple(dict.fromkeys(checks))  # GDS files all have the same spare columns
    added = [line for line in lines.values() if line not in sheet.lines]
    return replace(sheet, lines=(*kept(sheet.lines), *added), tables=(*tables,), checks=once)


class _Files:
    """Reads the files that one sheet names, and keeps account of what is left in them."""

    def __init__(
        self,
        sheet_type: SheetType[Any],
        open_file: Callable[[str], bytes],
        references: Sequence[_Reference],
    ):
        self._sheet_type, self._open_file = sheet_type, open_file
        self._named = Counter(search_key(reference.file) for reference in references)
        self._taken = Taken()
        self._columns: dict[Source, tuple[Log, int, set[int]]] = {}

    def read(
        self, reference: _Reference, key: Text | None
    ) -> tuple[Source, list[Column], list[Columns], list[Check]]:
        """Where the readings came from, and their lines, tables and checks. Raises Refusal."""
        logs = list(logs_in(reference.file, self._open_file(reference.file)))
        found = [worksheet_named(logs, reference.worksheet)] if reference.worksheet else logs
        if not reference.columns and (exports := [log for log in found if is_export(log.head)]):
            log = self._chosen(reference, logs, exports)
            read = for_sheet(log, self._sheet_type, reference.key, reference.given, reference.at)
            return log.source, *read
        labels, owner = labels_of(self._sheet_type), _owner(self._sheet_type.readings)
        whole = reference.key is None
        layouts = layouts_in(found, reference.columns, labels, owner, whole_test=whole)
        log = self._chosen(reference, logs, [layout.log for layout in layouts])
        layout = next(layout for layout in layouts if layout.log is log)
        tables, checks = readings_in(layout, labels, owner)
        _log, _top, taken = self._columns.setdefault(log.source, (log, heading_line(layout), set()))
        taken.update(layout.places)
        if key and not whole:
            tables = [keyed(table, key, reference.key) for table in tables]
        return log.source, [], tables, checks

    def _chosen(self, reference: _Reference, logs: Sequence[Log], fitting: Sequence[Log]) -> Log:
        is_shared = self._named[search_key(reference.file)] > 1
        log = worksheet_for(fitting, reference.name, is_shared)
        self._taken.offer(logs, fitting, reference.at)
        self._taken.take(log, reference.columns, reference.at)
        return log

    def checks(self) -> list[Check]:
        spare = (name for read in self._columns.values() for name in unused_columns(*read))
        return [*self._taken.checks(), *unused_columns_note(spare)]


def _owner(readings: type) -> type:
    """The innermost kind of row that can name a file."""
    return [record for record in records_in(readings) if issubclass(record, LoggerFile)][-1]


def _references(sheet: Sheet, labels: Labels, key: Text | None) -> Iterator[_Reference]:
    blocks = [
        {str(labels.find(column.label)): column for column in columns}
        for columns in (sheet.lines, *sheet.tables)
    ]
    for block in blocks:
        if FILE not in block:
            continue
        rows = filled_rows(block[FILE])
        elsewhere = {
            label for b in blocks if b is not block for label, c in b.items() if filled_rows(c)
        }
        for row in rows:
            said = {
                label: _cell(column, row, block is blocks[0]) for label, column in block.items()
            }
            if _is_yes(said.get(EXCLUDE.label)):
                continue
            name = said.get(key or "")
            stated = None if name is None else as_text(name)
            if name is None and (len(rows) > 1 or row):
                name = str(row + 1)
            columns = said.get(COLUMNS) or next(
                (b[COLUMNS].values[filled_rows(b[COLUMNS])[0]] for b in blocks if _has(b, COLUMNS)),
                "",
            )
            given = elsewhere | {label for label, value in said.items() if value is not None}
            file, worksheet = file_and_worksheet(str(said[FILE]).strip())
            at = block[FILE].cell(row)
            yield _Reference(file, worksheet, at, name, stated, str(columns), frozenset(given))


def _has(block: dict[str, Column], label: str) -> bool:
    return label in block and bool(filled_rows(block[label]))


def _cell(column: Column, row: int, is_line: bool) -> Value:
    """A line with one value holds for every row."""
    row = 0 if is_line and len(column.values) == 1 else row
    return column.values[row] if row < len(column.values) else None


def _is_yes(mark: Value) -> bool:
    try:
        return bool(field_value(mark, EXCLUDE, None))
    except Refusal:  # the binder reports it
        return False
