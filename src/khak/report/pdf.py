"""Reports as PDF. A typst template is given the report as JSON, so no text is read as markup."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, groupby
from pathlib import Path
from typing import get_args

import typst

from khak.core.checks import Refusal, Status, status_of
from khak.core.readings import fields_of
from khak.core.text import Text, _
from khak.core.version import VERSION
from khak.language.locale import LEVELS, Locale
from khak.project.header import Header
from khak.project.model import Project, Test
from khak.report.blocks import Block, Fact
from khak.report.certificate import certificate, job_facts
from khak.report.document import Json
from khak.report.fingerprint import fingerprint
from khak.report.issue import issue_facts
from khak.report.paper import Paper
from khak.report.piece_sizes import certificate_pieces, fits
from khak.report.rule_summary import standard_of
from khak.report.subjects import badge_of, in_order, subject_of
from khak.report.summary import certified, for_the_client, sections
from khak.report.typesetting import fonts, forget, typeset_report
from khak.report.wording import Wording

TEMPLATE = Path(__file__).with_name("report.typ")
TEMPLATE_FORMAT = 1  # of the JSON that a template is given; docs/report-template.md describes it
MOST_TESTS, PART_TESTS = 250, 100  # in a report that is not written in parts, and in a part

Progress = Callable[[Sequence[Test]], Iterable[Test]]

_FEW = 20  # certificates, whose pages take too little memory to be worth any time
_ON_TRIAL = 3  # certificates, with which a laboratory's template is tried in pieces
_WIDTH = 122  # of the page, in digits of a table
_OF_THE_WORK = ("specimen_condition", "preparation", "apparatus")
_END = _("End of the report")
_WORDS = {
    "certificate": _("Test certificate"),
    "contents": _("Contents"),
    "certificates": _("Certificates"),
    "results": _("Results"),
    "readings": _("Readings as recorded"),
    "description": _("description"),
    "remarks": _("remarks"),
    "draft": _("Draft"),
    "fingerprint": _("Fingerprint of the readings"),
    "scope": _("The results apply only to the sample that was tested."),
    "date_of_issue": _("date of issue"),
    "certificate_end": _("End of the certificate"),
    "page": _("Page {page} of {pages}"),
    "part": _("Certificate page {page} of {pages}"),
}


def project_pdf(
    project: Project,
    locale: Locale,
    *,
    paper: Paper = "a4",
    working: bool = False,
    brief: bool = False,
    template: Path | None = None,
    only: Sequence[Test] | None = None,
    progress: Progress = iter,
) -> bytes:
    """The project's report. One test, or `only` some, gives certificates with no summary."""
    project = in_order(project)
    return _Layout(project, locale, paper, working, brief, template).one_file(only, progress)


def project_pdfs(
    project: Project,
    path: Path,
    locale: Locale,
    *,
    paper: Paper = "a4",
    working: bool = False,
    brief: bool = False,
    template: Path | None = None,
    parts: bool = False,
    progress: Progress = iter,
) -> Iterator[tuple[Path, bytes]]:
    """The report with its file.

    A large one keeps the summaries there and goes on in `parts`, if they are asked for or the
    template cannot be set in pieces.
    """
    layout = _Layout(in_order(project), locale, paper, working, brief, template)
    if len(certified(layout.project)) > MOST_TESTS and (parts or not layout.joins):
        yield from layout.parts(path, progress)
    else:
        yield path, layout.one_file(None, progress)


