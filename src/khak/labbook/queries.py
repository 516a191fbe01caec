"""Queries for the book's sheets, each at its latest revision."""

import datetime as dt
import json
import sqlite3
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from khak.core.checks import Check
from khak.core.places import Source
from khak.core.sheet import Issue, Sheet
from khak.labbook.contents import Contents, ContentsLayout, unpacked
from khak.labbook.store import LabBook, not_found
from khak.labbook.stored_text import checks_from_json
from khak.project.model import Entry
from khak.reader.read import entry_of

State = Literal["draft", "submitted", "approved"]


@dataclass(frozen=True, eq=False)
class StoredSheet:
    """A sheet of the book."""

    id: int
    project: int
    test: str
    source: Source  # the book, and the sheet's name in its project
    contents: Contents
    revision: int = 1
    state: State = "draft"
    withdrawn: bool = False
    findings: tuple[Check, ...] = ()
    attachments: Mapping[str, bytes] = field(default_factory=dict)
    issue: Issue | None = None
    issued_results: str | None = None  # while it stands approved
    changes: int = 0  # of its listing, when it was fetched

    def layout(self) -> ContentsLayout:
        return ContentsLayout(self.contents, self.source)

    def sheet(self) -> Sheet:
        bare = self.layout().sheet(self.test)
        return replace(bare, checks=self.findings, attachments=self.attachments, issue=self.issue)

    def entry(self) -> Entry:
        return entry_of(self.sheet())


_SELECT = """
    SELECT s.*, r.contents, l.changes, i.revision AS issued, i.approved_by, i.at, i.replaces,
        i.reason, i.results, EXISTS (SELECT 1 FROM account) AS reviewed
    FROM listing l
    JOIN sheet s ON s.id = l.sheet
    JOIN revision r ON r.sheet = s.id AND r.number = s.revision
    LEFT JOIN issue i ON i.sheet = s.id
        AND i.revision = (SELECT max(revision) FROM issue WHERE sheet = s.id)
"""


def fetch(book: LabBook, id: int) -> StoredSheet:
    for row in book.rows(f"{_SELECT} WHERE s.id = ?", id):
        return _stored_sheet(book, row)
    raise not_found()


def current_sheets(book: LabBook, condition: str, *values: object) -> list[StoredSheet]:
    """The sheets that are not withdrawn and meet a condition on `s`heet and `l`isting."""
    rows = book.rows(f"{_SELECT} WHERE NOT s.withdrawn AND {condition}", *values)
    return [_stored_sheet(book, row) for row in sorted(rows, key=lambda row: row["id"])]


def contents_at(book: LabBook, id: int, revision: int) -> Contents:
    stored = book.value(
        "SELECT contents FROM revision WHERE sheet = ? AND number = ?", id, revision
    )
    if stored is None:
        raise not_found()
    return unpacked(stored)


def _stored_sheet(book: LabBook, row: sqlite3.Row) -> StoredSheet:
    contents = unpacked(row["contents"])
    return StoredSheet(
        id=row["id"],
        project=row["project"],
        test=row["test"],
        source=Source(str(book.path), row["name"]),
        contents=contents,
        revision=row["revision"],
        state=row["state"],
        withdrawn=bool(row["withdrawn"]),
        findings=checks_from_json(json.loads(row["findings"])),
        attachments=attachments_of(book, contents),
        issue=_issue(row) if row["reviewed"] else None,
        issued_results=row["results"] if row["state"] == "approved" else None,
        changes=row["changes"],
    )


def attachments_of(book: LabBook, contents: Contents) -> dict[str, bytes]:
    found = {
        name: book.value("SELECT content FROM attachment WHERE digest = ?", digest)
        for name, digest in contents["attachments"].items()
    }
    return {name: content for name, content in found.items() if content is not None}


def _issue(row: sqlite3.Row) -> Issue:
    draft = Issue(row["revision"], row["recorded_by"])
    if row["state"] != "approved":
        return replace(draft, replaces=row["issued"], reason=row["amendment"])
    return replace(
        draft,
        approved_by=row["approved_by"],
        approved_on=dt.datetime.fromisoformat(row["at"]).date(),
        replaces=row["replaces"],
        reason=row["reason"],
    )
