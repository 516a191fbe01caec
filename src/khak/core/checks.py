"""Checks: findings with an id, a level, and a message that is translated when shown."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from khak.core.places import Cell
from khak.core.text import Text

Level = Literal["note", "warning", "repeat", "error"]
Status = Literal["ok", "warning", "repeat", "error"]

LEVELS: tuple[Level, ...] = ("note", "warning", "repeat", "error")


@dataclass(frozen=True)
class Check:
    """One finding. Its message says what was found, what is allowed and what to do."""

    id: str
    level: Level
    message: Text
    cell: Cell | None = None
    suggestion: str | None = None  # the text that the cell probably should hold; never applied
    disagrees: bool = field(default=False, compare=False)  # see `Method.disagreements`


class Refusal(ValueError):  # noqa: N818 - the engineer's word
    """Input that khak cannot use. Raised inside a reduction, it becomes the test's error."""

    def __init__(self, id: str, message: Text, /, at: Cell | None = None, **values: object):
        self.check = error(id, message, at, **values)
        super().__init__(self.check.message)


def _check(id: str, level: Level, text: Text, at: Cell | None, values: dict[str, object]) -> Check:
    return Check(id, level, text.fill(**values) if values else text, at)


def note(id: str, message: Text, /, at: Cell | None = None, **values: object) -> Check:
    """An assumption or a remark."""
    return _check(id, "note", message, at, values)


def warning(id: str, message: Text, /, at: Cell | None = None, **values: object) -> Check:
    """Outside the standard, but still usable."""
    return _check(id, "warning", message, at, values)


def repeat(id: str, message: Text, /, at: Cell | None = None, **values: object) -> Check:
    """The standard or physics rejects the test."""
    return _check(id, "repeat", message, at, values)


def error(id: str, message: Text, /, at: Cell | None = None, **values: object) -> Check:
    """The test cannot be reduced."""
    return _check(id, "error", message, at, values)


def status_of(checks: Iterable[Check]) -> Status:
    """The worst level among the checks, a note counting as ok."""
    worst: Level = "note"
    for check in checks:
        if LEVELS.index(check.level) > LEVELS.index(worst):
            worst = check.level
    return "ok" if worst == "note" else worst
