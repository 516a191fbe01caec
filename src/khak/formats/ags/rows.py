"""An AGS row with its numbers read: in khak's units, and with the rounding that each has had."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from khak.core.cells import Number
from khak.core.checks import Check, note, warning
from khak.core.numerals import numeral, range_start, sure_number
from khak.core.places import Cell, Source
from khak.core.rounding import Rounding, Step
from khak.core.text import _
from khak.core.units import convert, convertible
from khak.formats.ags import ags3, escapes
from khak.formats.ags.dictionary import GROUPS, Heading
from khak.formats.ags.syntax import Group, groups_in

NON_PLASTIC = "NP"

_WANTED = frozenset({*GROUPS, *ags3.RENAMED}) - {"ABBR", "TYPE", "UNIT", "LOCA"}
# An assumed value is marked with # before or after it, and a remark may follow a number.
_MARKED = re.compile(r"(#)?\s*([-+]?[\d.,]+(?:[eE][-+]?\d{1,2})?)(#|(?:\s|[(%*]).*)?")
_LONGEST = 30  # characters of a number
_NOTHING = re.compile(r"[-.,#/\s]*|n/?a|not applicable|null|none", re.IGNORECASE)
_NON_PLASTIC = re.compile(r"n\W*p\W*|no[nt]\W*plastic\W*", re.IGNORECASE)


class StatedNumber(NamedTuple):
    """A number that a file states."""

    value: float
    slack: float  # how far rounding may have moved it
    unit: str
    heading: str  # as the file spells it
    cell: Cell
    assumed: bool = False  # marked with #


@dataclass(eq=False)
class DataRow:
    """One row, under its AGS4 group and headings whichever edition it came from."""

    group: str
    cell: Cell
    words: dict[str, str] = field(default_factory=dict)
    figures: dict[str, StatedNumber] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)

    def number(self, name: str) -> float | None:
        return self.figures[name].value if name in self.figures else None

    def get(self, name: str) -> float | str | None:
        return self.figures[name].value if name in self.figures else self.words.get(name)


def line_ranges(cells: Iterable[Cell]) -> list[str]:
    """Line numbers for a message, with runs as "12-15"."""
    numbers = enumerate(sorted({cell.row + 1 for cell in cells}))
    runs = ([n for _i, n in run] for _gap, run in groupby(numbers, lambda pair: pair[1] - pair[0]))
    return [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]


def rows_in(source: Source, content: bytes) -> tuple[int, dict[str, list[DataRow]], list[Check]]:
    """A file's edition, its rows by group, and the checks on the whole. Raises Refusal."""
    edition, groups, checks = groups_in(source, content, _WANTED)
    if any(escapes.NOTICE in row for g in groups if g.name == "TRAN" for _n, row in g.rows):
        for group in groups:
            group.rows = [(n, list(map(escapes.unescaped, row))) for n, row in group.rows]
    found: dict[str, list[DataRow]] = defaultdict(list)
    for group in groups:
        older = ags3.RENAMED.get(group.name) if edition == 3 or group.name not in GROUPS else None
        for name, renamed in (older or {group.name: {}}).items():
            lines = [DataRow(name, Cell(source, number)) for number, _row in group.rows]
            for index, own in _columns(group, name, renamed):
                checks += _fill(lines, group, index, own)
            if group.name == "CLSS":
                lines = [line for line in lines if any(line.get(s) for s in ags3.SIGNS[name])]
            found[name] += lines
    return edition, found, list(dict.fromkeys(checks))


def _columns(group: Group, name: str, renamed: dict[str, str]) -> Iterator[tuple[int, str]]:
    """The columns that khak knows, with the dictionary's name for each."""
    for index, heading in enumerate(group.headings):
        own = {"HOLE_ID": "LOCA_ID"}.get(heading, heading)
        if own not in GROUPS[name]:
            own = own.removeprefix(f"{group.name}_")
        if (own := renamed.get(own, own)) in GROUPS[name]:
            yield index, own


