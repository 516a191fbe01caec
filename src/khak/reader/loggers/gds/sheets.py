"""GDS files, one a specimen, as one sheet for each sample."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import PurePath
from typing import Any

from khak.core.cells import Value
from khak.core.checks import Check, Refusal, note, warning
from khak.core.method import SheetType
from khak.core.places import Cell, Source
from khak.core.sheet import Column, Columns, Sheet
from khak.core.text import Text, _, format_value
from khak.formats.loggers import Log, logs_in
from khak.reader.labels.known import labels_of
from khak.reader.loggers.gds.contents import is_export
from khak.reader.loggers.gds.export import Export, read
from khak.reader.loggers.worksheets import has_numbers, skipped_worksheets

ONE_SAMPLE = 1.0  # m of depth within which specimens of one name are of one tube


def sheets(files: Sequence[tuple[str, bytes]]) -> Iterable[Sheet | Check]:
    """One sheet for the specimens of each sample."""
    samples: dict[tuple[object, ...], list[Export]] = defaultdict(list)
    for name, content in files:
        try:
            logs = list(logs_in(name, content))
            for export in _exports(logs):
                samples[_sample(export)].append(export)
            if others := [log for log in logs if not is_export(log.head) and has_numbers(log)]:
                yield skipped_worksheets([log.source for log in others])
        except Refusal as refusal:
            yield Sheet(Source(name), "", checks=(refusal.check,))
    for found in samples.values():
        found.sort(key=lambda export: export.depth)
        while found:
            near = [export for export in found if export.depth - found[0].depth <= ONE_SAMPLE]
            found = found[len(near) :]
            yield _sheet(near)


def _exports(logs: Sequence[Log]) -> list[Export]:
    """The exports in a file or a workbook's worksheets. Raises Refusal if there is none."""
    if found := [read(log) for log in logs if is_export(log.head)]:
        return found
    message = _('This is not a GDS export: it has no headings that start with "Stage Number".')
    raise Refusal("unreadable_file", message)


def _sample(export: Export) -> tuple[object, ...]:
    """Files that do not name their sample are never taken for one soil."""
    if export.said("sample") is None or len(export.stages) > 1:
        return (export.source,)
    labels = ("project", "location", "sample", "membrane thickness")
    return (export.test, *(export.said(label) for label in labels))


def _sheet(found: list[Export]) -> Sheet:
    names = [export.source.sheet or PurePath(export.source.file).stem for export in found]
    if len(set(names)) < len(names):
        names = [str(number + 1) for number in range(len(names))]
    lines = {label: line for export in reversed(found) for label, line in export.lines.items()}
    checks = list(dict.fromkeys(check for export in found for check in export.checks))
    if len(found) > 1:
        message = _("These files name one sample and were taken as its specimens: {files}.")
        checks.append(note("files_joined", message, files=[e.source.short for e in found]))
    tables = [t for export, name in zip(found, names, strict=True) for t in export.tables(name)]
    return Sheet(found[0].source, found[0].test, (*lines.values(),), (*tables,), (*checks,))


def for_sheet(
    log: Log, sheet_type: SheetType[Any], key: Value, filled: frozenset[str], at: Cell | None
) -> tuple[list[Column], list[Columns], list[Check]]:
    """The lines and tables for a sheet that names this file at the cell `at`.

    `key` is the specimen that the file is for. The labels that the sheet has `filled` itself come
    before the file's own header.
    """
    export, known = read(log), labels_of(sheet_type).fields
    checks = list(export.checks)
    unconfined = sheet_type.name == "unconfined compression" and export.test == "triaxial uu"
    if export.test != sheet_type.name and not unconfined:
        message = _("The stages in {file} are those of a {found} test. Check the test's name.")
        found = Text(export.test)
        checks.append(warning("other_test", message, at, file=log.source.short, found=found))
    if len(export.stages) > 1 and key is not None:
        message = _('{file} holds a multistage test. Name it alone on a sheet, with no "specimen".')
        raise Refusal("multistage_file", message, file=log.source.short)
    given = set(filled) - {"specimen"}
    if given & {"height", "diameter"}:  # the logger's size for shearing came from its own
        given |= {"consolidated height", "consolidated diameter"}
    tables = [
        tuple(c for c in table if c.label in known and (len(c.values) > 1 or c.label not in given))
        for table in export.tables(None if key is None else format_value(key))
    ]
    wanted = {"multistage"} | ({"membrane thickness"} if key is None else set())
    lines = [c for label, c in export.lines.items() if label in wanted & set(known) - given]
    return lines, [table for table in tables if len(table) > 1], checks
