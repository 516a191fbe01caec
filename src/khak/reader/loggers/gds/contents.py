"""What a GDS file holds: the lines about its specimen, and its channels."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from khak.core.cells import Value, bare_number
from khak.core.checks import Check, Refusal, note
from khak.core.normalise import label_key
from khak.core.places import Cell, Cells, Source
from khak.core.readings import Field
from khak.core.sheet import Column
from khak.core.text import Text, _
from khak.core.units import Array, UnitError, convert
from khak.formats.loggers import HEAD, Log, LogRow
from khak.reader.labels.known import Label, split_unit
from khak.reader.loggers.gds.stages import LoggedTest
from khak.reader.loggers.leftovers import unused_columns, unused_columns_note
from khak.reader.loggers.numbers import read_columns
from khak.reader.values.numbers import NumberStyle, parse_numbers

# Each channel's heading, its unit where a pasted export has lost it, and its unit here.
CHANNELS = {
    "stage": ("Stage Number", "", ""),
    "time": ("Time since start of test", "s", "s"),
    "cell": ("Radial Pressure", "kPa", "kPa"),
    "back": ("Back Pressure", "kPa", "kPa"),
    "inflow": ("Back Volume", "mm3", "cm3"),
    "load": ("Load Cell", "kN", "N"),
    "pore": ("Pore Pressure", "kPa", "kPa"),
    "travel": ("Axial Displacement", "mm", "mm"),
    "strain": ("Axial Strain", "%", "%"),
    "area": ("Current Area", "mm2", "mm2"),
}
MOST_GAPS = 0.01  # of the rows: a channel with more was not being logged
TEST_LINES = {
    "Job reference": "project",
    "Borehole": "location",
    "Sample Name": "sample",
    "Description of Sample": "description",
}


def is_export(lines: Sequence[LogRow]) -> bool:
    return _heading_line(lines) is not None


def _heading_line(lines: Sequence[LogRow]) -> int | None:
    first = label_key(CHANNELS["stage"][0])
    for number, line in enumerate(lines[:HEAD]):
        if len(line) > 7 and isinstance(line[0], str) and label_key(line[0]) == first:
            return number
    return None


def _quantity(heading: str, unit: str) -> Label:
    return Label(Field("number", Text(heading), Text(""), unit), unit)


def _label(cell: Value) -> tuple[str, str | None]:
    label, unit = split_unit(str(cell or "").strip())
    return label_key(label), unit


class FileHeader:
    """The lines above the readings. Of two with one heading, the first counts."""

    def __init__(self, log: Log):
        self._lines = {
            _label(line[0])[0]: Column(
                "", _label(line[0])[1], [line[1]], Cell(log.source, n, 0), Cells(log.source, n, [1])
            )
            for n, line in reversed([*enumerate(log.head[: _heading_line(log.head)])])
            if len(line) > 1
        }
        numbers = [line.values for line in self._lines.values()]
        self._style = NumberStyle.of([*numbers, *log.head[-10:]], log.separator == ";")

    def _line(self, heading: str) -> Column | None:
        line = self._lines.get(label_key(heading))
        return line if line and str(line.values[0] or "").strip() else None

    def number(self, heading: str, label: str, unit: str | None) -> Column | None:
        """None also for 0, which the logger writes where nothing was entered."""
        if (line := self._line(heading)) is None:
            return None
        (cell,), _notes = parse_numbers(line, _quantity(heading, unit or "").field, self._style)
        if (value := bare_number(cell)) == 0:
            return None
        values = line.values if value is None else [value]
        # The logger heads the specific gravity with kN/m3, whatever is typed under it.
        return replace(line, label=label, unit=unit and (line.unit or unit), values=values)

    def lines(self) -> dict[str, Column]:
        found = [
            replace(line, label=label, unit=None)
            for heading, label in TEST_LINES.items()
            if (line := self._line(heading))
        ]
        numbers = [("Depth", "depth", "m"), ("Membrane Thickness", "membrane thickness", "mm")]
        found += [
            line
            for named in numbers
            if (line := self.number(*named)) and isinstance(line.values[0], float)
        ]
        if (line := self._line("Date of Test")) and (day := _date(line.values[0])):
            found.append(replace(line, label="date", unit=None, values=[day]))
        return {line.label: line for line in found}


def _date(cell: Value) -> dt.date | None:
    """A date written year first: the logger writes the other orders as its computer is set."""
    try:
        return dt.date.fromisoformat(re.sub("[/.]", "-", str(cell))[:10])
    except ValueError:
        return None


@dataclass(frozen=True, eq=False)
class Channels:
    """The readings, and where each stands."""

    source: Source
    values: dict[str, Array]
    columns: dict[str, int]
    lines: Sequence[int]

    def cells(self, name: str, rows: slice) -> Cells:
        return Cells(self.source, self.lines[rows], self.columns[name])


def read_channels(log: Log) -> tuple[Channels, list[Check]]:
    """Raises Refusal."""
    top = _heading_line(log.head) or 0
    headings = {_label(c)[0]: (n, _label(c)[1]) for n, c in reversed([*enumerate(log.head[top])])}
    places = {n: headings[key] for n, c in CHANNELS.items() if (key := label_key(c[0])) in headings}
    needed = [field.name for field in fields(LoggedTest)]
    if absent := [CHANNELS[name][0] for name in needed if name not in places]:
        message = _("The file lacks these columns: {columns}. Export it with all of them.")
        raise Refusal("missing_column", message, Cell(log.source, top), columns=absent)
    columns = {name: column for name, (column, _unit) in places.items()}
    labels = {column: _quantity(*CHANNELS[name][:2]) for name, column in columns.items()}
    numbers, checks = read_columns(log, top + 1, labels)
    checks += unused_columns_note(unused_columns(log, top, labels))
    channels = {}
    for name, (column, unit) in places.items():
        heading, usual, wanted = CHANNELS[name]
        try:
            known = unit if unit and "\ufffd" not in unit else usual
            channels[name] = convert(numbers.pop(column), known, wanted)
        except UnitError:
            message = _(
                '"{unit}" is not a unit that khak knows for "{label}". Use one like {example}.'
            )
            at = Cell(log.source, top, column)
            raise Refusal(
                "wrong_unit", message, at, unit=unit, label=heading, example=usual
            ) from None
    rows: Sequence[int] = range(top + 1, top + 1 + len(channels["stage"]))
    empty = np.array([np.isnan(channels[name]) for name in needed])
    lacking, blank = empty.any(axis=0), empty.all(axis=0)
    for name, gaps in zip(needed, empty & ~blank, strict=True):
        if count := int(gaps.sum()):
            at, label = Cell(log.source, rows[int(gaps.argmax())], columns[name]), CHANNELS[name][0]
            if count > max(1, MOST_GAPS * len(rows)):
                message = _('No value for "{label}". Enter it.')
                raise Refusal("missing_value", message, at, label=label)
            message = _('Rows with no "{label}" were left out: {count}.')
            checks.append(note("empty_cells", message, at, label=label, count=count))
    if lacking.any():
        rows = (np.flatnonzero(~lacking) + top + 1).tolist()
        channels = {name: values[~lacking] for name, values in channels.items()}
    return Channels(log.source, channels, columns, rows), checks
