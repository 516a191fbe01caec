"""From a parsed sheet to the typed readings that its test declares.

A label with one value goes to the test itself or holds for every row. The columns of a table go to
the declared table that knows most of them. Rows that have tables of their own (specimens,
increments) are told apart by their key or, without one, by a change in a field that `starts_group`.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from khak.core.checks import Check, error, note, warning
from khak.core.numerals import numeral
from khak.core.places import Cell
from khak.core.readings import (
    Field,
    InputTable,
    Placed,
    Readings,
    Series,
    every_field,
    fields_of,
    labels_for,
    tables_of,
    walk,
)
from khak.core.sheet import Column, Sheet
from khak.core.text import Text, _
from khak.methods.shared.clock_times import CLOCK_TIME, START_TIME
from khak.project.header import Header
from khak.reader.bind import repeats, row_runs
from khak.reader.bind.blocks import (
    Block,
    assign_to_tables,
    by_label,
    filled_rows,
    has_value,
    is_empty,
    labels_below,
)
from khak.reader.bind.cells import CellReader
from khak.reader.bind.clocks import Clocks, as_clock_times
from khak.reader.bind.repeats import Repeats, Stretch, own_tables, repeatable
from khak.reader.labels.known import EXCLUDE, TEST
from khak.reader.layout.sections import share_rows
from khak.reader.values.prefills import holds_prefill

_DATE = fields_of(Header)["date"]
_PLACES = labels_for(Header, "location", "sample", "sample_id", "depth", "test_name")
_MOST_REMARKS = 100
_SAME_SIEVE = 0.02  # older tables print 4.76 and 0.074 mm


@dataclass
class _Part:
    """One row in the making: its own values, and the stretches of blocks for its tables."""

    values: dict[str, Any] = field(default_factory=dict)
    cells: dict[str, Cell] = field(default_factory=dict)
    inner: dict[str, list[tuple[Block, Sequence[int]]]] = field(default_factory=dict)
    repeats: list[Stretch] = field(default_factory=list)  # where its tins and dry masses stand
    dropped: bool = False
    entered: bool = False  # it has more than a blank form gives it


class Bound(NamedTuple):
    header: Header
    readings: Any  # unfit for use after an error
    checks: list[Check]
    unit_notes: Mapping[str, Check]  # of the checks, those on the labels that have no unit


def bind(sheet: Sheet, readings: type) -> Bound:
    binder = _Binder(sheet, readings)
    return Bound(binder.header, binder.readings, binder.reader.checks(), binder.reader.unit_notes)


class _Binder:
    def __init__(self, sheet: Sheet, readings: type):
        self.reader = CellReader(
            dispensable=[
                *(f for f in fields_of(Header).values() if f.kind == "date"),
                CLOCK_TIME,
                START_TIME,
            ]
        )
        self._readings_type = readings
        self._constants: dict[str, Column] = {}  # one value that holds for every row
        self._repeats, self._clocks = Repeats(self.reader, self._constants), Clocks()
        self._excluded: list[Cell] = []
        header, test = _Part(), _Part()
        for block in self._blocks(sheet, readings):
            self._share(block, readings, header, test)
        self.header: Header = Header(**header.values, cells=header.cells)
        if self._excluded and issubclass(readings, Readings):
            test.values["excluded"] = tuple(self._excluded)
        (self.readings,) = self._clocks.rows(
            [self._row(readings, test, frozenset(self._constants))]
        )
        for check in self._clocks.checks.values():
            self.reader.add(check)
        for column in self._constants.values():
            if not self._is_used(column):
                message = _(
                    '"{label}" was not used here, since each row has its own or takes none. '
                    "Delete it, or leave it out of the rows that it is for."
                )
                self.reader.add(
                    warning("unused_value", message, column.cell(0), label=column.label)
                )

    def _is_used(self, constant: Column) -> bool:
        """Whether any row holds this value. None does if all of them give another."""
        for record in walk(self.readings):
            if known := by_label(type(record)).get(constant.label):
                if known[1] in (CLOCK_TIME, START_TIME):
                    return True
                value = self.reader.value(constant, known[1], 0)
                reweighed = constant in self._repeats.later
                if value is None or reweighed or np.any(getattr(record, known[0]) == value):
                    return True
        return False

    def _blocks(self, sheet: Sheet, readings: type) -> list[Block]:
        """The sheet's tables, and its lines with several values as one more."""
        own, repeated = by_label(readings), []
        inner = frozenset[str]().union(
            *(labels_below(t.record) for t in tables_of(readings).values())
        )
        singles = []
        for column in self._as_read(sheet.lines):
            if column.label == EXCLUDE.label or (column.label in inner and len(column.values) > 1):
                repeated.append(column)
            elif column.label in inner and column.label not in {*own, *by_label(Header)}:
                self._add(self._constants, column)
            else:
                singles.append(Block({column.label: column}, 0))
        if any(issubclass(table.record, Placed) for table in own_tables(readings).values()):
            count = max((len(line.values) for line in repeated), default=0)
            for block in list(singles):  # a place for each of the tests that stand side by side
                ((label, line),) = block.columns.items()
                if label in _PLACES and len(line.values) == count > 1:
                    singles.remove(block)
                    repeated.append(line)
        tables = [self._as_read(table) for table in sheet.tables]
        self._note_lone_values(repeated)
        mates = [table for table in tables if _are_one_table(repeated, table, readings)]
        if len(mates) == 1:
            mates[0] += repeated
            repeated = []
        return [*singles, *(self._block(columns) for columns in (repeated, *tables) if columns)]

    def _as_read(self, given: Sequence[Column]) -> list[Column]:
        """The known columns, less those that repeat a tin's label, and with clocks as such."""
        columns, later = repeats.folded(_known(given), self._readings_type)
        self._repeats.later |= later
        dates = (c for c in columns if c.label == _DATE.label and len(c.values) > 1)
        return as_clock_times(columns, self._readings_type, next(dates, None))

    def _note_lone_values(self, repeated: list[Column]) -> None:
        """Among lines with a value for each trial, a lone value may be the first of several."""
        rows = [line.head.row for line in repeated if line.head]
        for column in self._constants.values() if rows else ():
            if column.head and min(rows) < column.head.row <= max(rows) + len(self._constants):
                message = _('"{label}" has one value, which was taken for all {count} columns.')
                count = max(len(line.values) for line in repeated)
                at = column.cell(0)
                self.reader.add(note("assumed", message, at, label=column.label, count=count))

    def _add(self, columns: dict[str, Column], column: Column) -> None:
        first = columns.setdefault(column.label, column)
        if first is column or self._same_sieves(column, first):
            return
        if self._same_sieves(first, column):
            columns[column.label] = column
        else:
            message = _('"{label}" stands twice. Keep one, or put the values in one table.')
            self.reader.add(error("repeated_label", message, column.head, label=column.label))

    def _same_sieves(self, column: Column, other: Column) -> bool:
        """Whether a column only names the other's sieves again, as 4.75 mm beside No. 4."""
        sieve = next((f for f in every_field(self._readings_type) if f.label == column.label), None)
        if sieve is None or sieve.kind != "sieve":
            return False
        sizes = (
            [self.reader.value(c, sieve, row) for c in (column, other)]
            for row in filled_rows(column)
        )
        return all(
            one is None
            or (
                isinstance(one, float)
                and isinstance(two, float)
                and math.isclose(one, two, rel_tol=_SAME_SIEVE)
            )
            for one, two in sizes
        )

    def _block(self, given: list[Column]) -> Block:
        columns: dict[str, Column] = {}
        for column in given:
            self._add(columns, column)
        marks = columns.pop(EXCLUDE.label, None)
        excluded = (
            [r for r in filled_rows(marks) if self.reader.value(marks, EXCLUDE, r)] if marks else []
        )
        if marks and excluded and not columns:
            message = _('"exclude" stands beside no readings. Make it a column of their table.')
            self.reader.add(error("nothing_to_exclude", message, marks.cell(excluded[0])))
        elif marks and excluded:
            message = _("Excluded from the result: {count} of the rows.")
            self.reader.add(note("excluded", message, marks.cell(excluded[0]), count=len(excluded)))
            self._excluded += filter(None, map(marks.cell, excluded))
        length = max((len(column.values) for column in columns.values()), default=0)
        return Block(columns, length, frozenset(excluded))

    def _share(self, block: Block, readings: type, header: _Part, test: _Part) -> None:
        left = set(block.columns)
        if block.length:
            for name, labels in assign_to_tables(left, own_tables(readings)):
                own = block.only(labels)
                left -= labels
                if issubclass(own_tables(readings)[name].record, Placed):
                    changing = [label for label in _PLACES if self._changes(block, label, left)]
                    own.places = self._places(block, changing)
                    left.difference_update(changing)
                test.inner.setdefault(name, []).append((own, range(block.length)))
        if weighed := left & repeatable(readings).keys():
            rows = range(max(len(block.columns[label].values) for label in weighed))
            test.repeats.append(
                Stretch(block.only(weighed), rows, len(weighed) < len(block.columns))
            )
        for label in sorted(left - weighed):
            column = block.columns[label]
            for record, part in ((readings, test), (Header, header)):
                if label in by_label(record):
                    self._constant(part, *by_label(record)[label], column, filled_rows(column))

    def _changes(self, block: Block, label: str, left: set[str]) -> bool:
        """Whether a label of the header has several values down a table."""
        field = by_label(Header)[label][1]
        return label in left and len([*self.reader.changes(block.columns[label], field)]) > 1

    def _places(self, block: Block, labels: Sequence[str]) -> dict[int, str]:
        """What these columns call each row. An empty cell means "as above"."""
        words: dict[int, list[str]] = defaultdict(list)
        for label in labels:
            field, last = by_label(Header)[label][1], None
            changes = dict(self.reader.changes(block.columns[label], field))
            for row in range(block.length):
                if (last := changes.get(row, last)) is not None:
                    measured = isinstance(last, float)
                    words[row].append(f"{last:g} {field.unit}" if measured else str(last))
        return {row: ", ".join(parts) for row, parts in words.items()}

    def _constant(
        self, part: _Part, name: str, field: Field, column: Column, rows: Sequence[int]
    ) -> None:
        """A value that must be the same wherever it is given."""
        for row in rows:
            if (value := self.reader.value(column, field, row)) is None:
                continue
            if name in part.values and field.prose:  # a remark beside several rows
                remarks = [*str(part.values[name]).split("; "), str(value)]
                part.values[name] = "; ".join(dict.fromkeys(remarks[:_MOST_REMARKS]))
            elif name in part.values and field is _DATE and len(rows) > 1:
                return  # a test that runs for days has the date of its start
            elif name not in part.values:
                part.values[name] = value
                if cell := column.cell(row):
                    part.cells[name] = cell
            elif part.values[name] != value:
                message = _('"{label}" takes one value here, but has several. Keep one.')
                self.reader.add(
                    error("several_values", message, column.cell(row), label=field.label)
                )
                return

    def _row(self, record: type, part: _Part, constants: frozenset[str]) -> Any:
        """One row with its tables. A table that the sheet lacks is made of unused `constants`."""
        self._take_repeats(record, part)
        for label, (name, declared) in by_label(record).items():
            if name not in part.values and label in self._constants:
                self._constant(part, name, declared, self._constants[label], [0])
        tables = own_tables(record)
        constants = constants.difference(by_label(record))
        unused = constants.difference(*(labels_below(tables[name].record) for name in part.inner))
        stretches = dict(part.inner)
        for name, _labels in assign_to_tables(unused, tables):
            stretches[name] = [(Block({}, 1), range(1))]
        inner = {name: self._table(tables[name], s, constants) for name, s in stretches.items()}
        return repeats.made(record, part.values | inner, part.cells)

    def _take_repeats(self, record: type, part: _Part) -> None:
        """Its several tins and weighings or, if they are not such, the one value of each label."""
        if not (part.repeats or self._repeats.later):
            return
        if found := self._repeats.values(record, part.repeats):
            values, cells = repeats.split(found)
            own = repeatable(record).values()
            part.values = {name: v for name, v in part.values.items() if name not in own} | values
            part.cells |= cells
            return
        for label in repeatable(record):
            given = [
                (s.block.columns[label], s.rows) for s in part.repeats if label in s.block.columns
            ]
            if not given and (line := self._constants.get(label)) and line in self._repeats.later:
                given = [(line, [0])]
            for first, rows in given:
                for column in (first, *self._repeats.later.get(first, ())):
                    self._constant(part, *by_label(record)[label], column, rows)

    def _table(
        self,
        table: InputTable,
        stretches: list[tuple[Block, Sequence[int]]],
        constants: frozenset[str],
    ) -> Any:
        record = table.record
        if issubclass(record, Series):
            return self._clocks.series(self.reader.series(record, stretches, self._constants))
        if own_tables(record):
            parts = self._groups(record, stretches)
        else:
            parts = [p for block, rows in stretches for p in self._parts(table, block, rows)]
        return self._clocks.rows([self._row(record, part, constants) for part in parts])

    def _parts(self, table: InputTable, block: Block, rows: Sequence[int]) -> list[_Part]:
        record = table.record
        again = any(column in self._repeats.later for column in block.columns.values())
        columns = [(*by_label(record)[label], column) for label, column in block.columns.items()]
        above: dict[str, int] = {}  # in a grouping column an empty cell means "as above"
        parts = []
        for row, *below in row_runs.runs(record, block, rows, table.replicates):
            part, given = _Part(), False
            if below or again:
                part.repeats.append(Stretch(block, [row, *below]))
            for name, declared, column in columns:
                if has_value(column, row):
                    above[name] = row
                    given = given or not holds_prefill(column, declared, row)
                source = above.get(name, row) if declared.key or declared.starts_group else row
                if row not in block.excluded:
                    if (value := self.reader.value(column, declared, source)) is not None:
                        part.values[name] = value
                    if cell := column.cell(source):
                        part.cells[name] = cell
            if row in block.places:
                part.values["place"] = block.places[row]
            if row not in block.excluded and (given or not columns):
                parts.append(part)
        return parts

    def _groups(self, record: type, stretches: list[tuple[Block, Sequence[int]]]) -> list[_Part]:
        key = next(name for name, declared in fields_of(record).items() if declared.key)
        groups: dict[str, _Part] = defaultdict(_Part)
        label = fields_of(record)[key].label
        lone: list[tuple[str, Column, int, int]] = []  # names with nothing beside them

        def order(stretch: tuple[Block, Sequence[int]]) -> tuple[bool, bool]:
            return label not in stretch[0].columns, row_runs.only_repeats(record, stretch[0])

        for block, _rows in sorted(stretches, key=order):
            below = dict(assign_to_tables(_inner_labels(record, block), own_tables(record)))
            own = block.only(set(block.columns).difference(*below.values(), [label]))
            runs = self._runs(record, key, block, own, bool(below), groups)
            for name, rows in runs:
                if label in block.columns and not _is_entered(block, rows, record, False):
                    lone.append((name, block.columns[label], rows.start, len(runs)))
                    continue
                if label not in block.columns:  # numbered runs give the order
                    groups[name] = groups.pop(name, _Part())
                part = groups[name]
                part.entered |= not block.columns or _is_entered(block, rows, record, True)
                part.values.setdefault(key, name)
                if rows and not block.kept(rows):
                    part.dropped |= bool(own.columns) or not below
                    continue
                for own_label, column in own.columns.items():
                    given = [row for row in rows if has_value(column, row)]
                    if own_label not in repeatable(record):
                        self._constant(part, *by_label(record)[own_label], column, given)
                    if not given and rows and (empty := column.cell(rows[0])):
                        part.cells.setdefault(by_label(record)[own_label][0], empty)
                if repeatable(record).keys() & own.columns.keys():
                    part.repeats.append(Stretch(own, rows, beside_curve=bool(below)))
                for table, labels in below.items():
                    part.inner.setdefault(table, []).append((block.only(labels), rows))
        self._note_lone_names([one for one in lone if one[0] not in groups])
        return [part for part in groups.values() if part.entered and not part.dropped]

    def _note_lone_names(self, lone: Sequence[tuple[str, Column, int, int]]) -> None:
        """A row with only a number is a form's spare one, if that may number one of `count`."""
        for name, column, row, count in lone:
            if numeral(name) and name not in map(str, range(1, count + 1)):
                message = _('"{label}" {name} has no readings, and was passed over.')
                at = column.cell(row)
                self.reader.add(note("passed_over", message, at, label=column.label, name=name))

    def _runs(
        self,
        record: type,
        key: str,
        block: Block,
        own: Block,
        has_readings: bool,
        groups: Mapping[str, _Part],
    ) -> list[tuple[str, range]]:
        """The stretches of a block that belong to one specimen each, with its name."""
        declared = fields_of(record)[key]
        starts: list[tuple[int, str | None]] = []
        if column := block.columns.get(declared.label):
            starts = [(row, str(name)) for row, name in self.reader.changes(column, declared)]
            if starts and starts[0][0] > (first := _first_row(block)):
                self.reader.add(self._no_key(declared.label, column.cell(first)))
        elif has_readings:
            fields = ((by_label(record)[label][1], c) for label, c in own.columns.items())
            rows = {r for f, c in fields if f.starts_group for r, _v in self.reader.changes(c, f)}
            starts = [(row, None) for row in sorted(rows | {_first_row(block)})]
        else:
            used = {row for column in own.columns.values() for row in filled_rows(column)}
            starts = [(row, None) for row in self._firsts(record, own, sorted(used or {0}), groups)]
        names = [name for _row, name in starts if name] or self._numbered(
            len(starts), declared, block, groups
        )
        ends = [row for row, _name in starts[1:]] + [block.length]
        return [(n, range(s[0], end)) for n, s, end in zip(names, starts, ends, strict=False)]

    def _firsts(
        self, record: type, block: Block, rows: list[int], groups: Mapping[str, _Part]
    ) -> list[int]:
        """Of the rows of a table of specimens with no key, those that start one."""
        if not row_runs.only_repeats(record, block):
            return [run[0] for run in row_runs.runs(record, block, rows, replicates=False)]
        if len(groups) <= 1:
            return rows[:1]
        if len(rows) > len(groups):
            key = next(declared for declared in fields_of(record).values() if declared.key)
            self.reader.add(self._no_key(key.label, next(iter(block.columns.values())).head))
        return rows

    def _numbered(
        self, count: int, key: Field, block: Block, groups: Mapping[str, _Part]
    ) -> list[str]:
        """Names for the specimens of a table that has no key column."""
        numbers = [str(number + 1) for number in range(count)]
        if groups and groups.keys() <= set(numbers) and (key.off_template or len(groups) < count):
            return numbers  # another table names some of them by their place
        if groups and len(groups) != count:
            first = next(iter(block.columns.values()), None)
            self.reader.add(self._no_key(key.label, first.head if first else None))
        elif groups:
            return list(groups)
        elif count == 1 and (column := self._constants.get(key.label)):
            return [str(self.reader.value(column, key, 0))]
        return numbers

    @staticmethod
    def _no_key(label: Text, at: Cell | None) -> Check:
        message = _('It is not clear what these rows belong to. Give them a "{label}" column.')
        return error("missing_key", message, at, label=label)


