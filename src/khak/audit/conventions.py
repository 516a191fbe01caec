"""How a laboratory rounds and repeats its values, as seen from the whole file."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from khak.audit.slip_search import Changes, changed
from khak.formats.ags.rows import DataRow
from khak.reader.ags.reported_tests import ReportedTest

# Values that some round to two figures, and how many such it takes to show that habit.
_TWO_FIGURES = {"LL": 1, "PL": 1, "DEVF": 2, "PEAK": 3, "RES": 3, "BDEN": 4, "DDEN": 4, "MAXD": 4}
# The share by which a specimen may differ from a value that is given for its whole set.
_IN_A_SET = {"MCI": 0.2, "IMC": 0.2, "BDEN": 0.04, "DDEN": 0.04, "IVR": 0.12}
_SETS = ("SHBG", "TRIG", "TREG")


def as_meant(tests: Sequence[ReportedTest]) -> list[ReportedTest]:
    """The tests, with more slack in the values that are rougher than they look."""
    rough = _rounded_columns(tests)
    meant = []
    for test in tests:
        changes: Changes = {}
        for line, name, slack in (*_rounded(test, rough), *_repeated(test)):
            figure = changes.get((line, name)) or line.figures[name]
            changes[line, name] = figure._replace(slack=max(figure.slack, slack))
        meant.append(changed(test, changes) if changes else test)
    return meant


def _second_figure(value: float) -> float:
    return 10.0 ** (math.floor(math.log10(value)) - 1)


def _rounded_columns(tests: Sequence[ReportedTest]) -> set[str]:
    """The headings under which no value has a third figure where one is due."""
    values = defaultdict(set)
    for test, line in ((t, line) for t in tests if t.group != "GRAG" for line in t.lines):
        for name in line.figures.keys() & _TWO_FIGURES.keys():
            figure = line.figures[name]
            if figure.value >= (1 if figure.unit == "Mg/m3" else 100):
                values[name, figure.heading].add((test, figure.value))
    return {
        heading
        for (name, heading), column in values.items()
        if len(column) >= _TWO_FIGURES[name]
        and all(math.isclose(value, float(f"{value:.2g}")) for _test, value in column)
    }


def _rounded(test: ReportedTest, rough: set[str]) -> Iterator[tuple[DataRow, str, float]]:
    for line in test.lines if rough and test.group != "GRAG" else ():
        for name, figure in line.figures.items():
            if figure.heading in rough and figure.value > 0:
                yield line, name, _second_figure(figure.value) / 2


def _repeated(test: ReportedTest) -> Iterator[tuple[DataRow, str, float]]:
    """A set's one value on each row, beside others that are each specimen's own."""
    if test.group not in _SETS:
        return
    columns = {name: [p for p in test.points if name in p.figures] for name in _IN_A_SET}
    kinds = {name: len({p.number(name) for p in rows}) for name, rows in columns.items()}
    if max(kinds.values()) > 1:
        for name, rows in columns.items():
            if kinds[name] == 1 and len(rows) > 1:
                yield from ((p, name, _IN_A_SET[name] * abs(p.figures[name].value)) for p in rows)
