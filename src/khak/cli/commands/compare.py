"""khak compare"""

from collections.abc import Sequence
from pathlib import Path

from khak.cli import options
from khak.cli.documents import write_document
from khak.cli.options import option
from khak.cli.parsing import command
from khak.cli.projects import finish, load, print_json
from khak.cli.reporting import tell_faults
from khak.core.text import _
from khak.core.units import System
from khak.language.catalogue import Language
from khak.language.locale import Locale
from khak.reader.comparison_groups import comparisons
from khak.report.comparison import comparison_blocks, comparison_json
from khak.report.terminal import show


@command(_("Set a series of samples side by side."))
@options.paths
@option(
    "--by",
    _('The label that varies, such as depth or "additive content".'),
    metavar="LABEL",
    required=True,
)
@option(
    "--reference",
    _("Its value in the test that ratios are taken to. The first, if left out."),
    metavar="VALUE",
)
@options.document
@options.as_json
@options.forms
@options.in_book
@options.lang
@options.units
def compare(
    paths: Sequence[Path],
    by: str,
    reference: str | None,
    output: Path | None,
    as_json: bool,
    forms: Sequence[Path],
    in_book: str | None,
    lang: Language,
    units: System,
) -> None:
    locale = Locale(lang, units)
    project = load(paths, forms, locale, in_book)
    tell_faults(project, locale)
    series, checks = comparisons(project, by, reference)
    if output:
        write_document(output, _("Comparison"), comparison_blocks(series, checks), locale, project)
    if as_json:
        print_json(comparison_json(series, checks, locale))
    elif not output:
        show(comparison_blocks(series, checks), locale)
    finish(project)