def _known(columns: Sequence[Column]) -> list[Column]:
    return [
        column
        for column in columns
        if isinstance(column.label, Text) and column.label != TEST.label and not is_empty(column)
    ]


def _are_one_table(lines: list[Column], table: list[Column], readings: type) -> bool:
    """Whether lines give the rest of a table's rows, one value for each."""
    if not lines or not table or max(len(line.values) for line in lines) != len(table[0].values):
        return False
    labels = {column.label for column in table}
    own = [line for line in lines if line.label != EXCLUDE.label]
    return bool(own) and all(c.label not in labels and share_rows(c, table, readings) for c in own)


def _first_row(block: Block) -> int:
    columns = block.columns.values()
    used = (n for n in range(block.length) if any(has_value(c, n) for c in columns))
    return next(used, 0)


def _is_entered(block: Block, rows: range, record: type, past_prefills: bool) -> bool:
    """Whether a specimen's rows hold anything but its name and, if asked, a form's prefills."""
    fields = _given_by_form(record, past_prefills)
    return any(
        has_value(column, row)
        and not (label in fields and holds_prefill(column, fields[label], row))
        for label, column in block.columns.items()
        if label not in fields or not fields[label].key
        for row in rows[: max(0, len(column.values) - rows.start)]
    )


@cache
def _given_by_form(record: type, with_prefills: bool) -> Mapping[str, Field]:
    return {str(f.label): f for f in every_field(record) if f.key or (f.prefill and with_prefills)}


def _inner_labels(record: type, block: Block) -> set[str]:
    """A label that both a specimen and its readings know goes with the readings, if any."""
    only_below = set(block.columns).difference(by_label(record))
    for _name, labels in assign_to_tables(only_below, own_tables(record)):
        table = own_tables(record)[_name].record
        only_below |= labels | (set(block.columns) & labels_below(table))
    return only_below
