"""khak reduce"""

from typing import Annotated

import typer

from khak.cli.options import (
    AsJson,
    FormFile,
    InBook,
    Lang,
    Paths,
    Units,
    finish,
    helping,
    load,
    print_json,
)
from khak.cli.reporting import WithUncertainty, Working
from khak.core.text import _
from khak.language.locale import Locale
from khak.report.document import project_json

HELP = _("Show the results and checks of each test.")


def reduce(
    paths: Paths,
    as_json: AsJson = False,
    strict: Annotated[
        bool,
        typer.Option("--strict", help=helping(_("Exit with 1 also if a test must be repeated."))),
    ] = False,
    working: Working = False,
    uncertainty: WithUncertainty = False,
    form: FormFile = None,
    in_book: InBook = None,
    lang: Lang = "en",
    units: Units = "si",
) -> None:
    locale = Locale(lang, units)
    project = load(paths, form, locale, in_book, uncertainty)
    if as_json:
        print_json(project_json(project, locale))
    else:
        from khak.report.view import show_project  # JSON does not wait for rich to load

        show_project(project, locale, working)
    finish(project, strict)
