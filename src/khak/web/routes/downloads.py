"""A project's report and exports, as its tests stand now."""

from starlette.responses import Response

from khak.core.checks import Refusal
from khak.core.text import _
from khak.labbook import projects
from khak.labbook.reduction import reduce_project
from khak.project.model import Project
from khak.report.ags.export import ags_of
from khak.report.document import Json, checks_json
from khak.report.pdf import project_pdf
from khak.report.workbook import project_workbook
from khak.templates.filled import workbook_of
from khak.web.calls import Call, Endpoint, download
from khak.web.tasks import Answer, Task, slowly


def reported(call: Call) -> Project:
    project = (
        reduce_project(call.book, projects.fetch(call.book, call.number("id")).id)
        .as_reported()
        .project
    )
    if not project.tests:
        raise Refusal("no_tests", _("This project has no tests yet. Add one first."))
    return project


def _file(call: Call, ending: str, content: bytes) -> Response:
    return download(f"{projects.fetch(call.book, call.number('id')).name}{ending}", content)


def report(call: Call) -> Answer:
    brief = bool(call.number("brief", 0))

    def written(task: Task) -> Response:
        content = project_pdf(reported(call), call.locale, brief=brief, progress=task.track)
        task.need_wanted()
        return _file(call, ".pdf", content)

    return slowly(call, written)


def results(call: Call) -> Response:
    return _file(call, " results.xlsx", project_workbook(reported(call), call.locale))


def readings(call: Call) -> Response:
    project = reported(call)
    entries = (*project.lists, *(test.entry for test in project.tests))
    workbook = workbook_of([entry.sheet for entry in entries], call.locale.language)
    return _file(call, " readings.xlsx", workbook)


def ags(call: Call) -> Json:
    """The file comes with what it had to leave out."""
    content, checks = ags_of(reported(call))
    return {
        "name": f"{projects.fetch(call.book, call.number('id')).name}.ags",
        "text": content.decode(),
        "checks": checks_json(checks, call.locale),
    }


ROUTES = (
    Endpoint("GET", "/projects/{id}/report.pdf", "technician", report),
    Endpoint("GET", "/projects/{id}/results.xlsx", "technician", results),
    Endpoint("GET", "/projects/{id}/readings.xlsx", "technician", readings),
    Endpoint("GET", "/projects/{id}/ags", "technician", ags),
)
