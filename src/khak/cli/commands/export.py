"""khak export"""

from collections.abc import Sequence
from pathlib import Path

from khak.cli import options
from khak.cli.parsing import command
from khak.cli.projects import finish, load
from khak.cli.reporting import kind_of, tell, tell_faults
from khak.core.text import _
from khak.formats.output import write_whole
from khak.language.catalogue import Language
from khak.language.locale import Locale


@command(_("Write the results as an AGS file, or the readings as a workbook of sheets."))
@options.paths
@options.output(_("The file to write: .ags or .xlsx."), required=True)
@options.forms
@options.in_book
@options.lang
def export(
    paths: Sequence[Path], output: Path, forms: Sequence[Path], in_book: str | None, lang: Language
) -> None:
    locale = Locale(lang)
    kind = kind_of(output, (".ags", ".xlsx"))
    project = load(paths, forms, locale, in_book)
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
