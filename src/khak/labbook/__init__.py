"""The lab book: one SQLite file that holds a laboratory's sheets, with their history."""

from collections.abc import Iterable
from pathlib import Path

from khak.core.checks import Check
from khak.core.sheet import Sheet


def read_book(path: Path, project: str | None = None) -> Iterable[Sheet | Check]:
    """The sheets of the book's only project, or of the one named."""
    from khak.labbook.reading import sheets  # a run on plain files should not load SQLite

    return sheets(path, project)
