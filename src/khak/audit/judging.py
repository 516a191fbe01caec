"""Every judgement that applies to a file's tests."""

from collections.abc import Callable, Iterable
from statistics import median_high

from khak.audit import (
    compaction,
    conventions,
    grading,
    limits,
    oedometer,
    ranges,
    samples,
    shifts,
    specimens,
    strength,
)
from khak.audit.evidence import ANY_SLIP
from khak.audit.findings import Finding
from khak.audit.ground import Ground
from khak.audit.outliers import Outliers
from khak.audit.slip_search import Judge, SlipSearch
from khak.audit.source import FileText
from khak.reader.ags.reported_tests import AgsFile, ReportedTest, grouped

_JUDGES: dict[str, Callable[[ReportedTest], Iterable[Finding]]] = {
    "LLPL": limits.plasticity,
    "GRAG": grading.grading,
    "CMPG": compaction.compaction,
    "CONG": oedometer.oedometer,
    "SHBG": strength.shear_box,
    "TREG": strength.effective_stress,
}
MOST_IN_A_SET = 6  # specimens


def judged(delivery: AgsFile, text: FileText) -> list[tuple[ReportedTest, Finding]]:
    """The findings: within each test, then between the tests that agree with themselves."""
    tests = conventions.as_meant(delivery.tests)
    own = _own_findings(tests, text)
    found = [(test, finding) for test, findings in own.items() for finding in findings]
    ground = Ground(text, delivery.descriptions)
    outliers = dict(Outliers([t for t in tests if t not in own], ground, text).findings())
    found += outliers.items()
    wrong = {test for test, finding in found if finding.check.level == "repeat"}
    wrong |= {
        *outliers,
        *(test for test, finding in found if finding.cause in ANY_SLIP or finding.check.suggestion),
    }
    found += samples.contradictions([test for test in tests if test not in wrong])
    originals = dict(zip(tests, delivery.tests, strict=True))
    return [(originals[test], finding) for test, finding in found]


def _own_findings(tests: list[ReportedTest], text: FileText) -> dict[ReportedTest, list[Finding]]:
    """Of each test that disagrees with itself, put down to one slip or shift where that fits."""
    judge = _judge_for(tests)
    faults = {test: findings for test in tests if (findings := judge(test))}
    search = SlipSearch(judge, text, len(tests))
    shifted = shifts.across_tests(tests, faults, SlipSearch(judge, text, len(tests)))
    for test, findings in faults.items():
        explained = (
            shifted.get(test)
            or search.mended(test, findings)
            or shifts.within_test(test, findings, search)
        )
        faults[test] = [explained] if explained else findings
    return faults


def _judge_for(tests: list[ReportedTest]) -> Judge:
    """The judgement of a test by its own rows, in the light of the file that it is in."""
    solids = [t.general.figures.get("PDEN") for t in tests if t.group == "LPDN"]
    measured = [figure.value for figure in solids if figure and figure.value < 5.3]
    heavy = max(specimens.HEAVY_SOLIDS, median_high(measured) + 0.1 if measured else 0)
    sets = grouped((test for test in tests if test.group == "TRIG"), lambda test: test.sample)

    def judge(test: ReportedTest) -> list[Finding]:
        # Whatever follows from a value that cannot be would only repeat that finding.
        if found := list(ranges.out_of_range(test)):
            return found
        found = [*ranges.out_of_order(test), *specimens.state(test, heavy)]
        if test.group == "TRIG":
            related = sets.get(test.sample, [])[:MOST_IN_A_SET]
            others = [p for t in related if t.general.cell != test.general.cell for p in t.points]
            found += strength.total_stress(test, others[:MOST_IN_A_SET])
        elif test.group in _JUDGES:
            found += _JUDGES[test.group](test)
        return found

    return judge
