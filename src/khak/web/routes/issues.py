"""Issuing a job's report."""

from collections.abc import Sequence
from functools import partial

from starlette.responses import Response

from khak.core.checks import Check
from khak.labbook import issuing, listing, reports
from khak.labbook.next_issue import next_issue
from khak.labbook.reports import File, StoredReport
from khak.project.model import Project
from khak.project.report_issue import Outstanding, Revised
from khak.report.document import Json, checks_json
from khak.report.issue import changes_block, outstanding_block
from khak.report.issued_files import issued_files
from khak.web.blocks import blocks_json
from khak.web.calls import Call, Endpoint, download
from khak.web.tasks import Answer, Task, slowly
from khak.web.together import offered_json, offers_in


def show(call: Call) -> Json:
    """The issues so far, what the next would hold, and the tests that wait for a step of review."""
    book, job = call.book, call.job()
    coming = next_issue(book, job.id)
    reduction, last = coming.reduction, coming.last
    waiting = [
        sheet
        for sheet in reduction.sheets
        if sheet.issue and (not sheet.approval or sheet in coming.differing)
        if reduction.test(sheet).result or sheet.state != "draft"
    ]
    offers = {} if job.withdrawn else offers_in(call, reduction, waiting)
    listed = listing.listed(book, [sheet.id for sheet in waiting])
    obstacle = issuing.obstacle(coming, call.who)
    return {
        "project": job._asdict(),
        "issues": [_issue(call, report) for report in reports.of_project(book, job.id)],
        "next": {
            "number": issuing.number_for(book, job.id, coming),
            "issue": last.issue + 1 if last else 1,
            "fingerprint": coming.fingerprint,
            "obstacle": obstacle and call.locale.check(obstacle.check),
            "laboratory": coming.project.details.laboratory,
            "client": coming.project.details.client,
            **_account(
                call, len(coming.project.tests), coming.outstanding, coming.changes, bool(last)
            ),
        },
        "tests": [offered_json(call, test, offers) for test in listed],
    }


def _issue(call: Call, report: StoredReport) -> Json:
    return {
        "name": report.name,
        "at": report.at,
        "signatory": report.signatory,
        "reason": report.reason,
        "files": [{"id": id, "name": name} for id, name in reports.files_of(call.book, report.id)],
        **_account(call, *reports.account_of(call.book, report.id), report.issue > 1),
    }


def _account(
    call: Call,
    tests: int,
    outstanding: Sequence[Outstanding],
    changes: Sequence[Revised],
    replaces: bool,
) -> Json:
    return {
        "counts": {"approved": tests, "outstanding": len(outstanding)},
        "outstanding": blocks_json([outstanding_block(outstanding)], call.locale),
        "changes": blocks_json([changes_block(changes)], call.locale) if replaces else None,
    }


def issue(call: Call) -> Answer:
    return slowly(call, partial(_issued, call), lasting=True)


def _issued(call: Call, task: Task) -> Json:
    """The answer says what the AGS file had to leave out."""
    checks: list[Check] = []

    def written(project: Project) -> list[File]:
        brief = call.given.get("brief") is True
        files, found = issued_files(project, call.locale, brief=brief, progress=task.track)
        task.need_wanted()
        checks.extend(found)
        return files

    book, job = call.book, call.job()
    typed = call.text("number"), call.text("comment"), call.text("fingerprint")
    id = issuing.issue(book, job.id, call.who, *typed, written)
    report = next(one for one in reports.of_project(book, job.id) if one.id == id)
    return _issue(call, report) | {"checks": checks_json(checks, call.locale)}


def issued_file(call: Call) -> Response:
    return download(*reports.file(call.book, call.number("id")))


ROUTES = (
    Endpoint("GET", "/projects/{id}/issues", "technician", show),
    Endpoint("POST", "/projects/{id}/issues", "reviewer", issue),
    Endpoint("GET", "/issued-files/{id}", "technician", issued_file),
)
