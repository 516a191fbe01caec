"""What each part of a mapping finds in a grid, and which of those pieces make one test."""

import posixpath
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from khak.core.normalise import name_key
from khak.formats.grid import Grid
from khak.reader.forms.contents import Place
from khak.reader.forms.mapping import Part
from khak.reader.forms.named_table import NamedTable
from khak.reader.forms.ranges import Ranges


@dataclass(eq=False)
class Piece:
    """What one part of a mapping finds for one test in one grid."""

    part: Part
    grid: Grid
    ranges: Ranges
    key: tuple[str, ...] | None = None
    table: NamedTable | None = None
    rows: list[int] = field(default_factory=list)
    passed_over: list[int] = field(default_factory=list)  # the test's rows that `where` left out

    def places(self) -> Iterator[Place]:
        """The cells that are read."""
        yield from self.part.when
        yield from self.ranges.places()
        yield from self.table.places(self.rows) if self.table else ()


def split(part: Part, table: NamedTable) -> list[Piece]:
    """A piece for each test in a table. Raises Refusal."""
    pieces: dict[tuple[str, ...], Piece] = {}
    passed_over: dict[tuple[str, ...], list[int]] = defaultdict(list)
    ranges, wanted = Ranges(table.grid, part), tuple(map(name_key, part.where.values()))
    last = ("",) * (len(part.split) + len(wanted))
    for row in table.rows:  # an empty cell in these columns means "as above"
        cells = table.key(row, [*part.split, *part.where])
        last = tuple(cell or above for cell, above in zip(cells, last, strict=True))
        key = last[: len(part.split)]
        if last[len(key) :] == wanted:
            new = Piece(part, table.grid, ranges, key, table, passed_over=passed_over[key])
            pieces.setdefault(key, new).rows.append(row)
        else:
            passed_over[key].append(row)
    return list(pieces.values())


def are_distinct(pieces: list[Piece]) -> bool:
    return len({piece.part for piece in pieces}) == len(pieces)


def joined(pieces: list[Piece]) -> list[list[Piece]]:
    """Pieces with one key are one test, unless a part comes twice: then by file, or by folder."""
    if len({piece.part for piece in pieces}) == 1:
        return [[piece] for piece in pieces]
    for place in (lambda file: "", posixpath.dirname, lambda file: file):
        groups: dict[str, list[Piece]] = defaultdict(list)
        for piece in pieces:
            groups[place(piece.grid.source.file.replace("\\", "/"))].append(piece)
        if all(map(are_distinct, groups.values())) and any(len(g) > 1 for g in groups.values()):
            return list(groups.values())
    return [pieces]
