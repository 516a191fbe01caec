"""khak standards"""

import sys
from collections.abc import Sequence
from pathlib import Path

from khak.cli import options
from khak.cli.options import (
    argument,
)
from khak.cli.parsing import command, wrong_call
from khak.cli.projects import print_json
from khak.cli.reporting import kind_of
from khak.core.checks import Refusal
from khak.core.text import _
from khak.formats.output import write_whole
from khak.language.catalogue import Language
from khak.language.locale import Locale
from khak.project.own_standard import bases_named
from khak.report.standards import every_standard, list_blocks, rule_blocks, standards_json
from khak.report.terminal import show
from khak.templates.filled import csv_of, workbook_of
from khak.templates.own_standard import standard_sheet


@command(_("List the standards, or one's rules, or write them as a sheet to check or change."))
@argument("words", _("A standard, such as ASTM D4318."), metavar="[NAME]", nargs=-1)
@options.output(_("The standard sheet to write: .xlsx or .csv."))
@options.as_json
@options.lang
def standards(words: Sequence[str], output: Path | None, as_json: bool, lang: Language) -> None:
    locale, name = Locale(lang), " ".join(words)
    every = [pair for bases in every_standard().values() for pair in bases]
    bases = list(bases_named(name)) if name else every
    if not bases or (output and not name):
        message = _('Name one of the standards that "khak standards" lists.')
        raise wrong_call(message, "NAME")
    if output:
        ending = kind_of(output, (".xlsx", ".csv"))
        if output.exists():
            message = _("{path} exists, and may hold your changes. Choose another name.")
            raise Refusal("template_exists", message, path=str(output))
        sheet = standard_sheet(name, bases, locale)
        content = (
            csv_of(sheet, lang) if ending == ".csv" else workbook_of([sheet], lang, keep_empty=True)
        )
        write_whole(output, content)
        print(output, file=sys.stderr if as_json else sys.stdout)
    if as_json:
        print_json(standards_json(bases, locale))
    elif not output:
        show(rule_blocks(bases) if name else list_blocks(), locale)
