"""AGS files and workbooks, audited together."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from pathlib import Path, PurePath
from typing import NamedTuple

from khak.audit import Audit, audit
from khak.audit.workbooks import WorkbookAudit, audit_workbooks
from khak.core.checks import Refusal
from khak.core.text import _
from khak.project.model import Project
from khak.reader.discover.files import Disk, cannot_read, files_in, is_leftover

_WORKBOOKS, _TABLES = (".xlsx", ".xlsm", ".xls", ".ods"), (".csv", ".tsv")


class Audits(NamedTuple):
    ags: Audit
    workbooks: WorkbookAudit

    @property
    def project(self) -> Project:
        """The AGS files' tests, and then the workbooks'."""
        one, other = self.ags.project, self.workbooks.project
        return Project(
            tests=one.tests + other.tests,
            samples=one.samples + other.samples,
            checks=one.checks + other.checks,
            inputs=one.inputs + other.inputs,
        )

    @property
    def is_clean(self) -> bool:
        return not any(part.findings or part.checks for part in self)


def audit_files(
    files: Iterable[tuple[str, bytes]],
    mappings: Mapping[str, bytes] | None = None,
    unasked: Container[str] = (),
    brief: bool = False,
) -> Audits:
    """Audit files of both kinds, given by name and content. See `audit` and `audit_workbooks`."""
    ags: list[tuple[str, bytes]] = []

    def workbooks() -> Iterator[tuple[str, bytes]]:
        for name, content in files:
            if _is_workbook(name, content):
                yield name, content
            else:
                ags.append((name, content))

    found = audit_workbooks(workbooks(), mappings, unasked)
    return Audits(audit(ags, brief), found)


def audit_paths(
    paths: Sequence[Path],
    forms: Sequence[Path] = (),
    progress: Callable[[Sequence[str]], Iterable[str]] = iter,
    brief: bool = False,
) -> Audits:
    """Audit files and folders. Raises Refusal if one cannot be read, or a form cannot be used."""
    disk, named = Disk(), {str(path) for path in paths if not path.is_dir()}
    mappings = {str(form): disk.read(str(form)) for form in forms}
    names = list(dict.fromkeys(str(file) for path in paths for file in _files(path)))
    files = ((name, disk.read(name)) for name in progress(names))
    return audit_files(files, mappings, set(names) - named, brief)


def _is_workbook(name: str, content: bytes) -> bool:
    """An AGS file is text with commas too, and may have been saved as .csv."""
    suffix = PurePath(name).suffix.lower()
    is_ags = content[:200].lstrip(b'\xef\xbb\xbf \r\n"').startswith((b'GROUP"', b"GROUP,", b"**"))
    return suffix in _WORKBOOKS or (suffix in _TABLES and not is_ags)


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    faults: list[OSError] = []
    kinds = (".ags", *_WORKBOOKS, *_TABLES)
    inside = [p for p in files_in(path, faults) if p.suffix.lower() in kinds and p.is_file()]
    for fault in faults:
        raise cannot_read(fault.filename, fault)
    if not (inside := sorted(p for p in inside if not is_leftover(p.name))):
        raise Refusal("no_ags_files", _("{path} holds no .ags file or workbook."), path=str(path))
    return inside
