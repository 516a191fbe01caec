"""How a test declares its readings. Sheets, templates, web forms and the manual derive from it.

A `Readings` class holds what is entered once, and tables. A table is a tuple of `Row`s (a few
trials) or a `Series` (a curve, as arrays). A row that has tables of its own is a specimen or an
increment, and its `key` field says which readings belong to it.
"""

import dataclasses
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypedDict, TypeVar, Unpack

from khak.core.checks import Refusal
from khak.core.places import Cell, Cells
from khak.core.record import Record, declarations, declare, per_class
from khak.core.rules import Rules
from khak.core.text import Text, _
from khak.core.units import Array

T = TypeVar("T")
Kind = Literal["number", "sieve", "clock", "date", "text", "choice", "flag"]
TwoNumbers = Literal["range", "ratio"]


@dataclass(frozen=True)
class Link:
    """Where a value left empty comes from: another test of the same sample.

    `take` is the name of that test's result, or a function of (this row, that result).
    With `named_by`, that field of the row may name a test of another sample instead.
    """

    test: str
    take: str | Callable[[Any, Any], object]
    named_by: str | None = None


@dataclass(frozen=True, eq=False)
class Field:
    """One label of a sheet."""

    kind: Kind
    label: Text
    help: Text
    unit: str = ""  # inside khak
    choices: tuple[Text, ...] = ()  # or, for a number, the words that may stand in its place
    default: object = None
    also: tuple[str, ...] = ()  # a short name or a former label; other words are the vocabulary's
    spellings: Mapping[str, str] = dataclasses.field(default_factory=dict)  # of the choices
    # For a choice, a pattern of the words that make it in a title, or ask for it in the remarks.
    cues: Mapping[str, str] = dataclasses.field(default_factory=dict)
    typed_in: str | None = None  # the template's unit, where it is not `unit`
    symbol: str = ""  # in the equations
    required: bool = False
    above: float | None = None  # what is possible: anything else is an error
    least: float | None = None
    most: float | None = None
    usual: tuple[float, float] | None = None  # what soils have: anything else is a warning
    links: tuple[Link, ...] = ()
    equipment: str | None = None  # the kind of equipment that this field names
    instrument: str | None = None  # what reads it, where the unit does not tell; "" if exact
    override: bool = False  # replaces something that khak would place by itself
    key: bool = False  # names the specimen or increment
    starts_group: bool = False  # with no key on the sheet, a new value starts a new specimen
    off_template: bool = False  # read when given, but left off the blank form
    prefill: tuple[float | str, ...] = ()  # on the blank form, in the template's unit
    fact: bool = False  # a number that is only for the record: no result needs it
    prose: bool = False  # free text, which may hold commas and run over several cells
    two_numbers: TwoNumbers | None = None  # may be written as 1.5-2.0, or as 10:1
    bare_is_size: bool = False  # of a sieve field: 200 is 200 mm, and never No. 200
    ratio_to_water: bool = False  # a density in Mg/m3 is the same number
    rarely_below: float | None = None  # a smaller number with no unit may be in a larger unit
    measured: bool = False  # a text such as <10, to which a unit in its heading is added
    any_words: bool = False  # any words may name its row, even a label's or those of no choice
    never_small: bool = False  # a percentage that, under 1, is probably a fraction of one
    by_clock: bool = False  # an elapsed time, for which the sheet may give times of day

    @property
    def template_unit(self) -> str:
        return self.typed_in or self.unit


class Options(TypedDict, total=False):
    """What a declaration may add to its label and help; `Field` explains each."""

    default: object
    also: tuple[str, ...]
    spellings: Mapping[str, str]
    cues: Mapping[str, str]
    typed_in: str
    symbol: str
    required: bool
    above: float
    least: float
    most: float
    usual: tuple[float, float]
    links: tuple[Link, ...]
    equipment: str
    instrument: str
    override: bool
    key: bool
    starts_group: bool
    off_template: bool
    prefill: tuple[float | str, ...]
    fact: bool
    prose: bool
    two_numbers: TwoNumbers
    bare_is_size: bool
    ratio_to_water: bool
    rarely_below: float
    never_small: bool
    by_clock: bool
    any_words: bool
    measured: bool


