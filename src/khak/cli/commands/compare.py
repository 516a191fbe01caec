"""khak compare"""

from typing import Annotated

import typer

from khak.cli.documents import Document, write_document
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
from khak.cli.reporting import tell_faults
from khak.core.text import _
from khak.language.locale import Locale
from khak.reader.comparison_groups import comparisons
from khak.report.comparison import comparison_blocks, comparison_json
from khak.report.terminal import show

HELP = _("Set a series of samples side by side.")


def compare(
    paths: Paths,
    by: Annotated[
        str,
        typer.Option(
            "--by",
            metavar="LABEL",
            help=helping(_('The label that varies, such as depth or "additive content".')),
        ),
    ],
    reference: Annotated[
        str | None,
        typer.Option(
            "--reference",
            metavar="VALUE",
            help=helping(
                _("Its value in the test that ratios are taken to. The first, if left out.")
            ),
        ),
    ] = None,
    output: Document = None,
    as_json: AsJson = False,
    form: FormFile = None,
    in_book: InBook = None,
    lang: Lang = "en",
    units: Units = "si",
) -> None:
    locale = Locale(lang, units)
    project = load(paths, form, locale, in_book)
    tell_faults(project, locale)
    series, checks = comparisons(project, by, reference)
    if output:
        write_document(output, _("Comparison"), comparison_blocks(series, checks), locale, project)
    if as_json:
        print_json(comparison_json(series, checks, locale))
    elif not output:
        show(comparison_blocks(series, checks), locale)
    finish(project)
