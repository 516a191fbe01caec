"""A calculation, and a topic's help, for people and as JSON."""

from collections.abc import Iterator

from khak.calculator.topic import Topic
from khak.core.readings import every_field
from khak.core.text import _
from khak.language.locale import Locale
from khak.project.model import Test
from khak.report.blocks import Block, Findings, Heading, Label, Paragraph, Table, TableColumn
from khak.report.document import JSON_FORMAT, Json, checks_json, results_json, tables_json
from khak.report.record_blocks import result_blocks


def calculation_json(found: Test, locale: Locale) -> Json:
    return {
        "format": JSON_FORMAT,
        "results": results_json(found.result),
        "tables": tables_json(found.result),
        "checks": checks_json(found.checks, locale),
    }


def calculation_blocks(found: Test) -> Iterator[Block]:
    if found.result:
        yield from (*result_blocks(found.result), *found.charts())
    if found.checks:
        yield Findings(found.checks)


def topic_blocks(topic: Topic) -> list[Block]:
    """The names that a topic takes, and its examples."""
    fields = {field.label: field for field in every_field(topic.readings)}.values()
    rows = [
        [
            field.symbol or field.label.replace(" ", "_"),
            Label(field.label),
            field.template_unit or field.choices or None,
            None if field.help == field.label else field.help,
        ]
        for field in fields
    ]
    headings = (_("name to type"), _("quantity"), _("unit if none is typed"), _("remarks"))
    return [
        Heading(topic.title),
        Table([TableColumn(heading) for heading in headings], rows).without_gaps(),
        Heading(_("Examples")),
        *(Paragraph(f"khak calc {topic.name} {example}") for example in topic.examples),
    ]


def topics_table(topics: list[Topic]) -> Table:
    rows = [[str(topic.name), topic.title, topic.examples[0]] for topic in topics]
    return Table(
        [TableColumn(_("topic")), TableColumn(_("covers")), TableColumn(_("example"))], rows
    )
