"""A worded table made to fit: turned on its side, or split, when it is too wide."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

from khak.report.document import Json

Ruler = Callable[[str], float]  # the width of a line of text, in digits

_GAP = 2  # between two columns
_PROSE = 18  # longer text than this may be wrapped to this width
_SHORT = 14  # text no longer than this is centred, as the numbers beside it are
_WIDEST = 70
_BARE = re.compile(r"[-−]?\d+(\.\d+|)")
_UNSEEN = re.compile("[\u064b-\u0654\u200b-\u200f\u2066-\u2069]")


def typed_width(line: str) -> float:
    return len(_UNSEEN.sub("", line))


@lru_cache(maxsize=4096)
def typeset_width(line: str) -> float:
    """A fair guess, on the wide side."""
    return sum(
        0.55 if c in " .,:;()'fijlrt" else 1.5 if c in "mwMW%" else 1.2 if c.isupper() else 1
        for c in _UNSEEN.sub("", line)
    )


def fitted(table: Json, keys: int, width: int, ruler: Ruler) -> Iterator[Json]:
    """One table or several, each within `width`, their columns measured."""
    parts = list(_parts(table, keys, width, ruler))
    if len(parts) > 1 and keys <= 1 and len(table["rows"]) < len(table["columns"]):
        turned = list(_parts(_turned(table), 1, width, ruler))
        lines = [sum(len(part["rows"]) + 4 for part in way) for way in (turned, parts)]
        if len(turned) < len(parts) and lines[0] <= lines[1] + 4:
            parts = turned
    for n, part in enumerate(parts, 1):
        yield part | {
            "title": table["title"] if n == 1 else "",
            "note": table["note"] if n == len(parts) else "",
        }


def _aligned(cells: Sequence[Json]) -> list[Json]:
    """The cells, each number padded so that the column's decimal points stand in line."""
    bare = [_BARE.fullmatch(cell["text"]) if cell.get("numeric") else None for cell in cells]
    most = max((len(found[1]) for found in bare if found), default=0)
    return [
        cell | {"pad": most - len(found[1])} if found and len(found[1]) < most else cell
        for cell, found in zip(cells, bare, strict=True)
    ]


def _measured(column: Json, cells: Sequence[Json], ruler: Ruler) -> Json:
    """The column with the width of its longest cell, the least that it needs, and what it wants."""

    def width(cell: Json) -> float:
        added: int = cell.get("pad", 0) + 2 * ("level" in cell)
        return max(map(ruler, cell["text"].split("\n"))) + added

    longest, unit = max(map(width, cells)), ruler(column["unit"]) + 1
    prose = " ".join(cell["text"] for cell in (column, *cells) if not cell.get("numeric"))
    words = map(ruler, prose.replace("\u200b", " ").split())
    heading = width(column) + unit
    least = math.ceil(max(min(longest, _PROSE), *words, unit, heading / 2.5))
    numeric = longest <= _PROSE and any(cell.get("numeric") for cell in cells)
    return column | {
        "numeric": numeric and not column.get("mixed"),
        "short": numeric or longest <= _SHORT,
        "longest": round(longest, 2),
        "least": least + _GAP,
        "wanted": math.ceil(max(least, min(longest, _WIDEST), min(heading, 16))) + _GAP,
    }


def _parts(table: Json, keys: int, width: int, ruler: Ruler) -> Iterator[Json]:
    cells = [
        down if column.get("mixed") else _aligned(down)
        for column, *down in zip(table["columns"], *table["rows"], strict=True)
    ]
    columns = [_measured(*pair, ruler) for pair in zip(table["columns"], cells, strict=True)]
    needs = [column["least"] for column in columns]
    for part in _shares(needs, keys if sum(needs[:keys]) < 0.6 * width else 0, width):
        widths = _widths([columns[n] for n in part], width)
        snug = sum(max(columns[n]["least"], columns[n]["longest"] + _GAP) for n in part)
        yield table | {
            "columns": [_sized(columns[n], w) for n, w in zip(part, widths, strict=True)],
            "rows": list(zip(*(cells[n] for n in part), strict=True)),
            "share": round(min(snug / width, 1), 3),
        }


def _widths(columns: Sequence[Json], room: int) -> list[int]:
    """What each needs, and of the rest an equal part, as far as it wants it."""
    widths: list[int] = [column["least"] for column in columns]
    modest_first = sorted(range(len(columns)), key=lambda n: columns[n]["wanted"] - widths[n])
    for done, n in enumerate(modest_first):
        left_over = max(room - sum(widths), 0) // (len(columns) - done)
        widths[n] = min(columns[n]["wanted"], widths[n] + left_over)
    return widths


def _sized(column: Json, width: int) -> Json:
    kept = {key: value for key, value in column.items() if key not in ("least", "wanted", "mixed")}
    return kept | {"width": width}


def _shares(needs: list[int], keys: int, width: int) -> list[list[int]]:
    """The columns of each part: as few parts as will fit, and those about equally wide."""

    def packed(room: int) -> list[list[int]]:
        parts = [list(range(keys))]
        for n in range(keys, len(needs)):
            if len(parts[-1]) > keys and sum(needs[m] for m in parts[-1]) + needs[n] > room:
                parts.append(list(range(keys)))
            parts[-1].append(n)
        return parts

    fewest = len(parts := packed(width))
    while fewest > 1 and width > 0 and len(tighter := packed(width := width - 4)) == fewest:
        parts = tighter
    return parts


def _turned(table: Json) -> Json:
    """A row for each column. The new columns hold mixed quantities, which are not lined up."""

    def named(column: Json) -> Json:
        unit = column["unit"] and f"({column['unit']})"
        unit = unit and " " + (unit if column["text"].isascii() else f"\u2066{unit}\u2069")
        if "formula" in column:
            return column | {
                "formula": [*column["formula"], ("", unit)],
                "text": column["text"] + unit,
            }
        return {"text": column["text"] + unit}

    first, *rest = zip(map(named, table["columns"]), *table["rows"], strict=True)
    columns = [cell | {"unit": "", "mixed": True} for cell in first]
    return table | {"columns": columns, "rows": rest}