def _declare(field: Field) -> Any:
    return declare(field, field.default)


def quantity(
    label: Text, unit: str, help: Text, *, words: Sequence[Text] = (), **options: Unpack[Options]
) -> Any:
    """A number, converted to `unit` from whatever the sheet uses, or one of `words`."""
    return _declare(Field("number", label, help, unit, tuple(words), **options))


def sieve_size(label: Text, help: Text, **options: Unpack[Options]) -> Any:
    """A sieve's opening in mm, given by number, inch or size. The pan is 0."""
    return _declare(Field("sieve", label, help, "mm", **options))


def clock(label: Text, help: Text, **options: Unpack[Options]) -> Any:
    """A time of day in seconds: from midnight or, if it has a date, from the start of year 1."""
    return _declare(Field("clock", label, help, **options))


def day(label: Text, help: Text, **options: Unpack[Options]) -> Any:
    """A date, Gregorian or Solar Hijri on the sheet."""
    return _declare(Field("date", label, help, **options))


def text(label: Text, help: Text, **options: Unpack[Options]) -> Any:
    """The user's own words."""
    return _declare(Field("text", label, help, **options))


def choice(label: Text, choices: Sequence[Text], help: Text, **options: Unpack[Options]) -> Any:
    """One of a list, in either language."""
    return _declare(Field("choice", label, help, choices=tuple(choices), **options))


def flag(label: Text, help: Text, **options: Unpack[Options]) -> Any:
    """Yes or no."""
    return _declare(Field("flag", label, help, **options))


@dataclass(frozen=True, eq=False)
class InputTable:
    """One table of a sheet."""

    title: Text
    record: "type[Row | Series]"
    replicates: bool = False  # the result is the mean of the rows, or a line fitted through them
    off_template: bool = False  # read when given, but left off the blank form
    links: tuple[Link, ...] = ()  # for a table of rows that is left empty
    blank_rows: int | None = None  # on the blank form, where the usual number is too few


def table(
    title: Text,
    record: "type[Row | Series]",
    *,
    replicates: bool = False,
    off_template: bool = False,
    links: tuple[Link, ...] = (),
    blank_rows: int | None = None,
) -> Any:
    """A tuple of rows, or a series (None when the sheet has none of its columns)."""
    return declare(
        InputTable(title, record, replicates, off_template, links, blank_rows),
        None if issubclass(record, Series) else (),
    )


@per_class
def fields_of(record: type) -> Mapping[str, Field]:
    return {name: d for name, d in declarations(record).items() if isinstance(d, Field)}


@per_class
def tables_of(record: type) -> Mapping[str, InputTable]:
    return {name: d for name, d in declarations(record).items() if isinstance(d, InputTable)}


def every_field(record: type) -> Iterator[Field]:
    """The fields of a record and of all its tables."""
    yield from fields_of(record).values()
    for inner in tables_of(record).values():
        yield from every_field(inner.record)


def labels_for(record: type, *names: str) -> tuple[Text, ...]:
    """The labels of these fields, so that code need not repeat their wording."""
    return tuple(fields_of(record)[name].label for name in names)


def _known(record: "Row | Series", names: Sequence[str]) -> Sequence[str]:
    """Raises AttributeError for a name that is not one of the record's fields."""
    for name in names:
        if name not in fields_of(type(record)):
            raise AttributeError(f"{type(record).__name__} has no field {name!r}")
    return names


def _first(places: Mapping[str, T], names: Iterable[str]) -> T | None:
    for name in names:
        if name in places:
            return places[name]
    return None


def _missing(record: "Row | Series", names: Sequence[str]) -> Refusal:
    labels = labels_for(type(record), *names)
    at = record.cell(*names)
    if len(labels) == 1:
        message = _('No value for "{label}". Enter it.')
        return Refusal("missing_value", message, at, label=labels[0])
    message = _("One of these is needed: {labels}. Enter it.")
    return Refusal("missing_value", message, at, labels=labels)


