"""An audit as JSON, and as the blocks of a page or a terminal."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from khak.audit import Audit, Found
from khak.audit.findings import MISPLACED, shown
from khak.core.checks import Check
from khak.core.places import Source
from khak.core.rounding import HUNDREDTH, Measure
from khak.core.text import Text, _
from khak.formats.ags.rows import line_ranges
from khak.language.locale import Locale
from khak.reader.ags.reported_tests import grouped
from khak.report.blocks import Badge, Block, Findings, Heading, Label, Paragraph, Table, TableColumn
from khak.report.document import Json, checks_json, project_json
from khak.report.subjects import title_of

if TYPE_CHECKING:
    from khak.report.pdf import Paper

TITLE = _("Audit of stated results")
MOST_ALIKE = 3  # findings of one heading and cause in a file; more are one fault, told once

_KINDS = {
    "impossible_result": _("impossible"),
    "differs_from_stated": _("differs"),
    "contradicts_other_test": _("contradicted"),
}


def audit_json(audit: Audit, locale: Locale) -> Json:
    """The project's document, with what the files state and the findings, worst first."""
    document = project_json(audit.project, locale)
    for test, entry in zip(audit.project.tests, document["tests"], strict=True):
        stated = audit.stated[test]
        for name, value in stated.results.items():
            entry["results"][name]["stated"] = value
        for name, rows in stated.tables.items():
            for row, values in zip(entry["tables"][name]["rows"], rows, strict=True):
                row["stated"] = values
    places = {test: index for index, test in enumerate(audit.project.tests)}
    findings = [
        _finding_json(found, places[found.test] if found.test else None, locale)
        for found in audit.findings
    ]
    return {"format": document["format"], "findings": findings} | document


def _finding_json(found: Found, test_index: int | None, locale: Locale) -> Json:
    finding, general = found.finding, found.reported.general
    return checks_json([finding.check], locale)[0] | {
        "file": finding.stated.cell.source.file,
        "heading": finding.stated.heading,
        "stated": finding.stated.value,
        "recomputed": finding.recomputed and finding.recomputed.value,
        "unit": finding.stated.unit,
        "cause": locale.format(finding.cause),
        "sample": {
            "location": general.get("LOCA_ID"),
            "sample": general.get("SAMP_REF"),
            "depth": _depth(found),
        },
        "test_index": test_index,
    }


def audit_pdf(audit: Audit, locale: Locale, *, paper: "Paper" = "a4") -> bytes:
    from khak.report.pdf import blocks_pdf  # typst and matplotlib are slow to import

    return blocks_pdf(TITLE, audit_blocks(audit, charts=True), locale, paper=paper)


def audit_blocks(audit: Audit, charts: bool = False) -> list[Block]:
    """The findings, then what could not be read or reduced, then what was looked at."""
    faults = list(_faults(audit))
    blocks: list[Block] = []
    if faults and charts:
        blocks += [_summary(audit), _overview(faults)]
    for number, alike in enumerate(faults, 1):
        blocks += _told(number, alike, charts)
    if not faults and audit.project.tests:
        blocks.append(Paragraph(_("No stated result disagrees with the readings given for it.")))
    blocks.append(Findings(audit.checks, _("What could not be read")))
    blocks.append(Findings(list(_unreduced(audit)), _("What could not be reduced")))
    if audit.project.tests and not (faults and charts):
        blocks.append(_summary(audit))
    return blocks


def _faults(audit: Audit) -> Iterator[list[Found]]:
    """The findings in order, with those that repeat one fault under the worst of them."""

    def kind(found: Found) -> tuple[object, ...]:
        stated = found.finding.stated
        return stated.cell.source, stated.heading, found.finding.check.id, found.finding.cause

    kinds = grouped(audit.findings, kind)
    for found in audit.findings:
        alike = kinds[kind(found)]
        if len(alike) <= MOST_ALIKE or found.finding.cause.template not in MISPLACED:
            yield [found]
        elif found is alike[0]:
            yield alike


def _depth(found: Found) -> float | None:
    general = found.reported.general
    return general.number("DPTH" if general.group == "IDEN" else "SAMP_TOP")


def _dotted(names: list[object]) -> Text:
    parts = {f"part{n}": name for n, name in enumerate(names) if name is not None}
    return Text(" · ".join(f"{{{part}}}" for part in parts)).fill(**parts)


def _subject(found: Found) -> Text:
    general, depth = found.reported.general, _depth(found)
    top = None if depth is None else Measure(depth, "m", HUNDREDTH)
    return _dotted([general.get("LOCA_ID"), general.get("SAMP_REF"), top])


def _told(number: int, alike: list[Found], charts: bool) -> Iterator[Block]:
    found, *others = alike
    finding = found.finding
    what = title_of(found.test) if found.test else found.reported.group
    yield Heading(
        Text("{number}. {about}").fill(number=str(number), about=_dotted([what, _subject(found)]))
    )
    yield Findings([finding.check])
    if others:
        lines = line_ranges(other.finding.stated.cell for other in others)
        message = _("The same holds for {count} more tests, on lines {lines}.")
        yield Paragraph(message.fill(count=len(others), lines=lines))
    if charts and finding.chart:
        yield finding.chart


def _overview(faults: list[list[Found]]) -> Table:
    labels = [_("No."), _("finding"), _("AGS line"), _("sample"), _("AGS heading")]
    labels += [_("stated"), _("recomputed"), _("tests")]
    rows = [
        [
            str(number),
            Badge(found.finding.check.level, _KINDS[found.finding.check.id]),
            found.finding.stated.cell.address,
            _subject(found),
            found.finding.stated.heading,
            shown(found.finding.stated),
            found.finding.recomputed,
            len(others) + 1 if others else None,
        ]
        for number, (found, *others) in enumerate(faults, 1)
    ]
    return Table(
        [TableColumn(label) for label in labels], rows, _("Findings, worst first")
    ).without_gaps()


def _unreduced(audit: Audit) -> Iterator[Check]:
    """The errors that no finding explains already."""
    explained = {found.test for found in audit.findings}
    for test in audit.project.tests:
        if test.result is None and test not in explained:
            first = next(check for check in test.checks if check.level == "error")
            yield replace(first, cell=first.cell or test.header.cell())


def _summary(audit: Audit) -> Table:
    tests = Counter(title_of(test) for test in audit.project.tests)
    with_findings = Counter(
        title_of(test) for test in {found.test for found in audit.findings} if test
    )
    rows = [[Label(title), count, with_findings[title]] for title, count in tests.items()]
    columns = [
        TableColumn(_("test")),
        TableColumn(_("in the files")),
        TableColumn(_("with a finding")),
    ]
    files = [Source(name).short for name in audit.project.inputs]
    return Table(columns, rows, _("Tests audited"), note=Text("{files}").fill(files=files))
