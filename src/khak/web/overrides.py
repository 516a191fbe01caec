"""Writing into a sheet what was done on its chart, just as a person would type it."""

import copy
from collections.abc import Collection, Iterator

from khak.core.charts import Handle
from khak.core.places import Cell
from khak.core.readings import Field, Row, Series, fields_of, walk
from khak.core.units import convert
from khak.labbook.contents import Contents, ContentsLayout, Position
from khak.labbook.store import not_found
from khak.reader.labels.known import EXCLUDE
from khak.reader.values.convert import YES


def owner(readings: Row, handle: Handle) -> Row | None:
    """The test, specimen or increment that has the handle's fields."""
    for record in walk(readings):
        fields = fields_of(type(record))
        if isinstance(record, Row) and (handle.x_field or handle.y_field) in fields:
            keys = [str(getattr(record, name)) for name, field in fields.items() if field.key]
            if handle.key is None or handle.key in keys:
                return record
    return None


def set_by_hand(readings: Row, handle: Handle, layout: ContentsLayout) -> list[Position]:
    """The cells that now override a handle."""
    row = owner(readings, handle)
    names = [name for name in (handle.x_field, handle.y_field) if name]
    cells = [row.cell(name) for name in names if row and getattr(row, name) is not None]
    return [place for cell in cells if (place := layout.place(cell))]


def moved(
    contents: Contents,
    layout: ContentsLayout,
    readings: Row,
    handle: Handle,
    to: tuple[tuple[float, str], tuple[float, str]],
) -> Contents:
    """The contents with a handle's fields set to a point, given as two numbers with units."""
    if (row := owner(readings, handle)) is None:
        raise not_found()
    contents = copy.deepcopy(contents)
    for name, (value, unit) in zip((handle.x_field, handle.y_field), to, strict=True):
        if name is None:
            continue
        field = fields_of(type(row))[name]
        cells = [row.cell(name), *([] if row is readings else _cells_of(row))]
        places = [p for cell in cells if (p := layout.place(cell)) and p.row is not None]
        _write(contents, next(iter(places), None), field, value, unit)
    return contents


def _cells_of(row: Row) -> Iterator[Cell | None]:
    """A specimen's own cells, then its first readings: any of them locates its row."""
    for record in walk(row):
        yield from (record.cell(name) for name in record.cells)
        if isinstance(record, Series):
            return


def _write(contents: Contents, at: Position | None, field: Field, value: float, unit: str) -> None:
    own_unit = field.template_unit or None

    def text(to: str | None) -> str:
        return f"{convert(value, unit, to or field.template_unit):.5g}"

    if at is None or at.table is None or at.row is None:
        lines = [line for line in contents["lines"] if line["label"] != field.label]
        contents["lines"] = [*lines, {"label": field.label, "unit": own_unit, "value": text(None)}]
        return
    table = contents["tables"][at.table]
    run = next((run for run in table if run["label"] == field.label), None)
    if run is None:
        run = {"label": field.label, "unit": own_unit, "values": [None] * len(table[0]["values"])}
        table.append(run)
    run["values"][at.row] = text(run["unit"])


def excluded_rows(contents: Contents) -> set[tuple[int, int]]:
    return {
        (number, row)
        for number, table in enumerate(contents["tables"])
        for run in table
        if run["label"] == EXCLUDE.label
        for row, mark in enumerate(run["values"])
        if mark == YES
    }


def excluding(contents: Contents, rows: Collection[tuple[int, int]]) -> Contents:
    """The contents with these rows excluded, and no others."""
    tables = []
    for number, table in enumerate(contents["tables"]):
        marks = [str(YES) if (number, n) in rows else None for n in range(len(table[0]["values"]))]
        # Emptied, not removed, so that each other column stays where it was.
        own = [run.copy() for run in table]
        if not (found := [run for run in own if run["label"] == EXCLUDE.label]):
            own.append({"label": EXCLUDE.label, "unit": None, "values": marks})
        for run in found:
            run["values"] = marks
        tables.append(own)
    return {**contents, "tables": tables}
