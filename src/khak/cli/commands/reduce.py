"""khak reduce"""

from collections.abc import Sequence
from pathlib import Path

from khak.cli import options
from khak.cli.options import flag
from khak.cli.parsing import command
from khak.cli.projects import finish, load, print_json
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
    lang: Language,
    units: System,
) -> None:
    locale = Locale(lang, units)
    project = load(paths, forms, locale, in_book, uncertainty)
    if as_json:
        print_json(project_json(project, locale))
    else:
        from khak.report.view import show_project  # JSON does not wait for rich to load

        show_project(project, locale, working)
    finish(project, strict)
