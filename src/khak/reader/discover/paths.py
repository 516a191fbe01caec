"""The sheets in the files and folders that a user names."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from khak.core.checks import Check, error
from khak.core.sheet import Sheet
from khak.core.text import _
from khak.formats.output import identity
from khak.reader.discover.files import Disk, Uploads, cannot_read, files_in, is_leftover, listed
from khak.reader.discover.sheets import SUFFIXES, SheetFinder

_BOOK, _SQLITE = ".khak", b"SQLite format 3\0"


ReadBook = Callable[[Path], Iterable[Sheet | Check]]  # the lab book lies above the reader


def find_sheets(
    paths: Sequence[Path],
    mappings: Sequence[Path] = (),
    read_book: ReadBook | None = None,
    disk: Disk | None = None,
) -> Iterator[Sheet | Check]:
    """Each sheet, and the checks that belong to no sheet. `disk` records what was read."""
    disk = disk or Disk()
    finder = SheetFinder(disk, {str(path): disk.read(str(path)) for path in mappings})
    names, faults = files_at(paths)
    yield from faults
    found = False
    books = [name for name, asked in names.items() if read_book and asked and _is_book(Path(name))]
    disk.inputs |= dict.fromkeys(books)
    others = {name: asked for name, asked in names.items() if name not in books}
    in_books = (read_book(Path(name)) for name in books if read_book)
    for read in (finder.sheets(others), *in_books):
        for sheet in read:
            found |= isinstance(sheet, Sheet) or sheet.level == "error"
            yield sheet
    if not found:
        message = _("No test sheet was found in {paths}.")
        yield error("no_sheets", message, paths=listed([str(path) for path in paths]))


def files_at(paths: Sequence[Path]) -> tuple[dict[str, bool], list[Check]]:
    """Each file once, with whether it was asked for by name; and the errors on folders."""
    given = {identity(path) for path in paths if not path.is_dir()}
    names, faults, seen = {}, [], set()
    for path in paths:
        for item in _expanded(path) if path.is_dir() else [path]:
            if isinstance(item, Check):
                faults.append(item)
            elif (file := identity(item)) not in seen:
                seen.add(file)
                names[str(item)] = file in given
    return names, faults


def _expanded(folder: Path) -> Iterator[Path | Check]:
    faults: list[OSError] = []
    for path in files_in(folder, faults):
        hidden = path.name.startswith(".") and not is_leftover(path.name)
        if not hidden and (path.is_file() or not path.exists()):  # a pipe would never end
            yield path
    for fault in faults:
        yield cannot_read(fault.filename, fault).check


def _is_book(path: Path) -> bool:
    if path.suffix.lower() in (_BOOK, *SUFFIXES) or not path.is_file():
        return path.suffix.lower() == _BOOK
    try:
        with path.open("rb") as file:
            return file.read(len(_SQLITE)) == _SQLITE
    except OSError:
        return False


def sheets_in(uploaded: Sequence[tuple[str, bytes]]) -> Iterator[Sheet | Check]:
    """The sheets in files that are given by name and content, without touching the disk."""
    uploads = Uploads(uploaded)
    return SheetFinder(uploads).sheets(dict.fromkeys(uploads.names, True))
