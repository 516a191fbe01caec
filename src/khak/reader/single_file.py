"""Reads one file whose kind the caller knows: the calculator's layers, or a blank template."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from khak.core.checks import Check, Refusal, error, note, warning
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
from khak.reader.labels.known import labels_of
from khak.reader.layout.grid_layout import sheet_of, test_of
from khak.reader.read import entry_of


def read_entry(path: Path, sheet_type: SheetType[Any]) -> Entry:
    """The file as a sheet of this type, which it need not name and the catalogue need not hold."""
    try:
        grids = _grids(path)
    except Refusal as refusal:
        return entry_of(refused(Source(str(path)), refusal), sheet_type)
    sheets = [sheet_of(grid, sheet_type, named=True) for grid in grids]
    tabled = [sheet for sheet in sheets if sheet.tables] or sheets
    if len(tabled) == 1:
        (sheet,) = tabled
        said = [_not_read(other, sheet_type) for other in sheets if other is not sheet]
        return entry_of(replace(sheet, checks=(*sheet.checks, *said)), sheet_type)
    message = _("The file must hold one sheet, but holds {count}.")
    fault = error("not_one_sheet", message, count=len(tabled))
    return entry_of(Sheet(Source(str(path)), sheet_type.name, checks=(fault,)), sheet_type)


def _not_read(sheet: Sheet, sheet_type: SheetType[Any]) -> Check:
    """A warning if the worksheet gives a number under one of the sheet's labels, or else a note."""
    labels = labels_of(sheet_type)
    found = (labels.find(line.label) for line in sheet.lines if len(line.values))
    matters = any(label and labels.fields[label].kind == "number" for label in found)
    message = _("{source} was not read. Put all the values on the worksheet with the table.")
    return (warning if matters else note)("unused_worksheets", message, source=sheet.source.short)


def holds_only_blanks(path: Path) -> bool:
    """Whether a file is a template with nothing entered, so that nothing is lost with it."""
    found = list(find_sheets([path]))
    faults = [c.id for sheet in found if isinstance(sheet, Sheet) for c in sheet.checks]
    named = all(map(test_of, _grids(path))) if faults == ["blank_sheet"] else False
    return named and len(found) == 1


def _grids(path: Path) -> list[Grid]:
    grids = open_file.grids(str(path), Disk().read(str(path)))
    return [grid for grid in grids if not grid.is_empty and grid.source.sheet != LISTS]
