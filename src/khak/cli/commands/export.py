"""khak export"""

from pathlib import Path
from typing import Annotated

import typer

from khak.cli.options import FormFile, InBook, Lang, Paths, finish, helping, load
from khak.cli.reporting import kind_of, tell, tell_faults
from khak.core.text import _
from khak.formats.output import write_whole
from khak.language.locale import Locale

HELP = _("Write the results as an AGS file, or the readings as a workbook of sheets.")


def export(
    paths: Paths,
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", dir_okay=False, help=helping(_("The file to write: .ags or .xlsx."))
        ),
    ],
    form: FormFile = None,
    in_book: InBook = None,
    lang: Lang = "en",
) -> None:
    locale = Locale(lang)
    kind = kind_of(output, (".ags", ".xlsx"), locale)
    project = load(paths, form, locale, in_book)
    tell_faults(project, locale)
    if not project.tests:
        finish(project)  # an empty file must not replace an earlier one
    if kind == ".ags":
        from khak.report.ags.export import ags_of

        content, checks = ags_of(project)
        for check in checks:
            tell(check, locale)
    else:
        from khak.templates.filled import workbook_of

        entries = [*project.lists, *(test.entry for test in project.tests)]
        content = workbook_of([entry.sheet for entry in entries if entry.sheet.test], lang)
    write_whole(output, content, project.inputs)
    print(output)
    finish(project)
