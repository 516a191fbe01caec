"""An AGS row with its numbers read: in khak's units, and with the rounding that each has had."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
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
from khak.formats.ags import escapes
from khak.formats.ags.dictionary import ABOUT_THE_FILE, AGS3, GROUPS, LAB_GROUPS
from khak.formats.ags.other_groups import OTHER_GROUPS
from khak.formats.ags.syntax import Group, UnreadGroup, groups_in
from khak.formats.ags.units import factor_of

NON_PLASTIC = "NP"

_WANTED = frozenset({*GROUPS, *AGS3}) - {"TYPE", "UNIT", "LOCA"}
_OTHERS = {"CODE", *(name for one in OTHER_GROUPS.values() for name in (one.name, *one.ags3))}
_NO_TESTS = ABOUT_THE_FILE | {"SAMP"}
# An assumed value is marked with # before or after it, and a remark may follow a number.
_MARKED = re.compile(r"(#)?\s*([-+]?[\d.,]+(?:[eE][-+]?\d{1,2})?)(#|(?:\s|[(%*]).*)?")
_NUMERIC = re.compile(r"[#<>=~\s]*[-+]?[.,]?\d[\d.,]*([eE][-+]?\d+)?(#|[\s(%*].*)?")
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
    doubts: dict[str, Check] = field(default_factory=dict)  # on the units of its figures
    units: dict[str, str] = field(default_factory=dict)  # of its values that are kept as written
    origin: str = ""  # its group as the file spells it
    meaning: str = ""  # of its TYPE, from the file's abbreviations

    def number(self, name: str) -> float | None:
        return self.figures[name].value if name in self.figures else None

    def get(self, name: str) -> float | str | None:
        return self.figures[name].value if name in self.figures else self.words.get(name)


@dataclass
class Contents:
    """All that a file holds, whether khak reads it or not."""

    edition: int
    groups: list[Group]  # that khak reads, as typed
    unread_groups: list[UnreadGroup]
    checks: list[Check]
    rows: dict[str, list[DataRow]] = field(default_factory=lambda: defaultdict(list))
    # Every row of the groups that hold tests, by the file's own name for the group.
    test_rows: dict[str, list[Cell]] = field(default_factory=lambda: defaultdict(list))
    # Those rows as read. One of AGS3 is here once for each AGS4 group that it may feed.
    as_read: list[DataRow] = field(default_factory=list)
    unread_headings: dict[str, Cell] = field(default_factory=dict)  # that hold numbers
    zeros: dict[str, Cell] = field(default_factory=dict)  # headings with a 0 for "not measured"


def is_nothing(text: str) -> bool:
    """Whether a field only says that it is empty."""
    return bool(_NOTHING.fullmatch(text))


def line_ranges(cells: Iterable[Cell]) -> list[str]:
    """Line numbers for a message, with runs as "12-15"."""
    numbers = enumerate(sorted({cell.row + 1 for cell in cells}))
    runs = ([n for _i, n in run] for _gap, run in groupby(numbers, lambda pair: pair[1] - pair[0]))
    return [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]


def contents_of(source: Source, content: bytes, others: bool = False) -> Contents:
    """With `others`, the groups of other results too. Raises Refusal if this is no AGS file."""
    wanted = _WANTED if others else _WANTED - _OTHERS
    edition, groups, unread, checks = groups_in(source, content, wanted)
    if any(escapes.NOTICE in row for g in groups if g.name == "TRAN" for _n, row in g.rows):
        for group in groups:
            group.rows = [(n, list(map(escapes.unescaped, row))) for n, row in group.rows]
    contents = Contents(edition, groups, unread, checks)
    for group in groups:
        _read(group, source, contents)
    _explain_types(contents.rows)
    contents.checks = [*dict.fromkeys(contents.checks), *_heading_checks(contents)]
    return contents


def _read(group: Group, source: Source, contents: Contents) -> None:
    cells = [Cell(source, number) for number, _row in group.rows]
    if group.name not in _NO_TESTS:
        contents.test_rows[group.name] += cells
    older = contents.edition == 3 or group.name not in GROUPS
    feeds = (AGS3.get(group.name) if older else None) or {group.name: {}}
    unread = dict(enumerate(group.headings))
    for name, renamed in feeds.items():
        lines = [DataRow(name, cell, origin=group.name) for cell in cells]
        filled: dict[str, int] = {}
        for index, own in _columns(group, name, renamed):
            unread.pop(index, None)
            if (first := filled.setdefault(own, index)) == index:
                _fill(lines, group, index, own, contents)
            elif group.headings[first] != group.headings[index] and own == "REM":
                _fill(lines, group, index, own, contents)  # AGS3's remark on this very test
            else:
                _fill_again(lines, group, (first, index), own, contents)
        contents.as_read += lines if group.name not in _NO_TESTS else []
        for line in lines:
            if group.name != "CLSS" or any(line.get(sign) for sign in LAB_GROUPS[name].signs):
                contents.rows[name].append(line)
            else:
                contents.checks += [check for check in line.checks if check.id == "not_a_number"]
    for index, heading in unread.items() if group.name not in ABOUT_THE_FILE else ():
        numbers = (n for n, row in group.rows if _NUMERIC.fullmatch(row[index]))
        if (number := next(numbers, None)) is not None:
            contents.unread_headings.setdefault(heading, Cell(source, number))


def _explain_types(rows: dict[str, list[DataRow]]) -> None:
    meanings = {(r.get("HDNG"), r.get("CODE")): r.words.get("DESC", "") for r in rows["ABBR"]}
    for lines in rows.values():
        for line in lines:
            if code := line.words.get("TYPE"):
                line.meaning = meanings.get((f"{line.origin}_TYPE", code), "")


def _heading_checks(contents: Contents) -> Iterator[Check]:
    if found := contents.unread_headings:
        message = _("khak does not read the numbers under {headings}.")
        yield note("numbers_not_used", message, min(found.values()), headings=sorted(found))
    if found := contents.zeros:
        message = _("A 0 under {headings} was taken as not measured.")
        yield note("assumed", message, min(found.values()), headings=sorted(found))


def _columns(group: Group, name: str, renamed: Mapping[str, str]) -> Iterator[tuple[int, str]]:
    """The columns that khak knows, with the dictionary's name for each."""
    for index, heading in enumerate(group.headings):
        own = {"HOLE_ID": "LOCA_ID"}.get(heading, heading)
        if own not in GROUPS[name]:
            own = own.removeprefix(f"{group.name}_")
        if (own := renamed.get(own, own)) in GROUPS[name]:
            yield index, own


