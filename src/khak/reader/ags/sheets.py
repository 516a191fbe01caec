"""The tests of AGS files as ordinary sheets."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from khak.core.checks import Check, Refusal, warning
from khak.core.places import Cells, Source
from khak.core.rounding import Measure
from khak.core.sheet import Column, Sheet
from khak.core.text import _
from khak.formats.ags import remarks
from khak.formats.ags.rows import DataRow, StatedNumber
from khak.methods import catalogue
from khak.project.header import Assumption
from khak.reader.ags import account
from khak.reader.ags.assumptions import assumptions
from khak.reader.ags.drafts import Draft, Values, draft_of
from khak.reader.ags.guesses import with_guesses
from khak.reader.ags.kinds import kind_checks
from khak.reader.ags.other_results import other_drafts
from khak.reader.ags.reported_tests import AgsFile, ReportedTest, read_ags
from khak.reader.ags.stated import on_results, stated_draft
from khak.standards.citations import cited

_HEADER = {
    "LOCA_ID": "location",
    "SAMP_TOP": "depth",
    "DPTH": "depth",
    "SAMP_REF": "sample",
    "SAMP_TYPE": "sample type",
    "SAMP_ID": "sample id",
    "SPEC_REF": "specimen reference",
    "SPEC_DPTH": "specimen depth",
    "SPEC_DESC": "description",
    "PREP": "preparation",
    "SPEC_PREP": "preparation",
}
_NUMBERED = ("CMPG", "PTST")  # their TESN tells the tests of one specimen apart
_DETAILS = {"ID": "job number", "NAME": "project", "LOC": "site", "CLNT": "client"}
_OWN_UNITS = {"specific gravity": None, "oven temperature": "C", "plasticity index": "%"}


def sheets(files: Sequence[tuple[str, bytes]]) -> Iterator[Sheet | Check]:
    """Each test of the files, their project's sheet, and checks on rows that made no test."""
    deliveries = []
    for name, content in files:
        try:
            deliveries.append(delivery := read_ags(name, content, others=True))
        except Refusal as refusal:
            yield Sheet(Source(name), "", checks=(refusal.check,))
            continue
        drafts, others = drafts_of(delivery), other_drafts(delivery)
        yield from (sheet_of(delivery, test, draft) for test, draft in drafts.items())
        yield from (_sheet(delivery, test, draft, None) for test, draft in others.items())
        empty = [test for test in delivery.tests if test not in drafts]
        yield from file_checks(delivery, empty, list(others))
        yield from account.unused_numbers(delivery, drafts)
    if len({_project_name(delivery) for delivery in deliveries}) == 1:
        yield from project_sheet(deliveries[0])


def drafts_of(delivery: AgsFile) -> dict[ReportedTest, Draft]:
    """Each test's readings or, where it has none, its stated results."""
    found = ((test, draft_of(test) or stated_draft(test)) for test in delivery.tests)
    return {test: draft for test, draft in found if draft}


def file_checks(
    delivery: AgsFile, empty: list[ReportedTest], others: Sequence[ReportedTest] = ()
) -> Iterator[Check]:
    """What was wrong with the file's rows, and all that was passed over. `empty` made no sheet."""
    yield from delivery.checks
    yield from (check for test in empty for check in test.checks if check.level != "note")
    yield from account.passed_over(delivery, empty, others)
    if not delivery.tests and not delivery.not_reduced and not others:
        message = _("{file} holds none of the laboratory tests that khak reads.")
        yield warning("no_tests", message, file=delivery.source.file)


def project_sheet(delivery: AgsFile) -> Iterator[Sheet]:
    if line := delivery.project:
        values: Values = {label: line.words[h] for h, label in _DETAILS.items() if h in line.words}
        if delivery.laboratory:
            values["laboratory"] = delivery.laboratory
        yield Sheet(_source(line), "project", tuple(_lines(line, values)))


def sheet_of(delivery: AgsFile, test: ReportedTest, draft: Draft, brief: bool = False) -> Sheet:
    """A `brief` one reduces alike, but does not say what was assumed, guessed or left out."""
    name, method = str(draft.values.get("of test", draft.test)), test.general.words.get("METH")
    standard, named = _standard(name, method or "")
    named = named or "standard" in draft.values  # the draft's own, which replaces it
    cited_as = standard if named or not standard else str(Assumption(method, standard))
    sheet = _sheet(delivery, test, draft, cited_as)
    if brief:
        return sheet
    checks = (
        *sheet.checks,
        *on_results(test, draft),
        *kind_checks(test.general, test.points, name),
        *account.rows_off_the_sheet(test, draft),
        *assumptions(test, draft, None if named or name != draft.test else standard),
    )
    return with_guesses(replace(sheet, checks=checks), test, draft)


def _sheet(delivery: AgsFile, test: ReportedTest, draft: Draft, standard: str | None) -> Sheet:
    general = test.general
    header: Values = {
        label: given
        for name, label in _HEADER.items()
        if (given := general.figures.get(name) or general.words.get(name))
    }
    if test.group in _NUMBERED and (number := general.words.get("TESN")):
        header["test name"] = number
    said, entries = remarks.split(general.words.get("REM", ""))
    for label, words in (
        ("project", _project_name(delivery)),
        ("standard", standard),
        ("description", delivery.descriptions.get(test.sample)),
        ("remarks", said),
    ):
        if words:
            header.setdefault(label, words)
    values = header | draft.values
    lines = [
        *_lines(general, values),
        *(
            Column(label, unit, [value], general.cell, _cells([general]))
            for label, unit, value in entries
            if label not in values
        ),
    ]
    tables = (tuple(_columns(draft.rows)),) if draft.rows else ()
    return Sheet(_source(general), draft.test, tuple(lines), tables, tuple(test.checks))


def _source(line: DataRow) -> Source:
    return Source(line.cell.source.file, f"{line.group} {line.cell.address}")


def _cells(lines: list[DataRow]) -> Cells:
    return Cells(lines[0].cell.source, [line.cell.row for line in lines], None)


def _lines(line: DataRow, values: Values) -> Iterator[Column]:
    cells = _cells([line])
    for label, given in values.items():
        unit, bare = (None, given) if isinstance(given, str) else (given.unit, given.value)
        yield Column(label, _OWN_UNITS.get(label, unit or None), [bare], line.cell, cells)


def _columns(rows: Sequence[tuple[DataRow, Values]]) -> Iterator[Column]:
    cells = _cells([line for line, _values in rows])
    labels = dict.fromkeys(label for _line, values in rows for label in values)
    for label in sorted(labels, key=lambda label: label not in ("specimen", "increment")):
        given = [values.get(label) for _line, values in rows]
        unit = next((v.unit for v in given if isinstance(v, StatedNumber | Measure)), None)
        bare = [v.value if isinstance(v, StatedNumber | Measure) else v for v in given]
        yield Column(label, _OWN_UNITS.get(label, unit or None), bare, rows[0][0].cell, cells)


def _project_name(delivery: AgsFile) -> str | None:
    words = delivery.project.words if delivery.project else {}
    return words.get("NAME") or words.get("ID")


@lru_cache(maxsize=1024)
def _standard(test: str, method: str) -> tuple[str, bool]:
    """The standard to follow, and whether the file named it. If not, the British one."""
    known = catalogue.method(test).standards
    if not known or cited(method, catalogue.method(test).rulebook.editions):
        return method, True
    return min(known, key=lambda name: (name[:2] != "BS", name[:3] != "ISO")), False
