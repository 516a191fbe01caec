"""One fault on many rows, told once."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from khak.audit.findings import MISPLACED, SCALES, SHIFTED, Finding
from khak.reader.ags.reported_tests import ReportedTest, grouped

MOST_ALIKE = 3  # findings of one heading and cause that may still be separate faults
OF_A_SCALE = 0.2  # the share of a column's tests with one wrong scale that makes it the column's
OF_ANY = 0.5  # and with any other one cause


def once_each(
    findings: Sequence[tuple[ReportedTest, Finding]], tests: Sequence[ReportedTest]
) -> Iterator[tuple[ReportedTest, Finding]]:
    """The findings, with those that repeat one fault under the worst of them."""

    def kind(found: tuple[ReportedTest, Finding]) -> tuple[str, ...]:
        finding = found[1]
        return finding.stated.heading, finding.cause

    kinds = grouped(findings, kind).values()
    groups = {alike[0][0].group for alike in kinds if len(alike) > MOST_ALIKE}
    sizes = Counter(
        heading
        for test in tests
        if test.group in groups
        for heading in {f.heading for line in test.lines for f in line.figures.values()}
    )
    for alike in kinds:
        test, worst = max(alike, key=lambda found: found[1].excess)
        if _systematic(worst, len(alike), sizes[worst.stated.heading]):
            also = tuple(other.stated.cell for _test, other in alike if other is not worst)
            yield test, replace(worst, also=also)
        else:
            yield from alike


def _systematic(finding: Finding, count: int, tests: int) -> bool:
    cause = finding.cause.template
    if cause == SHIFTED:
        return True
    share = OF_A_SCALE if cause in SCALES else 0 if cause in MISPLACED else OF_ANY
    return count > MOST_ALIKE and count >= share * tests
