"""Finds the given values that a calculation reads, but on which its answer does not depend.

Such is a density above the water table where all the ground is under water. Each value is changed
in turn. `core/usage.py` finds those that are never read at all.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from khak.calculator.topic import Topic
from khak.core.checks import Check, Refusal, note
from khak.core.places import Cell
from khak.core.readings import Row, fields_of, rewritten, tables_of
from khak.core.results import Result, output_tables_of, outputs_of
from khak.core.rounding import Measure
from khak.core.text import _

_CHANGE = 0.9  # more than any tolerance, so that a value held against others is refused
_MOST_TRIES = 40  # beyond it, all the layers' values of one quantity are changed together


def idle_values(topic: Topic, readings: Row, entered: Row, result: Result) -> Iterator[Check]:
    """A note for each such quantity. `entered` is `readings` without the linked values."""
    said = {c.message.values["label"] for c in result.checks if c.id == "unused_value"}
    answer = _answer(result)
    for name, rows in _given(readings, entered, result):
        label = fields_of(type(rows[0]))[name].label
        if label not in said and _answer_with_other(topic, readings, name, rows) == answer:
            said.add(label)
            message = _('With the other values, "{label}" ({value}) does not change the answer.')
            value = Measure(getattr(rows[0], name), fields_of(type(rows[0]))[name].unit)
            yield note("unused_value", message, rows[0].cell(name), label=label, value=value)


def _given(readings: Row, entered: Row, result: Result) -> list[tuple[str, list[Row]]]:
    """Each number that the answer does not repeat, with the rows for which it holds."""
    pairs = [(readings, entered)]
    for table in tables_of(type(readings)):
        pairs += zip(getattr(readings, table), getattr(entered, table), strict=True)
    each: dict[tuple[str, Cell | None, float], list[Row]] = defaultdict(list)
    together: dict[str, list[Row]] = defaultdict(list)
    for row, own in pairs:
        for name in fields_of(type(row)):
            value = getattr(own, name)
            is_repeated = row is readings and getattr(result, name, None) == value
            if isinstance(value, float) and not is_repeated:
                each[name, row.cell(name), value].append(row)
                together[name].append(row)
    if len(each) > _MOST_TRIES:
        return list(together.items())
    return [(name, rows) for (name, _cell, _value), rows in each.items()]


def _answer_with_other(topic: Topic, readings: Row, name: str, rows: list[Row]) -> object:
    # Each layer by another factor, since the answer may depend only on their ratios.
    factors = {id(row): _CHANGE**n for n, row in enumerate(rows, 1)}

    def change(row: Any) -> dict[str, object]:
        if id(row) not in factors:
            return {}
        value, factor = getattr(row, name), factors[id(row)]
        least = fields_of(type(row))[name].least or 0
        return {name: factor * value if abs(factor * value) > least else value + 1}

    try:
        return _answer(topic.run(rewritten(readings, change)))
    except Refusal:
        return None


def _answer(record: object) -> list[object]:
    """Every output, without the noise of its last digits."""
    values = [getattr(record, name) for name in outputs_of(type(record))]
    rows = (row for name in output_tables_of(type(record)) for row in getattr(record, name))
    return [*(f"{v:.9g}" if isinstance(v, float) else v for v in values), *map(_answer, rows)]