@dataclass(frozen=True)
class _Layout:
    """A project, in order, and how its report is to look."""

    project: Project
    locale: Locale
    paper: Paper
    working: bool
    brief: bool
    own_template: Path | None

    @property
    def template(self) -> Path:
        return self.own_template or TEMPLATE

    @property
    def wording(self) -> Wording:
        return Wording(self.locale, _WIDTH, paper=True)

    @cached_property
    def joins(self) -> bool:
        """Whether the template can be set in pieces. A laboratory's own is tried."""
        if self.own_template is None:
            return True
        from khak.report.pieces import joins_rightly

        few = certified(self.project)[:_ON_TRIAL]
        front = sections(replace(self.project, tests=tuple(few), samples=()))
        return bool(few) and joins_rightly(self._report(front, few), self.template)

    def one_file(self, only: Sequence[Test] | None, progress: Progress) -> bytes:
        project = self.project
        tests = project.tests if only is None else only
        reduced = certified(project) if only is None else [test for test in only if test.result]
        if only is None and (len(tests) != 1 or not reduced or _has_more_to_say(project)):
            front = sections(project)
        else:
            front = sections(Project(tuple(test for test in tests if test.result is None), ()))
        report = self._report(front, [])
        runs = certificate_pieces(map(self._certificate, progress(reduced)))
        first = next(runs, [])
        alone = len(reduced) == 1 and not front
        small = alone or (len(first) == len(reduced) and fits(report["sections"], first))
        if small or not self.joins:
            return _typeset(report | {"certificates": [*first, *chain(*runs)]}, self.template)
        from khak.report.pieces import in_pieces  # a small report is spared importing pypdf

        return in_pieces(report, chain([first] if first else [], runs), len(reduced), self.template)

    def parts(self, path: Path, progress: Progress) -> Iterator[tuple[Path, bytes]]:
        reduced = certified(self.project)
        parts = {test: n // PART_TESTS + 1 for n, test in enumerate(reduced)}
        last = parts[reduced[-1]]
        for part, tests in groupby(progress(reduced), parts.__getitem__):
            file = path.with_stem(f"{path.stem}-part-{part:0{len(str(last))}}")
            end = _("End of part {number} of {count}").fill(number=part, count=last)
            yield file, _typeset(self._report({}, tests, end), self.template)
        pages = {test: _("part {number}").fill(number=part) for test, part in parts.items()}
        end = _("End of the summaries. The certificates are in {count} parts.").fill(count=last)
        yield path, _typeset(self._report(sections(self.project, pages), [], end), self.template)

    def _report(
        self, front: Mapping[Text, list[Block]], tests: Iterable[Test], end: Text = _END
    ) -> Json:
        certificates = [*map(self._certificate, tests)]
        return _whole(self.project, self.wording, self.paper, front, certificates, end)

    def _certificate(self, test: Test) -> Json:
        return _certificate(test, self.project, self.wording, self.working, self.brief)


def _whole(
    project: Project,
    wording: Wording,
    paper: Paper,
    front: Mapping[Text, list[Block]],
    certificates: list[Json],
    end: Text = _END,
) -> Json:
    details = project.details
    number = details.report_number and _("Report {number}").fill(number=details.report_number)
    return _report(_("Laboratory test report"), project, wording, paper) | {
        "number": wording.text(number),
        "accreditation": wording.text(details.accreditation),
        "end": wording.text(end),
        "front": _front(project, wording) if front else None,
        "sections": [
            {"title": wording.text(title), "blocks": wording.blocks(blocks)}
            for title, blocks in front.items()
        ],
        "certificates": certificates,
    }


def blocks_pdf(
    title: str,
    blocks: Iterable[Block],
    locale: Locale,
    *,
    paper: Paper = "a4",
    project: Project | None = None,
) -> bytes:
    """Any document, under the letterhead of the project's laboratory if there is one."""
    wording = Wording(locale, _WIDTH, paper=True)
    report = _report(title, project or Project((), ()), wording, paper)
    section = {"title": report["title"], "blocks": wording.blocks(blocks)}
    return _typeset(report | {"front": None, "sections": [section], "certificates": []}, TEMPLATE)


def _has_more_to_say(project: Project) -> bool:
    """Whether a lone test's certificate would leave out its issue, a verdict or a warning."""
    on_samples = (s.verdicts or status_of(s.checks) != "ok" for s in project.samples)
    return bool(project.issue or for_the_client(project)) or any(on_samples)


def _report(title: str, project: Project, wording: Wording, paper: Paper) -> Json:
    details = project.details
    return {
        "format": TEMPLATE_FORMAT,
        "version": VERSION,
        "language": wording.locale.language,
        "paper": paper,
        "title": wording.label(title),
        "piece": None,
        "number": "",
        "accreditation": "",
        "end": wording.text(_END),
        "words": {name: wording.label(words) for name, words in _WORDS.items()},
        "laboratory": {
            "name": wording.text(details.laboratory),
            "address": wording.text(details.address),
            "logo": _logo(project),
        },
    }


def _logo(project: Project) -> list[int] | None:
    if project.logo is None:
        return None
    name, logo = project.logo
    try:  # by itself, so that the fault is not laid on the template
        trial = b"#image(bytes(json(bytes(sys.inputs.logo))))"
        given = {"logo": json.dumps(list(logo))}
        typst.compile(trial, font_paths=fonts(), sys_inputs=given)
    except typst.TypstError as fault:
        message = _("The logo {name} is not a picture that khak can print. Save it as a PNG.")
        raise Refusal("bad_logo", message, name=name) from fault
    return list(logo)


def _front(project: Project, wording: Wording) -> Json:
    names = {test.header.project for test in project.tests if test.result is not None}
    name = project.header.project or (names.pop() if len(names) == 1 else None)
    facts = [*job_facts(project.details, name), *issue_facts(project.issue)]
    if dates := [test.header.date for test in project.tests if test.header.date]:
        span = _("{first} to {last}").fill(first=min(dates), last=max(dates))
        facts.append(Fact(_("tested"), span if min(dates) < max(dates) else dates[0]))
    for field in _OF_THE_WORK:  # no certificate takes these from the project sheet
        if words := getattr(project.header, field):
            facts.append(Fact(fields_of(Header)[field].label, words))
    unchecked = sum(test.as_stated and test.status == "ok" for test in project.tests)
    statuses = Counter(test.status for test in project.tests)
    statuses["ok"] -= unchecked
    counts = [Fact(_("samples"), len(project.samples)), Fact(_("tests"), len(project.tests))]
    counts += [Fact(LEVELS[status], statuses[status]) for status in get_args(Status)]
    counts.append(Fact(_("as stated"), unchecked))
    return {
        "facts": [wording.fact(fact) for fact in facts],
        "counts": [wording.fact(fact) for fact in counts if fact.value],
        "remarks": wording.text(project.header.remarks),
    }


def _certificate(
    test: Test, project: Project, wording: Wording, working: bool, brief: bool
) -> Json:
    parts = certificate(test, project, working, brief)
    return {
        "test": test.name,
        "title": wording.text(parts.title),
        "subject": wording.text(subject_of(test)),
        "standard": wording.text(standard_of(test)),
        "status": wording.cell(badge_of(test)),
        "brief": brief,
        "issued": wording.text(parts.issued),
        "draft": parts.draft,
        "stamp": wording.text(parts.stamp),
        "identity": [wording.fact(fact) for fact in parts.identity],
        "description": wording.text(test.header.description),
        "results": [wording.fact(fact) for fact in parts.results],
        "charts": wording.charts(parts.charts),
        "tables": wording.blocks(parts.tables),
        "readings": wording.blocks(parts.readings),
        "findings": wording.blocks(parts.findings),
        "remarks": wording.text(test.header.remarks),
        "working": wording.blocks(parts.working),
        "signatures": [
            {
                "role": wording.label(s.role),
                "name": wording.text(s.name),
                "date": wording.text(s.date),
            }
            for s in parts.signatures
        ],
        "fingerprint": fingerprint(test),
    }


def _typeset(report: Json, template: Path) -> bytes:
    try:
        return typeset_report(report, template)
    finally:
        if len(report["certificates"]) > _FEW:
            forget()
