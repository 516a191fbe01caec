"""Reads one file whose kind the caller knows: the calculator's layers, or a blank template."""

from pathlib import Path
from typing import Any

from khak.core.checks import Refusal, error
from khak.core.method import SheetType
from khak.core.places import Source
from khak.core.sheet import Sheet
from khak.core.text import _
from khak.formats import open_file
from khak.formats.grid import Grid
from khak.formats.workbooks import LISTS
from khak.project.model import Entry
from khak.reader.discover.files import Disk
from khak.reader.discover.paths import find_sheets
from khak.reader.discover.sheets import refused
from khak.reader.layout.grid_layout import sheet_of, test_of
from khak.reader.read import entry_of


def read_entry(path: Path, sheet_type: SheetType[Any]) -> Entry:
    """The file as a sheet of this type, which it need not name and the catalogue need not hold."""
    try:
        grids = _grids(path)
    except Refusal as refusal:
        return entry_of(refused(Source(str(path)), refusal), sheet_type)
    entries = [entry_of(sheet_of(grid, sheet_type, named=True), sheet_type) for grid in grids]
    tabled = [entry for entry in entries if entry.sheet.tables] or entries
    if len(tabled) == 1:
        return tabled[0]
    message = _("The file must hold one sheet, but holds {count}.")
    fault = error("not_one_sheet", message, count=len(tabled))
    return entry_of(Sheet(Source(str(path)), sheet_type.name, checks=(fault,)), sheet_type)


def holds_only_blanks(path: Path) -> bool:
    """Whether a file is a template with nothing entered, so that nothing is lost with it."""
    found = list(find_sheets([path]))
    faults = [c.id for sheet in found if isinstance(sheet, Sheet) for c in sheet.checks]
    named = all(map(test_of, _grids(path))) if faults == ["blank_sheet"] else False
    return named and len(found) == 1


def _grids(path: Path) -> list[Grid]:
    grids = open_file.grids(str(path), Disk().read(str(path)))
    return [grid for grid in grids if not grid.is_empty and grid.source.sheet != LISTS]
