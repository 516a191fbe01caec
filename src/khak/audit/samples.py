"""Tests of one sample that cannot both be right. Specimens differ, so the limits are wide."""

from collections.abc import Iterator
from itertools import product

from khak.audit import grading
from khak.audit.findings import OTHER_SOLIDS, RETAINED, Finding, Interval, contradiction, shown
from khak.audit.specimens import WATERS
from khak.core.rounding import WHOLE, Measure
from khak.core.text import Text, _
from khak.curves.grading import Grading
from khak.formats.ags.rows import NON_PLASTIC, StatedNumber
from khak.reader.ags.reported_tests import ReportedTest, grouped

PASSING = 30.0  # points between two sievings of one sample at 0.425 mm
PLASTIC_INDEX = 10.0  # a soil this plastic ...
LEAST_FINES = 10.0  # % ... has at least so much fines in what passes 0.425 mm
MOST_CLAY = 35.0  # % of what passes 0.425 mm, in a non-plastic soil
SOLIDS = 0.15  # Mg/m3 between two measured particle densities
WATER = 15.0  # points between two water contents, of which one is also twice the other
SAME_DEPTH = 0.1  # m between specimens that are taken for the same soil
MOST_ALIKE = 10  # tests of one kind in a sample that the others are held against

_OTHER_SOIL = _("One of the two tests probably belongs to another sample.")


def contradictions(tests: list[ReportedTest]) -> Iterator[tuple[ReportedTest, Finding]]:
    for sample in grouped(tests, lambda test: test.sample).values():
        kinds = grouped(sample, lambda test: test.group).values()
        for test, other in product(sample, [test for kind in kinds for test in kind[:MOST_ALIKE]]):
            if test is other or not _same_soil(test, other):
                continue
            if (test.group, other.group) == ("LLPL", "GRAG"):
                yield from ((test, finding) for finding in _limits(test, other))
            elif other.group == "LPDN" and test.group in ("CMPG", "CONG", "PTST"):
                yield from ((test, finding) for finding in _solids(test, other))
            elif other.group == "LNMC" and test.group in ("CONG", "TRIG", "TREG", "LUCT"):
                yield from ((test, finding) for finding in _water(test, other))


def _same_soil(test: ReportedTest, other: ReportedTest) -> bool:
    here, there = test.general.number("SPEC_DPTH"), other.general.number("SPEC_DPTH")
    return here is None or there is None or abs(here - there) <= SAME_DEPTH


def _limits(limits: ReportedTest, sieved: ReportedTest) -> Iterator[Finding]:
    if len(points := grading.points_of(sieved)) < 2:
        return
    curve, line = grading.curve_of(points), sieved.general.cell.address
    if (tested := grading.passing_at(curve, 0.425)) and tested.low > 0:
        yield from list(_passing(limits, tested, line)) or _plasticity(limits, curve, tested, line)


def _passing(limits: ReportedTest, tested: Interval, line: str) -> Iterator[Finding]:
    passing = limits.general.figures.get("425")
    # 0 and 100 are what many enter for a soil that was tested as it came.
    if passing and 0 < passing.value < 100 and not tested.widened(PASSING).holds(passing.value):
        found, gap = Measure(tested.value, "%", WHOLE), abs(passing.value - tested.value)
        what = _("{heading} is {stated}, but the grading on line {line} has {found} passing there.")
        what = what.fill(heading=passing.heading, stated=shown(passing), line=line, found=found)
        cause = _("The two specimens were not the same soil, or one was sieved wrongly.")
        if tested.widened(5).holds(100 - passing.value):
            cause = RETAINED
        yield contradiction(passing, what, cause, gap / PASSING, found)


def _plasticity(
    limits: ReportedTest, curve: Grading, tested: Interval, line: str
) -> Iterator[Finding]:
    liquid, plastic = (limits.general.figures.get(name) for name in ("LL", "PL"))
    fines, clay = grading.passing_at(curve, 0.063), grading.passing_at(curve, 0.002)
    if liquid and plastic and fines:
        index, share = liquid.value - plastic.value, 100 * fines.high / tested.low
        if index >= PLASTIC_INDEX and share < LEAST_FINES:
            what = _(
                "The plasticity index is {index}, but the grading on line {line} is of a clean "
                "soil with {fines} of fines."
            ).fill(index=index, line=line, fines=Measure(fines.value, "%"))
            yield contradiction(liquid, what, _OTHER_SOIL, LEAST_FINES / max(share, 1))
    non_plastic = limits.general.words.get("PL") == NON_PLASTIC
    if non_plastic and clay and (share := 100 * clay.low / tested.high) > MOST_CLAY:
        what = _("The soil is non-plastic, but the grading on line {line} has {clay} of clay.")
        what = what.fill(line=line, clay=Measure(clay.value, "%", WHOLE))
        no_index = StatedNumber(0.0, 0.0, "", "LLPL_PI", limits.general.cell)
        yield contradiction(no_index, what, _OTHER_SOIL, share / MOST_CLAY)


def _solids(test: ReportedTest, other: ReportedTest) -> Iterator[Finding]:
    used, measured = test.general.figures.get("PDEN"), other.general.figures.get("PDEN")
    if used and measured and not measured.assumed:
        yield from _apart(used, measured, SOLIDS, OTHER_SOLIDS)


def _water(test: ReportedTest, other: ReportedTest) -> Iterator[Finding]:
    natural = other.general.figures.get("MC")
    own = [line.figures[name] for line in test.lines for name in WATERS if name in line.figures]
    # Remoulded or recompacted soil has whatever water it was given.
    if natural and own and not test.general.words.get("COND", "").upper().startswith("RE"):
        nearest = min(own, key=lambda water: abs(water.value - natural.value))
        allowed = max(WATER, min(nearest.value, natural.value))
        yield from _apart(nearest, natural, allowed, _OTHER_SOIL)


def _apart(
    stated: StatedNumber, measured: StatedNumber, allowed: float, cause: Text
) -> Iterator[Finding]:
    if (gap := abs(stated.value - measured.value)) > allowed:
        what = _("{heading} is {stated}, but line {line} measured {found} on this sample.").fill(
            heading=stated.heading,
            stated=shown(stated),
            line=measured.cell.address,
            found=shown(measured),
        )
        yield contradiction(stated, what, cause, gap / allowed, shown(measured))
