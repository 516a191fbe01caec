"""khak audit"""

import sys
from collections.abc import Sequence
from pathlib import Path

from khak.cli import options
from khak.cli.options import (
    EXISTING_PATH,
    argument,
    flag,
)
from khak.cli.parsing import command
from khak.cli.progress import bar
from khak.cli.projects import finish, print_json
from khak.cli.reporting import kind_of
from khak.core.text import _
from khak.core.units import System
from khak.formats.output import write_whole
from khak.language.catalogue import Language
from khak.language.locale import Locale
from khak.report.paper import Paper


@command(_("Recompute what AGS files and workbooks report, and list what cannot be right."))
@argument(
    "files",
    _("AGS files, filled forms, or folders of them."),
    metavar="FILE...",
    type=EXISTING_PATH,
    nargs=-1,
    required=True,
)
@options.as_json
@options.output(_("Write the findings with their charts to this .pdf file."))
@flag("--strict", _("Exit with 1 also if anything is found."))
@options.forms
@options.paper
@options.lang
@options.units
def audit(
    files: Sequence[Path],
    as_json: bool,
    output: Path | None,
    strict: bool,
    forms: Sequence[Path],
    paper: Paper,
    lang: Language,
    units: System,
) -> None:
    from khak.audit.files import audit_paths
    from khak.report import workbook_audit as views

    locale = Locale(lang, units)
    if output:
        kind_of(output, [".pdf"])
    with bar(_("Auditing the files"), locale) as progress:
        found = audit_paths(files, forms, progress, brief=not as_json)
    if output:
        write_whole(output, views.audits_pdf(found, locale, paper=paper), found.project.inputs)
    if as_json:
        print_json(views.audits_json(found, locale))
    elif output:
        print(output)
    else:
        from khak.report.terminal import show

        show(views.audits_blocks(found), locale)
    if strict and not found.is_clean:
        sys.exit(1)
    finish(found.project)
