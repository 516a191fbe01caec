"""What a test's certificate says, part by part."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from khak.core.checks import Check
from khak.core.places import Cell
from khak.core.readings import fields_of
from khak.core.results import Result
from khak.core.rounding import HUNDREDTH, Measure
from khak.core.sheet import Issue
from khak.core.text import Text, _, sentences
from khak.project.details import Details
from khak.project.header import Header
from khak.project.model import Project, Test
from khak.report.blocks import (
    Block,
    Fact,
    Facts,
    Findings,
    Marked,
    Marks,
    Paragraph,
    Table,
    worst_first,
)
from khak.report.record_blocks import result_facts, result_tables
from khak.report.recorded import recorded_blocks
from khak.report.subjects import title_of
from khak.report.working import working_blocks

ASSUMPTIONS = ("overridden", "assumed", "borrowed", "unit_assumed")
_CHECKS = _("Checks and departures from the standard")
_NO_DEPARTURE = _("The checks found no departure from the standard.")
_ABOUT_THE_SAMPLE = (
    *("location", "sample", "depth", "sample_type", "sample_id", "specimen_reference"),
    *("specimen_depth", "additive", "additive_content", "test_name", "date"),
)


@dataclass(frozen=True)
class Signature:
    role: Text
    name: str | None
    date: dt.date | None = None


@dataclass(frozen=True)
class Certificate:
    title: str
    identity: list[Fact]
    results: list[Fact]
    tables: list[Table]
    readings: list[Block]
    findings: list[Block]
    working: list[Block]
    signatures: list[Signature]
    draft: bool
    stamp: Text | None  # where it stands in a lab book's review


def certificate(test: Test, project: Project, working: bool = False) -> Certificate:
    readings, numbers = _marked_readings(test)
    assumed = [c for c in test.checks if c.id in ASSUMPTIONS and c.level == "note"]
    on_uncertainty = [c for c in test.checks if c.id.startswith("uncertainty")]
    others = [c for c in test.checks if c not in assumed and c not in on_uncertainty]
    issue, result = test.entry.sheet.issue, test.result_as(Result)
    return Certificate(
        title=title_of(test),
        identity=_identity(test, project),
        results=result_facts(result, uncertainty=test.uncertainty),
        tables=list(result_tables(result)),
        readings=readings,
        findings=[
            Findings(others, _CHECKS, numbers) if others else Paragraph(_NO_DEPARTURE, _CHECKS),
            Findings(assumed, _("Values set by hand, assumed or borrowed"), numbers),
            Findings(on_uncertainty, _("Measurement uncertainty"), numbers),
        ],
        working=working_blocks(test.readings, result) if working else [],
        signatures=_signatures(test, project),
        draft=issue is not None and not issue.approved_by,
        stamp=_stamp(issue) if issue else None,
    )


def job_facts(project: Project, name: str | None = None) -> list[Fact]:
    """Who the work is for. `name` is the project as one of its sheets gives it."""
    details, labels = project.details, fields_of(Details)
    facts = [Fact(_("project"), name or project.header.project)]
    facts += [Fact(labels[n].label, getattr(details, n)) for n in ("client", "site", "job_number")]
    return [fact for fact in facts if fact.value]


def _identity(test: Test, project: Project) -> list[Fact]:
    facts = job_facts(project, test.header.project)
    for name in _ABOUT_THE_SAMPLE:
        field, value = fields_of(Header)[name], getattr(test.header, name)
        if isinstance(value, float):
            value = Measure(value, field.unit, HUNDREDTH if field.unit == "m" else None)
        if value is not None:
            facts.append(Fact(field.label, value))
    if test.header.sample_key is None and not test.header.test_name:
        facts.append(Fact(_("sheet"), test.source.short))
    return facts


def _marked_readings(test: Test) -> tuple[list[Block], dict[Check, int]]:
    """The readings, and a number for each check that points at one of those shown."""
    pointing = [check for check in worst_first(test.checks) if check.cell]
    readings = recorded_blocks(test.entry, _marks(pointing))
    if not pointing:
        return readings, {}
    seen = {n for value in _values(readings) if isinstance(value, Marked) for n in value.marks}
    shown = [check for n, check in enumerate(pointing, 1) if n in seen]
    numbers = {check: n for n, check in enumerate(shown, 1)}
    return recorded_blocks(test.entry, _marks(shown)), numbers


def _marks(checks: Sequence[Check]) -> Marks:
    marks: dict[Cell, list[int]] = defaultdict(list)
    for n, check in enumerate(checks, 1):
        if check.cell:
            marks[check.cell].append(n)
    return dict(marks)


def _values(readings: list[Block]) -> Iterator[object]:
    for block in readings:
        if isinstance(block, Facts):
            yield from (fact.value for fact in block.facts)
        elif isinstance(block, Table):
            yield from chain.from_iterable(block.rows)


def _signatures(test: Test, project: Project) -> list[Signature]:
    own, shared, issue = test.header, project.header, test.entry.sheet.issue
    tested_by = own.tested_by or (issue.recorded_by if issue else None) or shared.tested_by
    approval = (own.approved_by or shared.approved_by, None)
    return [
        Signature(_("tested by"), tested_by, own.date),
        Signature(_("checked by"), own.checked_by or shared.checked_by),
        # In a lab book only its own review approves, whatever name was typed on the sheet.
        Signature(
            _("approved by"), *((issue.approved_by, issue.approved_on) if issue else approval)
        ),
    ]


def _stamp(issue: Issue) -> Text:
    state = _("Revision {number}, approved.")
    if not issue.approved_by:
        state = _("Draft of revision {number}. It has not been approved.")
    parts = [state.fill(number=issue.revision)]
    if issue.replaces is not None:
        parts.append(_("It replaces revision {number}.").fill(number=issue.replaces))
    if issue.reason:
        parts.append(_("Reason: {reason}").fill(reason=issue.reason))
    return sentences(parts)
