"""Every number on a sheet takes part in a result, is printed as a fact, or is named in a check."""

import csv
import io
import random
import re
from importlib.resources import files

import numpy as np
import pytest
from other_routes import SHEETS as OTHER_ROUTES

from khak.core.readings import fields_of, walk
from khak.language.locale import Locale
from khak.report.document import project_json

from support import project_of

MOST_CHANGES = 25  # on one sheet, drawn at random
NUMBER = re.compile(r"-?\d+(\.\d+)?")
SHEETS = {
    f"{package.partition('.')[2]}/{path.name}": path.read_text(encoding="utf-8-sig")
    for package in ("khak.demo", "khak.validation.cases")
    for path in sorted(files(package).iterdir(), key=str)
    if path.name.endswith(".csv")
} | OTHER_ROUTES
LISTS = ("equipment", "project", "specification")


def linked_to(name):
    """The demo's sheets that this one may take values from."""
    if not name.startswith("demo"):
        return []
    sample = name.rsplit("/")[-1][:6]
    kinds = ("specific-gravity", "sieve", "water-content", "atterberg-limits", "compaction")
    wanted = {"equipment.csv", "tp1-b1-compaction.csv", *(f"{sample}-{k}.csv" for k in kinds)}
    return [text for other, text in SHEETS.items() if other[5:] in wanted and other != name]


def outcome(rows, others):
    """All that is shown of the first sheet's test, and the cells that its checks name."""
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    project = project_of(text.getvalue(), *others)
    test = project.tests[0]
    records = [test.header, *(walk(test.readings) if test.readings else ())]
    facts = [
        str(getattr(record, name))
        for record in records
        for name, field in fields_of(type(record)).items()
        if record is test.header or field.fact or field.kind == "text"
    ]
    charts = [np.append(t.x, t.y).tobytes() for chart in test.charts() for t in chart.traces]
    named = {(check.cell.row, check.cell.column) for check in test.checks if check.cell}
    return (project_json(project, Locale())["tests"][0], facts, charts), named


@pytest.mark.parametrize("name", [n for n in SHEETS if not n[5:].startswith(LISTS)])
def test_changing_any_number_changes_what_is_shown(name):
    rows, others = list(csv.reader(SHEETS[name].strip().splitlines())), linked_to(name)
    shown, named = outcome(rows, others)
    cells = [(r, c) for r, row in enumerate(rows) for c, x in enumerate(row) if NUMBER.fullmatch(x)]
    chance, silent = random.Random(name), []
    for r, c in chance.sample(cells, min(len(cells), MOST_CHANGES)):
        value = float(rows[r][c])
        # A limit that is only held against shows when it is passed, so both ways are tried.
        for other in (
            value * chance.uniform(1.1, 1.4) + 0.01,
            value * 3 + 1,
            value / 3,
            value * 30 or 30,
        ):
            changed = [list(row) for row in rows]
            changed[r][c] = f"{other:.6f}"
            if (r, c) in named or outcome(changed, others)[0] != shown:
                break
        else:
            silent.append((r + 1, c + 1, rows[r][c]))
    assert silent == []


@pytest.mark.parametrize("name", OTHER_ROUTES)
def test_readings_that_agree_with_each_other_raise_no_doubt(name):
    (test,) = project_of(OTHER_ROUTES[name]).tests
    assert {check.id for check in test.checks if check.level != "note"} <= {"too_few_specimens"}
    assert "unused_value" not in {check.id for check in test.checks}
