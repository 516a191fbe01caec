"""A batch's files, each read by itself, and what the first process must know of them."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from khak.core.checks import Check
from khak.core.method import Method
from khak.core.sheet import Sheet
from khak.language.locale import Locale
from khak.project.model import Entry
from khak.project.reducer import names_of
from khak.reader.discover.duplicates import subject_of
from khak.reader.discover.files import Disk
from khak.reader.discover.sheets import SheetFinder
from khak.reader.read import entry_of
from khak.report.document import Json, checks_json

Place = tuple[int, int]  # the number of a file in the batch, and of a sheet in that file


class SheetIndex(NamedTuple):
    kind: str | None  # the name of its sheet type
    is_list: bool
    subject: object  # its sample or, without one, its name
    names: set[str]  # by which other sheets may ask for it


class FileIndex(NamedTuple):
    sheets: list[SheetIndex]
    checks: list[Json]  # that belong to no sheet
    attached: set[object]  # the identities of the files that its sheets name
    is_read_with_others: bool


class Batch:
    """The files as one process has them. It reads each when it first needs it."""

    def __init__(self, names: Mapping[str, bool], locale: Locale):
        self._files, self.locale = list(names.items()), locale
        self._entries: dict[int, list[Entry]] = {}

    def entry(self, place: Place) -> Entry:
        file, sheet = place
        if file not in self._entries:
            self._read(file)
        return self._entries[file][sheet]

    def index(self, files: Iterable[int]) -> dict[int, FileIndex]:
        return {file: self._read(file) for file in files}

    def _read(self, file: int) -> FileIndex:
        finder = SheetFinder(Disk())
        found = list(finder.sheets(dict([self._files[file]])))
        self._entries[file] = [entry_of(sheet) for sheet in found if isinstance(sheet, Sheet)]
        return FileIndex(
            [_indexed(entry) for entry in self._entries[file]],
            checks_json((check for check in found if isinstance(check, Check)), self.locale),
            finder.attached,
            finder.handed_over,
        )


def _indexed(entry: Entry) -> SheetIndex:
    kind = entry.sheet_type
    is_list = kind is not None and not isinstance(kind, Method)
    return SheetIndex(str(kind.name) if kind else None, is_list, subject_of(entry), names_of(entry))
