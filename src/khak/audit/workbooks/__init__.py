"""A laboratory's own workbooks, with each form's arithmetic recomputed from its readings."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from khak.audit.workbooks.archive import Archive, Form
from khak.audit.workbooks.cells import Book
from khak.audit.workbooks.faults import Fault
from khak.audit.workbooks.first_faults import Judged, first_faults, formula_faults
from khak.audit.workbooks.registers import Registers
from khak.audit.workbooks.traced import traced
from khak.audit.workbooks.trust import Trust
from khak.core.checks import Check, Refusal, note
from khak.core.faults import failure
from khak.core.places import Cell
from khak.core.text import Text, _
from khak.formats import open_file
from khak.project.model import Project, Test
from khak.reader.forms.arrange import MappedSheet

__all__ = ["Fault", "Form", "Found", "WorkbookAudit", "audit_workbooks"]


class Found(NamedTuple):
    """A fault and its test. A formula may be wrong in a part of the form that khak did not read."""

    fault: Fault
    test: Test | None


@dataclass(frozen=True, eq=False)
class WorkbookAudit:
    project: Project  # the workbooks' tests, with the findings among their checks
    findings: tuple[Found, ...]  # file by file
    recomputed: Mapping[Test, int]  # how many of the form's own numbers were checked
    checks: tuple[Check, ...]  # on files that could not be audited
    forms: tuple[Form, ...] = ()  # that were learnt


def audit_workbooks(
    files: Iterable[tuple[str, bytes]],
    mappings: Mapping[str, bytes] | None = None,
    unasked: Container[str] = (),
) -> WorkbookAudit:
    """Audit workbooks, given by name and content. Each is judged by itself.

    Without `mappings`, each form is learnt from the first file that has it. A file that is
    `unasked`, as in a folder, need not be a form. Raises Refusal only if a mapping cannot be used.
    """
    archive = Archive(mappings or {})
    audits = [_guarded(name, content, archive, name not in unasked) for name, content in files]
    project = Project(
        tests=tuple(test for one in audits for test in one.project.tests),
        samples=tuple(sample for one in audits for sample in one.project.samples),
        checks=tuple(check for one in audits for check in one.project.checks),
        inputs=tuple(name for one in audits for name in one.project.inputs),
    )
    return WorkbookAudit(
        project,
        tuple(found for one in audits for found in one.findings),
        {test: count for one in audits for test, count in one.recomputed.items()},
        tuple(check for one in audits for check in one.checks),
        tuple(archive.forms),
    )


def _guarded(name: str, content: bytes, archive: Archive, is_asked: bool) -> WorkbookAudit:
    shown: list[Fault] = []
    try:
        book = Book(open_file.grids(name, content, formulas=True))
        shown = formula_faults(book)
        if (project := archive.read(name, content, is_asked)) is not None:
            return _audit(replace(project, inputs=(name,)), book, shown)
        message = _("{source} was skipped: no filled form was found in it.")
        check = note("not_audited", message, source=name)
    except Refusal as refusal:
        check = refusal.check
    except Exception as fault:  # the other files must still be audited
        check = failure(fault)
    if not check.cell and name not in check.message:
        check = replace(check, message=Text("{name}: {why}").fill(name=name, why=check.message))
    unread = (check,) if check.level == "error" else ()
    if not is_asked:  # a folder may hold spreadsheets of any kind
        shown = []
    project = Project((), (), checks=(*(fault.check for fault in shown), check), inputs=(name,))
    return WorkbookAudit(project, tuple(Found(fault, None) for fault in shown), {}, unread)


def _audit(project: Project, book: Book, shown: Sequence[Fault]) -> WorkbookAudit:
    """`shown` are the faults that the formulas show by themselves."""
    sheets = {t: s for t in project.tests if isinstance(s := t.entry.sheet, MappedSheet)}
    pieces = [piece for sheet in sheets.values() for piece in sheet.pieces]
    registers = Registers({test: sheet.pieces for test, sheet in sheets.items()}, book)
    judged = {
        test: first_faults(test, sheet.pieces, book, pieces, registers, shown)
        for test, sheet in sheets.items()
        if test.result
    }
    trust = Trust({test: one.numbers.values() for test, one in judged.items()}, book)
    renewed, findings, recomputed, told = {}, list[Found](), {}, set[Cell]()
    for test in project.tests:
        found, numbers, sure = judged.get(test, Judged([], {}, set()))
        doubted = [f for f in found if f.cell not in sure and trust.is_misread(f, numbers[f.cell])]
        faults = [
            fault if fault.cell in sure else traced(fault, numbers, book)
            for fault in found
            if fault not in doubted
        ]
        # These say more than the warning on a result, which sends the reader here.
        kept = (c for c in test.checks if not (found and c.id == "differs_from_form"))
        checks = (*(f.check for f in faults), *(f.doubt for f in doubted), *kept)
        own = renewed[test] = replace(test, checks=checks)
        findings += (Found(fault, own) for fault in faults if fault.cell not in told)
        told.update(cell for fault in faults for cell in (fault.cell, *fault.also))
        recomputed[own] = len(numbers)
    told.update(cell for one in judged.values() for cell in one.by_formula)
    others = [fault for fault in shown if fault.cell not in told]
    findings += (Found(fault, None) for fault in others)
    samples = (replace(s, tests=tuple(renewed[test] for test in s.tests)) for s in project.samples)
    checks = (*project.checks, *(fault.check for fault in others), *_unchecked(recomputed))
    project = replace(project, tests=tuple(renewed.values()), samples=tuple(samples), checks=checks)
    return WorkbookAudit(project, tuple(findings), recomputed, ())


def _unchecked(recomputed: Mapping[Test, int]) -> Iterator[Check]:
    """A note for each table of named columns whose worked values were not recognised."""
    sources = (
        piece.grid.source
        for test, count in recomputed.items()
        if test.result and not count and isinstance(test.entry.sheet, MappedSheet)
        for piece in test.entry.sheet.pieces
        if piece.table
    )
    message = _(
        "{source} has tests in which nothing was checked: no worked value was recognised beside "
        'their columns. If it has some, map the table by its "cells", or audit it with no --form.'
    )
    return (note("not_audited", message, source=str(one)) for one in dict.fromkeys(sources))
