"""An audit of workbooks, and of any AGS files beside them, as JSON and as blocks."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from khak.audit.files import Audits
from khak.audit.workbooks import Found, WorkbookAudit
from khak.core.checks import Check
from khak.core.places import Source
from khak.core.text import Text, _
from khak.core.units import convert
from khak.language.locale import Locale
from khak.project.model import Test
from khak.reader.forms.comparison import comparisons
from khak.report.audit import TITLE, audit_blocks, audit_json
from khak.report.blocks import Block, Findings, Heading, Label, Paragraph, Table, TableColumn
from khak.report.document import Json, checks_json, project_json
from khak.report.paper import Paper
from khak.report.subjects import subject_of, title_of

# Checks on how a form was read, which bear on whether its audit can be trusted.
_DOUBTS = ("unproved_reading", "unfilled_mapping", "unmapped_readings", "differs_from_form")
_MOST_TABLES = 12  # of results beside khak's: an archive has its summary instead


def audits_json(audits: Audits, locale: Locale) -> Json:
    """The AGS files' document, with the workbooks' tests and findings after theirs."""
    document, audit = audit_json(audits.ags, locale), audits.workbooks
    own, before = project_json(audit.project, locale), len(document["tests"])
    for test, entry in zip(audit.project.tests, own["tests"], strict=True):
        entry["numbers_checked"] = audit.recomputed[test]
        for one in comparisons(test):
            if one.is_of_test:
                result = entry["results"][one.name]
                result["stated"] = convert(one.stated.value, one.stated.unit, result["unit"])
    places: dict[Test | None, int] = {
        test: before + index for index, test in enumerate(audit.project.tests)
    }
    own["findings"] = [_finding_json(f, places.get(f.test), locale) for f in audit.findings]
    document |= {
        key: document[key] + own[key] for key in ("findings", "tests", "samples", "checks")
    }
    forms = [{"mapping": form.mapping, "files": form.files} for form in audit.forms]
    return document | ({"forms": forms} if audit.project.inputs else {})


def _finding_json(found: Found, test_index: int | None, locale: Locale) -> Json:
    fault, header = found.fault, found.test and found.test.header
    return checks_json([fault.check], locale)[0] | {
        "file": fault.cell.source.file,
        "sheet": fault.cell.source.sheet,
        "heading": fault.label,
        "formula": fault.formula and f"={fault.formula}",
        "stated": fault.stated,
        "recomputed": fault.recomputed,
        "unit": fault.unit,
        "cause": locale.format(fault.cause),
        "also": [cell.address for cell in fault.also],
        "sample": {key: header and getattr(header, key) for key in ("location", "sample", "depth")},
        "test_index": test_index,
    }


def audits_pdf(audits: Audits, locale: Locale, *, paper: Paper = "a4") -> bytes:
    from khak.report.pdf import blocks_pdf  # typst and matplotlib are slow to import

    return blocks_pdf(TITLE, audits_blocks(audits, charts=True), locale, paper=paper)


def audits_blocks(audits: Audits, charts: bool = False) -> list[Block]:
    blocks = audit_blocks(audits.ags, charts) if audits.ags.project.inputs else []
    return [*blocks, *workbook_blocks(audits.workbooks, len(audits.ags.findings) + 1)]


def workbook_blocks(audit: WorkbookAudit, first_number: int = 1) -> Iterator[Block]:
    """The findings, the forms' results beside khak's, what is in doubt, and what was looked at."""
    tests = audit.project.tests
    for number, (fault, test) in enumerate(audit.findings, first_number):
        about = _about(test) if test else fault.cell.source.short
        yield Heading(Text("{number}. {about}").fill(number=str(number), about=about))
        yield Findings([fault.check])
    doubts = _doubts(audit)
    if not audit.findings and any(check.id == "differs_from_form" for check in doubts):
        yield Paragraph(_("No fault was proved, but some of the form's numbers are not khak's."))
    elif not audit.findings and any(audit.recomputed.values()):
        yield Paragraph(_("No number that was checked disagrees with the form's readings."))
    elif tests and not audit.findings:
        yield Paragraph(
            _('None of the form\'s own numbers was found to check. Map them as "stated".')
        )
    for test in tests if len(tests) <= _MOST_TABLES else _faulty(audit):
        if found := comparisons(test):
            from khak.report.learnt_form import comparison_table  # which loads the learner

            yield replace(comparison_table(found), title=_about(test))
    yield Findings(audit.checks, _("What could not be read"))
    yield Findings(list(_unreduced(audit)), _("What could not be reduced"))
    yield Findings(doubts, _("What the audit rests on"))
    yield Findings([check for check in audit.project.checks if check.id == "not_audited"])
    if tests:
        yield _summary(audit)


def _faulty(audit: WorkbookAudit) -> list[Test]:
    return list(dict.fromkeys(found.test for found in audit.findings if found.test))


def _about(test: Test) -> Text:
    place = subject_of(test) if test.header.sample_key else test.source.short
    return Text("{test} · {place}").fill(test=title_of(test), place=place)


def _unreduced(audit: WorkbookAudit) -> Iterator[Check]:
    for test in audit.project.tests:
        if test.result is None:
            first = next(check for check in test.checks if check.level == "error")
            message = Text("{source}: {message}").fill(
                source=test.source.short, message=first.message
            )
            yield first if first.cell else replace(first, message=message)


def _doubts(audit: WorkbookAudit) -> list[Check]:
    """A doubt about a form is told once, and not for each of its copies."""
    checks = (check for test in audit.project.tests for check in test.checks)
    doubts = [check for check in (*checks, *audit.project.checks) if check.id in _DOUBTS]
    return list({check.message: check for check in reversed(doubts)}.values())[::-1]


def _summary(audit: WorkbookAudit) -> Table:
    tests, numbers = Counter[object](), Counter[object]()
    for test, count in audit.recomputed.items():
        tests[title_of(test)] += 1
        numbers[title_of(test)] += count
    faulty = Counter(map(title_of, _faulty(audit)))
    titles = dict.fromkeys(map(title_of, audit.project.tests))
    rows = [[Label(title), tests[title], numbers[title], faulty[title]] for title in titles]
    labels = [_("test"), _("in the files"), _("numbers checked"), _("with a finding")]
    learnt = [Source(form.files[0]).short for form in audit.forms]
    message = _("Forms were learnt from {files}. To check or correct one, run khak learn on it.")
    note = message.fill(files=learnt) if learnt else None
    return Table([TableColumn(label) for label in labels], rows, _("Tests audited"), note=note)
