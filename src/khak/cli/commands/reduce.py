"""khak reduce"""

from collections.abc import Sequence
from pathlib import Path

import click

from khak.cli import options
from khak.cli.batch.size import processes_for
from khak.cli.options import flag, option
from khak.cli.parsing import command
from khak.cli.projects import exit_on, finish, load, print_json
from khak.core.text import _
from khak.core.units import System
from khak.language.catalogue import Language
from khak.language.locale import Locale
from khak.report.document import project_json


@command(_("Show the results and checks of each test."))
@options.paths
@options.as_json
@flag("--strict", _("Exit with 1 also if a test must be repeated."))
@options.working
@options.uncertainty
@options.forms
@options.in_book
@option(
    "--jobs",
    _("The most processes to use for the JSON of a large batch. 1 starts no other."),
    type=click.IntRange(min=1),
    metavar="N",
    envvar="KHAK_JOBS",
)
@options.lang
@options.units
def reduce(
    paths: Sequence[Path],
    as_json: bool,
    strict: bool,
    working: bool,
    uncertainty: bool,
    forms: Sequence[Path],
    in_book: str | None,
    jobs: int | None,
    lang: Language,
    units: System,
) -> None:
    locale = Locale(lang, units)
    in_parts = as_json and not (uncertainty or forms)
    if in_parts and (processes := processes_for(paths, jobs)) > 1:
        from khak.cli.batch.document import batch_document  # a few sheets do without it

        if document := batch_document(paths, locale, processes):
            print(document.text)
            exit_on(document.levels, strict)
            return
    project = load(paths, forms, locale, in_book, uncertainty)
    if as_json:
        print_json(project_json(project, locale))
    else:
        from khak.report.view import show_project  # JSON does not wait for rich to load

        show_project(project, locale, working)
    finish(project, strict)
