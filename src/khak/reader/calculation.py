"""A calculation from values that were typed as NAME=VALUE, and a sheet of layers."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from khak.calculator.idle import idle_values
from khak.calculator.layers import Layer, with_samples
from khak.calculator.topic import Topic
from khak.core.checks import Check, Refusal, note, status_of
from khak.core.normalise import plain_text
from khak.core.places import Source
from khak.core.readings import every_field, fields_of, tables_of
from khak.core.rounding import Measure
from khak.core.sheet import Column, Sheet
from khak.core.text import Text, _
from khak.project.model import Entry, Project, Test
from khak.reader.labels.known import labels_of
from khak.reader.read import entry_of

_FRACTION = re.compile(r"0?\.\d*[1-9]\d*|1(\.0*)?")


def calculate(
    topic: Topic,
    values: Sequence[tuple[str, str]],
    layers: Sheet | None = None,
    project: Project | None = None,
) -> Test:
    """A typed value replaces the sheet's. With an error among its checks there is no result."""
    sheet = layers or Sheet(Source(topic.name), topic.name)
    entry, checks = Entry(sheet, topic), list[Check]()
    try:
        typed = list(_lines(topic, values, checks))
        kept = [line for line in sheet.lines if line.label not in {new.label for new in typed}]
        for line in (line for line in sheet.lines if line not in kept and len(line.values)):
            message = _('The "{label}" that was typed replaces this one.')
            checks.append(note("replaced_value", message, line.cell(0), label=Text(line.label)))
        entry = entry_of(replace(sheet, lines=(*kept, *typed)), topic)
        checks += entry.checks
        if entry.readings is None or status_of(checks) == "error":
            return Test(entry, tuple(checks))
        readings, borrowed = with_samples(entry.readings, project)
        result = topic.run(readings, entry.readings)
        checks += idle_values(topic, readings, entry.readings, result)
    except Refusal as refusal:
        return Test(entry, (refusal.check, *checks))
    return Test(entry, (*result.checks, *checks, *borrowed), readings, result)


def _lines(
    topic: Topic, values: Sequence[tuple[str, str]], checks: list[Check]
) -> Iterator[Column]:
    labels, counts = labels_of(topic), {}
    layered = {
        f.label for table in tables_of(topic.readings).values() for f in every_field(table.record)
    }
    own = layered | {field.label for field in fields_of(topic.readings).values()}
    for name, text in values:
        if (label := labels.find(name)) not in own or label is None:
            message = _('"{name}" is not a name in this topic. "khak calc {topic}" lists them.')
            raise Refusal("unknown_label", message, name=name, topic=str(topic.name))
        parts = [part.strip() for part in (re.split("[,،]", text) if label in layered else [text])]
        counts[str(label)] = len(parts)
        for n, part in enumerate(parts):
            if labels.fields[label].unit == "%" and _FRACTION.fullmatch(plain_text(part)):
                message = _(
                    "{name}={typed} was read as {meant}. For so few percent, add the % sign."
                )
                meant = Measure(100 * float(plain_text(part)), "%")
                checks.append(note("fraction_assumed", message, name=name, typed=part, meant=meant))
                parts[n] = f"{meant.value:.12g}%"
        yield Column(label, None, [part or None for part in parts])
    if set(counts.values()) - {1, counts.get(fields_of(Layer)["thickness"].label, 1)}:
        message = _(
            "Commas part the layers: give as many values as thicknesses, or one for all. "
            "The decimal mark is a point."
        )
        raise Refusal("several_values", message)
