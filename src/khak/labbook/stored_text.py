"""Texts and measures as JSON, so that what the book keeps is still worded for each reader."""

import datetime as dt
from collections.abc import Iterable

from khak.core.checks import LEVELS, Check
from khak.core.rounding import Figures, Measure, Step
from khak.core.text import Text


def to_json(value: object) -> object:
    """The JSON for anything that a locale can format."""
    match value:
        case Text():
            return {
                "text": value.template,
                "values": {k: to_json(v) for k, v in value.values.items()},
            }
        case Measure():
            rounding = vars(value.rounding) if value.rounding else None
            return {"number": float(value.value), "unit": value.unit, "rounding": rounding}
        case dt.date():
            return {"day": value.toordinal()}
        case list() | tuple():
            return [to_json(item) for item in value]
        case None | bool() | int() | float():
            return value
    return str(value)


def from_json(stored: object) -> object:
    match stored:
        case {"text": str(template), "values": dict(values)}:
            text = Text(template)
            return text.fill(**{k: from_json(v) for k, v in values.items()}) if values else text
        case {"number": float(number), "unit": str(unit), "rounding": rounding}:
            kind = Step if rounding and "size" in rounding else Figures
            return Measure(number, unit, kind(**rounding) if rounding else None)
        case {"day": int(ordinal)}:
            return dt.date.fromordinal(ordinal)
        case list():
            return [from_json(item) for item in stored]
    return stored


def checks_to_json(checks: Iterable[Check]) -> object:
    """Checks as JSON, without their cells: those were in a file that the book does not hold."""
    return to_json([(check.id, check.level, check.message) for check in checks])


def checks_from_json(stored: list[list[object]]) -> tuple[Check, ...]:
    return tuple(
        Check(str(id), next(known for known in LEVELS if known == level), text)
        for id, level, message in stored
        if isinstance(text := from_json(message), Text)
    )
