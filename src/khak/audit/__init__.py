"""Another laboratory's AGS file, with each stated result recomputed from the file's own points."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from khak.audit.findings import Finding
from khak.audit.judging import judged
from khak.audit.repeats import once_each
from khak.audit.source import FileText
from khak.core.checks import LEVELS, Check, Refusal
from khak.core.results import output_tables_of, outputs_of
from khak.formats.ags.dictionary import LAB_GROUPS
from khak.formats.ags.rows import DataRow
from khak.project.assembly import assemble
from khak.project.model import Entry, Project, Test
from khak.project.reducer import ProjectReducer
from khak.reader.ags.drafts import Draft, draft_of
from khak.reader.ags.reported_tests import ReportedTest, read_ags
from khak.reader.ags.sheets import file_checks, sheet_of
from khak.reader.read import entry_of

Values = dict[str, float | str]  # by the name of khak's result


class Stated(NamedTuple):
    """What a file reports for one test."""

    results: Values
    tables: dict[str, list[Values]]  # row for row with khak's own


class Found(NamedTuple):
    """A finding and its test."""

    finding: Finding
    reported: ReportedTest
    test: Test | None  # None where the file gives results but nothing to reduce


@dataclass(frozen=True, eq=False)
class Audit:
    project: Project  # the files' tests, with the findings among their checks
    findings: tuple[Found, ...]  # worst first, and one for a fault that many tests share
    stated: Mapping[Test, Stated]
    checks: tuple[Check, ...]  # on rows and values that could not be read
    faulty: frozenset[Test] = frozenset()  # the tests with a finding, told or repeated


def audit(files: Sequence[tuple[str, bytes]], brief: bool = False) -> Audit:
    """Audit AGS files, given by name and content. Each is judged by itself.

    A `brief` audit has the same findings and errors, which is all that a page shows. Its project
    has no samples, and its tests lack some of the other checks.
    """
    audits = [_audit(name, content, brief) for name, content in files]
    project = Project(
        tests=tuple(test for one in audits for test in one.project.tests),
        samples=tuple(sample for one in audits for sample in one.project.samples),
        checks=tuple(check for one in audits for check in one.project.checks),
        inputs=tuple(name for name, _content in files),
    )
    return Audit(
        project,
        tuple(sorted((found for one in audits for found in one.findings), key=_badness)),
        {test: stated for one in audits for test, stated in one.stated.items()},
        tuple(check for one in audits for check in one.checks),
        frozenset(test for one in audits for test in one.faulty),
    )


def findings_in(name: str, content: bytes) -> list[Finding]:
    """One file's findings alone, without reducing its tests. Raises Refusal."""
    delivery = read_ags(name, content)
    findings = judged(delivery, FileText(delivery, content))
    return [finding for _test, finding in once_each(findings, delivery.tests)]


def _badness(found: Found) -> tuple[int, float]:
    return -LEVELS.index(found.finding.check.level), -found.finding.excess


def _audit(name: str, content: bytes, brief: bool) -> Audit:
    try:
        delivery = read_ags(name, content)
    except Refusal as refusal:
        return Audit(Project((), (), checks=(refusal.check,)), (), {}, (refusal.check,))
    findings = judged(delivery, FileText(delivery, content))
    checks: dict[ReportedTest, list[Check]] = {test: [] for test in delivery.tests}
    for reported, finding in findings:
        checks[reported].append(finding.check)
    drafts = {test: draft for test in delivery.tests if (draft := draft_of(test))}
    empty = [test for test in delivery.tests if test not in drafts]
    on_file = list(file_checks(delivery, empty))
    entries = [entry_of(sheet_of(delivery, test, draft, brief)) for test, draft in drafts.items()]
    on_project = [*(check for test in empty for check in checks[test]), *on_file]
    project = _reduced(entries, on_project) if brief else assemble(entries, on_project)
    # The findings join the checks only now, so that being audited changes no linked value.
    tests = {
        reported: replace(test, checks=(*checks[reported], *test.checks))
        for reported, test in zip(drafts, project.tests, strict=True)
    }
    renewed = dict(zip(project.tests, tests.values(), strict=True))
    samples = [replace(s, tests=tuple(renewed[test] for test in s.tests)) for s in project.samples]
    unread = [*on_file, *(check for test in drafts for check in test.checks)]
    told = once_each(findings, delivery.tests)
    return Audit(
        replace(project, tests=tuple(tests.values()), samples=tuple(samples)),
        tuple(Found(finding, reported, tests.get(reported)) for reported, finding in told),
        {test: _stated(reported, drafts[reported], test) for reported, test in tests.items()},
        tuple(check for check in unread if check.level != "note"),
        frozenset(test for reported, test in tests.items() if checks[reported]),
    )


def _reduced(entries: Sequence[Entry], checks: Sequence[Check]) -> Project:
    """Each test reduced once: no guess is weighed, no slip sought and no sample classified."""
    reducer = ProjectReducer(entries, ())
    return Project(tuple(map(reducer.reduce, entries)), (), checks=tuple(checks))


def _stated(reported: ReportedTest, draft: Draft, test: Test) -> Stated:
    if test.result is None:
        return Stated({}, {})
    results, tables = dict(_values(reported.general, type(test.result))), {}
    name = LAB_GROUPS[draft.rows[0][0].group].table if draft.rows else None
    if name and name in output_tables_of(type(test.result)):
        record = output_tables_of(type(test.result))[name].record
        tables[name] = [dict(_values(line, record)) for line, _row in draft.rows]
    return Stated(results, tables)


def _values(line: DataRow, record: type) -> Iterator[tuple[str, float | str]]:
    for heading, name in LAB_GROUPS[line.group].results.items():
        if name in outputs_of(record) and (value := line.get(heading)) is not None:
            yield name, value
