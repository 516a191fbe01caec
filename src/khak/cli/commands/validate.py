"""khak validate"""

import datetime as dt
from pathlib import Path
from typing import Annotated

import typer

from khak.cli.documents import write_document
from khak.cli.options import AsJson, Lang, helping, print_json
from khak.core.text import _
from khak.language.locale import Locale
from khak.report.blocks import Paragraph
from khak.report.terminal import show
from khak.validation.record import case_tables, record_blocks, record_json, summary
from khak.validation.reference import expectations, run_case

HELP = _("Run the reference cases on this installation and write a record of it.")


def validate(
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", dir_okay=False, help=helping(_("A .pdf or .xlsx file to write."))
        ),
    ] = Path("khak-validation.pdf"),
    as_json: AsJson = False,
    lang: Lang = "en",
) -> None:
    locale, today = Locale(lang), dt.date.today()
    cases = [run_case(name, expected) for name, expected in expectations().items()]
    wrong = [case for case in cases if not case.right]
    write_document(output, _("Validation record"), record_blocks(cases, today), locale)
    if as_json:
        print_json(record_json(cases, today))
    else:
        show([*case_tables(wrong), Paragraph(summary(cases))], locale)
    if wrong:
        raise typer.Exit(1)
