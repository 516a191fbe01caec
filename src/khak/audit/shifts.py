"""A column whose values stand a row too high or too low."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import median
from typing import NamedTuple

from khak.audit.findings import SHIFTED, Finding, cited, contradiction, out_of_line
from khak.audit.slip_search import MOST_POINTS, USUAL, Changes, SlipSearch, open_to_slips
from khak.core.text import Text, _, sentences
from khak.formats.ags.rows import DataRow, StatedNumber
from khak.reader.ags.reported_tests import ReportedTest, grouped

LEAST_TESTS = 3  # that one shift must mend
LEAST_POINTS = 4  # of a test whose own column is shifted
GAP = 6  # rows between the faulty ones of one stretch: like values hide a shift
FITS, MISFITS = 1.15, 1.3  # factors between a value and what its sample suggests
LEAST_MISFITS = 4

Column = tuple[str, str]  # group and name


class Paired(NamedTuple):
    """A value, and the one of its sample that it should go with."""

    test: ReportedTest
    figure: StatedNumber
    partner: StatedNumber | None


def across_tests(
    tests: Sequence[ReportedTest], faults: Mapping[ReportedTest, list[Finding]], search: SlipSearch
) -> dict[ReportedTest, Finding]:
    """Faulty tests near each other that all agree once one column is moved by a row."""
    suspects = [test for test, found in faults.items() if all(map(open_to_slips, found))]
    runs = []
    for group, faulty in grouped(suspects, lambda test: test.group).items():
        if len(faulty) < LEAST_TESTS:
            continue
        lines = (line for test in tests if test.group == group for line in test.lines)
        rows = {(line.group, line.cell.row): line for line in lines}
        for stretch in _stretches(faulty):
            for column in sorted({column for test in stretch for column in _columns(test)}):
                for step in (-1, 1):
                    mended = [
                        test
                        for test in stretch
                        if (changes := _moved(test, column, step, rows))
                        and search.clears(test, changes)
                    ]
                    if len(mended) >= max(LEAST_TESTS, 0.6 * len(stretch)):
                        # The value at one end of a shifted stretch was lost, and cannot be mended.
                        end = stretch[-1 if step > 0 else 0]
                        lost = [end] if end not in mended and _cells(end, column) else []
                        runs.append(([*mended, *lost], column, step))
    found: dict[ReportedTest, Finding] = {}
    for mended, column, step in sorted(runs, key=lambda run: -len(run[0])):
        if not found.keys() & set(mended):
            cause = _cause([figure for test in mended for figure in _cells(test, column)], step)
            found |= {test: _told(test, faults[test], column, cause) for test in mended}
    return found


def within_test(test: ReportedTest, findings: list[Finding], search: SlipSearch) -> Finding | None:
    """A test that agrees once one column of its points is moved by a row, and in no other way."""
    if not LEAST_POINTS <= len(test.points) <= MOST_POINTS or not all(map(open_to_slips, findings)):
        return None
    if sum(finding.affected for finding in findings) < 2:  # some shift often suits one value
        return None
    rows = {(point.group, point.cell.row): point for point in test.points}
    fitting = [
        (column, step)
        for column in sorted(_columns(test))
        for step in (-1, 1)
        if len(changes := _moved(test, column, step, rows)) >= LEAST_POINTS
        and search.clears(test, changes)
    ]
    if len(fitting) != 1:
        return None
    column, step = fitting[0]
    cause = _cause(_cells(test, column), step)
    worst = max(findings, key=lambda finding: finding.excess)
    check = replace(worst.check, message=sentences([worst.what, cause]))
    return replace(worst, check=check, cause=cause)


def _stretches(faulty: list[ReportedTest]) -> Iterator[list[ReportedTest]]:
    stretches: list[list[ReportedTest]] = []
    end = -math.inf
    for test in sorted(faulty, key=lambda test: test.lines[-1].cell.row):
        rows = [line.cell.row for line in test.points or test.lines]
        if min(rows) - end > GAP:
            stretches.append([])
        stretches[-1].append(test)
        end = max(rows)
    return (stretch for stretch in stretches if len(stretch) >= LEAST_TESTS)


def _columns(test: ReportedTest) -> set[Column]:
    return {(line.group, name) for line in test.lines for name in line.figures if name in USUAL}


def _cells(test: ReportedTest, column: Column) -> list[StatedNumber]:
    group, name = column
    return [row.figures[name] for row in test.lines if row.group == group and name in row.figures]


def _moved(
    test: ReportedTest, column: Column, step: int, rows: Mapping[tuple[str, int], DataRow]
) -> Changes:
    """Each cell of the column with the value of the row `step` on; none, if no row has one."""
    group, name = column
    changes: Changes = {}
    for line in test.lines:
        if line.group == group and name in line.figures:
            source = rows.get((group, line.cell.row + step))
            changes[line, name] = source.figures.get(name) if source else None
    return changes if any(changes.values()) else {}


def _cause(figures: list[StatedNumber], step: int) -> Text:
    cells = sorted((figure.cell for figure in figures), key=lambda cell: cell.row)
    return SHIFTED.fill(
        heading=figures[0].heading,
        first=cells[0].address,
        last=cells[-1].address,
        way=_("too low") if step > 0 else _("too high"),
    )


def _told(test: ReportedTest, findings: list[Finding], column: Column, cause: Text) -> Finding:
    worst = max(findings, key=lambda finding: finding.excess)
    stated = min(_cells(test, column), key=lambda cell: abs(cell.cell.row - worst.stated.cell.row))
    check = replace(worst.check, message=sentences([worst.what, cause]), cell=stated.cell)
    recomputed = worst.recomputed if stated == worst.stated else None
    return replace(worst, check=check, stated=stated, recomputed=recomputed, cause=cause)


def against_samples(column: list[Paired]) -> Iterator[tuple[ReportedTest, Finding]]:
    """Stretches where each sample suits the value in the next row, and many not their own."""
    pairs = [(row.test, row.figure, row.partner) for row in column if row.partner]
    if len(pairs) < LEAST_MISFITS:
        return
    by_row = {row.figure.cell.row: row.figure for row in column}
    # A ratio of medians, since a shift changes neither.
    usual = median(pair[1].value for pair in pairs) / median(pair[2].value for pair in pairs)
    pairs.sort(key=lambda pair: pair[1].cell.row)

    def apart(figure: StatedNumber, partner: StatedNumber) -> float:
        return math.exp(abs(math.log(figure.value / partner.value / usual)))

    for step in (-1, 1):
        runs: list[list[tuple[ReportedTest, StatedNumber, StatedNumber]]] = [[]]
        for test, figure, partner in pairs:
            moved = by_row.get(figure.cell.row + step)
            if not moved or apart(moved, partner) > FITS:
                runs.append([])
            elif apart(figure, partner) > MISFITS:
                runs[-1].append((test, figure, partner))
        for run in (run for run in runs if len(run) >= LEAST_MISFITS):
            cause = _cause([figure for _test, figure, _partner in run], step)
            for test, figure, partner in run:
                what = out_of_line(figure, [cited(partner)])
                yield test, contradiction(figure, what, cause, apart(figure, partner) / MISFITS)
