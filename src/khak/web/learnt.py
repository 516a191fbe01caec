"""A learnt form as the page needs it: what stands in which cells, and what is still open."""

from collections.abc import Iterable
from dataclasses import asdict

from khak.audit.workbooks import WorkbookAudit
from khak.core.checks import Check
from khak.core.places import Cell
from khak.core.text import _
from khak.language.locale import Locale, typeset
from khak.project.sheet_types import load_sheet_type
from khak.reader.forms.comparison import comparisons
from khak.reader.forms.learn import LearntForm, LearntTest, Question, Reading, WorkedValue
from khak.report.blocks import Block, Facts, worst_first
from khak.report.document import Json
from khak.report.learnt_form import comparison_table
from khak.report.record_blocks import result_facts
from khak.web.blocks import blocks_json

_MOST_MARKED = 5000  # cells of one reading
_MOST_LISTED = 60  # results or checks of one test
_SHOWN = ("unproved_reading", "unfilled_mapping", "differs_from_form")  # by the page in other ways


def learnt_json(form: LearntForm, audit: WorkbookAudit, locale: Locale) -> Json:
    """`audit` is that of the workbook as the form's mapping reads it."""
    return {
        "tests": [_test(test, locale) for test in form.tests],
        "questions": [_question(question, locale) for question in form.questions],
        "findings": checks_json((found.fault.check for found in audit.findings), locale),
    }


def _test(test: LearntTest, locale: Locale) -> Json:
    return {
        "test": test.test,
        "title": locale.format(load_sheet_type(test.test).title),
        "worksheet": test.source.sheet or "",
        "count": len(test.reduced),
        "readings": [
            _placed(one, locale) | {"basis": one.basis, "is_proved": one.is_proved}
            for one in sorted(test.readings, key=lambda one: places(one.cells[:1]))
        ],
        "worked": [_placed(one, locale) | {"agrees": one.agrees} for one in test.worked],
        "missing": [{"label": label, "text": locale.heading(label)} for label in test.missing],
        "results": blocks_json(_results(test), locale),
        "checks": checks_json(_alarms(test), locale),
    }


def _results(test: LearntTest) -> list[Block]:
    """khak's results beside the form's or, if those were not found, by themselves."""
    if found := [one for reduced in test.reduced for one in comparisons(reduced)]:
        return [comparison_table(found[:_MOST_LISTED])]
    results = [reduced.result for reduced in test.reduced[:1] if reduced.result]
    title = _("Recomputed results. The form's own were not found")
    return [Facts([f for f in result_facts(result) if f.headline], title) for result in results]


def _alarms(test: LearntTest) -> list[Check]:
    checks = (check for reduced in test.reduced for check in reduced.checks)
    return [check for check in checks if check.level != "note" and check.id not in _SHOWN]


def checks_json(checks: Iterable[Check], locale: Locale) -> list[Json]:
    """The worst first, each with the cell that it points at."""
    return [
        {
            "level": check.level,
            "message": locale.format(check.message),
            "cells": places(filter(None, [check.cell])),
            "address": check.cell and check.cell.address,
        }
        for check in worst_first(list(dict.fromkeys(checks)))[:_MOST_LISTED]
    ]


def _placed(one: Reading | WorkedValue, locale: Locale) -> Json:
    return {
        "label": one.label,
        "text": locale.heading(one.label),
        "unit": one.unit,
        "unit_text": typeset(one.unit or ""),
        "address": one.address,
        "cells": places(one.cells[:_MOST_MARKED]),
        "heading": one.heading,
        "heading_cell": next(iter(places(filter(None, [one.heading_cell]))), None),
    }


def _question(question: Question, locale: Locale) -> Json:
    return {
        "text": locale.format(question.text),
        "test": question.test,
        "label": question.label,
        "cells": places(question.cells[:_MOST_MARKED]),
        "choices": [
            {"text": locale.format(choice.text), "answer": asdict(choice.answer)}
            for choice in question.choices
        ],
    }


def places(cells: Iterable[Cell]) -> list[tuple[str, int, int]]:
    """Each cell's worksheet, row and column."""
    return [(cell.source.sheet or "", cell.row, cell.column or 0) for cell in cells]