class Row(Record):
    """Readings that belong together: one trial, one point, one specimen."""

    cells: Mapping[str, Cell] = dataclasses.field(default_factory=dict, repr=False)

    def cell(self, *names: str) -> Cell | None:
        """Where the first of these fields that is on the sheet stands; with none, the row."""
        return _first(self.cells, _known(self, names) or self.cells)

    def cell_if_declared(self, *names: str) -> Cell | None:
        """Like `cell`, for shared code where only some kinds of row have these fields."""
        return _first(self.cells, names)

    def missing(self, *names: str) -> Refusal:
        """The error to raise when none of these fields is given."""
        return _missing(self, names)

    def need(self, name: str) -> float:
        """A number that this way of reducing cannot do without."""
        value: float | None = getattr(self, name)
        if value is None:
            raise self.missing(name)
        return value


class Series(Record):
    """A curve: each field is an array, NaN where a cell is empty, or None if it was not read."""

    cells: Mapping[str, Cells] = dataclasses.field(default_factory=dict, repr=False)

    def __len__(self) -> int:
        for name in fields_of(type(self)):
            if (column := getattr(self, name)) is not None:
                return len(column)
        return 0

    def cell(self, *names: str, index: int = 0) -> Cell | None:
        """Where a reading of the first of these columns that is on the sheet stands."""
        run = _first(self.cells, _known(self, names) or self.cells)
        return run.at(int(index) % len(self)) if run else None

    def missing(self, *names: str) -> Refusal:
        """The error to raise when none of these columns is given."""
        return _missing(self, names)

    def need(self, name: str) -> Array:
        """A column that this way of reducing cannot do without, with no gaps in it."""
        column: Array | None = getattr(self, name)
        if column is None:
            raise self.missing(name)
        if (gaps := column != column).any():
            refusal = self.missing(name)
            at = self.cell(name, index=int(gaps.argmax()))
            raise Refusal(refusal.check.id, refusal.check.message, at)
        return column


class Placed(Row):
    """A row that is a test of its own, made wherever its sheet's columns say."""

    place: str | None = None  # its location, sample, depth and name, where they change by row


class Readings(Row):
    """All that one sheet gives its test."""

    standard: str = ""  # a short name, for messages: a method asks `rules` what to do
    rules: Rules = Rules()
    excluded: tuple[Cell, ...] = dataclasses.field(default=(), repr=False)  # each row's mark

    def verify(self) -> None:
        """Raises Refusal if an equipment, project or specification sheet is unusable."""


def walk(record: Row | Series) -> Iterator[Row | Series]:
    """The record and every row and series below it."""
    yield record
    for name in tables_of(type(record)):
        inner = getattr(record, name)
        if isinstance(inner, Series):
            yield inner
        elif inner:
            for row in inner:
                yield from walk(row)


def rows_with(readings: Row, *names: str) -> list[Row]:
    """The rows, of any table, that have a number in each of these fields."""
    if not _field_names(type(readings)).issuperset(names):
        return []
    rows = [row for row in walk(readings) if isinstance(row, Row)]
    for name in names:
        rows = [row for row in rows if isinstance(getattr(row, name, None), (int, float))]
    return rows


@per_class
def _field_names(record: type) -> frozenset[str]:
    inner = (_field_names(table.record) for table in tables_of(record).values())
    return frozenset(fields_of(record)).union(*inner)


def rewritten(record: Any, change: Callable[[Any], Mapping[str, object]]) -> Any:
    """A copy in which each row and series has the values that `change` gives for it."""
    values = dict(change(record))
    for name in tables_of(type(record)):
        inner = getattr(record, name)
        if isinstance(inner, Series):
            if (new := rewritten(inner, change)) is not inner:
                values[name] = new
        elif inner and (rows := tuple(rewritten(row, change) for row in inner)) != inner:
            values[name] = rows
    return record.changed(**values) if values else record
