"""khak calc"""

from pathlib import Path
from typing import Annotated

import typer

from khak.calculator.topics import TOPICS
from khak.cli.documents import Document, write_document
from khak.cli.options import AsJson, InBook, Lang, Units, helping, load, print_json
from khak.cli.reporting import tell_faults
from khak.core.text import Text, _
from khak.language.locale import Locale
from khak.reader.calculation import calculate
from khak.reader.labels.names import Names
from khak.reader.single_file import read_entry
from khak.report.blocks import Heading
from khak.report.calculation import calculation_blocks, calculation_json, topic_blocks, topics_table
from khak.report.recorded import recorded_blocks
from khak.report.terminal import show

HELP = _("Soil mechanics. With no topic it lists them; with no values, a topic's names.")


def calc(
    context: typer.Context,
    topic: Annotated[
        str | None, typer.Argument(metavar="TOPIC", help=helping(_("What to work out.")))
    ] = None,
    values: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="NAME=VALUE",
            help=helping(_("What is known, with its unit. Commas part the values of layers.")),
        ),
    ] = None,
    layers: Annotated[
        Path | None,
        typer.Option(
            "--layers", exists=True, dir_okay=False, help=helping(_("A sheet of layers."))
        ),
    ] = None,
    tested: Annotated[
        list[Path] | None,
        typer.Option(
            "--from", exists=True, help=helping(_("The project that holds the layers' samples."))
        ),
    ] = None,
    output: Document = None,
    in_book: InBook = None,
    as_json: AsJson = False,
    lang: Lang = "en",
    units: Units = "si",
    explain: Annotated[
        bool, typer.Option("--help", help=helping(_("Show this help or, after a topic, its own.")))
    ] = False,
) -> None:
    locale = Locale(lang, units)
    if explain and topic is None:
        print(context.get_help())
        return
    if topic is None:
        show([topics_table(list(TOPICS.values()))], locale)
        return
    if (name := Names((Text(name), ()) for name in TOPICS).find(topic)) is None:
        message = _("The topics are: {topics}.").fill(topics=[str(name) for name in TOPICS])
        raise typer.BadParameter(locale.format(message), param_hint="TOPIC")
    if explain or not (values or layers):
        show(topic_blocks(TOPICS[name]), locale)
        return
    pairs = [value.partition("=") for value in values or ()]
    if bare := [left for left, _equals, right in pairs if not right.strip()]:
        message = _('"{found}" has no value. Write NAME=VALUE, with no spaces.').fill(found=bare[0])
        raise typer.BadParameter(locale.format(message), param_hint="NAME=VALUE")
    project = load(tested, None, locale, in_book) if tested else None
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
        raise typer.Exit(1)
