"""A sheet as the book keeps it and the page edits it: labels, units and the text of each cell."""

import datetime as dt
import json
import zlib
from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple, TypedDict, TypeGuard

from khak.core.checks import Refusal
from khak.core.places import Cell, Cells, Source
from khak.core.sheet import Column, Sheet
from khak.core.text import Text, _
from khak.reader.bind.blocks import is_empty
from khak.reader.labels.known import EXCLUDE, TEST
from khak.reader.values.convert import NO, YES, field_value

MOST_LABELS = 500
_LONG = 20_000  # characters, from which a revision is compressed


class StoredLine(TypedDict):
    label: str
    unit: str | None
    value: str | None


class StoredColumn(TypedDict):
    """A column of a table."""

    label: str
    unit: str | None
    values: list[str | None]


class Contents(TypedDict):
    lines: list[StoredLine]
    tables: list[list[StoredColumn]]
    attachments: dict[str, str]  # the digest of each, by its name on the sheet


class Position(NamedTuple):
    """A cell of a table, its heading (no row) or, with no table, the line numbered `column`."""

    table: int | None
    column: int
    row: int | None = None


def contents_of(sheet: Sheet, attachments: dict[str, str]) -> Contents:
    """A parsed sheet as contents. Labels that have several values to their right become a table."""
    lines = [line for line in sheet.lines if line.label != TEST.label and not is_empty(line)]
    across = [line for line in lines if len(line.values) > 1 or line.label == EXCLUDE.label]
    return {
        "lines": [
            {"label": str(line.label), "unit": line.unit, "value": _text(line.values[0])}
            for line in lines
            if line not in across
        ],
        "tables": [_table(table) for table in (across, *sheet.tables) if table],
        "attachments": attachments,
    }


def _table(columns: Sequence[Column]) -> list[StoredColumn]:
    length = max(len(column.values) for column in columns)
    table: list[StoredColumn] = []
    for column in columns:
        cells = [_text(value) for value in column.values]
        if column.label == EXCLUDE.label:
            cells = [_exclusion(cell) for cell in cells]
        cells += [None] * (length - len(cells))
        table.append({"label": str(column.label), "unit": column.unit, "values": cells})
    return table


def _exclusion(cell: str | None) -> str | None:
    try:
        return str(YES) if field_value(cell, EXCLUDE, None) else None
    except Refusal:
        return cell


def _text(value: object) -> str | None:
    match value:
        case bool():
            return str(YES if value else NO)
        case float():
            return None if value != value else repr(float(value)).removesuffix(".0")
        case dt.timedelta():
            minutes, seconds = divmod(round(value.total_seconds(), 6), 60)
            fraction = f"{seconds:09.6f}".rstrip("0").rstrip(".")
            return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{fraction}"
    return None if value is None else str(value)


class ContentsLayout:
    """Where the contents would stand in a spreadsheet, so that a check's cell leads back."""

    def __init__(self, contents: Contents, source: Source):
        self._contents, self._source = contents, source
        self._headings: list[int] = []
        row = len(contents["lines"]) + 2  # below `test`, the lines and an empty row
        for table in contents["tables"]:
            self._headings.append(row)
            row += len(table[0]["values"]) + 2

    def sheet(self, test: str) -> Sheet:
        at = self._source
        lines = tuple(
            Column(x["label"], x["unit"], [x["value"]], Cell(at, row, 0), Cells(at, row, (1,)))
            for row, x in enumerate(self._contents["lines"], 1)
        )
        tables = tuple(
            tuple(
                Column(
                    *(run["label"], run["unit"], run["values"], Cell(at, top, n)),
                    cells=Cells(at, range(top + 1, top + 1 + len(run["values"])), n),
                )
                for n, run in enumerate(table)
            )
            for top, table in zip(self._headings, self._contents["tables"], strict=True)
        )
        return Sheet(at, test, lines, tables)

    def place(self, cell: Cell | None) -> Position | None:
        """None for a cell of another sheet."""
        if cell is None or cell.source != self._source or cell.column is None:
            return None
        if (table := bisect_right(self._headings, cell.row) - 1) < 0:
            return Position(None, cell.row - 1)
        row = cell.row - self._headings[table] - 1
        return Position(table, cell.column, row if row >= 0 else None)


def packed(contents: Contents) -> str | bytes:
    text = json.dumps(contents, ensure_ascii=False, separators=(",", ":"))
    return text if len(text) < _LONG else zlib.compress(text.encode(), 1)


def unpacked(stored: str | bytes) -> Contents:
    contents: Contents = json.loads(stored if isinstance(stored, str) else zlib.decompress(stored))
    return contents


def checked(sent: object) -> Contents:
    """What a page sent, if it has the shape of contents. Raises Refusal."""
    if not _are_contents(sent):
        raise malformed()
    return sent


def malformed(message: Text | None = None) -> Refusal:
    return Refusal("bad_request", message or _("khak cannot read this request. Reload the page."))


def _are_contents(sent: object) -> TypeGuard[Contents]:
    match sent:
        case {"lines": list(lines), "tables": list(tables), "attachments": dict(named), **rest}:
            return (
                not rest
                and all(isinstance(digest, str) for digest in named.values())
                and all(_is_labelled(line, "value") and _is_cell(line["value"]) for line in lines)
                and all(map(_is_table, tables))
                and len(lines) + sum(map(len, tables)) <= MOST_LABELS
            )
    return False


def _is_table(table: object) -> bool:
    return (
        isinstance(table, list)
        and all(_is_labelled(run, "values") and isinstance(run["values"], list) for run in table)
        and len({len(run["values"]) for run in table}) == 1
        and all(_is_cell(cell) for run in table for cell in run["values"])
    )


def _is_labelled(item: object, third: str) -> bool:
    return (
        isinstance(item, dict)
        and item.keys() == {"label", "unit", third}
        and isinstance(item["label"], str)
        and _is_cell(item["label"])
        and _is_cell(item["unit"])
    )


def _is_cell(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and bool(cell.strip()))
