"""Which record a test belongs to.

A test that is imported, scheduled or added beside another has its record at once. One whose sample
is typed has none while it is alone, or while its names may be half typed.
"""

import json
import re

from khak.core.checks import Refusal
from khak.core.normalise import label_key
from khak.core.readings import fields_of
from khak.core.text import _
from khak.formats.ags.dictionary import LAB_GROUPS
from khak.labbook import samples
from khak.labbook.contents import Contents
from khak.labbook.queries import StoredSheet
from khak.labbook.samples import DEPTH, ENTERED, IDENTITY, OWN_LABELS, Details, Identity, Sample
from khak.labbook.store import LabBook
from khak.methods import catalogue
from khak.project.header import Header
from khak.project.model import Entry

_OWN = frozenset(map(label_key, OWN_LABELS))
_AGS_ROW = re.compile(r"([A-Z]{4}) .*")  # the name of a sheet that an AGS file gave


def link(book: LabBook, sheet: StoredSheet, entry: Entry, author: str | None) -> Sample | None:
    """Put a test in the record of the sample that it names, which is made if there is none."""
    identity = samples.identity_of(entry.header) if sheet.test in catalogue.TESTS else None
    record = None
    if identity:
        # An AGS file gives every reference of a sample, so one that is empty there is meant so.
        row = _AGS_ROW.fullmatch(sheet.source.sheet or "")
        is_exact = row is not None and row[1] in LAB_GROUPS
        known = match(book, sheet.project, identity, is_exact)
        record = known or Sample(samples.next_id(book), sheet.project, identity, {}, is_exact)
        if not record.is_received:
            details = _details(sheet, entry.header) | record.details
            fuller = record.identity.with_gaps_from(identity)
            if details != record.details:
                record = record._replace(identity=fuller, details=details)
                samples.store(book, record, author, "taken_from_test", sheet.source.sheet)
    book.run("UPDATE sheet SET sample_id = ? WHERE id = ?", record and record.id, sheet.id)
    return record


def match(book: LabBook, project: int, identity: Identity, exactly: bool) -> Sample | None:
    """The record of this identity, or else the only one that it does not contradict."""
    found = samples.at_key(book, project, identity.key)
    same = [record for record in found if record.identity == identity]
    if not same and not exactly:
        same = [record for record in found if agree(record.identity, identity)]
    return same[0] if len(same) == 1 else None


def agree(one: Identity, other: Identity) -> bool:
    """Whether two differ only in a type or an id that one of them leaves out."""
    return all(a == b or not (a and b) for a, b in zip(one, other, strict=True))


def _details(sheet: StoredSheet, header: Header) -> Details:
    values = {field.label: getattr(header, name) for name, field in fields_of(Header).items()}
    details = {str(label): str(values[label]) for label in ENTERED if values[label] is not None}
    for line in sheet.contents["lines"]:
        if line["label"] == DEPTH and line["unit"] in (None, "m") and header.depth is not None:
            details[str(DEPTH)] = line["value"] or details[DEPTH]  # with the digits as written
    return details


def completed(contents: Contents, record: Sample) -> Contents:
    """The contents with the references of a received sample, and with what is known of it."""
    if not record.is_received:
        return contents
    labels = (label for label in OWN_LABELS if label in IDENTITY or label in record.details)
    return samples.with_details(contents, {label: record.details.get(label) for label in labels})


def loose(book: LabBook, project: int, key: str | None = None) -> list[int]:
    """The tests that name a sample and have no record: all of them, or those of one key."""
    rows = book.rows(
        "SELECT s.id FROM listing l CROSS JOIN sheet s ON s.id = l.sheet WHERE l.project = ? AND "
        f"sample_key {'=' if key else 'GLOB'} ? AND sample_id IS NULL AND NOT withdrawn ORDER BY 1",
        *(project, key or "[[]*"),
    )
    return [id for (id,) in rows]


def renames(sheet: StoredSheet, contents: Contents) -> bool:
    """Whether new contents differ in anything that a record holds."""
    return _own_cells(sheet.contents) != _own_cells(contents)


def _own_cells(contents: Contents) -> list[object]:
    tables = (column for table in contents["tables"] for column in table)
    return [item for item in (*contents["lines"], *tables) if label_key(item["label"]) in _OWN]


def stays(sheet: StoredSheet, contents: Contents, record: Sample) -> bool:
    """Whether new contents still name the test's sample."""
    if not renames(sheet, contents):
        return True
    changed = StoredSheet(sheet.id, sheet.project, sheet.test, sheet.source, contents)
    identity = samples.identity_of(changed.entry().header)
    return identity is not None and agree(identity, record.identity)


def has_settled(book: LabBook, sheet: StoredSheet, contents: Contents) -> bool:
    """Whether the typing has gone on past the names of a sample that the project already has."""
    key = book.value("SELECT sample_key FROM listing WHERE sheet = ?", sheet.id)
    if not key.startswith("[") or renames(sheet, contents):
        return False
    return len(loose(book, sheet.project, key)) > 1 or bool(
        samples.at_key(book, sheet.project, key)
    )


def move(book: LabBook, sheet: StoredSheet, record: Sample, author: str | None) -> None:
    """Follow a test to the sample that it now names."""
    retire(book, record, link(book, sheet, sheet.entry(), author), author)


def refuse_split(book: LabBook, sheet: StoredSheet, record: Sample) -> None:
    """Raises Refusal if the test, as it now is, has left a sample that it should stay in."""
    key = sheet.entry().header.sample_key or ("", "")
    names = zip(json.loads(record.key)[:2], key, strict=False)
    is_another = any(new and new != old for old, new in names)
    others = book.value(
        "SELECT count(*) FROM sheet WHERE sample_id = ? AND id != ? AND NOT withdrawn",
        *(record.id, sheet.id),
    )
    if record.is_received or (others and not is_another):
        message = _(
            "This change would take the test out of its sample ({sample}). Undo it. The sample's "
            "page corrects all its tests together, or moves one to another sample."
        )
        name = [record.details[label] for label in IDENTITY if label in record.details]
        raise Refusal("splits_sample", message, sample=name)


def retire(book: LabBook, record: Sample, heir: Sample | None, author: str | None) -> None:
    """A record that was only taken from tests goes when the last of them has left it."""
    if not record.is_received and not samples.tests_of(book, record.id):
        gone = record._replace(withdrawn=True, joined_to=heir.id if heir else None)
        samples.store(book, gone, author, "joined" if heir else "withdrawn")
