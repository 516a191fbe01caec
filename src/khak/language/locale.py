"""A locale: one reader's language and units. Everything that people see is formatted here."""

import datetime as dt
import re
from dataclasses import dataclass

from khak.core.checks import Check, Level, Status
from khak.core.places import Cell
from khak.core.record import Record
from khak.core.results import value_of
from khak.core.rounding import Measure
from khak.core.text import Text, _, format_value
from khak.core.units import System, convert, shown_in
from khak.language.catalogue import Language, gettext

LEVELS: dict[Level | Status, Text] = {
    "ok": _("ok"),
    "note": _("note"),
    "warning": _("warning"),
    "repeat": _("repeat"),
    "error": _("error"),
}
_TYPESET = str.maketrans("23", "²³")
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "+")
_WORD = re.compile(r"([a-z]{3,}|a[st]|by|i[fns]|no|o[fknr]|to|up)\b")
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e]")
_PERSIAN = re.compile("[\u0600-\u06ff]")


@dataclass(frozen=True)
class Locale:
    language: Language = "en"
    system: System = "si"

    @property
    def right_to_left(self) -> bool:
        return self.language == "fa"

    def format(self, value: object) -> str:
        """A text, number, measure, date or list as this reader reads it."""
        match value:
            case Text():
                template = gettext(value.template, self.language)
                if not value.values:
                    return template
                return template.format_map({k: self._within(v) for k, v in value.values.items()})
            case bool():
                return self.format(_("yes") if value else _("no"))
            case Measure():
                return self.isolated(f"{self.number(value)} {self.unit(value.unit)}".rstrip())
            case int() | float():
                return self.isolated(format_value(value))
            case dt.date():
                return self.date(value)
            case list() | tuple():
                return ("، " if self.right_to_left else ", ").join(map(self.format, value))
        return "" if value is None else str(value)

    def number(self, measure: Measure) -> str:
        """The measure's number in the reader's unit, without the unit."""
        shown = shown_in(measure.unit, self.system)
        value = convert(float(measure.value), measure.unit, shown)
        zero = convert(0.0, measure.unit, shown)
        value -= zero if measure.difference else 0
        if measure.rounding is None:
            return format_value(value)
        return measure.rounding.scaled(convert(1.0, measure.unit, shown) - zero).text(value)

    def unit(self, unit: str) -> str:
        """The reader's unit for a quantity that khak holds in `unit`, typeset."""
        return typeset(shown_in(unit, self.system))

    def result(self, record: Record, name: str) -> str:
        """One result, rounded, without its unit; a dash where there is none."""
        if isinstance(value := value_of(record, name), Measure):
            return self.number(value)
        return "–" if value is None else self.format(value)

    def date(self, day: dt.date) -> str:
        if self.language != "fa":
            return f"{day:%Y-%m-%d}"
        import jdatetime

        solar = jdatetime.date.fromgregorian(date=day)
        return f"{solar.year}/{solar.month:02}/{solar.day:02}"

    def place(self, cell: Cell) -> str:
        where = _("{source}, line {at}") if cell.column is None else _("{source}, cell {at}")
        return self.format(where.fill(source=str(cell.source), at=cell.address))

    def check(self, check: Check) -> str:
        """A check's message, after its file and cell where it has one."""
        message = self.format(check.message)
        return f"{self.place(check.cell)}: {message}" if check.cell else message

    def heading(self, label: str, unit: str = "") -> str:
        """A label as it heads a column or a row: "Dry density (Mg/m³)"."""
        return headed(label, shown_in(unit, self.system), self)

    def directed(self, line: str) -> str:
        """A line for a display that takes its direction from the first letter."""
        return f"\u200f{line}" if self.right_to_left and _PERSIAN.search(line) else line

    def _within(self, value: object) -> str:
        """A value inside a sentence, where users' words and Latin ones keep their direction."""
        words = self.format(value)
        if not (self.right_to_left and isinstance(value, str) and words):
            return words
        translated = isinstance(value, Text) and _PERSIAN.search(words)
        return words if translated else f"\u2068{words}\u2069"

    def isolated(self, number: str) -> str:
        """Left to right: in Persian a sign or a unit would jump to the other side."""
        return f"\u2066{number}\u2069" if self.right_to_left else number


def typeset(unit: str) -> str:
    """A unit as it is printed: m³ for m3."""
    return {"C": "°C", "F": "°F", "deg": "°"}.get(unit) or unit.translate(_TYPESET)


def raised(number: str) -> str:
    """A number as it is printed: −3.2×10⁻⁷ for -3.2e-7."""
    digits, _e, power = number.partition("e")
    digits = digits.replace("-", "−")
    return f"{digits}×10{str(int(power)).translate(_RAISED)}" if power else digits


def capital(label: str) -> str:
    """The label with a capital, unless it starts with a symbol such as cv, t50 or σ."""
    if label == "ok":
        return "OK"
    return label[0].upper() + label[1:] if _WORD.match(label) else label


def headed(label: str, unit: str, locale: Locale) -> str:
    """A label and, in brackets, a unit that is already the reader's."""
    words = capital(locale.format(label)) if isinstance(label, Text) else label
    return f"{words} {locale.isolated(f'({typeset(unit)})')}" if unit else words


def printable(text: str) -> str:
    """The text without control characters: a sheet must not be able to steer a terminal."""
    return _UNPRINTABLE.sub(" ", text)
