"""Where a mapping says that a label's cells stand.

`Data!B7:B` is an area. Areas joined by `+` follow one another, commas part the blocks of a form
that repeats, and a closing `...` carries the blocks on at the step between the last two.
"""

import re
from dataclasses import dataclass
from typing import NamedTuple

from khak.core.checks import Refusal
from khak.core.normalise import name_key
from khak.core.text import _
from khak.formats.grid import position

_AREA = re.compile(
    r"""\s*(?:(?:'(?P<quoted>(?:[^']|'')+)'|(?P<plain>[^'!+,\s][^'!+,]*))!)?
    (?P<cells>[^'!+,]+)(?:(?P<mark>[+,])|\Z)""",
    re.VERBOSE,
)
_GOES_ON = re.compile(r",\s*(?:\.\.\.|…)\Z")


class Area(NamedTuple):
    """A cell, or cells down a column or along a row, counted from 0."""

    row: int
    column: int
    down: bool = True
    length: int | None = 1  # None if it runs as far as the readings do
    worksheet: str | None = None  # None for the part's own


@dataclass(frozen=True)
class Address:
    blocks: tuple[tuple[Area, ...], ...]
    goes_on: bool = False

    @property
    def repeats(self) -> bool:
        return len(self.blocks) > 1

    @property
    def is_one_cell(self) -> bool:
        return all(len(block) == 1 and block[0].length == 1 for block in self.blocks)

    def in_block(self, block: int) -> tuple[Area, ...]:
        """An address that does not repeat holds for every block."""
        if block < len(self.blocks) or not self.repeats:
            return self.blocks[min(block, len(self.blocks) - 1)]
        steps = block + 1 - len(self.blocks)
        return tuple(
            last._replace(
                row=last.row + steps * (last.row - before.row),
                column=last.column + steps * (last.column - before.column),
            )
            for before, last in zip(*self.blocks[-2:], strict=True)
        )


def address_of(text: str) -> Address:
    """Raises Refusal.

    >>> [area.column for area in address_of("B7:B + K7, E7:E + L7, ...").in_block(2)]
    [7, 12]
    """
    listed = _GOES_ON.sub("", text)
    blocks: list[tuple[Area, ...]] = [()]
    worksheet, start, mark = None, 0, "+"
    while mark:
        if not (found := _AREA.match(listed, start)):
            raise _no_address(text)
        worksheet = _worksheet(found) or worksheet  # it holds until another is named
        blocks += [()] if mark == "," else []
        blocks[-1] += (_area(found["cells"].strip())._replace(worksheet=worksheet),)
        start, mark = found.end(), found["mark"]
    address = Address(tuple(blocks), goes_on=listed != text)
    _verify(address, text)
    return address


class Rectangle(NamedTuple):
    rows: range
    columns: range
    worksheet: str | None


def rectangle_of(text: str) -> Rectangle:
    """Parses "B7:E12" or "Data!B7". Raises Refusal."""
    if (found := _AREA.fullmatch(text)) and not found["mark"]:
        start, _colon, end = found["cells"].partition(":")
        (top, left), (bottom, right) = cell_of(start), cell_of(end or start)
        if top <= bottom and left <= right:
            return Rectangle(range(top, bottom + 1), range(left, right + 1), _worksheet(found))
    raise _no_address(text)


def _worksheet(found: re.Match[str]) -> str | None:
    return found["quoted"].replace("''", "'") if found["quoted"] else found["plain"]


def cell_of(text: str) -> tuple[int, int]:
    """Raises Refusal."""
    if found := position(text.strip()):
        return found
    raise _no_address(text)


def _no_address(text: str) -> Refusal:
    message = _('"{found}" is no cell, row or column. Write one like B7, B7:E7, B7:B12 or B7:B.')
    return Refusal("bad_form", message, found=text)


def _area(text: str) -> Area:
    start, _colon, end = (piece.strip() for piece in text.partition(":"))
    top, left = cell_of(start)
    if position(f"{end}1") == (0, left):
        return Area(top, left, True, None)
    if position(f"A{end}") == (top, 0):
        return Area(top, left, False, None)
    bottom, right = position(end or start) or (-1, -1)
    if right == left and bottom >= top:
        return Area(top, left, True, bottom - top + 1)
    if bottom == top and right > left:
        return Area(top, left, False, right - left + 1)
    raise _no_address(text)


def _verify(address: Address, text: str) -> None:
    blocks = address.blocks
    lengths = {block[0].length for block in blocks if len(block) == 1}
    if any(len({name_key(area.worksheet) for area in block}) > 1 for block in blocks):
        message = _('"{found}" joins cells of several worksheets. Give each worksheet a part.')
    elif len(set(map(len, blocks))) > 1 or {1, None} <= lengths:
        message = _('The blocks in "{found}" differ in shape. Write each like the first.')
    elif address.goes_on and not (address.repeats and all(map(_is_step, *blocks[-2:]))):
        message = _(
            '"{found}" has no step to go on by. Before "...", give two blocks of one shape on one '
            "worksheet, the second to the right of the first or below it."
        )
    else:
        return
    raise Refusal("bad_form", message, found=text)


def _is_step(before: Area, last: Area) -> bool:
    moved = before._replace(row=last.row, column=last.column)
    return moved == last != before and last.row >= before.row and last.column >= before.column
