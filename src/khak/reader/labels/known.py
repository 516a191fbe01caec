"""Recognising the names of tests and their labels, in English and Persian."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any, NamedTuple

from khak.core.method import SheetType
from khak.core.normalise import label_key, normal_unit, plain_text
from khak.core.readings import Field, every_field, fields_of, tables_of
from khak.core.text import Text, _
from khak.core.units import convertible
from khak.project.header import Header
from khak.reader.labels.names import LONGEST, Names

TEST = Field(
    "text",
    _("test"),
    _("Which test the sheet holds."),
    also=("test type", "type of test", "آزمایش", "نوع آزمایش"),
)
EXCLUDE = Field(
    "flag",
    _("exclude"),
    _("Yes keeps the row on record but out of the result."),
    also=("excluded",),
)
SHEET_FORMAT_FIELD = fields_of(Header)["sheet_format"]
SIEVE_NUMBERS = "No."  # the unit of a column headed "sieve no"

_BRACKETS = re.compile(r"(?P<label>.*?)\s*[(\[](?P<unit>[^()\[\]]*)[)\]]\s*[:=*]?")
_LAST_WORD = re.compile(r"(?P<label>.+?)(?:,\s*|\s+/\s+|\s+in\s+|[\s_]+|(?=%))(?P<unit>[^\s_]+?):?")
_NUMBERED = re.compile(r"(?i)\b(?:no|number)\b|#|شماره|نمره")
_NUMBERED_SYMBOL = re.compile(r"[a-z]\d")
_OF = re.compile(r"(?i)(.+?) of (.+)")
_SIZES = {"length", "height", "width", "diameter", "area", "volume"}
_COUNTS = {"no", "n", "count", "عدد", "unitless", "dimensionless"}


class Label(NamedTuple):
    """A known label as a cell gives it."""

    field: Field
    unit: str | None

    def with_unit(self, cell: str) -> "Label":
        """The label with a unit from another cell. Two units that differ are later refused."""
        unit = _unit(self.field, cell.strip("()[] "))
        return Label(self.field, ", ".join(dict.fromkeys(filter(None, (self.unit, unit)))) or None)


class Labels(Names):
    """The labels that one kind of sheet knows."""

    def __init__(self, sheet_type: SheetType[Any]):
        known = [TEST, EXCLUDE, *fields_of(Header).values(), *every_field(sheet_type.readings)]
        super().__init__((field.label, field.also) for field in known)
        self.fields = {str(field.label): field for field in known}
        # The labels that may have a value for each row of a table.
        self.inner = {str(EXCLUDE.label)} | {
            str(field.label)
            for table in tables_of(sheet_type.readings).values()
            for field in every_field(table.record)
        }
        by_symbol: dict[str, list[Field]] = {}
        for field in self.fields.values():
            for other in filter(_NUMBERED_SYMBOL.fullmatch, field.also):
                by_symbol.setdefault(other, []).append(field)
        self._shared = {symbol: found for symbol, found in by_symbol.items() if len(found) > 1}
        self._keys |= {symbol: found[0].label for symbol, found in self._shared.items()}
        self.test_number = next((field for field in known if field.numbers_tests), None)
        self.keys = [str(field.label) for field in known if field.key]
        self._titles = Names(
            (title, ()) for title in (sheet_type.title, *_titles(sheet_type.readings))
        )
        self.read = lru_cache(maxsize=4096)(self._read)

    def find(self, text: str) -> Text | None:
        if found := super().find(text):
            return found
        weighed = self._without(text, ("mass", "جرم"))  # "mass of wet soil", but not "sample mass"
        if weighed and self.fields[weighed].unit == "g":
            return weighed
        return self._turned(text)

    def _turned(self, text: str) -> Text | None:
        """The name for "area of standpipe", "number of layers" or "length of specimen"."""
        if not (found := _OF.fullmatch(text)):
            return None
        what, whose = found.groups()
        if name := super().find(f"{whose} {what}"):
            return name
        if label_key(what) == "no" and (name := super().find(whose)):
            field = self.fields[name]
            return name if field.kind == "number" and not field.unit else None
        own = label_key(whose) in ("specimen", "sample") and label_key(what) in _SIZES
        return super().find(what) if own else None

    def sharing(self, cell: str) -> list[Field]:
        """The fields that a symbol may stand for, likeliest first, if there are several."""
        symbol = label_key(split_unit(cell)[0])
        return self._shared.get(symbol, [])

    def canonical(self, cell: str, label: Label) -> str:
        """A cell's canonical label, or its symbol if the sheet's other labels must settle that."""
        return split_unit(cell)[0] if self.sharing(cell) else label.field.label

    def other_meaning(self, cell: str, field: Field) -> Field | None:
        """The other field that a cell's words may name, if they are too few to tell."""
        text = plain_text(cell)
        last = _LAST_WORD.fullmatch(text)
        for words in (split_unit(text)[0], last["label"] if last else ""):
            turned = _OF.sub(r"\2 \1", words)  # "mass of specimen"
            for bare, other in field.may_mean.items():
                if label_key(bare) in (label_key(words), label_key(turned)):
                    return self.fields.get(other)
            if self.find(words):
                break
        return None

    def is_title(self, cell: str) -> bool:
        """Whether a cell holds the title of the test or of one of its tables."""
        return bool(self._titles.find(cell))

    def _read(self, cell: str) -> Label | None:
        """The label in a cell, with its unit in brackets or as its last word."""
        if len(cell) > LONGEST:
            return None
        text = plain_text(cell.replace("\u200c", " "))
        words, unit = split_unit(text)
        if unit and (name := self.find(text)) and name != self.find(words):
            return Label(self.fields[name], None)  # "mass (tin)"
        if field := self._field(words):
            if field.kind == "sieve" and not unit and _NUMBERED.search(words):
                return Label(field, SIEVE_NUMBERS)
            unit = _unit(field, unit or ("%" if "%" in words else None))
            return Label(self._suited(field, words, unit) if unit else field, unit)
        last = _LAST_WORD.fullmatch(text)
        if last and (field := self._field(last["label"])) and is_unit(last["unit"], field):
            return Label(field, normal_unit(last["unit"]))
        return None

    def _suited(self, field: Field, words: str, unit: str) -> Field:
        """The unit tells "retained (%)" from "retained (g)", and "load (kPa)" from "load (kg)"."""
        if field.kind != "number" or convertible(unit, field.unit):
            return field
        if (other := self.fields.get(field.in_other_unit or "")) and convertible(unit, other.unit):
            return other
        if unit != "%":
            return field
        start, _space, end = field.label.rpartition(" ")
        name = self.find(f"percent {words}") or self.find(f"{start} percent {end}")
        return self.fields[name] if name else field

    def _field(self, words: str) -> Field | None:
        if name := self.find(words):
            return self.fields[name]
        start, _space, symbol = words.rpartition(" ")  # "water content, w" or "sieve no"
        if start and (name := self.find(start)):
            field = self.fields[name]
            numbered = field.kind in ("text", "sieve") and _NUMBERED.fullmatch(symbol.rstrip(".:"))
            if _is_symbol(symbol, field) or (numbered and field is not TEST):
                return field
        return None