def _fill_again(
    lines: list[DataRow], group: Group, indices: tuple[int, int], name: str, contents: Contents
) -> None:
    """Read a heading's second column. It fills the first one's gaps, and must agree elsewhere."""
    seconds = [DataRow(line.group, line.cell) for line in lines]
    _fill(seconds, group, indices[1], name, contents)
    for line, second, (_number, row) in zip(lines, seconds, group.rows, strict=True):
        line.checks += second.checks
        one, two = line.get(name), second.get(name)
        if one is None:
            line.words |= second.words
            line.figures |= second.figures
            line.doubts |= second.doubts
            line.units |= second.units
        elif two is not None and not _same(one, two):
            message = _(
                '{heading} stands twice in this row, as "{first}" and "{second}"; the first was '
                "used. Ask the laboratory which is right."
            )
            values = {"first": row[indices[0]], "second": row[indices[1]]}
            spelt = group.headings[indices[1]]
            line.checks.append(
                warning("repeated_heading", message, line.cell, heading=spelt, **values)
            )


def _same(one: float | str, two: float | str) -> bool:
    if isinstance(one, str) or isinstance(two, str):
        return one == two
    return math.isclose(one, two)  # they may have been in different units


def _fill(lines: list[DataRow], group: Group, index: int, name: str, contents: Contents) -> None:
    """Read one column into the lines."""
    rows = zip(lines, group.rows, strict=True)
    given = [(line, text) for line, (_number, row) in rows if (text := row[index].strip())]
    if not given:
        return
    heading, spelt = GROUPS[lines[0].group][name], group.headings[index]
    unit = group.units[index].strip() if group.units else ""
    if heading.coarsest is None:
        for line, text in given:
            line.words[name] = text
            if heading.as_written:
                line.units[name] = unit
        return
    at = Cell(lines[0].cell.source, group.units_line)
    numerals = {text: _numeral(text, heading.unit) for _line, text in given}
    finest = min((stated.written for stated in numerals.values() if stated), default=None)
    greatest = max((stated.value for stated in numerals.values() if stated), default=0.0)
    factor, problem = factor_of(unit, heading.unit, spelt, name, greatest, at)
    if problem and finest:
        contents.checks.append(problem)
    for line, text in given:
        if (stated := numerals[text]) is None or finest is None:
            _take_words(line, name, spelt, text)
        elif heading.positive and not stated.value:
            contents.zeros.setdefault(spelt, line.cell)
        else:
            if problem and problem.level == "warning":
                line.doubts[name] = problem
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
        if not found or re.match(r"\s*+[-+x×]?\s*\d", found[3] or ""):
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
    elif not is_nothing(text):
        message = _('{heading} holds "{found}", which is not a number, and was left out.')
        line.checks.append(warning("not_a_number", message, line.cell, heading=spelt, found=text))
