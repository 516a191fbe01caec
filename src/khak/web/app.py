"""The web application: the page's files, and the routes behind it."""

import mimetypes
from collections.abc import Collection
from pathlib import Path

from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.routing import Mount
from starlette.staticfiles import StaticFiles

from khak import report
from khak.labbook.index import reindex
from khak.labbook.store import LabBook
from khak.language.locale import Locale
from khak.web.guard import Guard
from khak.web.routes import (
    clocks,
    downloads,
    issues,
    loggers,
    own_forms,
    people,
    projects,
    review,
    samples,
    sheets,
    tasks,
    today,
    tools,
)
from khak.web.tasks import Tasks
from khak.web.throttle import Throttle
from khak.web.words import PAGE

# The routes of review end with one that takes any step of a sheet, so they come last.
_MODULES = (
    *(people, projects, downloads, samples, today, issues, tasks),
    *(sheets, clocks, loggers, own_forms, tools, review),
)
ENDPOINTS = tuple(endpoint for module in _MODULES for endpoint in module.ROUTES)


def application(book: LabBook, locale: Locale, names: Collection[str] = ()) -> Starlette:
    """`locale` is for a browser that has not chosen its own."""
    # Windows takes these from its registry, where they may be wrong.
    for media, suffix in (("text/javascript", ".js"), ("text/css", ".css")):
        mimetypes.add_type(media, suffix)
    reindex(book)
    app = Starlette(
        routes=[
            *(endpoint.route() for endpoint in ENDPOINTS),
            Mount("/fonts", StaticFiles(directory=Path(report.__file__).with_name("fonts"))),
            Mount("/", StaticFiles(directory=PAGE, html=True)),
        ],
        middleware=[Middleware(Guard, names)],
    )
    app.state.book, app.state.locale, app.state.throttle = book, locale, Throttle()
    app.state.tasks = Tasks()
    return app