def _titles(record: type) -> Iterator[Text]:
    for table in tables_of(record).values():
        yield table.title
        yield from _titles(table.record)


def _is_symbol(text: str, field: Field) -> bool:
    return bool(field.symbol) and label_key(text) == label_key(field.symbol)


def _unit(field: Field, typed: str | None) -> str | None:
    """None where the brackets hold no unit, as in "void ratio (e)"."""
    if not typed:
        return None
    unit = normal_unit(typed)
    if field.kind == "sieve" and _NUMBERED.search(unit):
        return SIEVE_NUMBERS
    if field.kind != "number" or convertible(unit, field.unit):
        return unit
    if unit == "deg" and field.unit in ("C", "div"):  # Persian has one word for all three
        return field.unit
    if field.ratio_to_water and unit in ("Mg/m3", "g/cm3", "t/m3"):
        return None  # a particle density, which in these units is the same number
    counted = not field.unit and label_key(unit) in _COUNTS
    return None if counted or _is_symbol(unit, field) else unit


def is_unit(text: str, field: Field) -> bool:
    """Whether a cell or a word is a unit for this field, and nothing else."""
    unit = normal_unit(text.strip("()[] "))
    measured = field.kind in ("number", "sieve") and (
        unit[:1].isalpha() or unit == "%" or text.startswith(("(", "[", "×"))
    )
    return measured and unit not in ("", "-") and convertible(unit, field.unit)


@cache
def labels_of(sheet_type: SheetType[Any]) -> Labels:
    return Labels(sheet_type)


def split_unit(text: str) -> tuple[str, str | None]:
    """A label and the unit in brackets after it."""
    if len(text) <= LONGEST and (found := _BRACKETS.fullmatch(text)):
        return found["label"], found["unit"].strip() or None
    return text, None
