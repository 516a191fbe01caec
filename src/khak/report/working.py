"""A test's equations, symbols and intermediate values, for a reader to follow by hand.

All of it is in the units that the equations are written for, whatever the reader's system.
"""

import re
from collections.abc import Iterator, Sequence

from khak.core.readings import Row, Series, fields_of, tables_of, walk
from khak.core.record import Record
from khak.core.results import output_tables_of, outputs_of
from khak.core.text import Text, _
from khak.core.units import GRAVITY
from khak.language.locale import typeset
from khak.report.blocks import (
    AsGiven,
    Block,
    Formula,
    Heading,
    Label,
    Paragraph,
    Table,
    TableColumn,
)

_QUANTITY, _SYMBOL, _UNIT, _VALUE = map(
    TableColumn, (_("quantity"), _("symbol"), _("unit"), _("value"))
)
_CONSTANTS = {
    "ρ_w": (Label(_("density of water")), "Mg/m³", "≈ 1"),  # or at the test's temperature
    "γ_w": (Label(_("unit weight of water")), "kN/m³", GRAVITY),
    "g": (Label(_("acceleration of gravity")), "m/s²", GRAVITY),
}


def working_blocks(readings: Row | None, result: Record) -> list[Block]:
    tables = [*_given(readings, _symbols_in(type(result)))] if readings else []
    for name, declared in output_tables_of(type(result)).items():
        if rows := getattr(result, name):
            tables += _steps(rows, declared.title)
    tables += _steps([result], _("Results"))
    message = _("Values are in the units that the equations take, before they are rounded.")
    tables = [table for table in map(Table.without_gaps, tables) if table.rows and table.columns]
    return [Heading(_("Working")), Paragraph(message), *tables] if tables else []


def _unrounded(value: object, figures: int = 5) -> object:
    if isinstance(value, float):
        return AsGiven(f"{value:.0f}" if 1e4 <= abs(value) < 1e9 else f"{value:.{figures}g}")
    return value


def _symbols_in(record: type) -> set[str]:
    found = {
        s for output in outputs_of(record).values() for s in re.findall(r"\w+", output.equation)
    }
    return found.union(*(_symbols_in(table.record) for table in output_tables_of(record).values()))


def _given(readings: Row, used: set[str]) -> Iterator[Table]:
    """The readings that have symbols, linked and assumed ones too."""
    symbols = {
        (field.symbol, field.label): (
            Formula(field.symbol),
            Label(field.label),
            typeset(field.unit),
            _unrounded(value, 8) if record is readings else "",
        )
        for record in walk(readings)
        for name, field in fields_of(type(record)).items()
        if field.symbol and (value := getattr(record, name)) is not None
    }
    used = used - {symbol for symbol, _label in symbols}
    constants = [(Formula(symbol), *row) for symbol, row in _CONSTANTS.items() if symbol in used]
    yield Table([_SYMBOL, _QUANTITY, _UNIT, _VALUE], [*symbols.values(), *constants], _("Symbols"))
    for name, declared in tables_of(type(readings)).items():
        if issubclass(declared.record, Series):
            continue
        fields = {
            n: f
            for n, f in fields_of(declared.record).items()
            if f.symbol or f.key or f.kind == "sieve"
        }
        yield Table(
            [
                TableColumn(Formula(f.symbol) if f.symbol else f.label, f.unit, True)
                for f in fields.values()
            ],
            [[_unrounded(getattr(row, n), 8) for n in fields] for row in getattr(readings, name)],
            _("{table}: readings").fill(table=declared.title),
        )


def _steps(rows: Sequence[Record], title: Text) -> Iterator[Table]:
    """How each result is found and, for a table of them, the values row by row."""
    outputs = {
        name: output
        for name, output in outputs_of(type(rows[0])).items()
        if any(getattr(row, name) is not None for row in rows)
    }
    alone = len(rows) == 1
    steps = [
        (
            Label(output.label),
            Formula(output.equation, output.how),
            typeset(output.unit),
            _unrounded(getattr(rows[0], name)) if alone else None,
        )
        for name, output in outputs.items()
        if output.equation or output.how or (alone and isinstance(getattr(rows[0], name), float))
    ]
    yield Table([_QUANTITY, TableColumn(_("how it is found")), _UNIT, _VALUE], steps, title)
    if not alone:
        yield Table(
            [TableColumn(output.label, output.unit, as_given=True) for output in outputs.values()],
            [[_unrounded(getattr(row, name)) for name in outputs] for row in rows],
            None if steps else title,
        )
