"""The cells of a text file, separated by commas, semicolons or tabs."""

import csv
import io
import re
from collections.abc import Iterable

from khak.core.cells import Value
from khak.core.checks import Refusal
from khak.core.places import Cell, Source
from khak.core.text import _
from khak.formats import size_limits
from khak.formats.decoding import decoded
from khak.formats.grid import Grid

_SEPARATORS = "\t;,|"  # on a tie, the one that is least likely to be punctuation
_DECLARED = re.compile(r'"?sep=([^\w\r\n"])"?[,;\t]*(?:\r\n?|\n)', re.IGNORECASE)
# What a separator cannot be: a quoted text, padding, or the comma of a line's only number.
_NO_SEPARATOR = re.compile(r'"[^"\n]*"|(?<=[,;])\t+|^[-+]?\d+,\d+\s*$', re.MULTILINE)
_TEST_LINE = re.compile(r"^[\t;,| ]*(?:test|آزما.ش) *([\t;,|])", re.MULTILINE | re.IGNORECASE)


def text_grid(name: str, content: bytes) -> Grid:
    """Raises Refusal."""
    text, checks = decoded(content)
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = separator_of(text[:20_000])
    lines = max(text.count("\n"), text.count("\r"))
    size_limits.ROWS.enforce(lines)
    size_limits.CELLS.enforce(lines + text.count(separator))
    source = Source(name)
    rows = _rows(source, text, separator)
    if '"' in text:
        _refuse_open_quote(source, rows, separator)
    return Grid(source, rows, separator, checks=checks)


def separator_of(head: str) -> str:
    """What separates the cells in some lines of a sheet, a logger's file or an AGS group."""
    present = [separator for separator in _SEPARATORS if separator in head]
    if len(present) < 2:
        return present[0] if present else ","
    bare = _NO_SEPARATOR.sub("", head.replace("\r", "\n"))
    if named := _TEST_LINE.search(bare):
        return named[1]
    lines = bare.split("\n")
    return max(present, key=lambda separator: sum(separator in line for line in lines))


def _rows(source: Source, text: str, separator: str) -> list[list[Value]]:
    rows: list[list[Value]] = []
    try:
        for line in csv.reader(_lines(text), delimiter=separator, skipinitialspace=True):
            rows.append([cell.strip() or None for cell in line])
    except csv.Error:  # a cell of over 128 kB
        raise _open_quote(Cell(source, len(rows))) from None
    if rows.pop():  # the empty line added at the end went into a cell
        raise _open_quote(Cell(source, len(rows)))
    return rows


def _lines(text: str) -> Iterable[str]:
    start = 0
    while start < len(text):  # in pieces, since StringIO takes four bytes a character
        end = text.find("\n", start + 1_000_000) + 1 or len(text)
        yield from io.StringIO(text[start:end], newline="")
        start = end
    yield "\n"


def _refuse_open_quote(source: Source, rows: list[list[Value]], separator: str) -> None:
    """Two stray quotation marks would swallow the rows between them."""
    mark = re.escape(separator)
    swallowed = re.compile(rf"\A{mark}.*[\r\n]|[\r\n][^\r\n{mark}]*{mark}[-\d.,/{mark}]*[\r\n]")
    for number, row in enumerate(rows):
        for cell in row:
            if isinstance(cell, str) and not cell.isprintable() and swallowed.search(cell):
                raise _open_quote(Cell(source, number))


def _open_quote(at: Cell) -> Refusal:
    message = _("A quotation mark opens in this row and is not closed in it. Close or remove it.")
    return Refusal("unreadable_file", message, at)
