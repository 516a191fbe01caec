"""A learnt form as JSON, and as the blocks of a page or a terminal."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict

from khak.core.checks import Check
from khak.core.places import Cell
from khak.core.text import Text, _
from khak.language.locale import Locale
from khak.reader.forms.arrange import MappedSheet
from khak.reader.forms.comparison import Comparison, comparisons
from khak.reader.forms.learn import LearntForm, LearntTest, Question, Reading, WorkedValue
from khak.report.blocks import (
    AsGiven,
    Badge,
    Block,
    Facts,
    Findings,
    Heading,
    Label,
    Paragraph,
    Table,
    TableColumn,
)
from khak.report.document import JSON_FORMAT, Json, test_json
from khak.report.record_blocks import result_facts

_BASES = {
    "arithmetic": Badge("ok", _("the arithmetic")),
    "person": Badge("ok", _("your word")),
    "label": Badge("warning", _("its label alone")),
    "guess": Badge("warning", _("a guess")),
}
_VERDICTS = {True: Badge("ok", _("agrees")), False: Badge("warning", _("differs")), None: None}
# These are said by the tables.
_SHOWN = ("unproved_reading", "unfilled_mapping", "differs_from_form")


def learnt_json(form: LearntForm, locale: Locale) -> Json:
    """`parts` says where things stand, and `tests` is what the mapping reads in the workbook."""
    return {
        "format": JSON_FORMAT,
        "mapping": form.mapping,
        "parts": [_part_json(test) for test in form.tests],
        "questions": [_question_json(question, locale) for question in form.questions],
        "tests": [
            test_json(test, locale) | {"stated": list(map(_comparison_json, comparisons(test)))}
            for learnt in form.tests
            for test in learnt.reduced
        ],
    }


def _part_json(test: LearntTest) -> Json:
    return {
        "test": test.test,
        "source": {"file": test.source.file, "sheet": test.source.sheet},
        "readings": [_placed(one) | {"basis": one.basis} for one in test.readings],
        "worked": [_placed(one) | {"agrees": one.agrees} for one in test.worked],
        "missing": list(test.missing),
    }


def _placed(one: Reading | WorkedValue) -> Json:
    return {"label": one.label, "unit": one.unit, "address": one.address, "heading": one.heading}


def _question_json(question: Question, locale: Locale) -> Json:
    return {
        "text": locale.format(question.text),
        "test": question.test,
        "label": question.label,
        "cells": [cell.address for cell in question.cells],
        "choices": [
            {"text": locale.format(choice.text), "answer": asdict(choice.answer)}
            for choice in question.choices
        ],
    }


def _comparison_json(one: Comparison) -> Json:
    return {
        "result": one.name,
        "sheet": one.cell.source.sheet,
        "cell": one.cell.address,
        "stated": one.stated.value,
        "recomputed": one.own.value,
        "unit": one.stated.unit,
        "agrees": one.agrees,
    }


def learnt_blocks(form: LearntForm) -> Iterator[Block]:
    """For each test: what was taken from where, and khak's results beside the form's."""
    for test in form.tests:
        yield Heading(Text("{test} · {source}").fill(test=test.test, source=test.source.short))
        yield _readings(test.readings)
        if worked := [one for one in test.worked if not one.is_result]:
            yield _worked(worked)
        if found := [one for reduced in test.reduced for one in comparisons(reduced)]:
            yield comparison_table(found)
        elif test.reduced and (result := test.reduced[0].result):
            headlines = [fact for fact in result_facts(result) if fact.headline]
            yield Facts(headlines, _("Recomputed results. The form's own were not found"))
        if test.missing:
            message = _('These were not found, and are marked "?" in the mapping: {labels}.')
            yield Paragraph(message.fill(labels=list(test.missing)))
        yield Findings(_alarms(test))


def unproved_in(test: LearntTest) -> list[Text]:
    """The labels that its mapping lists as unproved."""
    sheets = (s for reduced in test.reduced if isinstance(s := reduced.entry.sheet, MappedSheet))
    parts = (piece.part for sheet in sheets for piece in sheet.pieces)
    return list(dict.fromkeys(label for part in parts for label in part.unproved))


def _alarms(test: LearntTest) -> list[Check]:
    checks = (check for reduced in test.reduced for check in reduced.checks)
    return list(dict.fromkeys(c for c in checks if c.level != "note" and c.id not in _SHOWN))


def _place_table(
    placed: Sequence[Reading | WorkedValue], last: Text, values: Sequence[object], title: Text
) -> Table:
    labels = [_("quantity"), _("unit"), _("cells"), _("the form's label"), last]
    rows = [
        [Label(one.label), one.unit, one.address, one.heading or None, value]
        for one, value in zip(placed, values, strict=True)
    ]
    return Table([TableColumn(label) for label in labels], rows, title).without_gaps()


def _readings(readings: Sequence[Reading]) -> Table:
    ordered = sorted(readings, key=lambda one: not one.is_proved)
    return _place_table(
        ordered, _("rests on"), [_BASES[one.basis] for one in ordered], _("Readings")
    )


def _worked(worked: Sequence[WorkedValue]) -> Table:
    verdicts = [_VERDICTS[one.agrees] for one in worked]
    return _place_table(worked, _("against khak"), verdicts, _("What the form works out"))


def comparison_table(found: Sequence[Comparison]) -> Table:
    """Both values are in the form's own unit."""
    several = len({one.cell.source for one in found}) > 1
    labels = [_("result"), _("cells"), _("the form"), _("recomputed"), _("against khak")]
    rows = [
        [
            Label(one.label),
            _address(one.cell, several),
            *(AsGiven(str(m).removesuffix(m.unit).strip(), m.unit) for m in (one.stated, one.own)),
            _VERDICTS[one.agrees],
        ]
        for one in found
    ]
    return Table([TableColumn(label) for label in labels], rows, _("Results"))


def _address(cell: Cell, with_worksheet: bool) -> str:
    sheet = cell.source.sheet
    return f"{sheet}!{cell.address}" if with_worksheet and sheet else cell.address
