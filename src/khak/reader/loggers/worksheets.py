"""Which worksheet of a logger's workbook is a specimen's, and what is said of the others."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from khak.core.checks import Check, Refusal, note, warning
from khak.core.normalise import name_key, plain_text
from khak.core.places import Cell, Source
from khak.core.text import _
from khak.formats.loggers import Log
from khak.reader.loggers.numbers import is_number

_WITH_WORKSHEET = re.compile(r"(.+\.\w+) *\[(.+)]")
_WORDS = re.compile(r"[\d.]+|[^\W\d_]+")


def file_and_worksheet(text: str) -> tuple[str, str | None]:
    """Parses "frame.xlsx [B]"."""
    found = _WITH_WORKSHEET.fullmatch(text)
    return (found[1], found[2]) if found else (text, None)


def worksheet_named(logs: Sequence[Log], name: str) -> Log:
    """Raises Refusal."""
    for log in logs:
        if name_key(log.source.sheet) == name_key(name):
            return log
    message = _('The file has no worksheet "{name}". It has: {names}.')
    names = [log.source.sheet or "–" for log in logs]
    raise Refusal("missing_worksheet", message, name=name, names=names)


def worksheet_for(logs: Sequence[Log], specimen: str | None, is_shared: bool) -> Log:
    """Of the worksheets with readings, the one named after the specimen. Raises Refusal.

    The first will do only for a file that no other specimen names.
    """
    own = [log for log in logs if specimen and _names(log.source.sheet or "", specimen)]
    if len(own) == 1:
        return own[0]
    if len(logs) == 1 or not is_shared:
        return logs[0]
    message = _(
        "The workbook has readings on several worksheets: {names}. Say which is meant here, "
        "as in: {example}"
    )
    names = [log.source.sheet for log in logs]
    raise Refusal("several_worksheets", message, names=names, example=logs[0].source.short)


def _names(worksheet: str, specimen: str) -> bool:
    """Specimen B is on "B" or "Specimen B". "Sheet2" is a name that nobody gave."""
    words, wanted = (_WORDS.findall(plain_text(name).casefold()) for name in (worksheet, specimen))
    return bool(wanted) and words[-len(wanted) :] == wanted and words[0] != "sheet"


def has_numbers(log: Log) -> bool:
    return any(is_number(cell) for line in log.head for cell in line)


def skipped_worksheets(sources: Sequence[Source], at: Cell | None = None) -> Check:
    message = _("These worksheets have numbers, but were not read: {names}.")
    return note("unused_worksheets", message, at, names=[source.short for source in sources])


class Taken:
    """What one sheet takes from the files that it names, to say what it leaves or takes twice."""

    def __init__(self) -> None:
        self._takers: dict[tuple[Source, str], list[Cell | None]] = defaultdict(list)
        self._readings: dict[Source, Cell | None] = {}  # worksheets that it could have taken
        self._others: dict[Source, None] = {}

    def offer(self, logs: Sequence[Log], fitting: Sequence[Log], at: Cell | None) -> None:
        """A file's worksheets, and those of them that have the columns."""
        self._readings = {log.source: at for log in fitting} | self._readings
        self._others |= {log.source: None for log in logs if has_numbers(log)}

    def take(self, log: Log, columns: str, at: Cell | None) -> None:
        self._takers[log.source, name_key(columns)].append(at)

    def checks(self) -> Iterator[Check]:
        for (source, _columns), cells in self._takers.items():
            if len(cells) > 1:
                message = _(
                    "The readings in {file} were taken {count} times. Name each specimen's or "
                    "increment's own file, worksheet or columns."
                )
                yield warning("read_twice", message, cells[1], file=source.short, count=len(cells))
        read = {source for source, _columns in self._takers}
        if left := [source for source in self._readings if source not in read]:
            message = _(
                "These worksheets have readings too, but were not read: {names}. If one is meant, "
                'name it like that in "readings file".'
            )
            names, at = [source.short for source in left], self._readings[left[0]]
            yield warning("unused_worksheets", message, at, names=names)
        if others := [s for s in self._others if s not in read and s not in self._readings]:
            yield skipped_worksheets(others)
