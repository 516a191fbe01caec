"""Reads an archive of workbooks, learning each of its forms once."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from khak.core.checks import Check, Refusal
from khak.core.sheet import Sheet
from khak.project.assembly import assemble
from khak.project.model import Project
from khak.reader.discover.files import Uploads
from khak.reader.discover.sheets import SheetFinder
from khak.reader.forms.arrange import MappedSheet
from khak.reader.forms.comparison import with_comparisons
from khak.reader.forms.mapping import parts_of
from khak.reader.read import entry_of

_LEARNT = "learnt.toml"


@dataclass(eq=False)
class Form:
    """A mapping that was learnt, and the files that it read."""

    mapping: str
    files: list[str] = field(default_factory=list)  # the first is that which it was learnt from
    skipped: int = 0  # worksheets of that file, such as a cover page
    is_reusable: bool = True  # a long table is mapped by the rows that it has in one file


class Archive:
    """With `mappings`, by name, nothing is learnt. Raises Refusal if one cannot be used."""

    def __init__(self, mappings: Mapping[str, bytes]):
        self._mappings = mappings
        self.forms: list[Form] = []
        SheetFinder(Uploads([]), mappings)

    def read(self, name: str, content: bytes, is_asked: bool) -> Project | None:
        """One workbook's tests. With no form in it: None, or Refusal if it `is_asked` for."""
        if self._mappings:
            found = _sheets(name, content, self._mappings, is_asked)
            return _project(found) if any(isinstance(one, Sheet) for one in found) else None
        for form in (form for form in reversed(self.forms) if form.is_reusable):
            found = _sheets(name, content, {_LEARNT: form.mapping.encode()})
            if _fits(found, form) and _is_whole(project := _project(found)):
                form.files.append(name)
                return project
        from khak.reader.forms.learn import learn  # the audit of an AGS file does without it

        try:
            mapping = learn(name, content).mapping
        except Refusal as refusal:
            if not is_asked and refusal.check.id == "nothing_learnt":
                return None
            raise
        if is_split := any(part.split for part in parts_of(_LEARNT, mapping.encode())):
            mapping = learn(name, content, may_split=False).mapping  # with its worked values
        found = _sheets(name, content, {_LEARNT: mapping.encode()})
        if not any(form.mapping == mapping for form in self.forms):
            self.forms.append(Form(mapping, skipped=_skipped(found), is_reusable=not is_split))
        next(form for form in self.forms if form.mapping == mapping).files.append(name)
        return _project(found)


def _sheets(
    name: str, content: bytes, mappings: Mapping[str, bytes], is_asked: bool = True
) -> list[Sheet | Check]:
    return list(SheetFinder(Uploads([(name, content)]), mappings).sheets({name: is_asked}))


def _skipped(found: Sequence[Sheet | Check]) -> int:
    return sum(isinstance(one, Check) and one.id == "skipped" for one in found)


def _fits(found: Sequence[Sheet | Check], form: Form) -> bool:
    """A further worksheet that the mapping skips may hold another test."""
    sheets = [one for one in found if isinstance(one, Sheet)]
    is_mapped = bool(sheets) and all(isinstance(sheet, MappedSheet) for sheet in sheets)
    return is_mapped and _skipped(found) <= form.skipped


def _is_whole(project: Project) -> bool:
    """Whether every test was reduced, and no readings were passed over."""
    return bool(project.tests) and not any(_doubts(project))


def _doubts(project: Project) -> Iterator[Check]:
    for check in (*project.checks, *(check for test in project.tests for check in test.checks)):
        if check.level == "error" or check.id in ("unmapped_readings", "heading_differs"):
            yield check


def _project(found: Sequence[Sheet | Check]) -> Project:
    entries = [entry_of(one) for one in found if isinstance(one, Sheet)]
    return with_comparisons(assemble(entries, [one for one in found if isinstance(one, Check)]))
