"""Writing sheets into the book. Every change is a new revision, made in one transaction."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import replace

from khak.core.checks import Check, Refusal, note, status_of
from khak.core.method import Method
from khak.core.places import Source
from khak.core.sheet import Sheet
from khak.core.text import _
from khak.labbook import membership, projects, samples, splits
from khak.labbook.contents import Contents, contents_of, packed
from khak.labbook.index import add_to_index
from khak.labbook.queries import StoredSheet, contents_at, current_sheets, fetch
from khak.labbook.store import SHARED, LabBook
from khak.labbook.stored_text import checks_to_json
from khak.project.assembly import assemble
from khak.project.model import Entry
from khak.reader.read import entry_of

SHAREABLE = ("equipment", "standard", "letterhead")


def add(
    book: LabBook,
    project: int,
    test: str,
    contents: Contents,
    author: str | None,
    origin: Source | None = None,
    findings: Sequence[Check] = (),
) -> int:
    """A new sheet, typed in or taken from a file. Gives its number."""
    if project == SHARED and test not in SHAREABLE:
        raise Refusal(
            "not_shared",
            _("Only equipment and standards are shared. Put other sheets in a project."),
        )
    with book.transaction():
        projects.need_open(book, project)
        id, name = new_sheet(book, project, test, author, origin, findings)
        sheet = StoredSheet(id, project, test, Source(str(book.path), name), contents)
        kind = "imported" if origin else "created"
        entry = write(book, sheet, author, kind, origin and origin.short)
        if record := membership.link(book, sheet, entry, author):
            complete(book, sheet, record, author)
            take_in(book, project, author, record.key)
    return id


def take_in(book: LabBook, project: int, author: str | None, key: str | None = None) -> None:
    """Give records to the tests whose samples were only typed: all, or those of one key."""
    for id in membership.loose(book, project, key):
        sheet = fetch(book, id)
        if record := membership.link(book, sheet, sheet.entry(), author):
            complete(book, sheet, record, author)


def complete(book: LabBook, sheet: StoredSheet, record: samples.Sample, author: str | None) -> None:
    """A draft takes the references of its received sample, as the client wrote them."""
    contents = membership.completed(sheet.contents, record)
    if contents != sheet.contents and sheet.state == "draft":
        revise(book, sheet, contents, author, "corrected")


def new_sheet(
    book: LabBook,
    project: int,
    test: str,
    author: str | None,
    origin: Source | None = None,
    findings: Sequence[Check] = (),
    name: str = "",
) -> tuple[int, str]:
    """The number and the free name of a sheet, whose first revision must follow."""
    id: int = book.value("SELECT coalesce(max(id), 0) + 1 FROM sheet")
    name = _name(origin) if origin else name or f"{test} {id}"
    while book.value("SELECT 1 FROM sheet WHERE project = ? AND name = ?", project, name):
        name = f"{name} ({id})"
    book.run(
        "INSERT INTO sheet (id, project, test, name, findings, recorded_by, revision) "
        "VALUES (?, ?, ?, ?, ?, ?, 1)",
        *(id, project, str(test), name, json.dumps(checks_to_json(findings)), author),
    )
    return id, name


def import_sheets(
    book: LabBook, project: int, found: Iterable[Sheet | Check], author: str | None
) -> tuple[list[int], list[tuple[Source | None, Check]]]:
    """Add the sheets that files hold. Gives their numbers, and what was left out and why."""
    added: list[int] = []
    remarks: list[tuple[Source | None, Check]] = []
    entries: list[Entry] = []
    for item in found:
        if isinstance(item, Check):
            remarks.append((None, item))
        elif (entry := entry_of(item)).sheet_type is None or status_of(
            entry.sheet.checks
        ) == "error":
            remarks += [(item.source, check) for check in entry.checks if check.level == "error"]
        else:
            entries.append(entry)
    all_findings = _findings(entries)
    for entry, findings in all_findings.items():
        remarks += [(entry.sheet.source, check) for check in findings if check.level != "note"]
    with book.transaction():
        before = book.value("SELECT coalesce(max(id), 0) FROM sheet")
        for entry in entries:
            sheet, test = entry.sheet, entry.sheet_type.name if entry.sheet_type else ""
            findings = all_findings[entry] if isinstance(entry.sheet_type, Method) else []
            attached = {name: attach(book, content) for name, content in sheet.attachments.items()}
            contents = contents_of(sheet, attached)
            if _is_there(book, project, test, contents, sheet.source, before):
                message = _("The project already holds this sheet, so it was not added again.")
                remarks.append((sheet.source, note("already_there", message)))
            elif test == "project" and (project_sheet := _untouched_project_sheet(book, project)):
                revise(book, project_sheet, contents, author, "imported", sheet.source.short)
                added.append(project_sheet.id)
            else:
                added.append(add(book, project, test, contents, author, sheet.source, findings))
        remarks += [(None, split.check()) for split in splits.among(book, project, added)]
    return added, remarks


def _findings(entries: Sequence[Entry]) -> dict[Entry, list[Check]]:
    """What reading each file found. A guess is weighed now, since only one way is stored."""
    guessed = any(entry.sheet.other_ways for entry in entries)
    tests = assemble(entries, slips_in=()).tests if guessed else ()
    reduced = {test.entry: test.checks for test in tests}
    found = {}
    for entry in entries:
        guesses = {way.note for way in entry.sheet.other_ways}
        weighed = {(c.id, c.cell): c for c in reduced.get(entry, ()) if c.level == "warning"}
        found[entry] = [
            weighed.get((check.id, check.cell), check) if check in guesses else check
            for check in entry.sheet.checks
            if check.id != "unknown_label"  # found again at each reading, until it is corrected
        ]
    return found


def _untouched_project_sheet(book: LabBook, project: int) -> StoredSheet | None:
    """The project sheet that a new project starts with, which would hide an imported one."""
    project_sheets = current_sheets(
        book, "s.project = ? AND s.test = 'project' AND s.revision = 1", project
    )
    labels = {
        project_sheet: [line["label"] for line in project_sheet.contents["lines"]]
        for project_sheet in project_sheets
    }
    return next(
        (
            project_sheet
            for project_sheet in project_sheets
            if labels[project_sheet] in ([], ["project"])
        ),
        None,
    )


def _name(origin: Source) -> str:
    """Its worksheet or file, as before, since other sheets may call it by that."""
    return origin.sheet or origin.short.rpartition(".")[0] or origin.short


def _is_there(
    book: LabBook, project: int, test: str, contents: Contents, origin: Source, up_to: int
) -> bool:
    found = book.value(
        "SELECT 1 FROM sheet s JOIN revision r ON r.sheet = s.id AND r.number = 1 "
        "WHERE s.project = ?1 AND s.name BETWEEN ?2 AND ?2 || ' )' AND s.id <= ?3 "
        "AND s.test = ?4 AND NOT s.withdrawn AND r.contents = ?5",
        *(project, _name(origin), up_to, str(test), packed(contents)),
    )
    return bool(found)


def attach(book: LabBook, content: bytes) -> str:
    """Keep a file, such as a logo. Gives the digest by which a sheet refers to it."""
    digest = hashlib.sha256(content).hexdigest()
    book.run("INSERT OR IGNORE INTO attachment VALUES (?, ?)", digest, content)
    return digest


def save(
    book: LabBook,
    id: int,
    base: int,
    contents: Contents,
    author: str | None,
    *,
    may_split: bool = True,
) -> int:
    """Replace revision `base`, and give the new one's number. Raises Refusal on a conflict.

    A program may move a sample's tests one by one. A person who types is stopped from that.
    """
    with book.transaction():
        sheet = fetch(book, id)
        if contents == sheet.contents:  # nothing new, or a save whose answer was lost
            return sheet.revision
        record = samples.of_sheet(book, id)
        leaves = record is not None and not membership.stays(sheet, contents, record)
        if record and not leaves and membership.renames(sheet, contents):
            contents = membership.completed(contents, record)
            if contents == sheet.contents:
                return sheet.revision
        need_current(book, sheet, base)
        need_draft(book, sheet)
        if record and leaves:
            moved = replace(sheet, contents=contents)
            if not may_split:
                membership.refuse_split(book, moved, record)
            membership.move(book, moved, record, author)
        elif not record and membership.has_settled(book, sheet, contents):
            contents = _settled(book, sheet, contents, author)
        book.run(
            "UPDATE sheet SET scheduled = 0, recorded_by = ? WHERE id = ? AND scheduled", author, id
        )
        return revise(book, sheet, contents, author, "saved")


def _settled(book: LabBook, sheet: StoredSheet, contents: Contents, author: str | None) -> Contents:
    """Put a test whose sample was typed into that sample's record."""
    if (record := membership.link(book, sheet, sheet.entry(), author)) is None:
        return contents
    take_in(book, sheet.project, author, record.key)
    return membership.completed(contents, record)


