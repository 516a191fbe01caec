"""The rows of an AGS3 or AGS4 file, by group. A row that cannot be read costs only itself."""

import csv
import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from khak.core.checks import Check, Refusal, note, warning
from khak.core.places import Cell, Source
from khak.core.text import _
from khak.formats.ags.dictionary import ABOUT_THE_FILE, OTHER_TESTS
from khak.formats.decoding import decoded
from khak.formats.delimited import separator_of

_OPENING = {
    3: re.compile(r'\s*"?\*\*\??(\w+)"?[\s,;"]*$'),
    4: re.compile(r'\s*"?GROUP"?\s*[,;\t]\s*"?(\w+)"?[\s,;"]*$', re.IGNORECASE),
}
_DESCRIPTOR = re.compile(r'\s*"?(DATA|HEADING|UNIT|TYPE)"?\s*[,;\t]', re.IGNORECASE)
_HEADINGS = {
    3: re.compile(r'\s*"\*\??\w+_'),
    4: re.compile(r'\s*"?HEADING"?\s*[,;\t]', re.IGNORECASE),
}
_OWNER = re.compile(r"\b(?!(?:LOCA|HOLE|SAMP|SPEC|FILE|TEST)_)([A-Z]{4})_\w")
_ROW = {
    3: re.compile(r'(?![\s"]*(\*|<UNITS>|<CONT>))', re.IGNORECASE),
    4: re.compile(r'\s*"?DATA"?\s*[,;\t]', re.IGNORECASE),
}
_MEANINGS = ("ABBR", "CODE")  # a row that is lost from these costs no number
_BLANK = ' \t,;"\x1a\x00'


@dataclass
class Group:
    """One stretch of a file under one set of headings. A file may repeat a group."""

    name: str
    headings: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    units_line: int = 0
    rows: list[tuple[int, list[str]]] = field(default_factory=list)  # with its line, from 0


class UnreadGroup(NamedTuple):
    """A group that khak has no use for."""

    name: str
    rows: list[int]  # their lines, from 0
    laboratory: bool


def groups_in(
    source: Source, content: bytes, wanted: Collection[str]
) -> tuple[int, list[Group], list[UnreadGroup], list[Check]]:
    """The edition (3 or 4), the wanted groups, the others, and what was wrong with the rows."""
    text, on_encoding = decoded(content)
    lines = text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").split("\n")
    edition = next((e for line in lines for e in _OPENING if _OPENING[e].match(line)), None)
    if edition is None:
        message = _("{file} is not an AGS file: no line of it starts a group. Check the file.")
        raise Refusal("not_ags", message, file=source.file)
    groups, unread = [], []
    checks = [replace(check, cell=Cell(source, 0)) for check in on_encoding]
    for name, start, body in _stretches(lines, edition):
        if body and body[0][0] == start:
            message = _("No line opens a group above these headings. They were read as {group}.")
            checks.append(note("assumed", message, Cell(source, start), group=name))
        if name in wanted:
            reader = _Reader(source, Group(name, units_line=start), edition)
            reader.read(body)
            groups += reader.groups
            checks += reader.checks if name not in _MEANINGS else []
        elif name not in ABOUT_THE_FILE and (rows := _row_lines(body, edition)):
            keyed = any("SPEC_REF" in line for n, line in body[:3] if n < rows[0])
            unread.append(UnreadGroup(name, rows, keyed or name in OTHER_TESTS))
    return edition, groups, unread, checks


def _stretches(lines: list[str], edition: int) -> Iterator[tuple[str, int, list[tuple[int, str]]]]:
    """Each group's name, first line and body. If its first line is lost, its headings name it."""
    opening, heads = _OPENING[edition].match, _HEADINGS[edition].match
    name, start, body, in_head = "", 0, list[tuple[int, str]](), False
    for number, line in enumerate(lines):
        if line.startswith('"DATA",'):  # nearly every line, so it is spared the patterns
            body.append((number, line))
            in_head = False
            continue
        if not line.strip(_BLANK):
            continue
        found = opening(line)
        is_head = bool(found or heads(line))
        if found or (is_head and not in_head and _owner(line) not in (None, name)):
            if name:
                yield name, start, body
            name, start, body = found[1].upper() if found else _owner(line) or name, number, []
        if not found:
            body.append((number, line))
        in_head = is_head
    yield name, start, body


def _owner(headings: str) -> str | None:
    """The group that most of these headings belong to. A parent's key stands before its own."""
    names = Counter(reversed(_OWNER.findall(headings.upper())))
    return max(names, key=names.__getitem__, default=None)


def _row_lines(body: list[tuple[int, str]], edition: int) -> list[int]:
    """Where a group's rows start, found without splitting them into fields."""
    rows: list[int] = []
    starts_row, units_due, runs_on_to = _ROW[edition].match, 0, None
    for number, line in body:
        if number != runs_on_to and starts_row(line):
            rows.append(number)
        elif not rows and line.startswith('"*'):
            units_due += line.count('"*')
        elif not rows:  # AGS3's units may go on in the next line
            units_due -= line.count('"') // 2
            runs_on_to = number + 1 if units_due > 0 and line.endswith('",') else None
    return rows


