"""Quantities that are written as two numbers: a depth of 1.5-2.0, or a lever ratio of 10:1."""

import re
from dataclasses import replace

from khak.core.cells import Number
from khak.core.checks import Check
from khak.core.normalise import plain_text
from khak.core.numerals import range_start
from khak.core.readings import TwoNumbers
from khak.core.sheet import Column
from khak.reader.values.ambiguity import read_as

_RATIO = re.compile(r"([1-9]\d?(?:\.\d+)?) ?: ?0?([1-9]\d?(?:\.\d+)?)")  # 10:01 is a spreadsheet's


def _advantage(text: str) -> Number | None:
    """A lever multiplies the load, whichever way round its ratio is written."""
    found = _RATIO.fullmatch(text)
    if not found or "1" not in found.groups():
        return None
    return max((Number(float(side), side) for side in found.groups()), key=lambda n: n.value)


_PARSERS = {"range": range_start, "ratio": _advantage}


def as_one_number(column: Column, kind: TwoNumbers) -> tuple[Column, list[Check]]:
    """The column with one number for each range or ratio, and a note on the first of them."""
    cells, notes = list(column.values), list[Check]()
    for row, cell in enumerate(cells):
        if isinstance(cell, str) and (number := _PARSERS[kind](plain_text(cell[:80]))):
            cells[row], notes = number, notes or [read_as(column, row, number)]
    return replace(column, values=cells), notes