def restore(book: LabBook, id: int, base: int, earlier: int, author: str | None) -> int:
    """Bring back an earlier revision as the newest. The test stays in its sample."""
    with book.transaction():
        sheet = fetch(book, id)
        need_current(book, sheet, base)
        need_draft(book, sheet)
        contents = contents_at(book, id, earlier)
        record = samples.of_sheet(book, id)
        if record and membership.renames(sheet, contents):
            own = {str(label): record.details.get(label) for label in samples.OWN_LABELS}
            contents = samples.with_details(contents, own)
        return revise(book, sheet, contents, author, "restored", str(earlier))


def revise(
    book: LabBook,
    sheet: StoredSheet,
    contents: Contents,
    author: str | None,
    kind: str,
    comment: str | None = None,
) -> int:
    sheet = replace(sheet, contents=contents, revision=sheet.revision + 1)
    book.run("UPDATE sheet SET revision = ? WHERE id = ?", sheet.revision, sheet.id)
    write(book, sheet, author, kind, comment)
    return sheet.revision


def write(
    book: LabBook, sheet: StoredSheet, author: str | None, kind: str, comment: str | None
) -> Entry:
    """Store, log and file a revision. Gives the sheet as read."""
    book.run(
        "INSERT INTO revision VALUES (?, ?, ?)", sheet.id, sheet.revision, packed(sheet.contents)
    )
    book.log(author, kind, comment, project=sheet.project, sheet=sheet.id, revision=sheet.revision)
    add_to_index(book, sheet, entry := sheet.entry())
    return entry


def need_current(book: LabBook, sheet: StoredSheet, base: int) -> None:
    if base == sheet.revision:
        return
    author = book.value(
        "SELECT author FROM event WHERE sheet = ? AND revision = ? ORDER BY id LIMIT 1",
        *(sheet.id, sheet.revision),
    )
    message = (
        _("{author} changed this sheet while you had it open.")
        if author
        else _("This sheet was changed in another window while you had it open.")
    )
    raise Refusal("conflict", message, author=author)


def need_draft(book: LabBook, sheet: StoredSheet) -> None:
    projects.need_open(book, sheet.project)
    if sheet.withdrawn:
        raise Refusal("locked", _("This sheet is withdrawn. Reinstate it first."))
    if sheet.state == "submitted":
        raise Refusal("locked", _("This test is waiting for review. Take it back to change it."))
    if sheet.state == "approved":
        raise Refusal("locked", _("This test is approved and locked. Amend it to change it."))