class _Reader:
    """Reads the lines between one group's name and the next."""

    def __init__(self, source: Source, group: Group, edition: int):
        self.groups = [group]
        self.checks: list[Check] = []
        self._source, self._edition, self._delimiter = source, edition, ","
        self._continuable = False

    def read(self, lines: list[tuple[int, str]]) -> None:
        if lines:
            self._delimiter = separator_of(lines[0][1])
        take = self._take_ags3 if self._edition == 3 else self._take_ags4
        for number, line in self._whole(lines):
            take(number, line)

    def _whole(self, lines: list[tuple[int, str]]) -> Iterator[tuple[int, str]]:
        """Lines, with those joined that a line break inside a field or a heading row split."""
        start, held, quotes = 0, "", 0
        for number, line in lines:
            line = line.strip(" ")
            if held and self._runs_on(held, quotes, line):
                held += line if held.endswith('",') else f" {line}"
                quotes += line.count('"')
                continue
            if held:
                yield start, held
            start, held, quotes = number, line, line.count('"')
        if held:
            yield start, held

    def _runs_on(self, held: str, quotes: int, line: str) -> bool:
        if held.startswith('"<UNITS>"') and held.endswith('",'):
            return held.count('","') + 1 < len(self.groups[-1].headings)
        if quotes % 2 == 0:
            return False
        if self._edition == 4:
            return not _DESCRIPTOR.match(line)
        return not line.startswith('"') or line.startswith('",')

    def _take_ags4(self, number: int, line: str) -> None:
        group = self.groups[-1]
        descriptor, *values = self._fields(line, len(group.headings) + 1)
        match descriptor.upper():
            case "DATA":
                if self._fits(number, values):
                    group.rows.append((number, values))
            case "HEADING":
                if group.headings:
                    self.groups.append(group := Group(group.name, units_line=number))
                group.headings = [value.upper() for value in _trimmed(self._fields(line, 0)[1:])]
            case "UNIT":
                if self._fits(number, values):
                    self._take_units(number, values)
            case "TYPE":
                pass
            case _:
                message = _("This row does not start with DATA and was left out. Mend it.")
                self.checks.append(warning("unreadable_row", message, Cell(self._source, number)))

    def _take_ags3(self, number: int, line: str) -> None:
        group = self.groups[-1]
        if line.lstrip('"').startswith("*") and not group.rows:
            group.headings += [name.lstrip("*?").upper() for name in self._fields(line, 0) if name]
            return
        values = self._fields(line, len(group.headings))
        marker = values[0].upper()
        if not self._fits(number, values):
            self._continuable = False
        elif marker == "<UNITS>":
            self._take_units(number, ["", *values[1:]])
        elif marker != "<CONT>":
            group.rows.append((number, values))
            self._continuable = True
        elif self._continuable:
            above = group.rows[-1][1]
            above[1:] = [start + rest for start, rest in zip(above[1:], values[1:], strict=True)]
        else:
            message = _("This row continues one that could not be read, and was left out.")
            self.checks.append(warning("unreadable_row", message, Cell(self._source, number)))

    def _take_units(self, number: int, units: list[str]) -> None:
        group = self.groups[-1]
        if group.units and group.rows:  # the rows above keep their own
            self.groups.append(group := Group(group.name, group.headings))
            self._continuable = False
        group.units, group.units_line = units, number

    def _fields(self, line: str, due: int) -> list[str]:
        """A line's fields. Where its quotes are broken, the reading that gives `due` of them."""
        between = line.removeprefix('"').removesuffix('"').split(f'"{self._delimiter}"')
        if line.count('"') == 2 * len(between) and line[0] == line[-1] == '"':
            return _trimmed(between, due)
        try:
            rows = csv.reader([line], delimiter=self._delimiter, skipinitialspace=True, strict=True)
            proper = _trimmed(next(rows), due)
        except csv.Error:
            proper = []
        if proper and (len(proper) == due or len(between) != due or due == 1):
            return proper
        return _trimmed([value.replace('""', '"') for value in between], due)

    def _fits(self, number: int, values: list[str]) -> bool:
        group = self.groups[-1]
        if len(values) != len(group.headings):
            self.checks.append(
                warning(
                    "unreadable_row",
                    _(
                        "This row of {group} has {found} fields for {due} headings and was left "
                        "out. Check its quotes and commas."
                    ),
                    Cell(self._source, number),
                    group=group.name,
                    found=len(values),
                    due=len(group.headings),
                )
            )
        return len(values) == len(group.headings)


def _trimmed(values: list[str], due: int = 0) -> list[str]:
    """The fields, less the empty ones that a spreadsheet adds past the last heading."""
    while len(values) > max(due, 1) and not values[-1].strip():
        values.pop()
    return values
