"""The cells and ranges that a mapping names by their addresses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, takewhile

from khak.core.cells import Value
from khak.core.checks import Check
from khak.core.places import Cell, Cells
from khak.core.sheet import Column
from khak.formats.grid import Grid
from khak.reader.forms.contents import Place, merged_cells
from khak.reader.forms.mapping import OPEN_END, Part
from khak.reader.labels.known import Label, split_unit
from khak.reader.values.stated_units import unit_differs


@dataclass(frozen=True)
class Run:
    """One label's cells, down a column or along a row."""

    label: Label
    down: bool
    line: int  # that column or row
    start: int
    length: int
    single: bool = False  # mapped as one cell

    def place(self, index: int, line: int | None = None) -> Place:
        """Where a reading stands or would stand, on this line or on one beside it."""
        line = self.line if line is None else line
        return (self.start + index, line) if self.down else (line, self.start + index)

    def places(self) -> Iterator[Place]:
        return map(self.place, range(self.length))

    def along_row(self) -> "Run":
        """A single cell as the start of a row."""
        return replace(self, down=False, line=self.start, start=self.line)


class Ranges:
    """A part's cells in one grid. Its ranges form one table."""

    def __init__(self, grid: Grid, part: Part):
        self._grid, self._merged = grid, merged_cells(grid) if part.cells else {}
        open_ended = [span for span in part.cells.values() if span.rows.stop > OPEN_END]

        def is_filled(n: int) -> bool:
            places = [(span.rows[n], span.columns[0]) for span in open_ended]
            return any(grid.at(*place) is not None or place in self._merged for place in places)

        depth = sum(1 for _n in takewhile(is_filled, count()))
        self.runs: list[Run] = []
        for label, span in part.cells.items():
            down = len(span.columns) == 1
            along, across = span if down else reversed(span)
            length = depth if span in open_ended else len(along)
            self.runs.append(Run(label, down, across[0], along[0], length, len(along) == 1))
        self._labels = {place: run.label for run in self.runs for place in run.places()}

    def places(self) -> Iterator[Place]:
        """The cells that are read."""
        table = [run for run in self.runs if not run.single]
        for run in self.runs:
            yield from (self._source(run, index, table) for index in range(run.length))

    def columns(self) -> Iterator[tuple[Column, bool]]:
        """Each label's values, and whether it was mapped as one cell."""
        source, table = self._grid.source, [run for run in self.runs if not run.single]
        length = max((run.length for run in self.runs), default=0)
        for run in self.runs:
            values: list[Value] = [
                self._grid.at(*self._source(run, index, table)) for index in range(run.length)
            ]
            values += [] if run.single else [None] * (length - run.length)
            along = range(run.start, OPEN_END)
            cells = Cells(source, along, run.line) if run.down else Cells(source, run.line, along)
            label = run.label
            yield Column(label.field.label, label.unit, values, cells.at(0), cells), run.single

    def unit_checks(self) -> Iterator[Check]:
        """Holds each mapped unit against the one in the form's own label for those cells."""
        for run in self.runs:
            row, column = run.along_row().place(-1) if run.single else run.place(-1)
            label = self._grid.at(row, column) if min(row, column) >= 0 else None
            if isinstance(label, str) and (row, column) not in self._labels:
                at = Cell(self._grid.source, row, column)
                yield from unit_differs(run.label.field, run.label.unit, split_unit(label)[1], at)

    def _source(self, run: Run, index: int, table: Sequence[Run]) -> Place:
        """A merged cell holds for each trial that it covers, but makes no trial of its own."""
        place = run.place(index)
        first = self._merged.get(place)
        if first is None or self._labels.get(first, run.label) != run.label:
            return place
        others = (other.place(index) for other in table if index < other.length)
        is_trial = run.single or any(self._grid.at(*other) is not None for other in others)
        is_its_start = first not in self._labels and (
            not index or self._merged.get(run.place(index - 1)) != first
        )
        return first if is_trial or is_its_start else place
