"""Putting a logger's readings into the sheet that names its file."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from khak.core.cells import Value
from khak.core.checks import Refusal, note
from khak.core.places import Cell
from khak.core.readings import fields_of
from khak.core.sheet import Column, Columns, Sheet
from khak.core.text import Text, _
from khak.formats.loggers import Log, logs_in
from khak.methods.shared.logger_file import LoggerFile
from khak.reader.bind.blocks import filled_rows
from khak.reader.labels.known import EXCLUDE, Labels, labels_of
from khak.reader.labels.names import sheet_type_named
from khak.reader.loggers.columns import COLUMNS, keyed, readings_in, records_in
from khak.reader.loggers.gds.contents import is_export
from khak.reader.loggers.gds.sheets import for_sheet
from khak.reader.values.convert import field_value

FILE = fields_of(LoggerFile)["readings_file"].label


@dataclass(frozen=True)
class _Reference:
    """One place where the sheet names a file."""

    file: str
    at: Cell | None
    key: Value  # the specimen's or increment's name; None if the file is the whole test's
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
    for reference in _references(sheet, labels, key):
        try:
            found = list(logs_in(reference.file, open_file(reference.file)))
            if not reference.columns and (log := _export_among(found)):
                more_lines, more, said = for_sheet(
                    log, sheet_type, reference.key, reference.given, reference.at
                )
                lines |= {line.label: line for line in more_lines}
            else:
                whole = reference.key is None
                more, said = readings_in(found, reference.columns, labels, owner, whole_test=whole)
                if key and reference.key is not None:
                    more = [keyed(table, key, reference.key) for table in more]
        except Refusal as refusal:
            checks.append(replace(refusal.check, cell=refusal.check.cell or reference.at))
            continue
        tables += more
        message = _("Readings were taken from {file}.")
        checks += [note("readings_file", message, reference.at, file=reference.file), *said]
    added = [line for line in lines.values() if line not in sheet.lines]
    return replace(sheet, lines=(*kept(sheet.lines), *added), tables=(*tables,), checks=(*checks,))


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
            if name is None and (len(rows) > 1 or row):
                name = str(row + 1)
            columns = said.get(COLUMNS) or next(
                (b[COLUMNS].values[filled_rows(b[COLUMNS])[0]] for b in blocks if _has(b, COLUMNS)),
                "",
            )
            given = elsewhere | {label for label, value in said.items() if value is not None}
            file = str(said[FILE]).strip()
            yield _Reference(file, block[FILE].cell(row), name, str(columns), frozenset(given))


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


def _export_among(found: Sequence[Log]) -> Log | None:
    return next((log for log in found if is_export(log.head)), None)
