"""An audit as JSON, and as the blocks of a page or a terminal."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from khak.audit import Audit, Found
from khak.audit.findings import shown
from khak.core.checks import Check
from khak.core.places import Source
from khak.core.rounding import HUNDREDTH, Measure
from khak.core.text import Text, _
from khak.formats.ags.rows import line_ranges
from khak.language.locale import Locale
from khak.report.blocks import Badge, Block, Findings, Heading, Label, Paragraph, Table, TableColumn
from khak.report.document import Json, checks_json, project_json
from khak.report.subjects import title_of

TITLE = _("Audit of stated results")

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
        "also": [cell.address for cell in sorted(finding.also, key=lambda cell: cell.row)],
        "sample": {
            "location": general.get("LOCA_ID"),
            "sample": general.get("SAMP_REF"),
            "depth": _depth(found),
        },
        "test_index": test_index,
    }


def audit_blocks(audit: Audit, charts: bool = False) -> list[Block]:
    """The findings, then what could not be read or reduced, then what was looked at."""
    faults = audit.findings
    blocks: list[Block] = []
    if faults and charts:
        blocks += [_summary(audit), _overview(faults)]
    for number, found in enumerate(faults, 1):
        blocks += _told(number, found, charts)
    if not faults and audit.project.tests:
        blocks.append(Paragraph(_("No stated result disagrees with the readings given for it.")))
    blocks.append(Findings(audit.checks, _("What could not be read")))
    blocks.append(Findings(list(_unreduced(audit)), _("What could not be reduced")))
    if audit.project.tests and not (faults and charts):
        blocks.append(_summary(audit))
    return blocks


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


def _told(number: int, found: Found, charts: bool) -> Iterator[Block]:
    finding = found.finding
    what = title_of(found.test) if found.test else found.reported.group
    yield Heading(
        Text("{number}. {about}").fill(number=str(number), about=_dotted([what, _subject(found)]))
    )
    yield Findings([finding.check])
    if finding.also:
        message = _("The same holds for {count} more tests, on lines {lines}.")
        yield Paragraph(message.fill(count=len(finding.also), lines=line_ranges(finding.also)))
    if charts and finding.chart:
        yield finding.chart


def _overview(faults: Sequence[Found]) -> Table:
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
            len(found.finding.also) + 1 if found.finding.also else None,
        ]
        for number, found in enumerate(faults, 1)
    ]
    return Table(
        [TableColumn(label) for label in labels], rows, _("Findings, worst first")
    ).without_gaps()


def _unreduced(audit: Audit) -> Iterator[Check]:
    """The errors that no finding explains already."""
    for test in audit.project.tests:
        if test.result is None and test not in audit.faulty:
            first = next(check for check in test.checks if check.level == "error")
            yield replace(first, cell=first.cell or test.header.cell())


def _summary(audit: Audit) -> Table:
    tests = Counter(title_of(test) for test in audit.project.tests)
    with_findings = Counter(map(title_of, audit.faulty))
    rows = [[Label(title), count, with_findings[title]] for title, count in tests.items()]
    columns = [
        TableColumn(_("test")),
        TableColumn(_("in the files")),
        TableColumn(_("with a finding")),
    ]
    files = [Source(name).short for name in audit.project.inputs]
    return Table(columns, rows, _("Tests audited"), note=Text("{files}").fill(files=files))