def _fill(lines: list[DataRow], group: Group, index: int, name: str) -> Iterator[Check]:
    """Read one column into the lines."""
    texts = (row[index].strip() for _number, row in group.rows)
    given = [(line, text) for line, text in zip(lines, texts, strict=True) if text]
    if not given:
        return
    heading, spelt = GROUPS[lines[0].group][name], group.headings[index]
    if heading.coarsest is None:
        for line, text in given:
            line.words[name] = text
        return
    unit = group.units[index].strip() if group.units else ""
    at = Cell(lines[0].cell.source, group.units_line)
    factor, problem = _factor(unit, heading, spelt, at)
    numerals = {text: _numeral(text, heading.unit) for _line, text in given}
    finest = min((stated.written for stated in numerals.values() if stated), default=None)
    if problem and finest:
        yield problem
    for line, text in given:
        if (stated := numerals[text]) is None or finest is None:
            _take_words(line, name, spelt, text)
        elif stated.value or not heading.positive:
            size = _unit_of_remark(stated.remark, heading.unit) or factor
            value = stated.value * size
            step = min(stated.bare * size, max(_step(heading.coarsest, value), finest * size))
            line.figures[name] = StatedNumber(
                value, step / 2, heading.unit, spelt, line.cell, stated.assumed
            )
            if stated.remark and not _unit_of_remark(stated.remark, heading.unit):
                message = _('{heading} holds "{found}" and was read as {value}. Check it.')
                values = {"heading": spelt, "found": text, "value": stated.value}
                line.checks.append(warning("remark_in_number", message, line.cell, **values))


def _factor(unit: str, heading: Heading, spelt: str, at: Cell) -> tuple[float, Check | None]:
    """What takes a column to the dictionary's unit."""
    if heading.unit in ("", "DegC", unit):
        return 1.0, None
    if unit in ("", "-"):
        message = _('"{label}" has no unit and was read as {unit}.')
        return 1.0, note("unit_assumed", message, at, label=spelt, unit=heading.unit)
    if convertible(unit, heading.unit):
        return convert(1.0, unit, heading.unit), None
    message = _('{heading} cannot be in "{found}" and was read as {unit}. Check its values.')
    return 1.0, warning("wrong_unit", message, at, heading=spelt, found=unit, unit=heading.unit)


def _unit_of_remark(remark: str, to: str) -> float | None:
    if remark and to and convertible(remark, to):
        return convert(1.0, remark, to)
    return None


class _Numeral(NamedTuple):
    value: float
    written: float  # the place of its last digit
    bare: float  # and of its last digit that is not 0: "18.00" is often 18 padded out
    assumed: bool
    remark: str


@lru_cache(maxsize=16384)
def _numeral(text: str, unit: str) -> _Numeral | None:
    marks, remark = ("", ""), ""
    number = range_start(text) if unit == "m" else None
    if number is None or number.unit:
        found = _MARKED.fullmatch(text)
        if not found or re.match(r"\s*[-+x×]?\s*\d", found[3] or ""):
            return None
        number, remark = _number(found[2], unit), (found[3] or "").strip()
        marks = found[1], remark
    if number is None or len(number.digits) > _LONGEST:
        return None
    digits = Decimal(number.digits)
    written, bare = (10.0 ** int(n.as_tuple().exponent) for n in (digits, digits.normalize()))
    return _Numeral(number.value, written, bare, "#" in marks, remark.strip("#"))


def _number(text: str, unit: str) -> Number | None:
    """1,234 can only be thousands of kPa, and only a decimal of Mg/m3."""
    if (read := numeral(text)) and read.other and read.mark == ",":
        return {"kPa": read.other, "Mg/m3": read.number}.get(unit)
    return sure_number(text)


def _step(rounding: Rounding, value: float) -> float:
    if isinstance(rounding, Step):
        return float(rounding.size)
    return 10.0 ** (math.floor(math.log10(abs(value))) + 1 - rounding.count) if value else 0.0


def _take_words(line: DataRow, name: str, spelt: str, text: str) -> None:
    """What stands in a number's place."""
    if line.group == "LLPL" and _NON_PLASTIC.fullmatch(text):
        line.words[name] = NON_PLASTIC
    elif not _NOTHING.fullmatch(text):
        message = _('{heading} holds "{found}", which is not a number, and was left out.')
        line.checks.append(warning("not_a_number", message, line.cell, heading=spelt, found=text))
