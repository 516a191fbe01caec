"""Following and cancelling the work that another route began."""

from khak.report.document import Json
from khak.web.calls import Call, Endpoint
from khak.web.tasks import Answer, tasks_of


def follow(call: Call) -> Answer:
    tasks = tasks_of(call)
    return tasks.answer_of(tasks.fetch(call.text("id"), call.author))


def cancel(call: Call) -> Json:
    """The task's own answer says whether this came in time."""
    tasks_of(call).fetch(call.text("id"), call.author).cancelled = True
    return {}


ROUTES = (
    Endpoint("GET", "/tasks/{id}", "technician", follow),
    Endpoint("DELETE", "/tasks/{id}", "technician", cancel),
)
