"""khak template"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from khak.cli import options
from khak.cli.options import argument
from khak.cli.parsing import command, wrong_call
from khak.core.checks import Refusal
from khak.core.method import Method, SheetType
from khak.core.places import Source
from khak.core.readings import Readings
from khak.core.rules import Rules
from khak.core.sheet import Sheet
from khak.core.standard import Standard
from khak.core.text import _
from khak.core.units import System
from khak.formats.output import write_whole
from khak.language.catalogue import Language
from khak.language.locale import Locale
from khak.project.sheet_types import NAMES, load_sheet_type
from khak.reader.labels.names import implied_by, sheet_type_named, unknown_test
from khak.reader.read import entry_of
from khak.reader.single_file import holds_only_blanks
from khak.templates.blank import template_csv, template_workbook


@command(_("Write blank sheets to type into, or to print for the bench."))
@argument(
    "tests",
    _("Tests, or lists such as project and equipment. With none, all."),
    metavar="[TEST]...",
    nargs=-1,
)
@options.output(_("The file to write: .xlsx, or .csv for a single sheet."), required=True)
@options.lang
@options.units
def template(tests: Sequence[str], output: Path, lang: Language, units: System) -> None:
    locale = Locale(lang, units)
    chosen = _forms(tests, locale) if tests else [load_sheet_type(name) for name in NAMES]
    suffix = output.suffix.lower()
    if suffix != ".xlsx" and (suffix != ".csv" or len(chosen) != 1):
        message = _("Name an .xlsx file, or a .csv file and exactly one test.")
        raise wrong_call(message, "--output")
    if output.exists() and not holds_only_blanks(output):
        message = _("{path} exists, and may hold your changes. Choose another name.")
        raise Refusal("template_exists", message, path=str(output))
    content = (
        template_csv(chosen[0], locale) if suffix == ".csv" else template_workbook(chosen, locale)
    )
    write_whole(output, content)
    print(output)


def _as_named(form: SheetType[Any], name: str) -> SheetType[Any]:
    """The test, with the standard that a name such as "modified proctor" implies."""
    readings = entry_of(Sheet(Source(name), name)).readings
    if not readings or not isinstance(form, Method) or not implied_by(name):
        return form
    standards = map(form.rulebook.named, form.standards)
    first = next((one.name for one in standards if _in_scope(readings, one)), None)
    return replace(form, printed_standard=first)


def _in_scope(readings: Readings, standard: Standard) -> bool:
    """Whether each choice of a blank sheet is allowed by the scope rule of the same name."""
    rules = Rules(standard)
    return all(
        rules.limit(rule.type).allows(chosen)
        for name, rule in standard.rules.items()
        if rule.type.scope and isinstance(chosen := getattr(readings, name, None), str)
    )


def _forms(words: Sequence[str], locale: Locale) -> list[SheetType[Any]]:
    """A name of several words needs no quotes: the longest that is known is taken."""
    chosen = []
    while words:
        names = (
            (end, sheet_type_named(" ".join(words[:end]))) for end in range(len(words[:5]), 0, -1)
        )
        end, form = next(((end, form) for end, form in names if form), (0, None))
        if form is None:
            raise click.BadParameter(locale.check(unknown_test(words[0])), param_hint="TEST")
        chosen.append(_as_named(form, " ".join(words[:end])))
        words = words[end:]
    return chosen
