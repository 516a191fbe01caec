"""Gives each column of a sheet its canonical label, and names those that khak does not know."""

import re
from dataclasses import replace
from typing import Any

from khak.core.cells import as_text, texts
from khak.core.checks import Check, warning
from khak.core.method import SheetType
from khak.core.normalise import clean_text, normal_unit
from khak.core.sheet import Column, Sheet
from khak.core.text import Text, _
from khak.reader.labels.known import TEST, Label, Labels, labels_of
from khak.reader.labels.meanings import other_meanings
from khak.reader.labels.names import implied_by, test_names
from khak.reader.values.convert import word_for

_LIKENESS = 0.7  # of a known label, below which naming it would only mislead
_DIAL_CONSTANT = re.compile(r"(?i)\A(?:dial|gau?ge|dial gau?ge) (?:constant|factor)|least count")


def name_columns(sheet: Sheet, sheet_type: SheetType[Any]) -> Sheet:
    """Known labels become canonical `Text`s. An unknown one stays a `str`, with a warning."""
    labels = labels_of(sheet_type)
    known = _known_labels(sheet, labels)
    checks = list(sheet.checks)

    def named(column: Column) -> Column:
        if column in known:
            field, unit = known[column]
            unit = unit and normal_unit(unit)
            return Column(field.label, unit, column.values, column.head, column.cells)
        if not (label := clean_text(column.label)) and column.unit:  # it is all in brackets
            column, label = replace(column, unit=None), f"({column.unit})"
        checks.append(_unknown(label, column, labels))
        return replace(column, label=label)

    written = [(c.label, label, c.head) for c, label in known.items() if label.field.may_mean]
    present = {label.field.label for label in known.values()}
    ways = tuple(other_meanings(written, present, labels))
    sheet = _with_implied_value(sheet.with_columns(named), labels)
    return replace(
        sheet,
        test=sheet_type.name,
        checks=tuple(dict.fromkeys([*checks, *(way.note for way in ways)])),
        other_ways=sheet.other_ways + ways,
    )


def _known_labels(sheet: Sheet, labels: Labels) -> dict[Column, Label]:
    known: dict[Column, Label] = {}
    for column in sheet.columns():
        if isinstance(column.label, Text) and column.label in labels.fields:
            label = Label(labels.fields[column.label], column.unit)
        elif found := labels.read(_heading(column)):
            label = found
        else:
            continue
        if label.field is TEST and _numbers_tests(column):
            label = label._replace(field=labels.test_number or TEST)
        known[column] = label
    # h1 is the first head beside h2, and the second beside h0.
    shared = {column: fields for column in known if (fields := labels.sharing(column.label))}
    taken = {label.field for column, label in known.items() if column not in shared}
    for column, fields in shared.items():
        free = next((field for field in fields if field not in taken), fields[0])
        known[column] = known[column]._replace(field=free)
    return known


def _heading(column: Column) -> str:
    return f"{column.label} ({column.unit})" if column.unit else column.label


def _numbers_tests(column: Column) -> bool:
    """Whether "test" heads 1, 2, 3 or T1, T2, and not the name of the sheet's test."""
    cells = {as_text(cell) for cell in column.values if cell is not None}
    return len(cells) > 1 and not any(map(test_names().find, cells))


def _unknown(label: str, column: Column, labels: Labels) -> Check:
    message = _('The label "{label}" is unknown and was not used. Is it "{nearest}"?')
    nearest = labels.near(label, _LIKENESS)
    if _DIAL_CONSTANT.search(label):
        message = _(
            'The label "{label}" is unknown and was not used. Give the size of a division as '
            "the unit of its readings, as in (0.01 mm)."
        )
    elif not nearest:
        message = _(
            'The label "{label}" is unknown and was not used. Rename it as in the template, '
            "or move it to the remarks."
        )
    return warning("unknown_label", message, column.head, label=label, nearest=nearest)


def _with_implied_value(sheet: Sheet, labels: Labels) -> Sheet:
    """Adds the line that the test's name implies, as "modified proctor" implies the effort."""
    named = (column for column in sheet.columns() if column.label == TEST.label)
    for column in (Column(TEST.label, None, [sheet.test]), *named):
        implied = implied_by(next(iter(texts(column.values)), ""))
        if implied and (field := labels.fields.get(implied[0])):
            given = (c.values for c in sheet.columns() if c.label == field.label)
            if not any(word_for(text, field) == implied[1] for c in given for text in texts(c)):
                line = replace(column, label=field.label, values=[implied[1]])
                sheet = replace(sheet, lines=(*sheet.lines, line))
    return sheet
