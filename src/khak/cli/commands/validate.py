"""khak validate"""

import datetime as dt
import sys
from pathlib import Path

from khak.cli import options
from khak.cli.documents import write_document
from khak.cli.parsing import command
from khak.cli.projects import print_json
from khak.core.text import _
from khak.language.catalogue import Language
from khak.language.locale import Locale
from khak.report.blocks import Paragraph
from khak.report.terminal import show
from khak.validation.record import case_tables, record_blocks, record_json, summary
from khak.validation.reference import expectations, run_case


@command(_("Run the reference cases on this installation and write a record of it."))
@options.output(_("A .pdf or .xlsx file to write."), default=Path("khak-validation.pdf"))
@options.as_json
@options.lang
def validate(output: Path, as_json: bool, lang: Language) -> None:
    locale, today = Locale(lang), dt.date.today()
    cases = [run_case(name, expected) for name, expected in expectations().items()]
    wrong = [case for case in cases if not case.right]
    write_document(output, _("Validation record"), record_blocks(cases, today), locale)
    if as_json:
        print_json(record_json(cases, today))
    else:
        show([*case_tables(wrong), Paragraph(summary(cases))], locale)
    if wrong:
        sys.exit(1)
