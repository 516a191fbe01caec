"""Which files and worksheets are test sheets, and what is said of the others."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from importlib import import_module
from pathlib import PurePath

from khak.core.cells import as_text
from khak.core.checks import Check, Refusal, error, note, warning
from khak.core.normalise import clean_text
from khak.core.places import Source
from khak.core.readings import labels_for
from khak.core.sheet import Sheet
from khak.core.text import _
from khak.formats import open_file, size_limits
from khak.formats.grid import Grid
from khak.formats.open_file import EXPORTED
from khak.formats.size_limits import SizeLimit
from khak.formats.workbooks import LISTS
from khak.methods.shared.logger_file import LoggerFile
from khak.project.details import Details
from khak.reader.discover.files import Files, is_leftover, listed
from khak.reader.discover.unknown_forms import learn_command, of_unknown_form, refusal_of
from khak.reader.labels.names import sheet_type_named
from khak.reader.layout.grid_layout import is_plainly_a_sheet, sheet_of, test_of
from khak.reader.values.prefills import is_blank

# Modules with `sheets(files) -> Iterable[Sheet | Check]`, given all such files at once.
_FORMATS = {".ags": "khak.reader.ags.sheets", ".gds": "khak.reader.loggers.gds.sheets"}
SUFFIXES = (*open_file.SUFFIXES, *_FORMATS)
_HEAD = 20_000  # bytes of an AGS file, within which it says who wrote it
_HEAD_ROWS = 80  # of a grid, which tell what it looks like
_MOST_UNTOLD = 50  # worksheets of one file whose test is sought

(_LOGGER_FILE,), (_LOGO,) = labels_for(LoggerFile, "readings_file"), labels_for(Details, "logo")
_SKIPPED = {
    "no_test": _('{source} was skipped: it has no row "test".'),
    "no_part": _('{source} was skipped: no part of the form fits it, and it has no row "test".'),
    "blank_sheet": _("{source} was skipped: nothing is entered on it."),
    "own_output": _("{source} was skipped: it holds khak's own results."),
    "own_export": _("{source} was skipped: khak exported it. To read it, name it."),
    "leftover": _("{source} was skipped: it is another program's working file."),
}


def _skipped(why: str, source: object) -> Check:
    return note("skipped", _SKIPPED[why], source=str(source))


def _passed_over(grid: Grid) -> Check:
    """The note on a grid with no row `test`, which says what it looks like."""
    from khak.reader.discover.recognise import looks_like

    if not (test := looks_like(grid)):
        return _skipped("no_test", grid.source)
    message = _(
        '{source} was skipped: it has no row "test". It looks like "{test}": to have it read, add '
        "that row, or name a file that holds only such sheets."
    )
    return note("skipped", message, source=str(grid.source), test=test)


def refused(source: Source, refusal: Refusal) -> Sheet:
    return Sheet(source, "", checks=(refusal.check,))


def is_wanted(name: str, asked: bool) -> bool:
    return asked or _suffix(name) in SUFFIXES


def other_kinds(names: Collection[str]) -> Iterator[Check]:
    """The note on the files that were not wanted."""
    if names:
        message = _("Files of other kinds were skipped: {names}.")
        yield note("skipped", message, names=listed([PurePath(name).name for name in names]))


class SheetFinder:
    """One reading of a set of files. `mappings` holds the forms' TOML files by name."""

    def __init__(self, files: Files, mappings: Mapping[str, bytes] | None = None):
        self._files = files
        self.attached: set[object] = set()  # the identities of the files that sheets name
        self._handed: dict[str, dict[str, bytes]] = {suffix: {} for suffix in _FORMATS}
        self._mappings, self._mapped = set(map(files.identity, mappings or ())), None
        if mappings:
            from khak.reader.forms.mapping import parts_of
            from khak.reader.forms.sheets import MappedSheets

            once = {content: name for name, content in mappings.items()}
            parts = [part for content, name in once.items() for part in parts_of(name, content)]
            self._mapped = MappedSheets(parts)

    def sheets(self, names: Mapping[str, bool]) -> Iterator[Sheet | Check]:
        """A file that was asked for by name must hold a sheet; any other may be skipped."""
        found: dict[str, list[Sheet | Check | Grid]] = {}
        wanted = [n for n, asked in names.items() if is_wanted(n, asked)]
        # A long file may be a logger's, and once a sheet has named it, it need not be parsed.
        for name in sorted(wanted, key=lambda name: self._files.size(name) > size_limits.MEGABYTE):
            if self._is_free(name):
                found[name] = self._file(name, names[name])
        mapped = [self._completed(sheet) for sheet in self._mapped.sheets()] if self._mapped else []
        for name in filter(self._is_free, wanted):
            yield from (_passed_over(i) if isinstance(i, Grid) else i for i in found[name])
        yield from mapped
        yield from self._mapped.checks() if self._mapped else ()
        if mapped or any(isinstance(item, Sheet) for items in found.values() for item in items):
            yield from self._without_exports(names)
        for suffix, module in _FORMATS.items():
            if own := [file for file in self._handed[suffix].items() if self._is_free(file[0])]:
                yield from import_module(module).sheets(own)
        unread = [n for n in names if n not in found and self._is_free(n)]
        yield from other_kinds([n for n in unread if self._files.identity(n) not in self._mappings])

    @property
    def handed_over(self) -> bool:
        """Whether any file was of a format whose files are read all at once."""
        return any(self._handed.values())

    def _without_exports(self, names: Mapping[str, bool]) -> Iterator[Check]:
        """An AGS file that khak wrote beside some sheets would bring their tests in again."""
        for name, content in list(self._handed[".ags"].items()):
            if not names[name] and f'"{EXPORTED} '.encode() in content[:_HEAD]:
                del self._handed[".ags"][name]
                self._files.release(name)
                yield _skipped("own_export", name)

    def _is_free(self, name: str) -> bool:
        return not self.attached or self._files.identity(name) not in self.attached

    def _file(self, name: str, asked: bool) -> list[Sheet | Check | Grid]:
        """A grid stands for the note on it, which is worded only if no sheet names the file."""
        if is_leftover(name):
            return [_skipped("leftover", name)]
        try:
            logged = _suffix(name) == ".gds"
            content = self._files.read(
                name, size_limits.LOGGER_MEGABYTES if logged else size_limits.MEGABYTES
            )
            if _suffix(name) in _FORMATS:
                self._handed[_suffix(name)][name] = content
                return []
            grids = open_file.grids(name, content)
        except Refusal as refusal:
            unasked_text = _suffix(name) == ".txt" and not asked
            return [_skipped("no_test", name) if unasked_text else refused(Source(name), refusal)]
        if grids and grids[0].by_khak and not any(map(is_plainly_a_sheet, grids)):
            self._files.release(name)
            return [_skipped("own_output", name)]  # even by name: *.xlsx names it too
        grids = [grid for grid in grids if not grid.is_empty and grid.source.sheet != LISTS]
        found = {grid.source: self._grid(grid) for grid in grids} or {Source(name): "blank_sheet"}
        untold = [grid for grid in grids if found[grid.source] == "no_test"]
        logged = any(map(_is_logged, untold))
        alone = not self._mapped and not any(isinstance(item, Sheet) for item in found.values())
        if asked and alone and not logged:
            shown = [grid for grid in untold if not grid.hidden.sheet]  # the rest are old copies
            found |= {grid.source: self._recognised(grid) for grid in shown[:_MOST_UNTOLD]}
        if logged:
            self._handed[".gds"][name] = content
            found = {source: item for source, item in found.items() if item != "no_test"}
        elif asked and all(isinstance(item, str) for item in found.values()):
            return [Sheet(Source(name), "", checks=(self._nothing(name, found.values()),))]
        is_unknown = alone and not logged and len(untold) > (not asked)
        read = [found[grid.source] for grid in untold] if is_unknown else []
        if read and (said := of_unknown_form(name, untold, read)):
            return list(said)
        why = {"no_test": "no_part"} if self._mapped else {}
        heads = {} if self._mapped else {grid.source: grid for grid in untold[:_MOST_UNTOLD]}
        return [
            replace(heads[source], rows=heads[source].rows[:_HEAD_ROWS])
            if item == "no_test" and source in heads
            else _skipped(why.get(item, item), source)
            if isinstance(item, str)
            else item
            for source, item in found.items()
            if item is not None
        ]

    def _recognised(self, grid: Grid, title: str | None = None) -> Sheet | str:
        from khak.reader.discover.recognise import recognised  # which loads the vocabulary

        return self._completed(sheet) if (sheet := recognised(grid, title)) else "no_test"

    def _nothing(self, name: str, reasons: Collection[object]) -> Check:
        if "blank_sheet" in reasons:
            message = _("Nothing is entered on the sheet. Enter the readings and save it.")
            return error("blank_sheet", message)
        if self._mapped:
            message = _(
                'No part of the form fits this file, and it has no row "test". If it is another '
                "form, have that learnt: {command}"
            )
            return error("no_test", message, command=learn_command(name))
        return refusal_of(name)

    def _grid(self, grid: Grid) -> Sheet | str | None:
        """Its sheet, or why it has none; None if the mapping has taken it."""
        name = test_of(grid)
        sheet_type = sheet_type_named(name) if name else None
        try:
            if self._mapped and self._mapped.take(grid, is_sheet=bool(sheet_type)):
                return None
        except Refusal as refusal:
            return refused(grid.source, refusal)
        if name is None:
            return "no_test"
        if sheet_type is None:
            told = self._recognised(grid, name)
            return told if isinstance(told, Sheet) else Sheet(grid.source, clean_text(name))
        sheet = sheet_of(grid, sheet_type)
        faulty = any(check.level != "note" for check in sheet.checks)
        return (
            self._completed(sheet) if faulty or not is_blank(sheet, sheet_type) else "blank_sheet"
        )

    def _completed(self, sheet: Sheet) -> Sheet:
        """The sheet with the logger's readings and the logo that it names."""

        def open_file(wanted: str, limit: SizeLimit = size_limits.LOGGER_MEGABYTES) -> bytes:
            name = self._files.beside(sheet.source.file, wanted)
            if (identity := self._files.identity(name)) != self._files.identity(sheet.source.file):
                self.attached.add(identity)
            return self._files.read(name, limit)

        for column in sheet.columns():
            if column.label == _LOGGER_FILE and any(column.values):
                from khak.reader.loggers.attach import attach

                return attach(sheet, open_file)
            if column.label == _LOGO and (cell := next(filter(None, column.values), None)):
                logo = clean_text(as_text(cell))
                try:
                    return replace(
                        sheet, attachments={logo: open_file(logo, size_limits.MEGABYTES)}
                    )
                except Refusal as refusal:  # the report can do without it
                    check = warning(refusal.check.id, refusal.check.message, column.cell(0))
                    return replace(sheet, checks=(*sheet.checks, check))
        return sheet


@lru_cache(maxsize=16)
def _suffix(name: str) -> str:
    return PurePath(name).suffix.lower()


def _is_logged(grid: Grid) -> bool:
    from khak.reader.loggers.gds.contents import is_export

    return is_export(grid.rows)
