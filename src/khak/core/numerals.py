"""The one parser of numbers: Latin or Persian digits, any decimal or thousands mark."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from khak.core.cells import Number, Numbers, Value, texts
from khak.core.normalise import normal_unit, plain_text

_LONGEST = 80  # characters of a number with its unit
_NUMERAL = re.compile(
    r"(?P<sign>[-+]?) ?(?P<body>[.,٫]?\d(?:[\d.,/٫٬']|[ -](?=\d))*+)"
    r"(?:(?:[eE]| ?[x×*] ?10(?:\^|(?=-)))(?P<exponent>[-+]?\d{1,3}))?"
    r" ?(?P<unit>(?:[^\W\d_]|[%°\"]).*)?"
)
_GROUPED = re.compile(
    r"(?P<whole>[1-9]\d{0,2}(?P<by>[.,٬' ])\d{3}(?:(?P=by)\d{3})*)"
    r"(?:(?!(?P=by))(?P<mark>[.,/٫])(?P<part>\d+))?"
)
_DECIMAL = re.compile(r"(?P<whole>\d*)(?:(?P<mark>[.,/٫])(?P<part>\d*))?")
_FRACTION = re.compile(r"(?:(?P<whole>\d{1,3})[ -])?(?P<over>[1-9]\d?)/(?P<under>[1-9]\d?)")
_RANGE = re.compile(r"(\d[^-~]*?) ?(?:-|~|to|تا) ?(\d[^-~]*)")
_BARE = re.compile(r"[-+.\deE\n]*", re.ASCII)
_SHAPE = str.maketrans("23456789", "11111111")
_TWO_POINTS = re.compile(r"\.\d+\.")
_ONE_POINT = re.compile(r"\.(?:(?<=\b0\.)|(?<=\d{4}\.)|(?!\d{3}\b))(?=\d)")


class Numeral(NamedTuple):
    """A text's number. Where `mark` may also be no decimal mark, `other` is the number then."""

    number: Number
    mark: str = ""  # the decimal mark that the text uses or implies
    other: Number | None = None


@lru_cache(maxsize=4096)
def numeral(text: str) -> Numeral | None:
    """Each way to read a text as a number with an optional unit; None if there is none."""
    if len(text) > _LONGEST or not (
        found := _NUMERAL.fullmatch(plain_text(text).replace("،", ","))
    ):
        return None
    if not (body := _body(found["body"])):
        return None
    digits, mark, other = body
    sign, unit = found["sign"].strip("+"), normal_unit(found["unit"]) if found["unit"] else ""
    if found["exponent"]:
        digits, other = f"{digits}e{found['exponent']}", ""

    def number(digits: str) -> Number:
        return Number(float(sign + digits), sign + digits, unit)

    return Numeral(number(digits), mark, number(other) if other else None)


def sure_number(text: str) -> Number | None:
    """The number, if it needs no context to be read. A point is taken as a decimal mark."""
    read = numeral(text)
    return read.number if read and (not read.other or read.mark == ".") else None


def typed_number(text: str) -> Number | None:
    """A limit or a stated result. Neither is a fraction, so a slash is the Persian decimal mark."""
    read = numeral(text)
    number = read.number if read and read.mark == "/" else sure_number(text)
    return number if number and abs(Decimal(number.digits).adjusted()) < 100 else None


def range_start(text: str) -> Number | None:
    """The lesser end of a range such as 1.5-2.0, whichever stands first: Persian runs leftward."""
    if len(text) > 2 * _LONGEST or ("-" in text and numeral(text)):  # not 1-1/2
        return None
    if not (found := _RANGE.fullmatch(text)):
        return None
    first, second = map(sure_number, found.groups())
    if not first or not second or first.unit not in ("", second.unit):
        return None
    return replace(min(first, second, key=lambda end: end.value), unit=second.unit)


def _body(body: str) -> tuple[str, str, str] | None:
    """The digits, the decimal mark, and the digits of the other reading or ""."""
    if fraction := _FRACTION.fullmatch(body):
        over, under = int(fraction["over"]), int(fraction["under"])
        if over < under and (over == 1 or (over % 2 and under in (4, 8, 16, 32, 64))):
            value = f"{int(fraction['whole'] or 0) + Decimal(over) / under:.12g}"
            return (value, "", "") if fraction["whole"] else (f"{over}.{under}", "/", value)
    decimal, grouped = _DECIMAL.fullmatch(body), _GROUPED.fullmatch(body)
    if decimal and decimal["part"]:
        other = re.sub(r"\D", "", body) if grouped else ""
        return f"{decimal['whole'] or 0}.{decimal['part']}", decimal["mark"], other
    if decimal:
        return (decimal["whole"], "", "") if decimal["mark"] in (None, ".") else None
    if not grouped:
        return None
    whole = re.sub(r"\D", "", grouped["whole"])
    if grouped["part"]:
        return f"{whole}.{grouped['part']}", grouped["mark"], ""
    return whole, {".": ",", ",": "."}.get(grouped["by"], ""), ""


def bare_numbers(cells: Sequence[Value]) -> Numbers | None:
    """The quick way for a whole column: None unless each cell is digits and a point, or empty."""
    if not set(map(type, cells)) <= {str, float, int, type(None)} or not are_bare(texts(cells)):
        return None
    try:
        array = np.array(cells, dtype=float)
    except (ValueError, OverflowError):
        return None
    return None if np.isinf(array).any() else Numbers(array, cells)


def are_bare(typed: Sequence[str]) -> bool:
    """Whether these cells hold nothing but digits and points."""
    joined = "\n".join(typed)
    return bool(_BARE.fullmatch(joined)) and not _TWO_POINTS.search(joined)


def marks_in(typed: Sequence[str]) -> set[str]:
    """The decimal marks of those cells that can be read one way only."""
    if are_bare(typed):
        return {"."} if _ONE_POINT.search("\n".join(typed)) else set()
    # Only the shape of a number tells its mark, and a column has few shapes.
    shapes = set("\n".join(typed).translate(_SHAPE).split("\n"))
    fractions = {cell for cell in typed if "/" in cell}
    cells = fractions.union(shape for shape in shapes if "/" not in shape)
    return {n.mark for cell in cells if (n := numeral(cell)) and n.mark and not n.other}
