"""The JSON document of a batch, joined from those of its parts."""

from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path
from stat import S_ISREG
from typing import Any, NamedTuple

from khak.cli.batch.files import Batch, FileIndex
from khak.cli.batch.parts import Plan
from khak.cli.batch.workers import Workers, workers
from khak.cli.progress import bar
from khak.cli.projects import json_text
from khak.core.checks import Level
from khak.core.text import _
from khak.formats import size_limits
from khak.formats.output import identity
from khak.language.locale import Locale
from khak.reader.discover.duplicates import read_twice
from khak.reader.discover.files import Disk
from khak.reader.discover.paths import files_at
from khak.reader.discover.sheets import is_wanted, other_kinds
from khak.report.document import JSON_FORMAT, checks_json

RUN = 50  # files in one task


class Document(NamedTuple):
    text: str
    levels: set[Level]  # of all its checks


def batch_document(paths: Sequence[Path], locale: Locale, processes: int) -> Document | None:
    """None if the files must be read in one process, as AGS files must, or if one has changed."""
    names, faults = files_at(paths)
    wanted = {name: asked for name, asked in names.items() if is_wanted(name, asked)}
    stamps = [_stamp(name) for name in wanted]
    if None in stamps or any(name.lower().endswith(".ags") for name in wanted):
        return None
    batch = Batch(wanted, locale)
    # In this order, since a process must not be forked while the bar's thread runs.
    with workers(processes, batch) as shared, bar(_("Reducing the tests"), locale) as progress:
        files = _indexes(shared, list(wanted))
        sheets = {(n, k): sheet for n in files for k, sheet in enumerate(files[n].sheets)}
        if not sheets:
            return None
        plan = Plan(sheets)
        parts = shared.map(plan.reduce, list(plan.parts()), progress)
    attached = _attached(files.values())
    others = [n for n in names if n not in wanted and identity(Path(n)) not in attached]
    on_whole = (
        *other_kinds(others),
        *plan.project(batch).checks,
        *read_twice(_in_order(part.duplicates for part in parts)),
    )
    on_files = (check for file in files.values() for check in file.checks)
    checks = [*checks_json(faults, locale), *on_files, *checks_json(on_whole, locale)]
    if stamps != [_stamp(name) for name in wanted]:  # two processes may have read it differently
        return None
    tests = ", ".join(_in_order(part.tests for part in parts))
    samples = ", ".join(_in_order(part.samples for part in parts))
    return Document(
        f'{{"format": {JSON_FORMAT}, "tests": [{tests}], "samples": [{samples}], '
        f'"checks": {json_text(checks)}}}',
        {check["level"] for check in checks}.union(*(part.levels for part in parts)),
    )


def _indexes(shared: Workers[Batch], names: Sequence[str]) -> dict[int, FileIndex]:
    """Of the files that no sheet names, in order; of none if they cannot be read apart."""
    disk, read = Disk(), dict[int, FileIndex]()
    identities = [disk.identity(name) for name in names]
    is_long = [disk.size(name) > size_limits.MEGABYTE for name in names]
    # A long file may be a logger's, and once a sheet has named it, it need not be parsed.
    for long, run in ((False, RUN), (True, 1)):
        attached = _attached(read.values())
        due = [n for n, one in enumerate(identities) if is_long[n] == long and one not in attached]
        for found in shared.map(Batch.index, [due[n : n + run] for n in range(0, len(due), run)]):
            read |= found
    attached = _attached(read.values())
    free = {n: read[n] for n in sorted(read) if identities[n] not in attached}
    # Where a file that is named names another, the order of reading decides what counts.
    chained = any(file.attached for n, file in read.items() if n not in free)
    return {} if chained or any(file.is_read_with_others for file in free.values()) else free


def _attached(files: Iterable[FileIndex]) -> set[object]:
    return {one for file in files for one in file.attached}


def _stamp(name: str) -> tuple[int, int] | None:
    """What changes when a file is saved; None for a pipe, or a file that is not there."""
    try:
        found = Path(name).stat()
    except OSError:
        return None
    return (found.st_size, found.st_mtime_ns) if S_ISREG(found.st_mode) else None


def _in_order(parts: Iterable[Iterable[tuple[Any, str]]]) -> list[str]:
    return [text for _place, text in sorted(chain.from_iterable(parts))]
