"""A heading's column as its meaning takes it: with khak's label, and khak's words in its cells."""

import re
from dataclasses import replace
from math import isclose

from khak.core.normalise import plain_text
from khak.core.numerals import numeral, sure_number
from khak.core.sheet import Column
from khak.core.units import convert, convertible
from khak.reader.labels.headings import Heading
from khak.reader.labels.meanings import Meaning, TypedLabels
from khak.reader.labels.vocabulary import notions_in
from khak.reader.labels.wording import unit_notions
from khak.reader.values.convert import word_for
from khak.reader.values.sieves import PAN, opening

_SAME_SIEVE = 0.03  # a sieve's name and its size may differ by this share


def as_read(heading: Heading, meaning: Meaning, labels: TypedLabels) -> Column:
    """The heading's column under khak's label, with its choices in khak's words."""
    column, field = heading.column, meaning.field
    values = column.values
    if field.kind in ("choice", "flag"):
        values = [(isinstance(v, str) and labels.choice(v, field)) or v for v in values]
        values = [str(value) if isinstance(value, str) else value for value in values]
    elif field.kind == "sieve":
        values = [
            sieve_in(v) if isinstance(v, str) and not word_for(v, field) else v for v in values
        ]
    elif (
        field.unit == "mm" and any(name.endswith("div") for name in heading.names) and meaning.unit
    ):
        values = [v.removesuffix("div").strip() if isinstance(v, str) else v for v in values]
    return replace(column, label=field.label, unit=meaning.unit, values=values)


def sieve_in(cell: str) -> str:
    """The sieve in "No. 4 (4.75 mm)" or "IS 600 micron", and the pan for "passing 75 micron"."""
    text = plain_text(cell)
    read = numeral(text)
    if read and (not read.number.unit or unit_notions(read.number.unit)):
        return cell
    notions = notions_in(text)
    if notions & {"pan", "passing"} or text.startswith("<"):
        return str(PAN)
    parts = [part.strip() for part in re.split(r"[()]", text) if part.strip()]
    parts = [re.sub(r"(?i)\b(?:is|bs|astm|sieve)\b|الک", "", part).strip() for part in parts]
    parts = [re.sub(r"(?i)(?<=\d) ?(?:μ|m?u|micr?\.?)$", " um", part) for part in parts]
    sizes = [_size(part) for part in parts]
    agree = all(size and isclose(size, sizes[0] or 0, rel_tol=_SAME_SIEVE) for size in sizes)
    return parts[0] if parts and agree else cell


def _size(text: str) -> float | None:
    number = sure_number(text)
    sized = number and convertible(number.unit or "mm", "mm")
    return opening(text) or (
        convert(number.value, number.unit or "mm", "mm") if number and sized else None
    )
