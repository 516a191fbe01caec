"""khak calc"""

import sys
from collections.abc import Sequence
from pathlib import Path

import click

from khak.calculator.topics import TOPICS
from khak.cli import options
from khak.cli.documents import write_document
from khak.cli.options import (
    EXISTING_FILE,
    EXISTING_PATH,
    argument,
    flag,
    option,
)
from khak.cli.parsing import command, wrong_call
from khak.cli.projects import load, print_json
from khak.cli.reporting import tell_faults
from khak.core.text import Text, _
from khak.core.units import System
from khak.language.catalogue import Language
from khak.language.locale import Locale
from khak.reader.calculation import calculate
from khak.reader.labels.names import Names
from khak.reader.single_file import read_entry
from khak.report.blocks import Heading
from khak.report.calculation import calculation_blocks, calculation_json, topic_blocks, topics_table
from khak.report.recorded import recorded_blocks
from khak.report.terminal import show


@command(_("Soil mechanics. With no topic it lists them; with no values, a topic's names."))
@argument("topic", _("What to work out."), required=False)
@argument(
    "values",
    _("What is known, with its unit. Commas part the values of layers."),
    metavar="[NAME=VALUE]...",
    nargs=-1,
)
@option("--layers", _("A sheet of layers."), type=EXISTING_FILE)
@option(
    "--from tested",
    _("The project that holds the layers' samples."),
    type=EXISTING_PATH,
    multiple=True,
)
@options.document
@options.in_book
@options.as_json
@options.lang
@options.units
@flag("--help explain", _("Show this help or, after a topic, its own."))
def calc(
    topic: str | None,
    values: Sequence[str],
    layers: Path | None,
    tested: Sequence[Path],
    output: Path | None,
    in_book: str | None,
    as_json: bool,
    lang: Language,
    units: System,
    explain: bool,
) -> None:
    locale = Locale(lang, units)
    if explain and topic is None:
        print(click.get_current_context().get_help())
        return
    if topic is None:
        show([topics_table(list(TOPICS.values()))], locale)
        return
    if (name := Names((Text(name), ()) for name in TOPICS).find(topic)) is None:
        message = _("The topics are: {topics}.").fill(topics=[str(name) for name in TOPICS])
        raise wrong_call(message, "TOPIC")
    if explain or not (values or layers):
        show(topic_blocks(TOPICS[name]), locale)
        return
    pairs = [value.partition("=") for value in values]
    if bare := [left for left, _equals, right in pairs if not right.strip()]:
        message = _('"{found}" has no value. Write NAME=VALUE, with no spaces.').fill(found=bare[0])
        raise wrong_call(message, "NAME=VALUE")
    project = load(tested, (), locale, in_book) if tested else None
    if project:
        tell_faults(project, locale)
    sheet = read_entry(layers, TOPICS[name]).sheet if layers else None
    found = calculate(
        TOPICS[name], [(left, right) for left, _equals, right in pairs], sheet, project
    )
    if output and found.result:
        blocks = [
            *recorded_blocks(found.entry, {}),
            Heading(_("Results")),
            *calculation_blocks(found),
        ]
        inputs = [layers] if layers else []
        write_document(output, TOPICS[name].title, blocks, locale, project, inputs)
    if as_json:
        print_json(calculation_json(found, locale))
    else:
        show(calculation_blocks(found), locale)
    if found.result is None:
        sys.exit(1)
