"""A test's readings as they were recorded: their own digits and units, excluded rows and all."""

import datetime as dt
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from khak.core import sheet, sieves
from khak.core.cells import Value, bare_number
from khak.core.checks import Refusal
from khak.core.readings import Field
from khak.core.text import Text, _
from khak.project.header import Header
from khak.project.model import Entry
from khak.reader.bind.blocks import by_label, filled_rows, is_empty, labels_below
from khak.reader.labels.known import EXCLUDE, TEST, labels_of
from khak.reader.values.convert import field_value
from khak.report.blocks import AsGiven, Block, Fact, Facts, Marked, Marks, Table, TableColumn

MOST_ROWS = 240  # a longer table came from a logger, and is shown by a selection
SELECTED_ROWS = 60
_SELECTED_CELLS = 120  # so a table of many channels is shown by fewer rows


def fields_on(entry: Entry) -> Iterator[tuple[sheet.Column, Field]]:
    """Each column of the sheet that khak knows and that holds something, with its declaration."""
    known = labels_of(entry.sheet_type).fields if entry.sheet_type else {}
    for column in entry.sheet.columns():
        if isinstance(column.label, Text) and column.label in known and not is_empty(column):
            yield column, known[column.label]


def is_reading(entry: Entry, label: str) -> bool:
    """Whether the label is the test's own, and not about the sample or who tested it."""
    own = labels_below(entry.sheet_type.readings) if entry.sheet_type else ()
    return label in own or label not in (*by_label(Header), TEST.label)


def understood(value: Value, field: Field, unit: str | None) -> object:
    """What khak reads in a cell. An excluded row may hold anything, and that stays as it is."""
    try:
        return None if value != value else field_value(value, field, unit)
    except Refusal:
        return value


def recorded_blocks(entry: Entry, marks: Marks) -> list[Block]:
    fields = {column: f for column, f in fields_on(entry) if is_reading(entry, column.label)}
    lines = [column for column in entry.sheet.lines if column in fields]
    single = [c for c in lines if filled_rows(c)[-1] == 0 and fields[c] is not EXCLUDE]
    facts = [
        Fact(c.label, _cells(c, fields[c], [0], marks, _unit(c, fields[c]))[0]) for c in single
    ]
    tables = [[column for column in lines if column not in single], *entry.sheet.tables]
    return [
        *([Facts(facts)] if facts else []),
        *(
            _table(columns, marks)
            for table in tables
            if (columns := {column: fields[column] for column in table if column in fields})
        ),
    ]


def _unit(column: sheet.Column, field: Field) -> str:
    unit = column.unit or (field.template_unit if field.kind == "number" else "")
    return "" if unit == "-" else unit


def _table(fields: dict[sheet.Column, Field], marks: Marks) -> Table:
    shown = {column: field for column, field in fields.items() if field is not EXCLUDE}
    struck = {
        row
        for column in fields.keys() - shown.keys()
        for row in filled_rows(column)
        if understood(column.values[row], EXCLUDE, None) is True
    }
    rows = every = sorted(set[int]().union(*map(filled_rows, shown)))
    note = _("Rows that are struck through were excluded from the result.") if struck else None
    if len(every) > MOST_ROWS:
        rows = _selection(every, shown, struck)
        message = _("{shown} of {count} rows are shown. The results and charts use them all.")
        if struck:
            message = _("{shown} of {count} rows are shown. Excluded from the result: {excluded}.")
        note = message.fill(shown=len(rows), count=len(every), excluded=len(struck))
    cells = [_cells(column, field, rows, marks) for column, field in shown.items()]
    return Table(
        [TableColumn(column.label, _unit(column, f), as_given=True) for column, f in shown.items()],
        list(zip(*cells, strict=True)),
        excluded=frozenset(n for n, row in enumerate(rows) if row in struck),
        note=note,
    )


def _selection(rows: list[int], fields: dict[sheet.Column, Field], struck: set[int]) -> list[int]:
    """Evenly spaced rows, the start of each specimen or increment, and some excluded ones."""
    count = min(max(_SELECTED_CELLS // len(fields), 12), SELECTED_ROWS)
    chosen = {rows[round(n)] for n in np.linspace(0, len(rows) - 1, count)}
    for column, field in fields.items():
        given = filled_rows(column) if field.key or field.starts_group else []
        starts = [b for a, b in pairwise(given) if column.values[a] != column.values[b]]
        chosen.update(starts[:SELECTED_ROWS])
    return sorted(chosen.union(sorted(struck.intersection(rows))[:SELECTED_ROWS]))


def _cells(
    column: sheet.Column, field: Field, rows: Sequence[int], marks: Marks, unit: str = ""
) -> list[object]:
    given = filled_rows(column) if field.key or field.starts_group else []
    cells = []
    for row in rows:
        # "As above" is spelt out: in print, the row above may be on another page.
        above = bisect_right(given, row)
        source = given[above - 1] if above else row
        shown = _shown(column.values[source], field, unit) if source < len(column.values) else ""
        cell = column.cell(row) if marks and row < len(column.values) else None
        cells.append(Marked(shown, marks[cell]) if cell and cell in marks else shown)
    return cells


def _shown(value: Value, field: Field, unit: str) -> object:
    if value is None or value != value:
        return ""
    if field.kind in ("number", "sieve", "text") and bare_number(value) is not None:
        digits = f"{value:.10g}" if isinstance(value, float) else str(value)
        return digits if field.kind == "text" else AsGiven(digits, unit)
    found = understood(value, field, None)
    if field.kind == "sieve" and found == sieves.PAN:
        return _("pan")
    return found if isinstance(found, Text | bool | dt.date) else str(value)
